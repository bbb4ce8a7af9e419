"""The root locus."""

import cmath
import math
from collections.abc import Sequence

from ...solver.root_locus import RootLocus, root_locus
from ...solver.system import System
from .branches import locus_branches
from .lettering import number
from .plot import Plot, PlotFigure
from .s_plane import complex_label, damping_rays, far_away, mark_roots, s_plane
from .series import Marks, marked
from .svg import INK, ORANGE, PURPLE


def root_locus_plot(
    loop: System,
    *,
    annotated: bool = False,
    damping: Sequence[float] = (),
    gain: float | None = None,
    include: Sequence[complex] = (),
    marks: Marks = None,
    caption: str = "Root locus",
) -> PlotFigure:
    """The roots of 1 + K·loop = 0 for K > 0, with arrows towards higher gain.

    `annotated` adds the asymptotes, break points and axis crossings. `damping` draws the rays of
    those damping ratios, `gain` marks the closed-loop poles at that K, and the view also holds
    the points `include`.
    """

    def build() -> Plot:
        locus = root_locus(loop)
        chosen = [] if gain is None else loop.characteristic(gain).roots()
        shown = [*loop.poles(), *loop.zeros(), *_landmarks(locus), *chosen, *include]
        plot = s_plane(
            _with_branches(locus, shown), "coarse" if annotated else "fine", least_height=320
        )
        for zeta in damping:
            damping_rays(plot, zeta)
        reach = math.hypot(max(-plot.x.low, plot.x.high), plot.y.high)
        for branch in locus_branches(loop.cancelled(), reach, _meeting_gains(locus)):
            plot.line(branch.real, branch.imag, arrows=2, width=2.1)
        mark_roots(plot, loop.zeros(), "circle", INK, valued=False)
        mark_roots(plot, loop.poles(), "cross", INK, valued=False)
        if gain is not None:
            legend = f"Closed-loop poles at K = {number(gain)}"
            for pole in dict.fromkeys(chosen):
                label = complex_label(pole) if annotated and pole.imag >= 0 else ""
                plot.point(
                    pole.real, pole.imag, label, marker="square", colour=PURPLE, legend=legend
                )
        if annotated:
            _annotate(plot, locus)
        return marked(plot, marks)

    return PlotFigure(build, caption)


def _landmarks(locus: RootLocus) -> list[complex]:
    return [
        *(meeting.point for meeting in (*locus.break_points, *locus.complex_break_points)),
        *(1j * crossing.omega for crossing in locus.axis_crossings),
        *([float(locus.centroid)] if _slanted_asymptotes(locus) and locus.centroid else []),
    ]


def _slanted_asymptotes(locus: RootLocus) -> list[float]:
    return [angle for angle in locus.asymptote_angles if angle % 180]


def _meeting_gains(locus: RootLocus) -> list[float]:
    return [float(meeting.gain) for meeting in (*locus.break_points, *locus.complex_break_points)]


def _with_branches(locus: RootLocus, shown: list[complex]) -> list[complex]:
    """Add room for the loops that end at a break-in, and for branches to near their asymptotes."""
    gains = [float(point.gain) for point in locus.break_points if point.kind == "break-in"]
    size = max(map(abs, shown))
    poles = [
        pole
        for gain in gains
        for share in (0.1, 0.25, 0.5, 0.75)
        for pole in locus.loop.characteristic(round(share * gain, 9)).roots()
    ]
    if _slanted_asymptotes(locus):
        shown = [
            *shown,
            0.45j * size,
            *(1.25j * point.imag for point in (*locus.poles, *locus.zeros)),
        ]
    return shown + [pole for pole in poles if abs(pole) < 1.2 * size]


def _annotate(plot: Plot, locus: RootLocus) -> None:
    if (slanted := _slanted_asymptotes(locus)) and locus.centroid is not None:
        centroid = float(locus.centroid)
        for angle in slanted:
            end = centroid + cmath.rect(far_away(plot), math.radians(angle))
            plot.guide([centroid, end.real], [0, end.imag], f"{number(angle)}°")
        plot.point(centroid, 0, f"σ_a = {number(centroid)}", marker="none", side="below")
    for meeting in locus.break_points:
        label = f"{number(meeting.point)}\nK = {number(meeting.gain)}"
        plot.point(meeting.point, 0, label, colour=ORANGE, side="above")
    for crossing in locus.axis_crossings:
        label = f"±j{number(crossing.omega)}\nK = {number(crossing.gain)}"
        plot.point(0, crossing.omega, label, colour=ORANGE, side="right")
        plot.point(0, -crossing.omega, colour=ORANGE)
    if locus.origin_gain is not None:
        plot.point(0, 0, f"K = {number(locus.origin_gain)}", colour=ORANGE, side="below")
