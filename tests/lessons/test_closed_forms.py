"""Lesson 5, against dense solves and arithmetic done by hand."""

import numpy as np
import pytest
from course import move, prose, text_of
from dense_reference import dense_inverse, dense_plan, equal_weights, random_problem, written_out

import congest_edu as ce
from congest_edu.lessons.closed_forms import exercises, panels

MINISTRY = ce.example("B.1").replace(a=2, epsilon=1, delta=0)


def test_the_blocks_and_their_mirror():
    panel = panels.inverse_blocks(MINISTRY)
    assert "27 of the 81 entries are not zero: those whose two routes share a group" in move(panel)
    # (I − 1/5)/2
    assert ".40−.10−.10000000" in text_of(panel.view.pictures)
    assert "share a destination. The formula and a numerical inverse agree" in move(panel, on_groups=False, weight=20)


@pytest.mark.parametrize(("weight", "share"), [(1, 50), (4, 80), (50, 98)])
def test_the_share_that_switches(weight, share):
    column = dense_inverse(MINISTRY.replace(epsilon=weight))[:, 0]
    assert -column[1:].sum() / column[0] == pytest.approx(2 * weight / (2 + 2 * weight))
    assert 2 * (2 + 3 * weight) * column[:3] == pytest.approx([2 + 2 * weight, -weight, -weight])
    assert not column[3:].any()
    reading = move(panels.dearer_route(MINISTRY), weight=weight, rise=60)
    assert f"agree, up to rounding. Informal to SIS loses {30 * column[0]:.3g} patients: {share}" in reading
    assert "a half for our numbers" in prose("05_closed_forms")


@pytest.mark.parametrize(
    ("weight", "assumption", "series"),
    [(0.33, "holds", "converges"), (0.66, "fails", "converges"), (1, "fails", "diverges")],
)
def test_the_formula_outlives_assumption_3(weight, assumption, series):
    panel = panels.past_assumption_3(MINISTRY)
    assert list(panel.controls["weight"].marks) == pytest.approx([1 / 3, 2 / 3])
    reading = move(panel, weight=weight, order=3)
    assert f"Assumption 3 {assumption}" in reading and f"series {series}" in reading and "inverse agree" in reading
    minus_m = -weight / 2 * np.ones((3, 3))
    summed = sum(np.linalg.matrix_power(minus_m, k) for k in range(4))[0, 1] / 2
    assert f"to order 3{summed:.4g}".replace("-", "−") in text_of(panel.view.pictures)


def test_the_formula_fails_once_the_route_closes():
    panel = panels.corner(MINISTRY)
    # With b = (100 − c/2, 75, 90), the first entry is 0.4 b₁ − 16.5.
    assert list(panel.controls["cost"].marks({"column": 0})) == pytest.approx([117.5])
    assert "agree" in move(panel, cost=116)
    # Without the route, L = 2 and EPS gets (90 − 165/4)/2.
    assert "sends −16.5 patients to SIS. Its entry for EPS is positive, and wrong too: 28.5" in move(panel, cost=200)
    assert "where the best plan has 24.3" in move(panel)


@pytest.mark.parametrize(("N", "L", "rho", "zeta"), [(2, 2, 100, 1), (3, 4, 2, 1), (4, 2, 0.1, 3)])
def test_the_four_entries_as_the_page_states_them(N, L, rho, zeta):
    assert r"t = \frac{-\zeta(y + z)}{\rho + (N + L)\zeta}" in prose("05_closed_forms")
    x, y, z = 1 / rho, -zeta / (rho * (rho + L * zeta)), -zeta / (rho * (rho + N * zeta))
    t = -zeta * (y + z) / (rho + (N + L) * zeta)
    entries = dense_inverse(equal_weights(N, L, rho, zeta))[0, [0, 1, L, L + 1]]
    assert entries == pytest.approx([x + y + z + t, y + t, z + t, t])
    assert np.sign(entries).tolist() == [1, -1, -1, 1]
    reading = move(panels.four_entries(), N=N, L=L, ratio=rho / zeta, route=(3, 3))
    row, column = -entries[1:3] / entries[0]
    assert f"group loses {row:.2g}, each other route to its destination loses {column:.2g}" in reading
    assert "inverse agree" in reading


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        (exercises.two_clinics, "3"),
        (exercises.one_clinic_closes, "4"),
        (exercises.group_total, "B/(Lε + β)"),
        (exercises.negative_entries, str((dense_inverse(equal_weights(3, 4, 1)) < 0).sum())),
    ],
)
def test_answers_worked_by_hand(exercise, answer):
    assert exercise().submit(answer).outcome == "right"


def test_the_coding_task_and_the_group_total():
    problem = random_problem(0, shape=(2, 4)).replace(a=3, delta=0)
    b = written_out(problem)[2].reshape(2, 4)
    assert exercises.closed_form(b, 3, problem.epsilon) == pytest.approx(dense_plan(problem))
    assert dense_plan(problem).sum(axis=1) == pytest.approx(b.sum(axis=1) / (3 + 4 * problem.epsilon))
