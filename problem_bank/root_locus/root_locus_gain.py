"""The gain that puts a pair of poles on a line of damping ratio."""

import math
from fractions import Fraction
from functools import cache
from typing import Any

from ...answers import Number, Roots
from ...solver import Poly, System, gain_at, gains_for_damping, root_locus, s, tex
from ...solver.root_locus import LocusPoint
from ...templates.figures import INK, Axis, Plot, PlotFigure, Ratio, feedback_loop, root_locus_plot
from ...templates.figures.branches import locus_branches
from ...templates.figures.s_plane import damping_rays, mark_roots
from ...templates.working import equals, table
from .. import Draw, Parameters, Question, problem
from . import _swept_locus as swept

FORMS = {
    "calculated": "Three real poles: match coefficients, then use the magnitude condition",
    "from-plot": "Three poles and a zero: read the pair from a plotted locus",
}


def draw(rng: Draw) -> Parameters:
    """Poles and zeros as the a of s + a."""
    poles = [rng.randint(0, 2), *rng.distinct(2, range(2, 21))]
    rng.require(poles[1] > poles[0] + 1, "the slow poles are too close")
    if rng.form == "from-plot":
        zeta, zeros = rng.decimal(0.4, 0.7, 0.05), [poles[2] + rng.randint(4, 20)]
    else:
        zeta, zeros = 0.5 if rng.no_calculator else rng.choice([0.2, 0.25, 0.3, 0.7, 0.75, 0.8]), []
    gain = rng.choice([1, 2, 4, 5, 10])
    return {"gain": gain, "zeros": zeros, "plant_poles": poles, "zeta": Fraction(str(zeta))}


@problem(
    "root-locus-gain",
    "The gain for a damping ratio",
    topic="Root locus",
    draw=draw,
    forms=FORMS,
    no_calculator=("calculated",),
)
def write(q: Question, gain: int, zeros: list[int], plant_poles: list[int], zeta: Fraction) -> None:
    """The point of the locus with a given damping ratio, the gain there, and the other pole."""
    G = math.prod((s + a for a in zeros), start=System(gain))
    G /= math.prod(s + a for a in plant_poles)
    target = gains_for_damping(G, zeta)[0]
    q.statement(
        r"""
        A plant $G(s)$ is controlled by a gain $K > 0$ in a loop with unity negative feedback, where
        $$G(s) = << G >>.$$
        The complex pair of closed-loop poles is to have the damping ratio $\zeta = << zeta >>$.

        << loop >>
        """,
        G=G,
        loop=feedback_loop("K", Ratio.of(G)),
        target=target,
        pair=_with_conjugate(target.point),
    )
    (_read_from_plot if q.form == "from-plot" else _calculate)(q, G, zeta, target)
    marked = root_locus_plot(G, damping=[float(zeta)], gain=round(target.gain, 6))
    q.solution("<< marked >>", marked=marked)


def _calculate(q: Question, G: System, zeta: Fraction, target: LocusPoint) -> None:
    _, total, middle, _ = G.den.coefficients
    equation = Poly([1 - 4 * zeta**2, 2 * zeta * total, -middle])
    omega, third = abs(target.point), -total - 2 * target.point.real
    q.require(_magnification(equation) < 2.7, "three figures are too few for the quadratic")
    second = cache(lambda: swept.at_damping(G, float(zeta)))

    q.part(
        "natural_frequency",
        r"Find the natural frequency $\omega_n$ of that pair.",
        Number(omega, unit="rad/s"),
        weight=3,
        confirm=lambda: abs(second()[1][-1]),
    )
    q.mistake(
        "far pole ignored",
        -sum(sorted(pole.real for pole in G.poles())[1:]) / (2 * zeta),
        "That holds for the two slow poles alone. The third pole bends the branches to the right.",
    )

    direction = complex(-zeta, math.sqrt(1 - zeta**2))
    q.part(
        "poles",
        "Give both poles of the pair.",
        Roots(_with_conjugate(target.point)),
        weight=2,
        confirm=lambda: second()[1][-2:],
        follow=lambda natural_frequency: _with_conjugate(natural_frequency * direction),
    )
    q.mistake(
        "ωn for ωd",
        _with_conjugate(complex(target.point.real, omega)),
        r"The imaginary part is the damped frequency, $\omega_n \sqrt{1 - \zeta^2}$.",
        when=zeta > 0.2,
    )

    _ask_gain(q, G, target, weight=3, confirm=lambda: second()[0])

    q.part(
        "third_pole",
        "From the sum of the closed-loop poles, find the third pole, with its sign.",
        Number(third),
        weight=2,
        confirm=lambda: second()[1][0].real,
        follow=lambda poles: -total - 2 * poles[0].real,
    )
    q.mistake(
        "open-loop pole",
        min(pole.real for pole in G.poles()),
        "That is where its branch starts. As the pair moves right, the third pole moves left.",
    )

    q.hint(
        r"Write the characteristic polynomial as $(s^2 + 2\zeta\omega_n s + \omega_n^2)(s + p)$ "
        "and match the coefficients of $s^2$ and $s$, which do not contain $K$."
    )
    q.solution(
        r"""
        **(a)** With the third pole at $-p$, the characteristic polynomial can be written two ways:
        $$<< G.den >> + << "" if gain == 1 else gain >>K
        = (s^2 + 2\zeta\omega_n s + \omega_n^2)(s + p).$$
        The coefficients of $s^2$ and $s$ give $2\zeta\omega_n + p = << total >>$ and
        $\omega_n^2 + 2\zeta\omega_n p = << middle >>$. Put $p$ from the first into the second:
        $$<< equation | tex("\\omega_n") >> = 0.$$
        The root that makes both $\omega_n$ and $p$ positive is $\omega_n << omega >>$ rad/s.

        **(b)** The pair is $-\zeta\omega_n \pm j\omega_n\sqrt{1 - \zeta^2} = << pair >>$.

        **(c)** << magnitude >>

        **(d)** The coefficient of $s^2$ does not contain $K$, so the three poles add up to
        $<< -total >>$ at every gain. The third is at
        $<< -total >> + 2 \times << -target.point.real >> << third >>$.
        """,
        total=total,
        middle=middle,
        equation=equation,
        omega=equals(omega),
        third=equals(third),
        magnitude=_magnitude_working(G, target),
    )


def _read_from_plot(q: Question, G: System, zeta: Fraction, target: LocusPoint) -> None:
    second = cache(lambda: swept.at_damping(G, float(zeta)))
    q.statement(
        "The plot shows part of the root locus, and the line of that damping ratio.\n\n<< plot >>",
        plot=_close_up(G, float(zeta), math.ceil(1.3 * abs(target.point))),
    )
    q.part(
        "poles",
        "Read the pair from the plot, and give both poles.",
        Roots(_with_conjugate(target.point)),
        weight=4,
        confirm=lambda: second()[1][-2:],
        from_plot=True,
    )
    _ask_gain(q, G, target, weight=6, confirm=lambda: second()[0], from_plot=True)
    q.mistake(
        "zero left out",
        target.gain * abs(target.point - G.zeros()[0]),
        "Divide by the distance from the zero, even though it lies outside the plot.",
    )
    q.hint(r"Find where the locus meets the line for $\zeta$. At that point $|K G(s)| = 1$.")
    q.solution(
        r"""
        **(a)** The locus crosses the line $\zeta = << zeta >>$ at $<< target.point >>$. Complex
        poles come in conjugate pairs, so the pair is $<< pair >>$.

        **(b)** << magnitude >>
        """,
        magnitude=_magnitude_working(G, target),
    )


def _ask_gain(q: Question, G: System, target: LocusPoint, **options: Any) -> None:
    q.part(
        "gain",
        "Use the magnitude condition to find the gain $K$ that puts the pair there.",
        Number(target.gain),
        follow=lambda poles: gain_at(G, poles[0]),
        **options,
    )
    q.mistake(
        "|G| for 1/|G|",
        1 / target.gain,
        "The condition is $K |G(s)| = 1$, so the distances from the poles go on top.",
    )
    q.mistake(
        "plant's gain left out",
        target.gain * G.num.leading,
        "The distances give $K$ times the constant factor of $G(s)$. Divide by that factor.",
        credit=0.5,
        when=G.num.leading != 1,
    )


def _magnitude_working(G: System, target: LocusPoint) -> str:
    def distance(root: complex) -> str:
        return tex(abs(target.point - root))

    rows = [[f"pole at ${tex(pole)}$", f"${distance(pole)}$"] for pole in G.poles()]
    rows += [[f"zero at ${tex(zero)}$", f"${distance(zero)}$"] for zero in G.zeros()]
    above = r" \times ".join(map(distance, G.poles()))
    constant = [] if G.num.leading == 1 else [tex(G.num.leading)]
    below = r" \times ".join([*constant, *map(distance, G.zeros())])
    quotient = rf"\frac{{{above}}}{{{below}}}" if below else above
    return (
        f"On the locus $|K G(s)| = 1$. Each factor of $G(s)$ is as large as the distance from its "
        f"root to $s = {tex(target.point)}$:\n\n{table(['From', 'Distance'], rows)}\n\n"
        rf"$$K = \frac{{1}}{{|G(s)|}} = {quotient} {equals(target.gain)}.$$"
    )


def _close_up(G: System, zeta: float, size: int) -> PlotFigure:
    """The upper left quarter near the origin, large enough to read a pole from."""

    def build() -> Plot:
        real, imaginary = (
            Axis(-size, 0.1 * size, "Real axis"),
            Axis(-0.1 * size, size, "Imaginary axis"),
        )
        plot = Plot(real, imaginary, width=400, height=400, equal=True, grid="fine")
        plot.axis_lines()
        damping_rays(plot, zeta)
        meetings = [float(meeting.gain) for meeting in root_locus(G).break_points]
        for branch in locus_branches(G, 1.5 * size, meetings):
            plot.line(branch.real, branch.imag, width=2.1)
        mark_roots(plot, G.poles(), "cross", INK, valued=False)
        return plot

    return PlotFigure(build, "Part of the root locus")


def _with_conjugate(pole: complex) -> list[complex]:
    return [pole, pole.conjugate()]


def _magnification(equation: Poly) -> float:
    """How much the quadratic formula magnifies a relative error in its square root."""
    a, b, c = (equation.coefficient(power) for power in (2, 1, 0))
    root = math.sqrt(b * b - 4 * a * c)
    return root / abs(root - b) if a else 0
