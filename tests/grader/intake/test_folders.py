import stat
import zipfile
from datetime import UTC, datetime

import pytest
from lms import zipped

from polemark.generator.roster import Student
from polemark.grader.intake import collect
from polemark.grader.intake.entries import SizeLimits
from polemark.solver.errors import InputError

CLASS = [
    Student("s1", "Sample Student 01", "first@example.edu"),
    Student("s1_b", "Sample Student 02"),
    Student("00123", "Sample Student 03"),
    Student("2", "Sample Student 04"),
    Student("ann", "Sample Student 05"),
]


@pytest.fixture
def take(tmp_path):
    def take(files, root="in", **options):
        (tmp_path / root).mkdir(exist_ok=True)
        for name, content in files.items():
            path = tmp_path / root / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return collect(tmp_path / root, CLASS, "hw1", tmp_path / "scratch", **options)

    return take


def work(intake):
    notebooks = {id_: s.attempts[0].notebook for id_, s in intake.submissions.items()}
    return {id_: path and path.read_text() for id_, path in notebooks.items()}


@pytest.mark.parametrize(
    ("name", "owner"),
    [
        ("s1/hw1.ipynb", "s1"),
        ("S1/Copy of hw1 (1).IPYNB", "s1"),
        ("s1/hw1.ipynb.txt", "s1"),
        ("s1/hw1.ipynb (1).json", "s1"),
        ("s1.ipynb", "s1"),
        ("s1_hw1.ipynb", "s1"),
        ("s1_b_hw1.ipynb", "s1_b"),
        ("hw1-s1 (2).ipynb", "s1"),
        ("s1_2026_03_hw1.ipynb", "s1"),
        ("first@example.edu/hw1.ipynb", "s1"),
        ("Sample Student 03 - hw1.ipynb", "00123"),
        ("123/hw1.ipynb", "00123"),
        ("2_hw1.ipynb", "2"),
        ("ann_hw1.ipynb", "ann"),
        ("group a/week 2/s1/deep/er/work.ipynb", "s1"),
        ("s1/00123.ipynb", "s1"),
        ("s1/samplestudent03_41_42_hw1.ipynb", "s1"),
    ],
)
def test_identity_comes_from_the_place(take, name, owner):
    intake = take({name: "work"})
    assert (work(intake), intake.unmatched) == ({owner: "work"}, [])
    assert intake.submissions[owner].review == []
    assert intake.submissions[owner].attempts[0].origin == name


@pytest.mark.parametrize("name", ["hw1 (2).ipynb", "hw_2.ipynb", "s10.ipynb", "s1_00123.ipynb"])
def test_nothing_is_guessed(take, name):
    intake = take({name: '{"metadata": {"student": "s1"}}'})
    assert (intake.submissions, [stray.name for stray in intake.unmatched]) == ({}, [name])


def test_an_id_that_may_be_part_of_a_longer_name_is_reviewed(take):
    assert "part of the name" in take({"ann_lee_hw1.ipynb": ""}).submissions["ann"].review[0]


def test_a_wrapper_with_a_students_id_for_a_name(take):
    assert work(take({"2/s1/a.ipynb": "a", "2/ann/b.ipynb": "b"})) == {"s1": "a", "ann": "b"}


def test_strays_are_listed_by_folder_and_can_be_assigned(take):
    files = {"a/s1/hw1.ipynb": "1", "a/who/hw1.ipynb": "2", "a/who/t.py": "", "b/ann/hw1.ipynb": ""}
    assert [stray.name for stray in take(files).unmatched] == ["a/who"]
    intake = take(files, assigned={"who": "2", "gone.ipynb": "s1"})
    assert work(intake)["2"] == "2"
    assert [stray.name for stray in intake.unmatched] == ["gone.ipynb"]
    with pytest.raises(InputError, match="whole path"):
        take(files, assigned={"hw1.ipynb": "2"})
    with pytest.raises(InputError, match="not the id of a student"):
        take(files, assigned={"who": "nobody"})


def test_an_empty_folder_is_nothing_handed_in(tmp_path, take):
    (tmp_path / "in" / "s1").mkdir(parents=True)
    intake = take({"ann/.DS_Store": "", "ann/._hw1.ipynb": ""})
    assert (intake.submissions, intake.unmatched) == ({}, [])


def test_autosaves_count_only_when_there_is_nothing_else(take):
    autosave = ".ipynb_checkpoints/hw1-checkpoint.ipynb"
    intake = take({f"s1/{autosave}": "old", "s1/hw1.ipynb": "new", f"ann/{autosave}": "saved"})
    assert work(intake) == {"s1": "new", "ann": "saved"}
    assert (intake.submissions["s1"].review, intake.submissions["s1"].attempts[0].files) == ([], [])
    assert "autosaved" in intake.submissions["ann"].review[0]


def test_a_notebook_that_lost_its_suffix(take):
    notebook = '{"cells": [{"cell_type": "code"}]}'
    assert work(take({"s1/hw1.json": notebook, "s1/data.json": "{}"})) == {"s1": notebook}


def test_unordered_notebooks_are_reviewed_with_the_fullest_first(take):
    blank, filled = '"q1_a = ...", "q1_b = ..."', '"q1_a = 3", "q1_b = ..."'
    files = {"s1/hw1.ipynb": blank, "s1/mine.ipynb": filled, "s1/scratch.ipynb": "x"}
    intake = take(files | {"ann/hw1.ipynb": "same", "ann/hw1 (1).ipynb": "same"})
    assert work(intake) == {"s1": filled, "ann": "same"}
    assert "3 notebooks" in intake.submissions["s1"].review[0]
    assert intake.submissions["ann"].review == []


def test_helper_files_and_folders_lie_beside_the_notebook(take):
    files = {"s1/hw1.ipynb": "", "s1/lib/tools.py": "x", "s1/more.zip": zipped({"d.csv": "1"})}
    intake = take(files | {"ann.ipynb": "", "ann_helpers.py": ""})
    helpers = {path.name: path for path in intake.submissions["s1"].attempts[0].files}
    assert sorted(helpers) == ["d.csv", "lib", "more.zip"]
    assert (helpers["lib"] / "tools.py").read_text() == "x"
    assert "helpers.py" in [path.name for path in intake.submissions["ann"].attempts[0].files]


@pytest.mark.parametrize(
    "stamp",
    [
        "2026-03-02 05:59:00.000000 UTC\n",
        "2026-03-02 05:59:00",
        "2026-03-01 23:59:00 -0600",
        "2026-03-01T23:59:00-06:00",
        "2026-03-01 23:59:00 America/Chicago",
        "2026-03-02-05-59-00",
    ],
)
def test_an_nbgrader_tree_gives_only_this_assignment(take, stamp):
    files = {"s1/hw1/hw1.ipynb": "this", "s1/hw1/timestamp.txt": stamp, "s1/lab/x.ipynb": "other"}
    files |= {"s1/lab/timestamp.txt": "?", "ann/hw2/p.ipynb": "other"}
    intake = take(files, root="submitted")
    assert (intake.kind, work(intake)) == ("nbgrader", {"s1": "this"})
    (attempt,) = intake.submissions["s1"].attempts
    assert (attempt.submitted_at, attempt.files) == (datetime(2026, 3, 2, 5, 59, tzinfo=UTC), [])
    assert intake.submissions["s1"].review == []


def test_an_unreadable_timestamp_is_reviewed(take):
    intake = take({"s1/hw1/hw1.ipynb": "work", "s1/hw1/timestamp.txt": "yesterday"})
    assert work(intake) == {"s1": "work"}
    assert "timestamp.txt" in intake.submissions["s1"].review[0]


def test_handouts_in_a_course_folder_are_never_submissions(take):
    files = {"course.toml": "", "handouts/hw1/ann/hw1.ipynb": ""}
    with pytest.raises(InputError, match="whole course"):
        take(files)
    assert work(take({"submitted/s1/hw1/hw1.ipynb": "work"})) == {"s1": "work"}


def test_one_students_folder_or_notebook(tmp_path, take):
    assert work(take({"hw1.ipynb": "work"}, root="s1")) == {"s1": "work"}
    intake = collect(tmp_path / "s1" / "hw1.ipynb", CLASS, "hw1", tmp_path / "scratch")
    assert work(intake) == {"s1": "work"}


def test_a_second_run_keeps_nothing_from_the_first(tmp_path, take):
    take({"s1/hw1.ipynb": "old", "s1/lib/a.py": "", "s1/lib/b.py": ""})
    (tmp_path / "in/s1/lib/b.py").unlink()
    (attempt,) = take({"s1/hw1.ipynb": "new"}).submissions["s1"].attempts
    assert attempt.notebook.read_text() == "new"
    assert [path.name for path in attempt.files[0].iterdir()] == ["a.py"]


def test_links_are_not_followed(tmp_path, take):
    (tmp_path / "secret.ipynb").write_text("secret")
    (tmp_path / "in/s1").mkdir(parents=True)
    (tmp_path / "in/s1/hw1.ipynb").symlink_to(tmp_path / "secret.ipynb")
    (tmp_path / "in/s1/up").symlink_to(tmp_path)
    intake = take({})
    assert work(intake) == {"s1": None}
    assert "link" in intake.submissions["s1"].review[0]


def test_a_bad_member_affects_only_its_student(tmp_path):
    link = zipfile.ZipInfo("2/hw1.ipynb")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    source = tmp_path / "all.zip"
    with zipfile.ZipFile(source, "w") as archive:
        archive.writestr("s1\\hw1.ipynb", "fine")
        archive.writestr("s1_b/hw1.ipynb", "INTACT")
        archive.writestr("00123/hw1.ipynb", "x" * 2000)
        archive.writestr(link, "../s1/hw1.ipynb")
        archive.writestr("ann/hw1.ipynb", "fine too")
        archive.writestr("ann/../../../../escaped.txt", "")
    source.write_bytes(source.read_bytes().replace(b"INTACT", b"BROKEN"))
    intake = collect(source, CLASS, "hw1", tmp_path / "a/b/c", limits=SizeLimits(file_bytes=1000))
    assert work(intake) == {"s1": "fine", "s1_b": None, "00123": None, "2": None, "ann": "fine too"}
    causes = {"s1_b": "damaged", "00123": "larger than", "2": "link", "ann": "out of its folder"}
    assert all(cause in intake.submissions[id_].review[0] for id_, cause in causes.items())
    assert not list(tmp_path.rglob("escaped.txt"))


def test_limits_on_a_students_zips_spare_the_notebook(take):
    deep = zipped({"b.zip": zipped({"c.zip": zipped({"hw1.ipynb": ""})})})
    many = zipped({f"{n}.txt": "" for n in range(50)} | {"hw1.ipynb": "many"})
    large = zipped({f"{n}.bin": "0" * 9000 for n in range(3)} | {"hw1.ipynb": "large"})
    files = {"s1.zip": deep, "ann/w.zip": many, "2/w.zip": large, "00123/w.zip": "not a zip"}
    intake = take(files, limits=SizeLimits(student_files=10, student_bytes=20_000))
    assert work(intake) == {"s1": None, "00123": None, "2": "large", "ann": "many"}
    causes = {"s1": "too many zips", "ann": "10 files", "2": "0.02 MB", "00123": "not a zip"}
    assert all(cause in intake.submissions[id_].review[0] for id_, cause in causes.items())


def test_a_source_that_cannot_be_used_is_refused(tmp_path, take):
    (tmp_path / "cut.zip").write_bytes(zipped({"s1/hw1.ipynb": "work"})[:-30])
    with pytest.raises(InputError, match=r"cut\.zip.*Download it again"):
        collect(tmp_path / "cut.zip", CLASS, "hw1", tmp_path / "scratch")
    with pytest.raises(InputError, match="does not exist"):
        collect(tmp_path / "absent", CLASS, "hw1", tmp_path / "scratch")
    with pytest.raises(InputError, match="more than 1 files"):
        take({"s1.ipynb": "", "ann.ipynb": ""}, limits=SizeLimits(download_files=1))


def test_outside_a_tree_no_folder_of_work_is_dropped(take):
    files = {"s1/hw1/a.ipynb": "1", "s1/hw2/a.ipynb": "2", "ann/mine/mine.ipynb": "3"}
    intake = take(files | {"2/hw01/a.ipynb": "4"})
    assert (intake.kind, work(intake)) == ("folder", {"s1": "1", "2": "4", "ann": "3"})
    assert intake.submissions["s1"].review == []
