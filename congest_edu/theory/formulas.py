"""Each formula of the theory, written once as plain arithmetic.

Arguments may be floats, NumPy arrays, fractions or SymPy symbols, so the formula that is proved is the formula that
is plotted. Give at least one fraction or symbol for an exact result: Python divides two integers in floating point.
Nothing is validated here. Weights are those of α = ½; for another α pass wε and wδ, with w = ``penalty_scale(α)``.

Names that begin with ``printed_`` follow the paper where it differs from the corrected form. Most of those are false.
"""

from typing import Any, NamedTuple

Value = Any  # a float, an array, a Fraction or a SymPy expression


class Entries(NamedTuple):
    """The four distinct entries of a combination of I, R, C and J, by how the two routes are related."""

    diag: Value  # the same route
    row: Value  # the same group, another destination
    col: Value  # another group, the same destination
    other: Value  # nothing in common


class Coefficients(NamedTuple):
    """The matrix ``identity·I + row·R + column·C + ones·J``, with R = I ⊗ 1, C = 1 ⊗ I and J all ones."""

    identity: Value
    row: Value
    column: Value
    ones: Value

    def entries(self) -> Entries:
        """The four distinct entries of this matrix."""
        return Entries(
            diag=self.identity + self.row + self.column + self.ones,
            row=self.row + self.ones,
            col=self.column + self.ones,
            other=self.ones,
        )


class Effects(NamedTuple):
    """How π_ij answers a change on its own route, on route iℓ of its row, and on route kj of its column."""

    own: Value
    row: Value
    column: Value


class SeriesBounds(NamedTuple):
    """Bounds on any entry of the even part (k = 2, 4, …) and the odd part (k = 3, 5, …) of Σ (ζ/ρ)ᵏ Yᵏ."""

    even_lower: Value
    even_upper: Value
    odd_lower: Value
    odd_upper: Value


# The model


def penalty_scale(alpha: Value) -> Value:
    """The factor w on both kinds of weight that turns a problem with any α > 0 into one with α = ½."""
    return (1 - alpha) / alpha


def objective(
    plan: Value, c: Value, a: Value, mu: Value, nu: Value, epsilon: Value, delta: Value, alpha: Value
) -> Value:
    """F without its fixed costs, for an array whose last two axes are a plan. The weights are not scaled by w."""
    cost = (c * plan + a * plan**2).sum(axis=(-2, -1))
    rows = (epsilon * (plan.sum(axis=-1) - mu) ** 2).sum(axis=-1)
    columns = (delta * (plan.sum(axis=-2) - nu) ** 2).sum(axis=-1)
    return alpha * cost + (1 - alpha) * (rows + columns)


def right_side(c: Value, mu: Value, nu: Value, epsilon: Value, delta: Value) -> Value:
    """The entry b_ij of the system Aπ = b."""
    return epsilon * mu + delta * nu - c / 2


def price(weight: Value, target: Value, total: Value) -> Value:
    """The price u_i of a row, or v_j of a column, from its weight, its target and its sum."""
    return 2 * weight * (target - total)


def flow_at_prices(u: Value, v: Value, c: Value, a: Value) -> Value:
    """The flow on a used route. Where this is negative the route is unused."""
    return (u + v - c) / (2 * a)


def multiplier(flow: Value, u: Value, v: Value, c: Value, a: Value) -> Value:
    """The multiplier γ_ij of π_ij ≥ 0: what one more person on the route would cost beyond the prices."""
    return c + 2 * a * flow - u - v


def existence_box(N: Value, L: Value, largest_mu: Value, largest_nu: Value) -> Value:
    """The side of the paper's box around the minimiser. It needs c ≥ 0, as does the sharper max(μ_i, ν_j)."""
    return N * largest_mu + L * largest_nu


# The Neumann series


def penalty_norm_bound(N: Value, L: Value, largest_epsilon: Value, largest_delta: Value) -> Value:
    """A bound on the norm of X. Assumption 1 asks that it be below every a_ij."""
    return L * largest_epsilon + N * largest_delta


def truncation_bound(n: Value, norm: Value, order: Value, largest_start: Value) -> Value:
    """Theorem 3.3: a bound on max |π_k − A⁻¹b|, from ``norm`` = ‖D⁻¹X‖₂ < 1 and ``largest_start`` = max |D⁻¹b|."""
    return _square_root(n) * norm ** (order + 1) * largest_start / (1 - norm)


def damping_factor(radius: Value) -> Value:
    """The step length with which the iteration converges for every spectral radius of D⁻¹X."""
    return 2 / (2 + radius)


def damped_rate(radius: Value) -> Value:
    """The factor by which each damped step shrinks the error."""
    return radius / (2 + radius)


# One penalty only: Theorem 3.4 and Corollary 3.5. For the mirror case ε = 0, pass N for L, δ_j for ε_i and columns.


def block_coefficient(L: Value, beta: Value, epsilon: Value) -> Value:
    """Theorem 3.4: the block of A⁻¹ for one group is I/β plus this number in every entry."""
    return -epsilon / (beta * (beta + L * epsilon))


def one_penalty_flow(L: Value, beta: Value, epsilon: Value, b: Value, b_total: Value) -> Value:
    """Corollary 3.5: the entry ij of A⁻¹b, where ``b_total`` is the sum of b over row i."""
    return b / beta + block_coefficient(L, beta, epsilon) * b_total


# Equal weights: a = ρ and ε = δ = ζ, so that A = ρI + ζY with Y = R + C


def y_entry(N: int, L: int, p: int, q: int) -> int:
    """The entry of Y for routes p and q, numbered from 1 row by row."""
    return int((p - 1) // L == (q - 1) // L) + int(p % L == q % L)


def printed_y_entry(N: int, L: int, p: int, q: int) -> int:
    """The entry of Y as printed, with N where L belongs."""
    if p == q:
        return 2
    return int((p - 1) // N == (q - 1) // N or p % N == q % N)


def y_power(N: Value, L: Value, k: Value) -> Coefficients:
    """Yᵏ for k ≥ 1.

    >>> y_power(2, 3, 2).entries()
    Entries(diag=7, row=5, col=4, other=2)
    """
    mixed = (N + L) ** k - N**k - L**k
    # Every term left by the binomial theorem has the factor NL, so whole numbers stay whole.
    ones = mixed // (N * L) if type(mixed) is int else mixed / (N * L)
    return Coefficients(0, L ** (k - 1), N ** (k - 1), ones)


def y_power_upper(N: Value, L: Value, k: Value) -> Value:
    """Lemma 3.6: no entry of Yᵏ exceeds (2NL)ᵏ/(NL), for k ≥ 1."""
    return 2**k * (N * L) ** (k - 1)


def y_power_lower(N: Value, L: Value, k: Value) -> Value:
    """Lemma 3.7: no entry of Yᵏ is below (NL)^⌊k/2⌋/(NL), for k ≥ 2."""
    return (N * L) ** (k // 2 - 1)


def equal_weight_inverse(N: Value, L: Value, rho: Value, zeta: Value) -> Coefficients:
    """The exact inverse of ρI + ζY, for any ρ, ζ > 0."""
    by_row, by_column, by_both = rho + L * zeta, rho + N * zeta, rho + (N + L) * zeta
    return Coefficients(
        identity=1 / rho,
        row=-zeta / (rho * by_row),
        column=-zeta / (rho * by_column),
        ones=zeta**2 * (2 * rho + (N + L) * zeta) / (rho * by_row * by_column * by_both),
    )


def inverse_entries(N: Value, L: Value, rho: Value, zeta: Value) -> Entries:
    """The four distinct entries of the exact inverse under equal weights.

    >>> from fractions import Fraction
    >>> inverse_entries(2, 2, Fraction(100), 1).diag
    Fraction(5201, 530400)
    """
    return equal_weight_inverse(N, L, rho, zeta).entries()


def equal_weight_threshold(N: Value, L: Value, zeta: Value) -> Value:
    """The value that ρ must exceed under Assumption 4."""
    return 2 * N * L * zeta


def series_bounds(N: Value, L: Value, rho: Value, zeta: Value) -> SeriesBounds:
    """The geometric sums that Lemmas 3.6 and 3.7 give, under Assumption 4."""
    n = N * L
    slow, fast = rho**2 - n * zeta**2, rho**2 - 4 * n**2 * zeta**2
    return SeriesBounds(
        even_lower=zeta**2 / slow,
        even_upper=4 * n * zeta**2 / fast,
        odd_lower=zeta**3 / (rho * slow),
        odd_upper=8 * n**2 * zeta**3 / (rho * fast),
    )


def printed_series_bounds(N: Value, L: Value, rho: Value, zeta: Value) -> SeriesBounds:
    """The same sums as the proof of Lemma 3.8 prints them. Only ``even_upper`` is a true bound."""
    n = N * L
    return SeriesBounds(
        even_lower=n * zeta**2 / (rho**2 - n * zeta**2),
        even_upper=4 * n**2 * zeta**2 / (rho**2 - 4 * n**2 * zeta**2),
        odd_lower=rho**3 / (rho * (rho**2 - n * zeta**2)),
        odd_upper=8 * n**2 * zeta**3 / (rho * (rho**2 - 4 * n**2 * rho**2)),
    )


def lower_from_series(sums: SeriesBounds, rho: Value, zeta: Value) -> Value:
    """A lower bound on the entries of A⁻¹, from bounds on the two parts of its series."""
    return (-2 * zeta / rho + sums.even_lower - sums.odd_upper) / rho


def upper_from_series(sums: SeriesBounds, rho: Value) -> Value:
    """An upper bound on the entries of A⁻¹, from bounds on the two parts of its series."""
    return (1 + sums.even_upper - sums.odd_lower) / rho


def c1(N: Value, L: Value, rho: Value, zeta: Value) -> Value:
    """Lemma 3.8, corrected: a lower bound on every entry of A⁻¹ under Assumption 4."""
    return lower_from_series(series_bounds(N, L, rho, zeta), rho, zeta)


def c2(N: Value, L: Value, rho: Value, zeta: Value) -> Value:
    """Lemma 3.8, corrected: an upper bound on every entry of A⁻¹ under Assumption 4."""
    return upper_from_series(series_bounds(N, L, rho, zeta), rho)


def printed_c1(N: Value, L: Value, rho: Value, zeta: Value) -> Value:
    """C₁ as printed. It is a true lower bound, though its derivation slips."""
    n = N * L
    top = (
        4 * zeta * n**3 * (2 * zeta**3 - 2 * zeta * rho**2 - rho**3)
        + 8 * n**2 * rho**2 * (rho**2 - zeta**2)
        + zeta * n * rho**2 * (2 * zeta + rho)
        - 2 * rho**4
    )
    return zeta * top / (rho**4 * (zeta**2 * n - rho**2) * (2 * n - 1) * (2 * n + 1))


def printed_c2(N: Value, L: Value, rho: Value, zeta: Value) -> Value:
    """C₂ as printed. It is not an upper bound."""
    n = N * L
    return zeta**2 * n * rho * (4 * n - 1) / ((rho**2 - zeta**2 * n) * (rho - 2 * n * zeta) * (rho + 2 * n * zeta))


def capacity(N: Value, L: Value, lower: Value, upper: Value, largest_b: Value) -> Value:
    """Theorem 3.9: NL·max(|C₁|, C₂)·max |b|, for whichever bounds C₁ = ``lower`` and C₂ = ``upper`` are given."""
    return N * L * larger(abs(lower), upper) * largest_b


# Comparative statics


def order_0_flow(c: Value, a: Value, mu: Value, nu: Value, epsilon: Value, delta: Value) -> Value:
    """The entry ij of D⁻¹b."""
    return right_side(c, mu, nu, epsilon, delta) / a


def order_1_cost_effects(a: Value, a_row: Value, a_column: Value, epsilon: Value, delta: Value) -> Effects:
    """∂π_ij/∂c to first order, where ``a``, ``a_row`` and ``a_column`` are a_ij, a_iℓ and a_kj."""
    return Effects(
        own=-(a - epsilon - delta) / (2 * a**2),
        row=epsilon / (2 * a * a_row),
        column=delta / (2 * a * a_column),
    )


def printed_order_1_cost_effects(a: Value, a_row: Value, a_column: Value, epsilon: Value, delta: Value) -> Effects:
    """∂π_ij/∂c to first order, as printed."""
    return Effects(own=-(1 - (epsilon + delta)) / a**2, row=epsilon / a**2, column=delta / a**2)


def congestion_effect(cost_effect: Value, flow: Value) -> Value:
    """∂π_ij/∂a_kℓ, from ∂π_ij/∂c_kℓ and the flow π_kℓ."""
    return 2 * flow * cost_effect


def cost_jacobian(inverse: Value) -> Value:
    """∂π/∂c at an interior solution, from A⁻¹ or an approximation to it."""
    return -inverse / 2


def printed_cost_jacobian(inverse: Value) -> Value:
    """∂π/∂c as printed: twice too large."""
    return -inverse


def sherman_morrison(inverse: Value, z: Value, weight: Value) -> Value:
    """The inverse of B + weight·zzᵀ, from the symmetric ``inverse`` of B and a one-dimensional array z."""
    image = inverse @ z
    return inverse - image[:, None] * image * sherman_morrison_factor(weight, z @ image)


def sherman_morrison_factor(weight: Value, quadratic_form: Value) -> Value:
    """The multiple of (B⁻¹z)(B⁻¹z)ᵀ that the update takes away, where ``quadratic_form`` is zᵀB⁻¹z."""
    return weight / (1 + weight * quadratic_form)


def first_order_inverse(d_inverse: Value, x: Value) -> Value:
    """The first truncation of A⁻¹, from the matrices D⁻¹ and X."""
    return d_inverse - d_inverse @ x @ d_inverse


def printed_first_order_inverse(d_inverse: Value, x: Value) -> Value:
    """The first truncation as printed. It is right only when D and X commute."""
    return d_inverse - d_inverse @ d_inverse @ x


def larger(x: Value, y: Value) -> Value:
    """max(x, y) in a form that arrays, fractions and symbols all accept."""
    return (x + y + abs(x - y)) / 2


def _square_root(x: Value) -> Value:
    is_symbolic = hasattr(x, "free_symbols")
    return x ** ((x * 0 + 1) / 2) if is_symbolic else x**0.5
