"""What an export takes and gives."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from ...generator.roster import Student
from ..intake.lms_names import LmsName, find_lms_name

_MOST_LISTED = 8


@dataclass(frozen=True)
class FinalGrade:
    """`score` is after the late `penalty`, and None if nothing was handed in.

    `question_scores` are before it, by nbgrader's grade_id. A question that still awaits a
    person's mark is left out of them.
    """

    student: Student
    score: float | None
    max_score: float
    status: str
    feedback: Path | None = None
    origin: str = ""
    question_scores: Mapping[str, float] = field(default_factory=dict)
    penalty: float = 0.0
    submitted_at: datetime | None = None

    @property
    def lms_name(self) -> LmsName | None:
        """What the LMS called the submission, if it came from one."""
        found = find_lms_name(self.origin.split("/"))
        return found[1] if found else None


@dataclass(frozen=True)
class Exported:
    path: Path
    warnings: list[str]


def warning_about(names: Iterable[str], what: str) -> list[str]:
    """One warning that lists `names`, or none if there are none."""
    names = list(names)
    more = f" and {len(names) - _MOST_LISTED} more" if names[_MOST_LISTED:] else ""
    return [f"{what}: {'; '.join(names[:_MOST_LISTED])}{more}."] if names else []
