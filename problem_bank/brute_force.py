"""Second methods that share nothing with the solver: floats, eigenvalues, searches, simulation."""

import math
from collections.abc import Callable, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np

from ..solver import System

_MAGNITUDES = np.logspace(-3, 6, 181)
_GAINS = np.concatenate([-_MAGNITUDES[::-1], _MAGNITUDES])
_DOUBLINGS = 14  # 16384 samples
_TIME_CONSTANTS = 6


def coefficients(system: System) -> tuple[np.ndarray, np.ndarray]:
    """The numerator and denominator as floats, padded to one length."""
    num, den = (np.array(poly.coefficients, float) for poly in (system.num, system.den))
    length = max(len(num), len(den))
    return np.pad(num, (length - len(num), 0)), np.pad(den, (length - len(den), 0))


def values(system: System, points: Any) -> np.ndarray:
    num, den = coefficients(system)
    return np.polyval(num, points) / np.polyval(den, points)


def from_floats(num: Any, den: Any) -> System:
    """A second method's coefficients as a System, without the noise that would add far zeros."""
    return System(*(np.round(np.real(side), 7).tolist() for side in (num, den)))


def from_states(A: Any, B: Any, C: Any, D: float = 0) -> System:
    """C(sI − A)⁻¹B + D in floating point, by scipy."""
    from scipy.signal import ss2tf

    num, den = ss2tf(np.array(A, float), np.array(B, float)[:, None], np.array([C], float), D)
    return from_floats(num[0], den)


def mode_text(size: complex, pole: complex, power: int) -> str:
    """size·t^power·e^(pole·t) as an answer would be typed, without the noise of rounding."""
    return f"({np.round(size, 6):f})*t^{power}*exp(({np.round(pole, 6):f})*t)"


def solved(function: Callable[[float], Any], low: float = -1000, high: float = 1000) -> float:
    """Where a function changes sign, by Brent's method."""
    from scipy.optimize import brentq

    return float(brentq(function, low, high))  # pyright: ignore[reportArgumentType]


def changes(measure: Callable[[np.ndarray], np.ndarray], grid: np.ndarray) -> np.ndarray:
    """Each place along the grid where a verdict or a count changes, by bisection from below."""
    found = measure(grid)
    before = np.flatnonzero(found[1:] != found[:-1])
    low, high = grid[before], grid[before + 1]
    for _ in range(24 if len(before) else 0):
        middle = (low + high) / 2
        is_like_low = measure(middle) == found[before]
        low, high = np.where(is_like_low, middle, low), np.where(is_like_low, high, middle)
    return low


def closed_loop_text(loop: System, shift: float = 0) -> str:
    """The polynomial den + K·num with its roots moved right by `shift`."""
    num, den = (np.poly1d(side)(np.poly1d([1, -shift])) for side in coefficients(loop))
    return " + ".join(f"({den[n]} + {num[n]}*K)*s^{n}" for n in range(den.order + 1))


def closed_loop_poles(loop: System, gains: Sequence[float] | np.ndarray) -> np.ndarray:
    """A row of poles for each gain, as the eigenvalues of companion matrices."""
    num, den = coefficients(loop)
    closed = den + np.outer(np.asarray(gains, float), num)
    order = len(den) - 1
    companions = np.tile(np.eye(order, k=-1), (len(closed), 1, 1))
    companions[:, 0, :] = -closed[:, 1:] / closed[:, :1]
    return np.linalg.eigvals(companions)


def stable_gains(loop: System, shift: float = 0) -> list[tuple[float, float]]:
    """The ranges of K with every pole left of −shift. It can miss one narrower than 12%."""

    def is_stable(gains: Any) -> np.ndarray:
        return np.real(closed_loop_poles(loop, gains)).max(axis=1) < -shift

    limits = [0.0 if abs(limit) < 1e-7 else float(limit) for limit in changes(is_stable, _GAINS)]
    below, above = map(bool, is_stable(_GAINS[[0, -1]]))
    ends = [-math.inf] * below + limits + [math.inf] * above
    return list(zip(ends[::2], ends[1::2], strict=True))


def axis_crossing(loop: System) -> tuple[float, float]:
    """The highest gain at which stability changes, and the frequency there."""
    gain = max(end for pair in stable_gains(loop) for end in pair if math.isfinite(end))
    poles = closed_loop_poles(loop, [gain])[0]
    return gain, float(abs(poles[poles.real.argmax()].imag))


def margins_of(loop: Any) -> dict[str, float]:
    """Of a python-control system, by python-control."""
    import control

    gain_margin, phase_margin, _, crossover = control.margin(loop)
    return {"gain margin": gain_margin, "phase margin": phase_margin, "crossover": crossover}


class SimulatedPair:
    """The step response of a stable system with two poles and no zero, worked out on first use."""

    def __init__(self, system: System) -> None:
        self._system = system

    @cached_property
    def _dynamics(self) -> np.ndarray:
        """A in x' = Ax, where x holds y/y(∞) − 1 and its derivative."""
        _, den = coefficients(self._system)
        return np.array([[0, 1], -den[:0:-1] / den[0]])

    @cached_property
    def pole(self) -> complex:
        return complex(np.linalg.eigvals(self._dynamics)[0])

    @cached_property
    def _step(self) -> float:
        return _TIME_CONSTANTS / -self.pole.real / 2**_DOUBLINGS

    @cached_property
    def _errors(self) -> np.ndarray:
        """By the trapezoidal rule. Each squaring of the update doubles the length of the run."""
        half = self._dynamics * self._step / 2
        update = np.linalg.solve(np.eye(2) - half, np.eye(2) + half)
        states = np.array([[-1.0], [0.0]])
        for _ in range(_DOUBLINGS):
            states, update = np.hstack([states, update @ states]), update @ update
        return states[0]

    @property
    def overshoot_percent(self) -> float:
        return float(100 * self._errors.max())

    @property
    def peak_time(self) -> float:
        return float(self._step * self._errors.argmax())

    def settling_time(self, band: float) -> float:
        return float(self._step * np.flatnonzero(np.abs(self._errors) > band)[-1])


@cache
def damping_by_search(overshoot: float) -> float:
    """The ζ at which the simulated step response of a pair overshoots by so many percent."""

    def excess(zeta: float) -> float:
        return SimulatedPair(System(1, [1, round(2 * zeta, 7), 1])).overshoot_percent - overshoot

    return solved(excess, 0.05, 0.85)
