"""Solver results as Markdown that a student can learn from. Here are the pieces the bank uses."""

from .bode import bode_form_tex, corner_table, magnitude_working, phase_working
from .gain_range import (
    characteristic_tex,
    gain_conclusion,
    gain_conditions,
    gain_range_working,
    oscillation_working,
)
from .laplace import partial_fractions_tex
from .margins import delay_margin_working, phase_margin_working
from .nyquist import open_loop_count
from .pieces import equals, table
from .root_locus import break_points_working, segments_working
from .routh import routh_conclusion, routh_special_cases, routh_table
from .steady_state import error_table

__all__ = [
    "bode_form_tex",
    "break_points_working",
    "characteristic_tex",
    "corner_table",
    "delay_margin_working",
    "equals",
    "error_table",
    "gain_conclusion",
    "gain_conditions",
    "gain_range_working",
    "magnitude_working",
    "open_loop_count",
    "oscillation_working",
    "partial_fractions_tex",
    "phase_margin_working",
    "phase_working",
    "routh_conclusion",
    "routh_special_cases",
    "routh_table",
    "segments_working",
    "table",
]
