"""A lead compensator, for a phase margin or for dominant poles."""

import cmath
import math
from fractions import Fraction
from typing import Any

from ...answers import Controller, Limit, Number, PolesAt, Roots
from ...solver import System, damping_for_overshoot, margins, s
from ...solver import compensators as design
from ...templates.figures import root_locus_plot
from .. import Draw, Parameters, Question, brute_force, problem
from . import _designs as shared

FORMS = {
    "bode": "For a velocity constant and a phase margin, on the Bode diagram",
    "root-locus": "For a pair of dominant poles, by the angle and magnitude conditions",
}
ALLOWANCE = 8  # degrees, for the phase that the plant loses as the crossover moves up


def draw(rng: Draw) -> Parameters:
    gain, pole = rng.choice([2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 40]), rng.randint(1, 12)
    if rng.form == "bode":
        Kv = rng.choice([8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 75, 80, 100, 120, 150, 200])
        rng.require(5 <= Kv / pole <= 30, "the margin without a lead is too large or too small")
        return {"gain": gain, "pole": pole, "Kv": Kv, "margin": rng.choice([40, 45, 50, 55, 60])}
    settling = Fraction(rng.choice([20, 25, 30, 40, 50, 60, 75, 80, 100, 120, 150, 200, 250]), 100)
    rng.require(1.8 <= pole * settling <= 4.2, "the poles are too near the plant's, or too far")
    zero = pole + rng.randint(1, 3) * (Fraction(1, 2) if pole < 4 else 1)
    overshoot = rng.choice([5, 8, 10, 12, 15, 20, 25])
    return {"gain": gain, "pole": pole, "overshoot": overshoot, "settling": settling, "zero": zero}


@problem("lead-design", "Designing a lead compensator", topic="Design", draw=draw, forms=FORMS)
def write(q: Question, gain: int, pole: int, **wanted: Any) -> None:
    """A lead compensator for a phase margin (Bode), or for dominant poles (root locus)."""
    G = gain / (s * (s + pole))
    q.statement(
        r"""
        A lead compensator $C(s)$ is to control the plant
        $$G(s) = << G >>$$
        in a loop with unity negative feedback.

        << loop >>
        """,
        G=G,
        loop=shared.loop_figure(G),
    )
    (_for_margin if q.form == "bode" else _for_poles)(q, G, pole, **wanted)


def _for_margin(q: Question, G: System, pole: int, Kv: int, margin: int) -> None:
    K = Kv * pole / G.num.leading
    before = margins(K * G).gain_crossovers[0]
    phase = margin - before.phase_margin_deg + ALLOWANCE
    # More gain only lowers this plant's margin, so no plain gain meets both specifications.
    q.require(25 <= phase <= 55, "the lead needed is too small, or too much for one stage")
    q.require(K != 1, "the plant already has the velocity constant")
    ratio, lead = design.lead_ratio(phase), design.lead_for_phase(G, K, phase)
    centre = math.sqrt(lead.zero * lead.pole)
    low, high = shared.round_limit(0.88 * centre), shared.round_limit(1.25 * centre)
    q.require(low > 1.05 * before.omega, "a plain gain has the crossover asked for")

    def plain() -> dict[str, float]:
        return brute_force.margins_of(float(K) * G.to_control())

    q.statement(
        r"""
        Write the compensator as
        $$C(s) = K\,\frac{1 + s/z}{1 + s/p}, \qquad 0 < z < p.$$
        The loop needs a velocity constant $K_v = << Kv >>\ \mathrm{s}^{-1}$ and a phase margin of
        at least $<< margin >>^\circ$. Use exact magnitudes and phases, not straight lines.
        """,
        Kv=Kv,
        margin=margin,
    )
    q.let(allowance=ALLOWANCE, low=low, high=high)

    q.part(
        "gain",
        "Find the gain $K$ that gives this velocity constant.",
        Number(K),
        confirm=lambda: Kv / shared.velocity_constant(G.to_control()),
    )
    q.mistake(
        "pole left out",
        K / pole,
        r"$K_v = \lim_{s \to 0} s\,C(s)G(s)$, and the plant's other pole stays in the denominator.",
        when=pole != 1,
    )

    q.part(
        "crossover",
        "Find the gain crossover frequency of $K G(s)$, the loop with that gain alone.",
        Number(before.omega, unit="rad/s"),
        weight=1.5,
        confirm=lambda: plain()["crossover"],
        follow=lambda gain: design.frequency_at_gain(gain * G, 1),
    )
    q.mistake(
        "gain left out",
        design.frequency_at_gain(G, 1),
        "That is where the plant alone crosses 0 dB. The gain $K$ moves the crossover.",
    )

    q.part(
        "phase_margin",
        "Find the phase margin of $K G(s)$.",
        Number(before.phase_margin_deg, unit="deg", absolute=0.5),
        weight=1.5,
        confirm=lambda: plain()["phase margin"],
        follow=lambda crossover: 90 - math.degrees(math.atan(crossover / pole)),
    )
    q.mistake(
        "integrator left out",
        before.phase_margin_deg + 90,
        r"The pole at the origin lags by $90^\circ$ at every frequency.",
    )
    q.mistake(
        "phase for margin",
        before.phase_margin_deg - 180,
        r"That is the phase at the crossover. The margin is its distance above $-180^\circ$.",
        credit=0.5,
    )

    q.part(
        "ratio",
        r"The lead's greatest phase is to be the shortfall in margin plus an allowance of "
        r"$<< allowance >>^\circ$. Find the ratio $p/z$.",
        Number(ratio, tolerance=max(0.03, q.conventions.tolerance)),
        confirm=lambda: brute_force.solved(
            lambda r: math.degrees(2 * math.atan(r**0.5)) - 90 - phase, 1, 100
        ),
        follow=lambda phase_margin: design.lead_ratio(margin - phase_margin + ALLOWANCE),
    )
    q.mistake(
        "allowance left out",
        design.lead_ratio(phase - ALLOWANCE),
        "The lead moves the crossover up, where the plant lags more. The allowance pays for that.",
        credit=0.5,
    )

    limits = [
        Limit.near("Kv", Kv),
        Limit("phase margin", low=margin, weight=2),
        Limit("crossover", low, high),
    ]
    key = Controller(lead.system, G, "lead", limits)
    q.part(
        "controller",
        r"Design $C(s)$, gain included. Any single lead stage will do that gives a stable loop "
        r"with $K_v$ within 5% of $<< Kv >>\ \mathrm{s}^{-1}$, a phase margin of at least "
        r"$<< margin >>^\circ$ and a gain crossover between $<< low >>$ and $<< high >>$ rad/s.",
        key,
        weight=5,
        confirm=lambda: shared.confirmed(key),
        follow=lambda gain, ratio: (
            design.lead_at(design.frequency_at_gain(gain * G, ratio**-0.5), ratio, gain).system
        ),
    )
    q.mistake(
        "gain not rescaled",
        design.Stage(float(K), lead.zero, lead.pole).system,
        r"$(s + z)/(s + p)$ has a dc gain of $z/p$. Written that way, the lead needs the gain "
        r"$K p/z$ to keep $K_v$.",
        credit=0.5,
    )
    q.mistake(
        "pole and zero swapped",
        design.Stage(K / ratio, lead.pole, lead.zero).system,
        "With its pole below its zero the stage is a lag, which takes phase away.",
    )

    q.hint(
        r"Fix $K$ first, and find the margin that is left. A lead's greatest phase has "
        r"$\sin\phi = (p - z)/(p + z)$ and comes at $\sqrt{zp}$, where the lead raises the gain "
        r"by $\sqrt{p/z}$. Make that frequency the new crossover."
    )
    q.solution(
        r"""
        **(a)** The lead has the dc gain $K$, so
        $K_v = \lim_{s \to 0} s\,C(s)G(s) = K \cdot << G.num.leading / pole >> = << Kv >>$, and
        $K = << K >>$.

        **(b)** $|K G(j\omega)| = 1$ is a quadratic in $\omega^2$:
        $$\omega^2(\omega^2 + << pole**2 >>) = << Kv * pole >>^2
        \quad\Rightarrow\quad \omega = << before.omega >> \text{ rad/s}.$$

        **(c)** The margin is
        $180^\circ - 90^\circ - \arctan(<< before.omega >>/<< pole >>)
        = << before.phase_margin_deg >>^\circ$. Less gain would raise it but lose $K_v$, so a gain
        alone cannot do the job.

        **(d)** The lead must give
        $\phi = << margin >>^\circ - << before.phase_margin_deg >>^\circ + << allowance >>^\circ
        = << phase >>^\circ$, so
        $$\frac{p}{z} = \frac{1 + \sin\phi}{1 - \sin\phi} = << ratio >>.$$

        **(e)** That phase comes at $\omega_m = \sqrt{zp}$, where the lead raises the gain by
        $\sqrt{p/z} = << ratio**0.5 >>$. For $\omega_m$ to be the new crossover,
        $|K G(j\omega_m)| = 1/<< ratio**0.5 >>$:
        $$\omega_m^2(\omega_m^2 + << pole**2 >>) = << ratio >> \times << Kv * pole >>^2
        \quad\Rightarrow\quad \omega_m = << centre >> \text{ rad/s}.$$
        Then $z = \omega_m/<< ratio**0.5 >> = << lead.zero >>$ and
        $p = << ratio**0.5 >>\,\omega_m = << lead.pole >>$. With $K p/z = << lead.gain >>$, one
        possible design is
        $$C(s) = << C >>.$$
        The allowance was a guess, so check the result:

        << achieved() >>

        << design >>
        """,
        **shared.verification(key),
        pole=pole,
        K=K,
        before=before,
        phase=phase,
        ratio=ratio,
        centre=centre,
        lead=lead,
    )


def _for_poles(
    q: Question, G: System, pole: int, overshoot: int, settling: Fraction, zero: Fraction
) -> None:
    zeta, sigma = damping_for_overshoot(overshoot), q.conventions.settling_factor / float(settling)
    point = complex(-sigma, sigma * math.sqrt(1 - zeta**2) / zeta)
    angle = design.angle_deficiency(G, point)
    # A plain gain keeps its complex poles on the line Re s = −pole/2, far from such a point.
    q.require(20 <= angle <= 65, "the lead needed is too small, or too much for one stage")
    from_zero = math.degrees(cmath.phase(point + zero))
    q.require(from_zero - angle >= 20, "the lead's pole is too sensitive to rounding")
    lead = design.lead_for_pole(G, point, zero)
    slowest = shared.round_limit(1.25 * settling)

    def upper_pole() -> complex:
        return sigma * complex(-1, math.tan(math.acos(brute_force.damping_by_search(overshoot))))

    def loop_angle(p: float) -> float:
        return cmath.phase(-G.to_control()(point) * (point + zero) / (point + p))

    q.statement(
        r"""
        Write the compensator as
        $$C(s) = K_c\,\frac{s + z}{s + p}, \qquad 0 < z < p.$$
        The closed loop is to have a dominant pair of poles which, on their own, would give an
        overshoot of << overshoot >>% and a << conventions.settling_percent >>% settling time of
        $<< settling >>$ s, by the estimate $<< conventions.settling_factor >>/(\zeta\omega_n)$.
        """,
        overshoot=overshoot,
        settling=settling,
    )
    q.let(zero=zero, slowest=slowest, highest=overshoot + 8)

    q.part(
        "poles",
        "Find that pair of poles.",
        Roots([point, point.conjugate()]),
        weight=2,
        confirm=lambda: [upper_pole(), upper_pole().conjugate()],
    )
    q.mistake(
        "natural for damped frequency",
        [complex(-sigma, side * abs(point)) for side in (1, -1)],
        r"The imaginary part is $\omega_d = \omega_n\sqrt{1 - \zeta^2}$, not $\omega_n$.",
        credit=0.4,
    )

    q.part(
        "deficiency",
        "Find the angle deficiency: the phase that $C(s)$ must have at the upper pole of the pair "
        "for the root locus to pass through it.",
        Number(angle, unit="deg", absolute=0.5, angle=True),
        weight=2,
        confirm=lambda: 180 - math.degrees(cmath.phase(G.to_control()(upper_pole()))),
        follow=lambda poles: design.angle_deficiency(G, _upper(poles)),
    )
    q.mistake(
        "plant's angle",
        -180 - angle,
        r"That is the plant's own phase there. The lead makes up its difference from $-180^\circ$.",
        credit=0.4,
    )

    q.part(
        "pole",
        "Suppose that $z = << zero >>$. Find the $p$ that gives this phase.",
        Number(lead.pole, tolerance=max(0.03, q.conventions.tolerance)),
        confirm=lambda: brute_force.solved(loop_angle, float(zero), 1e4),
        follow=lambda poles, deficiency: design.pole_for_angle(_upper(poles), zero, deficiency),
    )
    q.mistake(
        "measured from the pair",
        lead.pole - sigma,
        "That is how far the lead's pole lies to the left of the pair. Measure it from the origin.",
        credit=0.5,
    )

    limits = [
        PolesAt([point], weight=6),
        Limit("overshoot", high=overshoot + 8),
        Limit("settling time", high=slowest),
    ]
    key = Controller(lead.system, G, "lead", limits, band=q.conventions.settling_band)
    q.part(
        "controller",
        "Design $C(s)$, gain included, with that zero or one of your own. The loop must be stable, "
        "and each pole of the pair may miss its place by 5% of $\\omega_n$. For the pair to "
        "count as dominant, the true step response must overshoot by at most << highest >>% and "
        "have a << conventions.settling_percent >>% settling time of at most $<< slowest >>$ s.",
        key,
        weight=5,
        confirm=lambda: shared.confirmed(key),
        follow=lambda poles: design.lead_for_pole(G, _upper(poles), zero).system,
    )
    q.mistake(
        "plant's gain left out",
        design.Stage(lead.gain * G.num.leading, lead.zero, lead.pole).system,
        "The magnitude condition is on the whole loop, so the plant's own gain divides $K_c$.",
        credit=0.5,
    )
    q.mistake(
        "magnitude condition left out",
        design.Stage(1, lead.zero, lead.pole).system,
        "The angle puts the locus through the pair. Only the right gain puts the poles there.",
        credit=0.3,
    )

    q.hint(
        r"The overshoot gives $\zeta$ and the settling time $\zeta\omega_n$. On the root locus "
        r"the phase of $C(s)G(s)$ is $-180^\circ$, and at a closed-loop pole its magnitude is 1."
    )
    q.solution(
        r"""
        **(a)** With $\delta = \ln(100/<< overshoot >>)$, the damping ratio is
        $\zeta = \delta/\sqrt{\pi^2 + \delta^2} = << zeta >>$. The settling time gives
        $\zeta\omega_n = << conventions.settling_factor >>/<< settling >> = << sigma >>$, so
        $\omega_n = << point | abs >>$ rad/s and the poles are
        $$-\zeta\omega_n \pm j\omega_n\sqrt{1 - \zeta^2} = << [point, point.conjugate()] >>.$$

        **(b)** Call the upper one $s_d$. The lines to it from the plant's poles, $0$ and
        $<< -pole >>$, make angles of $<< angles[0] >>^\circ$ and $<< angles[1] >>^\circ$ with the
        real axis. So $\angle G(s_d) = << -180 - angle >>^\circ$, and the lead must add
        $<< angle >>^\circ$ to reach $-180^\circ$. A gain adds no phase, so it cannot do the job.

        **(c)** The line from the zero at $<< -zero >>$ makes $<< from_zero >>^\circ$, so that
        from the pole must make
        $<< from_zero >>^\circ - << angle >>^\circ = << from_zero - angle >>^\circ$:
        $$p = << sigma >> + \frac{<< point.imag >>}{\tan << from_zero - angle >>^\circ}
        = << lead.pole >>.$$

        **(d)** The magnitude condition $|C(s_d)G(s_d)| = 1$ gives
        $$K_c = \frac{|s_d|\,|s_d + << pole >>|\,|s_d + p|}{<< G.num >>\,|s_d + z|}
        = \frac{<< point | abs >> \times << (point + pole) | abs >> \times
        << (point + lead.pole) | abs >>}{<< G.num >> \times << (point + zero) | abs >>}
        = << lead.gain >>,$$
        and one possible design is
        $$C(s) = << C >>.$$
        The closed loop also has the lead's zero and a third pole. They must not change the
        response much, so check it:

        << achieved() >>

        << locus >>
        """,
        **shared.verification(key),
        locus=root_locus_plot(
            key.value * G / key.value.num.leading,
            gain=float(key.value.num.leading),
            damping=[zeta],
            caption="The root locus with the lead in the loop",
        ),
        zeta=zeta,
        sigma=sigma,
        point=point,
        pole=pole,
        angles=[math.degrees(cmath.phase(point + corner)) for corner in (0, pole)],
        angle=angle,
        from_zero=from_zero,
        lead=lead,
    )


def _upper(poles: list[complex]) -> complex:
    return max(poles, key=lambda pole: pole.imag)
