import numpy as np
import ot
import pytest
from numpy.testing import assert_allclose
from optima import INF, LINEAR, SOFT, by_clarabel, objective, random_problem, transposed

import congest_edu as ce
from benchmarks.solver_cases import family

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
LINEAR_PLAN = np.array([[2, 1], [0, 2]])


def assert_agrees_with_clarabel(problem):
    solution, plan = ce.solve(problem), by_clarabel(problem)
    assert solution.residual <= 1e-9
    assert solution.objective == pytest.approx(objective(problem, solution.plan), rel=1e-12, abs=1e-12)
    assert solution.objective == pytest.approx(objective(problem, plan), rel=1e-8, abs=1e-8)
    if solution.is_unique:
        assert_allclose(solution.plan, plan, rtol=0, atol=1e-4 * max(plan.max(), 1))


@pytest.mark.parametrize("alpha", [None, 0, 1e-3, 0.999, 1])
@pytest.mark.parametrize("first", [0, 30])
def test_against_clarabel(first, alpha):
    for seed in range(first, first + 30):
        problem = random_problem(seed)
        assert_agrees_with_clarabel(problem if alpha is None else problem.replace(alpha=alpha))


@pytest.mark.parametrize("seed", range(10))
def test_against_clarabel_beyond_the_small_methods(seed):
    assert_agrees_with_clarabel(random_problem(seed, (45, 60)))


@pytest.mark.parametrize("name", ["interior", "corner", "stiff", "exact", "zero congestion", "linear"])
def test_against_clarabel_where_routes_are_listed_and_steps_iterated(name):
    assert_agrees_with_clarabel(ce.Problem(**family(name, 140, 150)))


@pytest.mark.parametrize("name", ["interior", "corner", "stiff", "exact"])
def test_a_long_thin_table_either_way_round(name):
    problem = ce.Problem(**family(name, 6, 9000))
    wide, tall = ce.solve(problem), ce.solve(transposed(problem))
    assert max(wide.residual, tall.residual) <= 1e-9
    assert_allclose(wide.plan, tall.plan.T, rtol=0, atol=1e-7 * wide.plan.max())
    assert wide.is_interior == (name == "interior")


@pytest.mark.parametrize("seed", range(5))
def test_against_pot(seed):
    arrays = family("linear", 6, 9, seed)
    masses = arrays["mu"], arrays["nu"], arrays["c"]
    linear = ce.Problem(**arrays)
    assert_allclose(ce.solve(linear).plan, ot.emd(*masses), atol=1e-9)
    quadratic = ot.smooth.smooth_ot_dual(*masses, 0.6, stopThr=1e-15, numItermax=10**4)
    assert_allclose(ce.solve(linear.replace(a=0.3)).plan, quadratic, atol=1e-3)
    penalised = ot.unbalanced.lbfgsb_unbalanced(*masses, 0.6, 4.0, c=np.zeros((6, 9)), reg_div="l2", regm_div="l2")
    assert_allclose(ce.solve(linear.replace(a=0.3, epsilon=2, delta=2)).plan, penalised, atol=1e-3)


@pytest.mark.parametrize("seed", range(20))
def test_transposing_or_permuting_the_problem_does_the_same_to_the_plan(seed):
    p, rng = random_problem(seed), np.random.default_rng(seed)
    solution = ce.solve(p)
    assert solution.is_unique
    assert_allclose(ce.solve(transposed(p)).plan.T, solution.plan, atol=1e-9)
    i, j = map(rng.permutation, p.shape)
    permuted = p.replace(c=p.c[i][:, j], a=p.a[i][:, j], mu=p.mu[i], nu=p.nu[j], epsilon=p.epsilon[i], delta=p.delta[j])
    assert_allclose(ce.solve(permuted).plan, solution.plan[i][:, j], atol=1e-9)


@pytest.mark.parametrize("mass", [1e-30, 1e-9, 1, 1e9, 1e30])
@pytest.mark.parametrize("money", [1e-30, 1e-9, 1e9, 1e30])
def test_a_change_of_units_only_rescales_the_plan(mass, money):
    for p in (*map(random_problem, range(12)), *(random_problem(seed, (20, 25)) for seed in range(3))):
        square = money / mass**2
        weights = {"a": p.a * square, "epsilon": p.epsilon * square, "delta": p.delta * square}
        scaled = p.replace(c=p.c * money / mass, mu=p.mu * mass, nu=p.nu * mass, **weights)
        assert_allclose(ce.solve(scaled).plan / mass, ce.solve(p).plan, atol=1e-7)


@pytest.mark.parametrize("seed", range(10))
def test_prices_mean_what_the_manual_says(seed):
    p = random_problem(seed, congested=True)
    solution = ce.solve(p)
    assert_allclose(solution.plan, np.maximum(solution.u[:, None] + solution.v - p.c, 0) / (2 * p.a), atol=1e-9)
    soft, w = p.epsilon < INF, (1 - p.alpha) / p.alpha
    assert_allclose(solution.u[soft], 2 * w * p.epsilon[soft] * (p.mu - solution.row_sums)[soft], atol=1e-8)


@pytest.mark.parametrize(
    ("problem", "plan"),
    [
        pytest.param(SOFT.replace(nu=[2, 4]), np.array([[703, 513], [0, 899]]) / 441, id="unequal totals"),
        pytest.param(SOFT.replace(mu=[0, 2]), np.array([[85, 0], [66, 281]]) / 147, id="a zero target still ships"),
        pytest.param(SOFT.replace(c=[[1, INF], [2, 1]]), np.eye(2) * 19 / 9, id="a forbidden route"),
        pytest.param(SOFT.replace(c=INF), np.zeros((2, 2)), id="every route forbidden"),
        pytest.param(SOFT.replace(epsilon=1e12, delta=1e12), LINEAR_PLAN, id="huge weights"),
        pytest.param(SOFT.replace(alpha=1), np.zeros((2, 2)), id="cost alone counts"),
        pytest.param(SOFT.replace(alpha=0), LINEAR_PLAN, id="the cheapest plan with the best sums"),
        pytest.param(LINEAR.replace(alpha=1), LINEAR_PLAN, id="exact targets hold at alpha 1"),
        pytest.param(SOFT.replace(c=[[-3, 1], [1, -1]], epsilon=0, delta=0), np.diag([3, 1]), id="no weights"),
        pytest.param(LINEAR.replace(delta=0), np.diag([3, 2]), id="each row takes its cheapest route"),
        pytest.param(LINEAR.replace(c=LINEAR.c - 10), LINEAR_PLAN, id="negative costs"),
        pytest.param(LINEAR.replace(mu=0, nu=0), np.zeros((2, 2)), id="nobody to send"),
        pytest.param(ce.Problem(c=-20, a=1, mu=1, nu=1, epsilon=1, delta=1), [[4]], id="one route that pays"),
        pytest.param(
            ce.Problem(c=[[0, 1], [0, 2], [1, 0]], mu=np.float32([0.1, 0.2, 0.7]), nu=[0.5, 0.5]),
            [[0.1, 0], [0.2, 0], [0.2, 0.5]],
            id="totals equal in single precision",
        ),
    ],
)
def test_plans_known_exactly(problem, plan):
    assert_allclose(ce.solve(problem).plan, plan, rtol=1e-7, atol=0)


def test_memory_stays_in_proportion_to_the_routes():
    import tracemalloc

    arrays = family("interior", 400)
    tracemalloc.start()
    solution = ce.solve(ce.Problem(**arrays))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10 * solution.plan.nbytes
