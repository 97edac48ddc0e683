import copy
import pickle
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from optima import INF, LINEAR, SOFT

import congest_edu as ce

NAMED = SOFT.replace(rows=["North", "South"], columns=["Clinic", "Hospital"])
ARRAYS = ("c", "a", "d", "mu", "nu", "epsilon", "delta")
CELL = r"from 'South' to 'Clinic' \(row 2, column 1\)"


def test_defaults_are_classical_transport_and_scalars_broadcast():
    problem = ce.Problem(c=2, mu=[1, 2], nu=[1, 1, 1])
    assert problem.c.tolist() == [[2, 2, 2], [2, 2, 2]]
    assert problem.a.tolist() == problem.d.tolist() == [[0, 0, 0], [0, 0, 0]]
    assert (problem.epsilon.tolist(), problem.delta.tolist(), problem.alpha) == ([INF] * 2, [INF] * 3, 0.5)
    assert (problem.rows, problem.columns[2]) == (("Group 1", "Group 2"), "Destination 3")


def test_a_row_or_a_column_of_values_fills_the_table():
    assert SOFT.replace(a=[[1], [2]]).a.tolist() == [[1, 1], [2, 2]]
    assert SOFT.replace(a=[[1, 2]], mu=[[5], [6]]) == SOFT.replace(a=[[1, 2], [1, 2]], mu=[5, 6])


def test_any_kind_of_real_number_is_read():
    c = np.asfortranarray(LINEAR.c, dtype=np.uint8)
    assert ce.Problem(c=c, mu=(Fraction(3), 2), nu=range(2, 4), a=np.float32(0.5), epsilon=2, delta=2) == SOFT


def test_arguments_are_keyword_only():
    with pytest.raises(TypeError):
        ce.Problem([[1]], [1], [1])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"c": [[1, 1], [np.nan, 1]]}, f"cost c is not a number.*{CELL}"),
        ({"c": np.ma.masked_equal([[1, 1], [0, 1]], 0)}, f"cost c is not a number.*{CELL}"),
        ({"c": [[1, 1], [-INF, 1]]}, f"minus infinity.*{CELL}"),
        ({"a": [[1, 1], [-3, 1]]}, rf"congestion a is negative \(-3\).*{CELL}"),
        ({"a": [[1, 1], [INF, 1]]}, f"congestion a is infinite.*{CELL}.*To forbid a route"),
        ({"d": [[1, 1], [-INF, 1]]}, f"fixed cost d is infinite.*{CELL}"),
        ({"mu": [1, -2]}, r"mu is negative \(-2\) for 'South' \(row 2\)"),
        ({"mu": [1, None]}, r"mu is not a number.*'South'"),
        ({"nu": [1, INF]}, r"nu is infinite for 'Hospital' \(column 2\)"),
        ({"epsilon": [-1, 1]}, "epsilon is negative.*'North'"),
        ({"delta": [INF, np.nan]}, "delta is not a number.*'Hospital'"),
        ({"c": [[1, 1], ["far", 1]]}, "'far' at position 2, 1"),
        ({"c": [[1, 1], [1]]}, "rows of different lengths"),
        ({"c": np.eye(2) * 1j}, "cost c holds 1j at position 1, 1"),
        ({"mu": [10**400, 1]}, "mu holds 1000.* at position 1"),
        ({"c": [1, 2]}, r"cost c must be one number or a table.*\(2,\)"),
        ({"c": [[]]}, "at least one row and one column"),
        ({"a": np.ones((3, 2))}, "congestion a is 3×2, but the problem is 2×2"),
        ({"nu": [1, 2, 3]}, "nu has 3 values, but the problem has 2 columns"),
        ({"mu": np.ones((2, 2))}, r"mu has shape \(2, 2\)"),
        ({"alpha": 1.01}, "alpha must be one number from 0 to 1, not 1.01"),
        ({"alpha": np.nan}, "alpha must be one number"),
        ({"alpha": [0.1, 0.2]}, "alpha must be one number"),
        ({"rows": ["x", "x"]}, "rows repeat 'x'"),
        ({"rows": "xy"}, "must be a list of names"),
        ({"rows": {"x", "y"}}, "must be a list of names"),
        ({"columns": ["x"]}, "1 labels for the problem's 2 columns"),
        ({"eps": 1}, "has no 'eps'.*epsilon"),
    ],
)
def test_refusal_names_the_cause_and_the_cell(changes, cause):
    with pytest.raises(ce.InputError, match=cause):
        NAMED.replace(**changes)


@pytest.mark.parametrize(("value", "cause"), [(np.nan, "not a number"), (-1, "negative"), (INF, "infinite")])
@pytest.mark.parametrize("size", [30, 80])
def test_one_bad_cell_is_found_in_a_table_of_any_size(size, value, cause):
    a = np.ones((size, size))
    a[20, 7] = value
    with pytest.raises(ValueError, match=f"{cause}.*row 21, column 8"):
        ce.Problem(c=1, a=a, mu=1, nu=1)


@pytest.mark.parametrize("problem", [NAMED, copy.deepcopy(NAMED), pickle.loads(pickle.dumps(NAMED))])
def test_a_problem_and_its_copies_cannot_be_changed(problem):
    for name in ARRAYS:
        with pytest.raises(ValueError, match="read-only"):
            getattr(problem, name)[0] = 7
        with pytest.raises(ValueError, match="WRITEABLE"):
            getattr(problem, name).setflags(write=True)
    with pytest.raises(AttributeError, match=r"replace\(alpha="):
        problem.alpha = 0.1
    with pytest.raises(AttributeError):
        del problem.c
    assert problem == NAMED


def test_the_callers_arrays_are_neither_kept_nor_frozen():
    c, mu, one = np.ones((2, 2)), np.ones(2), np.ones(1)
    problem = ce.Problem(c=c, a=np.broadcast_to(one, (2, 2)), mu=mu, nu=mu)
    c[0, 0] = mu[0] = one[0] = 9
    assert problem == ce.Problem(c=1, a=1, mu=[1, 1], nu=[1, 1])


def test_replace_changes_only_what_it_is_given():
    changed = NAMED.replace(alpha=0.25, nu=[7, 8])
    assert (changed.alpha, changed.nu.tolist(), changed.rows) == (0.25, [7, 8], ("North", "South"))
    assert (NAMED.alpha, NAMED.nu.tolist()) == (0.5, [2, 3])
    assert changed.replace(alpha=0.5, nu=[2, 3]) == NAMED


def test_problems_compare_and_hash_by_value():
    assert len({SOFT, SOFT.replace(), SOFT.replace(d=-0.0), SOFT.replace(a=np.full((2, 2), 0.5))}) == 1
    assert all(SOFT.replace(**{name: 9}) != SOFT for name in ARRAYS)
    assert SOFT not in (NAMED, SOFT.replace(alpha=0), "SOFT")


def test_balanced_adds_a_free_last_column_for_spare_supply():
    balanced = NAMED.replace(mu=[3, 6], d=1).balanced()
    assert balanced.columns == ("Clinic", "Hospital", "Dummy")
    assert (balanced.nu.tolist(), balanced.delta.tolist()) == ([2, 3, 4], [2, 2, INF])
    assert balanced.c.tolist() == [[1, 3, 0], [2, 1, 0]]
    assert balanced.a[:, -1].tolist() == balanced.d[:, -1].tolist() == [0, 0]


def test_balanced_adds_a_row_for_excess_demand_under_a_free_name():
    balanced = LINEAR.replace(nu=[4, 3], rows=["Dummy", "x"]).balanced()
    assert (balanced.rows, balanced.mu.tolist()) == (("Dummy", "x", "Dummy 2"), [3, 2, 2])


def test_totals_that_agree_on_paper_need_no_dummy():
    problem = LINEAR.replace(mu=[0.1, 0.2], nu=[0.3, 0])
    assert problem.balanced() is problem


def test_importing_and_solving_loads_nothing_heavy():
    script = (
        "import sys, congest_edu as ce; p = ce.example('B.1');"
        "[s._repr_html_() for s in (p, ce.solve(p), ce.solve_entropic(p, 1), ce.solve_integer(p))];"
        "print(*sys.modules)"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "congest_edu.solvers" in loaded
    assert not loaded & {"sympy", "matplotlib", "ipywidgets", "anywidget", "IPython", "scipy", "pandas", "openpyxl"}
