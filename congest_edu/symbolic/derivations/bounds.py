"""Lemmas 3.6 to 3.8 and Theorem 3.9, printed and corrected."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp

from congest_edu.symbolic import algebra, prover
from congest_edu.symbolic.algebra import Element
from congest_edu.symbolic.derivation import Derivation, Step
from congest_edu.symbolic.derivations.terms import ALL_SIZES, Term, agree, equation, lift, symbol
from congest_edu.theory import formulas
from congest_edu.theory.system import System

# The formulas depend on N and L only through n = NL, so passing n and 1 typesets them in n.
_SYMBOLS = symbol("n", positive=True), lift(1), Term(r"\rho", algebra.rho), Term(r"\zeta", algebra.zeta)
_EXAMPLE = 2, 2, Fraction(100), Fraction(1)
_AT_EXAMPLE = r"$N = L = 2$, $\rho = 100$, $\zeta = 1$"
_REFUTED = "refuted by an exact counterexample"


def derive_bounds() -> Derivation:
    """The bounds on Yᵏ, on A⁻¹ and on the plan, with the steps at which the printed proof slips."""
    corrected = _corrected_steps()
    capacity = _capacity_steps(entries_are_bounded=all(step.verified for step in corrected[:2]))
    steps = (*_power_steps(), *_series_steps(), *_slips(), *corrected, *capacity)
    return Derivation("The bounds under equal weights, printed and corrected", steps)


def _power_steps() -> list[Step]:
    N, L, m = algebra.N, algebra.L, sp.Symbol("m", integer=True, positive=True)
    upper, lower = formulas.y_power_upper, formulas.y_power_lower
    largest = max(algebra.Y.entries())
    starts_above = all(
        _always(lambda N, L, rho, zeta, k=k: [lower(N, L, k) - x for x in formulas.y_power(N, L, k).entries()])
        for k in (2, 3)
    )
    return [
        Step(
            r"Write $n = NL$, and let $p$ and $q$ be any two routes. No entry of $Y$ exceeds 2, and an entry of a "
            r"product is a sum of $n$ terms, so each factor $Y$ multiplies the largest entry by at most $2n$. "
            "This is Lemma 3.6.",
            r"(Y^k)_{pq} \le \frac{(2n)^k}{n} \qquad (k \ge 1)",
            agree(upper(N, L, 1), largest) and agree(upper(N, L, m + 1), largest * N * L * upper(N, L, m)),
            "proved for all sizes and powers, by induction",
        ),
        Step(
            r"Two moves join any two routes, so every entry of $Y^2$ and $Y^3$ is at least 1, and each factor $Y^2$ "
            r"multiplies the smallest entry by at least $n$. This is Lemma 3.7.",
            r"(Y^k)_{pq} \ge \frac{n^{\lfloor k/2 \rfloor}}{n} \qquad (k \ge 2)",
            starts_above and all(agree(lower(N, L, k + 2), N * L * lower(N, L, k)) for k in (2 * m, 2 * m + 1)),
            "proved for all sizes and powers, by induction",
        ),
    ]


def _series_steps() -> list[Step]:
    n, _, rho, zeta = _SYMBOLS
    identity, Y = Term("I", algebra.IDENTITY), Term("Y", algebra.Y)
    even, odd = _parts(algebra.N, algebra.L, rho.value, zeta.value)
    P, Q = Term("P", Element(*even)), Term("Q", Element(*odd))
    inverse = Term("A^{-1}", Element(*formulas.equal_weight_inverse(algebra.N, algebra.L, rho.value, zeta.value)))
    sums = formulas.series_bounds(*_SYMBOLS)

    def geometric(bound: Callable[..., Any], first: int) -> sp.Expr:
        term, following = ((zeta.value / rho.value) ** k * bound(n.value, 1, k) for k in (first, first + 2))
        return term / (1 - following / term)

    def enclosure(explanation: str, name: str, first: int, lower: Term, upper: Term) -> Step:
        summed = agree(lower, geometric(formulas.y_power_lower, first)) and agree(
            upper, geometric(formulas.y_power_upper, first)
        )
        return Step(explanation, rf"{lower} \le {name}_{{pq}} \le {upper}", summed, ALL_SIZES)

    return [
        equation(
            r"Split the Neumann series $\sum_k (-\zeta/\rho)^k Y^k$ by sign. After the first two terms, $P$ collects "
            r"the even powers and $Q$ the odd ones, so neither has a negative entry.",
            ALL_SIZES,
            (inverse, 1 / rho * (identity - zeta / rho * Y + P - Q)),
        ),
        enclosure(
            r"Put the two lemmas into $P$ and sum two geometric series. They converge because Assumption 4 says "
            r"$\rho > 2n\zeta$.",
            "P",
            2,
            sums.even_lower,
            sums.even_upper,
        ),
        enclosure(r"Do the same for $Q$, which starts at $k = 3$.", "Q", 3, sums.odd_lower, sums.odd_upper),
    ]


def _slips() -> list[Step]:
    shown, printed = formulas.printed_series_bounds(*_SYMBOLS), formulas.printed_series_bounds(*_EXAMPLE)
    even, odd = (part.entries() for part in _parts(*_EXAMPLE))
    diagonal, printed_c2 = _exact_inverse()[0, 0], formulas.printed_c2(*_EXAMPLE)
    follows = agree(formulas.upper_from_series(shown, _SYMBOLS[2]), formulas.printed_c2(*_SYMBOLS))
    return [
        Step(
            rf"Here the printed proof slips: it has $\rho^3$ for $\zeta^3$. At {_AT_EXAMPLE}, this would make every "
            rf"entry of $Q$ at least {_decimal(printed.odd_lower)}, but the largest is {_decimal(max(odd))}.",
            rf"Q_{{pq}} \ge {shown.odd_lower} \qquad \text{{(false)}}",
            max(odd) < printed.odd_lower,
            _REFUTED,
            misprint=True,
        ),
        Step(
            rf"That slip cancels the leading 1 in the upper bound, and gives the printed $C_2$. At the same point it "
            rf"is {_decimal(printed_c2)}, while the diagonal of $A^{{-1}}$ is ${diagonal} \approx "
            rf"{_decimal(diagonal)}$.",
            rf"(A^{{-1}})_{{pq}} \le {formulas.printed_c2(*_SYMBOLS)} \qquad \text{{(false)}}",
            follows and bool(diagonal > printed_c2),
            _REFUTED,
            misprint=True,
        ),
        Step(
            rf"Two smaller slips feed the printed $C_1$: an extra factor $n$, and $\rho^2$ for $\zeta^2$. At the same "
            rf"point $P$ has the entry {_decimal(min(even))}, below the claimed {_decimal(printed.even_lower)}, and "
            "the ceiling on $Q$ is negative.",
            rf"P_{{pq}} \ge {shown.even_lower}, \qquad Q_{{pq}} \le {shown.odd_upper} \qquad \text{{(both false)}}",
            min(even) < printed.even_lower and printed.odd_upper < 0 < min(odd),
            _REFUTED,
            misprint=True,
        ),
    ]


def _corrected_steps() -> list[Step]:
    def is_lower_bound(bound: Callable[..., Any]) -> bool:
        return _always(lambda *point: [bound(*point) - entry for entry in formulas.inverse_entries(*point)])

    # Shown times ρ, as sums that can break across lines.
    _, _, rho, zeta = _SYMBOLS
    sums, printed = formulas.series_bounds(*_SYMBOLS), formulas.printed_series_bounds(*_SYMBOLS)
    upper = 1 + sums.even_upper - sums.odd_lower
    lower, printed_lower = (-2 * zeta / rho + each.even_lower - each.odd_upper for each in (sums, printed))
    return [
        Step(
            r"Now use the right sums. For an upper bound take $I$ and $P$ as large, and $Y$ and $Q$ as small, as they "
            r"can be. This is the corrected $C_2$, as in the authors' revision.",
            rf"\rho (A^{{-1}})_{{pq}} \le \rho C_2 = {upper}",
            agree(upper / rho, formulas.c2(*_SYMBOLS))
            and _always(lambda *point: [entry - formulas.c2(*point) for entry in formulas.inverse_entries(*point)]),
            ALL_SIZES,
        ),
        Step(
            "For a lower bound do the opposite. This is the corrected $C_1$.",
            rf"\rho (A^{{-1}})_{{pq}} \ge \rho C_1 = {lower}",
            agree(lower / rho, formulas.c1(*_SYMBOLS)) and is_lower_bound(formulas.c1),
            ALL_SIZES,
        ),
        Step(
            r"The printed $C_1$, written here as its proof builds it, is a true bound all the same. Comparing it with "
            r"the four exact entries of $A^{-1}$ proves so.",
            rf"\rho (A^{{-1}})_{{pq}} \ge {printed_lower}",
            agree(printed_lower / rho, formulas.printed_c1(*_SYMBOLS)) and is_lower_bound(formulas.printed_c1),
            ALL_SIZES,
        ),
    ]


def _capacity_steps(entries_are_bounded: bool) -> list[Step]:
    N, L = _EXAMPLE[:2]
    b = _example_system().b
    plan = _exact_inverse() * sp.Matrix(b)
    printed = formulas.capacity(N, L, formulas.printed_c1(*_EXAMPLE), formulas.printed_c2(*_EXAMPLE), max(abs(b)))
    size, lower, upper, largest = sp.symbols("n p q B", positive=True)
    is_as_shown = agree(formulas.capacity(size, 1, -lower, lower + upper, largest), size * (lower + upper) * largest)
    # Since C₁ ≤ entry ≤ C₂ and |C₁| ≤ C₂, the theorem is the triangle inequality with C₂.
    c2_is_larger = _always(lambda *point: [-formulas.c1(*point) - formulas.c2(*point)])
    return [
        Step(
            r"An entry of $A^{-1} b$ is a sum of $n$ products, each no larger than the bound on $A^{-1}$ times the "
            r"largest $|b_{k\ell}|$. So Theorem 3.9 holds for an interior optimum, with the corrected constants.",
            r"\pi^*_{ij} \le n \max(|C_1|, C_2) \max_{k,\ell} |b_{k\ell}|",
            entries_are_bounded and is_as_shown and c2_is_larger,
            ALL_SIZES,
        ),
        Step(
            rf"With the printed constants it fails. At {_AT_EXAMPLE}, with $\mu = \nu = 53$ and $c = 4$, "
            "they give this ceiling.",
            rf"\pi^*_{{ij}} = {plan[0]} \le {_decimal(printed)} \qquad \text{{(false)}}",
            bool(min(plan) > printed > 0),
            _REFUTED,
            misprint=True,
        ),
    ]


def _parts(N: Any, L: Any, rho: Any, zeta: Any) -> tuple[formulas.Coefficients, formulas.Coefficients]:
    """P and Q summed exactly: on an eigenvalue x of ζY/ρ they are x²/(1 − x²) and x³/(1 − x²)."""
    ratios = [zeta / rho * value for value in algebra.Y.eigenvalues()]
    sizes = {algebra.N: N, algebra.L: L}
    even, odd = (Element.from_eigenvalues(*(x**first / (1 - x**2) for x in ratios)) for first in (2, 3))
    return even.map(lambda x: x.subs(sizes)).coefficients, odd.map(lambda x: x.subs(sizes)).coefficients


def _always(differences: Callable[..., list[Any]]) -> bool:
    """Whether each of these is proved never positive, for all sizes, under Assumption 4."""

    def is_proved(index: int) -> bool:
        return prover.prove(lambda point: differences(*point)[index], "<=", smallest=1) is not None

    return all(map(is_proved, range(len(differences(*_EXAMPLE)))))


def _example_system() -> System:
    N, L, rho, zeta = _EXAMPLE
    return System.from_parameters(c=np.full((N, L), Fraction(4)), a=rho, mu=53, nu=53, epsilon=zeta, delta=zeta)


def _exact_inverse() -> sp.Matrix:
    return sp.Matrix(_example_system().A).inv()


def _decimal(value: Any) -> str:
    return np.format_float_positional(float(value), precision=3, fractional=False, trim="-")
