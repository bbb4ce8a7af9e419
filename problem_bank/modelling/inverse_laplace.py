"""Partial fractions and the inverse Laplace transform."""

import math
from typing import Any

import numpy as np

from ...answers import Number, Numbers, TimeFunction, TransferFunction
from ...solver import System, s
from ...solver.response import TimeResponse
from ...templates.figures import time_plot
from ...templates.working import equals
from ...templates.working.laplace import response_equation
from .. import Draw, Parameters, Question, brute_force, problem
from ..time_text import time_text
from ._shared import linear_sum, over_factors
from ._transforms import Expansion, inverse_by_scipy

FORMS = {
    "complex": "A real pole and a complex pair",
    "distinct": "Three distinct real poles",
    "repeated": "A simple pole and a double pole",
    "convolution": "The convolution of an exponential and a sinusoid",
}
_SIZES = [size for size in range(-6, 7) if size]


def draw(rng: Draw) -> Parameters:
    if rng.form == "convolution":
        rate, omega, size = rng.randint(1, 6), rng.randint(2, 7), rng.randint(1, 9)
        # Amplitudes that leave one decimal place at most in the answer.
        tidy = [n for n in range(1, 31) if 10 * size * n % (rate**2 + omega**2) == 0]
        rng.require(tidy, "no amplitude gives tidy constants")
        waves = {"wave": rng.choice(["sin", "cos"]), "omega": omega, "amplitude": rng.choice(tidy)}
        return {"size": size, "rate": rate, **waves}
    A, B, C = rng.choices(_SIZES, k=3)
    match rng.form:
        case "distinct":
            factors = [[1, pole] for pole in rng.distinct(3, range(1, 8))]
        case "repeated":
            simple, double = rng.sample(range(1, 7), 2)
            factors = [[1, simple], [1, double], [1, double]]
        case _:
            sigma, omega = rng.randint(1, 4), rng.randint(2, 5)
            factors = [[1, rng.randint(1, 6)], [1, 2 * sigma, sigma**2 + omega**2]]
            C = B * sigma + C * omega  # so that the sine has a whole coefficient
            rng.require(C, "a constant is zero")
    return {"factors": factors, "constants": [A, B, C]}


@problem(
    "inverse-laplace",
    "An inverse Laplace transform",
    topic="Modelling",
    draw=draw,
    forms=FORMS,
    no_calculator=True,
)
def write(q: Question, **drawn: Any) -> None:
    """Partial fractions and f(t) for distinct, repeated or complex poles, or for a convolution."""
    (_convolution if q.form == "convolution" else _given_transform)(q, **drawn)


def _given_transform(q: Question, factors: list[list[int]], constants: list[int]) -> None:
    outline = Expansion(1 / math.prod(map(System, factors), start=s**0))
    F = over_factors(outline.with_constants(constants))
    expansion, (A, B, C), area = Expansion(F), constants, F(0)
    q.require(F.num.degree == 2 and F.num.leading > 0, "the numerator does not start with +s²")
    q.require(abs(area) >= 0.5, "the area is too near zero")

    q.statement(
        r"""
        A signal $f(t)$, which is zero before $t = 0$, has the Laplace transform
        $$F(s) = << F >>.$$
        In partial fractions,
        $$F(s) = << shape >>.$$
        """,
        F=F,
        shape=expansion.shape,
    )

    q.part(
        "constants",
        "Find $A$, $B$ and $C$, in that order.",
        Numbers(constants, ordered=True),
        weight=4,
        confirm=lambda: _fitted_constants(expansion),
    )
    q.mistake(
        "other factors dropped",
        [F.num(-factor[1]) for factor in factors],
        "The cover-up rule removes one factor only. Divide by the value of the others at the pole.",
        when=q.form == "distinct",
    )
    q.mistake(
        "powers swapped",
        [A, C, B],
        "Covering up the squared factor gives the constant above the square, which is $C$.",
        credit=0.5,
        when=q.form == "repeated",
    )
    q.mistake(
        "constant term alone",
        [A, 0, C],
        "A quadratic factor needs a numerator $Bs + C$. The terms in $s^2$ fix $B$.",
        when=q.form == "complex",
    )

    q.part(
        "signal",
        "Find $f(t)$ for $t > 0$.",
        TimeFunction(time_text(F)),
        weight=4,
        confirm=lambda: inverse_by_scipy(*brute_force.coefficients(F)),
        follow=lambda constants: time_text(expansion.with_constants(constants)),
    )
    slips = {"distinct": _sign_mistake, "repeated": _ramp_mistake, "complex": _sine_mistakes}
    slips[q.form](q, expansion)

    q.part(
        "area",
        r"Find the signed area under the signal, $\int_0^\infty f(t)\,dt$.",
        Number(area),
        weight=2,
        confirm=lambda: _simulated_area(F),
        follow=lambda constants: expansion.with_constants(constants)(0),
    )
    q.mistake(
        "initial value",
        F.num.leading,
        r"That is $f(0^+)$, the limit of $sF(s)$. For the area, see what $s = 0$ does to the "
        "integral that defines $F(s)$.",
    )

    q.hint(
        "The cover-up rule gives the constant above the highest power of each real factor, and "
        "comparing coefficients gives any others. The area needs no integration."
    )
    response = TimeResponse(F)
    q.solution(
        r"""
        **(a)** << finding >>

        **(b)** << inverting >>

        << result >>

        As a check, $f(0^+) = << F.num.leading >>$, which is the limit of $sF(s)$ for large $s$.

        << plot >>

        **(c)** Every pole is in the left half-plane, so $F(s) = \int_0^\infty f(t) e^{-st}\,dt$
        holds at $s = 0$. The area is
        $$F(0) = \frac{<< F.num(0) >>}{<< F.den(0) >>} << value >>.$$
        """,
        finding=expansion.finding_constants("F"),
        inverting=expansion.inverting(),
        result=response_equation(response, "f"),
        value=equals(float(area)),
        plot=time_plot(
            response,
            5 / min(-pole.real for pole in F.poles()),
            y_label="f(t)",
            annotated=True,
            caption="The signal",
        ),
    )


def _sign_mistake(q: Question, expansion: Expansion) -> None:
    F = expansion.function
    q.mistake(
        "growing exponentials",
        time_text(-System(F.num.mirrored(), F.den.mirrored())),
        "A factor $s + a$ has its pole at $-a$, so its term is $e^{-at}$, which decays.",
    )


def _ramp_mistake(q: Question, expansion: Expansion) -> None:
    A, B, C = expansion.constants
    q.mistake(
        "factor t left out",
        time_text(expansion.with_constants([A, B + C, 0])),
        "A squared factor brings a factor $t$: $1/(s + a)^2$ is the transform of $t e^{-at}$.",
        credit=0.25,
    )


def _sine_mistakes(q: Question, expansion: Expansion) -> None:
    A, B, C = expansion.constants
    pole = max(expansion.function.poles(), key=lambda pole: pole.imag)
    sigma, omega = round(-pole.real), round(pole.imag)
    q.mistake(
        "numerator not shifted",
        time_text(expansion.with_constants([A, B, C + B * sigma])),
        r"The damped cosine needs $s + \sigma$ on top, not $s$. Write $Bs + C$ as "
        r"$B(s + \sigma) + (C - B\sigma)$ first.",
        credit=0.5,
    )
    q.mistake(
        "sine not scaled",
        time_text(expansion.with_constants([A, B, B * sigma + (C - B * sigma) * omega])),
        r"The transform of a sine has $\omega$ on top, so divide its constant by $\omega$.",
        credit=0.5,
    )


def _convolution(q: Question, size: int, rate: int, wave: str, omega: int, amplitude: int) -> None:
    def transform(wave: str, s: System) -> System:
        return amplitude * (omega if wave == "sin" else s) / (s**2 + omega**2)

    F, G = size / (s + rate), transform(wave, s)
    Y, in_product = F * G, size * transform(wave, s + rate)
    expansion, response = Expansion(Y), TimeResponse(Y)
    _, B, C = expansion.constants
    lasting = math.hypot(B, C / omega)
    q.require(1 <= lasting <= 40, "the answer is very small or very large")

    def simulated() -> System:
        """The convolution is the output of a first-order lag that an oscillator drives."""
        start = [0, 0, amplitude] if wave == "sin" else [0, amplitude, 0]
        return brute_force.from_states(
            [[-rate, size, 0], [0, 0, omega], [0, -omega, 0]], start, [1, 0, 0]
        )

    q.statement(
        r"""
        The signals $f(t) = << f >>$ and $g(t) = << g >>$ start at $t = 0$. Their convolution is
        $$y(t) = \int_0^t f(\tau)\,g(t - \tau)\,d\tau.$$
        """,
        f=linear_sum((size, f"e^{{{linear_sum((-rate, 't'))}}}")),
        g=linear_sum((amplitude, rf"\{wave}({omega}t)")),
    )

    q.part(
        "transform",
        "Find $Y(s)$, the Laplace transform of $y(t)$.",
        TransferFunction(Y),
        weight=3,
        confirm=simulated,
    )
    product_lesson = "That is for the product $f(t)g(t)$. Convolution multiplies the *transforms*."
    q.mistake("product in time", in_product, product_lesson)
    q.mistake(
        "sine and cosine swapped",
        F * transform("cos" if wave == "sin" else "sin", s),
        r"The transform of a cosine has $s$ on top, and that of a sine has $\omega$.",
    )

    q.part(
        "signal",
        "Find $y(t)$ for $t > 0$.",
        TimeFunction(time_text(Y)),
        weight=5,
        confirm=lambda: inverse_by_scipy(*brute_force.coefficients(simulated())),
        # The product in time leaves nothing to expand, so it is not carried forward.
        follow=lambda transform: time_text(transform) if transform.den.degree > 2 else None,
    )
    q.mistake("product in time", time_text(in_product), product_lesson)

    q.part(
        "amplitude",
        "After a long time $y(t)$ is a steady sinusoid. Find its amplitude.",
        Number(lasting),
        weight=2,
        confirm=lambda: amplitude * abs(F(1j * omega)),
        follow=lambda signal: _amplitude_of(signal, omega),
    )
    q.mistake(
        "amplitudes added",
        abs(B) + abs(C / omega),
        r"A sine and a cosine peak at different times: $a\cos\omega t + b\sin\omega t$ has "
        r"amplitude $\sqrt{a^2 + b^2}$.",
    )

    q.hint("A convolution in time is a product of transforms. Expand that in partial fractions.")
    q.solution(
        r"""
        **(a)** The transform of a convolution is the product of the transforms:
        $$Y(s) = << F >> \cdot << G >> = << Y >>.$$

        **(b)** Write $Y(s) = << expansion.shape >>$. << expansion.finding_constants("Y") >>

        << expansion.inverting() >>

        << result >>

        As a check, $y(0) = 0$, as it must be for an integral over no time.

        **(c)** The exponential dies away. The cosine and the sine add up to one sinusoid of
        amplitude $\sqrt{<< B | abs >>^2 + << sine | abs >>^2} << value >>$.

        << plot >>
        """,
        F=F,
        G=G,
        Y=Y,
        expansion=expansion,
        result=response_equation(response),
        B=B,
        sine=C / omega,
        value=equals(lasting),
        plot=time_plot(response, 3 / rate + 12 / omega, annotated=True, caption="The convolution"),
    )


def _amplitude_of(signal: Any, omega: int) -> float:
    """From two samples a quarter of a period apart, once every transient has gone."""
    return math.hypot(*(abs(signal(t=50 + turn / omega)) for turn in (0, math.pi / 2)))


def _fitted_constants(expansion: Expansion) -> np.ndarray:
    points = np.array([0.5, 1.5, 4.0])
    columns = np.transpose([function(points) for function in expansion.basis])
    return np.linalg.solve(columns, expansion.function(points))


def _simulated_area(F: System) -> float:
    """Where the step response of F ends, as that is the integral of its impulse response."""
    from scipy.signal import step

    num, den = brute_force.coefficients(F)
    return float(step((np.trim_zeros(num, "f"), den), T=np.linspace(0, 40, 9))[1][-1])
