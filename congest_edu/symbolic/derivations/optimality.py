"""The optimality conditions: the KKT system, and the plan in terms of prices."""

import numpy as np
import sympy as sp

from congest_edu.symbolic.derivation import Derivation
from congest_edu.symbolic.derivations.model import SymbolicProblem, at, column, differentiate
from congest_edu.symbolic.derivations.terms import ALL_SIZES, Term, agree, equation, matrix, symbol
from congest_edu.theory import formulas

alpha = symbol(r"\alpha", positive=True)


def derive_kkt(N: int = 2, L: int = 2) -> Derivation:
    """Differentiate F, for any α, to reach Aπ = b and the KKT conditions. N, L ≤ 4 and NL ≤ 9.

    Examples
    --------
    >>> derive_kkt(2, 3)
    <Derivation: The KKT system (7 of 7 steps verified)>
    """
    p = SymbolicProblem(N, L, max_routes=9)
    plan, c, a, mu, nu, epsilon, delta, r, s = p.plan, p.c, p.a, p.mu, p.nu, p.epsilon, p.delta, p.r, p.s
    objective = Term("F", p.objective(plan.value, alpha.value))
    slope = Term(r"\frac{\partial F}{\partial \pi_{ij}}", differentiate(objective.value, plan.value))
    w = formulas.penalty_scale(alpha).named("w")
    system = p.system(alpha.value)
    b = Term("b_{ij}", system.b_table)
    misses = (epsilon * (r - mu) ** 2).summed("i", None) + (delta * (s - nu) ** 2).summed("j", None)
    residual = Term("A", system.A) @ column(r"\pi", plan.value) - column("b", system.b)
    cells = list(np.ndindex(p.shape))
    right_sides = [formulas.right_side(*_arguments_of_b(p, w, cell)) for cell in cells]
    steps = (
        equation(
            r"Write $r_i$ for the sum of row $i$ and $s_j$ for the sum of column $j$. "
            r"The fixed costs $d_{ij}$ only add a constant, so we leave them out.",
            p.evidence,
            (objective, alpha * (c * plan + a * plan**2).summed("i,j", None) + (1 - alpha) * misses),
        ),
        equation(
            r"Differentiate. The flow $\pi_{ij}$ appears in three places only: its own cost, $r_i$ and $s_j$.",
            p.evidence,
            (slope, alpha * (c + 2 * a * plan) + 2 * (1 - alpha) * (epsilon * (r - mu) + delta * (s - nu))),
        ),
        equation(
            r"Divide by $2\alpha$, put $w = (1 - \alpha)/\alpha$, and gather the constants into $b_{ij}$. "
            r"So $\alpha$ only rescales the weights; the paper takes $\alpha = 1/2$, where $w = 1$.",
            p.evidence,
            (1 / (2 * alpha) * slope, a * plan + w * epsilon * r + w * delta * s - b),
        ),
        equation(
            "List the routes row by row. Each entry of $b$ is the pull of two targets, less half the route's cost.",
            p.evidence,
            (column("b", system.b), matrix([[entry] for entry in right_sides])),
        ),
        equation(
            r"The coefficients of $\pi$ form $A = D + E + F$, where $D$ is diagonal and holds the $a_{ij}$. The matrix "
            r"$E$ joins the routes of one group, and $F$ (here a matrix) joins the routes to one destination.",
            p.evidence,
            (
                Term("E", system.E) + Term("F", system.F),
                w * matrix([[_shared_weights(p, first, second) for second in cells] for first in cells]),
            ),
        ),
        equation(
            r"So the gradient is linear in $\pi$. At an optimum that uses every route it vanishes: $A\pi = b$.",
            p.evidence,
            (column(r"\nabla F", slope.value), 2 * alpha * residual),
            also=agree(system.A, system.D + system.E + system.F),
        ),
        equation(
            r"In general the slope may be positive on an empty route, since a flow cannot fall below zero. With the "
            r"multipliers $\gamma = \nabla F/\alpha$, these are the KKT conditions; $F$ is convex, so they suffice.",
            p.evidence,
            (column(r"\gamma", slope.value / alpha.value), 2 * residual),
            after=r" \ge 0, \qquad \pi \ge 0, \qquad \gamma_{ij} \pi_{ij} = 0",
        ),
    )
    return Derivation("The KKT system", steps)


def derive_prices() -> Derivation:
    """Solve the KKT conditions for the plan, π = max(0, u + v − c)/(2a), for all sizes and at corners too."""
    plan, c, mu, nu = (symbol(name, real=True) for name in (r"\pi_{ij}", "c_{ij}", r"\mu_i", r"\nu_j"))
    a, epsilon, delta = (symbol(name, positive=True) for name in ("a_{ij}", r"\varepsilon_i", r"\delta_j"))
    w = formulas.penalty_scale(alpha).named("w")
    # Whatever the size, F depends on one flow only through these terms; the other flows are lumped together.
    r, s = (plan + symbol("p")).named("r_i"), (plan + symbol("q")).named("s_j")
    objective = alpha * (c * plan + a * plan**2) + (1 - alpha) * (epsilon * (r - mu) ** 2 + delta * (s - nu) ** 2)
    slope = Term(r"\frac{\partial F}{\partial \pi_{ij}}", sp.diff(objective.value, plan.value))
    row_price, column_price = formulas.price(w * epsilon, mu, r), formulas.price(w * delta, nu, s)
    u, v = row_price.named("u_i"), column_price.named("v_j")

    free_u, free_v = symbol("u_i", real=True), symbol("v_j", real=True)
    gain = free_u + free_v - c
    flow = Term(rf"\max(0, {gain})", sp.Max(0, gain.value)) / (2 * a)
    gamma = formulas.multiplier(flow, free_u, free_v, c, a).value
    margin = sp.Symbol("t", positive=True)
    cases = [{c.value: free_u.value + free_v.value - gap} for gap in (margin, 0, -margin)]
    outcomes = [(flow.value.subs(case), sp.expand(gamma.subs(case))) for case in cases]
    used_flow = formulas.flow_at_prices(free_u, free_v, c, a)
    steps = (
        equation(
            r"Give each group and each destination a price, in proportion to its shortfall; $w = (1 - \alpha)/\alpha$. "
            r"A price is the penalty that one more person would save.",
            ALL_SIZES,
            (u, row_price),
            (v, column_price),
            also=all(
                agree(price, -sp.diff((w * weight * (sums - target) ** 2).value, plan.value))
                for price, weight, sums, target in ((u, epsilon, r, mu), (v, delta, s, nu))
            ),
        ),
        equation(
            r"The slope of $F$ is then the route's marginal cost less the two prices. "
            r"The KKT conditions ask that $\gamma_{ij} \ge 0$, with equality wherever $\pi_{ij} > 0$.",
            ALL_SIZES,
            ((slope / alpha).named(r"\gamma_{ij}"), 1 / alpha * slope, formulas.multiplier(plan, u, v, c, a)),
        ),
        equation(
            r"On a used route $\gamma_{ij} = 0$: people join until congestion has eaten up the gain.",
            ALL_SIZES,
            (
                Term(r"\pi_{ij}", sp.solve(formulas.multiplier(plan, free_u, free_v, c, a).value, plan.value)[0]),
                used_flow,
            ),
        ),
        equation(
            r"On an empty route $\gamma_{ij} \ge 0$ says that $u_i + v_j \le c_{ij}$: the prices do not cover the "
            "cost. One formula holds both cases.",
            ALL_SIZES,
            (flow.named(r"\pi_{ij}"), flow),
            also=all(x.is_nonnegative and slack.is_nonnegative and x * slack == 0 for x, slack in outcomes),
        ),
        equation(
            r"Turn the definition of the prices round. With the last formula inside the sums $r_i$ and $s_j$, these "
            r"are $N + L$ equations in $N + L$ prices, and they are what the solver solves.",
            ALL_SIZES,
            (r, mu - u / (2 * w * epsilon)),
            (s, nu - v / (2 * w * delta)),
        ),
    )
    return Derivation("The plan in terms of prices", steps)


def _arguments_of_b(p: SymbolicProblem, w: Term, cell: tuple[int, ...]) -> tuple[Term, Term, Term, Term, Term]:
    return at(p.c, *cell), at(p.mu, *cell), at(p.nu, *cell), w * at(p.epsilon, *cell), w * at(p.delta, *cell)


def _shared_weights(p: SymbolicProblem, first: tuple[int, ...], second: tuple[int, ...]) -> Term | int:
    epsilon, delta = at(p.epsilon, *first), at(p.delta, *first)
    if first == second:
        return epsilon + delta
    return epsilon if first[0] == second[0] else delta if first[1] == second[1] else 0
