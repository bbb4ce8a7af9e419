"""One student's result: automatic marks, manual ones and lateness put together."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from ..answers.base import BLANK_MESSAGE, Status
from ..generator.course import Assignment
from ..generator.sheet import DrawnQuestion, Sheet, WrittenQuestion
from .identity import unanswered
from .lateness import lateness
from .manual import CHECKED, LATE, TOTAL, ManualMarks, require_within_points
from .marking import PartMark, mark_question
from .records import Record
from .signature import labelled


class Standing(StrEnum):
    GRADED = "graded"
    REVIEW = "review"
    MISSING = "missing"


@dataclass(frozen=True)
class Result:
    student_id: str
    standing: Standing
    max_score: float
    score: float | None = None  # after any penalty
    parts: tuple[PartMark, ...] = ()
    days_late: int = 0
    penalty: float = 0
    review: tuple[str, ...] = ()  # every reason for a person to look, the parts' included
    comments: tuple[str, ...] = ()
    total_by_hand: bool = False

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"parts": [vars(part) for part in self.parts]}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Result":
        parsed = {
            "standing": Standing(data["standing"]),
            "parts": tuple(PartMark(**p | {"status": Status(p["status"])}) for p in data["parts"]),
            "review": tuple(data["review"]),
            "comments": tuple(data["comments"]),
        }
        return cls(**data | parsed)


def result_of(assignment: Assignment, sheet: Sheet, record: Record, manual: ManualMarks) -> Result:
    require_within_points(manual, sheet)
    parts = [
        _by_hand(part, record, manual)
        for question in sheet.questions
        for part in automatic_marks(assignment, question, record)
    ]
    max_score = round(sum(question.points for question in sheet.questions), 6)
    total, set_penalty = _points(manual, TOTAL), _points(manual, LATE)
    earned = round(sum(part.earned or 0 for part in parts), 6) if total is None else total

    due = assignment.due_for(record.student_id)
    late = lateness(record.submitted_at, record.marked_late, due, assignment.late_policy)
    penalty = min(earned, round(late.share * max_score, 2) if set_penalty is None else set_penalty)

    settled = CHECKED in manual or total is not None
    review = [] if settled else [*record.review, *record.extraction.review]
    review += [] if settled else unanswered(sheet, record)
    if late.doubt and set_penalty is None and CHECKED not in manual:
        review.append(late.doubt)
    if settled:
        parts = [p if p.earned is None and total is None else replace(p, doubt="") for p in parts]
    review += [f"{part.variable}: {part.doubt}" for part in parts if part.doubt]
    general = (manual[name].comment for name in ("", TOTAL, LATE, CHECKED) if name in manual)
    return Result(
        student_id=record.student_id,
        standing=Standing.REVIEW if review else Standing.GRADED,
        max_score=max_score,
        score=round(earned - penalty, 6),
        parts=tuple(parts),
        days_late=late.days,
        penalty=penalty,
        review=tuple(dict.fromkeys(review)),
        comments=tuple(filter(None, general)),
        total_by_hand=total is not None,
    )


def automatic_marks(
    assignment: Assignment, question: DrawnQuestion | WrittenQuestion, record: Record
) -> list[PartMark]:
    found = record.extraction
    if isinstance(question, WrittenQuestion):
        return [_unmarked(question, found.written.get(question.variable, ""))]
    marks = mark_question(question, found.responses, assignment.course.catalogue)
    return list(labelled(marks, question, found.responses))


def _unmarked(question: WrittenQuestion, text: str) -> PartMark:
    blank = PartMark(question.variable, question.points, 0, Status.BLANK, BLANK_MESSAGE)
    if not text.strip():
        return blank
    waiting = "A written answer is waiting for its mark."
    return replace(
        blank, earned=None, status=Status.UNREADABLE, message="", typed=text, doubt=waiting
    )


def _by_hand(part: PartMark, record: Record, manual: ManualMarks) -> PartMark:
    if (typed := record.awarded.get(part.variable)) is not None:
        part = part.awarded(min(typed, part.points))
        if typed > part.points:
            part = replace(part, doubt=f"It was given {typed:g} points, more than it now has.")
    if (points := _points(manual, part.variable)) is not None:
        part = part.awarded(points)
    return replace(part, comment=manual[part.variable].comment) if part.variable in manual else part


def _points(manual: ManualMarks, part: str) -> float | None:
    return manual[part].points if part in manual else None
