"""Plots, block diagrams and drawings as small, self-contained SVG."""

from .axis import Axis
from .blocks import BlockDiagram, Ratio
from .bode import bode_plot
from .figure import Figure
from .lettering import number
from .loop import feedback_loop
from .nichols import nichols_plot
from .nyquist import nyquist_plot
from .physical import dc_motor, mass_spring_damper, parallel_rlc, series_rlc
from .plot import Plot, PlotFigure
from .root_locus import root_locus_plot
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
    "bode_plot",
    "dc_motor",
    "feedback_loop",
    "mass_spring_damper",
    "nichols_plot",
    "number",
    "nyquist_plot",
    "parallel_rlc",
    "pole_zero_plot",
    "root_locus_plot",
    "series_rlc",
    "step_plot",
    "time_plot",
]
