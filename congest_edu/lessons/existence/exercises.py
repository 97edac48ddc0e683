"""The exercises of lesson 2."""

import numpy as np

import congest_edu as ce
from congest_edu.figures import number
from congest_edu.widgets import (
    ChoiceQuestion,
    CodingTask,
    FormulaQuestion,
    NumberQuestion,
    Option,
    Prediction,
    ProofQuestion,
)


def paid_to_send() -> Prediction:
    return Prediction(
        "Paid to send patients",
        "A charity offers to pay so much for each patient at the clinic that the route's cost $c$ turns very "
        "negative. No rule caps the number sent. What happens to the best plan?",
        Option(
            "There is none: sending more is always better",
            "The subsidy grows in proportion to the flow, but congestion grows with its square, and overtakes it.",
        ),
        Option(
            "There is one, but it may send more patients than the town has",
            "Congestion still stops the flow, but the targets no longer cap it. You will see both below.",
            right=True,
        ),
        Option(
            "There is one, and it sends at most the town's ten patients",
            "That is so while no cost is negative. But ten is only a target, and a subsidy can pay the penalty.",
        ),
        solution=(
            r"The term $a\pi^2$ outgrows any subsidy $c\pi$, so a best plan exists. Overshooting a target has a "
            "finite price, and a large enough subsidy pays it."
        ),
    )


def what_gives_existence() -> ChoiceQuestion:
    return ChoiceQuestion(
        "2.1",
        "Which property does what?",
        r"The function $e^{-t}$ is continuous, strictly convex and never negative. Yet it has no minimiser on "
        r"$t \ge 0$. What does $F$ have that it lacks?",
        Option("A lower bound", r"$e^{-t}$ is bounded below by 0. It just never gets there."),
        Option("A positive second derivative", r"$e^{-t}$ has one too. That limits minimisers to one, or none."),
        Option("Coercivity", r"$F$ grows without limit far away, so its minimum cannot escape.", right=True),
        Option("A bounded set of plans", r"The plans $\pi \ge 0$ are as unbounded as the numbers $t \ge 0$."),
        hints=[r"What does each function do far from zero?"],
        solution=(
            "Strict convexity gives *at most* one minimiser. Coercivity confines the search to a closed and bounded "
            "set, and so gives *at least* one."
        ),
    )


def ceiling_on_a_route() -> NumberQuestion:
    problem = ce.example("B.1")
    patients, places = problem.mu[1], problem.nu[2]
    return NumberQuestion(
        "2.2",
        "A ceiling without solving",
        r"Example B.1 has $\mu = (100, 50, 20)$ and $\nu = (90, 40, 40)$, and no negative cost. What ceiling does "
        r"the sharper box put on $\pi^*_{23}$, the formal workers at EPS?",
        answer=ce.theory.sharp_box(problem)[1, 2],
        mistakes={
            places: "A destination can overflow, when a group's penalty pushes hard enough. Take the larger target.",
            patients + places: "The two targets are not added. Past the larger one, both penalties push back.",
            problem.mu.max(): "Only the route's own group and destination matter: row 2 and column 3.",
            ce.theory.existence_box(problem): "That is the paper's box. The sharper one is much smaller.",
        },
        hints=[r"The route belongs to group $i = 2$ and destination $j = 3$."],
        solution=(
            rf"$\max(\mu_2, \nu_3) = \max({patients:g}, {places:g}) = {max(patients, places):g}$. The paper's box "
            f"allows {number(ce.theory.existence_box(problem))}, and the best plan sends "
            f"{number(ce.solve(problem).plan[1, 2])}."
        ),
    )


def how_narrow() -> NumberQuestion:
    problem = ce.Problem(c=[[4, 6]], a=1, mu=10, nu=[6, 4], epsilon=6, delta=2)
    least, most = np.round(ce.theory.eigenvalues(problem), 9)
    return NumberQuestion(
        "2.3",
        "How narrow is the valley?",
        r"On the two routes, take $a = 1$, $\varepsilon = 6$, $\delta = 2$ and $\alpha = 1/2$. "
        r"What is the condition number $\kappa$ of $A$?",
        answer=most / least,
        mistakes={
            most: "That is the larger eigenvalue. Divide it by the smaller.",
            least / most: "That is upside down: a condition number is never below 1.",
            9 / 6: "That compares two entries of $A$. Compare its eigenvalues.",
            least: r"Both routes add to the row sum, so the larger eigenvalue has $2\varepsilon$ in it.",
        },
        hints=["Write out $A$, with $w = 1$.", "Multiply it by $(1, 1)$ and by $(1, -1)$."],
        solution=(
            r"$A$ has 9 on its diagonal and 6 off it. Its eigenvalues are $9 - 6$ and $9 + 6$, so "
            rf"$\kappa = {most:g}/{least:g} = {most / least:g}$."
        ),
    )


def flat_direction() -> ChoiceQuestion:
    def step(*entries: int) -> str:
        return r"$\begin{{pmatrix}} {} & {} & {} \\ {} & {} & {} \end{{pmatrix}}$".format(*entries)

    return ChoiceQuestion(
        "2.4",
        "Find the flat direction",
        "There are two groups and three destinations, with positive weights and no congestion. Along which step $x$ "
        "does $F$ have no curvature?",
        Option(step(1, -1, 0, 0, 0, 0), "The rows add to zero, but two column sums change, and their penalties curve."),
        Option(step(1, 1, -2, -1, -1, 2), "Every row and every column adds to zero.", right=True),
        Option(step(1, 0, 1, -1, 0, -1), "The columns add to zero, but both row sums change."),
        Option(step(1, 0, 0, 0, -1, 0), "The grand total is kept, but each row and column has a penalty of its own."),
        hints=[r"Put $a = 0$ in the sum of squares for $x^\top A x$. When is every square left zero?"],
        solution=(
            r"With $a = 0$, $x^\top A x$ is a weighted sum of the squared row sums and column sums of $x$. It is zero "
            "exactly when all five of those sums are."
        ),
    )


def subsidy_that_overshoots() -> FormulaQuestion:
    return FormulaQuestion(
        "2.5",
        "The subsidy that breaks the box",
        r"Take one route, with $\nu = \mu$ and $\alpha = 1/2$. At what cost $c$ is $\pi^*$ exactly $\mu$? "
        "Any lower cost breaks the sharper box.",
        answer="-2*a*mu",
        names=["a", "mu", "epsilon", "delta"],
        mistakes={
            "2*a*mu": "A positive cost keeps the plan below its target. Look at the sign.",
            "-a*mu": r"The slope of $a\pi^2$ is $2a\pi$.",
            "0": "Even on a free route, congestion keeps the plan below its target.",
            "2*(epsilon + delta)*mu": "That is the cost at which the route empties.",
        },
        reply="The weights drop out, since a penalty has no slope at its target.",
        hints=[r"At $\pi = \mu = \nu$, what is the slope of each penalty?"],
        solution=(
            r"At $\pi = \mu$ both penalties have zero slope, so the slope of the cost, $c + 2a\mu$, must vanish too. "
            r"Hence $c = -2a\mu$."
        ),
    )


def only_one_minimiser() -> ProofQuestion:
    return ProofQuestion(
        "2.6",
        "Never two",
        r"Let $\alpha > 0$, and let every eigenvalue of $A$ be positive. Prove that $F$ has at most one minimiser.",
        steps=[
            r"Suppose that two different plans both reach the least value $F^*$.",
            r"Write them as $m + x$ and $m - x$. Their midpoint $m$ is a plan too, and $x \ne 0$.",
            r"The formula for the chord gives $F(m) = F^* - \alpha\, x^\top A x$.",
            r"The term taken away is positive, so $m$ does better than the least value, which is impossible.",
        ],
        false_steps={
            r"The gradient of $F$ vanishes at every minimiser.": "On an axis, $F$ may still slope at its minimiser.",
            r"$F$ is coercive, so it has only one valley.": "Coercivity gives existence. It allows many minimisers.",
        },
        hints=["Argue by contradiction, and look halfway between the two."],
        solution=(
            r"Two minimisers $m \pm x$ have a midpoint $m \ge 0$, where $F(m) = F^* - \alpha\, x^\top A x$. If "
            r"$x \ne 0$ this is below $F^*$. So $x = 0$, and the two are the same plan."
        ),
    )


def curvature(problem: ce.Problem, x: np.ndarray) -> float:
    w = (1 - problem.alpha) / problem.alpha
    rows = problem.epsilon @ x.sum(axis=1) ** 2
    columns = problem.delta @ x.sum(axis=0) ** 2
    return np.sum(problem.a * x**2) + w * (rows + columns)


def write_the_curvature() -> CodingTask:
    def cases() -> dict[str, tuple[ce.Problem, np.ndarray]]:
        swap = np.array([[1.0, -1, 0], [-1, 1, 0], [0, 0, 0]])
        return {
            "Example B.1 with a swap": (ce.example("B.1"), swap),
            "Example B.3 with an uneven step": (ce.example("B.3"), np.arange(9.0).reshape(3, 3) - 3),
            "Example B.5 at α = 0.2": (ce.example("B.5").replace(alpha=0.2), np.arange(12.0).reshape(4, 3) - 4),
        }

    def squares_first(p: ce.Problem, x: np.ndarray) -> float:
        return np.sum((p.a + (1 - p.alpha) / p.alpha * (p.epsilon[:, None] + p.delta)) * x**2)

    return CodingTask(
        "Write the curvature",
        r"Write `curvature(problem, x)`, which returns $x^\top A x$ for a step `x` shaped like a plan. Do not form "
        "$A$: use the sum of squares, with the problem's `a`, `epsilon`, `delta` and `alpha`.",
        reference=curvature,
        cases=cases,
        mistakes={
            "Add up each row or column first, and square the sum.": squares_first,
            "You left out the factor w = (1 − α)/α on the weights.": lambda p, x: curvature(p.replace(alpha=0.5), x),
            "You left out the congestion.": lambda p, x: curvature(p.replace(a=0), x),
            "Row sums are x.sum(axis=1), and go with epsilon.": lambda p, x: curvature(
                p.replace(epsilon=p.delta, delta=p.epsilon), x
            ),
        },
        hints=["`x.sum(axis=1) ** 2` gives the squared row sums."],
    )
