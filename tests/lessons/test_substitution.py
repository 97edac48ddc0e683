"""Lesson 8, against differences of solved plans, the paper's printed plans and arithmetic done by hand."""

import numpy as np
import pytest
import sympy as sp
from course import move, prose, text_of

import congest_edu as ce
from congest_edu.lessons.substitution import circuit, exercises, orders, panels

HEALTH, SCHOOLS, SHORTAGE = ce.example("B.1"), ce.example("B.5"), ce.example("B.4")
PAGE = "08_substitution"


def with_cost(problem, route, cost):
    costs = problem.c.copy()
    costs[route] = cost
    return problem.replace(c=costs)


def measured(problem, route, rise=1e-4):
    return (ce.solve(with_cost(problem, route, problem.c[route] + rise)).plan - ce.solve(problem).plan) / rise


def test_the_reading_accounts_for_everyone_displaced():
    panel = panels.dearer_route(HEALTH)
    assert "Nothing has changed" in move(panel)
    change = 10 * measured(HEALTH, (0, 0))
    assert (
        f"loses {-change[0, 0]:.2f} patients. Of those, {change[0, 1:].sum():.3f} go to another destination and "
        f"{-change[0].sum():.2f} go untreated. Other groups take {change[1:, 0].sum():.2f}"
    ) in move(panel, cost=10)
    # The printed plan has 0.19412 on this route.
    assert "loses 0.194 patients" in move(panel, route=(0, 1))
    assert move(panel).endswith("now closed.")


def test_in_b1_most_go_untreated_and_every_cross_effect_is_negative():
    for i, j in np.ndindex(3, 3):
        effects = measured(HEALTH, (i, j))
        assert effects[i].sum() < effects[i, j] / 2
        assert np.delete(np.delete(effects, i, 0), j, 1).max() < 0
    prediction = exercises.a_distant_route()
    assert prediction.options[int(prediction.right_answer)].text == "It falls"


def test_the_orders_improve_with_congestion_and_fail_on_b3():
    panel = orders.side_by_side({name: ce.example(name) for name in ["B.1", "B.3"]})
    # Order 0 gives −1/2 and order 1 gives −(1 − 0.6)/2, against −0.3222.
    assert "55% of that at order 0, and 38% at order 1" in move(panel)
    assert "6% of that at order 0, and 0% at order 1" in move(panel, factor=10)
    assert "misses even the sign" in move(panel, name="B.3", factor=1)
    assert "misses even the sign" not in move(panel, factor=1.5)


def test_the_evidence_for_the_errata():
    shown = text_of(orders.printed_against_measured(HEALTH).pictures).replace("−", "-")
    effects = measured(HEALTH, (0, 0))[[0, 0, 2], [0, 1, 0]]
    rows = {
        "Solving again": effects,
        "Exact, corrected": effects,
        "Exact, as printed": 2 * effects,
        "Order 1, corrected": [-0.4 / 2, 0.3 / (2 * 5), 0.3 / (2 * 10)],
        "Order 1, as printed": [-0.4, 0.3 / 5**2, 0.3 / 10**2],
    }
    for name, values in rows.items():
        assert name + "".join(f"{value:.4f}" for value in values) in shown
    inverse, X = np.diag(1 / HEALTH.a.ravel()), ce.theory.linear_system(HEALTH).X
    assert f"differ by up to {np.abs(inverse @ X @ inverse - inverse @ inverse @ X).max():.2f}" in prose(PAGE)


@pytest.mark.parametrize("seed", range(8))
def test_the_circuit_obeys_ohms_law_and_has_its_extremes_at_the_battery(seed):
    chance = np.random.default_rng(seed)
    problem = SCHOOLS.replace(epsilon=10 ** chance.uniform(-1, 1, 4), delta=10 ** chance.uniform(-1, 1, 3))
    route = tuple(chance.choice(np.argwhere(ce.solve(problem).plan > 0)))
    net = circuit.wire_up(problem, route)
    np.testing.assert_allclose(net.currents, measured(problem, route), atol=1e-6)
    drop = np.subtract.outer(net.group_volts, net.destination_volts)
    drop[route] -= 1
    np.testing.assert_allclose(2 * problem.a * net.currents, drop * net.wired, atol=1e-9)
    np.testing.assert_allclose(2 * problem.epsilon * net.currents.sum(axis=1), -net.group_volts, atol=1e-9)
    np.testing.assert_allclose(2 * problem.delta * net.currents.sum(axis=0), net.destination_volts, atol=1e-9)
    volts = np.r_[net.group_volts, net.destination_volts]
    assert (volts.argmax(), volts.argmin()) == (route[0], 4 + route[1])


def test_the_pupils_have_two_positive_cross_effects():
    assert (np.argwhere(measured(SCHOOLS, (0, 0))[1:, 1:] > 1e-6) + 1).tolist() == [[2, 2], [3, 2]]
    panel = circuit.panel({"pupils": SCHOOLS, "patients": HEALTH})
    assert "4 falling, 2 rising" in move(panel)
    assert "Nobody uses Poor, weak → Top" in move(panel, route=(3, 0))
    assert move(panel, name="patients").startswith("“Affluent” has the highest voltage")


@pytest.mark.parametrize("problem", [HEALTH, SCHOOLS])
def test_heavier_weights_turn_dropping_out_into_switching(problem):
    light, heavy = (
        measured(problem.replace(epsilon=k * problem.epsilon, delta=k * problem.delta), (0, 0))[0] for k in (1, 100)
    )
    assert light.sum() < heavy.sum() < 0
    assert heavy[1:].sum() > light[1:].sum()


@pytest.mark.parametrize("route", list(np.ndindex(3, 3)))
def test_each_route_closes_where_the_panel_says(route):
    cost = panels.closing_cost(HEALTH, route)
    before, after = (ce.solve(with_cost(HEALTH, route, cost + step)).plan[route] for step in (-1e-4, 1e-4))
    assert before > 0 == after
    panel = panels.closing(HEALTH)
    assert "carries" in move(panel, route=route, share=0.95)
    left = f"{before / 1e-4:.3g}"
    assert f"one-sided: −{left} from the left, and 0 from the right" in move(panel, share=1)
    assert "is closed" in move(panel, share=1.05)


def test_a_weight_pulls_its_row_towards_the_target():
    panel, inverse = panels.priority(SHORTAGE), np.linalg.inv(ce.theory.linear_system(SHORTAGE).A)
    total = 3.14146 + 0.282174 + 7.55862
    assert f"treats {total:.2f} of them" in prose(PAGE)
    slope = (10 - total) * inverse[6:, 6:].sum()
    # At order 0 the slope is μ(1/5 + 1/2 + 1/0.5).
    assert f"over its target of 10. More weight lowers its row: the slope is −{-slope:.2f}. Order 0 says +27" in move(
        panel
    )
    assert "under its target of 200. More weight raises" in move(panel, group=0)


def test_the_answers():
    assert exercises.from_cost_to_congestion().answer == pytest.approx(-0.6)
    D, X = np.diag([2, 5]), 0.4 + 0.1 * np.eye(2)
    assert exercises.first_order_by_hand().answer == pytest.approx((np.linalg.inv(D) @ X @ np.linalg.inv(D))[0, 1] / 2)
    x, c, a, epsilon, delta = sp.symbols("x c a epsilon delta")
    (flow,) = sp.solve(sp.diff(c * x + a * x**2 + epsilon * (x - 10) ** 2 + delta * (x - 6) ** 2, x), x)
    assert sp.cancel(sp.diff(flow, c) - sp.sympify(exercises.one_loop().right_answer)) == 0
    (closes_at,) = sp.solve(flow.subs({a: 2, epsilon: 1, delta: 1}), c)
    assert exercises.the_closing_toll().answer == float(closes_at - 4)


def test_the_coding_task_accepts_a_difference_of_plans():
    assert exercises.write_the_derivative().check(lambda p, i, j: measured(p, (i, j), 0.01)).outcome == "right"
