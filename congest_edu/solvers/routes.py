"""The routes that a Newton step has to look at: the whole table, or a list once few of them are used.

Each keeps `gain`, u + v − c, and adds the steps to it rather than working it out again. A gain far smaller than
its cost thus keeps all its digits, and the sums can meet their targets however slight the congestion is.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from congest_edu.model.validation import Array, compact, greatest
from congest_edu.solvers import price_system

Indices = NDArray[np.intp]
# Tables up to this size are never listed, so that they need no SciPy.
SMALL = 20_000
# A list is slower for each route, and pays below this share of the table.
LISTED_SHARE = 0.25


class Table:
    """Every route. `conductance` is 1/2a on the open ones and 0 on the rest."""

    def __init__(self, c: Array, a: Array, prices: Array) -> None:
        self.shape, self.n, self._a = c.shape, len(c), compact(a)
        self._ones = np.ones(len(prices))
        self._left, self._right = np.ones((self.n, 2)), np.ones((2, c.shape[1]))
        self._start(c, prices)

    def _start(self, c: Array, prices: Array) -> None:
        # The allocator keeps one block for the next solve, where it would hand three back and fault them in again.
        self.spare, self.gain, self.conductance = np.empty((3, *c.shape))
        np.subtract(self.spread(prices), c, out=self.gain)
        if c.size and greatest(c) == np.inf:
            # A closed route's flow is 0 × gain, which must not be 0 × ∞.
            np.maximum(self.gain, -1e308, out=self.gain)
        self.is_open = self.gain > 0
        np.multiply(self.is_open, 0.5 / self._a if self._a.size == 1 else 0.5, out=self.conductance)
        if self._a.size > 1:
            self.conductance /= self._a
        self.totals = self.sums(self.conductance)

    def spread(self, step: Array) -> Array:
        """The change in each route's gain, in `spare`. As a matrix product it is faster than by broadcasting."""
        self._left[:, 0], self._right[1] = step[: self.n], step[self.n :]
        return np.dot(self._left, self._right, out=self.spare)

    def sums(self, values: Array) -> Array:
        """Totals by row, then by column."""
        return np.concatenate((values.dot(self._ones[self.n :]), self._ones[: self.n].dot(values)))

    def flows(self) -> Array:
        """π = max(0, gain) / 2a, in `spare`."""
        return np.multiply(self.conductance, self.gain, out=self.spare)

    def congestion_at(self, index: Indices) -> Any:
        """a for some of the routes."""
        return self._a.take(index if self._a.size > 1 else 0)

    def switch(self, index: Indices) -> None:
        """Open or close these routes, as their gains now say."""
        self.is_open.ravel()[index] = is_open = self.gain.take(index) > 0
        self.conductance.ravel()[index] = 0.5 * is_open / self.congestion_at(index)
        self.totals = self.sums(self.conductance)

    def solve(self, diagonal: Array, rhs: Array, accuracy: float) -> Array:
        """The Newton step."""
        return price_system.solve_dense(self.conductance, diagonal, rhs, accuracy)

    def suits(self, prices: Array) -> bool:
        """Whether this is still the right set of routes for a move to these prices."""
        return bool(np.count_nonzero(self.is_open) > 0.7 * LISTED_SHARE * self.is_open.size)

    def mark_open(self, wanted: NDArray[np.bool_]) -> None:
        """Add the open routes to a table of flags."""
        wanted |= self.is_open

    def plan(self) -> Array:
        """The last `flows`, as a table with no −0."""
        return np.abs(self.spare)


class Listed(Table):
    """The routes in `index`, which has all that are open at any prices up to `ceiling`."""

    def __init__(self, c: Array, a: Array, prices: Array, ceiling: Array, index: Indices) -> None:
        self.shape, self.index, self.ceiling = c.shape, index, ceiling
        self.n, width = c.shape
        self._bounds = np.searchsorted(index, np.arange(self.n + 1) * width)
        self._counts = self._bounds[1:] - self._bounds[:-1]
        self._columns = index - (np.arange(self.n) * width).repeat(self._counts)
        self._occupied = self._counts.nonzero()[0]
        self._a = a[0, :1] if compact(a).size == 1 else a.take(index)
        self._matrices: tuple[Any, Any] | None = None
        self._start(c.take(index), prices)

    def spread(self, step: Array) -> Array:
        step[self.n :].take(self._columns, out=self.spare, mode="wrap")
        self.spare += step[: self.n].repeat(self._counts)
        return self.spare

    def sums(self, values: Array) -> Array:
        sums = np.zeros(sum(self.shape))
        if len(values):
            sums[self._occupied] = np.add.reduceat(values, self._bounds[self._occupied])
            sums[self.n :] = np.bincount(self._columns, values, self.shape[1])
        return sums

    def solve(self, diagonal: Array, rhs: Array, accuracy: float) -> Array:
        from scipy.sparse import csr_array

        if price_system.is_nearly_tree(int(np.count_nonzero(self.is_open)), self.shape):
            chosen = self.is_open.nonzero()[0]
            ends = self.index[chosen] // self.shape[1], self._columns[chosen] + self.n
            return price_system.solve_tree(*ends, self.conductance[chosen], diagonal, rhs)
        if self._matrices is None:
            structure = self._columns.astype(np.int32), self._bounds.astype(np.int32)
            matrix = csr_array((self.conductance, *structure), shape=self.shape)
            self._matrices = matrix, matrix.T
            # Both look at `conductance` itself, so they follow the routes as they switch.
            for view in self._matrices:
                view.data = self.conductance
        return price_system.solve_sparse(*self._matrices, diagonal, rhs, accuracy)

    def suits(self, prices: Array) -> bool:
        rise = prices - self.ceiling
        return bool(rise[: self.n].max() + rise[self.n :].max() <= 0)

    def mark_open(self, wanted: NDArray[np.bool_]) -> None:
        wanted.ravel()[self.index[self.is_open]] = True

    def plan(self) -> Array:
        plan = np.zeros(self.shape)
        plan.ravel()[self.index] = np.abs(self.spare)
        return plan


def open_at(c: Array, prices: Array) -> NDArray[np.bool_]:
    """Where u + v > c, in blocks that stay in the cache."""
    n, width = c.shape
    left, right = np.ones((n, 2)), np.ones((2, width))
    left[:, 0], right[1] = prices[:n], prices[n:]
    height = min(n, max(1, price_system.BLOCK // width))
    found, both = np.empty(c.shape, dtype=bool), np.empty((height, width))
    for start in range(0, n, height):
        block = slice(start, start + height)
        np.less(c[block], np.dot(left[block], right, out=both[: n - start]), out=found[block])
    return found


def select(c: Array, a: Array, prices: Array, ceiling: Array, current: Table | None = None) -> Table:
    """The routes that are open now or below `ceiling`, in whichever form is faster."""
    wanted = open_at(c, ceiling)
    if current is not None:
        current.mark_open(wanted)
    if np.count_nonzero(wanted) < LISTED_SHARE * c.size:
        return Listed(c, a, prices, ceiling, np.flatnonzero(wanted))
    return current if type(current) is Table else Table(c, a, prices)
