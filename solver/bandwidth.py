"""Bandwidth and resonance."""

import math
from dataclasses import dataclass
from fractions import Fraction

from .algebraic import positive_roots
from .errors import Undefined
from .frequency import OnAxis, on_axis
from .polynomial import Poly
from .system import System, as_system


@dataclass(frozen=True)
class Bandwidth:
    """The first ω at which the gain is 1/√2 of its dc value. ω² is a root of `equation`."""

    system: System
    omega: float
    dc_gain: Fraction
    parts: OnAxis
    equation: Poly


@dataclass(frozen=True)
class Resonance:
    """The highest local peak of |G(jω)| with 0 < ω < ∞. ω² is a root of `equation`."""

    system: System
    omega: float
    peak: float
    parts: OnAxis
    equation: Poly

    @property
    def peak_db(self) -> float:
        return 20 * math.log10(self.peak)

    @property
    def relative_peak(self) -> float | None:
        """The peak over the dc gain; None if that is zero or infinite."""
        dc_gain = abs(self.system.dc_gain())
        return self.peak / dc_gain if 0 < dc_gain < math.inf else None


def bandwidth(system: System) -> Bandwidth:
    """Where the gain first falls to 1/√2 of its dc value. Raises Undefined if it never does."""
    system = as_system(system)
    dc_gain = system.dc_gain()
    if not isinstance(dc_gain, Fraction) or dc_gain == 0:
        size = "infinite" if dc_gain else "zero"
        raise Undefined(f"The dc gain is {size}, so there is no level to measure a bandwidth from.")
    parts = on_axis(system)
    equation = dc_gain**2 * parts.den_squared - 2 * parts.num_squared
    roots = positive_roots(equation)
    if not roots:
        raise Undefined("The gain never falls to 1/√2 of its dc value, so there is no bandwidth.")
    return Bandwidth(system, math.sqrt(roots[0].near), dc_gain, parts, equation)


def resonance(system: System) -> Resonance:
    """The highest peak of the gain with 0 < ω < ∞. Raises Undefined if there is no finite one."""
    system = as_system(system)
    parts = on_axis(system)
    top, bottom = parts.num_squared, parts.den_squared
    if positive_roots(bottom):
        raise Undefined("A pair of poles on the imaginary axis makes the resonant peak infinite.")
    slope = top.derivative() * bottom - top * bottom.derivative()
    peaks = [r for r in positive_roots(slope) if r.multiplicity % 2 and r.sign_after(slope) < 0]
    if not peaks:
        raise Undefined("The gain has no peak above zero frequency, so there is no resonance.")
    highest = max(peaks, key=lambda root: root.ratio(top, bottom))
    peak = math.sqrt(highest.ratio(top, bottom))
    return Resonance(system, math.sqrt(highest.near), peak, parts, slope)
