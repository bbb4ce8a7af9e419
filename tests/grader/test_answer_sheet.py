import datetime
import shutil

import pytest
from openpyxl import load_workbook
from small_course import snapshot
from small_exam import HEADER, WITH_ESSAY, SmallExam

from polemark.generator.exam.answer_sheet import Column
from polemark.generator.freezing import freeze
from polemark.generator.workers import Workers
from polemark.grader.answer_sheet.cells import BadCell, read_cell
from polemark.solver.errors import InputError

MISSING = ("missing", "")


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    course = SmallExam(tmp_path_factory.mktemp("exam"), students=5)
    course.print(versions=2)
    return course.root


@pytest.fixture
def exam(printed, tmp_path):
    shutil.copytree(printed, tmp_path, dirs_exist_ok=True)
    return SmallExam(tmp_path, students=5)


def cell(text, by_eye=False):
    return read_cell(text, "q1_a", Column("1(a)", 4, by_eye), is_date=False)


@pytest.mark.parametrize(
    ("text", "by_eye", "points"),
    [
        ("2 pts", False, 2),
        ("1,5pt", False, 1.5),
        ("0 Points", False, 0),
        ("3/4 marks", False, 3),
        ("2.5", True, 2.5),
        ("3/4", True, 3),
    ],
)
def test_points(text, by_eye, points):
    assert cell(text, by_eye) == points


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("3/4", "3/4"),
        ("'3/4", "3/4"),
        ("=3/4", "3/4"),
        ("None", "None"),
        ("12 deg", "12 deg"),
        ("2 sec", "2 sec"),
        ("“0 < K < 8”", "0 < K < 8"),
        ('q1_a = "2p"  # 4 points', "2p"),
        ('[1, "inf"]', [1, "inf"]),
    ],
)
def test_answers(text, value):
    assert cell(text).value == value


@pytest.mark.parametrize(
    "text", ["03-Apr", "Mar-04", "04. Mrz", "3/4/2026", "04.03.26", "2026-03-04 00:00:00", "3月4日"]
)
def test_a_date_is_refused(text):
    with pytest.raises(BadCell, match="is a date"):
        cell(text)


@pytest.mark.parametrize("text", ["#NAME?", "5 pts", "-1 pts", "1/2 pts", "30 (2 pts)"])
def test_an_unclear_cell_is_refused(text):
    with pytest.raises(BadCell):
        cell(text)


def test_a_workbook_is_marked_as_notebooks_are(exam):
    a, b, drawn = exam.area("A"), exam.area("B"), exam.sheet("B").questions[0].variant.parameters
    added = drawn["width"] + drawn["height"]
    path = exam.root / "private/hw1/answer-sheet.xlsx"
    book = load_workbook(path)
    rows = [("A", a, f"7*{a}", 5), ("b", added, 7 * added), ("B", "1 pt", 7 * b, "Since."), ("A",)]
    for number, row in enumerate(rows, 2):
        for column, value in enumerate(row, 3):
            book.worksheets[0].cell(number, column, value)
    book.save(path)
    exam.grade(path)
    # The second student gets a quarter of 4 for the known mistake, and 6 by follow-through.
    expected = [("graded", "15"), ("graded", "7"), ("review", "7"), ("graded", "0"), MISSING]
    assert list(exam.scores.values()) == expected
    assert "Multiply the sides." in exam.feedback("s002")
    assert "Version B" in exam.feedback("s002")
    assert "solutions/version-B.pdf" in (exam.root / "results/hw1/report.html").read_text("utf-8")

    book.worksheets[0]["D3"] = datetime.date(2026, 3, 4)
    book.save(path)
    with pytest.raises(InputError, match=r"row 3, q1_area: .* is a date"):
        exam.grade(path)


def test_every_fault_is_told_at_once_and_nothing_changes(exam):
    exam.grade_rows("s001,A,1 pt")
    before = snapshot(exam.root / "results")
    rows = ["s001,Z,03-Apr", "s009,A,1", "s002,A,9 pts", "s002,B,1", "s003,,1", "s004,A,1,2,3,4,5"]
    with pytest.raises(InputError) as error:
        exam.grade_rows(*rows, header=HEADER + ",q1_are", fresh=True)
    expected = [
        'row 1: hw1 has no part "q1_are". Did you mean "q1_area"?',
        'row 2: there is no version "Z". Type the one on the paper: A, B.',
        'row 2, q1_area: "03-Apr" is a date',
        'row 3: there is no student "s009"',
        'row 4, q1_area: "9 pts" is out of range. Give 0 to 4 points.',
        "row 5: s002 is also in row 4",
        "row 6: the version is empty",
        'row 7, column G: "5" is under no part',
    ]
    for fault, line in zip(expected, str(error.value).splitlines()[:-1], strict=True):
        assert fault in line
    assert snapshot(exam.root / "results") == before


@pytest.mark.parametrize(
    ("stamp", "message"),
    [("(format 2)", "Upgrade"), ("(format 1) for final revision 1", "answer sheet of final")],
)
def test_another_sheet_is_refused(exam, stamp, message):
    with pytest.raises(InputError, match=message):
        exam.grade_rows("s001,A,1", header=f"{HEADER},# Polemark answer sheet {stamp}")


def test_markers_share_a_class_by_rows_or_by_columns(exam):
    exam.grade_rows("s001,A,4 pts", "s002,B,1 pts", "s003", "s004,A,1 pt,1 pt", file="one.csv")
    exam.grade_rows("s001,A,,,5", "s002,B", "s003,A,2 pts", "s004,A,3 pts", file="two.csv")
    graded = [("graded", "9"), ("graded", "1"), ("graded", "2")]
    assert list(exam.scores.values()) == [*graded, ("review", "3"), MISSING]
    assert "which also had q1_cost" in exam.grades["s004"]["review"]
    exam.grade_rows("s001,A,3 pts", "s002", file="one.csv")
    assert list(exam.scores.values())[:3] == [("graded", "8"), ("review", "1"), ("graded", "2")]


def test_a_copy_under_the_same_name_loses_no_answer(exam):
    exam.grade_rows("s001,A,4 pts", "s002,B,1 pt,1 pt", "s003,A")
    exam.grade_rows("s001,A,,,5", "s002,B,2 pts", "s003")
    assert list(exam.scores.values())[:3] == [("review", "9"), ("graded", "2"), MISSING]


def test_personal_papers_need_no_version_and_may_be_swapped(tmp_path):
    exam = SmallExam(tmp_path, students=4)
    exam.generate()
    area, code = exam.area("s001"), exam.sheet("s001").code
    exam.submit("s004", exam.own_answers("s004"))
    exam.grade()
    exam.grade_rows(f"s001,,{area}", f"s002,{code},{area}", "s003,own")
    expected = [("graded", "4"), ("review", "4"), ("graded", "0"), ("graded", "10")]
    assert list(exam.scores.values()) == expected
    with pytest.raises(InputError, match="s004 has handed in a notebook"):
        exam.grade_rows("s004,,1")


def test_a_sheet_for_replaced_papers_goes_to_review(exam):
    path = exam.root / "private/hw1/answer-sheet.csv"
    exam.fill_in(path, s001={"version": "A", "q1_area": str(exam.area("A"))})
    exam.write("assignments/hw1.toml", WITH_ESSAY.replace("points = 10", "points = 20"))
    freeze(exam.assignment, Workers(1), force=True)
    exam.grade(path)
    assert exam.scores["s001"] == ("graded", "8")
    exam.append("assignments/hw1.toml", '[[problems]]\nid = "rectangle"\n')
    freeze(exam.assignment, Workers(1), force=True)
    exam.grade(path)
    assert "a later revision has changed" in exam.grades["s001"]["review"]
