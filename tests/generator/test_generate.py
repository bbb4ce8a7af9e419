import json

import nbformat
import pytest
from small_course import ONE_RECTANGLE, RECTANGLE, SmallCourse, snapshot

from polemark.generator.generate import generate
from polemark.generator.scaffold import sample_roster
from polemark.generator.workers import Workers
from polemark.solver import InputError

FEW = RECTANGLE.replace("randint(11, 60)", "randint(11, 15)").replace("(3, 9)", "(3, 4)")


def numbers(course, ids, question=0):
    return [tuple(course.sheet(id).questions[question].variant.parameters.values()) for id in ids]


def ids(count):
    return [f"s{number:03}" for number in range(1, count + 1)]


def test_a_handout_is_a_valid_notebook_with_the_statement_and_no_key(tmp_path):
    course = SmallCourse(tmp_path)
    course.generate()
    notebook = nbformat.read(course.handout("s001"), as_version=4)
    nbformat.validate(notebook)
    text = "\n".join(cell.source for cell in notebook.cells)
    width, height = numbers(course, ["s001"])[0]
    assert f"${width}$ m wide and ${height}$ m high" in text
    assert "Multiply" not in course.handout("s001").read_text()
    assert f"= {width * height}" not in text
    cells = {
        c.metadata.nbgrader.grade_id: c.source for c in notebook.cells if "nbgrader" in c.metadata
    }
    assert list(cells) == ["q1_area", "q1_cost"]
    assert cells["q1_area"].endswith("\nq1_area = ...")
    assert "2%" in cells["q1_area"]


def test_no_variant_is_dealt_twice_while_unused_ones_remain(tmp_path):
    course = SmallCourse(tmp_path, students=6, problem=FEW)
    course.generate()
    course.write("roster.csv", sample_roster(10))
    assert not course.generate().warnings
    assert len(set(numbers(course, ids(10)))) == 10
    course.write("roster.csv", sample_roster(20))
    assert "ran out of variants" in course.generate().warnings[0]
    dealt = numbers(course, ids(20))
    assert {dealt.count(each) for each in dealt} == {2}


def test_a_rerun_a_new_student_and_a_new_order_change_nobodys_work(tmp_path):
    course = SmallCourse(tmp_path)
    course.generate()
    before = snapshot(tmp_path)
    course.generate()
    assert snapshot(tmp_path) == before
    handouts = snapshot(tmp_path / "handouts")
    course.write("roster.csv", "id\nnew\ns003\ns001\n")
    assert course.generate().added == ["new"]
    assert handouts.items() < snapshot(tmp_path / "handouts").items()
    assert course.sheet("s002")  # leaving the roster loses no key


def test_a_deleted_handout_comes_back_the_same_and_an_edited_one_is_left(tmp_path):
    course = SmallCourse(tmp_path)
    course.generate()
    original = course.handout("s001").read_bytes()
    course.handout("s001").unlink()
    course.handout("s002").write_text("work in progress")
    course.generate()
    assert course.handout("s001").read_bytes() == original
    assert course.handout("s002").read_text() == "work in progress"


def test_the_draw_depends_on_the_secret_and_not_on_the_number_of_workers(tmp_path):
    first, same, other = (SmallCourse(tmp_path / name, students=14) for name in "abc")
    for course in first, other:
        (course.root / "private/secret.json").unlink()
    first.generate()
    same.write("private/secret.json", (first.root / "private/secret.json").read_text())
    with Workers(2) as workers:
        generate(same.assignment, workers)
    other.generate()
    assert numbers(first, ids(14)) == numbers(same, ids(14)) != numbers(other, ids(14))


@pytest.mark.parametrize(
    ("edit", "named"),
    [
        ("tolerance = 0.05\n", "question 1 tolerance"),
        ("weights = {area = 9}\n", "question 1 weights"),
        ('[[problems]]\nwritten = "Why?"\n', "2 questions in place of 1"),
    ],
)
def test_a_change_after_release_is_refused_until_forced(tmp_path, edit, named):
    course = SmallCourse(tmp_path)
    course.generate()
    dealt, handout = numbers(course, ids(3)), course.handout("s001").read_bytes()
    old_keys = json.loads((tmp_path / "private/hw1/release.json").read_text())
    course.append("assignments/hw1.toml", edit)
    before = snapshot(tmp_path)
    with pytest.raises(InputError, match=f"{named}.*--force"):
        course.generate()
    assert snapshot(tmp_path) == before

    assert course.generate(force=True).release.revision == 2
    assert numbers(course, ids(3)) == dealt
    history = tmp_path / "private/hw1/history/revision-1"
    assert json.loads((history / "release.json").read_text()) == old_keys
    assert (history / "handouts/s001/hw1.ipynb").read_bytes() == handout
    for holding in old_keys["students"].values():
        assert (tmp_path / f"private/hw1/variants/{holding['variants'][0]}.json").exists()


def test_forcing_with_nothing_changed_makes_no_revision(tmp_path):
    course = SmallCourse(tmp_path)
    course.generate()
    before = snapshot(tmp_path)
    assert not course.generate(force=True).revised
    assert snapshot(tmp_path) == before


def test_a_deadline_can_change_after_release(tmp_path):
    course = SmallCourse(tmp_path)
    course.generate()
    course.write("assignments/hw1.toml", "due = 2027-01-05\n" + ONE_RECTANGLE)
    assert not course.generate().revised


def test_handouts_whose_keys_are_lost_are_not_written_over(tmp_path):
    course = SmallCourse(tmp_path)
    course.generate()
    (tmp_path / "private/hw1/release.json").unlink()
    for force in False, True:
        with pytest.raises(InputError, match="Restore private/"):
            course.generate(force=force)


def test_a_store_from_a_later_release_is_refused(tmp_path):
    course = SmallCourse(tmp_path)
    course.generate()
    course.write("private/hw1/release.json", '{"format": 99}')
    with pytest.raises(InputError, match="Upgrade Polemark"):
        course.generate()


def test_a_common_variant_also_goes_to_a_latecomer(tmp_path):
    course = SmallCourse(tmp_path, ONE_RECTANGLE + "common = true\n")
    course.generate()
    course.write("roster.csv", sample_roster(5))
    course.generate()
    assert len(set(numbers(course, ids(5)))) == 1


def test_weights_share_the_points_exactly(tmp_path):
    course = SmallCourse(tmp_path, ONE_RECTANGLE + "weights = {area = 1, cost = 2}\n")
    course.generate()
    assert [item.points for item in course.sheet("s001").items] == [3.33, 6.67]


def test_a_pool_gives_different_problems_under_the_same_names(tmp_path):
    pool = '[[problems]]\npool = ["rectangle", "panel", "plot"]\npick = 2\npoints = 5\n'
    course = SmallCourse(tmp_path, pool, students=12)
    course.write("problems/panel.py", RECTANGLE.replace('"rectangle"', '"panel"'))
    longer = RECTANGLE + '    q.part("side", "Its width?", Number(width))\n'
    course.write("problems/plot.py", longer.replace('"rectangle"', '"plot"'))
    course.generate()
    picks = {tuple(q.variant.problem for q in course.sheet(id).questions) for id in ids(12)}
    assert len(picks) > 1
    assert all(first != second for first, second in picks)
    for id in ids(12):
        cells = nbformat.read(course.handout(id), as_version=4).cells
        names = [cell.id for cell in cells if "nbgrader" in cell.metadata]
        assert names == ["q1_a", "q1_b", "q1_c", "q2_a", "q2_b", "q2_c"]
        assert sum(item.points for item in course.sheet(id).items) == pytest.approx(10)


def test_conventions_are_overridden_from_course_to_assignment_to_problem(tmp_path):
    assignment = "[conventions]\ntolerance = 0.04\n" + 2 * '[[problems]]\nid = "rectangle"\n'
    settings = "[conventions]\ntolerance = 0.01\nsettling_band = 0.05\n"
    course = SmallCourse(tmp_path, assignment + "tolerance = 0.03\n", course=settings)
    course.generate()
    questions = course.sheet("s001").questions
    assert [q.items[0].part.key.tolerance for q in questions] == [0.04, 0.03]
    assert questions[1].variant.conventions.settling_band == 0.05


def test_a_name_with_markup_stays_text(tmp_path):
    course = SmallCourse(tmp_path)
    course.write("roster.csv", "id,name\ns1,<script>x</script> *Sample*\n")
    course.generate()
    heading = nbformat.read(course.handout("s1"), as_version=4).cells[0].source
    assert r"\<script\>x\</script\> \*Sample\*" in heading
    assert "<script>" not in (tmp_path / "private/hw1/solutions/s1.html").read_text()
