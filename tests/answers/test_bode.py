import ast
import json
import random
import re
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from bode_systems import SPAN, STRUCTURES, draw, samples
from hypothesis import given
from hypothesis import strategies as st

from polemark.answers.bode import BodeMagnitude, BodePhase
from polemark.answers.registry import from_json, preview_reading
from polemark.solver.errors import InputError
from polemark.solver.system import s

LAG = BodeMagnitude("50/(s+5)", span=(0.05, 500))
LAG_PHASE = BodePhase("50/(s+5)", span=(0.05, 500))
LAG_POINTS = [(0.05, 20), (5, 20), (500, -20)]
OMEGAS, LEVELS = [0.05, 5, 500], [20, 20, -20]
TYPES = {"magnitude": BodeMagnitude, "phase": BodePhase}


@pytest.fixture(scope="module", params=TYPES)
def kind(request):
    return request.param


@pytest.fixture(scope="module")
def cases(kind):
    return [(sample, TYPES[kind](str(sample), span=SPAN)) for sample in samples(each=4)]


@pytest.mark.parametrize(
    "response",
    [
        LAG_POINTS,
        LAG_POINTS[::-1],
        set(LAG_POINTS),
        (LAG_POINTS,),
        LAG_POINTS * 2,
        np.array(LAG_POINTS),
        np.array(LAG_POINTS).T,
        (np.array(OMEGAS), np.array(LEVELS)),
        dict(LAG_POINTS),
        {"dB": LEVELS, "omega": OMEGAS},
        [{"mag": level, "w": omega} for omega, level in LAG_POINTS],
        [(Fraction(1, 20), "20 dB"), ("5 rad/s", "20*log10(10)"), (500, "−20")],
        [(0.05, 20), ("0.8 Hz", 20), (500, -20)],
        str(LAG_POINTS),
        str(dict(LAG_POINTS)),
        str(np.array(LAG_POINTS)),
        repr(np.array(LAG_POINTS)),
        str([(np.float64(omega), level) for omega, level in LAG_POINTS]),
        str((OMEGAS, LEVELS)),
        f"q4_magnitude = {LAG_POINTS}",
        "(0.05, 20) -> (5, 20) -> (5*10^2, −20)",
        "(0.05 rad/s, 20 dB), (5 rad/s, 20 dB), (500 rad/s, -20 dB)",
        "(0,05; 20) (5; 20) (500; -20)",
        "(0,05, 20), (5, 20), (500, -20)",
        "[0.05 20; 5 20; 500 -20]",
        "0.05, 20\n5, 20\n500, -20",
        r"$\left(0.05, 20\right), (5, 20), (500, -20)$",
    ],
    ids=str,
)
def test_every_way_of_writing_the_points_is_right(response):
    assert LAG.mark(response).status == "right"


@pytest.mark.parametrize(
    "response",
    [
        [(0.1, 40), (100, -20)],
        [[0.1, 40], [100, -20]],
        ([0.1, 100], [40, -20]),
        np.array([[0.1, 100], [40, -20]]),
    ],
    ids=str,
)
def test_a_two_by_two_array_is_read_the_way_that_fits_the_span(response):
    assert BodeMagnitude("10/s", span=(0.1, 100)).read(response) == ((0.1, 40), (100, -20))


@pytest.mark.parametrize(
    ("response", "cause"),
    [
        ([(0, 20), (5, 20), (500, -20)], "zero or negative"),
        ([(level, omega) for omega, level in LAG_POINTS], "frequency first"),
        ([(5, 20)], "two frequencies"),
        ([(0, 5, 20), (5, 20), (500, -20)], "has 3"),
        ((OMEGAS, [*LEVELS, 0]), "3 frequencies but 4 levels"),
        ([(0.05, 20), (5, float("nan")), (500, -20)], "undefined"),
        ([(0.05, 20), (5, 3 + 4j), (500, -20)], "not a number"),
        ([(0.05, 20), (5, ...)], "not a number"),
        (OMEGAS, "not a point"),
        (20, "not a list"),
        ("1" * 40_000 + "x, 2; 3, 4", "not a number"),
        ("1, 2; 1" + " " * 40_000 + "x", "two numbers"),
        ("see my drawing", "not a list"),
        (50 / (s + 5), "a formula"),
        ([("1+1", 0)] * 300, "not plain numbers"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_cannot_be_read_is_explained(response, cause):
    mark = LAG.mark(response)
    assert mark.status == "unreadable"
    assert cause in mark.message


@pytest.mark.parametrize("response", [None, ..., [], [...], "", "[]"], ids=repr)
def test_no_points_is_blank(response):
    assert LAG.mark(response).status == "blank"


@given(st.text("()[]{},;: \n0123456789.-edB", max_size=40))
def test_any_text_is_read_or_refused_with_a_reason(text):
    assert "could not be marked" not in LAG.mark(text).message


@given(st.lists(st.tuples(st.floats(1e-3, 1e4), st.floats(-500, 500)), max_size=40))
def test_any_points_get_a_score(points):
    for key in (LAG, LAG_PHASE):
        mark = key.mark(points)
        assert 0 <= mark.score <= 1
        assert "could not be marked" not in mark.message


def test_straight_lines_and_exact_curves_are_right(kind, cases):
    for sample, key in cases:
        curves = [sample.curve(kind, per_decade) for per_decade in (1, 2, 15)]
        for sketch in (sample.lines(kind), ast.literal_eval(key.source), *curves):
            assert key.mark(sketch).status == "right", sample


def test_an_unsteady_hand_is_right(kind, cases):
    rng = random.Random(3)
    shake = {"magnitude": 1.5, "phase": 5}[kind]
    for sample, key in cases:
        shaken = [
            (omega * 10 ** rng.uniform(-0.04, 0.04), level + rng.uniform(-shake, shake))
            for omega, level in sample.lines(kind)[1:-1]
        ]
        first, *_, last = sample.lines(kind)
        shifted = tuple((name, c * 10 ** rng.uniform(-0.1, 0.1)) for name, c in sample.factors)
        assert key.mark([first, *shaken, last]).status == "right", sample
        assert key.mark(replace(sample, factors=shifted).lines(kind)).status == "right", sample


def test_typical_mistakes_are_not_right_as_lines_or_as_curves(kind, cases):
    for sample, key in cases:
        mistakes = [replace(sample, gain=2 * sample.gain)] if kind == "magnitude" else []
        for index, (name, corner) in enumerate(sample.factors):
            mistakes += [sample.changed(index), sample.changed(index, (name, corner * 2))]
            if name == "pole" or (name, kind) == ("rhp zero", "phase"):
                mistakes.append(sample.changed(index, ("zero", corner)))
        for mistake in mistakes:
            assert key.mark(mistake.lines(kind)).status == "partial", (sample, mistake)
            assert key.mark(mistake.curve(kind, 5)).status == "partial", (sample, mistake)


def test_redundant_points_change_no_mark(kind, cases):
    for sample, key in cases:
        mistake = sample.changed(0, ("zero", 7))
        lines = mistake.lines(kind)
        padded = lines + [(w, mistake.straight(kind, w)) for w in np.logspace(-1.97, 3.9, 30)]
        plain, busy = key.mark(lines), key.mark(padded)
        assert (busy.score, busy.message) == (plain.score, plain.message)


def test_another_system_or_a_flat_line_earns_little(kind):
    rng = random.Random(5)
    others, flats = [], []
    for structure in STRUCTURES * 8:
        own, other = draw(rng, structure), draw(rng, structure)
        key, start = TYPES[kind](str(own), span=SPAN), own.lines(kind)[0][1]
        others.append(key.mark(other.lines(kind)).score)
        flats.append(key.mark([(omega, start) for omega in SPAN]).score)
    assert np.mean(others) < 0.35
    assert max(flats) < 0.05


@pytest.mark.parametrize(
    ("key", "sketch", "words"),
    [
        (LAG, [(0.05, 34), (5, 34), (500, -6)], "level is too high"),
        (LAG, [(0.05, 20), (50, 20), (500, 0)], "corner at 50 rad/s belongs at a lower"),
        (LAG, [(0.05, 20), (5, 20), (500, -60)], "5 to 500 rad/s (−40 dB/decade) is too steep"),
        (LAG, [(0.05, 20), (5, 20), (500, 60)], "corner at 5 rad/s bends the wrong way"),
        (LAG, [(0.05, 20), (500, 20)], "missing between 1 and 10 rad/s"),
        (LAG, [(0.05, 20), (5, 20), (50, 0), (500, 0)], "no corner at 50 rad/s"),
        (LAG, [(0.05, 20), (5, 20)], "stops at 5 rad/s"),
        (LAG, [(5, 20), (500, -20)], "only starts at 5 rad/s"),
        (LAG_PHASE, [(0.05, 0), (5, 0), (5, -90), (500, -90)], "vertical step at 5 rad/s"),
        (LAG_PHASE, [(0.05, 180), (0.5, 180), (50, 90), (500, 90)], "level is too high"),
    ],
)
def test_the_message_names_the_fault(key, sketch, words):
    mark = key.mark(sketch)
    assert mark.status == "partial"
    assert words in mark.message


def test_a_fault_that_is_carried_on_counts_once():
    key = BodeMagnitude("10/((1+s)(1+s/10)(1+s/100))", span=(0.1, 1000))
    mark = key.mark([(0.1, 20), (10, 20), (100, 0), (1000, -40)])
    assert mark.message == "A corner is missing between 0.1 and 10 rad/s."
    assert mark.score > 0.6


def test_a_message_does_not_give_the_corner_away():
    key = BodeMagnitude("370/(s+37)", span=(0.1, 1000))
    for sketch in ([(0.1, 20), (1000, 20)], [(0.1, 0), (10, 0), (1000, -40)]):
        assert not re.search("37|20", key.mark(sketch).message)


@pytest.mark.parametrize(
    ("key", "sketch", "slip"),
    [
        (LAG, [(0.05, 10), (5, 10), (500, -10)], "10 log for 20 log"),
        (LAG, [(0.05, 10), (5, 10), (500, 0.1)], "ratio for dB"),
        (LAG, [(0.05, -20), (5, -20), (500, 20)], "sign"),
        (LAG, [(0.008, 20), (0.8, 20), (80, -20)], "Hz for rad/s"),
        (LAG_PHASE, [(0.05, 0), (0.5, 0), (50, -1.57), (500, -1.57)], "radians for degrees"),
    ],
)
def test_general_slips_are_named(key, sketch, slip):
    mark = key.mark(sketch)
    assert (mark.status, mark.slip) == ("partial", slip)


def test_a_close_pole_and_zero_cannot_be_left_out():
    key = BodeMagnitude("(s+2)/(s+3)", span=(0.1, 100))
    assert key.mark([(0.1, -1.8), (100, -1.8)]).score < 0.1


def test_only_the_span_is_marked():
    assert LAG.mark([(1e-4, 70), (0.01, 20), (5, 20), (5e4, -60), (1e6, 0)]).status == "right"
    assert LAG.mark([(1e3, -26), (1e4, -46)]).status == "wrong"


def test_a_short_sketch_is_right_if_it_shows_every_corner_and_slope():
    assert LAG.mark([(1, 20), (5, 20), (50, 0)]).status == "right"
    assert LAG.mark([(1, 20), (5, 20), (10, 8)]).status == "partial"
    assert LAG_PHASE.mark([(0.5, 0), (50, -90)]).status == "right"
    assert LAG_PHASE.mark([(0.05, 0), (0.5, 0), (5, -45)]).status == "partial"


def test_a_phase_may_be_on_any_turn_or_folded():
    omegas = np.logspace(-1, 2, 40)
    key = BodePhase("1/(s(s+1)(s+4)(s+9))", span=(0.1, 100))
    folded = np.angle(1 / np.polyval(np.poly([0, -1, -4, -9]), 1j * omegas), deg=True)
    for phases in (folded, folded % 360, np.unwrap(folded, period=360) - 720):
        assert key.mark((omegas, phases)).status == "right"


def test_a_resonant_peak_may_be_drawn_in_but_not_invented():
    sketch = [(0.1, 0), (5, 0), (10, 14), (20, -12), (1000, -80)]
    peak = [(0.1, 0), (4, 0), (7.5, 6), (10, 14), (14, 0), (25, -16), (1000, -80)]
    assert BodeMagnitude("100/(s^2+2s+100)", span=(0.1, 1000)).mark(peak).status == "right"
    spike = [(0.1, 0), (10, 0), (10, 14), (10, 0), (1000, -80)]
    assert BodeMagnitude("100/(s^2+2s+100)", span=(0.1, 1000)).mark(spike).status == "right"
    assert BodeMagnitude("100/(s^2+14s+100)", span=(0.1, 1000)).mark(sketch).status == "partial"


def test_thousands_of_samples_through_a_notch_are_right():
    omegas = np.logspace(-2, 2, 4001)
    with np.errstate(divide="ignore"):
        levels = 20 * np.log10(np.abs((1 - omegas**2) / (1 + 1j * omegas) ** 2))
    key = BodeMagnitude("(s^2+1)/(s+1)^2", span=(0.01, 100))
    assert key.mark((omegas, levels)).status == "right"


def test_a_known_mistake_is_a_system_or_points():
    halved = [(0.05, 10), (5, 10), (500, -10)]
    assert LAG.with_key(halved).mark([(0.05, 10.5), (5.5, 10), (500, -10)]).status == "right"
    assert LAG.with_key(halved).mark(LAG_POINTS).status == "partial"
    assert LAG.with_key([[0.05, 20], [500, 40]]).value == ((0.05, 20), (500, 40))
    assert LAG.with_key(50 / (s / 5 + 1)).source == "[(0.05, 34), (5, 34), (500, -6)]"


@pytest.mark.parametrize("key", [LAG, LAG_PHASE, LAG.with_key(LAG_POINTS), BodePhase(1 / (s + 3))])
def test_a_stored_key_comes_back_the_same(key):
    stored = from_json(json.loads(json.dumps(key.to_json())))
    assert (stored, stored.value, stored.span) == (key, key.value, key.span)


def test_the_reader_and_the_hint_hold_no_key():
    other = LAG.with_key("3(s+1)/s")
    assert (other.reader_json(), other.hint) == (LAG.reader_json(), LAG.hint)
    assert "(5, 20 dB)" in preview_reading(LAG.reader_json(), LAG_POINTS).reading


@pytest.mark.parametrize(
    ("key", "span"), [("0", (1, 10)), ("1/(s+", (1, 10)), ("1/s", (0, 10)), ("1/s", 5), ([], None)]
)
def test_a_bad_key_or_span_is_refused(key, span):
    with pytest.raises(InputError):
        BodeMagnitude(key, span=span)
