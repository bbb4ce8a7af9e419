"""The form of first-order-control that asks for the timing of an on/off actuator."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from ...answers import Number
from ...templates.figures import ORANGE, Axis, Plot, PlotFigure
from .. import Question
from ._shared import linear_sum, root_of, simulate


def write_thermostat(q: Question, room: int, tau: int, heat: Fraction, low: int, high: int) -> None:
    def travel(target: float, start: float, end: float) -> float:
        return tau * math.log((target - start) / (target - end))

    ceiling = room + heat * tau
    on, off = travel(float(ceiling), low, high), travel(room, high, low)
    # The logarithm of a ratio near 1 magnifies its rounding.
    q.require(min(on, off) >= 0.35 * tau, "a ratio is too near 1")
    q.require(abs(on - off) > 0.1 * on, "the two times are alike")

    def simulated(u: int, start: int, end: int) -> float:
        run = simulate(lambda T: (room - T) / tau + float(heat) * u, start, 9 * tau, stop=end)
        return run.t[-1]

    time_on, time_off = (
        cache(lambda: simulated(1, low, high)),
        cache(lambda: simulated(0, high, low)),
    )

    q.statement(
        r"""
        The temperature $T$ of a water bath, in °C, obeys
        $$\dot{T} = -\frac{T - << room >>}{<< tau >>} + << drive >>,$$
        with time in minutes. The heater is either on ($u = 1$) or off ($u = 0$). A thermostat
        turns it on when $T$ falls to << low >> °C, and off when $T$ rises to << high >> °C.
        """,
        drive=linear_sum((heat, "u")),
    )

    q.part(
        "ceiling",
        "Find the temperature at which the bath would settle if the heater stayed on.",
        Number(ceiling, unit="°C"),
        weight=2,
        confirm=lambda: root_of(lambda T: (room - T) / tau + float(heat)),
    )
    q.mistake(
        "surroundings left out",
        heat * tau,
        "That is the rise above the surroundings. Add their temperature.",
        credit=0.25,
    )

    straight = "The rate is not constant: it shrinks as $T$ nears the value that it is heading for."
    q.part(
        "on_time",
        "Once the thermostat is cycling, for how many minutes is the heater on in each cycle?",
        Number(on, unit="min"),
        weight=4,
        confirm=time_on,
        follow=lambda ceiling: travel(ceiling, low, high),
    )
    q.mistake("constant rate", tau * (high - low) / (ceiling - low), straight)
    q.mistake(
        "heating from cold",
        travel(float(ceiling), room, high),
        "That is the first warming, from the temperature of the surroundings. Each later one "
        "starts at the lower switching point.",
        credit=0.25,
    )

    q.part(
        "off_time",
        "For how many minutes is it off in each cycle?",
        Number(off, unit="min"),
        weight=3,
        confirm=time_off,
    )
    q.mistake("constant rate", Fraction(tau * (high - low), high - room), straight)
    q.mistake(
        "cooling towards zero",
        travel(0, high, low),
        "The bath cools towards its surroundings, so measure both temperatures from theirs.",
    )

    q.part(
        "duty_cycle",
        "For what percentage of the time is it on?",
        Number(100 * on / (on + off), unit="%"),
        confirm=lambda: 100 * time_on() / (time_on() + time_off()),
        follow=lambda on_time, off_time: 100 * on_time / (on_time + off_time),
    )
    q.mistake("on over off", 100 * on / off, "Divide by the whole period, on and off together.")

    def cycling(t: np.ndarray) -> np.ndarray:
        t = t % (on + off)
        warming = float(ceiling) - float(ceiling - low) * np.exp(-t / tau)
        return np.where(t < on, warming, room + (high - room) * np.exp((on - t) / tau))

    q.hint(
        r"With $u$ fixed, the gap between $T$ and the value that it is heading for shrinks as "
        r"$e^{-t/\tau}$. Compare the gaps at the two switching points."
    )
    q.solution(
        r"""
        **(a)** Put $u = 1$ and $\dot{T} = 0$:
        $T_\infty = << room >> + << tau >> \times << heat >> = << ceiling >>$ °C.

        **(b)** The gap $T_\infty - T$ shrinks as $e^{-t/<< tau >>}$. It is << ceiling - low >> °C
        when the heater comes on and << ceiling - high >> °C when it goes off, so
        $$t_\text{on} = << tau >> \ln\frac{<< ceiling - low >>}{<< ceiling - high >>}
        \approx << on >> \text{ min}.$$

        **(c)** With $u = 0$ the bath heads for << room >> °C, with the same time constant:
        $$t_\text{off} = << tau >> \ln\frac{<< high >> - << room >>}{<< low >> - << room >>}
        \approx << off >> \text{ min}.$$

        **(d)** The heater is on for $<< on >>/(<< on >> + << off >>) \approx << duty >>\%$ of
        the time.

        << plot >>
        """,
        ceiling=ceiling,
        on=on,
        off=off,
        duty=100 * on / (on + off),
        plot=PlotFigure(
            lambda: _cycle_plot(cycling, on, off, low, high), "Two cycles of the thermostat"
        ),
    )


def _cycle_plot(cycling: Callable[[Any], Any], on: float, off: float, low: int, high: int) -> Plot:
    times = np.linspace(0, 2 * (on + off), 801)
    plot = Plot(Axis(0, times[-1], "Time t (min)"), Axis(low - 5, high + 5, "T (°C)"), height=220)
    plot.band(x=(0, on), colour=ORANGE, legend="Heater on")
    plot.band(x=(on + off, 2 * on + off), colour=ORANGE)
    plot.line(times, cycling(times))
    return plot
