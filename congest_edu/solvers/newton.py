"""Semismooth Newton on the N + L prices, for congestion that is positive on every route.

The plan is π = max(0, u + v − c)/2a, and the prices minimise the convex, piecewise quadratic function

    Σ max(0, u + v − c)²/4a + Σ give · price²/2 − target · price.
"""

from typing import NamedTuple

import numpy as np

from congest_edu.model.certificate import SPILL
from congest_edu.model.terms import Terms
from congest_edu.model.validation import Array
from congest_edu.solvers import price_system
from congest_edu.solvers.routes import LISTED_SHARE, SMALL, Listed, Table, select

TOLERANCE = 1e-10
# Added to the diagonal, in proportion, so that exact targets leave the system solvable.
SHIFT = 1e-12
_TINY = 1e-300


class Attempt(NamedTuple):
    """A plan with prices. `drift` bounds the rounding that has gathered in u + v − c; infinite if not converged."""

    plan: Array
    prices: Array
    drift: float = np.inf


def newton(terms: Terms, prices: Array, reach: float, tolerance: float = TOLERANCE, steps: int = 60) -> Attempt:
    """Minimise from `prices`. `reach` is a first guess at how far a price may sensibly move in one step."""
    c, a, target, give = terms
    pinned = give == np.inf
    slope = np.where(pinned, 0.0, give) if (any_pinned := pinned.any()) else give
    is_large = c.size > SMALL
    routes = select(c, a, prices, prices + 0.25 * reach) if is_large else Table(c, a, prices)
    travel, previous = np.abs(prices).max(), np.inf
    for _ in range(steps):
        flows = routes.flows()
        sums = routes.sums(flows)
        shortfall = target - slope * prices - sums
        if any_pinned:
            shortfall[pinned] = 0
        size, missing = np.maximum(target, sums), np.abs(shortfall)
        error = (missing / (size + (SPILL * size.max() + _TINY))).max()
        # A small problem takes one step more, which is cheap and leaves only rounding.
        if error <= tolerance and (is_large or error <= 1e-3 * tolerance or previous <= tolerance):
            return Attempt(routes.plan(flows), prices, 2e-16 * travel)
        if not error < np.inf:
            break
        del flows
        previous = error
        is_open = routes.gain > 0
        conductance = routes.linearise(is_open)
        # Damping in proportion to the shortfall moves an unconnected price by `reach`, and fades at the optimum.
        damping = missing / reach + (SHIFT * conductance + _TINY)
        accuracy = max(min(0.03, 0.1 * error), 0.01 * tolerance / error)
        step = routes.solve(conductance + give + damping, shortfall, accuracy)
        longest = np.abs(step).max()
        if is_large and _should_select(routes, is_open, prices + step):
            del routes
            routes = select(c, a, prices, prices + step + 0.25 * _rise(step, len(c)) + 1e-9 * travel)
            is_open = routes.gain > 0
        descent = shortfall @ step
        length, switched = _advance(routes, is_open, step, descent, descent - damping * step @ step)
        prices = prices + length * step
        travel += length * longest
        if length < 1:
            reach = max(2 * length, 0.1) * min(reach, longest)
        else:
            reach = min(reach * (2 if switched else 100), 1e300)
    return Attempt(routes.plan(routes.flows()), prices)


def _rise(step: Array, n: int) -> float:
    """The size of a step, leaving out what raises the rows and lowers the columns alike."""
    return max(abs(step[:n].max() + step[n:].max()), abs(step[:n].min() + step[n:].min())) / 2


def _should_select(routes: Table, is_open: Array, prices: Array) -> bool:
    share = np.count_nonzero(is_open) / max(is_open.size, 1)
    if isinstance(routes, Listed):
        return not routes.covers(prices)
    return share < 0.6 * LISTED_SHARE


def _advance(routes: Table, is_open: Array, step: Array, descent: float, curvature: float) -> tuple[float, bool]:
    """Take the whole step if it helps enough, else the best part of it. Also say whether any route switched."""
    change = routes.spread(step)
    ahead = routes.gain + change
    switching = ((ahead > 0) != is_open).ravel().nonzero()[0]
    if len(switching):
        # Only these routes part from the quadratic model: each adds or removes curvature beyond its kink.
        beyond = ahead.ravel()[switching]
        rate = change.ravel()[switching]
        weight = np.copysign(routes.conductance_at(switching), rate)
        if weight * beyond @ beyond + curvature > 1.8 * descent:
            length = _line_minimum(-routes.gain.ravel()[switching] / rate, weight * rate * rate, descent, curvature)
            change *= length
            routes.gain += change
            return length, True
    routes.gain = ahead
    return 1.0, bool(len(switching))


def _line_minimum(kinks: Array, bends: Array, descent: float, curvature: float) -> float:
    """The root in (0, 1] of −descent + curvature t + Σ bend max(0, t − kink)."""
    order = kinks.argsort()
    kinks, bends = kinks[order], bends[order]
    slopes, offsets = curvature + bends.cumsum(), descent + (bends * kinks).cumsum()
    passed = np.count_nonzero(slopes * kinks < offsets)
    slope, offset = (slopes[passed - 1], offsets[passed - 1]) if passed else (curvature, descent)
    return offset / slope if slope > offset > 0 else 1.0


def all_open_prices(terms: Terms) -> Array:
    """The prices if every route were used, which are optimal when the solution is interior."""
    c, a, target, give = terms
    conductance = 0.5 / a
    if c.max() == np.inf:
        allowed = c < np.inf
        conductance, c = conductance * allowed, np.where(allowed, c, 0.0)
    pull = conductance * c
    diagonal = np.concatenate((conductance.sum(axis=1), conductance.sum(axis=0))) * (1 + SHIFT) + (give + _TINY)
    rhs = target + np.concatenate((pull.sum(axis=1), pull.sum(axis=0)))
    return price_system.solve_dense(conductance, diagonal, rhs)
