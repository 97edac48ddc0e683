"""Expressions that are typeset as they are written, so that the formula shown is the formula checked.

SymPy reorders and simplifies what it prints. A `Term` instead builds its LaTeX and its value side by side, and can be
passed through the functions of `theory.formulas` like any other number.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import reduce
from itertools import pairwise
from operator import add
from typing import Any

import numpy as np
import sympy as sp

from congest_edu.symbolic.algebra import Element, is_zero
from congest_edu.symbolic.derivation import Step

ALL_SIZES = "proved for all sizes"


class Binding(IntEnum):
    """How tightly a term holds together, which decides where brackets go."""

    SUM = 0
    SERIES = 1
    PRODUCT = 2
    POWER = 3
    ATOM = 4


@dataclass(frozen=True, eq=False)
class Term:
    """LaTeX for the term without any leading minus sign, and its value with it.

    The value is a SymPy expression, an `Element`, or an array of expressions. An array stands for a matrix, or for
    every instance of an indexed formula at once.

    >>> x, y = symbol("x"), symbol("y")
    >>> print(y * (y - x) ** 2 + -x / 2)
    y (y - x)^{2} - \\frac{x}{2}
    """

    body: str
    value: Any
    binding: Binding = Binding.ATOM
    negative: bool = False

    def __str__(self) -> str:
        return f"-{self._inside(Binding.SERIES)}" if self.negative else self.body

    def __neg__(self) -> Term:
        return replace(self, value=-self.value, negative=not self.negative)

    def __add__(self, other: Any) -> Term:
        other = lift(other)
        tail = f"- {other._inside(Binding.SERIES)}" if other.negative else f"+ {other.body}"
        return Term(f"{self} {tail}".replace("+ -", "- "), self.value + other.value, Binding.SUM)

    def __mul__(self, other: Any) -> Term:
        other = lift(other)
        return self._beside(other, self.value * other.value)

    def __matmul__(self, other: Term) -> Term:
        return self._beside(other, self.value @ other.value)

    def __truediv__(self, other: Any) -> Term:
        other = lift(other)
        body = rf"\frac{{{self.body}}}{{{other.body}}}"
        return Term(body, self.value / other.value, Binding.POWER, self.negative != other.negative)

    def __pow__(self, exponent: Any) -> Term:
        if isinstance(exponent, float) and exponent == 0.5:
            return Term(rf"\sqrt{{{self}}}", sp.sqrt(self.value), Binding.POWER)
        exponent = lift(exponent)
        if str(exponent) == "1":
            return self
        base = self.body if self.binding == Binding.ATOM and not self.negative else _bracketed(str(self))
        return Term(f"{base}^{{{exponent}}}", self.value**exponent.value, Binding.POWER)

    def __sub__(self, other: Any) -> Term:
        return self + -lift(other)

    def __radd__(self, other: Any) -> Term:
        return lift(other) + self

    def __rsub__(self, other: Any) -> Term:
        return lift(other) - self

    def __rmul__(self, other: Any) -> Term:
        return lift(other) * self

    def __rtruediv__(self, other: Any) -> Term:
        return lift(other) / self

    def named(self, latex: str) -> Term:
        """The same value under a new name."""
        return Term(latex, self.value)

    def grouped(self) -> Term:
        """The same term in brackets."""
        return Term(_bracketed(str(self)), self.value)

    def summed(self, index: str, axis: int | None) -> Term:
        """The sum of an N×L array over one axis, or over both."""
        value = self.value.sum(axis=axis, keepdims=True)
        return Term(rf"\sum_{{{index}}} {self._inside(Binding.SERIES)}", value, Binding.SERIES, self.negative)

    def _inside(self, least: Binding) -> str:
        return self.body if self.binding >= least else _bracketed(self.body)

    def _beside(self, other: Term, value: Any) -> Term:
        negative = self.negative != other.negative
        if "1" in (self.body, other.body):
            return replace(other if self.body == "1" else self, value=value, negative=negative)
        left, right = self._inside(Binding.PRODUCT), other._inside(Binding.SERIES)
        binding = Binding.SERIES if other.binding == Binding.SERIES else Binding.PRODUCT
        return Term(left + (r" \cdot " if right[0].isdigit() else " ") + right, value, binding, negative)


def symbol(latex: str, **assumptions: bool) -> Term:
    """A new symbol."""
    return Term(latex, sp.Symbol(latex, **assumptions))


def lift(value: Any) -> Term:
    """A term for an integer or a SymPy expression, which SymPy typesets."""
    if isinstance(value, Term):
        return value
    value = sp.S.One * value
    if value.could_extract_minus_sign() and not value.is_Add:
        return -lift(-value)
    binding = Binding.SUM if value.is_Add else Binding.ATOM if value.is_Symbol or value.is_Integer else Binding.PRODUCT
    return Term(sp.latex(value), value, binding)


def total(terms: Iterable[Term]) -> Term:
    """The sum of one or more terms, written out."""
    return reduce(add, terms)


def long_total(terms: Sequence[Term], per_line: int) -> Term:
    """A sum broken over lines."""
    lines = [total(terms[start : start + per_line]) for start in range(0, len(terms), per_line)]
    if len(lines) == 1:
        return lines[0]
    texts = [("{} + " if number else "") + str(line) for number, line in enumerate(lines)]
    body = r" \\ ".join(rf"\displaystyle {text}" for text in texts)
    return Term(rf"\begin{{array}}{{l}} {body} \end{{array}}", sp.Add(*(term.value for term in terms)), Binding.SUM)


def matrix(rows: Iterable[Iterable[Any]]) -> Term:
    """A matrix written out."""
    cells = [[lift(cell) for cell in row] for row in rows]
    body = r" \\ ".join(" & ".join(map(str, row)) for row in cells)
    values = np.array([[cell.value for cell in row] for row in cells], dtype=object)
    return Term(rf"\begin{{pmatrix}} {body} \end{{pmatrix}}", values)


def agree(first: Any, second: Any) -> bool:
    """Whether two terms or values are identical, entry by entry."""
    first, second = (side.value if isinstance(side, Term) else side for side in (first, second))
    difference = first - second
    entries = difference.coefficients if isinstance(difference, Element) else np.ravel(difference)
    return all(is_zero(entry) for entry in entries)


def equation(explanation: str, evidence: str, *chains: Sequence[Any], also: bool = True, after: str = "") -> Step:
    """A step showing chains of equal terms side by side. It is verified if they are equal and ``also`` is true."""
    sides = [[lift(side) for side in chain] for chain in chains]
    latex = r", \qquad ".join(" = ".join(map(str, chain)) for chain in sides) + after
    verified = bool(also) and all(agree(*pair) for chain in sides for pair in pairwise(chain))
    return Step(explanation, latex, verified, evidence)


def misprint(explanation: str, evidence: str, left: Term, right: Term) -> Step:
    """A step showing that a printed equation is false. It is verified if the two sides, rational functions, differ."""
    latex = rf"{left} = {right} \qquad \text{{(false)}}"
    return Step(explanation, latex, not agree(left, right), evidence, misprint=True)


def _bracketed(latex: str) -> str:
    is_tall = any(command in latex for command in (r"\frac", r"\sum", r"\begin"))
    return rf"\left( {latex} \right)" if is_tall else f"({latex})"
