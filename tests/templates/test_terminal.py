import pytest
from hypothesis import given
from hypothesis import strategies as st

from polemark.templates.terminal import to_terminal


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"\frac{10}{s}", "10/s"),
        (r"\frac{X(s)}{F(s)}", "X(s)/F(s)"),
        (r"\frac{\Theta(s)}{V_a\left(s\right)}", "Θ(s)/V_a(s)"),
        (r"\frac{1}{sF(s)}", "1/(sF(s))"),
        (r"\frac{1}{s(s+1)}", "1/(s(s + 1))"),
        (r"\frac{1}{2s}", "1/(2s)"),
        (r"\frac{s+1}{(s+2)^2}", "(s + 1)/(s + 2)²"),
        (r"\frac{K}{(s+1)(s+2)}", "K/((s + 1)(s + 2))"),
        (r"\frac{K}{\left(s+1\right)}", "K/(s + 1)"),
        (r"-\frac{1}{2}t e^{-2t}", "−(1/2)te^(−2t)"),
        (r"\frac{\frac{1}{2}}{3}", "(1/2)/3"),
        (r"\frac{1}{2}^2", "(1/2)²"),
        (r"\omega_n\sqrt{1-\zeta^2}", "ω_n√(1 − ζ²)"),
        (r"\sqrt{2} t", "√2 t"),
        (r"20\log_{10}|G| - 3", "20 log₁₀ |G| − 3"),
        (r"\angle G = -135^\circ", "∠G = −135°"),
        (r"K \in (-\infty, -2)", "K ∈ (−∞, −2)"),
        (r"3\,\mathrm{rad/s}", "3 rad/s"),
        (r"\operatorname{Re} s \le 0", "Re s ≤ 0"),
        (r"\begin{bmatrix} 1 & -2 \\ 3 & 4 \end{bmatrix}", "[1, −2; 3, 4]"),
        (r"\nonsense{1}", r"\nonsense{1}"),
    ],
)
def test_formulas(latex, text):
    assert to_terminal(f"${latex}$") == text


@given(
    st.recursive(
        st.integers(1, 9).map(lambda n: (str(n), n)),
        lambda terms: st.tuples(terms, terms).flatmap(
            lambda p: st.sampled_from(
                [
                    (rf"\frac{{{p[0][0]}}}{{{p[1][0]}}}", p[0][1] / p[1][1]),
                    (f"{p[0][0]} + {p[1][0]}", p[0][1] + p[1][1]),
                    (rf"({p[0][0]}) \cdot ({p[1][0]})", p[0][1] * p[1][1]),
                ]
            )
        ),
    )
)
def test_python_reads_the_text_as_the_same_number(formula):
    latex, value = formula
    assert eval(to_terminal(f"${latex}$").replace("⋅", "*")) == pytest.approx(value)


def test_displayed_matrices_and_equations_line_up():
    matrix = to_terminal(r"$$A = \begin{bmatrix} 0 & 1 \\ -20 & 3 \end{bmatrix}^{-1}$$")
    assert matrix.splitlines() == ["    A = ⎡   0  1 ⎤⁻¹", "        ⎣ −20  3 ⎦"]
    aligned = to_terminal(r"$$\begin{aligned} y(t) &= 1 \\ &= 2 \end{aligned}$$")
    assert aligned.splitlines() == ["    y(t) = 1", "         = 2"]


def test_tables_align_wide_characters_and_keep_the_bars_of_formulas():
    table = to_terminal("| Name | x |\n|---|--:|\n| 王明 | $|G|$ |\n| a | $s^2$ |")
    assert table.splitlines() == ["  Name     x", "  ──────────", "  王明   |G|", "  a       s²"]


def test_figures_and_control_characters_are_left_out():
    assert to_terminal("**a**\x1b[2J\n\n![plot](figure:p)\n\n1. b\n2. c") == "a[2J\n\n1. b\n2. c"


def test_wrapping_keeps_a_formula_whole():
    assert to_terminal("The loop is stable for $0 < K < 30$.", width=28).splitlines() == [
        "The loop is stable for",
        "0 < K < 30.",
    ]
