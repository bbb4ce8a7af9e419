"""Typed answers, found with no code run."""

import json

import pytest
from damage import answered, code, markdown, notebook_of, save
from hypothesis import given
from hypothesis import strategies as st

from polemark.grader.notebook.choosing import Run, choose_responses
from polemark.grader.notebook.finding import find_answers
from polemark.grader.notebook.live import live_responses
from polemark.grader.notebook.planning import plan_run
from polemark.grader.notebook.reading import Cell, read_notebook
from polemark.grader.responses import Extraction
from polemark.grader.runner import Runner

VARIABLES = ["q1_gain", "q1_range", "q2_gain"]


@pytest.fixture
def extract(tmp_path):
    def extract(*cells):
        path = save(notebook_of(*cells), tmp_path / "hw1.ipynb")
        return Runner(run_code=False).extract(path, VARIABLES, ["q5_written"])

    return extract


def own(source, kind="code"):
    return code(source, "q1_gain", kind)


def tagged(tag, *items):
    return {"$": tag, "items": list(items)}


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("30  # rad/s", 30),
        ("90/3;", 30),
        ("2^3", 8),
        ("2*3^2 + 1", 19),
        ("−1.5", -1.5),
        ("-1+2j", {"$": "complex", "re": -1, "im": 2}),
        ("float('inf')", {"$": "float", "text": "inf"}),
        ("1, 5", tagged("tuple", 1, 5)),
        ("(0,8)", tagged("tuple", 0, 8)),
        ("{-1, -1}", [-1, -1]),
        ("[\n  1,  # first\n  2,\n]", [1, 2]),
        ("False", False),
        ("0", 0),
        ("'s^2 # 3'", "s^2 # 3"),
        ("“0 < K < 8”", "0 < K < 8"),
        ("'K > 0' and 'K < 8'", "K > 0 and K < 8"),
        ("'0 < K < 8", "0 < K < 8"),
        ("'0 < K < 8\"", "0 < K < 8"),
        (r"'\frac{1}{s} \times \beta'", r"\frac{1}{s} \times \beta"),
        (r"'\\frac{1}{s}'", r"\frac{1}{s}"),
        (r"r'\frac{1}{s}'", r"\frac{1}{s}"),
        (r"'\xi \neq 1'", r"\xi \neq 1"),
        (r"'1 2\n3 4'", "1 2\n3 4"),
        ("...30", 30),
        ("....5", 0.5),
        ("... = 30", 30),
        ("30 ...", 30),
        ("0.333...", 0.333),
        ("K = 30", 30),
        ("...", None),
        ("None", None),
        ("", None),
    ],
)
def test_literals(extract, typed, value):
    response = extract(own(f"q1_gain = {typed}")).responses["q1_gain"]
    assert (response.value, response.doubt) == (value, "")


@pytest.mark.parametrize(
    "text",
    [
        *("1,5", "-0,05", "1,500", "0 < K < 8", "K > 0 and K < 8", "(K > 0) & (K < 8)", "K<8"),
        *("10/(s^2+6s+5)", "10/(s**2 + 1)", "(s+1)(s+2)", "16.3 %", "0.8 s", "45°", "2(3+1)"),
        *("stable", "yes", "all", "true", "007", "sqrt(3)", "2*pi", "-1 ± 2j", "(0, 8]", "]0, 8["),
        *("[0, 8[", "[1 2; 3 4]", "[-1 -2]", "(0, 2) or (5, 8)", "9**9**9", "1/0", "1 - e^(-2t)"),
        *("np.sqrt(3)", "np.inf", "G(s) = 1/(s+1)", "it doesn't exist"),
    ],
)
def test_what_python_would_misread_is_passed_as_text(extract, text):
    found = extract(f"q1_gain = {text}\nq2_gain = 4").responses
    assert (found["q1_gain"].value, found["q1_gain"].doubt) == (text, "")
    assert found["q2_gain"].value == 4


@pytest.mark.parametrize(
    "cells",
    [
        [own("q1_gain = 29\nq1_gain = 30")],
        ["q1_gain = 29", own("q1_gain = 30")],
        [own("q1_gain = 30"), own("q1_gain = 30.0")],
        [own("q1_gain = 30\nq1_gain = ...")],
        [own("q1_gain =\n30")],
        ["q1_gain = ...\n    30"],
        [own("30")],
        [own("q1_gain: float = 30")],
        [own("q1_gain == 30")],
        [own("q1_gain: 30")],
        [own("q1 gain = 30")],
        [own("q1_gian = 30")],
        ["x = 1; q1_gain = 30; y = 2"],
        ["print((1, 2)\nq1_gain = 30"],
        ["text = 'é'; q1_gain = 30"],
        ["q1_gain\u00a0=\u00a030"],
        ["%%time\nq1_gain = 30"],
        ["%time q1_gain = 30"],
        ["%%markdown\nq1_gain = 30"],
        [own("# A number\nq1\\_gain = 30", "markdown")],
        [own("q1_gain = ..."), markdown("My answer:\n\n`q1_gain = 30`")],
        [own("q1_gain = 30"), markdown("q1_gain = 7")],
        ["q1_gain = 30\nnote = '''\nq1_gain = 7\n'''\nnot python"],
        ["# >>> polemark\nq1_gain = 7\n# <<< polemark\nq1_gain = 30"],
        ["q1_gain = 30", "while True: pass", "print(q1_gain)", "y = 2 * q1_gain"],
    ],
)
def test_an_answer_is_found_where_a_person_would_find_it(extract, cells):
    found = extract(*cells)
    assert (found.responses["q1_gain"].value, found.responses["q1_gain"].doubt) == (30, "")
    assert found.responses["q2_gain"].value is None
    assert not found.review


@pytest.mark.parametrize(
    "cells",
    [
        [own("q1_gain = 12"), own("q1_gain = 30")],
        [own("q1_gain = 12"), "q1_gain = 30"],
        [own("answer = 30")],
        [own("q1_gain = ...\nprint(30)")],
        [own("q1_gain = ..."), "30"],
        ["def f():\n    return 1\n    q1_gain = 30"],
        ["if x > 1\n    y = 2", "for x in (:\n    pass", own("q1_gain = 12"), "q1_gain = 30"],
        ["q1_gain = 30", "q1_gain *= factor"],
    ],
)
def test_a_guess_comes_with_a_doubt(extract, cells):
    response = extract(*cells).responses["q1_gain"]
    assert response.value == 30
    assert response.doubt


@pytest.mark.parametrize(
    "cells",
    [
        [own("# such as q1_gain = 3\nq1_gain = ...")],
        [own("q1_gain = ...\nq1_gain")],
        [own("q1_gain = ...\nprint(q1_gain)")],
        [own("q1_gain = ...\nq1_gain_db = 3\nq2_gain = 5")],
        [markdown("Sheet PM-0000-0000\n```\nq1_gain = 3\n```"), own("q1_gain = ...")],
    ],
)
def test_a_blank_stays_blank(extract, cells):
    response = extract(*cells).responses["q1_gain"]
    assert (response.value, response.doubt) == (None, "")


def test_a_value_in_a_comment_is_not_marked_but_is_pointed_out(extract):
    response = extract(own("q1_gain = ...  # 30")).responses["q1_gain"]
    assert response.value is None
    assert "30" in response.doubt


def test_a_computed_answer_is_in_doubt_when_code_is_switched_off(extract):
    found = extract("a = 15", "q1_gain = 2 * a", "q2_gain = 4").responses
    assert "switched off" in found["q1_gain"].doubt
    assert (found["q2_gain"].value, found["q2_gain"].doubt) == (4, "")


def test_written_answers_include_cells_added_below(extract):
    heading = "**Your answer to question 5:**\n\n"
    blank = markdown(heading + "*Write your answer here.*", "q5_written")
    following = markdown("## Question 6")
    assert extract(blank, following).written == {"q5_written": ""}
    assert extract(blank, markdown("It lags."), following).written == {"q5_written": "It lags."}
    deleted = [markdown("## Question 5: Why?"), markdown("It lags."), following]
    assert extract(*deleted).written == {"q5_written": "It lags."}
    assert extract(code(heading + "It lags.")).written == {"q5_written": "It lags."}


def test_sheet_codes_and_assignment_are_reported_and_survive_storage(tmp_path):
    notebook = answered({"q1_gain": "1,5"})
    notebook["metadata"]["polemark"]["sheet"] = "PM-0000-FFFF"
    found = Runner().extract(save(notebook, tmp_path / "hw1.ipynb"), VARIABLES)
    assert (found.sheet_codes, found.assignment) == (["PM-12AB-34CD", "PM-0000-FFFF"], "hw1")
    assert Extraction.from_json(json.loads(json.dumps(found.to_json()))) == found


def test_a_file_cut_anywhere_never_gives_half_a_number(tmp_path):
    text = json.dumps(answered({"q1_gain": "12345", "q2_gain": "678"}))
    values = set()
    for end in range(0, len(text), 2):
        (tmp_path / "cut.ipynb").write_text(text[:end])
        found = Runner().extract(tmp_path / "cut.ipynb", VARIABLES)
        assert found.review
        values.add((found.responses["q1_gain"].value, found.responses["q2_gain"].value))
    assert values == {(None, None), (12345, None), (12345, 678)}


@pytest.mark.parametrize(
    "data", [b"[]", b"null", b'{"cells": 3}', b'{"cells": [null]}', b"[" * 100_000, b"\xff\xfe\0"]
)
def test_what_is_not_a_notebook_goes_to_review(tmp_path, data):
    (tmp_path / "odd.ipynb").write_bytes(data)
    assert read_notebook(tmp_path / "odd.ipynb").review


PIECES = ["q1_gain", " = ", "\n", "    ", "...", "if x:", "def f():", *"()[]{}'\"#%!\\,^1K<@;é"]


@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=14).map("".join), max_size=4))
def test_no_other_cell_can_spoil_a_typed_answer(sources):
    cells = [Cell("q2_gain = 4"), *(Cell(source, name="q1_gain") for source in sources)]
    program = find_answers(cells, VARIABLES)
    assert choose_responses(program, plan_run(program), Run())["q2_gain"].value == 4


def test_the_self_check_reads_as_the_grader_does():
    history = ["", "wn = 3\nK = 2", "q1_gain = 5", "q1_gain = wn^2", "q1_range = 0 < K < wn"]
    history += ["q2_gain = 1,5", "q2_gain = ..."]
    namespace = {"wn": 3, "K": 2, "q1_gain": 1, "q1_range": True, "q2_gain": ...}
    found = live_responses(history, namespace, VARIABLES)
    assert [found[name].value for name in VARIABLES] == [9, "0 < K < 3", "1,5"]
