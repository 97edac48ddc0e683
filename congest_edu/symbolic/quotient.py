"""Exact rational functions whose arithmetic is paid for, step by step, from a fixed allowance of work.

A value is kept as a number times a product of powers of polynomials. Products and quotients then cost almost
nothing, a sum multiplies out only what its two terms do not share, and no polynomial gcd, whose time cannot be
foreseen, is ever taken. Counting work, unlike a timer or a signal, gives the same answer on every machine and thread.
"""

from collections.abc import Collection, Iterable
from fractions import Fraction
from numbers import Rational
from typing import Any

from sympy.polys.domains import ZZ
from sympy.polys.rings import PolyElement, PolyRing

MAX_WORK = 600_000  # products of two terms

Signs = frozenset[int]
ANY_SIGN: Signs = frozenset({-1, 0, 1})


class TooMuchWork(Exception):
    """The allowance is spent."""


class Allowance:
    """The work that is left. Several arithmetics can draw on one allowance."""

    def __init__(self, work: int = MAX_WORK) -> None:
        self.left = work

    def spend(self, work: int) -> None:
        self.left -= work
        if self.left < 0:
            raise TooMuchWork


class Arithmetic:
    """Rational functions of non-negative variables, of which those named in `positive` are never zero.

    Whether two values are equal does not depend on the variables' signs.
    """

    def __init__(
        self, names: Iterable[str], positive: Collection[str] = (), allowance: Allowance | None = None
    ) -> None:
        names = list(names)
        self.ring = PolyRing([f"x{index}" for index in range(max(1, len(names)))], ZZ)
        self.allowance = allowance or Allowance()
        self.may_vanish = [index for index, name in enumerate(names) if name not in positive]
        self.divisors: list[Quotient] = []
        self.variables = {name: self.from_polynomial(self.ring.gens[index]) for index, name in enumerate(names)}

    def lift(self, value: Any) -> "Quotient":
        if isinstance(value, Quotient):
            return value
        if not isinstance(value, Rational):
            raise TypeError(f"exact arithmetic cannot take {value!r}")
        number = Fraction(int(value.numerator), int(value.denominator))
        return Quotient(self, number, {}, frozenset({(number > 0) - (number < 0)}))

    def from_polynomial(self, polynomial: PolyElement) -> "Quotient":
        if not polynomial:
            return self.lift(0)
        self.allowance.spend(4 * len(polynomial))
        content, polynomial = polynomial.primitive()
        if polynomial.LC < 0:
            content, polynomial = -content, -polynomial
        shared = tuple(min(powers) for powers in zip(*polynomial, strict=True))
        factors = {variable: power for variable, power in zip(self.ring.gens, shared, strict=True) if power}
        if len(polynomial) > 1:
            factors[polynomial.quo_term((shared, ZZ(1)))] = 1
        return Quotient(self, Fraction(int(content)), factors, ANY_SIGN)

    def multiply_out(self, scale: int, factors: dict[PolyElement, int]) -> PolyElement:
        result = self.ring(scale)
        for factor, power in factors.items():
            for _ in range(power):
                self.allowance.spend(10 + len(result) * len(factor) * _words(result) * _words(factor))
                result = result * factor
        return result

    def signs_of(self, polynomial: PolyElement) -> Signs:
        """The signs that a factor may take, judged by its coefficients. Its leading one is always positive."""
        self.allowance.spend(1 + len(polynomial) // 4)
        if any(coefficient < 0 for coefficient in polynomial.values()):
            return ANY_SIGN
        never_zero = any(not any(monomial[index] for index in self.may_vanish) for monomial in polynomial)
        return frozenset({1} if never_zero else {0, 1})


class Quotient:
    """A rational function, with every sign that it could take wherever it is defined."""

    def __init__(self, arithmetic: Arithmetic, scale: Fraction, factors: dict[PolyElement, int], signs: Signs) -> None:
        self.arithmetic, self.scale = arithmetic, scale
        self.factors = {factor: power for factor, power in factors.items() if power and scale}
        by_factors = frozenset({(scale > 0) - (scale < 0)})
        for factor, power in self.factors.items():
            by_factors = _product_signs(by_factors, _power_signs(arithmetic.signs_of(factor), power))
        self.signs = signs & by_factors

    @property
    def is_zero(self) -> bool:
        return self.scale == 0

    @property
    def terms(self) -> int:
        """The number of coefficients in its factors."""
        return sum(len(factor) for factor in self.factors)

    def __add__(self, other: Any) -> "Quotient":
        arithmetic, other = self.arithmetic, self.arithmetic.lift(other)
        if self.is_zero or other.is_zero:
            return other if self.is_zero else self
        shared = {f: min(self.factors.get(f, 0), other.factors.get(f, 0)) for f in self.factors | other.factors}
        denominator = self.scale.denominator * other.scale.denominator
        left, right = (
            arithmetic.multiply_out(
                int(term.scale * denominator), {f: term.factors.get(f, 0) - power for f, power in shared.items()}
            )
            for term in (self, other)
        )
        total = arithmetic.from_polynomial(left + right)
        signs = frozenset().union(*(ANY_SIGN if s * t < 0 else {s or t} for s in self.signs for t in other.signs))
        return Quotient(arithmetic, total.scale / denominator, _merge(shared, total.factors), signs)

    def __mul__(self, other: Any) -> "Quotient":
        other = self.arithmetic.lift(other)
        signs = _product_signs(self.signs, other.signs)
        return Quotient(self.arithmetic, self.scale * other.scale, _merge(self.factors, other.factors), signs)

    def __pow__(self, exponent: int) -> "Quotient":
        scale = self.scale**exponent
        if exponent < 0:
            self.arithmetic.divisors.append(self)
        factors = {factor: power * exponent for factor, power in self.factors.items()}
        return Quotient(self.arithmetic, scale, factors, _power_signs(self.signs, exponent))

    def __neg__(self) -> "Quotient":
        return self * -1

    def __sub__(self, other: Any) -> "Quotient":
        return self + other * -1

    def __rsub__(self, other: Any) -> "Quotient":
        return -self + other

    def __truediv__(self, other: Any) -> "Quotient":
        return self * self.arithmetic.lift(other) ** -1

    def __rtruediv__(self, other: Any) -> "Quotient":
        return self**-1 * other

    __radd__ = __add__
    __rmul__ = __mul__


def _words(polynomial: PolyElement) -> int:
    """How many times dearer than small integers its coefficients are to multiply."""
    return 1 + max(int(coefficient).bit_length() for coefficient in polynomial.values()) // 512


def _merge(first: dict[PolyElement, int], second: dict[PolyElement, int]) -> dict[PolyElement, int]:
    return {factor: first.get(factor, 0) + second.get(factor, 0) for factor in first | second}


def _product_signs(first: Signs, second: Signs) -> Signs:
    return frozenset(s * t for s in first for t in second)


def _power_signs(signs: Signs, exponent: int) -> Signs:
    return frozenset(sign ** abs(exponent) for sign in signs if sign or exponent >= 0)
