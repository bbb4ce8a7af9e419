"""The root locus problems: keys worked by hand, follow-through and conventions."""

from fractions import Fraction

import pytest
from chosen_variant import earned, written


def rules(form, poles, zeros=(), pair=()):
    return written(
        "root-locus-rules", form, {"gain": 1, "zeros": zeros, "poles": poles, "pair": pair}
    )


def damped():
    """1/(s(s + 4)(s + 6)) at ζ = 0.5, where ωn = 24/10."""
    given = {"gain": 1, "zeros": [], "plant_poles": [0, 4, 6], "zeta": Fraction(1, 2)}
    return written("root-locus-gain", "calculated", given)


def parameter(form, gain, poles):
    return written("root-locus-parameter", form, {"gain": gain, "poles": poles})


def delayed(form, gain, poles):
    return written("time-delay", form, {"gain": gain, "poles": poles, "T": Fraction(1, 10)})


def unmodelled(form, error, **conventions):
    """A pole at −2 and a gain of 4, with 100/(s² + 10s + 100) left out."""
    given = {"gain": 4, "pole": 2, "zeta": Fraction(1, 2), "omega": 10, "error": Fraction(error)}
    return written("unmodelled-dynamics", form, given, **conventions)


@pytest.mark.parametrize(
    ("form", "given", "answers"),
    [
        (
            "complex-poles",  # s⁴ + 7s³ + 20s² + 24s + K
            {"poles": [0, 3], "pair": [2, 2]},
            ["-3 < s < 0", [45, 135, 225, 315], -1.75, 251.6, [-1.125], 56.8, 1.85],
        ),
        (
            "real-poles",  # s³ + 11s² + 24s + K
            {"poles": [0, 3, 8]},
            ["s <= -8 or -3 <= s <= 0", [60, -60, 180], -3.67, [-1.33], 264, 4.9],
        ),
        (
            "with-zero",  # s³ + 2s² + (2 + K)s + 6K
            {"poles": [0], "zeros": [6], "pair": [1, 1]},
            ["[-6, 0]", [90, 270], 2, -33.7, 1, 1.73],
        ),
        (
            "break-in",  # a circle of radius 6 round the zero
            {"poles": [-5, 0], "zeros": [4]},
            ["(-inf, -4) U (0, 5)", [2, -10], 5, 4.47],
        ),
    ],
)
def test_the_rules_give_the_keys_worked_by_hand(form, given, answers):
    assert sum(earned(rules(form, **given), answers)) == 10


def test_a_wrong_crossing_gain_costs_once():
    answers = ["s < -8 or -3 < s < 0", [60, 180, 300], -3.67, [-1.33], 176, 4]
    assert earned(rules("real-poles", [0, 3, 8]), answers)[-2:] == [0, 1.5]


def test_the_gain_for_a_damping_ratio():
    assert sum(earned(damped(), [2.4, "-1.2 ± 2.08j", 43.8, -7.6])) == 10


def test_a_wrong_natural_frequency_is_carried_to_the_gain_and_the_third_pole():
    # From −2 + 3.46j the poles are 4, 4 and √28 away.
    assert earned(damped(), [4, "-2 ± 3.46j", 84.7, -6]) == [0, 2, 3, 2]


def test_a_pair_read_roughly_from_the_plot_earns_full_marks():
    given = {"gain": 4, "zeros": [25], "plant_poles": [1, 10, 20], "zeta": Fraction(1, 2)}
    variant = written("root-locus-gain", "from-plot", given)
    # The gain is over 10% from the key, but it is the one at the point that was read.
    assert sum(earned(variant, ["-5.2 ± 9.2j", 20.9])) == 10


@pytest.mark.parametrize(
    ("form", "gain", "poles", "answers"),
    [
        ("pole", 30, [0, 2], ["s(s+2)(s+p) + 30", "s(s+2)/(s^3+2s^2+30)", "p > 3", 2.45]),
        ("zero", 6, [1, 3], ["s^3+4s^2+9s+6p", "6/(s(s^2+4s+9))", "0 < p < 6", 3]),
        (
            "rate-feedback",
            100,
            [0, 1, 3],
            ["s^3 + 4s^2 + 3s + 100ps + 100", "100s/(s^3+4s^2+3s+100)", "p > 0.22", 5],
        ),
    ],
)
def test_the_equivalent_loop_of_each_parameter(form, gain, poles, answers):
    assert sum(earned(parameter(form, gain, poles), answers)) == 10


def test_a_slip_in_the_polynomial_is_carried_to_the_end():
    answers = ["s^3+4s^2+12s+6p", "6/(s(s^2+4s+12))", "p < 8", 3.46]
    assert earned(parameter("zero", 6, [1, 3]), answers)[1:] == [4, 2.5, 1.5]


def test_the_delay_margin():
    # |jω(jω + 4)| = 15 at ω = 3, where the margin is 90° − arctan(3/4).
    answers = ["(1 - 0.05s)/(1 + 0.05s)", 3, 53.1, 17.2, 0.309]
    assert sum(earned(delayed("delay-margin", 15, [0, 4]), answers)) == 10


def test_a_wrong_crossover_costs_once():
    answers = ["(20 - s)/(20 + s)", 4, 45, 22.9, 0.196]
    assert earned(delayed("delay-margin", 15, [0, 4]), answers) == [1.5, 0, 2, 2, 2.5]


def test_the_gain_limit_follows_the_students_own_approximant():
    variant = delayed("gain-limit", 2, [4])
    assert sum(earned(variant, ["(20 - s)/(20 + s)", 12, 23.7, 136])) == 10
    assert earned(variant, ["(10 - s)/(10 + s)", 7, 13.4, 76.9]) == [0, 4, 2, 2]


def test_the_limit_from_a_fast_pair():
    # s³ + 12s² + 120s + 200 + 400K, and s times the same with the 400K outside.
    assert sum(earned(unmodelled("speed", "0.1"), [4.5, 3.1, 10.95, -3.24, "no"])) == 10
    assert sum(earned(unmodelled("position", "0.2"), [2.5, 4.31, 4.08, 4.72, "yes"])) == 10


def test_the_gain_margin_follows_the_convention():
    variant = unmodelled("speed", "0.1", gain_margin="ratio")
    assert "as a ratio" in variant.parts[3].prompt
    assert "dB" not in variant.solution
    assert sum(earned(variant, [4.5, 3.1, 10.95, 0.689, "no"])) == 10


def test_the_margin_and_the_verdict_follow_the_students_own_gain():
    assert earned(unmodelled("speed", "0.1"), [2.25, 3.1, 10.95, 2.78, "yes"]) == [
        0,
        3.5,
        2,
        1.5,
        1,
    ]
