"""One folder of submitted/, marked by the same code as under `polemark grade`."""

import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from ...generator.course import Assignment
from ...generator.roster import Student
from ...generator.sheet import Sheet, sheet_of
from ...generator.store import KeyStore
from ..best_attempt import best_attempt
from ..identity import SheetCodes
from ..intake import Attempt, Submission
from ..intake.attempts import Settings, build_submission
from ..intake.directory import Directory
from ..intake.entries import SizeLimits, folder_entries
from ..intake.ownership import Owned
from ..intake.unpacking import Unpacker
from ..intake.verdict import Verdict
from ..manual import ManualMarks, load_manual_marks
from ..notebook.reading import Cell, read_notebook
from ..records import Record
from ..results import Result, Standing, result_of
from ..runner import Runner
from .layout import STATEMENTS, VIEWER


@dataclass(frozen=True)
class Marked:
    student: Student
    cells: list[Cell]  # the student's own, as text
    record: Record
    sheet: Sheet | None  # None if they were given none
    manual: ManualMarks
    result: Result

    @property
    def doubts(self) -> list[str]:
        """The reasons for review, less the routine one: that a written answer awaits its mark."""
        waiting = {f"{p.variable}: {p.doubt}" for p in self.result.parts if p.earned is None}
        return [reason for reason in self.result.review if reason not in waiting]


class Marker:
    def __init__(self, assignment: Assignment, runner: Runner) -> None:
        assignment.require_known_extensions()
        self.assignment, self._runner = assignment, runner
        self.release = KeyStore.of(assignment).release()
        self._manual = load_manual_marks(assignment, self.release)
        self._directory = Directory(assignment.course.students)
        self._codes = SheetCodes(self.release)

    def mark(self, login: str, folder: Path) -> Marked:
        """`login` is nbgrader's student id, which alone says whose work `folder` holds."""
        found = self._directory.with_identifier(login)
        student = found[0] if len(found) == 1 else Student(login)
        record, cells = self._take_in(student.id, folder)
        holding, manual = self.release.students.get(student.id), self._manual.get(student.id, {})
        if holding is None:
            return Marked(student, cells, record, None, manual, self._unmarkable(student))
        record = self._codes.checked(student.id, record)
        sheet = sheet_of(KeyStore.of(self.assignment), self.release, holding)
        result = result_of(self.assignment, sheet, record, manual)
        return Marked(student, cells, record, sheet, manual, result)

    def _unmarkable(self, student: Student) -> Result:
        reason = (
            f'NOT MARKED: no sheet was generated for "{student.id}", so there is no key. '
            "If this is another login of someone on the roster, rename their folder in submitted/ "
            "to their id and autograde again."
        )
        return Result(student.id, Standing.REVIEW, self.release.plan.max_score, review=(reason,))

    def _take_in(self, id: str, folder: Path) -> tuple[Record, list[Cell]]:
        with tempfile.TemporaryDirectory(
            prefix=".scratch-", dir=self.assignment.private
        ) as scratch:
            submission = self._submission(id, folder, Path(scratch))
            chosen = best_attempt(submission, self.release, self._runner)
            attempt = chosen.attempt
            cells = read_notebook(attempt.notebook).cells if attempt.notebook else []
        record = Record(
            id,
            chosen.extraction,
            attempt.origin,
            submitted_at=attempt.submitted_at,
            review=chosen.review,
        )
        return record, cells

    def _submission(self, id: str, folder: Path, scratch: Path) -> Submission:
        files = [
            Owned(replace(entry, parts=(id, *entry.parts)), 0, Verdict(id))
            for entry in folder_entries(folder, scratch)
            if entry.parts[-1] not in (VIEWER, STATEMENTS)
        ]
        if not files:
            return Submission(id, [Attempt(None, "")], ["No notebook was handed in."])
        limits = SizeLimits()
        settings = Settings(self.assignment.name, self.assignment.course.timezone, limits)
        unpacker = Unpacker(limits, limits.download_bytes)
        return build_submission(id, files, scratch / "work", unpacker, settings)
