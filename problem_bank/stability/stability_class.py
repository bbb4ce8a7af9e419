"""Asymptotic, marginal and BIBO stability of a system whose transfer function hides a mode."""

import math
from collections import Counter
from typing import Any

import numpy as np

from ...answers import Choice, Roots, YesNo
from ...solver import Poly, System, routh
from ...solver.system import unfactored
from ...templates.figures import pole_zero_plot
from .. import Draw, Parameters, Question, problem
from . import _unarrayed as unarrayed

STABLE, MARGINAL, UNSTABLE = "asymptotically stable", "marginally stable", "unstable"


def draw(rng: Draw) -> Parameters:
    """Two quadratics and a numerator, as roots. The case is drawn first, to balance the answers."""
    a, b, zero = (-size for size in rng.sample(range(1, 10), 3))
    right, omega, sigma = rng.randint(1, 5), rng.randint(1, 7), rng.randint(1, 4)
    damped = [complex(-sigma, omega), complex(-sigma, -omega)]
    undamped = [omega * 1j, -omega * 1j]
    zero *= rng.choice([1, 1, -1])
    cases = [  # weight, the two quadratics, the numerator
        (10, [a, b], damped, [a, zero]),
        (2, [0, a], damped, [0, zero]),  # marginal, but hidden
        (1, undamped, [a, b], undamped),
        (4, undamped, [a, b], [a, zero]),  # marginal, and seen
        (3, [0, a], damped, [a, zero]),
        (3, [right, a], damped, [right, zero]),  # unstable, but hidden
        (2, [right, a], damped, [a, zero]),  # unstable, and seen
        (3, [0, a], [0, b], [rng.choice([0, a]), zero]),  # repeated on the axis
        (2, undamped, undamped, undamped),
    ]
    _, first, second, zeros = rng.choices(cases, [case[0] for case in cases])[0]
    rng.require(zero != right, "a second root cancels")
    quadratics = [[int(c) for c in Poly.from_roots(r).coefficients] for r in (first, second, zeros)]
    return {"gain": rng.randint(1, 6), "factors": sorted(quadratics[:2]), "zeros": quadratics[2]}


@problem("stability-class", "Kinds of stability", topic="Stability", draw=draw, no_calculator=True)
def write(q: Question, gain: int, factors: list[list[int]], zeros: list[int]) -> None:
    """The modes and the poles of a system, and whether it is stable inside and from outside."""
    a, b = math.prod(unfactored(Poly(factor)) for factor in factors) * System(1), Poly(zeros) * gain
    G = System(b, a.num)
    modes, poles = G.poles(), G.cancelled().poles()
    verdict, is_bounded = _class_of(modes), G.cancelled().is_stable()

    def numerical_poles() -> list[complex]:
        found = Counter(unarrayed.roots(np.polymul(*factors))) - Counter(unarrayed.roots(zeros))
        return list(found.elements())

    q.statement(
        r"""
        A system with input $u(t)$ and output $y(t)$ obeys the differential equation
        $$<< a | tex("D") >>\,y = (<< b | tex("D") >>)\,u,$$
        where $D$ stands for $d/dt$. Its *free response* is $y(t)$ when $u = 0$, from any initial
        values of $y$ and its derivatives.
        """,
        a=a,
        b=b,
    )

    q.part(
        "roots",
        "Find the four roots of the characteristic equation, listing any repeats.",
        Roots(modes),
        weight=3.5,
        confirm=lambda: unarrayed.roots(np.polymul(*factors)),
    )
    q.mistake(
        "cancelled root left out",
        poles,
        "The characteristic equation comes from the left-hand side alone. Nothing cancels there.",
        credit=0.4,
    )

    q.part(
        "poles",
        "Find the poles of the transfer function $Y(s)/U(s)$, once it is in lowest terms.",
        Roots(poles),
        weight=3.5,
        confirm=numerical_poles,
        follow=lambda roots: list((Counter(roots) - Counter(b.roots())).elements()),
    )
    q.mistake(
        "nothing cancelled",
        modes,
        "Factorise the numerator too. A factor that it shares with the denominator cancels.",
    )

    q.part(
        "kind",
        "Is the system *asymptotically stable* (every free response dies away), *marginally "
        "stable* (all are bounded, but not all die away) or *unstable* (some grow without bound)?",
        Choice(verdict, [STABLE, MARGINAL, UNSTABLE], synonyms={STABLE: ["stable", "asymptotic"]}),
        weight=2,
        confirm=lambda: _simulated_class(np.polymul(*factors)),
        follow=_class_of,
    )
    q.mistake(
        "judged by the poles",
        _class_of(poles),
        "A root that cancels from the transfer function is still a mode of the system, and "
        "initial conditions can set it going.",
        when=_class_of(poles) != verdict and len(set(modes)) == len(modes),
    )
    q.mistake(
        "repeat overlooked",
        MARGINAL,
        "Count how often each root on the imaginary axis occurs, cancelled or not. A repeated one "
        "multiplies its mode by $t$.",
        when=len(set(modes)) < len(modes),
    )

    q.part(
        "bibo",
        "Is it BIBO stable: starting from rest, does every bounded input give a bounded output?",
        YesNo(is_bounded),
        weight=1,
        confirm=lambda: all(pole.real < 0 for pole in numerical_poles()),
        follow=lambda poles: _class_of(poles) == STABLE,
    )
    q.mistake(
        "judged by the roots",
        False,
        "From rest, only the poles left after cancelling reach the output.",
        when=is_bounded and verdict != STABLE,
    )
    q.mistake(
        "axis pole let through",
        True,
        "A bounded input at the frequency of a pole on the imaginary axis makes the output grow.",
        when=_class_of(poles) == MARGINAL,
    )

    q.hint(
        "The free response depends on all the roots of the left-hand side. The response from rest "
        "depends only on the poles that are left after cancelling."
    )
    q.solution(
        r"""
        **(a)** Put $s$ for $D$ on the left, and solve each quadratic:
        $$<< a.num | factored >> = 0, \qquad s = << modes >>.$$

        **(b)** From rest, the transfer function is
        $$\frac{Y(s)}{U(s)} = << G | factored >> = << G.cancelled() | factored >>,$$
        with poles $<< poles >>$. The factor $<< G.num.gcd(G.den) >>$ has cancelled: it is hidden
        from the input, but it is still in the free response.

        << plane >>

        **(c)** Each root $r$ in (a) puts a mode $e^{rt}$ in the free response. << why >>
        The system is **<< verdict >>**.

        **(d)** BIBO stability asks that every pole in (b) have a negative real part. << bibo >>
        """,
        G=G,
        modes=modes,
        poles=poles,
        verdict=verdict,
        why=_reason(modes),
        bibo=_bibo_reason(poles),
        plane=pole_zero_plot(
            G, annotated=True, caption="Roots (×), and zeros (○) that may hide them"
        ),
    )


def _class_of(roots: list[complex]) -> str:
    array = routh(Poly.from_roots(roots))
    return STABLE if array.is_stable else MARGINAL if array.is_marginal else UNSTABLE


def _reason(modes: list[complex]) -> str:
    if any(mode.real > 0 for mode in modes):
        return "One root is positive, so its mode grows, whether or not it cancels."
    return {
        STABLE: "Every root has a negative real part, so every mode dies away.",
        MARGINAL: "No root lies right of the imaginary axis, and none on it is repeated. So every "
        "mode is bounded, but a mode on the axis never dies away.",
        UNSTABLE: "A root on the imaginary axis is repeated, which brings a mode $te^{rt}$ too, "
        "and that grows.",
    }[_class_of(modes)]


def _bibo_reason(poles: list[complex]) -> str:
    worst = max(poles, key=lambda pole: (pole.real, pole.imag))
    if worst.real < 0:
        return "They all do, so the system **is** BIBO stable."
    bounded = rf"the input $\sin({worst.imag:g}t)$".replace("(1t)", " t")
    return (
        f"Here {bounded if worst.imag else 'a step input'} makes the output grow without bound, "
        "so the system is **not** BIBO stable."
    )


def _simulated_class(coefficients: Any) -> str:
    """By the size of the free responses after a million seconds."""
    from scipy.linalg import companion, expm

    with np.errstate(all="ignore"):
        size = np.abs(np.linalg.matrix_power(expm(companion(coefficients)), 2**20)).max()
    return STABLE if size < 1e-6 else MARGINAL if size < 1e4 else UNSTABLE
