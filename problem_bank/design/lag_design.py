"""A lag compensator that raises the velocity constant and keeps the phase margin."""

import cmath
import math
from fractions import Fraction

from ...answers import Controller, Limit, Number
from ...solver import compensators as design
from ...solver import s
from .. import Draw, Parameters, Question, brute_force, problem
from . import _designs as shared

ALLOWANCE = 7  # degrees: a zero one decade below the crossover leaves a lag of up to 5.7°


def draw(rng: Draw) -> Parameters:
    slow = rng.randint(1, 10)
    fast = rng.choice([4, 5, 6, 8, 10, 12, 15, 16, 20, 25, 30, 40, 50])
    rng.require(2 <= fast / slow <= 12, "the poles are too close together, or too far apart")
    Kv = rng.choice([10, 12, 15, 20, 25, 30, 40, 50, 60, 75, 80, 100, 120, 150])
    # The loop is stable for Kv < slow + fast, so no plain gain has the velocity constant.
    rng.require(1.4 <= Kv / (slow + fast) <= 4, "a plain gain nearly works, or is hopeless")
    gain = rng.choice([2, 4, 5, 8, 10, 20, 25, 40, 50, 100])
    rng.require(2 <= Kv * slow * fast / gain <= 500, "the gain is unfit for hand work")
    margin = rng.choice([35, 40, 45, 50, 55])
    return {"gain": gain, "slow": slow, "fast": fast, "Kv": Kv, "margin": margin}


@problem("lag-design", "Designing a lag compensator", topic="Design", draw=draw)
def write(q: Question, gain: int, slow: int, fast: int, Kv: int, margin: int) -> None:
    """A lag compensator that gives a velocity constant and keeps the phase margin."""
    G, K = gain / (s * (s + slow) * (s + fast)), Fraction(Kv * slow * fast, gain)
    omega = design.frequency_at_lag(slow, fast, 90 - margin - ALLOWANCE)
    lag = design.lag_for_crossover(G, K, omega)
    ratio = lag.zero / lag.pole
    q.require(ratio <= 30, "too much attenuation for one stage")
    rounded = _by_quadratic_formula(slow, fast, 90 - margin - ALLOWANCE)
    q.require(all(abs(w / omega - 1) < 0.012 for w in rounded), "rounding moves the crossover")
    in_db = q.conventions.gain_margin == "dB"

    def stated(gain_margin: float) -> float:
        return 20 * math.log10(gain_margin) if in_db else gain_margin

    def frequency_by_search() -> float:
        model, phase = G.to_control(), math.radians(margin + ALLOWANCE)
        return brute_force.solved(lambda w: cmath.phase(-model(1j * w)) - phase, 1e-3, fast)

    q.statement(
        r"""
        A lag compensator $C(s)$ is to control the plant $G(s)$ in a loop with unity negative
        feedback, where
        $$G(s) = << G >>, \qquad C(s) = K\,\frac{1 + s/z}{1 + s/p}, \quad 0 < p < z.$$

        << loop >>

        The loop needs a velocity constant $K_v = << Kv >>\ \mathrm{s}^{-1}$ and a phase margin of
        at least $<< margin >>^\circ$. Use exact magnitudes and phases, not straight lines.
        """,
        G=G,
        loop=shared.loop_figure(G),
        Kv=Kv,
        margin=margin,
    )
    low, high = shared.round_limit(0.75 * omega), shared.round_limit(1.5 * omega)
    q.let(allowance=ALLOWANCE, low=low, high=high, in_db=in_db)

    q.part(
        "gain",
        "Find the gain $K$ that gives this velocity constant.",
        Number(K),
        confirm=lambda: Kv / shared.velocity_constant(G.to_control()),
    )
    q.mistake(
        "poles left out",
        Kv / gain,
        r"$K_v = \lim_{s \to 0} s\,C(s)G(s)$, and the plant's other poles stay in the denominator.",
    )

    gain_margin = (slow + fast) / Kv
    q.part(
        "gain_margin",
        "Find the gain margin of $K G(s)$, the loop with that gain alone, "
        "<< 'in dB' if in_db else 'as a ratio' >>. "
        "It is << 'negative' if in_db else 'below 1' >> if that loop is unstable.",
        Number(stated(gain_margin), unit="dB", absolute=0.2) if in_db else Number(gain_margin),
        weight=1.5,
        confirm=lambda: stated(brute_force.margins_of(float(K) * G.to_control())["gain margin"]),
        follow=lambda gain: stated(gain_margin * K / gain),
    )
    q.mistake(
        "gain for margin",
        stated(1 / gain_margin),
        "That is the loop's gain at the phase crossover. The margin is the factor that would "
        "bring it to 1.",
        credit=0.5,
    )

    q.part(
        "crossover",
        r"The lag is to move the gain crossover down to where $K G(s)$ would have the required "
        r"margin plus an allowance of $<< allowance >>^\circ$. Find that frequency.",
        Number(omega, unit="rad/s"),
        weight=1.5,
        confirm=frequency_by_search,
    )
    q.mistake(
        "allowance left out",
        design.frequency_at_lag(slow, fast, 90 - margin),
        "The lag still takes a few degrees at the crossover. The allowance pays for them.",
        credit=0.5,
    )
    q.mistake(
        "fast pole left out",
        slow * math.tan(math.radians(90 - margin - ALLOWANCE)),
        "The faster pole lags too, even well below its corner.",
        credit=0.3,
    )

    q.part(
        "ratio",
        "Take that frequency to be well above the lag's corners, where the lag divides the gain "
        "by $z/p$. Find the ratio $z/p$ that makes it the gain crossover.",
        Number(ratio),
        confirm=lambda: K * abs(G.to_control()(1j * frequency_by_search())),
        follow=lambda gain, crossover: gain * abs(G(1j * crossover)),
    )
    q.mistake(
        "straight-line gain",
        Kv / omega,
        "That is the low-frequency straight line. The two real poles already lower the gain here.",
        credit=0.5,
    )

    limits = [
        Limit.near("Kv", Kv, weight=2),
        Limit("phase margin", low=margin),
        Limit("crossover", low, high),
    ]
    key = Controller(lag.system, G, "lag", limits)
    q.part(
        "controller",
        r"Design $C(s)$, gain included. Any single lag stage will do that gives a stable loop "
        r"with $K_v$ within 5% of $<< Kv >>\ \mathrm{s}^{-1}$, a phase margin of at least "
        r"$<< margin >>^\circ$ and a gain crossover between $<< low >>$ and $<< high >>$ rad/s.",
        key,
        weight=5,
        confirm=lambda: shared.confirmed(key),
        follow=lambda gain, crossover, ratio: shared.if_stable(
            design.Stage(gain / ratio, crossover / 10, crossover / 10 / ratio).system, G
        ),
    )
    q.mistake(
        "gain not rescaled",
        design.Stage(float(K), lag.zero, lag.pole).system,
        r"$(s + z)/(s + p)$ has a dc gain of $z/p$ and attenuates nothing. Written that way, the "
        r"lag needs the gain $K p/z$.",
    )
    q.mistake(
        "zero at the crossover",
        design.lag_for_crossover(G, K, omega, below=1).system,
        r"At its zero a lag still takes nearly $45^\circ$. Put the zero about a decade lower.",
    )

    q.hint(
        "Fix $K$ first. A lag is used for its attenuation, not its phase: find the frequency at "
        "which the plant's phase is good enough, and bring the gain down to 1 there. Keep the "
        "zero a decade lower."
    )
    q.solution(
        r"""
        **(a)** The lag has the dc gain $K$, so
        $K_v = \lim_{s \to 0} s\,C(s)G(s) = << gain >>K/<< slow * fast >> = << Kv >>$, and
        $K = << K >>$.

        **(b)** The denominator of $G(j\omega)$ is
        $-<< slow + fast >>\omega^2 + j\omega(<< slow * fast >> - \omega^2)$, so the phase is
        $-180^\circ$ at $\omega^2 = << slow * fast >>$. There
        $$|K G| = \frac{<< K * gain >>}{<< slow + fast >> \times << slow * fast >>}
        = << 1 / gain_margin >>,$$
        and the gain margin is $1/<< 1 / gain_margin >> = << gain_margin >>$<% if in_db %>, or
        $<< decibels >>$ dB<% endif %>. With a gain alone, the loop is unstable.

        **(c)** The phase must be
        $-180^\circ + << margin >>^\circ + << allowance >>^\circ = << -90 - angle >>^\circ$. The
        integrator takes $90^\circ$, which leaves $<< angle >>^\circ$ for the two real poles. By the
        tangent of a sum,
        $$\frac{<< slow + fast >>\,\omega}{<< slow * fast >> - \omega^2} = \tan << angle >>^\circ
        \quad\Rightarrow\quad \omega = << omega >> \text{ rad/s}.$$

        **(d)** The lag must take away all the gain that the loop has there:
        $$\frac{z}{p} = |K G(j\omega)| = \frac{<< K * gain >>}
        {\omega\sqrt{\omega^2 + << slow**2 >>}\sqrt{\omega^2 + << fast**2 >>}} = << ratio >>.$$

        **(e)** A zero one decade below the crossover costs under $6^\circ$, which the allowance
        covers. So $z = << lag.zero >>$ and $p = z/<< ratio >> = << lag.pole >>$. With
        $K p/z = << lag.gain >>$, one possible design is
        $$C(s) = << C >>.$$

        << achieved() >>

        << design >>
        """,
        **shared.verification(key),
        gain=gain,
        slow=slow,
        fast=fast,
        K=K,
        gain_margin=gain_margin,
        decibels=stated(gain_margin),
        angle=90 - margin - ALLOWANCE,
        omega=omega,
        ratio=ratio,
        lag=lag,
    )


def _by_quadratic_formula(slow: int, fast: int, angle: float) -> list[float]:
    """The crossover from three-figure working, with the quadratic made monic and as it comes.

    The formula subtracts two nearly equal numbers when the poles are far apart.
    """

    def short(value: float) -> float:
        return float(f"{value:.3g}")

    def root(a: float, b: float) -> float:
        return (short(math.sqrt(b**2 + 4 * a**2 * slow * fast)) - b) / (2 * a)

    tangent = short(math.tan(math.radians(angle)))
    return [root(1, short((slow + fast) / tangent)), root(tangent, slow + fast)]
