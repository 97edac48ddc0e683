"""One small problem, and ways to write tables, for the tests of the readers."""

import io
from pathlib import Path

from openpyxl import Workbook

from congest_edu.files import read

SAMPLES = Path(__file__).parent / "files" / "samples"
ROWS, COLUMNS = ("Norte", "Sur"), ("Ancón", "Breña", "Comas")
COSTS, MU, NU = [[4.5, 6, 9], [5, 3.25, 7]], [120, 80], [70, 90, 40]
TABLEAU = ",Ancón,Breña,Comas,Supply\nNorte,4.5,6,9,120\nSur,5,3.25,7,80\nDemand,70,90,40,\n"
LONG, ROUTES, SUPPLY, DEMAND = (
    (SAMPLES / f"{name}.csv").read_text(encoding="utf-8")
    for name in ("long", "split_costs", "split_supply", "split_demand")
)
CELLS = [[None, *COLUMNS, "Supply"], ["Norte", *COSTS[0], 120], ["Sur", *COSTS[1], 80], ["Demand", *NU]]


def reading(*contents, **options):
    """Read texts or bytes as the files one, two, three, four."""
    names = ("one", "two", "three", "four")
    data = [content.encode() if isinstance(content, str) else content for content in contents]
    return read(list(zip(names, data, strict=False)), **options)


def numbers(problem):
    return problem.c.tolist(), problem.mu.tolist(), problem.nu.tolist()


def assert_usual(result, rows=ROWS, columns=COLUMNS):
    assert numbers(result.problem) == (COSTS, MU, NU)
    assert (result.problem.rows, result.problem.columns) == (tuple(rows), tuple(columns))


def workbook(edit=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    return to_bytes(book)


def to_bytes(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
