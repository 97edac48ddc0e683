"""Tell the layouts apart by their content, and put their parts together."""

import numpy as np

from congest_edu.errors import InputError
from congest_edu.files.costs import Costs, MassList, complete, read_mass_list
from congest_edu.files.grid import Grid
from congest_edu.files.headings import Role
from congest_edu.files.labels import fold
from congest_edu.files.long_table import lists_routes, read_long_table
from congest_edu.files.places import lists_places, read_places
from congest_edu.files.records import Records
from congest_edu.files.report import AmbiguityError, Context, Reading, counted, listed
from congest_edu.files.tableau import read_tableau


def interpret(grids: list[Grid], context: Context) -> Reading:
    tables = [Records(grid, context) for grid in _without_prose_sheets(grids, context)]
    _check_use(tables, context)
    routes = [table for table in tables if lists_routes(table)]
    places = [table for table in tables if table not in routes and lists_places(table)]
    matrices = [table for table in tables if table not in routes + places and _is_matrix(table)]
    if places and not routes and (not matrices or len(places) == 2):
        return _from_places(places, [table for table in tables if table not in places], context)
    if routes:
        main, rivals = routes[0], routes[1:] + [table for table in matrices if not table.having(Role.MASS)]
    else:
        main = max(matrices or tables, key=lambda table: (len(table.numeric), table.grid.is_number.sum()))
        rivals = [table for table in matrices if table is not main and len(table.unexplained) >= len(main.unexplained)]
    if rivals:
        raise _too_many([main, *rivals], "holds a table of costs")
    others = [table for table in tables if table is not main]
    costs = read_long_table(main, context) if routes else read_tableau(main.grid, context, _count_lists(others))
    complete(costs, _mass_lists(main, costs, others, context), context)
    if forbidden := int(np.isinf(costs.fields["c"]).sum()):
        context.note(f"{counted(forbidden, 'route')} without a cost {'is' if forbidden == 1 else 'are'} forbidden.")
    return context.finish(costs.source, costs.fields)


def _without_prose_sheets(grids: list[Grid], context: Context) -> list[Grid]:
    tables = [grid for grid in grids if grid.sheet is None or (grid.width > 1 and grid.is_number.any())]
    for grid in grids:
        if tables and grid not in tables:
            context.note(f"{grid.name}: left out, since it holds no table of numbers.")
    return tables or grids[:1]


def _check_use(tables: list[Records], context: Context) -> None:
    present = {fold(heading) for table in tables for heading in table.headings}
    if unknown := [heading for heading in context.use if fold(heading) not in present]:
        raise InputError(f"The option use names {listed(unknown)}, but no column has that heading.")


def _is_matrix(table: Records) -> bool:
    """Whether a table has too many columns of numbers for a list of masses."""
    numbered_names = not table.textual
    across = table.grid.height == 2 and not table.having(Role.MASS)
    return len(table.unexplained) > 1 + numbered_names and not across


def _count_lists(tables: list[Records]) -> int:
    """How many tables are surely meant as lists of masses. A spare sheet may be anything."""
    return sum(table.grid.sheet is None or bool(table.having(Role.MASS)) or len(tables) == 2 for table in tables)


def _from_places(places: list[Records], others: list[Records], context: Context) -> Reading:
    if len(places) == 1:
        raise InputError(
            f"{places[0].grid.name} is one list of places. Two are needed: the groups, then the destinations."
        )
    if len(places) > 2:
        raise _too_many(places, "is a list of places, and two are needed")
    for table in others:
        _leave_out(table, "two lists of places already make a problem", context)
    return read_places(places, context)


def _mass_lists(main: Records, costs: Costs, tables: list[Records], context: Context) -> list[MassList]:
    needed = len(costs.open_sides)
    if len(tables) > needed:
        names = set(map(fold, [*costs.fields["rows"], *costs.fields["columns"]]))
        related = [table for table in tables if needed and _mentions(table.grid, names)]
        if len(related) > needed:
            raise _too_many([main, *related], "could be part of the problem")
        for table in tables:
            if table not in related:
                _leave_out(table, f"it is not needed to complete {costs.source}", context)
        tables = related
    return [read_mass_list(table, context) for table in tables]


def _mentions(grid: Grid, names: set[str]) -> bool:
    return any(fold(grid.text(i, j)) in names for i in range(grid.height) for j in range(min(grid.width, 4)))


def _leave_out(table: Records, reason: str, context: Context) -> None:
    if table.grid.sheet is None:
        raise InputError(f"{table.grid.name} cannot be used: {reason}.")
    context.assume(f"{table.grid.name}: left out, since {reason}.")


def _too_many(tables: list[Records], what: str) -> InputError:
    grids = [table.grid for table in tables]
    if all(grid.sheet is not None and grid.file == grids[0].file for grid in grids):
        return AmbiguityError(f"{grids[0].file}: more than one sheet {what}.", "sheet", [str(g.sheet) for g in grids])
    return InputError(f"Each of {listed(grid.name for grid in grids)} {what}. Give the files of one problem.")
