"""Gain, phase and delay margins, at every crossover with 0 < ω < ∞."""

import math
from dataclasses import dataclass
from fractions import Fraction

from .algebraic import RealRoot, positive_roots
from .frequency import OnAxis, on_axis, real_axis_crossings
from .system import System, as_system


@dataclass(frozen=True)
class GainCrossover:
    """Where |L(jω)| = 1. The phase margin lies in (−180°, 180°]."""

    omega: float
    phase_margin_deg: float

    @property
    def delay(self) -> float:
        """The least delay, in seconds, that turns this point onto −1."""
        return math.radians(self.phase_margin_deg % 360) / self.omega


@dataclass(frozen=True)
class PhaseCrossover:
    """Where L(jω) is real and negative. The gain margin is the ratio 1/|L(jω)|."""

    omega: float
    gain_margin: Fraction | float

    @property
    def gain_margin_db(self) -> float:
        return 20 * math.log10(self.gain_margin)


@dataclass(frozen=True)
class Margins:
    """The isolated crossovers in order of frequency. A stable loop can have a negative margin."""

    loop: System
    parts: OnAxis
    gain_crossovers: tuple[GainCrossover, ...]
    phase_crossovers: tuple[PhaseCrossover, ...]

    @property
    def is_stable(self) -> bool:
        """Whether the closed loop is stable and proper, judged before any cancellation."""
        closed = self.loop.characteristic()
        return closed.is_stable() and closed.degree >= self.loop.den.degree

    @property
    def has_unit_gain_everywhere(self) -> bool:
        return self.parts.num_squared == self.parts.den_squared

    @property
    def is_real_everywhere(self) -> bool:
        return not self.parts.imaginary

    @property
    def phase_margin_deg(self) -> float:
        """The phase margin nearest to 0°; inf with no gain crossover."""
        return min((c.phase_margin_deg for c in self.gain_crossovers), key=abs, default=math.inf)

    @property
    def gain_margin_db(self) -> float:
        """The gain margin nearest to 0 dB; inf with no phase crossover."""
        return min((c.gain_margin_db for c in self.phase_crossovers), key=abs, default=math.inf)

    @property
    def gain_margin(self) -> float:
        """That margin as a ratio."""
        return 10 ** (self.gain_margin_db / 20)

    @property
    def delay_margin(self) -> float | None:
        """The delay at which a stable loop first fails; None if it is not stable to begin with.

        It is 0 if the gain does not end below 1, since any delay then circles −1 without end.
        """
        if not self.is_stable:
            return None
        num, den = self.loop.num, self.loop.den
        if num.degree > den.degree or abs(num.coefficient(den.degree)) >= abs(den.leading):
            return 0.0
        return min((crossover.delay for crossover in self.gain_crossovers), default=math.inf)


def margins(loop: System) -> Margins:
    """All margins of L(s). A pole or zero on the axis is not a phase crossover."""
    loop = as_system(loop)
    parts = on_axis(loop)
    unit_gain = positive_roots(parts.num_squared - parts.den_squared)
    negative = [c for c in real_axis_crossings(loop) if c.value < 0 and not c.is_at_an_end]
    return Margins(
        loop,
        parts,
        tuple(_gain_crossover(parts, root) for root in unit_gain),
        tuple(PhaseCrossover(crossing.omega, crossing.gain) for crossing in negative),
    )


def _gain_crossover(parts: OnAxis, root: RealRoot) -> GainCrossover:
    omega = math.sqrt(root.near)
    real, imaginary = (root.ratio(p, parts.den_squared) for p in (parts.real, parts.imaginary))
    if imaginary == 0:
        return GainCrossover(omega, 180.0 if real > 0 else 0.0)
    return GainCrossover(omega, math.degrees(math.atan2(-omega * imaginary, -real)))
