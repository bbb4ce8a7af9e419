"""From a batch of submissions to stored answers. Work already taken in is not run again."""

import hashlib
import shutil
import tempfile
import threading
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..generator.course import Assignment
from ..generator.files import Damaged, read_stored, write_atomic, write_json
from ..generator.store import Release
from ..generator.workers import Workers
from ..solver.errors import InputError
from .best_attempt import best_attempt
from .intake import Attempt, Submission, Unmatched, collect
from .lateness import lateness
from .records import Record, Records
from .runner import Limits, Runner
from .runner.launch import COULD_NOT_RUN

BATCH_FORMAT = 1
_SET_ASIDE = "set-aside"
# While this file exists, only some of a batch may have been stored.
_UNDER_WAY = ".taking-in"
_WITHDRAWN = "It is no longer among the submissions, so the answers taken in earlier were marked."
_EMPTIED = f"It holds no answers, and replaced work that did. Those are in {_SET_ASIDE}/."


@dataclass(frozen=True)
class Batch:
    """How the latest submissions were taken in."""

    kind: str = ""
    protection: str = ""
    unmatched: list[Unmatched] = field(default_factory=list)
    assigned: dict[str, str] = field(default_factory=dict)  # by hand; it holds for later batches
    warnings: list[str] = field(default_factory=list)

    def save(self, assignment: Assignment) -> None:
        data = vars(self) | {"unmatched": [vars(each) for each in self.unmatched]}
        write_json(assignment.results / "batch.json", {"format": BATCH_FORMAT} | data)
        (assignment.results / _UNDER_WAY).unlink(missing_ok=True)

    @classmethod
    def load(cls, assignment: Assignment) -> "Batch":
        path = assignment.results / "batch.json"
        if not path.exists():
            return cls()
        try:
            return read_stored(path, BATCH_FORMAT, cls.from_json)
        except Damaged:
            return cls(warnings=[f"{path} was damaged. Grade again, with any --assign as before."])

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Batch":
        unmatched = [Unmatched(**each) for each in data["unmatched"]]
        return cls(data["kind"], data["protection"], unmatched, data["assigned"], data["warnings"])


def require_whole_batch(assignment: Assignment) -> None:
    """Or those who were not reached would pass for missing."""
    if (assignment.results / _UNDER_WAY).exists():
        raise InputError(
            "The last batch was not taken in to its end. Run "
            f"`polemark grade {assignment.name} SUBMISSIONS` again: it resumes where it stopped."
        )


def begin_batch(assignment: Assignment, *, fresh: bool) -> None:
    """Saving the batch ends it. If `fresh`, earlier answers move to where they can be found."""
    write_atomic(assignment.results / _UNDER_WAY, "")
    folder = Records.of(assignment).folder
    if fresh and folder.exists():
        shelf = assignment.results / _SET_ASIDE
        shelf.mkdir(exist_ok=True)
        folder.rename(Path(tempfile.mkdtemp(prefix="batch-", dir=shelf)) / folder.name)


def runner_for(assignment: Assignment, *hidden: Path, run_code: bool = True) -> Runner:
    limits = assignment.course.settings.limits
    return Runner(
        Limits(limits.seconds_per_cell, limits.seconds_per_notebook, limits.memory_mb),
        run_code=run_code,
        hidden=[path.resolve() for path in (assignment.course.root, assignment.private, *hidden)],
    )


def take_in(
    assignment: Assignment,
    release: Release,
    source: Path,
    workers: Workers,
    *,
    run_code: bool,
    fresh: bool,
    assigned: Mapping[str, str],
) -> tuple[dict[str, Record], Batch]:
    """The records of everyone in `source`. Each is stored as soon as it is made."""
    course, scratch = assignment.course, assignment.results / ".scratch"
    on_roster = {student.id for student in course.students}
    remembered = {
        name: id
        for name, id in Batch.load(assignment).assigned.items()
        if id in on_roster and name not in assigned
    }
    assigned = remembered | dict(assigned)
    try:
        intake = collect(
            source,
            course.students,
            assignment.name,
            scratch,
            assigned=assigned,
            timezone=course.timezone,
        )
        warnings = [] if intake.submissions else [f"Nothing in {source} matches a student."]
        if fresh and warnings:
            raise InputError(f"{warnings[0]} Check the path. The earlier work was left as it is.")
        begin_batch(assignment, fresh=fresh)
        earlier = Records.of(assignment).load()
        with runner_for(assignment, source, run_code=run_code) as runner:
            reader = _Reader(assignment, release, runner, str(source.resolve()), earlier, run_code)
            records = _in_threads(reader, list(intake.submissions.values()), workers)
            unmatched = [each for each in intake.unmatched if each.name not in remembered]
            batch = Batch(intake.kind, runner.protection, unmatched, assigned, warnings)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    for record in earlier.values():
        if record.student_id not in records and record.source == reader.source:
            Records.of(assignment).save(
                replace(record, review=(*record.review, _WITHDRAWN), source="")
            )
    return records, batch


def submission_folder(assignment: Assignment, student_id: str) -> Path:
    """Where a copy of the marked file is kept, so that a TA need not search a zip for it."""
    return assignment.results / "submissions" / student_id


def _in_threads(
    reader: "_Reader", submissions: list[Submission], workers: Workers
) -> dict[str, Record]:
    """Threads suffice: each waits on a process that runs a notebook."""
    records: dict[str, Record] = {}
    pool = ThreadPoolExecutor(workers.jobs)
    try:
        for future in as_completed([pool.submit(reader.record, each) for each in submissions]):
            records[future.result().student_id] = future.result()
            workers.progress("Reading notebooks", len(records), len(submissions))
    finally:
        reader.stopped.set()
        pool.shutdown(wait=False, cancel_futures=True)
    return records


@dataclass(frozen=True)
class _Reader:
    assignment: Assignment
    release: Release
    runner: Runner
    source: str
    earlier: Mapping[str, Record]
    run_code: bool
    stopped: threading.Event = field(default_factory=threading.Event)

    def record(self, submission: Submission) -> Record:
        before, newest = self.earlier.get(submission.student_id), submission.attempts[0]
        fingerprint = self._fingerprint(submission)
        if before and before.fingerprint == fingerprint and _can_stand(before):
            return before
        if before and _is_newer(before, newest):
            return before
        chosen = best_attempt(submission, self.release, self.runner)
        record = Record(
            student_id=submission.student_id,
            extraction=chosen.extraction,
            origin=chosen.attempt.origin,
            source=self.source,
            fingerprint=fingerprint,
            submitted_at=chosen.attempt.submitted_at,
            marked_late=chosen.attempt.marked_late,
            review=(*chosen.review, *self._on_time_before(submission, chosen.attempt, before)),
        )
        if self.stopped.is_set():
            return record  # not stored: closing the runner may be what ended its notebook
        if before and before.extraction.has_answers and not record.extraction.has_answers:
            record = replace(record, review=(*record.review, _EMPTIED))
        if before and before.extraction != record.extraction:
            shelf = self.assignment.results / _SET_ASIDE / f"replaced-{before.fingerprint}"
            Records(shelf).save(before)
        self._keep_copy(submission.student_id, chosen.attempt)
        Records.of(self.assignment).save(record)
        return record

    def _on_time_before(
        self, submission: Submission, marked: Attempt, before: Record | None
    ) -> list[str]:
        id, attempts = submission.student_id, [*submission.attempts, *filter(None, [before])]
        all_late = all(self._is_penalised(id, attempt) for attempt in attempts)
        if self._is_penalised(id, marked) and not all_late:
            return ["The newest attempt is late, and an earlier one was on time."]
        return []

    def _is_penalised(self, student_id: str, attempt: Attempt | Record) -> bool:
        due, policy = self.assignment.due_for(student_id), self.assignment.late_policy
        return lateness(attempt.submitted_at, attempt.marked_late, due, policy).share > 0

    def _fingerprint(self, submission: Submission) -> str:
        limits = self.assignment.course.settings.limits
        holding = self.release.students.get(submission.student_id)
        sheet = self.release.variables, holding and holding.code
        how = (sheet, limits, self.run_code, submission.review)
        summary = hashlib.sha256(repr(how).encode())
        for attempt in submission.attempts:
            receipt = attempt.origin, attempt.submitted_at, attempt.marked_late
            summary.update(repr(receipt).encode())
            for path in _files_in(attempt):
                with path.open("rb") as file:
                    summary.update(hashlib.file_digest(file, "sha256").digest())
        return summary.hexdigest()[:20]

    def _keep_copy(self, student_id: str, attempt: Attempt) -> None:
        folder = submission_folder(self.assignment, student_id)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        if attempt.notebook:
            shutil.move(attempt.notebook, folder / f"{self.assignment.name}.ipynb")
        for path in attempt.files:
            if path.exists() and not (folder / path.name).exists():
                shutil.move(path, folder / path.name)


def _files_in(attempt: Attempt) -> Iterator[Path]:
    for path in filter(None, [attempt.notebook, *sorted(attempt.files)]):
        yield from (file for file in [path, *sorted(path.rglob("*"))] if file.is_file())


def _can_stand(record: Record) -> bool:
    """Whether reading the same files again would give the same. The machine's faults may pass."""
    doubts = (response.doubt for response in record.extraction.responses.values())
    return _WITHDRAWN not in record.review and not any(COULD_NOT_RUN in each for each in doubts)


def _is_newer(record: Record, attempt: Attempt) -> bool:
    """An old download, graded after a newer one, must not bring back superseded work."""
    times = record.submitted_at, attempt.submitted_at
    return times[0] is not None and times[1] is not None and times[0] > times[1]
