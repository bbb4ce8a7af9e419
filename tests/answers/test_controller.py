import json

import control
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from svg_reading import words

from polemark.answers import Controller, Limit, PolesAt
from polemark.answers.design.structures import STRUCTURES
from polemark.answers.registry import from_json, preview_reading
from polemark.solver import InputError, s
from polemark.templates.figures.feedback import answer_figure

# python-control gives this design a margin of 50.5° at 8.89 rad/s.
LEAD = Controller(
    "41.7(s + 4.41)/(s + 18.4)",
    4 / (s * (s + 2)),
    "lead",
    [Limit.near("Kv", 20), Limit("phase margin", low=48, weight=2), Limit("crossover", 8, 11)],
)
# The key leaves s² + 10s + 100: 16.3% overshoot, and 0.808 s to settle within 2%.
STEP_LIMITS = [Limit("Kv", 8, 12), Limit("overshoot", high=20), Limit("settling time", high=1)]
PI = Controller("100 + 100/s", 1 / ((s + 1) * (s + 10)), "PI", STEP_LIMITS)
PAIR_LIMITS = [Limit.near("damping ratio", 0.5), Limit.near("natural frequency", 4)]
PD = Controller("20 + 4s", 1 / (s**2 - 4), "PD", PAIR_LIMITS)
PID = Controller(
    "13 + 12/s + 4s", 1 / (s**2 + 4 * s + 1), "PID", [PolesAt([-1 - 1j]), PolesAt([-6])]
)
KEYS = [LEAD, PI, PD, PID]


@pytest.mark.parametrize("key", KEYS)
def test_the_stored_form_marks_as_the_original_does(key):
    stored = from_json(json.loads(json.dumps(key.to_json())))
    assert stored == key
    assert stored.mark(eval(key.source)) == key.mark(key.value)
    assert stored.mark(key.value).score == 1
    assert stored.has_room
    assert "one possible design" in key.shown


@pytest.mark.parametrize(
    "response",
    [
        "50(s + 5)/(s + 25)",
        "10(1 + 0.227s)/(1 + 0.054s)",
        control.tf([41.7, 183.9], [1, 18.4]),
        "41.7 s (s + 4.41)(s + 7)/(s (s + 7)(s + 18.4))",
    ],
)
def test_any_design_that_works_is_right(response):
    assert LEAD.mark(response).score == 1


def test_the_message_gives_what_was_achieved():
    message = PI.mark("100(s + 1)/s").message
    assert "$16.3$%" in message
    assert "$0.808$ s" in message


def test_the_settling_band_is_the_one_given():
    wide = Controller(PI.value, PI.plant, "PI", [Limit("settling time", high=0.6)], band=0.05)
    narrow = Controller(PI.value, PI.plant, "PI", [Limit("settling time", high=0.6)])
    assert (wide.mark(PI.value).score, narrow.mark(PI.value).score) == (1, 0)


@pytest.mark.parametrize(
    ("key", "response", "score"),
    [
        (LEAD, "10(s + 5)/(s + 5.01)", 0.25),  # a gain in disguise: only Kv
        (LEAD, "20(s + 2)/(s + 18)", 0),  # only the margin
        (LEAD, "45(s + 3)/(s + 20)", 0.75),  # Kv is 13.5
        (LEAD, "0.01(s + 1)/(s + 2)", 0),
        (PI, "0.01 + 0.01/s", 0),
        (PD, "20 + 2s", 0.5),
        (PID, "15 + 14/s + 5s", 0.5),  # the real pole is at -7
    ],
)
def test_each_specification_earns_its_share_unless_a_tiny_gain_would(key, response, score):
    assert key.mark(response).score == score


@pytest.mark.parametrize(
    "response",
    [0, 1, 10, "10 + 2s", "10(s + 9)/(s + 8)", "4170(s + 4.41)/((s + 18.4)(s + 100))"],
)
def test_another_structure_earns_nothing(response):
    mark = LEAD.mark(response)
    assert (mark.score, mark.slip) == (0, "wrong structure")


@pytest.mark.parametrize(
    ("key", "response", "slip"),
    [
        (LEAD, "-41.7(s + 4.41)/(s + 18.4)", "unstable loop"),
        (LEAD, "41.7(s + 4.41)(s - 1)/((s + 18.4)(s - 1))", "unstable loop"),
        (LEAD, "5s/(s + 3)", "unstable cancellation"),
        (PD, 20, "unstable loop"),
        (PD, "4(s - 2)", "unstable cancellation"),
        (PD, "4(s - 2.02)", "unstable cancellation"),
        (PD, "20 + 4s - s^2", "unstable loop"),  # a pole is lost at infinity
    ],
)
def test_stability_comes_first(key, response, slip):
    mark = key.mark(response)
    assert (mark.score, mark.slip) == (0, slip)


def test_a_near_cancellation_fails_even_where_the_poles_end_on_the_left():
    # (s - 1)(s + 1000) - 990(s - 1.02) is s² + 9s + 9.8.
    key = Controller(1, 1 / (s - 1), "lead", [Limit("Kp", low=0)])
    assert key.mark("-990(s - 1.02)/(s + 1000)").slip == "unstable cancellation"


@pytest.mark.parametrize(
    ("limit", "score", "room"), [(17, 1, True), (16.2, 1, False), (16, 0, False)]
)
def test_a_limit_met_to_within_rounding_is_met_but_leaves_no_room(limit, score, room):
    key = Controller(PI.value, PI.plant, "PI", [Limit("overshoot", 10, limit)])
    assert (key.mark(key.value).score, key.has_room) == (score, room)


def test_another_key_recognises_one_controller_and_not_the_right_one():
    mistake = LEAD.with_key("10(s + 4.41)/(s + 18.4)")
    assert mistake.mark("10(s + 4.4)/(s + 18.5)").score == 1
    assert mistake.mark(LEAD.value).score < 1
    assert LEAD.with_tolerance(0.002) is LEAD


@pytest.mark.parametrize("structure", STRUCTURES)
def test_the_example_in_a_hint_has_its_structure(structure):
    key = Controller(1, 1 / (s + 1), structure, [Limit("Kp", low=0.1)])
    assert key.mark(key.hint.split('"')[1]).score == 1


def test_a_reader_knows_neither_plant_nor_limits():
    assert LEAD.reader_json() == {"type": "Controller", "structure": "lead"}
    assert (
        preview_reading(LEAD.reader_json(), "2(s+1)/(s+3)").reading == r"$\frac{2(s + 1)}{s + 3}$"
    )
    assert preview_reading(LEAD.reader_json(), "K(s+1)").status == "unreadable"


@pytest.mark.parametrize(
    "build",
    [
        lambda: Limit("bandwidth", low=1),
        lambda: Limit("Kv"),
        lambda: Limit("Kv", 3, 2),
        lambda: PolesAt([1 + 1j]),
        lambda: Controller(1, 1 / s, "notch", STEP_LIMITS),
        lambda: Controller(1, 1 / s, "P", []),
        lambda: Controller(1, "1/(s +", "P", STEP_LIMITS),
    ],
)
def test_an_author_is_told_of_a_bad_option(build):
    with pytest.raises(InputError):
        build()


def test_a_huge_controller_is_refused_without_closing_the_loop():
    huge = "(s + 1.234567)^24/(s + 7.654321)^24"
    assert LEAD.closed_with(LEAD.read(huge)) is None
    assert LEAD.mark(huge).slip == "wrong structure"
    assert "too large or too small" in PI.mark("1e40 + 1/s").message


sizes = st.floats(-7, 7).map(lambda power: float(f"{10**power:.3g}"))


@settings(max_examples=15)
@given(sizes, sizes, sizes)
def test_wild_gains_are_marked_and_drawn_and_earn_nothing_if_unstable(a, b, c):
    responses = (a * (s + b) / (s + c), a + b / s, a + b * s, a + b / s + c * s)
    for key, response in zip(KEYS, responses, strict=True):
        mark = key.mark(response)
        assert mark.status != "unreadable"
        closed = np.array((response * key.plant).characteristic().coefficients, float)
        if np.roots(closed).real.max() > 1e-6:
            assert mark.score == 0
        figure = answer_figure(key, response)
        assert figure is None or figure.svg.startswith("<svg")


@pytest.mark.parametrize(
    ("key", "response", "labels"),
    [
        (LEAD, LEAD.value, ["Allowed crossover", "PM = 50.5°"]),
        (PI, "400 + 400/s", ["limit 20%", "limit 1 s", "overshoot 44.4%"]),
        (PID, "15 + 14/s + 5s", ["Wanted poles", "−7"]),
        (PD, "3", ["Unstable"]),
    ],
)
def test_the_figure_sets_the_design_against_the_limits(key, response, labels):
    shown = " ".join(words(answer_figure(key, key.read(response)).svg))
    assert [label for label in labels if label not in shown] == []
