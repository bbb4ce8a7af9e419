"""Reading a transfer function: poles, zeros, dc gain, properness and phase."""

import math

import numpy as np

from ...answers import Choice, Number, Roots, YesNo
from ...solver import Poly, System, s
from ...solver.system import unfactored
from ...templates.figures import pole_zero_plot
from ...templates.working import equals
from .. import Draw, Parameters, Question, brute_force, problem

# By the number of poles less the number of zeros.
_KINDS = {1: "strictly proper", 0: "biproper", -1: "improper"}


def draw(rng: Draw) -> Parameters:
    """Each side has a quadratic to solve, and one side or both has a factor τs + 1 too."""
    excess, is_minimum_phase = rng.choice(list(_KINDS)), rng.choice([True, False])
    first, second = rng.sample(range(1, 10), 2)
    first *= 1 if is_minimum_phase else -1
    lead, lag = rng.sample([2, 4, 5, 10], 2)
    sigma, omega = rng.randint(1, 5), rng.randint(1, 6)
    rng.require(first + second, "the quadratic has no middle term")
    return {
        # With either sign, so that the dc gain does not tell where the zeros are.
        "gain": rng.choice([1, -1]) * rng.choice([2, 3, 4, 5, 6, 8, 10, 12, 15, 20]),
        "above": [[lead, 1]] * (excess <= 0) + [[1, first + second, first * second]],
        "below": [[lag, 1]] * (excess >= 0) + [[1, 2 * sigma, sigma**2 + omega**2]],
    }


@problem(
    "poles-zeros", "Poles, zeros and dc gain", topic="Modelling", draw=draw, no_calculator=True
)
def write(q: Question, gain: int, above: list[list[int]], below: list[list[int]]) -> None:
    """Poles, zeros and dc gain of a transfer function; is it proper, and is it minimum phase?"""
    top, bottom = (
        math.prod((unfactored(Poly(factor)) for factor in side), start=s**0)
        for side in (above, below)
    )
    G = gain * top / bottom
    poles, zeros, dc_gain = G.poles(), G.zeros(), G(0)
    right_zeros = [zero for zero in zeros if zero.real > 0]
    sigma = below[-1][1] // 2
    omega = math.isqrt(below[-1][2] - sigma**2)

    q.statement("A system has the transfer function\n$$G(s) = << G >>.$$", G=G)

    signs = "A factor $s + a$ is zero at $s = -a$: a root has the opposite sign to its constant."
    time_constant = r"A factor $\tau s + 1$ is zero at $s = -1/\tau$, not at $-\tau$."
    q.part(
        "poles",
        "Find the poles.",
        Roots(poles),
        weight=3,
        confirm=lambda: G.to_control().poles(),
    )
    q.mistake("signs reversed", [-pole for pole in poles], signs)
    q.mistake(
        "factor 2 left out",
        [2 * pole if pole.imag else pole for pole in poles],
        "The quadratic formula divides both the real and the imaginary part by 2.",
        credit=0.25,
    )
    q.mistake(
        "time constant for pole",
        [pole if pole.imag else 1 / pole for pole in poles],
        time_constant,
        credit=0.5,
        when=len(below) > 1,
    )

    q.part(
        "zeros",
        "Find the finite zeros.",
        Roots(zeros),
        weight=3,
        confirm=lambda: G.to_control().zeros(),
    )
    q.mistake("signs reversed", [-zero for zero in zeros], signs)
    q.mistake(
        "time constant for zero",
        [1 / zero if abs(zero) < 1 else zero for zero in zeros],
        time_constant,
        credit=0.5,
        when=len(above) > 1,
    )

    q.part(
        "dc_gain",
        "Find the dc gain, as a ratio with its sign.",
        Number(dc_gain),
        weight=2,
        confirm=lambda: G.to_control().dcgain(),
    )
    q.mistake(
        "front factor",
        gain,
        "The number in front is the dc gain only if every factor equals 1 at $s = 0$. "
        "Put $s = 0$ in all of them.",
    )

    q.part(
        "properness",
        "Is $G(s)$ strictly proper, biproper (proper, but not strictly) or improper?",
        Choice(
            _KINDS[G.relative_degree],
            _KINDS.values(),
            synonyms={"biproper": ["proper but not strictly", "proper but not strictly proper"]},
        ),
        confirm=lambda: _KINDS[round(np.log10(abs(G(1e6j) / G(1e7j))))],
    )

    q.part(
        "minimum_phase",
        "Judged by its poles and finite zeros alone, whatever its sign, is $G(s)$ minimum phase?",
        YesNo(not right_zeros),
        confirm=lambda: _has_least_lag(G),
        follow=lambda zeros: all(zero.real < 0 for zero in zeros),
    )

    q.hint(
        "Set each factor to zero in turn: the numerator gives the zeros, and the denominator the "
        "poles. The dc gain is $G(0)$."
    )
    q.solution(
        r"""
        **(a)** The poles are the roots of the denominator. Completing the square,
        $$<< bottom[-1] >> = (s + << sigma >>)^2 + << omega >>^2,$$
        which is zero at $s = << pair >>$.
        <% if bottom | length > 1 %>
        The factor $<< bottom[0] >>$ adds a pole at $s = << bottom[0].roots() >>$.
        <% endif %>

        **(b)** The zeros are the roots of the numerator. Its quadratic factorises,
        $$<< top[-1] >> = << top[-1] | factored >>,$$
        which gives $s = << top[-1].roots() >>$.
        <% if top | length > 1 %>
        The factor $<< top[0] >>$ adds a zero at $s = << top[0].roots() >>$.
        <% endif %>

        << plot >>

        **(c)** The dc gain is $G(0) = \frac{<< G.num(0) >>}{<< G.den(0) >>} << value >>$.

        **(d)** The numerator has degree << G.num.degree >> and the denominator degree
        << G.den.degree >>. At high frequency the gain therefore << trend >>, and $G(s)$ is
        **<< kind >>**.

        **(e)** Every pole is in the left half-plane.
        <% if right_zeros %>
        The zero at $s = << right_zeros >>$ is in the right half-plane, where it adds phase lag, so
        $G(s)$ is **not minimum phase**.
        <% else %>
        So is every zero, which makes $G(s)$ **minimum phase**.
        <% endif %>
        """,
        top=list(map(Poly, above)),
        bottom=list(map(Poly, below)),
        sigma=sigma,
        omega=omega,
        pair=[pole for pole in poles if pole.imag],
        value=equals(float(dc_gain)),
        trend={1: "falls to zero", 0: "levels off", -1: "grows without limit"}[G.relative_degree],
        kind=_KINDS[G.relative_degree],
        right_zeros=right_zeros,
        plot=pole_zero_plot(G, annotated=True),
    )


def _has_least_lag(G: System) -> bool:
    """Whether the phase changes by −90° for each pole in excess, as it does at minimum phase."""
    points = 1j * np.logspace(-4, 4, 400)
    phase = np.unwrap(np.angle(brute_force.values(G, points)))
    return round((phase[0] - phase[-1]) / (np.pi / 2)) == G.relative_degree
