"""The exercises of lesson 7."""

import numpy as np

import congest_edu as ce
from congest_edu.theory import formulas
from congest_edu.widgets import (
    ChoiceQuestion,
    CodingTask,
    FormulaQuestion,
    NumberQuestion,
    Option,
    Prediction,
    ProofQuestion,
)


def how_far_it_spreads() -> Prediction:
    before, after = list(ce.theory.algorithm_1_steps(ce.example("B.1")))[3:5]
    changed = np.count_nonzero(after.inverse - before.inverse)
    advice = "Move the slider below to 4."
    return Prediction(
        "How far does a penalty reach?",
        "Example B.1 has nine routes, so its matrix has 81 entries. Suppose that the penalties of all three groups "
        "are in. Adding that of the destination SIS raises 9 entries of the matrix. How many entries of its inverse "
        "change?",
        Option("The same 9", f"An inverse does not change entry by entry. {advice}", right=changed == 9),
        Option(
            "45: the rows and columns of the three routes to SIS",
            f"The groups' penalties pass the change on to the other routes. {advice}",
            right=changed == 45,
        ),
        Option("All 81", f"Yet one vector of 9 numbers describes the whole change. {advice}", right=changed == 81),
        solution=(
            "Every group has a route to SIS, and a group's penalty ties that route to its others. So the new penalty "
            f"reaches every route, and all {changed} entries change."
        ),
    )


def mark_a_destination() -> ChoiceQuestion:
    return ChoiceQuestion(
        "7.1",
        "Mark a destination",
        "There are $N = 2$ groups and $L = 3$ destinations. Which vector adds the penalty of the second destination?",
        Option("$(0, 0, 1, 1, 0, 0)$", "That is the printed line 9. It marks routes 13 and 21, which share nothing."),
        Option("$(0, 0, 0, 1, 1, 1)$", "That marks the three routes of the second group."),
        Option("$(0, 1, 0, 0, 1, 0)$", "It marks routes 12 and 22, which stand $L$ places apart.", right=True),
        Option("$(0, 1, 0, 1, 0, 1)$", "A destination has one route for each group, so it needs two ones."),
        hints=["The routes are listed row by row: 11, 12, 13, 21, 22, 23."],
        solution=r"Routes 12 and 22 are second and fifth in the list, so $z_2 = (1, 1) \otimes (0, 1, 0)$.",
    )


def one_update() -> NumberQuestion:
    inverse, z = np.diag([1, 1 / 2]), np.ones(2)
    return NumberQuestion(
        "7.2",
        "An update by hand",
        r"One group has two routes, with congestion 1 and 2, so $B = \operatorname{Diag}(1, 2)$. Add its penalty, with "
        "$t = 2$ and $z = (1, 1)$. What is the top left entry of the new inverse?",
        answer=float(formulas.sherman_morrison(inverse, z, 2)[0, 0]),
        mistakes={
            3 / 2: "The correction is subtracted: a larger matrix has a smaller inverse.",
            1 / 3: "That inverts one entry of the new matrix. It works only for a diagonal matrix.",
            3 / 5: "That is the update for $t = 1$.",
            3 / 4: "The weight $t$ belongs above the line as well as below it.",
            -1: r"Divide the correction by $1 + t\,z^\top x$.",
        },
        reply="And you never had to invert a full matrix.",
        hints=["First find $x = B^{-1}z = (1, 1/2)$.", r"Then $z^\top x = 3/2$. Which multiple of $xx^\top$ goes?"],
        solution=(
            r"$x = (1, 1/2)$ and $z^\top x = 3/2$, so we subtract $2/(1 + 3) = 1/2$ times $xx^\top$. The entry becomes "
            r"$1 - 1/2 = 1/2$. As a check, the new matrix has rows $(3, 2)$ and $(2, 4)$ and determinant 8, so its "
            "inverse starts with $4/8$."
        ),
    )


def twice_the_size() -> NumberQuestion:
    seconds = 3
    return NumberQuestion(
        "7.3",
        "Twice the size",
        f"Algorithm 1 takes {seconds} seconds on a problem. You double both $N$ and $L$. Going by its count of "
        "operations, how many seconds will it take?",
        answer=seconds * 2**5,
        mistakes={
            seconds * 2**6: "That is how Gaussian elimination grows.",
            seconds * 2**4: "Each update takes 16 times as long, and there are also more updates.",
            seconds * 2**3: "There are four times as many routes, and the inverse has an entry for each pair of them.",
            seconds * 2**2: "That is how the number of routes grows. The work grows faster.",
        },
        reply="A slope of 5 means that each doubling multiplies the time by 32.",
        hints=["Put $2N$ and $2L$ into $(N + L)N^2L^2$."],
        solution=rf"Twice the updates, each on 16 times the entries: ${seconds} \times 32 = {seconds * 32}$.",
    )


def will_it_fit() -> NumberQuestion:
    N, L = 500, 100
    gigabytes = 8 * (N * L) ** 2 / 1e9
    return NumberQuestion(
        "7.4",
        "Will it fit?",
        f"A region has {N} districts and {L} hospitals. A number takes 8 bytes. How many gigabytes, of $10^9$ bytes "
        "each, does the inverse in Algorithm 1 take?",
        answer=gigabytes,
        mistakes={
            gigabytes / 8: "That counts the entries, in billions. Each takes 8 bytes.",
            8 * N * L / 1e9: "That is one plan. The inverse has a row and a column for each route.",
            8 * (N + L) ** 2 / 1e9: "That is the matrix $K$ of the prices.",
        },
        reply=f"The matrix $K$ of the same problem takes {8 * (N + L) ** 2 / 1e6:.1f} megabytes.",
        hints=["The inverse is $NL$ by $NL$."],
        solution=rf"There are {N * L} routes, and $8 \times {N * L}^2$ bytes make {gigabytes:g} gigabytes.",
    )


def after_the_update() -> FormulaQuestion:
    return FormulaQuestion(
        "7.5",
        "A stiffer total",
        r"Raise $b$ by 1 on each route that $z$ marks. The total flow on those routes then rises by "
        r"$q = z^\top B^{-1}z$. By how much does it rise once the penalty is in? That is, find "
        r"$z^\top (B + tzz^\top)^{-1}z$.",
        answer="q/(1 + t*q)",
        names=["q", "t"],
        mistakes={
            "t*q^2/(1 + t*q)": "That is what the update takes away. Subtract it from $q$.",
            "q + t*q^2/(1 + t*q)": "The correction is subtracted.",
            "q - t*q/(1 + t*q)": r"The correction has $z^\top x$ on both sides, so $q$ appears squared.",
            "1/(q + t)": "Test it at $t = 0$, where nothing has been added.",
        },
        reply="As $t$ grows this tends to 0: a very heavy penalty holds its total still.",
        hints=[r"Multiply the Sherman–Morrison formula by $z^\top$ on the left and $z$ on the right."],
        solution=r"Since $z^\top x = q$, the formula gives $q - tq^2/(1 + tq) = q/(1 + tq)$.",
    )


def never_divides_by_zero() -> ProofQuestion:
    return ProofQuestion(
        "7.6",
        "It never divides by zero",
        r"Let every $a_{ij} > 0$ and every weight $t \ge 0$. Prove that at each update of Algorithm 1 the denominator "
        r"$1 + t\,z^\top B^{-1}z$ is at least 1.",
        steps=[
            r"The matrix so far, $B$, is $D$ plus terms $tzz^\top$ with $t \ge 0$.",
            r"So for $x \ne 0$, $x^\top Bx$ is $x^\top Dx > 0$ plus terms $t(z^\top x)^2 \ge 0$.",
            r"Taking $x = B^{-1}z$ in this gives $z^\top B^{-1}z > 0$.",
            r"Multiplying that by $t$ and adding 1 gives at least 1.",
        ],
        false_steps={
            r"$B$ has no negative entry, so neither has $B^{-1}$.": (
                "Look at the first panel: a single update makes some entries of the inverse negative."
            ),
            r"Each $zz^\top$ has an inverse, so their sum has one too.": (
                "A matrix of rank one has no inverse, unless it is a single number."
            ),
        },
        hints=["Show first that $B$ is positive definite."],
        solution=(
            r"$B$ is a positive diagonal plus positive semidefinite terms, so it is positive definite and has an "
            r"inverse. With $x = B^{-1}z$ we get $z^\top B^{-1}z = x^\top Bx > 0$. The argument holds for the printed "
            "line 9 too, which is why that fails without any warning."
        ),
    )


def update(inverse: np.ndarray, z: np.ndarray, t: float) -> np.ndarray:
    x = inverse @ z
    return inverse - t / (1 + t * (z @ x)) * np.outer(x, x)


def write_the_update() -> CodingTask:
    def cases() -> dict[str, tuple[np.ndarray, np.ndarray, float]]:
        def before(name: str, count: int) -> tuple[np.ndarray, np.ndarray, float]:
            steps = list(ce.theory.algorithm_1_steps(ce.example(name)))
            return steps[count - 1].inverse, steps[count].routes.ravel().astype(float), steps[count].weight

        return {
            "the first group of Example B.1": before("B.1", 1),
            "the second destination of Example B.3": before("B.3", 5),
            "the last destination of Example B.5": before("B.5", 7),
            "a vector that is not all zeros and ones": (np.diag([1, 0.5, 0.25]), np.array([2.0, -1, 3]), 4),
        }

    def scaled(inverse: np.ndarray, z: np.ndarray, t: float, factor: float) -> np.ndarray:
        return inverse + factor * (update(inverse, z, t) - inverse)

    def without_outer(inverse: np.ndarray, z: np.ndarray, t: float) -> np.ndarray:
        return inverse - np.trace(inverse - update(inverse, z, t))

    return CodingTask(
        "Write the Sherman–Morrison update",
        r"Write `update(inverse, z, t)`. It takes the symmetric array $B^{-1}$, a one-dimensional array $z$ and a "
        r"weight $t$, and returns $(B + tzz^\top)^{-1}$. Call no routine that inverts or solves.",
        reference=update,
        cases=cases,
        mistakes={
            "The correction is subtracted.": lambda inverse, z, t: scaled(inverse, z, t, -1),
            "The weight t belongs above the line too.": lambda inverse, z, t: scaled(inverse, z, t, 1 / t),
            "You have left out the weight t.": lambda inverse, z, t: update(inverse, z, 1),
            "For a one-dimensional x, x @ x.T is a number. Use np.outer(x, x).": without_outer,
        },
        hints=["Compute `x = inverse @ z` once, and use it three times.", r"`np.outer(x, x)` is the matrix $xx^\top$."],
    )
