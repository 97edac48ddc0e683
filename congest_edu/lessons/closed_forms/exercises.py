"""The exercises of lesson 5."""

import numpy as np

import congest_edu as ce
from congest_edu.theory.closed_forms import equal_weight_inverse
from congest_edu.widgets import (
    ChoiceQuestion,
    CodingTask,
    FormulaQuestion,
    NumberQuestion,
    Option,
    Prediction,
    ProofQuestion,
)


def _two_clinics(second_cost: float) -> ce.Problem:
    return ce.Problem(c=[[2, second_cost]], a=1, mu=[9], nu=[0, 0], epsilon=1, delta=0)


def who_moves() -> Prediction:
    return Prediction(
        "Who moves?",
        "Only the groups' targets count. The route from the informal workers to SIS gets dearer, and some of them "
        "leave it. Which other routes change?",
        Option("The informal workers' other routes", "And no others. The zeros below show why.", right=True),
        Option("The other groups' routes to SIS", r"With $\delta = 0$, nobody cares that SIS has emptied."),
        Option("All the routes", "A change needs a penalty to carry it, and none links two groups."),
        Option("No other route", "The group now falls further short of its target, and the planner minds that."),
        solution=(
            "Routes affect each other only through a penalty that they share. The informal workers' routes share one, "
            r"so they take up part of the loss. With $\delta = 0$ the other groups share nothing with them."
        ),
    )


def what_is_needed() -> ChoiceQuestion:
    return ChoiceQuestion(
        "5.1",
        "What the formula needs",
        "Assumption 2 holds. When is the table from Corollary 3.5 the best plan?",
        Option("Always", "It is always $A^{-1}b$. But that may send a negative number of patients."),
        Option("Exactly when Assumption 3 holds", "That only makes the series in the proof converge."),
        Option("Exactly when none of its entries is negative", "Then it is a plan at which $F$ is flat.", right=True),
        Option("Exactly when every $b_{ij}$ is positive", "A small positive $b_{ij}$ can lose to the term subtracted."),
        hints=["Which of the two attempts to break the formula succeeded?"],
        solution=(
            r"The formula gives $A^{-1}b$ for any weights. That point minimises $F$ over all tables, so it is the best "
            "plan if it is a plan at all."
        ),
    )


def two_clinics() -> NumberQuestion:
    return NumberQuestion(
        "5.2",
        "Two clinics",
        r"One group of $\mu = 9$ patients has two clinics, with costs 2 and 4. Take $\beta = \varepsilon = 1$ and "
        r"$\delta = 0$. How many go to the first clinic?",
        answer=round(ce.theory.one_penalty_plan(_two_clinics(4))[0, 0], 9),
        mistakes={
            8: r"That is $b_{11}/\beta$, the first guess. Now subtract the group's term.",
            0.5: r"The denominator is $\beta + L\varepsilon$, and $L = 2$.",
            2: "That is the second clinic.",
            16 / 3: "The sum runs over the whole row of $b$, not just this route.",
        },
        reply="Two go to the other, and four stay at home.",
        hints=[r"$b_{1j} = \varepsilon\mu - c_{1j}/2$, so the row of $b$ is $(8, 7)$."],
        solution=r"$b = (8, 7)$ adds to 15, so the plan is $(8 - 15/3,\ 7 - 15/3) = (3, 2)$. Both are positive.",
    )


def one_clinic_closes() -> NumberQuestion:
    problem = _two_clinics(16)
    return NumberQuestion(
        "5.3",
        "One clinic prices itself out",
        "In the last exercise, the second clinic's cost rises to 16. How many go to the first clinic in the best plan?",
        answer=round(ce.solve(problem).plan[0, 0], 9),
        mistakes={
            round(ce.theory.one_penalty_plan(problem)[0, 0], 9): "That is the formula. See what it gives the other.",
            3: "Some of those who leave the second clinic come to the first.",
            16 / 3: "Once the second clinic is out of the problem, $L$ is 1.",
        },
        reply="The formula is right again once the unused route is taken out.",
        hints=["Work out both entries of the formula.", "Drop the route that closes, and use the formula again."],
        solution=(
            r"Now $b = (8, 1)$, and the formula gives $(5, -2)$, which is no plan. Drop that clinic: with $L = 1$ "
            r"the first gets $8 - 8/2 = 4$. The group's price is then $u = 2\varepsilon(9 - 4) = 10$, below the cost "
            "of 16, so the second route is rightly unused."
        ),
    )


def group_total() -> FormulaQuestion:
    return FormulaQuestion(
        "5.4",
        "A group's total",
        r"A group has the weight $\varepsilon$, and its row of $b$ adds to $B$. Under Assumption 2, at an interior "
        "solution, how many of its patients are treated?",
        answer="B/(beta + L*epsilon)",
        names=["B", "L", "beta", "epsilon"],
        mistakes={
            "B/beta": "That is the total of the first guess, before the penalty's term is subtracted.",
            "B/beta - epsilon*B/(beta*(beta + L*epsilon))": "Each of the $L$ routes subtracts that term.",
            "B/(beta + epsilon)": r"Each of the $L$ equations of the row contains $\varepsilon r_i$.",
        },
        reply=r"As $\varepsilon$ grows this tends to the target $\mu$.",
        hints=[r"Add the equations $\beta\pi_{ij} + \varepsilon r_i = b_{ij}$ over the $L$ destinations."],
        solution=(
            r"Adding the row's equations gives $\beta r_i + L\varepsilon r_i = B$. Put that $r_i$ back into one "
            "equation, and you have Corollary 3.5 with no matrix at all."
        ),
    )


def negative_entries() -> NumberQuestion:
    problem = ce.Problem(c=np.zeros((3, 4)), a=1, mu=np.ones(3), nu=np.ones(4), epsilon=1, delta=1)
    return NumberQuestion(
        "5.5",
        "Count the rivals",
        "Under equal weights with 3 groups and 4 destinations, $A^{-1}$ has 144 entries. How many are negative?",
        answer=int((equal_weight_inverse(problem) < 0).sum()),
        mistakes={
            5: "That is the count in one column, and there are 12 columns.",
            132: "Routes that share nothing have a positive entry.",
            84: "A route is not its own rival: the diagonal is positive.",
            30: "Each pair of rivals appears twice, once on each side of the diagonal.",
        },
        hints=["The last panel shows one column of $A^{-1}$. Count its negative cells."],
        solution=(
            r"A route shares its group with 3 others and its destination with 2. That makes 5 negative entries in each "
            r"of the 12 columns, or $NL(N + L - 2) = 60$."
        ),
    )


def without_a_series() -> ProofQuestion:
    return ProofQuestion(
        "5.6",
        "Theorem 3.4 without a series",
        r"Find the inverse of the block $\beta I + \varepsilon\mathbf{1}$, for any $\beta > 0$ and "
        r"$\varepsilon \ge 0$.",
        steps=[
            r"Try $I/\beta + t\mathbf{1}$, with $t$ unknown.",
            r"Its product with the block is $I + (\varepsilon/\beta + \beta t)\mathbf{1} + \varepsilon t\mathbf{1}^2$.",
            r"As $\mathbf{1}^2 = L\mathbf{1}$, that is $I + (\varepsilon/\beta + (\beta + L\varepsilon)t)\mathbf{1}$.",
            r"The bracket vanishes for $t = -\varepsilon/(\beta(\beta + L\varepsilon))$, which leaves $I$.",
        ],
        false_steps={
            r"The inverse of a sum is the sum of the inverses.": "That fails even for numbers: try $1/(1 + 1)$.",
            r"As $\mathbf{1}^2 = \mathbf{1}$, that is $I + (\varepsilon/\beta + (\beta + \varepsilon)t)\mathbf{1}$.": (
                r"Each entry of $\mathbf{1}^2$ is a sum of $L$ ones."
            ),
        },
        hints=["Guess the shape of the answer, multiply out, and only then choose the unknown."],
        solution=(
            r"Multiplying the block by $I/\beta + t\mathbf{1}$ gives $I$ plus a multiple of $\mathbf{1}$, and one "
            r"choice of $t$ makes that multiple zero. We divided only by $\beta$ and $\beta + L\varepsilon$, which are "
            "positive. So Assumption 3 plays no part."
        ),
    )


def closed_form(b: np.ndarray, beta: float, epsilon: np.ndarray) -> np.ndarray:
    L = b.shape[1]
    totals = b.sum(axis=1) / (beta + L * epsilon)
    return (b - (epsilon * totals)[:, None]) / beta


def write_the_closed_form() -> CodingTask:
    def cases() -> dict[str, tuple[np.ndarray, float, np.ndarray]]:
        return {
            "the two clinics of exercise 5.2": (np.array([[8.0, 7.0]]), 1.0, np.array([1.0])),
            "three groups with different weights": (20 + np.arange(9.0).reshape(3, 3), 2.0, np.array([0.4, 1, 0.2])),
            "a 2×4 table with a negative result": (np.arange(8.0).reshape(2, 4), 0.5, np.array([3.0, 0.0])),
        }

    def counting_groups(b: np.ndarray, beta: float, epsilon: np.ndarray) -> np.ndarray:
        return (b - (epsilon * b.sum(axis=1) / (beta + len(b) * epsilon))[:, None]) / beta

    def dividing_one_term(b: np.ndarray, beta: float, epsilon: np.ndarray) -> np.ndarray:
        return b / beta - (b - beta * closed_form(b, beta, epsilon))

    return CodingTask(
        "Write the closed form",
        r"Write `closed_form(b, beta, epsilon)`, which returns $A^{-1}b$ under Assumption 2. Here `b` is an "
        r"$N \times L$ array, `beta` is a number, and `epsilon` has one weight for each group. Use no solver.",
        reference=closed_form,
        cases=cases,
        mistakes={
            "L is the number of destinations, b.shape[1].": counting_groups,
            "Both terms are divided by β.": dividing_one_term,
            "Keep negative entries: clipping does not give the best plan.": lambda *given: closed_form(*given).clip(0),
        },
        hints=["Find each group's total first, as in exercise 5.4."],
    )
