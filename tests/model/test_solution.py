import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from optima import INF, LINEAR, SOFT, random_problem

import congest_edu as ce

# Worked out in fractions from the optimality conditions.
BY_HAND = ce.Solution(SOFT, np.array([[87, 37], [0, 87]]) / 49, np.array([92, 44]) / 49, np.array([44, 92]) / 49)


def test_everything_is_derived_from_the_plan():
    assert_allclose(BY_HAND.row_sums * 49, [124, 87])
    assert_allclose(BY_HAND.column_sums * 49, [87, 124])
    assert BY_HAND.penalty == pytest.approx(4 * (23**2 + 11**2) / 49**2)
    assert BY_HAND.objective == pytest.approx(1013 / 196)
    assert BY_HAND.residual < 1e-15
    assert not BY_HAND.is_interior


def test_fixed_costs_count_on_every_route():
    solution = ce.solve(LINEAR.replace(c=[[1, 3], [INF, 1]], d=10))
    assert (solution.cost, solution.penalty, solution.objective) == (47, 0, 23.5)


@pytest.mark.parametrize("solution", [ce.solve(SOFT), pickle.loads(pickle.dumps(BY_HAND))])
def test_a_solution_cannot_be_changed(solution):
    for name in ("plan", "u", "v", "row_sums", "column_sums"):
        with pytest.raises(ValueError, match="read-only"):
            getattr(solution, name)[0] = 1
        with pytest.raises(AttributeError):
            setattr(solution, name, 0)
    assert_allclose(solution.plan, BY_HAND.plan)


def test_a_solution_keeps_its_own_copy_even_of_a_read_only_view():
    flows = np.ones(2)
    solution = ce.Solution(SOFT, np.broadcast_to(flows, (2, 2)), flows, flows)
    flows[0] = 9
    assert solution.plan.max() == solution.u.max() == 1


def test_a_plan_of_the_wrong_shape_is_refused():
    with pytest.raises(ce.InputError, match=r"plan of shape \(2, 2\), not \(3,\)"):
        ce.Solution(SOFT, [1, 2, 3], [0, 0], [0, 0])


@pytest.mark.parametrize(
    ("problem", "plan", "u", "v"),
    [
        pytest.param(LINEAR, [[0, 3], [2, 0]], [3, 2], [0, 0], id="a dearer vertex"),
        pytest.param(LINEAR, [[0, 3], [2, 0]], [1e15, 1e15], [-1e15, -1e15], id="hidden behind huge prices"),
        pytest.param(LINEAR, [[2, 0], [0, 2]], [1, -1], [0, 2], id="an exact target missed"),
        pytest.param(LINEAR, [[3, 0], [-1, 3]], [1, 2], [0, -1], id="a negative flow"),
        pytest.param(LINEAR.replace(c=[[1, INF], [2, 1]]), [[2, 1], [0, 2]], [1, 1], [0, 0], id="a forbidden route"),
        pytest.param(LINEAR.replace(delta=0), [[2, 1], [0, 2]], [1, -1], [0, 2], id="a price on a weight of 0"),
        pytest.param(SOFT, [[np.nan, 1], [0, 2]], [1, 1], [1, 1], id="not a number"),
        pytest.param(SOFT, np.zeros((2, 2)), [12, 8], [8, 12], id="nobody moves"),
    ],
)
def test_the_certificate_fails_on_a_wrong_plan(problem, plan, u, v):
    assert ce.Solution(problem, plan, u, v).residual > 0.01


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
@pytest.mark.parametrize("solver", [ce.solve, ce.solve_integer, lambda problem: ce.solve_entropic(problem, 1)])
def test_the_certificate_sees_a_small_error_in_any_units(solver, unit):
    for seed in range(10):
        p = random_problem(seed, (3, 4))
        best = solver(p)
        plan = best.plan.copy()
        plan.flat[plan.argmax()] += 1e-5 * plan.max()
        scaled = p.replace(c=p.c * unit, a=p.a * unit, epsilon=p.epsilon * unit, delta=p.delta * unit)
        rest = best.u * unit, best.v * unit, best.sigma * unit, best.is_integer
        assert ce.Solution(scaled, best.plan, *rest).residual < 1e-9
        assert ce.Solution(scaled, plan, *rest).residual > 1e-7


def test_the_certificate_fails_on_the_rounded_real_optimum():
    real = ce.solve(ce.example("B.1"))
    assert ce.Solution(real.problem, real.plan.round(), real.u, real.v, is_integer=True).residual > 1e-3


@pytest.mark.parametrize(
    ("problem", "is_unique"),
    [
        (SOFT, True),
        (LINEAR, True),
        (SOFT.replace(a=0), True),
        (LINEAR.replace(c=[[1, 2], [3, 4]]), False),
        (LINEAR.replace(c=[[1, 2], [INF, 4]]), True),
        (LINEAR.replace(c=[[0.1, 0.2], [0.2, 0.3]]), False),
        (SOFT.replace(c=1, a=0), False),
        (SOFT.replace(alpha=0), False),
        (SOFT.replace(c=[[0, 1], [1, 1]], a=0, alpha=1), False),
        (LINEAR.replace(c=[[1, 1], [1, 2]], delta=0), False),
    ],
)
def test_uniqueness_is_claimed_only_where_it_holds(problem, is_unique):
    assert ce.solve(problem).is_unique is is_unique
