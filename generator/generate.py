"""`polemark generate`: keys, a solutions page and a notebook for everyone on the roster."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..problem_bank.errors import suggest
from ..solver.errors import InputError
from .course import Assignment
from .files import locked, write_atomic
from .freezing import Freeze, freeze
from .handout import write_handout
from .roster import Student
from .sheet import sheet_of
from .store import KeyStore, Release
from .typeset import solutions_page, typeset_sheet
from .workers import Workers


@dataclass(frozen=True)
class _Copy:
    assignment: Assignment
    release: Release  # with this student's holding alone, as it travels to a worker
    student: Student


def generate(assignment: Assignment, workers: Workers, *, force: bool = False) -> Freeze:
    """Write what is not there yet. A handout that exists is never written over."""
    students = assignment.course.students
    assignment.require_known_extensions()
    with locked(assignment.private):
        frozen = freeze(assignment, workers, students=[s.id for s in students], force=force)
        copies = [
            _Copy(assignment, frozen.release.only(student.id), student)
            for student in students
            if not all(path.exists() for path in _files_of(assignment, student))
        ]
        workers.run("Writing notebooks", _write, copies)
    return frozen


def keys_of(assignment: Assignment, only: str | None = None) -> dict[str, list[dict[str, Any]]]:
    """For each student and exam version, the source text that earns each part's points."""
    store = KeyStore.of(assignment)
    release = store.release()
    if only is not None:
        if only not in release.holdings:
            raise InputError(
                f'"{only}" has no {assignment.name}. {suggest(only, release.holdings)}'
            )
        release = release.only(only)
    return {
        holder: [
            {"variable": item.variable, "points": item.points, "answer": item.part.key.source}
            for item in sheet_of(store, release, holding).items
        ]
        for holder, holding in release.holdings.items()
    }


def _files_of(assignment: Assignment, student: Student) -> tuple[Path, Path]:
    handout = assignment.handouts / student.id / f"{assignment.name}.ipynb"
    return handout, assignment.private / "solutions" / f"{student.id}.html"


def _write(copy: _Copy) -> None:
    store, student, plan = KeyStore.of(copy.assignment), copy.student, copy.release.plan
    sheet = sheet_of(store, copy.release, copy.release.students[student.id])
    handout, solutions = _files_of(copy.assignment, student)
    if not handout.exists():
        write_handout(copy.assignment, plan, student, sheet)
    page = solutions_page(
        plan.title, student.name or student.id, sheet, typeset_sheet(store, sheet)
    )
    write_atomic(solutions, page)
