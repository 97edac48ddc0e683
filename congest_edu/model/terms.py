"""A problem as the solvers and the certificate see it, with α folded into the weights."""

from typing import NamedTuple

import numpy as np

from congest_edu.model.problem import Problem
from congest_edu.model.validation import Array


class Terms(NamedTuple):
    """Minimise Σ (cπ + aπ²) + Σ (sum − target)² / (2 give) over π ≥ 0.

    `target` and `give` list the rows, then the columns. The give, 1/(2wε) or 1/(2wδ), is the shortfall that a
    unit of price buys: 0 for an exact target, and infinite for a target that does not count.
    """

    c: Array
    a: Array
    target: Array
    give: Array

    def transposed(self) -> "Terms":
        """The same problem with rows and columns exchanged."""
        n = len(self.c)
        return Terms(self.c.T, self.a.T, np.roll(self.target, -n), np.roll(self.give, -n))


def terms_of(problem: Problem) -> Terms:
    """F/α, or F itself at α = 0, where costs count only by forbidding routes."""
    c, a, alpha = problem.c, problem.a, problem.alpha
    weights = np.concatenate((problem.epsilon, problem.delta))
    if alpha == 1:
        give = np.where(weights == np.inf, 0.0, np.inf)
    else:
        with np.errstate(divide="ignore", over="ignore"):
            give = np.abs((0.5 * alpha / (1 - alpha) if alpha else 0.5) / weights)
    if alpha == 0:
        c, a = np.where(c == np.inf, np.inf, 0.0), np.broadcast_to(0.0, c.shape)
    return Terms(c, a, np.concatenate((problem.mu, problem.nu)), give)


def sums_of(plan: Array) -> Array:
    """Row sums, then column sums."""
    return np.concatenate((plan.sum(axis=1), plan.sum(axis=0)))
