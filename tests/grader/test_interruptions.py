import json
import subprocess
import sys
import time
from pathlib import Path

import pytest
from small_course import SmallCourse, polemark

CLASS = [f"s{number:03}" for number in range(1, 15)]


@pytest.fixture
def course(tmp_path):
    course = SmallCourse(tmp_path, students=len(CLASS))
    course.generate()
    for id in CLASS:
        slowly = f"__import__('time').sleep(0.15) or {course.area(id)}"
        course.submit(id, course.own_answers(id) | {"q1_area": slowly})
    return course


def start_grading(course):
    command = [Path(sys.executable).with_name("polemark"), "grade", "hw1", "in"]
    return subprocess.Popen(command, cwd=course.root, stdout=subprocess.DEVNULL)


def test_a_killed_run_resumes_without_running_finished_notebooks_again(course):
    answers = course.root / "results/hw1/answers"
    run = start_grading(course)
    while run.poll() is None and len(list(answers.glob("*.json"))) < 2:
        time.sleep(0.01)
    run.kill()
    run.wait()
    finished = {path: path.stat().st_mtime_ns for path in answers.glob("*.json")}
    assert 2 <= len(finished) < len(CLASS)
    assert all(json.loads(path.read_text())["format"] == 1 for path in finished)

    assert polemark(course.root, "grade", "hw1", "in").returncode == 0
    assert {path: path.stat().st_mtime_ns for path in finished} == finished
    assert [row["score"] for row in course.grades.values()] == ["10"] * len(CLASS)


def test_two_runs_at_once_both_end_well(course):
    runs = [start_grading(course) for _ in range(2)]
    assert [run.wait() for run in runs] == [0, 0]
    assert [row["score"] for row in course.grades.values()] == ["10"] * len(CLASS)
    assert not list(course.root.rglob("*.partial"))
