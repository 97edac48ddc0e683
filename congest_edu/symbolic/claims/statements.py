"""What the paper says, in our words, and what to say in its place where a check refutes it. No verdict is kept here."""

from dataclasses import dataclass

from congest_edu.symbolic.lines import Line, as_lines

NOTATION = (
    "Plans are flattened row by row, and n = NL. R joins the routes of one group, C those of one destination, and J is "
    "all ones. As in the paper, α = ½ and the solution is interior unless a statement says otherwise."
)


@dataclass(frozen=True)
class Statement:
    """One statement of the paper.

    Attributes
    ----------
    id, title : str
    check : str
        The module of this package and the function in it that decides the statement.
    claim, correction : tuple of Line
        The statement as printed, and the version that its check tries in case of need.
    revised : str
        What the authors' own revision corrects here, if anything.
    """

    id: str
    title: str
    check: str
    claim: tuple[Line, ...]
    correction: tuple[Line, ...] = ()
    revised: str = ""


def _statement(
    id: str, title: str, check: str, *claim: str | Line, instead: tuple[str | Line, ...] = (), revised: str = ""
) -> Statement:
    return Statement(id, title, check, as_lines(claim), as_lines(instead), revised)


_C1 = Line(
    "C₁ = (−2ζ/ρ + ζ²/(ρ² − nζ²) − 8n²ζ³/(ρ(ρ² − 4n²ζ²)))/ρ",
    r"C_1 = \frac{1}{\rho}\left(-\frac{2\zeta}{\rho} + \frac{\zeta^2}{\rho^2 - n\zeta^2}"
    r" - \frac{8n^2\zeta^3}{\rho(\rho^2 - 4n^2\zeta^2)}\right)",
)
_C2 = Line(
    "C₂ = (1 + 4nζ²/(ρ² − 4n²ζ²) − ζ³/(ρ(ρ² − nζ²)))/ρ",
    r"C_2 = \frac{1}{\rho}\left(1 + \frac{4n\zeta^2}{\rho^2 - 4n^2\zeta^2}"
    r" - \frac{\zeta^3}{\rho(\rho^2 - n\zeta^2)}\right)",
)
_EQUAL_WEIGHTS = "With a = ρ, ε = δ = ζ and ρ > 2nζ (Assumption 4, which implies Assumption 1),"

STATEMENTS: tuple[Statement, ...] = (
    _statement(
        "existence-box",
        "Existence: the minimiser lies in a box",
        "model.existence_box",
        "The search for a minimiser of F can be confined to plans with",
        Line("0 ≤ π_ij ≤ N max μ + L max ν", r"0 \le \pi_{ij} \le N \max_i \mu_i + L \max_j \nu_j"),
        instead=("It holds when no cost is negative: c ≥ 0.",),
    ),
    _statement(
        "uniqueness",
        "Uniqueness of the minimiser",
        "model.uniqueness",
        "F is strictly convex and has one minimiser, for any α from 0 to 1.",
        instead=("It holds when α > 0 and every a_ij > 0.",),
    ),
    _statement(
        "kkt-system",
        "The KKT system",
        "model.kkt_system",
        "At an interior solution, ∇F = 0 is the linear system Aπ = b, with b_ij = ε_i μ_i + δ_j ν_j − c_ij/2 and",
        Line(
            "A = D + E + F = Diag(a) + Diag(ε) ⊗ 1 + 1 ⊗ Diag(δ)",
            r"A = D + E + F = \operatorname{Diag}(a) + \operatorname{Diag}(\varepsilon) \otimes \mathbf{1}_{L \times L}"
            r" + \mathbf{1}_{N \times N} \otimes \operatorname{Diag}(\delta)",
        ),
        "In this sum F is a matrix, and not the objective.",
    ),
    _statement(
        "lemma-3.1",
        "Lemma 3.1: A is invertible",
        "model.positive_definite",
        "With positive parameters, det A > 0.",
    ),
    _statement(
        "lemma-3.2",
        "Lemma 3.2: the Neumann series",
        "series.neumann_series",
        "Write X = E + F. If L max ε + N max δ < min a (Assumption 1), then",
        Line("A⁻¹ = Σ_k (−D⁻¹X)ᵏ D⁻¹", r"A^{-1} = \sum_{k=0}^{\infty} (-D^{-1}X)^k D^{-1}"),
    ),
    _statement(
        "theorem-3.3",
        "Theorem 3.3: the truncations converge",
        "series.truncation_rate",
        "Under Assumption 1, the plan π_k from the terms of orders 0 to k tends to A⁻¹b. With q = ‖D⁻¹X‖,",
        Line(
            "‖π_k − A⁻¹b‖∞ ≤ √n qᵏ⁺¹ ‖D⁻¹b‖∞ / (1 − q)",
            r"\|\pi_k - A^{-1}b\|_\infty \le \frac{\sqrt{n}\, q^{k+1}}{1 - q} \|D^{-1}b\|_\infty",
        ),
    ),
    _statement(
        "theorem-3.4",
        "Theorem 3.4: the inverse with one penalty",
        "series.closed_form_inverse",
        "If δ = 0 and D = βI (Assumption 2), and Lε_i < min(1, β) (Assumption 3), then",
        Line(
            "A⁻¹ = I/β − Diag(ε_i/(β(β + Lε_i))) ⊗ 1",
            r"A^{-1} = \frac{I}{\beta} - \operatorname{Diag}\left(\frac{\varepsilon_i}{\beta(\beta + L\varepsilon_i)}"
            r"\right) \otimes \mathbf{1}_{L \times L}",
        ),
    ),
    _statement(
        "corollary-3.5",
        "Corollary 3.5: the plan with one penalty",
        "series.closed_form_plan",
        "Under Assumptions 2 and 3, and if these numbers are positive, the optimum is",
        Line(
            "π_ij = b_ij/β − ε_i Σ_ℓ b_iℓ/(β² + Lε_i β)",
            r"\pi_{ij} = \frac{b_{ij}}{\beta} - \frac{\varepsilon_i}{\beta^2 + L\varepsilon_i\beta}"
            r" \sum_{\ell} b_{i\ell}",
        ),
    ),
    _statement(
        "matrix-y",
        "The entries of the matrix Y",
        "bounds.matrix_y",
        "When ε = δ = ζ, X = ζY. Y has 2 on its diagonal. Any other entry Y_pq is 0, except that it is 1 when",
        Line(
            "⌈p/N⌉ = ⌈q/N⌉ or p ≡ q (mod N)",
            r"\lceil p/N \rceil = \lceil q/N \rceil \quad \text{or} \quad p \equiv q \; (\operatorname{mod} N)",
        ),
        instead=(
            "A group has L routes, so L belongs in the place of N. Then Y = R + C:",
            Line(
                "⌈p/L⌉ = ⌈q/L⌉ or p ≡ q (mod L)",
                r"\lceil p/L \rceil = \lceil q/L \rceil \quad \text{or} \quad p \equiv q \; (\operatorname{mod} L)",
            ),
        ),
        revised="Y",
    ),
    _statement(
        "lemma-3.6",
        "Lemma 3.6: powers of Y, from above",
        "bounds.power_upper",
        "With Y = R + C and k ≥ 1,",
        Line("(Yᵏ)_pq ≤ (2n)ᵏ/n", r"(Y^k)_{pq} \le \frac{(2n)^k}{n}"),
    ),
    _statement(
        "lemma-3.7",
        "Lemma 3.7: powers of Y, from below",
        "bounds.power_lower",
        "With Y = R + C and k ≥ 2,",
        Line("(Yᵏ)_pq ≥ n^⌊k/2⌋/n", r"(Y^k)_{pq} \ge \frac{n^{\lfloor k/2 \rfloor}}{n}"),
    ),
    _statement(
        "lemma-3.8-lower",
        "Lemma 3.8: the lower bound C₁",
        "bounds.inverse_lower",
        f"{_EQUAL_WEIGHTS} every entry of A⁻¹ is at least",
        Line(
            "C₁ = ζP/(ρ⁴(ζ²n − ρ²)(2n − 1)(2n + 1))",
            r"C_1 = \frac{\zeta P}{\rho^4(\zeta^2 n - \rho^2)(2n - 1)(2n + 1)}",
        ),
        "where",
        Line(
            "P = 4ζn³(2ζ³ − 2ζρ² − ρ³) + 8n²ρ²(ρ² − ζ²) + ζnρ²(2ζ + ρ) − 2ρ⁴",
            r"P = 4\zeta n^3(2\zeta^3 - 2\zeta\rho^2 - \rho^3) + 8n^2\rho^2(\rho^2 - \zeta^2)"
            r" + \zeta n\rho^2(2\zeta + \rho) - 2\rho^4",
        ),
        instead=("The printed derivation has slips in its geometric sums. Carried through, it gives", _C1),
        revised="C₁",
    ),
    _statement(
        "lemma-3.8-upper",
        "Lemma 3.8: the upper bound C₂",
        "bounds.inverse_upper",
        f"{_EQUAL_WEIGHTS} every entry of A⁻¹ is at most",
        Line(
            "C₂ = ζ²nρ(4n − 1)/((ρ² − ζ²n)(ρ − 2nζ)(ρ + 2nζ))",
            r"C_2 = \frac{\zeta^2 n\rho(4n - 1)}{(\rho^2 - \zeta^2 n)(\rho - 2n\zeta)(\rho + 2n\zeta)}",
        ),
        instead=("One sum in the printed proof has ρ³ for ζ³. With the sums put right, the bound is", _C2),
        revised="C₂",
    ),
    _statement(
        "theorem-3.9",
        "Theorem 3.9: a capacity for every route",
        "bounds.capacity",
        f"{_EQUAL_WEIGHTS} and with C₁ and C₂ as printed in Lemma 3.8,",
        Line("π_ij ≤ n max(|C₁|, C₂) max |b|", r"\pi_{ij} \le n \max(|C_1|, C_2) \max_{k,\ell} |b_{k\ell}|"),
        instead=("The argument is sound, and only its constants need mending:", _C1, _C2),
        revised="C₁ and C₂",
    ),
    _statement(
        "algorithm-1",
        "Algorithm 1: rank-one updates",
        "algorithm.result",
        "Starting from D⁻¹, one Sherman–Morrison update for each group and one for each destination give A⁻¹. "
        "The update for destination j (line 9) uses the vector",
        Line("v = √δ_j e_j ⊗ 1_N", r"v = \sqrt{\delta_j}\; e_j \otimes \mathbf{1}_N"),
        instead=(
            "The two factors change places, so that the vector marks the routes into destination j:",
            Line("v = √δ_j 1_N ⊗ e_j", r"v = \sqrt{\delta_j}\; \mathbf{1}_N \otimes e_j"),
        ),
        revised="Algorithm 1",
    ),
    _statement(
        "theorem-3.10",
        "Theorem 3.10: the cost of Algorithm 1",
        "algorithm.cost",
        "Algorithm 1, read with 1_N ⊗ e_j in line 9, finds an interior optimum in O((N + L)n²) operations.",
    ),
    _statement(
        "statics-order-0",
        "Comparative statics at order 0",
        "statics.order_0",
        "With D⁻¹ in place of A⁻¹, a positive flow falls with its own c and a, and rises with ε_i, δ_j, μ_i and ν_j:",
        Line(
            "π_ij ≈ (2(ε_i μ_i + δ_j ν_j) − c_ij)/(2a_ij)",
            r"\pi_{ij} \approx \frac{2(\varepsilon_i\mu_i + \delta_j\nu_j) - c_{ij}}{2a_{ij}}",
        ),
    ),
    _statement(
        "first-order-inverse",
        "The inverse to first order",
        "statics.first_order_inverse",
        "The first two terms of the Neumann series add up to",
        Line("D⁻¹ − D⁻²X", "D^{-1} - D^{-2} X"),
        instead=(
            "D and X need not commute, so X stays in the middle:",
            Line("D⁻¹ − D⁻¹XD⁻¹", "D^{-1} - D^{-1} X D^{-1}"),
        ),
        revised="the first-order inverse",
    ),
    _statement(
        "jacobian",
        "The Jacobian of the optimal plan",
        "statics.jacobian",
        "At an interior solution,",
        Line(
            "∂π/∂(c, a) = −A⁻¹[I, 2 Diag π]",
            r"\frac{\partial \pi}{\partial (c, a)} = -A^{-1} \left[ I, \; 2 \operatorname{Diag} \pi \right]",
        ),
        instead=(
            "b contains c/2, so the derivatives are half as large:",
            Line(
                "∂π/∂(c, a) = −A⁻¹[½I, Diag π]",
                r"\frac{\partial \pi}{\partial (c, a)} = -A^{-1} \left[ \frac{1}{2} I, "
                r"\; \operatorname{Diag} \pi \right]",
            ),
        ),
        revised="the derivatives",
    ),
    _statement(
        "statics-order-1",
        "Comparative statics at order 1",
        "statics.order_1",
        "To first order, the effects on π_ij of its own cost, of another in its row and of another in its column are",
        Line(
            "−(1 − ε_i − δ_j)/a_ij²,   ε_i/a_ij²,   δ_j/a_ij²",
            r"-\frac{1 - \varepsilon_i - \delta_j}{a_{ij}^2}, \qquad \frac{\varepsilon_i}{a_{ij}^2},"
            r" \qquad \frac{\delta_j}{a_{ij}^2}",
        ),
        "The effect of a_kℓ is 2π_kℓ times that of c_kℓ. The own effect is negative when ε_i + δ_j < 1.",
        instead=(
            "The effects of c_ij, c_iℓ and c_kj are",
            Line(
                "−(a_ij − ε_i − δ_j)/(2a_ij²),   ε_i/(2a_ij a_iℓ),   δ_j/(2a_ij a_kj)",
                r"-\frac{a_{ij} - \varepsilon_i - \delta_j}{2a_{ij}^2}, \qquad \frac{\varepsilon_i}{2a_{ij}a_{i\ell}},"
                r" \qquad \frac{\delta_j}{2a_{ij}a_{kj}}",
            ),
            "The rule for a_kℓ stands. The own effect is negative when ε_i + δ_j < a_ij.",
        ),
        revised="the derivatives",
    ),
    *(
        _statement(f"example-b{number}", f"Example B.{number}: {subject}", f"examples.b{number}", claim)
        for number, subject, claim in (
            (1, "patients and networks", "The printed plan solves the model with congestion and penalties."),
            (2, "exact marginals", "The two printed plans solve the quadratic and the linear model."),
            (3, "priorities", "The printed plan solves B.1 with unequal weights."),
            (4, "excess demand", "The printed plan solves the model with more patients than places."),
            (
                5,
                "pupils and schools",
                "The three printed plans solve the penalised, the quadratic and the linear model.",
            ),
        )
    ),
)
