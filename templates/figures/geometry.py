"""Clipping and thinning of polylines. Points are complex numbers, in pixels."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complexfloating[Any, Any]]


def clip_line(points: Points, corner: complex) -> list[Points]:
    """The pieces of a polyline inside the box from 0 to `corner`. A NaN point breaks the line."""
    start, step = points[:-1], np.diff(points)
    enter, leave = np.zeros(len(step)), np.ones(len(step))
    with np.errstate(all="ignore"):
        for part in (np.real, np.imag):
            # The slack keeps a line that runs along an edge.
            near = (-0.01 - part(start)) / part(step)
            far = (part(corner) + 0.01 - part(start)) / part(step)
            enter = np.maximum(enter, np.minimum(near, far))
            leave = np.minimum(leave, np.maximum(near, far))
    seen = np.flatnonzero((enter < leave) & np.isfinite(step))
    if not seen.size:
        return []
    breaks = np.flatnonzero((np.diff(seen) > 1) | (leave[seen[:-1]] < 1)) + 1
    return [
        np.append(start[run[0]] + enter[run[0]] * step[run[0]], start[run] + leave[run] * step[run])
        for run in np.split(seen, breaks)
    ]


def clip_polygon(points: Points, corner: complex) -> list[complex]:
    """The part of a polygon inside the box from 0 to `corner` (Sutherland and Hodgman)."""
    polygon = [complex(point) for point in points]
    for origin, inward in ((0, 1), (0, 1j), (corner, -1), (corner, -1j)):
        kept = []
        for a, b in zip(polygon, polygon[1:] + polygon[:1], strict=True):
            depth_a, depth_b = ((a - origin) / inward).real, ((b - origin) / inward).real
            if depth_a >= 0:
                kept.append(a)
            if depth_a * depth_b < 0:
                kept.append(a + (b - a) * depth_a / (depth_a - depth_b))
        polygon = kept
    return polygon


def thin(points: Points, tolerance: float = 0.12) -> Points:
    """Drop the points that move the line by less than `tolerance` (Douglas and Peucker).

    Every stretch is split in the same pass, so the loop runs once per level and not per point.
    """
    keep = np.zeros(len(points), dtype=bool)
    keep[[0, -1]] = True
    while True:
        kept = np.flatnonzero(keep)
        stretch = np.cumsum(keep[:-1]) - 1
        start, chord = points[kept[stretch]], np.diff(points[kept])[stretch]
        offset = points[:-1] - start
        along = np.clip((offset * chord.conj()).real / (np.abs(chord) ** 2 + 1e-12), 0, 1)
        error = np.abs(offset - along * chord)
        worst = (error > tolerance) & (error == np.maximum.reduceat(error, kept[:-1])[stretch])
        if not worst.any():
            return points[kept]
        keep[:-1] |= worst


def arc_lengths(points: Points) -> NDArray[np.float64]:
    return np.append(0, np.cumsum(np.abs(np.diff(points))))


def resample(points: Points, spacing: float) -> Points:
    """Points about `spacing` apart along the polyline."""
    lengths = arc_lengths(points)
    return np.interp(np.linspace(0, lengths[-1], int(lengths[-1] / spacing) + 2), lengths, points)
