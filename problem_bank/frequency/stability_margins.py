"""The crossover frequencies of a loop, and its phase, gain and delay margins."""

import cmath
import math
from fractions import Fraction

from ...answers import Number
from ...solver import System, margins, s
from ...solver.margins import Margins
from ...templates.figures import Figure, Plot, Ratio, bode_plot, feedback_loop, nichols_plot
from .. import Draw, Parameters, Question, problem
from ._measured import Measured

FORMS = {
    "formula": "Calculated for an integrator and two real poles",
    "bode": "Read from a Bode diagram",
    "nichols": "Read from a Nichols chart",
}
ROUND_FREQUENCIES = [
    figures * 10.0**power for power in range(-3, 3) for figures in (1, 1.5, 2, 3, 4, 5, 7)
]
DECIBEL_LIMITS = (-30, 15)  # few enough for a grid line at every dB
# A gain margin is read at a frequency that was itself read, so it has more leeway than most.
LEEWAY_DB, LEEWAY_RATIO = 1.5, 0.2
SWAPPED = (
    r"The gain crossover is where the gain is 1, and the phase crossover where the phase is "
    r"$-180^\circ$."
)


def draw(rng: Draw) -> Parameters:
    a, b = rng.distinct(2, range(1, 21))
    scale = 1 if rng.form == "formula" else rng.choice([Fraction(1, 10), Fraction(1, 3), 1, 3, 10])
    gain = Fraction(f"{a * b * (a + b) / 10 ** (rng.uniform(6, 21) / 20):.2g}")
    rng.require(gain >= 1, "the gain is awkwardly small")
    return {"gain": gain * scale**3, "a": a * scale, "b": b * scale}


@problem(
    "stability-margins", "Gain, phase and delay margins", topic="Frequency", draw=draw, forms=FORMS
)
def write(q: Question, gain: Fraction, a: Fraction, b: Fraction) -> None:
    """Both crossover frequencies, and the phase, gain and delay margins."""
    L = gain / (s * (s + a) * (s + b))
    found, measured, from_plot = margins(L), Measured(L), q.form != "formula"
    (unit_gain,), (half_turn,) = found.gain_crossovers, found.phase_crossovers
    q.require(18 < found.phase_margin_deg < 70, "the phase margin is too small or too large")
    q.let(L=L, found=found, wg=unit_gain.omega, wp=half_turn.omega)
    q.let(pm=round(found.phase_margin_deg, 1))  # so that it and the phase, as printed, make 180°
    (pose_plot if from_plot else pose_formula)(q, L, found)

    def phase_margin_at(gain_crossover: float) -> float | None:
        margin = math.degrees(cmath.phase(-L(1j * gain_crossover)))
        return margin if abs(margin) > 5 else None  # at the phase crossover, 0 takes no work

    q.part(
        "gain_crossover",
        r"Find the gain crossover frequency $\omega_{gc}$.",
        Number(unit_gain.omega, unit="rad/s"),
        weight=2,
        confirm=lambda: measured.gain_crossover,
        from_plot=from_plot,
    )
    q.mistake("crossovers swapped", half_turn.omega, SWAPPED)

    q.part(
        "phase_margin",
        "Find the phase margin, in degrees.",
        Number(found.phase_margin_deg, unit="deg", absolute=3 if from_plot else 1),
        weight=2,
        confirm=lambda: measured.phase_margin,
        follow=None if from_plot else phase_margin_at,
        from_plot=from_plot,
    )
    for sign in (1, -1):
        q.mistake(
            "phase for margin",
            sign * (found.phase_margin_deg - 180),
            r"That is the lag at the crossover. The margin is what is left of $180^\circ$.",
            credit=0.3,
        )
    q.mistake(
        "integrator left out",
        found.phase_margin_deg + 90,
        r"The pole at the origin lags by $90^\circ$ at every frequency.",
        when=not from_plot,
    )

    q.part(
        "phase_crossover",
        r"Find the phase crossover frequency $\omega_{pc}$.",
        Number(half_turn.omega, unit="rad/s"),
        weight=2,
        confirm=lambda: measured.crossing_frequencies[0],
        from_plot=from_plot,
    )
    q.mistake("crossovers swapped", unit_gain.omega, SWAPPED)
    q.mistake(
        "square root forgotten",
        a * b,
        r"Setting the imaginary part to zero gives $\omega^2$. Take the square root.",
        credit=0.5,
        when=not from_plot,
    )

    ask_gain_margin(q, L, found, measured)
    ask_delay_margin(q, found, measured)


def ask_gain_margin(q: Question, L: System, found: Margins, measured: Measured) -> None:
    in_db, from_plot = q.conventions.gain_margin == "dB", q.form != "formula"

    def stated(ratio: float) -> float:
        return 20 * math.log10(ratio) if in_db else ratio

    def margin_at(phase_crossover: float) -> float | None:
        ratio = 1 / abs(L(1j * phase_crossover))
        return stated(ratio) if abs(ratio - 1) > 0.1 else None  # at the gain crossover it is 1

    if in_db:
        key = Number(found.gain_margin_db, unit="dB", absolute=LEEWAY_DB if from_plot else 0.2)
    else:
        widest = max(LEEWAY_RATIO, q.conventions.plot_tolerance, q.conventions.tolerance)
        key = Number(found.gain_margin, tolerance=widest if from_plot else None)
    q.part(
        "gain_margin",
        'Find the gain margin, << "in dB" if conventions.gain_margin == "dB" else "as a ratio" >>.',
        key,
        weight=2,
        confirm=lambda: stated(measured.critical_gain),
        follow=None if from_plot else margin_at,
        from_plot=from_plot,
    )
    q.mistake(
        "gain for margin",
        stated(1 / found.gain_margin),
        "That is the gain at the crossover. The margin is the factor that would bring it up to 1.",
        credit=0.3,
    )
    q.mistake(
        "dB for ratio",
        found.gain_margin_db,
        r"That is the margin in dB. As a ratio it is $10^{\text{dB}/20}$.",
        credit=0.5,
        when=not in_db,
    )


def ask_delay_margin(q: Question, found: Margins, measured: Measured) -> None:
    (unit_gain,), (half_turn,) = found.gain_crossovers, found.phase_crossovers
    q.part(
        "delay_margin",
        "Find the delay margin: the shortest time delay in the loop that would leave it no longer "
        "stable.",
        Number(unit_gain.delay, unit="s"),
        weight=2,
        confirm=lambda: measured.delay_margin,
        follow=lambda gain_crossover, phase_margin: math.radians(phase_margin) / gain_crossover,
        from_plot=q.form != "formula",
    )
    q.mistake(
        "degrees for radians",
        found.phase_margin_deg / unit_gain.omega,
        r"A delay $T$ lags by $\omega T$ radians, so turn the phase margin into radians first.",
        credit=0.3,
    )
    q.mistake(
        "wrong crossover",
        math.radians(found.phase_margin_deg) / half_turn.omega,
        "A delay leaves the gain alone, so it uses up the phase margin at the gain crossover.",
    )
    q.solution(
        r"""
        **(e)** A delay $T$ leaves the gain alone and adds a lag of $\omega T$ radians. The loop
        fails when that uses up the phase margin at $\omega_{gc}$:
        $$T = \frac{<< pm >> \times \pi/180}{<< shown(wg) >>}
        \approx << shown(found.delay_margin) >> \text{ s}.$$

        << picture >>
        """
    )


def pose_formula(q: Question, L: System, found: Margins) -> None:
    q.statement(
        """
        A loop with unity negative feedback has the loop transfer function
        $$L(s) = << L >>.$$
        Work from the exact frequency response, not from straight lines. One equation has to be
        solved by trial or by calculator.

        << diagram >>
        """,
        diagram=feedback_loop(Ratio.of(L)),
    )
    q.hint(
        r"Write $|L(j\omega)|$ and the phase factor by factor. The phase margin is found where the "
        r"gain is 1, and the gain margin where $L(j\omega)$ is real and negative."
    )
    q.solution(
        r"""
        **(a)** The gain is
        $$|L(j\omega)| = \frac{<< gain >>}
        {\omega\sqrt{\omega^2 + << a**2 >>}\sqrt{\omega^2 + << b**2 >>}}.$$
        It is 1 where $x = \omega^2$ satisfies
        $x(x + << a**2 >>)(x + << b**2 >>) = << gain >>^2$. The left side rises steadily, so a few
        trials close in on the one positive root, $x = << wg**2 >>$. So $\omega_{gc} = << wg >>$
        rad/s.

        **(b)** The phase there is
        $$-90^\circ - \arctan\frac{<< wg >>}{<< a >>} - \arctan\frac{<< wg >>}{<< b >>}
        = << pm - 180 >>^\circ.$$
        The phase margin is $180^\circ$ more than that: $<< pm >>^\circ$.

        **(c)** At $s = j\omega$ the denominator is
        $-<< a + b >>\omega^2 + j\omega(<< a * b >> - \omega^2)$. It is real and negative where
        $\omega^2 = << a * b >>$, so $\omega_{pc} = << wp >>$ rad/s.

        **(d)** There $|L| = << gain >>/(<< a + b >> \times << a * b >>) = << 1 / ratio >>$. The
        gain may grow by a factor of $<< ratio >>$ before that reaches 1.
        <% if conventions.gain_margin == "dB" %>
        The gain margin is $20\log_{10} << ratio >> = << found.gain_margin_db >>$ dB.
        <% else %>
        That factor is the gain margin.
        <% endif %>
        """,
        ratio=found.gain_margin,
        shown=float,
        picture=bode(L, found, marked=True),
    )


def pose_plot(q: Question, L: System, found: Margins) -> None:
    plot = bode if q.form == "bode" else nichols
    q.statement(
        """
        A stable loop has unity negative feedback. The frequency response of its loop transfer
        function $L(s)$ is plotted below, and there is no crossover outside the frame.
        <% if form == "nichols" %>
        The dots mark frequencies in rad/s. Interpolate between them.
        <% endif %>

        << figure >>
        """,
        figure=plot(L, found, marked=False),
    )
    q.hint(
        r"Where the gain is 0 dB, see how far the phase is from $-180^\circ$. Where the phase is "
        r"$-180^\circ$, see how far the gain is below 0 dB."
    )
    q.solution(
        r"""
        **(a)** The gain passes through 0 dB at $\omega_{gc} \approx << shown(wg) >>$ rad/s.

        **(b)** The phase there is $<< pm - 180 >>^\circ$, which leaves a
        phase margin of $<< pm >>^\circ$ before $-180^\circ$.

        **(c)** The phase passes through $-180^\circ$ at $\omega_{pc} \approx << shown(wp) >>$
        rad/s.

        **(d)** The gain there is $<< shown(-found.gain_margin_db) >>$ dB, so it may rise by
        $<< shown(found.gain_margin_db) >>$ dB before it reaches 0 dB.
        <% if conventions.gain_margin == "dB" %>
        That is the gain margin.
        <% else %>
        As a ratio, the gain margin is
        $10^{<< shown(found.gain_margin_db) >>/20} \approx << shown(found.gain_margin) >>$.
        <% endif %>
        """,
        shown=lambda value: float(f"{value:.3g}"),
        picture=plot(L, found, marked=True),
    )


def bode(L: System, found: Margins, *, marked: bool) -> Figure:
    low = max(omega for omega in ROUND_FREQUENCIES if omega < found.gain_crossovers[0].omega / 3)

    def half_turn(_: Plot, phase: Plot) -> None:
        phase.hline(-180, dashed=False)

    return bode_plot(
        L,
        margins=marked,
        span=(low, 100 * low),
        magnitude_limits=DECIBEL_LIMITS,
        phase_limits=(-240, -90),
        marks=half_turn,
        caption="The margins on the Bode diagram" if marked else "The Bode diagram of L(s)",
    )


def nichols(L: System, found: Margins, *, marked: bool) -> Figure:
    low, high = found.gain_crossovers[0].omega / 1.6, found.phase_crossovers[0].omega * 1.6
    return nichols_plot(
        L,
        annotated=marked,
        omegas=() if marked else [omega for omega in ROUND_FREQUENCIES if low < omega < high],
        magnitude_limits=DECIBEL_LIMITS,
        phase_limits=(-225, -90),
        caption="The margins on the Nichols chart" if marked else "The Nichols chart of L(s)",
    )
