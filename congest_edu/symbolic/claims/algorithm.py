"""Checks of Algorithm 1 and Theorem 3.10, by running the algorithm's own steps in exact arithmetic."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp

from congest_edu.model import Problem
from congest_edu.symbolic.algebra import is_zero
from congest_edu.symbolic.claims import cases, facts
from congest_edu.symbolic.claims.cases import Case, at_sizes, matrix_line, seeded_cases
from congest_edu.symbolic.claims.evidence import Evidence, Finding, judge, refuted, survived, with_remarks
from congest_edu.symbolic.lines import Line, decimal
from congest_edu.theory import dense, formulas
from congest_edu.theory.system import System

_BY_HAND = Case.of(2, 2, c=2, mu=4, nu=[6, 3])
_COUNTED_SIZES = ((2, 2), (2, 5), (5, 2), (4, 4), (6, 6))
_OPERATIONS_ALLOWED = 8  # for each entry of A⁻¹ and each update: a matrix-vector and an outer product need 5


def _updates(system: System, printed: bool) -> Iterator[tuple[np.ndarray, Any]]:
    """Each update's vector of zeros and ones, as the numeric algorithm marks it, with its exact weight."""
    any_problem = Problem(c=np.ones(system.shape), a=1, mu=1, nu=1, epsilon=1, delta=1)
    _, *steps = dense.algorithm_1_steps(any_problem, printed=printed)
    for step, weight in zip(steps, [*system.epsilon, *system.delta], strict=True):
        yield step.routes.ravel().astype(int), weight


def _run(system: System, printed: bool) -> np.ndarray:
    inverse = np.diag(1 / system.a.ravel())
    for vector, weight in _updates(system, printed):
        inverse = formulas.sherman_morrison(inverse, vector, weight)
    return (inverse @ system.b).reshape(system.shape)


def result() -> Finding:
    printed, b1 = _result(printed=True), Case.from_example("B.1")
    if not printed.holds:
        wrong, right = _run(b1.system, printed=True)[0, 1], b1.optimum()[0, 1]
        printed = with_remarks(
            printed, f"On B.1 it gives π₁₂ = {decimal(wrong, 3)}; the optimum has {decimal(right, 5)}."
        )
    return judge(printed, lambda: _result(printed=False))


def _result(printed: bool) -> Evidence:
    for case in [_BY_HAND, *seeded_cases()]:
        claimed, true = _run(case.system, printed), case.optimum()
        if cases.first_difference(true, claimed) is not None:
            vector, _ = list(_updates(case.system, printed))[case.shape[0]]
            return refuted(
                case.values(),
                *case.describe(),
                f"Line 9 marks the routes ({', '.join(map(str, vector))}) for destination 1. In the end,",
                matrix_line("the algorithm's plan", r"\text{the algorithm's plan}", claimed),
                matrix_line("the optimum", r"\text{the optimum}", true),
            )

    system, (w, s) = facts.symbolic_system(), sp.symbols("w s", positive=True)
    factor = formulas.sherman_morrison_factor(w, s)
    added = sum(weight * np.outer(vector, vector) for vector, weight in _updates(system, printed))
    return survived(
        f"against the minimiser of F {at_sizes()}",
        is_zero(w - factor - w * factor * s) and facts.all_zero(added - system.X),
        "For a symmetric B of any size, put u = B⁻¹z, s = zᵀu and f = w/(1 + ws). Then",
        Line(
            "(B + wzzᵀ)(B⁻¹ − fuuᵀ) = I + (w − f − wfs)zuᵀ",
            r"(B + w z z^\top)(B^{-1} - f u u^\top) = I + (w - f - wfs)\, z u^\top",
        ),
        "and the bracket is zero, so each update inverts the sum so far. The terms wzzᵀ add up to X: "
        "each joins the routes of one group, or those of one destination.",
        facts.PAIRS_OF_ROUTES,
    )


class _Tally:
    """Stands in for every number, and counts the arithmetic that is done on it."""

    operations = 0

    def _count(self, other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented
        self.operations += 1
        return self

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = __rtruediv__ = _count


def _operations(N: int, L: int) -> int:
    tally = _Tally()
    table = np.full((N, L), tally)
    inverse = np.full((N * L, N * L), tally)
    for vector, weight in _updates(System(table, table[:, 0], table[0], table), printed=False):
        inverse = formulas.sherman_morrison(inverse, vector, weight)
    np.matmul(inverse, table.ravel())
    return tally.operations


def cost() -> Finding:
    if not (correct := _result(printed=False)).holds:
        return judge(correct)
    ratios = []
    for N, L in _COUNTED_SIZES:
        ratios.append(Fraction(_operations(N, L), (N + L) * (N * L) ** 2))
        if ratios[-1] > _OPERATIONS_ALLOWED:
            finding = f"At {N}×{L} it takes {decimal(ratios[-1], 3)} (N + L)n² operations, over the allowance."
            return judge(refuted({"N": str(N), "L": str(L)}, finding))
    remark = (
        f"The counts of operations, divided by (N + L)n², are {', '.join(decimal(ratio, 3) for ratio in ratios)}. "
        "Each of the N + L updates takes one product of a matrix with a vector, and one outer product."
    )
    checked = (
        f"that the corrected algorithm finds the optimum, and its operations were counted {at_sizes(_COUNTED_SIZES)}"
    )
    return judge(with_remarks(survived(checked, False), remark))
