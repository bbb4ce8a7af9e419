"""The commands in the wrong folder, or on an awkward computer."""

from marked_course import marked_course
from small_course import SmallCourse, polemark


def test_from_a_folder_inside_a_course_the_course_is_named(tmp_path):
    SmallCourse(tmp_path)
    refused = polemark(tmp_path / "assignments", "generate", "hw1")
    assert f"Change to the course folder, {tmp_path}." in refused.stderr
    unknown = polemark(tmp_path / "problems", "preview", "rectangle")
    assert f"own problems and conventions, run this in {tmp_path}." in unknown.stderr


def test_a_home_that_cannot_be_written_brings_no_noise(tmp_path, monkeypatch):
    (tmp_path / "home").touch()  # not even root can make a folder in a file
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    for name in "MPLCONFIGDIR", "XDG_CONFIG_HOME", "XDG_CACHE_HOME":
        monkeypatch.delenv(name, raising=False)
    done = polemark(tmp_path, "preview", "second-order-step")
    assert (done.returncode, done.stderr) == (0, "")


def test_comments_saved_in_a_windows_code_page_bring_a_warning(tmp_path):
    marked_course(tmp_path)
    rows = "student_id,part,points,comment\ns1,,,Très bien, mais vérifiez.\n"
    (tmp_path / "manual/hw1.csv").write_bytes(rows.encode("cp1252"))
    (warning,) = polemark(tmp_path, "regrade", "hw1").stderr.splitlines()
    assert "hw1.csv is not UTF-8, so its encoding was guessed" in warning
