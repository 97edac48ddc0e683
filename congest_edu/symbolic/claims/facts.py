"""Symbolic steps that several proofs share. Each returns True only when its step is proved."""

from typing import Any

import numpy as np
import sympy as sp

from congest_edu.symbolic.algebra import is_zero
from congest_edu.symbolic.claims import cases
from congest_edu.theory.system import System

a, beta, epsilon, delta, t = sp.symbols("a beta epsilon delta t", positive=True)
mu, nu = sp.symbols("mu nu", nonnegative=True)
c = sp.Symbol("c", real=True)
k, n = sp.symbols("k n", integer=True, positive=True)

PAIRS_OF_ROUTES = (
    "An entry depends only on its two routes, and any two routes lie in a table of 2×2, "
    "so an identity in symbols at that size covers every entry at every size."
)


def is_positive(expression: Any, *, strictly: bool = True) -> bool:
    """Prove a sign from the coefficients, after writing each positive integer as 1 plus something non-negative."""
    expression = sp.S.One * expression
    whole = [symbol for symbol in expression.free_symbols if symbol.is_integer and symbol.is_positive]
    shifted = expression.subs({symbol: 1 + sp.Dummy(integer=True, nonnegative=True) for symbol in whole})
    above, below = map(sp.expand, sp.fraction(sp.together(shifted)))
    return bool(below.is_positive and (above.is_positive if strictly else above.is_nonnegative))


def never_negative(expression: Any) -> bool:
    return is_positive(expression, strictly=False)


def all_zero(expressions: Any) -> bool:
    return all(is_zero(expression) for expression in np.asarray(expressions, dtype=object).flat)


def route_slope(flow: Any, row_sum: Any, column_sum: Any, alpha: Any, cost: Any = c) -> sp.Expr:
    """∂F/∂π_ij at any size: only the route's own cost, its row's penalty and its column's depend on π_ij."""
    step = sp.Dummy()
    penalties = cases.penalty(row_sum + step, mu, epsilon) + cases.penalty(column_sum + step, nu, delta)
    return sp.diff(alpha * cases.route_cost(flow + step, cost, a) + (1 - alpha) * penalties, step).subs(step, 0)


def symbolic_system() -> System:
    """The 2×2 system with a symbol for every number."""
    shapes = {"c": (2, 2), "a": (2, 2), "mu": 2, "nu": 2, "epsilon": 2, "delta": 2}
    return System.from_parameters(**{name: sp.symarray(name, shape, positive=True) for name, shape in shapes.items()})
