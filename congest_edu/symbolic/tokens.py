"""Cuts a typed or pasted formula into tokens, each of which remembers its place in the text."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from fractions import Fraction

from congest_edu.errors import InputError

MAX_LENGTH = 1000
MAX_DIGITS = 30

GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "ζ": "zeta", "η": "eta", "θ": "theta",
    "κ": "kappa", "λ": "lambda", "μ": "mu", "ν": "nu", "π": "pi", "ρ": "rho", "σ": "sigma", "ς": "sigma",
    "τ": "tau", "ω": "omega",
}  # fmt: skip
_LOOKALIKES = {
    **dict.fromkeys("−–—‐‒", "-"),
    **dict.fromkeys("×·⋅∙•∗", "*"),
    **dict.fromkeys("÷⁄∕", "/"),
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("≥⩾≧", ">="),
    **dict.fromkeys("$`~\u200b\u200c\u200d\u2060\u2061\u2062\ufeff", " "),
    "≠": "!=",
    "Ν": "N",
    **GREEK,
}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉ᵢⱼₖₗ"
_OPERATORS = {
    "**": "^", "==": "=", "<>": "!=", r"\cdot": "*", r"\times": "*", r"\div": "/", r"\lt": "<", r"\gt": ">",
    r"\le": "<=", r"\leq": "<=", r"\leqslant": "<=", r"\ge": ">=", r"\geq": ">=", r"\geqslant": ">=",
    r"\ne": "!=", r"\neq": "!=", r"\frac": "frac", r"\dfrac": "frac", r"\tfrac": "frac", r"\{": "{", r"\}": "}",
}  # fmt: skip
_ONLY_ARITHMETIC = "Only + - * / and whole powers can be used."
_NO_ABSOLUTE_VALUE = "Absolute values are not available. Write |x| <= y as -y <= x <= y."
_ADVICE = {
    "|": _NO_ABSOLUTE_VALUE,
    "abs": _NO_ABSOLUTE_VALUE,
    "=<": "Write <=.",
    "=>": "Write >=.",
    "≈": "Only exact statements can be decided. Put the quantity between two bounds.",
    **dict.fromkeys(["sqrt", "√"], "Roots are not available. Square both sides."),
    **dict.fromkeys(["max", "min"], "max and min are not available. Check each case on its own."),
    **dict.fromkeys(["and", "or", "&", ",", ";"], "Give one formula at a time. A chain such as 0 < x <= y is fine."),
    **dict.fromkeys(["exp", "log", "ln", "sin", "cos", "tan", "sum", "!", "%"], _ONLY_ARITHMETIC),
}
_FONT = r"\\(?:text|mathrm|mathit|texttt|operatorname)\{"
_TOKEN = re.compile(
    rf"""
    (?P<blank>\s+|\\[,;:!\ ()\[\]]|\\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle)(?![A-Za-z]))
    |(?P<number>(?:\d+(?:\.\d*|,\d+)?|\.\d+)(?:[eE][-+]?\d+)?)
    |(?P<misspelt>=<|=>)
    |(?P<operator>\*\*|[<>=!]=|<>|[-+*/^<>=()\[\]{{}}]|\\[{{}}])
    |(?P<word>(?:{_FONT}[A-Za-z_\\]+\}}|\\?[A-Za-z]+)(?:\\?_(?:\{{(?:{_FONT}\w+\}}|\w+)\}}|[A-Za-z0-9]+))*)
    """,
    re.VERBOSE | re.ASCII,
)


class FormulaError(InputError):
    """A formula that cannot be read. `position` is the index in `text` at which the trouble starts."""

    def __init__(self, reason: str, text: str = "", position: int | None = None) -> None:
        place = (
            "" if position is None else "At the end: " if position >= len(text) else f"At character {position + 1}: "
        )
        super().__init__(place + reason)
        self.text, self.position = text, position


@dataclass(frozen=True)
class Token:
    kind: str  # "number", "name", "end", "frac", or the operator itself
    position: int
    text: str = ""
    value: Fraction = Fraction(0)
    glued: bool = False  # continues the word of the name before it, as L does in NL


def tokenize(text: str, names: Sequence[str]) -> list[Token]:
    """Return the tokens of `text`, ending with one of kind "end"."""
    if not isinstance(text, str):
        raise FormulaError(f"A formula must be text, not {type(text).__name__}.")
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"The formula has {len(text)} characters; the limit is {MAX_LENGTH}.")
    plain, origins = _spell_out(text)
    # A pasted display often ends with the punctuation of its sentence.
    plain = re.sub(r"(?<!\\)[.,;]\s*(\\[\])])?\s*\Z", "", plain)
    tokens: list[Token] = []
    index = 0
    while index < len(plain):
        match = _TOKEN.match(plain, index)
        position = origins[index]
        if match is None or match.lastgroup == "misspelt":
            found = match.group() if match else text[position]
            raise FormulaError(f"{found!r} cannot be used here. {_ADVICE.get(found, _ONLY_ARITHMETIC)}", text, position)
        found, index = match.group(), match.end()
        if match.lastgroup == "number":
            if tokens and tokens[-1].kind == "frac" and re.fullmatch(r"\d\d?", found):
                tokens += [Token("number", position, digit, Fraction(digit)) for digit in found]  # \frac12
            else:
                tokens.append(Token("number", position, found, _number(found, text, position)))
        elif match.lastgroup == "operator" or found in _OPERATORS:
            tokens.append(Token(_OPERATORS.get(found, found), position, found))
        elif match.lastgroup == "word":
            tokens += _names(found, names, text, position)
    return [*tokens, Token("end", len(text))]


def _spell_out(text: str) -> tuple[str, list[int]]:
    """Rewrite typographic characters in ASCII, and give for each new character the index that it came from."""
    pieces = []
    for index, character in enumerate(text):
        piece = "".join(_LOOKALIKES.get(part, part) for part in unicodedata.normalize("NFKC", character))
        before, after = text[index - 1] if index else " ", text[index + 1 : index + 2] or " "
        if character in _SUPERSCRIPTS:
            piece = ("" if before in _SUPERSCRIPTS else "^(") + piece + ("" if after in _SUPERSCRIPTS else ")")
        elif character in _SUBSCRIPTS:
            piece = ("" if before in _SUBSCRIPTS else "_") + piece
        elif unicodedata.name(character, "").startswith("VULGAR FRACTION"):
            # After a digit, 2½ may be a sum or a product: left bare, it is refused as two numbers in a row.
            piece = f" {piece}" if before.isdigit() else f"({piece})"
        elif unicodedata.decomposition(character).startswith(("<super>", "<sub>")):
            piece = character  # Normalising would turn the power 2ᴺ into the product 2N.
        pieces.append(piece)
    return "".join(pieces), [index for index, piece in enumerate(pieces) for _ in piece]


def _number(found: str, text: str, position: int) -> Fraction:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", found):
        readings = f"{found.replace(',', '')} or {found.replace(',', '.')}"
        raise FormulaError(f"{found} can be read in two ways. Write {readings}.", text, position)
    digits, _, power = found.lower().replace(",", ".").partition("e")
    if len(power) > 4 or len(digits.replace(".", "")) + abs(int(power or 0)) > MAX_DIGITS:
        raise FormulaError(f"This number is too long; the limit is {MAX_DIGITS} digits, written out.", text, position)
    return Fraction(digits) * Fraction(10) ** int(power or 0)


def _names(found: str, names: Sequence[str], text: str, position: int) -> Iterator[Token]:
    word = re.sub(rf"{_FONT}|\\var|[\\{{}}]", "", found)
    parts = None if word in _ADVICE and word not in names else _split(word, names)
    if parts is None:
        shown = word if len(word) <= 30 else word[:30] + "…"
        raise FormulaError(f"{shown!r} is not a known name. {_suggest(word, names)}", text, position)
    for count, part in enumerate(parts):
        yield Token("name", position, part, glued=count > 0)


def _split(word: str, names: Sequence[str]) -> list[str] | None:
    """Write a word such as NLzeta as a run of known names, preferring long ones."""
    spellings = {name.lower(): name for name in names if len(name) > 2} | {name: name for name in names}
    if "epsilon" in names:
        spellings.setdefault("eps", "epsilon")
    if word not in spellings and len(word) > 2 and word.lower() in spellings:
        word = word.lower()
    if word in GREEK.values() and word not in spellings:
        return None
    tails: dict[int, list[str]] = {len(word): []}
    longest_first = sorted(spellings, key=len, reverse=True)
    for start in reversed(range(len(word))):
        for spelling in longest_first:
            if word.startswith(spelling, start) and start + len(spelling) in tails:
                tails[start] = [spellings[spelling], *tails[start + len(spelling)]]
                break
    return tails.get(0)


def _suggest(word: str, names: Sequence[str]) -> str:
    if word.lower() in _ADVICE:
        return _ADVICE[word.lower()]
    if word in ("n", "nl") and {"N", "L"} <= set(names):
        return "Write N for the number of groups, or NL for the number of routes."
    by_lower_case = {name.lower(): name for name in names}
    # p for ρ and z for ζ are the usual slips of the eye and of the keyboard.
    guess = {"p": "rho", "r": "rho", "z": "zeta"}.get(word, word.lower())
    close = get_close_matches(guess, by_lower_case, n=1)
    known = f"The names are {', '.join(names)}." if names else "Use numbers only."
    return f"Did you mean {by_lower_case[close[0]]}? {known}" if close else known
