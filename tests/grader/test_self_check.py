import json
import os
import subprocess
import sys

import pytest
from kernel import HIDE_POLEMARK, desk_with
from small_course import ONE_RECTANGLE, RECTANGLE, SmallCourse

from polemark.grader.notebook.live import live_responses
from polemark.grader.notebook.reading import Cell
from polemark.grader.notebook.written import written_answer

FENCE = RECTANGLE.replace("import Number", "import Intervals, Number").replace(
    "    q.solution(",
    """\
    q.part("gain", "For which K?", Intervals(f"0 < K < {area}"))
    q.part("time", "How long?", Number(area / 7, "s"))
    q.part("side", "How wide?", Number(width))
    q.part("top", "How high?", Number(height))
    q.solution(""",
)
WRITTEN = '[[problems]]\nwritten = "Explain."\npoints = 2\n'


@pytest.fixture
def course(tmp_path):
    course = SmallCourse(tmp_path, ONE_RECTANGLE + WRITTEN, students=2, problem=FENCE)
    course.generate()
    return course


def cells(course, id):
    notebook = json.loads(course.handout(id).read_text(encoding="utf-8"))
    return {cell["id"]: "".join(cell["source"]) for cell in notebook["cells"]}


def test_the_last_cell_is_the_same_whatever_the_keys(course):
    first, second = cells(course, "s001"), cells(course, "s002")
    assert first["question-1"] != second["question-1"]
    assert list(first)[-1] == "self-check"
    assert first["self-check"] == second["self-check"]
    assert "look over question 2" in first["handing-in"]


def test_the_closing_words_are_no_part_of_a_written_answer_with_no_metadata(course):
    bare = [Cell(source, is_code=False) for source in cells(course, "s001").values()]
    assert written_answer(bare, "q2_written") == ""


def test_with_nothing_installed_it_lists_what_is_missing_and_touches_no_name(course):
    with desk_with(course.handout("s001")) as desk:
        desk.run(HIDE_POLEMARK)
        desk.run("import numpy\nlist = print = len = max = re = os = parts = 3")
        desk.answer("q1_area", "numpy.array([1, 2])")
        desk.run("q1_cost")  # its own cell, still blank
        desk.answer("q1_gain", "0 < K < 8")
        desk.answer("q1_time", "2")
        desk.answer("q1_time", "2 seconds")
        desk.answer("q1_top", "0")
        names = "sorted(n for n in dir() if not n.strip('_i0123456789') == ''), list, parts"
        before = desk.text(names)
        lines = [" ".join(line.split()) for line in desk.text("self-check").splitlines()]
        assert desk.text(names) == before
    assert lines[0] == "Answered: 2 of 6."
    assert [line.partition(":")[0] for line in lines[1:-1]] == [
        "Question 1(b) q1_cost blank",
        "Question 1(c) q1_gain its cell gave an error",
        "Question 1(d) q1_time its cell gave an error",
        "Question 1(e) q1_side not run yet",
    ]


def test_with_polemark_it_shows_what_the_grader_then_reads(course):
    handout = course.handout("s001")
    with desk_with(handout) as desk:
        desk.answer("q1_area", "2^3")
        desk.answer("q1_cost", "1,500")
        desk.answer("q1_gain", "0 < K < 8")
        desk.answer("q1_time", "40 ms")
        desk.answer("q1_side", "7")
        desk.answer("q1_side", "...")
        desk.answer("q1_top", "1,5")
        desk.save(handout)
        shown = dict(line[5:].split(": ", 1) for line in desk.text("self-check").splitlines())
        assert "<math" in desk.text("self-check", "text/html")

        desk.answer("q1_area", course.area("s001"))
        right = desk.text("self-check", "text/html")
        desk.answer("q1_area", 7777)
        wrong = desk.text("self-check", "text/html")
        assert wrong.replace(">7777<", f">{course.area('s001')}<") == right

        desk.run("import polemark.grader.self_check as later\nlater.show = None")
        assert desk.text("self-check").startswith("Answered: 3 of 6.")

    assert "1,500" in shown.pop("q1_cost")
    readings = {"area": "8", "gain": "0 < K < 8", "time": "0.04 s", "side": "Blank.", "top": "1.5"}
    assert shown == {f"q1_{name}": text for name, text in readings.items()}
    course.write("in/s001/hw1.ipynb", handout.read_text(encoding="utf-8"))
    course.grade()
    page = course.feedback("s001")
    assert all(f"<mn>{number}</mn>" in page for number in ("8", "0.04", "1.5"))
    assert course.grades["s001"]["review"].startswith("q1_cost")


def test_under_nbgrader_alone_it_fails_loudly(course):
    run = subprocess.run(
        [sys.executable, "-c", cells(course, "s001")["self-check"]],
        env=os.environ | {"NBGRADER_EXECUTION": "autograde"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert run.returncode == 1
    assert "CONFIG LINE IS MISSING" in run.stderr
    assert "polemark nbgrader hw1" in run.stderr


def test_a_name_that_a_later_question_sets_again_keeps_its_earlier_value():
    history = ["a = 1", "wn = a + 2", "q1_x = wn^2", "a = 5\nwn = 7", "q2_x = wn^2"]
    namespace = {"a": 5, "wn": 7, "q1_x": 3 ^ 2, "q2_x": 7 ^ 2}
    found = live_responses(history, namespace, ["q1_x", "q2_x"])
    assert [found["q1_x"].value, found["q2_x"].value] == [9, 49]
    assert namespace["wn"] == 7


def test_a_failed_cell_does_not_show_the_value_from_before():
    history = ["z = 0", "# A number.\nq1_x = 5", "# A number.\nq1_x = 1 / z"]
    assert live_responses(history, {"z": 0, "q1_x": 5}, ["q1_x"], {"q1_x"})["q1_x"].value != 5
