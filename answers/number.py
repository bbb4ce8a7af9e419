"""One real number with a unit, and one whole number."""

import math
import re
from typing import Any

from ..solver.notation import tex
from .base import Answer, Mark, Unreadable, partial, quote, right, wrong
from .grammar.evaluate import real_value
from .grammar.reading import result_of, to_tree, words_of
from .grammar.tree import Dialect
from .plain import Plain, items_of, tag_of
from .values.closeness import is_close
from .values.quantities import Band, converted, split_unit, whole_turn
from .values.slips import find_slip
from .wording import in_unit, means_nothing, number_source, with_unit

_COUNT_WORDS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_UNBOUNDED = re.compile(r"(?:it )?(?:(?:is )?unbounded|grows without (?:limit|bound))")
_FACTOR = re.compile(r"(.*[\d)])\s*(?:times|x|:\s*1)")


def read_number(plain: Plain, unit: str = "") -> float:
    """The real number that a response stands for, in this unit."""
    if type(plain) is float:  # most keys, and most computed answers
        return plain + 0.0
    items = items_of(plain) or []
    if len(items) == 2 and isinstance(items[0], int | float) and isinstance(items[1], str):
        plain = f"{items[0]} {items[1]}"
    elif tag_of(plain) == "tuple" and len(items) == 2 and all(type(i) is int for i in items):
        raise Unreadable(
            f"Python took {quote(f'{items[0]},{items[1]}')} for two numbers. If that is a "
            "decimal comma, write a point instead; do not separate thousands."
        )
    dialect = Dialect(units=True, own_unit=unit)
    amount, given = split_unit(result_of(to_tree(plain, dialect)))
    return converted(real_value(amount), given, unit)


class Number(Answer[Any]):
    """A real number, possibly infinite. A bare number is taken to be in `unit`.

    `absolute` widens the tolerance to at least that much. With `angle`, whole turns do not
    matter. With `or_none`, such as "does not exist", the key and the answer may be the word
    "none", whose read value is None; every other read value is a float.
    """

    def __init__(
        self,
        key: Any,
        unit: str = "",
        *,
        tolerance: float | None = None,
        absolute: float | None = None,
        angle: bool = False,
        or_none: str | None = None,
    ) -> None:
        self.unit = unit
        self.absolute = None if absolute is None else float(absolute)
        self.angle = angle
        self.or_none = or_none
        super().__init__(key, tolerance=tolerance)
        self._band = Band(self.tolerance, self.absolute, whole_turn(unit) if angle else None)

    def _reader_options(self) -> dict[str, Any]:
        return {"unit": self.unit or None, "or_none": self.or_none}

    def _marker_options(self) -> dict[str, Any]:
        return {"absolute": self.absolute, "angle": self.angle or None}

    def _read(self, plain: Plain) -> float | None:
        words = words_of(plain)
        if self.or_none:
            if means_nothing(words) or words == words_of(self.or_none):
                return None
        elif _UNBOUNDED.fullmatch(words):  # beside "none" it could mean either
            return math.inf
        if words == "zero":
            return 0.0
        if not self.unit and (factor := _FACTOR.fullmatch(words)):
            plain = factor[1]
        return read_number(plain, self.unit)

    def _compare(self, value: float | None) -> Mark:
        key = self.value
        if value is None or key is None:
            if value is key:
                return right()
            return wrong("Check again whether this quantity exists for this system.")
        if self._band.holds(value, key):
            return right()
        if math.isinf(key) or math.isinf(value):
            return wrong("Check again whether this quantity is finite, and its sign.")
        if key and is_close(value, key, 2.5 * self.tolerance):
            return wrong(
                f"Close, but not {self.tolerance_note}. Keep more figures until the last step.",
                "early rounding",
            )
        if key and (slip := find_slip(self.unit, lambda undo: self._undoes(undo(value)))):
            return partial(slip.credit, slip.message, slip.name)
        return wrong("This is not the right value.")

    def _undoes(self, value: float) -> bool:
        # Not the absolute band: near zero it would hold the undoing of almost any value.
        return is_close(value, self.value, self.tolerance)

    def show(self, value: float | None) -> str:
        if value is None:
            return self.or_none or "none"
        return with_unit(f"${tex(value)}$", self.unit)

    @property
    def source(self) -> str:
        return '"none"' if self.value is None else number_source(self.value)

    @property
    def hint(self) -> str:
        hint = f"a number{in_unit(self.unit)}, such as 12.5"
        return f'{hint}, or "none" in quotes ({self.or_none})' if self.or_none else hint

    @property
    def tolerance_note(self) -> str:
        return self._band.note(self.unit)

    @property
    def accepted(self) -> str:
        key = self.value
        if key is None or math.isinf(key) or not (width := self._band.width(key)):
            return self.shown
        band = with_unit(f"${tex(key - width)}$ to ${tex(key + width)}$", self.unit)
        return band + (", give or take whole turns" if self.angle else "")

    @property
    def is_trivial(self) -> bool:
        return not self.value or math.isinf(self.value)

    def is_near(self, value: float | None) -> bool:
        if self.is_trivial or value is None:
            return False
        return 0.25 <= value / self.value <= 4 or self._band.holds(-value, self.value)


class Count(Answer[int]):
    """A whole number, which must be exact: poles, encirclements, the type of a system."""

    has_tolerance = False

    def __init__(self, key: Any) -> None:
        super().__init__(key)

    def _read(self, plain: Plain) -> int:
        if words := words_of(plain):
            noun = r"(?:rhp |unstable )?(?:poles?|zeros|roots?|encirclements?|sign changes?)"
            bare = re.sub(rf"^type[ -]*|\s+{noun}$", "", words)
            if bare in ("none", "no"):
                return 0
            if bare in _COUNT_WORDS:
                return _COUNT_WORDS.index(bare)
            plain = plain if bare == words else bare
        value = read_number(plain)
        if math.isinf(value) or abs(value - round(value)) > 1e-9:
            raise Unreadable("It is not a whole number. Give a count, such as `2`.")
        return round(value)

    def _compare(self, value: int) -> Mark:
        if value == self.value:
            return right()
        if value == -self.value:
            return wrong("The sign is wrong. Check the sign convention.", "sign")
        return wrong("This is not the right count.")

    def show(self, value: int) -> str:
        return f"${tex(value)}$"

    @property
    def source(self) -> str:
        return str(self.value)

    @property
    def hint(self) -> str:
        return "a whole number, in figures"

    @property
    def accepted(self) -> str:
        return self.shown

    @property
    def is_trivial(self) -> bool:
        return self.value == 0

    def is_near(self, value: int) -> bool:
        return abs(value - self.value) <= 2 or value == -self.value
