"""The textbook formulas for a pair of poles, s² + 2ζωn·s + ωn²."""

import math
from dataclasses import dataclass

from .errors import Undefined
from .polynomial import Poly
from .system import System

_TIME_CONSTANTS = {0.01: 4.6, 0.02: 4.0, 0.05: 3.0}


@dataclass(frozen=True)
class SecondOrder:
    """A pair of poles. Overshoot and peak time are exact if the system has no zero."""

    zeta: float
    natural_frequency: float

    @property
    def decay_rate(self) -> float:
        """σ = ζωn."""
        return self.zeta * self.natural_frequency

    @property
    def is_underdamped(self) -> bool:
        return 0 < self.zeta < 1

    @property
    def damped_frequency(self) -> float | None:
        """ωd = ωn√(1 − ζ²); None if the poles are real."""
        return self.natural_frequency * math.sqrt(1 - self.zeta**2) if abs(self.zeta) < 1 else None

    @property
    def overshoot_percent(self) -> float:
        return overshoot_for_damping(self.zeta)

    @property
    def peak_time(self) -> float | None:
        """π/ωd; None if the poles are real."""
        return math.pi / self.damped_frequency if self.damped_frequency else None

    def settling_estimate(self, band: float = 0.02) -> float:
        """4/(ζωn) for a 2% band and 3/(ζωn) for 5%: an estimate, not the true settling time."""
        if self.zeta <= 0:
            raise Undefined("Without positive damping the response never settles.")
        return settling_time_constants(band) / self.decay_rate


def second_order(system: System | Poly) -> SecondOrder:
    """ζ and ωn of a system with two poles, or of its characteristic polynomial."""
    if isinstance(system, System):
        system = system.den if system.den.degree else system.num
    if system.degree != 2:
        raise Undefined("The second-order formulas need exactly two poles.")
    _, damping, stiffness = system.monic().coefficients
    if stiffness <= 0:
        raise Undefined("With a pole at the origin, or one each side of it, there is no ωn.")
    zeta = math.copysign(math.sqrt(damping**2 / (4 * stiffness)), damping)
    return SecondOrder(zeta, math.sqrt(stiffness))


def settling_time_constants(band: float) -> float:
    """The numerator of the settling estimate: −ln(band), rounded as textbooks round it."""
    return _TIME_CONSTANTS.get(float(band)) or -math.log(band)


def overshoot_for_damping(zeta: float) -> float:
    """100·exp(−πζ/√(1 − ζ²)) percent; 0 from critical damping on."""
    if zeta < 0:
        raise Undefined("With negative damping the response grows without limit.")
    return 100 * math.exp(-math.pi * zeta / math.sqrt(1 - zeta**2)) if zeta < 1 else 0.0


def damping_for_overshoot(percent: float) -> float:
    """The ζ that gives this percent overshoot."""
    if not 0 < percent <= 100:
        raise Undefined("A pair of stable poles overshoots by between 0% and 100%.")
    decrement = math.log(100 / percent)
    return decrement / math.hypot(math.pi, decrement)
