"""In every form, copying and guessing do not pay, and honest rounding costs nothing."""

import re
from functools import partial
from itertools import pairwise
from statistics import mean

import pytest
from chosen_variant import FORMS, earned, sampled

from polemark.problem_bank.screening import typed

MOST_FOR_NO_WORK = 3.5  # of 10 points, on average

pytestmark = pytest.mark.parametrize(("id", "form"), FORMS)


def variants(id, form, count=3):
    return [sampled(id, form, seed) for seed in range(1, count + 1)]


def pays(totals_over):
    """A few variants can favour a shortcut by chance, so a high mean is tried again on more."""
    return all(mean(totals_over(count)) >= MOST_FOR_NO_WORK for count in (3, 24))


def to_three_figures(key):
    source = re.sub(r"(?<![\w.])\d+\.?\d*(e[-+]?\d+)?", lambda n: f"{float(n[0]):.3g}", key.source)
    return eval(source)


def test_a_classmates_answers_earn_little(id, form):
    def totals(count):
        for own, other in pairwise(variants(id, form, count)):
            yield sum(earned(own, [typed(part.key) for part in other.parts]))

    assert not pays(totals)


def test_one_guess_for_every_part_earns_little(id, form):
    def totals(guess, count):
        return [sum(earned(v, [guess] * len(v.parts))) for v in variants(id, form, count)]

    assert [guess for guess in (0, 1, "none") if pays(partial(totals, guess))] == []


def test_keys_to_three_figures_earn_full_marks(id, form):
    for variant in variants(id, form):
        answers = [to_three_figures(part.key) for part in variant.parts]
        assert sum(earned(variant, answers)) == pytest.approx(10), answers
