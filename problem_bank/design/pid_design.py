"""P, PI, PD and PID controllers, for placed poles or for limits on the step response."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from ...answers import Controller, Limit, Number, PolesAt, Polynomial, Roots
from ...solver import System, damping_for_overshoot, final_value, s, steady_state
from ...solver import compensators as design
from .. import Draw, Parameters, Question, brute_force, problem
from . import _designs as shared

FORMS = {
    "pid": "A PID controller that places three poles",
    "pi": "A gain, and then a PI controller, for limits on the step response",
    "maglev": "A PD controller for an unstable plant: magnetic levitation",
}


def draw(rng: Draw) -> Parameters:
    gain = rng.choice([2, 4, 5, 8, 10, 20, 25])
    if rng.form == "pid":
        decay = rng.randint(2, 6)
        ringing, far = rng.randint(decay - 1, 2 * decay), decay * rng.randint(4, 6)
        poles = rng.distinct(2, range(1, 2 * decay + 1))
        return {"gain": gain, "poles": poles, "decay": decay, "ringing": ringing, "far": far}
    if rng.form == "pi":
        slow, fast = rng.randint(1, 6), rng.randint(5, 40)
        rng.require(4 <= fast / slow <= 12, "the poles are too close together, or too far apart")
        return {"gain": gain, "slow": slow, "fast": fast, "overshoot": rng.randint(8, 25)}
    rate = rng.randint(10, 40)
    omega = 5 * rng.randint(math.ceil(1.2 * rate / 5), rate // 2)
    return {"gain": 5 * gain, "rate": rate, "zeta": rng.decimal(0.4, 0.8, 0.05), "omega": omega}


@problem(
    "pid-design",
    "Designing a PID controller",
    topic="Design",
    draw=draw,
    forms=FORMS,
    no_calculator=("pid",),
)
def write(q: Question, **drawn: Any) -> None:
    """A P, PI, PD or PID controller for limits or for placed poles, also on an unstable plant."""
    {"pid": _three_poles, "pi": _limits, "maglev": _levitation}[q.form](q, **drawn)


def _three_poles(
    q: Question, gain: int, poles: list[int], decay: int, ringing: int, far: int
) -> None:
    G = gain / ((s + poles[0]) * (s + poles[1]))
    pair = s**2 + 2 * decay * s + decay**2 + ringing**2
    wanted, point = (pair * (s + far)).num, complex(-decay, ringing)
    C = design.placing(G, wanted, integral=True)
    KD, KP, KI = C.num.coefficients
    ramp_error = 1 / (KI * G(0))

    q.statement(
        r"""
        A PID controller $C(s)$ acts on the error of a loop with unity negative feedback, where
        $$G(s) = << G >>, \qquad C(s) = K_P + \frac{K_I}{s} + K_D s.$$

        << loop >>

        The closed-loop poles are to be at $<< [point, point.conjugate()] >>$ and $<< -far >>$.
        """,
        G=G,
        loop=shared.loop_figure(G),
        point=point,
    )

    q.part(
        "polynomial",
        "Multiply out the characteristic polynomial that has these three roots.",
        Polynomial(System(wanted), symbols=()),
        weight=2,
        confirm=lambda: System(np.poly([point, point.conjugate(), -far]).real),
    )
    q.mistake(
        "sign of j squared",
        (pair - 2 * ringing**2) * (s + far),
        r"The roots $-\sigma \pm j\omega$ give $(s + \sigma)^2 + \omega^2$, since $j^2 = -1$.",
    )

    key = Controller(C, G, "PID", [PolesAt([point], weight=2), PolesAt([-far])])
    q.part(
        "controller",
        "Design $C(s)$. A pole may miss its place by 5% of that place's distance from the origin.",
        key,
        weight=6,
        confirm=lambda: shared.confirmed(key),
        follow=lambda polynomial: shared.if_stable(
            design.placing(G, polynomial.at(), integral=True), G
        ),
    )
    q.mistake(
        "plant's gain left out",
        gain * C,
        "Each of the three gains reaches the polynomial multiplied by the plant's numerator.",
        credit=0.4,
    )
    q.mistake(
        "plant's terms left out",
        C + (System(G.den) - s**2) / gain,
        "The plant's denominator already supplies part of each coefficient. The controller adds "
        "only the rest.",
        credit=0.3,
    )

    q.part(
        "ramp_error",
        "With the poles exactly in place, find the steady-state error $r - y$ for the unit ramp "
        "$r(t) = t$.",
        Number(ramp_error),
        weight=2,
        confirm=lambda: 1 / shared.velocity_constant(C.to_control() * G.to_control()),
        follow=lambda controller: steady_state(controller.cancelled() * G).ramp_error,
    )
    q.mistake(
        "plant left out of Kv",
        1 / KI,
        r"$K_v = \lim_{s \to 0} s\,C(s)G(s)$ holds the plant's dc gain as well as $K_I$.",
        when=G(0) != 1,
    )

    q.hint(
        "Write $1 + C(s)G(s) = 0$ as a cubic. Each gain appears in one coefficient only, so "
        "compare it with the polynomial you want, term by term."
    )
    q.solution(
        r"""
        **(a)** The pair gives $(s + << decay >>)^2 + << ringing**2 >>$, so the polynomial is
        $$(<< pair >>)(s + << far >>) = << wanted >>.$$

        **(b)** Clearing the fractions in $1 + C(s)G(s) = 0$ gives
        $$s^3 + (<< poles | sum >> + << gain >>K_D)s^2 + (<< G.den(0) >> + << gain >>K_P)s +
        << gain >>K_I = 0.$$
        Comparing coefficients,
        $$K_D = \frac{<< wanted.coefficient(2) >> - << poles | sum >>}{<< gain >>} = << KD >>, \quad
        K_P = \frac{<< wanted.coefficient(1) >> - << G.den(0) >>}{<< gain >>} = << KP >>, \quad
        K_I = \frac{<< wanted(0) >>}{<< gain >>} = << KI >>.$$
        Three poles take three gains: with fewer terms, some coefficient could not be chosen.

        << design >>

        **(c)** The integral term makes the loop type 1, with $K_v = K_I\,G(0) = << 1 / error >>$.
        The error for a unit ramp is $1/K_v = << error >>$.
        """,
        **shared.verification(key),
        pair=pair,
        wanted=wanted,
        KD=KD,
        KP=KP,
        KI=KI,
        error=float(ramp_error),
    )


def _limits(q: Question, gain: int, slow: int, fast: int, overshoot: int) -> None:
    G, zeta = gain / ((s + slow) * (s + fast)), damping_for_overshoot(overshoot)

    def gain_for(zeta: float) -> float:
        return (((slow + fast) / (2 * zeta)) ** 2 - slow * fast) / gain

    def gain_by_search() -> float:
        def excess(K: float) -> float:
            pole = brute_force.closed_loop_poles(G, [K])[0, 0]
            return -pole.real / abs(pole) - wanted

        wanted = brute_force.damping_by_search(overshoot)
        return brute_force.solved(excess, 0, 1e5)

    K, most = gain_for(zeta), fast / (4 * zeta**2)
    low, high = shared.round_limit(0.8 * most), shared.round_limit(1.25 * most)
    Kv, settling = shared.round_limit(0.9 * most), 2 * q.conventions.settling_factor / fast
    slowest = shared.round_limit(1.25 * settling)

    q.statement(
        r"""
        A controller $C(s)$ acts on the error of a loop with unity negative feedback, where
        $$G(s) = << G >>.$$

        << loop >>

        The step response may overshoot its final value by at most << overshoot >>%.
        """,
        G=G,
        loop=shared.loop_figure(G),
    )
    q.let(low=low, high=high, slowest=slowest)

    q.part(
        "gain",
        "First take $C(s) = K_P$. Find the largest gain that keeps to the limit on overshoot.",
        Number(K),
        weight=3,
        confirm=gain_by_search,
    )
    q.mistake(
        "plant's constant left out",
        K + slow * fast / gain,
        r"$\omega_n^2$ is the whole constant term, and the plant supplies part of it.",
        credit=0.5,
    )
    q.mistake(
        "no factor 2",
        gain_for(zeta / 2),
        r"The coefficient of $s$ is $2\zeta\omega_n$, not $\zeta\omega_n$.",
        credit=0.3,
    )

    error = 1 / (1 + K * G(0))
    q.part(
        "step_error",
        "With that gain, find the steady-state error $r - y$ for a unit step.",
        Number(error),
        weight=2,
        confirm=lambda: 1 - (gain_by_search() * G.to_control()).feedback().dcgain(),
        follow=lambda gain: 1 / (1 + gain * G(0)),
    )
    q.mistake(
        "one left out",
        1 / (K * G(0)),
        r"For a step the error is $1/(1 + K_P G(0))$. The bare reciprocal belongs to a ramp.",
        credit=0.3,
    )

    limits = [
        Limit("Kv", low, high, weight=2),
        Limit("overshoot", high=overshoot, weight=2),
        Limit("settling time", high=slowest),
    ]
    KP = Kv * fast / gain
    key = Controller(
        design.pi_controller(KP, slow), G, "PI", limits, band=q.conventions.settling_band
    )
    q.part(
        "controller",
        r"Now remove that error with a PI controller, $C(s) = K_P + K_I/s$. Any will do that gives "
        r"a stable loop with a velocity constant between $<< low >>$ and "
        r"$<< high >>\ \mathrm{s}^{-1}$, whose true step response keeps to the limit on overshoot "
        r"and has a << conventions.settling_percent >>% settling time of at most "
        r"$<< slowest >>$ s.",
        key,
        weight=5,
        confirm=lambda: shared.confirmed(key),
    )
    q.mistake(
        "fast pole cancelled",
        design.pi_controller(Kv * slow / gain, fast),
        "Cancelling the fast pole leaves the slow one to set the pace. Cancel the slow one.",
    )
    q.mistake(
        "zero for integral gain",
        design.rounded(KP) + slow / s,
        "The zero of a PI controller is at $-K_I/K_P$, so $K_I$ is $K_P$ times the corner.",
        credit=0.4,
    )

    q.hint(
        r"With a gain alone the closed loop is a standard second-order system, so the overshoot "
        r"fixes $\zeta$. It is one again if the PI controller's zero cancels the slower pole."
    )
    q.solution(
        r"""
        **(a)** With $\delta = \ln(100/<< overshoot >>)$, the limit means
        $\zeta \ge \delta/\sqrt{\pi^2 + \delta^2} = << zeta >>$. The characteristic polynomial is
        $<< G.den >> + << gain >>K_P$, so $2\zeta\omega_n = << slow + fast >>$. At the limit
        $\omega_n = << omega >>$ rad/s, and
        $$K_P = \frac{\omega_n^2 - << slow * fast >>}{<< gain >>} = << K >>.$$

        **(b)** The loop is type 0, so the error is $1/(1 + K_P G(0)) = << error >>$. No gain
        removes it, and $K_v = 0$.

        **(c)** Let the zero cancel the slower pole, which is safe as that pole is stable:
        $K_I/K_P = << slow >>$. Then
        $$C(s)G(s) = \frac{<< gain >>K_P}{s(s + << fast >>)}, \qquad
        K_v = \frac{<< gain >>K_P}{<< fast >>},$$
        and the closed loop has the polynomial $s^2 + << fast >>s + << fast >>K_v$. Its poles have
        $\zeta\omega_n = << fast / 2 >>$, for a settling time of about
        $<< conventions.settling_factor >>/<< fast / 2 >> = << settling >>$ s. The overshoot needs
        $\zeta \ge << zeta >>$, that is $K_v \le << fast >>/(4\zeta^2) = << most >>$. Choosing
        $K_v = << Kv >>$ gives $K_P = << KP >>$, so one possible design is
        $$C(s) = << C >>.$$

        << achieved() >>

        << design >>
        """,
        **shared.verification(key),
        zeta=zeta,
        omega=(slow + fast) / (2 * zeta),
        K=K,
        error=error,
        settling=settling,
        most=most,
        Kv=Kv,
        KP=KP,
    )


def _levitation(q: Question, gain: int, rate: int, zeta: Fraction, omega: int) -> None:
    G = gain / (s**2 - rate**2)
    C = design.placing(G, (s**2 + 2 * zeta * omega * s + omega**2).num, integral=False)
    KD, KP = C.num.coefficients

    q.statement(
        r"""
        An electromagnet holds a steel ball in the air. For small changes $y$ in the ball's height
        and $u$ in the coil's current, both scaled, the ball obeys
        $$\frac{d^2y}{dt^2} = << rate**2 >>\,y + << gain >>\,u.$$
        A PD controller $C(s) = K_P + K_D s$ acts on the error of a loop with unity negative
        feedback, whose plant is $G(s) = Y(s)/U(s)$.

        << loop >>
        """,
        loop=shared.loop_figure("G(s)"),
    )

    q.part(
        "poles",
        "Find the poles of the plant.",
        Roots([-rate, rate]),
        confirm=lambda: np.linalg.eigvals([[0, 1], [rate**2, 0]]),
    )
    q.mistake(
        "taken for a spring",
        [1j * rate, -1j * rate],
        "The magnet pulls harder as the ball comes nearer. Mind the sign as the term in $y$ moves "
        "to the left-hand side.",
    )

    q.part(
        "least_gain",
        "With $K_D > 0$, the loop is stable if $K_P$ is above a certain value. Find that value.",
        Number(rate**2 / gain),
        weight=2,
        confirm=lambda: brute_force.stable_gains((s + 1) * G)[0][0],
        follow=lambda poles: -(poles[0] * poles[1]).real / gain,
    )
    q.mistake(
        "plant's gain left out",
        rate**2,
        "$K_P$ reaches the characteristic polynomial multiplied by the plant's numerator.",
    )

    limits = [Limit.near("damping ratio", zeta, 0.03), Limit.near("natural frequency", omega, 0.03)]
    key = Controller(C, G, "PD", limits)
    q.part(
        "controller",
        r"Design $C(s)$ for a stable loop whose poles have $\zeta = << zeta >>$ and "
        r"$\omega_n = << omega >>$ rad/s, each to within 3%.",
        key,
        weight=5,
        confirm=lambda: shared.confirmed(key),
        follow=lambda least_gain: shared.if_stable(least_gain + omega**2 / gain + KD * s, G),
    )
    q.mistake(
        "plant's term left out",
        C - Fraction(rate**2, gain),
        "$K_P$ must first overcome the magnet's own pull. Only what is left sets $\\omega_n^2$.",
        credit=0.3,
    )
    q.mistake(
        "no factor 2",
        KP + KD / 2 * s,
        r"The coefficient of $s$ is $2\zeta\omega_n$, not $\zeta\omega_n$.",
    )

    final = gain * KP / omega**2
    q.part(
        "final_value",
        r"With exactly that $\zeta$ and $\omega_n$, find the final value of $y$ after a unit step "
        "in the reference.",
        Number(final),
        weight=2,
        confirm=lambda: (C.to_control() * G.to_control()).feedback().dcgain(),
        follow=lambda controller: final_value((controller * G).feedback() / s),
    )
    q.mistake(
        "sign of the dc gain",
        gain * KP / (gain * KP + rate**2),
        "$G(0)$ is negative for this plant, so the output settles beyond the reference.",
    )

    q.hint(
        "Transform the equation to find $G(s)$, and write out $1 + C(s)G(s) = 0$. A quadratic is "
        "stable if its coefficients all have one sign."
    )
    q.solution(
        r"""
        **(a)** Transforming the equation gives
        $$G(s) = << G >>,$$
        with poles at $\pm << rate >>$. One is in the right half-plane: left alone, the ball falls
        or flies to the magnet.

        **(b)** The characteristic polynomial is
        $$s^2 + << gain >>K_D\,s + (<< gain >>K_P - << rate**2 >>).$$
        Every coefficient must be positive, so $K_P > << rate**2 / gain >>$. A gain alone leaves no
        term in $s$, and so can never make the loop stable.

        **(c)** Compare that with $s^2 + 2\zeta\omega_n s + \omega_n^2 = << wanted >>$:
        $$K_D = \frac{<< 2 * zeta * omega >>}{<< gain >>} = << KD >>, \qquad
        K_P = \frac{<< omega**2 >> + << rate**2 >>}{<< gain >>} = << KP >>.$$
        So $C(s) = << KP >> + << KD >>\,s$. It moves the unstable pole; a controller that cancelled
        that pole would only hide it.

        << design >>

        **(d)** The loop is stable, so the final value is the closed loop's dc gain:
        $$\frac{<< gain >>K_P}{<< gain >>K_P - << rate**2 >>}
        = \frac{<< gain * KP >>}{<< omega**2 >>} = << final >>.$$
        An integral term would bring it to 1.
        """,
        **shared.verification(key),
        G=G,
        wanted=key.design.characteristic,
        KD=KD,
        KP=KP,
        final=float(final),
    )
