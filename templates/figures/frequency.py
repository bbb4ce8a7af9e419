"""Samples of a frequency response, and axes in decibels and degrees."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...solver.bode import BodeForm
from .axis import Axis
from .plot import Range

Floats = NDArray[np.float64]
FREQUENCY_TITLE = "Frequency ω (rad/s)"
MAGNITUDE_TITLE = "Magnitude (dB)"
PHASE_TITLE = "Phase (degrees)"
_DECIBEL_STEPS = {2: 0.5, 5: 1, 10: 2, 20: 5, 40: 10, 100: 20}  # major: minor
_DEGREE_STEPS: dict[int, float] = {15: 5, 30: 5, 45: 15, 90: 15, 180: 30, 360: 90}


def frequencies(form: BodeForm, span: Range, per_decade: int = 60) -> Floats:
    """Frequencies over the span, crowded about each resonance but never on a pole."""
    low, high = span
    omegas = [np.geomspace(low, high, math.ceil(per_decade * math.log10(high / low)) + 1)]
    for factor in form.factors:
        if factor.zeta is not None and abs(factor.zeta) < 0.3:
            offsets = np.geomspace(abs(factor.zeta) / 20 or 1e-7, 0.5, 2 * per_decade)
            omegas += [factor.corner * np.exp(side * offsets) for side in (-1, 1)]
    grid = np.unique(np.concatenate(omegas))
    return grid[(low <= grid) & (grid <= high) & away_from_axis_roots(form, grid, 5e-8)]


def away_from_axis_roots(form: BodeForm, omegas: Floats, share: float) -> NDArray[np.bool_]:
    """Which frequencies differ by more than `share` from every pole and zero on the axis."""
    corners = np.array([factor.corner for factor in form.factors if factor.zeta == 0])
    return np.abs(omegas[:, None] / corners - 1).min(axis=1, initial=np.inf) > share


def phase_with_delay(form: BodeForm, omegas: ArrayLike, delay: float) -> Floats:
    return form.exact_phase(omegas) - np.degrees(np.asarray(omegas, dtype=float) * float(delay))


def decibel_axis(values: ArrayLike, limits: Range | None = None) -> Axis:
    return _stepped_axis(values, limits, MAGNITUDE_TITLE, _DECIBEL_STEPS, 9, 10)


def degree_axis(values: ArrayLike, limits: Range | None = None, divisions: int = 7) -> Axis:
    return _stepped_axis(values, limits, PHASE_TITLE, _DEGREE_STEPS, divisions, 60)


def _stepped_axis(
    values: ArrayLike,
    limits: Range | None,
    title: str,
    steps: dict[int, float],
    divisions: int,
    least_extent: float,
) -> Axis:
    """An axis in customary steps, which ends at the first fine line clear of the values."""
    data = np.asarray(values, dtype=float)
    low, high = limits or (float(data.min()), float(data.max()))
    extent = max(high - low, least_extent)
    step = next((step for step in steps if extent / step <= divisions), max(steps))
    minor = steps[step]
    if not limits:
        spare = (1.14 * extent - (high - low)) / 2
        low, high = (low - spare) // minor * minor, -((-high - spare) // minor) * minor
    return Axis(low, high, title, step=step, minor=minor)
