"""Working for the rules of the root locus."""

import math

from ...answers.wording import listed
from ...solver import System, gains_for_damping, tex
from ...solver.frequency import on_axis
from ...solver.notation import bracketed
from ...solver.root_locus import BranchEnd, RootLocus
from .pieces import (
    cancellation_note,
    degrees,
    display,
    equals,
    intervals_tex,
    omega_equation,
    paragraphs,
    table,
    tidied,
)


def segments_working(locus: RootLocus) -> str:
    parity = "an odd" if locus.angle_condition else "an even"
    rule = (
        f"A point of the real axis is on the locus if {parity} number of real poles and zeros lie "
        "to its right."
    )
    if not locus.angle_condition:
        rule = rf"The leading gain is negative, so this is a $0^\circ$ locus. {rule}"
    if not locus.segments:
        return f"{rule} There is no such segment."
    return paragraphs(rule, display(intervals_tex(locus.segments, "s", closed=True)))


def asymptotes_working(locus: RootLocus) -> str:
    excess = len(locus.poles) - len(locus.zeros)
    if locus.centroid is None:
        return "There are as many zeros as poles, so there are no asymptotes."
    angles = listed(f"${degrees(angle)}$" for angle in locus.asymptote_angles)
    motion = "to" if excess > 0 else "from"
    if abs(excess) == 1:
        return f"One branch runs {motion} infinity, along the real axis at {angles}."
    poles, zeros = (tex(round(sum(roots).real, 12)) for roots in (locus.poles, locus.zeros))
    return paragraphs(
        f"{abs(excess)} branches run {motion} infinity. Their asymptotes lie at "
        rf"$({degrees(locus.angle_condition)} + 360^\circ k)/{abs(excess)}$, that is {angles}, "
        "and meet at the centroid:",
        display(
            r"\sigma = \frac{\sum \text{poles} - \sum \text{zeros}}{n - m} = "
            rf"\frac{{{poles} - {bracketed(zeros)}}}{{{excess}}} {equals(locus.centroid)}"
        ),
    )


def break_points_working(locus: RootLocus) -> str:
    rule = "Branches meet where $K = -1/L(s)$ has $dK/ds = 0$."
    if locus.break_equation.degree < 1:
        return f"{rule} That happens nowhere."
    rows = [
        [
            f"${tex(p.point)}$",
            f"${tex(p.gain)}$",
            p.kind if p.branches == 2 else f"{p.branches} branches meet",
        ]
        for p in locus.break_points
    ]
    rows += [
        [f"${tex([p.point, p.point.conjugate()])}$", f"${tex(p.gain)}$", "off the real axis"]
        for p in locus.complex_break_points
    ]
    roots = list(dict.fromkeys(locus.break_equation.roots()))
    return paragraphs(
        f"{rule} That gives",
        display(f"{tex(tidied(locus.break_equation))} = 0"),
        rf"with roots ${tex(roots)}$. Only a root where $0 < K < \infty$ is on the locus"
        + (":" if rows else ", and here there is none."),
        table(["$s$", "$K$", "Kind"], rows) if rows else "",
    )


def axis_crossings_working(locus: RootLocus) -> str:
    imaginary = on_axis(locus.loop).imaginary
    if not imaginary:
        return r"$L(j\omega)$ is always real, so the locus is symmetric about the imaginary axis."
    rule = r"The locus meets the imaginary axis where $K = -1/L(j\omega)$ is real and positive."
    lines = [
        rf"- $\omega {equals(crossing.omega)}$ rad/s, with $K {equals(crossing.gain)}$."
        for crossing in locus.axis_crossings
    ]
    origin = ""
    if locus.origin_gain:
        origin = f"A real pole passes through the origin at $K {equals(locus.origin_gain)}$."
    if not lines:
        return paragraphs(rf"{rule} No $\omega > 0$ does that.", origin)
    return paragraphs(
        f"{rule} It is real where ${omega_equation(imaginary)}$, and positive too at:",
        "\n".join(lines),
        origin,
    )


def angles_working(locus: RootLocus) -> str:
    """Departure and arrival angles; empty if every pole and zero is real."""
    if not locus.departures and not locus.arrivals:
        return ""
    rows = [_angle_row(end, "departure from") for end in locus.departures]
    rows += [_angle_row(end, "arrival at") for end in locus.arrivals]
    return paragraphs(
        "At a point of the locus very near a complex pole or zero, the angles from the zeros less "
        f"the angles from the poles add up to ${degrees(locus.angle_condition)}$. Only the angle "
        "from that pole or zero is unknown. Its conjugate has the opposite angle.",
        table(["Angle of", "From other zeros", "From other poles", "Result"], rows),
    )


def _angle_row(end: BranchEnd, label: str) -> list[str]:
    groups = (end.from_zeros, end.from_poles, end.angles)
    cells = [", ".join(f"${degrees(angle)}$" for angle in group) or "none" for group in groups]
    return [f"{label} ${tex(end.point)}$", *cells]


def root_locus_working(locus: RootLocus) -> str:
    angles = angles_working(locus)
    zeros = f"the zeros (${tex(locus.zeros)}$) or " if locus.zeros else ""
    return paragraphs(
        cancellation_note(locus.loop),
        f"As $K$ rises from 0, the roots of $1 + K L(s) = 0$ leave the poles (${tex(locus.poles)}$)"
        f" for {zeros}infinity.",
        f"**Real axis.** {segments_working(locus)}",
        f"**Asymptotes.** {asymptotes_working(locus)}",
        f"**Break points.** {break_points_working(locus)}",
        f"**Axis crossings.** {axis_crossings_working(locus)}",
        f"**Angles.** {angles}" if angles else "",
    )


def damping_gain_working(loop: System, zeta: float) -> str:
    """The gains at which the locus crosses the line of a damping ratio."""
    rule = (
        rf"Poles with $\zeta = {tex(zeta)}$ lie on the ray at "
        rf"$\cos^{{-1}}\zeta = {degrees(math.degrees(math.acos(zeta)))}$ to the negative real axis."
    )
    rows = [
        [f"${tex([p.point, p.point.conjugate()])}$", f"${tex(p.gain)}$"]
        for p in gains_for_damping(loop, zeta)
    ]
    if not rows:
        return f"{rule} The locus never crosses it."
    return paragraphs(
        f"{rule} Where the locus crosses it, the gain is $K = 1/|L(s)|$.",
        table(["$s$", "$K$"], rows),
    )
