"""How problems and solutions show themselves in a terminal and in a notebook."""

from collections.abc import Sequence
from html import escape

import numpy as np

from congest_edu.model.problem import Problem
from congest_edu.model.solution import Solution
from congest_edu.model.validation import Array, compact

MAX_ROWS, MAX_COLUMNS = 12, 8
# Loose enough for totals that agree only in single precision.
CERTIFIED = 1e-6

_CELL = "padding:.2em .6em;white-space:nowrap;background:none;border:0;font-variant-numeric:tabular-nums"
_RULE = "1px solid #8888"


def problem_text(problem: Problem) -> str:
    """One line that says what kind of problem this is."""
    return f"<Problem {_size(problem)}: {_description(problem)}>"


def solution_text(solution: Solution) -> str:
    """The objective, the certificate and the plan, which NumPy shortens when it is large."""
    plan = np.array2string(solution.plan, threshold=100, formatter={"float_kind": lambda x: f"{_number(float(x)):>9}"})
    head = f"F = {_number(solution.objective)}, residual {solution.residual:.0e}"
    doubt = "" if solution.is_unique else ", need not be unique"
    return f"<Solution {_size(solution.problem)}{_method(solution)}: {head}{doubt}\n{plan}>"


def problem_html(problem: Problem) -> str:
    """Costs with the targets and weights in the margins; congestion and fixed costs where they vary."""
    notes, tables = [], []
    for title, matrix in (("Congestion a", problem.a), ("Fixed cost d", problem.d)):
        if np.ptp(compact(matrix)):
            tables.append(_table(problem, title, matrix))
        elif matrix[0, 0]:
            notes.append(f"{title} = {_number(matrix[0, 0])} on every route.")
    right = [("Target μ", problem.mu), ("Weight ε", problem.epsilon)]
    below = [("Target ν", problem.nu), ("Weight δ", problem.delta)]
    heading = f"<b>Problem {_size(problem)}</b>: {_description(problem)}."
    return _card(heading, [_table(problem, "Cost c", problem.c, right, below), *tables], notes)


def solution_html(solution: Solution) -> str:
    """The plan with its totals against the targets, and the certificate."""
    problem = solution.problem
    right = [("Total", solution.row_sums), ("Target μ", problem.mu), ("Price u", solution.u)]
    below = [("Total", solution.column_sums), ("Target ν", problem.nu), ("Price v", solution.v)]
    heading = (
        f"<b>Solution {_size(problem)}{_method(solution)}</b>: objective F = {_number(solution.objective)}, "
        f"from cost {_number(solution.cost)} and penalty {_number(solution.penalty)}."
    )
    used = f"{np.count_nonzero(solution.plan):,} of {solution.plan.size:,} routes are used"
    notes = [f"{used}, with {_number(solution.row_sums.sum())} matched in all."]
    if solution.residual <= CERTIFIED:
        notes.append(f"Certified optimal: the relative residual is {solution.residual:.0e}.")
        notes.append("No other plan is optimal." if solution.is_unique else "The optimum need not be unique.")
    else:
        notes.append(f"Not certified: the relative residual is {solution.residual:.0e}.")
    return _card(heading, [_table(problem, "Plan π", solution.plan, right, below)], notes)


def _size(problem: Problem) -> str:
    return "{}×{}".format(*problem.shape)


def _method(solution: Solution) -> str:
    if solution.is_integer:
        return " in whole numbers"
    return f" with entropy σ = {solution.sigma:g}" if solution.sigma else ""


def _description(problem: Problem) -> str:
    congested = compact(problem.a).any()
    totals = f"targets {_number(problem.mu.sum())} and {_number(problem.nu.sum())}"
    if min(problem.epsilon.min(), problem.delta.min()) == np.inf:
        return f"{'congestion with exact targets' if congested else 'classical transport'}, {totals}"
    return f"{'congestion' if congested else 'linear costs'} with penalties, α = {problem.alpha:g}, {totals}"


def _number(value: float) -> str:
    return f"{value:,.0f}" if 1e5 <= abs(value) < 1e12 else f"{value + 0.0:,.6g}"


def _label(text: str) -> str:
    # MathJax cannot pair delimiters across elements, which protects labels where the ignore classes are dropped.
    return escape(text).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def _card(heading: str, tables: list[str], notes: list[str]) -> str:
    footer = f'<p style="margin:.3em 0">{" ".join(notes)}</p>' if notes else ""
    return (
        '<div class="tex2jax_ignore mathjax_ignore" style="max-width:100%;min-width:0">'
        f'<p style="margin:.3em 0">{heading}</p>{"".join(tables)}{footer}</div>'
    )


def _header(text: str, scope: str, style: str = "") -> str:
    side = "left" if scope == "row" else "right"
    return f'<th scope="{scope}" style="{_CELL};text-align:{side};font-weight:600;{style}">{_label(text)}</th>'


def _cell(value: float | None, infinite: str = "exact", style: str = "") -> str:
    text = "" if value is None else infinite if value == np.inf else _number(value).replace("-", "−")
    return f'<td style="{_CELL};text-align:right;{style}">{text}</td>'


def _table(
    problem: Problem,
    title: str,
    matrix: Array,
    right: Sequence[tuple[str, Array]] = (),
    below: Sequence[tuple[str, Array]] = (),
) -> str:
    n, width = min(problem.shape[0], MAX_ROWS), min(problem.shape[1], MAX_COLUMNS)
    if (n, width) != problem.shape:
        title += f": {n} of {problem.shape[0]:,} rows and {width} of {problem.shape[1]:,} columns"
    under, beside = f"border-bottom:{_RULE}", f"border-left:{_RULE}"
    head = [_header("Group", "col", f"text-align:left;{under}")]
    head += [_header(name, "col", under) for name in problem.columns[:width]]
    head += [_header(name, "col", under if k else f"{under};{beside}") for k, (name, _) in enumerate(right)]
    lines = []
    for i in range(n):
        cells = [_header(problem.rows[i], "row"), *(_cell(value, "forbidden") for value in matrix[i, :width])]
        lines.append(cells + [_cell(values[i], style="" if k else beside) for k, (_, values) in enumerate(right)])
    for k, (name, values) in enumerate(below):
        over = "" if k else f"border-top:{_RULE}"
        cells = [_header(name, "row", over), *(_cell(value, style=over) for value in values[:width])]
        lines.append(cells + [_cell(None, style=over)] * len(right))
    body = "".join(f'<tr style="background:none">{"".join(cells)}</tr>' for cells in lines)
    return (
        f'<div role="group" aria-label="{title}" tabindex="0" style="overflow-x:auto;max-width:100%;margin:.4em 0">'
        '<table style="border-collapse:collapse;table-layout:auto;width:auto;margin:0;font-size:.9em">'
        f'<caption style="caption-side:top;text-align:left;color:inherit;padding:.2em .6em">{title}</caption>'
        f"<thead><tr>{''.join(head)}</tr></thead><tbody>{body}</tbody></table></div>"
    )
