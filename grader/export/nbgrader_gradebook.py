"""Scores per problem, written into gradebook.db. Marks given by hand there are left alone."""

import os
import sysconfig
import warnings
from collections.abc import Mapping, Sequence
from datetime import UTC
from pathlib import Path
from typing import Any

from ...solver.errors import InputError
from .model import FinalGrade, warning_about


def write_gradebook(
    path: Path, assignment: str, grades: Sequence[FinalGrade], points: Mapping[str, float]
) -> list[str]:
    """The notebook has the assignment's name. Returns warnings."""
    from nbgrader.api import InvalidEntry
    from sqlalchemy.exc import DatabaseError, SAWarning

    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with warnings.catch_warnings(), _open(path) as book:
            warnings.simplefilter("ignore", SAWarning)  # about nbgrader's own cascades
            notebook = _notebook(book, assignment, points)
            handed_in = [grade for grade in grades if grade.score is not None]
            overridden = [g.student.id for g in handed_in if _enter(book, notebook, g)]
            book.db.commit()
            maxima = {cell.name: cell.max_score for cell in notebook.grade_cells}
    except (DatabaseError, InvalidEntry) as error:
        raise InputError(
            f"{path} cannot be written ({getattr(error, 'orig', error)}). Close whatever is using "
            "it, check that it is an nbgrader gradebook, and export again."
        ) from error
    scored = {name for grade in grades for name in grade.question_scores}
    return [
        *warning_about(overridden, "Marks given by hand in nbgrader take the place of these"),
        *warning_about(
            (name for name, maximum in maxima.items() if points and points.get(name) != maximum),
            "The gradebook's points differ from the assignment's for",
        ),
        *warning_about(sorted(scored - set(maxima)), "Not exported, for want of a grade cell"),
        *warning_about(
            (grade.student.id for grade in grades if grade.score is None),
            "Nothing was handed in, which `nbgrader export` shows as 0, by",
        ),
    ]


def _open(path: Path) -> Any:
    from nbgrader.api import Gradebook

    # To create a gradebook nbgrader runs alembic, which is on the PATH only in an activated
    # environment.
    search_path = os.environ.get("PATH", os.defpath)
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), search_path])
    try:
        # With no course id, nbgrader adds no second course beside the one in the file.
        return Gradebook(f"sqlite:///{path}", course_id="")
    finally:
        os.environ["PATH"] = search_path


def _notebook(book: Any, assignment: str, points: Mapping[str, float]) -> Any:
    from nbgrader.api import Assignment, Course

    if book.db.query(Assignment).filter_by(name=assignment).first() is None:
        course = book.db.query(Course).first()
        course_id = course.id if course else "default_course"
        book.check_course(course_id)
        book.add_assignment(assignment, course_id=course_id)
    notebook = book.update_or_create_notebook(assignment, assignment)
    existing = {cell.name for cell in notebook.grade_cells}
    for name in (name for name in points if name not in existing):
        is_written = name.endswith("_written")
        cell_type = "markdown" if is_written else "code"
        book.add_grade_cell(
            name, assignment, assignment, max_score=points[name], cell_type=cell_type
        )
        if is_written:
            book.update_or_create_solution_cell(name, assignment, assignment)
    return notebook


def _enter(book: Any, notebook: Any, grade: FinalGrade) -> bool:
    """Whether a different mark, given by hand, hides one of the scores."""
    from nbgrader.api import Grade

    submitted = _submitted_notebook(book, notebook, grade)
    submitted.late_submission_penalty = grade.penalty or None
    entries = {entry.cell_id: entry for entry in submitted.grades}
    is_overridden = False
    for cell in notebook.grade_cells:
        entry: Any = entries.get(cell.id) or Grade(cell_id=cell.id, notebook=submitted)
        book.db.add(entry)
        if (score := grade.question_scores.get(cell.name)) is None:
            continue
        entry.auto_score = score
        if entry.manual_score is None:
            entry.needs_manual_grade = grade.status == "review"
        else:
            is_overridden |= entry.manual_score != score
    return is_overridden


def _submitted_notebook(book: Any, notebook: Any, grade: FinalGrade) -> Any:
    from nbgrader.api import MissingEntry, SubmittedNotebook

    student = grade.student
    try:
        book.find_student(student.id)
    except MissingEntry:
        last, comma, first = student.name.partition(", ")
        if not comma:
            first, _, last = student.name.rpartition(" ")
        book.add_student(student.id, first_name=first, last_name=last, email=student.email)
    submission = book.update_or_create_submission(notebook.assignment.name, student.id)
    if grade.submitted_at is not None:
        submission.timestamp = grade.submitted_at.astimezone(UTC).replace(tzinfo=None)
    submitted = next((nb for nb in submission.notebooks if nb.notebook_id == notebook.id), None)
    if submitted is None:
        submitted = SubmittedNotebook(notebook=notebook, assignment=submission)
        book.db.add(submitted)
    return submitted
