import itertools
import math
import random
from fractions import Fraction

import numpy as np
import pytest
from random_systems import closed_loop_poles, random_systems, response

from polemark.solver import (
    Poly,
    Undefined,
    gain_range,
    nyquist,
    real_axis_crossings,
    routh,
    routh_with_gain,
    s,
)

INF = math.inf
KNOWN_FACTORS = [  # with their roots right of, on and left of the axis
    (s + 1, (0, 0, 1)),
    (s - 1, (1, 0, 0)),
    (s, (0, 1, 0)),
    (s**2 + 1, (0, 2, 0)),
    (s**2 + 2, (0, 2, 0)),
    (s**2 + s + 1, (0, 0, 2)),
    (s**2 - s + 1, (2, 0, 0)),
    (s**4 + 1, (2, 0, 2)),
    (s**3 + 2, (2, 0, 1)),
    (s**5 + 2, (2, 0, 3)),
]


def test_a_regular_array_by_hand():
    array = routh(s**4 + 2 * s**3 + 3 * s**2 + 4 * s + 5)
    assert [row.entries for row in array.rows] == [(1, 3, 5), (2, 4), (1, 5), (-6,), (5,)]


def test_a_row_of_zeros():
    array = routh((s + 3) * (s**2 + 4))
    assert array.auxiliary == Poly([3, 0, 12])
    assert array.first_column == [1, 3, 6, 12]
    assert array.is_marginal
    assert not routh((s + 3) * (s**2 + 4) ** 2).is_marginal


def test_a_plain_epsilon_is_kept_unless_it_miscounts():
    plain = routh(s**3 + s + 2)
    assert plain.has_epsilon_pivot
    assert not plain.is_epsilon_adjusted
    assert routh((s**3 + 2) * (s**2 + 1)).auxiliary.monic() == Poly([1, 0, 1])


def test_the_array_shows_the_counts_that_its_factors_have():
    rng = random.Random(2)
    for _ in range(150):
        chosen = rng.choices(KNOWN_FACTORS, k=rng.randint(1, 4))
        array = routh(rng.choice([1, -2]) * math.prod(factor for factor, _ in chosen))
        expected = tuple(np.sum([counts for _, counts in chosen], axis=0))
        assert (array.rhp, array.axis, array.lhp) == expected
        assert array.sign_changes == expected[0]


def test_many_zero_pivots_in_a_row():
    assert routh(s**13 + 2).sign_changes == 6


def test_the_array_in_k_is_the_numeric_array_at_each_k():
    gain = Fraction(17, 13)
    for loop in random_systems(30, seed=3):
        column = routh_with_gain(loop).first_column
        at_gain = [entry(gain) if callable(entry) else entry for entry in column]
        if 0 not in at_gain:
            assert at_gain == routh(loop.characteristic(gain)).first_column


@pytest.mark.parametrize(
    ("loop", "pairs"),
    [
        (1 / (s * (s + 1) * (s + 3)), [(0, 12)]),
        ((s + 1) / (s + 2), [(-INF, -2), (-1, INF)]),
        ((1 - s) / (s + 2), [(-2, 1)]),
        ((s + 1) / (s + 1), [(-INF, -1), (-1, INF)]),
        ((s - 1) / ((s - 1) * (s + 2)), []),
        (1 / s**2, []),
        (1 / (-s - 1), [(-INF, 1)]),
        ((s**2 + s + 4) / (s**3 + s**2 + s), [(0, 1), (1, INF)]),  # touches the axis at K = 1
    ],
)
def test_gain_ranges_by_hand(loop, pairs):
    assert gain_range(loop).pairs == pairs


def test_positive_gains_only():
    result = gain_range(1 / (s + 1) ** 3).positive()
    assert result.pairs == [(0, 8)]
    assert [limit.oscillation for limit in result.limits] == [None, pytest.approx(3**0.5)]


def test_gain_ranges_against_closed_loop_poles():
    sweep = [side * 1.03 * 10.0**power for side in (1, -1) for power in np.arange(-3, 3, 0.5)]
    for loop in random_systems(120, seed=4):
        result = gain_range(loop)
        beside = [limit.gain * step for limit in result.limits for step in (0.999, 1.001)]
        for gain in sweep + beside:
            worst = closed_loop_poles(loop, gain).real.max()
            if abs(worst) > 1e-7:
                assert (gain in result) == (worst < 0), (loop, gain)
        if result.intervals:
            for gain in sweep:
                met = all(any(gain in i for i in c.holds) for c in result.routh.conditions)
                assert met == (gain in result)
        for limit in result.limits:
            assert limit.frequencies
            for omega in filter(math.isfinite, limit.frequencies):
                assert np.abs(closed_loop_poles(loop, limit.gain) - 1j * omega).min() < 1e-4


def clockwise_turns(loop):
    """By following 1 + L up a line just right of the axis; the far arc adds nothing."""
    offsets = np.geomspace(1e-8, 1e6, 2500)
    centres = {0.0, *(pole.imag for pole in loop.poles() if pole.real == 0)}
    omegas = np.sort(np.concatenate([c + side * offsets for c in centres for side in (1, -1)]))
    points = 1e-5 + 1j * omegas
    values = loop.num(points) / np.prod([points - pole for pole in loop.poles()], axis=0)
    angles = np.unwrap(np.angle(1 + values / float(loop.den.leading)))
    return round((angles[0] - angles[-1]) / (2 * math.pi))


def test_nyquist_against_the_winding_of_the_plot():
    for loop in random_systems(120, seed=5):
        poles = closed_loop_poles(loop, 1)
        if np.abs(poles.real).min() < 0.01 * np.abs(poles).max():
            continue
        result = nyquist(loop)
        assert (clockwise_turns(loop), sum(poles.real > 0)) == (result.N, result.Z), loop
        if not result.axis_poles:
            assert result.turns_from_crossings == result.N


@pytest.mark.parametrize("loop", [8 / (s + 1) ** 3, -1 / (s + 1), 1 / s**2, (2 - s) / (s + 1)])
def test_a_plot_through_minus_one_has_no_count(loop):
    with pytest.raises(Undefined, match="−1"):
        nyquist(loop)


def test_nyquist_counts_cancelled_poles():
    result = nyquist((s - 1) / ((s - 1) * (s + 2)))
    assert (result.P, result.N, result.Z) == (1, 0, 1)
    assert not nyquist(s / (s * (s + 2))).is_stable


def test_real_axis_crossings():
    found = real_axis_crossings(4 / (s + 1) ** 3)
    assert [(c.omega, c.value) for c in found] == [(0, 4), (3**0.5, -0.5), (INF, 0)]
    for loop, crossing in itertools.chain.from_iterable(
        itertools.product([loop], real_axis_crossings(loop)) for loop in random_systems(30, seed=6)
    ):
        value = response(loop, 1j * min(crossing.omega, 1e12))
        assert value == pytest.approx(float(crossing.value), rel=1e-6, abs=1e-8)
