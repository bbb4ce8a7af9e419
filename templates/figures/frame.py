"""What surrounds the data: grid, frame, numbers, axis titles and legend."""

import math
from dataclasses import dataclass
from typing import Literal

from . import svg
from .axis import Axis
from .lettering import text, text_width

Grid = Literal["fine", "coarse", "none"]
_NUMBER_SIZE = 13
LEGEND_ROW = 20


@dataclass(frozen=True)
class LegendEntry:
    """A label beside `sample`, which is SVG about 24 pixels wide and centred on 0."""

    label: str
    sample: str


@dataclass(frozen=True)
class Frame:
    """The box from 0 to `corner`, in pixels, that two axes span."""

    x: Axis
    y: Axis
    corner: complex

    def grid(self, kind: Grid) -> str:
        if kind == "none":
            return ""
        xs, ys = list(self.x.labelled_ticks()), list(self.y.labelled_ticks())
        # A log axis cannot be read at all without its minor lines.
        minor = self._rules(
            self.x.minor_ticks() if kind == "fine" or self.x.log else [],
            self.y.minor_ticks() if kind == "fine" or self.y.log else [],
        )
        light, dark = ("#d9d9d9", "#a8a8a8") if kind == "fine" else ("#ececec", "#dadada")
        return svg.stroke(minor, light, 0.6) + svg.stroke(self._rules(xs, ys), dark, 0.8)

    def border(self) -> str:
        return svg.stroke(f"M0,0H{self.corner.real:g}V{self.corner.imag:g}H0Z", "#444")

    @property
    def left_margin(self) -> float:
        labels = self.y.labelled_ticks().values()
        widest = max((text_width(label, _NUMBER_SIZE) for label in labels), default=0)
        return math.ceil(widest + (34 if self.y.label else 14))

    @property
    def bottom_margin(self) -> float:
        return 8 + (17 if self.x.labelled_ticks() else 0) + (20 if self.x.label else 0)

    def lettering(self, left_margin: float) -> str:
        """The numbers and titles of both axes."""
        width, height = self.corner.real, self.corner.imag
        xs = [(self._across(at), label) for at, label in self.x.labelled_ticks().items()]
        ys = [(self._down(at), label) for at, label in self.y.labelled_ticks().items()]
        widest = max((text_width(label, _NUMBER_SIZE) for _, label in xs), default=0)
        below = (text(complex(x, height + 13), label) for x, label in _spaced(xs, widest + 6))
        beside = (text(complex(-6, y), label, anchor="end") for y, label in _spaced(ys, 14))
        side_title = text(complex(-height / 2, 12 - left_margin), self.y.label)
        return (
            svg.element("g", "".join([*below, *beside]), font_size=_NUMBER_SIZE)
            + text(complex(width / 2, height + self.bottom_margin - 12), self.x.label)
            + svg.element("g", side_title, transform="rotate(-90)")
        )

    def legend_rows(self, entries: list[LegendEntry]) -> list[str]:
        """The legend in rows as wide as the frame. It stands above it, where it hides nothing."""
        rows: list[str] = []
        x = math.inf
        for entry in entries:
            width = 30 + text_width(entry.label)
            if x + width > self.corner.real:
                rows.append("")
                x = 0
            rows[-1] += svg.moved(entry.sample, x + 12) + text(x + 30, entry.label, anchor="start")
            x += width + 18
        return rows

    def _across(self, x: float) -> float:
        return float(self.x.fraction(x)) * self.corner.real

    def _down(self, y: float) -> float:
        return (1 - float(self.y.fraction(y))) * self.corner.imag

    def _rules(self, xs: list[float], ys: list[float]) -> str:
        upright = (f"M{svg.coordinate(self._across(x))},0v{self.corner.imag:g}" for x in xs)
        level = (f"M0,{svg.coordinate(self._down(y))}h{self.corner.real:g}" for y in ys)
        return "".join([*upright, *level])


def _spaced(ticks: list[tuple[float, str]], room: float) -> list[tuple[float, str]]:
    """Every tick, or every second or third, so that each has `room`. Zero keeps its number."""
    if len(ticks) < 2:
        return ticks
    places = [place for place, _ in ticks]
    stride = math.ceil(room * (len(ticks) - 1) / max(max(places) - min(places), 1))
    zero = next((index for index, (_, label) in enumerate(ticks) if label == "0"), 0)
    return ticks[zero % stride :: stride]
