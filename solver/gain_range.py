"""The gains K for which 1 + K·L(s) = 0 has every root in the left half-plane."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

from .algebraic import Interval, gaps
from .frequency import real_axis_crossings
from .polynomial import Poly
from .routh_gain import GainRouth, routh_with_gain
from .system import System, as_system


@dataclass(frozen=True)
class GainLimit:
    """An end of a stable range, and the frequencies ω at which a pole then sits at jω.

    0 is a pole at the origin. ∞ is a drop in degree, where a pole leaves through infinity. There
    are none where the range was only cut off at K = 0.
    """

    gain: Fraction | float
    frequencies: tuple[float, ...]

    @property
    def oscillation(self) -> float | None:
        """The lowest frequency of sustained oscillation, if there is one."""
        return next((omega for omega in self.frequencies if 0 < omega < math.inf), None)


@dataclass(frozen=True)
class GainRange:
    """The open intervals of stable K in order, and each of their finite ends."""

    loop: System
    routh: GainRouth
    intervals: tuple[Interval, ...]
    limits: tuple[GainLimit, ...]
    is_positive_only: bool = False

    def __contains__(self, gain: Fraction | float) -> bool:
        return any(gain in interval for interval in self.intervals)

    @property
    def pairs(self) -> list[tuple[Fraction | float, Fraction | float]]:
        """The intervals as (low, high)."""
        return [(interval.low, interval.high) for interval in self.intervals]

    def positive(self) -> "GainRange":
        """The part with K > 0."""
        kept = tuple(
            Interval(max(Fraction(0), i.low), i.high) for i in self.intervals if i.high > 0
        )
        return replace(self, intervals=kept, limits=_limits(self.loop, kept), is_positive_only=True)


def gain_range(loop: System) -> GainRange:
    """The stable range over all real K, judged before any cancellation.

    Stability can change only where a first-column entry is zero, and no such K is stable. So one
    exact test between each two of those gains decides.
    """
    loop = as_system(loop)
    array = routh_with_gain(loop)
    critical = math.prod((as_system(entry).num for entry in array.first_column), start=Poly([1]))
    pieces = gaps(critical) if critical else []
    intervals = tuple(g.interval for g in pieces if loop.characteristic(g.sample).is_stable())
    return GainRange(loop, array, intervals, _limits(loop, intervals))


def _limits(loop: System, intervals: tuple[Interval, ...]) -> tuple[GainLimit, ...]:
    ends = sorted({end for i in intervals for end in (i.low, i.high) if math.isfinite(end)})
    crossings = real_axis_crossings(loop) if any(ends) else ()
    limits = []
    for end in ends:
        omegas = {c.omega for c in crossings if math.isclose(c.gain, end, rel_tol=1e-14)}
        if end == 0:
            omegas |= {abs(pole.imag) for pole in loop.poles() if pole.real == 0}
            omegas |= {math.inf} if loop.relative_degree < 0 else set()
        limits.append(GainLimit(end, tuple(sorted(omegas))))
    return tuple(limits)
