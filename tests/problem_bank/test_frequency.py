"""The frequency problems: keys worked by hand, follow-through and conventions."""

from fractions import Fraction

import pytest
from chosen_variant import marks, written


def shares(variant, answers):
    return [round(mark.earned / mark.points, 2) for mark in marks(variant, answers)]


def driven(form="factors"):
    """10(s + 1)/((s + 3)(s + 4)) at 4 rad/s, or 8/(s² + 2s + 8) there, which is 1/(−1 + j)."""
    plant = {"gain": 10, "zeros": [1], "poles": [3, 4]}
    if form == "closed-loop":
        plant = {"gain": 8, "zeros": [], "poles": [0, 2]}
    return written("sinusoidal-response", form, plant | {"level": 3, "size": 2, "omega": 4})


def resonant_loop():
    """T = 84/(s² + 10s + 100)."""
    return written("resonance-bandwidth", "closed-loop", {"gain": 84, "a": 2, "b": 8})


def measured_peak():
    return written("resonance-bandwidth", "measured-peak", {"low": 4, "high": 10, "omega": 10})


def plotted(form="straight-lines", side=1):
    """5(1 ± s/10)/(s(1 + s/2)(1 + s/50))."""
    given = {"gain": 5, "n": 1, "zero": 10, "side": side, "poles": [2, 50]}
    return written("bode-identify", form, given)


def plotted_pair():
    return written("bode-identify", "resonant", {"gain": 4, "omega": 20, "zeta": Fraction(1, 10)})


def loop(form="formula", **conventions):
    """10/(s(s + 1)(s + 7)), whose gain at 1 rad/s is 10/(√2·√50)."""
    return written("stability-margins", form, {"gain": 10, "a": 1, "b": 7}, **conventions)


def unstable_plant(**conventions):
    """s² + (4K − 1)s + 8K is stable for K > 1/4."""
    given = {"gain": 4, "zeros": [[1, 2]], "poles": [[1, 0], [1, -1]], "K": Fraction(1, 10)}
    return written("nyquist-encirclements", "origin", given, **conventions)


def undamped_plant():
    """s³ + s² + 4s + 4 − K has one root on the right for K > 4, and none below that."""
    given = {"gain": -1, "zeros": [], "poles": [[1, 0, 4], [1, 1]], "K": 10}
    return written("nyquist-encirclements", "imaginary-pair", given)


@pytest.mark.parametrize(
    ("variant", "answers"),
    [
        (driven, [1.46, -22.2, 2.92, "2.5 + 2.92 sin(4t - 0.387)"]),
        (driven, ["3.27 dB", "-0.387 rad", 2.92, "2.5 + 2.92 cos(4t - 112.2°)"]),
        (lambda: driven("closed-loop"), [0.707, 225, 1.41, "3 - sin(4t) - cos(4t)"]),
        (resonant_loop, [10, 0.5, "7.07 rad/s", 0.97, 12.7]),
        (measured_peak, [0.259, 10.7, "43.1%", 15.9]),
        (plotted, [1, [50, 2], 10, 5.02, "50(s + 10)/(s(s + 2)(s + 50))"]),
        (
            lambda: plotted("with-phase", -1),
            [1, [2, 50], [10], 5, "5(1 - 0.1s)/(s(1 + 0.5s)(1 + 0.02s))"],
        ),
        (plotted_pair, [4, 20, 0.1, "1600/(s^2 + 4s + 400)"]),
        (loop, [1, 36.9, 2.65, "15.0 dB", "644 ms"]),
        (lambda: loop(gain_margin="ratio"), [1, 36.9, 2.65, 5.6, 0.644]),
        (unstable_plant, [1, -1, 0, 2, 0.25]),
        (lambda: unstable_plant(encirclements="counterclockwise"), [1, 1, 0, 2, 0.25]),
        (undamped_plant, [0, 0, 0, 1, 4]),
    ],
)
def test_answers_worked_by_hand_earn_full_marks(variant, answers):
    assert shares(variant(), answers) == [1] * len(answers)


@pytest.mark.parametrize("form", ["bode", "nichols"])
@pytest.mark.parametrize(("convention", "margin"), [("dB", 13.6), ("ratio", 4.8), ("ratio", 6.6)])
def test_margins_read_roughly_from_a_plot_are_right(form, convention, margin):
    variant = loop(form, gain_margin=convention)
    assert shares(variant, [1.08, 34, 2.5, margin, 0.549]) == [1] * 5


@pytest.mark.parametrize(
    ("variant", "answers", "expected"),
    [
        (driven, [2, -22.2, 4, "2.5 + 4 sin(4t - 0.387)"], [0, 1, 1, 1]),
        (resonant_loop, [10, 0.4, 8.25, 1.146, 13.7], [1, 0, 1, 1, 1]),
        (measured_peak, [0.3, 11.04, 37.2, 16.05], [0, 1, 1, 1]),
        (
            plotted,
            [1, [3, 50], [10], 7.54, "7.54(1 + s/10)/(s(1 + s/3)(1 + s/50))"],
            [1, 0.12, 1, 1, 1],
        ),
        (plotted_pair, [4, 20, 0.2, "1600/(s^2 + 8s + 400)"], [1, 1, 0.3, 1]),
        (loop, [1.2, 30.1, 2.65, 15, 0.438], [0, 1, 1, 1, 1]),
        (unstable_plant, [2, -1, 1, 3, 0.25], [0, 1, 1, 1, 1]),
    ],
)
def test_an_early_slip_costs_once(variant, answers, expected):
    assert shares(variant(), answers) == pytest.approx(expected, abs=0.02)


def test_swapping_the_crossovers_does_not_make_the_margins_free():
    assert shares(loop(), [7**0.5, 0, 1, 0, 0]) == [0] * 5


@pytest.mark.parametrize(
    ("variant", "answers", "part", "mistake"),
    [
        (driven, [1.46, -22.2, 2.92, "2.5 + 2.92 sin(4t - 22.2)"], 3, "degrees for radians"),
        (lambda: driven("closed-loop"), [0.707, 45, 1.41, ...], 1, "wrong quadrant"),
        (resonant_loop, [10, 0.5, 7.07, 1.155, 12.7], 3, "dc gain left out"),
        (
            lambda: plotted("with-phase", -1),
            [1, [2, 50], [10], 5, "50(s + 10)/(s(s + 2)(s + 50))"],
            4,
            "zero in the wrong half-plane",
        ),
        (lambda: loop(gain_margin="ratio"), [1, 36.9, 2.65, 15, 0.644], 3, "dB for ratio"),
        (loop, [1, 36.9, 2.65, 5.6, 0.644], 3, "ratio for dB"),
        (unstable_plant, [1, -2, 0, 2, 0.25], 1, "arcs left out"),
    ],
)
def test_a_typical_mistake_is_named(variant, answers, part, mistake):
    assert marks(variant(), answers)[part].mistake == mistake


def test_a_count_that_two_slips_explain_is_not_blamed_on_one():
    """(s² + 4)(s − 1) + 8K has two roots on the right for K = 1, and P = 1, so N = 1.

    The plot starts at −2 and heads downwards, so without the arcs the count is −1 as well.
    """
    given = {"gain": 8, "zeros": [], "poles": [[1, 0, 4], [1, -1]], "K": Fraction(1, 5)}
    variant = written("nyquist-encirclements", "imaginary-pair", given)
    assert shares(variant, [1, 1, 2, 3, 0.5]) == [1] * 5
    assert marks(variant, [1, -1, 0, 3, 0.5])[1].mistake == "arcs left out or sign of N"


def test_the_conventions_reach_the_prompts_and_the_solutions():
    ratio, turned = loop(gain_margin="ratio"), unstable_plant(encirclements="counterclockwise")
    assert "as a ratio" in ratio.parts[3].prompt
    assert "That factor is the gain margin" in ratio.solution
    assert "counterclockwise encirclements" in turned.parts[1].prompt
    assert "So $N = 1$" in turned.solution
    assert "$Z = P - N = 0$" in turned.solution
