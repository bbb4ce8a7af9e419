"""Computed answers, from notebooks that go wrong in every way."""

import json
from concurrent.futures import ThreadPoolExecutor

import nbformat
import psutil
import pytest
from damage import DAMAGE, answered, code, notebook_of, save
from nbclient import NotebookClient

from polemark.grader.runner import Limits, Runner

VARIABLES = ["q1_a", "q1_b"]
LIMITS = Limits(seconds=0.4, total_seconds=1.5, memory_mb=300, processes=6)


@pytest.fixture(scope="module")
def runner():
    with Runner(LIMITS) as runner:
        yield runner


@pytest.fixture
def extract(runner, tmp_path):
    def extract(*cells, files=()):
        path = save(notebook_of(*cells), tmp_path / "hw1.ipynb")
        return runner.extract(path, VARIABLES, files=files)

    return extract


@pytest.mark.parametrize("damage", DAMAGE, ids=lambda damage: damage.name)
def test_damage(runner, tmp_path, damage):
    notebook = answered({"q1_gain": "30.5", "q1_range": "'0 < K < 8'", "q2_poles": "[-1, -2]"})
    path = damage.write(notebook, tmp_path, "hw1.ipynb")
    helpers = [tmp_path / name for name in damage.helpers]
    found = runner.extract(path, ["q1_gain", "q1_range", "q2_poles"], files=helpers)
    assert bool(found.review) != damage.harmless
    if damage.harmless or damage.name == "cut short":
        answers = [(each.value, each.doubt) for each in found.responses.values()]
        assert answers == [(30.5, ""), ("0 < K < 8", ""), ([-1, -2], "")]


@pytest.mark.parametrize(
    ("cells", "value"),
    [
        (["wn = 3", "q1_a = 2*wn^2"], 18),
        (["wn = 3", "q1_a, q1_b = wn^2, 1"], 9),
        (["K = 3", "q1_a = 0 < K < 8"], "0 < K < 8"),
        (["K = 3\ntop = 8", "q1_a = K > 0 and K < top"], "K > 0 and K < 8"),
        (["top = 8", "q1_a = 0 < K < top"], "0 < K < 8"),
        (["margin = 3", "q1_a = margin > 0"], True),
        (["Mp = 16.3", "q1_a = Mp %"], "16.3 %"),
        (["a = -2", "q1_a = 1/(s^2 + 6s + a^2)"], "1/(s^2 + 6s + (-2)^2)"),
        (["import control\ns = control.tf('s')", "q1_a = (s+1)(s+2)"], "(s+1)(s+2)"),
        (["q1_a = 1/(s + 1)", "s = 2j"], "1/(s + 1)"),
        (["import numpy as np\nt = np.arange(50)", "q1_a = np.exp(-2*t)"], "np.exp(-2*t)"),
        (["q1_a = np.sqrt(4)"], 2),
        (["q1_a = [1]", "same = q1_a", "same.append(2)"], [1, 2]),
        (["q1_a = 2", "q1_a *= 3", "q1_a = ..."], 6),
        (["q1_a = None", "for k in (4, 5):\n    if q1_a is None:\n        q1_a = k"], 4),
        (["q1_a = abs(-2)", "%reset -f", "del q1_a", "q1_b = abs(1)"], 2),
        (["def f():\n    global q1_a\n    q1_a = 7", "q1_a = 1", "f()"], 7),
        (["globals()['q1_' + 'a'] = 7", "q1_b = 1"], 7),
        (["q1_b = 1,5\na = 2\n  q1_a = a + 1"], 3),
        (["import no_such_module\nimport math", "q1_a = math.floor(2.5)"], 2),
        (["a = 2\nprint(b)\nq1_a = a"], 2),
        (["q1_a = c + 1", "c = b * 2", "b = a + 1", "a = 1"], 5),
        (["g = 1", "q1_a = g + late", "g = 100", "late = 2"], 3),
        (["g = late", "q1_a = g", "g = 100", "late = 2"], 2),
        (["g = late", "g = 100", "late = 2", "q1_a = g"], 100),
        (["def f():\n    return late", "q1_a = f()", "late = 2"], 2),
        (["q1_a = late\nq1_a = abs(5)", "late = 2", "q1_b = late"], 5),
        (["q1_b = ...", "q1_a = 2 * q1_b", "q1_b = 3"], 6),
        (["x = []\nwhile True: x.append(bytes(10**6))", "q1_a = len(bytes(10**7))"], 10**7),
        (["a = 2", code("q1_a = ...\na * 4", "q1_a")], 8),
    ],
)
def test_computed_answers(extract, cells, value):
    response = extract(*cells).responses["q1_a"]
    assert (response.value, response.doubt) == (value, "")


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["a = 1", "a = 1 / 0", "b = a + 1", "q1_a = b"], "ZeroDivisionError"),
        (["a = 1", "1 / 0\na = 2", "q1_a = a"], "not reached"),
        (["a = 1", "a = 2 +", "def f():\n    return a", "q1_a = f()"], "SyntaxError"),
        (["import no_such_module as m", "q1_a = m.gain()"], "no_such_module"),
        (["q1_a = float(open('gone.txt').read())"], "gone.txt"),
        (["q1_a = float(input())"], "input()"),
        (["a = 0\nwhile True:\n    a += 1", "q1_a = a"], "more than 0.4 s"),
        (["import time", "q1_a = time.sleep(60)"], "more than 0.4 s"),
        (["import os", "q1_a = os._exit(1)"], "crashed"),
        (["q1_a = len(bytearray(10**9))"], "300 MB of memory"),
        (["import time", *["time.sleep(60)"] * 9, "q1_a = abs(1)"], "1.5 s"),
        (["import os", *["os._exit(0)"] * 20, "q1_a = abs(1)"], "kept crashing"),
        (["q1_a = 1", "q1_a = np.no_such_function(2)"], "answer before it"),
    ],
)
def test_doubts_name_their_cause_and_spare_typed_answers(extract, cells, cause):
    found = extract(*cells, "q1_b = 7").responses
    assert cause in found["q1_a"].doubt
    assert (found["q1_b"].value, found["q1_b"].doubt) == (7, "")


def test_names_that_wait_for_each_other_come_to_an_end(extract):
    found = extract("a = b", "b = a", "q1_a = a", "q1_b = abs(2)").responses
    assert found["q1_a"].doubt
    assert found["q1_b"].value == 2


def test_a_notebook_that_scribbles_on_its_report_loses_only_that_statement(extract):
    scribble = "for n in range(3, 64):\n    try: os.write(n, b'[1]\\n')\n    except OSError: pass"
    assert extract("import os", scribble, "q1_a = abs(2)").responses["q1_a"].value == 2


def test_helpers_are_copied_and_links_are_not_followed(extract, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "gain.txt").write_text("12")
    (tmp_path / "secret").write_text("key")
    (tmp_path / "data" / "link").symlink_to(tmp_path / "secret")
    cells = ["q1_a = int(open('data/gain.txt').read())", "import os\nq1_b = os.listdir('data')"]
    found = extract(*cells, files=[tmp_path / "data"]).responses
    assert [found[name].value for name in VARIABLES] == [12, ["gain.txt"]]


def test_threads_get_their_own_answers_and_leave_nothing_for_the_next(runner, tmp_path):
    def answers(number):
        look = "import os, math\nq1_b = [os.listdir(), hasattr(math, 'mark')]"
        cells = [look, "math.mark = open('mark', 'w')", f"q1_a = abs({number})"]
        found = runner.extract(save(notebook_of(*cells), tmp_path / f"{number}.ipynb"), VARIABLES)
        return [found.responses[name].value for name in VARIABLES]

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(answers, range(9))) == [[n, [[], False]] for n in range(9)]


def test_waiting_for_a_processor_is_not_counted(extract):
    """A rival takes nine tenths of the processor, so real time passes the limit."""
    work = (
        "import os, time\nos.sched_setaffinity(0, [min(os.sched_getaffinity(0))])\nos.nice(10)\n"
        "q1_b = time.time()"
    )
    spin = "start = time.process_time()\nwhile time.process_time() < start + 0.1: pass"
    rival = psutil.Popen(["timeout", "20", "sh", "-c", "while :; do :; done"])
    try:
        processor = [min(psutil.Process().cpu_affinity())]
        for process in [rival, *rival.children()]:
            process.cpu_affinity(processor)
        found = extract(work, spin, "q1_a = start >= 0").responses
    finally:
        rival.terminate()
        rival.wait()
    assert (found["q1_a"].value, found["q1_a"].doubt) == (True, "")


def test_typed_notebooks_start_no_process(tmp_path):
    before = psutil.Process().children()
    notebook = notebook_of("import control", "q1_a = [1, 2]", "print(q1_a)", "q1_b = 0 < K < 8")
    with Runner() as runner:
        found = runner.extract(save(notebook, tmp_path / "hw1.ipynb"), VARIABLES)
        assert psutil.Process().children() == before
    assert found.responses["q1_a"].value == [1, 2]


def test_the_plain_route_has_time_limits_and_says_what_it_lacks(tmp_path):
    cells = ["a = 2\nprint('noise')", "while True: pass", "import os\nos._exit(0)", "q1_a = a^3"]
    with Runner(LIMITS, plain=True) as runner:
        found = runner.extract(save(notebook_of(*cells), tmp_path / "hw1.ipynb"), VARIABLES)
        assert "NOT confined" in runner.protection
        assert not runner.is_confined
    assert (found.responses["q1_a"].value, found.responses["q1_a"].doubt) == (8, "")
    assert len(found.notes) == 2


JUPYTER_CELLS = [
    "%matplotlib inline\nimport control as ct, numpy as np, sympy as sp\nimport helper",
    "s = ct.tf('s')\nG = 10 / (s * (s + 1) * (s + 5))\ndisplay(G)",
    "q1_gm, q1_pm, w1, w2 = ct.margin(G)\nq1_loop = ct.feedback(G)\nq1_poles = q1_loop.poles()",
    "import matplotlib.pyplot as plt\nplt.plot([1, 2], [3, 4])\n"
    "q1_drawn = plt.gca().lines[0].get_ydata()\nplt.show()",
    "K = sp.Symbol('K')\nq2_limit = sp.solve(30 - 10 * K, K)",
    "%%time\nq2_timed = sum(range(10))",
    "%time q2_line = 2 + q2_timed",
    "%run script.py\nq2_run = from_script + helper.double(2)",
    "%%writefile made.py\nvalue = 11",
    "import made\nq3_made = made.value",
    "lines = !echo 12\nq3_shell = int(lines[0])",
    "if True:\n    !echo 13 > note.txt\nq3_file = int(open('note.txt').read())",
    "import asyncio\nq3_awaited = await asyncio.sleep(0, 14)",
    "q4_name = __name__\nq4_shell = get_ipython() is not None",
    "6 * 7",
    "q4_last = _",
    "import dataclasses, pickle\n@dataclasses.dataclass\nclass Point:\n    x: int",
    "q4_pickled = pickle.loads(pickle.dumps(Point(3))).x",
    "a = 1\nraise ValueError\nb = 2",
    "import os\nos.makedirs('figures')\nos.chdir('figures')\nq5_after = a + 1",
    "q5_list = []\nfor k in range(3):\n    q5_list.append(k)",
]


def test_a_real_kernel_gives_the_same_answers(runner, tmp_path):
    (tmp_path / "helper.py").write_text("def double(x):\n    return 2 * x\n")
    (tmp_path / "script.py").write_text("from_script = 5\n")
    words = "".join(c if c.isalnum() or c == "_" else " " for c in " ".join(JUPYTER_CELLS)).split()
    variables = sorted({word for word in words if word[0] == "q" and word[1].isdigit()})
    path = save(notebook_of(*JUPYTER_CELLS), tmp_path / "hw1.ipynb")
    found = runner.extract(path, variables, files=[tmp_path / "helper.py", tmp_path / "script.py"])

    show = "import json\nfrom polemark.answers.plain import to_plain\n"
    show += f"print(json.dumps(to_plain([{', '.join(variables)}])))"
    notebook = nbformat.from_dict(notebook_of(*JUPYTER_CELLS, show))
    resources = {"metadata": {"path": str(tmp_path)}}
    NotebookClient(
        notebook, allow_errors=True, resources=resources, kernel_name="python3"
    ).execute()

    assert len(variables) == 19
    theirs = json.loads(notebook.cells[-1].outputs[0].text)
    assert [found.responses[name].value for name in variables] == theirs
    assert not any(response.doubt for response in found.responses.values())
