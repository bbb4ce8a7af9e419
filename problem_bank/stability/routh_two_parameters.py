"""The region of a gain and a zero location in which a loop with PI control is stable."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from ...answers import Expression, Intervals, Number, Polynomial
from ...answers.values.systems import parse_system
from ...solver import Poly, System, gain_range, s
from ...templates.figures import GREEN, ORANGE, Axis, Plot, PlotFigure, Ratio, feedback_loop
from .. import Draw, Parameters, Question, brute_force, problem

FORMS = {
    "third-order": "Two plant poles: a low enough zero is safe at every gain",
    "fourth-order": "Three plant poles: the region closes, and its edge is a quadratic in K",
}


def draw(rng: Draw) -> Parameters:
    if rng.form == "third-order":
        poles = rng.distinct(2, range(1, 10))
        zero = sum(poles) + rng.choice([1, 2, 3, 4, 5, 6, 8, 10])
    else:
        poles, zero = rng.distinct(3, range(1, 9)), rng.decimal(0.5, 6, 0.5)
    rng.require(zero not in poles, "the zero cancels a pole")
    return {"gain": rng.choice([1, 2, 3, 4, 5, 10]), "poles": poles, "zero": zero}


@problem(
    "routh-two-parameters",
    "The stable region of a gain and a zero",
    topic="Stability",
    draw=draw,
    forms=FORMS,
    no_calculator=("third-order",),
)
def write(q: Question, gain: int, poles: list[int], zero: Fraction | int) -> None:
    """The polynomial in K and z, the edge of the stable region, and the gains for one zero."""
    G = gain / math.prod((s + pole for pole in poles), start=s**0)
    base, loop = (s * System(G.den)).num, G * (s + zero) / s
    edge = _edge(base, gain, gain)
    high = gain_range(loop).positive().pairs[0][1]

    q.statement(
        r"""
        A plant $G(s)$ has a PI controller $C(s)$ in a loop with unity negative feedback, where
        $$C(s) = \frac{K(s + z)}{s}, \qquad G(s) = << G >>.$$
        Take $K > 0$ and $z > 0$. A pole on the imaginary axis does not count as stable.

        << diagram >>
        """,
        G=G,
        diagram=feedback_loop(Ratio("K(s + z)", "s"), Ratio.of(G), names=["C(s)", "G(s)"]),
    )

    q.part(
        "polynomial",
        "Find the closed-loop characteristic polynomial, in $s$, $K$ and $z$.",
        Polynomial(f"{base} + {gain}*K*(s + z)", symbols=("K", "z")),
        weight=2,
        confirm=lambda: _multiplied_out(gain, poles),
    )
    q.mistake(
        "integrator left out",
        f"{G.den} + {gain}*K*(s + z)",
        "The controller has a pole at the origin. Its $s$ multiplies the plant's denominator.",
    )
    q.mistake(
        "gain left off the zero",
        f"{base} + {gain}*(K*s + z)",
        "$K$ multiplies the whole of $s + z$, so the constant term holds both $K$ and $z$.",
        credit=0.3,
    )

    q.part(
        "edge",
        "The loop is stable exactly when $0 < z < f(K)$. Use the Routh array to find $f(K)$.",
        Expression(_in_gain(edge), symbols=("K",), bound="z <"),
        weight=3.5,
        confirm=lambda: _fitted_edge(gain, poles),
        follow=lambda polynomial: _in_gain(_edge_behind(polynomial)),
    )
    q.mistake(
        "bound on the product",
        _in_gain((edge * s).cancelled()),
        "That is the bound on the product $Kz$. Divide by $K$ to get the bound on $z$.",
        credit=0.5,
    )

    q.let(edge=edge, high=high, term="K" if gain == 1 else f"{gain}K")
    q.solution(
        r"""
        **(a)** The closed-loop poles are the roots of $1 + C(s)G(s) = 0$. Clear the fraction:
        $$<< leading >> + (<< G.den(0) >> + << term >>)s + << term >>z = 0.$$
        """,
        leading=base - Poly([G.den(0), 0]),
    )
    (_ask_third_order if q.form == "third-order" else _ask_fourth_order)(q, G, edge, zero)

    q.part(
        "gain_range",
        "Find the range of $K$ for which the loop is stable when $z = << zero >>$.",
        Intervals([(0, high)], loop=loop, domain="K > 0"),
        weight=3,
        confirm=lambda: brute_force.stable_gains(loop),
        follow=lambda edge: [(0, _first_gain_at(edge, zero))],
    )
    q.mistake(
        "inequality reversed",
        [(high, math.inf)],
        "That is the side of the edge where $z > f(K)$. With a very small gain the loop is stable.",
    )

    q.hint(
        "Build the Routh array with $K$ and $z$ as letters. Ask that every entry of the first "
        "column be positive, and solve the condition of the $s^1$ row for $z$."
    )
    q.solution("<< region >>", region=_region(edge, float(zero), float(high)))


def _ask_third_order(q: Question, G: System, edge: System, zero: Fraction | int) -> None:
    _, a, b = G.den.coefficients
    q.part(
        "safe_zero",
        "Find the largest $z$ for which the loop is stable at every $K > 0$.",
        Number(a),
        weight=1.5,
        confirm=lambda: -sum(np.roots(np.array(G.den.coefficients, float))),  # upright asymptotes
        follow=lambda edge: edge(K=1e12).real,
    )
    q.solution(
        r"""
        **(b)** The Routh array is

        | Row | Column 1 | Column 2 |
        |:---|:---|:---|
        | $s^3$ | $1$ | $<< b >> + << term >>$ |
        | $s^2$ | $<< a >>$ | $<< term >>z$ |
        | $s^1$ | $<< b >> + << term >> - << term >>z/<< a >>$ | |
        | $s^0$ | $<< term >>z$ | |

        With $K > 0$ and $z > 0$, only the $s^1$ entry can fail to be positive. It asks for
        $<< term >>z < << a >>(<< b >> + << term >>)$, so
        $$z < f(K) = << a >> + << (edge - a) | tex("K") >>.$$

        **(c)** As $K$ grows, $f(K)$ falls towards $<< a >>$ and never reaches it. So every $z$ up
        to and including $<< a >>$ is stable at every gain.

        **(d)** With $z = << zero >>$ the condition is
        $<< zero - a >> < << (edge - a) | tex("K") >>$, so the loop is stable for
        $$0 < K < << high >>.$$
        """,
        a=a,
        b=b,
    )


def _ask_fourth_order(q: Question, G: System, edge: System, zero: Fraction | int) -> None:
    (_, a, b, c), gain = G.den.coefficients, G.num.leading
    spare = a * b - c
    quadratic = Poly([gain**2, gain * (a * a * zero - spare + c), -spare * c])
    # Past this, the quadratic formula subtracts two numbers that are nearly equal.
    q.require(quadratic.coefficient(1) < 2 * gain * math.sqrt(spare * c), "rounding is magnified")
    q.part(
        "largest_gain",
        "Find the least gain $K$ at which no $z > 0$ makes the loop stable.",
        Number(spare / gain),
        weight=1.5,
        confirm=lambda: brute_force.stable_gains(G)[-1][1],  # the limit as z falls to 0
        follow=lambda edge: _first_gain_at(edge, 0),
    )
    q.solution(
        r"""
        **(b)** The Routh array is

        | Row | Column 1 | Column 2 | Column 3 |
        |:---|:---|:---|:---|
        | $s^4$ | $1$ | $<< b >>$ | $<< term >>z$ |
        | $s^3$ | $<< a >>$ | $<< c >> + << term >>$ | |
        | $s^2$ | $(<< spare >> - << term >>)/<< a >>$ | $<< term >>z$ | |
        | $s^1$ | $<< c >> + << term >> - << product >>Kz/(<< spare >> - << term >>)$ | | |
        | $s^0$ | $<< term >>z$ | | |

        The $s^2$ row asks for $<< term >> < << spare >>$. Given that, the $s^1$ row asks for
        $$z < f(K) = \frac{(<< spare >> - << term >>)(<< c >> + << term >>)}{<< product >>K}.$$

        **(c)** $f(K)$ falls to zero at $K = << spare / gain >>$. From that gain on, the $s^2$
        entry is not positive, whatever $z$ is.

        **(d)** With $z = << zero >>$, multiply out $z < f(K)$:
        $$<< quadratic | tex("K") >> < 0.$$
        This holds between the two roots. One is negative, so the loop is stable for
        $$0 < K < << high >>.$$
        """,
        a=a,
        b=b,
        c=c,
        spare=spare,
        product=a * a * gain,
        quadratic=quadratic.primitive(),
    )


def _edge(base: Poly, slope: Fraction | int, last: Fraction | int) -> System:
    """f for the polynomial base + slope·Ks + last·Kz. The symbol of the result is K."""
    monic = base.monic()
    a, b = monic.coefficients[1:3]
    linear, constant = monic.coefficient(1) + slope / base.leading * s, last / base.leading * s
    if base.degree == 3:
        return a * linear / constant
    return (a * b - linear) * linear / (a * a * constant)


def _edge_behind(polynomial: Any) -> System:
    base = polynomial.at(K=0, z=0)
    slope, last = (polynomial.at(K=1, z=1) - base).coefficients
    added, edge = polynomial.at(K=2, z=3) - base, _edge(base, slope, last)
    if base(0) or added not in (Poly([2 * slope, 6 * last]), Poly([2 * slope, 3 * last])):
        raise ValueError("the polynomial is not that of a loop with PI control")
    # Where the constant term has z but no K, nothing is divided by K.
    return edge if added(0) == 6 * last else (edge * s).cancelled()


def _in_gain(edge: System) -> str:
    """With whole coefficients, so that no fraction stands inside the fraction."""
    top, bottom = edge.num.primitive(), edge.den.primitive()
    scale = edge.num.leading * bottom.leading / (edge.den.leading * top.leading)
    return f"({top * scale.numerator})/({bottom * scale.denominator})".replace("s", "K")


def _first_gain_at(edge: Any, zero: Fraction | int) -> float:
    """The gain at which a student's own f(K) comes down to `zero`."""
    margin = parse_system(edge.as_response().replace("K", "s")) - zero
    return min(float(gain) for gain in margin.num.real_roots() if gain > 0)


def _multiplied_out(gain: int, poles: list[int]) -> str:
    return "s*" + "*".join(f"(s + {pole})" for pole in poles) + f" + K*(s + z)*{gain}"


def _fitted_edge(gain: int, poles: list[int]) -> str:
    """K·f(K) is a polynomial. Fit it to the largest stable z, searched for at a few gains."""
    den = np.poly([0, *(-pole for pole in poles)])
    gains = [share * math.prod(poles) / gain for share in (0.5, 2, 5)[: len(poles)]]
    loops = [System(K * gain, np.polyadd(den, [K * gain, 0]).tolist()) for K in gains]
    products = [K * brute_force.stable_gains(L)[-1][1] for K, L in zip(gains, loops, strict=True)]
    fit = np.polyfit(gains, products, len(gains) - 1)[::-1]
    return " + ".join(f"({value:.9g})*K^({power - 1})" for power, value in enumerate(fit))


def _region(edge: System, zero: float, high: float) -> PlotFigure:
    def build() -> Plot:
        end = max([2.5 * high, *(1.1 * root.real for root in edge.zeros())])
        plot = Plot(Axis.covering([0, end], "K", pad=0), Axis.covering([0, 2 * zero], "z", pad=0))
        gains = plot.x.high * np.linspace(0.01, 1, 300) ** 2
        heights = np.minimum(edge(gains), 2 * plot.y.high)
        outline = [0, *gains, plot.x.high], [-1, *np.maximum(heights, -1), -1]
        plot.region(*outline, colour=GREEN, legend="Stable")
        plot.line(gains, heights, colour=GREEN, label="z = f(K)")
        plot.line([0, high], [zero, zero], colour=ORANGE, legend="The range in (d)")
        plot.point(high, zero, marker="circle", colour=ORANGE)
        return plot

    return PlotFigure(build, "The stable region")
