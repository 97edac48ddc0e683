"""The matrix A, derived by hand for one group and two destinations."""

from typing import TYPE_CHECKING, Any

import numpy as np

from congest_edu.theory.formulas import objective, penalty_scale
from congest_edu.theory.system import System
from congest_edu.widgets import Steps

if TYPE_CHECKING:
    from congest_edu.symbolic.derivation import Derivation

TITLE = "The curvature of F on two routes"


def derivation() -> Steps:
    """From the slopes of F to the matrix A, its sum of squares and its eigenvalues."""
    return Steps(TITLE, _derive)


def _derive() -> "Derivation":
    import sympy as sp

    from congest_edu.symbolic.derivation import Derivation, Step

    plan, x, c, nu = (np.array([sp.symbols(f"{name}1:3", real=True)]) for name in ("pi", "x", "c", "nu"))
    a, alpha, mu, epsilon, delta = sp.symbols("a alpha mu epsilon delta", positive=True)
    w = penalty_scale(alpha)

    def value(flows: np.ndarray) -> Any:
        return objective(flows, c, a, mu, nu[0], epsilon, delta, alpha)

    def step(explanation: str, latex: str, *differences: Any) -> Step:
        holds = all(sp.cancel(sp.together(difference)) == 0 for difference in differences)
        return Step(explanation, latex, holds, "checked for all parameter values")

    matrix = sp.Matrix(System.from_parameters(c=c, a=a, mu=mu, nu=nu[0], epsilon=epsilon, delta=delta, alpha=alpha).A)
    slopes = c + 2 * a * plan + 2 * w * epsilon * (plan.sum() - mu) + 2 * w * delta * (plan - nu)
    own, shared = a + w * (epsilon + delta), w * epsilon
    change, shift, both = sp.Matrix(x[0]), sp.Matrix([1, -1]), sp.Matrix([1, 1])
    form = (change.T * matrix * change)[0]
    steps = (
        step(
            r"Differentiate, as on one route in lesson 1. The row sum $r = \pi_{11} + \pi_{12}$ ties the two together.",
            r"\frac{1}{\alpha}\frac{\partial F}{\partial \pi_{1j}}"
            r" = c_{1j} + 2a\pi_{1j} + 2w\varepsilon(r - \mu) + 2w\delta(\pi_{1j} - \nu_j)",
            *(sp.diff(value(plan), flow) / alpha - slope for flow, slope in zip(plan[0], slopes[0], strict=True)),
        ),
        step(
            r"Differentiate again, and divide by 2. Only constants are left: the curvature is the same at every plan.",
            r"A = \begin{pmatrix} a + w(\varepsilon + \delta) & w\varepsilon \\"
            r" w\varepsilon & a + w(\varepsilon + \delta) \end{pmatrix}",
            *(sp.hessian(value(plan), list(plan[0])) / (2 * alpha) - sp.Matrix([[own, shared], [shared, own]])),
            *(matrix - sp.Matrix([[own, shared], [shared, own]])),
        ),
        step(
            r"Step from a plan by $x$, forwards and backwards. The slopes cancel, and $A$ gives the height of the "
            "chord above the graph.",
            r"\frac{F(\pi + x) + F(\pi - x)}{2} - F(\pi) = \alpha\, x^\top A x",
            (value(plan + x) + value(plan - x)) / 2 - value(plan) - alpha * form,
        ),
        step(
            r"That height is a sum of squares. If $a > 0$ it is positive for every step $x \ne 0$.",
            r"x^\top A x = (a + w\delta)(x_1^2 + x_2^2) + w\varepsilon(x_1 + x_2)^2",
            form - (a + w * delta) * (x**2).sum() - w * epsilon * x.sum() ** 2,
        ),
        step(
            r"Shifting patients from one route to the other keeps the row sum, so $\varepsilon$ does not resist it. "
            "This is the smaller eigenvalue.",
            r"A \begin{pmatrix} 1 \\ -1 \end{pmatrix} = (a + w\delta) \begin{pmatrix} 1 \\ -1 \end{pmatrix}",
            *(matrix * shift - (a + w * delta) * shift),
        ),
        step(
            "Adding patients to both routes meets the group's penalty as well. This is the larger eigenvalue.",
            r"A \begin{pmatrix} 1 \\ 1 \end{pmatrix}"
            r" = (a + w\delta + 2w\varepsilon) \begin{pmatrix} 1 \\ 1 \end{pmatrix}",
            *(matrix * both - (a + w * delta + 2 * w * epsilon) * both),
        ),
    )
    return Derivation(TITLE, steps)
