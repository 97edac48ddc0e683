from xml.etree import ElementTree

import numpy as np
from optima import INF, LINEAR, SOFT

import congest_edu as ce


def parsed(thing):
    return ElementTree.fromstring(thing._repr_html_())


def text(element):
    return "".join(element.itertext())


def table(thing):
    return [[text(cell) for cell in row] for row in parsed(thing).find(".//table").iter("tr")]


def test_a_problem_shows_its_costs_targets_and_weights():
    problem = SOFT.replace(c=[[-1, INF], [2, 1]], delta=[2, INF], rows=["p", "q"], columns=["x", "y"])
    assert table(problem) == [
        ["Group", "x", "y", "Target μ", "Weight ε"],
        ["p", "−1", "forbidden", "3", "2"],
        ["q", "2", "1", "2", "2"],
        ["Target ν", "2", "3", "", ""],
        ["Weight δ", "2", "exact", "", ""],
    ]
    assert "Congestion a = 0.5 on every route" in text(parsed(problem))
    assert repr(LINEAR) == "<Problem 2×2: classical transport, targets 5 and 5>"


def test_a_solution_shows_its_plan_totals_and_certificate():
    solution = ce.solve(SOFT)
    assert table(solution)[1][1:5] == [f"{87 / 49:.6g}", f"{37 / 49:.6g}", f"{124 / 49:.6g}", "3"]
    for words in (f"F = {1013 / 196:.6g}", "3 of 4 routes", "Certified optimal", "No other plan"):
        assert words in text(parsed(solution))


def test_a_tie_and_a_wrong_plan_say_so():
    tie = ce.solve(LINEAR.replace(c=1))
    assert "need not be unique" in repr(tie)
    assert "need not be unique" in text(parsed(tie))
    assert "Not certified" in text(parsed(ce.Solution(SOFT, np.ones((2, 2)), [0, 0], [0, 0])))


def test_labels_stay_text():
    rows, columns = ["<b>x</b></table>", '"><img src="x">&amp;'], ["$x$", r"\(y\)"]
    problem = SOFT.replace(rows=rows, columns=columns, a=[[1, 2], [3, 4]])
    for thing in (problem, ce.solve(problem)):
        cells = table(thing)
        assert ([line[0] for line in cells[1:3]], cells[0][1:3]) == (rows, columns)
        assert parsed(thing).find(".//img") is None
        assert not any("$x$" in piece or r"\(" in piece for piece in parsed(thing).itertext())


def test_a_large_problem_is_shortened_and_says_so():
    problem = ce.Problem(c=np.zeros((1200, 40)), a=1, mu=1, nu=30)
    for thing in (problem, ce.solve(problem)):
        assert "12 of 1,200 rows and 8 of 40 columns" in text(parsed(thing))
        assert len(thing._repr_html_()) < 40_000
        assert len(repr(thing)) < 1000
