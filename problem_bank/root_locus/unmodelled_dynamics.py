"""The limit on the gain that comes from a fast pair of poles left out of the model."""

import math
from fractions import Fraction
from functools import cache

import numpy as np

from ...answers import Number, YesNo
from ...solver import System, gain_range, s
from ...templates import working
from ...templates.figures import Ratio, feedback_loop, root_locus_plot
from .. import Draw, Parameters, Question, brute_force, problem
from ..stability._crossing import auxiliary_frequency, name_missing_root, oscillating_limit
from ..systems import standard_pair

FORMS = {
    "speed": "A first-order model, designed for its error to a step",
    "position": "A model with an integrator, designed for its error to a ramp",
}
ERRORS = [Fraction(n, 1000) for n in (4, 5, 8, 10, 20, 25, 40, 50, 80, 100, 125, 200, 250, 400)]


def draw(rng: Draw) -> Parameters:
    has_integrator = rng.form == "position"
    gain, pole = rng.choice([2, 3, 4, 5, 6, 8, 10]), rng.randint(1, 8)
    omega = rng.choice([w for w in (8, 10, 12, 15, 20, 25, 30, 40, 50, 60) if 5 <= w / pole <= 12])
    zeta = rng.decimal(0.2, 0.7, 0.1)
    limit = gain_range(_model(gain, pole, has_integrator) * standard_pair(zeta, omega)).pairs[-1][1]
    # Below 4%, 1/Kp would pass for 1/(1 + Kp).
    errors = [error for error in ERRORS if has_integrator or 25 * error >= 1]
    margins = {error: limit / _design(gain, pole, error, has_integrator) for error in errors}
    safe = [error for error in errors if 1.3 < margins[error] < 4]
    unsafe = [error for error in errors if 1.3 < 1 / margins[error] < 4]
    rng.require(safe and unsafe, "the plant would decide the verdict")
    error = rng.choice(rng.choice([safe, unsafe]))
    return {"gain": gain, "pole": pole, "zeta": zeta, "omega": omega, "error": error}


@problem(
    "unmodelled-dynamics",
    "A fast pair left out of the model",
    topic="Root locus",
    draw=draw,
    forms=FORMS,
)
def write(q: Question, gain: int, pole: int, zeta: Fraction, omega: int, error: Fraction) -> None:
    """A gain chosen on a simple model, and the limit that a neglected fast pair puts on it."""
    has_integrator = q.form == "position"
    G, F = _model(gain, pole, has_integrator), standard_pair(zeta, omega)
    design = _design(gain, pole, error, has_integrator)
    stable = gain_range(G * F).positive()
    limit = oscillating_limit(q, stable)
    second = cache(lambda: brute_force.axis_crossing(G * F))
    second_design = cache(lambda: _design_by_search(G, float(error), has_integrator))
    in_db = q.conventions.gain_margin == "dB"

    def as_margin(ratio: Fraction | float) -> float:
        return 20 * math.log10(ratio) if in_db else float(ratio)

    q.statement(
        """
        A gain $K > 0$ controls a plant with unity negative feedback. The designer's model is
        $$G(s) = << G >>,$$
        by which the loop is stable at every gain. The real plant is $F(s) G(s)$, since it also has
        a fast pair of poles that the model leaves out:
        $$F(s) = << F >>.$$

        << loop >>
        """,
        G=G,
        F=F,
        has_integrator=has_integrator,
        loop=feedback_loop("K", Ratio.of(F), Ratio.of(G), names=["", "Left out", "Model"]),
    )

    q.part(
        "design_gain",
        "Using the model alone, find the gain $K$ that makes the steady-state error to a unit "
        '<< "ramp" if has_integrator else "step" >> equal to $<< error >>$.',
        Number(design),
        weight=2,
        confirm=second_design,
    )
    q.mistake(
        "1/Kp for 1/(1 + Kp)",
        pole / (gain * error),
        "The error to a step is $1/(1 + K_p)$, not $1/K_p$.",
        when=not has_integrator,
    )
    q.mistake(
        "pole left out",
        design / pole,
        "As $s$ goes to 0 a factor $s + a$ goes to $a$, not to 1.",
        when=pole != 1,
    )

    q.part(
        "gain_limit",
        "Find the gain $K$ at which the loop round the real plant stops being stable.",
        Number(limit.gain),
        weight=3.5,
        confirm=lambda: second()[0],
    )
    q.mistake(
        "model trusted",
        math.inf,
        "Only the model is stable at every gain. With two more poles, two branches of the locus "
        "turn into the right half-plane.",
    )
    q.mistake(
        "pair's numerator left out",
        limit.gain * omega**2,
        "$K$ multiplies the numerator of $F(s)$ too, which keeps $F(0) = 1$.",
        credit=0.4,
    )

    q.part(
        "frequency",
        "Find the frequency at which the real loop oscillates at that limit.",
        Number(limit.oscillation, unit="rad/s"),
        weight=2,
        confirm=lambda: second()[1],
        follow=lambda gain_limit: auxiliary_frequency(G * F, gain_limit),
    )
    name_missing_root(q, limit)
    q.mistake(
        "pair's own frequency",
        omega,
        "That is the natural frequency of the open-loop pair. Feedback moves the poles.",
    )

    q.part(
        "gain_margin",
        "Find the gain margin of the real loop at the designer's gain: the limit over that gain, "
        '<< "in dB" if conventions.gain_margin == "dB" else "as a ratio" >>.',
        Number(as_margin(limit.gain / design), "dB" * in_db, absolute=0.2 if in_db else None),
        weight=1.5,
        confirm=lambda: as_margin(second()[0] / second_design()),
        follow=lambda design_gain, gain_limit: as_margin(gain_limit / design_gain),
    )
    q.mistake(
        "margin upside down",
        as_margin(design / limit.gain),
        "The margin is the factor that takes the designer's gain to the limit.",
    )

    q.part(
        "is_stable",
        "Is the real loop stable at the designer's gain?",
        YesNo(design < limit.gain),
        weight=1,
        confirm=lambda: bool(
            np.real(brute_force.closed_loop_poles(G * F, [second_design()])).max() < 0
        ),
        follow=lambda design_gain, gain_limit: design_gain < gain_limit,
    )

    q.hint(
        "The error constant of the model gives the designer's gain. For the limit, multiply out "
        "$1 + K F(s) G(s) = 0$ and use the Routh array."
    )
    q.solution(
        r"""
        <% if has_integrator %>
        **(a)** The error to a unit ramp is $1/K_v$, so $K_v = << 1 / error >>$. By the model,
        $K_v = \lim_{s \to 0} s K G(s) = K \times << per_gain >>$, so $K << design >>$.
        <% else %>
        **(a)** The error to a unit step is $1/(1 + K_p)$, so $K_p = << 1 / error - 1 >>$. By the
        model, $K_p = K G(0) = K \times << per_gain >>$, so $K << design >>$.
        <% endif %>

        **(b)** << routh >>

        << plot >>

        **(c)** << oscillation >>

        **(d)** The limit over the designer's gain is $<< limit >>/<< K >> << ratio >>$
        <%- if in_db %>, and $20 \log_{10}$ of that is $<< margin >>$ dB<% endif %>.

        **(e)** << verdict >>
        """,
        per_gain=Fraction(gain, pole),
        design=working.equals(design),
        routh=working.gain_range_working(stable).replace("L(s)", "F(s) G(s)"),
        plot=root_locus_plot(G * F, annotated=True, caption="Root locus of the real plant"),
        oscillation=working.oscillation_working(stable, limit),
        limit=float(limit.gain),
        K=float(design),
        ratio=working.equals(float(limit.gain / design)),
        in_db=in_db,
        margin=as_margin(limit.gain / design),
        verdict="**Yes.** The designer's gain is below the limit, though the model shows no limit."
        if design < limit.gain
        else "**No.** The designer's gain is above the limit. The model is good only at "
        "frequencies well below the pair's, and so high a gain makes the loop too fast for it.",
    )


def _model(gain: int, pole: int, has_integrator: bool) -> System:
    return gain / (s * (s + pole)) if has_integrator else gain / (s + pole)


def _design(gain: int, pole: int, error: Fraction, has_integrator: bool) -> Fraction:
    constant = 1 / error if has_integrator else 1 / error - 1
    return constant * pole / gain


def _design_by_search(G: System, error: float, has_integrator: bool) -> float:
    """By s·E(s) at a very small s."""
    near_zero = 1e-8
    plant, reference = G(near_zero), 1 / near_zero if has_integrator else 1
    return brute_force.solved(lambda K: (1 + K * plant) / reference - 1 / error, 0, 1e6)
