from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lms import LMS_NAMES, Upload, download_files, write_download, write_gradebook, zipped

from polemark.generator.roster import Student, read_roster
from polemark.grader.intake import collect

CLASS = [Student(f"s_{n:02}", f"Sample Student {n:02}", f"s{n}@example.edu") for n in range(1, 7)]
TWINS = [Student("a1", "Sample Twin", "a1@example.edu"), Student("a2", "Sample Twin", "a2@x.edu")]


@pytest.fixture
def take(tmp_path):
    def take(files, students=CLASS, **options):
        (tmp_path / "download.zip").write_bytes(zipped(files))
        return collect(tmp_path / "download.zip", students, "hw1", tmp_path / "scratch", **options)

    return take


def work(intake):
    return {id_: s.attempts[0].notebook.read_text() for id_, s in intake.submissions.items()}


def own_notebooks(students):
    return [Upload(student.id, {"hw1.ipynb": student.id}) for student in students]


@pytest.mark.parametrize("lms", LMS_NAMES)
@pytest.mark.parametrize("roster", ["plain", "exported"])
@pytest.mark.parametrize("unpacked", [False, True])
def test_every_student_is_accounted_for(tmp_path, lms, roster, unpacked):
    uploads = [
        Upload("s_01", {"hw1.ipynb": "one", "my helpers.py": "x = 1"}),
        Upload("s_02", {"Copy of hw1 (1).ipynb.json": "two"}),
        Upload(
            "s_03", {"work.zip": zipped({"w/hw1.ipynb": "three", "__MACOSX/w/._hw1.ipynb": ""})}
        ),
        Upload("s_04", {"hw1.pdf": "%PDF"}),
        Upload("s_05", {}),
    ]
    source = write_download(tmp_path / "download.zip", lms, CLASS, uploads, "Home_work 1")
    if unpacked:
        source = tmp_path / "unpacked"
        for name, content in download_files(lms, CLASS, uploads).items():
            path = source / "submissions" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
    students = CLASS
    if roster == "exported":
        students = read_roster(write_gradebook(tmp_path / "roster.csv", lms, CLASS)).students

    intake = collect(source, students, "hw1", tmp_path / "scratch")

    assert (intake.kind, intake.unmatched) == (lms, [])
    assert list(intake.submissions) == [student.id for student in students[:5]]
    *notebooks, pdf, text = intake.submissions.values()
    assert [s.attempts[0].notebook.read_text() for s in notebooks] == ["one", "two", "three"]
    assert [s.review for s in notebooks] == [[], [], []]
    assert "my helpers.py" in [path.name for path in notebooks[0].attempts[0].files]
    assert pdf.attempts[0].notebook is text.attempts[0].notebook is None
    assert "hw1.pdf" in pdf.review[0]
    assert "No notebook" in text.review[0]


@pytest.mark.parametrize("lms", ["blackboard", "brightspace"])
def test_attempts_are_newest_first_and_keep_earlier_helpers(take, lms):
    uploads = [
        Upload("s_01", {"hw1.ipynb": "old", "tools.py": ""}, datetime(2026, 2, 28, 23, 59)),
        Upload("s_01", {"hw1.ipynb": "new"}, datetime(2026, 3, 1, 12, 5)),
        Upload("s_01", {"hw1.ipynb": "middle"}, datetime(2026, 3, 1, 0, 30)),
    ]
    intake = take(download_files(lms, CLASS, uploads), timezone="America/Chicago")
    submission = intake.submissions["s_01"]
    assert [a.notebook.read_text() for a in submission.attempts] == ["new", "middle", "old"]
    assert submission.attempts[0].submitted_at == datetime(2026, 3, 1, 18, 5, tzinfo=UTC)
    assert "tools.py" in [path.name for path in submission.attempts[0].files]
    assert submission.review == []


def test_a_later_attempt_without_a_notebook_does_not_hide_the_earlier_one(take):
    uploads = [
        Upload("s_01", {"hw1.ipynb": "work"}, datetime(2026, 3, 1, 9)),
        Upload("s_01", {"scan.pdf": ""}, datetime(2026, 3, 1, 10)),
    ]
    intake = take(download_files("brightspace", CLASS, uploads))
    assert work(intake) == {"s_01": "work"}
    assert "newest attempt has no notebook" in intake.submissions["s_01"].review[0]


def test_canvas_lateness_versions_and_renumbered_helpers(take):
    files = {"hw1.ipynb": "old", "hw1-1.ipynb": "new", "tools-2.py": ""}
    intake = take(download_files("canvas", CLASS, [Upload("s_01", files, late=True)]))
    attempt = intake.submissions["s_01"].attempts[0]
    assert (work(intake), attempt.marked_late) == ({"s_01": "new"}, True)
    assert [path.name for path in attempt.files] == ["tools-2.py", "tools.py"]
    assert intake.submissions["s_01"].review == []


@pytest.mark.parametrize("lms", ["canvas", "moodle", "brightspace"])
def test_namesakes_are_listed_and_can_be_assigned(take, lms):
    files = download_files(lms, TWINS, own_notebooks(TWINS))
    intake = take(files, TWINS)
    assert intake.submissions == {}
    assert all("a1, a2" in stray.reason for stray in intake.unmatched)
    assigned = {stray.name: twin.id for stray, twin in zip(intake.unmatched, TWINS, strict=True)}
    assert work(take(files, TWINS, assigned=assigned)) == {"a1": "a1", "a2": "a2"}


@pytest.mark.parametrize("lms", ["canvas", "moodle", "blackboard"])
def test_the_exported_roster_tells_namesakes_apart(tmp_path, take, lms):
    students = read_roster(write_gradebook(tmp_path / "roster.csv", lms, TWINS)).students
    intake = take(download_files(lms, TWINS, own_notebooks(TWINS)), students)
    assert work(intake) == {students[0].id: "a1", students[1].id: "a2"}


@pytest.mark.parametrize("lms", ["canvas", "moodle", "brightspace"])
def test_a_namesake_who_is_not_in_the_roster_is_not_merged(take, lms):
    intake = take(download_files(lms, TWINS, own_notebooks(TWINS)), TWINS[:1])
    assert (intake.submissions, len(intake.unmatched)) == ({}, 2)


def test_a_participant_number_is_not_taken_for_a_student_number(take):
    students = [Student("17", "Sample Alpha"), Student("18", "Sample Beta")]
    files = {
        "Sample Beta_17_assignsubmission_file_/hw1.ipynb": "beta",
        "Other Gamma_18_assignsubmission_file_hw1.ipynb": "gamma",
    }
    intake = take(files, students)
    assert work(intake) == {"18": "beta"}
    assert "Other Gamma" in intake.unmatched[0].reason


def test_another_assignments_worksheet_still_matches_by_name(take):
    students = [Student("a", "Sample Alpha", aliases=("moodle:5",))]
    assert work(take({"Sample Alpha_9_assignsubmission_file/a.ipynb": "a"}, students)) == {"a": "a"}


def test_the_end_of_a_strangers_user_name_matches_nobody(take):
    everyone = [Student("j_smith", "Sample One"), Student("lee", "Sample Two")]
    roster = [Student("smith", "Sample Three"), everyone[1]]
    intake = take(download_files("blackboard", everyone, own_notebooks(everyone)), roster)
    assert work(intake) == {"lee": "lee"}


@pytest.mark.parametrize(
    "name",
    [
        "étudiantmüllerzoë_4_5_hw1.ipynb",
        "tudiantmllerzo_late_4_5_hw1.ipynb",
        "etudiant-muller_zoe_4_5_hw1_2_3.ipynb",
        "Zoe Etudiant-Mueller_4_assignsubmission_file/hw1.ipynb",
        "z9_Zoë Étudiant-Müller_4_assignsubmission_file/hw1.ipynb",
        "4-5 - Zoe\u0308 Étudiant-Müller - 1 March, 2026 2359/hw1.ipynb",
        "4-5 - z9 - Zoë Étudiant-Müller - Mar 1, 2026 905 AM - hw1.ipynb",
    ],
)
def test_names_as_each_lms_respells_them(take, name):
    intake = take({name: "work"}, [Student("z9", "Zoë Étudiant-Müller"), *CLASS])
    assert (work(intake), intake.submissions["z9"].review) == ({"z9": "work"}, [])


def test_anonymous_canvas_files_say_what_to_do(take):
    intake = take({"LATE_anon_x7Kp2_55_hw1.ipynb": "", "anon_aB3de_56_hw1.ipynb": ""})
    assert ["anonymous" in stray.reason for stray in intake.unmatched] == [True, True]


def test_a_folder_that_holds_only_the_download(tmp_path):
    (tmp_path / "in").mkdir()
    write_download(tmp_path / "in" / "submissions.zip", "canvas", CLASS, own_notebooks(CLASS))
    intake = collect(tmp_path / "in", CLASS, "hw1", tmp_path / "scratch")
    assert work(intake) == {student.id: student.id for student in CLASS}


PIECES = ["s_01", "s_02", "/", "..", "\\", "_1_2_", ".ipynb", ".zip", "é" * 90, " ", ":", "hw1"]
PIECES += ["_3_assignsubmission_file", "_attempt_2026-13-01-00-00-00", "1-2 - A - May 1, 2026 1 - "]


@given(st.lists(st.lists(st.sampled_from(PIECES), min_size=1, max_size=7).map("".join), max_size=6))
def test_no_name_stops_the_batch_or_leaves_the_scratch_folder(tmp_path_factory, names):
    folder = tmp_path_factory.mktemp("names")
    (folder / "in.zip").write_bytes(zipped(dict.fromkeys(names, "?") | {"s_06.ipynb": "safe"}))
    intake = collect(folder / "in.zip", CLASS, "hw1", folder / "scratch")
    assert intake.submissions["s_06"].attempts[0].notebook.read_text() == "safe"
    assert sorted(path.name for path in folder.iterdir()) == ["in.zip", "scratch"]
    assert {path.name for path in (folder / "scratch/intake").iterdir()} <= set(intake.submissions)
