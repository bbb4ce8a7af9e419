"""A model from a plotted step response."""

import math
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from ...answers import Number, TransferFunction
from ...solver import System, damping_for_overshoot, s, second_order, step_response
from ...templates.figures import ORANGE, Plot, step_plot, time_plot
from .. import Draw, Parameters, Question, problem
from ..brute_force import SimulatedPair
from ..systems import standard_pair

FORMS = {
    "second-order": "An underdamped response: overshoot and peak time give ζ and ωn",
    "first-order": "A step test that starts from an operating point, some time into the record",
}
ROUND_NUMBERS = [Fraction(n, 10) for n in (10, 12, 15, 20, 25, 30, 40, 50, 60, 80)]


def draw(rng: Draw) -> Parameters:
    def round_number(*scales: str) -> Fraction:
        return rng.choice(ROUND_NUMBERS) * Fraction(rng.choice(scales))

    change, step = round_number("1", "10"), rng.choice([2, 4, 5, 10])
    rng.require(not 0.7 < change / step < 1.4, "the gain is too near 1")
    drawn = {"gain": change / step, "step": step}
    if rng.form == "second-order":
        omega = round_number("1", "10")
        numerator = drawn["gain"] * omega**2
        rng.require((10 * numerator).denominator == 1, "the model's numerator is not round")
        return drawn | {"zeta": rng.decimal(0.2, 0.44, 0.02), "omega": omega}
    tau = round_number("0.1", "1", "10")
    starts = [n * scale for n in (1, 2, 5) for scale in (Fraction(1, 100), Fraction(1, 10), 1, 10)]
    return drawn | {
        "tau": tau,
        "start": rng.choice([t for t in starts if 4 <= 10 * t / tau <= 13 and t != tau]),
        "rest": rng.choice([y for y in starts if 0.3 * change <= y <= 0.8 * change]),
        "before": rng.randint(1, step),
    }


@problem(
    "step-identify",
    "A model from a step response",
    topic="Time response",
    draw=draw,
    forms=FORMS,
)
def write(q: Question, **drawn: Any) -> None:
    """A first- or second-order transfer function, read from a plotted step response."""
    (from_ringing if q.form == "second-order" else from_lag)(q, **drawn)


def from_ringing(q: Question, gain: Fraction, step: int, zeta: Fraction, omega: Fraction) -> None:
    G = standard_pair(zeta, omega, gain)
    pair, simulated = second_order(G), SimulatedPair(G)
    overshoot, peak_time = pair.overshoot_percent, pair.peak_time or 0
    final = gain * step
    peak = final * (1 + overshoot / 100)
    duration = 4.5 / pair.decay_rate

    q.statement(
        r"""
        A system at rest is given a step of size $<< step >>$ at $t = 0$, and responds as plotted.
        Model it as
        $$G(s) = \frac{K\omega_n^2}{s^2 + 2\zeta\omega_n s + \omega_n^2}.$$

        << plot >>
        """,
        plot=step_plot(G, amplitude=step, duration=duration, caption="The measured response"),
    )

    q.part(
        "dc_gain",
        "Find the dc gain $K$.",
        Number(gain),
        weight=1.5,
        confirm=lambda: G.to_control().dcgain(),
        from_plot=True,
    )
    q.mistake("step size ignored", final, "That is the final value. Divide it by the step's size.")
    q.mistake("peak for final value", peak / step, "The dc gain comes from where $y$ settles.")

    q.part(
        "overshoot",
        "Read the overshoot, as a percentage of the final value.",
        Number(overshoot, unit="%"),
        weight=1.5,
        confirm=lambda: simulated.overshoot_percent,
        from_plot=True,
    )
    q.mistake(
        "whole peak",
        100 + overshoot,
        "Overshoot is only the part of the peak past the final value.",
    )
    q.mistake(
        "divided by the peak",
        100 * overshoot / (100 + overshoot),
        "Overshoot is measured against the final value, not against the peak.",
    )

    q.part(
        "peak_time",
        "Read the time of the first peak.",
        Number(peak_time, unit="s"),
        weight=1.5,
        confirm=lambda: simulated.peak_time,
        from_plot=True,
    )
    q.mistake("whole period", 2 * peak_time, "The first peak comes after half a period.")

    q.part(
        "damping_ratio",
        r"Find the damping ratio $\zeta$.",
        Number(zeta),
        weight=1.5,
        confirm=lambda: -simulated.pole.real / abs(simulated.pole),
        follow=lambda overshoot: damping_for_overshoot(overshoot),
        from_plot=True,
    )
    common_log = math.log10(100 / overshoot)
    q.mistake(
        "log for ln",
        common_log / math.hypot(math.pi, common_log),
        "The overshoot formula holds an exponential, so it is undone by the natural logarithm.",
    )

    q.part(
        "natural_frequency",
        r"Find the natural frequency $\omega_n$.",
        Number(omega, unit="rad/s"),
        weight=2,
        confirm=lambda: abs(simulated.pole),
        follow=lambda peak_time, damping_ratio: (
            math.pi / peak_time / math.sqrt(1 - damping_ratio**2)
        ),
        from_plot=True,
    )
    q.mistake("2π for π", 2 * omega, r"The peak time is half a period: $T_p = \pi/\omega_d$.")

    q.part(
        "model",
        "Write $G(s)$ with numbers for its coefficients.",
        TransferFunction(G),
        weight=2,
        confirm=lambda: _from_features(G.to_control().dcgain(), simulated),
        follow=lambda dc_gain, damping_ratio, natural_frequency: standard_pair(
            damping_ratio, natural_frequency, dc_gain
        ),
        from_plot=True,
    )
    q.mistake(
        "numerator not scaled",
        G / omega**2,
        r"The numerator is $K\omega_n^2$, so that $G(0) = K$.",
        credit=0.5,
        when=omega != 1,
    )
    q.mistake(
        "factor 2 forgotten",
        standard_pair(zeta / 2, omega, gain),
        r"The coefficient of $s$ is $2\zeta\omega_n$.",
        credit=0.5,
    )

    def readings(plot: Plot) -> None:
        plot.hline(float(final), "final value")
        plot.guide([peak_time, peak_time], [0, peak])
        plot.point(peak_time, peak, "first peak", colour=ORANGE, side="right")

    q.hint(
        r"Read the final value and the first peak. The overshoot depends on $\zeta$ alone, and the "
        r"peak time is $\pi/(\omega_n\sqrt{1 - \zeta^2})$."
    )
    q.solution(
        r"""
        << marked >>

        **(a)** The response settles at $<< final >>$, so $K = << final >>/<< step >> = << gain >>$.

        **(b)** The first peak is about $<< peak | tex(digits=3) >>$, so the overshoot is
        $$100 \times \frac{<< peak | tex(digits=3) >> - << final >>}{<< final >>}
        \approx << overshoot | round | int >>\%.$$

        **(c)** That peak comes at $T_p \approx << peak_time | tex(digits=3) >>$ s.

        **(d)** As a fraction the overshoot is $M = e^{-\pi\zeta/\sqrt{1 - \zeta^2}}$. Here
        $\ln M \approx << log | tex(digits=3) >>$, so
        $$\zeta = \frac{-\ln M}{\sqrt{\pi^2 + \ln^2 M}} \approx << zeta >>.$$

        **(e)** The peak comes after half a period, so
        $\omega_d = \pi/T_p \approx << pair.damped_frequency | tex(digits=3) >>$ rad/s and
        $$\omega_n = \frac{\omega_d}{\sqrt{1 - \zeta^2}} \approx << omega >>\ \text{rad/s}.$$

        **(f)** With these values, $$G(s) = << G >>.$$
        """,
        G=G,
        pair=pair,
        final=final,
        peak=peak,
        overshoot=overshoot,
        peak_time=peak_time,
        log=math.log(overshoot / 100),
        marked=step_plot(
            G, amplitude=step, duration=duration, marks=readings, caption="What to read"
        ),
    )


def from_lag(
    q: Question,
    gain: Fraction,
    step: int,
    tau: Fraction,
    start: Fraction,
    rest: Fraction,
    before: int,
) -> None:
    G, change = gain / (tau * s + 1), gain * step
    final, level = rest + change, rest + change * (1 - math.exp(-1))
    duration = float(start + 6 * tau)

    def record(times: np.ndarray) -> np.ndarray:
        return float(rest) + step * step_response(G)(times - float(start))

    fit = cache(lambda: _fitted_lag(record(np.linspace(float(start), duration, 50)), 6 * tau / 49))

    q.statement(
        r"""
        A process is steady with its input at $u = << before >>$. At $t = << start >>$ s the input
        steps to $u = << before + step >>$, and the output is recorded. Model the process as
        $$G(s) = \frac{K}{\tau s + 1},$$
        from the change in $u$ to the change in $y$.

        << plot >>
        """,
        plot=time_plot(record, duration, caption="The recorded output"),
    )

    q.part(
        "dc_gain",
        "Find the dc gain $K$.",
        Number(gain),
        weight=3.5,
        confirm=lambda: fit()["change"] / step,
        from_plot=True,
    )
    q.mistake(
        "step size ignored", change, "That is the change in $y$. Divide by the change in $u$."
    )
    q.mistake(
        "starting level ignored",
        final / step,
        "The output does not start from zero. Use its change, not its final value.",
    )
    q.mistake(
        "levels for changes",
        final / (before + step),
        "That is the final $y$ over the final $u$. The model relates the change in one to the "
        "change in the other.",
    )

    q.part(
        "time_constant",
        r"Find the time constant $\tau$.",
        Number(tau, unit="s"),
        weight=4,
        confirm=lambda: fit()["tau"],
        from_plot=True,
    )
    q.mistake(
        "timed from zero",
        start + tau,
        "Measure the time from the step, not from the start of the record.",
        credit=0.4,
    )
    q.mistake(
        "settling time for time constant",
        4 * tau,
        "One time constant covers 63% of the change. Settling takes several.",
    )

    q.part(
        "model",
        "Write $G(s)$ with numbers for its coefficients.",
        TransferFunction(G),
        weight=2.5,
        confirm=lambda: System(fit()["change"] / step, [fit()["tau"], 1]),
        follow=lambda dc_gain, time_constant: dc_gain / (time_constant * s + 1),
        from_plot=True,
    )
    q.mistake(
        "time constant for pole",
        gain * tau / (s + tau),
        r"The pole is at $-1/\tau$, not at $-\tau$.",
        when=tau != 1,
    )

    def readings(plot: Plot) -> None:
        plot.hline(float(final), "final value")
        plot.vline(float(start), "step")
        plot.dimension((float(start), level), (float(start + tau), level), "τ")
        plot.point(float(start + tau), level, "63% of the change", colour=ORANGE, side="right")

    q.hint(
        "Work with changes from the starting levels. After one time constant, counted from the "
        "step, the output has made 63% of its whole change."
    )
    q.solution(
        r"""
        << marked >>

        **(a)** The output moves from $<< rest >>$ to $<< final >>$, so
        $$K = \frac{\Delta y}{\Delta u}
        = \frac{<< final >> - << rest >>}{<< before + step >> - << before >>} = << gain >>.$$

        **(b)** A time $\tau$ after the step, the output has made $1 - e^{-1} \approx 63.2\%$ of
        its change, which brings it to
        $<< rest >> + 0.632 \times << final - rest >> \approx << level | tex(digits=3) >>$. The
        curve passes that level at $t = << start + tau >>$ s, so
        $\tau = << start + tau >> - << start >> = << tau >>$ s.

        **(c)** With these values, $$G(s) = \frac{<< gain >>}{<< G.den >>}.$$
        """,
        G=G,
        final=final,
        level=level,
        marked=time_plot(record, duration, marks=readings, caption="What to read"),
    )


def _from_features(gain: float, simulated: SimulatedPair) -> System:
    """The model that the simulated overshoot and peak time lead back to."""
    pole = complex(math.log(simulated.overshoot_percent / 100), math.pi) / simulated.peak_time
    return System(gain * abs(pole) ** 2, [1, -2 * pole.real, abs(pole) ** 2])


def _fitted_lag(samples: np.ndarray, interval: Fraction) -> dict[str, float]:
    """Least squares on the plotted samples: a lag obeys y[k+1] = a·y[k] + b."""
    a, b = np.polyfit(samples[:-1], samples[1:], 1)
    return {"change": b / (1 - a) - samples[0], "tau": -float(interval) / math.log(a)}
