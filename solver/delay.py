"""A pure delay, e^(−sT). The largest stable delay of a loop is `margins(loop).delay_margin`."""

import math
from fractions import Fraction

from .exact import Real, exact
from .polynomial import Poly
from .system import System, unfactored


def pade(delay: Real, order: int = 1) -> System:
    """The all-pass Padé approximant of e^(−sT), with a monic denominator of this order."""
    if delay < 0 or order < 0:
        raise ValueError("a delay and the order of its approximant cannot be negative")
    den = Poly(
        Fraction(math.comb(order, k), math.perm(2 * order, k)) * exact(delay) ** k
        for k in range(order, -1, -1)
    ).monic()
    return unfactored(den.mirrored()) / unfactored(den)


def delay_phase(delay: Real, omega: Real) -> float:
    """The phase of the delay at ω, −ωT, in degrees. Its gain is 1."""
    return -math.degrees(omega * delay)
