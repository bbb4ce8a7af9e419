import math

import numpy as np
import pytest
from random_systems import closed_loop_poles, random_systems, response

from polemark.solver import (
    Undefined,
    bandwidth,
    bode_form,
    delay_phase,
    margins,
    pade,
    resonance,
    s,
)

OMEGAS = np.geomspace(1.01e-4, 1e4, 60_001)


def sign_changes(values):
    return np.flatnonzero(values[:-1] * values[1:] < 0)


def test_crossovers_against_a_sweep():
    for loop in random_systems(80, seed=7):
        result, values = margins(loop), response(loop, 1j * OMEGAS)
        axis = [pole.imag for pole in loop.poles() if pole.real == 0 and pole.imag > 0]

        def is_clear(omega, axis=axis):
            return 2e-4 < omega < 9e3 and all(abs(omega / pole - 1) > 1e-3 for pole in axis)

        unit = [w for w in OMEGAS[sign_changes(np.abs(values) - 1)] if is_clear(w)]
        real = [OMEGAS[k] for k in sign_changes(values.imag) if values[k].real < 0]
        found = [c for c in result.gain_crossovers if is_clear(c.omega)]
        assert [c.omega for c in found] == pytest.approx(unit, rel=1e-3)
        for c in found:
            turned = -np.exp(1j * math.radians(c.phase_margin_deg))
            assert response(loop, 1j * c.omega) == pytest.approx(turned)
            assert -180 < c.phase_margin_deg <= 180
        omegas = [c.omega for c in result.phase_crossovers]
        assert omegas == pytest.approx(list(filter(is_clear, real)), rel=1e-3), loop
        for c in result.phase_crossovers:
            assert response(loop, 1j * c.omega) == pytest.approx(-(10 ** (-c.gain_margin_db / 20)))


def test_a_crossover_at_plus_one_has_a_margin_of_180():
    assert margins(3 * s / (s**2 + 3 * s + 2)).phase_margin_deg == 180


def test_degenerate_loops():
    assert margins((1 - s) / (1 + s)).has_unit_gain_everywhere
    assert margins(4 / s**2).is_real_everywhere
    assert margins(4 / s**2).phase_margin_deg == 0


@pytest.mark.parametrize(
    ("loop", "delay"),
    [(2 / s, math.pi / 4), (0.5 / (s + 1), math.inf), (2 * s / (s + 1), 0), (0.5 / (s - 1), None)],
)
def test_delay_margin_by_hand(loop, delay):
    assert margins(loop).delay_margin == pytest.approx(delay)


def test_the_delay_margin_is_where_a_pade_model_fails():
    for loop in [3 / (s * (s + 2)), 4 * (s + 1) / (s * (s - 1)), 3 * s / (s**2 + s + 4)]:
        delay = margins(loop).delay_margin
        worst = [closed_loop_poles(loop * pade(delay * k, 6), 1).real.max() for k in (0.99, 1.01)]
        assert worst[0] < 0 < worst[1]


def test_pade():
    assert pade(0.5) == (4 - s) / (4 + s)
    assert pade(1, 2) == (s**2 - 6 * s + 12) / (s**2 + 6 * s + 12)
    assert delay_phase(0.5, math.pi) == -90


def test_bandwidth_and_resonance_against_a_sweep():
    for system in random_systems(80, seed=8, stable=True):
        gains = np.abs(response(system, 1j * OMEGAS))
        low = OMEGAS[gains < abs(response(system, 0)) / 2**0.5]
        if low.size:
            assert bandwidth(system).omega == pytest.approx(low[0], rel=1e-3)
        else:
            with pytest.raises(Undefined, match="never falls"):
                bandwidth(system)
        middle = gains[1:-1]
        peaks = middle[(middle > gains[:-2]) & (middle > gains[2:])]
        if peaks.size:
            assert resonance(system).peak == pytest.approx(peaks.max(), rel=1e-4)
        else:
            with pytest.raises(Undefined, match="no peak"):
                resonance(system)


@pytest.mark.parametrize(
    ("analysis", "system"),
    [(bandwidth, 1 / s), (bandwidth, s / (s + 1)), (resonance, 1 / (s**2 + 1)), (bode_form, 0 * s)],
)
def test_what_does_not_exist(analysis, system):
    with pytest.raises(Undefined):
        analysis(system)


def test_a_bode_sketch_by_hand():
    form = bode_form(-100 * (s - 1) / (s * (s + 10)))
    assert (form.gain, form.integrators, form.corners) == (10, 1, [1, 10])
    assert form.magnitude_points() == [(0.1, 40), (1, 20), (10, 20), (100, 0)]
    assert form.phase_points() == [(0.1, -90), (1, -135), (10, -225), (100, -270)]


def test_a_negative_gain_starts_180_degrees_lower():
    assert bode_form(-s / (s + 1)).initial_phase == -90


def test_a_pair_is_a_double_corner_and_an_undamped_one_lags():
    form = bode_form(100 / (s**2 + 100))
    assert form.magnitude_points() == [(1, 0), (10, 0), (100, -40)]
    assert list(form.exact_phase([9, 11])) == [0, -180]


def test_bode_curves_against_the_frequency_response():
    omegas = OMEGAS[::50]
    for system in random_systems(60, seed=9):
        form = bode_form(system)
        magnitude, phase = form.exact_magnitude(omegas), form.exact_phase(omegas)
        rebuilt = 10 ** (magnitude / 20) * np.exp(1j * np.radians(phase))
        np.testing.assert_allclose(rebuilt, response(system, 1j * omegas), rtol=1e-6)
        span = omegas[0], omegas[-1]
        for points, curve in (form.magnitude_points, magnitude), (form.phase_points, phase):
            ends = [points(span)[end][1] for end in (0, -1)]
            assert ends == pytest.approx(curve[[0, -1]], abs=0.5)
