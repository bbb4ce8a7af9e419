"""The form of first-order-control that asks for the equilibria of a nonlinear system."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from ...answers import Number, Numbers
from ...solver import Poly, System
from ...solver.system import unfactored
from ...templates.figures import ORANGE, Axis, Plot, PlotFigure
from .. import Question
from ._shared import simulate


def write_equilibria(q: Question, gain: int, roots: list[int], alone: int, start: int) -> None:
    pair = Poly.from_roots([Fraction(root) for root in roots if root != alone])
    f = gain * System([1, -alone]) * unfactored(pair)
    slope = f.num.derivative()
    stable = [root for root in roots if slope(root) < 0]
    unstable = [root for root in roots if slope(root) > 0]

    def approached(equilibria: list[Any]) -> Any:
        """The first of them that x meets, in the direction in which it sets off."""
        ahead = [x for x in equilibria if (x - start) * f(start) > 0]
        return min(ahead, key=lambda x: abs(x - start), default=None)

    limit, nearest = approached(roots), min(roots, key=lambda root: abs(root - start))
    floats = np.array(f.num.coefficients, float)

    def rate(x: Any) -> Any:
        return np.polyval(floats, x)

    @cache
    def simulated_limit() -> float:
        return simulate(rate, start, 20).y[0, -1]

    q.statement(
        r"""
        A nonlinear system with one state $x$ obeys
        $$\dot{x} = f(x) = << f | tex("x") >>.$$
        """,
        f=f,
    )

    q.part(
        "equilibria",
        "Find all the equilibria.",
        Numbers(roots),
        weight=3,
        confirm=lambda: np.roots(floats).real,
    )
    q.mistake(
        "signs reversed",
        [-root for root in roots],
        "A factor $x + a$ is zero at $x = -a$: a root has the opposite sign to its constant.",
    )

    q.part(
        "stable",
        "List those that are stable.",
        Numbers(stable),
        weight=3,
        confirm=lambda: [x for x in np.roots(floats).real if rate(x - 0.1) > 0 > rate(x + 0.1)],
        follow=lambda equilibria: _alternate(equilibria, gain),
    )
    q.mistake(
        "stability reversed",
        unstable,
        "Those are the unstable ones. At a stable equilibrium $f'(x) < 0$, so that a small "
        "displacement is pushed back.",
    )

    q.part(
        "limit",
        "The system starts at $x(0) = << start >>$. Find the value that $x$ tends to.",
        Number(limit),
        weight=2,
        confirm=simulated_limit,
        follow=lambda equilibria: approached(equilibria),
    )
    q.mistake(
        "nearest equilibrium",
        nearest,
        r"The state need not go to the nearest equilibrium. The sign of $\dot{x}$ at the start "
        "says which way it moves.",
        when=nearest != limit,
    )

    q.part(
        "pole",
        "Linearise the system about that value, and find the pole of the linear model.",
        Number(slope(limit)),
        weight=2,
        confirm=lambda: (rate(simulated_limit() + 1e-4) - rate(simulated_limit() - 1e-4)) / 2e-4,
        follow=lambda limit: slope(limit),
    )
    q.mistake(
        "time constant for pole",
        -1 / slope(limit),
        "That is the time constant. The pole is the slope $f'(x)$ itself.",
        credit=0.5,
    )

    q.hint(
        "Solve $f(x) = 0$, and sketch $f$: the state rises where $f > 0$ and falls where $f < 0$."
    )
    q.solution(
        r"""
        **(a)** At an equilibrium $f(x) = 0$. In factors, $f(x) = << f | factored("x") >>$, so the
        equilibria are $x = << roots >>$.

        **(b)** An equilibrium is stable if the slope $f'(x) = << slope | tex("x") >>$ is negative
        there.

        | Equilibrium | Slope | Verdict |
        | :--- | :--- | :--- |
        <% for root in roots %>
        | $<< root >>$ | $<< slope(root) >>$ | << "stable" if slope(root) < 0 else "unstable" >> |
        <% endfor %>

        << plot >>

        **(c)** At the start $\dot{x} = f(<< start >>) = << f(start) >>$, so $x$
        << "rises" if f(start) > 0 else "falls" >>. It cannot pass an equilibrium, and so it tends
        to the first one on its way, $x = << limit >>$.

        **(d)** A small displacement $\delta$ from there obeys
        $\dot{\delta} = f'(<< limit >>)\,\delta$. The pole is at $s = << slope(limit) >>$.
        """,
        slope=slope,
        limit=limit,
        plot=PlotFigure(
            lambda: _phase_line(rate, stable, unstable, start), "The rate against the state"
        ),
    )


def _alternate(equilibria: list[float], gain: int) -> list[float]:
    """The stable ones of a cubic's three roots: the middle one if the cubic ends by rising."""
    low, middle, high = sorted(equilibria)
    return [middle] if gain > 0 else [low, high]


def _phase_line(
    rate: Callable[[Any], Any], stable: list[int], unstable: list[int], start: int
) -> Plot:
    low, high = min(stable + unstable), max(stable + unstable)
    xs = np.linspace(low - 1, high + 1, 200)
    humps = np.abs(rate(np.linspace(low, high, 50))).max()
    plot = Plot(
        Axis(low - 1, high + 1, "State x"), Axis.covering([-humps, humps], "f(x)"), height=220
    )
    plot.hline(0, dashed=False)
    plot.line(xs, rate(xs))
    plot.scatter(stable, [0] * len(stable), legend="Stable")
    plot.scatter(unstable, [0] * len(unstable), marker="circle", legend="Unstable")
    plot.point(start, rate(start), "start", marker="square", colour=ORANGE)
    return plot
