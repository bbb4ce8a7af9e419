import pytest
import sympy as sp

from polemark.answers import Expression, Matrix, Numbers
from polemark.answers.registry import preview_reading
from polemark.solver.errors import InputError

WAVES = Matrix("[2*cos(2*t) + 2*sin(2*t), cos(2*t) - sin(2*t)]")
CIRCLE = Matrix("[[2*cos(t)], [3*sin(t)]]")
MODES = Matrix("[exp(-t) - 3*exp(-2*t), 2*exp(-t) - 4*exp(-2*t)]")
CEILING = Expression("3 + 4/K", ["K"], bound="z <")
FLOOR = Expression("3 + 4/K", ["K"], bound="z >")
COLUMN = Numbers([1, 0, "inf", -7], ordered=True)
K, z = sp.symbols("K z")


@pytest.mark.parametrize(
    ("key", "response"),
    [
        (WAVES, "[2 cos 2t + 2 sin 2t; cos 2t - sin 2t]"),
        (WAVES, "x(t) = [2 cos 2t +2 sin 2t\n cos 2t -sin 2t]"),
        (CIRCLE, "[2 cos t; 3 sin t]"),
        (CIRCLE, "[2cos(t) 3sin(t)]"),
        (CIRCLE, r"\begin{bmatrix} 2 \cos t \\ 3 \sin t \end{bmatrix}"),
        (Matrix("[[2, cos(t)], [3, sin(t)]]"), "[2 cos t; 3 sin t]"),
        (Matrix("[2*sqrt(3), 3*pi]"), "[2 sqrt(3); 3 pi]"),
        (MODES, "[1; 2] e^-t - [3; 4] e^(-2t)"),
        (MODES, "e^-t [1 2]  + e^-2t [-3 -4]"),
        (MODES, "x1 = e^-t - 3 e^-2t, x2 = 2 e^-t - 4 e^-2t"),
        (MODES, "x₂(t) = 2e^-t - 4e^-2t and x₁(t) = e^-t - 3e^-2t, t ≥ 0"),
        (Matrix("[2, cos(t)]"), "[2 cos(t)]"),
        (Matrix("[1, t, t^2, 0, t]"), "[1 t t^2 0 t]"),
        (Matrix("[2t, 4t, 6t]"), "2 t [1 2 3]"),
        (Matrix("[[1, 2, t], [0, 1, t], [0, 0, 1]]"), "[1 2 t; 0 1 t; 0 0 1]"),
        (Matrix([0.5, 1.5]), "k_1 = 0,5; k_2 = 3/2 = 1,5"),
        (Matrix("[[1, 2t], [0, 1]]"), "eye(2) + [0 2; 0 0] t"),
        (CEILING, "z < 3 + 4/K"),
        (CEILING, "0 < z < f(K) = (3K + 4)/K"),
        (CEILING, "3 + 4/K > z > 0"),
        (CEILING, r"z \le 3 + \frac{4}{K}"),
        (CEILING, z < 3 + 4 / K),
        (CEILING, "f(K) = 3 + 4/K"),
        (FLOOR, "3 + 4/K < z"),
        (COLUMN, "[1, 0+, +inf, -7]"),
        (COLUMN, "1, 0⁺, ∞, −7"),
    ],
    ids=str,
)
def test_right_and_previewed_as_it_is_marked(key, response):
    mark = key.mark(response)
    assert mark.status == "right", mark
    assert preview_reading(key.reader_json(), response).reading == mark.reading


@pytest.mark.parametrize(
    ("key", "response"),
    [
        (Matrix([-1, -2]), "[1 -2; 3 -5]"),
        (Matrix([2, 12]), "[1 2; 3 4]"),
        (CIRCLE, "x2 = 2 cos t, x1 = 3 sin t"),
        (MODES, "[1; 2] e^-t + [3; 4] e^(-2t)"),
        (CEILING, "z < 3 + 5/K"),
    ],
    ids=str,
)
def test_read_and_not_right(key, response):
    assert key.mark(response).status in ("wrong", "partial")


@pytest.mark.parametrize(
    ("key", "response", "words"),
    [
        (CIRCLE, "x1 = 2 cos t, x3 = 3 sin t", "missing or named twice"),
        (CIRCLE, "x1 = 2 cos t, x1 = 3 sin t", "missing or named twice"),
        (MODES, "[1; 2] e^-t - [3; 4; 5] e^(-2t)", "different shapes"),
        (CIRCLE, "[2 cos t 3 sin t]", "Put commas"),
        (MODES, "[2 e^-t  3 e^-2t]'", "Put commas"),
        (Matrix("[[2t, 1], [0, 3t]]"), "[2 t 1; 0 3 t]", "Put commas"),
        (MODES, "[1; 2] e^-t + 3", "not one matrix"),
        (CEILING, "z > 3 + 4/K", "bound alone"),
        (CEILING, "K < 3 + 4/K", "bound alone"),
        (CEILING, "1 < z < 3 + 4/K", "bound alone"),
        (CEILING, "0 < z > 3 + 4/K", "bound alone"),
        (FLOOR, "0 < z < 3 + 4/K", "bound alone"),
        (Expression("3 + 4/K", ["K"]), "z < 3 + 4/K", "`z`"),
        (COLUMN, "1, 10+, inf, -7", "out of place"),
    ],
    ids=str,
)
def test_refused_with_the_cause(key, response, words):
    mark = key.mark(response)
    assert mark.status == "unreadable"
    assert words in mark.message


def test_a_bound_needs_a_side():
    with pytest.raises(InputError, match="a name and a side"):
        Expression("K", bound="z")
