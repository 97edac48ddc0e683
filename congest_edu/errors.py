"""The errors that the kit raises on purpose. Their messages are written for the person who gave the input."""


class InputError(ValueError):
    """A problem, file, formula or answer that cannot be used. The message names the cause and the place."""


class InfeasibleError(InputError):
    """No plan meets the exact marginals."""


class UnboundedError(InputError):
    """The objective falls without limit."""


class ConvergenceError(RuntimeError):
    """A solver stopped short of the optimum."""
