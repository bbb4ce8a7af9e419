"""The final value theorem, and when it may not be used."""

import math
from typing import Any

import numpy as np

from ...answers import Number, Roots, TransferFunction
from ...solver import Poly, System, Undefined, final_value, s
from ...solver.response import TimeResponse
from ...solver.system import unfactored
from ...templates.figures import time_plot
from ...templates.working import equals
from .. import Draw, Parameters, Question, brute_force, problem
from ._long_run import long_run_value

NO_LIMIT = "no finite limit"


def draw(rng: Draw) -> Parameters:
    failing = rng.choice(["signal", "ramp", "loop"])  # one of the three never settles

    p, decay, ringing = rng.randint(1, 6), rng.randint(1, 3), rng.randint(1, 4)
    decay *= -1 if failing == "signal" else 1
    z = rng.choice([z for z in range(1, 10) if z != p])
    signal = [rng.randrange(10, 61, 5), z, p, 2 * decay, decay**2 + ringing**2]

    damping = 0 if failing == "ramp" else rng.randint(2, 6)
    ramp = [rng.randint(4, 30), rng.randint(1, 6), damping, rng.randint(2, 5) ** 2]

    a, b, c = rng.distinct(3, range(1, 7))
    limit = (a + b) * (b + c) * (a + c)
    low, high = (1.4, 2.5) if failing == "loop" else (0.2, 0.6)
    gain = 10 * rng.randint(math.ceil(low * limit / 10), math.floor(high * limit / 10))
    sizes = {"slope": rng.randint(2, 6), "step": rng.randint(2, 9)}
    return {"signal": signal, "ramp": ramp, "loop": [gain, a, b, c], **sizes}


@problem("final-value", "The final value theorem", topic="Feedback", draw=draw, no_calculator=True)
def write(
    q: Question, signal: list[int], ramp: list[int], loop: list[int], slope: int, step: int
) -> None:
    """The final values of a transform, a ramp response and a closed loop, where they exist."""
    q.statement(
        """
        Three signals are described below. Where a signal tends to a finite limit as time goes on,
        give that final value. Where it does not, so that the final value theorem does not apply,
        answer "none". Every system starts from rest.
        """
    )
    q.hint(
        r"The final value is $\lim_{s \to 0} sY(s)$, but only if every pole of $sY(s)$ has a "
        "negative real part. Check that first: the limit gives a number either way."
    )
    q.solution(
        r"The theorem says that $y(\infty) = \lim_{s \to 0} sY(s)$, provided that every pole of "
        "$sY(s)$ lies strictly in the left half-plane.",
        equals=equals,
    )
    given_transform(q, *signal)
    ramp_response(q, slope, *ramp)
    closed_loop(q, step, *loop)


def given_transform(q: Question, gain: int, z: int, p: int, b: int, c: int) -> None:
    Y = gain * (s + z) / (s * (s + p) * (s**2 + b * s + c))
    scaled = (s * Y).cancelled()
    q.let(Y=Y, scaled=scaled)
    q.part(
        "poles",
        r"The first signal, $y_1(t)$, has the transform $\displaystyle Y_1(s) = << Y >>$. "
        "Find the poles of $sY_1(s)$, after cancelling.",
        Roots(scaled.poles()),
        weight=1.5,
        confirm=lambda: [-p, *np.roots([1, b, c])],
    )
    q.mistake(
        "origin kept",
        Y.poles(),
        "Those are the poles of $Y_1(s)$. Multiplying by $s$ removes the one at the origin.",
        credit=0.5,
    )
    _ask_final_value(
        q,
        "first",
        "Find the final value of $y_1(t)$.",
        Y,
        weight=2,
        follow=lambda poles: _limit(gain * (s + z) / System(Poly.from_roots(poles)) / s),
    )
    q.mistake(
        "factor s forgotten", math.inf, r"Take the limit of $sY(s)$, not of $Y(s)$.", when=b > 0
    )
    q.solution(
        r"""
        **(a)** The factor $s$ cancels: $$sY_1(s) = << scaled >>.$$
        Its poles are $<< scaled.poles() >>$.

        <% if scaled.is_stable() %>
        **(b)** All of them lie on the left, so
        $y_1(\infty) = \frac{<< scaled.num(0) >>}{<< scaled.den(0) >>}
        << equals(scaled(0) | float) >>$.
        <% else %>
        **(b)** The complex pair lies in the right half-plane, so $y_1$ oscillates ever more widely.
        There is **no final value**, although putting $s = 0$ would give $<< scaled(0) >>$.
        <% endif %>
        """
    )


def ramp_response(q: Question, slope: int, gain: int, p: int, b: int, c: int) -> None:
    G = gain * s / ((s + p) * unfactored(Poly([1, b, c])))
    Y = G * slope / s**2
    q.let(G=G, scaled=(s * Y).cancelled())
    _ask_final_value(
        q,
        "second",
        r"The second signal, $y_2(t)$, is the output of $\displaystyle G(s) = << G >>$ for the "
        "ramp input $u(t) = << slope >>t$. Find its final value.",
        Y,
        weight=2.5,
    )
    q.mistake("ramp taken for a step", 0, "The transform of the ramp $t$ is $1/s^2$, not $1/s$.")
    q.mistake(
        "slope forgotten",
        (G / s).dc_gain(),
        "That is for a ramp of slope 1. The output scales with the input.",
        credit=0.5,
        when=b > 0,
    )
    q.solution(
        r"""
        **(c)** The ramp has the transform $<< slope >>/s^2$, and the zero of $G$ at the origin
        cancels one factor $s$: $$sY_2(s) = sG(s)\frac{<< slope >>}{s^2} = << scaled >>.$$
        The poles are $<< scaled.poles() >>$.
        <% if scaled.is_stable() %>
        All of them lie on the left, so
        $y_2(\infty) = \frac{<< scaled.num(0) >>}{<< scaled.den(0) >>}
        << equals(scaled(0) | float) >>$.
        <% else %>
        The pair on the imaginary axis makes $y_2$ oscillate for ever, so there is **no final
        value**. Putting $s = 0$ gives $<< scaled(0) >>$, which is only the level it swings about.
        <% endif %>
        """
    )


def closed_loop(q: Question, step: int, gain: int, a: int, b: int, c: int) -> None:
    L = gain / ((s + a) * (s + b) * (s + c))
    T = L.feedback()
    q.let(L=L, T=T)
    q.part(
        "closed_loop",
        r"A loop with unity negative feedback has the forward path $\displaystyle L(s) = << L >>$. "
        "Find its closed-loop transfer function $T(s)$.",
        TransferFunction(T),
        weight=1.5,
        confirm=lambda: L.to_control().feedback(),
    )
    q.mistake("positive feedback", L.feedback(-1), "Negative feedback gives $L/(1 + L)$.")
    _ask_final_value(
        q,
        "third",
        "The third signal, $y_3(t)$, is that loop's output when its reference is a step of size "
        "$<< step >>$. Find its final value.",
        T * step / s,
        weight=2.5,
        follow=lambda closed_loop: _limit(closed_loop * step / s),
    )
    q.mistake("loop not closed", step * L(0), "That uses $L(s)$. The output is $T(s)R(s)$.")
    q.mistake(
        "step size forgotten",
        T(0),
        "That is for a unit step. The output scales with the input.",
        credit=0.5,
        when=T.is_stable(),
    )
    q.solution(
        r"""
        **(d)** Add the numerator of $L$ to its denominator: $$T(s) = \frac{L}{1 + L} = << T >>.$$

        **(e)** Here $sY_3(s) = << step >>\,T(s)$. A stable $L$ does not make $T$ stable. By Routh's
        test, $s^3 + a_2 s^2 + a_1 s + a_0$ with positive coefficients needs $a_2 a_1 > a_0$.
        <% set _, a2, a1, a0 = T.den.coefficients %>
        <% if T.is_stable() %>
        As $<< a2 >> \times << a1 >> = << a2 * a1 >> > << a0 >>$, the theorem applies:
        $y_3(\infty) = << step >>\,T(0) << equals(step * T(0)) >>$.
        <% else %>
        But $<< a2 >> \times << a1 >> = << a2 * a1 >> < << a0 >>$, so the loop is unstable and
        there is **no final value**.
        <% endif %>

        << plot >>
        """,
        plot=time_plot(
            lambda times: TimeResponse(T * step / s)(times),
            min(20, 4 / abs(max(pole.real for pole in T.poles()))),
            y_label="y_3(t)",
            caption="The output of the closed loop",
        ),
    )


def _ask_final_value(q: Question, name: str, prompt: str, Y: System, **options: Any) -> None:
    key = _limit(Y)
    q.part(
        name, prompt, Number(key, or_none=NO_LIMIT), confirm=lambda: _simulated_limit(Y), **options
    )
    q.mistake(
        "poles not checked",
        (s * Y).dc_gain(),
        "That is the limit of $sY(s)$, but it is a final value only if every pole of $sY(s)$ has "
        "a negative real part.",
        when=key == "none",
    )


def _limit(Y: System) -> Any:
    try:
        return final_value(Y)
    except Undefined:
        return "none"


def _simulated_limit(Y: System) -> float | str:
    value = long_run_value(*brute_force.coefficients(Y))
    return "none" if value is None or math.isinf(value) else value
