"""How a loop responds to disturbances, to noise and to changes in its own parts."""

from fractions import Fraction
from functools import cache
from typing import Any

from ...answers import Number, TransferFunction
from ...solver import s
from ...templates.figures import Ratio, bode_plot, feedback_loop
from ...templates.working import equals
from .. import Draw, Parameters, Question, problem

FORMS = {
    "gang-of-four": "The four closed-loop functions, and the gains of a disturbance and of noise",
    "parameter": "The sensitivity of the closed loop to a plant gain, a plant pole and the sensor",
}


def draw(rng: Draw) -> Parameters:
    b, K = rng.randint(2, 6), rng.randint(2, 8)
    a, other = rng.sample(range(1, 10), 2)
    if rng.form == "parameter":
        h = Fraction(rng.choice(["0.5", "2", "3", "4"]))
        rng.require(1.5 <= K * b * h / (a * other) <= 12, "the loop gain is too low or too high")
        return {"a": a, "b": b, "K": K, "p": other, "h": h, "rise": rng.randint(2, 8)}
    rng.require(K * b <= 24, "the loop gain is too high")
    slow, fast = Fraction(rng.choice(["0.5", "1", "2"])), rng.choice([30, 40, 50, 60, 80, 100])
    return {"a": a, "b": b, "K": K, "z": other, "slow": slow, "fast": fast}


@problem(
    "sensitivity",
    "Sensitivity of a feedback loop",
    topic="Feedback",
    draw=draw,
    forms=FORMS,
    no_calculator=("parameter",),
)
def write(q: Question, **drawn: Any) -> None:
    """The gang of four with disturbance and noise gains, or the sensitivity to a parameter."""
    (to_parameters if q.form == "parameter" else gang_of_four)(q, **drawn)


def gang_of_four(q: Question, a: int, b: int, K: int, z: int, slow: Fraction, fast: int) -> None:
    G, C = b / (s + a), K * (s + z) / s
    L = C * G
    S, T, GS, CS = (s**0).feedback(L), L.feedback(), G.feedback(C), C.feedback(G)
    gaps = [abs(pole / zero + 1) for pole in T.poles() for zero in (a, z)]
    q.require(min(gaps) > 0.1, "a closed-loop pole nearly cancels a zero")
    low, high = 1j * float(slow), 1j * fast
    second = cache(lambda: _gang_by_control(a, b, K, z))

    q.statement(
        r"""
        The loop below has negative feedback, with
        $$C(s) = << C >>, \qquad G(s) = << G >>.$$
        A disturbance $d$ adds to the controller's output $u$, and noise $n$ adds to the measurement
        of the true output $y$. Take the inputs one at a time, with the others zero.

        << loop >>
        """,
        C=C,
        G=G,
        loop=feedback_loop("C(s)", "G(s)", disturbance="D(s)", noise="N(s)"),
    )

    q.part(
        "sensitivity",
        "Find the sensitivity $S(s)$, the transfer function from $r$ to the error $r - y$.",
        TransferFunction(S),
        weight=2,
        confirm=lambda: second()["S"],
    )
    q.mistake("T for S", T, "That is the path to $y$. The path to the error has a gain of 1.")
    q.mistake("positive feedback", 1 / (1 - L), "Negative feedback gives $1 + CG$, not $1 - CG$.")

    q.part(
        "complementary",
        "Find the complementary sensitivity $T(s)$, from $r$ to $y$.",
        TransferFunction(T),
        weight=1.5,
        confirm=lambda: second()["T"],
        follow=lambda sensitivity: 1 - sensitivity,
    )
    q.mistake("loop not closed", L, "That is the loop gain $CG$. Divide it by $1 + CG$.")

    q.part(
        "disturbance_to_output",
        "Find the transfer function from $d$ to $y$.",
        TransferFunction(GS),
        weight=1.5,
        confirm=lambda: second()["GS"],
        follow=lambda sensitivity: (G * sensitivity).cancelled(),
    )
    q.mistake(
        "disturbance at the output",
        S,
        "This disturbance enters before the plant, so it passes through $G$ on its way to $y$.",
    )

    q.part(
        "reference_to_control",
        "Find the transfer function from $r$ to $u$.",
        TransferFunction(CS),
        weight=1.5,
        confirm=lambda: second()["CS"],
        follow=lambda sensitivity: (C * sensitivity).cancelled(),
    )
    q.mistake("loop not closed", C, "The controller acts on the error $Sr$, not on $r$ itself.")

    q.part(
        "disturbance_gain",
        "The disturbance is a sinusoid of $<< slow >>$ rad/s. Find the steady amplitude of $y$ "
        "divided by that of $d$, as a plain ratio and not in dB.",
        Number(abs(GS(low))),
        weight=2,
        confirm=lambda: abs(second()["GS"](low)),
        follow=lambda disturbance_to_output: abs(disturbance_to_output(low)),
    )
    q.mistake("plant left out", abs(S(low)), "$|S|$ alone is for a disturbance at the output.")
    q.mistake("loop not closed", abs(G(low)), "That is the gain without feedback, $|G|$.")

    q.part(
        "noise_gain",
        "The noise is a sinusoid of $<< fast >>$ rad/s. Find the steady amplitude of the true "
        "output $y$ divided by that of $n$, again as a plain ratio.",
        Number(abs(T(high))),
        weight=1.5,
        confirm=lambda: abs(second()["T"](high)),
        follow=lambda complementary: abs(complementary(high)),
    )
    q.mistake(
        "measured output",
        abs(S(high)),
        "$S$ takes the noise to the measurement $y + n$. To reach $y$ it passes through $CG$.",
    )

    q.hint(
        "Each transfer function is the forward path from its input to its output, over $1 + CG$. "
        r"For a sinusoid, put $s = j\omega$ and take the magnitude."
    )
    q.solution(
        r"""
        Each function is its own forward path over $1 + CG$, so all four share one denominator:
        $$1 + CG = 1 + << L >> = \frac{<< T.den >>}{<< L.den | factored >>}.$$

        **(a)** From $r$ to the error the forward path is 1: $$S = \frac{1}{1 + CG} = << S >>.$$

        **(b)** From $r$ to $y$ it is $CG$, so that $S + T = 1$:
        $$T = \frac{CG}{1 + CG} = << T >>.$$

        **(c)** From $d$ to $y$ it is $G$: $$GS = \frac{G}{1 + CG} = << GS >>.$$

        **(d)** From $r$ to $u$ it is $C$: $$CS = \frac{C}{1 + CG} = << CS >>.$$

        **(e)** Put $s = << low >>$ in $GS$:
        $$|GS| = \frac{|<< GS.num(low) >>|}{|<< GS.den(low) >>|} << equals(GS(low) | abs) >>.$$
        The integrator in $C$ gives $GS$ a zero at the origin, so slow disturbances are rejected.

        **(f)** The loop cannot tell $n$ from $-r$, so $Y = -TN$. At $s = << high >>$,
        $$|T| = \frac{|<< T.num(high) >>|}{|<< T.den(high) >>|} << equals(T(high) | abs) >>.$$
        More gain would reject disturbances better, and let more of the noise through.

        << plot >>
        """,
        L=L,
        S=S,
        T=T,
        GS=GS,
        CS=CS,
        low=low,
        high=high,
        equals=equals,
        plot=bode_plot(
            {"Disturbance": GS, "Noise": T},
            span=(0.1, 1000),
            phase=False,
            caption="The gains to the output from the disturbance (GS) and from the noise (T)",
        ),
    )


def to_parameters(q: Question, a: int, b: int, K: int, p: int, h: Fraction, rise: int) -> None:
    G = b / ((s + a) * (s + p))
    L = K * G * h
    T, S, plant_to_pole = (K * G).feedback(h), (s**0).feedback(L), -a / (s + a)
    to_pole = (S * plant_to_pole).cancelled()
    nominal = {"a": a, "b": b, "K": K, "p": p, "h": h}

    q.statement(
        r"""
        A gain $K$ controls the plant $$G(s) = \frac{b}{(s + a)(s + << p >>)},$$
        with negative feedback through a sensor of gain $h$. The nominal values are $K = << K >>$,
        $b = << b >>$, $a = << a >>$ and $h = << h >>$.

        << loop >>

        The sensitivity of $T(s) = Y(s)/R(s)$ to a parameter $x$ is
        $$S_x^T = \frac{\partial T}{\partial x}\,\frac{x}{T}.$$
        Give every answer at the nominal values.
        """,
        loop=feedback_loop(
            "K", Ratio("b", f"(s + a)(s + {p})"), feedback="h", names=["", "Plant", "Sensor"]
        ),
    )

    q.part(
        "closed_loop",
        "Find $T(s)$.",
        TransferFunction(T),
        weight=2,
        confirm=lambda: _closed_by_sympy(nominal),
    )
    q.mistake("sensor left out", (K * G).feedback(), "The loop gain includes the sensor's $h$.")
    q.mistake(
        "sensor in the forward path",
        L.feedback(),
        "The sensor belongs in the loop gain, but not in the forward path on top.",
    )

    q.part(
        "to_gain",
        "Find $S_b^T$ as a function of $s$.",
        TransferFunction(S),
        weight=2,
        confirm=lambda: _by_differentiating(nominal, "b"),
        follow=lambda closed_loop: (closed_loop / (K * G)).cancelled(),
    )
    q.mistake(
        "derivative not scaled",
        S * T / b,
        r"That is $\partial T/\partial b$. Multiply by $b/T$ to compare relative changes.",
    )

    q.part(
        "to_pole",
        "Find $S_a^T$ as a function of $s$.",
        TransferFunction(to_pole),
        weight=2.5,
        confirm=lambda: _by_differentiating(nominal, "a"),
        follow=lambda to_gain: (to_gain * plant_to_pole).cancelled(),
    )
    q.mistake(
        "open-loop sensitivity",
        plant_to_pole,
        "That is the plant's own sensitivity to $a$. Feedback divides it by $1 + L$.",
    )

    q.part(
        "pole_effect",
        "Use the sensitivity to estimate the percent change in the dc gain $T(0)$ when $a$ rises "
        "by << rise >>%. Give this first-order estimate, with a fall as negative.",
        Number(rise * to_pole(0), unit="%"),
        weight=1.5,
        confirm=lambda: rise * _by_differentiating(nominal, "a").subs("s", 0),
        follow=lambda to_pole: rise * to_pole.dc_gain(),
    )
    q.mistake("feedback ignored", -rise, "That is the change in the plant alone, with no feedback.")

    q.part(
        "sensor_effect",
        "Make the same estimate when it is $h$ that rises by << rise >>%.",
        Number(-rise * h * T(0), unit="%"),
        weight=2,
        confirm=lambda: rise * _by_differentiating(nominal, "h").subs("s", 0),
        follow=lambda closed_loop: -rise * h * closed_loop.dc_gain(),
    )
    q.mistake(
        "sensor taken for plant",
        rise * S(0),
        "Feedback protects against changes in the forward path only. Differentiate $T$ by $h$.",
    )

    q.hint(
        "Write $T = KG/(1 + KGh)$ and use the chain rule, $S_x^T = S_G^T S_x^G$, for a parameter "
        "of the plant $G$. A small relative change in $x$ changes $T$ by $S_x^T$ times as much."
    )
    q.solution(
        r"""
        **(a)** With the plant $G = << G >>$, the loop gain is $L = KGh = << L >>$, and
        $$T = \frac{KG}{1 + L} = << T >>.$$

        **(b)** Differentiating gives $\partial T/\partial G = K/(1 + L)^2$, so $S_G^T = 1/(1 + L)$.
        The plant is proportional to $b$, so $S_b^G = 1$ and
        $$S_b^T = S_G^T S_b^G = \frac{1}{1 + L} = << S >>.$$

        **(c)** Since $\partial G/\partial a = -G/(s + a)$, we have $S_a^G = -a/(s + a)$ and
        $$S_a^T = S_G^T S_a^G = << to_pole >>.$$

        **(d)** At $s = 0$ this is $<< to_pole(0) >>$, so $T(0)$ changes by about
        $<< rise >>\,S_a^T(0) << equals(rise * to_pole(0)) >>$ percent.

        **(e)** For the sensor, $\partial T/\partial h = -T^2$, so $S_h^T = -hT = -L/(1 + L)$. At
        $s = 0$ that is $<< -h * T(0) >>$, and $T(0)$ changes by about
        $<< rise >>\,S_h^T(0) << equals(-rise * h * T(0)) >>$ percent. A high loop gain hides
        changes in the plant, but passes on those in the sensor almost in full.
        """,
        G=G,
        L=L,
        T=T,
        S=S,
        to_pole=to_pole,
        equals=equals,
    )


def _gang_by_control(a: int, b: int, K: int, z: int) -> dict[str, Any]:
    import control

    G: Any = control.tf([b], [1, a])
    C: Any = control.tf([K, K * z], [1, 0])
    paths = {"S": (1, C * G), "T": (C * G, 1), "GS": (G, C), "CS": (C, G)}
    return {name: control.feedback(*path) for name, path in paths.items()}


@cache
def _symbolic_loop() -> Any:
    import sympy

    x, a, b, K, p, h = sympy.symbols("s a b K p h")
    forward = K * b / ((x + a) * (x + p))
    return sympy.cancel(forward / (1 + forward * h))


@cache
def _symbolic_sensitivity(name: str) -> Any:
    import sympy

    T, parameter = _symbolic_loop(), sympy.Symbol(name)
    return sympy.cancel(T.diff(parameter) * parameter / T)


def _closed_by_sympy(nominal: dict[str, Any]) -> Any:
    return _symbolic_loop().subs(nominal)


def _by_differentiating(nominal: dict[str, Any], name: str) -> Any:
    return _symbolic_sensitivity(name).subs(nominal)
