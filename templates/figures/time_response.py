"""Plots against time."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...solver.errors import Undefined
from ...solver.step import StepMetrics, step_metrics, step_response
from ...solver.system import System
from .axis import Axis
from .lettering import number
from .plot import Plot, PlotFigure, Range
from .series import Marks, Series, as_series, marked
from .svg import GREEN, GREY, ORANGE

Signal = Callable[[Any], Any]
_SAMPLES = 1001
_VISIBLE_OVERSHOOT = 0.1  # percent


def time_plot(
    signals: Signal | Mapping[str, Signal],
    duration: float,
    *,
    annotated: bool = False,
    y_label: str = "y(t)",
    limits: Range | None = None,
    marks: Marks = None,
    caption: str = "",
) -> PlotFigure:
    """Functions of an array of times, from 0 to `duration` rounded up to a grid line.

    The grid is fine enough to read values from, unless the plot is `annotated` (by `marks`).
    """

    def build() -> Plot:
        return marked(_curves(as_series(signals), duration, y_label, limits, annotated), marks)

    return PlotFigure(build, caption)


def step_plot(
    systems: System | Mapping[str, System],
    *,
    annotated: bool = False,
    band: float = 0.02,
    rise: bool = False,
    amplitude: float = 1,
    duration: float | None = None,
    y_label: str = "y(t)",
    limits: Range | None = None,
    marks: Marks = None,
    caption: str = "Step response",
) -> PlotFigure:
    """The response to a step of size `amplitude`, of one system or of {legend: system}.

    `annotated` marks the first response's final value, band, peak and true settling time, as far
    as it has them, and with `rise` its rise time.
    """

    def build() -> Plot:
        named = {series.name: series.subject * amplitude for series in as_series(systems)}
        responses: dict[str, Signal] = {name: step_response(G) for name, G in named.items()}
        end = duration or _duration(list(named.values()))
        plot = _curves(as_series(responses), end, y_label, limits, annotated)
        if annotated and (metrics := _metrics(next(iter(named.values())), band)):
            _annotate(plot, metrics, rise)
        return marked(plot, marks)

    return PlotFigure(build, caption)


def _curves(
    signals: list[Series[Signal]], duration: float, label: str, limits: Range | None, coarse: bool
) -> Plot:
    time = Axis.covering([0, float(duration)], "Time t (s)", pad=0, divisions=12)
    # Closer at the start, where the fast modes live.
    times = time.high * np.linspace(0, 1, _SAMPLES) ** 1.5
    with np.errstate(all="ignore"):
        values = [np.asarray(series.subject(times), float) + 0 * times for series in signals]
    drawn = np.append(values, 0)
    drawn = drawn[np.isfinite(drawn)]
    drawn[np.abs(drawn) < 1e-9 * np.abs(drawn).max()] = 0
    height = Axis(*limits, label) if limits else Axis.covering(drawn, label, pad=0.08, divisions=9)
    plot = Plot(time, height, height=280, grid="coarse" if coarse else "fine")
    if height.low < 0 < height.high:
        plot.hline(0, dashed=False)
    for series, ys in zip(signals, values, strict=True):
        series.draw(plot, times, ys)
    return plot


def _metrics(system: System, band: float) -> StepMetrics | None:
    try:
        return step_metrics(system, band)
    except Undefined:
        return None


def _duration(systems: list[System]) -> float:
    """Long enough to see every response settle, or else to see that it does not."""
    settling, growing = [], []
    for system in systems:
        poles = [pole for pole in system.cancelled().poles() if pole]
        if growth := max((pole.real for pole in poles if pole.real > 0), default=0):
            growing.append(3 / growth)
        elif (metrics := _metrics(system, 0.02)) and metrics.settling_time:
            peak = metrics.peak_time if metrics.overshoot_percent > _VISIBLE_OVERSHOOT else 0
            settling.append(max(1.35 * metrics.settling_time, 1.3 * (peak or 0)))
        else:
            settling += [5 / -pole.real if pole.real else 20 / abs(pole) for pole in poles]
    return min(growing) if growing else max(settling, default=5)


def _annotate(plot: Plot, metrics: StepMetrics, rise: bool) -> None:
    final, settling = metrics.final_value, metrics.settling_time
    edges = (final * (1 - metrics.band), final * (1 + metrics.band))
    plot.band(y=edges, colour=GREEN, legend=f"±{number(100 * metrics.band)}% band")
    plot.hline(final, f"final value {number(final)}")
    outside, inside = ("above", "below") if final > 0 else ("below", "above")
    if metrics.peak_time and metrics.peak_value and metrics.overshoot_percent > _VISIBLE_OVERSHOOT:
        peak = (
            f"T_p = {number(metrics.peak_time)} s, overshoot {number(metrics.overshoot_percent)}%"
        )
        _drop(plot, metrics.peak_time, metrics.peak_value)
        plot.point(metrics.peak_time, metrics.peak_value, peak, colour=ORANGE, side=outside)
    if settling:
        level = float(metrics.response(settling))
        _drop(plot, settling, level)
        label = f"T_s = {number(settling)} s"
        plot.point(settling, level, label, marker="square", colour=GREEN, side=inside)
    if rise and metrics.rise_time:
        start, end = metrics.rise_start, metrics.rise_end
        _drop(plot, end, 0.9 * final)
        plot.scatter([start, end], metrics.response(np.array([start, end])), colour=GREY)
        label = f"T_r = {number(metrics.rise_time)} s"
        plot.dimension((start, 0.1 * final), (end, 0.1 * final), label)


def _drop(plot: Plot, time: float, value: float) -> None:
    plot.guide([time, time], [value, 0])
