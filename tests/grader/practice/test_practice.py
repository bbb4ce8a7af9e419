import re
import shutil

import pytest
from kernel import HIDE_POLEMARK, desk_with
from small_course import RECTANGLE, SmallCourse, polemark

from polemark.generator.course import Course
from polemark.grader.practice.exercises import Exercises
from polemark.grader.practice.notebook import write_practice
from polemark.solver.errors import InputError

WITH_HINT = RECTANGLE.replace(
    "    q.solution(", '    q.hint("Count the squares.")\n    q.solution('
)


def sides(desk):
    return [int(number) for number in re.findall(r"\$(\d+)\$ m", desk.cells["question-1"])]


def test_it_marks_hints_solves_and_draws_afresh(tmp_path):
    SmallCourse(tmp_path, problem=WITH_HINT, course="[conventions]\ntolerance = 0.05\n")
    shutil.rmtree(tmp_path / "private")
    path = write_practice(Course.open(tmp_path), ["rectangle"], None, tmp_path / "own" / "p")
    assert not (tmp_path / "private").exists()
    with desk_with(path) as desk:
        width, height = sides(desk)
        area = width * height
        desk.run(f"w = {width}")
        assert "Marking is on" in desk.text("start")
        assert desk.text("q1_area") == desk.text("help-1") == ""
        assert "right, 4 of 4" in desk.answer("q1_area", f"1.04 * w * {height}")
        assert "Multiply the sides" in desk.answer("q1_area", f"{width} + {height}")
        desk.run("start")
        followed = desk.answer("q1_cost", 7 * (width + height))
        assert followed.count("right, 6 of 6") == 1
        assert "your own earlier answer" in followed
        assert re.match(r"\[SyntaxError\]\nq1_area: unreadable", desk.answer("q1_area", "no idea"))
        assert (
            desk.text(re.sub("#(?= *practice.hint)", "", desk.cells["help-1"]))
            == "Count the squares."
        )
        assert desk.text("practice.solution(1)") == f"Multiplying the sides gives {area}."
        assert desk.text("practice.hint(4)").startswith("There is no question 4.")
        assert desk.text("practice.fresh(1)") == "Open practice-rectangle.ipynb"
        assert "right" in desk.answer("q1_area", area)  # this notebook keeps its numbers

        fresh = path.with_name("practice-rectangle.ipynb")
        desk.open(fresh)  # in the same kernel, which still holds the old answers
        assert sides(desk) != [width, height]
        desk.run("start")
        assert desk.text("q1_area") == ""
        assert "so far: 0 / 10" in desk.answer("q1_cost", 1, "text/html")
        desk.save(fresh)
        assert desk.text("practice.fresh()") == "Open practice-rectangle-2.ipynb"

    work = fresh.read_bytes()
    with desk_with(path) as desk:  # a restart
        desk.run("start")
        assert "right" in desk.answer("q1_area", area)
        assert desk.text("practice.fresh(1)") == "Open practice-rectangle.ipynb"
    assert fresh.read_bytes() == work


def test_with_no_course_a_sketch_opens_the_pad_and_is_drawn_back(tmp_path):
    (tmp_path / "practice.ipynb").write_text("my work")
    assert "Wrote practice-2.ipynb" in polemark(tmp_path, "practice", "bode-sketch").stdout
    assert (tmp_path / "practice.ipynb").read_text() == "my work"
    with desk_with(tmp_path / "practice-2.ipynb") as desk:
        desk.run("start")
        assert 'title="Sketch pad"' in desk.text("question-1-pad", "text/html")
        mark = desk.answer("q1_magnitude", "[(1e-4, 150), (1e6, 150)]", "text/html")
        assert "Your magnitude sketch" in mark
        assert 'class="card right"' not in mark

        desk.run(HIDE_POLEMARK)
        assert desk.text("start").startswith("Nothing can be marked")


def test_a_file_is_never_written_over_and_a_wrong_form_is_named(tmp_path):
    SmallCourse(tmp_path)
    course, out = Course.open(tmp_path), tmp_path / "mine.ipynb"
    with pytest.raises(InputError, match='no form "round"'):
        write_practice(course, ["rectangle"], "round", out)
    assert not out.exists()
    out.write_text("my work")
    with pytest.raises(InputError, match="there already"):
        write_practice(course, ["rectangle"], None, out)
    assert out.read_text() == "my work"


def test_fresh_variants_do_not_repeat_while_others_remain(tmp_path):
    few = RECTANGLE.replace("randint(11, 60)", "randint(11, 13)").replace("(3, 9)", "(5, 5)")
    SmallCourse(tmp_path, problem=few)
    course = Course.open(tmp_path)
    exercises, widths = Exercises("seed", (course.catalogue["rectangle"].sample(1),)), []
    for _ in range(4):
        widths.append(exercises.variants[0].parameters["width"])
        exercises = Exercises.unpacked(exercises.after(1, course.catalogue).packed())
    assert sorted(widths[:3]) == [11, 12, 13]
