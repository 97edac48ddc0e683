"""The Neumann series and its spectrum, against dense matrices."""

import tracemalloc

import numpy as np
import pytest
from dense_reference import dense_m, dense_plan, dense_radius, dense_truncation, every_seed, random_problem

import congest_edu as ce
from congest_edu.theory import series, spectrum

ORDERS = np.arange(13)


@every_seed
def test_truncations_are_the_partial_sums(seed):
    problem = random_problem(seed)
    expected = np.array([dense_truncation(problem, order) for order in range(6)])
    assert series.neumann_iterates(problem, 5) == pytest.approx(expected)
    assert ce.theory.neumann(problem, 5) == pytest.approx(expected[5])
    assert series.neumann_errors(problem, 5) == pytest.approx(np.abs(expected - dense_plan(problem)).max(axis=(1, 2)))


@every_seed
def test_radius_and_norm(seed):
    problem = random_problem(seed)
    assert ce.theory.spectral_radius(problem) == pytest.approx(dense_radius(problem))
    assert spectrum.spectral_norm(problem) == pytest.approx(np.linalg.norm(dense_m(problem), 2))


@pytest.mark.parametrize(
    "changes", [{}, {"epsilon": 0}, {"delta": 0}, {"a": 3, "epsilon": 1, "delta": 1}, {"alpha": 1}]
)
def test_radius_and_norm_of_a_long_table(changes):
    problem = random_problem(0, shape=(151, 1)).replace(**changes)
    assert ce.theory.spectral_radius(problem) == pytest.approx(dense_radius(problem))
    assert spectrum.spectral_norm(problem) == pytest.approx(np.linalg.norm(dense_m(problem), 2))


@pytest.mark.parametrize(("name", "radius"), [("B.1", 0.890), ("B.3", 2.184), ("B.4", 1.773), ("B.5", 2.151)])
def test_the_examples_converge_only_below_radius_one_unless_damped(name, radius):
    problem = ce.example(name)
    assert ce.theory.spectral_radius(problem) == pytest.approx(radius, abs=5e-4)
    assert not ce.theory.assumptions(problem)[0]
    errors = series.neumann_errors(problem, 80)
    assert errors[-1] / errors[-2] == pytest.approx(radius, abs=2e-3)
    assert ce.theory.neumann(problem, 60, damped=True) == pytest.approx(dense_plan(problem))


@every_seed
def test_the_bound_of_theorem_3_3_holds(seed):
    problem = random_problem(seed, weights=0.08)
    assert ce.theory.assumptions(problem)[0]
    norm, start = np.linalg.norm(dense_m(problem), 2), np.abs(dense_truncation(problem, 0)).max()
    bounds = ce.theory.neumann_bound(problem, ORDERS)
    assert bounds == pytest.approx(problem.c.size**0.5 * norm ** (ORDERS + 1) * start / (1 - norm))
    assert (series.neumann_errors(problem, 12) <= bounds + 1e-13).all()


@every_seed
def test_damping_converges_within_its_bound_for_heavy_weights(seed):
    problem = random_problem(seed, weights=10)
    assert ce.theory.neumann_bound(problem, 3) == np.inf
    bounds, radius = ce.theory.neumann_bound(problem, ORDERS, damped=True), dense_radius(problem)
    assert bounds[1] / bounds[0] == pytest.approx(radius / (2 + radius))
    assert (series.neumann_errors(problem, 12, damped=True) <= bounds).all()
    assert ce.theory.neumann(problem, 500, damped=True) == pytest.approx(dense_plan(problem))


def test_overflow_is_reported():
    with pytest.raises(ce.ConvergenceError, match="damped=True"):
        ce.theory.neumann(ce.example("B.3"), 1000)
    assert series.neumann_errors(ce.example("B.3"), 1000)[-1] == np.inf


@pytest.mark.parametrize(
    "call",
    [
        lambda problem: ce.theory.neumann(problem, 20),
        ce.theory.stationary_plan,
        ce.theory.spectral_radius,
        lambda problem: ce.theory.derivative(problem, "c", (3, 4)),
    ],
)
def test_memory_is_in_proportion_to_the_routes(call):
    problem = random_problem(0, shape=(70, 60), weights=0.01, costs=0.1)
    call(problem)
    tracemalloc.start()
    try:
        call(problem)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    # A itself would be 4,200 such arrays.
    assert peak < 40 * problem.c.nbytes
