"""A range of one variable, such as the gains that keep a loop stable."""

import math
from functools import cached_property
from typing import Any

from ..solver.errors import InputError
from ..solver.system import System
from .base import Answer, Mark, Unreadable, partial, right
from .grammar.printing import symbol_latex
from .plain import Plain, to_plain
from .values.closeness import MODEST_CREDIT, is_close, pair_off
from .values.counterexample import counterexample
from .values.region_reading import read_region
from .values.regions import EVERYTHING, Interval, Region
from .values.systems import parse_system
from .wording import counted

_ENDS_ONLY_CREDIT = 0.75


class Intervals(Answer[Region]):
    """A union of intervals. The key may be text, or a list of open (low, high) pairs.

    With `loop`, a wrong range is shown a gain at which it fails: the poles of 1 + K·loop must lie
    left of −`shift`. With `domain`, such as "K > 0", only that part of an answer is looked at.
    """

    placeholder = "all"

    def __init__(
        self,
        key: Any,
        variable: str = "K",
        *,
        loop: Any = None,
        shift: float = 0,
        domain: str | None = None,
        tolerance: float | None = None,
    ) -> None:
        self.variable = variable
        self._loop = to_plain(_loop_of(loop) if isinstance(loop, str) else loop)
        self.shift = float(shift)
        self.domain = domain
        try:
            self._domain = read_region(domain, variable) if domain else EVERYTHING
        except Unreadable as error:
            raise InputError(f"The domain {domain!r} cannot be read. {error}") from error
        super().__init__(key, tolerance=tolerance)

    @cached_property
    def loop(self) -> System | None:
        return None if self._loop is None else _loop_of(self._loop)

    def _reader_options(self) -> dict[str, Any]:
        return {"variable": self.variable, "domain": self.domain}

    def _marker_options(self) -> dict[str, Any]:
        return {"loop": self._loop, "shift": self.shift or None}

    def _read(self, plain: Plain) -> Region:
        return read_region(plain, self.variable) & self._domain

    def _same_end(self, end: float, key: float) -> bool:
        scale = min((abs(other) for other in self.value.ends if other), default=1)
        return is_close(end, key, self.tolerance, floor=1e-6 * scale)

    def _same_span(self, piece: Interval, key: Interval) -> bool:
        return self._same_end(piece.low, key.low) and self._same_end(piece.high, key.high)

    def _compare(self, value: Region) -> Mark:
        pairing = pair_off(value.pieces, self.value.pieces, self._same_span)
        if not pairing.faults:
            return self._compare_ends(value)
        if any(map(_is_telling, pairing.matched)):
            score = (MODEST_CREDIT if pairing.extra else 0.5) * max(pairing.share, 0.5)
            score = score if pairing.share >= 1 / 3 else 0
        else:
            score = MODEST_CREDIT * self._share_of_ends(value)
        return partial(score, f"{self._fault(value)} {self._counterexample(value)}".strip())

    def _compare_ends(self, value: Region) -> Mark:
        pairs = list(zip(value, self.value, strict=True))
        if all((a.has_low, a.has_high) == (b.has_low, b.has_high) for a, b in pairs):
            return right()
        message = "The limits are right, but check whether each one belongs to the range."
        if not any(piece.has_low or piece.has_high for piece in self.value):
            message = (
                "The limits are right, but they do not belong to the range: "
                r"write $<$, not $\le$, or use round brackets."
            )
        return partial(_ENDS_ONLY_CREDIT, message, "ends included")

    def _share_of_ends(self, value: Region) -> float:
        """The share of the key's limits that are found, on the right side. Zero is no find."""
        own, keys = (
            [(side, end) for p in region for side, end in enumerate((p.low, p.high)) if _tells(end)]
            for region in (value, self.value)
        )
        share = pair_off(own, keys, lambda a, b: a[0] == b[0] and self._same_end(a[1], b[1])).share
        return share if share >= 0.5 else 0

    def _fault(self, value: Region) -> str:
        if not value or not self.value:
            return "Check again whether any value meets every condition."
        if len(value) != len(self.value):
            return f"The answer is not made of {counted(len(value), 'piece')}."
        if len(value) > 1:
            return "At least one limit is not right."
        piece, key = value.pieces[0], self.value.pieces[0]
        if piece.low == piece.high:
            return "This is one value, and a range was asked for."
        if self._same_end(piece.low, key.low):
            return "The lower limit is right, but the upper one is not."
        if self._same_end(piece.high, key.high):
            return "The upper limit is right, but the lower one is not."
        if self._same_end(piece.low, key.high) or self._same_end(piece.high, key.low):
            return "The range lies on the wrong side of a limit."
        return "Neither limit is right."

    def _counterexample(self, value: Region) -> str:
        if self.loop is None:
            return ""
        name = symbol_latex(self.variable).strip()
        return counterexample(value, self.value, self.loop, self.shift, name, self.tolerance)

    def show(self, value: Region) -> str:
        return value.markdown(symbol_latex(self.variable).strip())

    @property
    def source(self) -> str:
        return f'"{self.value.text(self.variable)}"'

    @property
    def hint(self) -> str:
        name = self.variable
        examples = f'"1.25 < {name} < 7.75" or "{name} < -9 or {name} > 9"'
        return f'a range in quotes, such as {examples}; "none" if empty'

    @property
    def is_trivial(self) -> bool:
        return not any(map(_tells, self.value.ends))

    def is_near(self, value: Region) -> bool:
        if len(value) == len(self.value) and value:
            ends = [
                pair
                for piece, key in zip(value, self.value, strict=True)
                for pair in ((piece.low, key.low), (piece.high, key.high))
                if not self._same_end(*pair)
            ]
            if len(ends) == 1 and _tells(ends[0][1]) and 0.25 <= ends[0][0] / ends[0][1] <= 4:
                return True
        return super().is_near(value)


def _loop_of(loop: Plain) -> System:
    try:
        return parse_system(loop, drop_gain=True)
    except Unreadable as error:
        raise InputError(f"The loop of a range cannot be read. {error}") from error


def _tells(end: float) -> bool:
    """Whether a limit is one that had to be worked out."""
    return end != 0 and math.isfinite(end)


def _is_telling(piece: Interval) -> bool:
    return _tells(piece.low) or _tells(piece.high)
