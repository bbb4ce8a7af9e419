"""System type, error constants, and the errors that they predict."""

import math

import numpy as np

from ...answers import Count, Number
from ...solver import System, s, steady_state, step_response
from ...templates.figures import feedback_loop, time_plot
from ...templates.working import equals, error_table
from .. import Draw, Parameters, Question, brute_force, problem
from ._long_run import long_run_value

PLANT_GAINS = (2, 3, 4, 5, 6, 8, 10, 12, 15, 20)
CONSTANTS = ("K_p", "K_v", "K_a")


def draw(rng: Draw) -> Parameters:
    system_type, z = rng.randrange(3), rng.randint(1, 4)
    p = rng.choice([p for p in (5, 6, 8, 10, 12, 15, 16, 20) if p >= 4 * z])
    lags = rng.distinct(2 - system_type, [a for a in range(1, 7) if a not in (z, p)])
    below = p * math.prod(lags)
    # Gains that make the error constant a whole number or a half.
    gains = [
        (K, k)
        for K in range(2, 61)
        for k in PLANT_GAINS
        if 2 * K * k * z % below == 0 and 2 * below <= K * k * z <= 20 * below
    ]
    rng.require(gains, "no gains give a round error constant")
    K, k = rng.choice(gains)
    poles = [0] * system_type + lags
    sizes = [rng.randint(2, 9) for _ in range(3)]
    return {"K": K, "z": z, "p": p, "k": k, "poles": poles, "sizes": sizes, "d": rng.randint(2, 9)}


@problem(
    "steady-state-error", "Steady-state errors", topic="Feedback", draw=draw, no_calculator=True
)
def write(
    q: Question, K: int, z: int, p: int, k: int, poles: list[int], sizes: list[int], d: int
) -> None:
    """The type, the error constant, and the errors to a step, ramp, parabola and disturbance."""
    C, G = K * (s + z) / (s + p), k / ((s + poles[0]) * (s + poles[1]))
    L = C * G
    result = steady_state(L)
    n = result.system_type
    constant = (L * s**n).dc_gain()
    step, slope, curve = sizes
    scales = [step, slope, 2 * curve]  # R(s) is a/s, b/s² or 2c/s³
    unit_errors = [result.step_error, result.ramp_error, result.parabola_error]
    errors = [scale * error for scale, error in zip(scales, unit_errors, strict=True)]
    to_disturbance = -d * G.feedback(C)

    q.statement(
        r"""
        This loop has unity negative feedback and is stable. Its controller and plant are
        $$C(s) = << C >>, \qquad G(s) = << G >>.$$

        << loop >>

        The error is $e = r - y$. Each input starts at $t = 0$ and acts alone. Give each
        steady-state error with its sign, and answer "inf" for one that grows without limit.
        """,
        C=C,
        G=G,
        loop=feedback_loop("C(s)", "G(s)", error="E(s)", disturbance="D(s)"),
    )

    q.part(
        "system_type",
        "Find the system type, with respect to the reference $r$.",
        Count(n),
        weight=1,
        confirm=lambda: _low_frequency_slope(L),
    )
    q.mistake("order for type", 3, "The type counts only the poles of $CG$ at the origin.")

    q.part(
        "error_constant",
        "Of the error constants $K_p$, $K_v$ and $K_a$, just one is neither zero nor infinite. "
        "Find its value.",
        Number(constant),
        weight=2.5,
        confirm=lambda: L(1e-9) * 1e-9 ** _low_frequency_slope(L),
    )
    q.mistake(
        "factors left out",
        K * k,
        r"As $s \to 0$, a factor $(s + a)$ tends to $a$, not to 1.",
    )
    q.mistake(
        "controller left out",
        (G * s**n).dc_gain(),
        "The error constants belong to the whole loop gain $CG$, not to the plant alone.",
        when=C(0) != 1,
    )

    def ask_error(name: str, reference: str, order: int) -> None:
        scale = scales[order]
        q.part(
            name,
            f"Find the steady-state error for $r(t) = {reference}$.",
            Number(errors[order]),
            weight=1.5,
            confirm=lambda: _simulated_error(L, scale, order),
            follow=lambda system_type, error_constant: (
                scale * _unit_error(system_type, error_constant, order)
            ),
        )
        q.mistake(
            "input size forgotten",
            unit_errors[order],
            "That is for the standard input. The error scales with the size of the input.",
            credit=0.5,
            when=order == n,
        )

    ask_error("step_error", f"{step}", 0)
    q.mistake(
        "1 left out",
        step / constant,
        "The error to a step is divided by $1 + K_p$, not by $K_p$.",
        credit=0.5,
        when=n == 0,
    )
    ask_error("ramp_error", f"{slope}t", 1)
    one_added = "Only the step has a 1 added to its error constant."
    q.mistake("1 added", slope / (1 + constant), one_added, when=n == 1)
    ask_error("parabola_error", f"{curve}t^2", 2)
    q.mistake(
        "factor 2 forgotten",
        curve / constant,
        "The error $1/K_a$ is for $t^2/2$. The transform of $t^2$ is $2/s^3$.",
        credit=0.5,
        when=n == 2,
    )

    q.part(
        "disturbance_error",
        "Find the steady-state error for the disturbance $d(t) = << d >>$, with $r = 0$.",
        Number(to_disturbance(0)),
        weight=2,
        confirm=lambda: _simulated_disturbance_error(C, G, d),
    )
    q.mistake(
        "output for error",
        -to_disturbance(0),
        "That is the output. With $r = 0$ the error is $e = -y$.",
        credit=0.5,
    )
    q.mistake(
        "disturbance at the output",
        -d * result.step_error,
        "The disturbance passes through the plant, so $E = -GD/(1 + CG)$. Only an integrator "
        "ahead of the place where it enters can remove its error.",
    )

    q.hint(
        r"Count the poles of $L = CG$ at the origin, then take the limits of $L$, $sL$ and $s^2L$ "
        r"as $s \to 0$. For the disturbance, find $E/D$ and use the final value theorem."
    )
    q.solution(
        r"""
        **(a)** The loop gain is $$L(s) = C(s)G(s) = << L >>.$$
        It has << ["no pole", "one pole", "two poles"][n] >> at the origin, so the loop is of
        **type << n >>**.

        **(b)** The loop is stable, so the final value theorem applies to $E = R/(1 + L)$. For the
        standard inputs it gives:

        << table >>

        The constant that is neither zero nor infinite is $<< name >> = << constant >>$.

        **(c)** The step is $<< scales[0] >>$ times the standard one, so
        $e(\infty) = << scales[0] >>/(1 + K_p) << equals(errors[0]) >>$.

        **(d)** Likewise for the ramp, $e(\infty) = << scales[1] >>/K_v << equals(errors[1]) >>$.

        **(e)** The parabola $<< sizes[2] >>t^2$ is $<< scales[2] >>$ times the standard $t^2/2$, so
        $e(\infty) = << scales[2] >>/K_a << equals(errors[2]) >>$.

        **(f)** With $r = 0$ the error is $-y$, and $D(s) = << d >>/s$:
        $$sE(s) = -\frac{<< d >>\,G}{1 + CG} = << to_disturbance >>.$$
        At $s = 0$ this gives $e(\infty) << equals(to_disturbance(0)) >>$. Whatever the type, it
        would take an integrator in the controller to bring this error to zero.

        << plot >>
        """,
        L=L,
        n=n,
        table=error_table(result),
        name=CONSTANTS[n],
        constant=constant,
        scales=scales,
        errors=errors,
        to_disturbance=to_disturbance,
        equals=equals,
        plot=time_plot(
            lambda times: step_response(scales[n] / (1 + L) / s**n)(times),
            5 / min(-pole.real for pole in to_disturbance.poles()),
            y_label="e(t)",
            caption=f"The error to the {('step', 'ramp', 'parabola')[n]}",
        ),
    )


def _unit_error(system_type: int, constant: float, order: int) -> float:
    """The error to r = t^order/order!, from the type and its error constant."""
    if order != system_type:
        return 0 if order < system_type else math.inf
    return 1 / (constant + (order == 0))


def _low_frequency_slope(L: System) -> int:
    """The decades by which the gain falls in one decade, far below every corner."""
    return round(math.log10(L(1e-7) / L(1e-6)))


def _simulated_error(L: System, scale: int, order: int) -> float | None:
    num, den = brute_force.coefficients(L)
    return long_run_value(scale * den, np.append(den + num, [0] * (order + 1)))


def _simulated_disturbance_error(C: System, G: System, size: int) -> float | None:
    path = G.to_control().feedback(C.to_control())
    return long_run_value(-size * path.num[0][0], np.append(path.den[0][0], 0))
