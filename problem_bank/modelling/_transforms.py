"""Inverse transforms of third order: as working, and by a second method."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ...solver import Poly, System, factored, partial_fractions, tex
from ...solver.notation import LATEX
from ...templates.working import partial_fractions_tex
from ...templates.working.pieces import display, paragraphs
from .. import brute_force
from ._shared import linear_sum

_LETTERS = "ABC"


def inverse_by_scipy(num: Any, den: Any) -> str:
    """The inverse transform from scipy's residues, which come in rising powers at each pole."""
    from scipy.signal import residue

    sizes, poles, _ = residue(num, den)
    powers = [int(np.sum(poles[:index] == pole)) for index, pole in enumerate(poles)]
    return " + ".join(
        brute_force.mode_text(size / math.factorial(power), pole, power)
        for size, pole, power in zip(sizes, poles, powers, strict=True)
    )


@dataclass(frozen=True)
class Expansion:
    """Partial fractions with three constants A, B and C.

    The poles are three real ones (slowest first), or a real one and then a double pole or a
    complex pair. The last two end in B/(s + b) + C/(s + b)², and (Bs + C)/(s² + bs + c).
    """

    function: System

    @property
    def _factors(self) -> list[tuple[Poly, int]]:
        return sorted(self.function.den.factors(), key=lambda f: (f[0].degree * f[1], f[0](0)))

    @property
    def _pair(self) -> Poly | None:
        last = self._factors[-1][0]
        return last if last.degree == 2 else None

    @property
    def basis(self) -> list[System]:
        """The functions that A, B and C multiply."""
        functions = []
        for factor, power in self._factors:
            if factor.degree == 2:
                functions.append(System([1, 0], factor))
            functions += [System(1, factor) ** n for n in range(1, power + 1)]
        return functions

    @property
    def constants(self) -> list[Fraction]:
        first, *rest = self._factors
        A = self._covered(*first)
        if len(rest) == 2:
            return [A, self._covered(*rest[0]), self._covered(*rest[1])]
        top = self.function.num
        B = top.coefficient(2) - A
        if pair := self._pair:
            return [A, B, top.coefficient(1) - A * pair.coefficient(1) - B * first[0](0)]
        return [A, B, self._covered(*rest[0])]

    def with_constants(self, constants: Sequence[Any]) -> System:
        terms = (size * function for size, function in zip(constants, self.basis, strict=True))
        return sum(terms, System(0))

    @property
    def shape(self) -> str:
        """The sum with its letters, in LaTeX."""
        bottoms = [factored(System(function.den)) for function in self.basis]
        tops = ["A", "Bs + C"] if self._pair else _LETTERS
        return " + ".join(rf"\frac{{{a}}}{{{b}}}" for a, b in zip(tops, bottoms, strict=False))

    def finding_constants(self, name: str) -> str:
        """Markdown that leads from the shape to A, B and C."""
        (A, B, C), (first, *rest), top = self.constants, self._factors, self.function.num
        opening = "Multiply by a pole's factor and set $s$ to that pole (the cover-up rule):"
        lines = [self._covering("A", name, *first)]
        if len(rest) == 2:
            lines += [self._covering("B", name, *rest[0]), self._covering("C", name, *rest[1])]
            return paragraphs(opening, *lines)
        leading = f"$A + B = {tex(top.coefficient(2))}$, so $B = {tex(B)}$"
        if not (pair := self._pair):
            lines.append(self._covering("C", name, *rest[0]))
            limit = (
                rf"The rule cannot reach $B$. Multiply by $s$ and let $s \to \infty$: {leading}."
            )
            return paragraphs(opening, *lines, limit)
        middle = [(pair.coefficient(1), "A"), (first[0](0), "B"), (Fraction(1), "C")]
        return paragraphs(
            opening,
            *lines,
            "For the other two, clear the fractions:",
            display(f"{tex(top)} = {LATEX.term(A, _held(pair))} + (Bs + C){_held(first[0])}."),
            f"The terms in $s^2$ give {leading}. The terms in $s$ give "
            f"${linear_sum(*middle)} = {tex(top.coefficient(1))}$, so $C = {tex(C)}$.",
        )

    def inverting(self) -> str:
        """Markdown that leads from the constants to entries of the table."""
        _, B, C = self.constants
        decay = r"$1/(s + a)$ is the transform of $e^{-at}$"
        if not (pair := self._pair):
            double = r", and $1/(s + a)^2$ that of $t e^{-at}$" * (len(self._factors) == 2)
            return f"In the table, {decay}{double}. So"
        sigma = pair.coefficient(1) / 2
        omega, last = Fraction(math.sqrt(pair(-sigma))), System([B, C], pair)
        if not self._factors[0][0](0):
            decay = "$1/s$ is the transform of the unit step"
        envelope = f"e^{{{LATEX.term(-sigma, 't')}}}" if sigma else ""
        angle = LATEX.term(omega, "t")
        return paragraphs(
            f"{'Complete the square, and split' if sigma else 'Split'} the last term to fit the "
            "table:",
            display(rf"\frac{{{tex(Poly([B, C]))}}}{{{tex(pair)}}} = {table_terms(last)}."),
            rf"These fractions are the transforms of ${envelope}\cos({angle})$ and "
            rf"${envelope}\sin({angle})$, and {decay}. So",
        )

    def _covered(self, factor: Poly, power: int) -> Fraction:
        return System(self.function.num, self.function.den // factor**power)(-factor(0))

    def _covering(self, letter: str, name: str, factor: Poly, power: int) -> str:
        pole, others = -factor(0), self.function.den // factor**power
        top, bottom = tex(self.function.num(pole)), tex(others(pole))
        return display(
            rf"{letter} = \left[{LATEX.raised(_held(factor), power)}{name}(s)\right]"
            rf"_{{s = {tex(pole)}}} = \frac{{{top}}}{{{bottom}}}"
            f" = {tex(self._covered(factor, power))}"
        )


def table_terms(function: System) -> str:
    """A function with two poles as a sum of entries of the table, in LaTeX."""
    pair, top = function.den, function.num
    sigma = pair.coefficient(1) / 2
    if pair(-sigma) <= 0:
        return partial_fractions_tex(partial_fractions(function))
    omega, shifted = Fraction(math.sqrt(pair(-sigma))), Poly([1, sigma])
    bottom = f"{_held(shifted)}^2 + {tex(omega)}^2"
    cosine, sine = (rf"\frac{{{tex(above)}}}{{{bottom}}}" for above in (shifted, omega))
    sizes = ((top.coefficient(1), cosine), (top(-sigma) / omega, sine))
    return linear_sum(
        *((size, rf"\cdot {term}" if abs(size) != 1 else term) for size, term in sizes)
    )


def _held(factor: Poly) -> str:
    return "s" if factor == Poly([1, 0]) else f"({tex(factor)})"
