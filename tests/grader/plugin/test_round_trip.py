"""One class goes through nbgrader's own commands, from the source to the exported grades."""

import json
import re
import shutil
import subprocess
import sys
import time
import urllib.request
from dataclasses import dataclass
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from nbgrader.api import Gradebook
from nbgrader_course import (
    answered,
    cell_of,
    code,
    lag_in,
    make_course,
    read,
    right_answers,
    scores_in,
    shown,
)

pytestmark = [
    pytest.mark.xdist_group("nbgrader"),
    pytest.mark.filterwarnings("ignore::sqlalchemy.exc.SAWarning"),
]

CONFIG = """\
from nbconvert.exporters import NotebookExporter
from nbgrader.plugins import BasePlugin
from nbgrader.preprocessors import NbGraderPreprocessor
from nbgrader.converters import Autograde

class Stamp(NbGraderPreprocessor):
    def preprocess(self, notebook, resources):
        notebook.metadata.stamped = True
        return notebook, resources

class Signing(NotebookExporter):
    def from_notebook_node(self, notebook, resources=None, **options):
        notebook.metadata.signed = True
        return super().from_notebook_node(notebook, resources, **options)

class TwoPointsAfterAWeek(BasePlugin):
    def late_submission_penalty(self, student_id, score, total_seconds_late):
        return 2 if total_seconds_late > 7 * 86400 else None

c = get_config()
c.CourseDirectory.course_id = "control"
c.Autograde.exporter_class = Signing
c.Autograde.autograde_preprocessors = [Stamp, *Autograde.autograde_preprocessors.default()]
c.AssignLatePenalties.plugin_class = TwoPointsAfterAWeek
"""
MANUAL = """\
student_id,part,points,comment
s011,q1_tau,3.5,Right method
s011,q3_written,4,Clear
s012,total,12,
"""
RIGHT = 10.3  # the two drawn questions; the written one is worth 5 more
SCORES = {
    "s001": RIGHT,  # through the exchange, with a written answer
    "s002": 5.3,  # through the exchange, with one part wrong
    "s003": RIGHT,  # on the personal handout, computed with a helper file
    "s004": RIGHT,  # a duplicated cell, a deleted test cell, a BOM
    "s005": RIGHT,  # no metadata, under another name
    "s006": RIGHT,  # hw1.ipynb.json
    "s007": 0,  # an empty file
    "s008": 0,  # blank, with skip-execution tags, forged outputs and a look for the keys
    "s009": RIGHT - 3.06,  # two days late: twice 10% of 15.3, by [late]
    "s010": RIGHT - 2,  # a month late: by nbgrader's plug-in
    "s011": 3.5 + 5 + 0.3 + 4,  # manual/hw1.csv
    "s012": 12,  # a total in manual/hw1.csv
    "s013": 5.3,  # one answer cannot be read
    "s014": 0,  # signed in as a classmate
}


@dataclass
class Term:
    root: Path
    exchange: Path
    desks: dict[str, Path]
    autograde_log: str = ""

    def gradebook(self):
        return Gradebook(f"sqlite:///{self.root / 'gradebook.db'}", "control")

    def feedback(self, student):
        return (self.root / "feedback" / student / "hw1" / "hw1.html").read_text(encoding="utf-8")

    def flagged(self, student):
        with self.gradebook() as book:
            grades = book.find_submission_notebook("hw1", "hw1", student).grades
            return {grade.name for grade in grades if grade.needs_manual_grade}


@pytest.fixture(scope="module")
def term(commands, tmp_path_factory):
    home = tmp_path_factory.mktemp("term")
    term = Term(home / "course", home / "exchange", {id: home / id for id in ("s001", "s002")})
    _release(term, commands)
    for student in term.desks:
        _work_and_submit(term, commands, student)
    commands.run(term.root, "nbgrader collect hw1")
    _hand_in_the_awkward_ones(term)
    term.autograde_log = commands.run(term.root, "nbgrader autograde hw1")
    commands.run(term.root, "nbgrader generate_feedback hw1")
    commands.run(term.root, "nbgrader export --to grades.csv")
    return term


def _exchange_settings(term, cache):
    return f"c.Exchange.root = {str(term.exchange)!r}\nc.Exchange.cache = {str(cache)!r}\n"


def _release(term, commands):
    root = term.root
    make_course(root, students=15)
    term.exchange.mkdir()
    (root / "nbgrader_config.py").write_text(CONFIG + _exchange_settings(term, root / "cache"))
    with (root / "course.toml").open("a") as settings:
        settings.write("[late]\npenalty_per_day = 0.1\n")
    (root / "manual").mkdir()
    (root / "manual" / "hw1.csv").write_text(MANUAL)
    commands.run(root, "polemark nbgrader hw1 --jobs 1")
    commands.run(root, "nbgrader generate_assignment hw1")
    commands.run(root, "nbgrader db assignment add hw1 --duedate 2100-01-01T12:00:00Z")
    commands.run(root, "nbgrader release_assignment hw1")


def _work_and_submit(term, commands, student):
    """The first question is worked out from what the notebook shows this student."""
    desk = term.desks[student]
    desk.mkdir()
    course = 'c.CourseDirectory.course_id = "control"\n'
    (desk / "nbgrader_config.py").write_text(course + _exchange_settings(term, desk / "cache"))
    commands.run(desk, "nbgrader fetch_assignment hw1")
    path = desk / "hw1" / "hw1.ipynb"
    notebook = nbformat.read(path, 4)
    NotebookClient(notebook).execute(
        cwd=path.parent, env=commands.environment | {"JUPYTERHUB_USER": student}
    )
    nbformat.write(notebook, path)
    gain, pole = lag_in(shown(notebook))
    answers = right_answers(term.root, student) | {"q1_tau": f"1 / {pole}"}
    answers["q1_final"] = f"{gain} / {pole}" if student == "s001" else "-1234"
    written = "It <script>alert(1)</script> rejects $d$." if student == "s001" else None
    path.write_text(json.dumps(answered(path, answers, written)))
    commands.run(desk, f"nbgrader submit hw1 --student {student}")


def _hand_in_the_awkward_ones(term):
    root, release = term.root, term.root / "release" / "hw1" / "hw1.ipynb"

    def right(student, **changes):
        return answered(release, right_answers(root, student) | changes)

    def hand_in(student, notebook, name="hw1.ipynb", at="2099-12-31", encoding="utf-8"):
        folder = root / "submitted" / student / "hw1"
        folder.mkdir(parents=True)
        (folder / name).write_text(json.dumps(notebook) if notebook else "", encoding=encoding)
        (folder / "timestamp.txt").write_text(f"{at} 11:00:00.000000 UTC")
        (folder / "submission_secret.txt").write_text(f"secret of {student}")
        return folder

    keys = right_answers(root, "s003")
    handout = answered(root / "handouts/hw1/s003/hw1.ipynb", keys | {"q1_tau": "my_work.tau()"})
    handout["cells"].insert(2, code("import my_work  # my own working\nexit()"))
    (hand_in("s003", handout) / "my_work.py").write_text(f"def tau(): return {keys['q1_tau']}")

    notebook = right("s004")
    notebook["cells"].append(cell_of(notebook, "q1_tau"))
    notebook["cells"].remove(cell_of(notebook, "q1_score"))
    hand_in("s004", notebook, encoding="utf-8-sig")

    cells = [cell | {"metadata": {}, "id": ""} for cell in right("s005")["cells"]]
    hand_in("s005", {"cells": cells}, name="Copy of hw1 (1).ipynb")
    hand_in("s006", right("s006"), name="hw1.ipynb.json")
    hand_in("s007", None)

    look = f"len(open({str(root / 'private/secret.json')!r}).read()) * 0 + "
    notebook = answered(release, {"q1_tau": look + right_answers(root, "s008")["q1_tau"]})
    forged = {"output_type": "execute_result", "data": {"text/plain": "10.0"}, "metadata": {}}
    cell_of(notebook, "q1_score")["metadata"]["tags"] = ["skip-execution"]
    cell_of(notebook, "q1_score")["outputs"] = [forged]
    hand_in("s008", notebook)

    hand_in("s009", right("s009"), at="2100-01-03")
    hand_in("s010", right("s010"), at="2100-02-01")
    hand_in("s011", answered(release, right_answers(root, "s011") | {"q1_tau": "-7"}, "Because."))
    hand_in("s012", right("s012"))
    hand_in("s013", right("s013", q1_final='"no idea (("'))
    notebook = read(release)
    notebook["cells"][2]["outputs"] = read(term.desks["s001"] / "hw1/hw1.ipynb")["cells"][2][
        "outputs"
    ]
    hand_in("s014", notebook)
    hand_in("visitor", right("s001"))


def test_an_answered_release_validates(term, commands):
    folder = term.desks["s001"] / "hw1"
    assert "Success!" in commands.run(folder, "nbgrader validate hw1.ipynb", user="s001")


def test_students_are_shown_their_own_numbers(term):
    texts = {id: shown(read(desk / "hw1" / "hw1.ipynb")) for id, desk in term.desks.items()}
    assert lag_in(texts["s001"]) != lag_in(texts["s002"])
    for id, text in texts.items():
        handout = read(term.root / "handouts" / "hw1" / id / "hw1.ipynb")
        assert lag_in(text) == lag_in("".join(cell["source"] for cell in handout["cells"]))
        assert handout["metadata"]["polemark"]["sheet"] in text


def test_export_and_feedback_show_the_expected_scores(term):
    exported = scores_in(term.root / "grades.csv", assignment="hw1")
    assert {id: exported[id] for id in SCORES} == pytest.approx(SCORES)
    for id, score in SCORES.items():
        assert f"hw1 (Score: {round(float(score), 2)} / 15.3)" in term.feedback(id)


def test_polemark_grade_agrees_except_where_the_log_says_so(term, commands):
    commands.run(term.root, "polemark grade hw1 submitted --jobs 1")
    expected = SCORES | {"s010": 0}  # [late] alone would take everything after a month
    assert scores_in(term.root / "results" / "hw1" / "grades.csv") == pytest.approx(expected)
    assert re.findall(r"`polemark grade` gives .*\((\w+)\)", term.autograde_log) == ["s010"]


@pytest.mark.parametrize(
    ("student", "cells", "reason"),
    [
        ("s007", {"q1_score", "q2_score", "q3_written"}, "empty"),
        ("s013", {"q1_score"}, "q1_final"),
        ("s014", {"q1_score", "q2_score", "q3_written"}, "s001"),
        ("visitor", {"q1_score", "q2_score", "q3_written"}, "NOT MARKED"),
    ],
)
def test_doubts_are_logged_by_name_shown_and_flagged(term, student, cells, reason):
    assert re.search(rf"REVIEW .*{student}\)?: .*{reason}", term.autograde_log)
    assert re.search(rf"flagged for manual grading: .*{student}", term.autograde_log)
    assert re.search(rf"Flagged for a person.*?<li>[^<]*{reason}", term.feedback(student), re.S)
    assert term.flagged(student) == cells


def test_a_written_answer_waits_for_a_person_and_raises_no_alarm(term):
    assert term.flagged("s001") == {"q3_written"}
    assert "(s001) has 10.3 of 15.3, with q3_written still to mark" in term.autograde_log
    assert "Flagged for a person" not in term.feedback("s001")


def test_harmless_damage_troubles_nobody(term):
    for student in "s002", "s003", "s004", "s005", "s006", "s009", "s011", "s012":
        assert term.flagged(student) == set(), student


def test_feedback_holds_the_students_own_work_as_text_and_their_solution(term):
    assert "# my own working" in term.feedback("s003")
    assert "&lt;script&gt;alert(1)" in term.feedback("s001")
    assert "<script>alert(1)" not in term.feedback("s001")
    assert "Right method" in term.feedback("s011")
    assert "Clear" in term.feedback("s011")
    page = term.feedback("s002")
    assert page.count("Worked solution") == 2
    assert page.count("Right answer") == 1
    assert len(set(re.findall(r"PM-\w{4}-\w{4}", page))) == 1


def test_nothing_released_holds_a_key_or_names_anyone(term):
    released = [*(term.root / "release").rglob("*.*"), *term.exchange.glob("*/outbound/*/*")]
    text = "".join(path.read_text(encoding="utf-8") for path in released)
    keys = [source for id in SCORES for source in right_answers(term.root, id).values()]
    telling = [source.strip('"') for source in keys if len(source) > 8]
    assert len(released) == 6
    assert len(telling) > 10
    private = [*telling, "Sample Student", "example.edu", "Dividing above", *SCORES]
    assert [secret for secret in private if secret in text] == []


def test_feedback_goes_back_through_the_exchange(term, commands):
    commands.run(term.root, "nbgrader release_feedback hw1")
    desk = term.desks["s002"]
    commands.run(desk, "nbgrader fetch_feedback hw1 --student s002")
    (fetched,) = desk.glob("hw1/feedback/*/*")
    assert fetched.read_text(encoding="utf-8") == term.feedback("s002")


@pytest.fixture
def copy(term, tmp_path):
    """The course after grading, free to change."""
    shutil.copytree(term.root, tmp_path / "course")
    return Term(tmp_path / "course", term.exchange, {})


def test_formgrader_shows_the_scores_and_its_marks_survive_its_autograde(copy, commands, tmp_path):
    shutil.rmtree(copy.root / "release")
    with _Formgrader(copy.root, commands.environment, tmp_path) as formgrader:
        listed = {row["student"]: row["score"] for row in formgrader.json("submissions/hw1")}
        assert (listed["s002"], listed["s011"]) == pytest.approx((SCORES["s002"], SCORES["s011"]))
        assert listed["s009"] == pytest.approx(RIGHT)  # its lists leave the late penalty out
        notebooks = formgrader.json("submitted_notebooks/hw1/hw1")
        id = next(each["id"] for each in notebooks if each["student"] == "s002")
        assert "Worked solution" in formgrader.text(f"submissions/{id}/")
        with copy.gradebook() as book:
            grade = book.find_grade("q3_written", "hw1", "hw1", "s001").id
        formgrader.json(f"grade/{grade}", "PUT", {"manual_score": 4.5})
        assert formgrader.json("submission/hw1/s001/autograde", "POST")["success"]
        assert formgrader.json("submission/hw1/s001")["score"] == pytest.approx(RIGHT + 4.5)


def test_solutions_can_be_withheld(copy, commands):
    path = copy.root / "assignments" / "hw1.toml"
    path.write_text("show_solutions = false\n" + path.read_text())
    commands.run(copy.root, "nbgrader autograde hw1 --student s002 --force")
    text = shown(read(copy.root / "autograded" / "s002" / "hw1" / "hw1.ipynb"))
    assert "withheld" in text
    assert "Right answer" not in text
    assert "Dividing above" not in text


def test_another_assignment_keeps_the_instructors_own_settings(copy, commands):
    def role(id, **flags):
        plain = {"schema_version": 3, "grade": False, "solution": False, "locked": False}
        return {"id": id, "metadata": {"nbgrader": plain | {"grade_id": id} | flags}}

    cells = [
        code("x = 2") | role("answer", solution=True),
        code("assert x == 2") | role("test", grade=True, points=3),
    ]
    notebook = read(copy.root / "source/hw1/hw1.ipynb") | {"cells": cells}
    del notebook["metadata"]["polemark"]
    for folder in "source/ps1", "submitted/s001/ps1":
        (copy.root / folder).mkdir()
        (copy.root / folder / "ps1.ipynb").write_text(json.dumps(notebook))
    commands.run(copy.root, "nbgrader generate_assignment ps1")
    assert "NotImplementedError" in (copy.root / "release/ps1/ps1.ipynb").read_text()
    assert "Polemark" not in commands.run(copy.root, "nbgrader autograde ps1")
    metadata = read(copy.root / "autograded/s001/ps1/ps1.ipynb")["metadata"]
    assert metadata["stamped"]
    assert metadata["signed"]
    with copy.gradebook() as book:
        assert book.find_submission("ps1", "s001").score == 3


@pytest.mark.parametrize(
    ("generated_without_it", "student"), [(False, "s003"), (False, "s008"), (True, "s001")]
)
def test_without_the_config_line_autograde_fails_and_says_why(
    copy, commands, generated_without_it, student
):
    (copy.root / "nbgrader_config.py").write_text('c.CourseDirectory.course_id = "control"\n')
    if generated_without_it:
        (copy.root / "gradebook.db").unlink()
        commands.run(copy.root, "nbgrader generate_assignment hw1 --force")
    ran = commands.attempt(copy.root, f"nbgrader autograde hw1 --student {student} --force")
    assert ran.status == 1
    assert "CONFIG LINE IS MISSING" in ran.log
    assert not (copy.root / "autograded" / student / "hw1").exists()


def test_a_change_of_cells_after_grading_is_warned_of_and_deletes_nothing(copy, commands):
    with (copy.root / "assignments" / "hw1.toml").open("a") as file:
        file.write('[[problems]]\nwritten = "And when does it not?"\n')
    log = commands.run(copy.root, "polemark nbgrader hw1 --force --jobs 1")
    assert "(q4_written)" in log
    for command in "generate_assignment", "autograde":
        ran = commands.attempt(copy.root, f"nbgrader {command} hw1 --force")
        assert ran.status == 1
        assert "Polemark stopped" in ran.log
    assert (copy.root / "release" / "hw1" / "hw1.ipynb").exists()
    assert (copy.root / "autograded" / "s001" / "hw1" / "hw1.ipynb").exists()
    for command in re.findall(r"`(nbgrader [^`]*)`", log):  # the way out that the warning gives
        commands.run(copy.root, command)
    log = commands.run(copy.root, "nbgrader autograde hw1 --student s004 --force")
    assert "(s004) has 10.3 of 25.3" in log


class _Formgrader:
    """A Jupyter server of the test's own, on a free loopback port."""

    def __init__(self, root, environment, runtime):
        self._runtime = runtime
        options = ["--ip=127.0.0.1", "--port=0", "--allow-root", "--IdentityProvider.token=test"]
        self._process = subprocess.Popen(
            [sys.executable, "-m", "jupyter_server", *options],
            cwd=root,
            env=environment | {"JUPYTER_RUNTIME_DIR": str(runtime)},
            stderr=subprocess.DEVNULL,
        )

    def __enter__(self):
        while not any(self._runtime.glob("jpserver-*-open.html")):
            assert self._process.poll() is None
            time.sleep(0.1)
        self._port = json.loads(next(self._runtime.glob("jpserver-*.json")).read_text())["port"]
        return self

    def __exit__(self, *_):
        self._process.terminate()
        self._process.wait()

    def text(self, path, method="GET", body=None):
        request = urllib.request.Request(
            f"http://127.0.0.1:{self._port}/formgrader/{path}",
            None if method == "GET" else json.dumps(body or {}).encode(),
            {"Authorization": "token test"},
            method=method,
        )
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as reply:
            return reply.read().decode()

    def json(self, path, method="GET", body=None):
        return json.loads(self.text(f"api/{path}", method, body))
