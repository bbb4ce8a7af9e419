import csv
import shutil
import zipfile

import pytest
from lms import write_gradebook
from marked_course import ABSENT, NAMES, SOURCE, UNREADABLE, WRITER, marked_course, write_roster
from typer.testing import CliRunner

from polemark.cli.main import app
from polemark.generator.course import Course
from polemark.grader.exporting import export
from polemark.grader.manual import manual_path
from polemark.solver.errors import InputError


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    return marked_course(tmp_path_factory.mktemp("course")).course.root


@pytest.fixture
def homework(marked, tmp_path):
    return Course.open(shutil.copytree(marked, tmp_path / "course")).assignment("hw1")


def test_the_command_fills_the_named_column_and_says_what_next(homework, monkeypatch):
    monkeypatch.chdir(homework.course.root)
    template = homework.course.root / "download.csv"
    write_gradebook(template, "brightspace", homework.course.students, "First", points=15)
    options = ["--template", "download.csv", "--column", "First", "--out", "upload.csv"]
    run = CliRunner().invoke(app, ["export", "hw1", "--to", "Brightspace", *options])
    assert "Wrote upload.csv: 5 students marked, and 1 without a score." in run.stdout
    assert "Import" in run.stdout
    assert "still marked for review" in run.stderr
    with template.with_name("upload.csv").open(encoding="utf-8-sig") as file:
        scores = {row[1].lstrip("#"): row[-2] for row in csv.reader(file)}
    assert [scores[id] for id in (SOURCE, UNREADABLE, ABSENT)] == ["10", "7", ""]


def test_the_workbook_has_numbers_for_scores_and_text_for_names(homework, tmp_path):
    from openpyxl import load_workbook

    done = export(homework, "xlsx", out=tmp_path / "new")
    rows = {row[0].value: row for row in load_workbook(tmp_path / "new" / "grades.xlsx").active}
    assert (rows[SOURCE][1].value, rows[SOURCE][1].data_type) == ("=1+1", "s")
    assert (rows[SOURCE][3].value, rows[ABSENT][3].value) == (10, None)
    assert done.warnings == []


def test_the_zip_has_a_page_for_everyone_who_handed_in(homework):
    with zipfile.ZipFile(export(homework, "feedback").path) as archive:
        assert set(archive.namelist()) == {f"{id}.html" for id in NAMES if id != ABSENT}


def test_nbgrader_gets_a_score_for_each_question(homework):
    from nbgrader.api import Gradebook

    export(homework, "nbgrader")
    with Gradebook(f"sqlite:///{homework.course.root / 'gradebook.db'}") as book:
        assert book.find_assignment("hw1").max_score == 15
        assert book.find_submission("hw1", UNREADABLE).score == 7
        assert book.find_grade("q2_score", "hw1", "hw1", UNREADABLE).score == 4
        assert book.find_grade("q3_written", "hw1", "hw1", WRITER).needs_manual_grade


def test_marks_that_are_out_of_date_are_pointed_out(homework):
    with manual_path(homework).open("a") as file:
        file.write(f"{WRITER},q3_written,5,\n")
    write_roster(homework.course.root, NAMES | {"s7": "Sample Student 07"})
    changed, new = export(homework, "xlsx").warnings
    assert "hw1.csv" in changed
    assert "s7" in new


@pytest.mark.parametrize("name", ["roster.csv", "manual/hw1.csv", "results/hw1/grades.csv"])
def test_the_course_is_never_written_over(homework, name):
    path = homework.course.root / name
    before = path.read_bytes()
    with pytest.raises(InputError, match="would be overwritten"):
        export(homework, "canvas", out=path)
    assert path.read_bytes() == before


def test_bad_requests_say_the_mend(homework, tmp_path):
    with pytest.raises(InputError, match='Did you mean "canvas"'):
        export(homework, "canvs")
    with pytest.raises(InputError, match="There is no file"):
        export(homework, "canvas", template=tmp_path / "absent.csv")
    with pytest.raises(InputError, match=r"is a \.xlsx file"):
        export(homework, "xlsx", out=tmp_path / "grades.csv")
    (homework.results / ".unfinished").touch()
    with pytest.raises(InputError, match="did not finish"):
        export(homework, "canvas")
    shutil.rmtree(homework.results)
    with pytest.raises(InputError, match="Nothing is graded yet"):
        export(homework, "canvas")
