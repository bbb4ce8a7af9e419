"""Working for the stable range of a gain, from the Nyquist plot of a plant G."""

from fractions import Fraction

from ...answers.wording import listed
from ...solver import Poly, System, expanded, tex
from ...solver.algebraic import Interval
from ...solver.nyquist_bands import NyquistBands
from .nyquist import crossings_table, real_axis_condition
from .pieces import display, equals, intervals_tex, paragraphs, table


def _is_plain_cubic(plant: System) -> bool:
    return plant.num.degree == 0 and plant.den.degree == 3 and plant.den.leading == 1


def _real_part(cubic: Poly) -> Poly:
    """Of a cubic at s = jω, as a polynomial in ω."""
    return Poly([-cubic.coefficient(2), 0, cubic.coefficient(0)])


def crossing_frequencies_working(plant: System, plot: NyquistBands) -> str:
    omegas = listed(rf"$\omega {equals(c.omega)}$" for c in plot.crossings if c.omega)
    if not _is_plain_cubic(plant):
        gain = abs(plant.num.leading)
        name = "G" if gain == 1 else rf"\frac{{1}}{{{tex(gain)}}}\,G"
        return f"{real_axis_condition(plant / gain, name)} So {omegas} rad/s."
    real, square = tex(_real_part(plant.den), r"\omega"), tex(plant.den.coefficient(1))
    return paragraphs(
        r"Multiply out the denominator, and put $s = j\omega$:",
        display(
            rf"G(s) = {expanded(plant)}, \qquad G(j\omega) = "
            rf"\frac{{{tex(plant.num)}}}{{{real} + j\omega({square} - \omega^2)}}"
        ),
        rf"This is real when the imaginary part of the denominator is zero: $\omega^2 = {square}$, "
        f"so {omegas} rad/s.",
    )


def crossing_values_working(plant: System, plot: NyquistBands) -> str:
    sentences = ["At such a frequency only the real part is left."]
    if _is_plain_cubic(plant):
        real = plant.den.coefficient(0) - plant.den.coefficient(2) * plant.den.coefficient(1)
        sentences.append(
            rf"It is ${tex(plant.num)}/({tex(real)}) {equals(float(plant.num.leading / real))}$."
        )
    if plant.den(0):
        sentences.append(
            f"The plot also starts on the real axis, at $G(0) {equals(plant.dc_gain())}$."
        )
    sentences.append(r"The table says which way the plot is going as $\omega$ rises.")
    return paragraphs(" ".join(sentences), crossings_table(plot.crossings, "G"))


def bands_working(plot: NyquistBands, clockwise: bool = True) -> str:
    """N and Z for each stretch of the negative real axis, and the gains that are stable."""
    sense, rule = ("clockwise", "N + P") if clockwise else ("counterclockwise", "P - N")
    rows = [
        [
            f"${intervals_tex([band.gains])}$",
            _critical_stretch(band.gains),
            f"${band.N if clockwise else -band.N}$",
            f"${band.N + plot.P}$",
            "unstable" if band.N + plot.P else "**stable**",
        ]
        for band in plot.bands
    ]
    arcs = ", on the arc at infinity too," if plot.arc_turns else ""
    return paragraphs(
        "The closed-loop poles are where $G = -1/K$, so count the turns of this one plot round "
        "the point $-1/K$. As $K$ rises, that point slides in from the far left towards the "
        "origin, and it passes a crossing at $-a$ when $K = 1/a$.",
        "To count, look left from the point along the real axis, and follow both halves of the "
        f"plot. Each upward crossing of that line{arcs} is one turn clockwise, and each downward "
        f"one is a turn counterclockwise. Here $N$ counts {sense} turns, so $Z = {rule}$.",
        table(["Gain", "$-1/K$ lies", "$N$", "$Z$", "Closed loop"], rows),
        "The loop is stable where $Z = 0$:",
        display(intervals_tex(Interval(*pair) for pair in plot.gains_with(-plot.P))),
    )


def _critical_stretch(gains: Interval) -> str:
    if not gains.low:
        return f"left of ${_critical_point(gains.high)}$"
    return f"between ${_critical_point(gains.low)}$ and ${_critical_point(gains.high)}$"


def _critical_point(gain: Fraction | float) -> str:
    return tex(float(-1 / gain) + 0.0)
