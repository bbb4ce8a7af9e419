from xml.etree import ElementTree

import pytest

from polemark.answers.bode import BodeMagnitude, BodePhase
from polemark.answers.number import Number
from polemark.templates.figures.feedback import answer_figure

KEY = BodeMagnitude("50/(s+5)", span=(0.1, 1000))


def words_in(key, response):
    svg = answer_figure(key, key.read(response)).svg
    return " ".join(ElementTree.fromstring(svg).itertext())


def test_a_type_with_no_figure_gives_none():
    assert answer_figure(Number(3), 4.0) is None


def test_each_fault_is_pointed_out():
    words = words_in(KEY, [(0.1, 40), (50, 40), (1000, 14)])
    for label in ("right sketch", "yours", "too high", "corner too far right"):
        assert label in words


def test_a_phase_on_another_turn_is_drawn_on_the_turn_of_the_key():
    key = BodePhase("50/(s+5)", span=(0.1, 1000))
    words = words_in(key, [(0.1, 360), (0.5, 360), (50, 270), (1000, 270)])
    assert "−90" in words
    assert "270" not in words
    assert "too" not in words


@pytest.mark.parametrize("sketch", [[(0.1, 9e5), (1000, -9e5)], [(1e4, 0), (1e5, 0)]])
def test_a_wild_sketch_leaves_the_right_one_legible(sketch):
    levels = answer_figure(KEY, KEY.read(sketch)).panels[0].y
    assert -200 <= levels.low <= -26 < 20 <= levels.high <= 200
