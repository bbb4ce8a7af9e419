"""The step response of a pair of underdamped poles."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

from ...answers import Number
from ...solver import System, overshoot_for_damping, s, second_order, step_metrics
from ...solver.second_order import SecondOrder
from ...templates.figures import Ratio, feedback_loop, mass_spring_damper, series_rlc, step_plot
from ...templates.working import equals
from .. import Draw, Parameters, Question, problem
from ..brute_force import SimulatedPair

FORMS = {
    "transfer-function": "From a given T(s)",
    "loop": "From a plant in a loop with a given gain K",
    "mechanical": "From a drawn mass, spring and damper",
    "circuit": "From a drawn series RLC circuit",
}
_ESTIMATE = "as $<< conventions.settling_factor >>$ time constants of the decaying envelope"
_TRUE_TIME = "numerically the true time after which the response stays inside the band"
SETTLING_PROMPTS = {
    "estimate": f"Estimate it {_ESTIMATE}.",
    "true": f"Do not estimate it: find {_TRUE_TIME}.",
    "either": f"Either estimate it {_ESTIMATE}, or find {_TRUE_TIME}.",
}


def draw(rng: Draw) -> Parameters:
    # With less damping ωd passes for ωn; with more the overshoot is too small to work out fairly.
    zeta = rng.uniform(0.25, 0.7)

    def short(value: float) -> Fraction:
        return Fraction(f"{value:.2g}")

    match rng.form:
        case "transfer-function":
            omega, dc_gain = rng.randint(2, 40), Fraction(rng.choice([1, 3, 4, 6, 8, 10]), 2)
            return {"given": [dc_gain * omega**2, short(2 * zeta * omega), omega**2]}
        case "loop":
            gain, (a, b) = rng.choice([2, 3, 4, 5, 8, 10]), rng.distinct(2, range(1, 21))
            return {"given": [short((((a + b) / (2 * zeta)) ** 2 - a * b) / gain), gain, a, b]}
        case "mechanical":
            m, k = rng.choice([2, 3, 4, 5, 6, 8, 10, 12, 15, 20]), 20 * rng.randint(2, 60)
            return {"given": [m, short(2 * zeta * math.sqrt(k * m)), k]}
        case _:
            L = rng.decimal(0.05, 0.8, 0.05)
            C = rng.choice([10, 15, 22, 33, 47, 68, 100, 150, 220, 330, 470, 680])
            return {"given": [short(2000 * zeta * math.sqrt(L / C)), L, C]}


@dataclass(frozen=True)
class Model:
    """The transfer function, and the commonest way to misread ωn from what was given."""

    T: System
    misreading: str
    misread_frequency: float
    lesson: str
    output: str = "y(t)"
    misread_decay_rate: float | None = None  # where the same misreading changes ζωn too

    def damping_from(self, natural_frequency: float) -> float:
        is_misread = math.isclose(natural_frequency, self.misread_frequency, rel_tol=0.02)
        decay_rate = (is_misread and self.misread_decay_rate) or second_order(self.T).decay_rate
        return decay_rate / natural_frequency


def from_transfer_function(q: Question, top: Fraction, middle: Fraction, last: int) -> Model:
    T = top / (s**2 + middle * s + last)
    q.statement(
        """
        A system has the transfer function
        $$T(s) = << T >>.$$
        It is at rest when a unit step is applied at $t = 0$.
        """,
        T=T,
    )
    lesson = r"The numerator only scales the response. $\omega_n$ comes from the denominator."
    return Model(T, "ωn from the numerator", math.sqrt(top), lesson)


def from_loop(q: Question, K: Fraction, gain: int, a: int, b: int) -> Model:
    G = gain / ((s + a) * (s + b))
    q.statement(
        r"""
        A plant $G(s)$ is controlled by a gain $K$ in a loop with unity negative feedback, where
        $$G(s) = << G >>, \qquad K = << K >>.$$
        The loop is at rest when a unit step is applied to the reference at $t = 0$.
        The questions are about the closed loop and its output $y(t)$.

        << loop >>
        """,
        G=G,
        K=K,
        loop=feedback_loop("K", Ratio.of(G)),
    )
    q.solution(
        r"""
        First close the loop:
        $$T(s) = \frac{K G(s)}{1 + K G(s)} = \frac{<< top >>}{<< G.den >> + << top >>}
        = << T | expanded >>.$$
        """,
        top=K * gain,
        T=(K * G).feedback(),
    )
    lesson = "Those are the plant's own poles. Close the loop first: $T = KG/(1 + KG)$."
    return Model((K * G).feedback(), "open-loop denominator", math.sqrt(a * b), lesson)


def from_mechanics(q: Question, m: int, b: Fraction, k: int) -> Model:
    T = Fraction(1, m) / (s**2 + b / m * s + Fraction(k, m))
    q.statement(
        """
        A mass $m = << m >>$ kg is held by a spring of stiffness $k = << k >>$ N/m and a viscous
        damper with $b = << b >>$ N·s/m. There is no other friction. The mass is at rest when a
        constant force of 1 N is applied at $t = 0$. The output is its displacement $x(t)$.

        << drawing >>
        """,
        m=m,
        b=b,
        k=k,
        drawing=mass_spring_damper("m", "k", "b"),
    )
    q.solution(
        r"""
        Newton's law gives $m\ddot{x} + b\dot{x} + kx = f$. Transform it, and divide by $m$:
        $$T(s) = \frac{X(s)}{F(s)} = \frac{1/m}{s^2 + (b/m)s + k/m}.$$
        """
    )
    lesson = "Divide by the mass first, so that the coefficient of $s^2$ is 1."
    return Model(T, "mass left out", math.sqrt(k), lesson, "x(t) (m)", float(b / 2))


def from_circuit(q: Question, R: Fraction, L: Fraction, C: int) -> Model:
    T = 10**6 / (L * C) / (s**2 + R / L * s + 10**6 / (L * C))
    q.statement(
        """
        In the circuit below, $R = << R >>$ Ω, $L = << L >>$ H and $C = << C >>$ µF. No energy is
        stored in it when $v_i$ steps from 0 to 1 V at $t = 0$. The output is the voltage $v_o(t)$
        across the capacitor.

        << drawing >>
        """,
        R=R,
        L=L,
        C=C,
        drawing=series_rlc(),
    )
    q.solution(
        r"""
        The circuit is a voltage divider. With $C$ in farads,
        $$T(s) = \frac{V_o(s)}{V_i(s)} = \frac{1/(Cs)}{R + Ls + 1/(Cs)}
        = \frac{1/(LC)}{s^2 + (R/L)s + 1/(LC)}.$$
        """
    )
    lesson = r"Put the capacitance in farads: 1 µF is $10^{-6}$ F."
    return Model(T, "microfarads for farads", 1 / math.sqrt(L * C), lesson, "v_o(t) (V)")


MODELS = dict(
    zip(FORMS, (from_transfer_function, from_loop, from_mechanics, from_circuit), strict=True)
)


@problem(
    "second-order-step",
    "Step response of a second-order system",
    topic="Time response",
    draw=draw,
    forms=FORMS,
)
def write(q: Question, given: list[Any]) -> None:
    """The natural frequency, damping ratio, percent overshoot, peak time and settling time."""
    model = MODELS[q.form](q, *given)
    T, pair = model.T, second_order(model.T)
    omega, zeta, sigma = pair.natural_frequency, pair.zeta, pair.decay_rate
    rounded = overshoot_for_damping(float(f"{sigma / float(f'{omega:.3g}'):.3g}"))
    q.require(abs(rounded / pair.overshoot_percent - 1) < 0.01, "rounding moves the overshoot")
    simulated = SimulatedPair(T)

    q.part(
        "natural_frequency",
        r"Find the natural frequency $\omega_n$.",
        Number(omega, unit="rad/s"),
        weight=2,
        confirm=lambda: abs(simulated.pole),
    )
    q.mistake(
        "ωn² for ωn",
        omega**2,
        r"The constant term of the denominator is $\omega_n^2$. Take its square root.",
    )
    q.mistake(model.misreading, model.misread_frequency, model.lesson)

    q.part(
        "damping_ratio",
        r"Find the damping ratio $\zeta$.",
        Number(zeta),
        weight=2,
        confirm=lambda: -simulated.pole.real / abs(simulated.pole),
        follow=model.damping_from,
    )
    q.mistake(
        "no factor 2",
        2 * zeta,
        r"The coefficient of $s$ is $2\zeta\omega_n$, so divide it by $2\omega_n$.",
    )

    q.part(
        "overshoot",
        "Find the overshoot, as a percentage of the final value.",
        Number(pair.overshoot_percent, unit="%"),
        weight=2,
        confirm=lambda: simulated.overshoot_percent,
        follow=lambda damping_ratio: overshoot_for_damping(damping_ratio),
    )
    q.mistake(
        "fraction for percent",
        pair.overshoot_percent / 100,
        "The exponential gives the overshoot as a fraction. Multiply it by 100.",
        credit=0.5,
    )
    q.mistake(
        "peak for overshoot",
        100 + pair.overshoot_percent,
        "That is the height of the peak. The overshoot is only the part above the final value.",
        credit=0.5,
    )

    q.part(
        "peak_time",
        "Find the time $T_p$ of the first peak.",
        Number(pair.peak_time, unit="s"),
        weight=2,
        confirm=lambda: simulated.peak_time,
        follow=lambda natural_frequency, damping_ratio: (
            SecondOrder(damping_ratio, natural_frequency).peak_time
        ),
    )
    q.mistake(
        "ωn for ωd",
        math.pi / omega,
        r"The response rings at the damped frequency $\omega_d = \omega_n\sqrt{1 - \zeta^2}$, "
        r"which is lower than $\omega_n$.",
    )
    q.mistake(
        "whole period",
        2 * (pair.peak_time or 0),
        "The first peak comes after half a period. After a whole one the response is in a trough.",
    )

    q.hint(
        r"Write the denominator of the transfer function as $s^2 + 2\zeta\omega_n s + \omega_n^2$. "
        r"The overshoot depends on $\zeta$ alone, and the two times on the poles "
        r"$-\zeta\omega_n \pm j\omega_d$."
    )
    q.solution(
        r"""
        **(a)** Match the denominator with the standard form:
        $$s^2 + << middle if middle != 1 else "" >>s + << last >>
        = s^2 + 2\zeta\omega_n s + \omega_n^2.$$
        The constant terms give
        $\omega_n = \sqrt{<< last >>} << equals(pair.natural_frequency) >>$ rad/s.

        **(b)** The terms in $s$ give $2\zeta\omega_n = << middle >>$, so
        $$\zeta = \frac{<< middle >>}{2 \times << pair.natural_frequency >>}
        << equals(pair.zeta) >>.$$
        As $0 < \zeta < 1$, the system is underdamped. Its poles are $<< T.poles() >>$.

        **(c)** With no zero, the overshoot depends on $\zeta$ alone, whatever the final value:
        $$100\,e^{-\pi\zeta/\sqrt{1 - \zeta^2}} = 100\,e^{-<< decrement >>}
        << equals(pair.overshoot_percent) >>\%.$$

        **(d)** The response rings at
        $\omega_d = \omega_n\sqrt{1 - \zeta^2} << equals(pair.damped_frequency) >>$ rad/s,
        and first peaks after half a period:
        $$T_p = \frac{\pi}{\omega_d} << equals(pair.peak_time) >>\ \text{s}.$$
        """,
        T=T,
        middle=float(T.den.coefficient(1)),
        last=float(T.den.coefficient(0)),
        pair=pair,
        equals=equals,
        decrement=math.log(100 / pair.overshoot_percent),
    )
    ask_settling_time(q, model, simulated)


def ask_settling_time(q: Question, model: Model, simulated: SimulatedPair) -> None:
    """The last part: the estimate, the true time or either, as the course has chosen."""
    band, wanted = q.conventions.settling_band, q.conventions.settling_time
    pair, other_band = second_order(model.T), 0.02 if band == 0.05 else 0.05
    metrics = cache(lambda: step_metrics(model.T, band))
    if wanted != "estimate":
        q.require(not metrics().settling_is_near_jump(), "the settling time is at a jump")

    def settling(pair: SecondOrder, band: float, *, true: bool = wanted == "true") -> float:
        if not true:
            return pair.settling_estimate(band)
        unit_speed = 1 / (s**2 + 2 * pair.zeta * s + 1)
        return step_metrics(unit_speed, band).settling_time / pair.natural_frequency

    q.part(
        "settling_time",
        "Find the settling time $T_s$ for a band of ±<< conventions.settling_percent >>% of the "
        "final value. " + SETTLING_PROMPTS[wanted],
        Number(settling(pair, band), unit="s"),
        weight=2,
        confirm=lambda: (
            simulated.settling_time(band)
            if wanted == "true"
            else q.conventions.settling_factor / -simulated.pole.real
        ),
        follow=lambda natural_frequency, damping_ratio: settling(
            SecondOrder(damping_ratio, natural_frequency), band
        ),
    )
    if wanted == "either":
        q.also(
            metrics().settling_time,
            follow=lambda natural_frequency, damping_ratio: settling(
                SecondOrder(damping_ratio, natural_frequency), band, true=True
            ),
        )
    q.mistake(
        f"the {other_band:.0%} band",
        settling(pair, other_band),
        f"That is the time for a band of {other_band:.0%}. The band here is {band:.0%}.",
        credit=0.5,
    )
    q.mistake(
        "2ζωn for ζωn",
        pair.settling_estimate(band) / 2,
        r"The envelope decays at the rate $\zeta\omega_n$, which is half the coefficient of $s$.",
    )
    q.mistake(
        "estimate for true time",
        pair.settling_estimate(band),
        "That only estimates the time from the envelope. Follow the response itself.",
        credit=0.5,
        when=wanted == "true",
    )
    q.solution(
        r"""
        **(e)** The oscillation dies away as $e^{-\zeta\omega_n t}$, which falls to about
        << conventions.settling_percent >>% in $<< conventions.settling_factor >>$ time constants:
        $$T_s \approx \frac{<< conventions.settling_factor >>}{\zeta\omega_n}
        = \frac{<< conventions.settling_factor >>}{<< pair.decay_rate >>}
        << equals(pair.settling_estimate(conventions.settling_band)) >>\ \text{s}.$$
        <% if conventions.settling_time == "estimate" %>
        This estimate is what was asked for. The plot marks the true time,
        $<< metrics().settling_time >>$ s, when the response enters the band for the last time.
        <% else %>
        That is an estimate. For the true time, compute the distance from the final value,
        $$\frac{y(t)}{y(\infty)} - 1
        = -\frac{e^{-\zeta\omega_n t}}{\sqrt{1 - \zeta^2}}\sin(\omega_d t + \arccos\zeta),$$
        and find the last time at which its size is $<< conventions.settling_band >>$. That is
        $T_s \approx << metrics().settling_time >>$ s.
        << "Both values are accepted." if conventions.settling_time == "either" else "" >>
        <% endif %>

        << plot >>
        """,
        metrics=metrics,
        plot=step_plot(
            model.T,
            annotated=True,
            band=band,
            y_label=model.output,
            caption="The step response, with its peak and its true settling time",
        ),
    )
