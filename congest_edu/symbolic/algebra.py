"""The algebra of I, R, C and J, in which an identity is proved for every N and L at once.

R = I ⊗ 1 joins the routes of one group, C = 1 ⊗ I those of one destination, and J is all ones. Since R² = LR,
C² = NC and RC = CR = J, their combinations are closed under products with N and L left as symbols.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy as sp

from congest_edu.theory.formulas import Coefficients, Entries

N, L = sp.symbols("N L", integer=True, positive=True)
rho, zeta = sp.symbols("rho zeta", positive=True)


@dataclass(frozen=True)
class Element:
    """The NL×NL matrix ``identity·I + row·R + column·C + ones·J``.

    Use ``+``, ``-``, ``*`` (or ``@``) and ``**``. A number or an expression stands for that multiple of I.

    >>> (R * C).equals(J), (R * R).equals(N * R)
    (True, False)
    """

    identity: Any = 0
    row: Any = 0
    column: Any = 0
    ones: Any = 0

    # Makes SymPy hand `symbol * element` over to this class.
    _op_priority = 100.0

    @property
    def coefficients(self) -> Coefficients:
        """The four coefficients, as SymPy expressions."""
        return Coefficients(*(sp.S.One * value for value in (self.identity, self.row, self.column, self.ones)))

    def __add__(self, other: Any) -> Element:
        return Element(*(x + y for x, y in zip(self.coefficients, _lift(other).coefficients, strict=True)))

    def __mul__(self, other: Any) -> Element:
        i, r, c, j = self.coefficients
        i2, r2, c2, j2 = _lift(other).coefficients
        return Element(
            i * i2,
            i * r2 + r * i2 + L * r * r2,
            i * c2 + c * i2 + N * c * c2,
            r * c2 + c * r2 + j * (i2 + L * r2 + N * c2) + j2 * (i + L * r + N * c) + N * L * j * j2,
        )

    __radd__ = __add__
    __rmul__ = __matmul__ = __mul__

    def __neg__(self) -> Element:
        return self * -1

    def __sub__(self, other: Any) -> Element:
        return self + -_lift(other)

    def __rsub__(self, other: Any) -> Element:
        return -self + other

    def __truediv__(self, scalar: Any) -> Element:
        return self * (sp.S.One / scalar)

    def __pow__(self, exponent: int) -> Element:
        base = self if exponent >= 0 else self.inverse()
        power = IDENTITY
        for _ in range(abs(exponent)):
            power = (power * base).map(sp.cancel)
        return power

    def map(self, function: Any) -> Element:
        """Apply a function, such as ``sympy.factor``, to each coefficient."""
        return Element(*(function(value) for value in self.coefficients))

    def equals(self, other: Any) -> bool:
        """Whether the two are the same matrix for all N, L and values of the other symbols."""
        return all(is_zero(value) for value in (self - other).coefficients)

    def entries(self) -> Entries:
        """The four distinct entries."""
        return self.coefficients.entries()

    def eigenvalues(self) -> tuple[sp.Expr, sp.Expr, sp.Expr, sp.Expr]:
        """The eigenvalues, of multiplicity (N − 1)(L − 1), N − 1, L − 1 and 1."""
        i, r, c, j = self.coefficients
        return i, i + L * r, i + N * c, i + L * r + N * c + N * L * j

    @classmethod
    def from_eigenvalues(cls, plain: Any, by_row: Any, by_column: Any, constant: Any) -> Element:
        """The element with these eigenvalues, in the order of `eigenvalues`."""
        return cls(
            plain, (by_row - plain) / L, (by_column - plain) / N, (constant - by_row - by_column + plain) / N / L
        )

    def inverse(self) -> Element:
        """The inverse, found by inverting the eigenvalues."""
        values = self.eigenvalues()
        if any(is_zero(value) for value in values):
            raise ZeroDivisionError("this element has the eigenvalue 0")
        return Element.from_eigenvalues(*(1 / value for value in values)).map(sp.factor)

    def matrix(self, rows: int, columns: int) -> sp.Matrix:
        """The matrix written out for N = ``rows`` and L = ``columns``."""
        diag, row, col, other = (entry.subs({N: rows, L: columns}) for entry in self.entries())
        kinds = {(True, True): diag, (True, False): row, (False, True): col, (False, False): other}
        size = rows * columns
        return sp.Matrix(size, size, lambda p, q: kinds[p // columns == q // columns, p % columns == q % columns])


def is_zero(expression: Any) -> bool:
    """Whether an expression vanishes identically. True is a proof; for a rational function, so is False."""
    numerator, _ = sp.fraction(sp.together(expression))
    return bool(sp.expand(numerator) == 0)


def _lift(value: Any) -> Element:
    return value if isinstance(value, Element) else Element(value)


IDENTITY = Element(identity=1)
R = Element(row=1)
C = Element(column=1)
J = Element(ones=1)
Y = R + C
