"""Proves a comparison for all sizes N, L and all ζ > 0, ρ > 2NLζ.

Each variable is measured from the edge of its domain: N = 2 + x, L = 2 + y, ρ = 2NLζ + t. A polynomial in
x, y ≥ 0 and t, ζ > 0 whose coefficients share a sign has that sign everywhere. The test is sufficient, not necessary.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import sympy

from congest_edu.symbolic.quotient import Allowance, Arithmetic, Quotient
from congest_edu.symbolic.search import SIGNS_ALLOWED, Point

SHOWN_TERMS = 14
SEPARATE_SIZES = 3


class Size(NamedTuple):
    """A size written as constant + x·(has_x) + y·(has_y), for whole x, y ≥ 0."""

    constant: int
    has_x: int = 0
    has_y: int = 0

    def __str__(self) -> str:
        return str(self.constant) + " + x" * self.has_x + " + y" * self.has_y


@dataclass(frozen=True)
class Proof:
    """Why a comparison holds. `latex` is the shifted difference of its sides, when that is short enough to show."""

    explanation: str
    latex: str = ""


def prove(
    difference: Callable[[Point], Any], relation: str, smallest: int = 2, allowance: Allowance | None = None
) -> Proof | None:
    """Prove that `difference` is defined and stands in `relation` to 0 for all N, L ≥ `smallest`, or return None.

    Raises
    ------
    TooMuchWork
        If the polynomials outgrow the allowance.
    """
    allowance = allowance or Allowance()
    for cover in _covers(smallest):
        shifted = []
        for sizes in cover:
            value = _shift(difference, sizes, allowance)
            if value is None or not value.signs <= SIGNS_ALLOWED[relation]:
                break
            shifted.append(value)
        else:
            return _describe(cover, shifted)
    return None


def _covers(smallest: int) -> Iterator[list[tuple[Size, Size]]]:
    """Ways to divide all pairs of whole sizes into cases: not at all, by which is larger, and small sizes apart."""
    yield [(Size(smallest, has_x=1), Size(smallest, has_y=1))]
    lesser, greater = Size(smallest, 1), Size(smallest + 1, 1, 1)
    yield [(lesser, lesser), (lesser, greater), (greater, lesser)]
    small = [Size(smallest + step) for step in range(SEPARATE_SIZES)]
    rest = smallest + SEPARATE_SIZES
    yield list(product([*small, Size(rest, has_x=1)], [*small, Size(rest, has_y=1)]))


def _shift(difference: Callable[[Point], Any], sizes: tuple[Size, Size], allowance: Allowance) -> Quotient | None:
    """The difference in the shifted variables, or None unless every divisor met on the way is never zero."""
    arithmetic = Arithmetic(["x", "y", "t", "zeta"], positive=["t", "zeta"], allowance=allowance)
    x, y, t, zeta = arithmetic.variables.values()
    N, L = (size.constant + size.has_x * x + size.has_y * y for size in sizes)
    try:
        value = arithmetic.lift(difference(Point(N, L, 2 * N * L * zeta + t, zeta)))
    except ZeroDivisionError:
        return None
    return None if any(0 in divisor.signs for divisor in arithmetic.divisors) else value


def _describe(cover: list[tuple[Size, Size]], shifted: list[Quotient]) -> Proof:
    if all(value.is_zero for value in shifted):
        return Proof(
            "With N, L, ρ and ζ left as symbols, the two sides cancel exactly, and no denominator can be zero."
        )
    if len(cover) == 1:
        sizes = f"Put N = {cover[0][0]}, L = {cover[0][1]} and"
    elif len(cover) == 3:
        sizes = f"Take N = L, N < L and N > L in turn. Write the smaller size as {cover[0][0]}, any gap as 1 + y, and"
    else:
        listed = ", ".join(str(second) for _, second in cover[:SEPARATE_SIZES])
        sizes = f"Let each of N and L be {listed} or larger ({cover[-1][0]} and {cover[-1][1]}) in turn, and put"
    signs = frozenset().union(*(value.signs for value in shifted))
    sign = {(1,): "positive", (0, 1): "never negative", (-1,): "negative", (-1, 0): "never positive"}
    explanation = (
        f"{sizes} ρ = 2NLζ + t, so that x, y ≥ 0 and t, ζ > 0. The left side minus the right is then built from "
        "polynomials whose coefficients share a sign (or from squares), and no denominator can be zero. "
        f"So that difference is {sign.get(tuple(sorted(signs)), 'never zero')}, as claimed."
    )
    terms = sum(value.terms for value in shifted)
    if len(cover) == 1 and terms <= SHOWN_TERMS:
        return Proof(explanation, r"\text{left} - \text{right} = " + _latex(shifted[0]))
    return Proof(f"{explanation} ({terms} coefficients were examined.)" if terms > SHOWN_TERMS else explanation)


def _latex(value: Quotient) -> str:
    symbols = sympy.symbols("x y t zeta")
    factors = [factor.as_expr(*symbols) ** power for factor, power in value.factors.items()]
    return sympy.latex(sympy.Mul(sympy.Rational(value.scale), *factors))
