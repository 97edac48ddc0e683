"""Lesson 4, against dense matrices and arithmetic done by hand."""

import numpy as np
import pytest
from course import move, prose, text_of
from dense_reference import dense_m, dense_plan, dense_radius, dense_truncation, random_problem

import congest_edu as ce
from congest_edu.lessons.neumann import exercises, in_symbols, panels

HEALTH, PRIORITIES = ce.example("B.1"), ce.example("B.3")


def with_weight(weight):
    return HEALTH.replace(epsilon=weight, delta=weight)


def test_the_figures_in_the_prose():
    text, radius = prose("04_neumann"), dense_radius(HEALTH)
    assert f"B.1 converges, with $q = {radius:.3f}$" in text
    assert f"but $q = {dense_radius(PRIORITIES):.3f}$" in text
    assert f"from {radius:.3f} to {radius / (2 + radius):.3f}" in text
    assert "weights of 0.3" in text and {*HEALTH.epsilon, *HEALTH.delta} == {0.3}
    assert dense_plan(PRIORITIES).min() > 0


def test_no_weight_that_meets_assumption_1_is_interior():
    assert "every weight small enough for Assumption 1 makes some route too dear" in prose("04_neumann")
    assert all(dense_plan(with_weight(weight)).min() < 0 for weight in np.linspace(0, 1 / 6, 30))


def test_the_guesses_swing_and_close_in():
    panel = panels.truncations(HEALTH)
    # The sum of b/a, and of the printed plan.
    assert "π₀ sends 123.9 patients in all; the best plan sends 67.28" in move(panel)
    first = dense_truncation(HEALTH, 1)
    assert f"sends {first.sum():.4g} patients" in move(panel, order=1)
    assert f"negative on {(first < 0).sum()} of the 9 routes" in move(panel)
    assert first[1, 0] < 0 and first.sum() < 67.28
    assert f"is {np.abs(dense_truncation(HEALTH, 40) - dense_plan(HEALTH)).max():.3g}." in move(panel, order=40)
    assert "negative" not in move(panel)


def test_both_thresholds_are_marked_and_crossed_in_order():
    panel = panels.error_and_bound(HEALTH)
    assert list(panel.controls["weight"].marks) == pytest.approx([1 / 6, 1 / dense_radius(with_weight(1))])
    norm = np.linalg.norm(dense_m(with_weight(0.1)), 2)
    bound = 3 * norm**11 / (1 - norm) * np.abs(dense_truncation(with_weight(0.1), 0)).max()
    assert "Assumption 1 holds" in move(panel) and f"the bound is {bound:.3g}. Here A⁻¹b has a negative" in move(panel)
    assert "fails, yet the series converges" in move(panel, weight=0.17) and "the bound is" in move(panel)
    assert "converges: q = 0.89" in move(panel, weight=0.3) and "no bound. Here A⁻¹b is the best plan" in move(panel)
    assert "diverges" in move(panel, weight=0.34)


def test_damping_rescues_the_series():
    panel, radius = panels.damping({"B.3": PRIORITIES, "B.5": ce.example("B.5")}), dense_radius(PRIORITIES)
    assert "the factor is 2.184, so the guesses diverge" in move(panel)
    assert list(panel.controls["omega"].marks({"name": "B.3"})) == pytest.approx([2 / (2 + radius), 2 / (1 + radius)])
    for omega, verdict in [(0.63, "diverge"), (0.62, "converge"), (0.48, "converge"), (0.1, "converge")]:
        factor = np.abs(np.linalg.eigvals((1 - omega) * np.eye(9) - omega * dense_m(PRIORITIES))).max()
        assert f"the factor is {factor:.4g}, so the guesses {verdict}" in move(panel, omega=omega)
    assert "not the best plan" in move(panel, name="B.5")


@pytest.mark.parametrize("order", range(4))
def test_what_each_order_sees(order):
    M = dense_m(random_problem(0, shape=(3, 4)))
    seen = np.count_nonzero(sum(np.linalg.matrix_power(M, k) for k in range(order + 1))[6])
    panel = in_symbols.truncation()
    assert f"depends on {seen} of the 12" in move(panel, N=3, L=4, order=order, route=(1, 2))
    assert ("too long to print" in move(panel, write=True)) == (order > 1)
    written = text_of(panel.view.pictures)
    assert "from group 2 to destination 3" in written and "✓" in written and "✗" not in written


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        (exercises.two_corrections, "9/4"),
        (exercises.three_more_digits, str(next(k for k in range(99) if 0.89**k <= 1e-3))),
        (exercises.radius_under_equal_weights, "(Lε + Nδ)/a"),
        (exercises.rescue, "75%"),
    ],
)
def test_answers_worked_by_hand(exercise, answer):
    assert exercise().submit(answer).outcome == "right"


def test_the_radius_of_a_uniform_problem():
    assert dense_radius(random_problem(0, shape=(2, 3)).replace(a=4, epsilon=5, delta=7)) == pytest.approx(29 / 4)


def test_the_coding_task_makes_the_next_truncation():
    problem = ce.example("B.5")
    assert exercises.neumann_step(problem, dense_truncation(problem, 2)) == pytest.approx(dense_truncation(problem, 3))
