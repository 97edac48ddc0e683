"""Checks of existence, uniqueness, the KKT system and Lemma 3.1."""

from dataclasses import replace
from fractions import Fraction
from itertools import islice

import numpy as np
import sympy as sp

from congest_edu.symbolic.algebra import L, N, is_zero
from congest_edu.symbolic.claims import cases, facts
from congest_edu.symbolic.claims.cases import Case, at_sizes, matrix_line, seeded_cases, subscript
from congest_edu.symbolic.claims.evidence import Evidence, Finding, judge, refuted, survived
from congest_edu.symbolic.claims.facts import a, c, delta, epsilon, mu, nu, t
from congest_edu.symbolic.lines import Line, exact
from congest_edu.theory import formulas


def existence_box() -> Finding:
    return judge(_box(negative_costs=True), lambda: _box(negative_costs=False), only_adds_condition=True)


def _box(negative_costs: bool) -> Evidence:
    trials = [Case.of(1, 1, c=-20), Case.of(1, 1, c=0, a=0), *seeded_cases()]
    for case in trials:
        if case.c.min() < 0 and not negative_costs:
            continue
        side, plan = formulas.existence_box(*case.shape, case.mu.max(), case.nu.max()), case.optimum()
        if plan.max() > side:
            cell = np.unravel_index(plan.argmax(), plan.shape)
            finding = f"The minimiser has π{subscript(*cell)} = {exact(plan.max())}, but the box ends at {exact(side)}."
            return refuted(case.values(), *case.describe(), finding)

    # The largest targets, the rest of the row and the rest of the column are each known only to be no smaller.
    more_mu, more_nu, row_rest, column_rest, odds, cost = sp.symbols("m1 m2 r s w c", nonnegative=True)
    flow = formulas.existence_box(N, L, mu + more_mu, nu + more_nu) + t
    slopes = [
        facts.route_slope(flow, flow + row_rest, flow + column_rest, alpha, c if negative_costs else cost)
        for alpha in (sp.S.Zero, 1 / (1 + odds))
    ]
    return survived(
        at_sizes(),
        all(map(facts.is_positive, slopes)),
        "Let a route carry more than the side of the box. Its row and its column are then over their targets, and",
        Line(
            "∂F/∂π_ij = α(c + 2aπ_ij) + 2(1 − α)(ε(r_i − μ_i) + δ(s_j − ν_j))",
            r"\frac{\partial F}{\partial \pi_{ij}} = \alpha (c_{ij} + 2a_{ij}\pi_{ij}) + 2(1-\alpha)"
            r"\left(\varepsilon_i (r_i - \mu_i) + \delta_j (s_j - \nu_j)\right)",
        ),
        "has no negative term, with N and L left as symbols. Lowering that route lowers F, or leaves it alone where "
        "coefficients are zero. So a minimiser over the box, which is compact, is a minimiser over all plans.",
    )


def uniqueness() -> Finding:
    return judge(_unique(strict=False), lambda: _unique(strict=True), only_adds_condition=True)


def _unique(strict: bool) -> Evidence:
    trials = [Case.of(2, 2, alpha=0), Case.of(2, 2, a=0), *islice(seeded_cases(), 4)]
    trials = [case for case in trials if not strict or (case.alpha > 0 and case.a.min() > 0)]
    for case in trials:
        plans = list(islice(case.minimisers(), 2))
        if len(plans) > 1:
            return refuted(
                case.values(),
                *case.describe(),
                f"Both of these plans meet the KKT conditions, and both have F = {exact(case.objective(plans[0]))}:",
                matrix_line("π", r"\pi", plans[0]),
                matrix_line("π′", r"\pi'", plans[1]),
            )

    x = sp.Symbol("x", real=True)
    share, congestion = sp.symbols("alpha a", **{"positive" if strict else "nonnegative": True})
    weight = sp.Symbol("weight", nonnegative=True)
    return survived(
        at_sizes(case.shape for case in trials),
        facts.is_positive(sp.diff(share * cases.route_cost(x, c, congestion), x, 2))
        and facts.never_negative(sp.diff(cases.penalty(x, mu, weight), x, 2)),
        "Each route's term of F has the second derivative 2αa > 0 in its own flow, and each penalty is a convex "
        "function of a sum of flows. So F is strictly convex at every size, and has at most one minimiser.",
    )


def kkt_system() -> Finding:
    for case in (replace(case, alpha=alpha) for alpha in (cases.HALF, Fraction(1, 5)) for case in seeded_cases()):
        (hessian, slope), system = case.quadratic(), case.system
        for name, from_f, claimed in (("A", hessian, system.A), ("b", -slope, system.b)):
            from_f = from_f / (2 * case.alpha)
            if (place := cases.first_difference(from_f, claimed)) is not None:
                finding = f"F gives {name}{subscript(*place)} = {exact(from_f[place])}, not {exact(claimed[place])}."
                return judge(refuted(case.values(), *case.describe(), finding))

    flow, row_sum, column_sum, alpha = sp.symbols("pi r s alpha", positive=True)
    w = formulas.penalty_scale(alpha)
    left = a * flow + w * epsilon * row_sum + w * delta * column_sum
    right = formulas.right_side(c, mu, nu, w * epsilon, w * delta)
    system, plan = facts.symbolic_system(), sp.symarray("pi", (2, 2))
    by_sums = system.a * plan + (system.epsilon * plan.sum(axis=1))[:, None] + system.delta * plan.sum(axis=0)
    evidence = survived(
        f"against the whole of F {at_sizes()}",
        is_zero(facts.route_slope(flow, row_sum, column_sum, alpha) - 2 * alpha * (left - right))
        and facts.all_zero((system.D + system.E + system.F) @ plan.ravel() - by_sums.ravel()),
        "At any size, a flow enters F only through its own cost, its row sum r_i and its column sum s_j. "
        "Differentiating those three terms at α = ½ gives",
        Line(
            "∂F/∂π_ij = a_ij π_ij + ε_i r_i + δ_j s_j − b_ij",
            r"\frac{\partial F}{\partial \pi_{ij}} = a_{ij}\pi_{ij} + \varepsilon_i r_i + \delta_j s_j - b_{ij}",
        ),
        "The first three terms are the entries of Dπ, Eπ and Fπ. For any other α > 0 the same system was verified "
        "with both weights multiplied by (1 − α)/α.",
    )
    return judge(evidence)


def positive_definite() -> Finding:
    for case in [*seeded_cases(), *seeded_cases(a=Fraction(1, 100), epsilon=5)]:
        matrix = case.system.A
        for size in range(1, len(matrix) + 1):
            if (minor := cases.determinant(matrix[:size, :size])) <= 0:
                shown = ("a", "epsilon", "delta")
                finding = f"The leading minor of A of order {size} is {exact(minor)}."
                return judge(refuted(case.values(*shown), *case.describe(*shown), finding))

    system, h = facts.symbolic_system(), sp.symarray("h", (2, 2))
    squares = (system.a * h**2).sum() + system.epsilon @ h.sum(axis=1) ** 2 + system.delta @ h.sum(axis=0) ** 2
    evidence = survived(
        f"by leading minors {at_sizes()}",
        is_zero(h.ravel() @ system.A @ h.ravel() - squares) and facts.all_zero(system.A - system.A.T),
        "A is symmetric, and its quadratic form is a sum of squares:",
        Line(
            "hᵀAh = Σ a_ij h_ij² + Σ_i ε_i (Σ_j h_ij)² + Σ_j δ_j (Σ_i h_ij)²",
            r"h^\top A h = \sum_{i,j} a_{ij} h_{ij}^2 + \sum_i \varepsilon_i \left(\sum_j h_{ij}\right)^2"
            r" + \sum_j \delta_j \left(\sum_i h_{ij}\right)^2",
        ),
        facts.PAIRS_OF_ROUTES,
        "So A is positive definite, and its determinant is positive. It is enough that a > 0 and ε, δ ≥ 0.",
    )
    return judge(evidence)
