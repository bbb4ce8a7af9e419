"""The current and speed loops of a motor drive, tuned from the inside out."""

import math
from fractions import Fraction
from typing import Any

from ...answers import Controller, Limit, Number
from ...solver import System, s
from ...solver import compensators as design
from ...templates.figures import BlockDiagram, Figure, Ratio
from .. import Draw, Parameters, Question, brute_force, problem
from . import _designs as shared


def draw(rng: Draw) -> Parameters:
    R, millihenries = rng.decimal(0.4, 6, 0.2), rng.choice([2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25])
    bandwidth = rng.choice([300, 400, 500, 600, 750, 800, 1000, 1200, 1500, 2000, 2400, 3000])
    corner = 1000 * R / millihenries
    rng.require(2 * corner <= bandwidth <= 20 * corner, "the current loop is too slow or too fast")
    return {
        "R": R,
        "millihenries": millihenries,
        "bandwidth": bandwidth,
        "Km": Fraction(rng.choice([10, 20, 25, 40, 50, 80, 125]), 100),
        "J": Fraction(rng.choice([2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30]), 1000),
        "a": rng.decimal(2.1, 4, 0.1),
    }


@problem("nested-loop-tuning", "Tuning nested loops", topic="Design", draw=draw)
def write(
    q: Question,
    R: Fraction,
    millihenries: int,
    bandwidth: int,
    Km: Fraction,
    J: Fraction,
    a: Fraction,
) -> None:
    """An inner PI by cancellation, an outer PI by the symmetric optimum, and the margin."""
    L = Fraction(millihenries, 1000)
    inner_kp, inner_ki = L * bandwidth, R * bandwidth
    outer = design.SymmetricOptimum(Km / J, Fraction(1, bandwidth), a)

    model = System.to_control

    def ideal_inner() -> Any:
        """The controller that makes the inner loop gain bandwidth/s."""
        return model(bandwidth / s) / model(1 / (L * s + R))

    def both_loops() -> dict[str, float]:
        """The margins of the whole diagram, with nothing cancelled and nothing rounded."""
        current = (ideal_inner() * model(1 / (L * s + R))).feedback()
        shape = model((s + bandwidth / a**2) / s) * current * model(Km / (J * s))
        peak = brute_force.solved(lambda w: _phase_slope(shape, w), bandwidth / 100, bandwidth)
        return brute_force.margins_of(shape / abs(shape(1j * peak)))

    q.statement(
        r"""
        A motor drive has a current loop inside a speed loop, each with unity negative feedback and
        a PI controller of the form $K_P + K_I/s$. The back emf is neglected.

        << diagram >>

        The winding has $R = << R >>\ \Omega$ and $L = << millihenries >>$ mH, the torque constant
        is $K_m = << Km >>$ N·m/A, and the inertia is $J = << J >>$ kg·m². Work in SI units.

        The zero of $C_i(s)$ is to cancel the winding's pole, and the closed current loop is to
        have a bandwidth of $\omega_i = << bandwidth >>$ rad/s. $C_\omega(s)$ is then tuned by the
        symmetric optimum with the spacing $a = << a >>$: the gain crossover of the speed loop
        lies a factor $a$ below the pole of the closed current loop, and a factor $a$ above the
        zero of $C_\omega(s)$.
        """,
        diagram=Figure(_diagram, "The current loop inside the speed loop"),
    )

    q.part(
        "inner_kp",
        "Find $K_P$ of the current controller $C_i(s)$, in V/A.",
        Number(inner_kp, unit="V/A"),
        weight=1.5,
        confirm=lambda: ideal_inner()(1j).real,
    )
    q.mistake(
        "millihenries",
        1000 * inner_kp,
        "The inductance is given in mH. Turn it into henries first.",
        credit=0.5,
    )

    q.part(
        "inner_ki",
        "Find $K_I$ of the current controller, in V/(A·s).",
        Number(inner_ki, unit="V/(A·s)"),
        weight=1.5,
        confirm=lambda: -ideal_inner()(1j).imag,
        follow=lambda inner_kp: inner_kp * R / L,
    )
    q.mistake(
        "zero for gain",
        R / L,
        "That is the corner of the zero, $K_I/K_P$. Multiply it by $K_P$.",
        credit=0.3,
    )

    q.part(
        "crossover",
        "Find the gain crossover frequency of the speed loop.",
        Number(outer.crossover, unit="rad/s"),
        confirm=lambda: both_loops()["crossover"],
    )
    q.mistake(
        "winding's pole used",
        R / L / a,
        "The winding's pole has been cancelled. The speed loop sees the closed current loop.",
    )

    margin = outer.phase_margin
    limits = [
        Limit.near("crossover", design.rounded(outer.crossover)),
        Limit("phase margin", round(margin - 1.5, 1), round(margin + 1.5, 1)),
    ]
    key = Controller(outer.controller, outer.plant, "PI", limits)
    q.part(
        "controller",
        r"Design the speed controller $C_\omega(s)$. With the current loop tuned as required, the "
        r"speed loop must be stable and match the symmetric optimum: its gain crossover to within "
        r"5%, and its phase margin to within $1.5^\circ$.",
        key,
        weight=4,
        confirm=lambda: shared.confirmed(key),
        follow=lambda crossover: design.pi_controller(crossover * J / Km, crossover / a),
    )
    q.mistake(
        "zero at the crossover",
        design.pi_controller(outer.proportional_gain, outer.crossover),
        "The zero lies a factor $a$ below the crossover, and so $a^2$ below the pole.",
        credit=0.4,
    )
    q.mistake(
        "torque constant left out",
        design.pi_controller(outer.proportional_gain * Km, outer.crossover / a),
        "The controller asks for a current, and $K_m$ turns that into torque: it is in the loop.",
        credit=0.4,
    )

    q.part(
        "phase_margin",
        "Find the phase margin of the speed loop under the symmetric optimum.",
        Number(margin, unit="deg"),
        weight=2,
        confirm=lambda: both_loops()["phase margin"],
    )
    q.mistake(
        "current loop taken as ideal",
        math.degrees(math.atan(a)),
        "The closed current loop lags too, and takes back some of the phase that the zero gives.",
        credit=0.3,
    )

    q.hint(
        "After the cancellation the inner loop gain is a pure integrator, so the closed current "
        "loop is a first-order lag. Put that lag in the speed loop, and set the loop's magnitude "
        "to 1 at the crossover."
    )
    q.solution(
        r"""
        **(a), (b)** The zero cancels the winding's pole if $K_I/K_P = R/L$. The inner loop gain is
        then $K_P/(Ls)$, and the closed current loop is
        $$\frac{I(s)}{I_r(s)} = \frac{1}{1 + s/\omega_i}, \qquad \omega_i = \frac{K_P}{L}.$$
        So $K_P = L\omega_i = << inner_kp >>$ V/A and $K_I = R\omega_i = << inner_ki >>$ V/(A·s).

        **(c)** The closed current loop has its pole at $-\omega_i$, so
        $\omega_c = \omega_i/a = << outer.crossover >>$ rad/s.

        **(d)** The zero goes at $z = \omega_c/a = << outer.crossover / a >>$ rad/s, and the speed
        loop's gain is
        $$K_P\,\frac{s + z}{s} \cdot \frac{1}{1 + s/\omega_i} \cdot \frac{K_m}{Js}.$$
        At $\omega_c$ the second factor has the magnitude $\sqrt{1 + 1/a^2}$ and the third its
        reciprocal. That leaves $K_P K_m/(J\omega_c) = 1$, so
        $K_P = J\omega_c/K_m = << outer.proportional_gain >>$ and
        $$C_\omega(s) = << C >>.$$

        **(e)** The two integrators take $180^\circ$, so the margin is what the zero gives less
        what the pole takes:
        $$\arctan a - \arctan\frac{1}{a} = << outer.phase_margin >>^\circ.$$
        The phase curve is symmetric about $\omega_c$ and peaks there, which gives the rule its
        name.

        << design >>
        """,
        **shared.verification(key),
        inner_kp=inner_kp,
        inner_ki=inner_ki,
        outer=outer,
    )


def _phase_slope(loop: Any, omega: float) -> float:
    return (loop(1.001j * omega) / loop(1j * omega / 1.001)).imag


def _diagram() -> str:
    d = BlockDiagram()
    speed_error, current_error = d.junction(1, 0), d.junction(3, 0)
    speed_control, current_control = d.block(2, 0, "C_ω(s)"), d.block(4, 0, "C_i(s)")
    winding, current = d.block(5, 0, Ratio("1", "Ls + R")), d.takeoff(6, 0)
    rotor, speed = d.block(7, 0, Ratio("K_m", "Js")), d.takeoff(8, 0)
    d.chain(d.terminal(0, 0, "Ω_r"), speed_error, speed_control)
    d.wire(speed_control, current_error, label="I_r")
    d.chain(current_error, current_control, winding, current)
    d.wire(current, rotor, label="I")
    d.chain(rotor, speed, d.terminal(9, 0, "Ω"))
    d.wire(current, current_error, sign="-", row=1)
    d.wire(speed, speed_error, sign="-", row=2)
    return d.svg
