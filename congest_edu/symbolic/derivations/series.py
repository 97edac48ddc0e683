"""The Neumann series in symbols: its terms entry by entry, its error and its rate."""

from collections import Counter
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp

from congest_edu.errors import InputError
from congest_edu.symbolic.derivation import Derivation, Step
from congest_edu.symbolic.derivations.model import SymbolicProblem, at
from congest_edu.symbolic.derivations.terms import ALL_SIZES, Term, agree, equation, lift, long_total, symbol, total
from congest_edu.theory import formulas, requirements
from congest_edu.theory.series import truncated_solve
from congest_edu.theory.system import System

MAX_ORDER = 50
MAX_WALKS_SHOWN = 27
MAX_WRITTEN_TERMS = 5_000

Cell = tuple[int, int]


def derive_neumann(N: int = 2, L: int = 2, order: int = 1, cell: Cell = (0, 0)) -> Derivation:
    """Derive the truncation π_k of A⁻¹b, one entry of it in full, its error and the rate of Theorem 3.3.

    Parameters
    ----------
    N, L : int
        Up to 4.
    order : int
        k, up to 50. A term is written out while it has at most 27 parts, and then given by its recurrence.
    cell : (int, int)
        The entry to write out, counting from 0.
    """
    p = SymbolicProblem(N, L)
    order = requirements.require_whole(order, "For a derivation in symbols, the order", 0, MAX_ORDER)
    if not isinstance(cell, tuple | list) or len(cell) != 2:
        raise InputError(f"The cell must be a row and a column, such as (0, 1), not {cell!r}.")
    i, j = (requirements.require_whole(cell[k], "An index of the cell", 0, p.shape[k] - 1) for k in (0, 1))
    opening, closing = _matrix_steps(order)
    steps = (*opening, *_entry_steps(p, order, (i, j)), *closing, *_rate_steps(order))
    return Derivation(f"The Neumann series to order {order}", steps)


def neumann_truncation(N: int = 2, L: int = 2, order: int = 1) -> sp.Matrix:
    """Every entry of the truncation π_k, as an N×L SymPy matrix in the symbols a_ij, b_ij, ε_i and δ_j.

    N, L ≤ 4, and the formulas may have 5,000 terms in all: order 5 for 2×2, 3 for 3×3 and 2 for 4×4.
    """
    p = SymbolicProblem(N, L)
    highest = max(k for k in range(MAX_ORDER) if p.a.value.size * sum(p.shape) ** k <= MAX_WRITTEN_TERMS)
    order = requirements.require_whole(order, f"To write out every entry for {N}×{L}, the order", 0, highest)
    return sp.Matrix(list(truncated_solve(p.system(), p.per_route("b").value, order))[-1])


def _matrix_steps(order: int) -> tuple[list[Step], list[Step]]:
    # Symbols that do not commute stand for matrices of any size.
    D, X, x = (symbol(name, commutative=False) for name in "DXx")
    A, identity = (D + X).named("A"), Term("I", sp.S.One)
    M = (D**-1 * X).named("M")
    m = symbol("M", commutative=False)
    powers = [identity] + [m**k if k % 2 == 0 else -(m**k) for k in range(1, order + 1)]
    partial_sum = total(powers)
    if order > 4:
        partial_sum = Term(rf"{total(powers[:3])} - \cdots {'-' if order % 2 else '+'} {m**order}", partial_sum.value)
    partial_sum = partial_sum.grouped() if 0 < order <= 4 else partial_sum.named(f"({partial_sum})" if order else "I")
    remainder = (-m) ** (order + 1)
    limit = x.named("A^{-1} b")
    truncation = Term(rf"\pi_{{{order}}}", partial_sum.value * D.value**-1 * D.value * (1 + m.value) * x.value)
    opening = [
        equation(
            r"Split $A$ into congestion $D$, which is diagonal and easy to invert, and the penalties $X = E + F$. "
            r"Put $M = D^{-1} X$. (We take $\alpha = 1/2$; otherwise multiply the weights by $(1 - \alpha)/\alpha$.)",
            ALL_SIZES,
            (A, D + X, D * (identity + M)),
        ),
        equation(
            rf"As with a geometric series, the product telescopes. So if powers of $M$ die away, the first factor, "
            rf"$S_{{{order}}}$, is nearly the inverse of $I + M$, and $\pi_{{{order}}} = S_{{{order}}} D^{{-1}} b$ is "
            "nearly $A^{-1} b$.",
            ALL_SIZES,
            (partial_sum * (identity + m), identity - remainder),
        ),
    ]
    closing = [
        equation(
            r"Apply the telescoping product to $A^{-1} b$ to get the error exactly. It tends to zero for every $b$ "
            r"just when the largest eigenvalue of $M$, its spectral radius $q$, is below 1.",
            ALL_SIZES,
            (limit - truncation, remainder * limit),
        )
    ]
    return opening, closing


def _entry_steps(p: SymbolicProblem, order: int, cell: Cell) -> list[Step]:
    b, system, name = p.per_route("b"), p.system(), f"{cell[0] + 1}{cell[1] + 1}"
    explanations = (
        rf"$\pi_{{{order}}}$ is the sum of the terms $t^{{(m)}} = (-M)^m D^{{-1}} b$ up to $m = {order}$. "
        f"Follow the route from group {cell[0] + 1} to destination {cell[1] + 1}. At first it ignores all the others.",
        "The next term takes back what that guess overfills, through the route's own row and its own column.",
    )
    term = b.value / system.a
    walks: list[tuple[Cell, ...]] = [(cell,)]
    steps: list[Step] = []
    while len(steps) <= order and len(walks) <= MAX_WALKS_SHOWN and len(steps) <= 3:
        m = len(steps)
        parts = long_total([_walk_term(p, b, walk) for walk in walks], per_line=4 if m < 2 else 3)
        explanation = (
            explanations[m]
            if m < 2
            else f"Each part of this term is a chain of {m} such links from the route, each along a row or a column."
        )
        steps.append(
            equation(explanation, p.evidence, (Term(f"t^{{({m})}}_{{{name}}}", term[cell]), _signed(m, parts)))
        )
        term = -system.apply_x(term) / system.a
        walks = [(*walk, route) for walk in walks for route in _neighbours(p, walk[-1])]
    return [*steps, _recurrence_step(p, system)]


def _recurrence_step(p: SymbolicProblem, system: System) -> Step:
    previous = p.per_route("t").value
    rows = Term(r"t^{(m)}_{i\ell}", previous).summed(r"\ell", 1)
    columns = Term("t^{(m)}_{hj}", previous).summed("h", 0)
    following = -(system.X @ previous.ravel()).reshape(p.shape) / system.a
    return equation(
        "Every further term comes from the row sums and column sums of the one before. "
        "So a step costs about $NL$ operations, and no matrix is ever formed.",
        p.evidence,
        (Term("t^{(m+1)}_{ij}", following), -(1 / p.a) * (p.epsilon * rows + p.delta * columns)),
    )


def _rate_steps(order: int) -> list[Step]:
    norm, start, q = symbol("p", positive=True), symbol(r"\| D^{-1} b \|_\infty"), symbol("q", positive=True)
    routes, k = symbol("N", positive=True) * symbol("L", positive=True), sp.Symbol("k", integer=True)

    def bound(order: Any) -> sp.Expr:
        return formulas.truncation_bound(routes.value, norm.value, order, start.value)

    # The tail of a series is the one sequence that tends to 0 and drops by a term at each step.
    is_the_tail = agree(bound(k - 1) - bound(k), sp.sqrt(routes.value) * norm.value**k * start.value)
    tends_to_zero = agree(bound(k + 1), norm.value * bound(k))
    shown = formulas.truncation_bound(routes, norm, order, start)
    step, rate = formulas.damping_factor(q), formulas.damped_rate(q)
    omega = step.named(r"\omega")
    return [
        Step(
            r"Let $p = \|M\|_2$, which Assumption 1 keeps below 1. The term of order $m$ is no longer than "
            r"$p^m \sqrt{NL} \, \| D^{-1} b \|_\infty$, and summing the terms left out gives the rate of Theorem 3.3.",
            rf"\| A^{{-1}} b - \pi_{{{order}}} \|_\infty \le {shown}",
            is_the_tail and tends_to_zero,
            "the geometric sum is proved for all sizes and orders",
        ),
        equation(
            rf"If $q \ge 1$, shorten every step by $\omega = {step}$. Each eigenvalue $\lambda$ of $M$ lies in "
            r"$[0, q]$ and its error is then multiplied by $1 - \omega(1 + \lambda)$, which lies between these two "
            "values: the damped iteration always converges.",
            ALL_SIZES,
            (1 - omega, rate),
            (1 - omega * (1 + q), -rate),
        ),
    ]


def _neighbours(p: SymbolicProblem, route: Cell) -> list[Cell]:
    others = [(i, j) for i, j in np.ndindex(p.shape) if (i == route[0]) != (j == route[1])]
    return [route, *others]


def _walk_term(p: SymbolicProblem, b: Term, walk: tuple[Cell, ...]) -> Term:
    """The weights of the moves times b at the end of the walk, over the congestion of every route on it."""
    moves = []
    for here, there in pairwise(walk):
        epsilon, delta = at(p.epsilon, *here), at(p.delta, *here)
        moves.append(epsilon + delta if here == there else epsilon if here[0] == there[0] else delta)
    congestions = [at(p.a, *route) for route in walk]
    symbols = {str(factor): factor for factor in moves + congestions}

    def product(factors: list[Term]) -> Term:
        result = lift(1)
        for name, power in Counter(map(str, factors)).items():
            result = result * symbols[name] ** power
        return result

    return product(moves) * at(b, *walk[-1]) / product(congestions)


def _signed(m: int, parts: Term) -> Term:
    return -parts if m % 2 else parts
