"""The Nyquist diagram."""

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ...solver.bode import bode_form
from ...solver.frequency import real_axis_crossings
from ...solver.system import System
from .axis import Axis
from .contour import HalfImage, RadialScale, Stretch
from .frame import Grid
from .geometry import Points
from .lettering import number
from .plot import Plot, PlotFigure
from .series import Marks, marked
from .svg import BLUE, GREY, INK, ORANGE

Scale = Literal["auto", "true", "compressed"]
_MIRROR = "#6aaed6"
_WIDTH, _HEIGHT = 470, 360
_LEGIBLE_GAP = 1 / 28  # of the whole picture, between two points that must be told apart


def nyquist_plot(
    loop: System,
    *,
    annotated: bool = False,
    scale: Scale = "auto",
    crossings: bool | None = None,
    critical: float | None = -1,
    unit_circle: bool = False,
    marks: Marks = None,
    caption: str = "Nyquist diagram",
) -> PlotFigure:
    """The whole image of the contour, indented to the right of poles on the axis.

    The scale is true unless that would run the crossings, the origin and the `critical` point
    (−1/K for a gain K, or None) together; then radii are compressed, and the plot says so.
    `crossings` writes their values, by default when annotated or compressed; `annotated` adds
    their frequencies. `marks` uses true values on either scale.
    """

    def build() -> Plot:
        image, on_axis = HalfImage(bode_form(loop)), _frequencies_by_value(loop)
        landmarks = [*on_axis, *([] if critical is None else [float(critical)])]
        radii = [abs(x) for x in landmarks if x] or [1.0]
        largest = max(radii + image.turning_radii)
        stretches = image.stretches(2 * largest)
        compressed = scale == "compressed" or (scale == "auto" and _crowded(landmarks, stretches))
        if compressed:
            outermost = largest * (12 if image.is_unbounded else 1.001)
            stretches = image.stretches(outermost)
            in_view = [*landmarks, -1.0] if unit_circle else landmarks
            plot = _CompressedPlot(RadialScale(radii, outermost), in_view, stretches)
        else:
            plot = _true_plot(landmarks, stretches, "coarse" if annotated else "fine")
        _draw(plot, stretches, unit_circle)
        if critical is not None:
            plot.point(critical, 0, number(critical), marker="plus", colour=ORANGE, side="below")
        if (annotated or compressed) if crossings is None else crossings:
            _label_crossings(plot, on_axis, annotated)
        if annotated and image.form.integrators > 0:
            _label_start(plot, stretches[0].points[-1])
        return marked(plot, marks)

    return PlotFigure(build, caption)


class _CompressedPlot(Plot):
    def __init__(
        self, scale: RadialScale, landmarks: list[float], stretches: list[Stretch]
    ) -> None:
        self._scale = scale
        shown = scale(np.append(_all_points(stretches), landmarks))
        real, imaginary = _axes(shown, ticks={})
        title = "Not to scale: distances from the origin are compressed"
        super().__init__(
            real,
            imaginary,
            width=_WIDTH + 30,
            height=_HEIGHT + 50,
            equal=True,
            grid="none",
            title=title,
        )

    def pixels(self, xs: ArrayLike, ys: ArrayLike) -> Points:
        shown = self._scale(np.asarray(xs, dtype=float) + 1j * np.asarray(ys, dtype=float))
        return super().pixels(shown.real, shown.imag)


def _frequencies_by_value(loop: System) -> dict[float, list[float]]:
    found: dict[float, list[float]] = {}
    for crossing in real_axis_crossings(loop):
        found.setdefault(float(crossing.value), []).append(crossing.omega)
    return found


def _all_points(stretches: list[Stretch]) -> Points:
    return np.concatenate([stretch.points for stretch in stretches])


def _crowded(landmarks: list[float], stretches: list[Stretch]) -> bool:
    """Whether a true scale would shrink the part near the origin out of sight."""
    points = np.append(_all_points(stretches), [0, *landmarks])
    extent = max(np.ptp(np.real(points)), 2 * np.abs(np.imag(points)).max() * _WIDTH / _HEIGHT)
    gaps = np.diff(np.unique(np.round([0, *landmarks], 12)))
    return bool(gaps.size and gaps.min() < _LEGIBLE_GAP * extent)


def _axes(shown: Points, ticks: dict[float, str] | None = None) -> tuple[Axis, Axis]:
    left, right = min(shown.real.min(), 0), max(shown.real.max(), 0)
    top = np.abs(shown.imag).max()
    spare = 0.07 * max(right - left, 2 * top)
    return (
        Axis(left - spare, right + spare, "Real axis", ticks=ticks),
        Axis(-top - spare, top + spare, "Imaginary axis", ticks=ticks),
    )


def _true_plot(landmarks: list[float], stretches: list[Stretch], grid: Grid) -> Plot:
    real, imaginary = _axes(np.append(_all_points(stretches), landmarks))
    return Plot(real, imaginary, width=_WIDTH, height=_HEIGHT, equal=True, grid=grid)


def _draw(plot: Plot, stretches: list[Stretch], unit_circle: bool) -> None:
    plot.axis_lines()
    if unit_circle:
        circle = np.exp(1j * np.linspace(0, 2 * math.pi, 120))
        plot.guide(np.real(circle), np.imag(circle))
    curves = [stretch.points for stretch in stretches if not stretch.at_infinity]
    for curve in curves:
        plot.line(curve.real, curve.imag, colour=BLUE, width=2.1, arrows=2, legend="ω > 0")
    for curve in curves:
        plot.line(
            curve.real[::-1], -curve.imag[::-1], colour=_MIRROR, width=1.4, arrows=2, legend="ω < 0"
        )
    for half in (stretch.points for stretch in stretches if stretch.at_infinity):
        arrows = 1 + int(np.ptp(np.unwrap(np.angle(half))) / 3)
        for arc in (half, np.conj(half[::-1])):
            plot.line(
                np.real(arc),
                np.imag(arc),
                colour=GREY,
                width=1.3,
                dashed=True,
                arrows=arrows,
                legend="at infinity",
            )


def _label_start(plot: Plot, start: complex) -> None:
    """Name the two ends of the arc that a pole at the origin brings."""
    for point, sign in ((start, "+"), (start.conjugate(), "−")):
        side = "above" if point.imag > 0 else "below"
        plot.point(
            point.real, point.imag, f"ω = 0^{{{sign}}}", marker="none", colour=GREY, side=side
        )


def _label_crossings(plot: Plot, crossings: dict[float, list[float]], annotated: bool) -> None:
    for value, omegas in crossings.items():
        if value:
            where = f"\nω = {', '.join(map(number, omegas))}" if annotated else ""
            plot.point(value, 0, number(value, 4 - annotated) + where, colour=INK, side="above")
