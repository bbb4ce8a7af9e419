"""The stable range of a gain, by the Routh array."""

import math

from ...answers import Intervals, Number, Polynomial
from ...solver import Poly, System, gain_range
from ...templates.figures import Ratio, feedback_loop
from ...templates.working import gain_range_working, oscillation_working
from .. import Draw, Parameters, Question, brute_force, problem
from ..systems import from_factors
from ._crossing import auxiliary_frequency, loop_behind, name_missing_root

FORMS = {
    "third-order": "Three real poles; K may be negative",
    "fourth-order": "An integrator, a real pole and a complex pair",
    "fifth-order": "Five poles, so that one condition is a quadratic in K",
    "with-zero": "A zero, which puts K in two coefficients",
    "unstable": "A pole in the right half-plane, so that K must be large enough",
    "two-sided": "An unstable plant with a zero: both limits come from one quadratic",
}


def draw(rng: Draw) -> Parameters:
    def pair(middle: int, last: int) -> list[int]:
        b, c = rng.randint(1, middle), rng.randint(2, last)
        rng.require(b * b < 4 * c, "the quadratic has real roots")
        return [1, b, c]

    def real(count: int, largest: int) -> list[list[int]]:
        return [[1, pole] for pole in rng.distinct(count, range(1, largest + 1))]

    gain, zeros, origin = 1, [], [1, 0]
    match rng.form:
        case "third-order":
            gain, poles = rng.choice([1, 2, 3, 4, 5, 6, 8, 10]), real(3, 10)
        case "fourth-order":
            poles = [origin, *real(1, 9), pair(8, 25)]
        case "fifth-order":
            poles = [origin, *real(2, 6), pair(5, 16)]
        case "with-zero":
            zeros, poles = [[1, rng.randint(4, 40)]], [origin, *real(2, 10)]
        case "unstable":
            gain, poles = rng.choice([1, 2, 4, 5]), [[1, -rng.randint(1, 3)], pair(10, 40)]
        case _:
            zeros, poles = real(1, 3), [origin, [1, -rng.randint(1, 2)], pair(12, 60)]
    return {"gain": gain, "zeros": zeros, "poles": poles}


@problem(
    "routh-gain-range",
    "Stable gains by the Routh array",
    topic="Stability",
    draw=draw,
    forms=FORMS,
    no_calculator=("third-order", "fourth-order", "with-zero", "unstable"),
)
def write(q: Question, gain: int, zeros: list[list[int]], poles: list[list[int]]) -> None:
    """The characteristic polynomial, the stable range of K, and the frequency at its limit."""
    G = from_factors(gain, zeros, poles)
    is_signed = q.form == "third-order"
    stable = gain_range(G) if is_signed else gain_range(G).positive()
    q.require(len(stable.pairs) == 1 and stable.pairs[0][1] < math.inf, "no upper limit")
    (low, high), limit = stable.pairs[0], stable.limits[-1]
    q.require(high > max(1, 1.3 * low), "the stable range is too narrow")

    q.statement(
        r"""
        A plant $G(s)$ is controlled by a gain $K$ in a loop with unity negative feedback, where
        $$G(s) = << G >>.$$
        << "$K$ may be positive or negative." if is_signed else "Take $K > 0$." >>

        << loop >>
        """,
        G=G,
        is_signed=is_signed,
        loop=feedback_loop("K", Ratio.of(G)),
    )

    q.part(
        "polynomial",
        "Find the closed-loop characteristic polynomial, in $s$ and $K$.",
        Polynomial(f"{System(G.den)} + K*({System(G.num)})"),
        weight=3,
        confirm=lambda: brute_force.closed_loop_text(G),
    )
    q.mistake(
        "open-loop denominator",
        System(G.den),
        "That is the plant's own denominator. The closed-loop poles are the roots of "
        "$1 + K G(s) = 0$, so add $K$ times the numerator.",
    )
    q.mistake(
        "positive feedback",
        f"{System(G.den)} - K*({System(G.num)})",
        "Negative feedback gives $1 + K G(s)$, so the numerator is added, not subtracted.",
    )
    q.mistake(
        "numerator left out",
        f"{System(G.den)} + K",
        "$K$ multiplies the whole numerator of $G(s)$, not just 1.",
        when=Poly([1]) != G.num,
    )

    q.part(
        "gain_range",
        "Use the Routh array to find the range of $K$ for which the loop is stable. "
        "A pole on the imaginary axis does not count as stable.",
        Intervals(stable.pairs, loop=G, domain=None if is_signed else "K > 0"),
        weight=5,
        confirm=lambda: brute_force.stable_gains(G),
        follow=lambda polynomial: gain_range(loop_behind(polynomial)).pairs,
    )
    last_row_sets_low = q.form in ("third-order", "unstable")
    q.mistake(
        "last row forgotten",
        [(-math.inf, high)],
        "The $s^0$ row is a condition too: the constant term must be positive, and that sets "
        "the lower limit.",
        credit=0.4,
        when=last_row_sets_low,
    )
    q.mistake(
        "negative gains left out",
        [(0, high)],
        "Here $K$ may be negative. The lower limit is where the constant term reaches zero.",
        credit=0.5,
        when=is_signed,
    )
    q.mistake(
        "inequality reversed",
        [(high, math.inf)],
        "That is where the $s^1$ entry is negative. Dividing by a negative number turns an "
        "inequality round.",
    )

    q.part(
        "frequency",
        "At the upper limit of that range the loop oscillates. Find the frequency.",
        Number(limit.oscillation, unit="rad/s"),
        weight=2,
        confirm=lambda: brute_force.axis_crossing(G)[1],
        follow=lambda polynomial, gain_range: auxiliary_frequency(
            loop_behind(polynomial), gain_range.ends[-1]
        ),
    )
    name_missing_root(q, limit)

    q.hint(
        "Multiply out denominator $+\\,K \\times$ numerator. Every entry in the first column of "
        "the Routh array must be positive, and at the limit the $s^2$ row gives the frequency."
    )
    q.solution(
        """
        **(a), (b)** << working >>

        **(c)** << oscillation >>
        """,
        working=gain_range_working(stable).replace("L(s)", "G(s)"),
        oscillation=oscillation_working(stable, limit),
    )
