"""Second methods that share nothing with the solver: plain floats, eigenvalues and bisection."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..solver import System

_MAGNITUDES = np.logspace(-3, 6, 181)
_GAINS = np.concatenate([-_MAGNITUDES[::-1], _MAGNITUDES])


def coefficients(system: System) -> tuple[np.ndarray, np.ndarray]:
    """The numerator and denominator as floats, padded to one length."""
    num, den = (np.array(poly.coefficients, float) for poly in (system.num, system.den))
    length = max(len(num), len(den))
    return np.pad(num, (length - len(num), 0)), np.pad(den, (length - len(den), 0))


def closed_loop_poles(loop: System, gains: Sequence[float] | np.ndarray) -> np.ndarray:
    """A row of poles for each gain, as the eigenvalues of companion matrices."""
    num, den = coefficients(loop)
    closed = den + np.outer(np.asarray(gains, float), num)
    order = len(den) - 1
    companions = np.tile(np.eye(order, k=-1), (len(closed), 1, 1))
    companions[:, 0, :] = -closed[:, 1:] / closed[:, :1]
    return np.linalg.eigvals(companions)


def stable_gains(loop: System, shift: float = 0) -> list[tuple[float, float]]:
    """The ranges of K with every pole left of −shift. It can miss one narrower than 12%."""

    def is_stable(gains: Any) -> np.ndarray:
        return closed_loop_poles(loop, gains).real.max(axis=1) < -shift

    stable = is_stable(_GAINS)
    changes = np.flatnonzero(stable[1:] != stable[:-1])
    low, high = _GAINS[changes], _GAINS[changes + 1]
    for _ in range(24 if len(changes) else 0):
        middle = (low + high) / 2
        is_like_low = is_stable(middle) == stable[changes]
        low, high = np.where(is_like_low, middle, low), np.where(is_like_low, high, middle)
    limits = [0.0 if abs(limit) < 1e-7 else float(limit) for limit in low]
    ends = [-math.inf] * bool(stable[0]) + limits + [math.inf] * bool(stable[-1])
    return list(zip(ends[::2], ends[1::2], strict=True))


def oscillation_at(loop: System, gain: float) -> float:
    """The frequency of the rightmost closed-loop poles."""
    poles = closed_loop_poles(loop, [gain])[0]
    return float(abs(poles[poles.real.argmax()].imag))
