"""Where Newton's method starts, and how it is led to slight or zero congestion by proximal steps."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from congest_edu.model.terms import Terms
from congest_edu.model.validation import Array, compact
from congest_edu.solvers.newton import TOLERANCE, Attempt, newton

_SAMPLE = 800
# Newton's method is at ease from a cold start while each node uses about this many routes.
DEGREE = 8
SHRINK = 0.1
LOOSE = 0.2
STEPS = 150
# A table is lopsided when one side is this many times the other, and it has this many routes.
LOPSIDED, LOPSIDED_SIZE = 64, 50_000


class Scales(NamedTuple):
    """Rough sizes, from a sample of the routes."""

    level: float  # a common u + v at which the total flow is about right
    reach: float  # how far that is above the cheapest routes
    congestion: float  # the least congestion at which flows spread over several routes


def scales_of(terms: Terms) -> Scales:
    """Estimate a start for a problem that is too large to begin with every route open."""
    c, a, target, give = terms
    n, width = c.shape
    count = _SAMPLE + 2 * min(n, width)
    index = np.arange(c.size) if c.size <= count else _evenly(count, c.size)
    rows, columns = np.divmod(index, width)
    costs, weight = c[rows, columns], c.size / len(index)
    order = costs.argsort()[: np.count_nonzero(costs < np.inf)]
    costs, crowding = costs[order], a[rows, columns][order]
    if not len(costs):
        return Scales(0.0, 1.0, 1.0)
    counts = give < np.inf
    mass = float(target[counts].sum()) / 2 or float(target.sum()) or 1.0
    few = min(max(int(DEGREE * max(n, width) / weight), 8), len(costs))
    gaps = costs - costs[0]
    resistance = len(give) / float(give[counts].sum()) if give[counts].any() else 0.0
    gap = gaps[few - 1] or gaps[min(np.searchsorted(gaps, 0, "right"), len(gaps) - 1)] or abs(costs[0])
    gap = gap or resistance * mass / len(target) or 2 * float(crowding.max()) * mass / c.size or 1.0
    congestion = gap * few * weight / (6 * mass)
    conductance = weight / (2 * np.maximum(crowding, congestion))
    # Between two costs the total flow is linear in the level, and so is what the targets ask for.
    yielding = float(give[counts].sum()) / 4
    slopes, offsets = conductance.cumsum() + yielding, (conductance * costs).cumsum() + mass
    last = max(int(np.count_nonzero(slopes * costs < offsets)) - 1, 0)
    level = offsets[last] / slopes[last]
    return Scales(level, max(level - costs[0], 0.1 * gap), congestion)


def attempts(terms: Terms) -> Iterator[Attempt]:
    """Ever better plans. A quick descent from the estimated scales comes first, then a patient one from the top."""
    c, a, _, give = terms
    level, reach, tau = scales_of(terms)
    is_lopsided = c.size > LOPSIDED_SIZE and max(c.shape) > LOPSIDED * min(c.shape)
    if is_lopsided and compact(a).min() > 1e-7 * tau:
        yield newton(terms, _prices_from_sample(terms), 0.3 * reach, steps=30)
    prices = np.where(give < np.inf, level / 2, 0.0)
    yield from _quick_descent(terms, prices, reach, tau)
    yield from _patient_descent(terms, prices, max(reach, float(np.abs(c[c < np.inf]).max(initial=0.0))))


def rough_plan(terms: Terms) -> Attempt:
    """A guess at the optimum of a problem without congestion."""
    level, reach, tau = scales_of(terms)
    found = _proximal(terms, None, np.where(terms.give < np.inf, level / 2, 0.0), reach, tau, LOOSE)
    for shrink, tolerance in ((SHRINK, LOOSE), (SHRINK**2, 1e-6)):
        found = _proximal(terms, found.plan, found.prices, reach * shrink**0.5, tau * shrink, tolerance)
    return found


def _proximal(terms: Terms, plan: Array | None, prices: Array, reach: float, tau: float, tolerance: float) -> Attempt:
    """Solve with congestion of at least τ, and costs lowered to match at `plan`. An optimal plan stays put."""
    c, a = terms.c, compact(terms.a)
    raised = np.maximum(a, tau)
    lowered = c if plan is None else c - 2 * (raised - a) * plan
    return newton(terms._replace(c=lowered, a=np.broadcast_to(raised, c.shape)), prices, reach, tolerance, STEPS)


def _quick_descent(terms: Terms, prices: Array, reach: float, tau: float) -> Iterator[Attempt]:
    """Lower τ round by round, roughly at first, until it is below the congestion or no longer matters."""
    least, plan = float(compact(terms.a).min()), None
    is_flat = least < 1e-7 * tau
    for count in range(12):
        if least >= SHRINK * tau:
            yield newton(terms, prices, reach, steps=STEPS)
            return
        is_precise = is_flat and count > 3
        plan, prices, _, sums = _proximal(terms, plan, prices, reach, tau, TOLERANCE if is_precise else LOOSE)
        if is_precise or sums is None:
            yield Attempt(plan, prices)
        if sums is None:
            return
        tau, reach = tau * SHRINK, reach * SHRINK**0.5


def _patient_descent(terms: Terms, prices: Array, reach: float) -> Iterator[Attempt]:
    """For costs over many orders of magnitude, where the cheapest routes say little about the prices."""
    mass = float(np.abs(terms.target).max()) or 1.0
    tau, plan, failures = reach / mass, None, 0
    for _ in range(60):
        found = _proximal(terms, plan, prices, reach, tau, TOLERANCE)
        plan, prices = found.plan, found.prices
        yield Attempt(plan, prices)
        if found.sums is None:
            failures += 1
            if failures > 5:
                return
            tau, reach = tau * 3, reach * 3
        elif tau * plan.max() > 1e-12 * np.abs(prices).max():
            tau, reach = tau * SHRINK, reach * SHRINK


def _prices_from_sample(terms: Terms) -> Array:
    """For a long, thin table: the short side's prices from a sample of the long side, and the rest from those."""
    c, a, target, give = terms
    n, width = c.shape
    if n > width:
        return np.roll(_prices_from_sample(terms.transposed()), n)
    nu, column_give = target[n:], give[n:]
    chosen = np.sort(_evenly(width // 16, width))
    share = nu[chosen].sum() / nu.sum() if nu.min() >= 0 and nu[chosen].any() else 1 / 16
    sample = Terms(
        c.take(chosen, axis=1),
        a[:, chosen].copy(),
        np.concatenate((share * target[:n], nu[chosen])),
        np.concatenate((share * give[:n], column_give[chosen])),
    )
    u = next(attempts(sample)).prices[:n]
    # The price at which a column would be content with no route, or with one alone, is at least its true price.
    v = nu / column_give
    for i in range(n):
        np.fmin(v, (2 * a[i] * nu + (c[i] - u[i])) / (1 + 2 * a[i] * column_give), out=v)
    return np.concatenate((u, np.where(column_give < np.inf, np.nan_to_num(v, posinf=0.0), 0.0)))


def _evenly(count: int, size: int) -> NDArray[np.intp]:
    """Positions spread by the golden ratio, which falls in step with no pattern in the data."""
    turns = np.arange(count) * 0.6180339887498949
    return ((turns - np.floor(turns)) * size).astype(np.intp)


def first_reach(terms: Terms, prices: Array) -> float:
    """No limit while every price is held by a penalty; else the size of the prices."""
    return np.inf if terms.give.all() else float(np.abs(prices).max()) or 1.0
