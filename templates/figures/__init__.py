"""Plots, block diagrams and drawings as small, self-contained SVG."""

from .axis import Axis
from .figure import Figure
from .lettering import Verbatim, number
from .plot import Plot, PlotFigure
from .svg import BLUE, GREEN, GREY, INK, ORANGE, PURPLE

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "INK",
    "ORANGE",
    "PURPLE",
    "Axis",
    "Figure",
    "Plot",
    "PlotFigure",
    "Verbatim",
    "number",
]
