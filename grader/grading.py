"""`polemark grade` and `polemark regrade`: stored answers to grades, feedback and a report."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..generator.course import Assignment
from ..generator.files import locked
from ..generator.plan import plan_of
from ..generator.roster import Student
from ..generator.store import KeyStore, Release
from ..generator.workers import Workers
from ..solver.errors import InputError
from .answer_sheet.reading import is_answer_sheet, read_answer_sheet
from .answer_sheet.storing import take_in_sheet
from .feedback import feedback_path
from .gradebook import Gradebook, unfinished_marker
from .identity import SheetCodes
from .manual import LATE, ManualMarks, load_manual_marks, manual_path, start_manual_file
from .records import Record, Records
from .responses import Extraction
from .results import Result, Standing
from .scripts import Earlier, Script, mark_script, shared_inputs
from .taking_in import Batch, require_whole_batch, take_in


@dataclass(frozen=True)
class Change:
    student: Student
    before: float
    after: float | None


@dataclass
class Outcome:
    gradebook: Gradebook
    batch: Batch
    changes: list[Change]
    kept: list[str] = field(default_factory=list)  # students whose work came in an earlier batch
    warnings: list[str] = field(default_factory=list)


def grade(
    assignment: Assignment,
    source: Path,
    workers: Workers,
    *,
    run_code: bool = True,
    assigned: Mapping[str, str] | None = None,
    fresh: bool = False,
) -> Outcome:
    """Take a batch in and mark the class. Students of earlier batches stay, unless `fresh`."""
    release = KeyStore.of(assignment).release()
    if not source.exists():
        raise InputError(
            f"{source} does not exist. Give a folder, an LMS's zip or an answer sheet."
        )
    manual = _checked_inputs(assignment, release)
    sheet = read_answer_sheet(assignment, release, source) if is_answer_sheet(source) else None
    with locked(assignment.results):
        earlier = Records.of(assignment).load()
        if sheet:
            taken, batch = take_in_sheet(assignment, sheet, fresh=fresh)
        else:
            taken, batch = take_in(
                assignment,
                release,
                source,
                workers,
                run_code=run_code,
                fresh=fresh,
                assigned=assigned or {},
            )
        batch.save(assignment)
        outcome = _mark_class(assignment, release, manual, workers)
    results = outcome.gradebook.results
    marked = {id for id, result in results.items() if result.standing != Standing.MISSING}
    outcome.kept = [] if fresh else sorted((earlier.keys() - taken.keys()) & marked)
    outcome.warnings += [
        f"The answers of {id} have changed: check their marks in {manual_path(assignment)}."
        for id in manual.keys() & earlier.keys() & taken.keys()
        if earlier[id].extraction != taken[id].extraction
    ]
    return outcome


def regrade(assignment: Assignment, workers: Workers) -> Outcome:
    """Mark the stored answers again, with today's keys, manual marks and deadlines."""
    release = KeyStore.of(assignment).release()
    if not any((assignment.results / name).exists() for name in ("batch.json", "answers")):
        raise InputError(
            f"Nothing is graded yet. Run `polemark grade {assignment.name} SUBMISSIONS`."
        )
    manual = _checked_inputs(assignment, release)
    with locked(assignment.results):
        require_whole_batch(assignment)
        return _mark_class(assignment, release, manual, workers)


def _checked_inputs(assignment: Assignment, release: Release) -> dict[str, ManualMarks]:
    assignment.require_known_extensions()
    return load_manual_marks(assignment, release)


def _mark_class(
    assignment: Assignment, release: Release, manual: dict[str, ManualMarks], workers: Workers
) -> Outcome:
    from .report import write_report

    before, records = Gradebook.load(assignment), Records.of(assignment).load()
    book, codes, shared = Gradebook(), SheetCodes(release), shared_inputs(assignment, release)
    unfinished = unfinished_marker(assignment)
    reusable = {} if unfinished.exists() else before.inputs
    scripts = []
    for student in assignment.course.students:
        id, page = student.id, feedback_path(assignment, student.id)
        work = _script(assignment, release, student, records.get(id), manual.get(id, {}), codes)
        if isinstance(work, Result):
            book.results[id] = work
            page.unlink(missing_ok=True)
            continue
        book.inputs[id], book.variants[id] = work.inputs(shared), work.holding.variants
        if reusable.get(id) != book.inputs[id] or not page.exists():
            scripts.append(work)
        elif before.variants[id] != book.variants[id]:
            scripts.append(replace(work, earlier=Earlier(before.results[id], before.variants[id])))
        else:
            book.results[id] = before.results[id]
    unfinished.touch()
    book.results |= {r.student_id: r for r in workers.run("Marking", mark_script, scripts)}
    batch = Batch.load(assignment)
    book.write_grades(assignment, release)
    write_report(assignment, release, book, records, batch)
    book.save(assignment)
    unfinished.unlink()
    start_manual_file(assignment, release)
    changes = _changes(assignment, before, book)
    return Outcome(book, batch, changes, warnings=_unreleased_changes(assignment, release))


def _script(
    assignment: Assignment,
    release: Release,
    student: Student,
    record: Record | None,
    manual: ManualMarks,
    codes: SheetCodes,
) -> Script | Result:
    """What to mark for a student, or their result if there is nothing."""
    id, most = student.id, release.plan.max_score
    if record is None and Records.of(assignment).path(id).exists():
        reason = "The stored answers are damaged. Grade their notebook or answer sheets again."
        return Result(id, Standing.REVIEW, most, review=(reason,))
    if record is None and all(mark.points is None for part, mark in manual.items() if part != LATE):
        return Result(id, Standing.MISSING, most)
    record = record or Record(id, Extraction())
    holder = record.version or id
    holding = release.versions.get(holder) or release.students.get(holder)
    if holding is None:
        reason = "No sheet was generated for this student, so there is no key to mark against."
        return Result(id, Standing.REVIEW, most, review=(reason,))
    record = codes.checked(holder, record)
    return Script(assignment, release.only(), holding, student, record, manual)


def _changes(assignment: Assignment, before: Gradebook, after: Gradebook) -> list[Change]:
    changes = []
    for student in assignment.course.students:
        old, new = before.results.get(student.id), after.results[student.id]
        if old and old.score is not None and old.score != new.score:
            changes.append(Change(student, old.score, new.score))
    return changes


def _unreleased_changes(assignment: Assignment, release: Release) -> list[str]:
    try:
        changes = plan_of(assignment, release.plan).changes_from(release.plan)
    except InputError as error:
        return [f"The released keys were used, but the files no longer load: {error}"]
    if not changes:
        return []
    name, command = assignment.name, "generate" if release.students else "exam"
    return [
        f"Not applied, as it is not released: {'; '.join(changes)}. To apply it, run "
        f"`polemark {command} {name} --force`, then `polemark regrade {name}`."
    ]
