import csv
import io
import json
import os
import subprocess
import sys
from math import inf

import numpy as np
import pytest
from openpyxl import load_workbook
from tables import SAMPLES, reading, to_bytes

import congest_edu as ce
from congest_edu.files import limits, problem_json, problem_xlsx

# The files samples/version_1.* hold this problem. They must open for ever: never write them again.
KEPT = ce.Problem(
    c=[[0.1 + 0.2, inf, -9], [5, 1 / 3, 1e-300]],
    a=[[1, 2, 3], [4, 5, 6.5]],
    d=7,
    mu=[120, 80],
    nu=[70, 90, 40],
    epsilon=[0.1, inf],
    delta=2,
    alpha=0.3,
    rows=["=1+1", "Sur"],
    columns=["Ancón", "<b>", "$x$"],
)
AWKWARD = ["", " ", " a ", "a", "A", "=1+1", "#N/A", "007", "1.0", "inf", "Demand", "a\r\nb", "\t\0\x1b", "_x0041_"]
AWKWARD += ["_x005F_", "e\u0301", "é", "👩‍🔬", "\ud800", "\uffff", "every route", "format", "'quoted", "name", "\x85"]


def bits(problem):
    arrays = [getattr(problem, name).tobytes() for name in ("c", "a", "d", "mu", "nu", "epsilon", "delta")]
    return *arrays, problem.alpha, problem.rows, problem.columns


@pytest.mark.parametrize("ending", ["json", "xlsx"])
def test_version_1_opens(ending):
    assert bits(ce.load(SAMPLES / f"version_1.{ending}")) == bits(KEPT)


@pytest.mark.parametrize("ending", ["json", "XLSX"])
@pytest.mark.parametrize("shape", [(1, 1), (1, 25), (25, 1), (25, 25)])
def test_every_bit_and_any_label_come_back(tmp_path, ending, shape):
    rng = np.random.default_rng(sum(shape))

    def floats(size):
        values = rng.integers(0, 0x7FF0 << 48, size).view(float)
        return np.where(rng.random(size) < 0.3, rng.choice([0.0, -0.0, 5e-324, 2.0**53 + 2, 1e22, 3], size), values)

    n, m = shape
    problem = ce.Problem(
        c=np.where(rng.random(shape) < 0.2, inf, -floats(shape)),
        **{"a": floats(shape), "d": -floats(shape), "mu": floats(n), "nu": floats(m), "delta": floats(m)},
        **{"alpha": rng.random(), "rows": AWKWARD[:n], "columns": AWKWARD[:m]},
    )
    ce.save(problem, tmp_path / f"p.{ending}")
    assert bits(ce.load(tmp_path / f"p.{ending}")) == bits(problem)
    assert [path.name for path in tmp_path.iterdir()] == [f"p.{ending}"]


def test_a_large_uniform_matrix_takes_one_cell():
    problem = ce.Problem(c=np.ones((60, 50)), mu=1, nu=2, a=1 / 3)
    data = problem_xlsx(problem)
    assert load_workbook(io.BytesIO(data))["Congestion"].dimensions == "A1:B1"
    assert reading(data).problem == problem


def test_json_is_strict_and_versioned():
    document = json.loads(problem_json(KEPT), parse_constant=pytest.fail)
    assert (document["version"], document["c"][0][1]) == (1, "inf")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2, "new": 1}, "format version 2.*Upgrade"),
        ({"version": "1"}, "whole number"),
        ({"format": None}, "not a saved problem"),
        ({"epsilom": 1}, '"epsilom"'),
        ({"mu": [1, "12"]}, r'mu\[1\] must be a number.*"12"'),
        ({"mu": [1, True]}, r"mu\[1\]"),
        ({"mu": [1, 10**400]}, r"mu\[1\]"),
        ({"mu": [1, -1]}, "one: .*negative"),
        ({"c": [[1, 2, 3], [1]]}, "different lengths"),
        ({"rows": "ab"}, "list of names"),
    ],
)
def test_faulty_json(change, cause):
    with pytest.raises(ce.InputError, match=cause):
        reading(json.dumps(json.loads(problem_json(KEPT)) | change))


def test_broken_json_and_company():
    with pytest.raises(ce.InputError, match=r"line \d+, column \d+"):
        reading(problem_json(KEPT)[:-20])
    with pytest.raises(ce.InputError, match="nested"):
        reading("[" * 100_000)
    with pytest.raises(ce.InputError, match="Give it alone"):
        reading(problem_json(KEPT), "a,1")


def edited(**sheets):
    book = load_workbook(io.BytesIO(problem_xlsx(KEPT.replace(c=[[1, 2, 3], [4, 5, 6]]))))
    for title, cells in sheets.items():
        for address, value in cells.items():
            book[title][address] = value
    return reading(to_bytes(book)).problem


def test_a_person_can_edit_and_sort_the_workbook():
    swapped = {"A2": "<b>", "B2": 90, "A3": "Ancón", "B3": "70,5", "C3": " inf "}
    problem = edited(Costs={"B2": None, "D3": "-"}, Destinations=swapped, Settings={"B3": 0.9})
    assert (problem.columns, problem.nu.tolist()) == (("<b>", "Ancón", "$x$"), [90, 70.5, 40])
    assert (problem.c.tolist(), problem.alpha) == ([[2, inf, 3], [5, 4, inf]], 0.9)


@pytest.mark.parametrize(
    ("sheets", "cause"),
    [
        ({"Settings": {"B2": 2}}, "format version 2,.*Upgrade"),
        ({"Costs": {"A3": "Este"}}, 'sheet Costs, cell A3: "Este" is not on the sheet Groups'),
        ({"Congestion": {"C2": "lots"}}, 'sheet Congestion, cell C2: .*"lots"'),
        ({"Groups": {"A4": "Este", "B4": 1, "C4": 1}}, 'sheet Costs lacks "Este"'),
    ],
)
def test_faulty_edits(sheets, cause):
    with pytest.raises(ce.InputError, match=cause):
        edited(**sheets)


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "p.json"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(ce.InputError, match="No space left"):
        ce.save(KEPT, path)
    assert ([*tmp_path.iterdir()], path.read_text()) == ([path], "old")


@pytest.mark.skipif(os.name != "posix", reason="POSIX limits on file size")
def test_a_full_disk_while_a_workbook_is_built_gets_one_line(tmp_path):
    ce.save(ce.Problem(c=np.ones((60, 60)), mu=1, nu=1), tmp_path / "p.json")
    (tmp_path / "p.xlsx").write_text("old")
    code = (
        "import resource; from congest_edu.cli import main; resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000));"
        "main(['solve', 'p.json', '-a', '1', '--save-problem', 'p.xlsx'])"
    )
    error = subprocess.run([sys.executable, "-Bc", code], cwd=tmp_path, capture_output=True, text=True).stderr
    assert (error.count("\n"), "Cannot write" in error, (tmp_path / "p.xlsx").read_text()) == (1, True, "old")


@pytest.mark.skipif(os.name != "posix", reason="POSIX links and modes")
def test_saving_keeps_links_and_permissions(tmp_path):
    target, link = tmp_path / "p.json", tmp_path / "link.json"
    target.touch(0o600)
    link.symlink_to(target)
    ce.save(KEPT, link)
    assert (link.is_symlink(), target.stat().st_mode & 0o777, ce.load(target)) == (True, 0o600, KEPT)


def test_what_cannot_be_saved(tmp_path, monkeypatch):
    with pytest.raises(ce.InputError, match=r"\.json or \.xlsx"):
        ce.save(KEPT, tmp_path / "p.csv")
    with pytest.raises(ce.InputError, match="Cannot write"):
        ce.save(KEPT, tmp_path / "missing" / "p.json")
    with pytest.raises(ce.InputError, match="Use JSON"):
        ce.save(ce.Problem(c=np.ones((1, 20_000)), mu=1, nu=1), tmp_path / "p.xlsx")
    with pytest.raises(ce.InputError, match="use save"):
        ce.save_plan(KEPT, tmp_path / "p.csv")
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100)
    with pytest.raises(ce.InputError, match="would not load again"):
        ce.save(KEPT, tmp_path / "p.json")
    assert not [*tmp_path.iterdir()]


def test_plans_hold_the_flows_and_no_formula(tmp_path):
    rows, columns = ["=1+1", " @SUM(A1)"], ["-2+3", "Breña;=1"]
    solution = ce.solve(ce.Problem(c=[[1, 9], [9, 1]], mu=[3.5, 2], nu=[2, 3.5], rows=rows, columns=columns))
    ce.save_plan(solution, tmp_path / "plan.csv")
    with open(tmp_path / "plan.csv", encoding="utf-8-sig", newline="") as file:
        table = list(csv.reader(file))
    assert table == [["plan", "'-2+3", "Breña;'=1"], ["'=1+1", "2", "1.5"], ["' @SUM(A1)", "0", "2"]]
    ce.save_plan(solution, tmp_path / "plan.xlsx")
    book = load_workbook(tmp_path / "plan.xlsx")
    assert list(book["Plan"].values) == [("plan", *columns), (rows[0], 2, 1.5), (rows[1], 0, 2)]
    assert dict(book["Summary"].values)["cost"] == 17.5
    for each in (book, load_workbook(io.BytesIO(problem_xlsx(KEPT)))):
        assert {cell.data_type for sheet in each for row in sheet for cell in row} == {"s", "n"}
