"""The geometry of a Bode sketch: a broken line over log₁₀ ω, and the scale it is judged on."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Points = tuple[tuple[float, float], ...]
Span = tuple[float, float]

#: How far a corner may be from its place, in decades. It admits 8 for 10, but not 3 for 2.
CORNER_TOLERANCE = 0.105
MOST_VERTICES = 32
_HAIR = 1e-9


@dataclass(frozen=True)
class Scale:
    """The vertical axis. `slope` is that of one real pole or zero, per decade.

    `tolerance` is allowed in the level of a vertex, and `margin` around the whole of the band
    between the straight lines and the exact curve.
    """

    kind: Literal["magnitude", "phase"]
    unit: str
    slope: float
    tolerance: float
    margin: float

    def written(self, level: float) -> str:
        digits = f"{round(level, 1) + 0.0:g}".replace("-", "−")
        return f"{digits} dB" if self.kind == "magnitude" else f"{digits}°"


# 2 dB is well under the 6 dB of a factor of two. 6° covers the 5.7° between the straight lines and
# the curve of a real pole, and is under the 7.9° that a corner out by a factor of 1.5 makes.
MAGNITUDE = Scale("magnitude", "dB", slope=20, tolerance=2, margin=2)
PHASE = Scale("phase", "deg", slope=45, tolerance=8, margin=6)


@dataclass(frozen=True, eq=False)
class Line:
    """Straight pieces through the vertices (x, y), where x = log₁₀ ω rises strictly."""

    x: Floats
    y: Floats

    @classmethod
    def through(cls, points: Points) -> Self:
        """The line through points in rising order. A vertical step leans by a hair."""
        omegas, levels = np.array(points, dtype=float).T
        x = np.log10(omegas)
        lean = _HAIR * np.arange(len(x))
        return cls((np.maximum.accumulate(x - lean) + lean).astype(np.float64), levels)

    @property
    def slopes(self) -> Floats:
        return (self.y[1:] - self.y[:-1]) / (self.x[1:] - self.x[:-1])

    @property
    def corners(self) -> Floats:
        return self.x[1:-1]

    def at(self, x: ArrayLike) -> Floats:
        return np.interp(np.asarray(x, dtype=float), self.x, self.y)

    def picked(self, vertices: ArrayLike) -> "Line":
        chosen = np.asarray(vertices)
        return Line(self.x[chosen], self.y[chosen])

    def cut(self, low: float, high: float) -> "Line | None":
        """The part between two values of x, if there is one."""
        low, high = max(low, self.x[0]), min(high, self.x[-1])
        if high - low < 1e-3:
            return None
        inside = self.x[(self.x > low + _HAIR / 2) & (self.x < high - _HAIR / 2)]
        x = np.concatenate(([low], inside, [high]))
        return Line(x, self.at(x))

    def without_collinear(self) -> "Line":
        slopes = self.slopes
        bent = np.abs(slopes[1:] - slopes[:-1]) > 1e-7
        return self.picked(np.concatenate(([True], bent, [True])))

    def outline(self, tolerance: float, keeping: Iterable[int] = ()) -> list[int]:
        """Few vertices whose line is within `tolerance` of this one (Ramer–Douglas–Peucker)."""
        kept = sorted({0, len(self.x) - 1, *keeping})
        while len(kept) < min(MOST_VERTICES, len(self.x)):
            misses = np.abs(np.interp(self.x, self.x[kept], self.y[kept]) - self.y)
            worst = int(misses.argmax())
            if misses[worst] <= tolerance:
                break
            kept = sorted([*kept, worst])
        return kept


def frequency(x: float) -> str:
    """The frequency at x = log₁₀ ω, to three digits."""
    return f"{float(f'{10**x:.3g}'):g}"


def decade_around(x: float) -> str:
    """Whole decades either side of x, which point to a place without giving its frequency."""
    low, high = math.ceil(x - 1e-6) - 1, math.floor(x + 1e-6) + 1
    return f"between {frequency(low)} and {frequency(high)} rad/s"
