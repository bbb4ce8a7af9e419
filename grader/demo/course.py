"""The whole job on a sample course, through the same code as real use."""

import random
from dataclasses import dataclass
from pathlib import Path

from ...generator.course import Assignment, Course
from ...generator.files import write_atomic
from ...generator.generate import generate
from ...generator.scaffold import init_course
from ...generator.sheet import sheet_of
from ...generator.store import KeyStore
from ...generator.workers import Workers
from ...solver.errors import InputError
from ..feedback import feedback_path
from ..grading import Outcome, grade
from ..results import Standing
from .exam import DemoExam, run_exam
from .simulation import hand_in, simulated_answers

CLASS_SIZE = 24
_NOTICE_FILE = "SIMULATED.txt"
_NOTICE = (
    "This is the sample course of `polemark demo`. Its students are samples, and their\n"
    "submissions are simulated: right answers, typical mistakes and blanks.\n"
)


@dataclass(frozen=True)
class Demo:
    homework: Assignment
    outcome: Outcome
    exam: DemoExam
    to_open: dict[str, Path]


def run_demo(root: Path, workers: Workers) -> Demo:
    homework = _sample_course(root).assignment("hw1")
    generate(homework, workers)
    submissions = root / "simulated-submissions"
    _simulate_class(homework, submissions)
    outcome = grade(homework, submissions, workers)
    graded = outcome.gradebook.having(Standing.GRADED)
    typical = sorted(graded, key=lambda result: result.score or 0)[len(graded) // 3].student_id
    to_open = {
        "A student's notebook": homework.handouts / typical / "hw1.ipynb",
        "Their feedback": feedback_path(homework, typical),
        "The class report": homework.results / "report.html",
        "The grades": homework.results / "grades.csv",
    }
    exam = run_exam(homework.course, workers)
    return Demo(homework, outcome, exam, to_open | exam.to_open)


def _sample_course(root: Path) -> Course:
    if not (root / _NOTICE_FILE).exists():
        if root.exists() and (root.is_file() or any(root.iterdir())):
            raise InputError(f"{root} is not empty. Give the demo a new folder: polemark demo DIR")
        write_atomic(root / _NOTICE_FILE, _NOTICE)
    if not (root / "course.toml").exists():
        init_course(root, CLASS_SIZE, title="Control Systems (sample course, simulated class)")
    return Course.open(root)


def _simulate_class(homework: Assignment, submissions: Path) -> None:
    """The last student hands in nothing, and the one before gives an ambiguous answer."""
    store = KeyStore.of(homework)
    release = store.release()
    students = homework.course.students[:-1]
    for student in students:
        sheet = sheet_of(store, release, release.students[student.id])
        answers = simulated_answers(sheet, random.Random(student.id))
        if student is students[-1]:
            answers[sheet.items[1].variable] = '"K < 1,500"'
        handout = homework.handouts / student.id / "hw1.ipynb"
        hand_in(handout, answers, submissions / student.id / handout.name)
