"""The final value theorem, and the steady-state errors of a unity-feedback loop."""

from dataclasses import dataclass
from fractions import Fraction

from .errors import Undefined
from .system import System, as_system, s


@dataclass(frozen=True)
class SteadyState:
    """Kp, Kv, Ka, and the final r − y for r = 1, t and t²/2. Each is a Fraction or ±inf."""

    loop: System
    system_type: int
    position_constant: Fraction | float
    velocity_constant: Fraction | float
    acceleration_constant: Fraction | float
    step_error: Fraction | float
    ramp_error: Fraction | float
    parabola_error: Fraction | float


def steady_state(loop: System) -> SteadyState:
    """The errors of L(s) under unity negative feedback, which must be stable."""
    loop = as_system(loop)
    if not loop.characteristic().is_stable():
        raise Undefined("The closed loop is not stable, so it has no steady-state error.")
    sensitivity = System(loop.den, loop.characteristic())
    constants = [(loop * s**order).dc_gain() for order in range(3)]
    errors = [(sensitivity / s**order).dc_gain() for order in range(3)]
    return SteadyState(loop, loop.den.roots_at_origin, *constants, *errors)


def final_value(transform: System) -> Fraction:
    """The limit of y(t) from Y(s). It exists only if s·Y(s) has all its poles on the left."""
    scaled = (as_system(transform) * s).cancelled()
    if scaled.is_stable():
        return scaled(0)
    axis = [pole for pole in scaled.poles() if pole.real == 0]
    grows = any(pole.real > 0 for pole in scaled.poles()) or 0 in axis or len(set(axis)) < len(axis)
    behaviour = "grows without limit" if grows else "oscillates for ever"
    raise Undefined(f"The signal {behaviour}, so the final value theorem does not apply.")
