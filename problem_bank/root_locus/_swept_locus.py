"""Second methods for a root locus: follow the eigenvalues as the gain is swept."""

import math
from itertools import pairwise

import numpy as np

from ...solver import System
from ..brute_force import changes, closed_loop_poles, coefficients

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

    rows = np.sort_complex(closed_loop_poles(loop, changes(real_poles, _GAINS)))
    closest = (min(pairwise(row), key=lambda pair: abs(pair[0] - pair[1])) for row in rows)
    return [float(np.mean(pair).real) for pair in closest]


def at_damping(loop: System, zeta: float) -> tuple[float, np.ndarray]:
    """The first gain that brings the damping down to ζ, and the poles there from left to right."""

    def is_above(gains: np.ndarray) -> np.ndarray:
        poles = closed_loop_poles(loop, gains)
        return (-np.real(poles) / abs(poles)).min(axis=1) > zeta

    gain = float(changes(is_above, _GAINS)[0])
    return gain, np.sort_complex(closed_loop_poles(loop, [gain])[0])
