"""Work that was done on one revision of an assignment, and is marked under another."""

import pytest
from small_course import RECTANGLE, SmallCourse

from polemark.generator.freezing import freeze
from polemark.generator.workers import Workers
from polemark.solver import InputError

FIRST, PANEL = '[[problems]]\nid = "rectangle"\n', '[[problems]]\nid = "panel"\n'
POOL = '[[problems]]\npool = ["rectangle", "panel"]\n'
WHY, HOW = (f'[[problems]]\nwritten = "{word}?"\npoints = 4\n' for word in ("Why", "How"))


def released(folder, assignment, students=2):
    course = SmallCourse(folder, assignment, students)
    course.write("problems/panel.py", RECTANGLE.replace('"rectangle"', '"panel"'))
    course.generate()
    return course


def revise(course, assignment):
    course.write("assignments/hw1.toml", assignment)
    return course.generate(force=True)


def standing(course, id="s001"):
    return course.grades[id]["status"], course.grades[id]["score"]


def numbers(course, id, question):
    return course.sheet(id).questions[question].variant.parameters


@pytest.mark.parametrize("taken_in_before", [True, False])
@pytest.mark.parametrize(
    ("revisions", "expected"),
    [
        ([PANEL], ("graded", "10")),
        ([FIRST, FIRST + PANEL], ("graded", "20")),
        ([PANEL + FIRST], ("graded", "20")),
        ([WHY + FIRST + PANEL], ("review", "20")),
        ([PANEL + FIRST, WHY + PANEL, PANEL], ("graded", "10")),
    ],
)
def test_answers_follow_their_questions(tmp_path, taken_in_before, revisions, expected):
    course = released(tmp_path, FIRST + PANEL, students=1)
    course.submit("s001", course.own_answers("s001"))
    if taken_in_before:
        course.grade()
    for revision in revisions:
        revise(course, revision)
    course.regrade() if taken_in_before else course.grade()
    assert standing(course) == expected


def test_a_problem_that_becomes_a_pool_keeps_its_answers(tmp_path):
    course = released(tmp_path, FIRST)
    course.submit("s001", course.own_answers("s001"))
    course.grade()
    assert revise(course, POOL).redrawn == ["s001", "s002"]
    course.regrade()
    assert standing(course) == ("graded", "10")


def test_written_answers_follow_their_questions_and_rewording_moves_nothing(tmp_path):
    course = released(tmp_path, FIRST + WHY + HOW)
    course.submit("s001", {"q2_written": "Because.", "q3_written": "Thus."})
    course.grade()
    assert revise(course, FIRST + WHY.replace("Why", "Why so") + HOW).redrawn == []
    revise(course, FIRST + HOW + WHY.replace("Why", "Why so"))
    parts = course.regrade().gradebook.results["s001"].parts
    assert [part.typed for part in parts[2:]] == ["Thus.", "Because."]


def test_an_answer_that_was_never_taken_in_is_not_a_blank(tmp_path):
    course = released(tmp_path, FIRST + PANEL)
    course.submit("s001", course.own_answers("s001"))
    revise(course, FIRST)
    course.grade()
    revise(course, FIRST + PANEL)
    course.regrade()
    assert standing(course) == ("review", "10")
    course.grade()
    assert standing(course) == ("graded", "20")


def test_manual_marks_are_not_applied_to_questions_that_have_moved_under_them(tmp_path):
    course = released(tmp_path, FIRST + PANEL)
    course.submit("s001", {})
    course.grade()
    course.append("manual/hw1.csv", "s001,q1_area,3,\n")
    revise(course, FIRST + PANEL + WHY)
    course.regrade()
    assert course.grades["s001"]["q1_area"] == "3"
    revise(course, PANEL + FIRST)
    with pytest.raises(InputError, match=r"hw1.csv.*q1_area is now q2_area.*# revision 3"):
        course.regrade()
    course.write("manual/hw1.csv", "# revision 3\nstudent_id,part,points\ns001,q2_area,3\n")
    revise(course, PANEL + FIRST + "tolerance = 0.05\n")
    course.regrade()
    assert course.grades["s001"]["q2_area"] == "3"


def test_of_two_alike_the_problem_that_stays_keeps_its_numbers(tmp_path):
    course = released(tmp_path, FIRST + "points = 3\n" + FIRST)
    second = numbers(course, "s001", 1)
    revise(course, FIRST)
    assert numbers(course, "s001", 0) == second
    revise(course, POOL + FIRST + "points = 7\n")
    assert numbers(course, "s001", 1) == second


def test_a_version_added_after_a_revision_picks_what_the_others_have(tmp_path):
    course = released(tmp_path, POOL, students=1)
    for count, label in enumerate("ABCDEFGH"):
        course.write("assignments/hw1.toml", count * WHY + POOL)
        freeze(course.assignment, Workers(1), versions=[label], force=True)
    assert len({course.sheet(label).questions[-1].variant.problem for label in "ABCDEFGH"}) == 1


def test_an_id_whose_case_has_changed_is_not_dealt_new_work(tmp_path):
    course = released(tmp_path, FIRST)
    course.write("roster.csv", "id\nS001\ns002\n")
    with pytest.raises(InputError, match=r'"S001".*"s001"'):
        course.generate()


def test_an_answer_sheet_is_read_as_it_was_printed(tmp_path):
    course = released(tmp_path, FIRST + PANEL)
    stamp = "# Polemark answer sheet (format 1) for hw1 revision 1 with personal papers."
    area = course.own_answers("s001")["q2_area"]
    course.write("marks.csv", f"student_id,q1_area,q2_area,q2_cost,{stamp}\ns001,1,{area},5 pts,\n")
    revise(course, PANEL)
    course.grade("marks.csv")
    assert standing(course) == ("review", "9")


def test_points_typed_on_a_sheet_never_exceed_a_part_whose_points_were_lowered(tmp_path):
    course = released(tmp_path, FIRST)
    course.write("marks.csv", "student_id,q1_area,q1_cost\ns001,,5 pts\n")
    course.grade("marks.csv")
    revise(course, FIRST + "points = 5\n")
    course.regrade()
    assert standing(course) == ("review", "3")
