"""Reads a formula into a tree. The text is never run as code, and its size is limited before any work is done."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from congest_edu.symbolic.expression import (
    RELATION_LATEX,
    Expression,
    Power,
    Product,
    Sum,
    as_latex,
    as_text,
    evaluate,
    size,
    walk,
)
from congest_edu.symbolic.tokens import FormulaError, Token, tokenize

MAX_DEPTH = 20
MAX_EXPONENT = 30
MAX_SIZE = 600
MAX_RELATIONS = 8

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_OPERAND_STARTS = {"number", "name", "frac", *_CLOSING}


@dataclass(frozen=True)
class Chain:
    """Expressions joined by relations, as in 0 < x <= y. It claims each neighbouring pair."""

    sides: tuple[Expression, ...]
    relations: tuple[str, ...]

    def links(self) -> list["Chain"]:
        return [Chain(self.sides[k : k + 2], (relation,)) for k, relation in enumerate(self.relations)]

    def names(self) -> set[str]:
        return {node for side in self.sides for node in walk(side) if isinstance(node, str)}

    @property
    def text(self) -> str:
        rest = zip(self.relations, self.sides[1:], strict=True)
        return as_text(self.sides[0]) + "".join(f" {relation} {as_text(side)}" for relation, side in rest)

    @property
    def latex(self) -> str:
        rest = zip(self.relations, self.sides[1:], strict=True)
        return as_latex(self.sides[0]) + "".join(f" {RELATION_LATEX[sign]} {as_latex(side)}" for sign, side in rest)


def read_statement(text: str, names: Sequence[str]) -> Chain:
    """Read an equation, an inequality or a chain of them, in the given names.

    >>> read_statement("ρ > 2NLζ", ["N", "L", "rho", "zeta"]).text
    'rho > 2*N*L*zeta'
    """
    parser = _Parser(text, names)
    sides = [parser.sum()]
    relations: list[str] = []
    while parser.next.kind in RELATION_LATEX:
        if len(relations) == MAX_RELATIONS:
            raise parser.error(f"The chain is too long; the limit is {MAX_RELATIONS} comparisons.")
        relations.append(parser.take().kind)
        sides.append(parser.sum())
    parser.finish(sides)
    if not relations:
        raise parser.error("There is nothing to decide. Compare this with something, using =, <, <=, >, >= or !=.")
    return Chain(tuple(sides), tuple(relations))


def read_expression(text: str, names: Sequence[str]) -> Expression:
    """Read a rational expression in the given names."""
    parser = _Parser(text, names)
    expression = parser.sum()
    if parser.next.kind in RELATION_LATEX:
        raise parser.error(f"Give an expression alone, without {parser.next.kind}.")
    parser.finish([expression])
    return expression


def equivalent(answer: str, expected: str, names: Sequence[str]) -> bool:
    """Say whether two expressions are the same rational function.

    Parameters
    ----------
    answer, expected
        Expressions as people type them, with Greek letters and implicit products.
    names
        The names that may occur, in ASCII, such as "N", "rho" or "a_ij".

    Raises
    ------
    InputError
        If either cannot be read. The message gives the place and a suggestion.

    Examples
    --------
    >>> equivalent("1/β − ε/(β² + Lεβ)", "(beta + (L - 1) epsilon)/(beta (beta + L epsilon))", ["L", "beta", "epsilon"])
    True
    """
    difference = Sum(((1, read_expression(answer, names)), (-1, read_expression(expected, names))))
    used = sorted({node for node in walk(difference) if isinstance(node, str)})
    random = Random(0)
    try:
        # One point at which they differ settles most wrong answers. Agreement at a point settles nothing.
        if evaluate(difference, {name: Fraction(random.randrange(10**4, 10**6)) for name in used}) != 0:
            return False
    except ZeroDivisionError:
        pass

    from congest_edu.symbolic.quotient import Arithmetic, TooMuchWork

    arithmetic = Arithmetic(used)
    try:
        return arithmetic.lift(evaluate(difference, arithmetic.variables)).is_zero
    except ZeroDivisionError:
        raise FormulaError("This divides by something that is always zero.") from None
    except TooMuchWork:
        raise FormulaError("This is too large to multiply out. Simplify it and try again.") from None


class _Parser:
    """Recursive descent: a sum of products of signed powers of atoms."""

    def __init__(self, text: str, names: Sequence[str]) -> None:
        self.text, self.tokens, self.index, self.depth = text, tokenize(text, names), 0, 0
        if self.next.kind == "end":
            raise FormulaError("The formula is empty.")

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    def take(self) -> Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def error(self, reason: str, token: Token | None = None) -> FormulaError:
        return FormulaError(reason, self.text, (token or self.next).position)

    def finish(self, sides: list[Expression]) -> None:
        if self.next.kind != "end":
            raise self.error(f"This {self.next.kind!r} closes no bracket. Remove it, or open one.")
        self.limit_size(Product(tuple(sides)), self.tokens[0])

    def limit_size(self, node: Expression, token: Token) -> None:
        if size(node) > MAX_SIZE:
            raise self.error(f"This is too large: with its powers written out, the limit is {MAX_SIZE} symbols.", token)

    @contextmanager
    def deeper(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.error(f"This is nested too deeply; the limit is {MAX_DEPTH} levels.")
        yield
        self.depth -= 1

    def sign(self) -> int:
        sign = 1
        while self.next.kind in ("+", "-"):
            sign *= -1 if self.take().kind == "-" else 1
        return sign

    def sum(self) -> Expression:
        terms = [(self.sign(), self.product())]
        while self.next.kind in ("+", "-"):
            terms.append((self.sign(), self.product()))
        return terms[0][1] if len(terms) == 1 and terms[0][0] == 1 else Sum(tuple(terms))

    def product(self) -> Expression:
        above, below = [self.power()], []
        while True:
            if self.next.kind == "*":
                self.take()
                above.append(self.signed_power())
            elif self.next.kind == "/":
                self.take()
                below.append(self.divisor())
            elif self.next.kind == "number":
                raise self.error("A sign is missing before this number. Write * for a product, or ^ for a power.")
            elif self.next.kind in _OPERAND_STARTS:
                above.append(self.power())
            else:
                return above[0] if len(above) == 1 and not below else Product(tuple(above), tuple(below))

    def divisor(self) -> Expression:
        start, factors = self.next, [self.signed_power()]
        while self.next.glued:
            factors.append(self.power())
        if self.next.kind in _OPERAND_STARTS - {"number"}:
            raise self.error("It is unclear where the denominator ends. Write x/(y z) or (x/y) z in place of x/y z.")
        return self.nonzero(factors[0] if len(factors) == 1 else Product(tuple(factors)), start)

    def nonzero(self, node: Expression, start: Token) -> Expression:
        if self.constant(node, start) == 0:
            raise self.error("This divides by zero.", start)
        return node

    def constant(self, node: Expression, start: Token) -> Fraction | None:
        self.limit_size(node, start)
        return None if any(isinstance(part, str) for part in walk(node)) else evaluate(node, {})

    def signed_power(self) -> Expression:
        sign, power = self.sign(), self.power()
        return power if sign == 1 else Sum(((-1, power),))

    def power(self) -> Expression:
        first, base = self.next, self.atom()
        if self.next.kind != "^":
            return base
        self.take()
        start = self.next
        with self.deeper():
            exponent = self.constant(self.signed_power(), start)
        if exponent is None or exponent.denominator != 1:
            raise self.error("An exponent must be a whole number, such as 2 or -1.", start)
        if abs(exponent) > MAX_EXPONENT:
            raise self.error(f"This exponent is too large; the limit is {MAX_EXPONENT}.", start)
        power = Power(self.nonzero(base, first) if exponent < 0 else base, int(exponent))
        self.limit_size(power, first)
        return power

    def atom(self) -> Expression:
        token = self.next
        if token.kind not in _OPERAND_STARTS:
            where = "" if token.kind == "end" else f" before {token.text!r}"
            raise self.error(f"A number, a name or a bracket is missing{where}.")
        self.take()
        if token.kind == "number":
            return token.value
        if token.kind == "name":
            return token.text
        with self.deeper():
            if token.kind == "frac":
                above, start = self.atom(), self.next
                return Product((above,), (self.nonzero(self.atom(), start),))
            inner = self.sum()
        if self.next.kind != _CLOSING[token.kind]:
            raise self.error(f"This {token.kind!r} is not closed. Add {_CLOSING[token.kind]!r}.", token)
        self.take()
        return inner
