"""The faults that a sketch can have, in words, and the score that is left.

A message quotes the student's own numbers and never those of the key.
"""

from dataclasses import dataclass
from typing import Literal

from .geometry import Scale, decade_around, frequency

# The starting slope and level are easy to hit by luck, so they earn nothing by themselves:
# the corners earn the marks, and a wrong start scales them down.
_WITHOUT_CORNERS = 0.1
_WRONG_SLOPE, _WRONG_LEVEL = 0.8, 0.7
_BEST_WITH_A_FAULT = 0.9


@dataclass(frozen=True)
class Fault:
    """`x` = log₁₀ ω says where on the sketch to put the short `label`."""

    kind: Literal["level", "slope", "corner", "reach"]
    x: float
    label: str
    message: str
    advice: str = ""


@dataclass(frozen=True)
class Verdict:
    score: float
    faults: tuple[Fault, ...] = ()


def verdict(
    faults: list[Fault], corners: list[float], scale: Scale, *, slope: bool, level: bool
) -> Verdict:
    """From each corner's credit (0 to 1) and whether the starting slope and level are right."""
    if not faults:
        return Verdict(1.0)
    # With no corner to find, the slope is all the shape that there is.
    share = sum(corners) / len(corners) if corners else 0.6 * slope
    if scale.kind == "phase":
        # Its bends lie so thick that a few of any sketch's match by luck.
        share **= 2
    score = _WITHOUT_CORNERS + (1 - _WITHOUT_CORNERS) * share
    score *= (1 if slope else _WRONG_SLOPE) * (1 if level else _WRONG_LEVEL)
    return Verdict(min(score, _BEST_WITH_A_FAULT), tuple(faults))


def level_fault(x: float, error: float, where: str) -> Fault:
    side = "high" if error > 0 else "low"
    message = f"The level is too {side} {where}, at {frequency(x)} rad/s."
    return Fault("level", x, f"too {side}", message)


def slope_fault(start: float, end: float, slope: float, wanted: float, scale: Scale) -> Fault:
    if abs(wanted) < scale.slope / 8:
        label, trouble = "should be flat", "should not rise" if slope > 0 else "should not fall"
    elif abs(slope) < scale.slope / 8:
        label, trouble = "should not be flat", "should not be flat"
    elif slope * wanted < 0:
        label, trouble = "slopes the wrong way", "slopes the wrong way"
    else:
        label = "too steep" if abs(slope) > abs(wanted) else "not steep enough"
        trouble = f"is {label}"
    if end - start < 0.01:
        piece = f"the vertical step at {frequency(start)} rad/s"
    else:
        piece = (
            f"the line from {frequency(start)} to {frequency(end)} rad/s "
            f"({scale.written(slope)}/decade)"
        )
    return Fault("slope", (start + end) / 2, label, f"A slope is off: {piece} {trouble}.")


def misplaced_corner(x: float, wanted: float) -> Fault:
    side, height = ("right", "lower") if x > wanted else ("left", "higher")
    message = f"The corner at {frequency(x)} rad/s belongs at a {height} frequency."
    return Fault("corner", x, f"corner too far {side}", message)


def reversed_corner(x: float, scale: Scale) -> Fault:
    advice = "A pole bends the line down and a zero bends it up."
    if scale.kind == "phase":
        advice = "A pole lags and a zero leads; in the right half-plane it is the other way round."
    message = f"The corner at {frequency(x)} rad/s bends the wrong way."
    return Fault("corner", x, "bends the wrong way", message, advice)


def missing_corner(x: float) -> Fault:
    return Fault("corner", x, "corner missing", f"A corner is missing {decade_around(x)}.")


def extra_corner(x: float) -> Fault:
    return Fault("corner", x, "no corner here", f"There is no corner at {frequency(x)} rad/s.")


def stray_curve(x: float, error: float) -> Fault:
    way = "up" if error > 0 else "down"
    message = f"The curve drifts {way} from the right one {decade_around(x)}: check the corners."
    return Fault("slope", x, f"drifts {way}", message)


def short_sketch(x: float, verb: str, end: float) -> Fault:
    message = f"The sketch {verb} at {frequency(x)} rad/s: carry it to {frequency(end)} rad/s."
    return Fault("reach", x, "stops short", message)
