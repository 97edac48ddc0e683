"""How much the readers take. Each limit is checked before the memory that it guards is allocated."""

from congest_edu.errors import InputError

MAX_FILE_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 300_000_000
MAX_ROUTES = 5_000_000
MAX_CELLS = MAX_ROUTES  # So a tableau with too many routes is refused by a count, before it is split.
MAX_SHEETS = 100


def check_file_size(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{name} is larger than the limit of {MAX_FILE_BYTES / 1e6:g} MB for a file.")


def check_unpacked_size(name: str, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{name} unpacks to {size / 1e6:,.0f} MB; the limit for a workbook is {MAX_UNPACKED_BYTES / 1e6:g} MB."
        )


def check_routes(name: str, n_rows: int, n_columns: int) -> None:
    if n_rows * n_columns > MAX_ROUTES:
        raise InputError(
            f"{name}: {n_rows:,} groups and {n_columns:,} destinations make {n_rows * n_columns:,} routes; "
            f"the limit is {MAX_ROUTES:,}."
        )


def check_cells(name: str, count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(f"{name} spreads over more than the limit of {MAX_CELLS:,} cells.")
