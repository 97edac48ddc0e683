"""The derivations of lesson 5."""

import congest_edu as ce
from congest_edu.widgets import Steps


def one_penalty() -> Steps:
    """Theorem 3.4, Corollary 3.5 and the mirror case."""
    return Steps("Theorem 3.4, by summing the series", lambda: ce.symbolic.derive_one_penalty())


def equal_weights() -> Steps:
    """The exact inverse under equal weights."""
    return Steps("The inverse under equal weights", lambda: ce.symbolic.derive_equal_weights())
