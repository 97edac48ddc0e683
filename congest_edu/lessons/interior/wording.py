"""Routes and counts, as the readings of lesson 3 write them."""

import numpy as np

import congest_edu as ce
from congest_edu.figures import number


def route_name(problem: ce.Problem, cell: tuple[int, int]) -> str:
    return f"{problem.rows[cell[0]]} → {problem.columns[cell[1]]}"


def cells_where(mask: np.ndarray) -> list[tuple[int, int]]:
    return [(i, j) for i, j in np.argwhere(mask).tolist()]


def count(amount: int, noun: str) -> str:
    return f"{amount} {noun}" + ("" if amount == 1 else "s")


def times(factor: float) -> str:
    return f"× {number(factor)}"
