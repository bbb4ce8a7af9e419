"""The Nyquist criterion for every gain K > 0 at once, from one plot and the point −1/K."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from .algebraic import Interval
from .frequency import RealAxisCrossing, real_axis_crossings
from .nyquist import nyquist, turns_at
from .system import System


@dataclass(frozen=True)
class GainBand:
    """Gains for which −1/K lies between the same two crossings. N is clockwise."""

    gains: Interval
    N: int


@dataclass(frozen=True)
class NyquistBands:
    """The plot of a strictly proper loop, reduced to what decides stability.

    `crossings` are in order of frequency and leave out the origin. `arc_turns` are the clockwise
    turns that the arcs at infinity add around any point of the negative real axis.
    """

    P: int
    arc_turns: int
    crossings: tuple[RealAxisCrossing, ...]

    def turns(self, gain: Fraction | float) -> int:
        """The clockwise turns around −1/K."""
        scaled = (replace(c, value=c.value * gain) for c in self.crossings)
        return self.arc_turns + sum(map(turns_at, scaled))

    @property
    def bands(self) -> list[GainBand]:
        limits = sorted({c.gain for c in self.crossings if c.value < 0})
        return [
            GainBand(Interval(low, high), self.turns(min((low + high) / 2, 2 * low + 1)))
            for low, high in pairwise([Fraction(0), *limits, math.inf])
        ]

    def gains_with(self, turns: int) -> list[tuple[Fraction | float, Fraction | float]]:
        """The ranges of K with this many clockwise turns. With −P they are the stable ones."""
        return [(band.gains.low, band.gains.high) for band in self.bands if turns == band.N]

    def moved_to(self, values: Sequence[Fraction | float]) -> "NyquistBands":
        """The same shape of plot, crossing at these points. Their order and any 0 are ignored."""
        values = sorted(value for value in values if value)
        from_left = sorted(self.crossings, key=lambda crossing: crossing.value)
        moved = (replace(c, value=v) for c, v in zip(from_left, values, strict=True))
        return replace(self, crossings=tuple(sorted(moved, key=lambda crossing: crossing.omega)))


def nyquist_bands(loop: System) -> NyquistBands:
    crossings = tuple(crossing for crossing in real_axis_crossings(loop) if crossing.value)
    # At so low a gain −1/K is left of every crossing, and only the arcs go round it.
    low_gain = Fraction(1, 2 * math.ceil(max((abs(c.value) for c in crossings), default=1)))
    counted = nyquist(low_gain * loop)
    return NyquistBands(counted.P, counted.N, crossings)
