"""A differential equation with initial conditions, solved by the Laplace transform."""

import math
from itertools import combinations

from ...answers import TimeFunction, TransferFunction
from ...solver import Poly, System, s, tex
from ...solver.response import TimeResponse
from ...templates.figures import time_plot
from ...templates.working.laplace import response_equation
from .. import Draw, Parameters, Question, brute_force, problem
from ..time_text import time_text
from ._shared import linear_sum, over_factors
from ._transforms import Expansion, inverse_by_scipy, table_terms

FORMS = {
    "real": "Two real poles, driven by a decaying exponential",
    "complex": "A complex pair, driven by a step",
}
_SIZES = [size for size in range(-5, 6) if size]


def draw(rng: Draw) -> Parameters:
    """The modes are drawn with tidy sizes, and the initial conditions follow from them."""
    first, second, forced = rng.choice(_SIZES), rng.choice(_SIZES), rng.randint(1, 4)
    if rng.form == "real":
        rate, slow, fast = rng.randint(1, 6), *rng.distinct(2, range(1, 7))
        gaps = [a - b for a, b in combinations([rate, slow, fast], 2)]
        rng.require(all(gaps), "the input is at a pole")
        a1, a0 = slow + fast, slow * fast
        size = forced * math.lcm(*(a * b for a, b in combinations(gaps, 2)))
        start, slope = first + second, -slow * first - fast * second
    else:
        rate, sigma, omega = 0, rng.randint(1, 4), rng.randint(2, 5)
        rng.require(2 * forced * sigma % omega == 0, "the sine has an untidy size")
        rng.require(first != forced and second * omega != forced * sigma, "a term cancels")
        a1, a0 = 2 * sigma, sigma**2 + omega**2
        size = forced * a0
        start, slope = first, omega * second - sigma * first
    rng.require(start and slope, "an initial condition is zero")
    rng.require(size <= 100 and abs(slope) <= 20, "the numbers are too large")
    return {"a1": a1, "a0": a0, "size": size, "rate": rate, "start": start, "slope": slope}


@problem(
    "laplace-ode",
    "Solving an ODE by transform",
    topic="Modelling",
    draw=draw,
    forms=FORMS,
    no_calculator=True,
)
def write(q: Question, a1: int, a0: int, size: int, rate: int, start: int, slope: int) -> None:
    """Y(s) and y(t) of a second-order equation with initial conditions, and its free response."""
    D, U = System([1, a1, a0]), size / (s + rate)
    stored = Poly([start, slope + a1 * start])  # what the initial conditions add to the input

    def transform(initial_terms: Poly) -> System:
        return over_factors((U + initial_terms) / D)

    Y, forced, free = transform(stored), transform(Poly([])), over_factors(System(stored) / D)
    q.require(Y.cancelled().den.degree == 3, "a mode is missing from the response")

    def from_equation(input_size: int) -> System:
        """The states are y, its slope and the input."""
        A = [[0, 1, 0], [-a0, -a1, 1], [0, 0, -rate]]
        return brute_force.from_states(A, [start, slope, input_size], [1, 0, 0])

    q.statement(
        r"""
        For $t \ge 0$, a system obeys
        $$<< left >> = << right >>,$$
        with $y(0) = << start >>$ and $\dot{y}(0) = << slope >>$.
        """,
        left=linear_sum((1, r"\ddot{y}"), (a1, r"\dot{y}"), (a0, "y")),
        right=linear_sum((size, f"e^{{{linear_sum((-rate, 't'))}}}" if rate else "")),
    )

    q.part(
        "transform",
        "Find $Y(s)$, the Laplace transform of $y(t)$.",
        TransferFunction(Y),
        weight=4,
        confirm=lambda: from_equation(size),
    )
    at_rest = (
        "That is for a system that starts at rest. The transform of each derivative brings in "
        "the initial conditions."
    )
    no_damping_term = (
        r"The first derivative has an initial term too: $\dot{y}$ becomes $sY(s) - y(0)$, and "
        "its coefficient multiplies both."
    )
    q.mistake("initial conditions ignored", forced, at_rest)
    q.mistake("initial term missed", transform(Poly([start, slope])), no_damping_term, credit=0.25)
    q.mistake(
        "sign of the initial terms",
        transform(-stored),
        "The initial terms are subtracted on the left, so they are added on the right.",
        credit=0.25,
    )

    q.part(
        "response",
        r"Find $y(t)$ for $t \ge 0$.",
        TimeFunction(time_text(Y)),
        weight=4,
        confirm=lambda: inverse_by_scipy(*brute_force.coefficients(from_equation(size))),
        follow=lambda transform: time_text(transform),
    )
    q.mistake("initial conditions ignored", time_text(forced), at_rest)

    q.part(
        "free_response",
        "Find the zero-input response: $y(t)$ from the same initial conditions, with the "
        "right-hand side of the equation set to zero.",
        TimeFunction(time_text(free)),
        weight=2,
        confirm=lambda: inverse_by_scipy(*brute_force.coefficients(from_equation(0))),
        # The input accounts for the same part of Y(s), whatever was made of the initial terms.
        follow=lambda transform: _free_part(transform - forced, D),
    )
    q.mistake(
        "input's term dropped",
        time_text(Y - size / D(-rate) / (s + rate)),
        "Dropping the input's own term from $y(t)$ is not enough, as the input excites the "
        "system's modes too. Start again from $Y(s)$ with no input.",
    )
    q.mistake("initial term missed", time_text((start * s + slope) / D), no_damping_term)

    q.hint(
        r"The transform of $\dot{y}$ is $sY - y(0)$, and that of $\ddot{y}$ is "
        r"$s^2 Y - s\,y(0) - \dot{y}(0)$. Solve for $Y$ and expand it in partial fractions."
    )
    whole, unforced = TimeResponse(Y), TimeResponse(free)
    q.solution(
        r"""
        **(a)** The transform of $\dot{y}$ is $sY - y(0)$, and that of $\ddot{y}$ is
        $s^2 Y - s\,y(0) - \dot{y}(0)$. The equation becomes
        $$(<< second >>) + << a1 >>(<< first >>) + << a0 >>Y = << U >>.$$
        Collect the terms in $Y$, and move the others to the right:
        $$(<< D.num >>)\,Y = << moved >>,$$
        $$Y(s) = << Y >>.$$

        **(b)** Write $Y(s) = << expansion.shape >>$. << expansion.finding_constants("Y") >>

        << expansion.inverting() >>

        << whole >>

        As a check, this gives $y(0) = << start >>$.

        **(c)** For the zero-input response, only the initial terms are left on the right:
        $$Y_\text{zi}(s) = << free >> = << free_terms >>,$$

        << unforced >>

        << plot >>
        """,
        second=linear_sum((1, "s^2 Y"), (-start, "s"), (-slope, "")),
        first=linear_sum((1, "sY"), (-start, "")),
        D=D,
        U=U,
        Y=Y,
        moved=linear_sum((1, tex(U)), (start, "s"), (stored(0), "")),
        expansion=Expansion(Y),
        whole=response_equation(whole),
        free=free,
        free_terms=table_terms(free),
        unforced=response_equation(unforced, r"y_\text{zi}"),
        plot=time_plot(
            {"Response": whole, "Zero-input response": unforced},
            5 / min(-pole.real for pole in Y.poles() if pole),
            annotated=True,
            caption="The response with and without the input",
        ),
    )


def _free_part(remainder: System, D: System) -> str | None:
    """Its inverse, provided that it has the poles of the system and no other."""
    remainder = remainder.cancelled()
    return None if D.num % remainder.den else time_text(remainder)
