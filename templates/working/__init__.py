"""Solver results as Markdown that a student can learn from, whole or piece by piece."""

from .bandwidth import bandwidth_working, resonance_working
from .bode import (
    bode_form_tex,
    bode_form_working,
    bode_working,
    corner_table,
    magnitude_working,
    phase_working,
)
from .gain_range import (
    characteristic_tex,
    gain_conclusion,
    gain_conditions,
    gain_limits,
    gain_range_working,
    oscillation_working,
)
from .laplace import partial_fractions_tex, partial_fractions_working, residue_table, response_tex
from .margins import (
    delay_margin_working,
    gain_margin_working,
    margins_working,
    phase_margin_working,
)
from .nyquist import (
    crossings_table,
    encirclement_count,
    nyquist_conclusion,
    nyquist_working,
    open_loop_count,
    real_axis_condition,
)
from .pieces import equals, intervals_tex, table
from .root_locus import (
    angles_working,
    asymptotes_working,
    axis_crossings_working,
    break_points_working,
    damping_gain_working,
    root_locus_working,
    segments_working,
)
from .routh import routh_conclusion, routh_special_cases, routh_table, routh_working
from .steady_state import error_table, steady_state_working
from .step import (
    damping_working,
    peak_working,
    second_order_working,
    settling_estimate_working,
    step_table,
    step_working,
)

__all__ = [
    "angles_working",
    "asymptotes_working",
    "axis_crossings_working",
    "bandwidth_working",
    "bode_form_tex",
    "bode_form_working",
    "bode_working",
    "break_points_working",
    "characteristic_tex",
    "corner_table",
    "crossings_table",
    "damping_gain_working",
    "damping_working",
    "delay_margin_working",
    "encirclement_count",
    "equals",
    "error_table",
    "gain_conclusion",
    "gain_conditions",
    "gain_limits",
    "gain_margin_working",
    "gain_range_working",
    "intervals_tex",
    "magnitude_working",
    "margins_working",
    "nyquist_conclusion",
    "nyquist_working",
    "open_loop_count",
    "oscillation_working",
    "partial_fractions_tex",
    "partial_fractions_working",
    "peak_working",
    "phase_margin_working",
    "phase_working",
    "real_axis_condition",
    "residue_table",
    "resonance_working",
    "response_tex",
    "root_locus_working",
    "routh_conclusion",
    "routh_special_cases",
    "routh_table",
    "routh_working",
    "second_order_working",
    "segments_working",
    "settling_estimate_working",
    "steady_state_working",
    "step_table",
    "step_working",
    "table",
]
