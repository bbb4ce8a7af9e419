"""A loop with a pure delay."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache

import numpy as np

from ...answers import Number, TransferFunction
from ...solver import System, delay_phase, gain_range, margins, pade, s
from ...templates import working
from ...templates.figures import Ratio, bode_plot, feedback_loop, root_locus_plot
from .. import Draw, Parameters, Question, brute_force, problem
from ..stability._crossing import auxiliary_frequency, name_missing_root, oscillating_limit

FORMS = {
    "delay-margin": "The phase that a delay takes, and the largest delay that the loop can stand",
    "gain-limit": "The gain limit that a Padé approximant predicts for a first-order plant",
}
# 2/T is a short decimal for each of these.
DELAYS = [Fraction(ms, 1000) for ms in (20, 25, 40, 50, 80, 100, 125, 160, 200, 250, 400, 500, 800)]


def draw(rng: Draw) -> Parameters:
    """The plant's poles as the a of s + a."""
    T = rng.choice(DELAYS)
    if rng.form == "gain-limit":
        pole = rng.randint(1, 20)
        rng.require(0.1 <= pole * T <= 1.2, "the delay is out of scale with the plant")
        return {"gain": rng.randint(2, 12), "poles": [pole], "T": T}
    poles = [rng.randint(0, 3), rng.randint(2, 12)]
    rng.require(poles[0] < poles[1], "the poles are out of order")
    gain = round(poles[1] ** 2 * rng.uniform(0.9, 3))
    return {"gain": gain if gain < 40 else 5 * round(gain / 5), "poles": poles, "T": T}


@problem("time-delay", "A loop with a time delay", topic="Root locus", draw=draw, forms=FORMS)
def write(q: Question, gain: int, poles: list[int], T: Fraction) -> None:
    """A Padé approximant, the phase lost to a delay, and the largest stable delay or gain."""
    G = System(gain) / math.prod(s + a for a in poles)
    q.let(G=G)
    (_gain_limit if q.form == "gain-limit" else _delay_margin)(q, G, T)


def _delay_margin(q: Question, G: System, T: Fraction) -> None:
    result = margins(G)
    q.require(len(result.gain_crossovers) == 1, "there is no gain crossover")
    (crossover,) = result.gain_crossovers
    omega, margin, largest = crossover.omega, crossover.phase_margin_deg, crossover.delay
    q.require(38 < margin < 85, "the phase margin is too small or too large")
    q.require(0.2 < T / largest < 0.85, "the delay is out of scale with the loop")
    second = cache(lambda: brute_force.margins_of(G.to_control()))

    q.statement(
        """
        A loop with unity negative feedback has a delay of $T = << T >>$ s, so that its loop gain
        is $G(s) e^{-sT}$, where
        $$G(s) = << G >>.$$
        Only the first part uses an approximation. In the others, treat the delay exactly.

        << loop >>
        """,
        loop=feedback_loop("e^{−sT}", Ratio.of(G), names=["Delay", "Plant"]),
    )
    _ask_pade(q, T, weight=1.5)

    q.part(
        "crossover",
        "Find the gain crossover frequency of the loop.",
        Number(omega, unit="rad/s"),
        weight=2,
        confirm=lambda: second()["crossover"],
    )
    q.mistake(
        "square root forgotten",
        omega**2,
        r"The quadratic gives $\omega^2$. Take its square root.",
        credit=0.5,
    )

    q.part(
        "phase_margin",
        "Find the phase margin that the loop would have without the delay.",
        Number(margin, unit="deg", absolute=1),
        weight=2,
        confirm=lambda: second()["phase margin"],
        follow=lambda crossover: 180 + np.angle(G(1j * crossover), deg=True),
    )
    q.mistake(
        "delay included",
        margin + delay_phase(T, omega),
        "That is the margin with the delay. This part asks for the margin of $G(s)$ alone.",
        credit=0.5,
    )

    q.part(
        "phase_lost",
        "How much of that margin does the delay take away? Give a positive angle.",
        Number(-delay_phase(T, omega), unit="deg"),
        weight=2,
        confirm=lambda: _lag_of_fine_pade(T, second()["crossover"]),
        follow=lambda crossover: -delay_phase(T, crossover),
    )
    _name_lag_mistakes(q, T, omega)

    q.part(
        "largest_delay",
        "Suppose that $T$ grows. Find the whole delay $T$ at which the loop stops being stable.",
        Number(largest, unit="s"),
        weight=2.5,
        confirm=lambda: _delay_by_search(G),
        follow=lambda crossover, phase_margin: math.radians(phase_margin) / crossover,
    )
    q.mistake(
        "margin left in degrees",
        margin / omega,
        r"$\omega T$ is in radians, so turn the phase margin into radians before dividing.",
        credit=0.25,
    )
    q.mistake(
        "extra delay only",
        largest - T,
        "That is how much more the loop can stand. Add the delay that it has already.",
        credit=0.5,
    )

    q.hint(
        r"A delay has gain 1 and phase $-\omega T$ radians. So it leaves the crossover where "
        r"$|G(j\omega)| = 1$ puts it, and only takes phase away there."
    )
    q.solution(
        r"""
        **(b), (c)** The delay has gain 1 at every frequency, so it does not move the crossover.

        << margin_working >>

        **(d)** At the crossover the delay lags by
        $$\omega T = << omega >> \times << T >> = << omega * T >>\ \text{rad} = << lag >>^\circ,$$
        which leaves a phase margin of $<< margin - lag >>^\circ$.

        << plot >>

        **(e)** << delay_working >>
        """,
        margin_working=working.phase_margin_working(result).replace("|L(", "|G("),
        delay_working=working.delay_margin_working(result),
        omega=omega,
        margin=margin,
        lag=-delay_phase(T, omega),
        plot=bode_plot(
            {"With the delay": G, "Without it": G},
            delay={"With the delay": float(T)},
            margins=True,
            span=(10 ** math.floor(math.log10(omega / 4)), 10 ** math.ceil(math.log10(2 * omega))),
            phase_limits=(-270, 0),
            caption="The delay takes phase and leaves the gain",
        ),
    )


def _gain_limit(q: Question, G: System, T: Fraction) -> None:
    L = G * pade(T)
    stable = gain_range(L).positive()
    limit = oscillating_limit(q, stable)
    omega = limit.oscillation or 0
    second = cache(lambda: brute_force.axis_crossing(G * System(*_library_pade(T, 1))))

    q.statement(
        """
        A gain $K > 0$ controls the plant $G(s) e^{-sT}$ with unity negative feedback. The delay is
        $T = << T >>$ s, and
        $$G(s) = << G >>.$$

        << loop >>
        """,
        loop=feedback_loop("K", "e^{−sT}", Ratio.of(G)),
    )
    _ask_pade(q, T, weight=2)

    q.part(
        "gain_limit",
        "With that approximant in place of the delay, find the gain $K$ at which the loop stops "
        "being stable.",
        Number(limit.gain),
        weight=4,
        confirm=lambda: second()[0],
        follow=lambda approximant: gain_range(G * approximant).pairs[-1][1],
    )
    q.mistake(
        "plant's gain left out",
        limit.gain * G.num.leading,
        "That is $K$ times the numerator of $G(s)$. Divide by it.",
        credit=0.5,
    )

    q.part(
        "frequency",
        "Find the frequency at which that approximate loop then oscillates.",
        Number(omega, unit="rad/s"),
        weight=2,
        confirm=lambda: second()[1],
        follow=lambda approximant, gain_limit: auxiliary_frequency(G * approximant, gain_limit),
    )
    name_missing_root(q, limit)

    q.part(
        "phase_lost",
        "Find the phase lag of the exact delay $e^{-sT}$ at that frequency. Give a positive angle.",
        Number(-delay_phase(T, omega), unit="deg"),
        weight=2,
        confirm=lambda: _lag_of_fine_pade(T, second()[1]),
        follow=lambda frequency: -delay_phase(T, frequency),
    )
    _name_lag_mistakes(q, T, omega)
    approximate_lag = 2 * math.degrees(math.atan(omega * T / 2))
    q.mistake(
        "approximant's lag",
        approximate_lag,
        r"That is the lag of the approximant. The delay itself lags by $\omega T$ radians.",
    )

    q.hint(
        "With the approximant the characteristic polynomial is a quadratic, which is stable while "
        "all its coefficients are positive."
    )
    q.solution(
        r"""
        **(b)** Clear the fractions in $1 + K G(s) P(s) = 0$:
        $$<< polynomial >> = 0.$$
        A quadratic is stable while all its coefficients are positive. That of $s$ reaches zero at
        $K << limit >>$: the approximant's zero has drawn the locus into the right half-plane.

        << plot >>

        **(c)** At that gain the equation is $s^2 + << omega**2 >> = 0$, so
        $\omega << root >>$ rad/s.

        **(d)** The delay lags by
        $$\omega T = << omega >> \times << T >> = << omega * T >>\ \text{rad} = << lag >>^\circ.$$
        The approximant lags by only $2 \arctan(\omega T/2) = << approximate_lag >>^\circ$. So the
        estimate is too hopeful, and the true loop fails at a lower gain.
        """,
        polynomial=working.characteristic_tex(stable.routh),
        limit=working.equals(limit.gain),
        omega=omega,
        root=working.equals(omega),
        lag=-delay_phase(T, omega),
        approximate_lag=approximate_lag,
        plot=root_locus_plot(L, annotated=True, caption="Root locus with the approximant"),
    )


def _ask_pade(q: Question, T: Fraction, weight: float) -> None:
    q.part(
        "approximant",
        "Find the first-order Padé approximant of $e^{-sT}$, which has one pole and one zero.",
        TransferFunction(pade(T)),
        weight=weight,
        confirm=lambda: System(*_library_pade(T, 1)),
    )
    q.mistake(
        "T for T/2",
        pade(2 * T),
        "That stands for twice the delay. The pole and the zero each supply half of the lag.",
    )
    q.mistake(
        "pole and zero swapped",
        pade(T) ** -1,
        "That is an advance, and it is unstable. The zero belongs in the right half-plane.",
    )
    q.mistake(
        "sign lost",
        -pade(T),
        "A delay passes a constant unchanged, so the approximant must be $+1$ at $s = 0$.",
        credit=0.25,
    )
    q.solution(
        r"""
        **(a)** Write $e^{-sT} = e^{-sT/2}/e^{sT/2}$ and keep two terms of each series:
        $$P(s) = \frac{1 - sT/2}{1 + sT/2} = \frac{<< 2 / T >> - s}{<< 2 / T >> + s}.$$
        """
    )


def _name_lag_mistakes(q: Question, T: Fraction, omega: float) -> None:
    q.mistake(
        "phase for lag",
        delay_phase(T, omega),
        "That is the phase of the delay. The lag is the same angle, counted as positive.",
        credit=0.75,
    )
    q.mistake(
        "radians for degrees",
        omega * T,
        r"$\omega T$ is in radians. Multiply by $180/\pi$.",
        credit=0.5,
    )


def _library_pade(delay: Fraction | float, order: int) -> tuple[Sequence[float], Sequence[float]]:
    import control

    return control.pade(float(delay), order)


def _lag_of_fine_pade(T: Fraction, omega: float) -> float:
    num, den = (np.polyval(poly, 1j * omega) for poly in _library_pade(T, 6))
    return float(np.angle(den / num, deg=True) % 360)


def _delay_by_search(G: System) -> float:
    """By the closed-loop poles, with an approximant of high order for the delay."""
    num, den = brute_force.coefficients(G)

    def growth(delay: float) -> float:
        above, below = _library_pade(delay, 4)
        return np.roots(np.convolve(den, below) + np.convolve(num, above)).real.max()

    return brute_force.solved(growth, 1e-3, 10)
