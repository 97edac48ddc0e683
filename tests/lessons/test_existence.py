"""Lesson 2, against arithmetic done by hand and searches by brute force."""

import re
from itertools import product

import numpy as np
import pytest
from course import move, of_kind, prose, text_of

import congest_edu as ce
from congest_edu.lessons.existence import exercises, panels
from congest_edu.widgets import Panel

PAGE = "02_existence"
TOWN = ce.Problem(c=[[4, 6]], a=1, mu=10, nu=[6, 4], epsilon=2, delta=1)
HEALTH = ce.example("B.1")


def shown(title):
    panel = next(panel for panel in of_kind(PAGE, Panel) if panel.title == title)
    panel.act("reset")
    return panel


def random_problem(seed, lowest_cost=0):
    chance = np.random.default_rng(seed)
    N, L = chance.integers(1, 4, 2)
    return ce.Problem(
        c=chance.uniform(lowest_cost, 30, (N, L)),
        a=10 ** chance.uniform(-2, 1, (N, L)),
        mu=chance.uniform(0, 20, N),
        nu=chance.uniform(0, 20, L),
        epsilon=10 ** chance.uniform(-1, 2, N),
        delta=10 ** chance.uniform(-1, 2, L),
        alpha=chance.uniform(0.1, 0.9),
    )


def test_the_bowl_and_its_rays():
    # A = [[4, 2], [2, 4]] and b = (24, 21); along the first axis F − F(0) = 2t² − 24t.
    panel = shown("Walk away from the empty plan")
    assert "The best plan of all is (4.5, 3), where F = 40.5." in move(panel)
    assert "more than 12 patients" in move(panel, share=1)
    assert "any patient at all" in move(panel, cost=60)
    assert ce.theory.existence_box(TOWN) == 22


def test_the_valley_is_level_only_with_equal_costs():
    panel = shown("From a bowl to a valley")
    assert "are 2 and 6. Both are positive" in move(panel)
    assert "are 1 and 5. Both are positive" in move(panel, congestion=0)
    assert "(9, 0) is the only best plan" in move(panel, weight=0)
    assert "every way to split 9 patients" in move(panel, cost=4)
    assert "best plans" in text_of(panel.view.pictures)


def test_rounding_misses_the_best_whole_plan_at_first():
    # The sixth patient at the clinic costs 5.5 + 11 and saves 20 + 1 in penalties; F takes half of each.
    panel = shown("Is rounding good enough?")
    assert "(5.38, 4.25) rounds to (5, 4), but (6, 4) is better: its F is lower by 2.25" in move(panel)
    assert "At κ = 21 the bound allows 3.2" in move(panel)
    assert "(5, 3), and no whole plan is better" in move(panel, weight=2, cost=2)


def test_the_best_whole_plan_is_within_one_patient_at_every_setting():
    controls = shown("Is rounding good enough?").controls
    weights = [controls["weight"].read(position, None) for position in controls["weight"].positions]
    lattice = np.array([*product(range(12), repeat=2)])[:, None, :]
    for weight, cost in product(weights, controls["cost"].positions):
        real = np.linalg.solve([[2 + weight, weight], [weight, 2 + weight]], 10 * weight + np.array([6 - cost / 2, 1]))
        offsets = lattice[:, 0] - real
        heights = 2 * (offsets**2).sum(axis=1) + weight * offsets.sum(axis=1) ** 2
        assert real.min() > 0
        assert np.linalg.norm(offsets[heights < heights.min() + 1e-9], axis=1).max() < 1


@pytest.mark.parametrize(
    ("cost", "words"),
    [
        (0, "It lies in both boxes."),
        (-28, "nothing guarantees"),
        (-30, "left the sharper box"),
        (-124, "(22, 0), for 10 patients. It has left the sharper box"),
        (-126, "left even the paper's box"),
    ],
)
def test_a_subsidy_breaks_one_box_and_then_the_other(cost, words):
    assert words in move(shown("A subsidy on the first route"), cost=cost)


def test_the_swap_is_level_without_congestion_or_without_costs():
    panel = shown("Swap patients, keep the totals")
    assert "is 0.8. Only one plan" in move(panel)
    for alpha in panel.controls["alpha"].positions:
        assert "is 0. The line is level" in move(panel, congestion=0, alpha=alpha)
    assert "is 0. The line is level" in move(panel, congestion=0.4, alpha=0)


def test_without_a_tie_only_alpha_zero_levels_the_swap():
    panel = panels.many_plans(ce.Problem(c=[[2, 4], [4, 5]], mu=[10, 10], nu=[12, 8], epsilon=2, delta=2))
    assert "is 0. Only one plan" in move(panel, congestion=0)
    assert "The line is level" in move(panel, alpha=0)


@pytest.mark.parametrize(
    "panel", [panels.bowl, panels.curvature, panels.whole_people, panels.subsidy, panels.many_plans]
)
def test_a_problem_of_another_size_is_refused(panel):
    with pytest.raises(ce.InputError, match="this one is 3×3"):
        panel(HEALTH)


@pytest.mark.parametrize("seed", range(30))
def test_the_statements_on_random_problems(seed):
    problem, subsidised = random_problem(seed), random_problem(seed, lowest_cost=-100)
    assert (ce.solve(problem).plan <= np.maximum.outer(problem.mu, problem.nu)).all()
    assert ce.theory.eigenvalues(problem)[0] >= problem.a.min() * (1 - 1e-9)

    distance = np.linalg.norm(ce.solve_integer(subsidised).plan - ce.solve(subsidised).plan)
    assert distance <= np.sqrt(problem.c.size * ce.theory.condition_number(subsidised)) / 2

    x = np.random.default_rng(seed).uniform(0, 50, problem.shape)
    length = np.linalg.norm(x)
    floor = subsidised.alpha * (subsidised.a.min() * length**2 - np.linalg.norm(subsidised.c) * length)
    assert ce.theory.objective(subsidised, x) >= floor

    behind, here, ahead = ce.theory.objective(problem, [-x, 0 * x, x])
    assert problem.alpha * exercises.curvature(problem, x) == pytest.approx((behind + ahead) / 2 - here)


def test_numbers_in_the_prose():
    values = ce.theory.eigenvalues(HEALTH)
    assert f"from {values[0]:.2f} to {values[-1]:.2f}" in prose(PAGE)
    assert f"from {ce.solve(HEALTH).objective:.1f} to {ce.solve_integer(HEALTH).objective:.1f}" in prose(PAGE)
    subsidised = ce.Problem(c=[[-20]], a=1, mu=1, nu=1, epsilon=1, delta=1)
    assert ce.solve(subsidised).plan[0, 0] == pytest.approx(4)
    assert ce.theory.existence_box(subsidised) == 2


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        (exercises.ceiling_on_a_route, "50"),
        (exercises.how_narrow, "15/3"),
        (exercises.subsidy_that_overshoots, "2((ε + δ)μ − μ(a + ε + δ))"),
    ],
)
def test_answers_worked_by_hand(exercise, answer):
    assert exercise().submit(answer).outcome == "right"


def test_only_the_right_step_is_flat():
    hessian = ce.theory.hessian(ce.Problem(c=np.ones((2, 3)), mu=1, nu=1, epsilon=[1, 2], delta=[3, 4, 5]))
    for option in exercises.flat_direction().options:
        step = np.array(re.findall(r"-?\d", option.text), dtype=float)
        assert (step @ hessian @ step == 0) == option.right
