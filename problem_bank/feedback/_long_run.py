"""A second method for final values: run the signal for a long time, with no theorem."""

import math

import numpy as np
from numpy.typing import ArrayLike

# Unevenly spaced, so that no oscillation looks the same at all three.
_LATE_TIMES = np.array([500, 707.1, 1000.3])


def long_run_value(num: ArrayLike, den: ArrayLike) -> float | None:
    """Where the signal with the transform num/den ends up: a number, ±inf, or None if it swings.

    A mode slower than about e^(−0.03t) is taken for one that never decays.
    """
    from scipy.linalg import expm
    from scipy.signal import tf2ss

    A, B, C, _ = tf2ss(num, den)
    with np.errstate(all="ignore"):
        late = np.array([(C @ expm(A * time) @ B).item() for time in _LATE_TIMES])
    if not np.isfinite(late).all():
        return None
    if np.allclose(late, late[0], rtol=1e-5, atol=1e-7):
        return float(late[0])
    grows = (late[1:] / late[:-1] > 1.2).all() and abs(late[0]) > 1
    return math.copysign(math.inf, late[0]) if grows else None
