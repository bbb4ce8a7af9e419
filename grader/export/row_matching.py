"""Which row of an LMS's export is which student's."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...generator.roster import Student, student_in
from ...generator.roster_columns import is_student_row
from ...solver.errors import InputError
from ..intake.directory import Directory
from .grade_column import Gradebook
from .model import FinalGrade, warning_about


@dataclass(frozen=True)
class RowMatches:
    by_row_number: dict[int, FinalGrade]
    warnings: list[str]


def match_rows(book: Gradebook, grades: Sequence[FinalGrade]) -> RowMatches:
    """By identifiers, and by name only where that leaves no choice on either side."""
    rows = [row for row in book.table.rows if is_student_row(row, book.columns)]
    listed = {row.number: student_in(row, book.columns) for row in rows}
    _require_this_assignment(book, list(listed.values()), grades)
    directory = Directory([_with_download_number(grade) for grade in grades])
    fits = {number: _identified(person, directory) for number, person in listed.items()}
    identified = set().union(*fits.values())
    named = {
        number: {student.id for student in directory.with_name(listed[number].name)}
        for number, ids in fits.items()
        if not ids
    }
    fits |= {number: ids for number, ids in named.items() if not ids & identified}
    claims = Counter(id_ for ids in fits.values() for id_ in ids)
    by_id = {grade.student.id: grade for grade in grades}
    matched = {n: by_id[min(ids)] for n, ids in fits.items() if [claims[i] for i in ids] == [1]}
    placed = {grade.student.id for grade in matched.values()}
    name = book.table.path.name
    warnings = [
        *warning_about(
            (g.student.id for g in grades if g.score is not None and g.student.id not in placed),
            f"Not exported, for want of exactly one row in {name}",
        ),
        *warning_about(
            (f"row {n} ({who.name or who.id})" for n, who in listed.items() if n not in matched),
            f"Rows of {name} that match no one student in the roster were left as they were",
        ),
        *warning_about(
            (listed[number].name for number in matched if number in named),
            "Matched by name alone, so check them",
        ),
    ]
    return RowMatches(matched, warnings)


def _with_download_number(grade: FinalGrade) -> Student:
    sender = grade.lms_name
    if sender is None or not sender.number:
        return grade.student
    return replace(grade.student, aliases=(*grade.student.aliases, f"{sender.lms}:{sender.number}"))


def _identified(person: Student, directory: Directory) -> set[str]:
    numbers = [alias for alias in person.aliases if ":" in alias]
    others = [person.email, *(alias for alias in person.aliases if alias not in numbers)]
    # Canvas's own number may equal somebody else's student number, so it is tried last.
    is_internal = f"canvas:{person.id}" in numbers
    for identifiers in (numbers, others if is_internal else [person.id, *others]):
        if found := {s.id for text in identifiers for s in directory.with_identifier(text)}:
            return found
    namesakes = directory.with_name(person.name)
    return {s.id for s in directory.with_id(person.id) if s in namesakes or not s.name}


def _require_this_assignment(
    book: Gradebook, listed: Sequence[Student], grades: Sequence[FinalGrade]
) -> None:
    senders = [name for grade in grades if (name := grade.lms_name) and name.lms == "moodle"]
    in_download = {f"moodle:{sender.number}" for sender in senders}
    in_worksheet = {alias for person in listed for alias in person.aliases}
    if book.is_worksheet and in_download and not in_download & in_worksheet:
        raise InputError(
            f"{book.table.path} is the grading worksheet of another assignment, and Moodle would "
            "ignore it. Download this assignment's worksheet and give it as the template."
        )
