"""Marking one student's stored answers, and telling when last time's marks still stand."""

from dataclasses import dataclass

from ..generator.course import Assignment
from ..generator.files import write_atomic
from ..generator.roster import Student
from ..generator.sheet import drawn_question, sheet_of
from ..generator.store import Holding, KeyStore, Release
from ..problem_bank.variant import digest
from .feedback import feedback_page, feedback_path
from .gradebook import code_version
from .manual import ManualMarks
from .records import Record
from .results import Result, automatic_marks, result_of


@dataclass(frozen=True)
class Earlier:
    """A result and its page, from the same inputs as now but perhaps from other keys."""

    result: Result
    variants: tuple[str | None, ...]


@dataclass(frozen=True)
class Script:
    """One student's work, with all that a worker needs to mark it."""

    assignment: Assignment
    release: Release
    holding: Holding
    student: Student
    record: Record
    manual: ManualMarks
    earlier: Earlier | None = None

    def inputs(self, shared: str) -> str:
        """A digest of all that the result and the page depend on, other than the keys."""
        due = self.assignment.due_for(self.student.id)
        own = repr((self.holding.code, self.student, self.manual, due))
        return digest(shared, self.record.to_json(), own)


def shared_inputs(assignment: Assignment, release: Release) -> str:
    """A digest of what every student's result depends on. Conventions are in the keys."""
    course = assignment.course
    return digest(
        code_version(),
        [(slot.points, slot.weights, slot.written) for slot in release.plan.slots],
        release.variables,
        [path.read_bytes().hex() for path in sorted(course.problems.glob("*.py"))],
        (course.settings.title, assignment.title, assignment.settings.show_solutions),
        assignment.late_policy.model_dump(),
    )


def mark_script(script: Script) -> Result:
    """The student's result, with their feedback page brought up to date."""
    assignment, store = script.assignment, KeyStore.of(script.assignment)
    if script.earlier and _still_stands(script, script.earlier, store):
        return script.earlier.result
    sheet = sheet_of(store, script.release, script.holding)
    result = result_of(assignment, sheet, script.record, script.manual)
    page = feedback_page(assignment, script.student, sheet, script.record, result)
    write_atomic(feedback_path(assignment, script.student.id), page)
    return result


def _still_stands(script: Script, earlier: Earlier, store: KeyStore) -> bool:
    """Whether each rebuilt key reads the same and gives the very same marks, as most do."""
    release, before = script.release, {part.variable: part for part in earlier.result.parts}
    columns = release.plan.slots, release.variables, earlier.variants, script.holding.variants
    for slot, variables, old, new in zip(*columns, strict=True):
        if old is None or new is None or old == new:
            continue
        question = drawn_question(store, slot, variables, new)
        if not question.variant.reads_like(store.variant(old)):
            return False
        marks = automatic_marks(script.assignment, question, script.record)
        if any(mark != before.get(mark.variable) for mark in marks):
            return False
    return True
