"""`congest-edu export`: the course as static pages."""

import argparse
from pathlib import Path

from congest_edu.serving.notebooks import course_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="where the pages go; an earlier export is replaced")
    parser.add_argument("--solutions", action="store_true", help="include the solutions of the exercises")
    parser.add_argument("--notebooks", type=Path, metavar="DIR", help="export your own copy of the notebooks")


def run(args: argparse.Namespace) -> int:
    from congest_edu.serving.export import export_course

    index = export_course(
        course_folder(args.notebooks),
        args.folder.expanduser(),
        solutions=args.solutions,
        progress=lambda line: print(line, flush=True),
    )
    print(f"Wrote the course, {'with' if args.solutions else 'without'} solutions. Open {index}")
    return 0
