"""The life cycle that every answer type shares: read first, mark second."""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, ClassVar, Generic, Self, TypeVar

from ..solver.errors import InputError
from .plain import Plain, describe, to_plain

DEFAULT_TOLERANCE = 0.02
BLANK_MESSAGE = "No answer was given."

Value = TypeVar("Value")


class Status(StrEnum):
    """How a response fared. An unreadable one scores 0 until a person has looked at it."""

    RIGHT = "right"
    PARTIAL = "partial"
    WRONG = "wrong"
    UNREADABLE = "unreadable"
    BLANK = "blank"


@dataclass(frozen=True)
class Mark:
    """A score from 0 to 1, and why.

    `message` and `reading` (the answer as it was read) are Markdown; the message never states
    the key. `slip` is the short name of a general slip, such as "Hz for rad/s".
    """

    score: float
    status: Status
    message: str
    reading: str = ""
    slip: str | None = None


class Unreadable(Exception):
    """The response has no single clear meaning. The Markdown message names cause and mend."""


class Blank(Exception):
    """No answer was given."""


def right(message: str = "Right.") -> Mark:
    return Mark(1.0, Status.RIGHT, message)


def wrong(message: str, slip: str | None = None) -> Mark:
    return Mark(0.0, Status.WRONG, message, slip=slip)


def partial(score: float, message: str, slip: str | None = None) -> Mark:
    """Part of the marks; a score of zero is simply wrong."""
    score = round(score, 4)
    return Mark(score, Status.PARTIAL, message, slip=slip) if score > 0 else wrong(message, slip)


def quote(text: str, limit: int = 60) -> str:
    """A student's text as a Markdown code span, in which nothing is markup."""
    text = "".join(c if c.isprintable() else " " for c in text[: limit + 1]).strip()
    text = text.replace("`", "'").replace("|", "¦").replace("$", "＄")
    return f"`{text[:limit] or ' '}{'…' if len(text) > limit else ''}`"


def _is_blank(plain: Plain) -> bool:
    if isinstance(plain, str):
        return re.fullmatch(r"[\s\u200b\ufeff]*(?:(?:\.\.\.|…)\s*)?", plain) is not None
    return plain is None


class Answer(ABC, Generic[Value]):
    """A key, and the way to read and mark a response against it. Immutable.

    A type sets its options as attributes and then calls this constructor. It supplies `_read`,
    `_compare` and `show`. Its constructor's keyword arguments, as JSON, are `_reader_options`
    (those that reading needs) and `_marker_options` (those that may betray the key).
    """

    #: Any valid key. Reading never depends on the key, so a reader is built around this one.
    placeholder: ClassVar[Any] = 1
    #: Whether the type takes a relative `tolerance`.
    has_tolerance: ClassVar[bool] = True
    unit: str = ""

    def __init__(self, key: Any, *, tolerance: float | None = None) -> None:
        if tolerance is not None and not 0 <= tolerance < 1:
            raise InputError(f"A tolerance is a fraction, such as 0.02 for 2%, not {tolerance}.")
        self._tolerance = None if tolerance is None else float(tolerance)
        self._key = to_plain(key)
        try:
            if _is_blank(self._key):
                raise Unreadable("It is blank.")
            self.value: Value = self._read_key(self._key)
        except (Unreadable, ArithmeticError) as error:
            raise InputError(
                f"The key {describe(self._key)!r} is not fit for {type(self).__name__}. {error}"
            ) from error

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self.__dict__:
            raise AttributeError(f"An answer cannot be changed; {name} is already set.")
        super().__setattr__(name, value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Answer) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(type(self))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({describe(self._key)!r})"

    @abstractmethod
    def _read(self, plain: Plain) -> Value:
        """The value of a response that is not blank; raises Unreadable."""

    @abstractmethod
    def _compare(self, value: Value) -> Mark:
        """The mark for a read value. `mark` fills in the reading."""

    @abstractmethod
    def show(self, value: Value) -> str:
        """A read value in Markdown, with its unit."""

    @property
    @abstractmethod
    def source(self) -> str:
        """Python source that needs no import and earns full marks."""

    @property
    @abstractmethod
    def hint(self) -> str:
        """One plain line that gives the form and unit, with no trace of the key."""

    def _read_key(self, plain: Plain) -> Value:
        return self._read(plain)

    def _reader_options(self) -> dict[str, Any]:
        return {}

    def _marker_options(self) -> dict[str, Any]:
        return {}

    def read(self, response: Any) -> Value:
        """The value that a response stands for; raises Blank or Unreadable."""
        plain = to_plain(response)
        if _is_blank(plain):
            raise Blank(BLANK_MESSAGE)
        try:
            return self._read(plain)
        except ZeroDivisionError as error:
            raise Unreadable("It divides by zero. Check the denominators.") from error
        except (ArithmeticError, ValueError, RecursionError) as error:
            raise Unreadable(f"Its value cannot be worked out. {self.form}") from error

    def mark(self, response: Any) -> Mark:
        """The mark for any response at all."""
        try:
            value = self.read(response)
            return replace(self._compare(value), reading=self.show(value))
        except Blank:
            return Mark(0.0, Status.BLANK, BLANK_MESSAGE)
        except Unreadable as error:
            return Mark(0.0, Status.UNREADABLE, str(error))
        except Exception:
            # One odd answer must not stop a class being marked; this status sends it to a person.
            return Mark(0.0, Status.UNREADABLE, f"It could not be marked. {self.form}")

    @property
    def form(self) -> str:
        """The hint as a Markdown sentence, for the end of a message."""
        return "Expected: " + re.sub(r"([\\`*_\[\]<>$|&~])", r"\\\1", self.hint.rstrip(".")) + "."

    @property
    def tolerance(self) -> float:
        """The relative tolerance in force."""
        return DEFAULT_TOLERANCE if self._tolerance is None else self._tolerance

    @property
    def tolerance_note(self) -> str:
        """A few words on the tolerance, with no trace of the key."""
        if self.has_tolerance and self.tolerance:
            return f"within {100 * self.tolerance:g}%"
        return "exact"

    @property
    def shown(self) -> str:
        """The key in Markdown, with its unit."""
        return self.show(self.value)

    @property
    def accepted(self) -> str:
        """What earns full marks, in short Markdown."""
        return f"{self.shown} ({self.tolerance_note})"

    @property
    def is_trivial(self) -> bool:
        """Whether the key is one that a guess would hit: zero, infinite, empty or everything."""
        return False

    def is_near(self, value: Value) -> bool:
        """Whether a wrong value is a plausible slip on this problem, not another's answer."""
        return self._compare(value).score > 0

    def _options(self) -> dict[str, Any]:
        options = {**self._reader_options(), **self._marker_options(), "tolerance": self._tolerance}
        return {name: value for name, value in options.items() if value is not None}

    def _rebuilt(self, key: Any, **changes: Any) -> Self:
        options = {**self._options(), **changes}
        return type(self)(key, **{name: v for name, v in options.items() if v is not None})

    def with_key(self, response: Any) -> Self:
        """The same options around another key."""
        return self._rebuilt(response)

    def with_tolerance(self, tolerance: float) -> Self:
        """A copy whose only tolerance is this relative one."""
        if not self.has_tolerance:
            return self
        return self._rebuilt(self._key, tolerance=tolerance, absolute=None)

    def with_default_tolerance(self, tolerance: float) -> Self:
        """A copy with this tolerance, unless the author gave one."""
        if not self.has_tolerance or self._tolerance is not None:
            return self
        return self._rebuilt(self._key, tolerance=tolerance)

    def to_json(self) -> dict[str, Any]:
        """The type, the key and the constructor's options."""
        return {"type": type(self).__name__, "key": self._key, **self._options()}

    def reader_json(self) -> dict[str, Any]:
        """What reading a response needs, with no trace of the key."""
        options = self._reader_options().items()
        return {"type": type(self).__name__} | {name: v for name, v in options if v is not None}

    @classmethod
    def reader(cls, **options: Any) -> Self:
        """An answer that reads as one with these options does. Its key means nothing."""
        return cls(cls.placeholder, **options)
