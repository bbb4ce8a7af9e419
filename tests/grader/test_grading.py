import pytest
from small_course import ONE_RECTANGLE, RECTANGLE, SmallCourse, snapshot

from polemark.solver import InputError

WRITTEN = '[[problems]]\nwritten = "Why does it work?"\npoints = 4\n'


@pytest.fixture
def course(tmp_path):
    course = SmallCourse(tmp_path)
    course.generate()
    return course


def standing(course, id):
    row = course.grades[id]
    return row["status"], float(row["score"]) if row["score"] else None


def test_right_blank_and_missing(course):
    course.submit("s001", {"q1_area": course.area("s001"), "q1_cost": 7 * course.area("s001")})
    course.submit("s002", {})
    course.grade()
    assert [standing(course, id) for id in course.grades] == [
        ("graded", 10),
        ("graded", 0),
        ("missing", None),
    ]
    assert [course.grades["s001"][name] for name in ("q1_area", "q1_cost", "max_score")] == [
        "4",
        "6",
        "10",
    ]


@pytest.mark.parametrize(
    ("area", "cost", "score"),
    [
        (lambda a: 1.5 * a, lambda a: 10.5 * a, 6),  # one slip costs once
        (lambda a: 1.5 * a, lambda a: 7 * a, 6),  # the true answer still counts
        (lambda a: 1.5 * a, lambda a: 9 * a, 0),
        (lambda a: 1.015 * a, lambda a: 7.21 * a, 10),  # rounding that adds up is no second error
        (lambda a: 0, lambda a: 0, 0),
        (lambda a: 1, lambda a: 7, 0),
        (lambda a: 30 * a, lambda a: 210 * a, 0),
    ],
)
def test_follow_through_pays_for_a_slip_and_not_for_a_trivial_answer(course, area, cost, score):
    true = course.area("s001")
    course.submit("s001", {"q1_area": area(true), "q1_cost": cost(true)})
    course.grade()
    assert standing(course, "s001") == ("graded", score)


def test_a_named_mistake_gets_its_lesson_and_credit_and_is_followed(course):
    total = sum(course.sheet("s001").questions[0].variant.parameters.values())
    course.submit("s001", {"q1_area": total, "q1_cost": 7 * total})
    course.grade()
    assert standing(course, "s001") == ("graded", 1 + 6)
    assert "Multiply the sides." in course.feedback("s001")


def test_follow_through_can_be_switched_off(tmp_path):
    course = SmallCourse(tmp_path, ONE_RECTANGLE + "follow_through = false\n")
    course.generate()
    course.submit(
        "s001", {"q1_area": 1.5 * course.area("s001"), "q1_cost": 10.5 * course.area("s001")}
    )
    course.grade()
    assert standing(course, "s001") == ("graded", 0)


def test_without_the_problems_file_keys_still_mark_and_follow_through_goes_to_review(course):
    course.submit("s001", course.own_answers("s001"))
    course.submit(
        "s002", {"q1_area": 1.5 * course.area("s002"), "q1_cost": 10.5 * course.area("s002")}
    )
    (course.root / "problems/rectangle.py").unlink()
    course.grade()
    assert [standing(course, id) for id in ("s001", "s002")] == [("graded", 10), ("review", 0)]


def test_the_place_decides_whose_work_it_is(course):
    course.submit("s001", course.own_answers("s001"), handout_of="s002")
    course.grade()
    assert standing(course, "s001") == ("review", 10)
    assert standing(course, "s002") == ("missing", None)
    assert "handout of s002" in course.grades["s001"]["review"]
    assert "s002" not in course.feedback("s001")


def test_an_ambiguous_answer_goes_to_review_until_a_person_marks_it(course):
    course.submit("s001", {"q1_area": course.area("s001"), "q1_cost": '"1,500"'})
    course.grade()
    assert standing(course, "s001") == ("review", 4)
    course.append("manual/hw1.csv", "S001,q1_cost,2.5,Half right, <b>see me</b>\n")
    manual = snapshot(course.root / "manual")
    (change,) = course.regrade().changes
    assert (change.student.id, change.before, change.after) == ("s001", 4, 6.5)
    course.grade(fresh=True)
    assert standing(course, "s001") == ("graded", 6.5)
    assert "Half right, &lt;b&gt;see me" in course.feedback("s001")
    assert snapshot(course.root / "manual") == manual


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("s01,q1_cost,1,", 'no student "s01"'),
        ("s001,q1_cots,1,", 'no part "q1_cots".*"q1_cost"'),
        ("s001,q1_cost,7,", "at most 6 points"),
        ("s001,q1_cost,lots,", "no number of points"),
        ("s001,,3,", "points need a part"),
    ],
)
def test_a_bad_manual_row_is_named_and_changes_no_grade(course, row, message):
    course.submit("s001", course.own_answers("s001"))
    course.grade()
    course.append("manual/hw1.csv", row)
    with pytest.raises(InputError, match=f"hw1.csv, row 3: .*{message}"):
        course.regrade()
    assert standing(course, "s001") == ("graded", 10)


def test_a_total_can_be_given_for_work_handed_in_some_other_way(course):
    course.submit("s001", {})
    course.grade()
    course.append("manual/hw1.csv", "s002,total,8,On paper\n")
    course.regrade()
    assert standing(course, "s002") == ("graded", 8)


def test_a_written_answer_waits_for_a_person(tmp_path):
    course = SmallCourse(tmp_path, ONE_RECTANGLE + WRITTEN)
    course.generate()
    course.submit("s001", course.own_answers("s001") | {"q2_written": "Because <i>areas</i> add."})
    course.submit("s002", course.own_answers("s002"))
    course.grade()
    assert [standing(course, id) for id in ("s001", "s002")] == [("review", 10), ("graded", 10)]
    assert "Because &lt;i&gt;areas" in course.feedback("s001")
    course.append("manual/hw1.csv", "s001,q2_written,3,\n")
    course.regrade()
    assert standing(course, "s001") == ("graded", 13)


def test_a_tolerance_fix_is_applied_to_the_stored_answers(course):
    course.submit("s001", {"q1_area": 1.04 * course.area("s001")})
    course.submit("s002", course.own_answers("s002"))
    course.grade()
    (course.root / "in").rename(course.root / "gone")
    course.append("assignments/hw1.toml", "tolerance = 0.05\n")
    assert "--force" in course.regrade().warnings[0]
    course.generate(force=True)
    assert [(c.student.id, c.before, c.after) for c in course.regrade().changes] == [("s001", 0, 4)]
    assert standing(course, "s001") == ("graded", 4)


def test_a_key_fix_keeps_the_numbers(tmp_path):
    course = SmallCourse(tmp_path, problem=RECTANGLE.replace("7 * ", "9 * "))
    course.generate()
    course.submit("s001", {"q1_area": course.area("s001"), "q1_cost": 7 * course.area("s001")})
    course.grade()
    assert standing(course, "s001") == ("graded", 4)
    course.write("problems/rectangle.py", RECTANGLE)
    assert course.generate(force=True).redrawn == []
    course.regrade()
    assert standing(course, "s001") == ("graded", 10)


def test_work_on_a_sheet_that_was_replaced_goes_to_review(course):
    course.submit("s001", course.own_answers("s001"))
    course.append("assignments/hw1.toml", '[[problems]]\nid = "rectangle"\n')
    course.generate(force=True)
    course.grade()
    assert standing(course, "s001") == ("review", 10)


def test_a_later_batch_adds_to_an_earlier_one_unless_it_is_fresh(course):
    course.submit("s001", course.own_answers("s001"))
    course.submit("s002", course.own_answers("s002"), folder="late")
    course.grade()
    assert course.grade("late").kept == ["s001"]
    assert [standing(course, id)[1] for id in course.grades] == [10, 10, None]
    course.grade("late", fresh=True)
    assert [standing(course, id)[1] for id in course.grades] == [None, 10, None]
    assert list((course.root / "results/hw1/set-aside").rglob("s001.json"))


def test_a_file_assigned_by_hand_stays_assigned(course):
    course.submit("mystery", course.own_answers("s003"), handout_of="s003")
    (unmatched,) = course.grade().batch.unmatched
    assert standing(course, "s003") == ("missing", None)
    course.grade(assigned={unmatched.name: "s003"})
    assert course.grade().batch.unmatched == []
    assert standing(course, "s003") == ("graded", 10)


def test_solutions_can_be_withheld(course):
    course.submit("s001", {})
    course.grade()
    key = f"<mn>{7 * course.area('s001')}</mn>"
    assert all(text in course.feedback("s001") for text in ("Multiplying the sides", key))
    course.write("assignments/hw1.toml", "show_solutions = false\n" + ONE_RECTANGLE)
    course.regrade()
    assert not any(text in course.feedback("s001") for text in ("Multiplying the sides", key))


@pytest.mark.parametrize(
    ("stamp", "extension", "score"),
    [
        ("2027-03-01 23:05:00 UTC", "", 10),  # within the grace
        ("2027-03-01 23:20:00 UTC", "", 9),
        ("2027-03-03 08:00:00 UTC", "", 8),
        ("2027-03-09 08:00:00 UTC", "", 0),
        ("2027-03-09 08:00:00 UTC", "s001 = 2027-03-09", 10),
    ],
)
def test_late_work_costs_a_share_for_each_day_begun(tmp_path, stamp, extension, score):
    policy = "[late]\npenalty_per_day = 0.1\ngrace_minutes = 15\ncutoff_days = 5\n"
    assignment = f"due = 2027-03-01 23:59:00\n{ONE_RECTANGLE}[extensions]\n{extension}"
    course = SmallCourse(tmp_path, assignment, course=f'timezone = "Europe/Berlin"\n{policy}')
    course.generate()
    course.submit("s001/hw1", course.own_answers("s001"), "submitted", handout_of="s001")
    course.write("submitted/s001/hw1/timestamp.txt", stamp)
    course.grade("submitted")
    assert standing(course, "s001") == ("graded", score)
