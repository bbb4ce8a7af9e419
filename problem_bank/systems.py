"""Transfer functions, built from the numbers that a problem draws."""

import math
from collections.abc import Iterable, Sequence

from ..solver import System, s
from ..solver.exact import Real

Factors = Iterable[Sequence[Real]]


def from_factors(gain: Real, zeros: Factors, poles: Factors) -> System:
    """The gain times one product over another. Each factor is a list of coefficients."""
    return gain * math.prod(map(System, zeros)) / math.prod(map(System, poles), start=s**0)


def standard_pair(zeta: Real, omega: Real = 1, gain: Real = 1) -> System:
    """gain·ωn²/(s² + 2ζωn·s + ωn²)."""
    return gain * omega**2 / (s**2 + 2 * zeta * omega * s + omega**2)
