"""The stability problems, against answers worked by hand."""

from fractions import Fraction

import pytest
from chosen_variant import outcomes

REGULAR = ("routh-array", "regular", {"coefficients": [1, 2, 3, 8, 7, 6]})
ZERO_PIVOT = ("routh-array", "zero-pivot", {"coefficients": [1, 3, 2, 6, 5, 3]})
ZERO_ROW = ("routh-array", "zero-row", {"coefficients": [1, 1, 5, 3, 2, -4, -8]})
RELATIVE = ("routh-relative-stability", None, {"gain": 2, "poles": [0, 4, 6], "sigma": 1})
THIRD = ("routh-two-parameters", "third-order", {"gain": 2, "poles": [1, 3], "zero": 6})
FOURTH = (
    "routh-two-parameters",
    "fourth-order",
    {"gain": 1, "poles": [1, 2, 4], "zero": Fraction(3, 2)},
)


def equation(first, second, zeros):
    return "stability-class", None, {"gain": 2, "factors": [first, second], "zeros": zeros}


HIDDEN_GROWTH = equation([1, 1, -2], [1, 2, 5], [1, 2, -3])
HIDDEN_SWING = equation([1, 0, 4], [1, 4, 3], [1, 0, 4])
SEEN_SWING = equation([1, 0, 4], [1, 4, 3], [1, 6, 5])
DOUBLE_SWING = equation([1, 0, 9], [1, 0, 9], [1, 0, 9])
DOUBLE_ORIGIN = equation([1, 1, 0], [1, 2, 0], [1, 3, 0])


@pytest.mark.parametrize(
    ("variant", "answers"),
    [
        (REGULAR, ["-1, 4", "1, 2, -1, 16, 4.38, 6", 2, 3]),
        (REGULAR, [[-1, 4, 0], "1, 2, -1, 16, 35/8, 6", 2, 3]),
        (ZERO_PIVOT, [[6, -12], [1, 3, 0, "-inf", 4, 3], 2, 3]),
        (ZERO_ROW, ["s^4 + 3s^2 - 4", "1, 1, 2, 8, 3, 33.3, -8", "±1, ±2j", 1, 2, 3]),
        (RELATIVE, ["s^3+10s^2+24s+2K", "s^3+7s^2+7s+2K-15", "7.5 < K < 32", "-1 ± 2.65j"]),
        (THIRD, ["s^3 + 4s^2 + (3 + 2K)s + 2Kz", "4 + 6/K", 4, "0 < K < 3"]),
        (FOURTH, ["s^4+7s^3+14s^2+(8+K)s+Kz", "(90 - K)(8 + K)/(49K)", 90, "K < 31.4"]),
        (HIDDEN_GROWTH, ["1, -2, -1 ± 2j", "-2, -1 ± 2j", "unstable", "yes"]),
        (HIDDEN_SWING, ["±2j, -1, -3", "-1, -3", "marginal", "yes"]),
        (SEEN_SWING, ["±2j, -1, -3", "±2j, -3", "marginally stable", "no"]),
        (DOUBLE_SWING, ["±3j, ±3j", "±3j", "unstable", "no"]),
        (DOUBLE_ORIGIN, ["0, 0, -1, -2", "0, -1, -2", "unstable", "no"]),
    ],
)
def test_answers_worked_by_hand_earn_full_marks(variant, answers):
    assert set(outcomes(*variant, answers)) == {"right"}


@pytest.mark.parametrize(
    ("variant", "answers", "expected"),
    [
        (
            REGULAR,
            ["-1, 5", "1, 2, -1, 18, 5.33, 6", 1, 4],
            ["partial", "followed", "negative entries counted", "followed"],
        ),
        (
            ZERO_PIVOT,
            [[6, -9], "1, 3, 0, -∞, 3, 3", 2, 3],
            ["partial", "followed", "right", "right"],
        ),
        (
            ZERO_ROW,
            ["2s^4 + 6s^2 - 8", "1, 1, 2, 4, 3, 16.7, -8", "±1, ±2j", 1, 4, 1],
            ["right", "row scaled", "right", "right", "all taken to be on the axis", "followed"],
        ),
        (
            ZERO_ROW,
            ["2s^4 + 16s^2 - 8", "1, 1, 2, 8, 8, 40, -8", "±0.687, ±2.91j", 1, 2, 3],
            ["partial", "followed", "followed", "right", "right", "right"],
        ),
        (
            RELATIVE,
            ["s^3+10s^2+24s+2K", "s^3+13s^2+47s+35+2K", "0 < K < 288", "-1 ± 6.86j"],
            ["right", "shifted the wrong way", "followed", "followed"],
        ),
        (
            THIRD,
            ["s^3 + 5s^2 + (3 + 2K)s + 2Kz", "5 + 7.5/K", 5, "0 < K < 7.5"],
            ["partial", "followed", "followed", "followed"],
        ),
        (
            FOURTH,
            ["s^4+7s^3+12s^2+(8+K)s+Kz", "(76 - K)(8 + K)/(49K)", 76, "0 < K < 22.1"],
            ["partial", "followed", "followed", "followed"],
        ),
        (
            HIDDEN_GROWTH,
            ["1, -2, -1 ± 2j", "1, -2, -1 ± 2j", "stable", "no"],
            ["right", "nothing cancelled", "judged by the poles", "followed"],
        ),
        (
            DOUBLE_SWING,
            ["±3j, ±3j", "±3j", "marginal", "yes"],
            ["right", "right", "repeat overlooked", "axis pole let through"],
        ),
    ],
)
def test_a_slip_is_named_and_costs_once(variant, answers, expected):
    assert outcomes(*variant, answers) == expected


def test_an_edge_follows_from_a_constant_term_with_no_gain():
    answers = ["s^3 + 4s^2 + (3 + 2K)s + 2z", "6 + 4K", None, None]
    assert outcomes(*THIRD, answers)[:2] == ["gain left off the zero", "followed"]
