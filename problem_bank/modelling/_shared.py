"""Ways to write a sum or a transfer function, for the modelling problems."""

from fractions import Fraction
from typing import Any

from ...solver import System
from ...solver.notation import LATEX
from ...solver.system import unfactored
from ...solver.writing import join_terms


def linear_sum(*terms: tuple[Any, str]) -> str:
    """LaTeX for a sum of (coefficient, symbol), with no "+ -3", "1x" or "0x" in it."""
    return join_terms(LATEX.term(Fraction(size), symbol) for size, symbol in terms if size)


def over_factors(system: System) -> System:
    """The same function, printed with its numerator multiplied out and its denominator factored."""
    return unfactored(system.num) / System(system.den)


def multiplied_out(system: System) -> System:
    """The same function, printed as one polynomial over another."""
    return unfactored(system.num) / unfactored(system.den)
