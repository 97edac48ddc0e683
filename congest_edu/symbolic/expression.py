"""The tree of a formula that has been read: its value in any arithmetic, its size, and how it is written."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from congest_edu.symbolic.tokens import GREEK


@dataclass(frozen=True)
class Sum:
    terms: tuple[tuple[int, "Expression"], ...]  # (+1 or −1, term)


@dataclass(frozen=True)
class Product:
    above: tuple["Expression", ...]
    below: tuple["Expression", ...] = ()


@dataclass(frozen=True)
class Power:
    base: "Expression"
    exponent: int


Expression = Fraction | str | Sum | Product | Power

RELATION_LATEX = {"<": "<", "<=": r"\le", "=": "=", "!=": r"\ne", ">=": r"\ge", ">": ">"}


def evaluate(node: Expression, values: Mapping[str, Any]) -> Any:
    """Compute `node` in whatever arithmetic `values` belong to. Raises ZeroDivisionError where it is undefined."""
    match node:
        case str():
            return values[node]
        case Sum(terms):
            return sum(sign * evaluate(term, values) for sign, term in terms)
        case Product(above, below):
            result = Fraction(1)
            for factor in above:
                result = result * evaluate(factor, values)
            for factor in below:
                result = result / evaluate(factor, values)
            return result
        case Power(base, exponent):
            return evaluate(base, values) ** exponent
    return node


def children(node: Expression) -> tuple[Expression, ...]:
    match node:
        case Sum(terms):
            return tuple(term for _, term in terms)
        case Product(above, below):
            return above + below
        case Power(base, _):
            return (base,)
    return ()


def walk(node: Expression) -> Iterator[Expression]:
    yield node
    for child in children(node):
        yield from walk(child)


def size(node: Expression) -> int:
    """Count names and numbers with every power written out. This bounds both the degree and the digits of a value."""
    if isinstance(node, Fraction):
        return 1 + (node.numerator * node.denominator).bit_length() // 20
    repeats = max(1, abs(node.exponent)) if isinstance(node, Power) else 1
    return repeats * max(1, sum(size(child) for child in children(node)))


def as_text(node: Expression) -> str:
    """Write `node` in plain characters, with every product and bracket explicit, so that it reads back the same."""

    def factor(child: Expression) -> str:
        return as_text(child) if _is_atom(child) or isinstance(child, Power) else f"({as_text(child)})"

    match node:
        case Sum(terms):
            return _join([(sign, factor(term) if isinstance(term, Sum) else as_text(term)) for sign, term in terms])
        case Product(above, below):
            bottom = "" if not below else "/" + factor(below[0] if len(below) == 1 else Product(below))
            return "*".join(map(factor, above)) + bottom
        case Power(base, exponent):
            return f"{as_text(base) if _is_atom(base) else f'({as_text(base)})'}^{exponent}"
    return str(node)


def as_latex(node: Expression) -> str:
    """Write `node` in LaTeX. Only known names and exact numbers go in, never the text that was typed."""

    def run(factors: tuple[Expression, ...]) -> str:
        if len(factors) == 1:
            return as_latex(factors[0])
        written = [rf"\left({as_latex(item)}\right)" if isinstance(item, Sum) else as_latex(item) for item in factors]
        return written[0] + "".join(
            (r" \cdot " if item[0].isdigit() or item.startswith(r"\frac") else r"\, ") + item for item in written[1:]
        )

    match node:
        case str():
            return _name_latex(node)
        case Sum(terms):
            return _join(
                [
                    (s, rf"\left({as_latex(term)}\right)" if isinstance(term, Sum) else as_latex(term))
                    for s, term in terms
                ]
            )
        case Product(above, below):
            return rf"\frac{{{run(above)}}}{{{run(below)}}}" if below else run(above)
        case Power(base, exponent):
            written = as_latex(base) if _is_atom(base) else rf"\left({as_latex(base)}\right)"
            return f"{{{written}}}^{{{exponent}}}"
    return str(node) if node.denominator == 1 else rf"\frac{{{node.numerator}}}{{{node.denominator}}}"


def _is_atom(node: Expression) -> bool:
    return isinstance(node, str) or (isinstance(node, Fraction) and node.denominator == 1)


def _join(terms: list[tuple[int, str]]) -> str:
    (first_sign, first), *rest = terms
    return ("-" if first_sign < 0 else "") + first + "".join(f" {'-' if s < 0 else '+'} {term}" for s, term in rest)


def _name_latex(name: str) -> str:
    stem, _, index = name.partition("_")
    written = f"\\{stem}" if stem in GREEK.values() else stem if len(stem) == 1 else rf"\mathrm{{{stem}}}"
    return rf"{written}_{{\mathrm{{{index}}}}}" if index else written
