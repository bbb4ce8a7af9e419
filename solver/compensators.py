"""The textbook procedures for lead, lag and PID controllers. Angles are in degrees."""

import cmath
import math
from dataclasses import dataclass
from fractions import Fraction

from .errors import Undefined
from .exact import Real, exact
from .margins import margins
from .polynomial import Poly
from .system import System, s


def rounded(value: Real, figures: int = 3) -> Fraction:
    """To so many significant figures, as a designer writes a value down."""
    return Fraction(f"{float(value):.{figures - 1}e}")


@dataclass(frozen=True)
class Stage:
    """gain·(s + zero)/(s + pole): a lead if zero < pole, and a lag if zero > pole."""

    gain: float
    zero: float
    pole: float

    @property
    def system(self) -> System:
        """With each of the three numbers rounded to three figures."""
        return rounded(self.gain) * (s + rounded(self.zero)) / (s + rounded(self.pole))


def lead_ratio(phase: float) -> float:
    """pole/zero of the lead whose greatest phase is this: (1 + sin φ)/(1 − sin φ)."""
    if not 0 < phase < 90:
        raise Undefined("One lead stage gives between 0° and 90°.")
    sine = math.sin(math.radians(phase))
    return (1 + sine) / (1 - sine)


def frequency_at_gain(system: System, gain: float) -> float:
    """The highest ω at which |G(jω)| is this ratio."""
    crossovers = margins(system / rounded(gain, 12)).gain_crossovers
    if not crossovers:
        raise Undefined("The gain never has that value.")
    return crossovers[-1].omega


def frequency_at_lag(first: Real, second: Real, lag: float) -> float:
    """The ω at which real poles at −first and −second lag by this angle between them.

    The tangent of a sum turns arctan(ω/a) + arctan(ω/b) = θ into ω² + (a + b)·cot θ·ω − ab = 0.
    """
    if not 0 < lag < 180:
        raise Undefined("Two poles lag by between 0° and 180°.")
    half = (first + second) / math.tan(math.radians(lag)) / 2
    return math.sqrt(half**2 + first * second) - half


def lead_at(centre: float, ratio: float, dc_gain: Real) -> Stage:
    """The lead with pole/zero = ratio whose phase peaks at ω = centre."""
    return Stage(float(dc_gain * ratio), centre / math.sqrt(ratio), centre * math.sqrt(ratio))


def lead_for_phase(plant: System, dc_gain: Real, phase: float) -> Stage:
    """The lead that adds this phase at the crossover which it brings about itself.

    At its centre a lead raises the gain by √ratio, so the centre goes where |K·G| = 1/√ratio.
    """
    ratio = lead_ratio(phase)
    return lead_at(frequency_at_gain(dc_gain * plant, ratio**-0.5), ratio, dc_gain)


def lag_for_crossover(plant: System, dc_gain: Real, crossover: float, below: float = 10) -> Stage:
    """The lag that brings |K·G| down to 1 at `crossover`, with its zero `below` times lower."""
    ratio, zero = abs(dc_gain * plant(1j * crossover)), crossover / below
    return Stage(dc_gain / ratio, zero, zero / ratio)


def angle_deficiency(plant: System, point: complex) -> float:
    """The phase, within ±180°, that a controller must add to put `point` on the root locus."""
    return math.degrees(cmath.phase(-1 / plant(point)))


def pole_for_angle(point: complex, zero: Real, angle: float) -> float:
    """The p for which (s + zero)/(s + p) has this phase at `point`, in the upper half-plane."""
    from_pole = cmath.phase(point + zero) - math.radians(angle)
    if not 0 < from_pole < math.pi:
        raise Undefined("With its zero there, one stage cannot give that angle.")
    return point.imag / math.tan(from_pole) - point.real


def lead_for_pole(plant: System, point: complex, zero: Real) -> Stage:
    """The stage with this zero that makes `point` a closed-loop pole: angle first, then gain."""
    pole = pole_for_angle(point, zero, angle_deficiency(plant, point))
    return Stage(abs((point + pole) / (point + zero) / plant(point)), float(zero), pole)


def placing(plant: System, wanted: Poly, *, integral: bool) -> System:
    """The P, PD, PI or PID controller that gives b/D(s) the closed-loop polynomial `wanted`.

    Matching coefficients: C = (wanted − D)/b, or (wanted − s·D)/(b·s) with an `integral` term.
    """
    own = plant.den * Poly([1, 0]) if integral else plant.den
    if plant.num.degree != 0 or wanted.degree != own.degree:
        raise Undefined("Matching needs a plant with no zero, and one wanted pole for each pole.")
    top = (wanted.monic() * own.leading - own) / plant.num.leading
    terms = (
        c * s**power for power, c in zip(range(top.degree, -1, -1), top.coefficients, strict=True)
    )
    return sum(terms, System(0)) / (s if integral else 1)


@dataclass(frozen=True)
class SymmetricOptimum:
    """The PI for gain/(s·(lag·s + 1)) that crosses over where the loop's phase is greatest.

    The crossover lies `spacing` times above the PI's zero and as far below the pole at 1/lag.
    """

    gain: Real
    lag: Real
    spacing: Real

    @property
    def crossover(self) -> float:
        return float(1 / (self.spacing * self.lag))

    @property
    def proportional_gain(self) -> float:
        return self.crossover / self.gain

    @property
    def integral_time(self) -> float:
        return float(self.spacing**2 * self.lag)

    @property
    def phase_margin(self) -> float:
        return math.degrees(math.atan(self.spacing) - math.atan(1 / self.spacing))

    @property
    def plant(self) -> System:
        return exact(self.gain) / (s * (self.lag * s + 1))

    @property
    def controller(self) -> System:
        return pi_controller(self.proportional_gain, 1 / self.integral_time)


def pi_controller(gain: Real, zero: Real) -> System:
    """gain·(s + zero)/s, each rounded to three figures."""
    return rounded(gain) * (s + rounded(zero)) / s
