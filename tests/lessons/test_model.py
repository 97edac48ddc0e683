"""Lesson 1 and the start page, against the paper and arithmetic done by hand."""

import pytest
from course import move, text_of

import congest_edu as ce
from congest_edu.lessons.model import exercises, one_route, panels
from congest_edu.lessons.start.panels import first_picture

HEALTH = ce.example("B.1")


def test_first_picture_reads_the_printed_plan():
    reading = move(first_picture(HEALTH))
    assert "67.3 of the 170" in reading
    assert "Informal to SIS, carries 34.8" in reading


def test_four_plans_show_the_printed_ones():
    panel = panels.four_plans(HEALTH)
    assert "uses 5 of the 9 routes" in move(panel)
    for printed in ("90.0", "84.3", "34.8"):
        assert printed in text_of(panel.view.pictures)


def test_ten_times_the_weight_leaves_a_tenth_of_the_gap():
    limit = ce.solve(ce.example("B.2 quadratic")).plan
    gaps = [abs(ce.solve(HEALTH.replace(epsilon=w, delta=w)).plan - limit).max() for w in (1e3, 1e4)]
    assert gaps[1] / gaps[0] == pytest.approx(0.1, rel=0.01)


def test_one_route_inside_and_at_the_corner():
    panel = one_route.panel()
    assert "is 6, and the solver finds 6." in move(panel, c=4, a=1)
    assert "is −1, and the solver finds 0." in move(panel, c=46, a=1)


def test_exact_model_has_no_plan_under_excess_demand():
    panel = panels.excess_demand(HEALTH)
    assert "The totals agree" in move(panel)
    assert "rows that add to 220 and columns that add to 170" in move(panel, demand=150)


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        (exercises.one_more_patient, "62"),
        (exercises.share_treated, "2/3"),
        (exercises.share_treated, "66,7"),
        (exercises.share_treated, "67%"),
        (exercises.hard_limit, "μ + δ(ν − μ)/(δ + ε)"),
    ],
)
def test_answers_worked_by_hand(exercise, answer):
    assert exercise().submit(answer).outcome == "right"


def test_the_coding_task_asks_for_the_solvers_objective():
    solution = ce.solve(HEALTH)
    assert exercises.objective(HEALTH, solution.plan) == pytest.approx(2280.911 + 15 / 2, abs=1e-3)
