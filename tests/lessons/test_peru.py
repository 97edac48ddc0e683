"""Lesson 9: its stories against the printed plans, and each claim of its prose."""

import numpy as np
import pytest
from course import move, prose, text_of

import congest_edu as ce
from congest_edu.lessons.peru import country, exercises, panels
from congest_edu.lessons.peru.geography import CITIES
from congest_edu.model.examples import PRINTED_PLANS

EXCESS = ce.example("B.4")


def test_stories_give_the_shares_of_the_printed_plans():
    health = panels.health()
    for printed in ("34.78", "84.27", "90"):
        assert printed in text_of(health.view.pictures)
    assert "Informal (45%); Formal (41%); Affluent (110%)" in move(health, name="B.4")
    assert "dummy" in health.view.pictures
    assert "moved this plan away" in move(health, priority=2)
    assert "Poor, strong (29%); Rich, weak (69%); Poor, weak (35%)" in move(panels.schools())


def test_both_remedies_help_the_poor_and_only_roads_lower_f():
    schools = ce.example("B.5")
    before = ce.solve(schools)
    roads = ce.solve(schools.replace(a=schools.a * [[1], [0.25], [1], [0.25]]))
    weights = ce.solve(schools.replace(epsilon=schools.epsilon * [1, 4, 1, 4]))
    for after in (roads, weights):
        assert np.sign(after.row_sums - before.row_sums).tolist() == [-1, 1, -1, 1]
    assert roads.objective < before.objective < weights.objective


def test_the_best_project_depends_on_the_goal():
    panel = panels.budget(EXCESS)
    busiest = np.unravel_index((EXCESS.a * PRINTED_PLANS["B.4"] ** 2).argmax(), (3, 3))
    assert busiest == (0, 0)
    assert "the road from Informal to SIS" in move(panel)
    assert "the road from Formal to EPS" in move(panel, goal="Extra patients, Formal")


def test_more_beds_raise_the_objective():
    before, after = (round(ce.solve(EXCESS.replace(nu=[beds, 20, 50])).objective) for beds in (100, 110))
    assert f"from {before} to {after}" in prose("09_peru")
    assert f"only {PRINTED_PLANS['B.4'][:, 0].sum():.0f} of its places" in prose("09_peru")
    assert ce.solve(EXCESS).u[2] < 0
    assert move(panels.beds(EXCESS), count=110).endswith(f"in all, and F rises from {before} to {after}.")


def test_the_map_has_real_distances_and_loses_the_amazon_first():
    problem = country.problem()
    assert problem.shape == (len(CITIES), 6) == (25, 6)
    iquitos = problem.rows.index("Iquitos")
    assert problem.c[iquitos].min() > 800
    # By the spherical law of cosines, which the product does not use.
    (north, west), (south, east) = np.radians([CITIES["Iquitos"][:2], CITIES["Lima"][:2]])
    angle = np.arccos(np.sin(north) * np.sin(south) + np.cos(north) * np.cos(south) * np.cos(west - east))
    assert problem.c[iquitos, 0] == pytest.approx(6371 * angle, rel=1e-3)
    assert move(country.panel(), weight=400).endswith("Nobody is treated from Iquitos.")


def test_the_most_patients_and_the_worst_off_want_different_hospitals():
    plans = {city: ce.solve(country.problem(new_hospital=city)) for city in country.CANDIDATES}
    assert max(plans, key=lambda city: plans[city].plan.sum()) == "Piura"
    assert max(plans, key=lambda city: (plans[city].row_sums / plans[city].problem.mu).min()) == "Iquitos"


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        (exercises.share_of_pupils, "6.445/20.478"),
        (exercises.share_of_pupils, "31,5%"),
        (exercises.shortfall_from_price, "110"),
        (exercises.value_of_a_project, "alpha x^2 (a - a/(1+B))"),
    ],
)
def test_answers_from_the_printed_plans(exercise, answer):
    assert exercise().submit(answer).outcome == "right"


def test_true_savings_are_at_least_the_promised_ones():
    assert (exercises.savings(EXCESS, 1) >= EXCESS.a * PRINTED_PLANS["B.4"] ** 2 / 4).all()
