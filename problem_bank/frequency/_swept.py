"""Second methods for Nyquist and Bode plots: floats on a grid, and numpy's roots."""

from functools import cached_property

import numpy as np

from ...solver import System
from .. import brute_force

_OMEGAS = np.logspace(-4, 5, 4001)


class Swept:
    """A strictly proper system with no pole on the axis but at the origin. Nothing is eager."""

    def __init__(self, system: System) -> None:
        self._system = system

    @cached_property
    def _coefficients(self) -> tuple[np.ndarray, np.ndarray]:
        return brute_force.coefficients(self._system)

    @cached_property
    def _roots(self) -> list[tuple[complex, int]]:
        """Each zero with 1, and each pole with −1."""
        num, den = self._coefficients
        return [(r, 1) for r in np.roots(num)] + [(r, -1) for r in np.roots(den)]

    def _at(self, points: np.ndarray) -> np.ndarray:
        num, den = self._coefficients
        return np.polyval(num, points) / np.polyval(den, points)

    @property
    def unstable_poles(self) -> int:
        return sum(1 for root, power in self._roots if power < 0 and root.real > 1e-9)

    def unstable_closed_loop_poles(self, gain: float) -> int:
        return int((np.real(brute_force.closed_loop_poles(self._system, [gain])) > 0).sum())

    @cached_property
    def crossing_frequencies(self) -> list[float]:
        """Where the sine of the phase changes sign, between two points of the grid."""
        sines = np.sin(np.angle(self._at(1j * _OMEGAS)))
        before = np.flatnonzero((sines[:-1] > 0) != (sines[1:] > 0))
        share = sines[before] / (sines[before] - sines[before + 1])
        return (_OMEGAS[before] + share * np.diff(_OMEGAS)[before]).tolist()

    @property
    def crossings(self) -> list[float]:
        start = [0.0] if self._coefficients[1][-1] else []
        return np.real(self._at(1j * np.array(start + self.crossing_frequencies))).tolist()

    def clockwise_turns(self, gain: float) -> int:
        """By the angle of 1 + K·G along the upper half of the contour; the lower mirrors it."""
        indent = _OMEGAS[0] * np.exp(1j * np.linspace(0, np.pi / 2, 20))
        angles = np.unwrap(np.angle(1 + float(gain) * self._at(np.append(indent, 1j * _OMEGAS))))
        return round((angles[0] - angles[-1]) / np.pi)

    @property
    def bode_gain(self) -> float:
        """The limit of sⁿ·G(s) at the origin."""
        integrators = -sum(power for root, power in self._roots if root == 0)
        return float(self._at(np.array(1e-9)) * 1e-9**integrators)

    @property
    def corners(self) -> list[float]:
        return sorted({round(float(abs(root)), 6) for root, _ in self._roots if root})

    def magnitude_lines(self, span: tuple[float, float]) -> list[tuple[float, float]]:
        """Each |jω − r| is taken as the larger of ω and |r|."""
        num, den = (np.trim_zeros(poly, "f") for poly in self._coefficients)
        omegas = np.unique([*span, *self.corners])
        sizes = [np.maximum(omegas, abs(root)) ** power for root, power in self._roots]
        levels = 20 * np.log10(abs(num[0] / den[0]) * np.prod(sizes, axis=0))
        return list(zip(omegas.tolist(), levels.tolist(), strict=True))

    def phase_lines(self, span: tuple[float, float]) -> list[tuple[float, float]]:
        """From the true phase at a low frequency, each root turns 90° over two decades."""
        omegas = np.unique(np.round([*span, *np.outer(self.corners, [0.1, 10]).flat], 9))
        levels = np.full_like(omegas, np.angle(self._at(np.array(1e-9j)), deg=True))
        for root, power in self._roots:
            if root:
                ramp = np.interp(np.log10(omegas / abs(root)), [-1, 1], [0, 90])
                levels -= np.sign(root.real) * power * ramp
        return list(zip(omegas.tolist(), levels.tolist(), strict=True))
