from datetime import UTC, datetime

import pytest
from small_course import ONE_RECTANGLE, SmallCourse

from polemark.solver import InputError


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        (ONE_RECTANGLE + "pionts = 3", 'problem 1: there is no setting "pionts".*"points"'),
        ('titel = "x"\n' + ONE_RECTANGLE, 'no setting "titel".*"title"'),
        ('[[problems]]\nid = "routh-gain-rnage"', 'problem 1.*"routh-gain-range"'),
        ('[[problems]]\nid = "routh-gain-range"\nform = "unstabel"', 'no form.*"unstable"'),
        ("[[problems]]\npoints = 3", "exactly one of id, pool and written"),
        (ONE_RECTANGLE.replace("10", "-1"), "problem 1 points.*greater than 0"),
        (ONE_RECTANGLE + "tolerance = 5", "0.05 means 5%"),
        (ONE_RECTANGLE + "weights = {aera = 1}", 'no part "aera".*"area"'),
        (ONE_RECTANGLE + "pick = 2", "pick needs a pool"),
        ('title = "x"', r"\[\[problems\]\]"),
        ("title = Homework", "line 1.*quotes"),
        ('format = 1\ntitle =\N{NO-BREAK SPACE}"x"', "line 2.*no-break space"),
        ('[[problems]]\nid = "/courses/control/problems/rectangle.py"', 'mean "rectangle"'),
        ("format = 2\n" + ONE_RECTANGLE, "Upgrade"),
        ("no_calculator = true\n" + ONE_RECTANGLE, "cannot be set without a calculator"),
        (ONE_RECTANGLE + "[extensions]\ns01 = 2027-01-01", '"s01" is not on the roster'),
        (ONE_RECTANGLE + "[late]\npenalty = 1", 'late: there is no setting "penalty"'),
        (ONE_RECTANGLE + "due = 2027-03-01", 'no setting "due". Move it to the top'),
        ("tolerance = 0.05\n" + ONE_RECTANGLE, r"under a line \[conventions\]"),
        ("grace_minutes = 5\n" + ONE_RECTANGLE, r"under a line \[late\]"),
    ],
)
def test_a_fault_names_the_file_the_place_and_the_mend(tmp_path, assignment, message):
    with pytest.raises(InputError, match=f"hw1.toml.*{message}"):
        SmallCourse(tmp_path, assignment).generate()
    assert not (tmp_path / "handouts").exists()
    assert not (tmp_path / "private/hw1/release.json").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows_open(tmp_path, encoding):
    course = SmallCourse(tmp_path)
    text = ONE_RECTANGLE.replace("Shapes", "Größen").replace("\n", "\r\n")
    (tmp_path / "assignments/hw1.toml").write_bytes(text.encode(encoding))
    assert course.assignment.title == "Größen"


@pytest.mark.parametrize(
    ("due", "expected"),
    [
        ("2027-03-01 23:59:00", (2027, 3, 2, 5, 59, 0)),
        ('"2027-03-01 23:59"', (2027, 3, 2, 5, 59, 0)),
        ("2027-07-01 23:59:00", (2027, 7, 2, 4, 59, 0)),
        ("2027-03-01T23:59:00+01:00", (2027, 3, 1, 22, 59, 0)),
        ("2027-03-01", (2027, 3, 2, 5, 59, 59)),
    ],
)
def test_a_deadline_is_in_the_courses_zone_unless_it_has_its_own(tmp_path, due, expected):
    course = SmallCourse(
        tmp_path, f"due = {due}\n{ONE_RECTANGLE}", course='timezone = "America/Chicago"'
    )
    assert course.assignment.due_for("s001") == datetime(*expected, tzinfo=UTC)
