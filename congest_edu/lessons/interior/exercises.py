"""The exercises of lesson 3."""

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


def negative_pupils() -> Prediction:
    problem = ce.example("B.5")
    stationary, best = ce.theory.stationary_plan(problem), ce.solve(problem).plan
    return Prediction(
        "Negative pupils",
        "The board sets every slope of $F$ to zero, and solves the equations. The answer sends "
        f"{number(stationary.min(), 2)} pupils along one route, and is negative on {np.sum(stationary < 0)} "
        "routes in all. The board replaces those entries by zero, and keeps the rest. Is that the best plan?",
        Option(
            "Yes: zero is the nearest that those routes can get",
            "That works on a single route. Here the routes share row sums and column sums.",
        ),
        Option(
            "No: those routes should be used after all",
            "Here they do belong at zero. The trouble lies with the entries that were kept.",
        ),
        Option(
            "No: the other routes must change as well",
            "They were chosen to balance negative pupils, who are now gone. You will see it below.",
            right=True,
        ),
        solution=(
            "A negative entry makes room in its row and its column, and other routes take that room. Once it is set "
            f"to zero they are too full: one should carry {number(best[0, 0])} pupils, and has "
            f"{number(stationary[0, 0])}."
        ),
    )


def find_the_entry() -> ChoiceQuestion:
    return ChoiceQuestion(
        "3.1",
        "Read the matrix",
        r"There are $N = 2$ groups and $L = 3$ destinations, and $\alpha = 1/2$. What is in row 2, column 5 of $A$?",
        Option(r"$\delta_2$", r"Routes 2 and 5 are $\pi_{12}$ and $\pi_{22}$, which share destination 2.", right=True),
        Option(r"$\varepsilon_1$", "That joins routes of the first group, which are routes 1, 2 and 3."),
        Option("$0$", "That is for routes with nothing in common. List the routes row by row, three to a group."),
        Option(r"$\varepsilon_1 + \delta_2$", "Both weights meet only on the diagonal, where a route meets itself."),
        hints=[r"The list is $\pi_{11}, \pi_{12}, \pi_{13}, \pi_{21}, \pi_{22}, \pi_{23}$."],
        solution=(
            r"Route 2 is $\pi_{12}$ and route 5 is $\pi_{22}$. They have different groups and the same destination, so "
            r"the entry is $w\delta_2$, with $w = 1$."
        ),
    )


def silent_test() -> ChoiceQuestion:
    return ChoiceQuestion(
        "3.2",
        "When the test fails",
        r"In some problem $b > 0$, but the second estimate $\pi_1$ has a negative entry. What follows?",
        Option("That route is unused", r"$\pi_1$ is only an estimate. In Example B.1 it is negative on used routes."),
        Option("Some route is unused", "The test is sufficient, not necessary. Look at the pale blue part of the map."),
        Option("$A$ has no inverse", "With positive congestion it always has one, by Lemma 3.1."),
        Option("Nothing yet: solve, and see", "Only the signs of $A^{-1}b$ decide both ways.", right=True),
        hints=["Where does Example B.1 itself lie on the map?"],
        solution=(
            r"Passing the test proves that the optimum is interior, and failing it proves nothing. Example B.1 fails "
            r"it at $\alpha = 0.5$, where it is interior, and at $\alpha = 0.6$, where it is not."
        ),
    )


def past_the_corner() -> NumberQuestion:
    problem = ce.Problem(c=[[2, 22]], a=1, mu=13, nu=0, epsilon=1, delta=0)
    first, second = np.round(ce.theory.stationary_plan(problem)[0], 9)
    solution = ce.solve(problem)
    best = round(solution.plan[0, 0], 9)
    return NumberQuestion(
        "3.3",
        "Do better than clipping",
        r"With two routes and $\alpha = 1/2$, the system reads $2\pi_{11} + \pi_{12} = 12$ and "
        r"$\pi_{11} + 2\pi_{12} = 2$. What is $\pi^*_{11}$ in the best plan?",
        answer=best,
        mistakes={
            first: r"That is the first entry of $A^{-1}b$. Its second entry is negative, so it is not the optimum.",
            2: "That uses the equation of the unused route, which is the one that need not hold.",
            first + second: "That keeps the total of $A^{-1}b$. Nothing fixes the total: the target is not exact.",
        },
        hints=["Solve the system. Which route turns negative?", "Set that route to zero, and drop its equation."],
        solution=(
            rf"The system gives $(22/3, -8/3)$, so try $\pi_{{12}} = 0$. The first equation then gives "
            rf"$\pi_{{11}} = {best:g}$. On the unused route $\gamma_{{12}} = 2({best:g} - 2) = "
            rf"{ce.theory.multipliers(solution)[0, 1]:g} \ge 0$, so the KKT conditions hold."
        ),
    )


def flow_from_prices() -> NumberQuestion:
    return NumberQuestion(
        "3.4",
        "From prices to pupils",
        r"At the optimum, a group has the price $u_i = 9$ and a school has $v_j = -2$. The route between them has "
        r"$c_{ij} = 4$ and $a_{ij} = 0.25$. How many pupils take it?",
        answer=(9 - 2 - 4) / (2 * 0.25),
        mistakes={
            12: r"The last pupil's congestion cost is $2a\pi$, so divide by $2a$.",
            14: "The school's price is negative, because it is over its target. Add it with its sign.",
            3: "That is the gain on the empty route. Pupils join until congestion has used it up.",
            0: "A negative price does not close a route. Only the sum of the two prices counts.",
        },
        reply="The school is over its target, and the group's need outweighs that.",
        hints=[r"On a used route, $c_{ij} + 2a_{ij}\pi_{ij} = u_i + v_j$."],
        solution=r"The prices add to 7, which exceeds the cost by 3. So $\pi^*_{ij} = 3/(2 \cdot 0.25) = 6$.",
    )


def last_alpha() -> FormulaQuestion:
    return FormulaQuestion(
        "3.5",
        "The α that empties a route",
        r"Take a single route with $c > 0$, and write $p = \varepsilon\mu + \delta\nu$ for the pull of its targets. "
        r"At what $\alpha$ does its optimum stop being interior?",
        answer="2*p/(2*p + c)",
        names=["p", "c", "a"],
        mistakes={
            "c/(2*p)": r"That is the value of $w$. Now solve $w = (1-\alpha)/\alpha$ for $\alpha$.",
            "p/(p + c)": "The cost enters $b$ as $c/2$.",
            "c/(2*p + c)": r"That is $1 - \alpha$. A stronger pull should keep the route open for longer.",
        },
        reply="Congestion plays no part, since an empty route is not congested.",
        hints=["$A$ is a positive number here, so only the sign of $b$ matters.", "Solve $wp - c/2 = 0$."],
        solution=(
            r"The optimum is interior while $b = wp - c/2 > 0$. That ends at $w = c/(2p)$, where "
            r"$\alpha = 1/(1 + w) = 2p/(2p + c)$."
        ),
    )


def conditions_suffice() -> ProofQuestion:
    return ProofQuestion(
        "3.6",
        "The conditions are enough",
        r"A plan $\hat\pi$ meets the KKT conditions, with slopes $\gamma$. Let $\pi$ be any other plan. "
        r"Prove that $F(\pi) \ge F(\hat\pi)$.",
        steps=[
            r"A convex function lies above its tangent: $F(\pi) \ge F(\hat\pi) + \alpha\,\gamma^\top(\pi - \hat\pi)$.",
            r"There $\gamma^\top\hat\pi = 0$, which leaves $F(\pi) \ge F(\hat\pi) + \alpha\,\gamma^\top\pi$.",
            r"The term that is left over is a sum of products $\alpha\gamma_{ij}\pi_{ij}$, none of them negative.",
            r"Dropping that sum gives $F(\pi) \ge F(\hat\pi)$.",
        ],
        false_steps={
            r"The conditions say that $\gamma = 0$.": "Only on used routes. An unused route may have a positive slope.",
            r"Every plan has $\gamma^\top\pi = 0$.": "Another plan may use a route whose slope is positive.",
        },
        hints=[r"Start from convexity. The gradient of $F$ at $\hat\pi$ is $\alpha\gamma$."],
        solution=(
            r"By convexity, $F(\pi) - F(\hat\pi) \ge \alpha\,\gamma^\top\pi - \alpha\,\gamma^\top\hat\pi$. The second "
            r"term is zero, as each route has $\gamma_{ij} = 0$ or $\hat\pi_{ij} = 0$. The first is not negative, as "
            r"$\gamma \ge 0$ and $\pi \ge 0$."
        ),
    )


def matrix_a(problem: ce.Problem) -> np.ndarray:
    N, L = problem.shape
    w = (1 - problem.alpha) / problem.alpha
    D = np.diag(problem.a.ravel())
    E = np.kron(np.diag(w * problem.epsilon), np.ones((L, L)))
    F = np.kron(np.ones((N, N)), np.diag(w * problem.delta))
    return D + E + F


def build_the_matrix() -> CodingTask:
    def cases() -> dict[str, tuple[ce.Problem]]:
        schools = ce.example("B.5").replace(epsilon=[0.1, 0.2, 0.3, 0.4], delta=[0.5, 0.6, 0.7])
        return {
            "Example B.3": (ce.example("B.3"),),
            "Example B.5 with uneven weights": (schools,),
            "Example B.4 at α = 0.2": (ce.example("B.4").replace(alpha=0.2),),
        }

    def factors_reversed(p: ce.Problem) -> np.ndarray:
        N, L = p.shape
        penalties = np.kron(np.ones((L, L)), np.diag(p.epsilon)) + np.kron(np.diag(p.delta), np.ones((N, N)))
        return np.diag(p.a.ravel()) + (1 - p.alpha) / p.alpha * penalties

    return CodingTask(
        "Build the matrix",
        "Write `matrix_a(problem)`, which returns $A$ as an $NL \\times NL$ array, with the routes listed row by row. "
        "It should work for any $\\alpha > 0$, and when $N \\ne L$.",
        reference=matrix_a,
        cases=cases,
        mistakes={
            "The factors of each Kronecker product are in the wrong order.": factors_reversed,
            "You left out the factor w = (1 − α)/α on the weights.": lambda p: matrix_a(p.replace(alpha=0.5)),
            "You listed the congestion column by column. Use a.ravel().": lambda p: matrix_a(
                p.replace(a=p.a.T.reshape(p.shape))
            ),
            "That is X alone. Add the congestion, D.": lambda p: matrix_a(p.replace(a=0)),
        },
        hints=[
            "`problem.a.ravel()` lists a table row by row, and `np.diag` puts a list on a diagonal.",
            "`np.kron(P, Q)` replaces each entry of `P` by that entry times the block `Q`.",
        ],
    )
