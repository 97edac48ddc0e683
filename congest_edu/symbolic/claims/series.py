"""Checks of the Neumann series (Lemma 3.2, Theorem 3.3) and of the closed form (Theorem 3.4, Corollary 3.5)."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
import sympy as sp

from congest_edu.symbolic.algebra import IDENTITY, C, L, N, R, is_zero
from congest_edu.symbolic.claims import cases, facts
from congest_edu.symbolic.claims.cases import SIZES, Case, at_sizes, seeded_cases, subscript
from congest_edu.symbolic.claims.evidence import Finding, judge, refuted, survived, with_remarks
from congest_edu.symbolic.claims.facts import beta, delta, epsilon, k, n
from congest_edu.symbolic.lines import Line, decimal, exact
from congest_edu.theory import formulas

_WEIGHTS = ("a", "epsilon", "delta")
_ORDERS = 8


def spectral_radius(case: Case) -> float:
    system = case.system
    return float(np.abs(np.linalg.eigvals((system.X / system.a.reshape(-1, 1)).astype(float))).max())


def meets_assumption_1(case: Case) -> bool:
    return bool(formulas.penalty_norm_bound(*case.shape, case.epsilon.max(), case.delta.max()) < case.a.min())


def _barely_admitted() -> Iterator[tuple[Case, Fraction]]:
    """Problems just inside Assumption 1, with the norm of D⁻¹X. Its rows have equal sums, and that sum is the norm."""
    for shape in SIZES:
        congestion = formulas.penalty_norm_bound(*shape, Fraction(1), Fraction(2)) * Fraction(11, 10)
        case = Case.of(*shape, a=congestion, mu=10, nu=10, epsilon=1, delta=2)
        yield case, case.system.X[0].sum() / congestion


def _assumption_1_bounds_the_norm() -> bool:
    bound = formulas.penalty_norm_bound(N, L, epsilon, delta)
    return all(facts.never_negative(bound - value) for value in (epsilon * R + delta * C).eigenvalues())


def _series_telescopes() -> bool:
    """Induction for (I + M)S_k = I − (−M)ᵏ⁺¹. Powers of one matrix commute, so M may be a plain symbol."""
    M = sp.Symbol("M", nonzero=True)
    claimed = 1 - (-M) ** (k + 1)
    step = claimed + (1 + M) * (-M) ** (k + 1) - claimed.subs(k, k + 1)
    return is_zero(claimed.subs(k, 0) - (1 + M)) and is_zero(step)


def neumann_series() -> Finding:
    for case, norm in _barely_admitted():
        if norm >= 1:
            finding = f"Assumption 1 holds, yet D⁻¹X has the eigenvalue {exact(norm)}, so the series diverges."
            return judge(refuted(case.values(*_WEIGHTS), *case.describe(*_WEIGHTS), finding))
    evidence = survived(
        f"that the norm is below 1 just inside the assumption, {at_sizes()}",
        _assumption_1_bounds_the_norm() and _series_telescopes(),
        "X is positive semidefinite and no larger than (max ε)R + (max δ)C, whose eigenvalues, "
        "with N and L as symbols, "
        "are at most L max ε + N max δ. So Assumption 1 gives ‖M‖ < 1 for M = D⁻¹X. By induction on k,",
        Line("(I + M)(I − M + … + (−M)ᵏ) = I − (−M)ᵏ⁺¹", r"(I + M) \sum_{m=0}^{k} (-M)^m = I - (-M)^{k+1}"),
        "and the last term tends to zero. Since A = D(I + M), the series is A⁻¹.",
    )
    b1 = Case.from_example("B.1")
    remark = (
        "The assumption is sufficient only: the series converges exactly when the spectral radius of D⁻¹X is below 1. "
        f"B.1 {'meets' if meets_assumption_1(b1) else 'breaks'} the assumption, "
        f"and its radius is {spectral_radius(b1):.3f}."
    )
    return judge(with_remarks(evidence, remark))


def truncation_rate() -> Finding:
    for case, norm in _barely_admitted():
        system, plan = case.system, case.optimum()
        truncation = start = system.b_table / system.a
        for order in range(_ORDERS):
            error = abs(truncation - plan).max()
            bound = formulas.truncation_bound(sp.Integer(plan.size), sp.Rational(norm), order, sp.Rational(start.max()))
            if sp.Rational(error) > bound:
                finding = f"At order {order} the error is {exact(error)}, and the bound is {bound}."
                return judge(refuted(case.values() | {"k": str(order)}, *case.describe(), finding))
            truncation = start - system.apply_x(truncation) / system.a

    q, start = sp.symbols("q m", positive=True)
    first, second = (formulas.truncation_bound(n, q, order, start) for order in (k, k + 1))
    evidence = survived(
        f"for orders 0 to {_ORDERS - 1} {at_sizes()}",
        _assumption_1_bounds_the_norm()
        and _series_telescopes()
        and is_zero(second - q * first)
        and is_zero(first - second - sp.sqrt(n) * q ** (k + 1) * start),
        "As in Lemma 3.2, q = ‖D⁻¹X‖ < 1 and the series is A⁻¹. The error is its tail applied to D⁻¹b, whose term of "
        "order m has norm at most √(NL) qᵐ ‖D⁻¹b‖∞. The stated bound was verified, with k and NL as symbols, to be the "
        "sum of those terms over m > k. It shrinks by the factor q at each step.",
    )
    return judge(with_remarks(evidence, "The limit is A⁻¹b, which is the optimum only if it has no negative entry."))


def _one_penalty_cases() -> Iterator[Case]:
    """Problems that meet Assumptions 2 and 3."""
    return seeded_cases(a=2, delta=0)


def closed_form_inverse() -> Finding:
    for case in _one_penalty_cases():
        columns, congestion = case.shape[1], case.a[0, 0]
        blocks = np.diag(formulas.block_coefficient(columns, congestion, case.epsilon))
        claimed = cases.identity(case.a.size) / congestion + np.kron(blocks, np.ones((columns, columns), dtype=int))
        true = cases.inverse(case.system.A)
        if (place := cases.first_difference(true, claimed)) is not None:
            finding = f"Entry {subscript(*place)} of A⁻¹ is {exact(true[place])}, not {exact(claimed[place])}."
            return judge(refuted(case.values(*_WEIGHTS), *case.describe(*_WEIGHTS), finding))
    evidence = survived(
        f"against the inverse of A {at_sizes()}",
        ((beta + epsilon * R) * (1 / beta + formulas.block_coefficient(L, beta, epsilon) * R)).equals(IDENTITY),
        "A has one diagonal block for each group, βI + εR, where R is all ones and R² = LR. With L as a symbol,",
        Line(
            "(βI + εR)(I/β − εR/(β(β + Lε))) = I",
            r"(\beta I + \varepsilon R)\left(\frac{I}{\beta} - "
            r"\frac{\varepsilon R}{\beta(\beta + L\varepsilon)}\right) = I",
        ),
        "This holds for every β > 0 and ε ≥ 0, so Assumption 3 is not needed.",
    )
    return judge(evidence)


def _closed_form_plan(case: Case) -> np.ndarray:
    b = case.system.b_table
    return formulas.one_penalty_flow(case.shape[1], case.a[0, 0], case.epsilon[:, None], b, b.sum(axis=1)[:, None])


def closed_form_plan() -> Finding:
    for case in _one_penalty_cases():
        claimed, true = _closed_form_plan(case), case.optimum()
        if true.min() > 0 and (place := cases.first_difference(true, claimed)) is not None:
            finding = f"The optimum has π{subscript(*place)} = {exact(true[place])}, not {exact(claimed[place])}."
            return judge(refuted(case.values(), *case.describe(), finding))

    b, total = sp.symbols("b B", real=True)
    flow = formulas.one_penalty_flow(L, beta, epsilon, b, total)
    # The flow is affine in its own b, so a row of L flows can be summed without fixing L.
    row_sum = flow.diff(b) * total + L * flow.subs(b, 0)
    evidence = survived(
        f"against the minimiser of F {at_sizes()}",
        is_zero(flow.diff(b, 2)) and is_zero(beta * flow + epsilon * row_sum - b),
        "Summing the formula over a row, with L as a symbol, gives r_i and then βπ_ij + ε_i r_i = b_ij. "
        "That is Aπ = b, "
        "so if every entry is positive the plan is the optimum.",
    )
    corner = Case.of(1, 2, c=[0, 20], a=2, mu=20, epsilon=Fraction(1, 4), delta=0)
    claimed, true = _closed_form_plan(corner)[0], corner.optimum()[0]
    remark = (
        "Every entry must be positive, not only the one asked for. With one group, β = 2, ε = 1/4, μ = 20 and "
        f"c = (0, 20), the formula gives ({', '.join(decimal(x, 3) for x in claimed)}) and the optimum is "
        f"({', '.join(decimal(x, 3) for x in true)})."
    )
    return judge(with_remarks(evidence, remark))
