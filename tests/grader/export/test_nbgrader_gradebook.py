import os
import sysconfig
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from nbgrader.api import Course, Gradebook

from polemark.generator.roster import Student
from polemark.grader.export import FinalGrade, export_grades
from polemark.solver.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::sqlalchemy.exc.SAWarning")

POINTS = {"q1_score": 6.0, "q2_score": 4.0, "q3_written": 5.0}
FIRST, SECOND = Student("s1", "Sample Student"), Student("s2")


def export(folder, *grades):
    options = {"title": "Homework 1", "template": None, "out_folder": folder}
    return export_grades("nbgrader", grades, assignment="hw1", question_points=POINTS, **options)


def test_a_new_gradebook_gets_scores_penalty_and_time(tmp_path):
    time = datetime(2026, 3, 1, 23, 59, tzinfo=ZoneInfo("America/Chicago"))
    scores = {"q1_score": 4.5, "q2_score": 4.0}
    grade = FinalGrade(
        FIRST, 7.5, 15, "graded", question_scores=scores, penalty=1, submitted_at=time
    )
    exported = export(tmp_path, grade, FinalGrade(SECOND, None, 15, "missing"))
    with Gradebook(f"sqlite:///{exported.path}") as book:
        (submission,) = book.find_assignment("hw1").submissions
        assert (submission.score, submission.max_score) == (8.5, 15)
        assert submission.late_submission_penalty == 1
        assert submission.timestamp == datetime(2026, 3, 2, 5, 59)
        waiting = [
            grade.name for grade in submission.notebooks[0].grades if grade.needs_manual_grade
        ]
    assert waiting == ["q3_written"]
    assert exported.warnings[0].endswith("s2.")


def test_manual_marks_and_the_rest_of_the_course_are_left_alone(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    url = f"sqlite:///{tmp_path / 'gradebook.db'}"
    with Gradebook(url, "control") as book:
        book.add_assignment("hw1")
        book.add_notebook("hw1", "hw1")
        book.add_grade_cell("q1_score", "hw1", "hw1", max_score=6, cell_type="code")
        book.add_student("s1", last_name="Kept")
        book.add_submission("hw1", "s1")
        book.find_grade("q1_score", "hw1", "hw1", "s1").manual_score = 6
        book.db.commit()
    for first in (1.0, 2.0):
        scores = {"q1_score": first, "q2_score": 3.0}
        exported = export(tmp_path, FinalGrade(FIRST, 5, 15, "graded", question_scores=scores))
    with Gradebook(url, "control") as book:
        grade = book.find_grade("q1_score", "hw1", "hw1", "s1")
        assert (grade.auto_score, grade.manual_score) == (2, 6)
        assert book.find_submission("hw1", "s1").score == 9
        assert book.find_student("s1").last_name == "Kept"
        assert [course.id for course in book.db.query(Course)] == ["control"]
    assert ["by hand" in warning for warning in exported.warnings] == [True]


def test_a_file_that_is_no_gradebook_is_refused_and_kept(tmp_path):
    (tmp_path / "gradebook.db").write_text("something else " * 20)
    with pytest.raises(InputError, match=r"gradebook\.db cannot be written"):
        export(tmp_path)
    assert (tmp_path / "gradebook.db").read_text() == "something else " * 20
