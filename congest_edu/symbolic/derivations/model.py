"""A problem of a chosen size whose every parameter is a symbol."""

from typing import Any

import numpy as np
import sympy as sp

from congest_edu.errors import InputError
from congest_edu.symbolic.derivations.terms import Term
from congest_edu.theory import formulas, requirements
from congest_edu.theory.system import System

MAX_SIDE = 4


class SymbolicProblem:
    """Each parameter as one indexed term, such as a_ij, whose value is the array of all its symbols.

    Row quantities have shape (N, 1) and column quantities (1, L), so that formulas broadcast as their indices say.
    """

    def __init__(self, N: Any, L: Any, max_routes: int = MAX_SIDE**2) -> None:
        N = requirements.require_whole(N, "For a derivation in symbols, N", 1, MAX_SIDE)
        L = requirements.require_whole(L, "For a derivation in symbols, L", 1, MAX_SIDE)
        if max_routes < N * L:
            raise InputError(
                f"This derivation writes out matrices, so it is limited to NL = {max_routes}, not {N * L}."
            )
        self.shape = N, L
        self.evidence = f"exact for {N}×{L}, with every parameter a symbol"
        self.plan, self.c, self.a = self.per_route(r"\pi"), self.per_route("c"), self.per_route("a")
        self.mu, self.epsilon = self.per_row(r"\mu"), self.per_row(r"\varepsilon")
        self.nu, self.delta = self.per_column(r"\nu"), self.per_column(r"\delta")
        self.r = self.plan.summed("j", 1).named("r_i")
        self.s = self.plan.summed("i", 0).named("s_j")

    def per_route(self, name: str) -> Term:
        """A symbol for every route."""
        N, L = self.shape
        return Term(f"{name}_{{ij}}", _symbols([[f"{name}_{{{i + 1}{j + 1}}}" for j in range(L)] for i in range(N)]))

    def per_row(self, name: str) -> Term:
        """A symbol for every group."""
        return Term(f"{name}_i", _symbols([[f"{name}_{{{i + 1}}}"] for i in range(self.shape[0])]))

    def per_column(self, name: str) -> Term:
        """A symbol for every destination."""
        return Term(f"{name}_j", _symbols([[f"{name}_{{{j + 1}}}" for j in range(self.shape[1])]]))

    def system(self, alpha: Any = None) -> System:
        """Aπ = b, from the code that the numeric functions use. ``alpha=None`` means ½."""
        return System.from_parameters(**self._parameters(), alpha=alpha)

    def objective(self, plan: np.ndarray, alpha: Any) -> sp.Expr:
        """F at a plan, without fixed costs."""
        return formulas.objective(plan, **self._parameters(), alpha=alpha)

    def _parameters(self) -> dict[str, np.ndarray]:
        vectors = {name: getattr(self, name).value.ravel() for name in ("mu", "nu", "epsilon", "delta")}
        return {"c": self.c.value, "a": self.a.value, **vectors}


def at(term: Term, i: int, j: int) -> Term:
    """One instance of an indexed symbol: that of route (i, j), or of its row or its column."""
    value = term.value[min(i, term.value.shape[0] - 1), min(j, term.value.shape[1] - 1)]
    return Term(value.name, value)


def column(name: str, values: np.ndarray) -> Term:
    """A table flattened row by row into a column vector."""
    return Term(name, values.reshape(-1, 1))


def differentiate(expressions: Any, variables: Any) -> np.ndarray:
    """Derivatives, with the expressions and the variables broadcast against each other."""
    return np.frompyfunc(sp.diff, 2, 1)(expressions, variables)


def _symbols(names: list[list[str]]) -> np.ndarray:
    return np.array([[sp.Symbol(name) for name in row] for row in names], dtype=object)
