"""The Routh array of a given polynomial, with both special cases."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise, zip_longest
from typing import Any

import numpy as np

from ...answers import Count, Numbers, Polynomial, Roots
from ...solver import Poly, routh
from ...solver.routh import Routh
from ...solver.system import as_system
from ...templates.figures import pole_zero_plot
from ...templates.working import routh_conclusion, routh_special_cases, routh_table
from ...templates.working.routh import ROUTH_RULE
from .. import Draw, Parameters, Question, problem
from . import _unarrayed as unarrayed

FORMS = {
    "regular": "Fifth order, with no special case",
    "zero-pivot": "Fifth order; a row begins with zero",
    "zero-row": "Sixth order; a row of zeros, and its auxiliary polynomial",
}
_SWAPPED = (
    "The two products are the wrong way round. Begin with the one that holds the first entry of "
    "the row just above."
)
_UNDIVIDED = "Each difference of products is divided by the first entry of the row just above."


def draw(rng: Draw) -> Parameters:
    draws = {"regular": _regular, "zero-pivot": _with_zero_pivot, "zero-row": _with_zero_row}
    return {"coefficients": [int(c) for c in draws[rng.form](rng).coefficients]}


def _regular(rng: Draw) -> Poly:
    """The array is drawn from the bottom row up, so that all its entries are whole."""
    signs = rng.choice(["++++", "+++-", "++-+", "+-++", "-+++", "+-+-", "-+-+", "++--"])
    while True:
        sizes = [rng.randint(1, top) for top in (8, 12, 12, 24)]
        column = [
            1,
            rng.randint(2, 5),
            *(int(f"{a}{b}") for a, b in zip(signs, sizes, strict=True)),
        ]
        if column[2] * column[5] % column[3]:
            continue
        lower, upper = Poly([column[5]]), Poly([column[4], 0])
        for entry in column[3::-1]:
            lower, upper = upper, Poly([entry / upper.leading, 0]) * upper + lower
        if all(c.denominator == 1 and 0 < abs(c) < 70 for c in (upper + lower).coefficients):
            return upper + lower


def _with_zero_pivot(rng: Draw) -> Poly:
    beside, last = rng.choice([(1, 1), (-1, 1), (1, -1), (-1, -1)])
    a, b = rng.randint(2, 5), rng.randint(1, 8)
    beside, last = beside * rng.randint(1, 8), last * rng.randint(1, 8)
    rng.require(beside + last, "a coefficient is zero")
    return Poly([1, a, b, a * b, beside + last, a * last])


def _with_zero_row(rng: Draw) -> Poly:
    """A quadratic times a quartic whose roots are symmetric about the origin."""
    on_axis = rng.choice([0, 2, 4])
    u, v = rng.sample([1, 4, 9, 16] if on_axis < 4 else [1, 2, 3, 4, 5, 9], 2)
    if on_axis == 2:
        u = rng.choice([square for square in range(1, 10) if square != v])
    quartic = Poly([1, 0, u if on_axis else -u]) * Poly([1, 0, v if on_axis == 4 else -v])
    quadratic = Poly([1, rng.choice([-3, -2, -1, 1, 2, 3, 4, 5, 6]), rng.randint(2, 8)])
    rng.require(quartic.gcd(quadratic).degree == 0, "a root is repeated")
    rng.require(abs((quartic * quadratic)(0)) <= 300, "the numbers are too large")
    return quartic * quadratic


@problem(
    "routh-array",
    "Counting roots with the Routh array",
    topic="Stability",
    draw=draw,
    forms=FORMS,
    no_calculator=True,
)
def write(q: Question, coefficients: list[int]) -> None:
    """The first column of a Routh array, and the number of roots in each half-plane."""
    array = routh(coefficients)
    q.require(not array.is_epsilon_adjusted, "the textbook's rule miscounts")
    q.statement(
        r"""
        A system has the characteristic polynomial
        $$p(s) = << p >>.$$
        Build its Routh array, with the coefficients of $p(s)$ as they stand in the first two rows.
        Divide each new entry by the first entry of the row above it, as usual, but **do not scale
        any row** to tidy it.
        """,
        p=array.poly,
    )
    q.hint(ROUTH_RULE + " Each change of sign down the first column is one root on the right.")
    q.solution("**(a), (b)** << rule >>", rule=ROUTH_RULE, table=routh_table(array))
    asks = {"regular": _ask_regular, "zero-pivot": _ask_zero_pivot, "zero-row": _ask_zero_row}
    asks[q.form](q, array, coefficients)
    _ask_counts(q, array, coefficients)
    q.solution(
        "**<< labels >>** << conclusion >>\n\n<< plane >>",
        labels="(d), (e), (f)" if q.form == "zero-row" else "(c), (d)",
        conclusion=routh_conclusion(array),
        plane=pole_zero_plot(poles=array.poly.roots(), annotated=True, caption="The roots of p(s)"),
    )


def _ask_regular(q: Question, array: Routh, coefficients: list[int]) -> None:
    first, second, third = (row.entries for row in array.rows[:3])
    q.require(all(third), "an entry is zero")
    q.part(
        "row",
        "Find the two entries of the $s^3$ row, from left to right.",
        Numbers(third, ordered=True),
        weight=3,
        confirm=lambda: unarrayed.third_row(coefficients),
    )
    q.also([*third, 0])
    q.mistake("products swapped", [-entry for entry in third], _SWAPPED)
    q.mistake("division left out", [entry * second[0] for entry in third], _UNDIVIDED, credit=0.5)

    q.part(
        "column",
        "Give all six entries of the first column, from the top down.",
        Numbers(array.first_column, ordered=True),
        weight=4,
        confirm=lambda: unarrayed.first_column(coefficients),
        follow=lambda row: _column_from([first, second, row[:2]]),
    )
    swapped = _column_from([first, second], lambda entry, _: -entry)
    q.mistake("products swapped", swapped, _SWAPPED)
    undivided = _column_from([first, second], lambda entry, pivot: entry * pivot)
    q.mistake("division left out", undivided, _UNDIVIDED, credit=0.4)
    q.solution(
        r"""
        So the $s^3$ row holds
        $$
        <% for k in (1, 2) %>
        \frac{(<< b[0] >>)(<< a[k] >>) - (<< a[0] >>)(<< b[k] >>)}{<< b[0] >>} = << c[k - 1] >>
        << "\\qquad\\text{and}\\qquad" if k == 1 else "." >>
        <% endfor %>
        $$

        << table >>
        """,
        a=first,
        b=second,
        c=third,
    )


def _ask_zero_pivot(q: Question, array: Routh, coefficients: list[int]) -> None:
    _, a, _, alpha, _, last = coefficients
    beside = as_system(array.rows[2].entries[1])(0)
    beta = -a * beside

    def fitted() -> list[float]:
        entries = [unarrayed.nudged_column(coefficients, epsilon)[3] for epsilon in (1, 0.5)]
        return list(np.linalg.solve([[1, 1], [1, 2]], entries))

    def limits(entry: Sequence[Any]) -> list[Any]:
        return [1, a, 0, math.copysign(math.inf, entry[1]), -entry[1] / a, last]

    q.statement(r"Where a row begins with 0, write a small $\varepsilon > 0$ for that 0.")
    q.part(
        "entry",
        r"The $s^2$ row begins with $\alpha + \beta/\varepsilon$. Give $\alpha$, then $\beta$.",
        Numbers([alpha, beta], ordered=True),
        weight=3,
        confirm=fitted,
    )
    q.mistake("products swapped", [-alpha, -beta], _SWAPPED)
    q.mistake("division left out", [alpha, a * beta], _UNDIVIDED, credit=0.4)

    q.part(
        "column",
        r"Give the limits of the six entries of the first column, from the top down, as "
        r"$\varepsilon$ falls to 0. For an infinite limit write “inf” or “-inf”.",
        Numbers(limits([alpha, beta]), ordered=True),
        weight=4,
        confirm=lambda: unarrayed.limiting_column(coefficients),
        follow=limits,
    )
    q.mistake(
        "sign of the large term",
        [-entry if abs(entry) == math.inf else entry for entry in limits([alpha, beta])],
        r"For a small $\varepsilon > 0$ the term $\beta/\varepsilon$ outweighs $\alpha$, so the "
        r"entry takes the sign of $\beta$.",
        credit=0.4,
    )
    q.solution(
        r"""
        The $s^3$ row comes out as $0$ and $<< beside >>$. With $\varepsilon$ for the 0, the
        $s^2$ row begins with
        $$\frac{<< alpha >>\varepsilon - (<< a >>)(<< beside >>)}{\varepsilon},$$
        so $\alpha = << alpha >>$ and $\beta = << beta >>$. As $\varepsilon$ falls to 0 this entry
        grows without bound, so the $s^1$ entry tends to $<< beside >>$, and the first column tends
        to $<< limits >>$. In the signs, $\varepsilon$ counts as positive.

        << table >>
        """,
        a=a,
        beside=beside,
        alpha=alpha,
        beta=beta,
        limits=limits([alpha, beta]),
    )


def _ask_zero_row(q: Question, array: Routh, coefficients: list[int]) -> None:
    auxiliary = array.auxiliary or Poly()
    top, scale = array.first_column[:2], auxiliary.leading

    def column_for(auxiliary: Poly) -> list[Any]:
        rows = [auxiliary.coefficients[::2], auxiliary.derivative().coefficients[::2]]
        return [*top, *_column_from(rows)]

    def by_determinants() -> list[float]:
        above = unarrayed.first_column(coefficients, 3)
        quartic = above[2] * np.real(np.poly(unarrayed.mirrored_roots(coefficients)))
        return above[:2] + unarrayed.first_column(list(np.polyadd(quartic, np.polyder(quartic))))

    q.statement(
        "One row comes out as all zeros. Put in its place the coefficients of the derivative of "
        "the auxiliary polynomial."
    )
    q.part(
        "auxiliary",
        "Find the auxiliary polynomial.",
        Polynomial(str(auxiliary), symbols=()),
        weight=2,
        confirm=lambda: np.real(np.poly(unarrayed.mirrored_roots(coefficients))).round(4),
    )
    q.mistake(
        "powers not skipped",
        str(Poly(auxiliary.coefficients[::2])),
        "Along a row the power of $s$ falls by two from one entry to the next.",
    )
    q.mistake(
        "derivative given",
        str(auxiliary.derivative()),
        "The derivative fills the row of zeros. The auxiliary polynomial is the row above it.",
        credit=0.5,
    )

    q.part(
        "column",
        "Give all seven entries of the first column, from the top down. Take the auxiliary "
        "polynomial as its row gives it, with no factor taken out.",
        Numbers(array.first_column, ordered=True),
        weight=3,
        confirm=by_determinants,
        follow=lambda auxiliary: column_for(auxiliary.at().monic() * scale),
    )
    rows = [auxiliary.coefficients[::2], auxiliary.monic().derivative().coefficients[::2]]
    q.mistake(
        "row scaled",
        [*top, *_column_from(rows)],
        "Taking a positive factor out of a row changes no sign, so your counts stand. But here "
        "the rows were to be left unscaled.",
        credit=0.8,
    )

    q.part(
        "roots",
        "Find the roots of the auxiliary polynomial.",
        Roots(auxiliary.roots()),
        weight=2,
        confirm=lambda: unarrayed.mirrored_roots(coefficients),
        follow=lambda auxiliary: auxiliary.at().roots(),
    )
    in_squares = Poly(auxiliary.coefficients[::2]).roots()
    q.mistake(
        "square root forgotten",
        in_squares,
        "Those are the values of $s^2$. Each gives two roots, of opposite sign.",
        credit=0.4,
    )
    q.solution("<< table >>\n\n<< special >>", special=routh_special_cases(array))
    q.solution(
        "**(c)** The auxiliary polynomial is a quadratic in $s^2$, which is zero at "
        "$s^2 = << squares[0] >>$ and $s^2 = << squares[1] >>$. Its roots are $<< roots >>$. "
        "Any root of $p(s)$ on the imaginary axis must be one of these.",
        squares=in_squares,
        roots=auxiliary.roots(),
    )


def _ask_counts(q: Question, array: Routh, coefficients: list[int]) -> None:
    has_zero_row = q.form == "zero-row"
    q.part(
        "right_roots",
        "How many roots of $p(s)$ have a positive real part?",
        Count(array.rhp),
        weight=1 if has_zero_row else 2,
        confirm=lambda: unarrayed.count_roots(coefficients, 1),
        follow=lambda column: sum((a < 0) != (b < 0) for a, b in pairwise(column)),
    )
    negatives = sum(row.sign < 0 for row in array.rows)
    q.mistake(
        "negative entries counted",
        negatives,
        "Count the changes of sign down the column, not the negative entries.",
        when=negatives != array.rhp,
    )
    if has_zero_row:
        q.part(
            "axis_roots",
            "How many lie on the imaginary axis?",
            Count(array.axis),
            confirm=lambda: unarrayed.count_roots(coefficients, 0),
            follow=lambda roots: sum(root.real == 0 for root in roots),
        )
        q.mistake(
            "all taken to be on the axis",
            4,
            "The roots of an auxiliary polynomial are symmetric about the origin, but they need "
            "not lie on the imaginary axis.",
            when=array.axis != 4,
        )
    q.part(
        "left_roots",
        "How many have a negative real part?",
        Count(array.lhp),
        confirm=lambda: unarrayed.count_roots(coefficients, -1),
        follow=(lambda right_roots, axis_roots: 6 - right_roots - axis_roots)
        if has_zero_row
        else (lambda right_roots: 5 - right_roots),
    )


def _column_from(
    rows: Sequence[Sequence[Any]], finish: Callable[[Any, Any], Any] = lambda entry, pivot: entry
) -> list[Any]:
    """The first column of the array that begins with `rows`; `finish` may spoil each entry."""
    while len(upper := rows[-2]) > 1:
        pivot, *beside = rows[-1]
        pairs = zip_longest(upper[1:], beside, fillvalue=0)
        rows = [*rows, [finish(a - upper[0] * b / pivot, pivot) for a, b in pairs]]
    return [row[0] for row in rows]
