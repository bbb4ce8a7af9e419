"""The Nichols chart: gain in dB against phase."""

from collections.abc import Sequence

import numpy as np

from ...solver.bode import BodeForm, bode_form
from ...solver.system import System
from .crossovers import gain_crossovers, phase_crossovers
from .frequency import decibel_axis, degree_axis, frequencies, phase_with_delay
from .lettering import number
from .plot import Plot, PlotFigure, Range
from .series import Marks, marked
from .svg import BLUE, GREY, ORANGE

_ROOM = 22  # dB shown beyond the critical point and the crossovers


def nichols_plot(
    loop: System,
    *,
    annotated: bool = False,
    omegas: Sequence[float] = (),
    contours: Sequence[float] = (),
    delay: float = 0,
    magnitude_limits: Range | None = None,
    phase_limits: Range | None = None,
    marks: Marks = None,
    caption: str = "Nichols chart",
) -> PlotFigure:
    """The loop near its critical point, with an arrow towards higher frequency.

    `omegas` are marked along the curve, `contours` are closed-loop gains in dB, and `annotated`
    marks the margins.
    """

    def build() -> Plot:
        form = bode_form(loop)
        grid = frequencies(form, (form.span[0] / 1e3, form.span[1] * 1e3))
        decibels, degrees = form.exact_magnitude(grid), phase_with_delay(form, grid, delay)
        crossovers = [*gain_crossovers(form, delay), *phase_crossovers(form, delay)]
        levels = [0, *(c.decibels for c in crossovers), *form.exact_magnitude(omegas)]
        gains = decibel_axis(
            [min(levels) - _ROOM / 2, -_ROOM, _ROOM, max(levels)], magnitude_limits
        )
        critical = sorted({c.critical_phase for c in crossovers} or {-180})
        seen = degrees[(gains.low < decibels) & (decibels < gains.high)].clip(critical[0] - 180)
        angles = degree_axis([*seen, critical[0] - 20, critical[-1] + 20], phase_limits, 10)
        plot = Plot(angles, gains, width=480, height=360, grid="coarse" if annotated else "fine")
        plot.hline(0, dashed=False)
        for phase in critical:
            plot.vline(phase, dashed=False)
            plot.point(phase, 0, marker="plus", colour=ORANGE)
            for level in contours:
                _contour(plot, level, phase)
        plot.line(degrees, decibels, arrows=2)
        for omega in omegas:
            at = float(phase_with_delay(form, omega, delay)), float(form.exact_magnitude(omega))
            plot.point(*at, f"ω = {number(omega)}", colour=BLUE, side="right")
        if annotated:
            _mark_margins(plot, form, delay)
        return marked(plot, marks)

    return PlotFigure(build, caption)


def _contour(plot: Plot, decibels: float, critical_phase: float) -> None:
    """Where |L/(1 + L)| has this value, over the turn of phase about a critical point."""
    closed = 10 ** (decibels / 20) * np.exp(1j * np.linspace(1e-3, 2 * np.pi - 1e-3, 360))
    loop = closed / (1 - closed)
    degrees = critical_phase + np.degrees(np.angle(-loop))
    degrees[1:][np.abs(np.diff(degrees)) > 180] = np.nan
    plot.line(
        degrees, 20 * np.log10(np.abs(loop)), colour=GREY, width=0.9, label=f"{number(decibels)} dB"
    )


def _mark_margins(plot: Plot, form: BodeForm, delay: float) -> None:
    for c in gain_crossovers(form, delay):
        plot.dimension((c.critical_phase, 0), (c.phase, 0), c.phase_margin_label, colour=ORANGE)
        plot.point(c.phase, 0, f"ω_{{gc}} = {number(c.omega)}", side="right")
    for c in phase_crossovers(form, delay):
        plot.dimension((c.phase, 0), (c.phase, c.decibels), c.gain_margin_label, colour=ORANGE)
        plot.point(c.phase, c.decibels, f"ω_{{pc}} = {number(c.omega)}", marker="square")
