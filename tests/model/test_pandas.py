import numpy as np
import pandas as pd
import pytest

import congest_edu as ce

COSTS = pd.DataFrame([[1, 2, 3], [4, 5, 6]], index=["North", "South"], columns=["x", "y", "z"])
MU, NU = pd.Series({"North": 10, "South": 20}), pd.Series({"x": 5, "y": 10, "z": 15})
PLAIN = ce.Problem(c=[[1, 2, 3], [4, 5, 6]], mu=[10, 20], nu=[5, 10, 15], rows=["North", "South"], columns=[*"xyz"])


def test_every_argument_is_aligned_by_label():
    shuffled = COSTS.iloc[::-1, [2, 0, 1]]
    problem = ce.Problem(c=COSTS, a=shuffled, d=shuffled, mu=MU[::-1], nu=NU[::-1], epsilon=MU[::-1], delta=NU[::-1])
    assert problem == PLAIN.replace(a=PLAIN.c, d=PLAIN.c, epsilon=PLAIN.mu, delta=PLAIN.nu)


def test_given_labels_set_the_order():
    problem = ce.Problem(c=COSTS, mu=MU, nu=NU, rows=["South", "North"])
    assert (problem.c[:, 0].tolist(), problem.mu.tolist()) == ([4, 1], [20, 10])


def test_series_name_the_axes_of_a_plain_table():
    assert ce.Problem(c=PLAIN.c, mu=MU, nu=NU.to_frame()) == PLAIN


def test_replace_aligns_with_the_problems_labels():
    assert PLAIN.replace(mu=pd.Series({"South": 2, "North": 1})).mu.tolist() == [1, 2]


def test_a_default_index_is_read_by_position():
    assert ce.Problem(c=COSTS, mu=pd.Series([10, 20]), nu=[5, 10, 15]) == PLAIN


def test_a_sorted_series_returns_to_the_order_of_a_default_index():
    problem = ce.Problem(c=pd.DataFrame(PLAIN.c), mu=pd.Series([20, 10]).sort_values(), nu=1)
    assert problem.mu.tolist() == [20, 10]


def test_nullable_columns_are_read():
    assert ce.Problem(c=COSTS.convert_dtypes(), mu=MU.astype("Int64"), nu=NU.astype("Float64")) == PLAIN


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"mu": MU.rename({"South": "Sur"})}, "mu lacks 'South' and has the unknown 'Sur'"),
        ({"nu": NU[:2]}, "columns: nu lacks 'z'"),
        ({"a": COSTS.T}, "labels of a do not match"),
        ({"mu": MU.rename({"South": "North"})}, "repeat 'North'"),
        ({"c": COSTS.replace(6, np.nan)}, "not a number.*'South' to 'z'"),
        ({"c": COSTS.replace(6, np.nan).convert_dtypes()}, "<NA> at position 2, 3"),
    ],
)
def test_what_does_not_line_up_is_refused(changes, cause):
    with pytest.raises(ce.InputError, match=cause):
        ce.Problem(**{"c": COSTS, "mu": MU, "nu": NU} | changes)
