"""No verdict is stored: spoil a true formula and it is refuted, repair a false one and it holds."""

import numpy as np
import pytest

import congest_edu as ce
from congest_edu.model import examples
from congest_edu.symbolic.claims import cases
from congest_edu.theory import dense, formulas
from congest_edu.theory.system import System


def times(factor):
    return lambda true: lambda *args, **named: true(*args, **named) * factor


def spoil(monkeypatch, name, change):
    monkeypatch.setattr(formulas, name, change(getattr(formulas, name)))


def in_cubic_time(_):
    def update(inverse, z, weight):
        return inverse - inverse @ np.outer(z, z) @ inverse * formulas.sherman_morrison_factor(weight, z @ inverse @ z)

    return update


@pytest.mark.parametrize(
    ("name", "formula", "change"),
    [
        ("kkt-system", "right_side", lambda true: lambda c, *rest: true(2 * c, *rest)),
        ("kkt-system", "penalty_scale", lambda true: lambda alpha: 1 / true(alpha)),
        ("lemma-3.2", "penalty_norm_bound", lambda true: lambda N, L, *weights: true(L, N, *weights)),
        ("theorem-3.3", "truncation_bound", lambda true: lambda n, q, k, start: true(n, q, 9 * k, start)),
        ("theorem-3.4", "block_coefficient", lambda true: lambda L, *rest: true(L + 1, *rest)),
        ("corollary-3.5", "one_penalty_flow", times(2)),
        ("lemma-3.6", "y_power_upper", lambda _: lambda N, L, k: (N * L) ** k),
        ("lemma-3.7", "y_power_lower", lambda _: lambda N, L, k: (N * L) ** (k // 2)),
        ("lemma-3.8-lower", "printed_c1", lambda true: lambda *point: true(*point) / 100),
        ("theorem-3.10", "sherman_morrison", in_cubic_time),
        ("theorem-3.10", "sherman_morrison_factor", times(2)),
        ("statics-order-0", "order_0_flow", times(-1)),
    ],
)
def test_a_spoiled_formula_is_refuted(monkeypatch, name, formula, change):
    spoil(monkeypatch, formula, change)
    entry = ce.check_paper(name)[0]
    assert entry.verdict == "fails" and entry.printed.counterexample
    assert "counterexample" in str(entry)


def test_a_spoiled_matrix_is_not_positive_definite(monkeypatch):
    monkeypatch.setattr(System, "A", property(lambda system: system.D - system.X))
    assert ce.check_paper("lemma-3.1")[0].verdict == "fails"


@pytest.mark.parametrize("name", examples.NAMES)
def test_a_misprinted_plan_is_found(monkeypatch, name):
    monkeypatch.setattr(
        examples, "PRINTED_PLANS", {**examples.PRINTED_PLANS, name: examples.PRINTED_PLANS[name] + 0.001}
    )
    assert ce.check_paper(f"example-b{name[2]}")[0].verdict == "fails"


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("matrix-y", "y_entry"),
        ("lemma-3.8-upper", "c2"),
        ("theorem-3.9", "c2"),
        ("first-order-inverse", "first_order_inverse"),
        ("jacobian", "cost_jacobian"),
        ("statics-order-1", "order_1_cost_effects"),
    ],
)
def test_a_repaired_formula_holds_and_a_spoiled_correction_does_not(monkeypatch, name, formula):
    printed, corrected = getattr(formulas, f"printed_{formula}"), getattr(formulas, formula)
    monkeypatch.setattr(formulas, f"printed_{formula}", corrected)
    entry = ce.check_paper(name)[0]
    assert (entry.verdict, entry.printed.counterexample, entry.note) == ("holds", None, "")

    monkeypatch.setattr(formulas, f"printed_{formula}", printed)
    monkeypatch.setattr(formulas, formula, printed)
    entry = ce.check_paper(name)[0]
    assert not entry.corrected.holds and "fails too" in str(entry)


def test_a_repaired_line_9_holds(monkeypatch):
    steps = dense.algorithm_1_steps
    monkeypatch.setattr(dense, "algorithm_1_steps", lambda problem, printed: steps(problem))
    assert ce.check_paper("algorithm-1")[0].verdict == "holds"


def test_a_condition_that_does_not_rescue_the_statement_is_a_failure(monkeypatch):
    spoil(monkeypatch, "existence_box", lambda true: lambda *sizes: true(*sizes) / 100)
    assert ce.check_paper("existence-box")[0].verdict == "fails"


def test_uniqueness_rests_on_the_congestion_term(monkeypatch):
    monkeypatch.setattr(cases, "route_cost", lambda flow, c, a: c * flow)
    entry = ce.check_paper("uniqueness")[0]
    assert entry.corrected.label != "proved for all sizes"


def off_the_tried_sizes(size):
    """Zero at every size that is tried exactly, so that only a proof can notice it."""
    return (size - 1) * (size - 2) * (size - 3)


@pytest.mark.parametrize(
    ("name", "formula", "change"),
    [
        ("theorem-3.4", "block_coefficient", lambda f: lambda L, *rest: f(L, *rest) + off_the_tried_sizes(L)),
        ("corollary-3.5", "one_penalty_flow", lambda f: lambda L, *rest: f(L, *rest) + off_the_tried_sizes(L)),
        ("lemma-3.2", "penalty_norm_bound", lambda f: lambda N, *rest: f(N, *rest) - off_the_tried_sizes(N)),
        ("lemma-3.6", "y_power_upper", lambda f: lambda N, *rest: f(N, *rest) - off_the_tried_sizes(N)),
        ("lemma-3.7", "y_power_lower", lambda f: lambda N, *rest: f(N, *rest) + off_the_tried_sizes(N)),
        ("lemma-3.8-lower", "printed_c1", lambda f: lambda N, *rest: f(N, *rest) + off_the_tried_sizes(N)),
        ("lemma-3.8-lower", "equal_weight_inverse", lambda f: lambda N, L, *rest: f(L, N, *rest)),
    ],
)
def test_agreement_at_small_sizes_is_never_called_a_proof(monkeypatch, name, formula, change):
    spoil(monkeypatch, formula, change)
    evidence = ce.check_paper(name)[0].printed
    assert evidence.strength == "exact" and "no proof" in evidence.lines[0].text
