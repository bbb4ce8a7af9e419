"""Second methods for a root locus: follow the eigenvalues as the gain is swept."""

import math
from itertools import pairwise

import numpy as np

from ...solver import System
from ..brute_force import closed_loop_poles, coefficients, oscillation_at, stable_gains

_GAINS = np.logspace(-3, 6, 91)


def segments(loop: System) -> list[tuple[float, float]]:
    """The stretches of the real axis with an odd number of poles and zeros to their right."""
    roots = np.concatenate([np.roots(poly) for poly in coefficients(loop)])
    ends = sorted((root.real for root in roots if abs(root.imag) < 1e-9), reverse=True)
    return list(pairwise([-math.inf, *ends[::-1]]))[::-2]


def far_poles(loop: System) -> np.ndarray:
    """The poles that leave for infinity, at a gain that has taken them most of the way."""
    excess = loop.relative_degree
    poles = closed_loop_poles(loop, [1e6**excess])[0]
    return poles[np.argsort(-abs(poles))[:excess]]


def departure(loop: System) -> float:
    """The direction, in degrees, in which a small gain moves the highest pole."""
    before, after = (row[row.imag.argmax()] for row in closed_loop_poles(loop, [0, 1e-7]))
    return float(np.angle(after - before, deg=True))


def break_points(loop: System) -> list[float]:
    """Where two poles meet as the number of real ones changes."""

    def real_poles(gains: np.ndarray) -> np.ndarray:
        return (np.imag(closed_loop_poles(loop, gains)) == 0).sum(axis=1)

    counts = real_poles(_GAINS)
    changes = np.flatnonzero(np.diff(counts))
    low, high = _GAINS[changes], _GAINS[changes + 1]
    for _ in range(16):
        middle = (low + high) / 2
        is_like_low = real_poles(middle) == counts[changes]
        low, high = np.where(is_like_low, middle, low), np.where(is_like_low, high, middle)
    rows = np.sort_complex(closed_loop_poles(loop, low))
    closest = (min(pairwise(row), key=lambda pair: abs(pair[0] - pair[1])) for row in rows)
    return [float(np.mean(pair).real) for pair in closest]


def axis_crossing(loop: System) -> tuple[float, float]:
    """The highest gain at which stability changes, and the frequency there."""
    gain = max(end for pair in stable_gains(loop) for end in pair if math.isfinite(end))
    return gain, oscillation_at(loop, gain)


def at_damping(loop: System, zeta: float) -> tuple[float, np.ndarray]:
    """The first gain that brings the damping down to ζ, and the poles there from left to right."""

    def is_above(gains: np.ndarray | list[float]) -> np.ndarray:
        poles = closed_loop_poles(loop, gains)
        return (-np.real(poles) / abs(poles)).min(axis=1) > zeta

    first = int(is_above(_GAINS).argmin())
    low, high = float(_GAINS[first - 1]), float(_GAINS[first])
    for _ in range(18):
        middle = (low + high) / 2
        low, high = (middle, high) if is_above([middle])[0] else (low, middle)
    return low, np.sort_complex(closed_loop_poles(loop, [low])[0])
