"""Control mathematics: pure functions that return typed results with their working."""

from .bandwidth import bandwidth, resonance
from .bode import bode_form
from .delay import delay_phase, pade
from .errors import InputError, Undefined
from .frequency import real_axis_crossings
from .gain_range import gain_range
from .margins import margins
from .notation import expanded, factored, signed, tex
from .nyquist import nyquist
from .partial_fractions import partial_fractions
from .polynomial import Poly
from .root_locus import gain_at, gains_for_damping, root_locus
from .routh import routh
from .routh_gain import routh_with_gain
from .second_order import damping_for_overshoot, overshoot_for_damping, second_order
from .steady_state import final_value, steady_state
from .step import step_metrics, step_response
from .system import System, s

__all__ = [
    "InputError",
    "Poly",
    "System",
    "Undefined",
    "bandwidth",
    "bode_form",
    "damping_for_overshoot",
    "delay_phase",
    "expanded",
    "factored",
    "final_value",
    "gain_at",
    "gain_range",
    "gains_for_damping",
    "margins",
    "nyquist",
    "overshoot_for_damping",
    "pade",
    "partial_fractions",
    "real_axis_crossings",
    "resonance",
    "root_locus",
    "routh",
    "routh_with_gain",
    "s",
    "second_order",
    "signed",
    "steady_state",
    "step_metrics",
    "step_response",
    "tex",
]
