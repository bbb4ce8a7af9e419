"""What the first release stored still opens, and still gives the same marks.

tests/stored/ was written by that release. Never regenerate it: migrate instead.
"""

import csv
import json
import shutil
from pathlib import Path

import pytest

from polemark.answers.registry import from_json
from polemark.generator.course import Course
from polemark.generator.generate import generate, keys_of
from polemark.generator.workers import Workers
from polemark.grader.grading import grade, regrade
from polemark.problem_bank.catalogue import Catalogue
from polemark.problem_bank.conventions import Conventions

STORED = Path(__file__).parent / "stored"
COURSE = STORED / "course-format-1"
DRAWS = [json.loads(line) for line in (STORED / "bank-draws.jsonl").read_text().splitlines()]


@pytest.fixture
def course(tmp_path):
    return Course.open(shutil.copytree(COURSE, tmp_path / "course"))


def marks(root, name):
    with (root / "results" / name / "grades.csv").open(encoding="utf-8", newline="") as file:
        return [row | {"review": bool(row["review"])} for row in csv.DictReader(file)]


@pytest.mark.parametrize("name", ["hw1", "quiz"])
def test_the_stored_answers_get_the_same_marks(course, name):
    outcome = regrade(course.assignment(name), Workers(1))
    assert (outcome.changes, outcome.warnings) == ([], [])
    assert marks(course.root, name) == marks(COURSE, name)


@pytest.mark.parametrize(("name", "source"), [("hw1", "submitted"), ("quiz", "quiz-answers.csv")])
def test_the_submissions_get_the_same_marks(course, name, source):
    grade(course.assignment(name), course.root / source, Workers(1), fresh=True)
    assert marks(course.root, name) == marks(COURSE, name)


def test_a_student_can_join_and_nobodys_keys_change(course):
    with (course.root / "roster.csv").open("a") as roster:
        roster.write("s004,Sample Student 004,\n")
    homework = Course.open(course.root).assignment("hw1")
    before = keys_of(homework)
    assert generate(homework, Workers(1)).added == ["s004"]
    assert before.items() <= keys_of(homework).items()


@pytest.mark.parametrize("draw", DRAWS, ids=lambda draw: f"{draw['problem']}:{draw['form']}")
def test_a_stored_draw_keeps_its_parts_and_their_answers(draw):
    problem = Catalogue()[draw["problem"]]
    parts = problem.draft(draw["parameters"], draw["form"], Conventions(), released=True).parts
    assert [part.name for part in parts] == [stored["name"] for stored in draw["parts"]]
    for part, stored in zip(parts, draw["parts"], strict=True):
        answer = eval(stored["answer"])
        assert (from_json(stored["key"]).mark(answer).score, part.key.mark(answer).score) == (1, 1)
        assert list(part.follows) == stored["follows"]
