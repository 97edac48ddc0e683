"""Checks of the printed plans of Appendix B, against the solver and its certificate of optimality."""

import numpy as np

from congest_edu.model import Solution, example, examples
from congest_edu.solvers import solve
from congest_edu.symbolic.claims.cases import Case, subscript
from congest_edu.symbolic.claims.evidence import Evidence, Finding, judge, with_remarks
from congest_edu.symbolic.claims.series import meets_assumption_1, spectral_radius
from congest_edu.symbolic.lines import as_lines

TOLERANCE = 1e-4  # the plans are printed to six significant digits


def _printed_plans(label: str) -> Evidence:
    lines = []
    for name in (name for name in examples.NAMES if name.startswith(label)):
        solution, printed = solve(example(name)), examples.PRINTED_PLANS[name]
        gaps = abs(solution.plan - printed)
        if gaps.max() <= TOLERANCE:
            certified = f"whose optimality conditions hold to {max(solution.residual, 1e-12):.0e}"
            lines.append(f"{name}: every printed entry is within {TOLERANCE} of the solver's plan, {certified}.")
        elif _is_another_optimum(printed, solution):
            lines.append(f"{name}: the printed plan meets the marginals and has the optimal cost, {solution.cost:.6g}.")
        else:
            cell = np.unravel_index(gaps.argmax(), gaps.shape)
            finding = (
                f"{name}: π{subscript(*cell)} is printed as {printed[cell]:.6g}, and is {solution.plan[cell]:.6g}."
            )
            return Evidence(False, "numeric", as_lines([finding]), {"example": name})
    evidence = Evidence(True, "numeric", as_lines(lines))
    return with_remarks(evidence, _series_remark(label)) if label in examples.NAMES else evidence


def _is_another_optimum(plan: np.ndarray, solution: Solution) -> bool:
    other = Solution(solution.problem, plan, solution.u, solution.v)
    return not solution.is_unique and other.residual <= 1e-9


def _series_remark(name: str) -> str:
    case = Case.from_example(name)
    radius = spectral_radius(case)
    return (
        f"{name} {'meets' if meets_assumption_1(case) else 'does not meet'} Assumption 1. "
        "The spectral radius of D⁻¹X is "
        f"{radius:.3f}, so the Neumann series {'converges' if radius < 1 else 'diverges'} on it."
    )


def _matched(name: str, group: int) -> str:
    solution = solve(example(name))
    return f"{solution.row_sums[group - 1] / solution.problem.mu[group - 1]:.0%}"


def b1() -> Finding:
    return judge(_printed_plans("B.1"))


def b2() -> Finding:
    return judge(_printed_plans("B.2"))


def b3() -> Finding:
    return judge(_printed_plans("B.3"))


def b4() -> Finding:
    remark = (
        f"The paper's discussion has hardly anyone of group 2 matched; in this plan {_matched('B.4', 2)} of them are."
    )
    return judge(with_remarks(_printed_plans("B.4"), remark))


def b5() -> Finding:
    remark = (
        f"The paper's discussion gives group 4 the share that belongs to group 2: {_matched('B.5', 2)} of group 2 "
        f"are matched, and {_matched('B.5', 4)} of group 4."
    )
    return judge(with_remarks(_printed_plans("B.5"), remark))
