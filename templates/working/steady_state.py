"""Working for steady-state errors."""

from ...solver import tex
from ...solver.steady_state import SteadyState
from .pieces import equals, paragraphs, several, table


def error_table(result: SteadyState) -> str:
    """Each error constant, and the error that it gives."""
    inputs = [
        ("Step, $r = 1$", "K_p", "", result.position_constant, "1 + K_p", result.step_error),
        ("Ramp, $r = t$", "K_v", "s", result.velocity_constant, "K_v", result.ramp_error),
        (
            "Parabola, $r = t^{2}/2$",
            "K_a",
            "s^{2}",
            result.acceleration_constant,
            "K_a",
            result.parabola_error,
        ),
    ]
    rows = [
        [
            label,
            rf"${name} = \lim_{{s \to 0}} {power}L(s) = {tex(constant)}$",
            rf"$\frac{{1}}{{{divisor}}} {equals(error)}$",
        ]
        for label, name, power, constant, divisor, error in inputs
    ]
    return table(["Input", "Error constant", "Steady-state error"], rows)


def steady_state_working(result: SteadyState) -> str:
    return paragraphs(
        f"Under unity negative feedback the poles are ${tex(result.loop.characteristic().roots())}$"
        ". The loop is stable, so the final value theorem applies to the error "
        "$E(s) = R(s)/(1 + L(s))$.",
        f"$L(s)$ has {several(result.system_type, 'pole')} at the origin, so the loop is of "
        f"**type {result.system_type}**.",
        error_table(result),
    )
