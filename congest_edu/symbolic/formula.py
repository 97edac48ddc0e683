"""Decides a reader's own formula about the equal-weight inverse: proved, refuted at an exact point, or undecided."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, Literal

from congest_edu.symbolic import search
from congest_edu.symbolic.expression import Expression, evaluate, size
from congest_edu.symbolic.lines import Line, exact, to_markdown, to_terminal
from congest_edu.symbolic.reader import Chain, read_statement
from congest_edu.symbolic.search import Point
from congest_edu.theory import formulas

ENTRIES = ("inv_diag", "inv_row", "inv_col", "inv_other")
NAMES = (*Point._fields, *ENTRIES)
DOMAIN = "integers N, L ≥ 2, ζ > 0 and ρ > 2NLζ"
SEARCH_WORK = 250_000  # for each stage of the search; a small formula costs about 150 at each point


@dataclass(frozen=True, repr=False)
class FormulaResult:
    """The answer of `check_formula`.

    Attributes
    ----------
    verdict : {"proved", "refuted", "undecided"}
    formula, latex : str
        The formula as it was read, in plain characters and in LaTeX.
    domain : str
        The values of N, L, ρ and ζ that the verdict is about.
    lines : tuple
        The reasons, each with a `text` and, for a displayed formula, its `latex`.
    counterexample : dict or None
        For a refuted formula, exact values of "N", "L", "rho" and "zeta".
    left, right : Fraction or None
        At the counterexample, the two sides of the comparison that fails. None for a side that divides by zero.
    """

    verdict: Literal["proved", "refuted", "undecided"]
    formula: str
    latex: str
    lines: tuple[Line, ...]
    counterexample: Mapping[str, Fraction] | None = None
    left: Fraction | None = None
    right: Fraction | None = None
    domain: str = DOMAIN

    def to_dict(self) -> dict[str, Any]:
        """The answer in values that JSON can hold. Numbers are text, such as "5201/530400"."""
        point = self.counterexample
        return {
            "formula": self.formula,
            "verdict": self.verdict,
            "domain": self.domain,
            "explanation": " ".join(line.text for line in self.lines if line.text),
            "counterexample": None if point is None else {name: str(value) for name, value in point.items()},
            "left": _fraction_text(self.left),
            "right": _fraction_text(self.right),
        }

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __repr__(self) -> str:
        return "\n".join(
            [f"{self.verdict}: {self.formula}", *to_terminal([Line(f"Domain: {self.domain}."), *self.lines])]
        )

    def _repr_markdown_(self) -> str:
        heading = f"**{self.verdict.capitalize()}.** Domain: {self.domain}."
        return "\n\n".join([heading, *to_markdown([Line(self.formula, self.latex), *self.lines])])


def check_formula(text: str) -> FormulaResult:
    """Prove or refute an equation or inequality about the inverse of A = ρI + ζY.

    The domain is integers N, L ≥ 2, ζ > 0 and ρ > 2NLζ. Sampling never counts as proof, and a formula that divides
    by zero somewhere in the domain is not true there.

    Parameters
    ----------
    text : str
        A formula in `N`, `L`, `rho`, `zeta` and the entries `inv_diag`, `inv_row` (same group, another destination),
        `inv_col` (same destination, another group) and `inv_other`. It is read, never run.

    Raises
    ------
    InputError
        If the text cannot be read or is past the limits of size. The message gives the place and a suggestion.

    Examples
    --------
    >>> check_formula("0 < inv_diag ≤ 1/ρ").verdict
    'proved'
    >>> answer = check_formula("inv_diag = 1/rho")
    >>> answer.verdict, answer.left, answer.right
    ('refuted', Fraction(5201, 530400), Fraction(1, 100))
    """
    chain = read_statement(text, NAMES)
    hunt = _Hunt(chain)
    if hunt.through(search.simple_points(), chain.links()):
        return hunt.refutation()

    from congest_edu.symbolic.prover import prove
    from congest_edu.symbolic.quotient import MAX_WORK, Allowance, TooMuchWork

    allowance, open_links = Allowance(), []
    lines: list[Line] = []
    for link in chain.links():
        proof = None
        with suppress(TooMuchWork):
            proof = prove(partial(_difference, link), link.relations[0], allowance=allowance)
        if proof is None:
            open_links.append(link)
            continue
        lines += [Line(f"For {link.text}:")] * (len(chain.relations) > 1) + [Line(proof.explanation)]
        lines += [Line("", proof.latex)] * bool(proof.latex)
    if not open_links:
        return FormulaResult("proved", chain.text, chain.latex, tuple(lines))

    for link in open_links:
        near_roots = search.points_near_roots(partial(_difference, link), Allowance(MAX_WORK // 4 // len(open_links)))
        with suppress(TooMuchWork):
            if hunt.through(near_roots, [link], SEARCH_WORK // len(open_links)):
                return hunt.refutation()
    if hunt.through(search.extreme_points(), open_links) or hunt.failure:
        return hunt.refutation()
    reason = (
        "It is too large to multiply out"
        if allowance.left < 0
        else "The test of coefficients' signs does not settle it"
    )
    lines += [Line(f"For {' and '.join(link.text for link in open_links)}:")] * (len(chain.relations) > 1)
    lines.append(Line(f"{reason}, and none of the {len(hunt.tried)} exact points tried refutes it."))
    lines.append(Line("That is no proof: it may be true or false. A simpler or a factored form may be decided."))
    return FormulaResult("undecided", chain.text, chain.latex, tuple(lines))


def _fraction_text(number: Fraction | None) -> str | None:
    if number is None:
        return None
    # Python refuses to write out an integer of more than 4300 digits.
    return str(number) if search.bits(number) < 10_000 else exact(number)


def _values(point: Point, names: set[str]) -> dict[str, Any]:
    entries = formulas.inverse_entries(*point) if names & set(ENTRIES) else ()
    return point._asdict() | dict(zip(ENTRIES, entries, strict=False))


def _difference(link: Chain, point: Point) -> Any:
    values = _values(point, link.names())
    return evaluate(link.sides[0], values) - evaluate(link.sides[1], values)


def _value_or_none(side: Expression, values: Mapping[str, Fraction]) -> Fraction | None:
    try:
        return Fraction(evaluate(side, values))
    except ZeroDivisionError:
        return None


class _Hunt:
    """The search for a counterexample. A point where both sides have a value is preferred to a division by zero."""

    def __init__(self, chain: Chain) -> None:
        self.chain, self.names = chain, chain.names()
        self.tried: set[Point] = set()
        self.failure: tuple[Chain, Point, Fraction | None, Fraction | None] | None = None

    def through(self, points: Iterable[Point], links: list[Chain], work: int = SEARCH_WORK) -> bool:
        """Try `points` until the work is spent. True when one of them makes a link false."""
        symbols = sum(size(side) for link in links for side in link.sides)
        for point in points:
            values = _values(point, self.names)
            bits = max((search.bits(values[name]) for name in self.names), default=0)
            # Reducing a fraction takes time that grows with the square of its length.
            cost = 100 + 5 * symbols + (symbols * max(bits, 20) // 500) ** 2
            work -= cost if cost <= work else 100
            if work < 0:
                break
            if cost > work:
                continue
            self.tried.add(point)
            for link in links:
                left, right = (_value_or_none(side, values) for side in link.sides)
                if left is None or right is None:
                    self.failure = self.failure or (link, point, left, right)
                elif not search.satisfies(left, link.relations[0], right):
                    self.failure = (link, point, left, right)
                    return True
        return False

    def refutation(self) -> FormulaResult:
        assert self.failure is not None
        link, point, left, right = self.failure
        part = f"The part {link.text}" if len(self.chain.relations) > 1 else "It"
        lines = [Line(f"{part} {'has no meaning' if left is None or right is None else 'is false'} at {point}.")]
        for name, value in (("left", left), ("right", right)):
            lines.append(Line(f"The {name} side {'divides by zero' if value is None else f'is {exact(value)}'}."))
        values = _values(point, link.names())
        if entries := [name for name in ENTRIES if name in link.names() and name not in link.sides]:
            lines.append(Line("There " + ", ".join(f"{name} = {exact(values[name])}" for name in entries) + "."))
        return FormulaResult("refuted", self.chain.text, self.chain.latex, tuple(lines), point._asdict(), left, right)
