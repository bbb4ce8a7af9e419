"""What a sketch aims at: the straight lines, the exact curve, and the band between the two."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .geometry import CORNER_TOLERANCE, Floats, Line, Scale

_GRID_STEP = 0.02
# Samples this many decades apart stand for a curve; further apart, the chord itself is judged.
_CLOSE_SAMPLES = 0.55
_CLOSE_EXACT_SAMPLES = 1.01
# A magnitude sketch shows an outer slope once it runs this many decades past the outer corner.
_SHOWN = 0.29
# The exact gain is infinite at a pole on the axis.
_FARTHEST = 400


class Target:
    """`exact` gives the curve at frequencies ω; `peaks` are where it may be sharp."""

    def __init__(
        self,
        lines: Line,
        scale: Scale,
        exact: Callable[[Floats], Floats] | None = None,
        peaks: tuple[float, ...] = (),
    ) -> None:
        self.lines = lines
        self.scale = scale
        self.low, self.high = float(lines.x[0]), float(lines.x[-1])
        self._exact = exact
        self._peaks = np.log10(np.array(peaks, dtype=float))

    @cached_property
    def outline(self) -> Line:
        """The straight lines without the kinks that are too small to draw by hand."""
        return self.lines.picked(self.lines.outline(self.scale.tolerance / 2))

    @cached_property
    def grid(self) -> Floats:
        return np.linspace(self.low, self.high, round((self.high - self.low) / _GRID_STEP) + 1)

    def correction(self, x: Floats) -> Floats:
        """The exact curve less the straight lines."""
        if self._exact is None:
            return np.zeros_like(x)
        return np.clip(self._exact(10**x) - self.lines.at(x), -_FARTHEST, _FARTHEST)

    def curve(self, x: Floats) -> Floats:
        return self.lines.at(x) + self.correction(x)

    @cached_property
    def _corrections_nearby(self) -> tuple[Line, Line]:
        """The least and greatest correction within a corner's tolerance, zero included."""
        reach = int(CORNER_TOLERANCE / _GRID_STEP)
        windows = sliding_window_view(
            np.pad(self.correction(self.grid), reach, mode="edge"), 2 * reach + 1
        )
        least, greatest = windows.min(axis=1, initial=0), windows.max(axis=1, initial=0)
        for x, peak in zip(self._peaks, self.correction(self._peaks), strict=True):
            near = np.abs(self.grid - x) <= CORNER_TOLERANCE
            least[near] = np.minimum(least[near], peak)
            greatest[near] = np.maximum(greatest[near], peak)
        return Line(self.grid, least), Line(self.grid, greatest)

    def excess(self, sketch: Line) -> Floats:
        """How far each vertex is above (+) or below (−) the band between lines and curve."""
        least, greatest = self._corrections_nearby
        offset = sketch.y - self.lines.at(sketch.x)
        return offset - np.clip(offset, least.at(sketch.x), greatest.at(sketch.x))

    def _samples_the_curve(self, sketch: Line) -> bool:
        if self._exact is None or np.diff(sketch.x).max() > _CLOSE_EXACT_SAMPLES:
            return False
        return bool(np.abs(sketch.y - self.curve(sketch.x)).max() <= self.scale.tolerance / 4)

    def probes(self, sketch: Line) -> Line:
        """The vertices of a sketch, and points along those pieces that are meant as straight."""
        straight = np.diff(sketch.x) > _CLOSE_SAMPLES
        if not straight.any() or self._samples_the_curve(sketch):
            return sketch
        extra = np.concatenate((self.grid, self.lines.x))
        extra = extra[(extra > sketch.x[0]) & (extra < sketch.x[-1])]
        x = np.union1d(sketch.x, extra[straight[np.searchsorted(sketch.x, extra) - 1]])
        return Line(x, sketch.at(x))

    @cached_property
    def _needed(self) -> tuple[float, float]:
        """The range that a sketch has to cover for every corner and slope to be seen."""
        corners, slopes = self.outline.corners, self.outline.slopes
        first, last = self.low + CORNER_TOLERANCE, self.high - CORNER_TOLERANCE
        if not corners.size:
            middle = (self.low + self.high) / 2
            return max(first, middle - _SHOWN), min(last, middle + _SHOWN)
        # A phase levels out by itself, so its flat ends need not be drawn.
        before, after = (
            -CORNER_TOLERANCE if self.scale.kind == "phase" and abs(slope) < 5 else _SHOWN
            for slope in (slopes[0], slopes[-1])
        )
        return max(first, corners[0] - before), min(last, corners[-1] + after)

    def starts_late(self, sketch: Line) -> bool:
        return bool(sketch.x[0] > self._needed[0])

    def stops_early(self, sketch: Line) -> bool:
        return bool(sketch.x[-1] < self._needed[1])

    def is_followed_by(self, sketch: Line) -> bool:
        """Whether a sketch keeps to the straight lines, the exact curve or anything between."""
        if self.starts_late(sketch) or self.stops_early(sketch):
            return False
        # One straight piece can thread the band of a close pole and zero, and yet shows neither.
        if len(sketch.x) == 2 and len(self.outline.corners) >= 2:
            return False
        margin = self.scale.margin + 1e-6
        if np.abs(self.excess(sketch)).max() > margin:
            return False
        return bool(np.abs(self.excess(self.probes(sketch))).max() <= margin)

    def is_traced_by(self, sketch: Line) -> bool:
        """Whether a sketch has just the vertices of the straight lines, each within tolerance."""
        return bool(
            len(sketch.x) == len(self.lines.x)
            and np.abs(sketch.x - self.lines.x).max() <= CORNER_TOLERANCE
            and np.abs(sketch.y - self.lines.y).max() <= self.scale.tolerance + 1e-6
        )

    def aligned(self, sketch: Line) -> Line | None:
        """The part of a sketch in the span, on the same turn as the key if it is a phase."""
        inside = sketch.cut(self.low, self.high)
        if inside is None:
            return None
        turns = round((inside.y[0] - self.lines.at(inside.x[:1])[0]) / 360)
        shift = 360 * turns if self.scale.kind == "phase" else 0
        shifted = Line(inside.x, inside.y - shift)
        return shifted if self._samples_the_curve(shifted) else shifted.without_collinear()
