"""What an author writes on: the statement, the parts with their mistakes, the solution."""

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..answers import Answer
from .conventions import Conventions
from .errors import Rejected, suggest

_PART_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_RESERVED_NAMES = {"score", "written"}  # q1_score and q1_written name other cells
# What Python makes of \alpha, \beta, \frac, \varphi, \right and \tau in a string with no r.
_EATEN_BACKSLASH = re.compile(r"[\a\b\f\v]|\r[a-z]|\t(au|heta|imes|ext|frac)\b")


@dataclass(frozen=True)
class Text:
    """Markdown with the values known when it was written. It is filled in only for a fair draw."""

    source: str
    values: Mapping[str, Any]


@dataclass(frozen=True)
class DraftMistake:
    name: str
    key: Answer
    lesson: Text
    credit: float


@dataclass
class DraftPart:
    name: str
    prompt: Text
    key: Answer
    weight: float
    confirm: Callable[[], Any] | None
    follow: Callable[..., Any] | None
    fixed: bool
    alternatives: list[Answer] = field(default_factory=list)
    alternative_rules: list[Callable[..., Any]] = field(default_factory=list)
    mistakes: list[DraftMistake] = field(default_factory=list)

    @property
    def follows(self) -> tuple[str, ...]:
        return tuple(inspect.signature(self.follow).parameters) if self.follow else ()


@dataclass
class Draft:
    statement: list[Text] = field(default_factory=list)
    parts: list[DraftPart] = field(default_factory=list)
    hint: list[Text] = field(default_factory=list)
    solution: list[Text] = field(default_factory=list)


class Question:
    """The page on which a problem's function writes one variant.

    Texts are Markdown with LaTeX. `<< name >>` prints a drawn parameter, `form`, `conventions`,
    or any value passed by keyword to this or an earlier `let`, `statement`, `hint` or `solution`.
    """

    def __init__(
        self,
        draft: Draft,
        parameters: Mapping[str, Any],
        form: str,
        conventions: Conventions,
        *,
        released: bool,
    ) -> None:
        self.form = form
        self.conventions = conventions
        self._draft = draft
        self._released = released
        self._values = {**parameters, "form": form, "conventions": conventions}

    def require(self, condition: object, otherwise: str) -> None:
        """Reject this draw, for the reason `otherwise`, unless `condition` holds."""
        # Numbers that a student already holds are kept, whatever is now thought of them.
        if not condition and not self._released:
            raise Rejected(otherwise)

    def let(self, **values: Any) -> None:
        """Name values for the texts that follow."""
        self._values = self._values | values

    def statement(self, text: str, /, **values: Any) -> None:
        """Add a paragraph or more to the statement."""
        self._draft.statement.append(self._text(text, values))

    def hint(self, text: str, /, **values: Any) -> None:
        """Say how to start. Practice shows it before the solution."""
        self._draft.hint.append(self._text(text, values))

    def solution(self, text: str, /, **values: Any) -> None:
        """Add a paragraph or more to the worked solution."""
        self._draft.solution.append(self._text(text, values))

    def part(
        self,
        name: str,
        prompt: str,
        key: Answer,
        *,
        weight: float = 1,
        confirm: Callable[[], Any] | None = None,
        follow: Callable[..., Any] | None = None,
        from_plot: bool = False,
        fixed: bool = False,
    ) -> None:
        """Ask for one answer.

        `confirm()` finds the answer by a second, independent method. `follow` takes earlier parts
        by name and returns this answer as it follows from the student's values, or None if it
        does not. `from_plot` widens the tolerance. `fixed` says that the form decides the answer,
        so that nothing expects it to vary.
        """
        earlier = [part.name for part in self._draft.parts]
        if not _PART_NAME.fullmatch(name) or name in _RESERVED_NAMES or name in earlier:
            raise ValueError(f'"{name}" cannot name a part: use a new name such as "gain_range"')
        if not isinstance(key, Answer):
            raise TypeError(f'the key of "{name}" must be an answer type, such as Number({key})')
        if weight <= 0:
            raise ValueError(f'the weight of "{name}" must be above 0')
        if confirm is not None and not callable(confirm):
            raise TypeError("confirm must be a function: write confirm=lambda: ...")
        tolerance = self.conventions.tolerance
        if from_plot:
            tolerance = max(tolerance, self.conventions.plot_tolerance)
        key = key.with_default_tolerance(tolerance)
        part = DraftPart(name, self._text(prompt), key, weight, confirm, follow, fixed)
        for source in part.follows:
            if source not in earlier:
                raise ValueError(f'"{source}" is not an earlier part. {suggest(source, earlier)}')
        self._draft.parts.append(part)

    def mistake(
        self, name: str, answer: Any, lesson: str, *, credit: float = 0, when: object = True
    ) -> None:
        """Name a typical mistake on the last part, by the answer that it leads to.

        A draw on which it would pass for right is rejected. Where that is in the nature of the
        part (the sign of a count that may be 0), leave the mistake out with `when`.
        """
        if not 0 <= credit < 1:
            raise ValueError("the credit of a mistake is a share from 0 up to, but not, 1")
        if when:
            part = self._last_part()
            key = part.key.with_key(answer)
            part.mistakes.append(DraftMistake(name, key, self._text(lesson), credit))

    def also(self, answer: Any, *, follow: Callable[..., Any] | None = None) -> None:
        """Accept another answer to the last part. The prompt should say so.

        `follow` takes the same arguments as the part's own.
        """
        part = self._last_part()
        if follow:
            if tuple(inspect.signature(follow).parameters) != part.follows:
                raise ValueError(f'follow must take the same arguments as that of "{part.name}"')
            part.alternative_rules.append(follow)
        part.alternatives.append(part.key.with_key(answer))

    def _last_part(self) -> DraftPart:
        if not self._draft.parts:
            raise ValueError("this belongs to a part, so it must come after q.part(...)")
        return self._draft.parts[-1]

    def _text(self, source: str, values: Mapping[str, Any] | None = None) -> Text:
        if _EATEN_BACKSLASH.search(str(source)):
            raise ValueError('Python has eaten a backslash of this LaTeX: write r"..." for "..."')
        self.let(**values or {})
        return Text(source, self._values)
