"""Whether a pair of poles dominates, and the second-order model that is left if it does."""

import math
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from ...answers import Number, Roots, TransferFunction, YesNo
from ...solver import System, s, second_order, step_metrics
from ...templates.figures import pole_zero_plot, step_plot
from ...templates.working import equals
from .. import Draw, Parameters, Question, brute_force, problem
from ..brute_force import SimulatedPair

DOMINANCE = 5
DC_GAINS = [Fraction(n, 10) for n in (2, 4, 5, 6, 8, 12, 15, 20, 25, 30, 40, 50)]


def draw(rng: Draw) -> Parameters:
    low, high = rng.choice([(1.5, 4), (6, 12)])  # clearly one side of the rule or the other
    sigma = rng.randint(2, 6)
    omega = rng.randint(sigma, 2 * sigma + 1)
    p = rng.randint(math.ceil(low * sigma), high * sigma)
    numerators = [gain * p * (sigma**2 + omega**2) for gain in DC_GAINS]
    k = rng.choice([int(k) for k in numerators if k.denominator == 1])
    return {"k": k, "p": p, "sigma": sigma, "omega": omega}


@problem("dominant-poles", "Dominant poles", topic="Time response", draw=draw, no_calculator=True)
def write(q: Question, k: int, p: int, sigma: int, omega: int) -> None:
    """Whether a complex pair dominates, and the reduced model with the same dc gain."""
    quadratic = (s + sigma) ** 2 + omega**2
    T, reduced = k / ((s + p) * quadratic), Fraction(k, p) / quadratic
    ratio, natural = Fraction(p, sigma), math.hypot(sigma, omega)
    found = cache(lambda: sorted(np.roots(brute_force.coefficients(T)[1]), key=np.imag))

    q.statement(
        """
        A closed loop has the transfer function $$T(s) = << T >>.$$
        Say that a pair of poles *dominates* if every other pole is at least << rule >> times as far
        from the imaginary axis as the pair is.
        """,
        T=T,
        rule=DOMINANCE,
    )

    q.part(
        "pair",
        "Find the complex pair of poles.",
        Roots(quadratic.zeros()),
        weight=2,
        confirm=lambda: found()[::2],
    )
    q.mistake(
        "ωn for ωd",
        [complex(-sigma, side * natural) for side in (1, -1)],
        r"The constant term is $\sigma^2 + \omega_d^2$, so its root is not the imaginary part.",
    )
    q.mistake(
        "not halved",
        [2 * pole for pole in quadratic.zeros()],
        "The quadratic formula divides both parts by 2.",
    )

    q.part(
        "ratio",
        "Find the ratio of the real pole's distance from the imaginary axis to the pair's.",
        Number(ratio),
        weight=1.5,
        confirm=lambda: found()[1].real / found()[0].real,
        follow=lambda pair: p / abs(pair[0].real),
    )
    q.mistake(
        "distance from the origin",
        p / natural,
        r"A mode decays at a rate set by the real part of its pole, not by $\omega_n$.",
    )

    q.part(
        "dominates",
        "Does the pair dominate?",
        YesNo(ratio >= DOMINANCE),
        weight=1,
        confirm=lambda: bool(found()[1].real <= DOMINANCE * found()[0].real),
        follow=lambda ratio: ratio >= DOMINANCE,
    )

    q.part(
        "reduced_model",
        "Whatever your verdict, drop the real pole. Find the second-order model, with no zero, "
        "that has the same pair and the same dc gain as $T(s)$.",
        TransferFunction(reduced),
        weight=3.5,
        confirm=lambda: _with_poles(found()[::2], T.to_control().dcgain()),
        follow=lambda pair: _with_poles([pole for pole in pair if pole.imag], T(0)),
    )
    q.mistake(
        "dc gain changed",
        k / quadratic,
        "At low frequency a factor $1/(s + p)$ is $1/p$, not 1. Striking it out changes the gain.",
        credit=0.25,
    )
    q.mistake(
        "unit dc gain",
        reduced / T(0),
        "That model has a dc gain of 1. Scale it to match $T(0)$.",
        credit=0.25,
    )

    q.part(
        "peak_time",
        "Find the peak time of the step response of that second-order model.",
        Number(math.pi / omega, unit="s"),
        weight=2,
        confirm=lambda: SimulatedPair(reduced).peak_time,
        follow=lambda reduced_model: second_order(reduced_model).peak_time,
    )
    q.mistake(
        "ωn for ωd",
        math.pi / natural,
        r"The response rings at $\omega_d$, the imaginary part of the poles: $T_p = \pi/\omega_d$.",
    )

    q.hint(
        "Compare the real parts of the poles. To drop a pole without changing the dc gain, put "
        "$s = 0$ in its factor alone."
    )
    q.solution(
        r"""
        **(a)** Completing the square,
        $<< reduced.den >> = (s + << sigma >>)^2 + << omega >>^2$, so the pair is
        $<< reduced.poles() >>$.

        << poles >>

        **(b)** The distances from the imaginary axis are $<< p >>$ and $<< sigma >>$, and
        $<< p >>/<< sigma >> << equals(ratio | float) >>$.

        <% if ratio >= rule %>
        **(c)** That is more than << rule >>, so the pair **dominates**: the mode $e^{-<< p >>t}$
        dies out long before the oscillation does.
        <% else %>
        **(c)** That is less than << rule >>, so the pair **does not dominate**: the mode
        $e^{-<< p >>t}$ lasts long enough to slow the rise and lower the peak.
        <% endif %>

        **(d)** Replace the factor $s + << p >>$ by its value at $s = 0$, which is $<< p >>$:
        $$T(s) \approx \frac{<< k >>}{<< p >>(<< reduced.den >>)} = << reduced >>.$$
        Both have the dc gain $<< T(0) >>$.

        **(e)** The model peaks at $T_p = \pi/\omega_d = \pi/<< omega >> \approx << peak_time >>$ s.
        <% set full = metrics(T) %>
        <% if full.overshoot_percent > 0.5 %>
        The third-order system itself peaks at $<< full.peak_time >>$ s.
        <% else %>
        The third-order system itself has no visible overshoot.
        <% endif %>

        << responses >>
        """,
        reduced=reduced,
        ratio=ratio,
        peak_time=math.pi / omega,
        metrics=step_metrics,
        equals=equals,
        poles=pole_zero_plot(T, annotated=True, caption="The poles"),
        responses=step_plot(
            {"Third order": T, "Reduced model": reduced}, caption="The two step responses"
        ),
    )


def _with_poles(pair: Any, dc_gain: Any) -> System:
    den = np.poly(pair).real
    return System(float(dc_gain) * den[-1], list(den))
