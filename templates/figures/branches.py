"""The branches of a root locus, as continuous curves."""

from collections.abc import Sequence

import numpy as np

from ...solver.system import System
from .frequency import Floats
from .geometry import Points

_STEP = 0.012  # the longest stride along a branch, as a share of the view's radius
_REFINEMENTS = 9


def locus_branches(loop: System, radius: float, key_gains: Sequence[float] = ()) -> list[Points]:
    """The roots of den + K·num as K rises from 0, closely spaced within `radius` of the origin.

    `key_gains`, such as those of the break points, are among the samples. A branch is NaN
    where it is far outside.
    """
    order = max(loop.num.degree, loop.den.degree)
    if order < 1:
        return []
    # In units of the radius, the coefficients are of one size.
    num, den = (
        np.array([float(poly.coefficient(n)) * radius**n for n in range(order, -1, -1)])
        for poly in (loop.num, loop.den)
    )
    typical = np.abs(den).max() / np.abs(num).max()
    gains = np.unique([*(typical * np.geomspace(1e-14, 1e10, 73)), *map(float, key_gains)])
    gains = gains[gains > 0]
    roots = _roots(num, den, gains)
    for _ in range(_REFINEMENTS):
        coarse = np.flatnonzero(_strides(roots) > _STEP)
        if not coarse.size:
            break
        between = np.sqrt(gains[coarse] * gains[coarse + 1])
        gains = np.insert(gains, coarse + 1, between)
        roots = np.insert(roots, coarse + 1, _roots(num, den, between), axis=0)
    branches = _followed(roots)
    far = np.abs(branches) > 1
    branches[1:-1][far[:-2] & far[1:-1] & far[2:]] = np.nan
    return list(radius * branches.T)


def _roots(num: Floats, den: Floats, gains: Floats) -> Points:
    """A row of roots for each gain: the eigenvalues of the companion matrices."""
    coefficients = den + gains[:, None] * num
    leading = np.where(coefficients[:, :1] == 0, 1e-30, coefficients[:, :1])
    companions = np.tile(np.eye(len(num) - 1, k=-1), (len(gains), 1, 1))
    companions[:, 0] = -coefficients[:, 1:] / leading
    return np.linalg.eigvals(companions).astype(complex)


def _distances(roots: Points) -> Floats:
    """[step, i, j]: from root i before a step to root j after it."""
    return np.abs(roots[:-1, :, None] - roots[1:, None, :])


def _strides(roots: Points) -> Floats:
    """How far the roots in view move in each step."""
    distances, in_view = _distances(roots), np.abs(roots) < 1
    leaving, arriving = distances.min(axis=2) * in_view[:-1], distances.min(axis=1) * in_view[1:]
    return np.maximum(leaving, arriving).max(axis=1)


def _followed(roots: Points) -> Points:
    """Reorder each row so that every column is one branch: the closest pairs are joined first."""
    distances = _distances(roots)
    steps, order = np.arange(len(distances)), roots.shape[1]
    successor = np.zeros((len(steps), order), dtype=int)
    for _ in range(order):
        before, after = np.divmod(distances.reshape(len(steps), -1).argmin(axis=1), order)
        successor[steps, before] = after
        distances[steps, before, :] = distances[steps, :, after] = np.inf
    columns = [np.arange(order)]
    for row in successor:
        columns.append(row[columns[-1]])
    return np.take_along_axis(roots, np.array(columns), axis=1)
