"""Comparative statics, against finite differences, dense inverses and a plan solved in symbols."""

from functools import cache
from itertools import product

import numpy as np
import pytest
import sympy as sp
from dense_reference import dense_inverse, dense_truncation, difference, every_seed, random_problem

import congest_edu as ce
from congest_edu.theory import derivative, jacobian

PARAMETERS = ("c", "a", "mu", "nu", "epsilon", "delta", "alpha")
every_parameter = pytest.mark.parametrize("parameter", PARAMETERS)
STEP = 1e-5

BASE = random_problem(11, shape=(3, 4))
FORBIDDEN = BASE.replace(c=np.where(np.eye(3, 4), np.inf, BASE.c))
KINDS = {
    "interior": BASE,
    "corner": random_problem(11, shape=(3, 4), costs=9),
    "schools": ce.example("B.5"),
    "forbidden routes": FORBIDDEN,
    "some zero and some exact weights": BASE.replace(epsilon=[0, np.inf, 1], delta=[np.inf, 0.5, 0, 2]),
    "every group exact": random_problem(12, shape=(3, 2), costs=30).replace(epsilon=np.inf),
}


def places(problem, parameter):
    return list(np.ndindex(np.shape(getattr(problem, parameter))))


def test_the_kinds_are_what_they_are_called():
    assert ce.solve(KINDS["interior"]).is_interior
    assert 2 < (ce.solve(KINDS["corner"]).plan == 0).sum() < 10


@every_parameter
@pytest.mark.parametrize("kind", KINDS)
def test_against_finite_differences(kind, parameter):
    problem = KINDS[kind]
    solution = ce.solve(problem)
    for place in places(problem, parameter):
        value = np.asarray(getattr(problem, parameter))[place]
        if value == np.inf and parameter != "c":
            with pytest.raises(ce.InputError, match="infinite"):
                derivative(solution, parameter, place)
            continue
        found = derivative(solution, parameter, place)
        assert found.value == pytest.approx(difference(problem, parameter, place, STEP), rel=1e-5, abs=1e-5)
        assert found.is_one_sided == bool(found.note) == (value == 0)


@cache
def solved_in_symbols(used):
    """F for a 2×2 table with only these routes in use, its gradient's Jacobian in the flows, and every symbol."""
    shapes = {"c": (2, 2), "a": (2, 2), "mu": 2, "nu": 2, "epsilon": 2, "delta": 2, "alpha": ()}
    symbols = {name: sp.symarray(name, shape) for name, shape in shapes.items()}
    c, a, mu, nu, epsilon, delta, alpha = symbols.values()
    plan = sp.symarray("pi", (2, 2)) * np.reshape(used, (2, 2))
    misses = (epsilon * (plan.sum(axis=1) - mu) ** 2).sum() + (delta * (plan.sum(axis=0) - nu) ** 2).sum()
    flows = [flow for flow in plan.flat if flow != 0]
    gradient = sp.Matrix([alpha * (c * plan + a * plan**2).sum() + (1 - alpha) * misses]).jacobian(flows).T
    return gradient, flows, symbols


@every_parameter
@pytest.mark.parametrize(("cost", "used"), [(3, (1, 1, 1, 1)), (500, (1, 0, 1, 1))])
def test_against_the_implicit_function_theorem_in_fractions(cost, used, parameter):
    problem = ce.Problem(
        c=[[1, cost], [4, 2]], a=[[1, 2], [3, 5]], mu=[20, 30], nu=[25, 15], epsilon=[1, 2], delta=[3, 1], alpha=0.25
    )
    gradient, flows, symbols = solved_in_symbols(used)
    point = {}
    for name, table in symbols.items():
        point |= zip(table.flat, map(sp.Rational, np.ravel(getattr(problem, name))), strict=True)
    point |= sp.solve(gradient.xreplace(point), flows)
    by_flow, by_parameter = (gradient.jacobian(list(x)).xreplace(point) for x in (flows, symbols[parameter].flat))
    expected = np.zeros((4, by_parameter.cols))
    expected[np.flatnonzero(used)] = np.array(-by_flow.inv() * by_parameter, dtype=float)
    assert jacobian(problem, parameter).value == pytest.approx(expected, rel=1e-9, abs=1e-12)


@every_seed
def test_the_interior_jacobian_is_half_the_printed_one(seed):
    problem = random_problem(seed, costs=0.1)
    solution, inverse = ce.solve(problem), dense_inverse(problem)
    assert solution.is_interior
    assert np.asarray(jacobian(solution, "c")) == pytest.approx(-inverse / 2)
    assert np.asarray(jacobian(solution, "a")) == pytest.approx(-inverse * solution.plan.ravel())


@every_parameter
def test_order_0_differentiates_the_first_guess(parameter):
    for place in places(BASE, parameter):
        expected = difference(BASE, parameter, place, STEP, lambda problem: dense_truncation(problem, 0))
        assert derivative(BASE, parameter, place, order=0).value == pytest.approx(expected, abs=1e-6)


@every_parameter
def test_order_1_truncates_the_inverse_in_the_exact_formula(parameter):
    inverse, start = dense_inverse(BASE), np.diag(1 / BASE.a.ravel())
    A = np.linalg.inv(inverse)
    expected = (2 * start - start @ A @ start) @ A @ jacobian(BASE, parameter).value
    assert jacobian(BASE, parameter, order=1).value == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("order", [0, 1])
def test_cost_effects_are_those_of_the_symbolic_truncation(order):
    problem = random_problem(4, shape=(2, 3))
    plan = ce.symbolic.neumann_truncation(2, 3, order).reshape(6, 1)
    routes = list(np.ndindex(2, 3))
    values = {f"a_{{{i + 1}{j + 1}}}": problem.a[i, j] for i, j in routes}
    values |= {rf"\varepsilon_{{{i + 1}}}": weight for i, weight in enumerate(problem.epsilon)}
    values |= {rf"\delta_{{{j + 1}}}": weight for j, weight in enumerate(problem.delta)}
    by_b = plan.jacobian([sp.Symbol(f"b_{{{i + 1}{j + 1}}}") for i, j in routes])
    expected = -np.array(by_b.xreplace({sp.Symbol(name): value for name, value in values.items()}), dtype=float) / 2
    assert jacobian(problem, "c", order=order).value == pytest.approx(expected)


@every_seed
def test_a_dearer_route_loses_and_its_rivals_gain(seed):
    solution = ce.solve(random_problem(seed, costs=40, weights=8))
    for i, j in np.argwhere(solution.plan > 0):
        effect = derivative(solution, "c", (i, j)).value
        assert effect[i, j] < 0
        assert np.r_[np.delete(effect[i], j), np.delete(effect[:, j], i), 0].min() > -1e-12
        assert not effect[solution.plan == 0].any()


def test_a_priority_weight_lowers_a_row_that_is_over_its_target():
    problem = ce.example("B.4")
    assert (
        derivative(problem, "epsilon", 2).value[2].sum() < 0 < derivative(problem, "epsilon", 2, order=0).value[2].min()
    )


def test_a_route_just_opening_has_two_slopes():
    # The first route alone carries 4, at the price u = 2(9 − 4), which is exactly the second route's cost.
    problem = ce.Problem(c=[[2, 10]], a=1, mu=9, nu=0, epsilon=1, delta=0)
    found = derivative(problem, "c", (0, 1))
    assert found.right.tolist() == found.value.tolist() == [[0, 0]]
    assert found.left[0] == pytest.approx([1 / 6, -1 / 3])
    assert found.is_one_sided and "a route is just opening" in found.note and found.note in repr(found)
    assert jacobian(problem, "c").is_one_sided
    assert not derivative(problem, "a", (0, 1)).is_one_sided


@every_parameter
@pytest.mark.parametrize("seed", range(3))
def test_both_slopes_where_several_routes_are_just_opening(seed, parameter):
    corner = random_problem(seed, shape=(3, 3), costs=12)
    solution = ce.solve(corner)
    assert (solution.plan == 0).sum() > 1
    problem = corner.replace(c=np.where(solution.plan > 0, corner.c, solution.u[:, None] + solution.v))
    assert jacobian(problem, parameter).is_one_sided
    for place in places(problem, parameter)[::2]:
        found = derivative(problem, parameter, place)
        assert found.right == pytest.approx(difference(problem, parameter, place, STEP), abs=1e-4)
        assert found.left == pytest.approx(difference(problem, parameter, place, -STEP), abs=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_cost_slopes_with_exact_marginals_and_ties(seed):
    chance = np.random.default_rng(seed)
    masses = chance.integers(1, 3, 3)
    problem = ce.Problem(c=2 * chance.integers(0, 4, (3, 3)), a=1, mu=masses, nu=chance.permutation(masses))
    for place, (side, step) in product(places(problem, "c")[::2], [("right", 1e-3), ("left", -1e-3)]):
        found = getattr(derivative(problem, "c", place), side)
        assert found == pytest.approx(difference(problem, "c", place, step), abs=1e-5)


def test_at_the_end_of_its_range_alpha_can_only_fall():
    problem = BASE.replace(c=BASE.c - 5, alpha=1)
    found = derivative(problem, "alpha")
    assert np.isnan(found.right).all() and "can only fall" in found.note
    assert found.value == pytest.approx(difference(problem, "alpha", None, -1e-6), abs=1e-4)


def test_one_exact_target_cannot_move_alone():
    with pytest.raises(ce.InputError, match="cannot change alone"):
        derivative(ce.example("B.2 quadratic"), "mu", 0)
