"""A table that is already in pandas."""

import io

import pandas as pd
import pytest
from tables import COLUMNS, COSTS, MU, NU, ROWS, TABLEAU, assert_usual, numbers, reading

import congest_edu as ce

FRAME = pd.DataFrame(COSTS, ROWS, COLUMNS)
SUPPLY, DEMAND = pd.Series(MU, ROWS), pd.Series(NU, COLUMNS)


def test_objects_are_aligned_by_label():
    problem = ce.Problem(c=FRAME, a=FRAME.iloc[::-1, ::-1], mu=SUPPLY[::-1], nu=DEMAND.sort_values())
    assert numbers(problem) == (COSTS, MU, NU)
    assert (problem.a.tolist(), problem.rows, problem.columns) == (COSTS, ROWS, COLUMNS)


def test_labels_that_do_not_match_are_named():
    with pytest.raises(ce.InputError, match=r"lacks 'Sur'.*unknown 'Este'"):
        ce.Problem(c=FRAME, mu=SUPPLY.rename({"Sur": "Este"}), nu=DEMAND)


def test_what_pandas_writes_is_read():
    table = pd.read_csv(io.StringIO(TABLEAU), index_col=0)
    for text in (table.to_csv(), table.reset_index().to_csv(sep=";", decimal=","), table.to_string()):
        assert_usual(reading(text))
