"""One axis of a plot: its range, its scale and its ticks."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .lettering import number

_SLACK = 1e-9


@dataclass(frozen=True)
class Axis:
    """The range from `low` to `high`.

    `step` is the distance between numbered grid lines and `minor` that between the fine ones; a
    round value is chosen for either if it is left out. A `log` axis is numbered at the decades,
    and between them if they are few. `ticks` replaces the numbers by labels of your own,
    {position: label}; {} hides them.
    """

    low: float
    high: float
    label: str = ""
    _: KW_ONLY
    log: bool = False
    step: float | None = None
    minor: float | None = None
    ticks: Mapping[float, str] | None = None

    def __post_init__(self) -> None:
        for end in ("low", "high"):
            object.__setattr__(self, end, float(getattr(self, end)))
        if not (0 if self.log else -math.inf) < self.low < self.high < math.inf:
            raise ValueError(
                f"An axis cannot run from {self.low:g} to {self.high:g}: give finite limits, the "
                "lower one first, and both positive on a log axis."
            )

    @staticmethod
    def covering(
        values: ArrayLike,
        label: str = "",
        *,
        log: bool = False,
        pad: float = 0.05,
        divisions: int = 8,
        **options: Any,
    ) -> "Axis":
        """An axis with round ends that holds the values, with `pad` of their range to spare."""
        data = np.asarray(values, dtype=float).ravel()
        data = data[np.isfinite(data) & ((data > 0) | (not log))]
        low, high = (float(data.min()), float(data.max())) if data.size else (1.0, 1.0)
        if log:
            first = math.floor(math.log10(low) + _SLACK)
            last = max(math.ceil(math.log10(high) - _SLACK), first + 1)
            return Axis(10.0**first, 10.0**last, label, log=True, **options)
        if high - low <= _SLACK * abs(high):
            low, high = low - (abs(low) or 1) / 2, high + (abs(high) or 1) / 2
        spare = pad * (high - low)
        # Data that start from zero start from the frame.
        low, high = low - spare * (low != 0), high + spare * (high != 0)
        step = options.pop("step", None) or round_step((high - low) / divisions)
        low, high = math.floor(low / step + _SLACK) * step, math.ceil(high / step - _SLACK) * step
        return Axis(low, high, label, step=step, **options)

    @property
    def major_step(self) -> float:
        return float(self.step or round_step((self.high - self.low) / 10))

    @property
    def minor_step(self) -> float:
        """The distance between the finest grid lines of a linear axis."""
        leading = round(self.major_step / 10 ** math.floor(math.log10(self.major_step) + _SLACK), 3)
        parts = {2: 4, 3: 3, 4: 4, 4.5: 3, 6: 3, 9: 3}.get(leading, 5)
        return float(self.minor or self.major_step / parts)

    def fraction(self, values: ArrayLike) -> NDArray[np.float64]:
        """How far along the axis the values are: 0 at `low` and 1 at `high`."""
        data = np.asarray(values, dtype=float)
        if not self.log:
            return (data - self.low) / (self.high - self.low)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log(data / self.low) / math.log(self.high / self.low)

    def labelled_ticks(self) -> dict[float, str]:
        if self.ticks is not None:
            return {at: label for at, label in self.ticks.items() if self.low <= at <= self.high}
        if not self.log:
            return {at: number(at, 9) for at in self._multiples(self.major_step)}
        decades = self._in_decades([1])
        if len(decades) < 3:
            is_narrow = self.high < 10 * self.low * (1 + _SLACK)
            digits = [1, 2, 3, 4, 5, 7] if is_narrow else [1, 2, 5]
            return {at: number(at) for at in self._in_decades(digits)}
        if self.low < 1e-3 or self.high > 1e4:
            return {at: f"10^{{{round(math.log10(at))}}}" for at in decades}
        return {at: number(at) for at in decades}

    def minor_ticks(self) -> list[float]:
        if self.ticks is not None:
            return []
        if self.log:
            return self._in_decades(list(range(2, 10)))
        return self._multiples(self.minor_step)

    def widened(self, factor: float) -> "Axis":
        """A linear axis `factor` times as long, about the same middle."""
        spare = (factor - 1) * (self.high - self.low) / 2
        return replace(self, low=self.low - spare, high=self.high + spare)

    def _multiples(self, step: float) -> list[float]:
        first, last = math.ceil(self.low / step - 1e-6), math.floor(self.high / step + 1e-6)
        return [index * step for index in range(first, last + 1)]

    def _in_decades(self, digits: list[int]) -> list[float]:
        powers = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
        ticks = (digit * 10.0**power for power in powers for digit in digits)
        return [at for at in ticks if self.low * (1 - _SLACK) <= at <= self.high * (1 + _SLACK)]


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(digit * power for digit in (1, 2, 5, 10) if digit * power >= least * (1 - _SLACK))
