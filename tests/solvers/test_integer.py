import numpy as np
import ot
import pytest
from optima import INF, LINEAR, objective, random_problem, whole_plans

import congest_edu as ce
from benchmarks.solver_cases import family

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_example_b1():
    solution = ce.solve_integer(ce.example("B.1").replace(d=0))
    assert solution.plan.tolist() == [[35, 0, 2], [0, 16, 3], [1, 1, 10]]
    assert solution.objective == pytest.approx(2282.1)
    assert solution.is_integer


@pytest.mark.parametrize("has_ties", [False, True])
@pytest.mark.parametrize(("shape", "most", "bound"), [((2, 2), 3, 10), ((2, 3), 1, 4), ((3, 1), 4, 19)])
def test_against_every_plan(shape, most, bound, has_ties):
    plans = whole_plans(shape, bound)
    for seed in range(40):
        p = random_problem(seed, shape, most=most)
        if has_ties:
            rounded = {name: np.ceil(getattr(p, name)) for name in ("a", "mu", "nu", "epsilon", "delta")}
            p = p.replace(c=np.ceil(p.c / 4), alpha=[0.5, 0.5, 0, 1][seed % 4], **rounded)
        solution, values = ce.solve_integer(p), objective(p, plans)
        assert (solution.plan == solution.plan.round()).all()
        # A plan beyond the bound of the search could only be better, never worse.
        assert objective(p, solution.plan) <= values.min() + 1e-9 < INF
        assert solution.residual <= 1e-9
        if solution.is_unique:
            assert np.count_nonzero(values < solution.objective + 1e-9) <= 1


@pytest.mark.parametrize("seed", range(3))
def test_against_pot_on_unit_steps(seed):
    """With one person in each row, a route's congestion is paid once or not at all, so the problem is linear."""
    arrays = family("corner", 200, 20, seed)
    problem = ce.Problem(c=arrays["c"], a=arrays["a"], mu=1, nu=10)
    assert ce.solve_integer(problem).cost == pytest.approx(
        ot.emd2(np.ones(200), np.full(20, 10.0), problem.c + problem.a)
    )


def test_many_flows_below_one_person():
    problem = ce.Problem(**family("interior", 150))
    whole, real = ce.solve_integer(problem), ce.solve(problem)
    assert whole.residual <= 1e-9
    assert real.objective < whole.objective < objective(problem, real.plan.round())


def test_an_exact_target_must_be_whole():
    problem = LINEAR.replace(mu=[2.5, 2.5], rows=["North", "South"])
    with pytest.raises(ce.InfeasibleError, match=r"'North' is 2\.5"):
        ce.solve_integer(problem)
    assert ce.solve_integer(problem.replace(epsilon=1)).plan.tolist() == [[2, 0], [0, 3]]


def test_too_many_people_are_refused():
    with pytest.raises(ce.InputError, match="limited to 1e"):
        ce.solve_integer(LINEAR.replace(mu=1e13, nu=1e13))
