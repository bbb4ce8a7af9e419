"""The step, Nyquist and Bode problems: keys worked by hand, follow-through and conventions."""

import math
from fractions import Fraction

import pytest
from chosen_variant import BANK, earned, marks, written

from polemark.problem_bank.errors import Rejected
from polemark.problem_bank.screening import typed

STEP, NYQUIST, BODE = "second-order-step", "nyquist-gain-range", "bode-sketch"


def step(form="transfer-function", given=(200, 10, 100), **conventions):
    """By default ωn = 10 and ζ = 0.5."""
    return written(STEP, form, {"given": [*map(Fraction, given)]}, **conventions)


def unstable_plant(K, **conventions):
    """10/((s − 1)(s + 3)(s + 5)) = 10/(s³ + 7s² + 7s − 15), stable for 1.5 < K < 6.4."""
    parameters = {"gain": 10, "zeros": [], "poles": [[1, -1], [1, 3], [1, 5]], "K": Fraction(K)}
    return written(NYQUIST, "rhp-pole", parameters, **conventions)


def bode(form="integrators", sign=1):
    """1000(10 ± s)/(s(s + 1)(s + 100))."""
    poles = [[1, 1], [1, 100]]
    return written(BODE, form, {"gain": 1000, "zero": [sign, 10], "poles": poles, "integrators": 1})


def total(variant, answers):
    return sum(earned(variant, answers))


@pytest.mark.parametrize(
    ("form", "given"),
    [
        ("transfer-function", (200, 10, 100)),
        ("loop", (38, 2, 4, 6)),
        ("mechanical", (2, 20, 200)),
        ("circuit", (10, 1, 10000)),
    ],
)
def test_each_model_of_the_same_poles_has_the_same_answers(form, given):
    assert total(step(form, given), [10, 0.5, 16.3, 0.363, 0.8]) == 10


def test_a_wrong_natural_frequency_costs_once():
    # ωn = 100 gives ζ = 0.05, and leaves ζωn as it was.
    result = marks(step(), [100, 0.05, 85.4, 0.0315, 0.8])
    assert [mark.earned for mark in result] == [0, 2, 2, 2, 2]
    assert result[0].mistake == "ωn² for ωn"


def test_leaving_out_the_mass_costs_once():
    # s² + 20s + 200 has ωn = 14.1 and ζ = 0.707.
    answers = [14.14, 0.707, 4.32, 0.314, 0.4]
    assert earned(step("mechanical", (2, 20, 200)), answers) == [0, 2, 2, 2, 2]


# For ζ = 0.5 the response last enters the 2% band at ωn·t = 8.08, and the 5% band at 5.29.
@pytest.mark.parametrize(
    ("conventions", "right", "wrong"),
    [
        ({}, [0.8], {0.6: "the 5% band", 0.4: "2ζωn for ζωn"}),
        ({"settling_band": 0.01}, [0.92], {0.6: "the 5% band"}),
        ({"settling_band": 0.05}, [0.6], {0.8: "the 2% band"}),
        (
            {"settling_band": 0.05, "settling_time": "true"},
            [0.529],
            {0.6: "estimate for true time", 0.808: "the 2% band"},
        ),
        ({"settling_band": 0.05, "settling_time": "either"}, [0.529, 0.6], {0.8: "the 2% band"}),
    ],
)
def test_the_settling_time_follows_the_course(conventions, right, wrong):
    variant = step(**conventions)
    part = variant.parts[-1]
    assert f"±{variant.conventions.settling_percent}%" in part.prompt
    assert [part.mark(time).score for time in right] == [1] * len(right)
    assert not any(part.mark(time).score == 1 for time in wrong)
    assert {time: part.mistake_behind(time).name for time in wrong} == wrong


@pytest.mark.parametrize("settling_time", ["true", "either"])
def test_the_true_settling_time_is_followed_through(settling_time):
    variant = step(given=(200, 5, 100), settling_band=0.05, settling_time=settling_time)
    assert earned(variant, [10, 0.5, 16.3, 0.363, 0.529]) == [2, 0, 2, 2, 2]


@pytest.mark.parametrize("settling_time", ["true", "either"])
def test_a_jump_of_the_settling_time_is_rejected_only_where_it_counts(settling_time):
    at_jump = (200, "13.8", 100)  # ζ = 0.69 overshoots by 5.0%
    assert step(given=at_jump, settling_band=0.05).parts[-1].mark(3 / 6.9).score == 1
    with pytest.raises(Rejected, match="jump"):
        step(given=at_jump, settling_band=0.05, settling_time=settling_time)


UNSTABLE_PLANT = [1, [math.sqrt(7)], [-10 / 15, -10 / 64], "1.5 < K < 6.4"]


@pytest.mark.parametrize(("K", "clockwise", "Z"), [("0.5", 0, 1), (3, -1, 0), (10, 1, 2)])
@pytest.mark.parametrize(("sense", "sign"), [("clockwise", 1), ("counterclockwise", -1)])
def test_encirclements_follow_the_course(K, clockwise, Z, sense, sign):
    variant = unstable_plant(K, encirclements=sense)
    assert total(variant, [*UNSTABLE_PLANT, sign * clockwise, Z]) == 10
    assert f" {sense} " in variant.parts[4].prompt
    assert ("Z = P - N" in variant.solution) == (sign < 0)
    assert ("Z = N + P" in variant.solution) == (sign > 0)


@pytest.mark.parametrize(
    ("form", "plant", "answers"),
    [
        ("stable", (6, [], [[1, 1], [1, 2], [1, 3]]), [0, [3.32], [1, -0.1], "K < 10", 2, 2]),
        ("integrator", (3, [], [[1, 0], [1, 1], [1, 2]]), [0, [1.41], [-0.5], "K < 2", 2, 2]),
        ("rhp-zero", (1, [[-1, 4]], [[1, 1], [1, 2]]), [0, [3.74], [2, -1 / 3], "K < 3", 2, 2]),
        ("plot", (1, [[1, 3]], [[1, -2, 5]]), [2, [0.6, -0.5], "K > 2", -2, 0]),
        # Im G = 0 where ω⁴ − 83ω² + 600 = 0, and there G = −400/(ω²(200 − ω²)).
        (
            "conditional",
            (100, [[1, 1], [1, 3]], [[1, 0, 0, 0], [1, 10], [1, 20]]),
            [0, [2.83, 8.66], [-0.26, -0.0427], "3.84 < K < 23.4", 0, 0],
        ),
    ],
)
def test_nyquist_keys_worked_by_hand(form, plant, answers):
    parameters = dict(zip(("gain", "zeros", "poles"), plant, strict=True), K=Fraction(15))
    assert total(written(NYQUIST, form, parameters), answers) == 10


def test_nyquist_mistakes_are_named():
    result = marks(unstable_plant(3), [None, None, None, "0.156 < K < 0.667", 1, None])
    assert [result[3].mistake, result[4].mistake] == ["1/K for K", "sign of N"]
    result = marks(unstable_plant(10), [None, None, None, "0 < K < 1.5", 1, 1])
    assert [result[3].mistake, result[5].mistake] == ["P ignored", "P ignored"]


def test_a_wrong_crossing_frequency_costs_once():
    # At ω² = 16 the real part of the denominator is −127, which puts K = 10 inside the range.
    answers = [1, [4], [-10 / 15, -10 / 127], "1.5 < K < 12.7", -1, None]
    assert earned(unstable_plant(10), answers) == [0.5, 0, 2, 3.5, 1, 0]


def test_the_two_ends_of_the_plot_may_be_listed_too():
    answers = [1, [0, 2.65], [-0.667, -0.156, 0], "1.5 < K < 6.4", -1, 0]
    assert total(unstable_plant(3), answers) == 10


@pytest.mark.parametrize("form", ["rhp-pole", "integrator", "plot"])
def test_about_half_of_the_given_gains_are_stable(form):
    variants = [BANK[NYQUIST].sample(seed, form) for seed in range(20)]
    assert 5 <= sum(variant.parts[-1].key.value == 0 for variant in variants) <= 15


MAGNITUDE = [(0.01, 80), (1, 40), (10, 0), (100, -20), (1000, -60)]
PHASE = [(0.01, -90), (0.1, -90), (1, -135), (100, -135), (1000, -180)]


def test_bode_keys_worked_by_hand():
    assert total(bode(), [100, [1, 10, 100], MAGNITUDE, PHASE]) == 10


def test_a_right_half_plane_zero_changes_only_the_phase():
    variant = bode("rhp-zero", sign=-1)
    lagging = [(0.01, -90), (0.1, -90), (1, -135), (100, -315), (1000, -360)]
    assert total(variant, [100, [1, 10, 100], MAGNITUDE, lagging]) == 10
    assert marks(variant, [None, None, None, PHASE])[-1].mistake == "minimum-phase phase"


def test_a_complex_pair_is_a_double_corner():
    parameters = {"gain": 1000, "zero": [1, 1], "poles": [[1, 100], [1, 4, 100]], "integrators": 0}
    magnitude = [(0.01, -20), (1, -20), (10, 0), (100, -20), (1000, -60)]
    phase = [(0.01, 0), (0.1, 0), (1, 45), (10, 0), (100, -135), (1000, -180)]
    variant = written(BODE, "complex-pair", parameters)
    for corners in ([1, 10, 100], [1, 10, 10, 100]):
        assert total(variant, [0.1, corners, magnitude, phase]) == 10


@pytest.mark.parametrize(
    ("sketch", "name"),
    [
        ([(omega, level + 20) for omega, level in MAGNITUDE], "gain not normalised"),
        ([(omega, level / 2) for omega, level in MAGNITUDE], "10 log for 20 log"),
        ([*MAGNITUDE[:-1], (1000, -20)], "pole drawn as a zero"),
    ],
)
def test_magnitude_mistakes_are_named(sketch, name):
    mark = marks(bode(), [100, [1, 10, 100], sketch, PHASE])[2]
    assert mark.mistake == name
    assert mark.earned < mark.points


def test_a_wrong_bode_gain_costs_once():
    raised = [(omega, level + 20) for omega, level in MAGNITUDE]
    assert earned(bode(), [1000, [1, 10, 100], raised, PHASE]) == [0, 2, 3, 3]


def test_a_wrong_corner_costs_once():
    magnitude = [(0.01, 80), (0.1, 60), (10, -20), (100, -40), (1000, -80)]
    phase = [(0.01, -90), (1, -180), (10, -135), (100, -135), (1000, -180)]
    result = marks(bode(), [100, [0.1, 10, 100], magnitude, phase])
    assert [mark.followed for mark in result] == [False, False, True, True]


@pytest.mark.parametrize("id", [STEP, NYQUIST, BODE])
def test_a_classmates_answers_earn_little(id):
    variants = [BANK[id].sample(seed) for seed in range(12)]
    scores = [
        total(own, [typed(part.key) for part in variants[place - 1].parts])
        for place, own in enumerate(variants)
    ]
    assert sum(scores) / len(scores) < 2.5


def test_the_zero_that_a_list_may_hold_earns_nothing_alone():
    assert earned(unstable_plant(3), [None, 0, [0, 9], None, None, None])[1:3] == [0, 0]
    padded = [None, [0, 2.65], [-0.667, -0.156, 0], None, None, None]
    assert earned(unstable_plant(3), padded)[1:3] == [2, 2]
