"""Plots, block diagrams and drawings as small, self-contained SVG."""

from .axis import Axis
from .blocks import BlockDiagram, Ratio
from .figure import Figure
from .lettering import Verbatim, number
from .loop import feedback_loop
from .physical import dc_motor, mass_spring_damper, parallel_rlc, series_rlc
from .plot import Plot, PlotFigure
from .s_plane import PoleRegion, pole_zero_plot
from .svg import BLUE, GREEN, GREY, INK, ORANGE, PURPLE
from .time_response import step_plot, time_plot

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "INK",
    "ORANGE",
    "PURPLE",
    "Axis",
    "BlockDiagram",
    "Figure",
    "Plot",
    "PlotFigure",
    "PoleRegion",
    "Ratio",
    "Verbatim",
    "dc_motor",
    "feedback_loop",
    "mass_spring_damper",
    "number",
    "parallel_rlc",
    "pole_zero_plot",
    "series_rlc",
    "step_plot",
    "time_plot",
]
