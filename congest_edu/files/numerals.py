"""One number, as people and spreadsheets write it."""

import math
import re
import unicodedata
from typing import NamedTuple

from congest_edu.errors import InputError
from congest_edu.files.report import quoted

LONGEST = 80
INFINITY = frozenset({"inf", "+inf", "infinity", "infinite", "infinito", "∞", "+∞"})

# Only known units pass: "3.2S" is a slip of the finger, "5k" a multiple, and "2 de Mayo" a hospital.
_CURRENCY = r"s/\.?|(?:us|r|mx|ar|a|c)?\$|[€£¥₹₡₲]|usd|eur|pen|gbp|mxn|clp|cop|ars|brl|chf|bs\.?"
_MEASURE = (
    r"soles|sol|euros?|dollars?|d[oó]lar(?:es)?|pesos?|kms?|(?-i:m)|mi|miles|millas|kgs?|lbs?|(?-i:t)|tn|tons?|tonnes?|"
    r"toneladas?|h|hrs?|hours?|horas?|mins?|minutes?|minutos?|days?|d[ií]as?|units?|unidad(?:es)?|uds?|pcs|beds?|"
    r"camas?|people|persons?|personas?|patients?|pacientes?|students?|alumnos?|seats?|plazas?|hab|cases|cajas?"
)
UNIT = re.compile(rf"{_CURRENCY}|{_MEASURE}", re.IGNORECASE)
_NUMERAL = re.compile(
    rf"(?P<sign>[-+]?) ?(?:(?P<before>{_CURRENCY}) ?(?P<late_sign>[-+]?) ?)?"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?)(?P<exponent>e[-+]?[0-9]+)?"
    rf"(?: ?/ ?(?P<divisor>[0-9]+))? ?(?:(?P<percent>%)|(?P<after>{UNIT.pattern})\.?)?"
    rf"(?P<per> ?/ ?(?:{_MEASURE}))?",
    re.IGNORECASE,
)
# An accountant's negative. Without a currency, "(1)" is more likely the mark of a footnote.
_IN_BRACKETS = re.compile(rf"(?:({_CURRENCY}) ?\(|\(({_CURRENCY}) ?)([0-9][0-9.,' ]*)\)", re.IGNORECASE)
_DIGITS = {
    mark: re.compile(rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{other}' ])[0-9]{{3}}(?:\1[0-9]{{3}})*)(?:[{mark}][0-9]*)?")
    for mark, other in (".,", ",.")
}
_DECIMAL = r"(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)"
_ANGLE = re.compile(
    rf"([-+]?)({_DECIMAL}(?:e[-+]?[0-9]+)?) ?(?:deg|°(?: ?({_DECIMAL})'(?: ?({_DECIMAL})(?:\"|''))?)?)? ?([NSEWO]?)",
    re.IGNORECASE,
)
_LOOKALIKES = str.maketrans("−–‐’′”⁄", "---''\"/")
_CHANGES_MEANING = re.compile("[⁰¹²³⁴-⁹₀-₉]|[0-9][¼-¾⅐-⅞]")  # Normalising would turn 10² into 102.


class Numeral(NamedTuple):
    """The value under a decimal point and under a decimal comma (None where that is no number), and the unit."""

    with_point: float | None
    with_comma: float | None
    unit: str = ""

    def under(self, mark: str) -> float | None:
        return self.with_point if mark == "." else self.with_comma


def parse_numeral(text: str) -> Numeral | None:
    """Both readings of a finite number, or None if the text is no number."""
    if len(text) > LONGEST:
        return None
    if not text.isascii():
        if _CHANGES_MEANING.search(text):
            return None
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    elif text.isdigit():
        return Numeral(float(text), float(text))
    if text.endswith(")") and (owed := _IN_BRACKETS.fullmatch(text)):
        text = "-" + "".join(owed.groups(""))
    match = _NUMERAL.fullmatch(text.strip())
    if not match or (match["sign"] and match["late_sign"]):
        return None
    if match["divisor"] and not (match["digits"].isdigit() and int(match["divisor"])):
        return None
    point, comma = _value(match, "."), _value(match, ",")
    if point is None and comma is None:
        return None
    unit = (match["before"] or match["after"] or "").rstrip(".")
    return Numeral(point, comma, unit + (match["per"] or "").replace(" ", ""))


def _value(match: re.Match[str], mark: str) -> float | None:
    digits = _DIGITS[mark].fullmatch(match["digits"])
    if not digits or (digits[1] and match["exponent"]):
        return None
    plain = (digits[0].replace(digits[1], "") if digits[1] else digits[0]).replace(",", ".")
    value = float((match["sign"] or match["late_sign"] or "") + plain + (match["exponent"] or ""))
    value /= int(match["divisor"] or 1) * (100 if match["percent"] else 1)
    return value if math.isfinite(value) else None


def read_number(text: str, *, decimal: str | None = None) -> float:
    """Read one number as a person types it.

    Parameters
    ----------
    text : str
        With either decimal mark, thousands marks, a currency or unit; or a fraction, a percentage, or ``inf``.
    decimal : {".", ","}, optional
        Without it, ``1.234`` has a decimal point and ``1,234`` is refused as ambiguous.

    Examples
    --------
    >>> [read_number(text) for text in ("0,5", "1/2", "50%", "S/ 1.234,5", "−2e3", "∞")]
    [0.5, 0.5, 0.5, 1234.5, -2000.0, inf]
    """
    if text.strip().lower() in INFINITY:
        return math.inf
    numeral = parse_numeral(text.strip())
    if numeral is None:
        raise InputError(f"{quoted(text)} is not a number.")
    point, comma, _ = numeral
    if decimal is None and "," in text and None not in (point, comma) and point != comma:
        raise InputError(f"{quoted(text)} could be {point:g} or {comma:g}. Write it as one of those.")
    value = numeral.under(decimal or ("," if point is None else "."))
    if value is None:
        raise InputError(f"{quoted(text)} is not a number with {quoted(decimal)} as the decimal mark.")
    return value


def parse_degrees(text: str, hemispheres: str) -> float | None:
    """An angle such as -12,05 or 12°03'S. No coordinate has thousands, so either mark is a decimal mark."""
    match = _ANGLE.fullmatch(unicodedata.normalize("NFKC", text[:LONGEST].replace("º", "°")).translate(_LOOKALIKES))
    if not match or len(text) > LONGEST:
        return None
    sign, *parts, letter = match.groups(default="")
    degrees, minutes, seconds = (float(part.replace(",", ".") or 0) for part in parts)
    if letter.upper() not in hemispheres or (letter and sign) or max(minutes, seconds) >= 60:
        return None
    value = degrees + minutes / 60 + seconds / 3600
    return -value if sign == "-" or letter.upper() in ("S", "W", "O") else value
