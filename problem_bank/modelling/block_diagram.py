"""The transfer function of a drawn block diagram, by reduction or by Mason's rule."""

from typing import Any

from ...answers import Number, TransferFunction
from ...solver import System, s
from ...templates.figures import BlockDiagram, Figure
from ...templates.working import equals
from .. import Draw, Parameters, Question, problem
from ._shared import multiplied_out, over_factors
from ._wiring import Wiring

FORMS = {
    "reduction": "An inner loop and a feedforward path, reduced step by step",
    "mason": "Three loops, two of which do not touch, and two forward paths",
}
_STATEMENT = """
    In this diagram, each signal enters a summing junction with the sign that is marked beside it.

    << diagram >>
    """


def draw(rng: Draw) -> Parameters:
    """`inner` is +1 where the loop round G₁ has positive feedback, and −1 where negative."""
    poles = rng.sample(range(1, 9), 2)
    drawn = {
        "lags": [[rng.randint(1, 5), pole] for pole in poles],
        "inner": rng.choice([-1, 1]),
        "F": rng.randint(2, 5),
    }
    if rng.form == "mason":
        return drawn | {"H1": rng.randint(2, 4), "H2": rng.randint(2, 4), "H3": rng.randint(2, 5)}
    return drawn | {"H": rng.randint(2, 4), "K": rng.randint(2, 9), "step": rng.randint(2, 10)}


@problem(
    "block-diagram",
    "Reducing a block diagram",
    topic="Modelling",
    draw=draw,
    forms=FORMS,
    no_calculator=True,
)
def write(q: Question, lags: list[list[int]], **drawn: Any) -> None:
    """A diagram with inner loops and a feedforward path, by reduction or by Mason's rule."""
    G1, G2 = (gain / (s + pole) for gain, pole in lags)
    (_mason if q.form == "mason" else _reduction)(q, G1, G2, **drawn)


def _reduction(
    q: Question, G1: System, G2: System, inner: int, F: int, H: int, K: int, step: int
) -> None:
    def closed(block: System, feedforward: int = F) -> System:
        return _lowest(G2 * (K * block + feedforward) / (1 + K * block * G2))

    G_in = _lowest(G1.feedback(-inner * H))
    T = closed(G_in)
    _require_sound(q, T)
    q.require(G_in.den(0) != 0, "the inner loop is an integrator")
    q.require(abs(T(0) - 1) > 0.05, "the final value is just the size of the step")

    d = Wiring()
    R, branch, compare = d.terminal(0, 0, "R(s)"), d.takeoff(1, 0), d.junction(2, 0)
    gain, entry, lag = d.block(3, 0, K, "K"), d.junction(4, 0), d.block(5, 0, G1, "G_1")
    leave, join, end = d.takeoff(6, 0), d.junction(7, 0), d.takeoff(9, 0)
    d.chain(R, branch, compare, gain)
    d.wire(gain, entry, label="U")
    d.chain(entry, lag, leave)
    d.wire(leave, join, label="V")
    d.chain(join, d.block(8, 0, G2, "G_2"), end, d.terminal(10, 0, "Y(s)"))
    d.chain(leave, d.block(5, 1, H, "H"), entry, sign=_sign(inner))
    d.chain(branch, d.block(4, -1, F, "F"), join)
    d.wire(end, compare, sign="-", row=2)
    q.statement(_STATEMENT, diagram=d.figure("The block diagram"))

    q.part(
        "inner_loop",
        "Reduce the inner loop, of $G_1$ and $H$, to one block $V(s)/U(s)$.",
        TransferFunction(G_in),
        weight=3,
        confirm=lambda: d.transfer(entry, leave, without=[compare]),
    )
    q.mistake(
        "sign of the feedback",
        G1.feedback(inner * H),
        "Look at the sign where the loop returns: a minus gives $1 + G_1 H$ below the line, and a "
        "plus gives $1 - G_1 H$.",
    )
    q.mistake(
        "loop gain on top",
        G_in * H,
        "Only the forward path goes above the line. The feedback block appears below it alone.",
    )

    q.part(
        "overall",
        "Find the transfer function $Y(s)/R(s)$.",
        TransferFunction(T),
        weight=5,
        confirm=lambda: d.transfer(R, end),
        follow=lambda inner_loop: closed(inner_loop),
    )
    q.mistake(
        "feedforward left out",
        closed(G_in, feedforward=0),
        "There is a second way from $R$ to $Y$, through $F$. It adds to the numerator.",
        credit=0.3,
    )
    q.mistake(
        "feedforward inside the loop",
        _lowest((G2 * (K * G_in + F)).feedback()),
        "$F$ is fed from $R$, before the comparison, so it is in no loop and cannot move a pole.",
        credit=0.3,
    )

    q.part(
        "steady_output",
        "The input $r(t)$ is a step of size << step >>. Find the final value of $y(t)$.",
        Number(step * T(0)),
        weight=2,
        confirm=lambda: step * d.transfer(R, end).to_control().dcgain(),
        follow=lambda overall: step * overall.dc_gain(),
    )
    q.mistake(
        "perfect tracking",
        step,
        "The output settles at the input only if the dc gain is 1. Put $s = 0$ in $Y(s)/R(s)$.",
    )
    q.mistake(
        "size of the step",
        T(0),
        "That is the dc gain, the final value for a unit step. Scale it by the size of this one.",
        credit=0.5,
    )

    q.hint(
        "Close the inner loop first. Then write the signal that enters $G_2$ in terms of $R$ and "
        "$Y$, and solve for $Y$."
    )
    q.solution(
        r"""
        **(a)** The inner feedback is << "positive" if inner > 0 else "negative" >>, so
        $$G_i = \frac{V}{U} = \frac{G_1}{1 << op >> G_1 H}
        = \frac{<< G1.num >>}{<< G1.den >> << op >> << G1.num >> \times << H >>} = << G_in >>.$$

        << reduced >>

        **(b)** Two signals enter $G_2$, and $U = K(R - Y)$:
        $$Y = G_2 \left[F R + G_i K (R - Y)\right]
        \quad\Rightarrow\quad \frac{Y}{R} = \frac{G_2 (F + K G_i)}{1 + K G_i G_2}.$$
        Multiply above and below by $(<< G_in.den >>)(<< G2.den >>)$:
        $$\frac{Y}{R} = \frac{<< G2.num * F >>(<< G_in.den >>) + << loop >>}
        {(<< G_in.den >>)(<< G2.den >>) + << loop >>} = << T >>.$$
        The feedforward path has added a zero, and has left the poles alone.

        **(c)** The denominator is a quadratic with positive coefficients, so the system is stable
        and the final value theorem applies:
        $$y(\infty) = << step >> \times \frac{<< T.num(0) >>}{<< T.den(0) >>} << value >>.$$
        """,
        op=_sign(-inner),
        G1=G1,
        G2=G2,
        G_in=G_in,
        T=T,
        loop=(K * G1 * G2).num,
        value=equals(float(step * T(0))),
        reduced=_with_inner_loop_closed(K, G_in, G2, F),
    )


def _with_inner_loop_closed(K: int, G_in: System, G2: System, F: int) -> Figure:
    d = BlockDiagram()
    branch, compare, join, end = (
        d.takeoff(1, 0),
        d.junction(2, 0),
        d.junction(5, 0),
        d.takeoff(7, 0),
    )
    d.chain(
        d.terminal(0, 0, "R(s)"),
        branch,
        compare,
        d.block(3, 0, K, "K"),
        d.block(4, 0, G_in, "G_i"),
        join,
    )
    d.chain(join, d.block(6, 0, G2, "G_2"), end, d.terminal(8, 0, "Y(s)"))
    d.chain(branch, d.block(3, -1, F, "F"), join)
    d.wire(end, compare, sign="-", row=1)
    return d.figure("The diagram with its inner loop closed")


def _mason(
    q: Question, G1: System, G2: System, inner: int, F: int, H1: int, H2: int, H3: int
) -> None:
    L1, L2, L3 = inner * H1 * G1, -H2 * G2, -H3 * G1 * G2

    def by_mason(determinant: System, cofactor: System) -> System:
        return _lowest((G1 * G2 + F * G2 * cofactor) / determinant)

    determinant, cofactor = over_factors(1 - L1 - L2 - L3 + L1 * L2), 1 - L1
    T = by_mason(determinant, cofactor)
    _require_sound(q, T)
    q.require(determinant.cancelled().den.degree == 2, "a factor of the determinant cancels")

    d = Wiring()
    R, branch, compare = d.terminal(0, 0, "R(s)"), d.takeoff(1, 0), d.junction(2, 0)
    entry, middle, join = d.junction(3, 0), d.takeoff(5, 0), d.junction(6, 0)
    output, end = d.takeoff(8, 0), d.takeoff(9, 0)
    d.chain(R, branch, compare, entry, d.block(4, 0, G1, "G_1"), middle, join)
    d.chain(join, d.block(7, 0, G2, "G_2"), output, end, d.terminal(10, 0, "Y(s)"))
    d.chain(middle, d.block(4, 1, H1, "H_1"), entry, sign=_sign(inner))
    d.chain(output, d.block(7, 1, H2, "H_2"), join, sign="-")
    d.chain(end, d.block(6, 2, H3, "H_3"), compare, sign="-")
    d.chain(branch, d.block(4, -1, F, "F"), join)
    q.statement(_STATEMENT, diagram=d.figure("The block diagram"))

    q.part(
        "determinant",
        r"Find the determinant $\Delta(s)$ of Mason's rule, as a function of $s$ that tends to 1 "
        "for large $s$.",
        TransferFunction(determinant),
        weight=4,
        confirm=d.determinant,
    )
    q.mistake(
        "non-touching loops missed",
        over_factors(1 - L1 - L2 - L3),
        "Two of the loops share no signal, so the product of their gains is added.",
        credit=0.4,
    )
    q.mistake(
        "loop gains added",
        over_factors(1 + L1 + L2 + L3 + L1 * L2),
        r"A loop's gain includes the signs at its junctions, and $\Delta$ *subtracts* that gain.",
    )

    q.part(
        "cofactor",
        r"Find the cofactor $\Delta_F(s)$ of the forward path that passes through $F$.",
        TransferFunction(cofactor),
        weight=2,
        confirm=lambda: d.determinant(without=[join]),
    )
    untouched = (
        "The path through $F$ misses one loop altogether, and that loop stays in its cofactor."
    )
    q.mistake("every loop removed", 1, untouched)

    q.part(
        "overall",
        "Find the transfer function $Y(s)/R(s)$.",
        TransferFunction(T),
        weight=4,
        confirm=lambda: d.transfer(R, end),
        follow=by_mason,
    )
    q.mistake("cofactor left out", by_mason(determinant, s**0), untouched, credit=0.4)
    q.mistake(
        "feedforward left out",
        by_mason(determinant, System(0)),
        "There is a second forward path, through $F$. It adds to the numerator.",
        credit=0.3,
    )

    q.hint(
        "List the loops with their signs, and see which of them share no signal. A path's "
        r"cofactor is $\Delta$ without the loops that the path touches."
    )
    q.solution(
        r"""
        **(a)** There are three loops. With the signs at their junctions, their gains are
        $$L_1 = << "-" if inner < 0 else "" >>G_1 H_1 = << L1 >>, \qquad
        L_2 = -G_2 H_2 = << L2 >>,$$
        $$L_3 = -G_1 G_2 H_3 = << L3 >>.$$
        Only $L_1$ and $L_2$ share no signal, so
        $$\Delta = 1 - (L_1 + L_2 + L_3) + L_1 L_2 = (1 - L_1)(1 - L_2) - L_3,$$
        $$\Delta = \frac{<< product >> + << -L3.num >>}{<< poles >>} = << determinant >>.$$

        **(b)** The path $P_F = F G_2$ touches $L_2$ and $L_3$, but not $L_1$. So
        $$\Delta_F = 1 - L_1 = << cofactor >>.$$

        **(c)** The other forward path, $P_1 = G_1 G_2$, touches every loop, so its cofactor is 1.
        The numerator of Mason's rule is
        $$P_1 + P_F \Delta_F = << G1 * G2 >> + << F * G2 >> \cdot << cofactor >>
        = \frac{<< T.num >>}{<< poles >>}.$$
        Dividing by $\Delta$ cancels the common denominator:
        $$\frac{Y}{R} = << T >>.$$
        """,
        G1=G1,
        G2=G2,
        L1=L1,
        L2=L2,
        L3=L3,
        product=System(cofactor.num) * System((1 - L2).num),
        poles=System(determinant.den),
        determinant=determinant,
        cofactor=cofactor,
        T=T,
    )


def _require_sound(q: Question, T: System) -> None:
    q.require(T.den.degree == 2 and T.is_stable(), "the system is unstable, or a pole cancels")
    (zero,) = T.zeros() or [0]
    q.require(abs(zero) >= 0.5, "the zero is too near the origin")
    q.require(all(abs(zero - p) > 0.1 * abs(p) for p in T.poles()), "a pole nearly cancels")


def _lowest(system: System) -> System:
    system = system.cancelled()
    return multiplied_out(System(system.num / system.den.leading, system.den.monic()))


def _sign(direction: int) -> str:
    return "+" if direction > 0 else "-"
