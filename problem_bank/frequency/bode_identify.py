"""The transfer function behind a plotted Bode diagram."""

import math
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from ...answers import Count, Number, Numbers, TransferFunction
from ...solver import System, bode_form, s
from ...templates.figures import ORANGE, Plot, bode_plot, number
from ...templates.working import bode_form_tex, table
from .. import Draw, Parameters, Question, problem
from ..systems import standard_pair
from ._measured import fitted

FORMS = {
    "straight-lines": "A minimum-phase system, from its straight-line magnitude",
    "with-phase": "The same, but the phase must tell which half-plane the zero is in",
    "resonant": "A lightly damped pair, from its exact curves",
}
SPAN = (0.1, 1000)
CORNERS = [Fraction(n, 10) * 10**power for power in range(4) for n in (1, 2, 3, 4, 5, 6)]
GAINS = [Fraction(n, 100) * 10**power for power in range(3) for n in (20, 25, 30, 40, 50, 80, 150)]
DAMPINGS = [Fraction(n, 100) for n in (5, 6, 8, 10, 12, 15, 20, 25)]
Real = Fraction | float


def draw(rng: Draw) -> Parameters:
    gain = rng.choice(GAINS)
    if rng.form == "resonant":
        rng.require(not 0.7 < gain < 1.4, "the dc gain is too near 0 dB")
        omega = rng.choice(CORNERS[7:19])
        rng.require(gain * omega**2 <= 20000, "the numerator is too large")
        return {"gain": gain, "omega": omega, "zeta": rng.choice(DAMPINGS)}
    corners = rng.distinct(3, [corner for corner in CORNERS if 0.3 <= corner <= 300])
    rng.require(all(b >= 4 * a for a, b in pairwise(corners)), "two corners are too close")
    rng.require(corners[0] != 1, "the marked level would be the gain itself")
    zero = corners.pop(rng.randrange(3))
    rng.require(gain * math.prod(corners) / zero <= 20000, "the numerator is too large")
    side = rng.choice([1, -1]) if rng.form == "with-phase" else 1
    return {"gain": gain, "n": rng.randint(1, 2), "zero": zero, "side": side, "poles": corners}


@problem(
    "bode-identify",
    "Reading a Bode diagram",
    topic="Frequency",
    draw=draw,
    forms=FORMS,
)
def write(q: Question, **drawn: Any) -> None:
    """The corners, the gain and the transfer function behind a plotted Bode diagram."""
    (write_resonant if q.form == "resonant" else write_real_factors)(q, **drawn)


def real_factors(gain: Real, n: int, zero: Real, poles: list[Real]) -> System:
    """In Bode form, with a factor 1 + s/zero. A negative `zero` lies in the right half-plane."""
    top = s + zero if zero > 0 else -zero - s
    scale = gain * math.prod(poles) / abs(zero)
    return scale * top / math.prod((s + pole for pole in poles), start=s**n)


def write_real_factors(
    q: Question, gain: Fraction, n: int, zero: Fraction, side: int, poles: list[Real]
) -> None:
    G, has_phase = real_factors(gain, n, side * zero, poles), q.form == "with-phase"
    bode = bode_form(G)
    fit, first = cache(lambda: fitted(bode, zeros=1)), bode.corners[0]
    level = round(bode.straight_magnitude(first), 1)
    q.require(abs(level) > 3, "the marked level is too near 0 dB")

    def mark_corners(magnitude: Plot, *_: Plot) -> None:
        for corner in bode.corners[1:]:
            magnitude.point(corner, bode.straight_magnitude(corner), colour=ORANGE)
        magnitude.point(first, level, f"{number(level, 4)} dB", colour=ORANGE, side="above")

    q.statement(
        """
        <% if has_phase %>
        The straight-line Bode diagram of $G(s)$ is drawn below. No pole is in the right
        half-plane, but a zero may be.
        <% else %>
        The straight-line magnitude of $G(s)$ is drawn below. No pole or zero is in the right
        half-plane.
        <% endif %>
        The poles and zeros are real, and $G(s)$ is positive for small positive $s$. Every corner
        of the magnitude is marked with a dot, at a frequency that has a grid line. The first dot is
        labelled with its level.

        << figure >>
        """,
        has_phase=has_phase,
        figure=bode_plot(
            G,
            curves="straight",
            phase=has_phase,
            span=SPAN,
            marks=mark_corners,
            caption="The Bode diagram of G(s)",
        ),
    )
    q.hint(
        "The first slope counts the integrators. From there, a bend downwards is a pole and a bend "
        "upwards is a zero. Find the gain last, from the level of the first corner."
    )

    q.part(
        "integrators",
        "How many poles does $G(s)$ have at the origin?",
        Count(n),
        confirm=lambda: fit().integrators,
    )
    q.mistake(
        "last slope for first",
        n + 1,
        "Only the slope below every corner counts the integrators: $-20$ dB a decade for each.",
    )

    q.part(
        "pole_corners",
        "List the corner frequencies that belong to poles. A pole at the origin has none.",
        Numbers(poles, unit="rad/s"),
        weight=2,
        confirm=lambda: np.abs(np.roots(fit().den)),
        from_plot=True,
    )
    q.mistake(
        "every corner taken for a pole",
        bode.corners,
        "A pole bends the line downwards. Where it bends upwards there is a zero.",
        credit=0.3,
    )

    q.part(
        "zero_corners",
        "List the corner frequencies that belong to zeros.",
        Numbers([zero], unit="rad/s"),
        weight=1.5,
        confirm=lambda: np.abs(np.roots(fit().num)),
        from_plot=True,
    )
    q.mistake("poles for zeros", poles, "A zero bends the line upwards, and a pole downwards.")

    def gain_from(integrators: int, pole_corners: list[float], zero_corners: list[float]) -> float:
        return 10 ** (level / 20) * min(pole_corners + zero_corners) ** integrators

    q.part(
        "gain",
        "In Bode form, $G(s)$ is a gain $K_0$ times factors that are each 1 at $s = 0$, over a "
        "power of $s$. Find $K_0$, as a plain number and not in dB.",
        Number(gain),
        weight=2.5,
        confirm=lambda: fit().gain,
        follow=gain_from,
        from_plot=True,
    )
    q.mistake(
        "level at the corner for the gain",
        gain / first**n,
        r"With $n$ integrators the first line is $K_0/\omega^n$. It is $K_0$ only at $\omega = 1$.",
    )
    q.mistake(
        "10 log for 20 log",
        10 ** (level / 10) * first**n,
        r"A level in dB is $20\log_{10}|G|$, so divide it by 20 before you raise 10 to it.",
    )

    def system_from(
        integrators: int, pole_corners: list[Real], zero_corners: list[Real], gain: float
    ) -> System:
        (corner,) = zero_corners
        return real_factors(gain, integrators, side * corner, pole_corners)

    q.part(
        "transfer_function",
        "Write down $G(s)$.",
        TransferFunction(G),
        weight=3,
        confirm=lambda: fit().system,
        follow=system_from,
        from_plot=True,
    )
    q.mistake(
        "gain not normalised",
        G * zero / math.prod(poles),
        "$K_0$ goes with factors $1 + s/a$. If you write them as $s + a$, the number in front "
        "changes.",
        credit=0.5,
    )
    q.mistake(
        "zero in the wrong half-plane",
        real_factors(gain, n, -side * zero, poles),
        "$1 + s/a$ and $1 - s/a$ have the same magnitude. The first adds phase, and the second "
        "takes it away.",
        credit=0.4,
        when=has_phase,
    )

    slopes = [bode.initial_slope, *map(bode.slope_after, bode.corners)]
    q.solution(
        r"""
        **(a)** The first line has a slope of $<< bode.initial_slope >>$ dB a decade. Each pole at
        the origin gives $-20$, so there << "is one" if n == 1 else "are two" >>.

        **(b)** A pole lowers the slope by 20 dB a decade, and a zero raises it by as much:

        << bends >>

        The poles have their corners at $<< poles[0] >>$ and $<< poles[1] >>$ rad/s.

        **(c)** The one bend upwards is a zero, with its corner at $<< zero >>$ rad/s.

        **(d)** Up to the first corner the gain is $K_0/\omega<< power >>$. It reaches
        $<< level >>$ dB at $<< first >>$ rad/s, so
        $$K_0 = << first >><< power >> \times 10^{<< level >>/20} \approx << gain >>.$$

        **(e)**
        <% if has_phase %>
        At high frequency the poles alone would give $<< bode.initial_phase - 180 >>^\circ$, and the
        plotted phase heads for $<< bode.final_phase >>^\circ$. So the zero
        << "adds" if side > 0 else "takes off another" >> $90^\circ$: it is in the
        << "left" if side > 0 else "right" >> half-plane.
        <% endif %>
        Put the factors together:
        $$G(s) = << bode_form_tex(bode) >> = << G >>.$$

        << picture >>
        """,
        G=G,
        bode=bode,
        bode_form_tex=bode_form_tex,
        first=first,
        level=level,
        power="^2" if n == 2 else "",
        bends=table(
            ["Corner (rad/s)", "Slope before (dB/decade)", "Slope after", "Factor"],
            (
                [f"${corner:g}$", f"${old}$", f"${new}$", "pole" if new < old else "zero"]
                for corner, (old, new) in zip(bode.corners, pairwise(slopes), strict=True)
            ),
        ),
        picture=bode_plot(
            G,
            annotated=True,
            curves="straight",
            phase=False,
            span=SPAN,
            caption="Slopes and corners",
        ),
    )


def write_resonant(q: Question, gain: Fraction, omega: Fraction, zeta: Fraction) -> None:
    G, level, rise = (
        standard_pair(zeta, omega, gain),
        20 * math.log10(gain),
        -20 * math.log10(2 * zeta),
    )
    fit, floor = cache(lambda: fitted(bode_form(G), zeros=0)), 5 * math.floor(level / 5) - 15
    frame = {"span": (float(omega) / 20, float(omega) * 5), "magnitude_limits": (floor, floor + 45)}

    def mark_rise(magnitude: Plot, phase: Plot) -> None:
        at = float(omega)
        magnitude.hline(level, f"{number(round(level, 1))} dB")
        magnitude.dimension((at, level), (at, level + rise), f"{rise:.1f} dB", colour=ORANGE)
        phase.point(at, -90, f"ω_{{n}} = {number(at)}", colour=ORANGE, side="right")

    q.statement(
        """
        The Bode diagram below is that of a stable system $G(s)$ with two poles and no zeros. Its
        natural frequency lies on a grid line.

        << figure >>
        """,
        figure=bode_plot(G, **frame, caption="The Bode diagram of G(s)"),
    )
    q.hint(
        r"Put $s = 0$ and then $s = j\omega_n$ in "
        r"$K_0\omega_n^2/(s^2 + 2\zeta\omega_n s + \omega_n^2)$, and look for those two points on "
        "the plot."
    )

    q.part(
        "gain",
        "Find the dc gain, as a plain number and not in dB.",
        Number(gain),
        weight=2,
        confirm=lambda: fit().gain,
        from_plot=True,
    )
    q.mistake(
        "10 log for 20 log",
        gain**2,
        r"A level in dB is $20\log_{10}|G|$, so divide it by 20 before you raise 10 to it.",
    )

    q.part(
        "natural_frequency",
        r"Find the natural frequency $\omega_n$.",
        Number(omega, unit="rad/s"),
        weight=2,
        confirm=lambda: fit().den[0] ** -0.5,
        from_plot=True,
    )

    q.part(
        "damping",
        r"Find the damping ratio $\zeta$.",
        # It comes from the difference of two readings.
        Number(zeta, tolerance=max(0.15, q.conventions.plot_tolerance, q.conventions.tolerance)),
        weight=3,
        confirm=lambda: fit().den[1] / (2 * fit().den[0] ** 0.5),
        follow=lambda gain: gain / (2 * 10 ** ((level + rise) / 20)),
    )
    q.mistake(
        "no factor 2",
        2 * zeta,
        r"At $\omega_n$ the gain is $1/(2\zeta)$ times the dc gain.",
        credit=0.3,
    )
    q.mistake(
        "dc gain left out",
        zeta / gain,
        r"$\zeta$ sets the height of the peak above the dc gain, not above 0 dB.",
    )

    q.part(
        "transfer_function",
        "Write down $G(s)$.",
        TransferFunction(G),
        weight=3,
        confirm=lambda: fit().system,
        follow=lambda gain, natural_frequency, damping: standard_pair(
            damping, natural_frequency, gain
        ),
        from_plot=True,
    )
    q.mistake(
        "gain not normalised",
        G / omega**2,
        r"At $s = 0$ the denominator is $\omega_n^2$, so the numerator is the dc gain times that.",
        credit=0.5,
    )

    q.solution(
        r"""
        **(a)** At low frequency the phase is $0^\circ$ and the gain is $<< level >>$ dB, so
        $K_0 = 10^{<< level >>/20} \approx << gain >>$.

        **(b)** At $s = j\omega_n$ the system $K_0\omega_n^2/(s^2 + 2\zeta\omega_n s + \omega_n^2)$
        equals $K_0/(2\zeta j)$, whose phase is $-90^\circ$. The plot has that phase at
        $\omega_n = << omega >>$ rad/s.

        **(c)** The gain there is $<< rise >>$ dB above the dc gain, so
        $1/(2\zeta) = 10^{<< rise >>/20}$ and $\zeta \approx << zeta >>$.

        **(d)** Put the three together:
        $$G(s) = \frac{<< gain >> \times << omega >>^2}
        {s^2 + 2 \times << zeta >> \times << omega >>s + << omega >>^2} = << G >>.$$

        << picture >>
        """,
        G=G,
        level=round(level, 1),
        rise=round(rise, 1),
        picture=bode_plot(
            G, **frame, annotated=True, marks=mark_rise, caption="The three readings"
        ),
    )
