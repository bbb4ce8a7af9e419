"""Control mathematics: pure functions that return typed results with their working."""

from .bode import bode_form
from .errors import InputError, Undefined
from .notation import expanded, factored, signed, tex
from .partial_fractions import partial_fractions
from .polynomial import Poly
from .second_order import damping_for_overshoot, overshoot_for_damping, second_order
from .step import step_metrics, step_response
from .system import System, s

__all__ = [
    "InputError",
    "Poly",
    "System",
    "Undefined",
    "bode_form",
    "damping_for_overshoot",
    "expanded",
    "factored",
    "overshoot_for_damping",
    "partial_fractions",
    "s",
    "second_order",
    "signed",
    "step_metrics",
    "step_response",
    "tex",
]
