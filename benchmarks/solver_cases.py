"""The families of problems that the solver is timed on, as plain arrays."""

import numpy as np

Arrays = dict[str, np.ndarray | float]


def family(name: str, n: int, width: int | None = None, seed: int = 0) -> Arrays:
    """Points uniform in the unit square, c = 20 × distance, a in [0.5, 2], weights in [0.2, 1], μ in [50, 150].

    ν is drawn like μ and totals 0.8 of it, or all of it where the targets are exact. The names are `corner` (as
    above), `interior` (c × 0.05, a × N), `stiff` (a × 0.001, weights × 100), `exact` (exact targets, a = 1),
    `zero congestion` (a = 0, weights 0.5, which POT can pose) and `linear` (exact targets, a = 0).
    """
    rng, width = np.random.default_rng(seed), width or n
    groups, destinations = rng.random((n, 2)), rng.random((width, 2))
    c = 20 * np.hypot(groups[:, :1] - destinations[:, 0], groups[:, 1:] - destinations[:, 1])
    a = rng.uniform(0.5, 2, (n, width))
    epsilon, delta = rng.uniform(0.2, 1, n), rng.uniform(0.2, 1, width)
    mu, nu = rng.uniform(50, 150, n), rng.uniform(50, 150, width)
    nu *= mu.sum() / nu.sum()
    exact = {"nu": nu, "epsilon": np.inf, "delta": np.inf}
    changes = {
        "corner": {},
        "interior": {"c": 0.05 * c, "a": max(n, width) * a},
        "stiff": {"a": 1e-3 * a, "epsilon": 100 * epsilon, "delta": 100 * delta},
        "exact": exact | {"a": 1.0},
        "zero congestion": {"a": 0.0, "epsilon": 0.5, "delta": 0.5},
        "linear": exact | {"a": 0.0},
    }
    return {"c": c, "a": a, "mu": mu, "nu": 0.8 * nu, "epsilon": epsilon, "delta": delta} | changes[name]


def peru(districts: str, hospitals: str) -> Arrays:
    """Kilometres from districts to hospitals, with 1.6 patients for 1,000 people and a = ε = δ = 1."""
    import congest_edu as ce

    places = ce.load(districts, hospitals)
    masses = {"mu": 0.0016 * places.mu, "nu": np.array(places.nu)}
    return {"c": np.array(places.c), "a": 1.0, "epsilon": 1.0, "delta": 1.0} | masses
