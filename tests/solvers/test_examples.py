"""Published answers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from optima import INF, by_clarabel

import congest_edu as ce
from congest_edu.model.examples import NAMES, PRINTED_PLANS


@pytest.mark.parametrize("name", NAMES)
def test_the_plans_printed_in_the_paper(name):
    solution = ce.solve(ce.example(name))
    assert_allclose(solution.plan, PRINTED_PLANS[name], rtol=0, atol=1e-4)
    assert (solution.plan == 0).tolist() == (PRINTED_PLANS[name] == 0).tolist()
    assert solution.is_interior == PRINTED_PLANS[name].all()
    assert solution.residual < 1e-12


def test_examples_are_found_however_they_are_spelt():
    assert len(NAMES) == 8
    assert ce.example("b2-Linear") == ce.example("B.2 linear")
    with pytest.raises(ce.InputError, match=r"no example 'B\.2'.*'B\.2 quadratic'"):
        ce.example("B.2")


def test_b1_reaches_its_corner_exactly():
    before, after = (ce.solve(ce.example("B.1").replace(alpha=alpha)) for alpha in (0.50929, 0.50930))
    assert before.is_interior
    assert np.argwhere(after.plan == 0).tolist() == [[1, 0]]


@pytest.mark.parametrize("name", NAMES)
def test_every_position_of_the_alpha_slider(name):
    for alpha in np.linspace(0.05, 1, 20):
        problem = ce.example(name).replace(alpha=alpha)
        solution = ce.solve(problem)
        if solution.is_unique:
            assert_allclose(solution.plan, by_clarabel(problem), atol=1e-4)
        assert solution.residual < 1e-12


@pytest.mark.parametrize(
    ("c", "mu", "nu", "optimum"),
    [
        pytest.param(
            [[0.225, 0.153, 0.162], [0.225, 0.162, 0.126]], [350, 600], [325, 300, 275], 153.675, id="Dantzig"
        ),
        pytest.param(
            [[8, 6, 10, 9], [9, 12, 13, 7], [14, 9, 16, 5]], [35, 50, 40], [45, 20, 30, 30], 1020, id="Powerco"
        ),
        pytest.param(
            [[16, 13, 22, 17], [14, 13, 19, 15], [19, 20, 23, INF]], [50, 60, 50], [50, 70, 30, 60], 2460, id="Metro"
        ),
    ],
)
def test_textbook_optima(c, mu, nu, optimum):
    assert ce.solve(ce.Problem(c=c, mu=mu, nu=nu).balanced()).cost == pytest.approx(optimum)
