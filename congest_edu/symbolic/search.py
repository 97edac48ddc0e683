"""Where to look for a counterexample: exact points of the domain, the simplest first.

Floats only suggest where to look. Every point is exact, and is judged in exact arithmetic by the caller.
"""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import islice, product
from math import ceil, floor
from random import Random
from typing import Any, NamedTuple

SIGNS_ALLOWED = {"<": {-1}, "<=": {-1, 0}, "=": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}
MAX_ROOT_DEGREE = 16
MAX_COORDINATE_BITS = 128


class Point(NamedTuple):
    """Sizes and weights, as fractions or as the prover's rational functions."""

    N: Any
    L: Any
    rho: Any
    zeta: Any

    def __str__(self) -> str:
        return f"N = {self.N}, L = {self.L}, ρ = {self.rho}, ζ = {self.zeta}"


def satisfies(left: Any, relation: str, right: Any) -> bool:
    return (left > right) - (left < right) in SIGNS_ALLOWED[relation]


def exact_point(N: Any, L: Any, rho: Any, zeta: Any) -> Point:
    return Point(Fraction(N), Fraction(L), Fraction(rho), Fraction(zeta))


def in_domain(point: Point, smallest: int = 2) -> bool:
    whole = all(size.denominator == 1 and size >= smallest for size in (point.N, point.L))
    return whole and point.zeta > 0 and point.rho > 2 * point.N * point.L * point.zeta


def simple_points() -> Iterator[Point]:
    """Points at which a counterexample can be checked by hand."""
    for zeta in (1, Fraction(1, 100), 10):
        for N, L in ((2, 2), (2, 3), (3, 2), (3, 3), (4, 5), (5, 4)):
            for ratio in (100, 2 * N * L + 1, 1000):
                yield exact_point(N, L, ratio * zeta, zeta)


def extreme_points() -> Iterator[Point]:
    """Points near the edge of the domain and far out in it, then a seeded scatter."""
    sizes = [
        (2, 2),
        (2, 10),
        (10, 2),
        (10, 10),
        (2, 1000),
        (1000, 2),
        (1000, 1000),
        (2, 10**9),
        (10**9, 2),
        (10**9,) * 2,
    ]
    gaps: list[int | Fraction] = [1, Fraction(1, 1000), 10**4, Fraction(1, 10**9), 10**12]
    for zeta, (N, L), gap in product([Fraction(1), Fraction(1, 10**6), Fraction(10**6)], sizes, gaps):
        yield exact_point(N, L, (2 * N * L + gap) * zeta, zeta)
    random = Random(0)
    for _ in range(400):
        N, L = (1 + ceil(10 ** random.uniform(0, 2)) for _ in range(2))
        scale = random.randint(1, 9) * Fraction(10) ** random.randint(-4, 3)
        gap = random.randint(1, 99) * Fraction(10) ** random.randint(-2, 3)
        yield exact_point(N, L, (2 * N * L + gap) * scale, scale)


def points_near_roots(difference: Callable[[Point], Any], allowance: Any) -> Iterator[Point]:
    """Points at and between the places on some lines where the domain ends, or `difference` or a divisor is zero."""
    from congest_edu.symbolic.quotient import Arithmetic

    for line in _lines():
        arithmetic = Arithmetic(["s"], allowance=allowance)
        moving = Point(*map(arithmetic.lift, line(arithmetic.variables["s"])))
        edge = moving.rho - 2 * moving.N * moving.L * moving.zeta
        try:
            value = arithmetic.lift(difference(moving))
        except ZeroDivisionError:
            continue
        factors = dict.fromkeys(factor for part in (edge, value, *arithmetic.divisors) for factor in part.factors)
        roots = sorted({root for factor in islice(factors, 40) for root in _roots(factor.to_dense())})
        for s in dict.fromkeys(_around(roots)):
            point = exact_point(*line(s))
            if bits(s) <= MAX_COORDINATE_BITS and in_domain(point):
                yield point


def _lines() -> Iterator[Callable[[Any], tuple]]:
    for N, L in ((2, 2), (2, 3), (3, 2), (10, 10)):
        for zeta in (1, Fraction(1, 1000)):
            yield lambda s, N=N, L=L, zeta=zeta: (N, L, s, zeta)  # type: ignore[misc]
        yield lambda s, N=N, L=L: (N, L, (2 * N * L + 1) * s, s)  # type: ignore[misc]
    for other in (2, 3, 10):
        yield lambda s, L=other: (s, L, 2 * s * L + 1, 1)  # type: ignore[misc]
        yield lambda s, N=other: (N, s, 2 * s * N + 1, 1)  # type: ignore[misc]
    yield lambda s: (s, s, 2 * s * s + 1, 1)


def _roots(coefficients: list[int]) -> Iterable[Fraction]:
    """The positive real parts of a polynomial's roots: exact for a line, and close for a curve."""
    if len(coefficients) == 2:
        return [Fraction(-int(coefficients[1]), int(coefficients[0]))]
    if len(coefficients) > MAX_ROOT_DEGREE + 1 or any(abs(c) > 10**100 for c in coefficients):
        return []
    import numpy as np

    parts = [Fraction(root.real) for root in np.roots([float(c) for c in coefficients]) if root.real > 0]
    return [part.limit_denominator(limit) for part in parts for limit in (1000, 10**12)]


def _around(roots: list[Fraction]) -> Iterator[Fraction]:
    roots = [root for root in roots if root > 0]
    for root in roots:
        yield from map(Fraction, (floor(root), floor(root) + 1, ceil(root) - 1))
    for below, above in zip([Fraction(0), *roots], roots, strict=False):
        yield from (above, (below + above) / 2, 2 * above)


def bits(number: Fraction) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())
