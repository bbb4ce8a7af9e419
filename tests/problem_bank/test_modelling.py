"""The modelling problems, against answers worked out by hand."""

from fractions import Fraction as F

import pytest
from chosen_variant import marks, written

from polemark.problem_bank.errors import Rejected
from polemark.problem_bank.modelling._transforms import Expansion
from polemark.solver import s

LAGS = {"lags": [[2, 1], [3, 4]], "inner": -1, "F": 2}
DRAWS = {
    "first-order-control:tracking": {
        "a": -2,
        "b": 4,
        "r": 6,
        "tau": F(1, 10),
        "d": 3,
        "weight": 6,
        "effort": 8,
    },
    "first-order-control:equilibria": {"gain": -1, "roots": [-2, 1, 5], "alone": 1, "start": 2},
    "first-order-control:on-off": {"room": 20, "tau": 40, "heat": F(3, 2), "low": 40, "high": 55},
    "physical-model:mechanical": {"m": 2, "b": 12, "k": 50, "L": F(1, 2)},
    "physical-model:circuit": {"R": F(5), "L": F(1, 2), "C": F(1, 8), "across": "R", "m": 3},
    "physical-model:motor": {
        "R": 2,
        "L": F(1, 50),
        "J": F(1, 50),
        "b": F(1, 25),
        "K": F(1, 2),
        "volts": 12,
    },
    "laplace-ode:real": {"a1": 3, "a0": 2, "size": 4, "rate": 3, "start": 1, "slope": 2},
    "laplace-ode:complex": {"a1": 2, "a0": 5, "size": 10, "rate": 0, "start": 1, "slope": 3},
    "inverse-laplace:complex": {"factors": [[1, 1], [1, 4, 13]], "constants": [2, 1, 8]},
    "inverse-laplace:distinct": {"factors": [[1, 1], [1, 2], [1, 4]], "constants": [3, -2, 1]},
    "inverse-laplace:repeated": {"factors": [[1, 3], [1, 1], [1, 1]], "constants": [3, -1, 4]},
    "inverse-laplace:convolution": {
        "size": 2,
        "rate": 1,
        "wave": "sin",
        "omega": 2,
        "amplitude": 5,
    },
    "poles-zeros:standard": {"gain": 5, "above": [[1, 1, -6]], "below": [[2, 1], [1, 2, 10]]},
    "block-diagram:reduction": LAGS | {"H": 2, "K": 5, "step": 3},
    "block-diagram:mason": LAGS | {"H1": 2, "H2": 2, "H3": 3},
}
BY_HAND = {
    "first-order-control:tracking": [3, 2, -0.3, 0.5],
    "first-order-control:equilibria": [[5, 1, -2], [-2, 5], 5, -28],
    "first-order-control:on-off": ["80 °C", "18.8 min", 22.4, "45.6%"],
    "physical-model:mechanical": ["0.5/(s^2 + 6s + 25)", "-3 ± 4j", "3 ohm", "0.08 F"],
    "physical-model:circuit": ["5/(0.5s + 5 + 8/s)", [-2, -8], "30 Ns/m", "48 N/m"],
    "physical-model:motor": ["1250/(s^2 + 102s + 825)", 18.2, "121 ms", "80 mF"],
    "laplace-ode:real": [
        "(s + 5 + 4/(s + 3))/(s^2 + 3s + 2)",
        "6e^-t - 7e^-2t + 2e^-3t",
        "4e^-t - 3e^-2t",
    ],
    "laplace-ode:complex": [
        "(s^2 + 5s + 10)/(s(s^2 + 2s + 5))",
        "2 + exp(-t)(sin(2t) - cos(2t))",
        "exp(-t)(cos(2t) + 2sin(2t))",
    ],
    "inverse-laplace:complex": [[2, 1, 8], "2exp(-t) + exp(-2t)(cos(3t) + 2sin(3t))", "34/13"],
    "inverse-laplace:distinct": [[3, -2, 1], "3e^-t - 2e^-2t + e^-4t", 2.25],
    "inverse-laplace:repeated": [[3, -1, 4], "3exp(-3t) + (4t - 1)exp(-t)", 4],
    "inverse-laplace:convolution": [
        "20/((s + 1)(s^2 + 4))",
        "4exp(-t) + 4.47sin(2t - 1.107)",
        4.47,
    ],
    "poles-zeros:standard": ["-0.5, -1 ± 3j", [2, -3], -3, "strictly proper", "no"],
    "block-diagram:reduction": ["2/(s + 5)", "6(s + 10)/(s^2 + 9s + 50)", 3.6],
    "block-diagram:mason": [
        "1 + 4/(s + 1) + 6/(s + 4) + 42/((s + 1)(s + 4))",
        "1 + 4/(s + 1)",
        "6(s + 6)/(s^2 + 15s + 68)",
    ],
}
# A slip in the first part, and what follows from it by hand. None is a part left blank.
AFTER_A_SLIP = {
    "first-order-control:tracking": [12, 2, -3.9, None],
    "first-order-control:equilibria": [[2, -1, -5], [-5, 2], None, None],
    "first-order-control:on-off": [60, 55.5, None, None],
    "physical-model:mechanical": ["1/(2s^2 + 50s + 12)", [-0.242, -24.8], 12.5, 333],
    "physical-model:circuit": ["10s/(s^2 + 10s + 0.016)", [-0.0016, -10], None, 0.048],
    "physical-model:motor": ["1250/((s + 100)(s + 2))", 75, 0.5, None],
    "laplace-ode:complex": [
        "(s^2 + 3s + 10)/(s(s^2 + 2s + 5))",
        "2 - exp(-t)cos(2t)",
        "exp(-t)(cos(2t) + sin(2t))",
    ],
    "inverse-laplace:repeated": [[3, 4, -1], "3exp(-3t) + (4 - t)exp(-t)", None],
    "inverse-laplace:convolution": [
        "10s/((s + 1)(s^2 + 4))",
        "-2exp(-t) + 2cos(2t) + 4sin(2t)",
        None,
    ],
    "block-diagram:reduction": ["2/(s - 3)", "(6s + 12)/(s^2 + s + 18)", 2],
    "block-diagram:mason": [
        "(s^2 + 15s + 44)/((s + 1)(s + 4))",
        "(s + 5)/(s + 1)",
        "6(s + 6)/(s^2 + 15s + 44)",
    ],
}


def variant_of(case):
    id, form = case.split(":")
    return written(id, form, DRAWS[case])


@pytest.mark.parametrize("case", DRAWS)
def test_answers_worked_by_hand_earn_every_point(case):
    found = marks(variant_of(case), BY_HAND[case])
    assert [(mark.variable, mark.message) for mark in found if mark.status != "right"] == []
    assert not any(mark.followed for mark in found)
    assert sum(mark.earned for mark in found) == 10


@pytest.mark.parametrize("case", AFTER_A_SLIP)
def test_a_named_slip_costs_its_own_part_only(case):
    first, *later = marks(variant_of(case), AFTER_A_SLIP[case])
    assert first.lesson and first.earned < first.points
    assert {mark.status for mark in later} <= {"right", "blank"}
    assert any(mark.followed for mark in later)


def test_the_product_in_time_earns_nothing_by_follow_through():
    answers = ["20/((s + 1)^2 + 4)", "10exp(-t)sin(2t)", 0]
    found = marks(variant_of("inverse-laplace:convolution"), answers)
    assert [mark.mistake for mark in found[:2]] == ["product in time"] * 2
    assert not any(mark.followed for mark in found)


def test_a_diagram_whose_output_settles_at_its_input_is_not_set():
    # Y/R = (4s + 44)/(s² + 13s + 44), so copying the size of the step would earn the part.
    drawn = {"lags": [[1, 7], [2, 4]], "inner": -1, "F": 2, "H": 2, "K": 4, "step": 10}
    with pytest.raises(Rejected, match="size of the step"):
        written("block-diagram", "reduction", drawn)


def test_minimum_phase_is_judged_on_the_students_own_zeros():
    found = marks(variant_of("poles-zeros:standard"), [None, [-2, -3], None, None, "yes"])
    assert found[-1].followed


def test_the_statement_shows_the_function_that_has_the_drawn_constants():
    assert "3s^{2} + 17s + 34" in variant_of("inverse-laplace:complex").statement


@pytest.mark.parametrize(
    ("function", "constants"),
    [
        (6 / (s * (s + 1) * (s + 3)), [2, -3, 1]),
        (4 / ((s + 1) ** 2 * (s + 3)), [1, -1, 2]),
        (5 / (s * (s**2 + 2 * s + 5)), [1, -1, -2]),
    ],
)
def test_the_working_finds_the_constants(function, constants):
    assert Expansion(function).constants == constants
