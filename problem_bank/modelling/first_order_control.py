"""Control of a system with one state: tracking, switching and equilibria."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from ...answers import Number
from ...templates.working.pieces import equals
from .. import Draw, Parameters, Question, problem
from ._equilibria import write_equilibria
from ._shared import linear_sum, root_of, simulate
from ._thermostat import write_thermostat

FORMS = {
    "tracking": "Feedforward and proportional gain, the error to a disturbance, and the LQR gain",
    "equilibria": "The equilibria of a nonlinear system, and their stability",
    "on-off": "The on-time, off-time and duty cycle of a thermostat",
}


def draw(rng: Draw) -> Parameters:
    def signed(low: int, high: int) -> int:
        return rng.choice([-1, 1]) * rng.randint(low, high)

    match rng.form:
        case "tracking":
            a, b, effort = signed(1, 4), rng.choice([2, 4, 5]), rng.choice([2, 4, 5, 8])
            rng.require(a != -b, "the feedforward term is just the reference")
            # By hand, the weight on the state is one that leaves a whole square root.
            weights = [n for n in range(1, 41) if n != effort and b * b * n >= 2 * a * a * effort]
            if rng.no_calculator:
                weights = [n for n in weights if math.sqrt(a * a + b * b * n / effort) % 1 == 0]
            rng.require(weights, "no weight suits this plant")
            tau = Fraction(1, rng.choice([5, 8, 10, 20, 25]))
            wanted = {"r": rng.randint(2, 12), "tau": tau, "d": signed(2, 9)}
            return {"a": a, "b": b, **wanted, "weight": rng.choice(weights), "effort": effort}
        case "equilibria":
            roots = rng.distinct(3, [n for n in range(-7, 9) if n])
            starts = [n for n in range(roots[0], roots[2]) if n not in roots]
            rng.require(starts, "there is no room to start between the equilibria")
            shown = {"alone": rng.choice(roots), "start": rng.choice(starts)}
            return {"gain": signed(1, 3), "roots": roots, **shown}
        case _:
            room, tau = rng.randint(10, 22), rng.choice([20, 25, 30, 40, 50, 60, 80])
            low = rng.randrange(35, 56, 5)
            high = low + rng.choice([10, 12, 15, 20])
            # Left on, the heater passes the upper switching point but does not boil the bath.
            heats = [Fraction(tenths, 10) for tenths in range(2, 45)]
            heat = rng.choice([h for h in heats if high + 4 <= room + h * tau <= 98])
            return {"room": room, "tau": tau, "heat": heat, "low": low, "high": high}


@problem(
    "first-order-control",
    "Controlling a first-order system",
    topic="Modelling",
    draw=draw,
    forms=FORMS,
    no_calculator=("tracking", "equilibria"),
)
def write(q: Question, **drawn: Any) -> None:
    """Feedforward, proportional and LQR gains; equilibria; the on-time of an on/off actuator."""
    writers = {"tracking": _tracking, "equilibria": write_equilibria, "on-off": write_thermostat}
    writers[q.form](q, **drawn)


def _tracking(
    q: Question, a: int, b: int, r: int, tau: Fraction, d: int, weight: int, effort: int
) -> None:
    hold, K, error = Fraction(-a * r, b), (a + 1 / tau) / b, -d * tau
    radicand = a**2 + Fraction(b**2 * weight, effort)
    best = (a + math.sqrt(radicand)) / b

    def rate(x: float, feedforward: float, gain: float, push: float = 0) -> float:
        return a * x + b * (feedforward + gain * (r - x)) + push

    def simulated_error() -> float:
        return r - simulate(lambda x: rate(x, float(hold), float(K), d), r, 20 * tau).y[0, -1]

    q.statement(
        r"""
        A plant with state $x$ and input $u$ obeys $\dot{x} = << plant >>$, with time in seconds.
        It is to be held at $r = << r >>$ by the controller
        $$u = u_0 + K(r - x),$$
        in which the feedforward term $u_0$ and the gain $K$ are constants.
        """,
        plant=linear_sum((a, "x"), (b, "u")),
        cost=linear_sum((weight, "x^2"), (effort, "u^2")),
    )

    q.part(
        "feedforward",
        "Find the $u_0$ that makes $x = r$ an equilibrium.",
        Number(hold),
        weight=2,
        confirm=lambda: root_of(lambda u: rate(r, u, 0)),
    )
    q.mistake(
        "input gain left out",
        -a * r,
        "That is what the whole input term must be. Divide by the coefficient of $u$.",
    )

    q.part(
        "gain",
        "Find the $K$ that gives a stable loop with a time constant of $<< tau >>$ s.",
        Number(K),
        weight=3,
        confirm=lambda: root_of(lambda gain: rate(1, 0, gain) - rate(0, 0, gain) + 1 / tau),
    )
    own_pole = (
        "The closed-loop pole is the plant's own pole, with its sign, moved left by the gain."
    )
    q.mistake("plant's pole ignored", 1 / tau / b, own_pole)
    q.mistake("sign of the plant's pole", (1 / tau - a) / b, own_pole, credit=0.25)

    q.part(
        "error",
        r"A constant disturbance changes the plant to $\dot{x} = << plant >> << d | signed >>$, "
        "and the controller stays as it is. Find the steady error $r - x$, with its sign.",
        Number(error),
        weight=2,
        confirm=simulated_error,
        follow=lambda feedforward, gain: rate(r, feedforward, gain, d) / (a - b * gain),
    )
    q.mistake(
        "state for error",
        r - error,
        "That is where $x$ settles. Take it away from $r$.",
        credit=0.5,
    )

    q.part(
        "lqr_gain",
        r"Now take $r = 0$, $u_0 = 0$ and no disturbance, so that $u = -Kx$. Find the $K$ that "
        r"minimises the cost $\int_0^\infty (<< cost >>)\,dt$.",
        Number(best),
        weight=3,
        confirm=lambda: _cheapest_gain(a, b, weight, effort),
    )
    q.mistake(
        "negative root",
        (a - math.sqrt(radicand)) / b,
        "The Riccati equation has two roots. Only the positive one gives a stable loop.",
        credit=0.25,
    )
    q.mistake(
        "Riccati solution for gain",
        best * effort / b,
        r"That is $P$, the root of the Riccati equation. The gain is $K = bP/\rho$, where $\rho$ "
        "weights the input and $b$ is its coefficient in the plant.",
        credit=0.5,
        when=effort != b,
    )

    q.hint(
        r"At an equilibrium $\dot{x} = 0$. Put the controller into the plant: the coefficient of "
        r"$x$ is the pole, $-1/\tau$. For $\dot{x} = ax + bu$ and the cost $qx^2 + \rho u^2$, the "
        r"Riccati equation is $2aP - b^2P^2/\rho + q = 0$."
    )
    q.solution(
        r"""
        Write the plant as $\dot{x} = ax + bu$, with $a = << a >>$ and $b = << b >>$.

        **(a)** At $x = r$ the feedback term is zero, so $\dot{x} = ar + bu_0$. This is zero for
        $u_0 = -ar/b = << hold >>$.

        **(b)** With that $u_0$, the error $e = r - x$ obeys $\dot{e} = (a - bK)e$. The pole must be
        at $-1/\tau = << -1 / tau >>$, so
        $$K = \frac{1/\tau + a}{b} = \frac{<< 1 / tau >> << a | signed >>}{<< b >>} = << K >>.$$

        **(c)** A disturbance $d = << d >>$ changes that to $\dot{e} = -e/\tau - d$, which comes to
        rest at $e = -d\tau = << error >>$. Feedforward knows nothing of the disturbance. A larger
        gain would shrink this error, and integral action would remove it.

        **(d)** With the weights $q = << weight >>$ on $x^2$ and $\rho = << effort >>$ on $u^2$, the
        gain is $K = bP/\rho$, where $P$ is the positive root of the Riccati equation
        $2aP - b^2P^2/\rho + q = 0$. So
        $$K = \frac{a + \sqrt{a^2 + b^2 q/\rho}}{b}
        = \frac{<< a >> + \sqrt{<< radicand >>}}{<< b >>} << best >>.$$
        """,
        hold=hold,
        K=K,
        error=error,
        radicand=radicand,
        best=equals(best),
    )


def _cheapest_gain(a: int, b: int, weight: int, effort: int) -> float:
    """By a search, with no Riccati equation: from x(0) = 1, x² integrates to 1/(2(bK − a))."""
    gains = a / b + np.geomspace(0.01, 100, 100_000)
    return gains[np.argmin((weight + effort * gains**2) / (b * gains - a))]
