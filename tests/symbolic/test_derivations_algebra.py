"""The algebra of I, R, C and J against Kronecker products, and terms against the LaTeX that they show."""

import random

import pytest
import sympy as sp
from sympy.matrices.expressions.kronecker import kronecker_product

from congest_edu.symbolic import algebra
from congest_edu.symbolic.algebra import Element
from congest_edu.symbolic.derivations.terms import equation, misprint, symbol

x, y, z = map(symbol, "xyz")


def written(coefficients, N, L):
    R, C = kronecker_product(sp.eye(N), sp.ones(L)), kronecker_product(sp.ones(N), sp.eye(L))
    basis = sp.eye(N * L), R, C, sp.ones(N * L)
    return sum((value * matrix for value, matrix in zip(coefficients, basis, strict=True)), sp.zeros(N * L))


@pytest.mark.parametrize(("N", "L"), [(1, 3), (2, 2), (2, 3), (3, 2)])
def test_elements_behave_as_their_matrices(N, L):
    chance = random.Random(10 * N + L)
    first, second = ([chance.randint(1, 9) for _ in range(4)] for _ in range(2))
    p, q, P, Q = Element(*first), Element(*second), written(first, N, L), written(second, N, L)
    assert p.matrix(N, L) == P
    assert (p * q - 2 * q / 3).matrix(N, L) == P * Q - 2 * Q / 3
    assert (p**3).matrix(N, L) == P**3
    assert (p**-1).matrix(N, L) == P.inv()


def test_a_singular_element_has_no_inverse():
    with pytest.raises(ZeroDivisionError):
        algebra.Y.inverse()


@pytest.mark.parametrize(
    ("term", "latex"),
    [
        (x - (y + z), "x - (y + z)"),
        (x - (-y), "x + y"),
        (-(x + y) * z, "-(x + y) z"),
        (x + -(y - z), "x - (y - z)"),
        (x * -y, "-x y"),
        ((-x) ** 2, "(-x)^{2}"),
        ((x * y) ** 2, "(x y)^{2}"),
        ((x / y) ** 2, r"\left( \frac{x}{y} \right)^{2}"),
        (-x / -y, r"\frac{x}{y}"),
        (x * 2, r"x \cdot 2"),
    ],
)
def test_brackets_and_signs(term, latex):
    assert str(term) == latex


def test_a_step_is_verified_only_if_every_link_holds():
    square = (x + y) ** 2
    assert equation("", "", (square, x**2 + 2 * x * y + y**2)).verified
    assert not equation("", "", (square, square, x**2 + y**2)).verified
    assert not equation("", "", (square, square), (x, y)).verified
    assert not equation("", "", (square, square), also=False).verified
    assert misprint("", "", square, x**2 + y**2).verified
    assert not misprint("", "", x * y, y * x).verified
