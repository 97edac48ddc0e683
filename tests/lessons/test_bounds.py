"""Lesson 6, against matrix powers, dense inverses and the bounds as the page writes them."""

from itertools import count

import numpy as np
import pytest
from course import move, prose
from dense_reference import dense_inverse, dense_plan, equal_weights, walk_counts

import congest_edu as ce
from congest_edu.lessons.bounds import exercises, panels

HEALTH = ce.example("B.1").replace(a=40, epsilon=1, delta=1)


def corrected(n, rho):
    x = 1 / rho
    lower = -2 * x + x**2 / (1 - n * x**2) - 8 * n**2 * x**3 / (1 - 4 * n**2 * x**2)
    return lower / rho, (1 + 4 * n * x**2 / (1 - 4 * n**2 * x**2) - x**3 / (1 - n * x**2)) / rho


def printed_c2(n, rho):
    return n * (4 * n - 1) * rho / ((rho**2 - n) * (rho**2 - 4 * n**2))


def first_failure(N, L):
    return next(
        rho for rho in count(2 * N * L + 1) if printed_c2(N * L, rho) < dense_inverse(equal_weights(N, L, rho))[0, 0]
    )


@pytest.mark.parametrize(("N", "L", "k"), [(2, 3, 1), (2, 3, 2), (5, 4, 6)])
def test_walks_are_counted_from_the_move_before(N, L, k):
    before, after = (walk_counts(N, L, power)[0].reshape(N, L) for power in (k - 1, k))
    reading = move(panels.walks(), N=N, L=L, k=k, route=(0, 2))
    assert f"row adds to {before[0].sum():,} and the outlined column to {before[:, 2].sum():,}" in reading
    assert f"their sum, {after[0, 2]:,}. The whole second table adds to {(N + L) ** k:,}" in reading


def test_the_lemmas_against_the_truth():
    power = walk_counts(2, 3, 4)
    assert f"from {power.min()} to {power.max()}. The lemmas promise between 6 and 3456" in move(panels.power_bounds())


@pytest.mark.parametrize(("N", "L"), [(2, 2), (2, 3), (4, 4)])
def test_the_student_finds_where_the_printed_bound_breaks(N, L):
    panel, n, rho = panels.inverse_bounds(), N * L, first_failure(N, L)
    assert move(panel).count("both hold") == 2
    assert rho == pytest.approx(3 * n, rel=0.06)
    assert "The lemma is silent" in move(panel, N=N, L=L, ratio=2 * n)
    assert move(panel, ratio=rho - 1).count("both hold") == 2
    reading = move(panel, ratio=rho).replace("−", "-")
    lower, upper = corrected(n, rho)
    assert f"Corrected, the bounds are {rho * lower:.3g} and {rho * upper:.3g}: both hold" in reading
    assert reading.endswith(f"and {rho * printed_c2(n, rho):.3g}: C₂ is false here.")


def test_the_figures_in_the_errata():
    text, problem = prose("06_bounds"), equal_weights(2, 2, 100).replace(c=np.full((2, 2), 4), mu=53, nu=53)
    assert dense_inverse(problem)[0, 0] == pytest.approx(5201 / 530400)
    assert f"about {printed_c2(4, 100):.5f}, while the diagonal of $A^{{-1}}$ is $5201/530400$, about 0.0098" in text
    assert dense_plan(problem) == pytest.approx(1)
    assert f"the printed ceiling is {ce.theory.capacity_bound(problem, 'printed'):.4f}" in text


def test_the_two_ceilings_cross():
    panel = panels.capacity(HEALTH)
    # The largest entry of b is 100 + 90 − 1/2.
    ceiling = 9 * corrected(9, 40)[1] * 189.5
    assert f"carries {dense_plan(HEALTH)[0, 0]:.3g} patients. The sharper box allows 100" in move(panel)
    assert f"allows {ceiling:.3g}, so the theorem is the better limit" in move(panel)
    assert "the box is the better limit" in move(panel, rho=20)
    assert "Assumption 4 fails" in move(panel, rho=18)
    assert "The sharper box allows 40" in move(panel, route=(2, 2))
    assert "which is true here" in move(panel, rho=20, printed=True)
    assert "which is false on" in move(panel, rho=100)


@pytest.mark.parametrize("rho", [100, 500])
def test_the_ceiling_stays_about_n_times_too_high(rho):
    assert 9 * corrected(9, rho)[1] * 189.5 / dense_plan(HEALTH.replace(a=rho)).max() == pytest.approx(9, rel=0.1)


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        (exercises.walks_within_a_group, walk_counts(3, 4, 2)[0, 1]),
        (exercises.three_moves, "3N + 3L"),
        (exercises.where_it_breaks, first_failure(2, 2)),
        (exercises.a_ceiling_by_hand, f"{4 * corrected(4, 100)[1] * 104:.2f}"),
    ],
)
def test_answers_worked_by_hand(exercise, answer):
    assert exercise().submit(str(answer)).outcome == "right"


@pytest.mark.parametrize(("N", "L"), [(2, 2), (2, 4), (3, 2)])
def test_what_the_exercises_claim_about_walks(N, L):
    assert [walk_counts(N, L, k)[0, -1] for k in (2, 3)] == [2, 3 * (N + L)]
    for k in range(1, 6):
        assert walk_counts(N, L, k).max() <= 2 * (N + L) ** (k - 1)
        assert exercises.count_walks(N, L, k).ravel().tolist() == walk_counts(N, L, k)[0].tolist()
