"""The verdict on a sketch, which is taken as straight lines or as a curve, whichever is kinder."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from . import faults
from .faults import Fault, Verdict
from .geometry import Line
from .lines import judge_lines
from .target import Target

_FLAT_LINE_SHARE = 0.2
_CURVE_SAMPLES = 25
_BEST_IF_SHORT = 0.8
# Further apart than this, in decades, two phases are joined by a line and not by a fold.
_WIDEST_FOLD = 1.01
# A curve is compared with the exact one over this many decades either side of each corner.
_WINDOW = 0.5


@dataclass(frozen=True)
class Slip:
    """A general slip. `mend` undoes it, and a sketch that is then right earns at least `score`."""

    name: str
    kinds: tuple[str, ...]
    mend: Callable[[Line], Line]
    message: str
    score: float = 0.0


_SLIPS = (
    Slip(
        "10 log for 20 log",
        ("magnitude",),
        lambda line: Line(line.x, 2 * line.y),
        "Every level and slope is half what it should be: a gain in dB is 20 log₁₀, not 10 log₁₀.",
    ),
    Slip(
        "ratio for dB",
        ("magnitude",),
        lambda line: Line(line.x, 20 * np.log10(np.maximum(line.y, 1e-300))),
        "The levels are plain ratios. Give them in dB: 20 log₁₀ of the ratio.",
        score=0.5,
    ),
    Slip(
        "radians for degrees",
        ("phase",),
        lambda line: Line(line.x, np.degrees(line.y)),
        "The phases are in radians. Give them in degrees.",
        score=0.5,
    ),
    Slip(
        "sign",
        ("magnitude", "phase"),
        lambda line: Line(line.x, -line.y),
        "The sketch is upside down: every level and slope has the wrong sign.",
    ),
    Slip(
        "Hz for rad/s",
        ("magnitude", "phase"),
        lambda line: Line(line.x + math.log10(2 * math.pi), line.y),
        "Every corner is too low by a factor of about 2π. Give frequencies in rad/s, not Hz.",
    ),
)


def judge(sketch: Line, target: Target) -> Verdict:
    """The verdict on a sketch that `target.aligned` has prepared."""
    if target.is_traced_by(sketch) or target.is_followed_by(sketch):
        return Verdict(1.0)
    verdict = _judge_shape(sketch, target)
    if short := _reach_faults(sketch, target):
        drawn = (sketch.x[-1] - sketch.x[0]) / (target.high - target.low)
        verdict = Verdict(
            min(verdict.score, _BEST_IF_SHORT, math.sqrt(drawn)), (*short, *verdict.faults)
        )
    if verdict.faults and np.ptp(sketch.y) <= target.scale.tolerance:
        return replace(verdict, score=verdict.score * _FLAT_LINE_SHARE)
    return verdict


def find_slip(drawn: Line, target: Target) -> Slip | None:
    """The general slip, if there is one, without which the sketch would be right."""
    for slip in _SLIPS:
        if target.scale.kind not in slip.kinds:
            continue
        # With no corner, a shift in frequency cannot be told from a wrong gain.
        if slip.name == "Hz for rad/s" and not target.outline.corners.size:
            continue
        mended = target.aligned(unwrapped(slip.mend(drawn), target))
        if mended and target.is_followed_by(mended):
            return slip
    return None


def unwrapped(line: Line, target: Target) -> Line:
    """A phase without the jumps of 360° that come of folding it into one turn, as `angle` does."""
    if target.scale.kind != "phase" or np.ptp(line.y) > 360:
        return line
    # A piece may truly change by more than half a turn, so the key says which turn is meant.
    errors = line.y - target.curve(line.x)
    turns = np.round(errors / 360)
    on_the_curve = np.abs(errors - 360 * turns).max() <= target.scale.margin
    jumps = (on_the_curve | (np.abs(np.diff(line.y)) > 180)) & (np.diff(line.x) <= _WIDEST_FOLD)
    folds = np.where(jumps, np.diff(turns), 0)
    return Line(line.x, line.y - 360 * np.concatenate(([0], np.cumsum(folds))))


def _judge_shape(sketch: Line, target: Target) -> Verdict:
    corners = len(target.outline.corners)
    if len(sketch.x) >= _CURVE_SAMPLES:
        # Straight lines sampled on a grid have two bends at most for each corner.
        bends = len(sketch.outline(target.scale.tolerance / 20)) - 2
        if bends > 2 * corners + 2:
            return _judge_curve(sketch, target)
    verdict = judge_lines(sketch, target)
    if verdict.faults and len(sketch.corners) > corners + 1:
        return max(verdict, _judge_curve(sketch, target), key=lambda option: option.score)
    return verdict


def _reach_faults(sketch: Line, target: Target) -> list[Fault]:
    found = []
    if target.starts_late(sketch):
        found.append(faults.short_sketch(sketch.x[0], "only starts", target.low))
    if target.stops_early(sketch):
        found.append(faults.short_sketch(sketch.x[-1], "stops", target.high))
    return found


def _corner_drifts(error: Line, target: Target) -> tuple[list[float], list[Fault]]:
    """Each corner's credit, and a fault wherever the error starts to drift."""
    credits, drifts, previous = [], [], 0.0
    for corner in target.outline.corners:
        window = error.at(np.linspace(corner - _WINDOW, corner + _WINDOW, 11))
        steady = np.ptp(window) <= target.scale.tolerance
        credits.append(float(steady and error.x[0] < corner < error.x[-1]))
        drift = 0.0 if steady else math.copysign(1, window[-1] - window[0])
        if drift and drift != previous:
            drifts.append(faults.stray_curve(corner, drift))
        previous = drift
    return credits, drifts


def _judge_curve(sketch: Line, target: Target) -> Verdict:
    """For a curve known to be wrong: where does its distance from the exact curve change?"""
    scale, probes = target.scale, target.probes(sketch)
    error = Line(probes.x, probes.y - target.curve(probes.x))
    found = []
    level = abs(error.y[0]) <= scale.tolerance
    if not level:
        found.append(faults.level_fault(error.x[0], error.y[0], "where the sketch starts"))
    first = np.array([error.x[0], min(error.x[0] + _WINDOW, error.x[-1])])
    slope = np.ptp(error.at(first)) <= scale.tolerance
    if not slope:
        drawn, wanted = (Line(first, y).slopes[0] for y in (sketch.at(first), target.curve(first)))
        found.append(faults.slope_fault(first[0], first[1], drawn, wanted, scale))
    credits, drifts = _corner_drifts(error, target)
    found += drifts
    # The windows leave gaps, and a curve that strays in one of them has a corner too many.
    reach = _reach_faults(sketch, target)
    if all(credits) and (not (found or reach) or np.ptp(error.y) > 2 * scale.tolerance):
        worst = int(np.abs(error.y - error.y[0]).argmax())
        found.append(faults.stray_curve(error.x[worst], error.y[worst] - error.y[0]))
        credits.append(0.0)
    return faults.verdict(found, credits, scale, slope=bool(slope), level=bool(level))
