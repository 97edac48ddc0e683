"""The course's one palette (after Okabe and Ito, safe for colour-blind readers) and its way of writing numbers."""

from math import floor, isfinite, isnan, log10

BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
RED = "#d55e00"
PURPLE = "#cc79a7"
SKY = "#56b4e9"
INK = "#1c2430"
GREY = "#66707e"
RULE = "#dde2e8"
SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, RED)

SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def number(value: float, digits: int = 3) -> str:
    """Write a number to about `digits` significant figures, never rounding a whole part away.

    >>> [number(x) for x in (34.7802, -0.5, 395052, 6.04e-5, float("inf"))]
    ['34.8', '−0.5', '395\\u202f052', '6.04×10⁻⁵', '∞']
    """
    value = float(value)
    if not isfinite(value):
        return "–" if isnan(value) else "∞" if value > 0 else "−∞"
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e9:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        power = "10" + str(int(exponent)).translate(SUPERSCRIPTS)
        return power if float(mantissa) == 1 else f"{number(float(mantissa), digits)}×{power}"
    text = fixed(value, max(0, digits - 1 - floor(log10(abs(value)))))
    return text.rstrip("0").rstrip(".") if "." in text else text


def fixed(value: float, decimals: int) -> str:
    """Write a number to a set count of decimals, as a column of figures needs."""
    if not isfinite(value):
        return number(value)
    grouping = "," if abs(value) >= 1e4 else ""
    return f"{value:z{grouping}.{decimals}f}".replace(",", "\u202f").replace("-", "−")


def percent(share: float) -> str:
    """Write 0.41 as 41%."""
    return fixed(100 * share, 0) + "%"


def subscript(*indices: int) -> str:
    """Write indices low, for places where a formula cannot be typeset, such as the label of an axis."""
    return "".join(map(str, indices)).translate(SUBSCRIPTS)


def tint(colour: str, strength: float) -> str:
    """Mix a colour with white: 0 is white and 1 is the colour itself."""
    return "#" + "".join(f"{round(255 - strength * (255 - part)):02x}" for part in bytes.fromhex(colour[1:]))


def shorten(label: str, length: int) -> str:
    return label if len(label) <= length else label[: length - 1].rstrip() + "…"
