"""Semismooth Newton on the N + L prices, for congestion that is positive on every route.

The plan is π = max(0, u + v − c)/2a, and the prices minimise the convex, piecewise quadratic function

    Σ max(0, u + v − c)²/4a + Σ give · price²/2 − target · price.
"""

from typing import NamedTuple

import numpy as np

from congest_edu.model.certificate import spill
from congest_edu.model.terms import Terms
from congest_edu.model.validation import Array, greatest, least
from congest_edu.solvers.routes import SMALL, Table, select

TOLERANCE = 1e-10
# Added to the diagonal, in proportion, so that exact targets leave the system solvable.
SHIFT = 1e-13
_TINY = 1e-300


class Attempt(NamedTuple):
    """A plan with prices. Where Newton's method converged, also the rounding gathered in u + v − c, and the sums."""

    plan: Array
    prices: Array
    drift: float = np.inf
    sums: Array | None = None


def newton(terms: Terms, prices: Array, reach: float, tolerance: float = TOLERANCE, steps: int = 60) -> Attempt:
    """Minimise from `prices`. `reach` is a first guess at how far a price may sensibly move in one step."""
    c, a, target, give = terms
    pinned = give == np.inf
    slope = np.where(pinned, 0.0, give) if (any_pinned := pinned.any()) else give
    is_large, margin, least_reach = c.size > SMALL, 0.1 * reach, reach if reach < np.inf else 0.0
    routes = select(c, a, prices, prices + 0.5 * margin) if is_large else Table(c, a, prices)
    # Where each node has many routes, the quadratic model holds for a long way.
    opened = np.count_nonzero(routes.is_open) if is_large else 0
    if is_spread := opened > 15 * len(prices):
        reach *= 300
    # With every route open no step can overshoot, and one exact step finds an interior optimum.
    is_direct = opened == c.size and least(give) > 1e-6 * greatest(routes.totals)
    travel, previous, wanted = greatest(np.abs(prices)), np.inf, np.abs(target)
    damping: Array | float
    for _ in range(steps):
        sums = routes.sums(routes.flows())
        shortfall = target - slope * prices - sums
        if any_pinned:
            shortfall[pinned] = 0
        size, missing = np.maximum(wanted, sums), np.abs(shortfall)
        error = greatest(missing / (size + spill(sums, size)))
        # A small problem takes one step more, which is cheap and leaves only rounding.
        if error <= tolerance and (is_large or error <= 1e-3 * tolerance or previous <= tolerance):
            return Attempt(routes.plan(), prices, 2e-16 * travel, sums)
        if not error < np.inf:
            break
        previous = error
        if is_direct:
            damping, accuracy, is_direct = _TINY, 0.01 * tolerance, False
        else:
            # Damping in proportion to the shortfall moves an unconnected price by `reach`, and fades at the optimum.
            damping = missing * np.where(routes.totals, 0.03 / reach, 1 / reach) + _TINY
            accuracy = _accuracy(error, tolerance)
            if is_spread and error > 0.5:
                # A node far below its target gains routes as its price rises, so a linear step would overshoot.
                damping += 0.5 * routes.totals * (np.sqrt(1 + np.clip(shortfall / (sums + _TINY), 0, 100)) - 1)
        diagonal = routes.totals + np.maximum(give + damping, SHIFT * routes.totals)
        step = routes.solve(diagonal, shortfall, accuracy)
        longest = greatest(np.abs(step))
        if is_large and not routes.suits(prices + step):
            routes = select(c, a, prices, prices + step + max(0.12 * _rise(step, len(c)), margin), routes)
        descent = shortfall.dot(step)
        length, switched = _advance(routes, step, descent, descent - (damping * step).dot(step))
        prices = prices + length * step
        travel += length * longest
        if length < 1:
            reach = max(max(2 * length, 0.1) * min(reach, longest), least_reach)
        else:
            reach = min(reach * (2 if switched else 100), 1e300)
    routes.flows()
    return Attempt(routes.plan(), prices)


def _accuracy(error: float, tolerance: float) -> float:
    """How well to solve for a step: roughly while routes are still switching, and well enough to finish at the end."""
    is_last = error < 1e-2 and error * error < 1e4 * tolerance
    return 0.03 * min(tolerance / error, 1.0) if is_last else min(0.03, 0.1 * error)


def _rise(step: Array, n: int) -> float:
    """The size of a step, leaving out what raises the rows and lowers the columns alike."""
    return max(abs(step[:n].max() + step[n:].max()), abs(step[:n].min() + step[n:].min())) / 2


def _advance(routes: Table, step: Array, descent: float, curvature: float) -> tuple[float, bool]:
    """Take the whole step if it helps enough, else the best part of it. Also say whether any route switched."""
    ahead, length = routes.spread(step), 1.0
    ahead += routes.gain
    switching = ((ahead > 0) != routes.is_open).ravel().nonzero()[0]
    if len(switching):
        # Only these routes part from the quadratic model: each adds or removes curvature beyond its kink.
        beyond = ahead.take(switching)
        weight = np.where(beyond > 0, 0.5, -0.5) / routes.congestion_at(switching)
        if (weight * beyond).dot(beyond) + curvature > 1.8 * descent:
            before = routes.gain.take(switching)
            rate = beyond - before
            length = _line_minimum(-before / rate, weight * rate * rate, descent, curvature)
            ahead = routes.spread(length * step)
            ahead += routes.gain
            switching = ((ahead > 0) != routes.is_open).ravel().nonzero()[0]
    routes.gain, routes.spare = ahead, routes.gain
    if len(switching):
        routes.switch(switching)
    return length, bool(len(switching))


def _line_minimum(kinks: Array, bends: Array, descent: float, curvature: float) -> float:
    """The root in (0, 1] of −descent + curvature t + Σ bend max(0, t − kink)."""
    if len(kinks) > 2000:
        # Sorting is slow, so first find which slice of (0, 1) holds the root.
        slices = (kinks * 256).astype(np.intp).clip(0, 255)
        slopes = curvature + np.bincount(slices, bends, 256).cumsum()
        offsets = descent + np.bincount(slices, bends * kinks, 256).cumsum()
        if passed := np.count_nonzero(slopes * np.arange(1, 257) < 256 * offsets):
            curvature, descent = slopes[passed - 1], offsets[passed - 1]
        kinks, bends = kinks[slices == passed], bends[slices == passed]
    order = kinks.argsort()
    kinks, bends = kinks[order], bends[order]
    slopes, offsets = curvature + bends.cumsum(), descent + (bends * kinks).cumsum()
    passed = np.count_nonzero(slopes * kinks < offsets)
    slope, offset = (slopes[passed - 1], offsets[passed - 1]) if passed else (curvature, descent)
    return offset / slope if slope > offset > 0 else 1.0
