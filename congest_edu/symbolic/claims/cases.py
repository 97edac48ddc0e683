"""Small problems in exact fractions, on which a statement is tried before a proof is sought."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from itertools import product
from random import Random
from typing import Any

import numpy as np
from sympy import QQ
from sympy.polys.matrices import DomainMatrix

from congest_edu.model import example
from congest_edu.symbolic.lines import Line, as_lines
from congest_edu.theory.system import System, as_fractions

SIZES = ((1, 1), (1, 2), (2, 2), (2, 3), (3, 2))
HALF = Fraction(1, 2)

_SYMBOLS = {"c": "c", "a": "a", "mu": "μ", "nu": "ν", "epsilon": "ε", "delta": "δ", "alpha": "α"}
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def route_cost(flow: Any, c: Any, a: Any) -> Any:
    return c * flow + a * flow**2


def penalty(total: Any, target: Any, weight: Any) -> Any:
    return weight * (total - target) ** 2


@dataclass(frozen=True, eq=False)
class Case:
    """A problem whose optimum is found from F alone, so that it owes nothing to the formulas being checked."""

    c: np.ndarray
    a: np.ndarray
    mu: np.ndarray
    nu: np.ndarray
    epsilon: np.ndarray
    delta: np.ndarray
    alpha: Fraction

    @classmethod
    def of(
        cls, N: int, L: int, *, c: Any = 1, a: Any = 1, mu: Any = 1, nu: Any = 1, epsilon: Any = 1, delta: Any = 1,
        alpha: Any = HALF,
    ) -> "Case":  # fmt: skip
        shaped = zip((c, a, mu, nu, epsilon, delta), ((N, L), (N, L), (N,), (L,), (N,), (L,)), strict=True)
        c, a, mu, nu, epsilon, delta = (as_fractions(np.broadcast_to(value, shape)) for value, shape in shaped)
        return cls(c, a, mu, nu, epsilon, delta, Fraction(alpha))

    @classmethod
    def from_example(cls, name: str) -> "Case":
        problem = example(name)
        return cls.of(*problem.shape, **{field.name: getattr(problem, field.name) for field in fields(cls)})

    @property
    def shape(self) -> tuple[int, int]:
        return self.mu.size, self.nu.size

    @property
    def system(self) -> System:
        return System.from_parameters(**vars(self))

    def nudged(self, name: str, index: Any) -> "Case":
        """The same problem with one number raised by 1."""
        values = getattr(self, name).copy()
        values[index] += 1
        return replace(self, **{name: values})

    def objective(self, plan: np.ndarray) -> Any:
        plan = plan.reshape(self.shape)
        rows, columns = penalty(plan.sum(axis=1), self.mu, self.epsilon), penalty(plan.sum(axis=0), self.nu, self.delta)
        return self.alpha * route_cost(plan, self.c, self.a).sum() + (1 - self.alpha) * (rows.sum() + columns.sum())

    def quadratic(self) -> tuple[np.ndarray, np.ndarray]:
        """H and g with ∇F = Hπ + g. Differences of a quadratic give its derivatives exactly."""
        units = identity(self.c.size)
        at_zero, at_unit = self.objective(0 * units[0]), [self.objective(unit) for unit in units]
        pairs = np.array([[self.objective(first + second) for second in units] for first in units])
        hessian = pairs - np.add.outer(at_unit, at_unit) + at_zero
        return hessian, np.array(at_unit) - at_zero - hessian.diagonal() / 2

    def minimisers(self) -> Iterator[np.ndarray]:
        """Optimal plans, found by trying each set of used routes against the KKT conditions, the full set first."""
        hessian, slope = self.quadratic()
        for used in map(np.array, product((True, False), repeat=self.c.size)):
            block, plan = hessian[np.ix_(used, used)], 0 * slope
            if used.any():
                if determinant(block) == 0:
                    continue
                plan[used] = inverse(block) @ -slope[used]
            if (plan[used] > 0).all() and (hessian @ plan + slope >= 0).all():
                yield plan.reshape(self.shape)

    def optimum(self) -> np.ndarray:
        return next(self.minimisers())

    def values(self, *names: str) -> dict[str, Any]:
        """The sizes and the named parameters (all, if none is named), as text that JSON can hold."""
        parameters = {name: np.asarray(getattr(self, name)).astype(str).tolist() for name in names or _SYMBOLS}
        return {"N": str(self.shape[0]), "L": str(self.shape[1]), **parameters}

    def describe(self, *names: str) -> tuple[Line, ...]:
        """The same in words. A parameter that is the same everywhere is given as one number."""
        short, tables = [f"N = {self.shape[0]}", f"L = {self.shape[1]}"], []
        for name in names or _SYMBOLS:
            values = np.asarray(getattr(self, name))
            if len(set(values.flat)) == 1:
                short.append(f"{_SYMBOLS[name]} = {values.flat[0]}")
            elif min(values.shape) == 1 or values.ndim == 1:
                short.append(f"{_SYMBOLS[name]} = ({', '.join(map(str, values.flat))})")
            else:
                tables.append(matrix_line(name, name, values))
        return as_lines([f"Take {', '.join(short)}{' and' if tables else '.'}", *tables])


def seeded_cases(**fixed: Any) -> Iterator[Case]:
    """One problem of each of the SIZES, with unequal numbers, an interior optimum, and Assumption 1 met."""
    random = Random(0)

    def draw(shape: Any, low: int, high: int) -> np.ndarray:
        return np.array([random.randint(low, high) for _ in range(np.prod(shape))]).reshape(shape)

    for N, L in SIZES:
        drawn = {"c": draw((N, L), 1, 4), "a": draw((N, L), 5, 9), "mu": draw(N, 40, 60), "nu": draw(L, 40, 60)}
        yield Case.of(N, L, **(drawn | {"epsilon": draw(N, 2, 3) / 10, "delta": draw(L, 2, 4) / 10} | fixed))


def at_sizes(sizes: Iterable[tuple[int, int]] = SIZES) -> str:
    return "at sizes " + ", ".join(f"{N}×{L}" for N, L in dict.fromkeys(sizes))


def identity(size: int) -> np.ndarray:
    return np.eye(size, dtype=int) * Fraction(1)


def _exact_matrix(matrix: np.ndarray) -> DomainMatrix:
    return DomainMatrix([[QQ(int(x.numerator), int(x.denominator)) for x in row] for row in matrix], matrix.shape, QQ)


def _fraction(number: Any) -> Fraction:
    return Fraction(int(number.numerator), int(number.denominator))


def inverse(matrix: np.ndarray) -> np.ndarray:
    return np.array([list(map(_fraction, row)) for row in _exact_matrix(matrix).inv().to_list()])


def determinant(matrix: np.ndarray) -> Fraction:
    return _fraction(_exact_matrix(matrix).det())


def first_difference(first: np.ndarray, second: np.ndarray) -> tuple[int, ...] | None:
    places = np.argwhere(np.asarray(first != second, dtype=bool))
    return tuple(map(int, places[0])) if len(places) else None


def subscript(*indices: int | np.integer) -> str:
    """Indices counted from 0, as subscripts counted from 1."""
    return "".join(str(index + 1) for index in indices).translate(_SUBSCRIPTS)


def matrix_line(text: str, latex: str, matrix: np.ndarray) -> Line:
    def entry(number: Fraction) -> str:
        size = (
            str(abs(number))
            if number.denominator == 1
            else rf"\frac{{{abs(number.numerator)}}}{{{number.denominator}}}"
        )
        return "-" * int(number < 0) + size

    plain = ", ".join("[" + ", ".join(map(str, row)) + "]" for row in matrix)
    typeset = r" \\ ".join(" & ".join(map(entry, row)) for row in matrix)
    return Line(f"{text} = [{plain}]", rf"{latex} = \begin{{pmatrix}} {typeset} \end{{pmatrix}}")
