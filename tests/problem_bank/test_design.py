from fractions import Fraction

import numpy as np
import pytest
from chosen_variant import BANK, marks, written

from polemark.answers import Controller, Limit
from polemark.problem_bank import problem
from polemark.problem_bank.conventions import Conventions
from polemark.problem_bank.design._designs import confirmed
from polemark.problem_bank.errors import Rejected
from polemark.solver import s

DRIVE = {"R": 2, "millihenries": 10, "bandwidth": 1000, "Km": Fraction(1, 2), "J": Fraction(1, 100)}
# The drawn numbers, and answers worked by hand. No design here is the key's own.
BY_HAND = {
    ("lead-design", "bode"): (
        {"gain": 4, "pole": 2, "Kv": 20, "margin": 50},
        [10, 6.17, 18.0, 4.60, "50(s + 4.5)/(s + 22.5)"],
    ),
    ("lead-design", "root-locus"): (
        {"gain": 4, "pole": 2, "overshoot": 15, "settling": 1, "zero": 3},
        ["-4 ± 6.62j", 47.9, 9.41, "15(s + 2)/(s + 8)"],
    ),
    ("lag-design", "standard"): (
        {"gain": 40, "slow": 5, "fast": 10, "Kv": 30, "margin": 45},
        [37.5, -6.02, 2.32, 11.4, "3(s + 0.2)/(s + 0.016)"],
    ),
    ("pid-design", "pid"): (
        {"gain": 2, "poles": [1, 3], "decay": 2, "ringing": 2, "far": 10},
        ["s^3 + 14s^2 + 48s + 80", "22.6 + 40/s + 5s", 0.0375],
    ),
    ("pid-design", "pi"): (
        {"gain": 5, "slow": 2, "fast": 10, "overshoot": 10},
        [16.6, 0.194, "13 + 26/s"],
    ),
    ("pid-design", "maglev"): (
        {"gain": 50, "rate": 20, "zeta": Fraction(1, 2), "omega": 30},
        [[20, -20], 8, "0.6(s + 43.3)", 1.44],
    ),
    ("nested-loop-tuning", "standard"): (
        DRIVE | {"a": Fraction(5, 2)},
        [10, 2000, 400, "8(1 + 1/(0.0063s))", 46.4],
    ),
}


def variant(id, form, **conventions):
    return written(id, form, BY_HAND[id, form][0], **conventions)


def design_in(drawn):
    return next(part.key for part in drawn.parts if part.name == "controller")


@pytest.mark.parametrize(("id", "form"), BY_HAND)
def test_answers_worked_by_hand_earn_full_marks(id, form):
    parts, answers = variant(id, form).parts, BY_HAND[id, form][1]
    scores = [part.mark(answer).score for part, answer in zip(parts, answers, strict=True)]
    assert scores == [1] * len(parts)
    assert sum(part.weight for part in parts) == 10


@pytest.mark.parametrize(("id", "form"), BY_HAND)
def test_no_plain_gain_meets_the_specifications(id, form):
    key = design_in(BANK[id].sample(1, form))
    as_gain = Controller(1, key.plant, "P", key.specifications)
    gains = [float(f"{gain:.3g}") for gain in np.logspace(-2, 3, 30)]
    for limit in key.specifications:
        if getattr(limit, "quantity", "") == "Kv":
            gains.append(limit.low / float((s * key.plant).dc_gain() or 1))
    assert max(as_gain.mark(gain).score for gain in gains) < 1


@pytest.mark.parametrize(
    ("id", "form", "answers"),
    [
        ("lead-design", "root-locus", ["-4 ± 7.74j", 41.8, 9.23, "20.2(s + 3)/(s + 9.23)"]),
        ("pid-design", "pid", ["s^3 + 14s^2 + 48s + 120", "22.5 + 60/s + 5s", 0.025]),
        ("pid-design", "pi", [20.6, 0.163]),
        ("lead-design", "bode", [5, 4.25, 25.2, 3.36, "16.8(s + 3.21)/(s + 10.8)"]),
        ("lag-design", "standard", [50, -8.52, 2.32, 15.2, "3.29(s + 0.232)/(s + 0.0153)"]),
        ("pid-design", "maglev", [[20j, -20j], -8, "0.6s + 10"]),
    ],
)
def test_a_slip_in_the_first_part_costs_only_that_part(id, form, answers):
    drawn = variant(id, form)
    blanks = [None] * (len(drawn.parts) - len(answers))
    first, *later = marks(drawn, answers + blanks)[: len(answers)]
    assert first.status != "right"
    assert [mark.status for mark in later] == ["right"] * len(later)


def test_an_unstable_design_is_not_followed_through():
    drawn = variant("pid-design", "pid")
    assert marks(drawn, ["s^3 + 14s^2 + 48s - 80", "22.5 - 40/s + 5s", None])[1].earned == 0


def test_the_gain_margin_follows_the_course():
    part = variant("lag-design", "standard", gain_margin="ratio").parts[1]
    assert "as a ratio" in part.prompt
    assert part.mark(0.5).score == 1


def test_the_settling_band_follows_the_course():
    drawn = variant("lead-design", "root-locus", settling_band=0.05)
    assert "5% settling time" in drawn.statement
    assert drawn.parts[0].mark("-3 ± 4.97j").score == 1
    assert design_in(drawn).band == 0.05


def test_a_design_that_fails_is_neither_confirmed_nor_set():
    key = Controller(10, 4 / (s * (s + 2)), "P", [Limit("phase margin", low=45)])
    assert confirmed(key).startswith("Phase margin: 17.9")

    @problem("too-hard", "Too hard", draw=lambda rng: {})
    def write(q):
        q.statement("Design a gain.")
        q.part("controller", "Give it.", key)

    with pytest.raises(Rejected, match="misses a specification"):
        write.variant({}, "standard", Conventions())


@pytest.mark.parametrize(
    "gains", [("10 V/A", "2000 V/(A·s)"), ("10 Ω", "2 kΩ/s"), ("10 V per A", "2000 V/A/s")]
)
def test_the_current_controller_gains_may_carry_their_units(gains):
    parts = variant("nested-loop-tuning", "standard").parts
    assert [part.mark(gain).score for part, gain in zip(parts, gains, strict=False)] == [1, 1]


def test_a_lag_is_not_set_where_three_figures_miss_its_crossover():
    # ω² + 10.8ω − 6 = 0 gives (11.9 − 10.8)/2 = 0.55 by hand, and the root is 0.5305.
    drawn = {"gain": 4, "slow": 1, "fast": 6, "Kv": 12, "margin": 50}
    with pytest.raises(Rejected, match="rounding moves the crossover"):
        written("lag-design", "standard", drawn)
