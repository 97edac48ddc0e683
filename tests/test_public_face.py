"""What programs and notebooks may call. A line of `public_face.txt` may gain optional arguments, but never goes."""

import argparse
import ast
import inspect
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

from course import PAGES, read

from congest_edu.cli import COMMANDS

RECORDED = set(Path(__file__).with_name("public_face.txt").read_text(encoding="utf-8").splitlines())
PACKAGES = ("congest_edu", *(f"congest_edu.{name}" for name in ("theory", "symbolic", "widgets", "figures")))
WITH_MEMBERS = (
    "congest_edu.Problem",
    "congest_edu.Solution",
    "congest_edu.symbolic.Derivation",
    "congest_edu.figures.Chart",
)


def described(name):
    """The name, with its arguments if it can be called. Defaults are left out: only their presence is promised."""
    parent, _, last = name.rpartition(".")
    # `figures.bars` is a function and a module too, and programs get the function.
    value = getattr(resolve_name(parent), last, None) or resolve_name(name)
    if not callable(value) or (inspect.isclass(value) and issubclass(value, Exception)):
        return name
    arguments = [
        argument.replace(
            annotation=argument.empty, default=argument.empty if argument.default is argument.empty else ...
        )
        for argument in inspect.signature(value).parameters.values()
    ]
    return name + str(inspect.Signature(arguments)).replace("=Ellipsis", "=…")


def names_in_notebook(page):
    code = ast.parse("\n".join(cell.source for cell in read(page).cells if cell.cell_type == "code"))
    imported = {
        alias.name: f"{node.module}.{alias.name}"
        for node in ast.walk(code)
        if isinstance(node, ast.ImportFrom) and node.module.startswith("congest_edu")
        for alias in node.names
    }
    yield from imported.values()
    for node in ast.walk(code):
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name) and node.value.id in imported:
            yield f"{imported[node.value.id]}.{node.attr}"


def flags():
    for command in ("serve", *COMMANDS):
        parser = argparse.ArgumentParser(add_help=False)
        import_module(f"congest_edu.commands.{command}").add_arguments(parser)
        yield from (f"congest-edu {command} {flag}" for action in parser._actions for flag in action.option_strings)


def offered():
    names = [f"{package}.{name}" for package in PACKAGES for name in import_module(package).__all__]
    names += [f"{kind}.{name}" for kind in WITH_MEMBERS for name in vars(resolve_name(kind)) if name[0] != "_"]
    names += [name for page in PAGES for name in names_in_notebook(page)]
    return {*map(described, names), *flags()}


def test_everything_recorded_is_still_offered():
    calls = {line for line in RECORDED if line.startswith("congest_edu")}
    assert {described(line.partition("(")[0]) for line in calls} == calls
    assert RECORDED - calls <= set(flags())


def test_everything_offered_is_recorded():
    assert sorted(offered() - RECORDED) == []
