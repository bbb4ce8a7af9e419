"""Second methods that build no Routh array: determinants and numerical roots, in floats."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

_FAR = 1e4  # an entry beyond this is on its way to infinity


def first_column(coefficients: Sequence[float], length: int | None = None) -> list[float]:
    """The unscaled first column, as ratios of successive Hurwitz determinants."""
    order = len(coefficients) - 1
    padded = np.pad(np.array(coefficients, float), order)
    rows, columns = np.indices((order, order))
    hurwitz = padded[order + 1 + 2 * columns - rows]
    minors = [np.linalg.det(hurwitz[:size, :size]) for size in range(length or order + 1)]
    return [coefficients[0], *(float(lower / upper) for upper, lower in pairwise(minors))]


def third_row(coefficients: Sequence[float]) -> list[float]:
    """The remainder of the first row's polynomial over the second's."""
    is_first = np.arange(len(coefficients)) % 2 == 0
    remainder = np.polydiv(coefficients * is_first, (coefficients * ~is_first)[1:])[1]
    return list(remainder[::2])


def nudged_column(coefficients: Sequence[float], epsilon: float) -> list[float]:
    """The first column of a monic polynomial, moved so that ε stands for a zero third entry."""
    return first_column([*coefficients[:2], coefficients[2] + epsilon, *coefficients[3:]])


def limiting_column(coefficients: Sequence[float]) -> list[float]:
    column = nudged_column(coefficients, 1e-6)
    return [entry * np.inf if abs(entry) > _FAR else round(entry, 3) for entry in column]


def roots(coefficients: Any) -> list[complex]:
    """Rounded, so that a root on an axis lies on it and a repeated root is repeated."""
    return [complex(root) for root in np.round(np.roots(np.array(coefficients, float)), 5)]


def count_roots(coefficients: Sequence[float], side: int) -> int:
    """The roots whose real part has the sign `side`."""
    return sum(bool(np.sign(root.real) == side) for root in roots(coefficients))


def mirrored_roots(coefficients: Sequence[float]) -> list[complex]:
    """The roots r for which −r is a root too."""
    found = roots(coefficients)
    return [root for root in found if min(abs(root + other) for other in found) < 1e-4]
