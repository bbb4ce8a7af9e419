"""One drawn problem as plain data: all that handouts, marking and feedback need."""

import hashlib
import json
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..answers import Answer, Mark, Numbers
from ..answers.registry import from_json
from .conventions import Conventions


def digest(*content: Any) -> str:
    """A short, stable name for JSON content."""
    text = json.dumps(content, sort_keys=True, ensure_ascii=True)
    return hashlib.sha256(text.encode()).hexdigest()[:20]


@dataclass(frozen=True)
class Mistake:
    """A typical mistake: the answer it leads to, what to learn, and the share it still earns."""

    name: str
    stored_key: dict[str, Any]
    lesson: str
    credit: float

    @cached_property
    def key(self) -> Answer:
        """Read only when it is needed, which for a right answer it is not."""
        return from_json(self.stored_key)

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "key": self.stored_key,
            "lesson": self.lesson,
            "credit": self.credit,
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Mistake":
        return cls(data["name"], data["key"], data["lesson"], data["credit"])


@dataclass(frozen=True)
class Part:
    name: str
    prompt: str
    key: Answer
    weight: float
    alternatives: tuple[Answer, ...]
    mistakes: tuple[Mistake, ...]
    follows: tuple[str, ...]  # the earlier parts from which this one is worked out
    fixed: bool  # the form itself decides the answer

    def mark(self, response: Any) -> Mark:
        """The best mark that the key or an accepted alternative gives."""
        own, *others = (key.mark(response) for key in (self.key, *self.alternatives))
        if isinstance(self.key, Numbers) and not own.score:
            # An entry that a list may have but need not, such as ω = 0, earns nothing by itself.
            others = [mark for mark in others if mark.score == 1]
        return max([own, *others], key=lambda mark: mark.score)

    def mistake_behind(self, response: Any) -> Mistake | None:
        return next((m for m in self.mistakes if m.key.mark(response).score == 1), None)

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {
            "key": self.key.to_json(),
            "alternatives": [key.to_json() for key in self.alternatives],
            "mistakes": [mistake.to_json() for mistake in self.mistakes],
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Part":
        return cls(
            name=data["name"],
            prompt=data["prompt"],
            key=from_json(data["key"]),
            weight=data["weight"],
            alternatives=tuple(map(from_json, data["alternatives"])),
            mistakes=tuple(map(Mistake.from_json, data["mistakes"])),
            follows=tuple(data["follows"]),
            fixed=data["fixed"],
        )


@dataclass(frozen=True)
class Variant:
    problem: str
    form: str
    title: str
    parameters: dict[str, Any]  # in their stored form
    conventions: Conventions
    statement: str
    parts: tuple[Part, ...]
    hint: str
    solution: str
    figures: dict[str, str]

    @cached_property
    def statement_figures(self) -> dict[str, str]:
        """The figures that a student may see before answering."""
        text = "\n".join([self.statement, *(part.prompt for part in self.parts)])
        return {name: self.figures[name] for name in re.findall(r"\]\(figure:(\w+)\)", text)}

    @property
    def fingerprint(self) -> str:
        """Equal for two variants that look the same to a student."""
        return digest(self.statement, [part.prompt for part in self.parts], self.statement_figures)

    def reads_like(self, other: "Variant") -> bool:
        """Whether the two show the same texts, figures and right answers."""
        return self._shown() == other._shown()

    def _shown(self) -> list[Any]:
        parts = [(part.prompt, part.key.value, part.key.unit) for part in self.parts]
        return [self.title, self.statement, parts, self.solution, self.figures]

    def to_json(self) -> dict[str, Any]:
        return {
            "problem": self.problem,
            "form": self.form,
            "title": self.title,
            "parameters": self.parameters,
            "conventions": self.conventions.model_dump(),
            "statement": self.statement,
            "parts": [part.to_json() for part in self.parts],
            "hint": self.hint,
            "solution": self.solution,
            "figures": self.figures,
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Variant":
        return cls(
            problem=data["problem"],
            form=data["form"],
            title=data["title"],
            parameters=data["parameters"],
            conventions=Conventions(**data["conventions"]),
            statement=data["statement"],
            parts=tuple(map(Part.from_json, data["parts"])),
            hint=data["hint"],
            solution=data["solution"],
            figures=data["figures"],
        )
