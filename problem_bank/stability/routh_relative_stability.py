"""The gains that keep every pole left of a vertical line, by shifting the axis."""

import math
from functools import cache
from typing import Any

from ...answers import Intervals, Polynomial, Roots
from ...solver import Poly, System, gain_range, routh_with_gain, s
from ...templates.figures import PoleRegion, Ratio, feedback_loop, pole_zero_plot
from ...templates.working import characteristic_tex, gain_conditions, routh_table
from .. import Draw, Parameters, Question, brute_force, problem
from ._crossing import auxiliary_frequency, loop_behind


def draw(rng: Draw) -> Parameters:
    """One pole of the plant lies right of the line, so that K has a lower limit too."""
    sigma = rng.randint(1, 3)
    poles = [rng.randint(0, sigma - 1), *rng.distinct(2, range(sigma + 2, 15))]
    return {"gain": rng.choice([1, 2, 3, 4, 5, 10]), "poles": poles, "sigma": sigma}


@problem(
    "routh-relative-stability",
    "Poles left of a line, by the Routh array",
    topic="Stability",
    draw=draw,
    no_calculator=True,
)
def write(q: Question, gain: int, poles: list[int], sigma: int) -> None:
    """The shifted polynomial, the gains that keep every pole left of −σ, and the limiting poles."""
    G = gain / math.prod((s + pole for pole in poles), start=s**0)
    moved = System(gain, G.den.shifted(-sigma))
    q.require(min(moved.den.coefficients[:3]) > 0, "no gain will do")
    allowed = gain_range(moved)
    (low, high), omega = allowed.pairs[0], allowed.limits[-1].oscillation or 0
    q.require(high > 1.5 * low, "the range is too narrow")
    searched = cache(lambda: brute_force.stable_gains(G, sigma))

    q.statement(
        r"""
        A plant $G(s)$ is controlled by a gain $K > 0$ in a loop with unity negative feedback, where
        $$G(s) = << G >>.$$
        Stability is not enough here: every closed-loop pole must lie strictly to the left of the
        line $\operatorname{Re} s = << -sigma >>$.

        << loop >>
        """,
        G=G,
        loop=feedback_loop("K", Ratio.of(G)),
    )

    q.part(
        "polynomial",
        "Find the closed-loop characteristic polynomial, in $s$ and $K$.",
        Polynomial(f"{G.den} + {gain}*K"),
        weight=2,
        confirm=lambda: brute_force.closed_loop_text(G),
    )
    q.mistake(
        "numerator left out",
        f"{G.den} + K",
        "$K$ multiplies the numerator of $G(s)$, which is not 1 here.",
        when=gain != 1,
    )
    q.mistake(
        "positive feedback",
        f"{G.den} - {gain}*K",
        "Negative feedback gives $1 + K G(s)$, so the numerator is added, not subtracted.",
    )

    q.part(
        "shifted_polynomial",
        "Shift the variable so that the line becomes the imaginary axis. Give the new polynomial, "
        "writing $s$ again for the new variable.",
        Polynomial(f"{moved.den} + {gain}*K"),
        weight=3,
        confirm=lambda: brute_force.closed_loop_text(G, sigma),
        follow=lambda polynomial: _shifted(polynomial, -sigma),
    )
    q.mistake(
        "shifted the wrong way",
        f"{G.den.shifted(sigma)} + {gain}*K",
        "That moves the roots to the left. The new variable must be zero where the line crosses "
        "the real axis.",
        credit=0.3,
    )

    q.part(
        "gain_range",
        "Use the Routh array to find the range of $K$ that meets the requirement.",
        Intervals(allowed.pairs, loop=G, shift=sigma, domain="K > 0"),
        weight=3.5,
        confirm=searched,
        follow=lambda shifted_polynomial: gain_range(loop_behind(shifted_polynomial)).pairs,
    )
    q.mistake(
        "stable range given",
        gain_range(G).pairs,
        "Those gains keep the poles left of the imaginary axis. Test the shifted polynomial.",
    )
    q.mistake(
        "last row forgotten",
        [(0, high)],
        "The $s^0$ row is a condition too. With too little gain, the plant's slowest pole has not "
        "yet crossed the line.",
        credit=0.4,
    )

    q.part(
        "poles",
        "At the upper limit of that range two poles of the loop lie on the line. Find them.",
        Roots(_pair(-sigma, omega)),
        weight=1.5,
        confirm=lambda: _rightmost_pair(G, searched()[-1][1]),
        follow=lambda shifted_polynomial, gain_range: _pair(
            -sigma, auxiliary_frequency(loop_behind(shifted_polynomial), gain_range.ends[-1])
        ),
    )
    q.mistake(
        "not shifted back",
        _pair(0, omega),
        "Those are roots of the shifted polynomial. Undo the shift to get the poles of the loop.",
        credit=0.5,
    )

    q.hint(
        "The Routh array only tests against the imaginary axis. Put $s - << sigma >>$ in place of "
        "$s$: that moves every root to the right by $<< sigma >>$, and the line onto the axis."
    )
    q.solution(
        r"""
        **(a)** The closed-loop poles are the roots of $1 + K G(s) = 0$. Clear the fraction:
        $$<< before >> = 0.$$

        **(b)** Put $s - << sigma >>$ in place of $s$. Every root moves right by $<< sigma >>$, and
        the line becomes the imaginary axis. This is quickest in the factored denominator, which
        becomes $<< moved.den | factored >>$. Multiplied out,
        $$<< after >> = 0.$$

        **(c)** The requirement is met when this shifted loop is stable.

        << table >>

        << conditions >>

        So every pole lies left of the line for
        $$<< low >> < K < << high >>.$$

        **(d)** At $K = << high >>$ the $s^1$ row is zero. The row above it gives the auxiliary
        equation $<< auxiliary >> = 0$, with roots $<< on_axis >>$. Undo the shift: the poles of the
        loop are $<< on_line >>$.

        << plane >>
        """,
        before=characteristic_tex(routh_with_gain(G)),
        moved=moved,
        after=characteristic_tex(allowed.routh),
        table=routh_table(allowed.routh),
        conditions=gain_conditions(allowed.routh),
        low=low,
        high=high,
        auxiliary=Poly([moved.den.coefficient(2), 0, moved.characteristic(high)(0)]),
        on_axis=_pair(0, omega),
        on_line=_pair(-sigma, omega),
        plane=pole_zero_plot(
            (high * G).feedback(),
            annotated=True,
            region=PoleRegion(sigma=sigma),
            caption="The closed-loop poles at the upper limit of K",
        ),
    )


def _pair(real: float, imaginary: float) -> list[complex]:
    return [complex(real, imaginary), complex(real, -imaginary)]


def _rightmost_pair(G: System, gain: float) -> list[complex]:
    return sorted(brute_force.closed_loop_poles(G, [gain])[0], key=lambda pole: pole.real)[-2:]


def _shifted(polynomial: Any, by: int) -> str:
    den, num = polynomial.linear_in("K")
    return f"{den.shifted(by)} + K*({num.shifted(by)})"
