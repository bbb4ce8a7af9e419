"""Working for gain, phase and delay margins."""

import math

from ...solver import tex
from ...solver.margins import Margins
from .bandwidth import squared_gain
from .nyquist import real_axis_condition
from .pieces import (
    cancellation_note,
    degrees,
    display,
    equals,
    omega_equation,
    paragraphs,
    table,
)


def phase_margin_working(result: Margins) -> str:
    if result.has_unit_gain_everywhere:
        return "The gain is 1 at every frequency, so there is no single gain crossover."
    top, bottom = result.parts.num_squared, result.parts.den_squared
    size = squared_gain(result.parts, "L")
    if not result.gain_crossovers:
        return paragraphs(
            size,
            r"This is never 1 for $0 < \omega < \infty$. With no gain crossover, "
            "**the phase margin is infinite**.",
        )
    rows = [
        [
            f"${tex(c.omega)}$",
            f"${degrees(c.phase_margin_deg - 180)}$",
            f"${degrees(c.phase_margin_deg)}$",
        ]
        for c in result.gain_crossovers
    ]
    return paragraphs(
        size,
        f"A gain crossover is where this is 1, that is where ${omega_equation(top - bottom)}$. "
        r"The phase margin is $180^\circ$ plus the phase there.",
        table(["Gain crossover (rad/s)", "Phase", "Phase margin"], rows),
    )


def gain_margin_working(result: Margins) -> str:
    condition = real_axis_condition(result.loop)
    if result.is_real_everywhere:
        return f"{condition} So there is no single phase crossover."
    if not result.phase_crossovers:
        return paragraphs(
            condition,
            "At no such frequency is the loop gain finite, real and negative. With no phase "
            "crossover, **the gain margin is infinite**.",
        )
    rows = [
        [f"${tex(x)}$" for x in (c.omega, -1 / c.gain_margin, c.gain_margin, c.gain_margin_db)]
        for c in result.phase_crossovers
    ]
    return paragraphs(
        condition,
        r"A phase crossover is where $L(j\omega)$ is real and negative. "
        r"The gain margin is $1/|L(j\omega)|$ there.",
        table(["Phase crossover (rad/s)", r"$L(j\omega)$", "Gain margin", "In dB"], rows),
    )


def delay_margin_working(result: Margins) -> str:
    delay = result.delay_margin
    if delay is None:
        return "The closed loop is not stable even without a delay, so it has no delay margin."
    if delay == 0:
        return "The gain does not end below 1 at high frequency, so any delay makes it unstable."
    if math.isinf(delay):
        return "A delay changes only the phase. With no gain crossover, no delay makes it unstable."
    first = min(result.gain_crossovers, key=lambda crossover: crossover.delay)
    return paragraphs(
        r"A delay $T$ takes $\omega T$ radians off the phase and leaves the gain alone. "
        "The loop fails when that uses up a phase margin:",
        display(
            rf"T = \frac{{{tex(delay * first.omega)}\ \text{{rad}}}}"
            rf"{{{tex(first.omega)}\ \text{{rad/s}}}} {equals(delay)}\ \text{{s}}"
        ),
    )


def margins_conclusion(result: Margins) -> str:
    if not result.is_stable:
        return "The closed loop is **not stable**, so these margins are no measure of safety."
    notes = ["The closed loop is **stable**."]
    if any(crossover.gain_margin < 1 for crossover in result.phase_crossovers):
        notes.append("A negative gain margin in dB says how far the gain may *fall*.")
    if (dc_gain := result.loop.dc_gain()) < 0 and math.isfinite(dc_gain):
        notes.append(
            rf"The plot also starts on the negative real axis, so a gain factor of "
            f"${tex(-1 / dc_gain)}$ would put a pole at the origin."
        )
    return " ".join(notes)


def margins_working(result: Margins) -> str:
    return paragraphs(
        cancellation_note(result.loop),
        f"**Phase margin.** {phase_margin_working(result)}",
        f"**Gain margin.** {gain_margin_working(result)}",
        f"**Delay margin.** {delay_margin_working(result)}",
        margins_conclusion(result),
    )
