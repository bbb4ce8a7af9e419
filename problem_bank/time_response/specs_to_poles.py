"""From limits on overshoot and settling time to poles, and to the gains that place them."""

import math
from fractions import Fraction
from functools import cache

import numpy as np

from ...answers import Number, Roots
from ...solver import System, damping_for_overshoot, s, step_metrics
from ...solver.step import StepMetrics
from ...templates.figures import (
    BlockDiagram,
    Figure,
    PoleRegion,
    Ratio,
    pole_zero_plot,
    step_plot,
)
from ...templates.working import equals
from .. import Draw, Parameters, Question, problem
from ..brute_force import SimulatedPair, damping_by_search
from ..systems import standard_pair

SETTLING_TIMES = ["0.2", "0.25", "0.3", "0.4", "0.5", "0.6", "0.75", "0.8", "1", "1.2", "1.5", "2"]
_ESTIMATE = r"the estimate $T_s = << conventions.settling_factor >>/(\zeta\omega_n)$"
_TRUE_TIME = "the true settling time, found numerically as the last exit from the band"
SETTLING_RULES = {
    "estimate": f"Use {_ESTIMATE}.",
    "true": f"Use {_TRUE_TIME}.",
    "either": f"Use either {_ESTIMATE} or {_TRUE_TIME}.",
}


def draw(rng: Draw) -> Parameters:
    settling = Fraction(rng.choice(SETTLING_TIMES))
    return {
        "overshoot": rng.randint(3, 35),
        "settling": settling,
        # The plant supplies at most half the damping, so rounding cannot swamp the rest.
        "a": rng.randint(1, min(8, math.floor(2 / settling))),
        "b": rng.choice([2, 3, 4, 5, 6, 8, 10, 12, 15, 20]),
    }


@problem("specs-to-poles", "From specifications to poles", topic="Time response", draw=draw)
def write(q: Question, overshoot: int, settling: Fraction, a: int, b: int) -> None:
    """The ζ, ωn, poles and gains that just meet limits on overshoot and settling time."""
    band, rule = q.conventions.settling_band, q.conventions.settling_time
    constants = q.conventions.settling_factor
    zeta = damping_for_overshoot(overshoot)
    if rule != "estimate":
        q.require(not _unit_step(zeta, band).settling_is_near_jump(), "settling is at a jump")

    def frequency(zeta: float, *, true: bool = rule == "true") -> float:
        return (_unit_step(zeta, band).settling_time if true else constants / zeta) / settling

    def rate_gain(zeta: float, omega: float) -> float:
        return (2 * zeta * omega - a) / b

    omega = frequency(zeta)
    others = [frequency(zeta, true=True)] if rule == "either" else []
    poles = _poles(zeta, omega)
    pole = cache(lambda: _pole_by_simulation(q, overshoot, settling))

    q.statement(
        r"""
        The motor of a position servo has the transfer function $<< b >>/(s + << a >>)$ from its
        input to its speed. The speed is fed back with the gain $K_t$, and the position error is
        multiplied by $K$. All feedback is negative.

        << diagram >>

        The servo's step response may overshoot by at most << overshoot >>%, and must settle within
        << conventions.settling_percent >>% of its final value in at most $<< settling >>$ s.
        Design it to meet both limits exactly.
        """,
        diagram=_servo(b / (s + a)),
    )
    q.statement(SETTLING_RULES[rule])

    q.part(
        "damping_ratio",
        r"Find the damping ratio $\zeta$, from the exact overshoot formula.",
        Number(zeta),
        weight=2,
        confirm=lambda: -pole().real / abs(pole()),
    )
    common_log = math.log10(100 / overshoot)
    q.mistake(
        "log for ln",
        common_log / math.hypot(math.pi, common_log),
        "The overshoot formula holds an exponential, so it is undone by the natural logarithm.",
    )
    q.mistake(
        "square root left out",
        math.log(100 / overshoot) / math.pi,
        r"The exponent is $-\pi\zeta/\sqrt{1 - \zeta^2}$, not just $-\pi\zeta$.",
    )

    q.part(
        "natural_frequency",
        r"Find the natural frequency $\omega_n$.",
        Number(omega, unit="rad/s"),
        weight=2,
        confirm=lambda: abs(pole()),
        follow=lambda damping_ratio: frequency(damping_ratio),
    )
    for other in others:
        q.also(other, follow=lambda damping_ratio: frequency(damping_ratio, true=True))
    q.mistake(
        "decay rate for ωn",
        zeta * omega,
        r"The settling time fixes the product $\zeta\omega_n$. Divide it by $\zeta$.",
    )
    q.mistake(
        "wrong band",
        omega * (4 if constants == 3 else 3) / constants,
        "That number of time constants belongs to another band. This one is "
        "<< conventions.settling_percent >>%.",
        credit=0.5,
        when=rule == "estimate",
    )

    q.part(
        "poles",
        "Find the closed-loop poles.",
        Roots(poles),
        weight=2,
        confirm=lambda: [pole(), pole().conjugate()],
        follow=lambda damping_ratio, natural_frequency: _poles(damping_ratio, natural_frequency),
    )
    for other in others:
        q.also(_poles(zeta, other))
    q.mistake(
        "ωn for ωd",
        [complex(-zeta * omega, side * omega) for side in (1, -1)],
        r"The imaginary part is $\omega_n\sqrt{1 - \zeta^2}$; $\omega_n$ is the pole's distance "
        "from the origin.",
        credit=0.4,
    )

    q.part(
        "gain",
        "Find $K$.",
        Number(omega**2 / b),
        weight=2,
        confirm=lambda: _gains_placing(pole(), a, b)[0],
        follow=lambda natural_frequency: natural_frequency**2 / b,
    )
    for other in others:
        q.also(other**2 / b)
    q.mistake("plant gain left out", omega**2, "$K$ is multiplied by the motor's numerator.")
    q.mistake("ωn not squared", omega / b, r"The constant term is $\omega_n^2$, not $\omega_n$.")

    q.part(
        "rate_gain",
        "Find $K_t$.",
        Number(rate_gain(zeta, omega)),
        weight=2,
        confirm=lambda: _gains_placing(pole(), a, b)[1],
        follow=lambda damping_ratio, natural_frequency: rate_gain(damping_ratio, natural_frequency),
    )
    for other in others:
        q.also(rate_gain(zeta, other))
    q.mistake(
        "motor's damping left out",
        2 * zeta * omega / b,
        "The motor's own pole supplies part of the coefficient of $s$, and $K_t$ only the rest.",
    )
    q.mistake(
        "factor 2 forgotten",
        rate_gain(zeta / 2, omega),
        r"The coefficient of $s$ is $2\zeta\omega_n$.",
    )

    q.hint(
        r"The overshoot fixes $\zeta$, and the settling time then fixes $\omega_n$. Close the "
        r"inner loop, then the outer, and match the denominator with "
        r"$s^2 + 2\zeta\omega_n s + \omega_n^2$."
    )
    q.solution(
        r"""
        **(a)** As a fraction the overshoot is $M = e^{-\pi\zeta/\sqrt{1 - \zeta^2}}$. Here
        $\ln M = \ln << overshoot / 100 >> \approx << log >>$, so
        $$\zeta = \frac{-\ln M}{\sqrt{\pi^2 + \ln^2 M}} \approx << zeta >>.$$

        <% if conventions.settling_time == "true" %>
        **(b)** With this $\zeta$ and $\omega_n = 1$, the computed step response last leaves the
        band at $<< omega * settling >>$ s. Every time scales as $1/\omega_n$, so
        $\omega_n = << omega * settling >>/<< settling >> \approx << omega >>$ rad/s.
        <% else %>
        **(b)** The settling limit fixes the decay rate,
        $\zeta\omega_n = << conventions.settling_factor >>/<< settling >> << equals(sigma) >>$, so
        $\omega_n \approx << sigma >>/<< zeta >> \approx << omega >>$ rad/s.
        <% endif %>
        <% for other in others %>
        The true settling time gives $<< other >>$ rad/s instead, which is accepted too, with all
        that follows from it.
        <% endfor %>

        **(c)** The poles are
        $$-\zeta\omega_n \pm j\omega_n\sqrt{1 - \zeta^2} \approx << poles >>.$$

        << region >>

        **(d)** The inner loop is $<< b >>/(s + << a >> + << b >>K_t)$. Closing the outer one gives
        $$\frac{Y(s)}{R(s)} = \frac{<< b >>K}{s^2 + (<< a >> + << b >>K_t)s + << b >>K}.$$
        It has no zero, so the formulas above hold. Matching the constant term,
        $<< b >>K = \omega_n^2 \approx << omega ** 2 >>$ and $K \approx << omega ** 2 / b >>$.

        **(e)** Matching the coefficient of $s$,
        $<< a >> + << b >>K_t = 2\zeta\omega_n << equals(2 * sigma) >>$ and
        $K_t << equals((2 * sigma - a) / b) >>$.

        <% if conventions.settling_time != "true" %>
        The overshoot is met exactly, but the settling rule is an estimate: the true settling time
        can lie on either side of the limit, so check a design against its response.
        <% endif %>

        << response >>
        """,
        log=math.log(overshoot / 100),
        zeta=zeta,
        omega=omega,
        sigma=zeta * omega,
        others=others,
        poles=poles,
        equals=equals,
        region=pole_zero_plot(
            poles=poles,
            region=PoleRegion(zeta=zeta, sigma=zeta * omega),
            annotated=True,
            caption="The poles sit at the corners of the region of enough damping and decay",
        ),
        response=step_plot(
            standard_pair(round(zeta, 5), round(omega, 4)),
            annotated=True,
            band=band,
            caption="The step response of the design, with its true settling time",
        ),
    )


def _poles(zeta: float, omega: float) -> list[complex]:
    return [omega * complex(-zeta, side * math.sqrt(1 - zeta**2)) for side in (1, -1)]


@cache
def _unit_step(zeta: float, band: float) -> StepMetrics:
    return step_metrics(standard_pair(zeta), band)


def _servo(motor: System) -> Figure:
    d = BlockDiagram()
    outer, inner = d.junction(1, 0), d.junction(3, 0)
    rate, position = d.takeoff(5, 0), d.takeoff(7, 0)
    d.chain(d.terminal(0, 0, "R(s)"), outer, d.block(2, 0, "K"), inner)
    d.chain(inner, d.block(4, 0, motor, "Motor"), rate, d.block(6, 0, Ratio("1", "s")), position)
    d.wire(position, d.terminal(8, 0, "Y(s)"))
    d.chain(rate, d.block(4, 1, "K_t"), inner, sign="-")
    d.wire(position, outer, sign="-", row=2)
    return d.figure("The servo")


def _pole_by_simulation(q: Question, overshoot: int, settling: Fraction) -> complex:
    """Search for the damping whose simulated overshoot is at the limit, then scale the time."""
    slow = SimulatedPair(standard_pair(damping_by_search(overshoot)))
    if q.conventions.settling_time == "true":
        return slow.pole * slow.settling_time(q.conventions.settling_band) / float(settling)
    return slow.pole * q.conventions.settling_factor / -slow.pole.real / float(settling)


def _gains_placing(pole: complex, a: int, b: int) -> np.ndarray:
    """K and Kt from the real and imaginary parts of 1 + (K + Kt·s)·b/(s(s + a)) = 0."""
    wanted = -pole * (pole + a) / b
    return np.linalg.solve([[1, pole.real], [0, pole.imag]], [wanted.real, wanted.imag])
