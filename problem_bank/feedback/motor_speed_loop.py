"""What a proportional loop does for the speed of a dc motor."""

from fractions import Fraction
from functools import cache
from typing import Any

from ...answers import Number
from ...solver import s
from ...templates.figures import BlockDiagram, Figure, Ratio, step_plot
from ...templates.working import equals
from .. import Draw, Parameters, Question, problem


def draw(rng: Draw) -> Parameters:
    R = Fraction(rng.choice(["0.5", "1", "2", "2.5", "4", "5"]))
    Km = Fraction(rng.choice(["0.1", "0.2", "0.3", "0.4", "0.5", "0.6", "0.8"]))
    electrical = Km**2 / R
    # The total damping is drawn, so that the motor's gain and time constant come out round.
    totals = [Fraction(n, 1000) for n in (4, 5, 8, 10, 20, 25, 40, 50, 80, 100, 125, 200, 250, 400)]
    totals = [total for total in totals if 0.4 <= electrical / total <= 0.9]
    rng.require(totals, "no round damping suits this motor")
    damping = rng.choice(totals)
    dc_gain = Km / (R * damping)
    gains = [K for K in range(2, 31) if 3 <= K * dc_gain <= 24]
    rng.require(gains, "no gain suits this motor")
    speed = rng.randrange(40, 201, 10)
    loads = [Fraction(n, 10) for n in (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50)]
    loads = [load for load in loads if speed / 10 <= load / damping <= speed / 2]
    rng.require(loads, "no load suits this motor")
    return {
        "R": R,
        "Km": Km,
        "J": damping * rng.decimal(0.2, 2, 0.1),
        "b": damping - electrical,
        "K": rng.choice(gains),
        "speed": speed,
        "load": rng.choice(loads),
    }


@problem(
    "motor-speed-loop",
    "Motor speed, open loop and closed loop",
    topic="Feedback",
    draw=draw,
    no_calculator=True,
)
def write(
    q: Question,
    R: Fraction,
    Km: Fraction,
    J: Fraction,
    b: Fraction,
    K: int,
    speed: int,
    load: Fraction,
) -> None:
    """The time constant and steady speed error of a dc motor, without feedback and with it."""
    damping = b + Km**2 / R
    A, tau, drop = Km / (R * damping), J / damping, load / damping
    factor = 1 + K * A
    motor = cache(lambda: _by_blocks(R, Km, J, b, gain=0))
    loop = cache(lambda: _by_blocks(R, Km, J, b, gain=K))

    q.statement(
        r"""
        A dc motor turns at the speed $\omega$ against a load torque $T_d$. Its armature has the
        resistance $R = << R >>$ Ω and negligible inductance. Its rotor has the inertia
        $J = << J >>$ kg·m² and the viscous friction coefficient $b = << b >>$ N·m·s/rad. Its torque
        constant in N·m/A and its back-emf constant in V·s/rad are both $K_m = << Km >>$.

        << diagram >>

        In **open loop** the voltage $v$ is set directly. In **closed loop** it is
        $v = K(\omega_r - \omega)$, where $K = << K >>$ V·s/rad and $\omega_r$ is the speed wanted.
        The back emf acts in both cases.
        """,
        diagram=_motor_diagram(),
    )

    q.part(
        "dc_gain",
        r"In open loop with no load, find the dc gain from $v$ to $\omega$.",
        Number(A, unit="rad/s/V"),
        weight=1.5,
        confirm=lambda: motor().dcgain() * Km / R,
    )
    back_emf = "The back emf is a loop inside the motor. It adds $K_m^2/R$ to the damping $b$."
    q.mistake("back emf left out", Km / (R * b), back_emf)
    q.mistake(
        "friction left out",
        1 / Km,
        "Only a motor with no friction speeds up until its back emf equals $v$. Keep $b$.",
    )

    q.part(
        "open_time_constant",
        "Find the time constant in open loop.",
        Number(tau, unit="s"),
        weight=1.5,
        confirm=lambda: -1 / motor().poles()[0].real,
        follow=lambda dc_gain: dc_gain * R * J / Km,
    )
    q.mistake("back emf left out", J / b, back_emf)

    q.part(
        "open_drop",
        "In open loop, $v$ is held at the value that gives $<< speed >>$ rad/s with no load. By "
        "how much does the steady speed fall when a load of $T_d = << load >>$ N·m is applied?",
        Number(drop, unit="rad/s"),
        weight=1.5,
        confirm=lambda: motor().dcgain() * load,
        follow=lambda dc_gain: dc_gain * R * load / Km,
    )
    q.mistake("back emf left out", load / b, back_emf)
    q.mistake(
        "load taken for a voltage",
        A * load,
        "The load enters after the block $K_m/R$, so its gain to the speed is not that of $v$.",
    )

    q.part(
        "closed_time_constant",
        "Find the time constant in closed loop.",
        Number(tau / factor, unit="s"),
        weight=2,
        confirm=lambda: -1 / loop().poles()[0].real,
        follow=lambda dc_gain, open_time_constant: open_time_constant / (1 + K * dc_gain),
    )
    one_plus = "Feedback divides by one plus the loop gain, not by the loop gain alone."
    whole_loop = "The loop gain is $K$ times the motor's dc gain, not $K$ alone."
    q.mistake("1 left out", tau / (K * A), one_plus, credit=0.5)
    q.mistake("K for the loop gain", tau / (1 + K), whole_loop)

    q.part(
        "closed_error",
        r"In closed loop with no load and $\omega_r = << speed >>$ rad/s, find the steady error "
        r"$\omega_r - \omega$.",
        Number(speed / factor, unit="rad/s"),
        weight=2,
        confirm=lambda: speed * (1 - loop().dcgain() * K * Km / R),
        follow=lambda dc_gain: speed / (1 + K * dc_gain),
    )
    q.mistake("1 left out", speed / (K * A), one_plus, credit=0.5)
    q.mistake(
        "speed for error",
        speed - speed / factor,
        r"That is the steady speed. The error is what it lacks of $\omega_r$.",
        credit=0.5,
    )

    q.part(
        "closed_drop",
        "The load of $<< load >>$ N·m is now applied in closed loop. By how much does the steady "
        "speed fall from its closed-loop value with no load?",
        Number(drop / factor, unit="rad/s"),
        weight=1.5,
        confirm=lambda: loop().dcgain() * load,
        follow=lambda dc_gain, open_drop: open_drop / (1 + K * dc_gain),
    )
    q.mistake("1 left out", drop / (K * A), one_plus, credit=0.5)
    q.mistake(
        "total error",
        (speed + drop) / factor,
        "That is the whole error under load. The part that was there with no load does not count.",
        credit=0.5,
    )

    q.hint(
        r"Close the back-emf loop first, and write the motor as $A/(\tau s + 1)$. Then substitute "
        r"$v = K(\omega_r - \omega)$ and bring the result to the same form."
    )
    q.solution(
        r"""
        With $\Omega$ for the transform of $\omega$, the diagram says that
        $$(Js + b)\,\Omega = \frac{K_m}{R}(V - K_m\Omega) - T_d.$$
        The back emf therefore acts as extra friction, and the total damping is
        $$B = b + \frac{K_m^2}{R} = << b >> + << damping - b >> = << damping >>.$$
        Dividing through by $B$ gives the standard first-order form,
        $$(\tau s + 1)\,\Omega = AV - \frac{T_d}{B}, \qquad A = \frac{K_m}{RB}, \qquad
        \tau = \frac{J}{B}.$$

        **(a)** $A = << Km >>/(<< R >> \times << damping >>) << equals(A) >>$ rad/s per volt.

        **(b)** $\tau = << J >>/<< damping >> << equals(tau) >>$ s.

        **(c)** For the steady state, put $s = 0$. With $v$ held, the speed falls by
        $T_d/B = << load >>/<< damping >> << equals(drop) >>$ rad/s.

        **(d)** Substituting $V = K(\Omega_r - \Omega)$ gives
        $$(\tau s + 1 + KA)\,\Omega = KA\,\Omega_r - \frac{T_d}{B}, \qquad 1 + KA = << factor >>.$$
        The time constant is now $\tau/(1 + KA) << equals(tau / factor) >>$ s.

        **(e)** With no load the speed settles at $KA/(1 + KA)$ of $\omega_r$, which leaves an error
        of $\omega_r/(1 + KA) << equals(speed / factor) >>$ rad/s. A proportional controller needs
        some error to produce any voltage.

        **(f)** The load costs a further $(T_d/B)/(1 + KA) << equals(drop / factor) >>$ rad/s.
        Feedback divides the time constant and the effect of the load by the same factor.

        << plot >>
        """,
        damping=damping,
        A=A,
        tau=tau,
        drop=drop,
        factor=factor,
        equals=equals,
        plot=step_plot(
            {"Open loop": drop / (tau * s + 1), "Closed loop": drop / (tau * s + factor)},
            y_label="Fall in speed (rad/s)",
            caption="The speed lost after the load is applied",
        ),
    )


def _motor_diagram() -> Figure:
    d = BlockDiagram()
    voltage, torque, shaft = d.junction(1, 0), d.junction(3, 0), d.takeoff(5, 0)
    armature = d.block(2, 0, Ratio("K_m", "R"), "Armature")
    rotor = d.block(4, 0, Ratio("1", "Js + b"), "Rotor")
    d.chain(d.terminal(0, 0, "v"), voltage, armature, torque, rotor, shaft, d.terminal(6, 0, "ω"))
    d.wire(d.terminal(3, -1, "T_d"), torque, sign="-")
    d.chain(shaft, d.block(3, 1, "K_m", "Back emf"), voltage, sign="-")
    return d.figure("The motor")


def _by_blocks(R: Fraction, Km: Fraction, J: Fraction, b: Fraction, gain: int) -> Any:
    """From a torque on the shaft to the speed, with python-control closing the loops."""
    import control

    rotor: Any = control.tf([1], [float(J), float(b)])
    return rotor.feedback(float(Km / R) * (float(Km) + gain))
