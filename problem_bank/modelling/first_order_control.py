"""Control of a system with one state: tracking, switching and equilibria."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from ...answers import Number, Numbers
from ...solver import Poly, System
from ...solver.system import unfactored
from ...templates.figures import ORANGE, Axis, Plot, PlotFigure
from ...templates.working import equals
from .. import Draw, Parameters, Question, problem
from ..brute_force import solved
from ._shared import linear_sum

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
            # With a negative gain two equilibria are stable, so the start decides the limit.
            return {"gain": -rng.randint(1, 3), "roots": roots, **shown}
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
    writers = {"tracking": _tracking, "equilibria": _equilibria, "on-off": _thermostat}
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
        return r - _simulate(lambda x: rate(x, float(hold), float(K), d), r, 20 * tau).y[0, -1]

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
        confirm=lambda: solved(lambda u: rate(r, u, 0)),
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
        confirm=lambda: solved(lambda gain: rate(1, 0, gain) - rate(0, 0, gain) + 1 / tau),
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


def _equilibria(q: Question, gain: int, roots: list[int], alone: int, start: int) -> None:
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
        return _simulate(rate, start, 20).y[0, -1]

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
        follow=lambda equilibria: _outer(equilibria),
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


def _outer(equilibria: list[float]) -> list[float]:
    """The stable ones among the three roots of a cubic that ends by falling."""
    low, _, high = sorted(equilibria)
    return [low, high]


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


def _thermostat(q: Question, room: int, tau: int, heat: Fraction, low: int, high: int) -> None:
    def travel(target: float, start: float, end: float) -> float:
        return tau * math.log((target - start) / (target - end))

    ceiling = room + heat * tau
    on, off = travel(float(ceiling), low, high), travel(room, high, low)
    # The logarithm of a ratio near 1 magnifies its rounding.
    q.require(min(on, off) >= 0.35 * tau, "a ratio is too near 1")
    q.require(abs(on - off) > 0.1 * on, "the two times are alike")

    def simulated(u: int, start: int, end: int) -> float:
        run = _simulate(lambda T: (room - T) / tau + float(heat) * u, start, 9 * tau, stop=end)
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
        confirm=lambda: solved(lambda T: (room - T) / tau + float(heat)),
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


def _simulate(
    rate: Callable[[Any], Any], start: float, duration: Any, stop: float = math.inf
) -> Any:
    """The run of dx/dt = rate(x), which ends early if x reaches `stop`."""
    from scipy.integrate import solve_ivp

    def arrival(_: float, x: np.ndarray) -> float:
        return x[0] - stop

    arrival.terminal = True  # pyright: ignore[reportFunctionMemberAccess]
    span = (0, float(duration))
    return solve_ivp(
        lambda _, x: rate(x), span, [start], "LSODA", events=arrival, rtol=1e-7, atol=1e-9
    )
