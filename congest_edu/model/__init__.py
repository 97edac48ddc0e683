"""The transport problem, its solutions and the paper's examples."""

from congest_edu.model.examples import example
from congest_edu.model.problem import Problem
from congest_edu.model.solution import Solution

__all__ = ["Problem", "Solution", "example"]
