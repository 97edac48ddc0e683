"""Numbers as people type them: `0,5`, `1/2`, `50%`, `−3`, `2×10^-3`, `12 people`."""

import re
from math import inf, isfinite

from congest_edu.errors import InputError

LONGEST = 80
SPELLINGS = str.maketrans(
    {"−": "-", "–": "-", "×": "*", "·": "*", "⁄": "/", "÷": "/", "½": " 1/2", "¼": " 1/4", "¾": " 3/4"}
    | {"⅓": " 1/3", "⅔": " 2/3"}
)
SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
DIGITS = r"(?:\d(?:[\d.,']| (?=\d{3}(?![\d/])))*|[.,]\d+)(?:e[-+]?\d+)?"
NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?(?:(?P<whole>\d+) (?=\d+ ?/))?(?P<top>{DIGITS})(?: ?/ ?(?P<bottom>{DIGITS}))?"
    r" ?(?P<percent>%|per ?cent)?(?: (?P<unit>[^\W\d_]{2,}(?: [^\W\d_]+)*))?\.?"
)
SCALE_WORDS = {"hundred", "thousand", "million", "billion", "mil", "pi", "squared"}


def readings(text: str) -> list[float]:
    """Every number that the text can mean, likeliest first. Only a form like `1,000` has two.

    >>> readings("0,5"), readings("1 1/2"), readings("50%"), readings("1,250")
    ([0.5], [1.5], [0.5], [1.25, 1250.0])
    """
    refusal = InputError(
        f"“{text.strip()[:LONGEST]}” is not a number that I can read. Try a form like 0.5, 1/2 or 50%."
    )
    match = NUMBER.fullmatch(_tidy(text)) if len(text) <= LONGEST else None
    if match is None or SCALE_WORDS & set((match["unit"] or "").split()):
        raise refusal
    bottoms = _decimals(match["bottom"]) if match["bottom"] else [1.0]
    if 0 in bottoms:
        raise InputError(f"“{text.strip()}” divides by zero.")
    factor = (-1 if match["sign"] == "-" else 1) / (100 if match["percent"] else 1)
    values = [factor * (int(match["whole"] or 0) + top / low) for top in _decimals(match["top"]) for low in bottoms]
    if not values or not all(map(isfinite, values)):
        raise refusal
    return values


def read_entry(text: str) -> float:
    """The one number that an entry in a grid means. `inf`, `∞` and a lone dash mean infinity."""
    if text.strip().lower() in ("inf", "infinity", "∞", "-", "–", "—"):
        return inf
    first, *others = readings(text)
    # Grids write decimals with a point, so a point is read that way; a comma could be either.
    if others and "," in text:
        raise InputError(f"“{text.strip()}” could mean {first:g} or {others[0]:g}. Type the one that you mean.")
    return first


def _tidy(text: str) -> str:
    plain = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda power: "^" + power[0].translate(SUPERSCRIPTS), text)
    plain = " ".join(plain.translate(SPELLINGS).lower().split())
    plain = re.sub(r"^(?:[^=≈]*[=≈]|~|about) ?", "", plain)
    plain = re.sub(r"^(-?)10(?=\^|\*\*)", r"\g<1>1*10", plain)
    return re.sub(r" ?[*x] ?10(?:\^|\*\*)\(?([-+]?\d+)\)?", r"e\1", plain)


def _decimals(digits: str) -> list[float]:
    """Try the point and the comma as the decimal mark; the other may only group thousands."""
    body, _, exponent = digits.partition("e")
    found = []
    for mark, grouping in ((r"\.", "[, ']"), (",", "[. ']")):
        parts = re.fullmatch(rf"(\d*|[1-9]\d{{0,2}}(?:{grouping}\d{{3}})+)(?:{mark}(\d*))?", body)
        if parts:
            whole = re.sub(grouping, "", parts[1])
            found.append(float(f"0{whole}.{parts[2] or 0}e{exponent or 0}"))
    return sorted(set(found))
