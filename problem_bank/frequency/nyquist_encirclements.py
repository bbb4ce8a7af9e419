"""Counting on a Nyquist plot whose loop has poles on the imaginary axis."""

from fractions import Fraction

import numpy as np

from ...answers import Count, Number
from ...solver import System, nyquist, real_axis_crossings, tex
from ...solver.nyquist import Nyquist, turns_at
from ...templates.figures import nyquist_plot
from ...templates.working import open_loop_count, table
from .. import Draw, Parameters, Question, brute_force, problem
from ..systems import from_factors
from ._measured import Measured

FORMS = {
    "origin": "One or two poles at the origin",
    "imaginary-pair": "A pair of poles at ±jω",
}
# The pairs (P, Z) for which each form has plenty of legible plots.
COUNTS = {
    "origin": [(0, 0), (0, 2), (0, 3), (1, 0), (1, 2), (2, 1), (2, 3)],
    "imaginary-pair": [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (1, 3), (2, 3), (2, 4)],
}
ROUND_GAINS = [Fraction(n, 100) * 10**power for power in range(4) for n in (2, 3, 4, 5, 8, 10, 15)]
EASY_RATIOS = (2.5, 4, 5)
OMEGAS = np.logspace(-3, 3, 601) * 1.001  # never on a pole
Factors = list[list[int]]


def draw(rng: Draw) -> Parameters:
    # The answers come first, so that redrawing does not unbalance them.
    P, Z = rng.choice(COUNTS[rng.form])
    while True:
        zeros, poles = draw_factors(rng, P)
        sign = rng.choice([1, 1, -1])
        crossing = lone_crossing(from_factors(sign, zeros, poles))
        if crossing is None:
            continue
        for side in rng.sample([1, -1], 2):
            ratio = rng.choice(EASY_RATIOS) if rng.no_calculator else rng.decimal(2.2, 7, 0.01)
            reach = Fraction(f"{float(ratio) ** side:.3g}")  # the crossing is put at −reach
            gain = sign * reach / -Fraction(crossing)
            G = from_factors(gain, zeros, poles)
            if is_legible(G, float(reach)) and nyquist(G).Z == Z:
                beyond = [K for K in ROUND_GAINS if 1.5 < (K * reach) ** -side < 4]
                return {"gain": gain, "zeros": zeros, "poles": poles, "K": rng.choice(beyond)}


def draw_factors(rng: Draw, unstable: int) -> tuple[Factors, Factors]:
    """The factors of the numerator and of the denominator, as lists of coefficients."""
    zero, *poles = rng.sample(range(1, 13), rng.randint(max(2, unstable + 1), 3))
    on_axis = [[1, 0]] * rng.randint(1, 2)
    if rng.form == "imaginary-pair":
        on_axis = [[1, 0, rng.randint(1, 6) ** 2]]
    real = sorted([1, -pole if place < unstable else pole] for place, pole in enumerate(poles))
    zeros = rng.choice([[], [[1, zero]], [[1, zero]], [[1, -zero]]])
    return zeros, on_axis + real


def lone_crossing(G: System) -> Fraction | float | None:
    """Where the plot crosses the negative real axis, if it does so in just one place."""
    negative = [crossing for crossing in real_axis_crossings(G) if crossing.value < 0]
    return negative[0].value if len(negative) == 1 and negative[0].direction else None


def is_legible(G: System, reach: float) -> bool:
    """Whether the plot, away from its crossing, stands clear of its mirror image near the axis."""
    values = brute_force.values(G, 1j * OMEGAS)
    sizes = np.abs(values) / reach
    away = ((sizes > 2) & (sizes < 12 * max(1, 1 / reach))) | ((sizes > 0.15) & (sizes < 0.5))
    return bool((np.abs(np.angle(-values[away], deg=True)) > 9).all())


@problem(
    "nyquist-encirclements",
    "Counting encirclements",
    topic="Frequency",
    draw=draw,
    forms=FORMS,
    no_calculator=True,
)
def write(q: Question, gain: Fraction, zeros: Factors, poles: Factors, K: Fraction) -> None:
    """P, N and Z from a plot with arcs at infinity, and the gain at which the count changes."""
    G, sign = from_factors(gain, zeros, poles), q.conventions.encirclement_sign
    first, second, measured = nyquist(G), nyquist(K * G), Measured(G)
    P, N, Z = first.P, first.N, first.Z
    crossing = min(crossing.value for crossing in first.crossings)

    q.statement(
        r"""
        A loop with unity negative feedback has the loop transfer function $KG(s)$, where $K > 0$
        and
        $$G(s) = \frac{n(s)}{<< denominator >>}.$$
        The polynomial $n(s)$ is not given, and cancels no pole. The Nyquist contour runs up the
        imaginary axis and clockwise round the right half-plane. It passes to the right of each
        pole on the axis, on a small half-circle. The whole Nyquist plot of $G(s)$ is drawn below.
        The image of each such half-circle lies at infinity. A dashed arc stands for it, together
        with the parts of the curve that are too far out to draw.

        << figure >>
        """,
        denominator=from_factors(1, poles, []),
        figure=nyquist_plot(G, scale="compressed", caption="The Nyquist plot of G(s)"),
    )

    q.part(
        "open_loop_poles",
        "Find $P$, the number of poles of $G(s)$ inside the contour.",
        Count(P),
        confirm=lambda: measured.unstable_poles,
    )
    q.mistake(
        "poles on the axis counted",
        P + len(first.axis_poles),
        "The contour passes to the right of the poles on the axis, so they are outside it.",
    )

    q.part(
        "encirclements",
        "Find $N$, the net number of << conventions.encirclements >> encirclements of $-1$ by the "
        "whole plot. Those in the other sense count as negative.",
        Count(sign * N),
        weight=2.5,
        confirm=lambda: sign * measured.clockwise_turns(),
    )
    name_miscounts(q, first)

    def closed_loop_count(open_loop_poles: int, encirclements: int) -> int | None:
        count = open_loop_poles + sign * encirclements
        return count if count >= 0 else None

    ignored = "The open loop's own unstable poles count too: $<< conventions.nyquist_rule >>$."
    q.part(
        "closed_loop_poles",
        "Find $Z$, the number of closed-loop poles in the right half-plane, for $K = 1$.",
        Count(Z),
        confirm=lambda: measured.unstable_closed_loop_poles(1),
        follow=closed_loop_count,
    )
    q.mistake("P ignored", N, ignored, when=P)

    q.part(
        "poles_at_new_gain",
        "Find $Z$ again, for $K = << K >>$.",
        Count(second.Z),
        weight=2.5,
        confirm=lambda: measured.unstable_closed_loop_poles(float(K)),
        follow=lambda open_loop_poles: closed_loop_count(open_loop_poles, sign * second.N),
    )
    q.mistake(
        "critical point not moved",
        Z,
        "With a gain $K$, count the turns of this plot round $-1/K$ instead of $-1$.",
    )
    q.mistake("P ignored", second.N, ignored, when=P)

    q.part(
        "critical_gain",
        "Find the gain $K > 0$ at which the closed loop has a pole on the imaginary axis.",
        Number(-1 / crossing),
        weight=3,
        confirm=lambda: measured.critical_gain,
    )
    q.mistake(
        "1/K for K",
        -crossing,
        "The critical point is $-1/K$, so a crossing at $-a$ is reached at $K = 1/a$, not $a$.",
        credit=0.3,
    )

    q.hint(
        "Draw a line from $-1$ to the left, out past the arcs. Each time the plot crosses it "
        "upwards is a clockwise turn, and each time downwards a counterclockwise one. Where two "
        "curves or two arcs meet on that line, each of them counts."
    )
    q.solution(
        r"""
        **(a)** << open_loop_count(first) >>

        **(b)** Follow the real axis from $-1$ to the left, and note each place where the plot
        crosses it. Upwards is clockwise round $-1$, and downwards is counterclockwise.
        << count(first, 1, sign) >>

        **(c)** $<< conventions.nyquist_rule >> = << first.Z >>$, so for $K = 1$ the loop is
        << "unstable" if first.Z else "stable" >>.

        **(d)** The plot of $KG$ goes round $-1$ just as the plot of $G$ goes round
        $-1/K = << -1.0 / K >>$. That point lies on the other side of the crossing at
        $<< crossing >>$, so count again from there.
        << count(second, K, sign) >>
        Now $<< conventions.nyquist_rule >> = << second.Z >>$, and the loop is
        << "unstable" if second.Z else "stable" >>.

        **(e)** A closed-loop pole lies on the axis when the plot passes through $-1/K$. The plot
        meets the negative real axis at a finite point only at $<< crossing >>$, so
        $K = 1/<< -crossing >> = << -1 / crossing >>$.

        << picture >>
        """,
        first=first,
        second=second,
        sign=sign,
        crossing=float(crossing),
        count=count_working,
        open_loop_count=open_loop_count,
        picture=nyquist_plot(
            G,
            annotated=True,
            scale="compressed",
            critical=float(-1 / K),
            caption="The same plot, with the cross at −1/K for the second gain",
        ),
    )


def name_miscounts(q: Question, result: Nyquist) -> None:
    """The wrong values of N. Where two slips give the same one, it cannot tell them apart."""
    sign, N, without_arcs = q.conventions.encirclement_sign, result.N, result.turns_from_crossings
    arcs = "The arcs at infinity are part of the plot. One that passes to the left of $-1$ counts."
    sense = "Here << conventions.encirclements >> turns count as positive. Follow the arrows."
    if N and without_arcs == -N:
        q.mistake("arcs left out or sign of N", -sign * N, f"Check two things. {arcs} {sense}")
    else:
        q.mistake("arcs left out", sign * without_arcs, arcs, when=without_arcs != N)
        q.mistake("sign of N", -sign * N, sense, when=N)
    q.mistake(
        "half the plot",
        sign * N // 2,
        r"The mirror image, for $\omega < 0$, is part of the plot, and its turns count too.",
        when=abs(N) == 2,
    )


def count_working(result: Nyquist, K: Fraction, sign: int) -> str:
    """The crossings to the left of −1/K, and their sum. `result` is for K times the plot."""
    places = [(f"At ${tex(float(c.value / K))}$", turns_at(c)) for c in result.crossings]
    places.append(("On the arcs at infinity", result.N - result.turns_from_crossings))
    rows = [
        [
            place,
            f"{'once' if abs(turns) == 1 else 'twice'}, {'upwards' if turns > 0 else 'downwards'}",
            f"${sign * turns:+d}$",
        ]
        for place, turns in places
        if turns
    ]
    if not rows:
        return "The plot does not cross the axis to the left of that point, so $N = 0$."
    head = ["Where", "The plot crosses", "Adds to $N$"]
    return f"\n{table(head, rows)}\n\nSo $N = {sign * result.N}$."
