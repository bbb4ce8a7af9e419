"""The steady response of a stable system to a constant and a sinusoid."""

import cmath
import math
from fractions import Fraction
from functools import cache

import numpy as np

from ...answers import Number, TimeFunction
from ...solver import System, s, tex
from ...solver.response import TimeResponse
from ...templates.figures import Figure, Ratio, feedback_loop, time_plot
from ...templates.working import table
from .. import Draw, Parameters, Question, problem
from ._measured import settled_wave

FORMS = {
    "factors": "A system with a zero and two real poles",
    "closed-loop": "A second-order loop, driven above its natural frequency",
}


def draw(rng: Draw) -> Parameters:
    omega = rng.randint(2, 10)
    if rng.form == "factors":
        zero, *poles = rng.sample(range(1, 13), 3)
        rng.require(all(abs(math.log(zero / p)) > 0.4 for p in poles), "a pole nearly cancels")
        plant = {"gain": rng.randint(2, 20), "zeros": [zero], "poles": sorted(poles)}
    else:
        gain = rng.randint(2, 60)
        rng.require(0.25 < gain / omega**2 < 0.85, "the input is not a little above ωn")
        plant = {"gain": gain, "zeros": [], "poles": [0, rng.randint(1, omega)]}
    return plant | {"level": rng.randint(1, 5), "size": rng.randint(2, 9), "omega": omega}


@problem(
    "sinusoidal-response",
    "Steady response to a sinusoid",
    topic="Frequency",
    draw=draw,
    forms=FORMS,
)
def write(
    q: Question, gain: int, zeros: list[int], poles: list[int], level: int, size: int, omega: int
) -> None:
    """The gain and phase at one frequency, and the steady output with its amplitude."""
    above = [System(gain), *(s + zero for zero in zeros)]
    plant = math.prod(above, start=s**0) / math.prod(s + pole for pole in poles)
    is_loop = q.form == "closed-loop"
    G = plant.feedback() if is_loop else plant
    below = [System(G.den)] if is_loop else [s + pole for pole in poles]
    ratio, angle = abs(G(1j * omega)), degrees(G(1j * omega))
    mean = level * G.dc_gain()
    q.require(abs(angle) > 12, "the phase is too near 0")
    q.require(abs(ratio - 1) > 0.15, "the gain is too near 1")
    wave = cache(lambda: settled_wave(G, level, size, omega))

    def output(amplitude: float, phase: float, mean: Fraction | float = mean) -> str:
        swing = f"{amplitude:.5g}*sin({omega}*t {math.radians(phase):+.4f})"
        return f"{float(mean):.5g} + {swing}" if mean else swing

    q.statement(
        r"""
        <% if is_loop %>
        The plant
        $$P(s) = << plant >>$$
        is in a loop with unity negative feedback. Let $G(s)$ be the transfer function of the closed
        loop, from $u$ to $y$.

        << diagram >>

        <% else %>
        A system with input $u$ and output $y$ has the transfer function
        $$G(s) = << G >>.$$
        <% endif %>
        The input $u(t) = << level >> + << size >>\sin << omega >>t$, with $t$ in seconds, has been
        applied for so long that the transient has died away.
        """,
        G=G,
        plant=plant,
        is_loop=is_loop,
        diagram=feedback_loop(Ratio.of(plant), reference="U(s)"),
    )
    open_loop = "The input drives the closed loop. Form $G = P/(1 + P)$ first."

    q.part(
        "gain",
        r"Find the gain $|G(j\omega)|$ at the frequency of the sinusoid, as a plain ratio.",
        Number(ratio),
        weight=2.5,
        confirm=lambda: abs(wave().phasor) / size,
    )
    q.mistake(
        "j dropped",
        abs(G(omega)),
        r"Put $s = j\omega$, not $s = \omega$. The size of $a + jb$ is $\sqrt{a^2 + b^2}$.",
    )
    q.mistake("open loop for closed", abs(plant(1j * omega)), open_loop, when=is_loop)

    q.part(
        "phase",
        r"Find the phase of $G(j\omega)$ at that frequency, in degrees. A lag is negative.",
        Number(angle, unit="deg", absolute=1, angle=True),
        weight=3,
        confirm=lambda: degrees(wave().phasor),
    )
    q.mistake(
        "denominator's angle added",
        sum(degrees(factor(1j * omega)) for factor in above + below),
        "Dividing by a complex number takes its angle away. Only the numerator's angle is added.",
    )
    q.mistake(
        "wrong quadrant",
        angle + 180,
        r"Where the real part is negative, the arctangent is out by $180^\circ$. Sketch the number "
        "in the complex plane before you take its angle.",
        credit=0.3,
        when=is_loop,
    )
    q.mistake("open loop for closed", degrees(plant(1j * omega)), open_loop, when=is_loop)

    q.part(
        "amplitude",
        "Find the amplitude of the oscillation in $y(t)$: half the distance from trough to crest.",
        Number(size * ratio),
        weight=1.5,
        confirm=lambda: abs(wave().phasor),
        follow=lambda gain: size * gain,
    )
    q.mistake(
        "constant added to the amplitude",
        mean + size * ratio,
        "The constant input sets the level that the output swings about, not how far it swings.",
    )

    q.part(
        "output",
        "Write down the whole steady output $y(t)$, with any angle in it in radians.",
        TimeFunction(output(size * ratio, angle)),
        weight=3,
        confirm=lambda: output(abs(wave().phasor), degrees(wave().phasor), wave().level),
        follow=lambda amplitude, phase: output(amplitude, phase),
    )
    q.mistake(
        "constant left out",
        output(size * ratio, angle, 0),
        "The constant is an input too, of frequency 0. Its response adds to that of the sinusoid.",
        credit=0.5,
    )
    q.mistake(
        "one gain for both inputs",
        output(size * ratio, angle, level * ratio),
        "Each frequency has its own gain. A constant is multiplied by $G(0)$.",
        credit=0.5,
    )
    # Taken as radians, each way of rounding the degrees is a different function.
    for written in sorted({round(angle), round(angle, 1), round(angle, 2)}):
        q.mistake(
            "degrees for radians",
            output(size * ratio, math.degrees(written)),
            r"$\omega t$ is in radians, so the phase beside it must be too: multiply by $\pi/180$.",
            credit=0.5,
        )

    q.hint(
        r"A stable linear system turns $A\sin\omega t$ into a sinusoid of the same frequency, "
        r"scaled by $|G(j\omega)|$ and shifted by the angle of $G(j\omega)$. A constant is the "
        r"case $\omega = 0$."
    )
    q.solution(
        r"""
        <% if is_loop %>
        The closed loop is
        $$G(s) = \frac{P(s)}{1 + P(s)} = << G | expanded >>.$$
        <% endif %>
        The poles of $G(s)$ are $<< G.poles() >>$, so it is stable and the transient does die away.
        Put $s = << omega >>j$ in each factor:

        << factor_table(above + below, omega) >>

        **(a)** The sizes multiply and divide as the factors do:
        $$|G(<< omega >>j)| = \frac{<< sizes(above) >>}{<< sizes(below) >>} = << ratio >>.$$

        **(b)** The angles of the numerator are added, and those of the denominator taken away.
        <% if is_loop %>
        The denominator has a negative real part, so its angle lies beyond $90^\circ$.
        <% endif %>
        $$\angle G(<< omega >>j) = << angles(above[-1:] + below) >> = << angle >>^\circ
        = << radians >> \text{ rad}.$$

        **(c)** The amplitude is $<< size >> \times << ratio >> = << size * ratio >>$.

        **(d)** The constant is multiplied by $G(0) = << G.dc_gain() >>$. The system is linear, so
        the two responses add:
        $$y(t) = << mean >> + << size * ratio >>\sin(<< omega >>t << radians | signed >>).$$

        << picture >>
        """,
        above=above,
        below=below,
        factor_table=factor_table,
        sizes=lambda factors: r" \times ".join(tex(abs(f(1j * omega))) for f in factors),
        angles=lambda factors: " - ".join(rf"{tex(degrees(f(1j * omega)))}^\circ" for f in factors),
        ratio=ratio,
        angle=angle,
        radians=math.radians(angle),
        mean=mean,
        picture=Figure(lambda: settling(G, level, size, omega).svg, "The output settles from rest"),
    )


def degrees(value: complex) -> float:
    return math.degrees(cmath.phase(value))


def factor_table(factors: list[System], omega: int) -> str:
    values = [(factor, complex(factor(1j * omega))) for factor in factors]
    rows = [
        [
            f"${tex(f)}$",
            f"${tex(value)}$",
            f"${tex(abs(value))}$",
            rf"${tex(degrees(value))}^\circ$",
        ]
        for f, value in values
    ]
    return table(["Factor", "Value", "Size", "Angle"], rows)


def settling(G: System, level: int, size: int, omega: int) -> Figure:
    phasor = size * G(1j * omega)
    signals = {
        "Steady output": lambda t: float(level * G(0)) + np.imag(phasor * np.exp(1j * omega * t)),
        "Output from rest": TimeResponse(G * (level / s + size * omega / (s**2 + omega**2))),
    }
    duration = max(3 * math.tau / omega, 4 / min(-pole.real for pole in G.poles()))
    return time_plot(signals, duration, annotated=True)
