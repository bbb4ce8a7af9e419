"""Small whole matrices with chosen eigenvalues, and the way that they are written down."""

from collections.abc import Sequence
from typing import Any

from ...solver import Poly, System, s, tex
from .. import Draw
from ..time_text import time_tex

Rows = list[list[int]]
LARGEST_ENTRY = 9


def full_matrix(rng: Draw, trace: int, determinant: int) -> Rows:
    """A 2 × 2 matrix with this trace and determinant that is neither triangular nor symmetric."""
    sizes = range(-LARGEST_ENTRY, LARGEST_ENTRY + 1)
    options = [
        [[a, b], [c, trace - a]]
        for a in sizes
        for b in sizes
        if b and trace - a in sizes and (a * (trace - a) - determinant) % b == 0
        if (c := (a * (trace - a) - determinant) // b) in sizes and c not in (0, b)
    ]
    rng.require(options, "no small matrix has these eigenvalues")
    return rng.choice(options)


def transposed(rows: Sequence[Sequence[Any]]) -> list[list[Any]]:
    return [list(column) for column in zip(*rows, strict=True)]


def negated(rows: Rows) -> Rows:
    return [[-entry for entry in row] for row in rows]


def column(entries: Sequence[Any]) -> list[list[Any]]:
    return [[entry] for entry in entries]


def s_minus(A: Rows) -> list[list[System]]:
    """sI − A."""
    return [[System([int(i == j), -a]) for j, a in enumerate(row)] for i, row in enumerate(A)]


def matrix_tex(rows: Sequence[Sequence[Any]]) -> str:
    lines = [" & ".join(map(tex, row)) for row in rows]
    gap = r" \\[6pt] " if any(r"\frac" in line for line in lines) else r" \\ "
    return rf"\begin{{bmatrix}} {gap.join(lines)} \end{{bmatrix}}"


def matrix_text(rows: Sequence[Sequence[Any]]) -> str:
    """As an answer would be typed."""
    return "[" + ", ".join(f"[{', '.join(map(str, row))}]" for row in rows) + "]"


def transform_pairs(characteristic: Poly) -> str:
    """How to invert a term whose denominator is, or divides, this polynomial."""
    root = characteristic.roots()[-1]
    if root.imag:
        centred = s - root.real
        cosine, sine = (top / System(characteristic) for top in (centred, root.imag))
        return (
            f"Complete the square: the quadratic is ${tex(centred**2)} + {tex(root.imag**2)}$. "
            f"Over it, ${tex(centred)}$ gives ${time_tex(cosine)}$, and ${tex(root.imag)}$ gives "
            f"${time_tex(sine)}$. Split each numerator into multiples of those two."
        )
    if characteristic.roots_at_origin == characteristic.degree:
        return "A term $1/s^{n+1}$ gives $t^n/n!$."
    return "A term $1/(s - p)$ gives $e^{pt}$."
