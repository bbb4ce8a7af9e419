"""The slips that can be made on any numerical answer."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ..grammar.units import parse_unit


@dataclass(frozen=True)
class Slip:
    """`undo` turns the value that a student gave into the one that they had found."""

    name: str
    undo: Callable[[float], float]
    message: str
    credit: float = 0.0


def _unit_slip(given: str, wanted: str, undo: Callable[[float], float], rule: str) -> Slip:
    message = f"The value is right, but it is in the wrong unit ({given}, not {wanted}): {rule}."
    return Slip(f"{given} for {wanted}", undo, message, credit=0.5)


def _decibels(ratio: float) -> float:
    return 20 * math.log10(ratio)


_BY_UNIT = {
    "dB": (
        _unit_slip("ratio", "dB", _decibels, r"a ratio $M$ is $20 \log_{10} M$ dB"),
        Slip("10 log for 20 log", lambda x: 2 * x, r"A gain in dB is $20 \log_{10}$, not 10."),
        Slip("ln for log", lambda x: x / math.log(10), "Decibels use the logarithm to base 10."),
    ),
    "rad/s": (_unit_slip("Hz", "rad/s", lambda x: x * math.tau, r"$\omega = 2\pi f$"),),
    "Hz": (_unit_slip("rad/s", "Hz", lambda x: x / math.tau, r"$f = \omega / 2\pi$"),),
    "deg": (_unit_slip("radians", "degrees", math.degrees, r"multiply by $180/\pi$"),),
    "rad": (_unit_slip("degrees", "radians", math.radians, r"multiply by $\pi/180$"),),
    "%": (_unit_slip("fraction", "percent", lambda x: 100 * x, "multiply by 100"),),
    "": (
        Slip(
            "dB for ratio",
            lambda x: 10 ** (x / 20),
            "This looks like decibels. A plain ratio was asked for: $M = 10^{\\text{dB}/20}$.",
        ),
        Slip(
            "percent for fraction",
            lambda x: x / 100,
            "This looks like a percentage. A plain number was asked for.",
        ),
    ),
}
_SIGN = Slip("sign", lambda x: -x, "The size is right, but the sign is wrong.")
_RECIPROCAL = Slip("reciprocal", lambda x: 1 / x, "It is upside down: check which way you divided.")
_PREFIX = "The figures are right, but not the power of ten. Check the prefix of the unit."
_PREFIXES = (Slip("prefix", lambda x: x * 1e3, _PREFIX), Slip("prefix", lambda x: x / 1e3, _PREFIX))


def find_slip(unit: str, is_right: Callable[[Callable[[float], float]], bool]) -> Slip | None:
    """The first slip whose undoing makes the answer right."""
    own = (
        s for name, slips in _BY_UNIT.items() if parse_unit(name) == parse_unit(unit) for s in slips
    )
    for slip in (_SIGN, *own, _RECIPROCAL, *(_PREFIXES if unit else ())):
        try:
            if is_right(slip.undo):
                return slip
        except (ArithmeticError, ValueError):
            continue
    return None
