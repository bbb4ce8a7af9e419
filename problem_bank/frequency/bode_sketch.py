"""The straight-line Bode diagram of a transfer function."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from ...answers import BodeMagnitude, BodePhase, Number, Numbers
from ...solver import System, bode_form, s
from ...solver.bode import BodeForm, Point
from ...templates.figures import bode_plot
from ...templates.working import bode_form_tex, corner_table, magnitude_working, phase_working
from .. import Draw, Parameters, Question, problem
from ._measured import Measured

FORMS = {
    "integrators": "One or two integrators, a zero and two real poles",
    "real-factors": "A zero and two real poles, with no integrator",
    "complex-pair": "A zero, a real pole and a complex pair of poles",
    "rhp-zero": "An integrator, a zero in the right half-plane and two real poles",
}
SPAN = (0.01, 1000)
FIGURES = (10, 15, 20, 25, 30, 40, 50, 60, 80)
CORNERS = [Fraction(n, 10) for n in (1, 2, 3, 4, 5, 8)] + [1, 2, 3, 4, 5, 6, 8, *FIGURES, 100]
GAINS = [Fraction(figures, scale) for scale in (100, 10, 1) for figures in FIGURES] + [100, 200]
Factor = list[Fraction]


def draw(rng: Draw) -> Parameters:
    corners = rng.distinct(3, CORNERS)
    rng.require(all(b >= 4 * a for a, b in pairwise(corners)), "two corners are too close")
    zero = corners.pop(rng.randrange(3))
    poles = [[1, corner] for corner in corners]
    if rng.form == "complex-pair":
        omega = poles.pop(rng.randrange(2))[1]
        rng.require(omega >= 2, "the pair has awkward coefficients")
        poles.append([1, 2 * rng.decimal(0.1, 0.6, 0.1) * omega, omega**2])
    integrators = {"integrators": rng.randint(1, 2), "rhp-zero": 1}.get(rng.form, 0)

    scale = Fraction(math.prod(pole[-1] for pole in poles)) / zero
    rng.require(not 0.4 < scale < 2.5, "normalising hardly moves the gain")
    gains = [gain * scale for gain in GAINS if gain != 1]
    short = [
        gain for gain in gains if 1 <= gain <= 20000 and Fraction(f"{float(gain):.2g}") == gain
    ]
    rng.require(short, "the gain has too many figures")
    return {
        "gain": rng.choice(short),
        "zero": [-1 if rng.form == "rhp-zero" else 1, zero],
        "poles": poles,
        "integrators": integrators,
    }


@problem(
    "bode-sketch",
    "Sketching a Bode diagram",
    topic="Frequency",
    draw=draw,
    forms=FORMS,
    no_calculator=True,
)
def write(q: Question, gain: Fraction, zero: Factor, poles: list[Factor], integrators: int) -> None:
    """The gain in Bode form, the corner frequencies, and sketches of the magnitude and phase."""
    G = gain * System(zero) / math.prod(map(System, poles), start=s**integrators)
    bode, measured = bode_form(G), Measured(G)
    pairs = [factor.corner for factor in bode.factors if factor.zeta]
    with_a_pole_as_zero = [
        replace(bode, factors=tuple(replace(f, power=1) if f is pole else f for f in bode.factors))
        for pole in bode.factors
        if pole.is_pole
    ]

    q.statement(
        r"""
        Sketch the Bode diagram of
        $$G(s) = << G >>$$
        from $<< span[0] >>$ to $<< span[1] >>$ rad/s. Use straight lines: the magnitude bends at
        each corner frequency, and the phase of each factor ramps from a decade below its corner
        to a decade above.
        <% if pairs %>
        Draw the complex pair as a double real corner at its natural frequency.
        <% endif %>
        The exact curves are accepted too.
        """,
        G=G,
        span=SPAN,
        pairs=pairs,
    )

    q.part(
        "gain",
        "Write $G(s)$ in Bode form: a gain $K_0$ times factors that are each 1 at $s = 0$"
        + (", over a power of $s$" if integrators else "")
        + ". Find $K_0$, as a plain number and not in dB.",
        Number(bode.gain),
        weight=2,
        confirm=lambda: measured.bode_gain,
    )
    q.mistake(
        "gain not normalised",
        G.num.leading,
        "Each factor hides a gain of its own: $s + a = a(1 + s/a)$. Collect those in $K_0$ too.",
    )
    q.mistake(
        "constants upside down",
        gain**2 / bode.gain,
        "The constant taken out of a zero multiplies the gain. That of a pole divides it.",
    )

    q.part(
        "corners",
        "List the corner frequencies." + (" A pole at the origin has none." if integrators else ""),
        Numbers(bode.corners, unit="rad/s"),
        weight=2,
        confirm=lambda: measured.corners,
    )
    if pairs:
        q.also(bode.corners + pairs)  # the pair is drawn as a double corner
    q.mistake(
        "time constants for corners",
        [1 / corner for corner in bode.corners],
        r"The corner of $1 + \tau s$ is at $\omega = 1/\tau$, so that of $s + a$ is at $a$.",
    )
    q.mistake(
        "ωn² for ωn",
        [corner**2 if corner in pairs else corner for corner in bode.corners],
        r"The constant term of a quadratic factor is $\omega_n^2$. Its corner is at $\omega_n$.",
        credit=0.5,
        when=pairs,
    )

    q.part(
        "magnitude",
        r"Sketch the magnitude $20\log_{10}|G(j\omega)|$, in dB.",
        BodeMagnitude(G, span=SPAN),
        weight=3,
        confirm=lambda: measured.magnitude_lines(SPAN),
        follow=lambda gain, corners: _magnitude(replace(_moved(bode, corners), gain=gain)),
    )
    q.mistake(
        "gain not normalised",
        _magnitude(replace(bode, gain=gain)),
        "The shape is right, but the level comes from the gain $K_0$ of the Bode form, not from "
        "the number in front of $G(s)$.",
        credit=0.5,
    )
    q.mistake(
        "10 log for 20 log",
        [(omega, level / 2) for omega, level in _magnitude(bode)],
        r"A gain in dB is $20\log_{10}|G|$, so each real pole costs 20 dB a decade, not 10.",
        credit=0.3,
    )
    for mistaken in with_a_pole_as_zero:
        q.mistake(
            "pole drawn as a zero",
            _magnitude(mistaken),
            "A factor of the denominator bends the magnitude down. Only a zero bends it up.",
            credit=0.3,
        )

    q.part(
        "phase",
        r"Sketch the phase of $G(j\omega)$, in degrees. A shift of $360^\circ$ does not matter.",
        BodePhase(G, span=SPAN),
        weight=3,
        confirm=lambda: measured.phase_lines(SPAN),
        follow=lambda corners: _phase(_moved(bode, corners)),
    )
    q.mistake(
        "minimum-phase phase",
        _phase(
            replace(bode, factors=tuple(replace(f, right_half_plane=False) for f in bode.factors))
        ),
        "A zero in the right half-plane raises the magnitude like any zero, but its phase falls, "
        "like a pole's.",
        credit=0.3,
        when=q.form == "rhp-zero",
    )
    q.mistake(
        "integrator left out",
        _phase(replace(bode, integrators=0)),
        r"Each pole at the origin adds $-90^\circ$ at every frequency.",
        credit=0.5,
        when=integrators,
    )
    for mistaken in with_a_pole_as_zero:
        q.mistake(
            "pole drawn as a zero",
            _phase(mistaken),
            "A stable pole makes the phase fall. Only a zero makes it rise.",
            credit=0.3,
        )

    q.hint(
        "Take the constant out of each factor, as in $s + a = a(1 + s/a)$. Draw the low-frequency "
        "line from what is left in front, then go up through the corners, changing the slope at "
        "each."
    )
    q.solution(
        r"""
        **(a)** Take the constant term out of each factor, so that what is left is 1 at $s = 0$.
        <% if zero[0] < 0 %>
        The minus sign goes with the zero: $-(s - a) = a(1 - s/a)$.
        <% endif %>
        The numerator's constant multiplies the gain, and the denominator's constants divide it:
        $$K_0 = \frac{<< gain >> \times << zero[-1] >>}
        {<< poles[0][-1] >> \times << poles[1][-1] >>}
        = << bode.gain >>, \qquad G(s) = << bode_form_tex(bode) >>.$$

        **(b)** A real factor $1 \pm s/a$ has its corner at $\omega = a$.
        <% if pairs %>
        The quadratic has its corner at $\omega_n = \sqrt{<< poles[1][-1] >>} = << pairs[0] >>$.
        <% endif %>

        << corner_table(bode) >>

        **(c)** << magnitude_working(bode, span) >>

        **(d)** << phase_working(bode, span) >>

        << picture >>
        """,
        bode=bode,
        bode_form_tex=bode_form_tex,
        corner_table=corner_table,
        magnitude_working=magnitude_working,
        phase_working=phase_working,
        picture=bode_plot(
            G, annotated=True, curves="both", span=SPAN, caption="The sketch and the exact curves"
        ),
    )


def _magnitude(bode: BodeForm) -> list[Point]:
    return bode.magnitude_points(SPAN)


def _phase(bode: BodeForm) -> list[Point]:
    return bode.phase_points(SPAN)


def _moved(bode: BodeForm, corners: list[float]) -> BodeForm:
    """The same factors at a student's corners. Those that are right stay with their factors."""
    wrong = [c for c in sorted(corners) if not any(_same(c, own) for own in bode.corners)]
    missed = [own for own in bode.corners if not any(_same(c, own) for c in corners)]
    instead = dict(zip(missed, wrong, strict=True))
    factors = (replace(f, corner=instead.get(f.corner, f.corner)) for f in bode.factors)
    return replace(bode, factors=tuple(factors))


def _same(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=0.02)
