"""Solvers. Each takes a `Problem` and returns a certified `Solution`, or raises."""

from congest_edu.solvers.entropic import solve_entropic
from congest_edu.solvers.integer import solve_integer
from congest_edu.solvers.optimum import solve

__all__ = ["solve", "solve_entropic", "solve_integer"]
