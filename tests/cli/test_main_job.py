"""The commands, as an instructor types them, on the four headline problems."""

import csv
import json
import subprocess
import sys
from statistics import mean

import pytest
from small_course import fix_secret, polemark

from polemark.cli.main import main
from polemark.generator.scaffold import sample_roster
from polemark.grader.demo.simulation import hand_in

pytestmark = pytest.mark.xdist_group("main-job")


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    root = tmp_path_factory.mktemp("job") / "course"
    assert polemark(root.parent, "init", root).returncode == 0
    (root / "roster.csv").write_text(sample_roster(30))
    fix_secret(root)
    done = polemark(root, "generate", "hw1")
    assert (done.returncode, done.stderr) == (0, "")
    return root


@pytest.fixture(scope="module")
def keys(course):
    listed = json.loads(polemark(course, "key", "hw1", "--json").stdout)
    return {id: {p["variable"]: p["answer"] for p in parts} for id, parts in listed.items()}


def graded(course, name, answers):
    for id, given in answers.items():
        hand_in(course / f"handouts/hw1/{id}/hw1.ipynb", given, course / name / id / "hw1.ipynb")
    done = polemark(course, "grade", "hw1", name, "--fresh")
    assert done.returncode == 0, done.stderr
    with (course / "results/hw1/grades.csv").open(encoding="utf-8", newline="") as file:
        return {row["student_id"]: row for row in csv.DictReader(file)}


def test_own_keys_earn_everything_a_blank_nothing_and_no_work_is_missing(course, keys):
    answers = {id: given for id, given in keys.items() if id != "s030"} | {"s029": {}}
    rows = graded(course, "own", answers)
    outcomes = [(row["status"], row["score"]) for row in rows.values()]
    assert outcomes == 28 * [("graded", "40")] + [("graded", "0"), ("missing", "")]


def test_a_classmates_answers_earn_little(course, keys):
    ids = list(keys)
    assert len({json.dumps(given) for given in keys.values()}) == 30
    rows = graded(course, "copied", {id: keys[ids[n - 1]] for n, id in enumerate(ids)})
    assert mean(float(row["score"]) for row in rows.values()) < 0.35 * 40


def test_feedback_shows_its_mathematics_and_figures_with_no_network(course, keys, page):
    graded(course, "blank", {"s001": {}})
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((course / "results/hw1/feedback/s001.html").as_uri())
    assert [url for url in requests if not url.startswith("data:")] == [page.url]
    assert page.locator("mfrac").first.bounding_box()["height"] > 25
    assert page.evaluate("[...document.images].filter(image => image.naturalWidth).length") >= 4
    assert "$" not in page.inner_text("body")


def test_a_preview_gives_the_texts_and_the_answers(tmp_path):
    shown = json.loads(polemark(tmp_path, "preview", "routh-gain-range", "--json").stdout)
    variables = [part["variable"] for part in shown["parts"]]
    assert variables == ["q1_polynomial", "q1_gain_range", "q1_frequency"]
    assert all(f"{variable} = ..." in shown["statement"] for variable in variables)
    assert "| Row |" in shown["solution"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["generate", "hw2"], 'Did you mean "hw1"'),
        (["grade", "hw1", "nowhere"], "nowhere does not exist"),
        (["preview", "routh-range"], 'Did you mean "routh-gain-range"'),
        (["key", "hw1", "--student", "s99"], '"s99" has no hw1'),
        (["init", "."], "a course already"),
        (["demo", "."], "not empty"),
        (["new", "../up"], "cannot name a problem"),
    ],
)
def test_bad_input_gets_a_message_and_no_traceback(course, arguments, message, monkeypatch, capsys):
    monkeypatch.chdir(course)
    monkeypatch.setattr(sys, "argv", ["polemark", *arguments])
    with pytest.raises(SystemExit) as ending:
        main()
    printed = capsys.readouterr().err
    assert (ending.value.code, message in printed, "Traceback" in printed) == (1, True, False)


def test_help_imports_no_heavy_library():
    script = (
        "import sys\nfrom polemark.cli.main import main\nsys.argv = ['polemark', '--help']\n"
        "try: main()\nexcept SystemExit: print('loaded', *sys.modules)"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    loaded = set(printed.rpartition("loaded")[2].split())
    assert "typer" in loaded
    assert not loaded & {"sympy", "control", "matplotlib", "numpy"}
