"""Closed forms for all sizes: Theorem 3.4, the powers of Y, and the inverse under equal weights."""

from itertools import product

import numpy as np
import sympy as sp

from congest_edu.symbolic import algebra
from congest_edu.symbolic.algebra import Element
from congest_edu.symbolic.derivation import Derivation, Step
from congest_edu.symbolic.derivations.terms import ALL_SIZES, Binding, Term, agree, equation, matrix, misprint, symbol
from congest_edu.theory import formulas
from congest_edu.theory.system import System

N, L = Term("N", algebra.N), Term("L", algebra.L)
rho, zeta = Term(r"\rho", algebra.rho), Term(r"\zeta", algebra.zeta)
k = symbol("k", integer=True, positive=True)
IDENTITY, R, C, J = Term("I", algebra.IDENTITY), Term("R", algebra.R), Term("C", algebra.C), Term("J", algebra.J)
Y = Term("Y", algebra.Y)

_SMALL_SIZES = list(product(range(1, 5), repeat=2))


def derive_one_penalty() -> Derivation:
    """Theorem 3.4 by summing the Neumann series, then Corollary 3.5 and the mirror case ε = 0, for all sizes."""
    beta, epsilon, delta = (symbol(name, positive=True) for name in (r"\beta", r"\varepsilon_i", r"\delta_j"))
    # Within one group's block, the matrix of ones multiplies as R does.
    ones = R.named(r"\mathbf{1}")
    block = beta * IDENTITY + epsilon * ones
    ratio = L * epsilon / beta

    def power(exponent: Term) -> Term:
        return 1 / L * (-ratio) ** exponent * ones

    base = -(epsilon / beta) * ones
    x = sp.Symbol("x")
    series = sp.summation(x**k.value, (k.value, 1, sp.oo)).args[0].expr.subs(x, -ratio.value)
    geometric = Term(rf"\sum_{{k \ge 1}} {(-ratio) ** k}", series, Binding.SERIES)
    inverse = 1 / beta * IDENTITY + formulas.block_coefficient(L, beta, epsilon) * ones
    steps = (
        equation(
            r"With $\delta = 0$ and every $a_{ij} = \beta$, nothing links one group to another, so $A$ splits into one "
            r"$L \times L$ block $A_i$ for each group. Write $\mathbf{1}$ for the $L \times L$ matrix of ones.",
            "exact for every size up to 4×4",
            (block.named("A_i"), block),
            (ones**2, L * ones),
            also=all(_splits_into_blocks(block, beta, epsilon, *size) for size in _SMALL_SIZES),
        ),
        equation(
            r"Each further factor $\mathbf{1}$ only multiplies by $L$. By induction, every term of the Neumann series "
            r"after the first is a multiple of $\mathbf{1}$.",
            "proved for all sizes and powers",
            (power(k).named(f"{base.grouped()}^{{k}}"), power(k)),
            also=agree(power(k).value.map(lambda e: e.subs(k.value, 1)), base) and agree(power(k) * base, power(k + 1)),
        ),
        equation(
            r"The multiples form a geometric series. It converges if $L \varepsilon_i < \beta$, "
            "as Assumption 3 ensures.",
            ALL_SIZES,
            (geometric, -(L * epsilon) / (beta + L * epsilon)),
        ),
        equation(
            r"Add the first term, $I$, and multiply by $D^{-1} = I/\beta$. This is Theorem 3.4.",
            ALL_SIZES,
            (Term("A_i^{-1}", ((IDENTITY + geometric / L * ones) / beta).value), inverse),
        ),
        equation(
            "Multiply out to check. The check uses no series, so the formula is right even where the series diverges: "
            "Assumption 3 is not needed.",
            ALL_SIZES,
            (block * inverse, IDENTITY),
        ),
        _plan_step(
            "Multiplying by $b$ gives Corollary 3.5. It is the optimum only if **every** entry is non-negative, "
            "not just the one asked for.",
            L,
            beta,
            epsilon,
            r"\sum_{\ell} b_{i\ell}",
        ),
        _plan_step(
            r"In the mirror case, $\varepsilon = 0$, each destination has its own block, and rows and columns "
            "change places.",
            N,
            beta,
            delta,
            r"\sum_{k} b_{kj}",
        ),
    )
    return Derivation("One kind of penalty: Theorem 3.4 and Corollary 3.5", steps)


def derive_powers() -> Derivation:
    """The matrix Y = R + C of the equal-weight case, and its powers, with N, L and k as symbols."""
    true_y, printed_y = (
        matrix([[entry(2, 3, p, q) for q in range(1, 7)] for p in range(1, 7)])
        for entry in (formulas.y_entry, formulas.printed_y_entry)
    )
    written_out = Term("Y", np.array(Y.value.matrix(2, 3)))
    closed_form = _combination(formulas.y_power(N, L, k), with_identity=False)
    first, following = (Element(*formulas.y_power(N.value, L.value, power)) for power in (1, k.value + 1))
    power = closed_form.named("Y^k")
    steps = (
        equation(
            r"With every $a_{ij} = \rho$ and every weight $\zeta$, we have $A = \rho I + \zeta Y$. Here $R$ has a 1 "
            r"where two routes share a group, and $C$ where they share a destination. For $N = 2$ and $L = 3$:",
            "exact for 2×3",
            (written_out, Term("R + C", _unit_system(2, 3).X), true_y),
        ),
        misprint(
            r"The paper's entry-by-entry definition of $Y$ has $N$ where it needs $L$. Unless $N = L$ it gives another "
            r"matrix, shown here; the authors' revision corrects it.",
            "refuted exactly for 2×3",
            written_out,
            printed_y,
        ),
        _products_step(),
        equation(
            r"So products never leave these four matrices. An entry of $Y^k$ counts the walks of $k$ moves between two "
            "routes, each move along a row or along a column.",
            ALL_SIZES,
            (Y**2, (R + C) ** 2, L * R + N * C + 2 * J),
        ),
        equation(
            r"$R$ and $C$ commute, so the binomial theorem applies, and every mixed product is a multiple of $J$. "
            r"This holds for all $k \ge 1$, by induction.",
            "proved for all sizes and powers",
            (power, closed_form),
            also=agree(first, Y) and agree(closed_form * Y, following),
        ),
    )
    return Derivation("The powers of Y", steps)


def derive_equal_weights() -> Derivation:
    """The exact inverse of A = ρI + ζY and its four distinct entries, with N and L as symbols."""
    A = (rho * IDENTITY + zeta * (R + C)).named("A")
    x, y, z, t = unknowns = [symbol(name) for name in "xyzt"]
    guess = _combination(formulas.Coefficients(*unknowns))
    found = (A * guess).value.coefficients
    expected = formulas.equal_weight_inverse(N, L, rho, zeta)
    solved: dict[sp.Symbol, sp.Expr] = {}
    for unknown, coefficient, wanted in zip(unknowns, found, (1, 0, 0, 0), strict=True):
        condition = sp.Poly((coefficient - wanted).subs(solved), unknown.value)
        solved[unknown.value] = -condition.nth(0) / condition.nth(1)
    answers = [
        (Term(str(unknown), solved[unknown.value]), value) for unknown, value in zip(unknowns, expected, strict=True)
    ]
    entries = formulas.Coefficients(*unknowns).entries()
    places = ("same route", "same group only", "same destination only", "nothing shared")
    cases = r" \\ ".join(rf"{entry} & \text{{{place}}}" for entry, place in zip(entries, places, strict=True))
    by_kind = np.array([entry.value for entry in entries])
    built = _from_kronecker(*(unknown.value for unknown in unknowns))
    last = zeta * (y + z) + (rho + (N + L) * zeta) * t
    steps = (
        _products_step(),
        equation(
            r"With equal weights, $A = \rho I + \zeta (R + C)$. Look for its inverse in the form "
            rf"${guess}$, and multiply out. Write $\theta = {last}$.",
            ALL_SIZES,
            (
                A * guess.named("A^{-1}"),
                rho * x * IDENTITY
                + (zeta * x + (rho + L * zeta) * y) * R
                + (zeta * x + (rho + N * zeta) * z) * C
                + last.named(r"\theta") * J,
            ),
        ),
        equation(
            "The product must be $I$. The coefficients of $I$, $R$ and $C$ give three unknowns in turn.",
            ALL_SIZES,
            *answers[:3],
        ),
        equation(r"Then $\theta = 0$ gives the fourth.", ALL_SIZES, answers[3]),
        equation(
            r"Multiply back to check. No series was summed, so this holds for all $\rho, \zeta > 0$.",
            ALL_SIZES,
            (A * _combination(expected).named(f"({guess})"), IDENTITY),
        ),
        Step(
            r"However large the problem, $A^{-1}$ has only four distinct entries. Which one stands in row $ij$ and "
            r"column $k\ell$ depends on what the two routes share.",
            rf"(A^{{-1}})_{{ij,k\ell}} = \begin{{cases}} {cases} \end{{cases}}",
            agree(built[0], by_kind),
            "exact for 2×2, which has all four kinds of pair",
        ),
    )
    return Derivation("The exact inverse under equal weights", steps)


def _combination(coefficients: formulas.Coefficients, with_identity: bool = True) -> Term:
    identity, row, column, ones = coefficients
    start = identity * IDENTITY + row * R if with_identity else row * R
    return start + column * C + ones * J


def _products_step() -> Step:
    def multiplies_so(rows: int, columns: int) -> bool:
        system = _unit_system(rows, columns)
        r, c = system.E, system.F
        return bool(
            (r @ r == columns * r).all() and (c @ c == rows * c).all() and (r @ c == 1).all() and (c @ r == 1).all()
        )

    return equation(
        "$R$ joins the routes of one group and $C$ those of one destination; $J$ is all ones. A group has $L$ routes, "
        "a destination has $N$, and a given group and destination share exactly one.",
        "exact for every size up to 4×4",
        (R**2, L * R),
        (C**2, N * C),
        (R * C, C * R, J),
        also=all(multiplies_so(*size) for size in _SMALL_SIZES),
    )


def _plan_step(explanation: str, count: Term, beta: Term, weight: Term, total_latex: str) -> Step:
    b, b_total = symbol("b_{ij}"), symbol(total_latex)
    flow = formulas.one_penalty_flow(count, beta, weight, b, b_total)
    # The formula is affine in b_ij, so its sum over the block is the block's size times its value at the mean.
    block_sum = count.value * flow.value.subs(b.value, b_total.value / count.value)
    solves_the_system = agree(beta.value * flow.value + weight.value * block_sum, b)
    is_affine = sp.diff(flow.value, b.value, 2) == 0
    return equation(explanation, ALL_SIZES, (flow.named(r"\pi_{ij}"), flow), also=solves_the_system and is_affine)


def _splits_into_blocks(block: Term, beta: Term, epsilon: Term, rows: int, columns: int) -> bool:
    weights = sp.symbols(f"e:{rows}")
    system = System(np.full((rows, columns), beta.value), np.array(weights), np.zeros(columns, int), np.zeros(1))
    one_block = block.value.matrix(1, columns)
    return sp.Matrix(system.A) == sp.diag(*(one_block.xreplace({epsilon.value: weight}) for weight in weights))


def _unit_system(rows: int, columns: int) -> System:
    costs = np.zeros((rows, columns), dtype=int)
    return System.from_parameters(c=costs, a=1, mu=0, nu=0, epsilon=1, delta=1)


def _from_kronecker(identity: sp.Expr, row: sp.Expr, column: sp.Expr, ones: sp.Expr) -> np.ndarray:
    system = _unit_system(2, 2)
    return system.D * identity + system.E * row + system.F * column + ones
