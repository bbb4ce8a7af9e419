"""The resonant peak and the bandwidth of a second-order system."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from ...answers import Number
from ...solver import overshoot_for_damping, s
from ...solver.resonant_pair import ResonantPair
from ...templates.figures import ORANGE, Figure, Plot, Ratio, bode_plot, feedback_loop, number
from .. import Draw, Parameters, Question, problem
from ..systems import standard_pair
from ._measured import Measured, first_change

FORMS = {
    "closed-loop": "The resonance and bandwidth of a loop round two real poles",
    "measured-peak": "From a measured peak to ζ, ωn, the overshoot and the bandwidth",
}
RINGING = (
    r"A step response rings at $\omega_n\sqrt{1 - \zeta^2}$. The gain peaks at a lower frequency "
    "than that."
)


def draw(rng: Draw) -> Parameters:
    if rng.form == "measured-peak":
        low = rng.choice([level for level in range(-6, 21, 2) if level])
        return {"low": low, "high": low + rng.decimal(1.5, 6, 0.1), "omega": rng.randint(2, 40)}
    omega, (a, b) = rng.randint(4, 30), rng.distinct(2, range(1, 21))
    rng.require(0.25 <= (a + b) / (2 * omega) <= 0.55, "the peak is too sharp or too flat")
    rng.require(a * b >= 0.05 * omega**2, "the dc gain is too near 1")
    return {"gain": omega**2 - a * b, "a": a, "b": b}


@problem(
    "resonance-bandwidth", "Resonance and bandwidth", topic="Frequency", draw=draw, forms=FORMS
)
def write(q: Question, **drawn: Any) -> None:
    """The resonant frequency, the peak and the bandwidth, and their link with ζ and ωn."""
    (write_closed_loop if q.form == "closed-loop" else write_measured_peak)(q, **drawn)


def write_closed_loop(q: Question, gain: int, a: int, b: int) -> None:
    G = gain / ((s + a) * (s + b))
    T, omega = G.feedback(), math.sqrt(gain + a * b)
    pair, dc_gain, measured = ResonantPair((a + b) / (2 * omega), omega), T.dc_gain(), Measured(T)
    q.statement(
        """
        The plant
        $$G(s) = << G >>$$
        is in a loop with unity negative feedback. Every part is about the closed loop,
        $T(s) = Y(s)/R(s)$.

        << diagram >>
        """,
        G=G,
        diagram=feedback_loop(Ratio.of(G)),
    )
    q.hint(
        r"Write the denominator of $T(s)$ as $s^2 + 2\zeta\omega_n s + \omega_n^2$. The shape of "
        r"$|T(j\omega)|$ then depends on $\zeta$ alone, and $T(0)$ scales its height."
    )

    q.part(
        "natural_frequency",
        r"Find the natural frequency $\omega_n$.",
        Number(omega, unit="rad/s"),
        confirm=lambda: abs(measured.poles[0]),
    )
    q.mistake("ωn² for ωn", omega**2, r"The constant term is $\omega_n^2$. Take its square root.")
    q.mistake("open loop for closed", math.sqrt(a * b), "Close the loop first: $T = G/(1 + G)$.")

    q.part(
        "damping",
        r"Find the damping ratio $\zeta$.",
        Number(pair.zeta),
        confirm=lambda: -measured.poles[0].real / abs(measured.poles[0]),
        follow=lambda natural_frequency: (a + b) / (2 * natural_frequency),
    )
    q.mistake("no factor 2", 2 * pair.zeta, r"The coefficient of $s$ is $2\zeta\omega_n$.")

    q.part(
        "resonant_frequency",
        r"Find the resonant frequency $\omega_r$, at which $|T(j\omega)|$ is largest.",
        Number(pair.resonant_frequency, unit="rad/s"),
        weight=2.5,
        confirm=lambda: measured.peak_frequency,
        follow=lambda damping, natural_frequency: (
            ResonantPair(damping, natural_frequency).resonant_frequency
        ),
    )
    q.mistake(
        "ωd for ωr",
        omega * math.sqrt(1 - pair.zeta**2),
        RINGING,
    )
    q.mistake("ωn for ωr", omega, r"Damping moves the peak below $\omega_n$.")

    q.part(
        "peak",
        r"Find the resonant peak $M_r = |T(j\omega_r)|$, as a plain number. Give the gain itself, "
        "not its ratio to the dc gain.",
        Number(dc_gain * pair.relative_peak),
        weight=2.5,
        confirm=lambda: measured.gain(measured.peak_frequency),
        follow=lambda damping: dc_gain * ResonantPair(damping).relative_peak,
    )
    q.mistake(
        "dc gain left out",
        pair.relative_peak,
        "The usual formula is for a dc gain of 1. Multiply it by $T(0)$.",
        credit=0.5,
    )
    q.mistake(
        "gain at ωn",
        dc_gain / (2 * pair.zeta),
        r"$T(0)/(2\zeta)$ is the gain at $\omega_n$. The peak is higher, unless $\zeta$ is tiny.",
        credit=0.3,
    )
    q.solution(
        r"""
        **(a)** The closed loop is
        $$T(s) = \frac{G(s)}{1 + G(s)} = << T | expanded >>.$$
        Its denominator is $s^2 + 2\zeta\omega_n s + \omega_n^2$, so
        $\omega_n = \sqrt{<< wn**2 >>} = << wn >>$ rad/s.

        **(b)** $2\zeta\omega_n = << a + b >>$, so $\zeta = << pair.zeta >>$.

        **(c)** With $u = \omega/\omega_n$ the gain is
        $$|T(j\omega)| = \frac{T(0)}{\sqrt{(1 - u^2)^2 + (2\zeta u)^2}}.$$
        The sum under the root is least where $u^2 = 1 - 2\zeta^2 = << 1 - 2 * pair.zeta**2 >>$, so
        $\omega_r = \omega_n\sqrt{1 - 2\zeta^2} = << pair.resonant_frequency >>$ rad/s.

        **(d)** The dc gain is $T(0) = << gain >>/<< wn**2 >> = << dc >>$. At the peak,
        $$M_r = \frac{T(0)}{2\zeta\sqrt{1 - \zeta^2}} = << dc >> \times << pair.relative_peak >>
        = << dc * pair.relative_peak >>.$$
        """,
        T=T,
        pair=pair,
        wn=omega,
        dc=float(dc_gain),
    )
    ask_bandwidth(q, "e", pair, float(dc_gain), lambda: measured)


def write_measured_peak(q: Question, low: int, high: Fraction, omega: int) -> None:
    rise = 10 ** float((high - low) / 20)
    pair = ResonantPair.with_peak(rise, omega)
    measured = cache(lambda: searched_for(rise, omega))
    q.statement(
        r"""
        A stable system $T(s)$ has two poles and no zeros. In a test with sinusoids its gain is
        $<< low >>$ dB at very low frequency. It rises to a peak of $<< high >>$ dB at
        $<< omega >>$ rad/s, and falls from there on.
        """
    )
    q.hint(
        r"The height of the peak above the dc gain depends on $\zeta$ alone. Turn that height from "
        r"dB into a ratio, and solve a quadratic in $\zeta^2$."
    )

    q.part(
        "damping",
        r"Find the damping ratio $\zeta$. Do not assume that it is small.",
        Number(pair.zeta),
        weight=3,
        confirm=lambda: -measured().poles[0].real / abs(measured().poles[0]),
    )
    q.mistake(
        "gain at ωn",
        1 / (2 * rise),
        r"$1/(2\zeta)$ is the relative gain at $\omega_n$. The peak is at a lower frequency, and "
        r"is $1/(2\zeta\sqrt{1 - \zeta^2})$.",
        credit=0.3,
    )
    q.mistake(
        "wrong root",
        math.sqrt(1 - pair.zeta**2),
        r"There is a peak only if $\zeta < 1/\sqrt{2}$, so take the smaller root.",
        credit=0.5,
    )
    if high > 0:
        q.mistake(
            "dc gain left out",
            ResonantPair.with_peak(10 ** float(high / 20), omega).zeta,
            r"$\zeta$ sets the height of the peak above the dc gain, not above 0 dB.",
        )

    q.part(
        "natural_frequency",
        r"Find the natural frequency $\omega_n$.",
        Number(pair.natural_frequency, unit="rad/s"),
        weight=2,
        confirm=lambda: abs(measured().poles[0]),
        follow=lambda damping: omega / ResonantPair(damping).resonant_frequency,
    )
    q.mistake("ωr for ωn", omega, r"Damping moves the peak below $\omega_n$.")
    q.mistake(
        "ωd for ωr",
        omega / math.sqrt(1 - pair.zeta**2),
        RINGING,
    )

    q.part(
        "overshoot",
        "Find the overshoot of the step response, as a percentage of its final value.",
        Number(overshoot_for_damping(pair.zeta), unit="%"),
        weight=2,
        confirm=lambda: measured().overshoot,
        follow=lambda damping: overshoot_for_damping(damping),
    )
    q.mistake(
        "resonant peak for overshoot",
        100 * (rise - 1),
        r"The peak of the gain is not the peak of the step response. Go by way of $\zeta$.",
        when=rise > 1.35,  # lower down, the two happen to be alike
    )
    q.solution(
        r"""
        **(a)** With $u = \omega/\omega_n$ the gain is
        $$|T(j\omega)| = \frac{|T(0)|}{\sqrt{(1 - u^2)^2 + (2\zeta u)^2}},$$
        which is largest where $u^2 = 1 - 2\zeta^2$. The peak is $<< high - low >>$ dB above the dc
        gain, so
        $$\frac{1}{2\zeta\sqrt{1 - \zeta^2}} = 10^{<< high - low >>/20} = << rise >>, \qquad
        \zeta^4 - \zeta^2 + << 1 / (4 * rise**2) >> = 0.$$
        The roots are $\zeta^2 = << pair.zeta**2 >>$ and $<< 1 - pair.zeta**2 >>$. Only a root
        below $0.5$ gives a peak, so $\zeta = << pair.zeta >>$.

        **(b)** The peak is at $\omega_r = \omega_n\sqrt{1 - 2\zeta^2}$, so
        $\omega_n = << omega >>/<< omega / pair.natural_frequency >> = << pair.natural_frequency >>$
        rad/s.

        **(c)** The overshoot is $100\,e^{-\pi\zeta/\sqrt{1 - \zeta^2}} = << overshoot >>\%$.
        """,
        rise=rise,
        pair=pair,
        overshoot=overshoot_for_damping(pair.zeta),
    )
    ask_bandwidth(q, "d", pair, 10 ** (low / 20), measured)


def ask_bandwidth(
    q: Question, label: str, pair: ResonantPair, dc_gain: float, measured: Callable[[], Measured]
) -> None:
    q.part(
        "bandwidth",
        r"Find the bandwidth: the frequency at which the gain has fallen to $1/\sqrt{2}$ of its dc "
        "value.",
        Number(pair.bandwidth, unit="rad/s"),
        weight=3,
        confirm=lambda: measured().bandwidth,
        follow=lambda damping, natural_frequency: (
            ResonantPair(damping, natural_frequency).bandwidth
        ),
    )
    q.mistake(
        "half the gain",
        pair.falls_to(0.5),
        r"It is the square of the gain that halves. The gain falls to $1/\sqrt{2}$, or by 3 dB.",
        credit=0.3,
    )
    q.mistake(
        "measured from the peak",
        pair.falls_to(pair.relative_peak / math.sqrt(2)),
        "The 3 dB are measured down from the dc gain, not from the peak.",
        credit=0.3,
    )
    q.solution(
        r"""
        **(<< label >>)** The gain is $1/\sqrt{2}$ of its dc value where
        $(1 - u^2)^2 + (2\zeta u)^2 = 2$, that is where
        $$u^4 - << 2 - 4 * pair.zeta**2 >>u^2 - 1 = 0.$$
        The positive root is $u^2 = << u**2 >>$, so the bandwidth is
        $\omega_B = << u >>\,\omega_n = << pair.bandwidth >>$ rad/s.

        << picture >>
        """,
        label=label,
        u=pair.bandwidth / pair.natural_frequency,
        picture=gain_plot(pair, dc_gain),
    )


def searched_for(rise: float, omega: float) -> Measured:
    """The system with this peak, by trying dampings in turn and then scaling the frequency."""
    points = 1j * np.linspace(0, 1, 400)[:, None]

    def is_higher(zetas: np.ndarray) -> np.ndarray:
        return np.abs(points**2 + 2 * zetas * points + 1).min(axis=0) < 1 / rise

    zeta = first_change(is_higher, np.linspace(0.01, 1, 12))
    return Measured(standard_pair(zeta, omega / Measured(standard_pair(zeta, 1)).peak_frequency))


def gain_plot(pair: ResonantPair, dc_gain: float) -> Figure:
    level, omega = 20 * math.log10(dc_gain), pair.natural_frequency
    peak, edge = level + 20 * math.log10(pair.relative_peak), level - 10 * math.log10(2)

    def marks(plot: Plot) -> None:
        plot.hline(edge)
        label = f"ω_{{r}} = {number(pair.resonant_frequency)}"
        plot.point(pair.resonant_frequency, peak, label, colour=ORANGE, side="above")
        label = f"ω_{{B}} = {number(pair.bandwidth)}"
        plot.point(pair.bandwidth, edge, label, colour=ORANGE, side="right")

    return bode_plot(
        standard_pair(pair.zeta, omega, dc_gain),
        annotated=True,
        phase=False,
        span=(omega / 10, 4 * omega),
        magnitude_limits=(level - 15, level + 9),
        marks=marks,
        caption="The gain of T. The dashed line is 3 dB below its dc value",
    )
