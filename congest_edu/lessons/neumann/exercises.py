"""The exercises of lesson 4."""

from math import ceil, log

import numpy as np

import congest_edu as ce
from congest_edu.figures import number
from congest_edu.theory.formulas import damped_rate, damping_factor
from congest_edu.theory.series import neumann_iterates
from congest_edu.widgets import (
    ChoiceQuestion,
    CodingTask,
    FormulaQuestion,
    NumberQuestion,
    Option,
    Prediction,
    ProofQuestion,
)


def after_one_correction() -> Prediction:
    problem = ce.example("B.1")
    first, second = (number(total) for total in neumann_iterates(problem, 1).sum(axis=(1, 2)))
    best = number(ce.solve(problem).plan.sum())
    return Prediction(
        "After one correction",
        f"In Example B.1 the first guess sends {first} patients in all, and the best plan sends {best}. "
        "How many does the guess send after one correction?",
        Option(f"Between {best} and {first}", "It does not creep up on the answer. Move the slider below to 1."),
        Option(f"Fewer than {best}", f"It sends only {second}. Move the slider below to 1.", right=True),
        Option(f"Exactly {best}", "That would need the right totals, and the correction used those of the guess."),
        solution=(
            "The first guess is too large, so its row and column sums are too large. The correction subtracts those "
            f"sums, so it takes away too much and leaves {second}. The next one then takes away too little."
        ),
    )


def when_the_assumption_fails() -> ChoiceQuestion:
    return ChoiceQuestion(
        "4.1",
        "A failed test",
        "Your problem does not meet Assumption 1. What can you conclude from that alone?",
        Option("The series diverges", "Example B.1 fails the assumption, and its series converges."),
        Option("$A$ has no inverse", "With $a > 0$ the matrix $A$ is positive definite, whatever the weights are."),
        Option("The best plan is not interior", "Example B.3 fails the assumption, and uses every route."),
        Option("Not one of these", "The assumption is sufficient, not necessary. Only $q$ decides.", right=True),
        hints=["Think of B.1 and B.3. Which of them meets the assumption, and which converges?"],
        solution=(
            r"Assumption 1 implies $q < 1$, but not the other way round: B.1 and B.3 both fail it, and only B.3 "
            "diverges. Both have an invertible $A$ and an interior solution."
        ),
    )


def two_corrections() -> NumberQuestion:
    problem = ce.Problem(c=[[0]], a=4, mu=6, nu=6, epsilon=1, delta=1)
    start, first, second = neumann_iterates(problem, 2).ravel().tolist()
    limit = ce.theory.stationary_plan(problem).item()
    return NumberQuestion(
        "4.2",
        "Two corrections by hand",
        r"There is one route, with $a = 4$, $\varepsilon = \delta = 1$ and $b = 12$. What is $\pi_2$?",
        answer=second,
        mistakes={
            first: r"That is $\pi_1$. The first guess is number 0, so make one more correction.",
            limit: r"That is the limit, $b/(a + \varepsilon + \delta)$. Two corrections do not reach it.",
            39 / 16: "The route is a whole row and a whole column, so both penalties act on it.",
            21 / 4: "The penalties are subtracted, so the terms of the series alternate in sign.",
        },
        reply=f"The limit is {number(limit)}, and each correction halves the error.",
        hints=[r"With one route $r = s = \pi$, so a correction takes $\pi$ to $(12 - 2\pi)/4$."],
        solution=(
            rf"$\pi_0 = 12/4 = {start:g}$, then $\pi_1 = (12 - 6)/4 = {first:g}$ and $\pi_2 = (12 - 3)/4 = {second:g}$."
        ),
    )


def three_more_digits() -> NumberQuestion:
    radius = round(ce.theory.spectral_radius(ce.example("B.1")), 2)
    exact = log(1000) / -log(radius)
    damped = ceil(log(1000) / -log(damped_rate(radius)))
    return NumberQuestion(
        "4.3",
        "Three more digits",
        f"In B.1 each late correction multiplies the error by $q = {radius}$. How many corrections does it take to "
        "divide the error by at least 1000?",
        answer=ceil(exact),
        mistakes={
            ceil(exact) - 1: "That many fall just short. Round up.",
            ceil(1 / (1 - radius)): "The error loses the same share at each step, not the same amount.",
            ceil(exact / 3): "That divides it by 10, which gains one digit.",
        },
        reply=f"With the best damping, {damped} would do.",
        hints=[f"You need ${radius}^k \\le 1/1000$. Take logarithms."],
        solution=rf"$k \ge \ln 1000 / \ln(1/{radius}) = {exact:.1f}$, so it takes {ceil(exact)}.",
    )


def radius_under_equal_weights() -> FormulaQuestion:
    return FormulaQuestion(
        "4.4",
        "A radius by hand",
        r"Give every route the same congestion $a$, every group the same weight $\varepsilon$, and every destination "
        r"the same weight $\delta$. The table of all ones is then an eigenvector of $M$, and its eigenvalue is $q$. "
        "Find $q$.",
        answer="(L*epsilon + N*delta)/a",
        names=["N", "L", "a", "epsilon", "delta"],
        mistakes={
            "(N*epsilon + L*delta)/a": "A row has one entry for each destination, so a row of ones adds to $L$.",
            "(epsilon + delta)/a": "That is the diagonal of $M$. The other routes of the row and the column count too.",
            "L*epsilon + N*delta": "That is the eigenvalue of $X$. Now apply $D^{-1}$.",
        },
        reply="So in this case Assumption 1 says exactly that $q < 1$.",
        hints=[r"$M$ takes a table to the one with entries $(\varepsilon r_i + \delta s_j)/a$."],
        solution=(
            r"The table of ones has $r_i = L$ and $s_j = N$, so $M$ multiplies it by $(L\varepsilon + N\delta)/a$. "
            "Assumption 1 is therefore exact for such uniform problems. It loses only by taking the largest weights "
            "and the smallest congestion."
        ),
    )


def rescue() -> NumberQuestion:
    radius = 6
    return NumberQuestion(
        "4.5",
        "Rescue a series",
        f"A problem has $q = {radius}$. With the best damping, by what factor is the error multiplied at each step?",
        answer=damped_rate(radius),
        mistakes={
            damping_factor(radius): r"That is the step length $\omega$. The factor is $1 - \omega$.",
            2 / (1 + radius): "That is the step length at which convergence ends.",
            damping_factor(radius) * radius: r"A damped step also keeps a share $1 - \omega$ of the old error.",
        },
        reply=f"Undamped, it would be multiplied by {radius}.",
        hints=[r"Choose $\omega$ so that $1 - \omega$ and $1 - \omega(1 + q)$ are equal and opposite."],
        solution=r"$\omega = 2/(2 + 6) = 1/4$. The two extreme factors are $1 - 1/4 = 3/4$ and $1 - 7/4 = -3/4$.",
    )


def the_assumption_suffices() -> ProofQuestion:
    return ProofQuestion(
        "4.6",
        "Why Assumption 1 suffices",
        r"Write $K = L \max \varepsilon_i + N \max \delta_j$, and let $\|\cdot\|$ be the largest size of an entry. "
        r"Prove that under Assumption 1 the error $e_k = \pi_k - A^{-1}b$ tends to zero. "
        r"You may use $e_{k+1} = -Me_k$.",
        steps=[
            r"A row of $e_k$ adds to at most $L\|e_k\|$ in size, and a column to at most $N\|e_k\|$.",
            r"Weighting those sums gives $\|Xe_k\| \le K\|e_k\|$.",
            r"Dividing by the congestion gives $\|e_{k+1}\| \le (K/\min a)\,\|e_k\|$.",
            r"That factor is below 1 by Assumption 1, so the error tends to zero.",
        ],
        false_steps={
            r"Every entry of $M$ is below 1, so its powers tend to zero.": (
                "Small entries are not enough: the 3×3 matrix with 1/2 everywhere has the eigenvalue 3/2."
            ),
        },
        hints=[r"$M = D^{-1}X$ adds up rows and columns, weights the sums, and divides. Follow it in that order."],
        solution=(
            r"An entry of $Xe_k$ is $\varepsilon_i$ times a sum of $L$ entries plus $\delta_j$ times a sum of $N$, so "
            r"it is at most $K\|e_k\|$ in size. Hence $\|e_k\| \le (K/\min a)^k \|e_0\|$, and $K < \min a$."
        ),
    )


def neumann_step(problem: ce.Problem, plan: np.ndarray) -> np.ndarray:
    epsilon, delta = problem.epsilon[:, None], problem.delta
    b = epsilon * problem.mu[:, None] + delta * problem.nu - problem.c / 2
    return (b - epsilon * plan.sum(axis=1)[:, None] - delta * plan.sum(axis=0)) / problem.a


def write_the_step() -> CodingTask:
    def cases() -> dict[str, tuple[ce.Problem, np.ndarray]]:
        return {
            "Example B.1 with the empty plan": (ce.example("B.1"), np.zeros((3, 3))),
            "Example B.3 with an uneven plan": (ce.example("B.3"), np.arange(9.0).reshape(3, 3)),
            "Example B.5, which is 4×3": (ce.example("B.5"), np.arange(12.0).reshape(4, 3)),
        }

    def along_the_wrong_axis(p: ce.Problem, plan: np.ndarray) -> np.ndarray:
        return (ce.theory.linear_system(p).b_table - p.epsilon * plan.sum(axis=1) - p.delta * plan.sum(axis=0)) / p.a

    return CodingTask(
        "Write the Neumann step",
        r"Write `neumann_step(problem, plan)`, which takes the $N \times L$ array $\pi_k$ and returns $\pi_{k+1}$. "
        r"Take $\alpha = 1/2$, and form no $NL \times NL$ matrix.",
        reference=neumann_step,
        cases=cases,
        mistakes={
            "The cost enters b as c/2.": lambda p, plan: neumann_step(p.replace(c=2 * p.c), plan),
            "Divide by the congestion a at the end.": lambda p, plan: neumann_step(p, plan) * p.a,
            "The row and column sums are subtracted from b.": lambda p, plan: neumann_step(p, -plan),
            "Row sums must stand in a column to broadcast: use [:, None].": along_the_wrong_axis,
        },
        hints=[
            r"First build $b_{ij} = \varepsilon_i\mu_i + \delta_j\nu_j - c_{ij}/2$.",
            "`x[:, None]` turns an array with one number for each group into a column.",
        ],
    )
