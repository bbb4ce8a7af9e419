import csv
import io
import os
import zipfile

import pytest
from lms import LMS_NAMES, Upload, write_download, write_gradebook

from polemark.generator.roster import Student, read_roster
from polemark.grader.export import FinalGrade, export_grades, feedback_zip
from polemark.grader.intake import collect
from polemark.solver.errors import InputError

CLASS = [Student(f"s{n}", f"Sample Student {n:02}", f"s{n}@example.edu") for n in range(1, 4)]
COLUMN = {"canvas": 6, "moodle": 4, "blackboard": 7, "brightspace": 6}


def grades_of(students, scores=(7.5, 0.0, None), maximum=10):
    return [
        FinalGrade(student, score, maximum, "missing" if score is None else "graded")
        for student, score in zip(students, scores, strict=False)
    ]


def cells(path, encoding="utf-8-sig", separator=","):
    rows = csv.reader(io.StringIO(path.read_text(encoding)), delimiter=separator)
    return [[cell.strip() for cell in row] for row in rows]


@pytest.fixture
def export(tmp_path):
    def export(lms, grades, template, title="Homework 1", **options):
        out = tmp_path / "out"
        return export_grades(lms, grades, title=title, template=template, out_folder=out, **options)

    return export


@pytest.mark.parametrize("lms", LMS_NAMES)
@pytest.mark.parametrize("roster", ["plain", "exported"])
def test_one_column_is_filled_and_the_rest_is_kept(tmp_path, export, lms, roster):
    template = write_gradebook(tmp_path / "export.csv", lms, CLASS)
    students = CLASS if roster == "plain" else read_roster(template).students
    exported = export(lms, grades_of(students), template, title="homework 01")
    expected = cells(template, "utf-16", "\t") if lms == "blackboard" else cells(template)
    first = 3 if lms == "canvas" else 1
    expected[first][COLUMN[lms]], expected[first + 1][COLUMN[lms]] = "7.5", "0"
    assert (cells(exported.path), exported.warnings) == (expected, [])


@pytest.mark.parametrize("lms", LMS_NAMES)
def test_warnings_name_everything_that_needs_a_look(tmp_path, export, lms):
    template = write_gradebook(tmp_path / "export.csv", lms, CLASS, points=20)
    grades = [FinalGrade(CLASS[0], 3, 10, "review"), *grades_of([CLASS[1], Student("extra")])]
    review, unexported, unmatched, maximum = export(lms, grades, template).warnings
    assert review.endswith("review: s1.")
    assert unexported.endswith(": extra.")
    assert "Student 03" in unmatched
    assert "out of 20" in maximum


@pytest.mark.parametrize(
    ("lms", "column", "heading"),
    [("canvas", 7, "Lab"), ("blackboard", 8, "Lab"), ("brightspace", 7, "Lab Points Grade")],
)
def test_a_column_is_added_where_there_is_none(tmp_path, export, lms, column, heading):
    template = write_gradebook(tmp_path / "export.csv", lms, CLASS)
    exported = export(lms, grades_of(CLASS), template, title="Lab")
    filled = [row[column] for row in cells(exported.path) if row[column]]
    assert filled == [heading, *(["10"] if lms == "canvas" else []), "7.5", "0"]
    assert '"Quiz", "Homework 1"' in exported.warnings[0]
    with pytest.raises(InputError, match='no column "Lab"'):
        export(lms, grades_of(CLASS), template, column="Lab")


def test_a_named_column_excuses_and_decimal_commas(tmp_path, export):
    template = tmp_path / "export.csv"
    template.write_text(
        "Student;ID;SIS Login ID;Section;HW (1);HW (2)\nPoints Possible;;;;10,00;10,00\n"
        "=1+1;11;s1;A;1,00;2,00\nB;12;s2;A;;EX\nC;13;s3;A;;4,00\n"
    )
    os.utime(template, (0, 0))
    with pytest.raises(InputError, match="whole heading"):
        export("canvas", grades_of(CLASS), template, title="HW")
    exported = export("canvas", grades_of(CLASS), template, column="HW (2)")
    rows = cells(exported.path, separator=";")
    assert [row[4:] for row in rows[2:]] == [["1,00", "7,5"], ["", "EX"], ["", "4,00"]]
    assert rows[2][0] == "'=1+1"
    stale, kept, changed = exported.warnings
    assert "more than a day old" in stale
    assert kept.endswith("s2 (EX); s3 (4,00).")
    assert changed.endswith("s1 (2,00 to 7,5).")


def test_namesakes_and_chance_numbers_get_nobody_elses_grade(tmp_path, export):
    template = tmp_path / "export.csv"
    template.write_text(
        'Student,ID,Section,HW (1)\n"Twin, Sample",1,A,\n"Twin, Sample",2,A,\n'
        '"Other, Sample",103,A,\n"Only, Sample",4,A,\n'
    )
    names = {"101": "Sample Twin", "103": "Sample Third", "104": "Sample Only"}
    students = [Student(id_, name) for id_, name in names.items()]
    exported = export("canvas", grades_of(students, (1, 2, 3)), template, title="HW")
    assert [row[3] for row in cells(exported.path)[1:]] == ["", "", "", "3"]
    assert "name alone" in exported.warnings[-1]


def test_another_assignments_worksheet_is_refused(tmp_path, export):
    template = write_gradebook(tmp_path / "export.csv", "moodle", CLASS)
    grade = FinalGrade(CLASS[0], 1, 10, "graded", origin="A B_5_assignsubmission_file/hw1.ipynb")
    with pytest.raises(InputError, match="another assignment"):
        export("moodle", [grade], template)


@pytest.mark.parametrize("lms", LMS_NAMES)
def test_a_plain_roster_gives_a_file_and_says_what_it_lacks(tmp_path, export, lms):
    (tmp_path / "roster.csv").write_text("id,name\ns1,A\ns2,B\ns3,C\n")
    exported = export(lms, grades_of(CLASS), tmp_path / "roster.csv")
    header, *rows = cells(exported.path)
    column = next(at for at, heading in enumerate(header) if heading.startswith("Homework 1"))
    scores = {s.id: row[column] for s in CLASS for row in rows if s.id in row}
    assert scores == {"s1": "7.5", "s2": "0", "s3": ""}
    assert "as the template" in exported.warnings[0]


def test_an_unknown_format_lists_the_known_ones(export):
    with pytest.raises(InputError, match="canvas, moodle"):
        export("canvass", [], None)


@pytest.mark.parametrize(
    ("lms", "name"),
    [
        ("canvas", "student01sample_LATE_41000_3000000_feedback.html"),
        ("moodle", "Sample Student 01_880000_assignsubmission_file_/feedback.html"),
        ("blackboard", "s1.html"),
        ("brightspace", "152000-351765 - Sample Student 01 - Mar 1, 2026 205 PM/feedback.html"),
    ],
)
def test_feedback_goes_back_under_the_name_it_came_with(tmp_path, lms, name):
    uploads = [Upload("s1", {"hw_1.ipynb": ""}, late=True)]
    source = write_download(tmp_path / "download.zip", lms, CLASS, uploads)
    origin = collect(source, CLASS, "hw1", tmp_path).submissions["s1"].attempts[0].origin
    (tmp_path / "page.html").write_text("Well done")
    grades = [
        FinalGrade(CLASS[0], 9, 10, "graded", tmp_path / "page.html", origin),
        FinalGrade(CLASS[1], 9, 10, "graded", tmp_path / "page.html", "s2.ipynb"),
        FinalGrade(CLASS[2], None, 10, "missing"),
    ]
    exported = feedback_zip(grades, tmp_path / "feedback.zip")
    with zipfile.ZipFile(exported.path) as archive:
        assert archive.namelist() == [name, "s2.html"]
        assert archive.read(name) == b"Well done"
    assert len(exported.warnings) == (lms != "blackboard")


def test_moodles_gradebook_export_is_filled_too(tmp_path, export):
    template = tmp_path / "grades.csv"
    template.write_text(
        "First name,Last name,ID number,Institution,Email address,Assignment: Homework 1 (Real)\n"
        + "".join(f"Sample,{student.id},,,{student.email},-\n" for student in CLASS)
    )
    exported = export("moodle", grades_of(read_roster(template).students), template)
    assert [row[5] for row in cells(exported.path)[1:]] == ["7.5", "0", "-"]
