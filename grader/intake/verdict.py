"""Whose a file or folder is, or why that cannot be said."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...generator.roster import Student


@dataclass(frozen=True)
class Verdict:
    """With a student, `reason` says why a person should check; with none, why there is none."""

    student_id: str | None
    reason: str = ""


def one_of(students: Sequence[Student], evidence: str, doubt: str = "") -> Verdict:
    if len(students) == 1:
        return Verdict(students[0].id, doubt)
    ids = ", ".join(student.id for student in students[:5])
    return Verdict(None, f'"{evidence}" fits {len(students)} students in the roster: {ids}.')
