"""Comparative statics in symbols: exact, and to orders 0 and 1."""

import numpy as np
import sympy as sp

from congest_edu.symbolic.derivation import Derivation, Step
from congest_edu.symbolic.derivations.model import SymbolicProblem, at, differentiate
from congest_edu.symbolic.derivations.terms import ALL_SIZES, Term, agree, equation, lift, misprint, symbol
from congest_edu.theory import formulas, requirements

_REVISION = "The authors' revision corrects it."


def derive_statics(order: int | None = None) -> Derivation:
    """The derivatives of an interior optimum at α = ½: exact (``order=None``), or to order 0 or 1."""
    requirements.require_choice(order, "order", (None, 0, 1))
    if order is None:
        return Derivation("Exact comparative statics", (*_exact_steps(), *_two_by_two_steps()))
    return Derivation(f"Comparative statics to order {order:.0f}", _order_1_steps() if order else _order_0_steps())


def _partial(top: str, bottom: object, value: object) -> Term:
    return Term(rf"\frac{{\partial {top}}}{{\partial {bottom}}}", value)


def _exact_steps() -> tuple[Step, ...]:
    p = SymbolicProblem(2, 3)
    system, flows = p.system(), p.plan.value.ravel()
    residual = system.A @ flows - system.b
    identity = Term("I", np.eye(flows.size, dtype=int) * sp.S.One)
    # Row i of this matrix marks the routes of group i.
    marks = Term("y_i", np.kron(np.eye(2, dtype=int), np.ones(3, dtype=int)) * sp.S.One)

    def moved(parameter: Term, name: str, by_row: bool = False) -> Term:
        """A·∂π/∂θ, by the implicit function theorem, for every θ of one kind."""
        value = -differentiate(residual[:, None], parameter.value.ravel())
        return Term(rf"A \, \frac{{\partial \pi}}{{\partial {name}}}", value.T if by_row else value)

    theta = sp.Symbol("theta")
    A, plan, b = (sp.Function(name, commutative=False)(theta) for name in ("A", "x", "b"))
    product_rule = agree(sp.diff(A * plan - b, theta), A * plan.diff(theta) - (b.diff(theta) - A.diff(theta) * plan))
    inverse = symbol("A^{-1}")
    by_cost = _partial(r"\pi", "c", inverse.value * moved(p.c, "c").value)
    as_matrix = Term("A^{-1}", inverse.value * identity.value)
    return (
        Step(
            r"At an interior optimum $A\pi = b$, and this stays true as a parameter $\theta$ moves a little. "
            r"Differentiate both sides; we take $\alpha = 1/2$.",
            r"A \, \frac{\partial \pi}{\partial \theta} = "
            r"\frac{\partial b}{\partial \theta} - \frac{\partial A}{\partial \theta} \, \pi",
            product_rule,
            ALL_SIZES,
        ),
        equation(
            r"A cost $c_{k\ell}$ enters one entry of $b$, as $-c_{k\ell}/2$. A congestion $a_{k\ell}$ enters one "
            r"diagonal entry of $A$, where it multiplies $\pi_{k\ell}$.",
            p.evidence,
            (moved(p.c, "c"), -(lift(1) / 2) * identity),
            (moved(p.a, "a"), -Term(r"\operatorname{Diag}(\pi)", np.diag(flows))),
        ),
        equation(
            r"So $A^{-1}$ holds every substitution effect. Raising a route's congestion acts like raising its cost by "
            "twice its flow.",
            p.evidence,
            (by_cost, formulas.cost_jacobian(as_matrix)),
            (
                _partial(r"\pi", r"a_{k\ell}", inverse.value * moved(p.a, "a").value),
                formulas.congestion_effect(_partial(r"\pi", r"c_{k\ell}", by_cost.value), Term(r"\pi_{k\ell}", flows)),
            ),
        ),
        misprint(
            f"The printed Jacobian is twice this, in both $c$ and $a$: it drops the half in $b$. {_REVISION}",
            "refuted exactly for 2×3",
            by_cost,
            formulas.printed_cost_jacobian(as_matrix),
        ),
        equation(
            r"A target or a weight acts on a whole row, marked by the vector $y_i$. A weight pulls the row towards its "
            r"target, so it **lowers** a row that is already over. Destinations behave alike.",
            p.evidence,
            (moved(p.mu, r"\mu_i", by_row=True), p.epsilon * marks),
            (moved(p.epsilon, r"\varepsilon_i", by_row=True), (p.mu - p.r) * marks),
        ),
    )


def _two_by_two_steps() -> tuple[Step, ...]:
    p = SymbolicProblem(2, 2)
    A = sp.Matrix(p.system().A)
    determinant = symbol(r"\det A")
    (e1, e2), (d1, d2) = ([at(weight, k, k) for k in (0, 1)] for weight in (p.epsilon, p.delta))
    a12, a21 = at(p.a, 0, 1), at(p.a, 1, 0)
    far_effect = formulas.cost_jacobian(A.cofactor(3, 0) / determinant.value)
    return (
        equation(
            r"Cramer's rule for $N = L = 2$ shows that even a route sharing neither group nor destination responds. "
            r"Raising $c_{22}$ sends people to routes $12$ and $21$, and they crowd out route $11$.",
            p.evidence,
            (
                _partial(r"\pi_{11}", "c_{22}", far_effect),
                -(e1 * d2 * (a21 + e2 + d1) + e2 * d1 * (a12 + e1 + d2)) / (2 * determinant),
            ),
        ),
    )


def _order_0_steps() -> tuple[Step, ...]:
    names = ("c_{ij}", "a_{ij}", r"\mu_i", r"\nu_j", r"\varepsilon_i", r"\delta_j")
    c, a, mu, nu, epsilon, delta = parameters = [symbol(name) for name in names]
    flow = formulas.order_0_flow(*parameters)
    b = formulas.right_side(c, mu, nu, epsilon, delta).named("b_{ij}")
    p = SymbolicProblem(2, 3)
    system = p.system()
    indexed = formulas.order_0_flow(p.c, p.a, p.mu, p.nu, p.epsilon, p.delta)

    def slope(parameter: Term) -> Term:
        return _partial(r"\pi_{ij}", parameter, sp.diff(flow.value, parameter.value))

    return (
        equation(
            r"The roughest approximation keeps only the first term of the Neumann series, $\pi = D^{-1} b$. "
            r"Each route is then on its own; we take $\alpha = 1/2$.",
            p.evidence,
            (Term(r"\pi_{ij}", (system.b / np.diag(system.D)).reshape(p.shape)), indexed),
        ),
        equation(
            r"A dearer route carries fewer people, and so does a more congested one, provided that $b_{ij} > 0$.",
            ALL_SIZES,
            (slope(c), -1 / (2 * a)),
            (slope(a), -b / a**2),
        ),
        equation("A higher target raises the flow.", ALL_SIZES, (slope(mu), epsilon / a), (slope(nu), delta / a)),
        equation(
            "So does a higher weight. This sign does not carry over to the true optimum, where a higher weight lowers "
            "a row that is over its target.",
            ALL_SIZES,
            (slope(epsilon), mu / a),
            (slope(delta), nu / a),
        ),
        equation(
            r"No other route's cost appears in the formula, so at this order nobody substitutes.",
            p.evidence,
            (_partial(r"\pi_{ij}", r"c_{k\ell}", _cost_effects(p, indexed.value)[~np.eye(6, dtype=bool)]), 0),
            after=r" \qquad (k\ell \ne ij)",
        ),
    )


def _order_1_steps() -> tuple[Step, ...]:
    p = SymbolicProblem(2, 3)
    system = p.system()
    d_inverse, X = Term("D^{-1}", np.diag(1 / system.a.ravel())), Term("X", system.X)
    start = system.b_table / system.a
    truncation = start - system.apply_x(start) / system.a
    effects = _cost_effects(p, truncation).reshape(2, 3, 2, 3)
    first_order = formulas.first_order_inverse(d_inverse, X)
    # Each indexed symbol ranges over every pair of routes (ij, kℓ), laid out along four axes.
    i, j, k, m = np.indices((2, 3, 2, 3))
    a, epsilon, delta = system.a, system.epsilon, system.delta

    def formula_and_truth(kind: str, pairs: np.ndarray, name: str, printed: bool = False) -> tuple[Term, Term]:
        terms = (
            Term("a_{ij}", a[i, j][pairs]),
            Term(r"a_{i\ell}", a[i, m][pairs]),
            Term("a_{kj}", a[k, j][pairs]),
            Term(r"\varepsilon_i", epsilon[i][pairs]),
            Term(r"\delta_j", delta[j][pairs]),
        )
        formula = formulas.printed_order_1_cost_effects if printed else formulas.order_1_cost_effects
        return _partial(r"\pi_{ij}", name, effects[pairs]), getattr(formula(*terms), kind)

    own = "own", (i == k) & (j == m), "c_{ij}"
    return (
        equation(
            r"Keep two terms of the Neumann series, and differentiate this approximate plan. We take $\alpha = 1/2$.",
            p.evidence,
            (_partial(r"\pi", "c", effects.reshape(6, 6)), formulas.cost_jacobian(first_order)),
        ),
        misprint(
            rf"The paper moves $X$ past $D^{{-1}}$. That needs the two to commute, as they do when all $a_{{ij}}$ are "
            f"equal. {_REVISION}",
            "refuted exactly for 2×3",
            first_order,
            formulas.printed_first_order_inverse(d_inverse, X),
        ),
        equation(
            r"The diagonal gives the effect of a route's own cost. It is negative when "
            r"$\varepsilon_i + \delta_j < a_{ij}$; otherwise the approximation has the wrong sign.",
            p.evidence,
            formula_and_truth(*own),
        ),
        misprint(
            rf"The printed own effect has 1 for $a_{{ij}}$ and lacks the factor one half. {_REVISION}",
            "refuted exactly for 2×3",
            *formula_and_truth(*own, printed=True),
        ),
        equation(
            r"Off the diagonal we see substitution. Making another route of the same group, or to the same "
            r"destination, dearer sends people to route $ij$. Here $k \ne i$ and $\ell \ne j$.",
            p.evidence,
            formula_and_truth("row", (i == k) & (j != m), r"c_{i\ell}"),
            formula_and_truth("column", (i != k) & (j == m), "c_{kj}"),
        ),
        equation(
            r"Routes that share nothing do not interact at this order, though at the true optimum they do. "
            r"For the effect of $a_{k\ell}$, multiply that of $c_{k\ell}$ by $2\pi_{k\ell}$.",
            p.evidence,
            (_partial(r"\pi_{ij}", r"c_{k\ell}", effects[(i != k) & (j != m)]), 0),
        ),
    )


def _cost_effects(p: SymbolicProblem, plan: np.ndarray) -> np.ndarray:
    """The Jacobian of a symbolic plan in the costs."""
    return differentiate(plan.reshape(-1, 1), p.c.value.ravel())
