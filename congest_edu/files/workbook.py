"""An xlsx workbook to grids, one for each sheet. Only the cells that exist are visited."""

import io
import math
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils.cell import range_boundaries
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from congest_edu.errors import InputError
from congest_edu.files import limits
from congest_edu.files.grid import Cell, Grid, Spoilt
from congest_edu.files.labels import tidy
from congest_edu.files.report import Context, listed

Cells = dict[int, dict[int, Cell]]
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_OTHER_FORMATS = {
    "content.xml": "an OpenDocument file",
    "xl/workbook.bin": "a binary workbook (xlsb)",
    "word/document.xml": "a Word document",
    "Index/Document.iwa": "a Numbers file",
}


class _Parser(WorkSheetParser):
    """openpyxl's public readers pad every row, and hide merged ranges or formulas that were never calculated."""

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell = super().parse_cell(element)
        formula = element.find(FORMULA_TAG) if cell["value"] is None else None
        if formula is not None and element.get("t") != "str":
            cell.update(value="=" + (formula.text or "…"), data_type="f")
        return cell  # type: ignore[no-any-return]


def workbook_grids(name: str, data: bytes, wanted: tuple[str, ...], context: Context) -> list[Grid]:
    """The wanted sheets, or else all visible ones, with their text exactly as stored."""
    try:
        _check_archive(name, data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles and extensions, which are not read.
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            grids, cells_so_far = [], 0
            for sheet in _choose_sheets(name, book.worksheets, wanted, context):
                grids.append(_sheet_grid(name, book, sheet, cells_so_far))
                cells_so_far += grids[-1].height * grids[-1].width
            return grids
    except (InputError, MemoryError):
        raise
    except Exception as error:  # A damaged archive can fail in zipfile, zlib, the XML parser or openpyxl, in any way.
        raise InputError(f"{name} is damaged, or is not an xlsx workbook. Save it again as xlsx or CSV.") from error


def tidied(grid: Grid) -> Grid:
    """The grid without stray spaces, nor the rows and columns that held nothing else."""
    rows = [(line, [tidy(cell) if type(cell) is str else cell for cell in row])
            for line, row in zip(grid.lines, grid.cells, strict=True)]  # fmt: skip
    result = Grid.from_rows(grid.file, rows)
    result.positions = [grid.positions[k - 1] for k in result.positions]
    result.sheet = grid.sheet
    return result


def _check_archive(name: str, data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
    # zipfile stops at a member's declared size, so a false declaration gains nothing.
    limits.check_unpacked_size(name, sum(member.file_size for member in members))
    for member in members:
        if member.filename in _OTHER_FORMATS:
            raise InputError(f"{name} is {_OTHER_FORMATS[member.filename]}. Save the table as xlsx or CSV.")


def _choose_sheets(name: str, sheets: list[Any], wanted: tuple[str, ...], context: Context) -> list[Any]:
    if wanted:
        by_title = {sheet.title.strip().casefold(): sheet for sheet in sheets}
        missing = [title for title in wanted if title.strip().casefold() not in by_title]
        if missing:
            titles = listed(sheet.title for sheet in sheets)
            raise InputError(f"{name} has no sheet {listed(missing, 'or')}. It has {titles}.")
        return [by_title[title.strip().casefold()] for title in wanted]
    if len(sheets) > limits.MAX_SHEETS:
        raise InputError(f"{name} has more than {limits.MAX_SHEETS} sheets. Name one with the option sheet.")
    hidden = [sheet.title for sheet in sheets if sheet.sheet_state != "visible"]
    if hidden:
        context.note(f"{name}: left out the hidden sheet {listed(hidden)}.")
    return [sheet for sheet in sheets if sheet.sheet_state == "visible"]


def _sheet_grid(name: str, book: Any, sheet: Any, cells_so_far: int) -> Grid:
    values = 0
    with sheet._get_source() as source:  # Counting is far quicker than parsing.
        while chunk := source.read(1 << 20):
            values += chunk.count(b"</v>") + chunk.count(b"</is>")
            limits.check_cells(name, cells_so_far + values)
    cells: Cells = {}
    used: set[int] = set()
    with sheet._get_source() as source:
        parser = _Parser(source, sheet._shared_strings, True, book.epoch, book._date_formats, book._timedelta_formats)
        for line, row in parser.parse():
            filled = {cell["column"]: _value(cell) for cell in row if cell["value"] not in (None, "")}
            if filled:
                cells.setdefault(line, {}).update(filled)
                used.update(filled)
                limits.check_cells(name, cells_so_far + len(cells) * len(used))
    lines, positions = sorted(cells), sorted(used)
    for line, position, value in _merged(name, parser, cells, lines, positions):
        cells[line][position] = value
    table = [[cells[line].get(position, "") for position in positions] for line in lines]
    return Grid(name, table, lines, positions, sheet=tidy(sheet.title))


def _merged(
    name: str, parser: Any, cells: Cells, lines: list[int], positions: list[int]
) -> Iterator[tuple[int, int, Cell]]:
    """A merged number stands in every cell of its range, a merged name in every row. A title is not repeated."""
    covered = 0
    for merge in parser.merged_cells.mergeCell if parser.merged_cells else ():
        left, top, right, bottom = range_boundaries(merge.ref)
        value = cells.get(top, {}).get(left)
        if value is None:
            continue
        down = lines[bisect_left(lines, top) : bisect_right(lines, bottom)]
        across = (
            [left]
            if isinstance(value, str)
            else positions[bisect_left(positions, left) : bisect_right(positions, right)]
        )
        covered += len(down) * len(across)
        limits.check_cells(name, covered)
        yield from ((line, position, value) for line in down for position in across)


def _value(cell: dict[str, Any]) -> Cell:
    value, kind = cell["value"], cell["data_type"]
    if kind == "n" and math.isfinite(value):
        return float(value)
    if kind == "f":
        return Spoilt.of(value, "is a formula with no saved result. Open the workbook in a spreadsheet and save it.")
    if kind == "d":
        return Spoilt.of(
            str(value).removesuffix(" 00:00:00"),
            "is a date or a time. The spreadsheet may have converted a number: format the cell as one and retype it.",
        )
    if kind == "e":
        return Spoilt.of(str(value), "is a spreadsheet error, where a number is needed.")
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), str(value))
