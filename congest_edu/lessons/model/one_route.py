"""The smallest problem, with one group and one destination, solved by hand."""

from typing import TYPE_CHECKING, Any

import numpy as np

import congest_edu as ce
from congest_edu.figures import Axis, Chart, number
from congest_edu.figures.style import GREEN, INK, ORANGE
from congest_edu.theory.formulas import penalty_scale, right_side
from congest_edu.widgets import Panel, Slider, Steps, View

if TYPE_CHECKING:
    from congest_edu.symbolic.derivation import Derivation

TARGET = 10


def stationary_flow(c: Any, a: Any, mu: Any, nu: Any, epsilon: Any, delta: Any, w: Any) -> Any:
    """Where F has zero slope, for floats or symbols."""
    return right_side(c, mu, nu, w * epsilon, w * delta) / (a + w * (epsilon + delta))


def derivation() -> Steps:
    return Steps("The best plan on one route", _derive)


def panel() -> Panel:
    flows = np.linspace(0, 12, 61)

    def draw(c: float, a: float) -> View:
        solution = ce.solve(ce.Problem(c=[[c]], a=a, mu=TARGET, nu=TARGET, epsilon=1, delta=1))
        best, formula = solution.plan[0, 0], stationary_flow(c, a, TARGET, TARGET, 1, 1, 1)
        cost, penalty = (c * flows + a * flows**2) / 2, (flows - TARGET) ** 2
        alt = f"Cost rises and penalty falls with the flow. Their sum is least at {number(best)}."
        chart = Chart("F and its two parts", Axis("Patients sent, π", 0, 12), Axis("Value", 0, 200), alt=alt)
        chart.line(flows, cost, "cost / 2", ORANGE).line(flows, penalty, "penalty / 2", GREEN)
        chart.line(flows, cost + penalty, "F", width=3).vline(TARGET, "target")
        chart.points(best, solution.objective, "best plan", INK)
        reading = f"The fraction in the formula is {number(formula, 4)}, and the solver finds {number(best, 4)}."
        return View(chart, reading=reading + ("" if best else " Not even the first patient is worth sending."))

    return Panel(
        rf"One route, with $\mu=\nu={TARGET}$ and $\varepsilon=\delta=1$",
        draw,
        c=Slider("Cost per patient, $c$", 0, 50, 4, step=1),
        a=Slider("Congestion, $a$", 0.1, 5, 1, step=0.1),
    )


def _derive() -> "Derivation":
    import sympy as sp

    from congest_edu.symbolic.derivation import Derivation, Step

    flow, c, d, mu, nu = sp.symbols("pi c d mu nu", real=True)
    a, alpha, epsilon, delta = sp.symbols("a alpha epsilon delta", positive=True)
    w = penalty_scale(alpha)
    penalty = epsilon * (flow - mu) ** 2 + delta * (flow - nu) ** 2
    objective = alpha * (d + c * flow + a * flow**2) + (1 - alpha) * penalty
    scaled = d + c * flow + a * flow**2 + w * penalty
    slope = c + 2 * a * flow + 2 * w * epsilon * (flow - mu) + 2 * w * delta * (flow - nu)
    root = stationary_flow(c, a, mu, nu, epsilon, delta, w)

    def step(explanation: str, latex: str, difference: Any) -> Step:
        return Step(explanation, latex, sp.cancel(sp.together(difference)) == 0, "checked for all parameter values")

    steps = (
        step(
            r"Divide $F$ by $\alpha$. That does not move the minimum.",
            r"F/\alpha = d + c\pi + a\pi^2 + w\varepsilon(\pi-\mu)^2 + w\delta(\pi-\nu)^2",
            objective / alpha - scaled,
        ),
        step(
            "Differentiate. The first two terms are the cost of one more patient; the rest is the change in penalty.",
            r"F'/\alpha = c + 2a\pi + 2w\varepsilon(\pi-\mu) + 2w\delta(\pi-\nu)",
            sp.diff(scaled, flow) - slope,
        ),
        step(
            r"Set that to zero, and call the root $\bar\pi$.",
            r"\bar\pi = \frac{w(\varepsilon\mu + \delta\nu) - c/2}{a + w(\varepsilon + \delta)}",
            slope.subs(flow, root),
        ),
        step(
            r"$F$ is a parabola that opens upwards, with its lowest point at $\bar\pi$. So the best $\pi \ge 0$ is "
            r"$\bar\pi$ if that is positive, and 0 otherwise.",
            r"F(\pi) = F(\bar\pi) + \alpha\left(a + w(\varepsilon+\delta)\right)(\pi - \bar\pi)^2",
            objective - objective.subs(flow, root) - alpha * (a + w * (epsilon + delta)) * (flow - root) ** 2,
        ),
    )
    return Derivation("The best plan on one route", steps)
