"""The routes that a Newton step has to look at: the whole table, or a list once few of them are used.

Each keeps `gain`, u + v − c, and adds the steps to it rather than working it out again. A gain far smaller than
its cost thus keeps all its digits, and the sums can meet their targets however slight the congestion is.
"""

import numpy as np
from numpy.typing import NDArray

from congest_edu.model.validation import Array, compact
from congest_edu.solvers import price_system

# Tables up to this size are never listed, so that they need no SciPy.
SMALL = 20_000
# A list is slower for each route, and pays below this share of the table.
LISTED_SHARE = 0.3
_BLOCK = 1 << 15


class Table:
    """Every route."""

    def __init__(self, c: Array, a: Array, prices: Array) -> None:
        self.shape = c.shape
        self.n = len(c)
        self.conductance = 0.5 / compact(a)
        self.gain = self.spread(prices)
        self.gain -= c
        self._ones = np.ones(self.n), np.ones(c.shape[1])

    def spread(self, step: Array) -> Array:
        """The change in each route's gain."""
        return step[: self.n, None] + step[self.n :]

    def sums(self, values: Array) -> Array:
        """Totals by row, then by column."""
        return np.concatenate((values @ self._ones[1], self._ones[0] @ values))

    def flows(self) -> Array:
        """π = max(0, gain) / 2a."""
        flows = np.maximum(self.gain, 0.0)
        flows *= self.conductance
        return flows

    def linearise(self, is_open: NDArray[np.bool_]) -> Array:
        """Fix the open routes for `solve`, and return the conductance at each node."""
        self._open = self.conductance * is_open
        return self.sums(self._open)

    def solve(self, diagonal: Array, rhs: Array, accuracy: float) -> Array:
        """The Newton step."""
        conductance = self._open
        del self._open
        return price_system.solve_dense(conductance, diagonal, rhs, accuracy)

    def conductance_at(self, index: NDArray[np.intp]) -> Array:
        """1/2a for some of the routes."""
        return self.conductance.ravel()[index if self.conductance.size > 1 else 0]

    def covers(self, prices: Array) -> bool:
        """Whether every route that is open at these prices is here."""
        return True

    def plan(self, flows: Array) -> Array:
        """The flows as a table."""
        return flows


class Listed(Table):
    """The routes that are open at some prices no higher than `ceiling`."""

    def __init__(self, c: Array, a: Array, prices: Array, ceiling: Array, index: NDArray[np.intp]) -> None:
        self.shape, self.index, self.ceiling = c.shape, index, ceiling
        self.n, width = c.shape
        starts = np.searchsorted(index, np.arange(self.n + 1) * width)
        self.counts = np.diff(starts)
        self.rows = np.arange(self.n).repeat(self.counts)
        self.columns = index - self.rows * width
        self._occupied = np.flatnonzero(self.counts)
        self._starts = starts[self._occupied]
        self.conductance = np.full(len(index), 0.5 / a[0, 0]) if compact(a).size == 1 else 0.5 / a.take(index)
        self.gain = self.spread(prices)
        self.gain -= c.take(index)

    def spread(self, step: Array) -> Array:
        change = step[: self.n].repeat(self.counts)
        change += step[self.n :].take(self.columns)
        return change

    def sums(self, values: Array) -> Array:
        sums = np.zeros(sum(self.shape))
        if len(values):
            sums[self._occupied] = np.add.reduceat(values, self._starts)
            sums[self.n :] = np.bincount(self.columns, values, self.shape[1])
        return sums

    def linearise(self, is_open: NDArray[np.bool_]) -> Array:
        chosen = np.flatnonzero(is_open)
        self._entries = rows, columns, values = self.rows[chosen], self.columns[chosen], self.conductance[chosen]
        totals = np.bincount(rows, values, self.n), np.bincount(columns, values, self.shape[1])
        return np.concatenate(totals, dtype=float)

    def solve(self, diagonal: Array, rhs: Array, accuracy: float) -> Array:
        return price_system.solve_sparse(*self._entries, self.n, diagonal, rhs, accuracy)

    def conductance_at(self, index: NDArray[np.intp]) -> Array:
        return self.conductance[index]

    def covers(self, prices: Array) -> bool:
        rise = prices - self.ceiling
        return rise[: self.n].max() + rise[self.n :].max() <= 0

    def plan(self, flows: Array) -> Array:
        plan = np.zeros(self.shape)
        plan.ravel()[self.index] = flows
        return plan


def open_at(c: Array, *prices: Array) -> NDArray[np.bool_]:
    """Where u + v > c for any of the price vectors, in blocks that stay in the cache."""
    n, width = c.shape
    found = np.empty(c.shape, dtype=bool)
    height = max(1, _BLOCK // width)
    for start in range(0, n, height):
        block = slice(start, min(start + height, n))
        np.less(c[block], prices[0][block, None] + prices[0][n:], out=found[block])
        for other in prices[1:]:
            found[block] |= c[block] < other[block, None] + other[n:]
    return found


def select(c: Array, a: Array, prices: Array, ceiling: Array) -> Table:
    """The routes open at `prices` or below `ceiling`, in whichever form is faster."""
    if c.size > SMALL:
        wanted = open_at(c, ceiling) if (ceiling >= prices).all() else open_at(c, ceiling, prices)
        if np.count_nonzero(wanted) < LISTED_SHARE * c.size:
            return Listed(c, a, prices, ceiling, np.flatnonzero(wanted))
    return Table(c, a, prices)
