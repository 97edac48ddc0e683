"""Every derivation is verified, typeset and exported, and none stays verified once a formula in it is spoiled."""

import re
from functools import cache, partial

import numpy as np
import pytest
import sympy as sp
from course import RAW_LATEX, text_of
from dense_reference import dense_truncation, random_problem, written_out

import congest_edu as ce
from congest_edu import symbolic
from congest_edu.symbolic.derivation import Derivation, Step
from congest_edu.theory import formulas
from congest_edu.theory.system import System
from congest_edu.widgets.steps import written_steps

DERIVE = {
    "kkt": symbolic.derive_kkt,
    "kkt 3×1": partial(symbolic.derive_kkt, 3, 1),
    "kkt 2×3": partial(symbolic.derive_kkt, 2, 3),
    "prices": symbolic.derive_prices,
    "neumann": symbolic.derive_neumann,
    "neumann 1×1 order 0": partial(symbolic.derive_neumann, 1, 1, 0),
    "neumann 2×2 order 3": partial(symbolic.derive_neumann, 2, 2, 3, (1, 0)),
    "neumann 4×3 order 50": partial(symbolic.derive_neumann, 4, 3, 50, (3, 1)),
    "one penalty": symbolic.derive_one_penalty,
    "powers": symbolic.derive_powers,
    "equal weights": symbolic.derive_equal_weights,
    "bounds": symbolic.derive_bounds,
    "statics": symbolic.derive_statics,
    "statics 0": partial(symbolic.derive_statics, 0),
    "statics 1": partial(symbolic.derive_statics, 1),
    "algorithm": symbolic.derive_sherman_morrison,
    "reduced system": symbolic.derive_reduced_system,
    "reduced system 3×2": partial(symbolic.derive_reduced_system, 3, 2),
}
MISPRINTS = {"powers": 1, "bounds": 4, "statics": 1, "statics 1": 2, "algorithm": 1}
every_derivation = pytest.mark.parametrize("name", DERIVE)


@cache
def derived(name):
    return DERIVE[name]()


@every_derivation
def test_every_step_is_verified(name):
    derivation = derived(name)
    assert [step.explanation for step in derivation if step.verified is not True] == []
    assert derivation.verified and f"({len(derivation)} of {len(derivation)} steps verified)" in repr(derivation)
    assert sum(step.misprint for step in derivation) == MISPRINTS.get(name, 0)
    for step in derivation:
        assert step.status.startswith("False as printed" if step.misprint else "Verified")
        assert step.misprint == ("false)" in step.latex)


@every_derivation
def test_typeset_on_a_page_and_in_jupyter(name):
    derivation = derived(name)
    html = written_steps(derivation.steps)
    assert html.count('class="ce-formula"') == len(derivation)
    assert not RAW_LATEX.search(text_of(html))
    assert not re.search(r"\de[xm]\]|[{}&]", text_of(html).replace("={", "="))
    assert derivation._repr_markdown_().count("$$") == 2 * len(derivation)


@every_derivation
def test_exported_as_latex(name):
    derivation = derived(name)
    document, part = derivation.to_latex(), derivation.to_latex(standalone=False)
    assert document.startswith(r"\documentclass") and document.endswith(part + "\\end{document}\n")
    assert document.isascii()
    assert part.count(r"\item ") == part.count("\n\\[ ") == len(derivation)
    assert document.count("{") == document.count("}") and document.count("$") % 2 == 0
    assert document.count(r"\left") == document.count(r"\right")
    assert sorted(re.findall(r"\\begin(\{\w+\})", document)) == sorted(re.findall(r"\\end(\{\w+\})", document))


def test_prose_stays_text_in_latex():
    document = Derivation("50% & more", (Step("**All** of a_b, if $x_1 < 2$.", "x", False, ""),)).to_latex()
    assert r"\section*{50\% \& more}" in document
    assert r"\item \textbf{All} of a\_b, if $x_1 < 2$." in document


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("kkt", r"\nabla F = 2 \alpha (A \pi - b)"),
        ("prices", r"\pi_{ij} = \frac{\max(0, u_i + v_j - c_{ij})}{2 a_{ij}}"),
        ("neumann", r"A^{-1} b - \pi_{1} = (-M)^{2} A^{-1} b"),
        ("one penalty", r"\frac{1}{\beta} I - \frac{\varepsilon_i}{\beta (\beta + L \varepsilon_i)} \mathbf{1}"),
        ("powers", r"Y^k = L^{k - 1} R + N^{k - 1} C + \frac{(N + L)^{k} - N^{k} - L^{k}}{N L} J"),
        ("statics", r"\frac{\partial \pi}{\partial c} = -\frac{A^{-1}}{2}"),
        ("statics 1", r"= -\frac{a_{ij} - \varepsilon_i - \delta_j}{2 a_{ij}^{2}}"),
        ("bounds", r"\frac{\rho^{3}}{\rho (\rho^{2} - n \zeta^{2})} \qquad \text{(false)}"),
    ],
)
def test_the_result_is_shown(name, formula):
    assert formula in derived(name).to_latex()


def doubled(value):
    return type(value)(*(2 * part for part in value)) if isinstance(value, tuple) else 2 * value


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("kkt", "right_side"),
        ("kkt", "objective"),
        ("kkt", "penalty_scale"),
        ("prices", "price"),
        ("prices", "flow_at_prices"),
        ("neumann", "truncation_bound"),
        ("neumann", "damping_factor"),
        ("one penalty", "block_coefficient"),
        ("one penalty", "one_penalty_flow"),
        ("powers", "y_power"),
        ("equal weights", "equal_weight_inverse"),
        ("bounds", "y_power_upper"),
        ("bounds", "y_power_lower"),
        ("bounds", "series_bounds"),
        ("bounds", "printed_c2"),
        ("bounds", "capacity"),
        ("statics", "cost_jacobian"),
        ("statics", "congestion_effect"),
        ("statics 0", "order_0_flow"),
        ("statics 1", "order_1_cost_effects"),
        ("statics 1", "first_order_inverse"),
        ("algorithm", "sherman_morrison_factor"),
        ("reduced system", "flow_at_prices"),
    ],
)
def test_a_spoiled_formula_is_not_verified(monkeypatch, name, formula):
    true = getattr(formulas, formula)
    monkeypatch.setattr(formulas, formula, lambda *args, **named: doubled(true(*args, **named)))
    derivation = DERIVE[name]()
    assert not derivation.verified
    assert "the check failed" in text_of(written_steps(derivation.steps))
    assert "Not verified" in derivation.to_latex() and "Not verified" in derivation._repr_markdown_()


def test_a_spoiled_neumann_step_is_not_verified(monkeypatch):
    monkeypatch.setattr(System, "apply_x", lambda system, plan: system.delta * plan.sum(axis=0))
    assert [step.latex[:7] for step in symbolic.derive_neumann(2, 3, 2) if not step.verified] == ["t^{(1)}", "t^{(2)}"]


@pytest.mark.parametrize(
    ("name", "printed", "corrected"),
    [
        ("powers", "printed_y_entry", "y_entry"),
        ("bounds", "printed_series_bounds", "series_bounds"),
        ("statics", "printed_cost_jacobian", "cost_jacobian"),
        ("statics 1", "printed_first_order_inverse", "first_order_inverse"),
        ("statics 1", "printed_order_1_cost_effects", "order_1_cost_effects"),
    ],
)
def test_a_repaired_misprint_is_no_longer_refuted(monkeypatch, name, printed, corrected):
    monkeypatch.setattr(formulas, printed, getattr(formulas, corrected))
    assert any(step.misprint and not step.verified for step in DERIVE[name]())


@pytest.mark.parametrize(("N", "L", "order"), [(1, 1, 4), (2, 2, 3), (2, 3, 2), (3, 2, 0)])
def test_the_symbolic_truncation_is_the_dense_one(N, L, order):
    problem = random_problem(0, shape=(N, L))
    tables = {"a": problem.a, "b": written_out(problem)[2].reshape(N, L)}
    tables |= {r"\varepsilon": problem.epsilon, r"\delta": problem.delta}
    values = {
        sp.Symbol(f"{name}_{{{''.join(str(k + 1) for k in place)}}}"): sp.Float(value)
        for name, table in tables.items()
        for place, value in np.ndenumerate(table)
    }
    found = np.array(symbolic.neumann_truncation(N, L, order).xreplace(values), dtype=float)
    assert found == pytest.approx(dense_truncation(problem, order))


@pytest.mark.parametrize(
    ("call", "limit"),
    [
        (partial(symbolic.derive_kkt, 10**9, 2), "N must be a whole number from 1 to 4"),
        (partial(symbolic.derive_kkt, 4, 3), "limited to NL = 9, not 12"),
        (partial(symbolic.derive_kkt, 2, "3"), "L must be a whole number"),
        (partial(symbolic.derive_reduced_system, 4, 4), "limited to NL = 9"),
        (partial(symbolic.derive_neumann, 2, 2, 10**9), "from 0 to 50"),
        (partial(symbolic.derive_neumann, 2, 2, 1, (0, 2)), "from 0 to 1, not 2"),
        (partial(symbolic.derive_neumann, 2, 2, 1, 0), "a row and a column"),
        (partial(symbolic.neumann_truncation, 2, 2, 6), "for 2×2, the order must be a whole number from 0 to 5"),
        (partial(symbolic.neumann_truncation, 3, 3, 4), "from 0 to 3"),
        (partial(symbolic.neumann_truncation, 4, 4, 10**9), "from 0 to 2"),
        (partial(symbolic.derive_statics, 2), "one of None, 0, 1"),
    ],
)
def test_too_much_is_refused_before_any_algebra(monkeypatch, call, limit):
    monkeypatch.delattr(System, "from_parameters")
    with pytest.raises(ce.InputError, match=limit):
        call()
