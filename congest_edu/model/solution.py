"""What every solver returns."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from congest_edu.errors import InputError
from congest_edu.model import certificate
from congest_edu.model.problem import Problem
from congest_edu.model.terms import terms_of
from congest_edu.model.validation import Array, compact, frozen


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """A plan with its prices. Everything else, the certificate included, is worked out from these.

    Attributes
    ----------
    problem : Problem
    plan : (N, L) ndarray
        People on each route.
    u, v : (N,) and (L,) ndarray
        Prices of the groups and of the destinations, in the units of c. A used route has
        u_i + v_j = c_ij + 2 a_ij π_ij, and an unused one u_i + v_j ≤ c_ij. With w = (1 − α)/α, a finite weight
        gives u_i = 2wε_i (μ_i − r_i); an exact target's price is its Lagrange multiplier, which need not be unique.
        At α = 1, w = 0, so only exact targets have a price. At α = 0 costs do not count, and the prices are in
        the units of the penalty: read c = a = 0 and w = 1 above.
    sigma : float
        Weight of the entropy term that `solve_entropic` added; 0 from the other solvers.
    is_integer : bool
        Whether the plan was sought among whole numbers.
    """

    problem: Problem
    plan: Array
    u: Array
    v: Array
    sigma: float = 0.0
    is_integer: bool = False

    def __post_init__(self) -> None:
        shape = self.problem.shape
        for name, wanted in (("plan", shape), ("u", shape[:1]), ("v", shape[1:])):
            array = np.asarray(getattr(self, name), dtype=float)
            if array.shape != wanted:
                raise InputError(f"This problem needs {name} of shape {wanted}, not {array.shape}.")
            object.__setattr__(self, name, frozen(array.copy() if array.flags.writeable else array))

    @cached_property
    def row_sums(self) -> Array:
        """People matched in each group, r."""
        return frozen(self.plan.sum(axis=1))

    @cached_property
    def column_sums(self) -> Array:
        """People received by each destination, s."""
        return frozen(self.plan.sum(axis=0))

    @cached_property
    def cost(self) -> float:
        """Σ (d + cπ + aπ²)."""
        problem, plan = self.problem, self.plan
        each = problem.a * plan
        np.add(each, problem.c, out=each, where=plan != 0)
        return float(np.vdot(each, plan) + problem.d.sum())

    @cached_property
    def penalty(self) -> float:
        """Σ ε (r − μ)² + Σ δ (s − ν)², over the finite weights."""
        problem = self.problem
        weights = np.concatenate((problem.epsilon, problem.delta))
        misses = np.concatenate((self.row_sums - problem.mu, self.column_sums - problem.nu))
        return float(np.where(weights < np.inf, weights, 0.0) * misses @ misses)

    @property
    def objective(self) -> float:
        """F = α cost + (1 − α) penalty. No entropy term is included, so all solvers' plans compare."""
        return self.problem.alpha * self.cost + (1 - self.problem.alpha) * self.penalty

    @cached_property
    def is_interior(self) -> bool:
        """Whether every route is used. A forbidden route is not."""
        return bool(self.plan.min() > 0)

    @cached_property
    def residual(self) -> float:
        """The certificate: the largest relative violation of the optimality conditions, free of units."""
        return certificate.residual(terms_of(self.problem), self.plan, self._prices, self._entropy, self.is_integer)

    @cached_property
    def is_unique(self) -> bool:
        """True when no other plan is optimal. False means that there may be one."""
        if self._entropy or (self.problem.alpha and not self.is_integer and compact(self.problem.a).min() > 0):
            return True
        return certificate.is_unique(terms_of(self.problem), self.plan, self._prices, self.is_integer)

    @property
    def _prices(self) -> Array:
        return np.concatenate((self.u, self.v))

    @property
    def _entropy(self) -> float:
        return self.sigma if self.problem.alpha else 0.0

    def __reduce__(self) -> tuple[Any, ...]:
        return Solution, (self.problem, self.plan, self.u, self.v, self.sigma, self.is_integer)

    def __repr__(self) -> str:
        from congest_edu.model.display import solution_text

        return solution_text(self)

    def _repr_html_(self) -> str:
        from congest_edu.model.display import solution_html

        return solution_html(self)
