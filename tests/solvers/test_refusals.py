import numpy as np
import pytest
from optima import INF, LINEAR, SOFT, by_clarabel, random_problem

import congest_edu as ce
from congest_edu.model import certificate

SOLVERS = [ce.solve, ce.solve_integer, lambda problem: ce.solve_entropic(problem, 1)]
NAMED = LINEAR.replace(rows=["North", "South"], columns=["Clinic", "Hospital"])


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"nu": [2, 4]}, r"mu totals 5 and nu totals 6.*balanced\(\)"),
        ({"mu": [1e12, 1], "nu": [1e12, 0]}, "1000000000001"),
        ({"nu": [2, 3.000001]}, "5.000001"),
        ({"c": [[1, INF], [2, 1]]}, "'North' must send exactly 3.*only column 'Clinic', with an exact total of 2"),
        ({"c": [[1, INF], [2, 1]], "a": 1, "alpha": 0}, "'North' must send exactly 3"),
        ({"c": [[1, INF], [2, INF]], "epsilon": 1}, "'Hospital' must receive exactly 3.*every route to there"),
        ({"mu": [9, 2], "epsilon": [INF, 1]}, "'North' must send exactly 9.*all the columns total only 5"),
    ],
)
def test_an_infeasible_problem_is_refused_with_its_bottleneck(solver, changes, cause):
    with pytest.raises(ce.InfeasibleError, match=cause):
        solver(NAMED.replace(**changes))


def test_feasibility_is_judged_as_clarabel_judges_it():
    verdicts = []
    for seed in range(80):
        problem = random_problem(seed, (6, 7))
        problem = problem.replace(c=np.where(np.random.default_rng(seed + 1).random((6, 7)) < 0.45, INF, problem.c))
        verdicts.append(by_clarabel(problem) is not None)
        if verdicts[-1]:
            assert ce.solve(problem).residual <= 1e-9
        else:
            with pytest.raises(ce.InfeasibleError):
                ce.solve(problem)
    assert 10 < sum(verdicts) < 70


@pytest.mark.parametrize("solver", SOLVERS[:2])
@pytest.mark.parametrize(
    ("changes", "why"),
    [({"alpha": 1, "epsilon": 1, "delta": 1}, "α = 1"), ({"epsilon": [1, 0], "delta": [0, 1]}, "weight 0")],
)
def test_an_unbounded_problem_is_refused_with_its_route(solver, changes, why):
    problem = NAMED.replace(c=[[1, 3], [-2, 1]], **changes)
    with pytest.raises(ce.UnboundedError, match=f"'South' to 'Clinic'.*negative cost -2.*{why}"):
        solver(problem)
    assert solver(problem.replace(a=0.5)).plan[1, 0] == pytest.approx(2)


@pytest.mark.parametrize("solver", SOLVERS)
def test_only_a_problem_is_solved(solver):
    with pytest.raises(ce.InputError, match=r"takes a Problem.*not str"):
        solver("B.1")


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_plan_that_is_not_certified_is_never_returned(solver, monkeypatch):
    monkeypatch.setattr(certificate, "residual", lambda *_, **__: 0.5)
    with pytest.raises(ce.ConvergenceError, match="stopped short"):
        solver(SOFT.replace(a=0))


@pytest.mark.parametrize("solver", SOLVERS[1:])
def test_the_slower_solvers_state_their_limit(solver):
    with pytest.raises(ce.InputError, match=r"9,000,000 routes; the limit is [14],000,000"):
        solver(ce.Problem(c=1, mu=np.ones(3000), nu=np.ones(3000)))
