"""The response of a state-space model to its initial state and to a step."""

import math
from typing import Any

import numpy as np

from ...answers import Matrix, Number, TimeFunction
from ...solver import System, partial_fractions, s
from ...solver.response import TimeResponse
from ...solver.state_space import Resolvent, StateSpace
from ...templates.figures import time_plot
from ...templates.working import partial_fractions_tex
from .. import Draw, Parameters, Question, problem
from ..time_text import time_tex, time_text
from . import _sampled as sampled
from ._matrices import (
    Rows,
    column,
    full_matrix,
    matrix_tex,
    matrix_text,
    transform_pairs,
    transposed,
)

FORMS = {"real": "Two real eigenvalues", "complex": "A complex pair of eigenvalues"}


def draw(rng: Draw) -> Parameters:
    """The state settles at whole numbers, and every coefficient is a short decimal."""
    decay, gap = rng.randint(1, 4), rng.choice([1, 2, 4])
    if rng.form == "real":
        A = full_matrix(rng, -2 * decay - gap, decay * (decay + gap))
    else:
        A = full_matrix(rng, -2 * decay, decay**2 + gap**2)
    push = -np.array(A) @ [rng.randint(-4, 4), rng.randint(-4, 4)]
    step = math.gcd(*push)
    rng.require(0 < step <= 10 and np.abs(push).max() <= 5 * step, "B or the step is too large")
    return {
        "A": A,
        "B": (push // step).tolist(),
        "C": rng.choices([-2, -1, 1, 2, 3], k=2),
        "start": rng.choices([-3, -2, -1, 1, 2, 3], k=2),
        "step": step,
    }


@problem(
    "state-response",
    "Free and forced response in state space",
    topic="State space",
    draw=draw,
    forms=FORMS,
    no_calculator=True,
)
def write(q: Question, A: Rows, B: list[int], C: list[int], start: list[int], step: int) -> None:
    """The state from an initial condition, the output for a step, both together, and its limit."""
    model = StateSpace(A, B, C)
    G, state = model.transfer_function, model.resolvent.times(start)
    free, forced = model.free_output(start), model.forced_output(step / s)
    total, final = (free + forced).cancelled(), step * G(0)
    q.require(forced.den.degree == total.den.degree == 3, "a mode cancels")
    q.require(free.den.degree == 2, "the initial state leaves a mode out of the output")

    def sampled_output(initial: list[int]) -> str:
        """The step is one more state, which never changes."""
        wider = np.vstack([np.column_stack([A, B]), np.zeros(3)])
        return sampled.fitted_motion(wider, [[*C, 0]], column([*initial, step]))[0][0]

    q.statement(
        r"""
        A system has the state-space model $\dot{x} = Ax + Bu$, $y = Cx$, where
        $$A = << a >>, \quad B = << b >>, \quad C = << c >>.$$
        Give each response for $t \ge 0$, in real functions of $t$.
        """,
        a=matrix_tex(A),
        b=matrix_tex(column(B)),
        c=matrix_tex([C]),
    )

    q.part(
        "free_state",
        "Find the state $x(t)$ when there is no input, and the system starts from "
        "$x_1(0) = << start[0] >>$, $x_2(0) = << start[1] >>$.",
        Matrix(_in_time(state), symbols="t"),
        weight=3.5,
        confirm=lambda: sampled.fitted_motion(A, np.eye(2), column(start)),
    )
    q.mistake(
        "order of the product",
        _in_time(Resolvent(transposed(A)).times(start)),
        r"The state is $e^{At}\,x(0)$, in that order: each row of the matrix meets the column.",
    )
    q.mistake(
        "coupling left out",
        _in_time([start[i] / (s - A[i][i]) for i in range(2)]),
        "Each state drives the other, so neither is a lone exponential. Use $(sI - A)^{-1}x(0)$.",
    )

    q.part(
        "forced_output",
        "Find the output $y(t)$ when the system starts from $x(0) = 0$, and the input is the "
        "step $u(t) = << step >>$.",
        TimeFunction(time_text(forced)),
        weight=3.5,
        confirm=lambda: sampled_output([0, 0]),
    )
    q.mistake(
        "impulse response",
        time_text(step * G),
        "That is the response to an impulse. The transform of a step has $s$ in its denominator.",
    )
    q.mistake(
        "unit step",
        time_text(G / s),
        "That is the response to a step of size 1. Scale it by the size of this one.",
        credit=0.6,
        when=step != 1,
    )

    q.part(
        "output",
        "Find $y(t)$ when the system starts from the $x(0)$ of (a) and has the input in (b).",
        TimeFunction(time_text(total)),
        weight=2,
        confirm=lambda: sampled_output(start),
        follow=lambda free_state, forced_output: _added(C, free_state, forced_output),
    )
    q.mistake(
        "first state taken for the output",
        time_text(state[0] + forced),
        "The initial state adds $Cx(t)$ to the output, and that holds both states.",
    )

    q.part(
        "final_value",
        r"To what value does that output tend as $t \to \infty$?",
        Number(final),
        confirm=lambda: -step * np.dot(C, np.linalg.solve(A, B)),
        follow=lambda output: output(t=60).real,
    )
    q.mistake(
        "dc gain given",
        G(0),
        "That is the dc gain. Multiply it by the size of the step.",
        when=step != 1,
    )

    q.hint(
        "Transform the state equation: $X(s) = (sI - A)^{-1}x(0) + (sI - A)^{-1}B\\,U(s)$. The "
        "first term is the free response and the second the forced one, and they simply add."
    )
    q.solution(
        r"""
        The transform of the state equation is $sX(s) - x(0) = AX(s) + BU(s)$. So
        $$X(s) = (sI - A)^{-1}x(0) + (sI - A)^{-1}B\,U(s),$$
        $$(sI - A)^{-1} = << 1 / determinant >> << adjugate >>,$$
        and the eigenvalues are $<< model.eigenvalues() >>$.
        << pairs >>

        **(a)** With no input only the first term is left:
        $$X(s) = << 1 / determinant >> << numerators >><< split_state >>,$$
        $$x(t) = << state >>.$$

        **(b)** From rest only the second is left, and $U(s) = << step >>/s$:
        $$G(s) = C(sI - A)^{-1}B = << G >>,$$
        $$Y(s) = << forced >> = << split_forced >>,$$
        $$y(t) = << in_time(forced) >>.$$

        **(c)** The system is linear, so the two responses add. The answer to (a) gives the output
        $Cx(t) = << in_time(free) >>$, and with (b),
        $$y(t) = << in_time(total) >>.$$

        **(d)** Both eigenvalues have negative real parts, so only the constant lasts: $y(t)$ tends
        to $<< final >>$, whatever the initial state.

        << plot >>
        """,
        model=model,
        pairs=transform_pairs(model.characteristic),
        determinant=System(model.characteristic),
        adjugate=matrix_tex(model.resolvent.adjugate),
        numerators=matrix_tex(column(model.resolvent.adjugate_times(start))),
        split_state=" = " + matrix_tex(column(list(map(_split, state))))
        if q.form == "real"
        else "",
        state=matrix_tex(column(list(map(time_tex, state)))),
        G=G,
        free=free,
        forced=forced,
        split_forced=_split(forced),
        total=total,
        final=final,
        in_time=time_tex,
        plot=time_plot(
            {
                "Both": TimeResponse(total),
                "Forced": TimeResponse(forced),
                "Free": TimeResponse(free),
            },
            -5 / model.eigenvalues()[-1].real,
            annotated=True,
            caption="The output, and its two parts",
        ),
    )


def _in_time(state: list[System]) -> str:
    return matrix_text(column(list(map(time_text, state))))


def _split(transform: System) -> str:
    return partial_fractions_tex(partial_fractions(transform))


def _added(C: list[int], state: Any, forced: Any) -> str:
    terms = zip([*C, 1], [*state.entries, forced], strict=True)
    return " + ".join(f"({weight})*({term.as_response()})" for weight, term in terms)
