"""Bode diagrams, and blank paper to sketch them on."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Literal

import numpy as np

from ...solver.bode import BodeForm, bode_form
from ...solver.system import System
from .axis import Axis
from .crossovers import Crossover, gain_crossovers, phase_crossovers
from .frequency import (
    FREQUENCY_TITLE,
    Floats,
    away_from_axis_roots,
    decibel_axis,
    degree_axis,
    frequencies,
    phase_with_delay,
)
from .lettering import number
from .plot import Plot, PlotFigure, Range
from .series import Series, as_series
from .svg import GREEN, INK, ORANGE

Curves = Literal["exact", "straight", "both"]
_WIDTH = 520
_LAG_SHOWN = 180  # degrees of a delay's unbounded lag that the phase axis makes room for


def bode_plot(
    systems: System | Mapping[str, System],
    *,
    annotated: bool = False,
    curves: Curves = "exact",
    margins: bool = False,
    phase: bool = True,
    delay: float | Mapping[str, float] = 0,
    span: Range | None = None,
    magnitude_limits: Range | None = None,
    phase_limits: Range | None = None,
    marks: Callable[..., object] | None = None,
    caption: str = "Bode diagram",
) -> PlotFigure:
    """Magnitude above phase, of one system or of {legend: system}.

    Of the first system, `annotated` labels the slopes and corners of any straight lines, and
    `margins` marks every crossover. `delay` is in seconds, for all or by legend; straight lines
    leave it out. `marks` is called with each panel: `marks(magnitude, phase)`.
    """

    def build() -> list[Plot]:
        forms = as_series({s.name: bode_form(s.subject) for s in as_series(systems)})
        delays = [delay.get(s.name, 0) if isinstance(delay, Mapping) else delay for s in forms]
        first = forms[0].subject
        frequency = Axis(*(span or _span(forms, delays[0], margins)), FREQUENCY_TITLE, log=True)
        omegas = np.unique(
            np.concatenate([frequencies(s.subject, _ends(frequency)) for s in forms])
        )
        decibels, degrees = _extents(forms, omegas, curves, any(delays))
        grid = "coarse" if annotated or margins else "fine"
        height = (200 if phase else 270) + (40 if grid == "fine" else 0)
        if margins:
            decibels.append(0)
            lowest = min(degrees) - 360  # a long delay can put a crossover many turns away
            degrees += [max(c.critical_phase, lowest) for c in gain_crossovers(first, delays[0])]
        gains = decibel_axis(decibels, magnitude_limits)
        angles = degree_axis(degrees, phase_limits)
        if grid == "fine" and angles.high - angles.low <= 250:
            angles = replace(angles, minor=5)
        upper = Plot(frequency, gains, width=_WIDTH, height=height, grid=grid)
        lower = Plot(frequency, angles, width=_WIDTH, height=height - 20, grid=grid)
        upper.hline(0, dashed=False)
        for series, lag in zip(forms, delays, strict=True):
            _draw(upper, lower, series, omegas, curves, lag)
        if annotated and curves != "exact":
            _label_straight_lines(upper, lower, first)
        if margins:
            _mark_margins(upper, lower, first, delays[0])
        panels = [upper, lower] if phase else [upper]
        if marks:
            marks(*panels)
        return panels

    return PlotFigure(build, caption)


def semilog_grid(
    kind: Literal["magnitude", "phase"], span: Range, limits: Range, caption: str = ""
) -> PlotFigure:
    """Blank semi-log axes, as wide as a page."""

    def build() -> Plot:
        side = decibel_axis((), limits) if kind == "magnitude" else degree_axis((), limits, 8)
        frequency = Axis(*span, FREQUENCY_TITLE, log=True)
        return Plot(frequency, side, width=570, height=260, grid="fine")

    return PlotFigure(build, caption)


def _ends(axis: Axis) -> Range:
    return axis.low, axis.high


def _span(forms: list[Series[BodeForm]], delay: float, margins: bool) -> Range:
    """Whole decades round the corners; with `margins`, round the crossovers too."""
    wanted = [end for series in forms for end in series.subject.span]
    if margins:
        first = forms[0].subject
        crossovers = [*gain_crossovers(first, delay), *phase_crossovers(first, delay)]
        wanted += [c.omega * room for c in crossovers for room in (0.5, 2)]
    return _ends(Axis.covering(wanted, log=True))


def _extents(
    forms: list[Series[BodeForm]], omegas: Floats, curves: Curves, delayed: bool
) -> tuple[list[float], list[float]]:
    """Gains and phases that the axes must hold. An infinite peak may leave the frame."""
    span = (omegas[0], omegas[-1])
    decibels, degrees = [], []
    for form in (series.subject for series in forms):
        if curves != "straight":
            decibels += list(form.exact_magnitude(omegas[away_from_axis_roots(form, omegas, 0.01)]))
            degrees += list(form.exact_phase(omegas))
        if curves != "exact":
            decibels += [level for _, level in form.magnitude_points(span)]
            degrees += [level for _, level in form.phase_points(span)]
    if delayed:
        degrees.append(min(min(degrees) - _LAG_SHOWN / 2, -180 - _LAG_SHOWN / 2))
    return decibels, degrees


def _draw(
    upper: Plot, lower: Plot, series: Series[BodeForm], omegas: Floats, curves: Curves, delay: float
) -> None:
    form, exact, straight = series.subject, series, series
    if curves == "both" and series.name:
        exact, straight = replace(series, dash=""), replace(series, name="", dash="5 3")
    elif curves == "both":
        exact = replace(series, name="Exact", colour=ORANGE, dash="5 3")
        straight = replace(series, name="Straight lines")
    if curves != "exact":
        straight.draw(upper, *np.transpose(form.magnitude_points(_ends(upper.x))))
        straight.draw(lower, *np.transpose(form.phase_points(_ends(upper.x))), listed=False)
    if curves != "straight":
        exact.draw(upper, omegas, form.exact_magnitude(omegas))
        exact.draw(lower, omegas, phase_with_delay(form, omegas, delay), listed=False)


def _label_straight_lines(upper: Plot, lower: Plot, form: BodeForm) -> None:
    gains, phases = form.magnitude_points(_ends(upper.x)), form.phase_points(_ends(upper.x))
    for omega, level in gains[1:-1]:
        upper.point(
            omega, level, f"ω = {number(omega)}\n{number(round(level, 1))} dB", side="below"
        )
    for omega, level in phases[1:-1]:
        lower.point(omega, level, f"{number(omega)}, {round(level)}°", side="below")
    for (start, before), (end, after) in pairwise(gains):
        if slope := round((after - before) / math.log10(end / start)):
            upper.label_line([start, end], [before, after], f"{slope:+} dB/dec", colour=GREEN)


def _mark_margins(upper: Plot, lower: Plot, form: BodeForm, delay: float) -> None:
    at_unit_gain, at_half_turn = gain_crossovers(form, delay), phase_crossovers(form, delay)
    for level in sorted({c.critical_phase for c in (*at_unit_gain, *at_half_turn)} or {-180}):
        lower.hline(level, dashed=False)
    for crossover in at_unit_gain:
        _join(upper, lower, crossover)
        omega = crossover.omega
        upper.point(omega, 0, f"ω_{{gc}} = {number(omega)}", colour=INK)
        ends = (omega, crossover.critical_phase), (omega, crossover.phase)
        lower.dimension(*ends, crossover.phase_margin_label, colour=ORANGE)
    for crossover in at_half_turn:
        _join(upper, lower, crossover)
        omega = crossover.omega
        lower.point(omega, crossover.phase, f"ω_{{pc}} = {number(omega)}", marker="square")
        ends = (omega, 0), (omega, crossover.decibels)
        upper.dimension(*ends, crossover.gain_margin_label, colour=ORANGE)


def _join(upper: Plot, lower: Plot, crossover: Crossover) -> None:
    omegas = [crossover.omega] * 2
    upper.guide(omegas, [crossover.decibels, upper.y.low])
    lower.guide(omegas, [lower.y.high, crossover.phase])
