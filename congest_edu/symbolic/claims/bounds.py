"""Checks under equal weights: the matrix Y, Lemmas 3.6 to 3.8 and Theorem 3.9."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np
import sympy as sp

from congest_edu.symbolic import algebra
from congest_edu.symbolic.algebra import IDENTITY, L, N, Y
from congest_edu.symbolic.claims import cases, facts
from congest_edu.symbolic.claims.cases import Case, at_sizes, matrix_line, subscript
from congest_edu.symbolic.claims.evidence import Evidence, Finding, judge, refuted, survived, with_remarks
from congest_edu.symbolic.claims.facts import k, t
from congest_edu.symbolic.lines import Line, exact
from congest_edu.symbolic.prover import prove
from congest_edu.symbolic.quotient import TooMuchWork
from congest_edu.symbolic.search import Point, exact_point, satisfies
from congest_edu.theory import formulas

Bound = Callable[[Any, Any, Any, Any], Any]

_LARGEST_Y = 6
_POWERS = 7
_SIZES = ((2, 2), (2, 3), (3, 2), (1, 1), (1, 2))


def _true_y(rows: int, columns: int) -> np.ndarray:
    """X/ζ, from the Kronecker products that define X."""
    by_row = np.kron(np.eye(rows, dtype=int), np.ones((columns, columns), dtype=int))
    return (by_row + np.kron(np.ones((rows, rows), dtype=int), np.eye(columns, dtype=int))).astype(object)


def matrix_y() -> Finding:
    return judge(_entries_of_y(formulas.printed_y_entry), lambda: _entries_of_y(formulas.y_entry))


def _entries_of_y(entry: Callable[[int, int, int, int], int]) -> Evidence:
    for rows, columns in [(2, 3), *product(range(1, _LARGEST_Y + 1), repeat=2)]:
        routes = range(1, rows * columns + 1)
        claimed, true = np.array([[entry(rows, columns, p, q) for q in routes] for p in routes]), _true_y(rows, columns)
        if (place := cases.first_difference(true, claimed)) is not None:
            first, second = (f"({index // columns + 1}, {index % columns + 1})" for index in place)
            return refuted(
                {"N": str(rows), "L": str(columns), "p": str(place[0] + 1), "q": str(place[1] + 1)},
                f"Take N = {rows}, L = {columns}. Places {place[0] + 1} and {place[1] + 1} are the routes {first} and "
                f"{second}, for which X/ζ has the entry {true[place]}. The definition gives {claimed[place]}.",
                matrix_line("X/ζ", r"X/\zeta", true),
                matrix_line("Y as defined", r"Y \text{ as defined}", claimed),
            )
    return survived(f"on every entry, for all N and L from 1 to {_LARGEST_Y}", False)


def _power_out_of_bounds(bound: Callable[[Any, Any, Any], Any], relation: str, first: int) -> Evidence | None:
    for shape, power in product(_SIZES, range(first, _POWERS + 1)):
        limit = bound(*shape, power)
        for entry in np.linalg.matrix_power(_true_y(*shape), power).flat:
            if not satisfies(entry, relation, limit):
                return refuted(
                    {"N": str(shape[0]), "L": str(shape[1]), "k": str(power)},
                    f"Take N = {shape[0]}, L = {shape[1]}, k = {power}. Yᵏ has the entry {entry}; the bound is "
                    f"{limit}.",
                )
    return None


def _power_remark(pick: Callable[..., Any], word: str, bound: Callable[[Any, Any, Any], Any]) -> str:
    entry = pick(np.linalg.matrix_power(_true_y(3, 3), 4).flat)
    return f"For scale: at 3×3 the {word} entry of Y⁴ is {entry}, and the bound is {bound(3, 3, 4)}."


def _row_sum_of_y() -> sp.Expr:
    return (Y * algebra.J).entries().other


def power_upper() -> Finding:
    bound = formulas.y_power_upper
    evidence = _power_out_of_bounds(bound, "<=", 1) or survived(
        f"for k up to {_POWERS} {at_sizes(_SIZES)}",
        all(facts.never_negative(entry) and facts.never_negative(bound(N, L, 1) - entry) for entry in Y.entries())
        and facts.never_negative(sp.powsimp(bound(N, L, k + 1) / bound(N, L, k)) - _row_sum_of_y()),
        "By induction, with N, L and k as symbols. The bound holds for k = 1. Y has no negative entry and its rows sum "
        "to N + L, so each further power multiplies the largest entry by at most N + L. "
        "The bound grows at least as fast.",
    )
    return judge(with_remarks(evidence, _power_remark(max, "largest", bound)))


def power_lower() -> Finding:
    bound = formulas.y_power_lower
    evidence = _power_out_of_bounds(bound, ">=", 2) or survived(
        f"for k up to {_POWERS} {at_sizes(_SIZES)}",
        all(map(facts.never_negative, Y.entries()))
        and all(facts.never_negative(entry - bound(N, L, start)) for start in (2, 3) for entry in (Y**start).entries())
        and all(
            facts.never_negative(_row_sum_of_y() ** 2 - sp.powsimp(bound(N, L, power + 2) / bound(N, L, power)))
            for power in (2 * k, 2 * k + 1)
        ),
        "By induction, with N, L and k as symbols. The four distinct entries of Y² and of Y³ meet the bound. The rows "
        "of Y sum to N + L, so two further powers multiply the smallest entry by at least (N + L)². "
        "The bound grows no faster.",
    )
    return judge(with_remarks(evidence, _power_remark(min, "smallest", bound)))


def _points() -> Iterator[Point]:
    for (rows, columns), zeta in product(_SIZES, (Fraction(1), Fraction(1, 100))):
        for ratio in (100, 2 * rows * columns + Fraction(1, 10), 10**5):
            yield exact_point(rows, columns, ratio * zeta, zeta)


def _true_inverse(point: Point) -> np.ndarray:
    y = _true_y(int(point.N), int(point.L))
    return cases.inverse(point.rho * cases.identity(len(y)) + point.zeta * y)


def _bound_is_proved(bound: Bound, relation: str) -> bool:
    """Whether `entry relation bound` is proved for all four entries, for all N, L ≥ 1 under Assumption 4."""
    inverse = algebra.Element(*formulas.equal_weight_inverse(N, L, algebra.rho, algebra.zeta))
    if not ((algebra.rho + algebra.zeta * Y) * inverse).equals(IDENTITY):
        return False
    with suppress(TooMuchWork):
        return all(
            prove(lambda point, kind=kind: formulas.inverse_entries(*point)[kind] - bound(*point), relation, smallest=1)  # type: ignore[misc]
            for kind in range(len(formulas.Entries._fields))
        )
    return False


def _entry_bound(bound: Bound, name: str, relation: str) -> Evidence:
    for point in _points():
        limit = bound(*point)
        for place, entry in np.ndenumerate(_true_inverse(point)):
            if not satisfies(entry, relation, limit):
                return refuted(
                    {name: str(value) for name, value in point._asdict().items()},
                    f"Take {point}, which meets Assumptions 1 and 4, and invert A = ρI + ζY.",
                    f"The entry (A⁻¹){subscript(*place)} is {exact(entry)}, but {name} = {exact(limit)}.",
                )
    return survived(
        f"against the inverse of A {at_sizes(_SIZES)}",
        _bound_is_proved(bound, relation),
        "Multiplying by A, with N and L as symbols, verifies the exact inverse",
        Line(
            "A⁻¹ = I/ρ − ζR/(ρ(ρ + Lζ)) − ζC/(ρ(ρ + Nζ))",
            r"A^{-1} = \frac{I}{\rho} - \frac{\zeta R}{\rho(\rho + L\zeta)} - \frac{\zeta C}{\rho(\rho + N\zeta)}",
        ),
        Line(
            "      + ζ²(2ρ + (N + L)ζ)J/(ρ(ρ + Lζ)(ρ + Nζ)(ρ + (N + L)ζ))",
            r"+ \frac{\zeta^2 (2\rho + (N + L)\zeta) J}{\rho(\rho + L\zeta)(\rho + N\zeta)(\rho + (N + L)\zeta)}",
        ),
        f"It has four distinct entries. Put N = 1 + x, L = 1 + y and ρ = 2NLζ + t. Each entry minus {name} is then a "
        "quotient of polynomials whose coefficients share a sign, "
        f"and is never {'negative' if '>' in relation else 'positive'}.",
    )


def inverse_lower() -> Finding:
    # The printed bound does not follow from its proof, so the one that does is checked whatever the verdict.
    finding = judge(_entry_bound(formulas.printed_c1, "C₁", ">="))
    return replace(finding, corrected=_entry_bound(formulas.c1, "C₁", ">="))


def inverse_upper() -> Finding:
    printed = _entry_bound(formulas.printed_c2, "C₂", "<=")
    near_the_edge = (exact_point(2, 2, rho, 1) for rho in range(9, 100))
    broken = next((point for point in near_the_edge if _true_inverse(point).max() > formulas.printed_c2(*point)), None)
    if broken:
        printed = with_remarks(printed, f"At 2×2 with ζ = 1, the first whole ρ at which it fails is {broken.rho}.")
    return judge(printed, lambda: _entry_bound(formulas.c2, "C₂", "<="))


def capacity() -> Finding:
    return judge(_capacity(formulas.printed_c1, formulas.printed_c2), lambda: _capacity(formulas.c1, formulas.c2))


def _capacity(lower: Bound, upper: Bound) -> Evidence:
    for point in _points():
        case = Case.of(
            int(point.N),
            int(point.L),
            c=4 * point.zeta,
            a=point.rho,
            mu=53,
            nu=53,
            epsilon=point.zeta,
            delta=point.zeta,
        )
        largest_b, plan = abs(case.system.b).max(), case.optimum()
        limit = formulas.capacity(point.N, point.L, lower(*point), upper(*point), largest_b)
        if plan.max() > limit:
            return refuted(
                case.values() | {"rho": str(point.rho), "zeta": str(point.zeta)},
                *case.describe(),
                f"So ρ = {point.rho}, ζ = {point.zeta} and b = {largest_b} in every cell. The optimum is",
                matrix_line("π", r"\pi", plan),
                f"but the bound is {exact(limit)}.",
            )

    size, b = sp.symbols("s b", positive=True)
    return survived(
        f"against the minimiser of F {at_sizes(_SIZES)}",
        _bound_is_proved(lower, ">=")
        and _bound_is_proved(upper, "<=")
        and all(
            facts.never_negative(formulas.capacity(N, L, low, high, b) - N * L * (size + t) * b)
            for low, high in ((-size, size + t), (size, size + t), (-size - t, size), (-size - t, -size))
        ),
        "C₁ and C₂ are proved, as in Lemma 3.8, to enclose every entry of A⁻¹ for all N and L. An entry of A⁻¹b is a "
        "sum of NL terms, none of which then exceeds max(|C₁|, C₂) max |b|.",
    )
