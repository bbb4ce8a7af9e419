"""The formulas for a pair, against the exact analysis of any system."""

import pytest

from polemark.solver import Undefined, bandwidth, resonance, s
from polemark.solver.resonant_pair import ResonantPair


@pytest.mark.parametrize(("zeta", "omega"), [(0.05, 30), (0.3, 2), (0.7, 0.5)])
def test_the_formulas_agree_with_the_general_method(zeta, omega):
    system, pair = 3 / (s**2 + 2 * zeta * omega * s + omega**2), ResonantPair(zeta, omega)
    peak = resonance(system)
    assert (pair.resonant_frequency, pair.relative_peak, pair.bandwidth) == pytest.approx(
        (peak.omega, peak.relative_peak, bandwidth(system).omega)
    )
    assert abs(system(1j * pair.falls_to(0.1))) == pytest.approx(0.3 / omega**2)
    found = ResonantPair.with_peak(peak.relative_peak, peak.omega)
    assert (found.zeta, found.natural_frequency) == pytest.approx((zeta, omega))


@pytest.mark.parametrize("zeta", [0, 0.71, 2])
def test_only_light_damping_gives_a_finite_peak(zeta):
    with pytest.raises(Undefined, match="finite peak"):
        _ = ResonantPair(zeta).relative_peak


def test_a_peak_lies_above_the_dc_gain():
    with pytest.raises(Undefined, match="above the dc gain"):
        ResonantPair.with_peak(1, 5)
