"""The state transition matrix e^(At), by the Laplace transform."""

from typing import Any

import numpy as np

from ...answers import Matrix, Roots
from ...answers.values.systems import parse_system
from ...solver import Poly, System, partial_fractions, s, tex
from ...solver.state_space import Resolvent
from ...templates.working import partial_fractions_tex, table
from .. import Draw, Parameters, Question, brute_force, problem
from ..time_text import time_tex, time_text
from . import _sampled as sampled
from ._matrices import (
    Rows,
    column,
    full_matrix,
    matrix_tex,
    matrix_text,
    negated,
    s_minus,
    transform_pairs,
    transposed,
)

FORMS = {
    "real": "Two states, with distinct real eigenvalues",
    "complex": "Two states, with a complex pair of eigenvalues",
    "diagonal": "Three states that do not interact",
    "nilpotent": "Three states in a chain of integrators, so that the series ends",
}
_DIVISORS = (1, 2, 4, 5)  # these leave short decimals, so that no rounding builds up
_REMARKS = {
    "diagonal": "For a diagonal matrix, take the exponential of the diagonal and keep the zeros.",
    "nilpotent": r"The series gives the same, since it ends: $e^{At} = I + At + A^2t^2/2$.",
}


def draw(rng: Draw) -> Parameters:
    def nonzero(count: int, largest: int) -> list[int]:
        return [rng.choice([-1, 1]) * rng.randint(1, largest) for _ in range(count)]

    match rng.form:
        case "real":
            first, second = rng.distinct(2, range(-7, 3))
            rng.require(second - first in _DIVISORS, "the fractions are awkward")
            A = full_matrix(rng, first + second, first * second)
        case "complex":
            real, imaginary = rng.randint(-4, 1), rng.choice(_DIVISORS)
            A = full_matrix(rng, 2 * real, real**2 + imaginary**2)
        case "diagonal":
            A = np.diag(rng.sample(range(-9, 5), 3)).tolist()
        case _:
            a, b, c = nonzero(3, 6)
            A = [[0, a, b], [0, 0, c], [0, 0, 0]]
    return {"A": A, "start": nonzero(len(A), 4)}


@problem(
    "matrix-exponential",
    "The matrix exponential",
    topic="State space",
    draw=draw,
    forms=FORMS,
    no_calculator=True,
)
def write(q: Question, A: Rows, start: list[int]) -> None:
    """The resolvent (sI − A)⁻¹, the matrix e^(At), and the state that it gives."""
    resolvent, identity = Resolvent(A), np.eye(len(A))
    entries, state = resolvent.entries, resolvent.times(start)
    q.require(q.form != "real" or state[0].den.degree == 2, "a mode is not excited")

    q.statement(
        r"""
        A system with no input obeys $\dot{x} = Ax$, where
        $$A = << matrix >>, \qquad x(0) = << vector >>.$$
        """,
        matrix=matrix_tex(A),
        vector=matrix_tex(column(start)),
    )
    (_ask_square if q.form == "nilpotent" else _ask_eigenvalues)(q, A, resolvent)

    def from_eigenvalues(eigenvalues: list[complex]) -> str | None:
        if len(eigenvalues) != len(A):
            return None
        determinant = Poly.from_roots(eigenvalues)
        return matrix_text([[System(e, determinant) for e in row] for row in resolvent.adjugate])

    def from_square(square: Any) -> str:
        """The series I/s + A/s² + A²/s³."""
        return matrix_text(
            [
                [
                    f"{int(i == j)}/s + ({A[i][j]})/s^2 + ({entry.as_response()})/s^3"
                    for j, entry in enumerate(row)
                ]
                for i, row in enumerate(square.rows)
            ]
        )

    q.part(
        "resolvent",
        "Find the matrix $(sI - A)^{-1}$.",
        Matrix(matrix_text(entries), symbols="s"),
        weight=2.5,
        confirm=lambda: matrix_text(
            [[brute_force.from_states(A, B, C) for B in identity] for C in identity]
        ),
        follow={"nilpotent": from_square, "diagonal": None}.get(q.form, from_eigenvalues),
    )
    q.mistake(
        "sign of A",
        matrix_text(Resolvent(negated(A)).entries),
        "That is the inverse of $sI + A$. Every entry of $A$ changes sign in $sI - A$.",
    )
    q.mistake("not inverted", matrix_text(s_minus(A)), "That is $sI - A$ itself. Now invert it.")
    unsigned = [[e if i == j else -e for j, e in enumerate(row)] for i, row in enumerate(entries)]
    q.mistake(
        "signs of the adjugate",
        matrix_text(unsigned),
        r"To invert a $2 \times 2$ matrix, swap its diagonal entries and negate the other two.",
        credit=0.4,
        when=len(A) == 2,
    )

    q.part(
        "exponential",
        r"Find the matrix $e^{At}$, as real functions of $t$.",
        Matrix(_in_time(entries), symbols="t"),
        weight=4,
        confirm=lambda: sampled.fitted_motion(A, identity, identity),
        follow=lambda resolvent: _in_time(
            [[parse_system(entry.as_response()) for entry in row] for row in resolvent.rows]
        ),
    )
    q.mistake(
        "entry by entry",
        _in_time([[1 / (s - entry) for entry in row] for row in A]),
        "The exponential of a matrix is not the exponential of each entry. At $t = 0$ it must be "
        "the identity matrix.",
    )
    q.mistake(
        "factorial forgotten",
        _in_time([[_doubled_at_third_power(entry) for entry in row] for row in entries]),
        "The term in $A^2t^2$ is divided by $2!$, just as $1/s^3$ is the transform of $t^2/2$.",
        credit=0.5,
        when=q.form == "nilpotent",
    )

    q.part(
        "state",
        r"Find the state $x(t)$ for $t \ge 0$.",
        Matrix(_in_time(column(state)), symbols="t"),
        weight=2,
        confirm=lambda: sampled.fitted_motion(A, identity, column(start)),
        follow=lambda exponential: [_weighted(row, start) for row in exponential.rows],
    )
    q.mistake(
        "order of the product",
        _in_time(column(Resolvent(transposed(A)).times(start))),
        r"The state is $e^{At}\,x(0)$, in that order: each row of the matrix meets the column.",
        when=q.form != "diagonal",
    )

    q.hint(
        r"The matrix $e^{At}$ is the inverse Laplace transform of $(sI - A)^{-1}$, entry by entry. "
        r"To check it, put $t = 0$: it must give $I$, and its derivative must give $A$."
    )
    if q.form == "diagonal":
        rule, inverse = "To invert a diagonal matrix, invert its diagonal", matrix_tex(entries)
    else:
        rule = "The inverse of a matrix is its adjugate over its determinant"
        inverse = tex(1 / System(resolvent.characteristic)) + matrix_tex(resolvent.adjugate)
    q.solution(
        r"""
        **(b)** << rule >>:
        $$(sI - A)^{-1} = << shifted >>^{-1} = << inverse >>.$$

        **(c)** Take the inverse Laplace transform of each entry. << pairs >>

        << steps >>

        $$e^{At} = << exponential >>.$$
        At $t = 0$ this is $I$, as it must be. << remark >>

        **(d)** Multiply the initial state by that matrix, from the left:
        $$x(t) = e^{At}\,x(0) = << state >>.$$
        """,
        shifted=matrix_tex(s_minus(A)),
        rule=rule,
        inverse=inverse,
        pairs=transform_pairs(resolvent.characteristic),
        steps=_steps(entries),
        exponential=matrix_tex([list(map(time_tex, row)) for row in entries]),
        remark=_REMARKS.get(q.form, ""),
        state=matrix_tex(column(list(map(time_tex, state)))),
    )


def _ask_eigenvalues(q: Question, A: Rows, resolvent: Resolvent) -> None:
    values = resolvent.characteristic.roots()
    q.part(
        "eigenvalues",
        "Find the eigenvalues of $A$.",
        Roots(values),
        weight=1.5,
        confirm=lambda: sampled.eigenvalues(A),
    )
    q.mistake(
        "diagonal read off",
        np.diag(A),
        r"The diagonal holds the eigenvalues only if $A$ is triangular. Solve $\det(sI - A) = 0$.",
        when=q.form != "diagonal",
    )
    q.solution(
        r"**(a)** The eigenvalues are the roots of $\det(sI - A) = << poly >>$, which are "
        "$<< values >>$.",
        poly=System(resolvent.characteristic) if q.form == "diagonal" else resolvent.characteristic,
        values=values,
    )


def _ask_square(q: Question, A: Rows, resolvent: Resolvent) -> None:
    # With det(sI − A) = s³, the adjugate is s²I + sA + A².
    square = [[entry(0) for entry in row] for row in resolvent.adjugate]
    q.part(
        "square",
        "Find $A^2$.",
        Matrix(square, symbols=()),
        weight=1.5,
        confirm=lambda: np.linalg.matrix_power(A, 2),
    )
    q.mistake(
        "entries squared",
        np.square(A),
        "$A^2$ is the matrix product of $A$ with itself: rows times columns.",
    )
    q.solution(
        "**(a)** Rows times columns give\n$$A^2 = << square >>,$$\nand one more product gives "
        "$A^3 = 0$: the matrix is nilpotent, and all its eigenvalues are zero.",
        square=matrix_tex(square),
    )


def _in_time(transforms: list[list[System]]) -> str:
    return matrix_text([list(map(time_text, row)) for row in transforms])


def _doubled_at_third_power(entry: System) -> System:
    return entry + entry.num(0) / s**3 if entry.den.roots_at_origin == 3 else entry


def _weighted(row: Any, weights: list[int]) -> str:
    return " + ".join(f"({w})*({e.as_response()})" for e, w in zip(row, weights, strict=True))


def _steps(entries: list[list[System]]) -> str:
    def split(entry: System) -> str:
        if len((parts := partial_fractions(entry)).terms) > 1:
            return f"{tex(entry)} = {partial_fractions_tex(parts)}"
        return tex(entry)

    rows = [
        [f"({i}, {j})", rf"$\displaystyle {split(entry)}$", f"${time_tex(entry)}$"]
        for i, row in enumerate(entries, 1)
        for j, entry in enumerate(row, 1)
        if entry.num
    ]
    return table(["Entry", "Transform", "In time"], rows)
