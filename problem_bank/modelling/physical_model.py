"""The transfer function of a drawn physical system, and its analogue."""

from fractions import Fraction
from typing import Any

import numpy as np

from ...answers import Number, Roots, TransferFunction
from ...solver import Poly, System, s, tex
from ...templates.figures import dc_motor, mass_spring_damper, series_rlc
from ...templates.figures.physical import Component
from ...templates.working import equals
from .. import Draw, Parameters, Question, brute_force, problem
from ._shared import linear_sum, multiplied_out

FORMS = {
    "mechanical": "A mass, spring and damper, and the circuit with the same poles",
    "circuit": "A series RLC circuit, and the mass, spring and damper with the same poles",
    "motor": "A DC motor with its load, and the capacitor that the load acts as",
}
_INDUCTANCES = [Fraction(text) for text in ("0.1", "0.2", "0.25", "0.4", "0.5", "2", "2.5", "4")]
_NAMES = {"R": "resistor", "L": "inductor", "C": "capacitor"}
_NOT_SCALED = (
    "That holds only if the mass and the inductance are the same number. Divide each "
    "characteristic polynomial by its leading coefficient before you compare them."
)


def draw(rng: Draw) -> Parameters:
    m, L = rng.randint(2, 10), rng.choice(_INDUCTANCES)
    match rng.form:
        case "mechanical":
            sigma, omega = rng.randint(1, 6), rng.randint(2, 10)
            return {"m": m, "b": 2 * m * sigma, "k": m * (sigma**2 + omega**2), "L": L}
        case "circuit":
            slow, fast = rng.distinct(2, [2, 4, 5, 8, 10, 20, 25, 40, 50, 100])
            C = 1 / (L * slow * fast)
            rng.require(fast >= 2 * slow, "the poles are too close")
            rng.require(C <= 0.1 and (10**5 * C).denominator == 1, "the capacitance is untidy")
            return {"R": L * (slow + fast), "L": L, "C": C, "across": rng.choice("RLC"), "m": m}
        case _:
            return {
                "R": rng.randint(2, 6),
                "L": rng.choice([Fraction(1, n) for n in (10, 20, 50)]),
                "J": rng.decimal(0.01, 0.1, 0.01),
                "b": rng.decimal(0.01, 0.05, 0.01),
                "K": rng.decimal(0.2, 0.6, 0.1),
                "volts": rng.choice([6, 9, 12, 18, 24, 36]),
            }


@problem(
    "physical-model",
    "Modelling a physical system",
    topic="Modelling",
    draw=draw,
    forms=FORMS,
    no_calculator=True,
)
def write(q: Question, **drawn: Any) -> None:
    """The transfer function of a mass-spring-damper, RLC circuit or DC motor, and its analogue."""
    {"mechanical": _mechanical, "circuit": _circuit, "motor": _motor}[q.form](q, **drawn)


def _mechanical(q: Question, m: int, b: int, k: int, L: Fraction) -> None:
    G, R, C = 1 / (m * s**2 + b * s + k), L * b / m, m / (k * L)
    A = [[0, 1], [-k / m, -b / m]]  # the states are position and velocity

    q.statement(
        r"""
        A mass $m = << m >>$ kg rolls without friction. A spring of stiffness $k = << k >>$ N/m and
        a viscous damper with $b = << b >>$ N·s/m tie it to a wall. The force $f(t)$ is in newtons,
        and the position $x(t)$ is in metres from where the spring is relaxed.

        << drawing >>
        """,
        drawing=mass_spring_damper(),
    )

    q.part(
        "transfer_function",
        "Find the transfer function $X(s)/F(s)$.",
        TransferFunction(G),
        weight=4,
        confirm=lambda: brute_force.from_states(A, [0, 1 / m], [1, 0]),
    )
    q.mistake(
        "numerator not divided",
        G * m,
        "When you divide the denominator by the mass, divide the numerator by it too.",
        credit=0.5,
    )
    q.mistake(
        "spring and damper swapped",
        1 / (m * s**2 + k * s + b),
        "The damper's force goes with the velocity, $sX$, and the spring's with the position.",
    )
    _ask_poles(q, G, A)

    q.part(
        "resistance",
        "The analogue is a series RLC circuit, driven by a voltage, with the same poles. Its "
        "inductor is $L = << L >>$ H. Find its resistance.",
        Number(R, unit="Ω"),
        weight=2,
        confirm=lambda: -float(L) * np.trace(A),
        follow=lambda transfer_function: L * _monic(transfer_function, 1),
    )
    q.mistake("analogue not scaled", b, _NOT_SCALED)
    q.part(
        "capacitance",
        "Find the capacitance of that circuit, in millifarads.",
        Number(1000 * C, unit="mF"),
        weight=2,
        confirm=lambda: 1000 / (float(L) * np.linalg.det(A)),
        follow=lambda transfer_function: 1000 / (L * _monic(transfer_function, 0)),
    )
    q.mistake("analogue not scaled", Fraction(1000, k), _NOT_SCALED)
    q.mistake("farads", C, "That is in farads. One farad is 1000 mF.", credit=0.5)

    q.hint(
        "Draw the forces on the mass and apply Newton's second law. For the analogue, make both "
        "characteristic polynomials start with $s^2$, and compare them."
    )
    q.solution(
        r"""
        **(a)** The spring and the damper both resist the motion, so Newton's second law gives
        $m\ddot{x} = f - b\dot{x} - kx$. From rest, its transform is $(ms^2 + bs + k)X = F$:
        $$\frac{X(s)}{F(s)} = << G >>.$$

        **(b)** Divide the denominator by << m >> and complete the square:
        $$<< monic >> = (s + << sigma >>)^2 + << monic(-sigma) >>.$$
        The poles are $s = << G.poles() >>$.

        **(c)** The charge $q$ in a series circuit obeys $L\ddot{q} + R\dot{q} + q/C = v$, so $L$
        acts as mass, $R$ as damping and $1/C$ as stiffness. The poles are the same if
        $$s^2 + \frac{R}{L}s + \frac{1}{LC} = << monic >>.$$
        So $R = << L >> \times << 2 * sigma >> = << R >>$ Ω.

        **(d)** The constant terms give $C = 1/(<< L >> \times << monic(0) >>)$ F, that is,
        $C << millifarads >>$ mF.

        << analogue >>
        """,
        G=G,
        R=R,
        monic=G.den.monic(),
        sigma=Fraction(b, 2 * m),
        millifarads=equals(float(1000 * C)),
        analogue=series_rlc(f"R = {tex(R)} Ω", f"L = {tex(L)} H", f"C = {tex(float(1000 * C))} mF"),
    )


def _circuit(q: Question, R: Fraction, L: Fraction, C: Fraction, across: Component, m: int) -> None:
    # Each impedance times s/L, which makes their sum a monic polynomial.
    terms = {"L": Poly([1, 0, 0]), "R": Poly([R / L, 0]), "C": Poly([1 / (L * C)])}
    total = sum(terms.values(), Poly([]))
    G, b, k = multiplied_out(System(terms[across], total)), m * R / L, m / (L * C)
    A = np.array([[0, 1 / C], [-1 / L, -R / L]], float)  # capacitor voltage and current
    outputs = {"C": ([1, 0], 0), "R": ([0, R], 0), "L": ([-1, -R], 1)}

    q.statement(
        r"""
        In this circuit $R = << R >>$ Ω, $L = << L >>$ H and $C = << 1000 * C >>$ mF. The output
        $v_o(t)$ is the voltage across the << name >>, and no current is drawn from it.

        << drawing >>
        """,
        name=_NAMES[across],
        drawing=series_rlc(across=across),
    )

    q.part(
        "transfer_function",
        "Find the transfer function $V_o(s)/V_i(s)$.",
        TransferFunction(G),
        weight=4,
        confirm=lambda: brute_force.from_states(A, [0, 1 / L], *outputs[across]),
    )
    q.mistake(
        "current for voltage",
        multiplied_out(System([1 / L, 0], total)),
        "That is $I(s)/V_i(s)$. Multiply the current by the impedance that the output is across.",
        credit=0.25,
    )
    misread = terms | {"C": terms["C"] / 1000}
    q.mistake(
        "millifarads as farads",
        multiplied_out(System(misread[across], sum(misread.values(), Poly([])))),
        "The impedance $1/(Cs)$ needs $C$ in farads.",
        credit=0.5,
    )
    _ask_poles(q, G, A)

    q.part(
        "damping",
        "The analogue is a mass of $m = << m >>$ kg, tied to a wall by a spring and a viscous "
        "damper side by side, with the same poles. Find the damping coefficient $b$.",
        Number(b, unit="N·s/m"),
        weight=2,
        confirm=lambda: -m * np.trace(A),
        follow=lambda transfer_function: m * _monic(transfer_function, 1),
    )
    q.mistake("analogue not scaled", R, _NOT_SCALED)
    q.part(
        "stiffness",
        "Find the stiffness $k$ of that spring.",
        Number(k, unit="N/m"),
        weight=2,
        confirm=lambda: m * np.linalg.det(A),
        follow=lambda transfer_function: m * _monic(transfer_function, 0),
    )
    q.mistake("analogue not scaled", 1 / C, _NOT_SCALED)

    q.hint(
        "The circuit is a voltage divider of the impedances $R$, $Ls$ and $1/(Cs)$. For the "
        "analogue, make both characteristic polynomials start with $s^2$, and compare them."
    )
    q.solution(
        r"""
        **(a)** One current flows through the impedances $Ls$, $R$ and $1/(Cs)$, so they divide the
        voltage in proportion. With $C = << C >>$ F, $R/L = << R / L >>$ and
        $1/(LC) = << total(0) >>$. Multiply above and below by $s/L$:
        $$\frac{V_o(s)}{V_i(s)} = \frac{<< impedance >>}{Ls + R + 1/(Cs)} = << G >>.$$

        **(b)** The denominator is $<< total | factored >>$, so the poles are $s = << G.poles() >>$.

        **(c)** The mass obeys $m\ddot{x} + b\dot{x} + kx = f$, so $m$ acts as $L$, $b$ as $R$ and
        $k$ as $1/C$. The poles are the same if
        $$s^2 + \frac{b}{m}s + \frac{k}{m} = << total >>.$$
        So $b = << m >> \times << R / L >> = << b >>$ N·s/m.

        **(d)** The constant terms give $k = << m >> \times << total(0) >> = << k >>$ N/m.

        << analogue >>
        """,
        G=G,
        b=b,
        k=k,
        total=total,
        impedance={"R": "R", "L": "Ls", "C": "1/(Cs)"}[across],
        analogue=mass_spring_damper(f"m = {m} kg", f"k = {tex(k)} N/m", f"b = {tex(b)} N·s/m"),
    )


def _motor(
    q: Question, R: int, L: Fraction, J: Fraction, b: Fraction, K: Fraction, volts: int
) -> None:
    def model(emf: Fraction) -> System:
        return multiplied_out(K / ((L * s + R) * (J * s + b) + K * emf))

    G, drag = model(K), R * b + K**2
    speed, tau, C = volts * G(0), R * J / drag, J / K**2
    q.require(0.5 <= K**2 / (R * b) <= 10, "friction or the back emf hardly matters")
    q.require(tau >= 10 * L / R, "the inductance is too large to neglect")
    A = np.array([[-R / L, -K / L], [K / J, -b / J]], float)  # current and speed

    q.statement(
        r"""
        A DC motor has armature resistance $R_a = << R >>$ Ω and inductance $L_a = << L >>$ H. Its
        torque is $K i_a$ and its back emf is $v_b = K\omega$, with $K = << K >>$ N·m/A
        (or V·s/rad). Rotor and load together have inertia $J = << J >>$ kg·m² and viscous
        friction $b = << b >>$ N·m·s/rad. The speed $\omega$ is in rad/s.

        << drawing >>
        """,
        drawing=dc_motor(),
    )

    no_emf = r"The back emf opposes the supply: the armature is driven by $v_a - K\omega$."
    q.part(
        "transfer_function",
        r"Find the transfer function $\Omega(s)/V_a(s)$, from voltage to speed.",
        TransferFunction(G),
        weight=4,
        confirm=lambda: brute_force.from_states(A, [1 / L, 0], [0, 1]),
    )
    q.mistake("back emf left out", model(Fraction(0)), no_emf, credit=0.25)
    q.mistake("sign of the back emf", model(-K), no_emf, credit=0.25)
    q.mistake(
        "position for speed",
        G / s,
        "That gives the angle of the shaft. The speed is its derivative, with no integrator.",
        credit=0.5,
    )

    q.part(
        "speed",
        "Find the steady speed with a constant $v_a = << volts >>$ V.",
        Number(speed, unit="rad/s"),
        weight=2,
        confirm=lambda: np.linalg.solve(A, [-volts / float(L), 0])[1],
        follow=lambda transfer_function: volts * transfer_function.dc_gain(),
    )
    q.mistake(
        "friction left out",
        volts / K,
        "That is the speed with no friction. Friction needs a current, which drops part of the "
        "voltage across $R_a$.",
    )

    q.part(
        "time_constant",
        "Find the time constant of the first-order model that is left when $L_a$ is set to zero.",
        Number(tau, unit="s"),
        weight=2,
        confirm=lambda: -1 / np.linalg.eigvals(A * [[1e6], [1]]).real.max(),
        # Made monic, the denominator ends in (Rb + K²)/(LJ), whatever was made of the back emf.
        follow=lambda transfer_function: R / (L * _monic(transfer_function, 0)),
    )
    q.mistake("back emf left out", J / b, f"That is for the load alone. {no_emf}")

    q.part(
        "capacitance",
        "Seen from the armature, the motor and its load are the analogue of a capacitor and a "
        "resistor in parallel, with $v_b$ across them and $i_a$ flowing in. Find the capacitance.",
        Number(C, unit="F"),
        weight=2,
        confirm=lambda: 1 / brute_force.from_states(A[1:, 1:], A[1:, 0], [K]).num.leading,
    )
    q.mistake(
        "one factor K",
        J / K,
        "$K$ enters twice: once between torque and current, and once between speed and voltage.",
    )

    q.hint(
        "Write one equation for the voltages round the armature and one for the torques on the "
        "shaft. Transform both, and eliminate the current."
    )
    q.solution(
        r"""
        **(a)** The voltages round the armature and the torques on the shaft give, from rest,
        $$(L_a s + R_a) I_a = V_a - K\Omega, \qquad (Js + b)\,\Omega = K I_a.$$
        Eliminate the current:
        $$\frac{\Omega(s)}{V_a(s)} = \frac{K}{(L_a s + R_a)(Js + b) + K^2} = << G >>.$$

        **(b)** The poles are stable, so the speed settles at the voltage times the dc gain:
        $\omega = << volts >> \times << K >>/<< drag >> << speed >>$ rad/s.

        **(c)** With $L_a = 0$ the denominator is $R_a J s + R_a b + K^2 = << first_order >>$, so
        $\tau = << R * J >>/<< drag >> << tau >>$ s. The back emf acts as extra friction, which
        makes the motor quicker than its load alone.

        **(d)** Put $\omega = v_b/K$ in $K i_a = J\dot{\omega} + b\omega$:
        $$i_a = \frac{J}{K^2}\,\dot{v}_b + \frac{b}{K^2}\,v_b.$$
        That is the current into a resistor $K^2/b$ beside a capacitor
        $C = J/K^2 = << J >>/<< K**2 >> << C >>$ F.
        """,
        G=G,
        drag=drag,
        first_order=linear_sum((R * J, "s"), (drag, "")),
        speed=equals(float(speed)),
        tau=equals(float(tau)),
        C=equals(float(C)),
    )


def _ask_poles(q: Question, G: System, A: Any) -> None:
    q.part(
        "poles",
        "Find its poles.",
        Roots(G.poles()),
        weight=2,
        confirm=lambda: np.linalg.eigvals(A),
        follow=lambda transfer_function: transfer_function.poles(),
    )
    q.mistake(
        "factor 2 left out",
        [2 * pole for pole in G.poles()],
        "The quadratic formula divides by *twice* the coefficient of $s^2$.",
    )


def _monic(G: System, power: int) -> Fraction:
    """A coefficient of the denominator s² + a₁s + a₀."""
    if G.den.degree != 2:
        raise ValueError("the model is not of second order")
    return G.den.monic().coefficient(power)
