import json
from fractions import Fraction

import pytest
from random_systems import random_systems

from polemark.solver import (
    InputError,
    bode_form,
    gain_range,
    partial_fractions,
    routh,
    s,
    step_response,
)
from polemark.templates import working
from polemark.templates.markdown import math_faults
from polemark.templates.working.kinds import KINDS, Options
from polemark.templates.working.laplace import response_equation
from polemark.templates.working.solution import solve_text

ODD_SYSTEMS = [
    "0",
    "3",
    "s",
    "1/s^2",
    "(1-s)/(1+s)",
    "(s-1)/((s-1)(s+2))",
    "1/(s^3+s+1)",
    "1e9/(s+1e8)",
]


def cells(table):
    return [[cell.strip(" $") for cell in row.split("|")[1:-1]] for row in table.splitlines()[2:]]


def test_a_numeric_routh_table():
    assert cells(working.routh_table(routh(s**3 + s + 2))) == [
        ["s^{3}", "1", "1", "+", ""],
        ["s^{2}", r"\varepsilon", "2", "+", "began with 0"],
        ["s^{1}", r"\frac{\varepsilon - 2}{\varepsilon}", "", "−", ""],
        ["s^{0}", "2", "", "+", ""],
    ]


def test_a_routh_table_in_k():
    result = gain_range(1 / (s * (s + 1) * (s + 2)))
    assert working.characteristic_tex(result.routh) == "s^{3} + 3s^{2} + 2s + K"
    assert [row[1] for row in cells(working.routh_table(result.routh))] == [
        "1",
        "3",
        r"\frac{6 - K}{3}",
        "K",
    ]
    assert "3s^{2} + 6 = 0" in working.oscillation_working(result, result.limits[1])


@pytest.mark.parametrize(
    ("loop", "gain", "equation"),
    [
        # s⁴ + 11s³ + 38s² + 40s + K: the s² row starts with 378/11, and K = 15120/121.
        (1 / (s * (s + 2) * (s + 4) * (s + 5)), r"K \approx 125$", "34.36s^{2} + 125 = 0"),
        (9 / (s * (s + 1) * (s + 2)), r"K = \frac{2}{3}", "3s^{2} + 6 = 0"),
    ],
)
def test_only_small_fractions_stand_in_the_auxiliary_equation(loop, gain, equation):
    result = gain_range(loop)
    text = working.oscillation_working(result, result.limits[-1])
    assert gain in text
    assert equation in text


def test_sums_carry_their_signs():
    expansion = partial_fractions(2 / (s * (s**2 + 2 * s + 2)))
    assert working.partial_fractions_tex(expansion) == r"\frac{1}{s} - \frac{s + 2}{s^{2} + 2s + 2}"
    equation = response_equation(step_response(1 / (s + 1) ** 2))
    assert equation == "$$\ny(t) = 1 - e^{-t} - te^{-t}\n$$"


@pytest.mark.parametrize(
    ("system", "latex"),
    [
        (625 / (s + 8), r"\frac{78.125}{(1 + s/8)}"),
        (10 / (s + 3), r"\frac{10}{3} \cdot \frac{1}{(1 + s/3)}"),
        (1e8 / (s**2 + 1e8), r"\frac{1}{(1 + s^{2}/(1 \times 10^{8}))}"),
    ],
)
def test_bode_form_has_no_fraction_that_could_be_misread(system, latex):
    assert working.bode_form_tex(bode_form(system)) == latex


def test_bode_form():
    form = bode_form(8 * (2 - s) / (s * (s**2 + 4 * s + 16)))
    assert working.bode_form_tex(form) == r"\frac{(1 - s/2)}{s(1 + 0.25s + s^{2}/16)}"


@pytest.mark.parametrize(
    ("value", "latex"),
    [(2.0, "= 2"), (2**0.5, r"\approx 1.414"), (Fraction(1, 3), r"= \frac{1}{3} \approx 0.3333")],
)
def test_only_exact_values_get_an_equals_sign(value, latex):
    assert working.equals(value) == latex


@pytest.mark.parametrize("kind", KINDS)
def test_any_system_gives_sound_mathematics_and_strict_json(kind):
    systems = [*random_systems(6, seed=14), *random_systems(4, seed=15, stable=True)]
    for solution in solve_text(kind, [*map(str, systems), *ODD_SYSTEMS], Options(damping=0.5)):
        assert math_faults(solution.markdown) == []
        assert set(KINDS[kind].fields) <= set(
            json.loads(json.dumps(solution.to_json(), allow_nan=False))
        )


@pytest.mark.parametrize(
    "text",
    [
        "1/(s(s+1)(s+4))",
        "K/(s(s+1)(s+4))",
        "L(s) = k / (s^3 + 5s^2 + 4s)",
        "s^3 + 5s^2 + 4s + K = 0",
        "s(s+1)(s+4) + K",
        "1 + K/(s(s+1)(s+4)) = 0",
    ],
)
def test_ways_to_type_a_loop(text):
    (solution,) = solve_text("gain-range", [text], Options())
    assert solution.to_json()["intervals"] == [[0, 20]]


@pytest.mark.parametrize(
    ("kind", "text", "mend"),
    [
        ("gain-range", "s^2 + K^2 s + 1 = 0", "linear in K"),
        ("gain-range", "1/(s+K)", "linear in K"),
        ("gain-range", "s^2 + 1 = 0", "has no K"),
        ("margins", "K/(s+1)", "a number for K"),
        ("step", "s + 1 = 0", "Give a transfer function"),
        ("step", "1/(s+", "Cannot read"),
        ("step", "", "blank"),
        ("step", "1/(s+1e-99)", "too large or too small"),
        ("margins", "1e200/(1e200s+1e200)", "too large or too small"),
        ("step", "--jsno", "no option"),
        ("nyqist", "1/s", "Did you mean nyquist"),
    ],
)
def test_bad_input_names_the_mend(kind, text, mend):
    with pytest.raises(InputError, match=mend):
        solve_text(kind, [text], Options())
