"""A second method for a pair of poles: a simulation that knows none of the textbook formulas."""

from functools import cached_property

import numpy as np

from ...solver import System
from .. import brute_force

_DOUBLINGS = 14  # 16384 samples
_TIME_CONSTANTS = 6


class SimulatedPair:
    """The step response of a stable system with two poles and no zero, worked out on first use."""

    def __init__(self, system: System) -> None:
        self._system = system

    @cached_property
    def _dynamics(self) -> np.ndarray:
        """A in x' = Ax, where x holds y/y(∞) − 1 and its derivative."""
        _, den = brute_force.coefficients(self._system)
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
