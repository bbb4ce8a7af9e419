"""The root locus for a parameter that is not the loop's gain."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...answers import Intervals, Number, Polynomial, TransferFunction
from ...solver import Poly, System, gain_range, s, tex
from ...solver.system import unfactored
from ...templates import working
from ...templates.figures import ORANGE, Figure, Plot, Ratio, feedback_loop, number, root_locus_plot
from .. import Draw, Parameters, Question, brute_force, problem
from ..stability._crossing import (
    auxiliary_frequency,
    loop_behind,
    name_missing_root,
    oscillating_limit,
)

FORMS = {
    "pole": "The position of an actuator's pole",
    "zero": "The position of a PI controller's zero",
    "rate-feedback": "The amount of rate feedback",
}


def draw(rng: Draw) -> Parameters:
    """The plant's poles as the a of s + a."""
    match rng.form:
        case "pole":
            a, b = poles = rng.distinct(2, range(9))
            gain, limit = 10 * rng.randint(2, 120), rng.randint(1, 15)
            if rng.no_calculator:
                gain = (a + b) * (a + limit) * (b + limit)
            rng.require(gain > (a + b) * (1.4 * a + 0.4 * b) * (1.4 * b + 0.4 * a), "a low limit")
        case "zero":
            gain, poles = rng.randint(2, 40), rng.distinct(2, range(1, 11))
        case _:
            a, b, c = poles = rng.distinct(3, range(8))
            gain = 50 * rng.randint(1, 40)
            rng.require(gain > 2 * (a + b + c) * (a * b + b * c + c * a), "a low limit")
    return {"gain": gain, "poles": poles}


@dataclass(frozen=True)
class _Loop:
    """The loop gain is (num + p·num_slope)/(den + p·den_slope)."""

    story: str
    gain_tex: str
    diagram: Figure
    num: Poly
    den: Poly
    num_slope: Poly
    den_slope: Poly
    other_block: Callable[[float], tuple[list[float], list[float]]]  # all but G, for a given p


def _moving_pole(G: System) -> _Loop:
    return _Loop(
        story="is driven through an actuator $1/(s + p)$, with unity negative feedback",
        gain_tex=r"\frac{1}{s + p}",
        diagram=feedback_loop(Ratio("1", "s + p"), Ratio.of(G), names=["Actuator", "Plant"]),
        num=G.num,
        den=(G / s).den,
        num_slope=Poly(),
        den_slope=G.den,
        other_block=lambda p: ([1], [1, p]),
    )


def _moving_zero(G: System) -> _Loop:
    return _Loop(
        story="is driven by a PI controller $(s + p)/s$, with unity negative feedback",
        gain_tex=r"\frac{s + p}{s}",
        diagram=feedback_loop(Ratio("s + p", "s"), Ratio.of(G), names=["Controller", "Plant"]),
        num=(s * G).num,
        den=(G / s).den,
        num_slope=G.num,
        den_slope=Poly(),
        other_block=lambda p: ([1, p], [1, 0]),
    )


def _rate_feedback(G: System) -> _Loop:
    return _Loop(
        story="has negative feedback of its output and its output's rate, through $1 + ps$",
        gain_tex="(1 + ps)",
        diagram=feedback_loop(Ratio.of(G), feedback="1 + ps", names=["Plant"]),
        num=G.num,
        den=G.den,
        num_slope=(s * G).num,
        den_slope=Poly(),
        other_block=lambda p: ([p, 1], [1]),
    )


@problem(
    "root-locus-parameter",
    "The root locus for another parameter",
    topic="Root locus",
    draw=draw,
    forms=FORMS,
    no_calculator=True,
)
def write(q: Question, gain: int, poles: list[int]) -> None:
    """The equivalent loop for a pole, a zero or a rate gain, and the stable range read from it."""
    G = System(gain) / math.prod(s + a for a in poles)
    loop = {"pole": _moving_pole, "zero": _moving_zero, "rate-feedback": _rate_feedback}[q.form](G)
    fixed, slope = loop.den + loop.num, loop.den_slope + loop.num_slope
    L = System(slope) / unfactored(fixed)
    stable = gain_range(L).positive()
    limit = oscillating_limit(q, stable)
    second = cache(lambda: _from_two_values(G, loop))

    q.statement(
        """
        The plant
        $$G(s) = << G >>$$
        << loop.story >>. The parameter $p > 0$ can be chosen.

        << loop.diagram >>
        """,
        G=G,
        loop=loop,
    )

    q.part(
        "polynomial",
        "Find the closed-loop characteristic polynomial, in $s$ and $p$.",
        Polynomial(_in_p(fixed, slope), symbols=("p",)),
        weight=2,
        confirm=lambda: _in_p(second().den, second().num),
    )
    q.mistake(
        "positive feedback",
        _in_p(loop.den - loop.num, loop.den_slope - loop.num_slope),
        "With negative feedback the numerator of the loop gain is added to its denominator.",
    )

    q.part(
        "equivalent_loop",
        "To draw the locus of the poles as $p$ varies, the characteristic equation is put in the "
        "form $1 + p L(s) = 0$, where $L(s)$ does not contain $p$. Find $L(s)$.",
        TransferFunction(L),
        weight=4,
        confirm=second,
        follow=lambda polynomial: loop_behind(polynomial, "p"),
    )
    q.mistake(
        "upside down",
        L**-1,
        "The terms in $p$ make the numerator. Divide by the terms without it.",
    )
    q.mistake(
        "open-loop poles kept",
        System(slope, loop.den),
        "The denominator is every term without $p$, and some of those come from the numerator of "
        "the loop gain. Its roots are the closed-loop poles at $p = 0$.",
    )

    q.part(
        "stable_range",
        "Find the range of $p$ for which the loop is stable. A pole on the imaginary axis does not "
        "count as stable.",
        Intervals(stable.pairs, variable="p", loop=L, domain="p > 0"),
        weight=2.5,
        confirm=lambda: brute_force.stable_gains(second()),
        follow=lambda equivalent_loop: gain_range(equivalent_loop).pairs,
    )
    q.mistake(
        "wrong side of the limit",
        [(limit.gain, math.inf) if limit.gain == stable.pairs[0][1] else (0, limit.gain)],
        "The limit is right. Test one value of $p$ to see which way the branches cross the axis: "
        "a parameter need not act as a gain does.",
        credit=0.4,
    )

    q.part(
        "frequency",
        r"That locus crosses the imaginary axis at $\pm j\omega$, with $\omega > 0$. "
        r"Find $\omega$.",
        Number(limit.oscillation, unit="rad/s"),
        weight=1.5,
        confirm=lambda: brute_force.axis_crossing(second())[1],
        follow=lambda equivalent_loop, stable_range: auxiliary_frequency(
            equivalent_loop, max(filter(math.isfinite, stable_range.ends))
        ),
    )
    name_missing_root(q, limit)

    def mark_crossing(plot: Plot) -> None:
        label = f"p = {number(limit.gain)}"
        plot.point(0, limit.oscillation or 0, label, colour=ORANGE, side="right")

    q.hint(
        "Clear the fractions in $1 + \\text{loop gain} = 0$. Gather the terms in $p$, and "
        "divide the equation by the rest."
    )
    array = stable.routh
    q.solution(
        r"""
        **(a)** The closed-loop poles are the roots of
        $$1 + << loop.gain_tex >> \cdot << G >> = 0.$$
        Clear the fractions and multiply out:
        $$<< polynomial >> = 0.$$

        **(b)** Gather the terms in $p$,
        $$(<< fixed >>) + << in_p >> = 0,$$
        and divide by the first bracket. That gives $1 + p L(s) = 0$ with
        $$L(s) = << L >>.$$
        Now $p$ stands where a gain would, and the usual rules apply. The branches start from the
        poles of $L(s)$, at $<< L.poles() >>$, which are not the plant's.

        << plot >>

        **(c)** The Routh array of the polynomial finds the crossing.

        << routh >>

        **(d)** << oscillation >>
        """,
        polynomial=working.characteristic_tex(array).replace("K", "p"),
        fixed=fixed,
        in_p=rf"p\,({tex(slope)})" if slope.degree else f"{tex(slope)}p",
        L=L,
        plot=root_locus_plot(L, marks=mark_crossing, caption="The locus as p rises from 0"),
        routh="\n\n".join(
            [
                working.routh_table(array),
                working.gain_conditions(array),
                working.gain_conclusion(stable),
            ]
        ).replace("K", "p"),
        oscillation=working.oscillation_working(stable, limit).replace("K", "p"),
    )


def _in_p(fixed: Poly, slope: Poly) -> str:
    return f"{System(fixed)} + p*({System(slope)})"


def _from_two_values(G: System, loop: _Loop) -> System:
    """The equivalent loop, from the loop as python-control closes it at p = 0 and at p = 1."""
    import control

    closed = ((G.to_control() * control.tf(*loop.other_block(p))).feedback() for p in (0, 1))
    at_zero, at_one = (system.den[0][0] for system in closed)
    return System(np.polysub(at_one, at_zero).tolist(), at_zero.tolist())
