"""The Time response problems against answers worked out by hand."""

from fractions import Fraction

import numpy as np
import pytest
from chosen_variant import outcomes, written
from scipy import signal

RINGING = {"gain": Fraction(3), "step": 2, "zeta": Fraction("0.3"), "omega": Fraction(5)}
LAG = {
    "gain": Fraction("12.5"),
    "step": 4,
    "tau": Fraction(10),
    "start": Fraction(5),
    "rest": Fraction(20),
    "before": 4,
}
SPECS = {"overshoot": 20, "settling": Fraction("0.8"), "a": 2, "b": 5}
BY_ESTIMATE = [0.456, 11.0, "-5 ± 9.76j", 24.1, 1.6]
THIRD_ORDER = {"k": 1200, "p": 24, "sigma": 3, "omega": 4}


def design(**conventions):
    return written("specs-to-poles", "standard", SPECS, **conventions)


def scores(variant, answers):
    return [part.mark(answer).score for part, answer in zip(variant.parts, answers, strict=True)]


def test_rough_readings_of_a_ringing_response_earn_full_marks():
    answers = [3, 35, 0.68, 0.317, 4.87, "71.2/(s^2 + 3.09s + 23.7)"]
    assert outcomes("step-identify", None, RINGING, answers) == ["right"] * 6


def test_a_misread_peak_time_costs_once():
    answers = [3, 37, 1.32, 0.3, 2.5, "18.75/(s^2 + 1.5s + 6.25)"]
    found = outcomes("step-identify", None, RINGING, answers)
    assert found == ["right", "right", "whole period", "right", "followed", "followed"]


@pytest.mark.parametrize(
    ("answers", "expected"),
    [
        ([12.5, 10.5, "1.19/(s + 0.095)"], ["right"] * 3),
        ([17.5, 15, "17.5/(15s + 1)"], ["starting level ignored", "timed from zero", "followed"]),
    ],
)
def test_a_lag_is_measured_from_its_operating_point(answers, expected):
    assert outcomes("step-identify", "first-order", LAG, answers) == expected


def test_specifications_by_hand():
    assert outcomes("specs-to-poles", None, SPECS, BY_ESTIMATE) == ["right"] * 5


def test_the_settling_band_is_the_courses():
    variant = design(settling_band=0.05)
    assert "5% of its final value" in variant.statement
    assert scores(variant, [0.456, 8.22, "-3.75 ± 7.32j", 13.5, 1.1]) == [1] * 5


def test_a_design_for_the_wrong_band_costs_once():
    found = outcomes("specs-to-poles", None, SPECS, [0.456, 8.22, "-3.75 ± 7.32j", 13.5, 1.1])
    assert found == ["right", "wrong band"] + ["followed"] * 3


def test_a_design_for_the_true_settling_time_meets_both_limits():
    *_, gain, rate_gain = design(settling_time="true").parts
    K, Kt = gain.key.value, rate_gain.key.value
    times, y = signal.step(([5 * K], [1, 2 + 5 * Kt, 5 * K]), T=np.linspace(0, 2, 2001))
    assert y.max() == pytest.approx(1.2, abs=1e-3)
    assert times[abs(y - 1) > 0.02][-1] == pytest.approx(0.8, abs=2e-3)


def test_either_settling_time_is_accepted_only_where_the_course_says_so():
    true = design(settling_time="true")
    by_true_time = [part.key.value for part in true.parts]
    either = design(settling_time="either")
    assert scores(either, BY_ESTIMATE) == scores(either, by_true_time) == [1] * 5
    assert scores(true, BY_ESTIMATE)[1] == 0


@pytest.mark.parametrize(
    ("change", "ratio", "dominates"), [({}, 8, "yes"), ({"k": 300, "p": 6}, 2, "no")]
)
def test_dominant_poles_by_hand(change, ratio, dominates):
    answers = ["-3 ± 4j", ratio, dominates, "50/(s^2 + 6s + 25)", "pi/4"]
    assert outcomes("dominant-poles", None, THIRD_ORDER | change, answers) == ["right"] * 5


def test_a_verdict_follows_from_a_wrong_ratio():
    answers = ["-3 ± 4j", 4.8, "no", "1200/(s^2 + 6s + 25)", 0.785]
    found = outcomes("dominant-poles", None, THIRD_ORDER, answers)
    assert found == ["right", "distance from the origin", "followed", "dc gain changed", "right"]
