"""The exercises of lesson 1."""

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


def how_many_are_treated() -> Prediction:
    treated = ce.solve(ce.example("B.1")).plan.sum()
    return Prediction(
        "How many are treated?",
        "There are 170 patients and exactly 170 places. Now let the planner miss any target, and pay a moderate "
        "penalty for it. How many patients does the best plan treat?",
        Option("All 170", "Enough places is not enough: the last patient costs more to treat than to leave out."),
        Option("Between 85 and 170", "Congestion bites sooner than that. Look at the fourth plan below."),
        Option("Fewer than 85", f"It treats {number(treated)}. Look at the fourth plan below.", right=True),
        solution=(
            "Each extra patient on a route costs more than the one before, and removes less penalty than the one "
            f"before. The planner stops where the two are equal, which here is at {number(treated)} patients."
        ),
    )


def which_model() -> ChoiceQuestion:
    return ChoiceQuestion(
        "1.1",
        "Choose the model",
        "A district has 500 pupils and 420 school places. Which model has a solution, with the data as they stand?",
        Option("Classical transport", "Its rows must add to 500 and its columns to 420, and both count the same plan."),
        Option("Transport with entropy", "Entropy changes the cost. The constraints stay, and no plan meets them."),
        Option(
            "Transport with congestion", "Congestion changes the cost. The constraints stay, and no plan meets them."
        ),
        Option("Congestion with penalties", "Every non-negative plan is allowed, so one is the best.", right=True),
        hints=["Add up all the entries of a plan, first by rows and then by columns."],
        solution=(
            r"The entries of a plan add to $\sum_i r_i = \sum_j s_j$. Exact targets would make that 500 and 420 at "
            "once. Only the model with penalties drops those equations."
        ),
    )


def one_more_patient() -> NumberQuestion:
    def cost(patients: int) -> float:
        return 20 * patients + 2 * patients**2

    return NumberQuestion(
        "1.2",
        "The eleventh patient",
        "A route has $c = 20$ and $a = 2$, and carries 10 patients. By how much does its cost rise with an eleventh?",
        answer=cost(11) - cost(10),
        mistakes={
            20: "That is the linear part alone. The route also gets more congested.",
            22: r"The congestion term is $a\pi^2$, so it depends on how many are there already.",
            60: "That is the derivative at 10. A whole patient adds a little more.",
            cost(11): "That is the cost of all eleven. Take away the cost of ten.",
        },
        reply="The first patient cost only 22.",
        hints=[r"The route costs $c\pi + a\pi^2$.", r"Work it out at $\pi = 11$ and at $\pi = 10$."],
        solution=rf"$(20\cdot 11 + 2\cdot 11^2) - (20\cdot 10 + 2\cdot 10^2) = {cost(11)} - {cost(10)}$, "
        f"which is {cost(11) - cost(10)}.",
    )


def share_treated() -> NumberQuestion:
    problem = ce.Problem(c=[[4]], a=1, mu=10, nu=12, epsilon=1, delta=1)
    treated = float(ce.solve(problem).plan[0, 0])
    return NumberQuestion(
        "1.3",
        "One group, one hospital",
        r"Ten patients, $\mu = 10$, have one hospital with $\nu = 12$ beds. Take $c = 4$, "
        r"$a = \varepsilon = \delta = 1$ and $\alpha = 1/2$. What share of the patients is treated?",
        answer=treated / 10,
        unit="%",
        mistakes={
            1: "The targets are not exact here, and treating the last patients costs more than it saves.",
            0.6: r"Check the linear cost: after dividing the derivative by 2, it enters as $c/2$.",
            treated / 12: "That is the share of the beds. Divide by the number of patients.",
            treated: "That is the number of patients. Give it as a share of the ten.",
        },
        hints=[r"Use the formula for one route, with $w = 1$."],
        solution=rf"$\pi^* = (10 + 12 - 2)/(1 + 1 + 1) = 20/3$, which is {number(10 * treated)}% of the ten patients.",
    )


def hard_limit() -> FormulaQuestion:
    return FormulaQuestion(
        "1.4",
        "Who wins when both insist?",
        r"On one route, multiply both $\varepsilon$ and $\delta$ by $t$, and let $t$ grow without limit. "
        r"What does $\pi^*$ tend to?",
        answer="(epsilon*mu + delta*nu)/(epsilon + delta)",
        names=["epsilon", "delta", "mu", "nu"],
        mistakes={
            "(mu + nu)/2": "That holds only for equal weights. The heavier one pulls harder.",
            "mu": r"The hospital's target $\nu$ is pulling just as hard.",
            "epsilon*mu + delta*nu": "The denominator grows with $t$ as well.",
        },
        reply="The plan settles on a weighted mean of the two targets.",
        hints=["Divide the top and the bottom of the formula for one route by $t$."],
        solution=(
            r"After dividing by $t$, the terms $c/t$ and $a/t$ vanish, and $w$ cancels. What is left is "
            r"$(\varepsilon\mu + \delta\nu)/(\varepsilon + \delta)$. When $\mu = \nu$ this is the exact plan."
        ),
    )


def penalties_never_cost_more() -> ProofQuestion:
    return ProofQuestion(
        "1.5",
        "Freedom never costs more",
        r"Let $\pi^Q$ solve $\mathcal{P}_Q$ and let $\pi^*$ solve $\mathcal{P}_{CP}$, with $\alpha > 0$. "
        r"Prove that $\text{cost}(\pi^*) \le \text{cost}(\pi^Q)$.",
        steps=[
            r"$\pi^Q$ meets every target, so $F(\pi^Q) = \alpha\,\text{cost}(\pi^Q)$.",
            r"$\pi^*$ minimises $F$, so $F(\pi^*) \le \alpha\,\text{cost}(\pi^Q)$.",
            r"Dropping the penalty on the left, which is not negative, gives "
            r"$\alpha\,\text{cost}(\pi^*) \le \alpha\,\text{cost}(\pi^Q)$.",
            r"Divide by $\alpha > 0$.",
        ],
        false_steps={
            r"$\pi^*$ meets every target, so its penalty is zero.": "With finite weights it usually misses them.",
        },
        hints=[r"Start by asking what $F$ is worth at $\pi^Q$."],
        solution=(
            r"The plan $\pi^Q$ is allowed in $\mathcal{P}_{CP}$ and pays no penalty there. So "
            r"$\alpha\,\text{cost}(\pi^*) \le F(\pi^*) \le F(\pi^Q) = \alpha\,\text{cost}(\pi^Q)$."
        ),
    )


def objective(problem: ce.Problem, plan: np.ndarray) -> float:
    cost = np.sum(problem.d + problem.c * plan + problem.a * plan**2)
    rows = problem.epsilon @ (plan.sum(axis=1) - problem.mu) ** 2
    columns = problem.delta @ (plan.sum(axis=0) - problem.nu) ** 2
    return problem.alpha * cost + (1 - problem.alpha) * (rows + columns)


def write_the_objective() -> CodingTask:
    def cases() -> dict[str, tuple[ce.Problem, np.ndarray]]:
        return {
            "Example B.1 with the empty plan": (ce.example("B.1"), np.zeros((3, 3))),
            "Example B.3 with an uneven plan": (ce.example("B.3"), np.arange(9.0).reshape(3, 3)),
            "Example B.5 at α = 0.2": (ce.example("B.5").replace(alpha=0.2), np.arange(12.0).reshape(4, 3)),
        }

    return CodingTask(
        "Write the objective",
        "Write `objective(problem, plan)`, which returns $F$. The problem has the arrays `c`, `a`, `d`, `mu`, `nu`, "
        "`epsilon` and `delta`, and the number `alpha`.",
        reference=objective,
        cases=cases,
        mistakes={
            "You left out the fixed costs d.": lambda p, plan: objective(p.replace(d=0), plan),
            "You left out the factors α and 1 − α.": lambda p, plan: 2 * objective(p.replace(alpha=0.5), plan),
            "α weighs the cost, and 1 − α the penalty.": lambda p, plan: objective(p.replace(alpha=1 - p.alpha), plan),
            "Row sums are plan.sum(axis=1), and go with mu.": lambda p, plan: objective(
                p.replace(mu=p.nu, nu=p.mu, epsilon=p.delta, delta=p.epsilon), plan
            ),
        },
        hints=["`plan.sum(axis=1)` gives the row sums, and `plan.sum(axis=0)` the column sums."],
    )
