from fractions import Fraction

import control as ct
import numpy as np
import pytest
import sympy as sp

from polemark.answers import (
    Choice,
    Expression,
    Matrix,
    Polynomial,
    TimeFunction,
    TransferFunction,
    YesNo,
)
from polemark.answers.base import Unreadable
from polemark.answers.values.systems import parse_system
from polemark.solver.polynomial import Poly

s, t, K = sp.symbols("s t K")
PLANT = ct.tf([4, 12], [1, 3, 2, 0])
SIZE = Expression("K/(m*s^2 + b*s + K_p)", symbols=("s", "K", "m", "b", "K_p"))

# For each key: responses that are right, then ones that are readable but not right.
CASES = [
    (
        TransferFunction("4(s+3)/(s(s+1)(s+2))"),
        [
            "4(s+3)/s(s+1)(s+2)",
            "(4s+12)/[s(s+1)(s+2)]",
            "(4*s+12)/(s**3+3*s**2+2*s)",
            "6/s - 8/(s+1) + 2/(s+2)",
            "Y(s)/R(s) = 6(1+s/3)/(s(1+s)(1+0,5s))",
            r"\dfrac{4\left(s+3\right)}{s^{3}+3s^2+2s}",
            "\frac{4(s+3)}{s(s+1)\\left(s+2\right)}",
            "ct.tf([4,12],[1,3,2,0])",
            "tf([4 12], [1 3 2 0])",
            "zpk([-3],[0,-1,-2],4)",
            "4(s+3)(s+7)/(s(s+1)(s+2)(s+7))",
            "4(s+3)(s+0.333)/(s(s+1)(s+2)(s+1/3))",
            sp.Eq(sp.Function("G")(s), 4 * (s + 3) / (s**3 + 3 * s**2 + 2 * s)),
            PLANT,
            ct.ss(PLANT),
            ct.tf(ct.ss(PLANT)),
            4 * (s + 3) / (s**3 + 3 * s**2 + 2 * s),
            (np.array([4, 12]), np.array([1, 3, 2, 0])),
            "4(S+3) s^-1/((S+1)(S+2))",
        ],
        [
            "4(s+3)/s*(s+1)*(s+2)",
            "4.1(s+3)/(s(s+1)(s+2))",
            "4(s+3)/(s(s+1)(s+2.1))",
            0,
            "4(s+3)/((s+1)(s+2))",
            "4(s+3)/(s(s+1)(s+2)(s/10000+1))",
            "4(s+3)(1+s/9000)/(s(s+1)(s+2))",
            "4(s+3)/((s+0.001)(s+1)(s+2))",
        ],
    ),
    (
        TransferFunction("1/(3s+1)^3"),
        ["0.037/(s^3+s^2+0.333s+0.037)", "0.037/(s+0.333)^3"],
        ["0.037/(s+0.35)^3"],
    ),
    (
        TransferFunction("1/(s^2+1/3)"),
        ["1/(s^2+0.333)", "1/((s+0.577j)(s-0.577j))"],
        ["1/(s^2+0.01s+0.333)"],
    ),
    (TransferFunction("1/(s^2+0.1s+100)"), ["1/((s+0.05)^2+100)"], ["1/(s^2+0.12s+100)"]),
    (
        TransferFunction("1/(s(s+1)(s+4))"),
        ["0.25/s - 0.333/(s+1) + 0.0833/(s+4)"],
        ["0.25/s - 0.3/(s+1) + 0.08/(s+4)"],
    ),
    (TransferFunction("2/(s^2+1)"), ["j/(s+j) - j/(s-j)"], ["2j/(s+j) - 2j/(s-j)"]),
    (TransferFunction("(s+0.1)/((s+0.01)(s+5))"), [], ["1/(s+5)"]),
    (
        TimeFunction("1 - 4/3*exp(-t) + exp(-4*t)/3"),
        [
            "y(t) = 1 - 4/3e^-t + 1/3e^-4t",
            "1 - 1.33e^(-t) + 0.333 e^{-4t}, t ≥ 0",
            "1-(4e⁻ᵗ-e⁻⁴ᵗ)/3",
            "[1 - 1.33exp(-t) + 0.333exp(-4t)]1(t)",
            "1 - 4/3*np.exp(-t) + np.exp(-4*t)/3 for t > 0",
            (1 - 4 * sp.exp(-t) / 3 + sp.exp(-4 * t) / 3) * sp.Heaviside(t),
            "u(t) - 4/(3e^t) + e^(-4t)/3",
        ],
        ["1 - 4/3e^-t", "1 - 4/3e^-t + 1/3e^-5t", 1, "1/(1+t)"],
    ),
    (
        TimeFunction("exp(-t)*(cos(sqrt(3)*t) + sin(sqrt(3)*t)/sqrt(3))"),
        [
            "1.155e^-t sin(1.732t + 60°)",
            "2/√3 e^(-t) cos(√3 t - π/6)",
            "e^-t(cos 1.73t + 0.577 sin 1.732t)",
        ],
        ["1.155e^-t sin(1.732t + 60)", "e^-t cos(√3t)"],
    ),
    (
        TimeFunction("100 + 0.01exp(-500t)"),
        ["0.01e^-500t + 100"],
        [100, "100 + 0.02e^-500t", "100 + 0.01e^-400t"],
    ),
    (TimeFunction("t^2/2*exp(-3t)"), ["1/2t^2e^-3t", "0.5t²e^(-3t)"], ["0.5te^-3t"]),
    (TimeFunction("(t-2)u(t-2)"), ["t u(t-2) - 2u(t-2)"], ["t-2", "(t-3)u(t-3)"]),
    (TimeFunction("2delta(t) + sinh(t)"), ["2δ(t) + (e^t - e^-t)/2"], ["sinh t"]),
    (TimeFunction("sqrt(t)"), ["t^0.5"], ["t"]),
    (
        Polynomial("s^3 + 6s^2 + (5+K)s + K/2"),
        [
            "s(s+1)(s+5) + K(s+0.5) = 0",
            "Δ(s) = 2s³+12s²+10s+2Ks+K",
            "s^3+6s^2+5s+ks+1/2k",
            "[1, 6, 5+K, K/2]",
            "s(s+1)(s+5) = -K(s+1/2)",
            "s(s+1)(s+5)+K(s+.5) = s^3+6s^2+5s+Ks+K/2",
            sp.Poly(s**3 + 6 * s**2 + (5 + K) * s + K / 2, s),
            sp.Eq(s * (s + 1) * (s + 5) + K * (s + 0.5), 0),
        ],
        ["s^3 + 6s^2 + 5s + K/2", "s^3 + 6s^2 + (5+K)s", 0, "s(s^3 + 6s^2 + (5+K)s + K/2)"],
    ),
    (Polynomial(Poly([1, 0, 4])), [[2, 0, 8], np.poly1d([1, 0, 4]), "(s+2j)(s-2j)"], ["s^2-4"]),
    (
        Polynomial("m s^2 + b s + k", symbols=("m", "b", "k")),
        ["s^2 + (b/m)s + k/m"],
        ["s^2 + bs + k"],
    ),
    (SIZE, ["K/(ms²+bs+Kp)", "(K/m)/(s^2 + b s/m + K_{p}/m)"], ["K/(ms^2+bs+K)", "K/(ms^2+Kp)"]),
    (
        Expression("4/(zeta*omega_n)", ("zeta", "omega_n")),
        ["4/(ζωn)", r"\frac{4}{\zeta\omega_n}", "4/(zeta*wn)"],
        ["3/(ζω_n)"],
    ),
    (Expression("(K - 100/3)/(K+1)", ("K",)), ["(K-33.3)/(1+K)"], ["(K-35)/(1+K)", "(K-33.3)/K"]),
    (
        Matrix([[0, 1], [-6, -5]]),
        [
            "[0 1; -6 -5]",
            "A = [0,1;-6,-5]",
            "[[ 0  1]\n [-6 -5]]",
            "np.array([[0,1],[-6,-5]])",
            "[0 -6; 1 -5]'",
            r"\begin{bmatrix} 0 & 1 \\ -6 & -5 \end{bmatrix}",
            "\begin{bmatrix}0 & 1 \\ -6 & -5\\end{bmatrix}",
            np.array([[1e-16, 1], [-6, -5]]),
            sp.Matrix([[0, 1], [-6, -5]]),
            ((0, 1), (-6, -5)),
            "1/2 [0 2; -12 -10]",
        ],
        [[[0, -6], [1, -5]], [0, 1, -6, -5], [[0.01, 1], [-6, -5]], "eye(2)"],
    ),
    (
        Matrix("[[exp(-t), t*exp(-t)], [0, exp(-t)]]"),
        [
            "e^(At) = e^-t [1 t; 0 1]",
            "[exp(-t) t*exp(-t); 0 exp(-t)]",
            "[e^-t, t e^-t; 0, e^-t]",
            [["e^-t", "te^-t"], [0, "e^-t"]],
            (sp.Matrix([[-1, 1], [0, -1]]) * t).exp(),
        ],
        ["[[1, t], [0, 1]]"],
    ),
    (
        Matrix("[[1/s, 1/(s(s+2))], [0, 1/(s+2)]]"),
        ["1/(s(s+2)) [s+2, 1; 0, s]"],
        ["[s+2, 1; 0, s]"],
    ),
    (Matrix([[2], [3]]), [[2, 3], "[2; 3]", "[2 3]^T", np.array([2, 3])], [[3, 2]]),
    (
        Choice("stable", ["stable", "marginally stable", "unstable"]),
        ["Stable.", " STABLE", "The system is stable", '"stable"'],
        ["unstable", "Marginally-stable", "marginal"],
    ),
    (Choice("-1", ["-1", "1"], synonyms={"-1": ["minus one"]}), [-1, "−1", "Minus one"], [1]),
    (YesNo(False), [False, np.False_, "No", "n", "False", sp.false], [True, "yes"]),
]


@pytest.mark.parametrize(("key", "response"), [(k, r) for k, rs, _ in CASES for r in rs], ids=str)
def test_right_in_any_form(key, response):
    mark = key.mark(response)
    assert mark.status == "right", mark


@pytest.mark.parametrize(("key", "response"), [(k, r) for k, _, rs in CASES for r in rs], ids=str)
def test_not_right(key, response):
    mark = key.mark(response)
    assert mark.status in ("wrong", "partial"), mark
    assert mark.score <= 0.5
    assert mark.message


@pytest.mark.parametrize(
    ("key", "response", "words"),
    [
        (TransferFunction("1/s"), "1/2s", "two ways"),
        (TransferFunction("1/s"), ct.tf([1], [1, 0], 0.1), "discrete-time"),
        (TransferFunction("1/s"), ct.ss(np.eye(2), np.eye(2), np.eye(2), 0), "several inputs"),
        (TransferFunction("1/s"), "exp(-s)/s", "ratio of polynomials"),
        (TransferFunction("1/s"), "((s+1)^20)^20", "degree"),
        (TransferFunction("1/s"), "1/(z+1)", "`z`"),
        (TransferFunction("1/s"), "1/(s2+1)", "`^` for a power"),
        (TimeFunction("t"), "e^-t/2", "two ways"),
        (TimeFunction("t"), "2e-3t", "two ways"),
        (TimeFunction("t"), "sin 2*t", "two ways"),
        (Polynomial("s+K"), "1 + K/s", "not a polynomial"),
        (Polynomial("s+K"), [0, np.inf], "finite"),
        (Matrix([[1]]), [[1, 2], [3]], "differ in length"),
        (Choice("stable", ["stable", "unstable"]), "not stable", "not one of the options"),
        (Choice("stable", ["stable", "unstable"]), "stable or unstable", "not one of the options"),
    ],
)
def test_unreadable_with_the_cause(key, response, words):
    mark = key.mark(response)
    assert mark.status == "unreadable"
    assert words in mark.message


@pytest.mark.parametrize(
    ("key", "response", "words", "most"),
    [
        (TransferFunction("6/((s+2)(s+3))"), "1/((s+2)(s+3))", "The gain is not right", 0.5),
        (TransferFunction("6/((s+2)(s+3))"), "6/((s+2)(s+4))", "no pole at $-4$", 0.25),
        (TransferFunction("(s-1)/(s+3)"), "(s+1)/(s+3)", "sign of each zero", 0.25),
        (TransferFunction("6/s^2"), "5/s^2", "gain", 0),
        (Polynomial("s^3+6s^2+5s+K"), "s^3+6s^2+8s+K", "$s^{1}$", 0.25),
        (Polynomial("s^3+6s^2+5s+K"), "s^3+7s^2+8s+K", "$s^{2}$ and $s^{1}$", 0),
        (TimeFunction("1-exp(-2t)"), "1-exp(-3t)", "no term in $e^{-3t}$", 0),
        (Matrix([[2, 3], [4, 5]]), [[2, 3], [7, 5]], "entry (2, 1)", 0.25),
        (Matrix([[2, 3], [4, 5]]), [[2, 4], [3, 5]], "transposed", 0.25),
    ],
)
def test_feedback_says_what_is_off(key, response, words, most):
    mark = key.mark(response)
    assert words in mark.message
    assert mark.score <= most


def test_parse_system_is_exact_and_cancels_nothing():
    system = parse_system("0.1(s+1)/((s+1)(s+0.3))")
    assert system.num.coefficients == (Fraction(1, 10), Fraction(1, 10))
    assert system.den.coefficients == (1, Fraction(13, 10), Fraction(3, 10))


def test_parse_system_drops_only_an_overall_gain():
    assert parse_system("L(s) = (Ks + 2K)/s^2", drop_gain=True) == parse_system("(s+2)/s^2")
    for text, drop_gain in (("1/(s+K)", True), ("K^2/s", True), ("K/s", False), ("", False)):
        with pytest.raises(Unreadable):
            parse_system(text, drop_gain=drop_gain)


def test_a_polynomial_gives_up_its_loop():
    value = Polynomial("s(s+2) + K(s+5)").value
    assert value.at(K=3) == Poly([1, 5, 15])
    assert value.linear_in("K") == (Poly([1, 2, 0]), Poly([1, 5]))
