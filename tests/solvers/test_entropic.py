import numpy as np
import ot
import pytest
from numpy.testing import assert_allclose
from optima import INF, LINEAR, SOFT, random_problem, sums, transposed

import congest_edu as ce
from benchmarks.solver_cases import family

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize("shape", [(1, 4), (5, 7), (130, 110)])
@pytest.mark.parametrize("sigma", [0.5, 5, 500])
def test_against_sinkhorn_in_pot(shape, sigma):
    arrays = family("linear", *shape)
    plan = ot.sinkhorn(arrays["mu"], arrays["nu"], arrays["c"], sigma, numItermax=10**5, stopThr=1e-10)
    assert_allclose(ce.solve_entropic(ce.Problem(**arrays), sigma).plan, plan, rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_the_gradient_vanishes_with_congestion_and_penalties(seed):
    p = random_problem(seed, (4, 5)).replace(epsilon=[0, 1, 2, 3], delta=0.7)
    plan, allowed = ce.solve_entropic(p, 2).plan, p.c < INF
    pull = 2 * (1 - p.alpha) * np.append(p.epsilon, p.delta) * (sums(plan) - np.append(p.mu, p.nu))
    marginal = (p.c + 2 * p.a * plan)[allowed] + 2 * (np.log(plan[allowed]) + 1)
    assert_allclose(p.alpha * marginal + (pull[:4, None] + pull[4:])[allowed], 0, atol=1e-7)
    assert not plan[~allowed].any()


@pytest.mark.parametrize("seed", range(15))
def test_little_entropy_leaves_the_plain_optimum(seed):
    problem = random_problem(seed)
    solution = ce.solve_entropic(problem, 1e-7)
    assert solution.residual <= 1e-9
    assert_allclose(solution.plan, ce.solve(problem).plan, atol=1e-4)
    assert_allclose(ce.solve_entropic(transposed(problem), 1e-7).plan.T, solution.plan, atol=1e-6)


def test_costs_at_which_the_kernel_underflows():
    assert_allclose(ce.solve_entropic(LINEAR.replace(c=1000 * LINEAR.c), 1).plan, [[2, 1], [0, 2]], atol=1e-9)


def test_much_entropy_makes_rows_and_columns_independent():
    assert_allclose(ce.solve_entropic(LINEAR, 1e9).plan, np.outer([3, 2], [2, 3]) / 5, rtol=1e-7)


def test_at_alpha_zero_the_sums_are_met_and_entropy_breaks_the_tie():
    assert_allclose(ce.solve_entropic(SOFT.replace(a=0, alpha=0), 1).plan, ce.solve_entropic(LINEAR, 1).plan)


@pytest.mark.parametrize("sigma", [0, -1, INF, np.nan, "1", None, [1]])
def test_sigma_must_be_a_positive_number(sigma):
    with pytest.raises(ce.InputError, match="sigma must be a positive"):
        ce.solve_entropic(LINEAR, sigma)


def test_a_flow_that_would_overflow_is_refused():
    with pytest.raises(ce.InputError, match=r"too large.*row 1, column 1.*exp\(999\)"):
        ce.solve_entropic(ce.Problem(c=-1000, mu=1, nu=1, epsilon=0, delta=0), 1)
