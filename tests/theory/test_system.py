"""Aπ = b, the ways to solve it, and the tests of whether its solution is the optimum."""

from fractions import Fraction

import numpy as np
import pytest
from dense_reference import dense_inverse, dense_plan, every_seed, random_problem, written_out

import congest_edu as ce
from congest_edu.model.examples import PRINTED_PLANS
from congest_edu.theory import dense, interior, optimality, spectrum


@every_seed
def test_the_system_and_its_spectrum(seed):
    problem = random_problem(seed)
    system, (D, X, b) = ce.theory.linear_system(problem), written_out(problem)
    for found, expected in [(system.D, D), (system.X, X), (system.E + system.F, X), (system.A, D + X), (system.b, b)]:
        assert found == pytest.approx(expected)
    assert spectrum.eigenvalues(problem) == pytest.approx(np.linalg.eigvalsh(D + X))
    assert spectrum.hessian(problem) == pytest.approx(2 * problem.alpha * (D + X))
    assert spectrum.condition_number(problem) == pytest.approx(np.linalg.cond(D + X))


def test_exact_system_reads_decimals():
    problem = ce.Problem(c=[[0.1, 1]], a=0.3, mu=1, nu=2, epsilon=0.1, delta=0.2, alpha=0.25)
    system = ce.theory.linear_system(problem, exact=True)
    assert system.A.tolist() == [[Fraction(6, 5), Fraction(3, 10)], [Fraction(3, 10), Fraction(6, 5)]]
    assert system.b.tolist() == [Fraction(29, 20), 1]


def test_without_congestion_a_is_singular():
    problem = random_problem(0, shape=(3, 4)).replace(a=0)
    assert (spectrum.eigenvalues(problem) == 0).sum() == 2 * 3
    assert spectrum.condition_number(problem) == np.inf


@every_seed
def test_every_method_finds_the_dense_solution(seed):
    problem = random_problem(seed, costs=8)
    for method in (ce.theory.stationary_plan, ce.theory.algorithm_1, dense.gaussian_elimination):
        assert method(problem) == pytest.approx(dense_plan(problem))
    prices, N = np.linalg.solve(*interior.reduced_system(problem)), problem.shape[0]
    assert (prices[:N, None] + prices[N:] - problem.c) / (2 * problem.a) == pytest.approx(dense_plan(problem))


def test_algorithm_1_updates_a_large_matrix_in_place():
    problem = random_problem(0, shape=(12, 9))
    assert ce.theory.algorithm_1(problem) == pytest.approx(dense_plan(problem))


@pytest.mark.parametrize("printed", [False, True])
def test_each_step_of_algorithm_1_inverts_the_matrix_so_far(printed):
    problem = random_problem(1, shape=(2, 3))
    rows = np.kron(np.eye(2), np.ones(3))
    columns = np.kron(np.eye(3), np.ones(2)) if printed else np.kron(np.ones(2), np.eye(3))
    matrix, _, b = written_out(problem)
    steps = list(dense.algorithm_1_steps(problem, printed=printed))
    for step, z, weight in zip(
        steps, [np.zeros(6), *rows, *columns], [0, *problem.epsilon, *problem.delta], strict=True
    ):
        matrix = matrix + weight * np.outer(z, z)
        assert step.routes.ravel().tolist() == z.tolist()
        assert step.inverse == pytest.approx(np.linalg.inv(matrix))
        assert step.plan.ravel() == pytest.approx(np.linalg.solve(matrix, b))
    assert ce.theory.algorithm_1(problem, printed=printed) == pytest.approx(steps[-1].plan)


def test_only_the_corrected_algorithm_gives_the_printed_plan():
    problem = ce.example("B.1")
    assert ce.theory.algorithm_1(problem) == pytest.approx(PRINTED_PLANS["B.1"], abs=1e-4)
    assert ce.theory.algorithm_1(problem, printed=True)[0, 1] == pytest.approx(-0.854, abs=5e-4)


def test_truncated_inverses():
    problem = ce.example("B.1")
    D, X, _ = written_out(problem)
    start = np.linalg.inv(D)
    assert dense.inverse(problem) == pytest.approx(dense_inverse(problem))
    assert dense.inverse(problem, 0) == pytest.approx(start)
    assert dense.inverse(problem, 1) == pytest.approx(start - start @ X @ start)
    assert np.abs(dense.inverse(problem, 1) - (start - start @ start @ X)).max() == pytest.approx(0.27, abs=5e-3)


def test_stationary_plan_with_exact_targets_zero_weights_and_a_forbidden_route():
    assert ce.theory.stationary_plan(ce.example("B.2 quadratic")) == pytest.approx(
        PRINTED_PLANS["B.2 quadratic"], abs=1e-3
    )
    # Group 1 has one route and must send 4. Group 2 is free, and its flow x minimises x² + (4 + x − 10)².
    problem = ce.Problem(c=[[0, np.inf], [0, -6]], a=1, mu=[4, 0], nu=[10, 0], epsilon=[np.inf, 0], delta=[1, 0])
    assert ce.theory.stationary_plan(problem) == pytest.approx(np.array([[4, 0], [3, 3]]))
    with pytest.raises(ce.InfeasibleError, match="differ in total"):
        ce.theory.stationary_plan(ce.Problem(c=[[1, 2]], a=1, mu=5, nu=1))


def test_huge_weights_tend_to_exact_marginals():
    exact = ce.example("B.2 quadratic")
    plan = ce.theory.stationary_plan(exact.replace(epsilon=1e13, delta=1e13))
    assert plan == pytest.approx(ce.solve(exact).plan)


@every_seed
def test_gradient_and_multipliers(seed):
    problem = random_problem(seed, costs=10)
    D, X, b = written_out(problem)
    solution = ce.solve(problem)
    slope = 2 * ((D + X) @ solution.plan.ravel() - b)
    assert optimality.objective(problem, solution.plan) == pytest.approx(solution.objective)
    assert optimality.gradient(problem, solution.plan).ravel() == pytest.approx(problem.alpha * slope, abs=1e-7)
    assert ce.theory.multipliers(problem).ravel() == pytest.approx(slope, abs=1e-7)


def test_the_interior_tests_agree_with_the_solver():
    outcomes = set()
    for seed in range(60):
        problem = random_problem(seed, costs=1 + seed % 5, weights=0.5)
        solution, quick = ce.solve(problem), interior.no_solve_test(problem)
        assert bool(ce.theory.interior_test(problem)) == solution.is_interior
        if quick:
            assert (quick.lower <= solution.plan).all() and (solution.plan <= quick.upper).all()
        outcomes.add((quick.passes, solution.is_interior))
    assert outcomes == {(True, True), (False, True), (False, False)}


@pytest.mark.parametrize("start", [0, 0.2, 0.5, 0.9, 1])
def test_critical_alpha_from_either_side(start):
    # With p = εμ + δν = 8 and c = 4, the one route empties where wp = c/2.
    route = ce.Problem(c=[[4]], a=3, mu=2, nu=3, epsilon=1, delta=2, alpha=start)
    assert ce.theory.critical_alpha(route).alpha == pytest.approx(0.8)
    assert ce.theory.critical_alpha(route.replace(c=[[-4]])) is None


def test_critical_alpha_of_the_first_example():
    assert ce.theory.critical_alpha(ce.example("B.1")) == (pytest.approx(0.509291, abs=5e-7), (1, 0))
