"""Seeded problems, and Aπ = b written out entry by entry, as a reference that shares no code with the package."""

import numpy as np
import pytest

import congest_edu as ce

SHAPES = [(1, 1), (1, 4), (3, 1), (2, 2), (2, 3), (4, 3), (3, 5), (5, 5)]
every_seed = pytest.mark.parametrize("seed", range(16))


def random_problem(seed, *, costs=1.0, weights=1.0, shape=None):
    """Small `costs` make it interior, large ones a corner; small `weights` make its series converge."""
    chance = np.random.default_rng(seed)
    N, L = shape or SHAPES[seed % len(SHAPES)]
    return ce.Problem(
        c=costs * chance.uniform(0, 10, (N, L)),
        a=chance.uniform(2, 6, (N, L)),
        mu=chance.uniform(20, 40, N),
        nu=chance.uniform(20, 40, L),
        epsilon=weights * chance.uniform(0.3, 1, N),
        delta=weights * chance.uniform(0.3, 1, L),
        alpha=0.5 if seed < len(SHAPES) else chance.uniform(0.3, 0.7),
    )


def equal_weights(N, L, rho, zeta=1):
    return ce.Problem(c=np.zeros((N, L)), a=rho, mu=1, nu=1, epsilon=zeta, delta=zeta)


def written_out(p):
    """D, X and b."""
    w, routes = (1 - p.alpha) / p.alpha, list(np.ndindex(p.shape))
    X = [[w * ((i == k) * p.epsilon[i] + (j == m) * p.delta[j]) for k, m in routes] for i, j in routes]
    b = [w * (p.epsilon[i] * p.mu[i] + p.delta[j] * p.nu[j]) - p.c[i, j] / 2 for i, j in routes]
    return np.diag(p.a.ravel()), np.array(X), np.array(b)


def dense_inverse(problem):
    D, X, _ = written_out(problem)
    return np.linalg.inv(D + X)


def dense_plan(problem):
    return (dense_inverse(problem) @ written_out(problem)[2]).reshape(problem.shape)


def dense_m(problem):
    D, X, _ = written_out(problem)
    return np.linalg.solve(D, X)


def dense_radius(problem):
    return np.abs(np.linalg.eigvals(dense_m(problem))).max()


def dense_truncation(problem, order):
    D, _, b = written_out(problem)
    series = sum(np.linalg.matrix_power(-dense_m(problem), k) for k in range(order + 1))
    return (series @ np.linalg.solve(D, b)).reshape(problem.shape)


def walk_counts(N, L, k):
    """Yᵏ in Python's integers."""
    Y = written_out(equal_weights(N, L, 1))[1].astype(int).astype(object)
    return np.linalg.matrix_power(Y, k)


def shifted(problem, parameter, index, step):
    values = np.array(getattr(problem, parameter), dtype=float)
    values[() if index is None else index] += step
    return problem.replace(**{parameter: values if values.ndim else float(values)})


def difference(problem, parameter, index, step, plan_of=lambda problem: ce.solve(problem).plan):
    """The slope on the side of `step`, to second order."""
    here, near, far = (plan_of(shifted(problem, parameter, index, k * step)) for k in range(3))
    return (4 * near - 3 * here - far) / (2 * step)
