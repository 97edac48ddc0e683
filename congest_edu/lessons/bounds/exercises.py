"""The exercises of lesson 6."""

from itertools import count

import numpy as np

import congest_edu as ce
from congest_edu.figures import number
from congest_edu.theory.closed_forms import y_matrix
from congest_edu.theory.formulas import equal_weight_threshold
from congest_edu.widgets import (
    ChoiceQuestion,
    CodingTask,
    FormulaQuestion,
    NumberQuestion,
    Option,
    Prediction,
    ProofQuestion,
)


def walks_to_a_stranger() -> Prediction:
    return Prediction(
        "Two moves away",
        "Two routes share neither a group nor a destination. How many walks of two moves lead from one to the other?",
        Option("Zero", "One move cannot do it, but two can: change the destination, then the group."),
        Option("One", "You may make the two moves in either order."),
        Option("Two", "Row then column, or column then row. Check it below, for any size.", right=True),
        Option("More in a larger table", "Each move has to land in exactly the right place. Try other sizes below."),
        solution=(
            "One move must reach the right column and the other the right row, so only their order is free. The two "
            "walks go round the two sides of a rectangle."
        ),
    )


def walks_within_a_group() -> NumberQuestion:
    entries = ce.theory.y_power(3, 4, 2)
    return NumberQuestion(
        "6.1",
        "Count the walks",
        "There are 3 groups and 4 destinations. What is the entry of $Y^2$ for two different routes of one group?",
        answer=entries.row,
        mistakes={
            entries.col: "That is for two routes to one destination. A group's row has $L = 4$ routes.",
            entries.diag: "That is the diagonal, where a walk returns to its start.",
            4: "Those are the walks with two row moves. A column move that stays put counts too.",
            2: "A move may stay where it is, so count those walks as well.",
        },
        hints=["Count the four kinds separately: row then row, row then column, and so on."],
        solution=(
            "Two row moves can go by any of the 4 routes of the row. A row move and a column move that stays put "
            "give 2 more, one for each order. Two column moves never change the destination. That makes $L + 2 = 6$."
        ),
    )


def three_moves() -> FormulaQuestion:
    return FormulaQuestion(
        "6.2",
        "Three moves",
        "What is the entry of $Y^3$ for two routes that share nothing?",
        answer="3*(N + L)",
        names=["N", "L"],
        mistakes={
            "N + L": "The odd move out can come first, second or third.",
            "(N + L)^3/(N*L)": "That is the mean entry. Walks that use only rows, or only columns, cannot get there.",
            "3*N*L*(N + L)": "That counts the mixed walks to all $NL$ routes together.",
            "8*N^2*L^2": "That is the ceiling of Lemma 3.6. The true count is far smaller.",
        },
        reply="Lemma 3.7 promises only 1.",
        hints=["$R$ and $C$ have a zero there, so only the coefficient of $J$ counts."],
        solution=r"The coefficient of $J$ is $((N + L)^3 - N^3 - L^3)/(NL) = (3N^2L + 3NL^2)/(NL) = 3(N + L)$.",
    )


def where_it_breaks() -> NumberQuestion:
    def sides(rho: int) -> tuple[float, float]:
        return ce.theory.inverse_bounds(2, 2, rho, 1, "printed").upper, ce.theory.inverse_entries(2, 2, rho, 1).diag

    lowest = equal_weight_threshold(2, 2, 1) + 1
    first = next(rho for rho in count(lowest) if sides(rho)[0] < sides(rho)[1])
    before, after = ([number(side) for side in sides(rho)] for rho in (first - 1, first))
    return NumberQuestion(
        "6.3",
        "Find the break",
        r"Take $N = L = 2$ and $\zeta = 1$. What is the smallest whole $\rho$ that meets Assumption 4 and makes the "
        "printed $C_2$ false?",
        answer=first,
        mistakes={
            lowest: "Assumption 4 begins there, but the printed bound is still far above the diagonal.",
            first - 1: "That is the last value at which it holds.",
            100: "It is false there, but it breaks much sooner.",
        },
        reply=r"That is $3n\zeta$, only half as much again as the assumption asks for.",
        hints=["Use the panel with three versions of each bound. The arrow keys move a slider by one step."],
        solution=(
            rf"At $\rho = {first - 1}$ the printed $C_2$ is {before[0]}, above the diagonal entry {before[1]}. At "
            rf"$\rho = {first}$ it is {after[0]}, below {after[1]}."
        ),
    )


def a_quick_check() -> ChoiceQuestion:
    return ChoiceQuestion(
        "6.4",
        "Catch it without a computer",
        "Which observation is enough to show that the printed $C_2$ cannot always be an upper bound?",
        Option(
            r"It grows without limit as $\rho$ falls to $2n\zeta$",
            "So does the corrected one. A huge ceiling is useless, but true.",
        ),
        Option(
            r"It tends to 0 as $\zeta$ does, with $\rho$ fixed",
            r"Meanwhile $A^{-1}$ tends to $I/\rho$, whose diagonal is not 0.",
            right=True,
        ),
        Option(
            "It differs from the corrected $C_2$", "Two bounds can differ and both be true, as those for $C_1$ are."
        ),
        Option("It is positive, and some entries of $A^{-1}$ are negative", "An upper bound may well lie above those."),
        hints=["Try each formula in a case where you know $A^{-1}$ at a glance."],
        solution=(
            r"Without penalties $A = \rho I$, so any upper bound must tend to at least $1/\rho$. The printed one has "
            r"the factor $\zeta^2$. Trying the simplest limit is the cheapest test of any formula."
        ),
    )


def a_ceiling_by_hand() -> NumberQuestion:
    problem = ce.Problem(c=np.full((2, 2), 4), a=100, mu=[53, 53], nu=[53, 53], epsilon=1, delta=1)
    ceiling, (lower, upper) = ce.theory.capacity_bound(problem), ce.theory.inverse_bounds(2, 2, 100, 1)
    return NumberQuestion(
        "6.5",
        "A ceiling by hand",
        r"Take $N = L = 2$, $\rho = 100$ and $\zeta = 1$, with every target 53 and every cost 4. The corrected "
        rf"constants are $C_1 = {lower:.5f}$ and $C_2 = {upper:.5f}$. What ceiling does Theorem 3.9 give?",
        answer=ceiling,
        mistakes={
            ceiling / 4: "A row of $A^{-1}$ has $n = 4$ entries, and the theorem allows for them all.",
            ceiling * 102 / 104: "The cost enters $b$ as $c/2$.",
            ceiling * 106 / 104: "Subtract $c/2$ when you work out $b$.",
            4 * -lower * 104: "Use the larger of $|C_1|$ and $C_2$.",
        },
        tolerance=0.035,
        reply="The best plan has 1 on every route, so the ceiling is about $n$ times too high.",
        hints=[r"Every entry of $b$ is $\zeta(\mu + \nu) - c/2$."],
        solution=rf"$b_{{ij}} = 53 + 53 - 2 = 104$, which gives $4 \times {upper:.5f} \times 104 = {ceiling:.2f}$.",
    )


def a_tighter_lemma() -> ProofQuestion:
    return ProofQuestion(
        "6.6",
        "Improve on Lemma 3.6",
        r"Let $m_k$ be the largest entry of $Y^k$. Prove that $m_k \le 2(N + L)^{k-1}$.",
        steps=[
            r"An entry of $Y^{k+1}$ is a sum of $L$ entries of $Y^k$ along a row of routes and $N$ along a column.",
            r"Each of those is at most $m_k$, so $m_{k+1} \le (N + L)\,m_k$.",
            r"Applying that $k - 1$ times gives $m_k \le (N + L)^{k-1} m_1$.",
            r"Put $m_1 = 2$ into that.",
        ],
        false_steps={
            r"An entry of $Y^k$ is the $k$th power of an entry of $Y$.": (
                "Matrix powers are not taken entry by entry: $Y$ has zeros, and $Y^2$ has none."
            ),
        },
        hints=["Start from what the first panel showed: how does one table of counts give the next?"],
        solution=(
            r"A last move arrives along a row or along a column, from $L + N$ places in all. The largest count grows "
            r"by at most that factor, starting from $m_1 = 2$. Lemma 3.6 has the factor $2NL$, because it treats every "
            "entry of $Y$ as a 2."
        ),
    )


def count_walks(N: int, L: int, k: int) -> np.ndarray:
    counts = np.zeros((N, L))
    counts[0, 0] = 1
    for _ in range(k):
        counts = counts.sum(axis=1)[:, None] + counts.sum(axis=0)
    return counts


def write_the_count() -> CodingTask:
    def staying_once(N: int, L: int, k: int) -> np.ndarray:
        moves = y_matrix(N, L).clip(max=1)
        return np.linalg.matrix_power(moves, k)[0].reshape(N, L)

    return CodingTask(
        "Count the walks in code",
        r"Write `count_walks(N, L, k)`, which returns the $N \times L$ table of the numbers of walks of $k$ moves from "
        "the top left route. Do not form $Y$.",
        reference=count_walks,
        cases=lambda: {
            "a 2×2 table with one move": (2, 2, 1),
            "a 2×3 table with two moves": (2, 3, 2),
            "a 5×3 table with six moves": (5, 3, 6),
            "a 3×4 table with no move": (3, 4, 0),
        },
        mistakes={
            "Staying put counts twice: as a row move and as a column move.": staying_once,
            "You made one move too many.": lambda N, L, k: count_walks(N, L, k + 1),
            "The table has N rows and L columns.": lambda N, L, k: count_walks(L, N, k),
        },
        hints=["Start with a 1 in the corner. A move replaces each entry by its row sum plus its column sum."],
    )
