"""Plots drawn straight to SVG."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import IntEnum
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import svg
from .axis import Axis, round_step
from .figure import Figure
from .frame import LEGEND_ROW, Frame, Grid, LegendEntry
from .geometry import Points, arc_lengths, clip_line, clip_polygon, thin
from .lettering import text
from .placement import SIDES, Arrows, Label, Occupancy
from .svg import BLUE, GREY, INK, WHITE

Marker = Literal["dot", "cross", "circle", "square", "plus", "none"]
Side = Literal["", "above", "below", "left", "right"]
Range = tuple[float, float]
_RIGHT_MARGIN = 20
_FROM_THE_MIDDLE = (0.5, 0.65, 0.35, 0.8, 0.2)
_FAR = 1e7  # frames away: stands for infinity


class _Layer(IntEnum):
    SHADING = 0
    GUIDES = 1
    CURVES = 2
    MARKERS = 3


class Plot:
    """One pair of axes, and what is drawn on them. Positions are in the units of the axes.

    `width` and `height` are those of the frame, in pixels. With `equal`, one axis is lengthened
    until a unit is as long across as up. Whatever falls outside the frame is clipped. A `label`
    is written beside its mark, wherever there is room; a `legend` is listed above the frame.
    """

    def __init__(
        self,
        x: Axis,
        y: Axis,
        *,
        width: float = 500,
        height: float = 270,
        equal: bool = False,
        grid: Grid = "coarse",
        title: str = "",
    ) -> None:
        self.x, self.y = _equally_scaled(x, y, width / height) if equal else (x, y)
        self.grid: Grid = grid
        self.title = title
        self.corner = complex(width, height)
        self._layers: dict[_Layer, list[str]] = defaultdict(list)
        self._occupancy = Occupancy(self.corner)
        self._arrows: list[Arrows] = []
        self._labels: list[Label] = []
        self._legend: list[LegendEntry] = []

    def line(
        self,
        xs: ArrayLike,
        ys: ArrayLike,
        *,
        colour: str = BLUE,
        width: float = 1.9,
        dashed: bool | str = False,
        arrows: int = 0,
        label: str = "",
        legend: str = "",
    ) -> None:
        """A curve, broken at NaN. `dashed` may be a pattern ("2 3"); `arrows` show its sense."""
        dash = dashed if isinstance(dashed, str) else "6 4" * dashed
        pieces = self._trace(self.pixels(xs, ys), _Layer.CURVES, colour, width, dash)
        if pieces and (arrows or label):
            longest = max(pieces, key=lambda piece: arc_lengths(piece)[-1])
            self._arrows.append(Arrows(longest, arrows, colour))
            self._label_along(longest, _FROM_THE_MIDDLE, label, colour)
        self._add_legend(legend, svg.stroke("M-12,0h24", colour, width, dash))

    def guide(
        self,
        xs: ArrayLike,
        ys: ArrayLike,
        label: str = "",
        *,
        colour: str = GREY,
        dashed: bool = True,
    ) -> None:
        """A thin construction line, behind the curves, with its label near its end."""
        points = self.pixels(xs, ys)
        for piece in self._trace(points, _Layer.GUIDES, colour, 1, "4 3" * dashed)[:1]:
            ink = INK if colour == GREY else colour
            self._label_along(piece, (0.92, 0.75, 0.55, 0.3, 0.1), label, ink)

    def hline(self, y: float, label: str = "", *, colour: str = GREY, dashed: bool = True) -> None:
        self.guide([self.x.low, self.x.high], [y, y], label, colour=colour, dashed=dashed)

    def vline(self, x: float, label: str = "", *, colour: str = GREY, dashed: bool = True) -> None:
        self.guide([x, x], [self.y.low, self.y.high], label, colour=colour, dashed=dashed)

    def axis_lines(self) -> None:
        """The lines x = 0 and y = 0, right across the frame."""
        origin = complex(self.pixels(0, 0))
        for along in (self.corner.real, 1j * self.corner.imag):
            ends = origin + _FAR * np.array([-along, along])
            self._trace(ends, _Layer.GUIDES, "#555", 1, "")

    def label_line(self, xs: ArrayLike, ys: ArrayLike, label: str, *, colour: str = INK) -> None:
        """A label somewhere along a line, which is not itself drawn."""
        for piece in clip_line(self.pixels(xs, ys), self.corner)[:1]:
            self._label_along(piece, _FROM_THE_MIDDLE, label, colour)

    def point(
        self,
        x: float,
        y: float,
        label: str = "",
        *,
        marker: Marker = "dot",
        colour: str = INK,
        side: Side = "",
        legend: str = "",
    ) -> None:
        self.scatter([x], [y], marker=marker, colour=colour, legend=legend)
        at = complex(self.pixels(x, y))
        if label and self._holds(at):
            self._labels.append(Label(label, (at,), colour, SIDES[side]))

    def scatter(
        self,
        xs: ArrayLike,
        ys: ArrayLike,
        *,
        marker: Marker = "dot",
        colour: str = BLUE,
        legend: str = "",
    ) -> None:
        if marker == "none":
            return
        for at in filter(self._holds, self.pixels(xs, ys)):
            self._layers[_Layer.MARKERS].append(_marker(marker, at, colour))
            self._occupancy.add_marker(at)
        self._add_legend(legend, _marker(marker, 0, colour))

    def text(self, x: float, y: float, label: str, *, colour: str = INK) -> None:
        """Text centred exactly here. `point(..., marker="none")` finds room nearby instead."""
        at = complex(self.pixels(x, y))
        fixed = Label(label, (at,), colour, 0)
        self._layers[_Layer.MARKERS].append(fixed.centred_on(at))
        self._occupancy.add_box(at, fixed.half_size)

    def region(
        self,
        xs: ArrayLike,
        ys: ArrayLike,
        *,
        colour: str = BLUE,
        opacity: float = 0.14,
        legend: str = "",
    ) -> None:
        """Shade a polygon."""
        tint = {"fill": colour, "fill_opacity": f"{opacity:g}"}
        if corners := clip_polygon(self.pixels(xs, ys), self.corner):
            outline = svg.path_data(thin(np.array(corners))) + "Z"
            self._layers[_Layer.SHADING].append(svg.element("path", d=outline, **tint))
        self._add_legend(legend, svg.element("path", d="M-12,-6h24v12h-24Z", **tint))

    def band(
        self,
        *,
        x: Range | None = None,
        y: Range | None = None,
        colour: str = BLUE,
        legend: str = "",
    ) -> None:
        """Shade a range of x, a range of y, or the rectangle of both."""
        left, right = x or (self.x.low, self.x.high)
        low, high = y or (self.y.low, self.y.high)
        xs, ys = [left, right, right, left], [low, low, high, high]
        self.region(xs, ys, colour=colour, legend=legend)

    def bars(
        self,
        centres: ArrayLike,
        heights: ArrayLike,
        *,
        width: float = 0.8,
        colour: str = BLUE,
        legend: str = "",
    ) -> None:
        """Bars that rise from zero, each `width` wide in the units of x."""
        data = ""
        for x, y in zip(np.asarray(centres, float), np.asarray(heights, float), strict=True):
            outline = self.pixels(x + width / 2 * np.array([-1, -1, 1, 1]), [0, y, y, 0])
            if y and (corners := clip_polygon(outline, self.corner)):
                data += svg.path_data(corners) + "Z"
                self._occupancy.add_line(np.array(corners))
        self._layers[_Layer.GUIDES].append(svg.element("path", d=data, fill=colour, stroke=WHITE))
        self._add_legend(legend, svg.element("path", d="M-12,-6h24v12h-24Z", fill=colour))

    def dimension(self, start: Range, end: Range, label: str = "", *, colour: str = INK) -> None:
        """A double arrow that measures from the point `start` to the point `end`."""
        ends = self.pixels([start[0], end[0]], [start[1], end[1]])
        for piece in self._trace(ends, _Layer.MARKERS, colour, 1.2, ""):
            span = piece[-1] - piece[0]
            if abs(span) > 4:
                head = min(7, abs(span) / 2)
                self._layers[_Layer.MARKERS] += [
                    svg.arrowhead(piece[-1], span, colour, head),
                    svg.arrowhead(piece[0], -span, colour, head),
                ]
            if label:
                side = SIDES["right" if abs(span.imag) > abs(span.real) else "above"]
                self._labels.append(Label(label, (piece[0] + span / 2,), colour, side))

    def pixels(self, xs: ArrayLike, ys: ArrayLike) -> Points:
        """Where points fall, measured from the frame's top left corner, as x + jy."""
        across = np.clip(self.x.fraction(xs), -_FAR, _FAR) * self.corner.real
        down = (1 - np.clip(self.y.fraction(ys), -_FAR, _FAR)) * self.corner.imag
        return across + 1j * down

    def figure(self, caption: str = "") -> "PlotFigure":
        return PlotFigure(lambda: self, caption)

    @property
    def svg(self) -> str:
        return stacked_svg([self])

    def _holds(self, at: complex) -> bool:
        return (
            -0.5 <= at.real <= self.corner.real + 0.5 and -0.5 <= at.imag <= self.corner.imag + 0.5
        )

    def _trace(
        self, points: Points, layer: _Layer, colour: str, width: float, dash: str
    ) -> list[Points]:
        pieces = [thin(piece) for piece in clip_line(points, self.corner)]
        data = "".join(map(svg.path_data, pieces))
        self._layers[layer].append(svg.stroke(data, colour, width, dash))
        for piece in pieces:
            self._occupancy.add_line(piece, 0.35 if layer == _Layer.GUIDES else 1)
        return pieces

    def _label_along(
        self, piece: Points, fractions: Sequence[float], label: str, colour: str
    ) -> None:
        if label:
            lengths = arc_lengths(piece)
            anchors = np.interp(np.array(fractions) * lengths[-1], lengths, piece)
            self._labels.append(Label(label, tuple(map(complex, anchors)), colour, SIDES["above"]))

    def _add_legend(self, label: str, sample: str) -> None:
        if label and all(entry.label != label for entry in self._legend):
            self._legend.append(LegendEntry(label, sample))

    def _panel(self, frame: Frame, left_margin: float) -> tuple[str, float]:
        """The SVG with its top edge at 0 and the frame's left edge at 0, and its height."""
        rows = [text(self.corner.real / 2, self.title, size=15)] if self.title else []
        rows += frame.legend_rows(self._legend)
        heading = (svg.moved(row, 1j * (13 + LEGEND_ROW * n)) for n, row in enumerate(rows))
        top = 9 + LEGEND_ROW * len(rows)
        room = self._occupancy.copy()
        # A label tied to one point has fewer places to go, so it chooses first.
        labels = sorted(self._labels, key=lambda label: len(label.anchors))
        body = [
            frame.grid(self.grid),
            *self._layers[_Layer.SHADING],
            *self._layers[_Layer.GUIDES],
            frame.border(),
            *self._layers[_Layer.CURVES],
            *map(room.place_arrows, self._arrows),
            *self._layers[_Layer.MARKERS],
            *map(room.place, labels),
            frame.lettering(left_margin),
        ]
        height = top + self.corner.imag + frame.bottom_margin
        return "".join(heading) + svg.moved("".join(body), 1j * top), height


class PlotFigure(Figure):
    """A lazy figure of one plot, or of several stacked; `build` returns it or them.

    `panels` tells a problem what the reader will see: the finest grid step up the first panel
    is `figure.panels[0].y.minor_step`.
    """

    def __init__(self, build: Callable[[], Plot | Sequence[Plot]], caption: str = "") -> None:
        super().__init__(lambda: stacked_svg(self.panels), caption)
        self._build = build

    @cached_property
    def panels(self) -> tuple[Plot, ...]:
        built = self._build()
        return (built,) if isinstance(built, Plot) else tuple(built)


def stacked_svg(plots: Sequence[Plot]) -> str:
    """The plots one under another. A shared x axis has its title under the last alone."""
    frames = [
        Frame(
            replace(plot.x, label="") if below and below.x == plot.x else plot.x,
            plot.y,
            plot.corner,
        )
        for plot, below in zip(plots, [*plots[1:], None], strict=True)
    ]
    left = max(frame.left_margin for frame in frames)
    content, top = "", 0.0
    for plot, frame in zip(plots, frames, strict=True):
        panel, height = plot._panel(frame, left)
        content += svg.moved(panel, complex(left, top))
        top += height
    return svg.document(content, left + max(p.corner.real for p in plots) + _RIGHT_MARGIN, top)


def _equally_scaled(x: Axis, y: Axis, aspect: float) -> tuple[Axis, Axis]:
    excess = (x.high - x.low) / (y.high - y.low) / aspect
    x, y = x.widened(max(1, 1 / excess)), y.widened(max(1, excess))
    step = round_step(max(x.high - x.low, y.high - y.low) / 12)
    if x.step and x.step == y.step and x.step >= step:
        return x, y
    return replace(x, step=step), replace(y, step=step)


def _marker(kind: Marker, at: complex, colour: str) -> str:
    start = svg.path_data([at])
    match kind:
        case "cross":
            return svg.stroke(f"{start}m-4.5,-4.5l9,9m0,-9l-9,9", colour, 1.9)
        case "plus":
            return svg.stroke(f"{start}m-6,0h12m-6,-6v12", colour, 1.9)
        case "square":
            return svg.element("path", d=f"{start}m-4,-4h8v8h-8Z", fill=colour, stroke=WHITE)
        case "circle":
            return svg.element(
                "circle", cx=at.real, cy=at.imag, r=4.6, fill=WHITE, stroke=colour, stroke_width=1.7
            )
        case _:
            return svg.element("circle", cx=at.real, cy=at.imag, r=3.7, fill=colour, stroke=WHITE)
