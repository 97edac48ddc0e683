"""The exercises of lesson 8."""

import numpy as np

import congest_edu as ce
from congest_edu.figures import number
from congest_edu.lessons.substitution.panels import closing_cost
from congest_edu.lessons.substitution.routes import only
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


def a_distant_route() -> Prediction:
    problem = ce.example("B.1")
    dearer = problem.replace(c=problem.c + only(problem, (0, 0), 10))
    change = float((ce.solve(dearer).plan - ce.solve(problem).plan)[1, 1])
    advice = "Add 10 to the cost below, and watch the middle cell."
    return Prediction(
        "A route with nothing in common",
        "In Example B.1, the cost from the informal workers to SIS rises by 10. What happens to the flow from the "
        "*formal* workers to *EsSalud*?",
        Option("It rises", f"Who else now wants places at EsSalud? {advice}", right=change > 0),
        Option("It stays the same", f"Its cost does, but the flows beside it do not. {advice}", right=change == 0),
        Option("It falls", f"By {number(-change, 2)} patients. {advice}", right=change < 0),
        solution=(
            "Some informal workers switch to EsSalud, which fills up. Some formal workers take the places freed at "
            "SIS, so fewer of them are waiting. Both changes make the route from Formal to EsSalud less worth using."
        ),
    )


def what_is_certain() -> ChoiceQuestion:
    return ChoiceQuestion(
        "8.1",
        "What is certain",
        "In a large problem with positive congestion, the cost of the used route 11 rises a little. Which of these "
        "holds whatever the numbers are?",
        Option("Route 22 does not move", "That is true only at order 1."),
        Option("Route 22 does not rise", "It mostly falls, but the network of B.5 has such routes that rise."),
        Option("Route 12 does not fall", "It leaves group 1, which has the highest voltage.", right=True),
        Option("Group 1 keeps its total", "That needs an exact target. With a finite weight, some people drop out."),
        hints=["Which two nodes of the network have voltages that you can rank without solving it?"],
        solution=(
            "The battery makes group 1 the highest node and destination 1 the lowest. That fixes the direction on "
            "every wire that touches one of them. Route 22 touches neither, so its current can run either way."
        ),
    )


def from_cost_to_congestion() -> NumberQuestion:
    slope, flow, rise = -0.3, 20, 0.05
    return NumberQuestion(
        "8.2",
        "From cost to congestion",
        f"A route carries {flow} patients, and loses {-slope} of a patient for each unit added to its cost. Its "
        f"congestion rises by {rise}. Use the derivative to estimate the change in its flow.",
        answer=formulas.congestion_effect(slope, flow) * rise,
        mistakes={
            slope * flow * rise: r"The marginal cost of $a\pi^2$ is $2a\pi$. You have lost the 2.",
            slope * rise: "A unit of congestion weighs more than a unit of cost, on a route as busy as this.",
            2 * slope * flow: f"That is the change for a whole unit of congestion. It rises by only {rise}.",
        },
        reply="The busier a route, the more its congestion matters.",
        hints=[r"One more patient costs $c + 2a\pi$. By how much has that risen?"],
        solution=(
            rf"The marginal cost rises by $2 \times {rise} \times {flow} = 2$, so the flow changes by about "
            rf"$2 \times ({slope}) = {2 * slope}$."
        ),
    )


def first_order_by_hand() -> NumberQuestion:
    values = {"a": 2, "a_row": 5, "a_column": 5, "epsilon": 0.4, "delta": 0.1}
    effects = formulas.order_1_cost_effects(**values)
    return NumberQuestion(
        "8.3",
        "Order 1 by hand",
        r"Take $a_{11} = 2$, $a_{12} = 5$, $\varepsilon_1 = 0.4$ and $\delta_1 = 0.1$. To order 1, what is "
        r"$\partial\pi_{11}/\partial c_{12}$?",
        answer=effects.row,
        mistakes={
            formulas.printed_order_1_cost_effects(**values).row: "That is the printed formula. See the erratum.",
            2 * effects.row: "The cost enters $b$ as $-c/2$, so there is a factor of one half.",
            effects.column: r"The two routes share a group, so the weight that ties them is $\varepsilon_1$.",
            effects.own: "That is the effect of the route's own cost, $c_{11}$.",
        },
        reply="It is positive: the two routes are substitutes.",
        hints=["Do the two routes share a group or a destination? Pick that line of the table."],
        solution=rf"They share group 1, so it is $\varepsilon_1/(2a_{{11}}a_{{12}}) = 0.4/20 = {effects.row:g}$.",
    )


def one_loop() -> FormulaQuestion:
    return FormulaQuestion(
        "8.4",
        "A circuit with one loop",
        r"There is one group, with weight $\varepsilon$, one destination, with weight $\delta$, and one used route, "
        r"with congestion $a$. Draw the network, and read off $\partial\pi/\partial c$.",
        answer="-1/(2*(a + epsilon + delta))",
        names=["a", "epsilon", "delta"],
        mistakes={
            "1/(2*(a + epsilon + delta))": "The battery pushes against the flow, so the current is negative.",
            "-1/(a + epsilon + delta)": r"The resistances are $2a$, $2\varepsilon$ and $2\delta$.",
            "-1/(2*a)": "That is order 0. The current must also pass through both resistors to earth.",
            "-(a - epsilon - delta)/(2*a^2)": "That is order 1. The network gives the exact answer.",
        },
        reply="Compare it with the formula for one route in lesson 1.",
        hints=["The current runs from earth through the group, the route and the destination, and back to earth."],
        solution=(
            r"The three resistors are in series, so they add to $2\varepsilon + 2a + 2\delta$. One volt against the "
            r"flow drives the current $-1/(2(a + \varepsilon + \delta))$."
        ),
    )


def the_closing_toll() -> NumberQuestion:
    problem = ce.Problem(c=[[4]], a=2, mu=10, nu=6, epsilon=1, delta=1)
    flow, last_cost = ce.solve(problem).plan.item(), round(closing_cost(problem, (0, 0)), 9)
    return NumberQuestion(
        "8.5",
        "The toll that closes a road",
        rf"A single route has $c = 4$, $a = 2$, $\varepsilon = \delta = 1$, $\mu = 10$ and $\nu = 6$, and carries "
        f"{flow:g} patients. What is the smallest toll, added to $c$, that empties it?",
        answer=last_cost - 4,
        mistakes={
            last_cost: "That is the whole cost at which it closes. The route costs 4 already.",
            4 * flow: "That takes the slope to be $-1/4$, as order 0 and the printed Jacobian both do here.",
            last_cost / 2 - 4: r"A price is twice the weight times the gap: $u = 2\varepsilon(\mu - r)$.",
        },
        reply="Beyond that toll the slope is zero.",
        hints=[
            "Use the slope from the last exercise. It stays the same until the route closes.",
            "Or find the two prices when nobody is sent.",
        ],
        solution=(
            rf"The slope is $-1/8$, so losing {flow:g} patients takes a toll of {8 * flow:g}. Or: with nobody sent, "
            f"$u = 20$ and $v = 12$, so the route closes at a cost of {last_cost:g}."
        ),
    )


def dearer_is_never_busier() -> ProofQuestion:
    return ProofQuestion(
        "8.6",
        "Dearer is never busier",
        r"One route's cost rises by $t > 0$, which need not be small. Let $\pi$ be the old best plan and $\pi'$ the "
        "new one, with flows $x$ and $y$ on that route, and let $F$ be the old objective. Prove that $y \\le x$.",
        steps=[
            r"The new objective of any plan is $F$ plus $\alpha t$ times its flow on that route.",
            r"As $\pi'$ minimises this, $F(\pi') + \alpha ty \le F(\pi) + \alpha tx$.",
            r"Rearranged, $\alpha t(y - x) \le F(\pi) - F(\pi')$.",
            r"The right side is at most 0, as $\pi$ minimises $F$. So $y \le x$.",
        ],
        false_steps={
            r"The flow changes by exactly $t$ times its derivative.": "That stops being true once any route closes.",
            r"Both plans are best, so $F(\pi) = F(\pi')$.": "They are best for different objectives.",
        },
        hints=["Use no derivatives. Each plan is at least as good as the other, at its own costs."],
        solution=(
            r"Add $F(\pi) \le F(\pi')$ to $F(\pi') + \alpha ty \le F(\pi) + \alpha tx$. The values of $F$ cancel, "
            r"leaving $y \le x$ for any $\alpha > 0$. This holds at corners too, and for whole people."
        ),
    )


def cost_effect(problem: ce.Problem, i: int, j: int) -> np.ndarray:
    change_in_b = np.zeros(problem.shape)
    change_in_b[i, j] = -1 / 2
    A = ce.theory.linear_system(problem).A
    return np.linalg.solve(A, change_in_b.ravel()).reshape(problem.shape)


def write_the_derivative() -> CodingTask:
    def cases() -> dict[str, tuple[ce.Problem, int, int]]:
        schools = ce.example("B.5")
        return {
            "Example B.1, route (0, 0)": (ce.example("B.1"), 0, 0),
            "Example B.4, route (1, 2)": (ce.example("B.4"), 1, 2),
            "a 4×3 problem, route (2, 1)": (schools.replace(c=0.4 * schools.c), 2, 1),
        }

    def with_the_wrong_stride(p: ce.Problem, i: int, j: int) -> np.ndarray:
        N, L = p.shape
        return cost_effect(p, *divmod(i * N + j, L))

    return CodingTask(
        "Write the substitution effect",
        r"Write `cost_effect(problem, i, j)`. It returns the $N \times L$ array of the exact derivatives of an "
        "interior plan in the cost of route `(i, j)`, counting from 0. You may use "
        "`ce.theory.linear_system(problem).A`. Solve one system, and invert nothing.",
        reference=cost_effect,
        cases=cases,
        mistakes={
            "That is twice too large, like the printed Jacobian.": lambda p, i, j: 2 * cost_effect(p, i, j),
            "A higher cost lowers b. Check the sign.": lambda p, i, j: -cost_effect(p, i, j),
            "Reshape the result like a plan.": lambda p, i, j: cost_effect(p, i, j).ravel(),
            "Route (i, j) is number i*L + j in the list, not i*N + j.": with_the_wrong_stride,
        },
        hints=["A unit of cost changes one entry of $b$. By how much?", "Solve with that change as the right side."],
    )
