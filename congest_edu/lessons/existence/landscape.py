"""F drawn from above, for a problem with one group and two destinations."""

import numpy as np

import congest_edu as ce
from congest_edu.figures import Axis, Chart, number
from congest_edu.figures.style import GREY, ORANGE, SKY

RINGS = np.linspace(0.05, 1, 11) ** 2
"""Heights that grow as squares give evenly spaced contours on a quadratic bowl."""


def require_shape(problem: ce.Problem, shape: tuple[int, int]) -> None:
    if problem.shape != shape:
        raise ce.InputError(
            f"This picture needs a {shape[0]}×{shape[1]} problem, and this one is {'×'.join(map(str, problem.shape))}."
        )


def plane(problem: ce.Problem, title: str, side: float, alt: str) -> Chart:
    """Empty axes on which each point is a plan."""
    require_shape(problem, (1, 2))
    first, second = problem.columns
    across, up = Axis(f"Patients to {first}, π₁₁", 0, side), Axis(f"Patients to {second}, π₁₂", 0, side)
    return Chart(title, across, up, alt=alt, square=True)


def draw_contours(chart: Chart, solution: ce.Solution) -> Chart:
    flows = np.linspace(0, chart.x.high, 57)
    heights = ce.theory.objective(solution.problem, np.stack(np.meshgrid(flows, flows), axis=-1)[:, :, None, :])
    levels = solution.objective + 0.85 * (heights.max() - solution.objective) * RINGS
    return chart.contours(flows, flows, heights, levels, "equal F", SKY)


def draw_boxes(chart: Chart, problem: ce.Problem) -> Chart:
    side, ((wide, high),) = ce.theory.existence_box(problem), ce.theory.sharp_box(problem)
    chart.line([0, side, side], [side, side, 0], "the paper's box", GREY, dashed=True)
    return chart.line([0, wide, wide], [high, high, 0], "the sharper box", ORANGE)


def in_words(plan: np.ndarray) -> str:
    """A plan on two routes, as a point."""
    return "(" + ", ".join(map(number, np.round(plan, 9).ravel())) + ")"


def point(plan: np.ndarray) -> tuple[float, float]:
    return plan[0, 0], plan[0, 1]


def with_cost(problem: ce.Problem, route: int, cost: float) -> ce.Problem:
    costs = problem.c.copy()
    costs[0, route] = cost
    return problem.replace(c=costs)
