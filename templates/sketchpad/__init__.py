"""The Bode sketch pad: an offline page on which a student draws an answer."""

from .axes import SketchAxes, sketch_axes
from .page import pad_cell, pad_page

__all__ = ["SketchAxes", "pad_cell", "pad_page", "sketch_axes"]
