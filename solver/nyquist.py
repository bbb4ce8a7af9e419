"""The Nyquist criterion: Z = N + P, N clockwise, indented to the right of poles on the axis."""

from dataclasses import dataclass

from .errors import Undefined
from .frequency import RealAxisCrossing, real_axis_crossings
from .routh import root_counts
from .system import System, as_system


@dataclass(frozen=True)
class Nyquist:
    """P open-loop and Z closed-loop poles in the right half-plane, and N turns around −1.

    P and Z are counted before any cancellation. Poles on the axis are outside the contour.
    """

    loop: System
    P: int
    N: int
    Z: int
    crossings: tuple[RealAxisCrossing, ...]

    @property
    def axis_poles(self) -> list[complex]:
        """The poles that the contour steps around, with multiplicity."""
        return [pole for pole in self.loop.cancelled().poles() if pole.real == 0]

    @property
    def is_stable(self) -> bool:
        """Z = 0, and no cancelled pole hides on the axis."""
        return self.loop.characteristic().is_stable()

    @property
    def turns_from_crossings(self) -> int:
        """The part of N from finite crossings left of −1. Large arcs make up the rest."""
        return sum(turns_at(crossing) for crossing in self.crossings)


def turns_at(crossing: RealAxisCrossing) -> int:
    """The clockwise turns around −1 that a crossing and its mirror image add."""
    if crossing.value >= -1:
        return 0
    return crossing.direction * (1 if crossing.is_at_an_end else 2)


def nyquist(loop: System) -> Nyquist:
    """P, N and Z for 1 + L(s) = 0. For a gain K, pass K * loop."""
    loop = as_system(loop)
    reduced = loop.cancelled()
    closed = reduced.characteristic()
    if closed.degree < reduced.den.degree:
        raise Undefined(
            "The plot reaches −1 at infinite frequency, so the closed loop is improper"
            " and N is not defined."
        )
    if root_counts(closed).axis:
        raise Undefined(
            "The plot passes through −1, so the closed loop has a pole on the imaginary axis"
            " and N is not defined."
        )
    before, after = root_counts(loop.den).rhp, root_counts(loop.characteristic()).rhp
    return Nyquist(loop, before, after - before, after, real_axis_crossings(loop))
