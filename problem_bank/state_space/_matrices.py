"""Small whole matrices with chosen eigenvalues, and the way that they are written down."""

from collections.abc import Sequence
from typing import Any

from ...solver import Poly, System, s, tex
from ...solver.exact import exact
from ...solver.notation import LATEX
from ...solver.response import Mode, TimeResponse
from ...solver.writing import PLAIN, Style, join_terms
from .. import Draw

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


def time_text(transform: System) -> str:
    """The inverse Laplace transform as an answer would be typed, with exact fractions."""
    return _in_time(transform, PLAIN, "exp(%s)", "%s(%s)")


def time_tex(transform: System) -> str:
    return _in_time(transform, LATEX, "e^{%s}", r"\%s %s")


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


def _in_time(transform: System, style: Style, exponential: str, wave: str) -> str:
    def terms(mode: Mode) -> list[str]:
        rate, frequency = (style.term(exact(x), "t") for x in (mode.pole.real, mode.pole.imag))
        envelope = [style.raised("t", mode.power), exponential % rate if mode.pole.real else ""]
        waves = [wave % (name, frequency) if mode.pole.imag else "" for name in ("cos", "sin")]
        sizes = mode.coefficient.real, -mode.coefficient.imag
        return [
            style.term(exact(size), style.times.join(filter(None, [*envelope, shape])))
            for size, shape in zip(sizes, waves, strict=True)
            if abs(size) > 1e-12 * abs(mode.coefficient)
        ]

    modes = TimeResponse(transform).modes if transform.num else ()
    slowest_first = sorted(modes, key=lambda mode: (-mode.pole.real, mode.pole.imag, mode.power))
    return join_terms(term for mode in slowest_first for term in terms(mode))
