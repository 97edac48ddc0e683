"""Closed forms, bounds and assumptions, against dense solves and exact arithmetic."""

from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from dense_reference import SHAPES, dense_inverse, dense_plan, equal_weights, every_seed, random_problem, walk_counts

import congest_edu as ce
from congest_edu.theory import bounds, closed_forms

every_shape = pytest.mark.parametrize(("N", "L"), SHAPES)


@every_seed
@pytest.mark.parametrize("absent", ["delta", "epsilon"])
def test_one_penalty_needs_no_assumption_3(seed, absent):
    problem = random_problem(seed, weights=20, costs=50).replace(a=1.5, **{absent: 0})
    assert closed_forms.one_penalty_inverse(problem) == pytest.approx(dense_inverse(problem))
    assert ce.theory.one_penalty_plan(problem) == pytest.approx(dense_plan(problem))


@every_seed
def test_equal_weights_need_no_assumption_4(seed):
    problem = random_problem(seed).replace(a=0.7, epsilon=2.5, delta=2.5)
    assert closed_forms.equal_weight_inverse(problem) == pytest.approx(dense_inverse(problem))
    assert ce.theory.equal_weight_plan(problem) == pytest.approx(dense_plan(problem))


def test_the_four_entries_exactly():
    first_row = (sp.Rational(7, 3) * sp.eye(6) + 5 * sp.Matrix(walk_counts(2, 3, 1))).inv()[0, :]
    assert list(ce.theory.inverse_entries(2, 3, Fraction(7, 3), 5)) == [first_row[k] for k in (0, 1, 3, 4)]


@pytest.mark.parametrize(("N", "L"), [(2, 2), (2, 3), (4, 2)])
@pytest.mark.parametrize("k", [1, 2, 3, 6, 41])
def test_powers_of_y_lie_between_the_lemmas(N, L, k):
    power, (lower, upper) = walk_counts(N, L, k), bounds.y_power_bounds(N, L, k)
    assert list(ce.theory.y_power(np.int64(N), L, np.int64(k))) == power[0, [0, 1, L, L + 1]].tolist()
    assert upper * N * L == (2 * N * L) ** k
    assert k == 1 or lower * N * L == (N * L) ** (k // 2)
    assert lower <= power.min() and power.max() <= upper


@pytest.mark.parametrize(("N", "L"), [(2, 2), (3, 3), (2, 3), (4, 2)])
def test_the_printed_y_is_right_only_for_square_tables(N, L):
    assert (closed_forms.y_matrix(N, L) == walk_counts(N, L, 1)).all()
    assert (closed_forms.y_matrix(N, L, printed=True) == walk_counts(N, L, 1)).all() == (N == L)


@every_shape
@pytest.mark.parametrize("room", [1.001, 1.2, 2, 50])
def test_bounds_on_the_inverse(N, L, room):
    rho = room * 2 * N * L * 0.3
    inverse = dense_inverse(equal_weights(N, L, rho, 0.3))
    sharp, corrected, printed = (ce.theory.inverse_bounds(N, L, rho, 0.3, k) for k in ("sharp", "corrected", "printed"))
    assert sharp == pytest.approx((inverse.min(), inverse.max()))
    assert max(corrected.lower, printed.lower) <= inverse.min() and inverse.max() <= corrected.upper
    assert (printed.upper < inverse.max()) == (room > 1.5)


def test_the_counterexamples_to_lemma_3_8_and_theorem_3_9():
    assert ce.theory.inverse_entries(2, 2, Fraction(100), 1).diag == Fraction(5201, 530400)
    assert ce.theory.inverse_bounds(2, 2, Fraction(100), 1, "printed").upper == Fraction(125, 2069172)
    assert ce.theory.inverse_bounds(2, 2, Fraction(100), 1) == (
        (Fraction(-2, 100) + Fraction(1, 9996) - Fraction(128, 993600)) / 100,
        (1 + Fraction(16, 9936) - Fraction(1, 999600)) / 100,
    )
    problem = equal_weights(2, 2, 100).replace(c=np.full((2, 2), 4), mu=53, nu=53)
    assert ce.solve(problem).plan == pytest.approx(1)
    assert ce.theory.capacity_bound(problem, "printed") == pytest.approx(0.0815, abs=5e-5)
    assert ce.theory.capacity_bound(problem, "sharp") == pytest.approx(4 * 104 * 5201 / 530400)


@every_seed
def test_ceilings_on_the_plan(seed):
    problem = random_problem(seed, weights=30)
    assert (ce.solve(problem).plan <= bounds.sharp_box(problem)).all()
    assert bounds.sharp_box(problem).max() <= bounds.existence_box(problem)
    even = problem.replace(a=5 * problem.c.size, epsilon=1, delta=1)
    sharp, corrected = ce.theory.capacity_bound(even, "sharp"), ce.theory.capacity_bound(even)
    assert dense_plan(even).max() <= sharp * (1 + 1e-12) <= corrected


def test_a_negative_cost_breaks_the_box():
    problem = ce.Problem(c=[[-20]], a=1, mu=1, nu=1, epsilon=1, delta=1)
    assert (bounds.existence_box(problem), ce.theory.stationary_plan(problem).item()) == (2, pytest.approx(4))


@pytest.mark.parametrize(
    ("changes", "number", "holds", "margin"),
    [
        ({"epsilon": [1, 2], "delta": 1}, 1, True, 10 - 3 * 2 - 2 * 1),
        ({"epsilon": 2, "delta": 2}, 1, False, 0),
        ({"alpha": 0.2}, 1, False, 10 - 4 * 5),
        ({"alpha": 0}, 1, False, -np.inf),
        ({"epsilon": np.inf}, 1, False, -np.inf),
        ({"delta": 0}, 2, True, 0),
        ({"delta": [0, 0.25, 0]}, 2, False, -0.25),
        ({"delta": 0, "a": [[1, 1, 1], [1, 1, 4]]}, 2, False, -3),
        ({"delta": 0, "a": 0}, 2, False, 0),
        ({"epsilon": 0.25}, 3, True, 0.25),
        ({"epsilon": 0.25, "a": 0.5}, 3, False, -0.25),
        ({"epsilon": 0.1, "a": 0.3}, 3, False, 0),
        ({"a": 15}, 4, True, 3),
        ({}, 4, False, -2),
        ({"a": 15, "delta": 0.5}, 4, False, -0.5),
    ],
)
def test_assumptions_say_by_how_much(changes, number, holds, margin):
    found = ce.theory.assumptions(equal_weights(2, 3, 10).replace(**changes))[number - 1]
    assert (found.number, found.holds, bool(found), found.margin) == (number, holds, holds, pytest.approx(margin))
    assert str(found).startswith(f"Assumption {number} {'holds' if holds else 'fails'}: ")
    assert not 0 < abs(margin) < np.inf or f"by {abs(margin):g}" in str(found)
