"""Damaged files, wrong downloads and runs that stop: each costs a rerun, and never a mark."""

import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from small_course import ONE_RECTANGLE, SmallCourse

from polemark.generator.workers import Workers
from polemark.grader.exporting import export
from polemark.grader.grading import grade
from polemark.solver import InputError

ALL_RIGHT = [("graded", "10"), ("graded", "10"), ("missing", "")]


@pytest.fixture
def course(tmp_path):
    course = SmallCourse(tmp_path)
    course.write("roster.csv", "id\ns.1\ns.2\ns.3\n")
    course.generate()
    for id in "s.1", "s.2":
        course.submit(id, course.own_answers(id))
    course.grade()
    return course


def standings(course):
    return [(row["status"], row["score"]) for row in course.grades.values()]


@pytest.mark.parametrize("content", ["", '{"format": 1}'])
@pytest.mark.parametrize("name", ["marks.json", "batch.json", "answers/s.1.json"])
def test_a_damaged_file_costs_a_rerun(course, name, content):
    course.write(f"results/hw1/{name}", content)
    course.regrade()
    first = ("review", "") if name.startswith("answers") else ALL_RIGHT[0]
    assert standings(course) == [first, *ALL_RIGHT[1:]]
    course.write(f"results/hw1/{name}", content)
    course.grade()
    assert standings(course) == ALL_RIGHT


def test_damaged_marks_are_not_exported_and_later_formats_are_not_replaced(course):
    course.write("results/hw1/marks.json", "")
    with pytest.raises(InputError, match="polemark regrade hw1"):
        export(course.assignment, "xlsx")
    for name in "marks.json", "batch.json", "answers/s.1.json":
        course.write(f"results/hw1/{name}", '{"format": 99}')
        with pytest.raises(InputError, match=f"{name} has format 99"):
            course.grade()


def test_a_batch_in_which_nothing_matches_says_so_and_sets_nothing_aside(course):
    (course.root / "empty").mkdir()
    assert "Nothing in" in course.grade("empty").batch.warnings[0]
    with pytest.raises(InputError, match="Nothing in"):
        course.grade("empty", fresh=True)
    course.regrade()
    assert standings(course) == ALL_RIGHT


def test_a_blank_notebook_does_not_quietly_replace_an_earlier_batchs_answers(course):
    course.submit("s.1", {}, folder="later")
    course.grade("later")
    assert standings(course)[0] == ("review", "0")
    assert "set-aside" in course.grades["s.1"]["review"]


def test_waiving_a_penalty_does_not_turn_missing_into_nought(course):
    course.append("manual/hw1.csv", "s.3,late,0,\n")
    course.regrade()
    assert standings(course) == ALL_RIGHT


def test_grades_that_are_open_elsewhere_hold_up_the_export_until_a_rerun(course, monkeypatch):
    def replace(path, target, replace=Path.replace):
        if target.name == "grades.csv":
            raise PermissionError  # as on Windows
        return replace(path, target)

    course.append("manual/hw1.csv", "s.1,total,7,\n")
    with monkeypatch.context() as patch, pytest.raises(InputError, match=r"grades\.csv.*Close it"):
        patch.setattr(Path, "replace", replace)
        course.regrade()
    with pytest.raises(InputError, match="did not finish"):
        export(course.assignment, "xlsx")
    assert [(change.before, change.after) for change in course.regrade().changes] == [(10, 7)]


def interrupted(course):
    """Ctrl-C, once the first notebook is read and while the second is running."""

    def press(*_):
        threading.Event().wait(0.5)
        raise KeyboardInterrupt

    slowly = f"__import__('time').sleep(1) or {course.area('s.3')}"
    course.submit("s.3", course.own_answers("s.3") | {"q1_area": slowly})
    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        grade(course.assignment, course.root / "in", Workers(2, press))
    for thread in set(threading.enumerate()) - before:
        thread.join(10)


def test_a_batch_cut_short_is_not_taken_for_whole_and_its_notebooks_are_run_again(course):
    interrupted(course)
    for command in course.regrade, lambda: export(course.assignment, "xlsx"):
        with pytest.raises(InputError, match="polemark grade hw1"):
            command()
    course.grade(run_code=True)
    assert standings(course) == 3 * [("graded", "10")]


def test_a_worker_that_dies_is_reported_plainly():
    with Workers(2) as workers, pytest.raises(InputError, match="Run the command again"):
        workers.run("Dying", os._exit, 12 * [1])


def test_workers_need_not_be_forked(tmp_path):
    course = SmallCourse(tmp_path, students=12)
    script = (
        "import multiprocessing; multiprocessing.set_start_method('spawn')\n"
        "from polemark.cli.main import app\n"
        "for command in 'generate hw1 -j 2', 'grade hw1 handouts/hw1 --no-run -j 2':\n"
        "    app(command.split(), standalone_mode=False)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, capture_output=True)
    assert standings(course) == 12 * [("graded", "0")]


def test_a_notebook_that_the_machine_could_not_run_is_tried_again(course, monkeypatch):
    def fail(*_, **__):
        raise OSError("no process is free")

    course.submit("s.3", course.own_answers("s.3") | {"q1_area": f"sum([{course.area('s.3')}])"})
    with monkeypatch.context() as patch:
        patch.setattr("polemark.grader.runner.supervise.encode_job", fail)
        course.grade(run_code=True)
    assert standings(course)[2] == ("review", "6")
    course.grade(run_code=True)
    assert standings(course)[2] == ("graded", "10")


def test_late_work_that_replaces_an_earlier_batchs_punctual_work_goes_to_review(tmp_path):
    assignment = f"due = 2027-03-01\n{ONE_RECTANGLE}[late]\npenalty_per_day = 0.1\n"
    course = SmallCourse(tmp_path, assignment, students=1)
    course.generate()
    for day, expected in (1, ("graded", "10")), (2, ("review", "9")):
        course.submit("s001/hw1", course.own_answers("s001"), "submitted", handout_of="s001")
        course.write("submitted/s001/hw1/timestamp.txt", f"2027-03-0{day} 12:00:00 UTC")
        course.grade("submitted")
        assert standings(course) == [expected]
