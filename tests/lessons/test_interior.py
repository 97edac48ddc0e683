"""Lesson 3, against the paper's printed plans, dense solves and arithmetic done by hand."""

import numpy as np
import pytest
from course import move, prose, text_of

import congest_edu as ce
from congest_edu.lessons.interior import boundary, exercises, panels

HEALTH, SCHOOLS = ce.example("B.1"), ce.example("B.5")


def dense_plan(problem):
    w = (1 - problem.alpha) / problem.alpha
    b = w * np.add.outer(problem.epsilon * problem.mu, problem.delta * problem.nu) - problem.c / 2
    return np.linalg.solve(exercises.matrix_a(problem), b.ravel()).reshape(problem.shape)


def type_cost(panel, cell, text):
    panel.act("costs", {"cell": cell, "text": text})
    return text_of(panel.view.reading)


def test_every_route_reads_its_own_equation():
    panel = panels.blocks(ce.example("B.3"))
    reading = move(panel, route=(1, 2)).replace("\u202f", "")
    # b₂₃ = 1·50 + 0.4·40 − 20/2
    assert "route 6 in the list" in reading
    assert "0.4π₁₃ + 1π₂₁ + 1π₂₂ + 3.4π₂₃ + 0.4π₃₃ = 56. At the solver's plan the left side is 56." in reading


def test_the_parts_are_named_as_they_are_added():
    panel = panels.blocks(ce.example("B.3"))
    assert text_of(panel.view.pictures).startswith("A = D + E + F")
    move(panel, congestion=False)
    assert text_of(panel.view.pictures).startswith("X = E + F")
    move(panel, groups=False, destinations=False)
    assert text_of(panel.view.pictures).startswith("No part chosen")


def test_clipping_misses_the_printed_plan():
    panel = panels.clipping(SCHOOLS)
    assert f"by up to {dense_plan(SCHOOLS)[0, 0] - 3.25505:.2f} pupils" in move(panel)
    # Of the nine used routes, only (2, 2) shares no row or column with a negative entry.
    assert "negative on 3 routes. Clipping it breaks the KKT conditions on 8 routes" in move(panel)
    assert "nothing to clip" in move(panel, costs=0.4)


@pytest.mark.parametrize("congestion", [0.2, 1, 5])
def test_the_mark_is_where_a_route_empties(congestion):
    (factor,) = panels.clipping(SCHOOLS).controls["costs"].marks({"congestion": congestion})
    plan = dense_plan(SCHOOLS.replace(c=factor * SCHOOLS.c, a=congestion * SCHOOLS.a))
    assert plan.min() == pytest.approx(0, abs=1e-9)


def test_the_signs_miss_an_unused_route():
    dearer = SCHOOLS.replace(c=1.3 * SCHOOLS.c)
    assert "multiplied by 1.3, they miss one" in prose("03_interior")
    assert np.argwhere((dense_plan(dearer) < 0) != (ce.solve(dearer).plan == 0)).tolist() == [[1, 2]]


def test_a_route_opens_once_its_cost_falls_by_its_multiplier():
    # From the printed plan: u₄ + v₁ = 0.4 (10 − 3.50721) + 0.4 (10 − 4.46479) = 4.811.
    panel = panels.prices(SCHOOLS)
    assert "Poor, weak → Top. It costs 8 and its two prices add to 4.81" in move(panel)
    assert "must fall by more than 3.19" in move(panel)
    assert "leaves 3 routes" in type_cost(panel, [3, 0], "5")
    assert ce.solve(SCHOOLS.replace(c=panel.values["costs"])).plan == pytest.approx(ce.solve(SCHOOLS).plan)
    assert "leaves 3 routes" in type_cost(panel, [3, 0], "4,82")
    assert "leaves 2 routes" in type_cost(panel, [3, 0], "4.80")


def test_costs_that_are_forbidden_negative_or_unreadable():
    panel = panels.prices(SCHOOLS)
    assert "all are used" in move(panel, costs=np.zeros((4, 3)))
    assert "An infinite cost forbids" in type_cost(panel, [0, 0], "inf")
    for text in ("-50", "1e9", "0"):
        type_cost(panel, [1, 1], text)
        assert "ce-notice" not in panel.html
    type_cost(panel, [1, 1], "<b>dear")
    assert "&lt;b&gt;dear” is not a number" in panel.html
    assert panel.values["costs"][1, 1] == 0


def test_the_first_example_stops_being_interior():
    panel = boundary.rising_alpha(HEALTH)
    assert "is 0.101, on Formal → SIS. So every route is used" in move(panel)
    assert "a corner. It leaves 1 route unused" in move(panel, alpha=0.51)
    assert "0.509291" in panel.html
    assert "0.509291" in prose("03_interior")
    assert dense_plan(HEALTH.replace(alpha=0.509291))[1, 0] > 0 > dense_plan(HEALTH.replace(alpha=0.509292))[1, 0]


def test_the_map_reads_its_three_regions():
    panel = boundary.interior_map(HEALTH)
    # π₁ on route (2, 1) is 3.4 − 0.3 (38.4 + 62.2)/5.
    assert "falls to −2.64, so the test says nothing. Solving shows that the optimum is interior" in move(panel)
    assert "proves the optimum interior" in move(panel, congestion=2)
    assert "says nothing. Solving shows that the optimum is a corner" in move(panel, alpha=0.6, congestion=1)


@pytest.mark.parametrize("name", ["B.1", "B.4", "B.5"])
def test_the_map_agrees_with_the_solver(name):
    problem, alphas, factors = ce.example(name), np.linspace(0.21, 0.69, 9), np.geomspace(0.25, 40, 9)
    kinds = boundary._classify(problem, alphas, factors)
    assert len(np.unique(kinds)) == 3
    for (row, column), kind in np.ndenumerate(kinds):
        changed = problem.replace(alpha=alphas[column], a=factors[row] * problem.a)
        solution, test = ce.solve(changed), ce.theory.no_solve_test(changed)
        assert (kind != boundary.CORNER) == solution.is_interior
        assert (kind == boundary.CERTIFIED) == test.passes
        if test:
            assert (test.lower <= solution.plan).all()
            assert (solution.plan <= test.upper).all()


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        (exercises.past_the_corner, "12/2"),
        (exercises.flow_from_prices, "6 pupils"),
        (exercises.last_alpha, "1/(1 + c/(2p))"),
    ],
)
def test_answers_worked_by_hand(exercise, answer):
    assert exercise().submit(answer).outcome == "right"


def test_the_exercises_say_what_the_solver_finds():
    system = ce.theory.linear_system(ce.Problem(c=np.ones((2, 3)), a=1, mu=1, nu=1, epsilon=[2, 3], delta=[5, 7, 11]))
    assert system.A[1, 4] == 7
    # p = 8 and c = 4, so the route empties at α = 16/20.
    route = ce.Problem(c=[[4]], a=3, mu=2, nu=3, epsilon=1, delta=2)
    assert [ce.solve(route.replace(alpha=alpha)).is_interior for alpha in (0.799, 0.801)] == [True, False]


def test_the_coding_task_gives_the_printed_plan():
    assert dense_plan(ce.example("B.3"))[0] == pytest.approx([50.7142, 0.360177, 1.75142], abs=1e-4)
