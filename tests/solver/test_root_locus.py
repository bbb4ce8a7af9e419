import math

import numpy as np
import pytest
from random_systems import closed_loop_poles, random_systems, response

from polemark.solver import Undefined, gain_at, gains_for_damping, root_locus, s

LOOPS = random_systems(60, seed=12)


def direction(angle):
    return np.exp(1j * math.radians(angle))


def test_the_rules_by_hand():
    locus = root_locus(1 / (s * (s + 3) ** 2))
    assert [(part.low, part.high) for part in locus.segments] == [(-math.inf, 0)]
    assert (locus.centroid, locus.asymptote_angles) == (-2, (-60, 60, 180))
    assert [(p.point, p.gain, p.kind) for p in locus.break_points] == [(-1, 4, "breakaway")]
    assert [(c.omega, c.gain) for c in locus.axis_crossings] == [(3, 54)]


def test_break_points_off_the_axis():
    (found,) = root_locus(1 / (s * (s + 4) * (s**2 + 4 * s + 20))).complex_break_points
    assert (found.point, found.gain) == pytest.approx((-2 + 6**0.5 * 1j, 100))


def test_a_pole_through_the_origin_is_listed_apart():
    locus = root_locus(1 / ((s - 1) * (s + 2)))
    assert (locus.axis_crossings, locus.origin_gain) == ((), 2)


def test_a_constant_has_no_locus():
    with pytest.raises(Undefined):
        root_locus((s + 1) / (s + 1))


def test_segments_and_break_points_against_the_gain_along_the_axis():
    points = np.linspace(-60.0003, 60.0001, 100_001)
    for loop in LOOPS:
        locus = root_locus(loop)
        gains = -1 / response(loop, points)
        for point, gain in zip(points[::997], gains[::997], strict=True):
            assert any(point in part for part in locus.segments) == (gain > 0)
        ends = [root.real for root in loop.poles() + loop.zeros() if not root.imag]
        slopes = np.diff(gains)
        turns = [
            (pytest.approx(points[k + 1], abs=3e-3), "breakaway" if slopes[k] > 0 else "break-in")
            for k in np.flatnonzero(slopes[:-1] * slopes[1:] < 0)
            if gains[k + 1] > 0 and all(abs(points[k + 1] - end) > 0.01 for end in ends)
        ]
        found = [p for p in locus.break_points if abs(p.point) < 60 and p.kind != "meeting"]
        assert [(p.point, p.kind) for p in found] == turns, loop


def test_angles_point_along_the_locus():
    for loop in LOOPS:
        locus = root_locus(loop)
        near = [
            end.point + 1e-3 * direction(angle)
            for end in locus.departures + locus.arrivals
            for angle in end.angles
        ]
        far = [float(locus.centroid) + 1e4 * direction(a) for a in locus.asymptote_angles]
        for point in near:
            assert abs(np.angle(-response(loop, point))) < 0.05, loop
        for point in far:
            assert abs(np.angle(-response(loop, point))) < 1e-5, loop


@pytest.mark.parametrize("zeta", [0, 0.6, 2**-0.5])
def test_gains_for_a_damping_ratio_against_a_sweep(zeta):
    ray = np.geomspace(1.03e-3, 1e3, 20_001) * complex(-zeta, math.sqrt(1 - zeta**2))
    for loop in random_systems(30, seed=13, axis=False):
        values = response(loop, ray)
        changes = np.flatnonzero(values.imag[:-1] * values.imag[1:] < 0)
        crossed = [ray[k] for k in changes if values[k].real < 0 and values[k + 1].real < 0]
        found = gains_for_damping(loop, zeta)
        assert sorted((p.point for p in found), key=abs) == pytest.approx(crossed, rel=2e-3), loop
        for p in found:
            assert np.abs(closed_loop_poles(loop, p.gain) - p.point).min() < 1e-6
            assert gain_at(loop, p.point) == pytest.approx(p.gain)
