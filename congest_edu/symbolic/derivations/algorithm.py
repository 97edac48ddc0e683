"""Algorithm 1's rank-one updates, and the same idea done at once as a system of size N + L."""

from fractions import Fraction

import numpy as np
import sympy as sp

from congest_edu.symbolic.derivation import Derivation
from congest_edu.symbolic.derivations.model import SymbolicProblem, at, column
from congest_edu.symbolic.derivations.terms import (
    ALL_SIZES,
    Binding,
    Term,
    agree,
    equation,
    matrix,
    misprint,
    symbol,
    total,
)
from congest_edu.theory import formulas
from congest_edu.theory.system import System


def derive_sherman_morrison() -> Derivation:
    """Write A as D plus N + L matrices of rank one, and derive the update that Algorithm 1 repeats."""
    p = SymbolicProblem(2, 3)
    system = p.system()
    rows, columns, printed_columns = _indicators(*p.shape)

    def rank_ones(index: str, weight: Term, name: str, vectors: np.ndarray) -> Term:
        value = vectors.T @ (weight.value.reshape(-1, 1) * vectors)
        return Term(rf"\sum_{index} {weight} \, {name} {name}^\top", value, Binding.SERIES)

    # Symbols that do not commute stand for a matrix and a vector of any size.
    B, z, z_transposed = (symbol(name, commutative=False) for name in ("B", "z", r"z^\top"))
    t, kappa, q = symbol("t"), symbol(r"\kappa"), symbol(r"z^\top B^{-1} z")
    identity, inverse = Term("I", sp.S.One), B**-1
    updated = B + t * z * z_transposed

    def times_guess(factor: Term) -> Term:
        product = updated * (inverse - factor * inverse * z * z_transposed * inverse)
        value = sp.expand(product.value).subs((z_transposed * inverse * z).value, q.value)
        return Term(product.body, value)

    leftover = t - kappa - t * kappa * q
    factor = formulas.sherman_morrison_factor(t, q)
    formula = inverse - factor * inverse * z * z_transposed * inverse
    steps = (
        equation(
            r"Let $y_i = e_i \otimes \mathbf{1}_L$ mark the routes of group $i$, and $z_j = \mathbf{1}_N \otimes e_j$ "
            r"those to destination $j$. Each penalty adds one matrix of rank one to the diagonal matrix $D$.",
            p.evidence,
            (
                Term("A", system.A),
                Term("D", system.D) + rank_ones("i", p.epsilon, "y_i", rows) + rank_ones("j", p.delta, "z_j", columns),
            ),
        ),
        misprint(
            r"Line 9 of the printed algorithm has $e_j \otimes \mathbf{1}_N$, which marks $N$ routes in a run instead "
            r"of a column. Here is the first destination, for $N = 2$ and $L = 3$; the authors' revision corrects it.",
            "refuted exactly for 2×3",
            Term(rf"z_1^\top = {matrix(columns[:1].tolist())}", system.F[0] / at(p.delta, 0, 0).value),
            matrix(printed_columns[:1].tolist()),
        ),
        equation(
            r"Suppose that we know $B^{-1}$ and add $t z z^\top$ to $B$. Try a correction of rank one, of unknown size "
            r"$\kappa$, and multiply out; $q = z^\top B^{-1} z$ is just a number.",
            ALL_SIZES,
            (times_guess(kappa), identity + (t - kappa - t * kappa * q.named("q")) * z * z_transposed * inverse),
        ),
        equation(
            r"Choose $\kappa$ so that the bracket vanishes. The denominator is at least 1, because $B$ is positive "
            r"definite and $t \ge 0$.",
            ALL_SIZES,
            (Term(r"\kappa", sp.solve(leftover.value, kappa.value)[0]), factor),
        ),
        equation(
            r"This is the Sherman–Morrison formula. Computing $B^{-1} z$ first, an update touches each of the "
            r"$(NL)^2$ entries once.",
            ALL_SIZES,
            (formula.named(f"({updated})^{{-1}}"), formula),
            also=agree(times_guess(kappa).value.subs(kappa.value, factor.value), identity),
        ),
        equation(
            r"Algorithm 1 starts from $B_0^{-1} = D^{-1}$ and makes $N + L$ such updates, first with each $y_i$ and "
            r"then with each $z_j$. That takes $O((N + L) N^2 L^2)$ operations (Theorem 3.10).",
            "exact for one 2×3 problem, in fractions",
            _run_exactly(np.concatenate((rows, columns))),
        ),
    )
    return Derivation("Sherman–Morrison and Algorithm 1", steps)


def derive_reduced_system(N: int = 2, L: int = 2) -> Derivation:
    """Reduce Aπ = b, with NL unknowns, to a system for the N + L prices. N, L ≤ 4 and NL ≤ 9."""
    p = SymbolicProblem(N, L, max_routes=9)
    N, L = p.shape
    system, c, a = p.system(), p.c, p.a
    residual = Term("A", system.A) @ column(r"\pi", p.plan.value) - column("b", system.b)
    true_u = formulas.price(p.epsilon, p.mu, p.r)
    true_v = formulas.price(p.delta, p.nu, p.s)
    u, v = p.per_row("u"), p.per_column("v")
    g = (1 / (2 * a)).named("g_{ij}")
    flow = formulas.flow_at_prices(u, v, c, a)
    # What is left of each definition of a price, once the flows are written in the prices.
    row_gap = (u - formulas.price(p.epsilon, p.mu, flow.summed("j", 1))) / (2 * p.epsilon)
    column_gap = (v - formulas.price(p.delta, p.nu, flow.summed("i", 0))) / (2 * p.delta)
    row_form = u / (2 * p.epsilon) + (g * (u + v - c)).summed("j", 1) - p.mu
    column_form = v / (2 * p.delta) + (g * (u + v - c)).summed("i", 0) - p.nu
    gaps = np.concatenate((row_gap.value.ravel(), column_gap.value.ravel()))
    prices = np.concatenate((u.value.ravel(), v.value.ravel()))

    def conductance(i: int, j: int) -> Term:
        return Term(f"g_{{{i + 1}{j + 1}}}", g.value[i, j])

    row_totals = [1 / (2 * at(p.epsilon, i, 0)) + total(conductance(i, j) for j in range(L)) for i in range(N)]
    column_totals = [1 / (2 * at(p.delta, 0, j)) + total(conductance(i, j) for i in range(N)) for j in range(L)]
    cells: list[list[Term | int]] = [[0] * (N + L) for _ in range(N + L)]
    for i, j in np.ndindex(N, L):
        cells[i][N + j] = cells[N + j][i] = conductance(i, j)
        cells[i][i], cells[N + j][N + j] = row_totals[i].named(f"p_{i + 1}"), column_totals[j].named(f"q_{j + 1}")
    at_the_flows = (system.A @ flow.value.ravel() - system.b).reshape(N, L)
    steps = (
        equation(
            rf"Take $\alpha = 1/2$. The routes affect one another only through $N + L$ prices, $u_i = {true_u}$ and "
            rf"$v_j = {true_v}$. In these, row $ij$ of $A\pi = b$ involves one flow only.",
            p.evidence,
            (
                2 * Term(r"(A\pi - b)_{ij}", residual.value.reshape(N, L)),
                formulas.multiplier(p.plan, true_u.named("u_i"), true_v.named("v_j"), c, a),
            ),
        ),
        equation(
            r"So the prices give every flow. Think of $g_{ij} = 1/(2a_{ij})$ as the route's conductance.",
            p.evidence,
            (flow.named(r"\pi_{ij}"), g * (u + v - c)),
            also=agree(formulas.multiplier(flow, u, v, c, a), 0),
        ),
        equation(
            "Put these flows back into the definition of $u_i$. This gives one equation for each group.",
            p.evidence,
            (row_form, row_gap.named("0")),
        ),
        equation(
            r"Do the same for each destination. Prices that meet both sets of equations give flows with $A\pi = b$.",
            p.evidence,
            (column_form, column_gap.named("0")),
            also=agree(at_the_flows, p.epsilon * row_form + p.delta * column_form),
        ),
        equation(
            r"The matrix $K$ of these equations has size $N + L$, not $NL$. Its diagonal holds "
            r"$p_i = 1/(2\varepsilon_i) + \sum_j g_{ij}$ and $q_j = 1/(2\delta_j) + \sum_i g_{ij}$, so it is "
            "diagonally dominant and has an inverse.",
            p.evidence,
            (Term("K", np.array(sp.Matrix(gaps).jacobian(prices.tolist()))), matrix(cells)),
        ),
    )
    return Derivation("The system of size N + L", steps)


def _indicators(N: int, L: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """As rows: every e_i ⊗ 1, every 1 ⊗ e_j, and every printed e_j ⊗ 1."""
    ones_n, ones_l = np.ones(N, dtype=int), np.ones(L, dtype=int)
    eye_n, eye_l = np.eye(N, dtype=int), np.eye(L, dtype=int)
    return np.kron(eye_n, ones_l), np.kron(ones_n, eye_l), np.kron(eye_l, ones_n)


def _run_exactly(vectors: np.ndarray) -> tuple[Term, Term]:
    numbers = np.array([Fraction(value) for value in range(1, 12)])
    a, weights = numbers[:6].reshape(2, 3), 1 / numbers[6:]
    system = System(a, weights[:2], weights[2:], a)
    inverse = np.diag(1 / a.ravel())
    for vector, weight in zip(vectors.tolist(), weights, strict=True):
        inverse = formulas.sherman_morrison(inverse, np.array(vector, dtype=object), weight)
    return Term("B_{N+L}^{-1}", inverse), Term("A^{-1}", np.array(sp.Matrix(system.A).inv()))
