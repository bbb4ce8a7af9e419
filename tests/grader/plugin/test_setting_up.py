import json
import sys

import pytest
from kernel import desk_with
from nbgrader_course import lag_in, make_course, read

from polemark.generator.course import Course
from polemark.generator.workers import Workers
from polemark.solver.errors import InputError

pytestmark = pytest.mark.xdist_group("nbgrader")

LINE = 'c.Autograde.exporter_class = c.GenerateAssignment.exporter_class = "polemark.grader.plugin.PlugIn"'  # noqa: E501


@pytest.fixture
def root(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_CONFIG_DIR", str(tmp_path / "jupyter"))
    monkeypatch.delenv("JUPYTERHUB_USER", raising=False)
    root = tmp_path / "Control 101"
    make_course(root, students=2)
    (root / "assignments" / "hw1.toml").write_text('[[problems]]\nid = "first-order-lag"\n')
    return root


def set_up(root):
    from polemark.grader.plugin.setting_up import set_up

    return set_up(Course.open(root).assignment("hw1"), Workers(1))


def view(root, monkeypatch, typed=""):
    """What the released viewer displays, where Polemark cannot be imported."""
    path, outputs = root / "source" / "hw1" / "polemark_sheet.py", []
    viewer = {"__file__": str(path)}
    with monkeypatch.context() as patch:
        for name in [name for name in sys.modules if name.startswith("polemark")]:
            patch.setitem(sys.modules, name, None)
        exec(path.read_text(encoding="utf-8"), viewer)
        viewer["display"] = lambda *shown: outputs.extend(each.data for each in shown)
        viewer["sign_in"](typed)
        viewer["show"](1)
    return "\n".join(outputs)


def handout_lag(root, student):
    cells = read(root / "handouts" / "hw1" / student / "hw1.ipynb")["cells"]
    return lag_in("".join(cell["source"] for cell in cells))


def test_a_new_config_names_the_course_and_a_rerun_changes_nothing(root):
    first, again = set_up(root), set_up(root)
    lines = (root / "nbgrader_config.py").read_text().splitlines()
    assert lines[1:] == ['c.CourseDirectory.course_id = "Control-101"', "", LINE]
    assert (first.source_changed, first.config_changed, first.warnings) == (True, True, [])
    assert (again.source_changed, again.config_changed, again.warnings) == (False, False, [])


def test_an_existing_config_is_only_added_to_and_is_obeyed(root):
    own = "\ufeff# Réglages\r\nc.CourseDirectory.source_directory = 'masters'".encode()
    (root / "nbgrader_config.py").write_bytes(own)
    done = set_up(root)
    assert (root / "nbgrader_config.py").read_bytes() == own + f"\r\n\r\n{LINE}\r\n".encode()
    assert (root / "masters" / "hw1" / "hw1.ipynb").exists()
    assert "needs a course id" in done.warnings[0]


def test_settings_from_outside_the_course_are_not_overridden(root, tmp_path):
    (tmp_path / "jupyter").mkdir()
    settings = "c.CourseDirectory.course_id = 'me360'\nc.Autograde.exporter_class = 'site.Own'"
    (tmp_path / "jupyter" / "nbgrader_config.py").write_text(settings)
    set_up(root)
    written = (root / "nbgrader_config.py").read_text()
    assert "course_id" not in written
    assert "c.Polemark.autograde_exporter = 'site.Own'" in written


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("source/hw1/hw1.ipynb", '{"cells": [], "metadata": {}}', "did not write"),
        ("source/hw1/problem1.ipynb", "{}", "did not write"),
        ("nbgrader_config.py", "c.Exchange.root = ", "cannot be loaded"),
        ("nbgrader_config.py", "c.CourseDirectory.root = '/elsewhere'", "must be this folder"),
    ],
)
def test_what_is_the_instructors_is_refused_with_nothing_written(root, name, content, message):
    (root / name).parent.mkdir(parents=True, exist_ok=True)
    (root / name).write_text(content)
    with pytest.raises(InputError, match=message):
        set_up(root)
    assert (root / name).read_text() == content
    assert not (root / "handouts").exists()


def test_edits_to_the_source_are_kept_aside(root):
    path = set_up(root).folder / "hw1.ipynb"
    notebook = read(path)
    notebook["cells"][0]["source"] += "Good luck!"
    path.write_text(json.dumps(notebook))
    assert "had been edited" in set_up(root).warnings[0]
    (kept,) = (root / "private" / "hw1" / "history").glob("*.ipynb")
    assert read(kept) == notebook


def test_adding_a_student_changes_nobody_elses_sheet(root, monkeypatch):
    path = set_up(root).folder / "hw1.ipynb"
    before = path.read_bytes(), view(root, monkeypatch, "s001")
    with (root / "roster.csv").open("a") as roster:
        roster.write("a000,Sample Student 000,\n")
    assert set_up(root).source_changed
    assert (path.read_bytes(), view(root, monkeypatch, "s001")) == before
    assert lag_in(view(root, monkeypatch, "a000")) == handout_lag(root, "a000")


@pytest.mark.parametrize(
    ("hub", "system", "typed", "student"),
    [
        ("s002", "s001", "", "s002"),
        ("", "s002", "", "s002"),
        ("", "s001", " S002 ", "s002"),
        ("s002@example.edu", "jovyan", "", "s002"),
        ("assistant", "jovyan", "s001", "s001"),
        ("s002", "jovyan", "s001", "s002"),
    ],
)
def test_whose_questions_are_shown(root, monkeypatch, hub, system, typed, student):
    set_up(root)
    monkeypatch.setenv("JUPYTERHUB_USER", hub)
    monkeypatch.setenv("LOGNAME", system)
    assert lag_in(view(root, monkeypatch, typed)) == handout_lag(root, student)


def test_an_unknown_id_is_told_what_to_do(root, monkeypatch):
    set_up(root)
    text = view(root, monkeypatch, "<s999>")
    assert "no questions for <b>&lt;s999&gt;</b>. Type your student id" in text
    assert "Question 1" not in text


@pytest.mark.parametrize(
    ("problem", "picture"),
    [("routh-gain-range", '<img src="data:image/svg+xml'), ("bode-sketch", 'title="Sketch pad"')],
)
def test_figures_and_the_sketch_pad_are_shown(root, monkeypatch, problem, picture):
    (root / "assignments" / "hw1.toml").write_text(f'[[problems]]\nid = "{problem}"\n')
    set_up(root)
    text = view(root, monkeypatch, "s001")
    assert picture in text
    assert "**(a)**" in text
    assert "figure:" not in text


def test_the_shared_notebook_checks_the_student_s_own_parts(root, monkeypatch):
    set_up(root)
    monkeypatch.setenv("JUPYTERHUB_USER", Course.open(root).students[0].id)
    with desk_with(root / "source" / "hw1" / "hw1.ipynb") as desk:
        variable = next(id for id in desk.cells if id.startswith("q1_"))
        desk.run(f"{variable} = 2^3")
        assert desk.text("self-check").startswith(f"1(a) {variable}: 8")
