import math

import numpy as np
import pytest

from polemark.solver import s
from polemark.solver.nyquist_bands import nyquist_bands


@pytest.mark.parametrize(
    "loop",
    [
        1 / (s + 1),
        6 / ((s + 1) * (s + 2) * (s + 3)),
        10 / ((s - 1) * (s + 3) * (s + 5)),
        (s + 3) / (s * (s - 1)),
        (4 - s) / (s * (s + 2)),
        (s + 1) * (s + 2) / (s**3 * (s + 10) * (s + 20)),
    ],
    ids=str,
)
def test_each_band_counts_the_unstable_closed_loop_poles(loop):
    plot = nyquist_bands(loop)
    num, den = (np.array(poly.coefficients, float) for poly in (loop.num, loop.den))
    for gain in np.logspace(-2.01, 5, 30):
        (band,) = (band for band in plot.bands if gain in band.gains)
        assert (np.roots(np.polyadd(den, gain * num)).real > 0).sum() == band.N + plot.P


def test_moving_a_crossing_moves_its_limit():
    plot = nyquist_bands(10 / ((s - 1) * (s + 3) * (s + 5))).moved_to([-0.125, 0, -0.5])
    assert [plot.gains_with(turns) for turns in (0, -1, 1)] == [[(0, 2)], [(2, 8)], [(8, math.inf)]]
