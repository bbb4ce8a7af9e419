"""Second methods for frequency responses: searches on a grid, a fit, and simulation."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...solver import System, s
from ...solver.bode import BodeForm
from .. import brute_force

_OMEGAS = np.logspace(-4, 4, 801)


def first_change(holds: Callable[[np.ndarray], np.ndarray], grid: np.ndarray) -> float:
    """Where `holds` first changes along the grid, found by looking ever more closely."""
    for _ in range(5):
        values = holds(grid)
        before = np.flatnonzero(values != values[0])[0] - 1
        grid = np.linspace(grid[before], grid[before + 1], 12)
    return float(grid[0])


class Measured:
    """A strictly proper system, in floats. Nothing is eager."""

    def __init__(self, system: System) -> None:
        self._system = system

    @cached_property
    def _coefficients(self) -> tuple[np.ndarray, np.ndarray]:
        return brute_force.coefficients(self._system)

    def _at(self, points: np.ndarray | complex) -> np.ndarray:
        num, den = self._coefficients
        return np.polyval(num, points) / np.polyval(den, points)

    def gain(self, omegas: np.ndarray | float) -> np.ndarray:
        return np.abs(self._at(1j * omegas))

    @cached_property
    def gain_crossover(self) -> float:
        return first_change(lambda omegas: self.gain(omegas) > 1, _OMEGAS)

    @cached_property
    def phase_crossover(self) -> float:
        return first_change(lambda omegas: np.imag(self._at(1j * omegas)) < 0, _OMEGAS)

    @property
    def phase_margin(self) -> float:
        return float(np.angle(-self._at(1j * self.gain_crossover), deg=True))

    @property
    def delay_margin(self) -> float:
        """The delay that swings the point of unit gain over the negative real axis."""
        point = 1j * self.gain_crossover
        delays = np.linspace(0, np.pi / self.gain_crossover, 20)
        return first_change(lambda T: np.imag(self._at(point) * np.exp(-point * T)) < 0, delays)

    @property
    def critical_gain(self) -> float:
        """The least K > 0 at which a closed-loop pole changes sides."""

        def unstable(gains: np.ndarray) -> np.ndarray:
            return (np.real(brute_force.closed_loop_poles(self._system, gains)) > 0).sum(axis=1)

        return first_change(unstable, np.logspace(-2, 2, 20))

    @cached_property
    def peak_frequency(self) -> float:
        return first_change(lambda w: self.gain(w * 1.00001) > self.gain(w), _OMEGAS[200:])

    @property
    def bandwidth(self) -> float:
        return first_change(lambda omegas: 2 * self.gain(omegas) ** 2 > self.gain(0) ** 2, _OMEGAS)

    @cached_property
    def poles(self) -> np.ndarray:
        return np.roots(self._coefficients[1])

    def clockwise_turns(self) -> int:
        """By the angle of 1 + L up a line just right of the axis; the lower half mirrors it."""
        offsets = np.geomspace(1e-7, 1e4, 1200)
        beside_poles = np.add.outer(np.unique(abs(np.imag(self.poles))), [-offsets, offsets])
        omegas = np.unique(np.append(beside_poles, [0, *offsets]).clip(0))
        angles = np.unwrap(np.angle(1 + self._at(1e-5 + 1j * omegas)))
        return round((angles[0] - angles[-1]) / np.pi)

    def response(
        self, times: np.ndarray, level: float, amplitude: float = 0, omega: float = 0
    ) -> np.ndarray:
        """From rest, to level + amplitude·sin(ωt). The input is made by three more states."""
        from scipy.linalg import expm

        num, den = (poly / self._coefficients[1][0] for poly in self._coefficients)
        n = len(den) - 1
        A = np.zeros((n + 3, n + 3))
        A[:n, :n] = np.eye(n, k=-1)
        A[0] = [*-den[1:], level, amplitude, 0]
        A[n + 1, n + 2], A[n + 2, n + 1] = omega, -omega
        start = np.array([*np.zeros(n), 1, 0, 1])
        return (expm(np.multiply.outer(times, A)) @ start)[:, :n] @ num[1:]

    @property
    def overshoot(self) -> float:
        """In percent, of a lone pair of poles."""
        times = np.linspace(0.9, 1.5, 61) * np.pi / abs(self.poles[0])
        return float(100 * (self.response(times, 1).max() / self.gain(0) - 1))


@dataclass(frozen=True)
class Wave:
    """level + |phasor|·sin(ωt + the angle of the phasor)."""

    level: float
    phasor: complex


def settled_wave(system: System, level: float, amplitude: float, omega: float) -> Wave:
    """What is left of the simulated response after thirty time constants."""
    measured = Measured(system)
    times = 30 / -np.real(measured.poles).max() + np.arange(3) / omega
    shapes = np.column_stack([np.ones(3), np.sin(omega * times), np.cos(omega * times)])
    mean, sine, cosine = np.linalg.solve(shapes, measured.response(times, level, amplitude, omega))
    return Wave(float(mean), complex(sine, cosine))


@dataclass(frozen=True)
class Fit:
    """gain·(1 + b·s)/(sⁿ(1 + a₁s + a₂s²)), where n is `integrators`."""

    integrators: int
    gain: float
    num: list[float]
    den: list[float]

    @property
    def system(self) -> System:
        return self.gain * System(self.num, self.den) / s**self.integrators


def fitted(bode: BodeForm, zeros: int) -> Fit:
    """Levy's least-squares fit to the curves that are plotted, with two poles off the origin."""
    low, lower = bode.exact_magnitude([1e-5, 1e-6])
    integrators = round((lower - low) / 20)
    omegas = np.geomspace(*bode.span, 12)
    points = 1j * omegas
    values = 10 ** (bode.exact_magnitude(omegas) / 20) * points**integrators
    values *= np.exp(1j * np.radians(bode.exact_phase(omegas)))
    columns = [-(points**2), -points, *(points**n / values for n in range(zeros, -1, -1))]
    solution = np.linalg.lstsq(np.column_stack(columns), np.ones(12), rcond=None)[0].real
    gain = float(solution[-1])
    return Fit(integrators, gain, (solution[2:] / gain).tolist(), [*solution[:2].tolist(), 1])
