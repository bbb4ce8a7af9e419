import math
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp

from polemark.answers import Count, Number, Numbers
from polemark.solver.errors import InputError

READINGS = [
    (
        "",
        12.5,
        [Decimal("12.5"), Fraction(25, 2), mpmath.mpf(12.5), np.array([[12.5]]), sp.Float(12.5)],
    ),
    (
        "",
        12.5,
        ["12,5", "25/2", "12½", "1.25e1", "1.25×10¹", "1.25 x 10^1", "１２.５", "12.5.", "“12.5”"],
    ),
    (
        "",
        12.5,
        ["K_p = 12.5", "ω_n ≈ 12.5", "gain margin: 12.5", "about 12.5", "K = 25/2 = 12.5", "~12.5"],
    ),
    (
        "",
        12.5,
        [r"\frac{25}{2}", "\frac{25}{2}", "1.25 \times 10^{1}", "$12{,}5$", r"\boxed{12.5}"],
    ),
    (
        "",
        12.5,
        ["|G(jω)| = 12.5", "y(∞)=12.5", "12.5  # from the table", "Fraction(25,2)", "12.5 1/s"],
    ),
    (
        "",
        12.5,
        ["\\omega_n \approx 12.5", "12.5 s^-1", "1250%", "%OS = 12.5", "K is 12.5", "Kp1 = 12.5"],
    ),
    (
        "",
        8,
        ["2^3", "2**3", "2³", "2(3+1)", np.int64(8), sp.Integer(8), "pow(2,3)", r"\sqrt[3]{512}"],
    ),
    ("", 1234567, ["1,234,567", "1 234 567", "1\u202f234\u202f567", "1'234'567", "1_234_567"]),
    ("", 1234.5, ["1,234.5", "1.234,5", "1 234,5", "1234,500"]),
    ("", 0.125, ["0,125", ".125", "1/8", "125e-3", "2^-3", "2⁻³", r"\frac18"]),
    ("", 2 * math.sqrt(3), ["2√3", "2*np.sqrt(3)", "2 sqrt 3", 2 * sp.sqrt(3), "6/√3", "12^(1/2)"]),
    ("", math.log(7), ["ln(7)", "np.log(7)", sp.log(7), r"\ln 7"]),
    ("", 10, ["20 dB"]),
    (
        "dB",
        40,
        ["20log(100)", "20*log10(100)", "20 log_10(100)", "40dB", "40 db", r"40\,\text{dB}"],
    ),
    (
        "dB",
        math.inf,
        ["inf", "+∞", "infinite", 'float("inf")', "np.inf", math.inf, sp.oo, r"\infty"],
    ),
    ("deg", 45, ["45 degrees", "45º", r"45^\circ", r"45^{\circ}", "180° - 135°", "math.pi/4 rad"]),
    ("deg", 45, ["np.degrees(np.arctan(1))", "PM = 45 deg", "tan^-1(1) rad", (45, "deg")]),
    ("rad", math.pi / 2, ["90°", "π/2", "0.5pi"]),
    ("rad/s", 4 * math.pi, ["2 Hz", "2hz", "0.002 kHz", "120 rpm", "4π rad/sec", "4pi rad s^-1"]),
    ("rad/s", 3, ["3 rad per second", "3 1/s", "3/s", "3 rads/s", r"3\ \mathrm{rad/s}", "3 s⁻¹"]),
    (
        "s",
        0.25,
        [
            "250 ms",
            "250ms",
            "0.25 [s]",
            "0.25 s (approx)",
            "250 milliseconds",
            "250000 µs",
            "1/4 s",
            "0.25s",
            "t_s=0,25 s",
        ],
    ),
    ("%", 9.5, ["9.5%", r"9.5\%", "9.5 percent", "9.5 per cent"]),
    ("dB/decade", -20, ["-20 dB/dec", "−20 dB per decade", "-6.0205999133 dB/octave"]),
    ("Ω", 4700, ["4.7 kΩ", "4.7 kohm", "4700 ohms"]),
    ("N·m/rad", 2, ["2 N m/rad", "2 Nm/rad", "2000 mN·m/rad"]),
    ("V/(A·s)", 2000, ["2000 V/As", "2 kV/(A s)", "2 kΩ/s"]),
    ("V·s/rad", 0.05, ["0.05 Vs/rad", "50 mVs/rad"]),
    ("m/s^2", 9, ["9 m/s²", "900 cm/s^2"]),
    ("widgets", 3, ["3 widgets"]),
    ("", 10.5, ["10.5 times", "10.5x", "10.5 : 1", "ratio = 21/2 times"]),
    ("", math.inf, ["unbounded", "It grows without limit."]),
    ("s", 0, ["zero", "Zero."]),
]


@pytest.mark.parametrize(
    ("unit", "value", "response"), [(u, v, r) for u, v, responses in READINGS for r in responses]
)
def test_a_number_is_read_in_any_notation(unit, value, response):
    assert Number(1, unit).read(response) == pytest.approx(value)


@pytest.mark.parametrize(
    ("response", "cause"),
    [
        ("1,500", "`1.500` or `1500`"),
        ((1, 5), "decimal comma"),
        (True, "comparison"),
        (np.True_, "comparison"),
        (math.nan, "not a number"),
        ("inf - inf", "undefined"),
        ("1/0", "divides by zero"),
        ("3 + 4j", "complex"),
        ("1/2π", "two ways"),
        ("log(100)", "either base"),
        ("1 1/2", "missing"),
        ("5 ± 1", "two values"),
        ("5 or 6", "one value"),
        ("5 times", "`times`"),
        ("K = 5 or K = 6", "`K`"),
        ("a = 1, b = 5", "`b`"),
        ("K < 5", "`K`"),
        ("2K = 5", "`K`"),
        ("5 rad/s", "does not fit"),
        ("(5", "never closed"),
        ("9^9^9", "exponent"),
        ("1e999999", "too large"),
        ("(" * 200 + "5" + ")" * 200, "nested"),
        ("1+" * 2000 + "1", "longer"),
        (print, "Python object"),
    ],
)
def test_what_is_unclear_is_unreadable_with_its_cause(response, cause):
    mark = Number(5, "s").mark(response)
    assert mark.status == "unreadable"
    assert cause in mark.message


def test_unbounded_is_not_guessed_at_where_none_is_an_answer_too():
    assert Number("none", or_none="no finite limit").mark("unbounded").status == "unreadable"


@pytest.mark.parametrize("response", [None, ..., "", " \n", "...", "K =", '""'])
def test_blanks(response):
    assert Number(5).mark(response).status == "blank"


@pytest.mark.parametrize(
    ("key", "response", "slip"),
    [
        (Number(20, "dB"), 10, "ratio for dB"),
        (Number(10), 20, "dB for ratio"),
        (Number(31.4, "rad/s"), 5, "Hz for rad/s"),
        (Number(60, "deg"), 1.047, "radians for degrees"),
        (Number(25, "%"), 0.25, "fraction for percent"),
        (Number(7), -7, "sign"),
        (Number(8), 0.125, "reciprocal"),
        (Number(100), 103, "early rounding"),
        (Number(100), 137, None),
        (Numbers([60, 180], "deg"), [1.047, 3.142], "radians for degrees"),
    ],
)
def test_general_slips_are_named(key, response, slip):
    mark = key.mark(response)
    assert mark.slip == slip
    assert mark.score <= 0.5


@pytest.mark.parametrize(
    ("key", "inside", "outside"),
    [
        (Number(50), [49, 51], [48.99, 51.01]),
        (Number(1e-9), [1.01e-9], [0, 2e-9]),
        (Number(0), [-1e-9], [0.01]),
        (Number(1, "dB", absolute=0.5), [0.5, 1.5], [1.6]),
        (Number(-90, "deg", angle=True), [270, -450.5], [90, 275]),
        (
            Number("none", or_none="does not exist"),
            ["none", "DNE", "no peak", "Does not exist."],
            [0],
        ),
        (Number(3, or_none="does not exist"), [3], ["none"]),
        (Count(2), [2.0, "two", "Z = 2", "2 poles", "type 2"], [-2, 3, "none"]),
        (
            Numbers([1, 10], "rad/s"),
            ["10, 1", "1 and 10 rad/s", "[1 10]", "w1 = 1, w2 = 10"],
            [[1], "none"],
        ),
        (Numbers([60, 180, 300], "deg", angle=True), ["±60°, 180°", "-180, 60, -60"], ["60, 180"]),
        (Numbers([1, -2, 3], ordered=True), ["1, -2, 3", "1 -2 3", "1\n-2\n3"], [[3, -2, 1]]),
        (Numbers([0.5, 2]), ["0,5; 2", "0,5, 2"], [[0.5, 2, 2]]),
        (Numbers([]), ["none", [], "[]", "no crossings"], [[0]]),
    ],
    ids=repr,
)
def test_what_is_accepted(key, inside, outside):
    assert [key.mark(response).status for response in inside] == ["right"] * len(inside)
    assert {key.mark(response).status for response in outside} <= {"wrong", "partial"}


def test_tolerances_are_replaced_or_defaulted():
    key = Number(10, "dB", absolute=1)
    assert key.with_tolerance(0.01).mark(10.5).status == "wrong"
    assert key.with_default_tolerance(0.2).mark(11.9).status == "right"
    assert Number(10, tolerance=0.01).with_default_tolerance(0.2).mark(11).status == "wrong"
    assert Number(30, "rad/s").accepted == "$29.4$ to $30.6$ rad/s"


def test_nearness():
    assert [Number(10).is_near(value) for value in (3, 39, -10, 41, -5)] == [1, 1, 1, 0, 0]


def test_a_bad_key_is_the_authors_error():
    with pytest.raises(InputError, match="not fit for Number"):
        Number("twelve-ish")
