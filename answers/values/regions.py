"""Sets of real numbers: finite unions of intervals."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from ...solver.notation import tex
from ..wording import number_text


@dataclass(frozen=True)
class Interval:
    low: float
    high: float
    has_low: bool = False
    has_high: bool = False

    def __contains__(self, x: float) -> bool:
        at_end = (self.has_low and x == self.low) or (self.has_high and x == self.high)
        return at_end or self.low < x < self.high

    def inequality(self, variable: str, number: Callable[[float], str], le: str, ge: str) -> str:
        below = f"{le if self.has_high else '<'} {number(self.high)}"
        if self.low == self.high:
            return f"{variable} = {number(self.low)}"
        if math.isinf(self.low) and math.isfinite(self.high):
            return f"{variable} {below}"
        if math.isinf(self.high) and math.isfinite(self.low):
            return f"{variable} {ge if self.has_low else '>'} {number(self.low)}"
        return f"{number(self.low)} {le if self.has_low else '<'} {variable} {below}"


@dataclass(frozen=True)
class Region:
    """Intervals that do not overlap, from left to right. `x in region` tests a number."""

    pieces: tuple[Interval, ...] = ()

    @classmethod
    def of(cls, intervals: Iterable[Interval]) -> "Region":
        """The union of any intervals."""
        pieces: list[Interval] = []
        for new in sorted(intervals, key=lambda piece: (piece.low, not piece.has_low)):
            has_low = new.has_low and math.isfinite(new.low)
            has_high = new.has_high and math.isfinite(new.high)
            if new.low > new.high or (new.low == new.high and not (has_low and has_high)):
                continue
            last = pieces[-1] if pieces else None
            if last and (
                new.low < last.high or (new.low == last.high and (last.has_high or has_low))
            ):
                high, has_high = max((last.high, last.has_high), (new.high, has_high))
                pieces[-1] = Interval(last.low, high, last.has_low, has_high)
            else:
                pieces.append(Interval(new.low, new.high, has_low, has_high))
        return cls(tuple(pieces))

    def __iter__(self) -> Iterator[Interval]:
        return iter(self.pieces)

    def __len__(self) -> int:
        return len(self.pieces)

    def __contains__(self, x: float) -> bool:
        return any(x in piece for piece in self)

    def __or__(self, other: "Region") -> "Region":
        return Region.of([*self, *other])

    def __and__(self, other: "Region") -> "Region":
        return Region.of(_overlap(first, second) for first in self for second in other)

    @property
    def ends(self) -> list[float]:
        """The finite ends, from left to right."""
        return [end for piece in self for end in (piece.low, piece.high) if math.isfinite(end)]

    def text(self, variable: str) -> str:
        pieces = (piece.inequality(variable, number_text, "<=", ">=") for piece in self)
        return " or ".join(pieces) or "none"

    def markdown(self, variable: str) -> str:
        if self == EVERYTHING:
            return f"all ${variable}$"
        pieces = (f"${piece.inequality(variable, tex, _LE, _GE)}$" for piece in self)
        return " or ".join(pieces) or f"no ${variable}$"

    def as_response(self) -> str:
        """Text that reads back as this region, whatever the variable is called."""
        pieces = (
            f"{'[' if p.has_low else '('}{p.low!r}, {p.high!r}{']' if p.has_high else ')'}"
            for p in self
        )
        return " U ".join(pieces) or "none"


_LE, _GE = r"\le", r"\ge"
EVERYTHING = Region((Interval(-math.inf, math.inf),))


def _overlap(first: Interval, second: Interval) -> Interval:
    low, high = max(first.low, second.low), min(first.high, second.high)
    return Interval(low, high, low in first and low in second, high in first and high in second)
