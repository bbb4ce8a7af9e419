"""What a controller achieves on a plant, under unity negative feedback."""

from dataclasses import dataclass
from functools import cached_property

from .errors import Undefined
from .margins import Margins, margins
from .polynomial import Poly
from .second_order import SecondOrder, second_order
from .step import StepMetrics, step_metrics
from .system import System, s

# A pole and a zero this close, relative to their size, are meant to cancel.
_NEAR = 0.05
# Below this damping a response swings thousands of times, and its swings are not followed.
_LEAST_DAMPING = 1e-3


@dataclass(frozen=True)
class ClosedLoop:
    """The loop round controller·plant, with nothing cancelled. `band` is the settling band.

    Each measure is worked out on first use, and is None where it does not exist.
    """

    plant: System
    controller: System
    band: float = 0.02

    @cached_property
    def loop(self) -> System:
        return self.controller * self.plant

    @cached_property
    def system(self) -> System:
        """From the reference to the output."""
        return self.loop.feedback()

    @cached_property
    def characteristic(self) -> Poly:
        return self.loop.characteristic()

    @cached_property
    def poles(self) -> list[complex]:
        return self.characteristic.roots()

    @cached_property
    def is_stable(self) -> bool:
        """Whether every pole is on the left, and none has been lost at infinity."""
        order = max(self.loop.den.degree, self.loop.num.degree)
        return self.characteristic.degree == order and self.characteristic.is_stable()

    @cached_property
    def unstable_cancellation(self) -> complex | None:
        """A pole or zero of the plant, not on the left, that the controller (nearly) cancels."""
        pairs = ((self.plant.den, self.controller.num), (self.plant.num, self.controller.den))
        for own, other in pairs:
            for root in own.roots():
                if root.real >= 0 and any(
                    abs(r - root) <= _NEAR * abs(root) for r in other.roots()
                ):
                    return root
        return None

    def error_constant(self, order: int) -> float:
        """The limit of s^order·L(s) at 0: Kp, Kv and Ka for the orders 0, 1 and 2."""
        return float((self.loop * s**order).dc_gain())

    @cached_property
    def margins(self) -> Margins:
        return margins(self.loop)

    @property
    def phase_margin(self) -> float | None:
        """In degrees; of several, the one nearest to 0°."""
        return self.margins.phase_margin_deg if self.margins.gain_crossovers else None

    @property
    def crossover(self) -> float | None:
        """The highest frequency at which the loop gain is 1."""
        return max((crossover.omega for crossover in self.margins.gain_crossovers), default=None)

    @cached_property
    def step(self) -> StepMetrics | None:
        if any(-pole.real <= _LEAST_DAMPING * abs(pole) for pole in self.poles):
            return None
        try:
            return step_metrics(self.system, self.band)
        except Undefined:
            return None

    @cached_property
    def pair(self) -> SecondOrder | None:
        """The two poles of a second-order loop, or else the complex pair furthest right."""
        if self.characteristic.degree == 2 and self.is_stable:
            return second_order(self.characteristic)
        upper = [pole for pole in self.poles if pole.imag > 0]
        return SecondOrder(-upper[-1].real / abs(upper[-1]), abs(upper[-1])) if upper else None
