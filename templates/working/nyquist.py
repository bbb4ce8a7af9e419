"""Working for the Nyquist criterion."""

from collections.abc import Iterable

from ...solver import System, tex
from ...solver.algebraic import positive_roots
from ...solver.frequency import RealAxisCrossing, on_axis
from ...solver.notation import bracketed
from ...solver.nyquist import Nyquist, turns_at
from .pieces import (
    cancellation_note,
    display,
    omega_equation,
    omega_tex,
    paragraphs,
    several,
    table,
)

_DIRECTIONS = {1: "upwards", -1: "downwards", 0: "does not cross"}


def real_axis_condition(loop: System, name: str = "L") -> str:
    """L(jω) in real and imaginary parts, and the equation for the frequencies where it is real."""
    parts = on_axis(loop)
    if not parts.imaginary:
        return rf"${name}(j\omega)$ is real at every frequency."
    common = parts.imaginary.gcd(parts.real).gcd(parts.den_squared)
    real, imaginary, size = (
        omega_tex(part // common) for part in (parts.real, parts.imaginary, parts.den_squared)
    )
    equation = parts.imaginary.without_roots_of(parts.den_squared)
    return paragraphs(
        r"Put $s = j\omega$, and multiply above and below by the conjugate of the denominator:",
        display(rf"{name}(j\omega) = \frac{{{real} + j\omega{bracketed(imaginary)}}}{{{size}}}"),
        rf"For $0 < \omega < \infty$ the imaginary part is zero only if "
        f"${omega_equation(equation)}$."
        if positive_roots(equation)
        else r"For $0 < \omega < \infty$ the imaginary part is never zero.",
    )


def crossings_table(crossings: Iterable[RealAxisCrossing], name: str = "L") -> str:
    """Where the plot meets the real axis, and which way it is going."""
    rows = [
        [f"${tex(c.omega)}$", f"${tex(c.value)}$", _DIRECTIONS[c.direction] if c.value else ""]
        for c in crossings
    ]
    return table([r"$\omega$ (rad/s)", rf"${name}(j\omega)$", "Direction"], rows) if rows else ""


def open_loop_count(result: Nyquist) -> str:
    """P, and how the contour treats poles on the axis."""
    text = (
        f"The open-loop poles are ${tex(result.loop.poles())}$. "
        f"The right half-plane holds {result.P or 'none'} of them, so $P = {result.P}$."
    )
    if not result.axis_poles:
        return text
    return (
        f"{text} The contour steps to the right of the poles on the axis, so they do not count. "
        r"Each of them turns the plot through $180^\circ$ clockwise, on an arc of infinite radius."
    )


def encirclement_count(result: Nyquist) -> str:
    """N, from the crossings of the real axis to the left of −1."""
    lines = [
        rf"- The crossing at ${tex(c.value)}$ ($\omega = {tex(c.omega)}$) goes "
        f"{_DIRECTIONS[c.direction]}{'' if c.is_at_an_end else ', as does its mirror image'}: "
        f"${turns_at(c):+d}$."
        for c in result.crossings
        if turns_at(c)
    ]
    total = f"So $N = {result.N}$."
    if not on_axis(result.loop).imaginary:
        return f"The plot lies along the real axis, apart from any arcs. In all, $N = {result.N}$."
    if arcs := result.N - result.turns_from_crossings:
        lines.append(f"- The arcs at infinity cross the negative real axis: ${arcs:+d}$.")
    if not lines:
        return f"The plot never crosses the real axis to the left of $-1$. {total}"
    return paragraphs(
        "Count the crossings of the real axis to the left of $-1$. Upwards is clockwise and "
        "counts $+1$; downwards counts $-1$.",
        "\n".join(lines),
        total,
    )


def nyquist_conclusion(result: Nyquist) -> str:
    verdict = "It is **stable**." if result.is_stable else "It is **unstable**."
    if result.Z == 0 and not result.is_stable:
        verdict = "But a cancelled pole stays on the imaginary axis, so it is **not stable**."
    return paragraphs(
        display(f"Z = N + P = {result.N} + {result.P} = {result.Z}"),
        f"The closed loop has {several(result.Z, 'pole')} in the right half-plane. {verdict}",
    )


def nyquist_working(result: Nyquist) -> str:
    return paragraphs(
        "$N$ counts the clockwise turns of the plot around $-1$.",
        cancellation_note(result.loop),
        open_loop_count(result),
        real_axis_condition(result.loop),
        crossings_table(result.crossings),
        encirclement_count(result),
        nyquist_conclusion(result),
    )
