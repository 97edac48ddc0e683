"""Lesson 7, against the paper's printed plans, dense inverses and arithmetic done by hand."""

import tracemalloc

import numpy as np
import pytest
import sympy as sp
from course import move, of_kind, prose, text_of

import congest_edu as ce
from congest_edu.lessons.algorithm import exercises, panels, race, timing
from congest_edu.widgets import Panel

HEALTH = ce.example("B.1")
PAGE = "07_algorithm"


def marks(N, L):
    """The columns y₁ … y_N, z₁ … z_L."""
    return np.hstack([np.kron(np.eye(N), np.ones((L, 1))), np.kron(np.ones((N, 1)), np.eye(L))])


def matrix_after(problem, count):
    Z, weights = marks(*problem.shape)[:, :count], np.r_[problem.epsilon, problem.delta][:count]
    return np.diag(problem.a.ravel()) + Z * weights @ Z.T


def test_the_inverse_shown_is_that_of_the_matrix_so_far():
    panel = panels.updates(HEALTH)
    for made in range(7):
        reading = move(panel, made=made)
        corner = 1000 * np.linalg.inv(matrix_after(HEALTH, made))[0, 0]
        assert f"3311{corner:.0f}" in text_of(panel.view.pictures).split("Its inverse")[1][:50]
        assert ("no more than rounding" in reading) == (made == 6)
    assert "group Informal. That changes 9 of the 81 entries of B, and 9 of its inverse" in move(panel, made=1)


def test_the_fourth_update_changes_every_entry():
    change = np.linalg.inv(matrix_after(HEALTH, 4)) - np.linalg.inv(matrix_after(HEALTH, 3))
    assert np.abs(change).min() > 1e-7
    assert np.linalg.matrix_rank(change, tol=1e-12) == 1
    assert "9 of the 81 entries of B, and 81 of its inverse" in move(panels.updates(HEALTH), made=4)
    prediction = exercises.how_far_it_spreads()
    assert prediction.options[int(prediction.right_answer)].text == "All 81"


def test_the_printed_line_puts_the_destinations_penalties_on_the_groups():
    wrong = HEALTH.replace(epsilon=0.6, delta=0)
    b = 0.3 * np.add.outer(HEALTH.mu, HEALTH.nu) - HEALTH.c / 2
    flow = np.linalg.solve(matrix_after(wrong, 6), b.ravel())[1]
    assert f"\\pi_{{12}} = {flow:.3f}" in prose(PAGE)
    reading = move(panels.line_nine({"B.1": HEALTH}), printed=True)
    assert "right penalty to 3 of the 9 routes" in reading
    assert "Informal → EsSalud carries −0.854" in reading


def test_the_corrected_line_finds_the_best_plan_of_every_example():
    panel = next(panel for panel in of_kind(PAGE, Panel) if "printed" in panel.controls)
    for name in panel.controls["name"].options:
        assert "no more than rounding" in move(panel, name=name, printed=False)
        assert "no more than rounding" not in move(panel, printed=True)
    panel.act("reset")


def test_a_flow_is_read_back_from_the_prices():
    reading = move(panels.all_at_once(HEALTH), route=(1, 2))
    # From the printed plan, u₂ = 0.6(50 − 19.2097) and v₃ = 0.6(40 − 14.7211).
    assert "g = 0.25" in reading
    assert "(18.47 + 15.17 − 20)/(2 × 2) ≈ 3.41" in reading
    assert reading.endswith("no more than rounding.")


def test_woodburys_bracket_is_twice_k():
    problem = ce.example("B.5").replace(epsilon=[1, 2, 3, 4], delta=[0.5, 0.1, 2])
    Z, D_inverse = marks(4, 3), np.diag(1 / problem.a.ravel())
    bracket = np.diag(1 / np.r_[problem.epsilon, problem.delta]) + Z.T @ D_inverse @ Z
    np.testing.assert_allclose(bracket, 2 * ce.theory.reduced_system(problem).matrix)
    woodbury = D_inverse - D_inverse @ Z @ np.linalg.solve(bracket, Z.T @ D_inverse)
    np.testing.assert_allclose(woodbury @ matrix_after(problem, 7), np.eye(12), atol=1e-12)


def test_the_prose_counts_the_arithmetic_at_the_largest_dense_size():
    N = timing.DENSE_SIZES[-1]
    elimination, updates = 2 / 3 * (N * N) ** 3, 2 * N * 2 * (N * N) ** 2
    assert f"At $N = {N}$, elimination does about {elimination / updates:.0f} times" in prose(PAGE)


def test_every_problem_of_the_race_is_interior():
    assert all(ce.solve(timing.interior_problem(size)).is_interior for size in timing.RUNNERS[-1].sizes)


def test_a_slope_is_fitted_to_the_largest_sizes():
    sizes = [1, 2, 4, 8, 16]
    assert timing.slope(sizes, [99, *(3 * size**5 for size in sizes[1:])]) == pytest.approx(5)
    assert np.isnan(timing.slope(sizes[:3], sizes[:3]))


def test_a_lap_measures_memory_and_notices_a_wrong_plan():
    misprinted = timing.Runner("As printed", lambda problem: ce.theory.algorithm_1(problem, printed=True), (20,))
    solver = timing.Runner("Solver", timing.RUNNERS[-1].solve, (20,))
    first, second = timing.laps([solver, misprinted], 0)
    assert second.megabytes == pytest.approx(8 * 20**4 / 1e6, rel=0.2)
    assert first.megabytes < second.megabytes / 10
    assert first.gap == 0
    assert second.gap > 0.1
    assert not tracemalloc.is_tracing()


def test_the_race_waits_for_its_button_and_shows_its_progress():
    panel = race.panel([timing.Runner(runner.name, runner.solve, (2, 3, 4, 5)) for runner in timing.RUNNERS], 0)
    assert "Nothing is measured yet" in panel.view.reading
    progress = []
    panel.observe(lambda _: progress.append(panel.view.progress), "frame")
    panel.act("start")
    assert progress == [*(done / 12 for done in range(13)), None]
    assert panel.view.reading.startswith("At N = L = 5, fastest first")
    assert text_of(panel.view.pictures).count(", slope ") == 6


def test_the_answers():
    choice = exercises.mark_a_destination()
    assert choice.options[int(choice.right_answer)].text == f"${tuple(marks(2, 3)[:, 3].astype(int).tolist())}$"
    assert exercises.one_update().answer == pytest.approx(np.linalg.inv([[3, 2], [2, 4]])[0, 0])
    assert exercises.twice_the_size().answer == 3 * (14 * 6**2 * 8**2) / (7 * 3**2 * 4**2)
    assert exercises.will_it_fit().answer == 20
    B, z, t = sp.Matrix([[3, 1], [1, 2]]), sp.Matrix([1, 1]), sp.Symbol("t")
    answer = sp.sympify(exercises.after_the_update().right_answer).subs("q", z.dot(B.inv() * z))
    assert sp.cancel(answer - z.dot((B + t * z * z.T).inv() * z)) == 0


def test_the_coding_task_accepts_a_dense_inverse():
    report = exercises.write_the_update().check(lambda M, z, t: np.linalg.inv(np.linalg.inv(M) + t * np.outer(z, z)))
    assert report.outcome == "right"
