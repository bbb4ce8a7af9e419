"""The Bode form of a transfer function, and its straight-line and exact curves.

Phase branch: at low frequency the phase is −90° for each integrator (+90° for each
differentiator), and a further −180° if the Bode gain is negative. Every other factor starts at 0°
and moves continuously. A pair on the imaginary axis counts as the limit of a damped pair.
"""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import Undefined
from .polynomial import Poly
from .system import System, as_system

Span = tuple[float, float]
Point = tuple[float, float]


@dataclass(frozen=True)
class BodeFactor:
    """(1 ± s/corner) or (1 + 2ζs/corner + s²/corner²), raised to `power`.

    `power` is positive for zeros and negative for poles. `zeta` is None for a real factor, and
    negative for a pair in the right half-plane.
    """

    corner: float
    power: int
    zeta: float | None = None
    right_half_plane: bool = False

    @property
    def is_pole(self) -> bool:
        return self.power < 0

    @property
    def order(self) -> int:
        """1 for a real factor and 2 for a complex pair."""
        return 1 if self.zeta is None else 2

    @property
    def slope_change(self) -> int:
        """In dB per decade, at the corner."""
        return 20 * self.order * self.power

    @property
    def phase_change(self) -> int:
        """In degrees, from low frequency to high."""
        return 90 * self.order * self.power * (-1 if self.right_half_plane else 1)

    def base_at(self, omegas: NDArray[np.float64]) -> NDArray[np.complexfloating]:
        """The bracket at s = jω, before it is raised to its power."""
        ratio = omegas / self.corner
        if self.zeta is None:
            return 1 + (-1j if self.right_half_plane else 1j) * ratio
        return 1 - ratio**2 + 2j * self.zeta * ratio


@dataclass(frozen=True)
class BodeForm:
    """G(s) = gain · Π factors / s^integrators. Differentiators count as negative integrators."""

    system: System
    gain: Fraction
    integrators: int
    factors: tuple[BodeFactor, ...]

    @property
    def gain_db(self) -> float:
        return 20 * math.log10(abs(self.gain))

    @property
    def corners(self) -> list[float]:
        """The distinct corner frequencies, lowest first."""
        return sorted({factor.corner for factor in self.factors})

    @property
    def initial_slope(self) -> int:
        return -20 * self.integrators

    @property
    def initial_phase(self) -> int:
        return -90 * self.integrators - (180 if self.gain < 0 else 0)

    @property
    def final_phase(self) -> int:
        return self.initial_phase + sum(factor.phase_change for factor in self.factors)

    @property
    def span(self) -> Span:
        """Whole decades that reach at least one decade past every corner."""
        decades = [round(math.log10(corner), 9) for corner in self.corners] or [0]
        return 10.0 ** (math.floor(decades[0]) - 1), 10.0 ** (math.ceil(decades[-1]) + 1)

    def slope_after(self, omega: float) -> int:
        """The slope of the straight lines just above ω, in dB per decade."""
        return self.initial_slope + sum(f.slope_change for f in self.factors if f.corner <= omega)

    def straight_magnitude(self, omega: float) -> float:
        """The straight-line gain in dB. A complex pair is a double real corner at ωn."""
        bends = (f.slope_change * max(0, math.log10(omega / f.corner)) for f in self.factors)
        return self.gain_db + self.initial_slope * math.log10(omega) + sum(bends)

    def straight_phase(self, omega: float) -> float:
        """The straight-line phase in degrees. It ramps over a decade each side of a corner."""
        return self.initial_phase + sum(
            f.phase_change * min(1, max(0, (math.log10(omega / f.corner) + 1) / 2))
            for f in self.factors
        )

    def magnitude_points(self, span: Span | None = None) -> list[Point]:
        """The vertices (ω, dB) of the straight-line sketch, with both ends of the span."""
        bends = [(factor.corner, factor.slope_change) for factor in self.factors]
        return _vertices(self.straight_magnitude, bends, span or self.span)

    def phase_points(self, span: Span | None = None) -> list[Point]:
        """The vertices (ω, degrees) of the straight-line sketch, with both ends of the span."""
        bends = [(factor.corner / 10, factor.phase_change) for factor in self.factors]
        bends += [(factor.corner * 10, -factor.phase_change) for factor in self.factors]
        return _vertices(self.straight_phase, bends, span or self.span)

    def exact_magnitude(self, omegas: ArrayLike) -> NDArray[np.float64]:
        """The gain in dB; infinite at a pole or zero on the axis."""
        omegas = np.asarray(omegas, dtype=float)
        total = np.full_like(omegas, self.gain_db)
        with np.errstate(divide="ignore"):
            if self.integrators:
                total += self.initial_slope * np.log10(omegas)
            for factor in self.factors:
                total += 20 * factor.power * np.log10(np.abs(factor.base_at(omegas)))
        return total

    def exact_phase(self, omegas: ArrayLike) -> NDArray[np.float64]:
        """The continuous phase in degrees, on the same branch as the straight lines."""
        omegas = np.asarray(omegas, dtype=float)
        total = np.full_like(omegas, self.initial_phase)
        for factor in self.factors:
            total += factor.power * np.degrees(np.angle(factor.base_at(omegas)))
        return total


def bode_form(system: System) -> BodeForm:
    """The time-constant form of a system, after common factors are cancelled."""
    system = as_system(system)
    if not system.num:
        raise Undefined("The transfer function is zero, so it has no Bode diagram.")
    reduced = system.cancelled()
    zeros, poles = reduced.num.roots_at_origin, reduced.den.roots_at_origin
    gain = reduced.num.coefficient(zeros) / reduced.den.coefficient(poles)
    factors = [*_factors(reduced.num, 1), *_factors(reduced.den, -1)]
    return BodeForm(system, gain, poles - zeros, tuple(sorted(factors, key=lambda f: f.corner)))


def _factors(poly: Poly, direction: int) -> list[BodeFactor]:
    return [
        BodeFactor(
            corner=_tidy(abs(root)),
            power=direction * count,
            zeta=_tidy(-root.real / abs(root)) if root.imag else None,
            right_half_plane=root.real > 0,
        )
        for root, count in Counter(poly.roots()).items()
        if root and root.imag >= 0
    ]


def _tidy(value: float) -> float:
    """Without rounding noise, so that corners that coincide compare equal."""
    return float(f"{value:.14g}") + 0.0


def _vertices(
    line: Callable[[float], float], bends: list[tuple[float, int]], span: Span
) -> list[Point]:
    net: Counter[float] = Counter()
    for omega, change in bends:
        net[_tidy(omega)] += change
    low, high = map(float, span)
    inside = sorted(omega for omega, change in net.items() if change and low < omega < high)
    return [(omega, round(line(omega), 10) + 0.0) for omega in (low, *inside, high)]
