"""Figures that set a student's answer beside the right one.

To draw another answer type, register a function for it as `_sketch_figure` is registered.
"""

from functools import singledispatch
from typing import Any

import numpy as np

from ...answers.base import Answer
from ...answers.bode import MOST_FAULTS_NAMED, BodeSketch
from ...answers.controller import Controller
from ...answers.sketch.geometry import Floats, Line, Points
from ...solver.system import System
from .axis import Axis
from .design import design_plot
from .figure import Figure
from .frequency import MAGNITUDE_TITLE, PHASE_TITLE
from .plot import Plot, PlotFigure
from .svg import BLUE, GREY, INK, ORANGE

_MOST_DOTS = 16
# How many standard slopes' worth of height a stray sketch may add on each side of the right one.
_ROOM_FOR_ERRORS = 6


@singledispatch
def answer_figure(key: Answer, value: Any) -> Figure | None:
    """The read `value` drawn over `key`, or None for a type with no figure. It shows the key."""
    return None


@answer_figure.register
def _design_figure(key: Controller, value: System) -> Figure | None:
    closed = key.closed_with(value)
    if closed is None or not closed.poles:
        return None
    what = (
        "Your design against the specifications" if closed.is_stable else "Your closed-loop poles"
    )
    return design_plot(key, closed, f"{what}.")


@answer_figure.register
def _sketch_figure(key: BodeSketch, value: Points) -> Figure:
    caption = f"Your {key.scale.kind} sketch over the right one."
    return PlotFigure(lambda: _sketch_plot(key, value), caption)


def _sketch_plot(key: BodeSketch, value: Points) -> Plot:
    target, sketch = key.target, key.aligned(value)
    frequencies = Axis(*key.span, "ω (rad/s)", log=True)
    plot = Plot(frequencies, _level_axis(key, sketch), grid="fine", height=300)
    x = np.linspace(target.low, target.high, 600)
    if target.correction(x).any():
        plot.line(10**x, target.curve(x), colour=GREY, width=1, legend="exact curve")
    plot.line(10**target.lines.x, target.lines.y, colour=BLUE, legend="right sketch")
    if sketch is None:
        return plot
    plot.line(10**sketch.x, sketch.y, colour=ORANGE, width=2.3, dashed=True, legend="yours")
    if len(sketch.x) <= _MOST_DOTS:
        plot.scatter(10**sketch.x, sketch.y, colour=ORANGE)
    for fault in key.faults(value)[:MOST_FAULTS_NAMED]:
        level = float(np.clip(sketch.at(fault.x), plot.y.low, plot.y.high))
        plot.point(10**fault.x, level, fault.label, marker="circle", colour=INK)
    return plot


def _level_axis(key: BodeSketch, sketch: Line | None) -> Axis:
    """Holds the right sketch, and as much of the student's as leaves the right one legible."""
    lines, step = key.target.lines.y, key.scale.slope
    room = _ROOM_FOR_ERRORS * step
    others: list[Floats] = [key.target.curve(key.target.grid), *([sketch.y] if sketch else [])]
    levels = np.clip(np.concatenate([lines, *others]), lines.min() - room, lines.max() + room)
    step *= 1 if np.ptp(levels) <= 10 * step else 2
    low, high = np.ceil(levels.min() / step - 1.1), np.floor(levels.max() / step + 1.1)
    label = MAGNITUDE_TITLE if key.scale.kind == "magnitude" else PHASE_TITLE
    return Axis(low * step, high * step, label, step=step)
