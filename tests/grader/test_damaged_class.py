"""Every kind of damage, from an LMS's download to its import file. Each LMS gets a quarter."""

import csv

import pytest
from damaged_class import MISHAPS, uploads_of
from lms import LMS_NAMES, Upload, write_download, write_gradebook
from small_course import fix_secret
from typer.testing import CliRunner

from polemark.cli.main import app
from polemark.generator.course import Course
from polemark.generator.generate import generate, keys_of
from polemark.generator.roster import Student
from polemark.generator.scaffold import init_course, new_problem
from polemark.generator.workers import Workers
from polemark.grader.exporting import export

HOMEWORK = 'title = "Homework 1"\n' + '[[problems]]\nid = "lag"\npoints = 5\n' * 2


def sample_student(number):
    return Student(f"s{number:02}", f"Sample Student {number:02}", f"s{number:02}@example.edu")


def released_homework(root, lms, students):
    init_course(root)
    fix_secret(root)
    write_gradebook(root / "roster.csv", lms, students)
    (root / "assignments" / "hw1.toml").write_text(HOMEWORK)
    with (root / "course.toml").open("a") as settings:
        settings.write("[limits]\nseconds_per_cell = 1\n")
    new_problem(Course.open(root), "lag")
    homework = Course.open(root).assignment("hw1")
    generate(homework, Workers(1))
    return homework


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("lms", LMS_NAMES)
def test_one_command_accounts_for_every_student(lms, tmp_path, monkeypatch):
    mishaps, root = MISHAPS[LMS_NAMES.index(lms) :: len(LMS_NAMES)], tmp_path / "course"
    *students, stranger = map(sample_student, range(len(mishaps) + 1))
    homework = released_homework(root, lms, students)
    keys = keys_of(homework)
    # Two, three or four of the four parts are answered, all rightly, for 2.5 points each.
    solved = [keys[each.id][: 2 + n % 3] for n, each in enumerate(homework.course.students)]
    answers = [{part["variable"]: part["answer"] for part in parts} for parts in solved]
    uploads = uploads_of(homework, [s.id for s in students], answers, mishaps, tmp_path)
    uploads.append(Upload(stranger.id, {"stray.ipynb": "{}"}))
    download = write_download(tmp_path / "download.zip", lms, [*students, stranger], uploads)

    monkeypatch.chdir(root)
    run = CliRunner().invoke(app, ["grade", "hw1", str(download), "-j1"], catch_exceptions=False)
    assert run.exit_code == 0

    rows = rows_of(homework.results / "grades.csv")
    outcomes = {mishap.name: row for mishap, row in zip(mishaps, rows, strict=True)}
    assert {name: row["status"] for name, row in outcomes.items()} == {
        mishap.name: mishap.status for mishap in mishaps
    }
    for mishap, row, parts in zip(mishaps, rows, solved, strict=True):
        assert bool(row["review"]) == (mishap.status == "review"), mishap.name
        assert (row["score"] == "") == (mishap.status == "missing"), mishap.name
        if mishap.status == "graded":
            assert float(row["score"]) == 2.5 * len(parts), mishap.name

    report = (homework.results / "report.html").read_text(encoding="utf-8")
    assert "Files that matched nobody" in report
    assert report.count(",checked,,") == sum(mishap.status == "review" for mishap in mishaps)

    exported = rows_of(export(homework, lms).path)
    column = next(name for name in exported[0] if name == "Grade" or "Homework 1" in name)
    entered = [row[column] for row in exported if "Sample" in " ".join(row.values())]
    assert [cell.replace("Needs Grading", "") for cell in entered] == [r["score"] for r in rows]
