"""Level crossings and the peak of a decaying response, found without a time grid.

Time is halved again and again. A stretch is dropped only when a bound proves that it holds
nothing of interest, and solved only when a bound proves that it holds one solution at most. Over a
stretch, slow modes are bounded by a Taylor series with its remainder, and fast ones by their
amplitude. So a stiff system or a lightly damped pair costs only the logarithm of its time span.
"""

import heapq
import math
from dataclasses import dataclass

from flint import acb, acb_mat, arb, ctx

from .errors import Undefined
from .response import TimeResponse

_ORDER = 10
_SLOW = 2.0  # a mode is slow over a stretch if |pole| · half-width is below this
_RESOLUTION = 1e-14
_BUDGET = 60_000


@dataclass(frozen=True)
class _Stretch:
    """What is certain between two times: the range, and which derivatives keep their sign."""

    start: float
    end: float
    low: float
    high: float
    is_monotonic: bool
    has_one_bend: bool

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    @property
    def is_a_point(self) -> bool:
        flat = self.high - self.low <= _RESOLUTION * abs(self.high)
        return flat or self.end - self.start <= _RESOLUTION * self.end


@dataclass(frozen=True)
class _Shape:
    """t^power · e^(pole·t), with its largest weight in each Taylor coefficient."""

    pole: complex
    power: int
    weights: list[float]

    def largest(self, start: float, end: float) -> float:
        t = min(max(self.power / -self.pole.real, start), end)
        return math.exp(self.pole.real * t + (self.power * math.log(t) if self.power else 0))


class Transient:
    """Searches over a response whose poles all lie in the left half-plane."""

    def __init__(self, response: TimeResponse) -> None:
        self._modes, self._bits = response.precise_modes, response.bits
        self._spent = 0
        with ctx.workprec(self._bits):
            rows = [[mode.coefficient for mode in self._modes]]
            for n in range(1, _ORDER + 1):
                rows.append([c / n for c in self._differentiated(rows[-1])])
        self._series = acb_mat(rows[:_ORDER])
        self._shapes = [
            _Shape(complex(mode.pole), mode.power, [abs(complex(row[j])) for row in rows])
            for j, mode in enumerate(self._modes)
        ]

    def _differentiated(self, coefficients: list[acb]) -> list[acb]:
        result = [c * mode.pole for c, mode in zip(coefficients, self._modes, strict=True)]
        for j, mode in enumerate(self._modes):
            if mode.power:  # the modes of one pole are adjacent, lowest power first
                result[j - 1] += mode.power * coefficients[j]
        return result

    def _taylor(self, t: float, length: int, slow: list[bool] | None = None) -> list[float]:
        """The first Taylor coefficients about t, of all modes or of the slow ones."""
        self._spent += 1
        if self._spent > _BUDGET:
            raise Undefined("The response rings for too long for its metrics to be found reliably.")
        with ctx.workprec(self._bits):
            time = arb(t)
            shapes = [
                [mode.shape(time) if slow is None or slow[j] else acb(0)]
                for j, mode in enumerate(self._modes)
            ]
            return [float(c.real) for c in (self._series * acb_mat(shapes)).entries()[:length]]

    def value(self, t: float, derivative: int = 0) -> float:
        if not self._modes:
            return 0.0
        return self._taylor(t, derivative + 1)[derivative] * math.factorial(derivative)

    def horizon(self, size: float) -> float:
        """A time after which the response stays smaller than `size`."""
        t = max((1 / -shape.pole.real for shape in self._shapes), default=0.0)
        while sum(shape.weights[0] * shape.largest(t, math.inf) for shape in self._shapes) >= size:
            t *= 1.5
        return t

    def _stretch(self, start: float, end: float) -> _Stretch:
        radius = (end - start) / 2
        slow = [abs(shape.pole) * radius < _SLOW for shape in self._shapes]
        series = self._taylor(start + radius, _ORDER, slow) if any(slow) else [0.0]
        spreads = [0.0, 0.0, 0.0]  # how far each of the first Taylor coefficients can move
        remainder = above = below = 0.0
        for shape, mode, is_slow in zip(self._shapes, self._modes, slow, strict=True):
            largest = shape.largest(start, end)
            if is_slow:
                remainder += shape.weights[_ORDER] * largest
                continue
            size = shape.weights[0] * largest
            above += size if shape.pole.imag or not mode.coefficient.real < 0 else 0
            below += size if shape.pole.imag or not mode.coefficient.real > 0 else 0
            for n in (1, 2):
                spreads[n] += shape.weights[n] * largest
        sizes = [*map(abs, series), remainder] if any(slow) else [0.0] * 3
        for n in range(3):
            spreads[n] += sum(
                math.comb(k, n) * sizes[k] * radius ** (k - n) for k in range(n + 1, len(sizes))
            )
        low, high = series[0] - spreads[0] - below, series[0] + spreads[0] + above
        return _Stretch(start, end, low, high, sizes[1] > spreads[1], sizes[2] > spreads[2])

    def _halves(self, stretch: _Stretch) -> list[_Stretch]:
        middle = stretch.middle
        return [self._stretch(stretch.start, middle), self._stretch(middle, stretch.end)]

    def _solve(self, stretch: _Stretch, level: float, derivative: int = 0) -> float | None:
        """Where a derivative, monotonic on the stretch, equals `level`. By Newton's method."""
        start, end = stretch.start, stretch.end
        before, after = (self.value(t, derivative) - level for t in (start, end))
        if before == 0 or after == 0:
            return start if before == 0 else end
        if (before > 0) == (after > 0):
            return None
        t = stretch.middle
        while end - start > _RESOLUTION * end:
            height, slope = self._taylor(t, derivative + 2)[derivative:]
            error, slope = height - level, slope * (derivative + 1)
            start, end = (t, end) if (error > 0) == (before > 0) else (start, t)
            step = error / slope if slope else math.inf
            if abs(step) <= _RESOLUTION * t:
                return t - step
            t = t - step if start < t - step < end else (start + end) / 2
        return t

    def crossing(self, level: float, *, last: bool = False) -> float | None:
        """The first or last time at which the response equals a level other than 0."""
        pending = [(0.0, self.horizon(abs(level)))] if self._modes else []
        while pending:
            stretch = self._stretch(*pending.pop())
            if not stretch.low <= level <= stretch.high:
                continue
            if stretch.is_monotonic or stretch.is_a_point:
                if (time := self._solve(stretch, level)) is not None:
                    return time
                continue
            halves = [(stretch.start, stretch.middle), (stretch.middle, stretch.end)]
            pending += halves if last else halves[::-1]
        return None

    def peak_time(self, floor: float) -> float | None:
        """When the response is greatest, or None if it never passes `floor` > 0."""
        if not self._modes:
            return None
        best, when = max(floor, self.value(0)), 0.0 if self.value(0) > floor else None
        whole = self._stretch(0, self.horizon(best))
        pending = [(-whole.high, whole.start, whole)]
        while pending and -pending[0][0] > best:
            stretch = heapq.heappop(pending)[-1]
            if stretch.is_monotonic:
                continue
            if stretch.has_one_bend or stretch.is_a_point:
                time = self._solve(stretch, 0, derivative=1)
                if time is not None and (height := self.value(time)) > best:
                    best, when = height, time
                continue
            for half in self._halves(stretch):
                heapq.heappush(pending, (-half.high, half.start, half))
        return when

    def turns_between(self, start: float, end: float) -> bool:
        """Whether the slope is zero, or too near it to tell, at some time between the two."""
        pending = [self._stretch(start, end)] if end > start else []
        while pending:
            stretch = pending.pop()
            if stretch.is_monotonic:
                continue
            slopes = [self.value(t, 1) for t in (stretch.start, stretch.end)]
            if stretch.is_a_point or min(slopes) <= 0 <= max(slopes):
                return True
            pending += self._halves(stretch)
        return False
