"""Each student as the report shows them: their files, their points and what a person must do."""

import csv
import io
import os
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from ...generator.course import Assignment
from ...generator.exam.printing import paper_files
from ...generator.roster import Student
from ..feedback import feedback_path
from ..manual import CHECKED, LATE
from ..marking import PartMark
from ..records import Record
from ..results import Result
from ..taking_in import submission_folder

# Left as it is, this stops the regrade with a message, where a number would pass for a mark.
_TO_FILL_IN = "POINTS"


@dataclass(frozen=True)
class Row:
    student: Student
    result: Result
    record: Record | None
    links: dict[str, str]  # label: address

    @property
    def version(self) -> str | None:
        return self.record.version if self.record else None

    @property
    def by_question(self) -> dict[int, float | None]:
        """Points by question number; None while a written answer waits for its mark."""
        earned = defaultdict(list)
        for part in self.result.parts:
            earned[int(part.variable[1:].partition("_")[0])].append(part.earned)
        return {number: None if None in each else sum(each) for number, each in earned.items()}

    @property
    def doubtful_parts(self) -> list[PartMark]:
        return [part for part in self.result.parts if part.doubt]

    @property
    def general_reasons(self) -> list[str]:
        of_parts = {f"{part.variable}: {part.doubt}" for part in self.doubtful_parts}
        return [reason for reason in self.result.review if reason not in of_parts]

    @property
    def only_awaits_written_marks(self) -> bool:
        return not self.general_reasons and all(p.earned is None for p in self.doubtful_parts)

    @property
    def settling_lines(self) -> list[str]:
        """The rows of the manual file that take the student out of review."""
        if self.result.score is None:
            return []
        rows = [(part.variable, _TO_FILL_IN) for part in self.doubtful_parts]
        if self.general_reasons:
            record = self.record
            if record and record.marked_late and record.submitted_at is None:
                rows.append((LATE, _TO_FILL_IN))
            rows.append((CHECKED, ""))
        return [_csv_line(self.student.id, part, points, "") for part, points in rows]


def row_of(assignment: Assignment, student: Student, result: Result, record: Record | None) -> Row:
    kept = submission_folder(assignment, student.id)
    notebook = kept / f"{assignment.name}.ipynb"
    files = {
        "feedback": feedback_path(assignment, student.id),
        "submission": notebook if notebook.exists() else kept,
        "solutions": solutions_file(assignment, student.id, record.version if record else None),
    }
    links = {label: address(assignment, path) for label, path in files.items() if path.exists()}
    return Row(student, result, record, links)


def solutions_file(assignment: Assignment, student_id: str, version: str | None) -> Path:
    """The page that goes with a notebook, or else the PDF that goes with a paper."""
    holder = version or student_id
    page = assignment.private / "solutions" / f"{holder}.html"
    printed = (paper_files(assignment, holder, kind).solutions for kind in (False, True))
    return next((path for path in (page, *printed) if path.exists()), page)


def address(assignment: Assignment, path: Path) -> str:
    """Relative to the report, so that the course folder can be moved."""
    return quote(os.path.relpath(path, assignment.results).replace(os.sep, "/"))


def _csv_line(*cells: str) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(cells)
    return line.getvalue()
