"""Second methods with no Laplace transform in them: scipy's expm and numerical linear algebra."""

from collections import Counter
from typing import Any

import numpy as np

from ..brute_force import mode_text

_TIMES = np.linspace(0, 1.5, 9)


def eigenvalues(A: Any) -> list[complex]:
    return [complex(value) for value in np.linalg.eigvals(A).round(6)]


def fitted_motion(A: Any, left: Any, right: Any) -> list[list[str]]:
    """left·e^(At)·right as formulas, by fitting the modes of A to samples of it."""
    from scipy.linalg import expm

    modes = [(p, k) for p, count in Counter(eigenvalues(A)).items() for k in range(count)]
    shapes = np.array([_TIMES**k * np.exp(p * _TIMES) for p, k in modes]).T
    samples = np.array([left @ expm(np.array(A) * t) @ right for t in _TIMES])

    def formula(values: np.ndarray) -> str:
        sizes = np.linalg.lstsq(shapes, values, rcond=None)[0]
        terms = zip(sizes, modes, strict=True)
        return " + ".join(mode_text(size, *mode) for size, mode in terms)

    return [[formula(values) for values in row] for row in np.moveaxis(samples, 0, 2)]


def modes_out_of_reach(A: Any, B: Any) -> list[float]:
    """The real eigenvalues λ at which [λI − A, B] loses rank."""
    return [
        value.real
        for value in eigenvalues(A)
        if np.linalg.matrix_rank(np.column_stack([value * np.eye(len(A)) - A, B]), 1e-7) < len(A)
    ]
