"""A sample of the accuracy run: ties, zeros, infinities and twelve orders of magnitude, against 250 digits."""

import numpy as np
import pytest
from optima import LINEAR, SOFT

from benchmarks.accuracy import GOOD, awkward_problem, judge, judge_plan

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize("first", [0, 100, 200])
def test_awkward_problems_are_solved_or_rightly_refused(first):
    verdicts = {seed: judge(awkward_problem(seed)) for seed in range(first, first + 99)}
    assert {seed: verdict for seed, verdict in verdicts.items() if verdict.outcome not in GOOD} == {}
    assert max(verdict.residual for verdict in verdicts.values()) <= 1e-9


def test_the_judge_knows_a_wrong_plan():
    right, other = np.array([[87, 37], [0, 87]]) / 49, np.array([[0.0, 3], [2, 0]])
    assert judge_plan(SOFT, right, True).outcome == "same plan"
    assert judge_plan(SOFT, right * (1 + 1e-6), False).outcome == "wrong plan"
    assert judge_plan(LINEAR, other, False).outcome == "wrong plan"
    assert judge_plan(LINEAR.replace(c=1), other, False).outcome == "another optimal plan"
    assert judge_plan(LINEAR.replace(c=1), other, True).outcome == "wrong plan"
