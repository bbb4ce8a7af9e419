"""Where a locus crosses the imaginary axis, as the Routh array finds it."""

import math
from typing import Any

from ...solver import System, routh_with_gain
from ...solver.gain_range import GainLimit, GainRange
from ...solver.system import as_system
from .. import Question


def oscillating_limit(q: Question, stable: GainRange) -> GainLimit:
    """The one end of the stable range at which a pair of poles is on the axis."""
    limits = [limit for limit in stable.limits if limit.oscillation]
    q.require(len(limits) == 1, "the locus does not cross the imaginary axis exactly once")
    return limits[0]


def auxiliary_frequency(loop: System, gain: float) -> float:
    """The frequency that the s² row of the array gives at this gain, right or wrong."""
    first, second = routh_with_gain(loop).rows[-3].entries
    return math.sqrt(as_system(second)(gain) / as_system(first)(gain))


def name_missing_root(q: Question, limit: GainLimit) -> None:
    """Name the usual mistake on the last part, which asks for the frequency at `limit`."""
    q.mistake(
        "square root forgotten",
        (limit.oscillation or 0) ** 2,
        r"The auxiliary equation gives $s^2 = -\omega^2$. Take the square root.",
        credit=0.5,
    )


def loop_behind(polynomial: Any, symbol: str = "K") -> System:
    """The L of 1 + K·L = 0, from a student's characteristic polynomial."""
    den, num = polynomial.linear_in(symbol)
    return System(num, den)
