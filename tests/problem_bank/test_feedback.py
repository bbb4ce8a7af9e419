"""The Feedback problems against answers worked out by hand."""

from fractions import Fraction

import pytest
from chosen_variant import outcomes

MOTOR = {
    "R": Fraction(2),
    "Km": Fraction("0.4"),
    "J": Fraction("0.05"),
    "b": Fraction("0.02"),
    "K": 2,
    "speed": 100,
    "load": Fraction(3),
}
GANG = {"a": 1, "b": 3, "K": 3, "z": 7, "slow": Fraction(1), "fast": 50}
PARAMETER = {"a": 3, "b": 6, "K": 5, "p": 2, "h": Fraction("0.5"), "rise": 5}
SETTLING = {
    "signal": [30, 1, 5, 4, 8],
    "ramp": [9, 4, 2, 4],
    "loop": [90, 1, 3, 5],
    "slope": 6,
    "step": 3,
}
FINAL_VALUES = ["-5, -2 ± 2j", 0.75, 3.375, "90/(s^3 + 9s^2 + 23s + 105)", "18/7"]
LOOP = {"K": 10, "z": 3, "p": 15, "k": 6, "sizes": [4, 9, 2], "d": 2}


def test_motor_by_hand():
    answers = ["2 rad/(V s)", "500 ms", 30, 0.1, 20, 6]
    assert outcomes("motor-speed-loop", None, MOTOR, answers) == ["right"] * 6


def test_forgetting_the_back_emf_costs_once():
    answers = [10, 2.5, 150, 2.5 / 21, 100 / 21, 150 / 21]
    found = outcomes("motor-speed-loop", None, MOTOR, answers)
    assert found == ["back emf left out"] + ["followed"] * 5


def test_gang_of_four_by_hand():
    tops = ["s(s + 1)", "9(s + 7)", "3s", "3(s + 7)(s + 1)"]
    answers = [f"{top}/(s^2 + 10s + 63)" for top in tops] + [0.0478, 0.183]
    assert outcomes("sensitivity", None, GANG, answers) == ["right"] * 6


def test_a_slip_in_the_shared_denominator_costs_once():
    tops = ["s(s + 1)", "(9s + 21)", "3s", "3(s + 7)(s + 1)"]
    answers = [f"{top}/(s^2 + 10s + 21)" for top in tops] + [0.134, 0.178]
    first, *rest = outcomes("sensitivity", None, GANG, answers)
    assert (first, rest) == ("wrong", ["followed"] * 5)


def test_sensitivity_to_parameters_by_hand():
    answers = [f"{top}/(s^2 + 5s + 21)" for top in ("30", "(s + 2)(s + 3)", "-3(s + 2)")]
    found = outcomes("sensitivity", "parameter", PARAMETER, [*answers, -1.43, -3.57])
    assert found == ["right"] * 5


def test_final_values_by_hand():
    assert outcomes("final-value", None, SETTLING, FINAL_VALUES) == ["right"] * 5


@pytest.mark.parametrize(
    ("change", "part", "limit_at_zero"),
    [
        ({"signal": [30, 1, 5, -4, 8]}, 1, 0.75),
        ({"ramp": [9, 4, 0, 4]}, 2, 3.375),
        ({"loop": [300, 1, 3, 5]}, 4, 900 / 315),
    ],
)
def test_a_signal_that_never_settles_has_no_final_value(change, part, limit_at_zero):
    def outcome(answer):
        answers = [answer if index == part else None for index in range(5)]
        return outcomes("final-value", None, SETTLING | change, answers)[part]

    assert outcome("does not exist") == "right"
    assert outcome(limit_at_zero) == "poles not checked"


@pytest.mark.parametrize(
    ("poles", "answers"),
    [
        ([1, 2], [0, 6, "4/7", "inf", "inf", "-6/7"]),
        ([0, 1], [1, 12, 0, 0.75, "inf", -1]),
        ([0, 0], [2, 12, 0, 0, "1/3", -1]),
    ],
)
def test_steady_state_errors_by_hand(poles, answers):
    assert outcomes("steady-state-error", None, LOOP | {"poles": poles}, answers) == ["right"] * 6


def test_an_error_follows_from_a_wrong_constant():
    answers = [1, 60, 0, 0.15, "inf", 1]
    assert outcomes("steady-state-error", None, LOOP | {"poles": [0, 1]}, answers) == [
        "right",
        "factors left out",
        "right",
        "followed",
        "right",
        "output for error",
    ]
