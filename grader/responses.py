"""What was found in a submission, as plain data that can be stored and marked again."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self


@dataclass(frozen=True)
class Response:
    """One answer.

    `value` is what to mark, as plain JSON data (None is blank). `text` is what the student typed
    after `variable =`. `doubt` says why a person should look, and is empty if nobody need.
    """

    value: Any = None
    text: str = ""
    doubt: str = ""

    def to_json(self) -> dict[str, Any]:
        said = {"text": self.text, "doubt": self.doubt}
        return {"value": self.value} | {name: text for name, text in said.items() if text}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        return cls(data.get("value"), data.get("text", ""), data.get("doubt", ""))


@dataclass(frozen=True)
class Extraction:
    """Everything taken out of one notebook.

    Every variable asked for is in `responses`, and every written question in `written`. `review`
    holds reasons for a person to look at the whole submission; `notes` holds harmless things that
    the student may like to know. All of it is plain text.
    """

    responses: dict[str, Response] = field(default_factory=dict)
    written: dict[str, str] = field(default_factory=dict)
    sheet_codes: list[str] = field(default_factory=list)
    assignment: str | None = None
    review: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def has_answers(self) -> bool:
        responses = self.responses.values()
        answered = any(each.value is not None or each.text not in ("", "...") for each in responses)
        return answered or any(self.written.values())

    def to_json(self) -> dict[str, Any]:
        return {
            "responses": {name: response.to_json() for name, response in self.responses.items()},
            "written": dict(self.written),
            "sheet_codes": list(self.sheet_codes),
            "assignment": self.assignment,
            "review": list(self.review),
            "notes": list(self.notes),
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        return cls(
            responses={name: Response.from_json(each) for name, each in data["responses"].items()},
            written=dict(data.get("written", {})),
            sheet_codes=list(data.get("sheet_codes", [])),
            assignment=data.get("assignment"),
            review=list(data.get("review", [])),
            notes=list(data.get("notes", [])),
        )
