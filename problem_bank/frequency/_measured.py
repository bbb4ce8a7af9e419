"""Second methods for frequency responses: searches on a grid, a fit, and simulation."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...solver import System, s
from ...solver.bode import BodeForm
from .. import brute_force

_OMEGAS = np.logspace(-4, 5, 4001)


def first_change(holds: Callable[[np.ndarray], np.ndarray], grid: np.ndarray) -> float:
    return float(brute_force.changes(holds, grid)[0])


class Measured:
    """A strictly proper system, in floats. Nothing is eager."""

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

    def _at(self, points: np.ndarray | complex) -> np.ndarray:
        return brute_force.values(self._system, points)

    def gain(self, omegas: np.ndarray | float) -> np.ndarray:
        return np.abs(self._at(1j * omegas))

    @cached_property
    def gain_crossover(self) -> float:
        return first_change(lambda omegas: self.gain(omegas) > 1, _OMEGAS)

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
        return first_change(lambda w: self.gain(w * 1.00001) > self.gain(w), _OMEGAS[900:])

    @property
    def bandwidth(self) -> float:
        return first_change(lambda omegas: 2 * self.gain(omegas) ** 2 > self.gain(0) ** 2, _OMEGAS)

    @cached_property
    def poles(self) -> np.ndarray:
        return np.roots(self._coefficients[1])

    def clockwise_turns(self, gain: float = 1) -> int:
        """By the angle of 1 + K·G up a line just right of the axis; the rest mirrors that."""
        offsets = np.geomspace(1e-7, 1e4, 1200)
        beside_poles = np.add.outer(np.unique(abs(np.imag(self.poles))), [-offsets, offsets])
        omegas = np.unique(np.append(beside_poles, [0, *offsets]).clip(0))
        angles = np.unwrap(np.angle(1 + gain * self._at(1e-5 + 1j * omegas)))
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
        return brute_force.SimulatedPair(self._system).overshoot_percent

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
