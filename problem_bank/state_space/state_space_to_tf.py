"""From a state-space model to its transfer function, and the mode that is lost on the way."""

import numpy as np

from ...answers import Choice, Number, Roots, TransferFunction
from ...solver import Poly, System
from ...solver.state_space import StateSpace
from ...templates.figures import pole_zero_plot
from .. import Draw, Parameters, Question, brute_force, problem
from ..errors import Rejected
from . import _sampled as sampled
from ._matrices import LARGEST_ENTRY, Rows, column, matrix_tex, negated, s_minus, transposed

FORMS = {
    "third-order": "Three states, with a block-triangular A; one mode cancels",
    "second-order": "Two states; one mode cancels",
}
UNCONTROLLABLE, UNOBSERVABLE = "uncontrollable", "unobservable"


def draw(rng: Draw) -> Parameters:
    """A diagonal model with one zero in B or C, disguised by a change of state variables."""
    order = 3 if rng.form == "third-order" else 2
    values = rng.sample([-6, -5, -4, -3, -2, -1, 1, 2, 3], order)
    side, hidden = rng.randrange(2), rng.randrange(order)
    for _ in range(200):
        modal = np.array([rng.choices([-2, -1, 1, 2, 3], k=order) for _ in "BC"])
        modal[side, hidden] = 0
        lower, upper = np.eye(order, dtype=int), np.eye(order, dtype=int)
        lower[1, 0], upper[0, 1] = rng.choices([-2, -1, 1, 2], k=2)
        upper[:2, 2:] = np.reshape(rng.choices([-1, 0, 1], k=2 * (order - 2)), (2, -1))
        change = lower @ upper
        back = np.linalg.inv(change).round().astype(int)
        A, B, C = change * values @ back, change @ modal[0], modal[1] @ back
        is_small = np.abs(A).max() <= LARGEST_ENTRY and np.abs([B, C]).max() <= 4
        if is_small and A[0, 1] * A[1, 0] and np.count_nonzero([B, C], axis=1).min() >= 2:
            return {"A": A.tolist(), "B": B.tolist(), "C": C.tolist(), "D": rng.randint(1, 3)}
    raise Rejected("no small model has these eigenvalues")


@problem(
    "state-space-to-tf",
    "From state space to a transfer function",
    topic="State space",
    draw=draw,
    forms=FORMS,
    no_calculator=True,
)
def write(q: Question, A: Rows, B: list[int], C: list[int], D: int) -> None:
    """The eigenvalues, the transfer function, and which mode cancels from it and why."""
    model = StateSpace(A, B, C, D)
    G, hidden = model.transfer_function, -model.hidden_modes(0)
    q.require(abs(G(0) - D) > 0.2 * D, "the direct term swamps the rest")
    is_driven = model.uncontrollable_modes.degree == 0

    def from_eigenvalues(eigenvalues: list[complex]) -> System | None:
        """The same numerator, over the student's own determinant."""
        if len(eigenvalues) != len(A):
            return None
        return System((G - D).num, Poly.from_roots(eigenvalues)) + D

    def out_of_reach() -> dict[str, list[float]]:
        return {
            UNCONTROLLABLE: sampled.modes_out_of_reach(A, B),
            UNOBSERVABLE: sampled.modes_out_of_reach(transposed(A), C),
        }

    q.statement(
        r"""
        A system has the state-space model $\dot{x} = Ax + Bu$, $y = Cx + Du$, where
        $$A = << a >>, \quad B = << b >>, \quad C = << c >>, \quad D = << D >>.$$
        """,
        a=matrix_tex(A),
        b=matrix_tex(column(B)),
        c=matrix_tex([C]),
    )

    q.part(
        "eigenvalues",
        "Find the eigenvalues of $A$.",
        Roots(model.eigenvalues()),
        weight=2.5,
        confirm=lambda: sampled.eigenvalues(A),
    )
    q.mistake(
        "diagonal read off",
        np.diag(A),
        r"The diagonal holds the eigenvalues only if $A$ is triangular. Solve $\det(sI - A) = 0$.",
    )

    q.part(
        "transfer_function",
        "Find the transfer function $G(s) = Y(s)/U(s)$.",
        TransferFunction(G.cancelled()),
        weight=4.5,
        confirm=lambda: brute_force.from_states(A, B, C, D),
        follow=from_eigenvalues,
    )
    q.mistake(
        "direct term left out",
        (G - D).cancelled(),
        "The input also reaches the output directly. Add $D$ to $C(sI - A)^{-1}B$.",
        credit=0.6,
    )
    q.mistake(
        "direct term in the numerator",
        System((G - D).num + D, G.den),
        "$D$ is added to the whole fraction, so multiply it by the denominator first.",
        credit=0.5,
    )
    q.mistake(
        "sign of A",
        StateSpace(negated(A), B, C, D).transfer_function.cancelled(),
        "That comes from $sI + A$. Every entry of $A$ changes sign in $sI - A$.",
    )

    q.part(
        "hidden_mode",
        "One eigenvalue is not a pole of $G(s)$ in lowest terms. Give its value.",
        Number(hidden),
        weight=2,
        confirm=lambda: max(out_of_reach().values(), key=len)[0],
        follow=_not_a_pole,
    )
    q.mistake(
        "sign of the root",
        -hidden,
        "A factor $s + a$ that cancels belongs to the eigenvalue $-a$.",
    )

    q.part(
        "cause",
        "Is that mode *uncontrollable* (the input cannot move it) or *unobservable* (it does not "
        "show in the output)?",
        Choice(
            UNOBSERVABLE if is_driven else UNCONTROLLABLE,
            [UNCONTROLLABLE, UNOBSERVABLE],
            synonyms={UNCONTROLLABLE: ["not controllable"], UNOBSERVABLE: ["not observable"]},
        ),
        confirm=lambda: next(cause for cause, modes in out_of_reach().items() if modes),
    )

    q.hint(
        r"Work out $(sI - A)^{-1}B$ first, as the adjugate times $B$ over $\det(sI - A)$, and then "
        "multiply by $C$ and add $D$. Watch for the step at which a factor cancels."
    )
    q.solution(
        r"""
        **(a)** The eigenvalues are the roots of
        $$\det(sI - A) = \det << shifted >> = << G.den | factored >>,$$
        which are $<< model.eigenvalues() >>$.

        **(b)** From rest, $X(s) = (sI - A)^{-1}B\,U(s)$. The inverse is the adjugate over the
        determinant, and
        $$\operatorname{adj}(sI - A) = << adjugate >>,$$
        $$\operatorname{adj}(sI - A)\,B = << driven >>.$$
        Multiply by $C$, divide by the determinant and add $D$:
        $$G(s) = << through | factored >> + << D >> = << G.cancelled() | factored >>.$$

        **(c)** The factor $<< model.hidden_modes >>$ has cancelled, so the eigenvalue
        $<< hidden >>$ is not a pole of $G(s)$.
        <% if hidden > 0 %>
        That mode grows, so the system is unstable inside, whatever $G(s)$ suggests.
        <% endif %>

        << plane >>

        <% if is_driven %>
        **(d)** That factor does not divide every entry of $\operatorname{adj}(sI - A)\,B$, so the
        input does move the mode. It is lost only on multiplying by $C$: it is **unobservable**.
        <% else %>
        **(d)** That factor divides every entry of $\operatorname{adj}(sI - A)\,B$, so it cancels
        before $C$ comes in. The input cannot move the mode: it is **uncontrollable**.
        <% endif %>
        """,
        model=model,
        G=G,
        shifted=matrix_tex(s_minus(A)),
        adjugate=matrix_tex(model.resolvent.adjugate),
        driven=matrix_tex(column([System(e) for e in model.resolvent.adjugate_times(B)])),
        through=G - D,
        hidden=hidden,
        is_driven=is_driven,
        plane=pole_zero_plot(G, annotated=True, caption="A zero (○) hides one eigenvalue (×)"),
    )


def _not_a_pole(eigenvalues: list[complex], transfer_function: System) -> float | None:
    poles = transfer_function.cancelled().poles()
    lost = [value for value in eigenvalues if not np.isclose(poles, value, rtol=0.02).any()]
    return lost[0].real if len(lost) == 1 else None
