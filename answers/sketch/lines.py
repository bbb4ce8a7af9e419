"""Judges a sketch as straight lines: corner by corner, as a person marking it would.

Each fault counts once. A wrong slope that only carries on an earlier fault is not a new one,
and neither is a level that follows from a corner a little to one side.
"""

from dataclasses import dataclass

import numpy as np

from . import faults
from .faults import Fault, Verdict
from .geometry import CORNER_TOLERANCE, Line
from .target import Target

# Distances in decades, and the share of a corner's credit that is left.
_FARTHEST_MATCH = 1.5
_NEAR_MISS = 0.35
_CREDIT_NEAR_MISS, _CREDIT_FAR_MISS = 0.35, 0.05
_CREDIT_WRONG_SLOPE, _CREDIT_REVERSED, _CREDIT_END_POINT = 0.5, 0.1, 0.5


def judge_lines(sketch: Line, target: Target) -> Verdict:
    """The verdict on a sketch that `target.aligned` has prepared."""
    key, tolerance = target.outline, target.scale.tolerance
    sketch = _with_flat_ends(sketch, target)
    bends = sketch.outline(tolerance / 8)
    pairs = {corner: bends[bend] for corner, bend in _pair(key, sketch.picked(bends)).items()}
    kept = sketch.outline(tolerance, keeping=pairs.values())
    skeleton = sketch.picked(kept)
    pairs = {corner: kept.index(vertex) for corner, vertex in pairs.items()}
    # A wobble of the hand where a corner belongs is not that corner.
    wanted, drawn = np.abs(np.diff(key.slopes)), np.abs(np.diff(skeleton.slopes))
    wobbles = {corner for corner, v in pairs.items() if drawn[v - 1] < wanted[corner - 1] / 5}
    real = {corner: vertex for corner, vertex in pairs.items() if corner not in wobbles}
    extras = sorted(set(range(1, len(kept) - 1)) - set(pairs.values()))
    return _Comparison(skeleton, target, real).verdict(extras)


def _with_flat_ends(sketch: Line, target: Target) -> Line:
    """A phase that has passed the outer corners goes on level to the ends of the span."""
    if target.scale.kind != "phase":
        return sketch
    x, y, slopes = sketch.x, sketch.y, target.outline.slopes
    if x[0] > target.low + 1e-6 and abs(slopes[0]) < 5 and not target.starts_late(sketch):
        x, y = np.append(target.low, x), np.append(y[0], y)
    if x[-1] < target.high - 1e-6 and abs(slopes[-1]) < 5 and not target.stops_early(sketch):
        x, y = np.append(x, target.high), np.append(y, y[-1])
    return Line(x, y)


def _pair(key: Line, sketch: Line) -> dict[int, int]:
    """The key's vertices paired in order with the sketch's, for the greatest total likeness."""
    distance = np.abs(key.corners[:, None] - sketch.corners)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.diff(sketch.slopes) / np.diff(key.slopes)[:, None]
        size = np.sqrt(np.clip(np.minimum(np.abs(ratio), 1 / np.abs(ratio)), 1e-9, 1))
    alike = np.where(ratio > 0, distance <= _FARTHEST_MATCH, 0.3 * (distance <= CORNER_TOLERANCE))
    likeness = (alike * size / (1 + (distance / _NEAR_MISS) ** 2)).tolist()
    best: list[tuple[float, dict[int, int]]] = [(0.0, {})] * (len(sketch.corners) + 1)
    for corner, row in enumerate(likeness, start=1):
        previous, best = best, best[:1]
        for vertex, gain in enumerate(row, start=1):
            total, pairs = previous[vertex - 1]
            choice = max(previous[vertex], best[-1], key=lambda option: option[0])
            if gain > 0 and total + gain > choice[0]:
                choice = (total + gain, {**pairs, corner: vertex})
            best.append(choice)
    return best[-1][1]


@dataclass(frozen=True)
class _Vertex:
    """`slope` is that of the piece which starts here."""

    x: float
    y: float
    slope: float


def _vertices(line: Line) -> list[_Vertex]:
    return list(map(_Vertex, line.x.tolist(), line.y.tolist(), [*line.slopes.tolist(), 0.0]))


class _Comparison:
    """One walk along a sketch from left to right, which collects its faults."""

    def __init__(self, sketch: Line, target: Target, pairs: dict[int, int]) -> None:
        self.target, self.scale, self.pairs = target, target.scale, pairs
        self.drawn, self.key = _vertices(sketch), _vertices(target.outline)
        self.errors: list[float] = (sketch.y - target.lines.at(sketch.x)).tolist()
        self.faults: list[Fault] = []
        self.first_piece = self._first_piece()
        self.offset = self._offset()

    def verdict(self, extras: list[int]) -> Verdict:
        if self.offset:
            where = "where the sketch starts"
            self.faults.append(faults.level_fault(self.drawn[0].x, self.offset, where))
        slope = self._check_slope(0, self.first_piece)
        credits = [self._check_corner(corner) for corner in range(1, len(self.key) - 1)]
        self.faults += [faults.extra_corner(self.drawn[vertex].x) for vertex in extras]
        credits += [0.0] * len(extras)
        self._check_final_phase()
        return faults.verdict(self.faults, credits, self.scale, slope=slope, level=not self.offset)

    def _first_piece(self) -> int:
        """The piece of the key on which the sketch starts."""
        start = self.drawn[0].x + CORNER_TOLERANCE
        before_any_pair = self.key[1 : min(self.pairs, default=len(self.key) - 1)]
        return sum(corner.x <= start for corner in before_any_pair)

    def _offset(self) -> float:
        """How much too high the sketch starts; 0 if that is within tolerance."""
        return self.errors[0] if abs(self.errors[0]) > self.scale.tolerance + 1e-6 else 0.0

    def _is_placed(self, corner: int) -> bool:
        return abs(self.drawn[self.pairs[corner]].x - self.key[corner].x) <= CORNER_TOLERANCE

    def _is_on_target(self, vertex: int) -> bool:
        """Whether a vertex is an end or a well-placed corner, and at the right level."""
        corners = [c for c, paired in self.pairs.items() if paired == vertex and self._is_placed(c)]
        if not corners and 0 < vertex < len(self.drawn) - 1:
            return False
        errors = [self.errors[vertex], *(self.drawn[vertex].y - self.key[c].y for c in corners)]
        return any(abs(error - self.offset) <= self.scale.tolerance for error in errors)

    def _has_slope(self, vertex: int, piece: int) -> bool:
        start, end = self.drawn[vertex : vertex + 2]
        error = abs(start.slope - self.key[piece].slope)
        allowance = self.scale.tolerance * (2 if error <= self.scale.slope / 8 else 1)
        if error * (end.x - start.x) <= allowance:
            return True
        ends_with_piece = self.pairs.get(piece + 1, len(self.drawn) - 1) == vertex + 1
        return ends_with_piece and self._is_on_target(vertex) and self._is_on_target(vertex + 1)

    def _check_slope(self, vertex: int, piece: int) -> bool:
        if self._has_slope(vertex, piece):
            return True
        start, end = self.drawn[vertex : vertex + 2]
        wanted = self.key[piece].slope
        self.faults.append(faults.slope_fault(start.x, end.x, start.slope, wanted, self.scale))
        return False

    def _check_corner(self, corner: int) -> float:
        """The credit, from 0 to 1, for a corner of the key and the slope after it."""
        if corner not in self.pairs:
            return self._check_undrawn(self.key[corner].x)
        vertex = self.pairs[corner]
        x, wanted = self.drawn[vertex].x, self.key[corner].x
        bend = self.drawn[vertex].slope - self.drawn[vertex - 1].slope
        wanted_bend = self.key[corner].slope - self.key[corner - 1].slope
        if bend * wanted_bend < 0:
            self.faults.append(faults.reversed_corner(x, self.scale))
            return _CREDIT_REVERSED
        inherited = abs(self.drawn[vertex - 1].slope - self.key[corner - 1].slope)
        carried = inherited > self.scale.slope / 2 > 2 * abs(bend - wanted_bend) and self.faults
        credit = 1.0
        if not self._is_placed(corner):
            self.faults.append(faults.misplaced_corner(x, wanted))
            credit = _CREDIT_NEAR_MISS if abs(x - wanted) <= _NEAR_MISS else _CREDIT_FAR_MISS
        if carried or self._check_slope(vertex, corner):
            return credit
        return credit * _CREDIT_WRONG_SLOPE

    def _check_undrawn(self, x: float) -> float:
        """A corner beyond the ends of a short sketch is left to the check on its reach."""
        for vertex, end in ((0, self.target.low), (len(self.drawn) - 1, self.target.high)):
            stop = self.drawn[vertex].x
            if abs(stop - x) <= CORNER_TOLERANCE < abs(stop - end):
                return _CREDIT_END_POINT
        if self.drawn[0].x < x < self.drawn[-1].x:
            self.faults.append(faults.missing_corner(x))
        return 0.0

    def _check_final_phase(self) -> None:
        """Small errors of slope must not add up to a wrong phase at high frequency."""
        error = self.errors[-1]
        if (
            self.scale.kind == "phase"
            and not self.faults
            and abs(error) > 1.5 * self.scale.tolerance
        ):
            self.faults.append(faults.level_fault(self.drawn[-1].x, error, "where the sketch ends"))
