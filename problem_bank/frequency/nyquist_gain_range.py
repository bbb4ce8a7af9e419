"""The stable range of a gain, by the Nyquist criterion."""

import math
from fractions import Fraction
from itertools import pairwise

from ...answers import Count, Intervals, Numbers
from ...solver import System, s, tex
from ...solver.algebraic import Interval
from ...solver.nyquist_bands import NyquistBands, nyquist_bands
from ...templates.figures import Ratio, feedback_loop, number, nyquist_plot
from ...templates.working import crossings_table, intervals_tex, real_axis_condition, table
from .. import Draw, Parameters, Question, brute_force, problem
from ._swept import Swept

FORMS = {
    "rhp-pole": "A pole in the right half-plane, so that K has two limits",
    "stable": "Three stable real poles",
    "integrator": "A pole at the origin, which brings an arc at infinity",
    "rhp-zero": "A stable plant with a zero in the right half-plane",
    "conditional": "Conditionally stable: three integrators and two zeros",
    "plot": "The crossings are read from a plot; the plant may be stable or not",
}
ROUND_NUMBERS = [
    Fraction(figures, 10) * Fraction(10) ** power
    for power in range(-2, 5)
    for figures in (10, 12, 15, 20, 25, 30, 40, 50, 60, 80)
]
CLEARANCE = 1.3  # the least ratio between the given K and a limit
Factors = list[list[int]]


def draw(rng: Draw) -> Parameters:
    is_stable = rng.random() < 0.5
    zeros, poles = draw_factors(rng)
    plot = nyquist_bands(plant(1, zeros, poles))
    limits = [band.gains.low for band in plot.bands[1:]]
    sizes = [abs(crossing.value) for crossing in plot.crossings]
    rng.require(limits and plot.gains_with(-plot.P), "no gain is stable")
    rng.require(all(b > 2.3 * a for a, b in pairwise(limits)), "the stable range is too narrow")
    if rng.form in ("plot", "rhp-pole"):
        spread = 4 if rng.form == "plot" else 12
        rng.require(max(sizes) < spread * min(sizes), "one crossing is too near the origin")

    gain = rng.choice([g for g in ROUND_NUMBERS[20:] if 0.15 < limits[-1] / g < 80])
    band = rng.choice([band.gains for band in plot.bands if (band.N + plot.P == 0) == is_stable])
    low, high = band.low * CLEARANCE / gain, band.high / CLEARANCE / gain
    low, high = (low or high / 4), (high if high < math.inf else 4 * low)
    options = [K for K in ROUND_NUMBERS if low < K < high and K != 1]
    rng.require(options, "no round gain lies well inside the range")
    return {"gain": gain, "zeros": zeros, "poles": poles, "K": rng.choice(options)}


def draw_factors(rng: Draw) -> tuple[Factors, Factors]:
    """The factors of the numerator and of the denominator, as lists of coefficients."""

    def real(count: int, smallest: int, largest: int) -> Factors:
        return [[1, root] for root in rng.distinct(count, range(smallest, largest + 1))]

    def pair(sign: int) -> list[int]:
        b = rng.randint(1, 6)
        return [1, sign * b, rng.randint(b * b // 4 + 1, b * b + 8)]

    kinds = ["rhp-pole", "rhp-pole", "rhp-zero", "stable pair", "unstable pair"]
    match rng.choice(kinds) if rng.form == "plot" else rng.form:
        case "rhp-pole":
            p = rng.randint(1, 5)
            return [], [[1, -p], *real(2, 2 * p, 8 + (1 if rng.form == "plot" else 4) * p)]
        case "stable":
            return [], real(3, 1, 12)
        case "integrator":
            return [], [[1, 0], *real(2, 1, 16)]
        case "rhp-zero":
            zero, poles = rng.randint(1, 12), real(2, 1, 12)
            rng.require([1, zero] not in poles, "the zero mirrors a pole")
            return [[-1, zero]], poles
        case "conditional":
            return real(2, 1, 5), [[1, 0, 0, 0], *real(2, 10, 40)]
        case "stable pair":
            return [], [*real(1, 1, 6), pair(1)]
        case _:
            return real(1, 1, 9), [pair(-1)]


def plant(gain: Fraction | int, zeros: Factors, poles: Factors) -> System:
    return gain * math.prod(map(System, zeros)) / math.prod(map(System, poles), start=s**0)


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
    G, from_plot = plant(gain, zeros, poles), q.form == "plot"
    plot, swept = nyquist_bands(G), Swept(G)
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
        denominator=plant(1, poles, []),
        figure=nyquist_plot(G, scale="true", critical=None, caption="The Nyquist plot of G(s)")
        if from_plot
        else feedback_loop("K", Ratio.of(G)),
    )
    q.hint(
        "One plot of $G(j\\omega)$ serves for every gain: $1 + KG = 0$ where $G = -1/K$. Mark "
        "where the plot meets the real axis, and count its turns round a point in each stretch "
        "between those marks. The loop is stable where $<< conventions.nyquist_rule >>$ is 0."
    )
    ask_open_loop_poles(q, G, plot, swept)
    (ask_crossings_from_plot if from_plot else ask_crossings)(q, G, plot, swept)
    ask_range(q, G, plot)
    ask_counts(q, G, plot, swept, K)


def ask_open_loop_poles(q: Question, G: System, plot: NyquistBands, swept: Swept) -> None:
    integrators = G.den.roots_at_origin
    q.part(
        "open_loop_poles",
        "Find $P$, the number of poles of $G(s)$ inside the contour.",
        Count(plot.P),
        weight=0.5,
        confirm=lambda: swept.unstable_poles,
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


def ask_crossings(q: Question, G: System, plot: NyquistBands, swept: Swept) -> None:
    omegas = [crossing.omega for crossing in plot.crossings if crossing.omega]
    at_start = [crossing.value for crossing in plot.crossings if not crossing.omega]
    values = [crossing.value for crossing in plot.crossings]

    def crossings_at(frequencies: list[float]) -> list[Fraction | float]:
        """As the worked solution finds them, by dropping the imaginary part that should be 0."""
        if G.num.degree:
            return at_start + [G(1j * omega).real for omega in frequencies]
        return at_start + [G.num.leading / G.den(1j * omega).real for omega in frequencies]

    rounded = crossings_at([float(f"{omega:.3g}") for omega in omegas])
    is_robust = all(abs(a / b - 1) < 0.01 for a, b in zip(rounded, values, strict=True))
    q.require(is_robust, "rounding moves a crossing")
    q.require(omegas[-1] < 5 * omegas[0], "the lower frequency is lost in rounding")

    q.part(
        "frequencies",
        r"Find every frequency $0 < \omega < \infty$ at which $G(j\omega)$ is real.",
        Numbers(omegas, unit="rad/s"),
        weight=2,
        confirm=lambda: swept.crossing_frequencies,
    )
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
        confirm=lambda: swept.crossings,
        follow=lambda frequencies: crossings_at(frequencies),
    )
    q.mistake(
        "sign dropped",
        [abs(value) for value in values],
        r"Where the phase is $-180^\circ$, the plot is on the negative half of the real axis.",
        credit=0.5,
    )
    q.solution(
        r"""
        **(b)** <% if G.num.degree %><< real_axis_condition(G, "G") >>

        <% else %>
        Multiply out the denominator, and put $s = j\omega$:
        $$G(s) = << G | expanded >>, \qquad G(j\omega) =
        \frac{<< G.num >>}{(<< real >>) + j\omega(<< c >> - \omega^2)}.$$
        This is real when the imaginary part of the denominator is zero: $\omega^2 = << c >>$.
        <% endif %>
        So $\omega = << omegas >>$ rad/s.

        **(c)** There only the real part is left.
        <% if at_start %>
        The plot also starts on the real axis, at $G(0)$.
        <% endif %>
        The last column says which way it is going as $\omega$ rises.

        << crossings_table(plot.crossings, "G") >>
        """,
        real=tex(System([-G.den.coefficient(2), 0, G.den.coefficient(0)]).num, r"\omega"),
        c=G.den.coefficient(1),
        omegas=omegas,
        at_start=at_start,
        real_axis_condition=real_axis_condition,
        crossings_table=crossings_table,
    )


def ask_crossings_from_plot(q: Question, G: System, plot: NyquistBands, swept: Swept) -> None:
    values = sorted(crossing.value for crossing in plot.crossings)
    q.require(len(values) == 2, "the plot does not cross the axis twice")
    q.part(
        "crossings",
        "Read off the two points, other than the origin, at which the plot meets the real axis. "
        "Give them with their signs.",
        Numbers(values),
        weight=3,
        confirm=lambda: swept.crossings,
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
        from $<< start >>$ at $\omega = 0$. At the other point both halves of the plot cross.
        """,
        values=[float(f"{float(value):.3g}") for value in values],
        start=float(f"{float(G.dc_gain()):.3g}"),
    )


def ask_range(q: Question, G: System, plot: NyquistBands) -> None:
    stable, sign = plot.gains_with(-plot.P), q.conventions.encirclement_sign
    q.part(
        "gain_range",
        "Use the Nyquist criterion to find the range of $K > 0$ for which the loop is stable. "
        "A pole on the imaginary axis does not count as stable.",
        Intervals(stable, loop=G, domain="K > 0"),
        weight=4.5 if q.form == "plot" else 3.5,
        confirm=lambda: brute_force.stable_gains(G),
        follow=lambda crossings: plot.moved_to(crossings).gains_with(-plot.P),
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
    rows = [
        [
            f"${intervals_tex([band.gains])}$",
            _critical_stretch(band.gains),
            f"${sign * band.N}$",
            f"${band.N + plot.P}$",
            "unstable" if band.N + plot.P else "**stable**",
        ]
        for band in plot.bands
    ]
    q.solution(
        r"""
        **(<< "c" if from_plot else "d" >>)** $1 + KG = 0$ where $G = -1/K$, so count the turns of
        this one plot round the point $-1/K$. As $K$ rises, that point slides in from the far left
        towards the origin, and it passes a crossing at $-a$ when $K = 1/a$.

        To count, look left from the point along the real axis. Each time the plot, with its
        mirror image<< " and its arc" if integrators else "" >>, crosses that line upwards is one
        turn clockwise; downwards is one turn counterclockwise. Here $N$ counts
        << conventions.encirclements >> turns, so $<< conventions.nyquist_rule >>$.

        << bands >>

        The loop is stable where $Z = 0$:
        $$<< stable >>.$$
        """,
        bands=table(["Gain", "$-1/K$ lies", "$N$", "$Z$", "Closed loop"], rows),
        stable=intervals_tex(Interval(*pair) for pair in stable),
    )


def ask_counts(q: Question, G: System, plot: NyquistBands, swept: Swept, K: Fraction) -> None:
    sign, turns = q.conventions.encirclement_sign, plot.turns(K)
    q.part(
        "encirclements",
        "Now take $K = << K >>$. Find $N$, the net number of << conventions.encirclements >> "
        "encirclements of $-1$ by the whole Nyquist plot of $KG(s)$. Those in the other sense "
        "count as negative.",
        Count(sign * turns),
        weight=1,
        confirm=lambda: sign * swept.clockwise_turns(float(K)),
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
        confirm=lambda: int((brute_force.closed_loop_poles(G, [float(K)]).real > 0).sum()),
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
        $G$ goes round $-1/K = << critical >>$. The table gives $N = << N >>$.

        << picture >>

        **(<< "e" if from_plot else "f" >>)** With $P = << plot.P >>$,
        $<< conventions.nyquist_rule >> = << Z >>$, so at this gain the loop is
        << "unstable" if Z else "stable" >>. As a check, its poles are $<< closed_poles() >>$.
        """,
        critical=-1 / K,
        N=sign * turns,
        Z=turns + plot.P,
        closed_poles=lambda: G.characteristic(K).roots(),
        picture=nyquist_plot(
            G,
            annotated=True,
            critical=float(-1 / K),
            caption=f"The Nyquist plot of G(s). The cross marks −1/K for K = {number(float(K))}",
        ),
    )


def _critical_stretch(gains: Interval) -> str:
    right = tex(float(-1 / gains.high) + 0.0)
    if not gains.low:
        return f"left of ${right}$"
    return f"between ${tex(float(-1 / gains.low))}$ and ${right}$"
