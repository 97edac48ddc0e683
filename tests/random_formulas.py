"""Seeded random formulas, each with a function that computes it without the kit's reader."""

import operator
from fractions import Fraction

OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def random_expression(random, names, depth=3):
    """Return a fully bracketed text and a function of a dictionary of values."""
    if depth == 0 or random.random() < 0.2:
        if random.random() < 0.3:
            number = random.randint(1, 9)
            return str(number), lambda values: Fraction(number)
        name = random.choice(names)
        return name, lambda values: values[name]
    text, function = random_expression(random, names, depth - 1)
    kind = random.choice("++--**//^~")
    if kind == "~":
        return f"(-{text})", lambda values: -function(values)
    if kind == "^":
        power = random.choice([-2, -1, 0, 2, 3])
        return f"({text}^{power})", lambda values: function(values) ** power
    other_text, other = random_expression(random, names, depth - 1)
    return f"({text} {kind} {other_text})", lambda values: OPERATIONS[kind](function(values), other(values))
