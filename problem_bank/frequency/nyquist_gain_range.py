"""The stable range of a gain, by the Nyquist criterion."""

import math
from fractions import Fraction
from itertools import pairwise

from ...answers import Count, Intervals, Numbers
from ...solver import System
from ...solver.nyquist_bands import NyquistBands, nyquist_bands
from ...templates.figures import Ratio, feedback_loop, number, nyquist_plot
from ...templates.working import equals
from ...templates.working.nyquist_bands import (
    bands_working,
    crossing_frequencies_working,
    crossing_values_working,
)
from .. import Draw, Parameters, Question, brute_force, problem
from ..systems import from_factors
from ._measured import Measured

FORMS = {
    "rhp-pole": "A pole in the right half-plane, so that K has two limits",
    "stable": "Three stable real poles",
    "integrator": "A pole at the origin, which brings an arc at infinity",
    "rhp-zero": "A stable plant with a zero in the right half-plane",
    "conditional": "Conditionally stable: three integrators and two zeros",
    "plot": "The crossings are read from a plot; the plant may be stable or not",
}
PLOTTED_KINDS = ("rhp-pole", "rhp-pole", "rhp-zero", "stable pair", "unstable pair")
ROUND_NUMBERS = [
    Fraction(figures, 10) * Fraction(10) ** power
    for power in range(-2, 3)
    for figures in (10, 12, 15, 20, 25, 30, 40, 50, 60, 80)
]
CLEARANCE = 1.3  # the least ratio between the given K and a limit
# For the plots that are drawn to scale: the largest |G| over the smallest crossing.
WIDEST_PLOT = {"plot": 3.6, "rhp-pole": 12}
Factors = list[list[int]]


def draw(rng: Draw) -> Parameters:
    # The verdict and the kind of plant come first, so that redrawing does not unbalance them.
    is_stable = rng.random() < 0.5
    kind = rng.choice(PLOTTED_KINDS) if rng.form == "plot" else rng.form
    zeros, poles = draw_factors(rng, kind)
    while not is_clear(from_factors(1, zeros, poles), WIDEST_PLOT.get(rng.form, math.inf)):
        zeros, poles = draw_factors(rng, kind)

    plot = nyquist_bands(from_factors(1, zeros, poles))
    limit = plot.bands[-1].gains.low
    gains = [g for g in ROUND_NUMBERS if g.denominator == 1]
    gain = rng.choice([g for g in gains if 0.15 < limit / g < 80] or gains[-1:])
    band = rng.choice([band.gains for band in plot.bands if (band.N + plot.P == 0) == is_stable])
    low, high = band.low * CLEARANCE / gain, band.high / CLEARANCE / gain
    low, high = (low or high / 4), (high if high < math.inf else 4 * low)
    options = [K for K in ROUND_NUMBERS if low < K < high and K != 1]
    rng.require(options, "no round gain lies well inside the range")
    return {"gain": gain, "zeros": zeros, "poles": poles, "K": rng.choice(options)}


def draw_factors(rng: Draw, kind: str) -> tuple[Factors, Factors]:
    """The factors of the numerator and of the denominator, as lists of coefficients."""

    def real(count: int, smallest: int, largest: int) -> Factors:
        return [[1, root] for root in rng.distinct(count, range(smallest, largest + 1))]

    def pair(sign: int) -> list[int]:
        b = rng.randint(1, 6)
        return [1, sign * b, rng.randint(b * b // 4 + 1, b * b + 8)]

    match kind:
        case "rhp-pole":
            p = rng.randint(1, 5)
            return [], [[1, -p], *real(2, 2 * p, 8 + 4 * p)]
        case "stable":
            return [], real(3, 1, 12)
        case "integrator":
            return [], [[1, 0], *real(2, 1, 16)]
        case "rhp-zero":
            return [[-1, rng.randint(1, 12)]], real(2, 1, 12)
        case "conditional":
            return real(2, 1, 5), [[1, 0, 0, 0], *real(2, 10, 40)]
        case "stable pair":
            return [], [*real(1, 1, 6), pair(1)]
        case _:
            return real(1, 1, 9), [pair(-1)]


def is_clear(G: System, widest: float) -> bool:
    """Whether some gains are stable, by a fair margin, and no crossing is too small to see."""
    plot = nyquist_bands(G)
    limits = [band.gains.low for band in plot.bands[1:]]
    if not (limits and plot.gains_with(-plot.P)) or any(b < 2.3 * a for a, b in pairwise(limits)):
        return False
    reach = max(abs(G(1j * float(omega))) for omega in ROUND_NUMBERS)
    return reach < widest * min(abs(crossing.value) for crossing in plot.crossings)


@problem(
    "nyquist-gain-range",
    "Stable gains by the Nyquist criterion",
    topic="Frequency",
    draw=draw,
    forms=FORMS,
    no_calculator=("rhp-pole", "stable", "integrator", "rhp-zero"),
)
def write(q: Question, gain: Fraction, zeros: Factors, poles: Factors, K: Fraction) -> None:
    """P, the real-axis crossings, the stable range of K, and N and Z at a given gain."""
    G, from_plot = from_factors(gain, zeros, poles), q.form == "plot"
    plot, measured = nyquist_bands(G), Measured(G)
    q.statement(
        r"""
        A plant $G(s)$ is controlled by a gain $K > 0$ in a loop with unity negative feedback, where
        <% if from_plot %>
        $$G(s) = \frac{n(s)}{<< denominator >>}.$$
        The polynomial $n(s)$ is not given. It cancels no pole, and the Nyquist plot of $G(s)$ is
        drawn to scale below.
        <% else %>
        $$G(s) = << G >>.$$
        <% endif %>
        The Nyquist contour runs up the imaginary axis and clockwise round the right half-plane.
        It passes to the right of any pole on the axis.

        << figure >>
        """,
        G=G,
        from_plot=from_plot,
        denominator=from_factors(1, poles, []),
        figure=nyquist_plot(G, scale="true", critical=None, caption="The Nyquist plot of G(s)")
        if from_plot
        else feedback_loop("K", Ratio.of(G)),
    )
    q.hint(
        "One plot of $G(j\\omega)$ serves for every gain: $1 + KG = 0$ where $G = -1/K$. Mark "
        "where the plot meets the real axis, and count its turns round a point in each stretch "
        "between those marks. The loop is stable where $<< conventions.nyquist_rule >>$ is 0."
    )
    ask_open_loop_poles(q, G, plot, measured)
    (ask_crossings_from_plot if from_plot else ask_crossings)(q, G, plot, measured)
    caption = f"The Nyquist plot of G(s). The cross marks −1/K for K = {number(float(K))}"
    q.solution(
        "<< picture >>",
        picture=nyquist_plot(G, annotated=True, critical=float(-1 / K), caption=caption),
    )
    ask_range(q, G, plot)
    ask_counts(q, G, plot, measured, K)


def ask_open_loop_poles(q: Question, G: System, plot: NyquistBands, measured: Measured) -> None:
    integrators = G.den.roots_at_origin
    q.part(
        "open_loop_poles",
        "Find $P$, the number of poles of $G(s)$ inside the contour.",
        Count(plot.P),
        weight=0.5,
        confirm=lambda: measured.unstable_poles,
        fixed=q.form != "plot",
    )
    q.mistake(
        "every pole counted",
        G.den.degree,
        "Only the poles with a positive real part are inside the contour.",
        when=G.den.degree != plot.P,
    )
    q.mistake(
        "pole at the origin counted",
        plot.P + integrators,
        "The contour passes to the right of the origin, so a pole there is outside it.",
        when=integrators,
    )
    q.mistake(
        "zero counted",
        plot.P + 1,
        "$P$ counts poles only. A zero in the right half-plane adds phase lag, but not to $P$.",
        when=q.form == "rhp-zero",
    )
    q.solution(
        r"""
        **(a)** The poles of $G(s)$ are $<< G.poles() >>$. The right half-plane holds
        << plot.P or "none" >> of them, so $P = << plot.P >>$.
        <% if integrators %>
        The contour passes to the right of the origin on a small half-circle. Each pole there
        turns the plot through $180^\circ$ clockwise, on an arc of infinite radius.
        <% endif %>
        """,
        plot=plot,
        integrators=integrators,
    )


def ask_crossings(q: Question, G: System, plot: NyquistBands, measured: Measured) -> None:
    omegas = [crossing.omega for crossing in plot.crossings if crossing.omega]
    at_start = [crossing.value for crossing in plot.crossings if not crossing.omega]
    values = [crossing.value for crossing in plot.crossings]

    def crossings_at(frequencies: list[float]) -> list[Fraction | float]:
        """As the worked solution finds them, by dropping the imaginary part that should be 0."""
        points = [1j * omega for omega in frequencies if omega]
        if G.num.degree:
            return at_start + [G(point).real for point in points]
        return at_start + [G.num.leading / G.den(point).real for point in points]

    rounded = crossings_at([float(f"{omega:.3g}") for omega in omegas])
    is_robust = all(abs(a / b - 1) < 0.01 for a, b in zip(rounded, values, strict=True))
    q.require(is_robust, "rounding moves a crossing")
    gap = omegas[-1] ** 2 - omegas[0] ** 2  # the square root in the quadratic formula
    q.require(abs(float(f"{gap:.3g}") - gap) < 0.01 * omegas[0] ** 2, "rounding moves a frequency")

    q.part(
        "frequencies",
        r"Find every frequency $0 < \omega < \infty$ at which $G(j\omega)$ is real.",
        Numbers(omegas, unit="rad/s"),
        weight=2,
        confirm=lambda: measured.crossing_frequencies,
    )
    if at_start:
        q.also([0, *omegas])  # not asked for, but true
    q.mistake(
        "square root forgotten",
        [omega**2 for omega in omegas],
        r"Setting the imaginary part to zero gives $\omega^2$. Take the square root.",
        credit=0.5,
    )

    q.part(
        "crossings",
        r"Where does the Nyquist plot of $G(s)$, without $K$, meet the real axis? Give "
        r"$G(j\omega)$, with its sign, at each frequency that you found"
        + (r" and at $\omega = 0$." if at_start else "."),
        Numbers(values),
        weight=2,
        confirm=lambda: measured.crossings,
        follow=lambda frequencies: crossings_at(frequencies),
    )
    q.also([*values, 0])  # the end of the plot, at ω = ∞
    q.mistake(
        "sign dropped",
        [abs(value) for value in values],
        r"Where the phase is $-180^\circ$, the plot is on the negative half of the real axis.",
        credit=0.5,
    )
    q.solution(
        """
        **(b)** << frequencies_working(G, plot) >>

        **(c)** << values_working(G, plot) >>
        """,
        frequencies_working=crossing_frequencies_working,
        values_working=crossing_values_working,
    )


def ask_crossings_from_plot(q: Question, G: System, plot: NyquistBands, measured: Measured) -> None:
    values = sorted(crossing.value for crossing in plot.crossings)
    q.require(len(values) == 2, "the plot does not cross the axis twice")
    q.part(
        "crossings",
        "Read off the two points, other than the origin, at which the plot meets the real axis. "
        "Give them with their signs.",
        Numbers(values),
        weight=3,
        confirm=lambda: measured.crossings,
        from_plot=True,
    )
    q.mistake(
        "sign dropped",
        [abs(value) for value in values],
        "A crossing to the left of the origin is negative, and only those matter for $K > 0$.",
        credit=0.5,
    )
    q.solution(
        r"""
        **(b)** The plot meets the real axis at $<< values[0] >>$ and $<< values[1] >>$. It starts
        from $<< start >>$ at $\omega = 0$, and passes there once. It passes the other point twice,
        once on each half.
        """,
        values=[float(f"{float(value):.3g}") for value in values],
        start=float(f"{float(G.dc_gain()):.3g}"),
    )


def ask_range(q: Question, G: System, plot: NyquistBands) -> None:
    stable = plot.gains_with(-plot.P)
    q.part(
        "gain_range",
        "Use the Nyquist criterion to find the range of $K > 0$ for which the loop is stable. "
        "A pole on the imaginary axis does not count as stable.",
        Intervals(stable, loop=G, domain="K > 0"),
        weight=4.5 if q.form == "plot" else 3.5,
        confirm=lambda: brute_force.stable_gains(G),
        follow=lambda open_loop_poles, crossings: plot.moved_to(crossings).gains_with(
            -open_loop_poles
        ),
        from_plot=q.form == "plot",
    )
    q.mistake(
        "1/K for K",
        plot.moved_to([1 / crossing.value for crossing in plot.crossings]).gains_with(-plot.P),
        "The critical point is $-1/K$, so a crossing at $-a$ sets a limit at $K = 1/a$, not $a$.",
        credit=0.3,
    )
    q.mistake(
        "P ignored",
        plot.gains_with(0),
        "No encirclement means stability only if $P = 0$. The plot must go round $-1/K$ "
        "counterclockwise once for each unstable pole.",
        when=plot.P,
    )
    q.mistake(
        "lower limit missed",
        [(0, stable[0][1])],
        "A low gain is not always safe. Count the turns for $-1/K$ to the left of every crossing.",
        credit=0.3,
        when=len(plot.bands) > 2,
    )
    q.solution(
        '**(<< "c" if from_plot else "d" >>)** << working >>',
        working=bands_working(plot, clockwise=q.conventions.encirclements == "clockwise"),
    )


def ask_counts(q: Question, G: System, plot: NyquistBands, measured: Measured, K: Fraction) -> None:
    sign, turns = q.conventions.encirclement_sign, plot.turns(K)
    q.part(
        "encirclements",
        "Now take $K = << K >>$. Find $N$, the net number of << conventions.encirclements >> "
        "encirclements of $-1$ by the whole Nyquist plot of $KG(s)$. Those in the other sense "
        "count as negative.",
        Count(sign * turns),
        weight=1,
        confirm=lambda: sign * measured.clockwise_turns(float(K)),
        follow=lambda crossings: sign * plot.moved_to(crossings).turns(K),
    )
    q.mistake(
        "sign of N",
        -sign * turns,
        "Here << conventions.encirclements >> turns count as positive. Follow the plot in the "
        r"direction of rising $\omega$.",
        when=turns,
    )
    q.mistake(
        "half the plot",
        sign * turns // 2,
        r"The mirror image, for $\omega < 0$, is part of the plot, and its turns count too.",
        when=abs(turns) == 2,
    )

    def closed_loop_count(open_loop_poles: int, encirclements: int) -> int | None:
        count = open_loop_poles + sign * encirclements
        return count if count >= 0 else None

    q.part(
        "closed_loop_poles",
        "For the same $K$, find $Z$, the number of closed-loop poles in the right half-plane.",
        Count(turns + plot.P),
        weight=1,
        confirm=lambda: measured.unstable_closed_loop_poles(float(K)),
        follow=closed_loop_count,
    )
    q.mistake(
        "P ignored",
        turns,
        "The open loop's own unstable poles count too: $<< conventions.nyquist_rule >>$.",
        when=plot.P,
    )

    q.solution(
        r"""
        **(<< "d" if from_plot else "e" >>)** The plot of $KG$ goes round $-1$ just as the plot of
        $G$ goes round $-1/K << equals(critical) >>$. The table gives $N = << N >>$.

        **(<< "e" if from_plot else "f" >>)** With $P = << plot.P >>$,
        $<< conventions.nyquist_rule >> = << Z >>$, so at this gain the loop is
        << "unstable" if Z else "stable" >>. As a check, its poles are $<< closed_poles() >>$.
        """,
        critical=float(-1 / K),
        equals=equals,
        N=sign * turns,
        Z=turns + plot.P,
        closed_poles=lambda: G.characteristic(K).roots(),
    )
