import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from random_systems import floats, random_systems, response
from scipy.linalg import expm
from scipy.signal import tf2ss

from polemark.solver import (
    Poly,
    System,
    Undefined,
    damping_for_overshoot,
    final_value,
    partial_fractions,
    s,
    second_order,
    steady_state,
    step_metrics,
    step_response,
)


def simulated_step(system, duration, doublings=15):
    """By the matrix exponential of a state-space model, with the input as one more state."""
    a, b, c, d = tf2ss(floats(system.num), floats(system.den))
    times = np.arange(2**doublings) * duration / 2**doublings
    advance = expm(np.block([[a, b], [np.zeros((1, len(a) + 1))]]) * times[1])
    states = np.eye(len(a) + 1)[:, -1:]
    for _ in range(doublings):
        states, advance = np.hstack([states, advance @ states]), advance @ advance
    return times, (np.hstack([c, d]) @ states)[0]


def test_step_metrics_against_a_simulation():
    for system in random_systems(80, seed=10, stable=True):
        times, values = simulated_step(system, 22 / -max(pole.real for pole in system.poles()))
        metrics, ratio = step_metrics(system, band=0.05), values / response(system, 0)
        near = {"abs": 2.01 * times[1]}
        outside = times[np.abs(ratio - 1) > 0.05]
        rise = times[ratio >= 0.9][0] - times[ratio >= 0.1][0]
        assert metrics.settling_time == pytest.approx(outside.max(initial=0), **near), system
        assert metrics.rise_time == pytest.approx(rise, **near), system
        overshoot = 100 * max(ratio.max() - 1, 0)
        assert metrics.overshoot_percent == pytest.approx(overshoot, rel=1e-3, abs=1e-4), system
        if overshoot > 0.01:
            assert metrics.peak_time == pytest.approx(times[ratio.argmax()], **near), system
        closed_form = step_response(system)(times[::64])
        assert closed_form == pytest.approx(values[::64], abs=1e-8 * np.abs(values).max())


@pytest.mark.parametrize("zeta", [1e-9, 1e-3, 0.3, 0.95])
def test_a_pair_follows_the_formulas(zeta):
    system = 4 / (s**2 + 4 * zeta * s + 4)
    metrics, pair = step_metrics(system), second_order(system)
    assert (pair.zeta, pair.natural_frequency) == pytest.approx((zeta, 2))
    assert metrics.peak_time == pytest.approx(pair.peak_time)
    assert metrics.overshoot_percent == pytest.approx(pair.overshoot_percent)
    assert damping_for_overshoot(pair.overshoot_percent) == pytest.approx(zeta, rel=1e-6)
    assert pair.settling_estimate(0.05) == pytest.approx(3 / (2 * zeta))
    if zeta < 0.01:
        assert metrics.settling_time == pytest.approx(math.log(50) / (2 * zeta), abs=math.pi / 2)


def test_a_stiff_system_follows_its_slow_pole():
    metrics = step_metrics(1 / ((s + 1e-5) * (s**2 + s + 1e12)))
    assert metrics.settling_time == pytest.approx(1e5 * math.log(50))
    assert metrics.peak_time is None


def test_poles_that_nearly_coincide_lose_no_digits():
    near, repeated = 1 / ((s + 1) * (s + 1 + Fraction(1, 10**9)) ** 2), 1 / (s + 1) ** 3
    assert step_metrics(near).rise_time == pytest.approx(step_metrics(repeated).rise_time)
    assert step_response(near)(2.0) == pytest.approx(1 - 5 * math.exp(-2))


def test_a_jump_at_the_start():
    metrics = step_metrics((3 * s + 1) / (s + 1))
    assert (metrics.overshoot_percent, metrics.peak_time, metrics.rise_time) == (200, 0, 0)
    assert metrics.settling_time == pytest.approx(math.log(100))
    assert step_metrics(System(3)).settling_time == 0


def test_a_response_that_only_touches_its_final_value_has_no_peak():
    error = -(1 / (s + 1) - (s + 1) / ((s + 1) ** 2 + 25)) - 1 / (s + 40)
    assert step_metrics(1 + s * error).peak_time is None


@pytest.mark.parametrize(("zeta", "is_near"), [(0.779, True), (0.781, True), (0.65, False)])
def test_a_jump_in_the_settling_time_is_noticed(zeta, is_near):
    assert step_metrics(1 / (s**2 + 2 * zeta * s + 1)).settling_is_near_jump() == is_near


@pytest.mark.parametrize(
    ("system", "reason"),
    [
        (1 / (s - 1), "right half-plane"),
        (1 / (s**2 + 1), "imaginary axis"),
        (s / (s + 1), "final value is 0"),
        (s + 1, "improper"),
    ],
)
def test_steps_with_no_metrics(system, reason):
    with pytest.raises(Undefined, match=reason):
        step_metrics(system)


def test_an_unstable_response_still_has_a_closed_form():
    ramp = pickle.loads(pickle.dumps(step_response(2 / s)))
    assert ramp([-1, 0, 3]) == pytest.approx([0, 0, 6])


def test_partial_fractions_by_hand():
    result = partial_fractions((s**3 + 1) / (s * (s + 2) ** 2))
    assert result.direct == Poly([1])
    assert [t.system for t in result.terms] == [0.25 / s, -4.25 / (s + 2), 3.5 / (s + 2) ** 2]


def test_partial_fractions_add_up():
    point = 0.37 + 1.21j
    for system in [*random_systems(40, seed=11), s**7 / (s**3 + s + 1) ** 2]:
        result = partial_fractions(system)
        total = sum((term.system for term in result.terms), System(result.direct))
        residues = sum(r.coefficient / (point - r.pole) ** r.power for r in result.residues)
        assert result.direct(point) + residues == pytest.approx(response(system, point))
        if result.is_exact:
            assert total.cancelled() == system
        else:
            values = [term.system(point) for term in result.terms]
            assert result.direct(point) + sum(values) == pytest.approx(response(system, point))


@pytest.mark.parametrize(
    ("loop", "order", "errors"),
    [
        (8 / (s + 2), 0, (Fraction(1, 5), math.inf, math.inf)),
        (8 / (s * (s + 2)), 1, (0, 0.25, math.inf)),
        (4 * (s + 1) / s**2, 2, (0, 0, 0.25)),
        (3 * (s + 1) / (s * (s - 1)), 1, (0, Fraction(-1, 3), -math.inf)),
    ],
)
def test_steady_state_errors(loop, order, errors):
    result = steady_state(loop)
    assert result.system_type == order
    assert (result.step_error, result.ramp_error, result.parabola_error) == errors


def test_the_final_value_theorem_needs_stability():
    assert final_value(6 / (s * (s + 2))) == 3
    with pytest.raises(Undefined, match="oscillates"):
        final_value(1 / (s**2 + 1))
    with pytest.raises(Undefined, match="grows"):
        final_value(1 / (s * (s - 1)))
    with pytest.raises(Undefined, match="not stable"):
        steady_state(1 / s**2)
