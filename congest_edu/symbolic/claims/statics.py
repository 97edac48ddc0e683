"""Checks of the comparative statics: order 0, the first-order inverse, the Jacobian and order 1."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp

from congest_edu.symbolic.algebra import is_zero
from congest_edu.symbolic.claims import cases, facts
from congest_edu.symbolic.claims.cases import SIZES, Case, at_sizes, matrix_line, seeded_cases, subscript
from congest_edu.symbolic.claims.evidence import Evidence, Finding, judge, refuted, survived, with_remarks
from congest_edu.symbolic.claims.facts import a, c, delta, epsilon, n
from congest_edu.symbolic.lines import Line, decimal, exact
from congest_edu.theory import formulas
from congest_edu.theory.system import System

CostEffects = Callable[[Any, Any, Any, Any, Any], formulas.Effects]

_WEIGHTS = ("a", "epsilon", "delta")
_BY_HAND = Case.of(1, 2, a=[2, 4], epsilon=0.25, delta=0.25)
_EXPECTED_SIGNS = {"c": -1, "a": -1, "mu": 1, "nu": 1, "epsilon": 1, "delta": 1}


def order_0() -> Finding:
    mu, nu, b = sp.symbols("mu nu b", positive=True)
    symbols = {"c": c, "a": a, "mu": mu, "nu": nu, "epsilon": epsilon, "delta": delta}
    flow = formulas.order_0_flow(**symbols)
    for case in seeded_cases():
        at_first_route = {symbol: sp.Rational(getattr(case, name).flat[0]) for name, symbol in symbols.items()}
        true = cases.inverse(case.system.D)[0] @ case.system.b
        if (value := Fraction(flow.subs(at_first_route))) != true:
            finding = f"The first entry of D⁻¹b is {exact(true)}, not {exact(value)}."
            return judge(refuted(case.values(), *case.describe(), finding))
        for name, sign in _EXPECTED_SIGNS.items():
            if sign * (slope := Fraction(flow.diff(symbols[name]).subs(at_first_route))) <= 0:
                return judge(refuted(case.values(), *case.describe(), f"The derivative in {name} is {exact(slope)}."))

    with_positive_b = {c: 2 * (epsilon * mu + delta * nu - b)}
    evidence = survived(
        at_sizes(),
        is_zero(flow.subs(with_positive_b) - b / a)
        and all(
            facts.is_positive(sign * flow.diff(symbols[name]).subs(with_positive_b))
            for name, sign in _EXPECTED_SIGNS.items()
        ),
        "An entry of D⁻¹b is b_ij/a_ij at any size. Its six derivatives, taken in symbols, have the stated signs when "
        "b_ij > 0 and the weights and targets are positive.",
    )
    b4 = Case.from_example("B.4")
    before, after = (case.optimum()[2].sum() for case in (b4, b4.nudged("epsilon", 2)))
    remark = (
        f"The sign in ε does not carry over to the optimum. In B.4, group 3 has {decimal(before, 4)} matched against a "
        f"target of {b4.mu[2]}, and raising ε₃ by 1 brings that to {decimal(after, 4)}."
    )
    return judge(with_remarks(evidence, remark))


def _first_truncation(system: System) -> np.ndarray:
    """The terms k = 0 and k = 1 of Lemma 3.2: (I − D⁻¹X)D⁻¹."""
    diagonal = system.a.ravel()
    return (np.eye(diagonal.size, dtype=int) - system.X / diagonal[:, None]) / diagonal


def first_order_inverse() -> Finding:
    printed = _truncation_formula(formulas.printed_first_order_inverse)
    b1 = Case.from_example("B.1").system
    gap = abs(formulas.printed_first_order_inverse(cases.inverse(b1.D), b1.X) - _first_truncation(b1)).max()
    if gap:
        printed = with_remarks(printed, f"On B.1 the two differ by as much as {decimal(gap, 3)}.")
    return judge(printed, lambda: _truncation_formula(formulas.first_order_inverse))


def _truncation_formula(formula: Callable[[Any, Any], Any]) -> Evidence:
    for case in [Case.of(1, 2, a=[4, 8]), *seeded_cases()]:
        system = case.system
        claimed, true = formula(cases.inverse(system.D), system.X), _first_truncation(system)
        if cases.first_difference(true, claimed) is not None:
            return refuted(
                case.values(*_WEIGHTS),
                *case.describe(*_WEIGHTS),
                matrix_line("X", "X", system.X),
                matrix_line("D⁻¹ − D⁻¹XD⁻¹", "D^{-1} - D^{-1} X D^{-1}", true),
                matrix_line("the formula", r"\text{the formula}", claimed),
            )
    d_inverse, x = sp.MatrixSymbol("D", n, n) ** -1, sp.MatrixSymbol("X", n, n)
    return survived(
        at_sizes(),
        _is_zero_matrix(formula(d_inverse, x) - (sp.Identity(n) - d_inverse @ x) @ d_inverse),
        "With D and X as matrices of any size that need not commute, "
        "this is the sum of the first two terms of Lemma 3.2.",
    )


def _is_zero_matrix(matrix: sp.MatrixExpr) -> bool:
    return bool(matrix.expand().doit().is_ZeroMatrix)


def jacobian() -> Finding:
    return judge(_jacobian(formulas.printed_cost_jacobian), lambda: _jacobian(formulas.cost_jacobian))


def _jacobian(in_cost: Callable[[Any], Any]) -> Evidence:
    for case in [Case.of(1, 1, c=2, mu=5, nu=5), *seeded_cases()]:
        plan, claimed = case.optimum(), in_cost(cases.inverse(case.system.A))
        for route, cell in enumerate(np.ndindex(case.shape)):
            for name in ("c", "a"):
                after = case.nudged(name, cell).optimum()
                # Subtracting the two systems shows that a unit step in a is exact too, if the new flow is used.
                effect = (
                    claimed[:, route] if name == "c" else formulas.congestion_effect(claimed[:, route], after[cell])
                )
                if (place := cases.first_difference(after - plan, effect.reshape(case.shape))) is not None:
                    return refuted(
                        case.values(),
                        *case.describe(),
                        f"The optimum has π{subscript(*place)} = {exact(plan[place])}. "
                        f"Raising {name}{subscript(*cell)} "
                        f"by 1 makes it {exact(after[place])}, a change of {exact((after - plan)[place])}. "
                        + "An interior plan is affine in c, so that change is the derivative. " * (name == "c")
                        + f"The formula gives {exact(effect.reshape(case.shape)[place])}.",
                    )

    flow, row_sum, column_sum = sp.symbols("pi r s", positive=True)
    slope, matrix = facts.route_slope(flow, row_sum, column_sum, sp.S.Half), sp.MatrixSymbol("A", n, n)
    return survived(
        f"by moving each c and each a and solving again, {at_sizes()}",
        _is_zero_matrix(matrix @ in_cost(matrix**-1) + slope.diff(c) * sp.Identity(n))
        and is_zero(formulas.congestion_effect(slope.diff(c), flow) - slope.diff(a)),
        "A route's equation ∂F/∂π_ij = 0 has the derivative ½ in its own c and π_ij in its own a, "
        "and involves no other "
        "route's. The formula was verified, for a matrix A of any size, to solve the differentiated system",
        Line(
            "A ∂π/∂c + ½I = 0,   A ∂π/∂a + Diag π = 0",
            r"A \frac{\partial \pi}{\partial c} + \frac{1}{2} I = 0, \qquad"
            r" A \frac{\partial \pi}{\partial a} + \operatorname{Diag} \pi = 0",
        ),
    )


def order_1() -> Finding:
    printed = _order_1(formulas.printed_order_1_cost_effects)
    if not printed.holds:
        weight = Fraction(3, 10)
        own = -_first_truncation(Case.of(1, 1, a=cases.HALF, epsilon=weight, delta=weight).system)[0, 0] / 2
        remark = f"Nor does ε + δ < 1 settle the sign: with a = 1/2 and ε = δ = 3/10, the own effect is {exact(own)}."
        printed = with_remarks(printed, remark)
    return judge(printed, lambda: _order_1(formulas.order_1_cost_effects))


def _order_1_pairs(system: System, effects: CostEffects) -> Iterator[tuple[str, Any, Any]]:
    """For each two routes, the name of an effect, its value from the first truncation, and its value by the formula."""
    true, routes = -_first_truncation(system) / 2, list(np.ndindex(system.shape))
    for (p, q), value in np.ndenumerate(true):
        (i, j), moved = routes[p], routes[q]
        claimed = effects(
            system.a[i, j], system.a[i, moved[1]], system.a[moved[0], j], system.epsilon[i], system.delta[j]
        )
        by_kind = {(True, True): claimed.own, (True, False): claimed.row, (False, True): claimed.column}
        yield f"∂π{subscript(i, j)}/∂c{subscript(*moved)}", value, by_kind.get((moved[0] == i, moved[1] == j), 0)


def _order_1(effects: CostEffects) -> Evidence:
    for case in [_BY_HAND, *seeded_cases()]:
        wrong = [
            (name, true, claimed) for name, true, claimed in _order_1_pairs(case.system, effects) if true != claimed
        ]
        if wrong:
            return refuted(
                case.values(*_WEIGHTS),
                *case.describe(*_WEIGHTS),
                "The first truncation π₁ = (D⁻¹ − D⁻¹XD⁻¹)b is affine in c, and ∂b/∂c = −½I.",
                *(
                    f"It has {name} = {exact(true)}; the formula gives {exact(claimed)}."
                    for name, true, claimed in wrong[:2]
                ),
            )
    flow, row_sum, column_sum = sp.symbols("pi r s", positive=True)
    slope = facts.route_slope(flow, row_sum, column_sum, sp.S.Half)
    return survived(
        at_sizes(SIZES),
        facts.all_zero([true - claimed for _, true, claimed in _order_1_pairs(facts.symbolic_system(), effects)])
        and is_zero(formulas.congestion_effect(slope.diff(c), flow) - slope.diff(a)),
        "These are the entries of −½(D⁻¹ − D⁻¹XD⁻¹), the Jacobian with A⁻¹ cut after its first order.",
        facts.PAIRS_OF_ROUTES,
    )
