"""Seeded problems, and their optima by methods that share nothing with the package."""

import itertools

import numpy as np

import congest_edu as ce

INF = np.inf
LINEAR = ce.Problem(c=[[1, 3], [2, 1]], mu=[3, 2], nu=[2, 3])
SOFT = LINEAR.replace(a=0.5, epsilon=2, delta=2)


def sums(plan):
    return np.concatenate((plan.sum(axis=-1), plan.sum(axis=-2)), axis=-1)


def random_problem(seed, shape=None, *, congested=None, most=4):
    """A feasible, bounded problem of moderate scale. It may have any of the model's special values."""
    rng = np.random.default_rng(seed)
    n, width = shape = shape or tuple(rng.integers(1, 8, 2))

    def some(size, *shares):
        return rng.random(size) < rng.choice(shares)

    forbidden = some(shape, 0, 0.25)
    a = rng.uniform(0.1, 2, shape) * (1 if congested else ~some(shape, 0, 0.4, 1))
    c = rng.uniform(0, 10, shape) - 5 * (a > 0) * some(shape, 0, 0.3)
    weights = rng.uniform(0.2, 3, n + width) * ~some(n + width, 0, 0, 0.3)
    weights[some(n + width, 0, 0.4, 1)] = INF
    feasible = sums(rng.integers(0, most + 1, shape) * ~forbidden)
    targets = np.where(weights == INF, feasible, feasible * rng.uniform(0.5, 1.5, n + width))
    return ce.Problem(
        c=np.where(forbidden, INF, c),
        a=a,
        d=rng.uniform(0, 1, shape),
        mu=targets[:n],
        nu=targets[n:],
        epsilon=weights[:n],
        delta=weights[n:],
        alpha=rng.choice([0.5, rng.uniform(0.05, 0.95)]),
    )


def transposed(p):
    return ce.Problem(c=p.c.T, a=p.a.T, d=p.d.T, mu=p.nu, nu=p.mu, epsilon=p.delta, delta=p.epsilon, alpha=p.alpha)


def objective(p, plans):
    """F from its definition, for one plan or a stack; infinite off the exact targets and on a forbidden route."""
    weights, misses = np.append(p.epsilon, p.delta), sums(plans) - np.append(p.mu, p.nu)
    exact, forbidden = weights == INF, p.c == INF
    cost = (p.d + np.where(forbidden, 0, p.c) * plans + p.a * plans**2).sum(axis=(-2, -1))
    penalty = misses[..., ~exact] ** 2 @ weights[~exact]
    is_feasible = (abs(misses[..., exact]) < 1e-6).all(axis=-1) & (plans[..., forbidden] == 0).all(axis=-1)
    return np.where(is_feasible, p.alpha * cost + (1 - p.alpha) * penalty, INF)


def by_clarabel(p):
    """The optimal plan, or None if there is no feasible one. The unknowns are the allowed flows and the shortfalls."""
    import clarabel
    from scipy import sparse

    weights, (rows, columns) = np.append(p.epsilon, p.delta), np.nonzero(p.c < INF)
    nodes, soft, count = sparse.eye(len(weights), format="csc"), weights < INF, len(rows)
    curvature = 2 * np.append(p.alpha * p.a[rows, columns], (1 - p.alpha) * weights[soft])
    slope = np.append(p.alpha * p.c[rows, columns], np.zeros(soft.sum()))
    balance = sparse.hstack((nodes[:, rows] + nodes[:, p.shape[0] + columns], nodes[:, soft]))
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    # At the tightest tolerance Clarabel sometimes stalls.
    for tolerance in (1e-12, 1e-11, 1e-10, 1e-9):
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
        result = clarabel.DefaultSolver(
            sparse.diags(curvature, format="csc"),
            slope,
            sparse.vstack((balance, -sparse.eye(count, len(slope))), format="csc"),
            np.concatenate((p.mu, p.nu, np.zeros(count))),
            [clarabel.ZeroConeT(len(weights)), clarabel.NonnegativeConeT(count)],
            settings,
        ).solve()
        if "Solved" in str(result.status):
            break
    if "PrimalInfeasible" in str(result.status):
        return None
    assert "Solved" in str(result.status)
    plan = np.zeros(p.shape)
    plan[rows, columns] = result.x[:count]
    return plan


def whole_plans(shape, most):
    """Every plan with 0 to `most` people on each route."""
    return np.array([*itertools.product(range(most + 1), repeat=shape[0] * shape[1])], float).reshape(-1, *shape)
