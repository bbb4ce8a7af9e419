"""The rules for sketching a root locus."""

import math
from functools import cache
from itertools import pairwise

import numpy as np

from ...answers import Intervals, Number, Numbers
from ...solver import System, gain_range, root_locus, s, tex
from ...solver.root_locus import RootLocus
from ...templates import working
from ...templates.figures import root_locus_plot
from ...templates.working.pieces import degrees, paragraphs
from .. import Draw, Parameters, Question, brute_force, problem
from ..stability._crossing import auxiliary_frequency, name_missing_root, oscillating_limit
from . import _swept_locus as swept

FORMS = {
    "complex-poles": "Two real poles and a complex pair: every rule",
    "real-poles": "Three real poles: no departure angle",
    "with-zero": "A zero, a real pole and a complex pair: no break point",
    "break-in": "An unstable plant with a zero: a breakaway and a break-in, no asymptotes",
}


def draw(rng: Draw) -> Parameters:
    """Real poles and zeros as the a of s + a, and a complex pair as its σ and ω."""
    gain, zeros, pair = rng.choice([1, 2, 4, 5, 10]), [], [rng.randint(1, 6), rng.randint(1, 6)]
    match rng.form:
        case "complex-poles":
            gain, poles = 1, [rng.randint(0, 3), rng.randint(2, 12)]
            rng.require(poles[1] > poles[0] + 1, "the real poles are too close")
        case "real-poles":
            poles, pair = rng.distinct(3, range(15)), []
        case "with-zero":
            poles = [rng.randint(0, 5)]
            zeros = [poles[0] + 3 * pair[0] + rng.randint(2, 8)]
        case _:
            poles, zeros, pair = [-rng.randint(2, 12), rng.randint(0, 4)], [rng.randint(2, 16)], []
            rng.require(-poles[0] > poles[1] < zeros[0], "the poles and the zero are out of order")
    return {"gain": gain, "zeros": zeros, "poles": poles, "pair": pair}


@problem(
    "root-locus-rules",
    "Sketching a root locus",
    topic="Root locus",
    draw=draw,
    forms=FORMS,
    no_calculator=("real-poles", "break-in"),
)
def write(q: Question, gain: int, zeros: list[int], poles: list[int], pair: list[int]) -> None:
    """Real-axis segments, asymptotes, departure angle, break points and the axis crossing."""
    quadratic = [System([1, 2 * pair[0], pair[0] ** 2 + pair[1] ** 2])] if pair else []
    L = math.prod((s + a for a in zeros), start=System(gain))
    L /= math.prod([*(s + a for a in poles), *quadratic])
    locus = root_locus(L)

    q.statement(
        r"""
        A loop with negative feedback has the characteristic equation $1 + K L(s) = 0$, where
        $$L(s) = << L >>.$$
        Find what is needed to sketch its root locus for $K > 0$.
        """,
        L=L,
    )
    q.hint(
        "Mark the poles and zeros of $L(s)$ on a sketch first. Break points have $dK/ds = 0$ with "
        "$K = -1/L(s)$, and the Routh array finds the crossing of the imaginary axis."
    )
    q.solution(
        "$L(s)$ has poles at $<< locus.poles >>$, and "
        "<% if zeros %>a zero at $<< locus.zeros >>$<% else %>no zeros<% endif %>.",
        locus=locus,
    )

    weighted_rules = {
        "complex-poles": {_segments: 1, _asymptotes: 2, _departure: 2, _breaks: 2, _crossing: 3},
        "real-poles": {_segments: 2, _asymptotes: 2, _breaks: 3, _crossing: 3},
        "with-zero": {_segments: 1, _asymptotes: 2, _departure: 4, _crossing: 3},
        "break-in": {_segments: 3, _breaks: 4, _crossing: 3},
    }
    steps = [
        step for rule, weight in weighted_rules[q.form].items() for step in rule(q, locus, weight)
    ]
    for letter, step in zip("abcdefg", steps, strict=False):
        q.solution("**(<< letter >>)** << step >>", letter=letter, step=step)
    q.solution("<< plot >>", plot=root_locus_plot(L, annotated=True))


# Each rule asks its parts, which share its weight, and returns the working for each of them.


def _segments(q: Question, locus: RootLocus, weight: float) -> list[str]:
    pairs = [(segment.low, segment.high) for segment in locus.segments]
    q.part(
        "segments",
        "Which parts of the real axis are on the locus? Give a range of $s$, either with all its "
        "end points or with none.",
        Intervals(pairs, variable="s"),
        weight=weight,
        confirm=lambda: swept.segments(locus.loop),
    )
    closed = (f"{low} <= s <= {high}".removeprefix("-inf <= ") for low, high in pairs)
    q.also(" or ".join(closed))
    ends = sorted({-math.inf, math.inf, *(end for pair in pairs for end in pair)})
    q.mistake(
        "even for odd",
        [pair for pair in pairwise(ends) if pair not in pairs],
        "That is the locus for $K < 0$. For $K > 0$ the number of real poles and zeros to the "
        "right of the point must be odd.",
    )
    return [working.segments_working(locus)]


def _asymptotes(q: Question, locus: RootLocus, weight: float) -> list[str]:
    L, excess = locus.loop, locus.loop.relative_degree
    q.part(
        "asymptote_angles",
        "Find the angles of all the asymptotes, counterclockwise from the positive real axis.",
        Numbers(locus.asymptote_angles, unit="deg", angle=True),
        weight=weight / 4,
        confirm=lambda: np.angle(swept.far_poles(L), deg=True),
        fixed=True,
    )
    q.mistake(
        "multiples of 360°",
        [360 * k / excess for k in range(excess)],
        r"Those belong to $K < 0$. Share out the odd multiples of $180^\circ$.",
    )

    q.part(
        "centroid",
        "Find the centroid, the value of $s$ at which the asymptotes meet the real axis.",
        Number(locus.centroid),
        weight=3 * weight / 4,
        confirm=lambda: np.real(swept.far_poles(L)).mean(),
    )
    pole_sum, zero_sum = (round(sum(roots).real) for roots in (locus.poles, locus.zeros))
    q.mistake(
        "zero added",
        (pole_sum + zero_sum) / excess,
        "The sum of the zeros is taken away from the sum of the poles.",
        when=locus.zeros,
    )
    q.mistake(
        "pair counted once",
        (pole_sum - zero_sum - sum(end.point.real for end in locus.departures)) / excess,
        "A complex pair is two poles, so its real part enters the sum twice.",
        when=locus.departures,
    )
    angles = ", ".join(f"${degrees(angle)}$" for angle in locus.asymptote_angles)
    difference = f"{pole_sum} - ({zero_sum})" if zero_sum else pole_sum
    centroid = working.equals(locus.centroid or 0)
    if not zero_sum and math.gcd(pole_sum, excess) == 1:  # the fraction is in its lowest terms
        centroid = working.equals(pole_sum / excess)
    return [
        rf"With $n$ poles and $m$ zeros, $n - m = {excess}$ branches run to infinity, at the "
        rf"angles $(180^\circ + 360^\circ k)/{excess}$. Those are {angles}.",
        r"The asymptotes meet at $$\sigma_a = \frac{\sum \text{poles} - \sum \text{zeros}}{n - m} ="
        rf" \frac{{{difference}}}{{{excess}}} {centroid}.$$",
    ]


def _departure(q: Question, locus: RootLocus, weight: float) -> list[str]:
    (end,) = locus.departures
    q.require(abs(end.angle) > 3, "the departure angle is too near 0")
    q.part(
        "departure_angle",
        "Find the angle at which the locus leaves the complex pole in the upper half-plane, "
        "counterclockwise from the direction of the positive real axis.",
        Number(end.angle, unit="deg", absolute=2, angle=True),
        weight=weight,
        confirm=lambda: swept.departure(locus.loop),
    )
    q.mistake(
        "conjugate left out",
        end.angle + 90,
        "The other pole of the pair counts too. It lies straight below.",
        credit=0.25,
    )
    q.mistake(
        "180° left out",
        end.angle - 180,
        r"The angles must add up to $180^\circ$, not to zero: the branch leaves the opposite way.",
        credit=0.25,
    )
    q.mistake(
        "zero taken as a pole",
        end.angle - 2 * sum(end.from_zeros),
        "The angle from a zero is added. Only the angles from poles are subtracted.",
        when=locus.zeros,
    )
    terms = [f"+ {degrees(angle)}" for angle in end.from_zeros]
    terms += [f"- {degrees(angle)}" for angle in end.from_poles]
    total = 180 + sum(end.from_zeros) - sum(end.from_poles)
    turned = "" if abs(total - end.angle) < 1 else f"That is the direction ${degrees(end.angle)}$."
    return [
        f"Draw a vector to the pole at ${tex(end.point)}$ from every other pole and zero, and find "
        r"its angle. On the locus the phase of $L(s)$ is $180^\circ$, so the branch leaves at "
        r"$180^\circ$, plus the angles from any zeros, less those from the poles: "
        rf"$$\theta = 180^\circ {' '.join(terms)} = {degrees(total)}.$$ {turned}"
    ]


def _breaks(q: Question, locus: RootLocus, weight: float) -> list[str]:
    points = [meeting.point for meeting in locus.break_points]
    branches = [meeting.branches for meeting in locus.break_points]
    q.require(branches == [2] * (1 + len(locus.zeros)), "there are extra break points")
    q.require(min(map(abs, points)) > 0.4, "a break point is too near the origin")
    roots = locus.break_equation.roots()
    q.require(all(abs(root.imag) > 0.5 for root in roots if root.imag), "two branches almost meet")
    q.part(
        "break_points",
        "List the values of $s$ at which branches leave or join the real axis.",
        # Beside a zero, the breakaway point is a small difference of two large numbers.
        Numbers(points, absolute=0.05 if locus.zeros else None),
        weight=weight,
        confirm=lambda: swept.break_points(locus.loop),
    )
    strays = [root.real for root in roots if not root.imag and locus.loop(root.real) > 0]
    q.mistake(
        "root off the locus kept",
        points + strays,
        "A root of $dK/ds = 0$ is a break point only if it lies on a segment of the locus.",
        credit=0.5,
        when=strays,
    )
    q.mistake(
        "break-in left out",
        [max(points)],
        "The branches come back to the real axis, and that is a root of $dK/ds = 0$ too.",
        credit=0.5,
        when=locus.zeros,
    )
    by_trial = (
        "There is no need for a formula for the cubic: try values of $s$ along the segment, and "
        "close in on the one at which it changes sign."
    )
    return [paragraphs(working.break_points_working(locus), by_trial * bool(locus.departures))]


def _crossing(q: Question, locus: RootLocus, weight: float) -> list[str]:
    L, stable = locus.loop, gain_range(locus.loop).positive()
    limit = oscillating_limit(q, stable)
    second = cache(lambda: brute_force.axis_crossing(L))
    # The gain is a difference of terms of the size of the constant one, and so is ω².
    constant, added = L.den(0), limit.gain * L.num(0)
    q.require(min(added, added + constant) > abs(constant) / 2, "the crossing is ill-conditioned")
    q.part(
        "crossing_gain",
        "Find the gain $K$ at which a pair of branches crosses the imaginary axis, at "
        r"$\pm j\omega$ with $\omega > 0$.",
        Number(limit.gain),
        weight=weight / 2,
        confirm=lambda: second()[0],
    )
    q.mistake(
        "numerator's gain left out",
        limit.gain * L.num.leading,
        "That is $K$ times the constant factor in the numerator of $L(s)$. Divide by that factor.",
        credit=0.5,
        when=L.num.leading != 1,
    )
    q.part(
        "crossing_frequency",
        r"Find that $\omega$.",
        Number(limit.oscillation, unit="rad/s"),
        weight=weight / 2,
        confirm=lambda: second()[1],
        follow=lambda crossing_gain: auxiliary_frequency(L, crossing_gain),
    )
    name_missing_root(q, limit)
    return [working.gain_range_working(stable), working.oscillation_working(stable, limit)]
