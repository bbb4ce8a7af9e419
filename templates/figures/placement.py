"""Finds room for labels and arrowheads among the curves, the markers and each other."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from . import svg
from .geometry import Points, arc_lengths, resample
from .lettering import text, text_width

_CELL = 3  # pixels
_LINE_HEIGHT = 16
_SIZE = 13
_SOLID = 12  # the cost of covering a cell of a label or marker; that of a curve is 1
_GAPS = (6, 13, 24, 40, 62, 90)
_NEEDS_LEADER = 20
_ARROW_CLEARANCE = 15  # from the middle of an arrowhead to that of a marker
_ARROW_SHIFTS = (0, 8, -8, 16, -16, 24, -24)  # along the curve
_DIRECTIONS = [cmath.exp(1j * math.pi * turn / 8) for turn in range(16)]
SIDES = {"right": 1, "left": -1, "above": -1j, "below": 1j, "": cmath.exp(-0.25j * math.pi)}


@dataclass(frozen=True)
class Label:
    """Text that belongs beside one of `anchors` (the earlier the better), towards `side`."""

    text: str
    anchors: tuple[complex, ...]
    colour: str
    side: complex

    @property
    def half_size(self) -> complex:
        lines = self.lines
        width = max(text_width(line, _SIZE) for line in lines)
        return complex(width / 2 + 2, _LINE_HEIGHT * len(lines) / 2)

    @property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    def centred_on(self, centre: complex) -> str:
        top = centre - 0.5j * _LINE_HEIGHT * (len(self.lines) - 1)
        return "".join(
            text(top + 1j * _LINE_HEIGHT * row, line, colour=self.colour, size=_SIZE, halo=True)
            for row, line in enumerate(self.lines)
        )


@dataclass(frozen=True)
class Arrows:
    """At most `count` arrowheads, spread along a curve to show its sense."""

    curve: Points
    count: int
    colour: str


@dataclass(frozen=True)
class _Spot:
    reluctance: float
    anchor: complex
    centre: complex
    leader_end: complex | None


class Occupancy:
    """A coarse map of what has been drawn in the box from 0 to `corner`."""

    def __init__(self, corner: complex) -> None:
        self.corner = corner
        self._markers: list[complex] = []
        self._cost = np.zeros((int(corner.real / _CELL) + 2, int(corner.imag / _CELL) + 2))

    def copy(self) -> "Occupancy":
        twin = Occupancy(self.corner)
        twin._cost += self._cost
        twin._markers += self._markers
        return twin

    def add_line(self, points: Points, weight: float = 1) -> None:
        self._cost[self._cells_along(points)] += weight

    def add_box(self, centre: complex, half_size: complex) -> None:
        self._cost[self._cells_under(centre, half_size)] += _SOLID

    def add_marker(self, at: complex) -> None:
        self.add_box(at, 4 + 4j)
        self._markers.append(at)

    def place(self, label: Label) -> str:
        """Draw the label where it hides least and is nearest its anchor, and take that room."""
        half_size = label.half_size
        spots = sorted(self._spots(label, half_size), key=lambda spot: spot.reluctance)
        best, least = spots[0], math.inf
        for spot in spots:
            if spot.reluctance >= least:
                break
            cost = spot.reluctance + self._cost[self._cells_under(spot.centre, half_size)].sum()
            if cost < least and spot.leader_end is not None:
                cost += self._cost[self._cells_along(_leader(spot))][2:].sum() / 4
            elif cost < least and self._beside_another_marker(spot, half_size):
                cost += _SOLID
            if cost < least:
                best, least = spot, cost
        self.add_box(best.centre, half_size)
        if best.leader_end is None:
            return label.centred_on(best.centre)
        self.add_line(_leader(best))
        leader = svg.stroke(svg.path_data(_leader(best)), "#888", 0.8)
        return leader + label.centred_on(best.centre)

    def place_arrows(self, arrows: Arrows) -> str:
        """Draw the arrowheads, each moved along its curve until it is clear of the markers."""
        lengths = arc_lengths(arrows.curve)
        count = min(arrows.count, int((lengths[-1] + 20) / 50))
        heads = ""
        for index in range(count):
            middles = lengths[-1] * (index + 0.55) / count + np.array(_ARROW_SHIFTS)
            middles = middles[(middles >= 5) & (middles <= lengths[-1] - 5)]
            clearances = map(self._clearance, np.interp(middles, lengths, arrows.curve))
            middle = middles[np.argmax(list(clearances))]
            tail, tip = np.interp([middle - 5, middle + 5], lengths, arrows.curve)
            if abs(tip - tail) > 1:
                heads += svg.arrowhead(tip, tip - tail, arrows.colour, 11)
                self.add_box((tail + tip) / 2, 4 + 4j)
        return heads

    def _clearance(self, point: complex) -> float:
        """The distance to the nearest marker, up to as much as an arrowhead needs."""
        return min([_ARROW_CLEARANCE, *(abs(point - at) for at in self._markers)])

    def _spots(self, label: Label, half: complex) -> Iterator[_Spot]:
        """Places round each anchor, pushed inside the frame."""
        gaps = _GAPS if len(label.anchors) == 1 else _GAPS[:3]
        for rank, anchor in enumerate(label.anchors):
            for direction in _DIRECTIONS[:: 1 if len(label.anchors) == 1 else 2]:
                reach = _nearest_in_box(direction * 2, 1 + 1j)
                reach = complex(reach.real * half.real, reach.imag * half.imag)
                for gap in gaps:
                    wanted = anchor + gap * direction + reach
                    middle = self.corner / 2
                    centre = middle + _nearest_in_box(wanted - middle, middle - half - 2 - 2j)
                    edge = centre + _nearest_in_box(anchor - centre, half)
                    distance = abs(edge - anchor)
                    reluctance = 0.3 * rank + 0.09 * distance + 0.5 * abs(direction - label.side)
                    reluctance += 0.02 * abs(centre - wanted) + (20 if distance < 3 else 0)
                    leader_end = edge if distance > _NEEDS_LEADER else None
                    yield _Spot(reluctance, anchor, centre, leader_end)

    def _beside_another_marker(self, spot: _Spot, half_size: complex) -> bool:
        """Whether a reader could take a label here for that of some other point."""

        def gap(point: complex) -> float:
            return abs(point - spot.centre - _nearest_in_box(point - spot.centre, half_size))

        own = gap(spot.anchor)
        return any(abs(at - spot.anchor) > 8 and gap(at) < own + 5 for at in self._markers)

    def _cells_along(self, points: Points) -> tuple[np.ndarray, np.ndarray]:
        dense = resample(points, _CELL * 0.8) / _CELL
        columns, rows = self._cost.shape
        return dense.real.astype(int).clip(0, columns - 1), dense.imag.astype(int).clip(0, rows - 1)

    def _cells_under(self, centre: complex, half_size: complex) -> tuple[slice, slice]:
        low, high = (centre - half_size) / _CELL, (centre + half_size) / _CELL
        return (
            slice(max(round(low.real), 0), max(round(high.real), 0)),
            slice(max(round(low.imag), 0), max(round(high.imag), 0)),
        )


def _leader(spot: _Spot) -> Points:
    span = (spot.leader_end or spot.centre) - spot.anchor
    return np.array([spot.anchor + 5 * span / abs(span), spot.anchor + span])


def _nearest_in_box(point: complex, half_size: complex) -> complex:
    return complex(
        max(-half_size.real, min(half_size.real, point.real)),
        max(-half_size.imag, min(half_size.imag, point.imag)),
    )
