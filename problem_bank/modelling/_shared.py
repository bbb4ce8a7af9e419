"""Small things that several modelling problems need."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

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


def from_floats(num: Any, den: Any) -> System:
    """A second method's coefficients as a System, without the noise that would add far zeros."""
    return System(*(np.round(np.real(side), 7).tolist() for side in (num, den)))


def from_states(A: Any, B: Any, C: Any, D: float = 0) -> System:
    """C(sI − A)⁻¹B + D in floating point, by scipy."""
    from scipy.signal import ss2tf

    num, den = ss2tf(np.array(A, float), np.array(B, float)[:, None], np.array([C], float), D)
    return from_floats(num[0], den)


def root_of(function: Callable[[float], Any]) -> float:
    from scipy.optimize import brentq

    return float(brentq(function, -1000, 1000))  # pyright: ignore[reportArgumentType]


def simulate(
    rate: Callable[[Any], Any], start: float, duration: Any, stop: float = math.inf
) -> Any:
    """The run of dx/dt = rate(x), which ends early if x reaches `stop`."""
    from scipy.integrate import solve_ivp

    def arrival(_: float, x: np.ndarray) -> float:
        return x[0] - stop

    arrival.terminal = True  # pyright: ignore[reportFunctionMemberAccess]
    span = (0, float(duration))
    return solve_ivp(
        lambda _, x: rate(x), span, [start], "LSODA", events=arrival, rtol=1e-7, atol=1e-9
    )
