"""`polemark export`: the stored marks, in the form that another system takes."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..generator.course import Assignment
from ..generator.files import locked, write_atomic
from ..generator.plan import Slot
from ..generator.roster import Student
from ..generator.store import KeyStore, Release
from ..generator.tables import write_xlsx
from ..problem_bank.errors import suggest
from ..solver.errors import InputError
from .export import FORMATS, Exported, FinalGrade, export_grades, feedback_zip
from .export.model import warning_about
from .feedback import feedback_path
from .gradebook import Gradebook, unfinished_marker
from .manual import load_manual_marks, manual_path
from .records import Record, Records
from .results import Result, Standing
from .taking_in import require_whole_batch

TARGETS = (*FORMATS, "feedback", "xlsx")
_OWN_FILES = {"nbgrader": "gradebook.db", "feedback": "feedback.zip", "xlsx": "grades.xlsx"}

_NEXT_STEPS = {
    "canvas": "In Canvas, open Grades, choose Import, and check the changes that it lists.",
    "moodle": (
        'In Moodle, open the assignment and choose "Upload grading worksheet" if that is what was '
        "filled. Otherwise open Grades > Import > CSV file."
    ),
    "blackboard": "In Blackboard, choose Work Offline > Upload, or in Ultra Upload Gradebook.",
    "brightspace": "In Brightspace, open Grades > Enter Grades > Import.",
    "nbgrader": "The scores now show in nbgrader's Formgrader and in `nbgrader export`.",
    "feedback": (
        "Upload it where you downloaded the submissions, if your LMS takes feedback as a zip. "
        "Otherwise give each student their own page, and never the whole zip."
    ),
    "xlsx": "It is a copy to read: changes made in it do not come back to Polemark.",
}


@dataclass(frozen=True)
class Export:
    path: Path
    scored: int
    missing: int
    next_step: str
    warnings: list[str]


def export(
    assignment: Assignment,
    to: str,
    *,
    template: Path | None = None,
    column: str | None = None,
    out: Path | None = None,
) -> Export:
    """`template` is the LMS's own export, by default the roster. `out` is a file or a folder."""
    to = _checked_target(to, template, column)
    release = KeyStore.of(assignment).release()
    if not (assignment.results / "marks.json").exists():
        name = assignment.name
        raise InputError(f"Nothing is graded yet. Run `polemark grade {name} SUBMISSIONS`.")
    path = _destination(assignment, to, template, out)
    with locked(assignment.results):
        book = Gradebook.load(assignment)
        warnings = _staleness(assignment, release, book)
        grades = _final_grades(assignment, release, book)
        if to == "xlsx":
            write_xlsx(path, *book.table(assignment, release), sheet=assignment.name)
        elif to == "feedback":
            in_review = (grade.student.id for grade in grades if grade.status == Standing.REVIEW)
            warnings += warning_about(in_review, "The feedback says it is provisional, for")
            warnings += feedback_zip(grades, path).warnings
        elif to == "nbgrader":
            by_hand = (id for id, result in book.results.items() if result.total_by_hand)
            warnings += warning_about(
                by_hand, "nbgrader adds up the questions, not your total, for"
            )
            warnings += _to_nbgrader(assignment, release, grades, path).warnings
        else:
            warnings += _to_lms(assignment, to, grades, template, column, path).warnings
    scored = sum(grade.score is not None for grade in grades)
    return Export(path, scored, len(grades) - scored, _NEXT_STEPS[to], warnings)


def _checked_target(to: str, template: Path | None, column: str | None) -> str:
    to = to.casefold()
    if to not in TARGETS:
        raise InputError(f'There is no export to "{to}". {suggest(to, TARGETS)}')
    if to in _OWN_FILES and (template or column):
        raise InputError(f"--template and --column are for an LMS. Leave them out with --to {to}.")
    if template and not template.is_file():
        raise InputError(f"There is no file {template}. Give the LMS's own gradebook export.")
    return to


def _destination(assignment: Assignment, to: str, template: Path | None, out: Path | None) -> Path:
    course, name = assignment.course, Path(_OWN_FILES.get(to, f"{to}.csv"))
    out = out or (course.root if to == "nbgrader" else assignment.results / "export")
    path = out / name if out.is_dir() or not out.suffix else out
    if path.suffix.casefold() != name.suffix:
        raise InputError(f"{path}: this export is a {name.suffix} file. Give it that ending.")
    kept = template, course.roster_path, manual_path(assignment), assignment.results / "grades.csv"
    if path.exists() and any(each and each.exists() and path.samefile(each) for each in kept):
        raise InputError(f"{path} would be overwritten by the export. Give another --out.")
    return path


def _staleness(assignment: Assignment, release: Release, book: Gradebook) -> list[str]:
    regrade = f"`polemark regrade {assignment.name}`"
    require_whole_batch(assignment)
    if not book.results:
        raise InputError(f"The stored marks are damaged. Run {regrade}, then export again.")
    if unfinished_marker(assignment).exists():
        raise InputError(f"The last run did not finish. Run {regrade}, then export again.")
    marked_at = (assignment.results / "marks.json").stat().st_mtime_ns
    inputs = [assignment.path, assignment.course.root / "course.toml"]
    inputs += [assignment.private / "release.json", *assignment.results.glob("batch.json")]
    if load_manual_marks(assignment, release):
        inputs.append(manual_path(assignment))
    changed = (str(path) for path in inputs if path.stat().st_mtime_ns > marked_at)
    new = (student.id for student in assignment.course.students if student.id not in book.results)
    return [
        *warning_about(changed, f"Changed since the marking, and not applied until {regrade}"),
        *warning_about(new, "On the roster only since the marking, so without a score"),
    ]


def _final_grades(assignment: Assignment, release: Release, book: Gradebook) -> list[FinalGrade]:
    records, grades = Records.of(assignment).load(), []
    for student in assignment.course.students:
        result = book.result_for(student.id, release)
        grades.append(_final_grade(assignment, release, student, result, records.get(student.id)))
    return grades


def _final_grade(
    assignment: Assignment,
    release: Release,
    student: Student,
    result: Result,
    record: Record | None,
) -> FinalGrade:
    grade = FinalGrade(student, result.score, result.max_score, result.standing.value)
    if result.score is None:
        return grade
    return replace(
        grade,
        feedback=feedback_path(assignment, student.id),
        origin=record.origin if record else "",
        question_scores=_question_scores(release, result),
        penalty=result.penalty,
        submitted_at=record.submitted_at if record else None,
    )


def _question_scores(release: Release, result: Result) -> dict[str, float]:
    earned = {part.variable: part.earned for part in result.parts if part.earned is not None}
    return {
        _grade_id(slot): round(sum(earned.get(variable, 0) for variable in variables), 6)
        for slot, variables in zip(release.plan.slots, release.variables, strict=True)
        if earned.keys() & variables
    }


def _grade_id(slot: Slot) -> str:
    return f"q{slot.number}_{'score' if slot.options else 'written'}"


def _to_nbgrader(
    assignment: Assignment, release: Release, grades: Sequence[FinalGrade], path: Path
) -> Exported:
    return export_grades(
        "nbgrader",
        grades,
        title=assignment.title,
        template=None,
        out_folder=path.parent,
        assignment=assignment.name,
        question_points={_grade_id(slot): slot.points for slot in release.plan.slots},
        gradebook=path,
    )


def _to_lms(
    assignment: Assignment,
    to: str,
    grades: Sequence[FinalGrade],
    template: Path | None,
    column: str | None,
    path: Path,
) -> Exported:
    with tempfile.TemporaryDirectory() as folder:
        exported = export_grades(
            to,
            grades,
            title=assignment.title,
            template=template or assignment.course.roster_path,
            out_folder=Path(folder),
            column=column,
        )
        write_atomic(path, exported.path.read_bytes())
    return replace(exported, path=path)
