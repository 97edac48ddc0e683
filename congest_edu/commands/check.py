"""`congest-edu check`: the ledger of the paper, or the verdict on one formula."""

import argparse
import io
import json
import re
import sys
from collections.abc import Sequence

from congest_edu.errors import InputError
from congest_edu.symbolic.claims.statements import NOTATION
from congest_edu.symbolic.ledger import Entry, check_paper
from congest_edu.symbolic.lines import Line, to_terminal

EXIT_CODES = {"proved": 0, "refuted": 1, "undecided": 3}  # an unreadable formula raises, which gives 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "formula",
        nargs="*",
        metavar="FORMULA",
        help='an equation or inequality, in quotes, such as "inv_diag <= 1/rho"; without one, the paper is checked',
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument("--id", action="append", help="check only this statement, such as theorem-3.4; may be repeated")
    parser.epilog = (
        "A formula may use N, L, rho, zeta and the entries of the equal-weight inverse: inv_diag, inv_row, inv_col, "
        "inv_other. Its exit status is 0 if proved, 1 if refuted, 2 if unreadable and 3 if undecided."
    )
    parse = parser.parse_args
    parser.parse_args = lambda words: parse(_shield_leading_minus(words))  # type: ignore[assignment, method-assign, misc]


def _shield_leading_minus(words: Sequence[str]) -> list[str]:
    """argparse takes "-inv_row>0" for an option, but not the same text after a space."""
    return [f" {word}" if re.match(r"-(?!(h|-[a-z-]*|-id=.*)$)", word) else word for word in words]


def run(args: argparse.Namespace) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # not every console has Greek letters
    if args.formula and args.id:
        raise InputError("Give either a formula or --id, not both.")
    if args.formula:
        return _check_formula(" ".join(word.strip() for word in args.formula), args.json)

    ledger = check_paper(args.id, progress=_show_progress)
    if args.json:
        print(json.dumps(ledger.to_list(), indent=2))
    else:
        print(*to_terminal([Line(NOTATION)], indent=0), *ledger, *[ledger] * (len(ledger) > 1), sep="\n\n")
    return 0


def _show_progress(done: int, total: int, entry: Entry) -> None:
    line = f"[{done}/{total}] {entry.id}"
    if sys.stderr.isatty():
        print(f"\r{line if done < total else '':<40}", end="\r" * (done == total), file=sys.stderr, flush=True)
    else:
        print(line, file=sys.stderr, flush=True)


def _check_formula(text: str, as_json: bool) -> int:
    from congest_edu.symbolic.formula import check_formula

    try:
        result = check_formula(text)
    except InputError as error:
        if as_json:
            print(json.dumps({"verdict": "unreadable", "explanation": str(error)}, indent=2))
        raise
    print(json.dumps(result.to_dict(), indent=2) if as_json else result)
    return EXIT_CODES[result.verdict]
