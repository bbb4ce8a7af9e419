"""A gain at which a student's stable range is wrong, and the closed-loop poles there."""

import math
from collections.abc import Iterator
from itertools import pairwise

from ...solver.notation import tex
from ...solver.system import System
from .closeness import is_close
from .regions import Region


def counterexample(
    given: Region, key: Region, loop: System, shift: float, variable: str, tolerance: float
) -> str:
    """A sentence, or nothing if the two ranges differ only within the tolerance."""
    for gain in _trial_gains(sorted({*given.ends, *key.ends})):
        is_stable = gain in key
        if is_stable == (gain in given) or any(is_close(gain, end, tolerance) for end in key.ends):
            continue
        closed = loop.characteristic(gain)
        # The key may come from a student's own earlier answer, so the loop has the last word.
        if closed.degree < 1 or closed.shifted(-shift).is_stable() != is_stable:
            continue
        edge = f"left of ${tex(-shift)}$" if shift else "in the left half-plane"
        verdict = (
            f"all {edge}, yet your range leaves this value out"
            if is_stable
            else f"not all {edge}, yet your range includes this value"
        )
        poles = tex(closed.roots(), digits=3)
        return f"At ${variable} = {tex(gain)}$ the closed-loop poles are ${poles}$: {verdict}."
    return ""


def _trial_gains(ends: list[float]) -> Iterator[float]:
    """A round number inside each stretch between the ends, and one beyond each side."""
    ends = ends or [0.0]
    padded = [ends[0] - 2 * (abs(ends[0]) or 1), *ends, ends[-1] + 2 * (abs(ends[-1]) or 1)]
    for low, high in reversed(list(pairwise(padded))):
        middle = low / 2 + high / 2
        for figures in range(1, 5):
            gain = float(f"{middle:.{figures}g}")
            if math.isfinite(gain) and abs(gain - middle) <= (high - low) / 4:
                yield gain
                break
