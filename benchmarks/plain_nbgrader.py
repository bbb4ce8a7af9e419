"""The same notebooks under nbgrader with no plug-in: a hidden test for each answer.

Plain nbgrader has one key for everybody, so the tests hold one student's answers and the whole
sample hands in that student's notebook. The tests only compare values, which is the least that a
real course would do.
"""

import copy
import json
from pathlib import Path
from typing import Any

import numpy as np
from timing import timed

from polemark.grader.notebook.reading import without_own_code
from polemark.templates.notebook.cells import code_cell, grading

_TEST = """\
### BEGIN HIDDEN TESTS
def agrees(given, key):
    if isinstance(key, list):
        return len(given) == len(key) and all(map(agrees, given, key))
    return given == key if isinstance(key, str) else abs(given - key) <= 0.02 * abs(key) + 1e-9
assert agrees({variable}, {key!r})
### END HIDDEN TESTS"""


def seconds_for_class(folder: Path, submission: Path, students: int, sample: int) -> float:
    """Autograde plus feedback. Start-up is counted once, and the rest scaled from the sample."""
    notebook = _with_tests(json.loads(submission.read_text(encoding="utf-8")))
    _write(folder / "source/hw1/hw1.ipynb", notebook)
    (folder / "nbgrader_config.py").write_text('c.CourseDirectory.course_id = "benchmark"\n')
    timed(folder, "nbgrader", "generate_assignment", "hw1")
    released = json.loads((folder / "release/hw1/hw1.ipynb").read_text(encoding="utf-8"))
    for cell, answered in zip(released["cells"], notebook["cells"], strict=True):
        if cell["metadata"].get("nbgrader", {}).get("solution"):
            cell["source"] = answered["source"]
    _write(folder / "submitted/first/hw1/hw1.ipynb", released)
    _mark(folder)  # once unmeasured, so that every cache is warm
    one = _mark(folder)
    for number in range(1, sample):
        _write(folder / f"submitted/other{number}/hw1/hw1.ipynb", released)
    each = (_mark(folder) - one) / (sample - 1)
    return one + each * (students - 1)


def _mark(folder: Path) -> float:
    steps = ("autograde", "generate_feedback")
    return sum(timed(folder, "nbgrader", step, "hw1", "--force").seconds for step in steps)


def _with_tests(notebook: dict[str, Any]) -> dict[str, Any]:
    cells, values = [], {}
    for cell in copy.deepcopy(notebook["cells"]):
        source = "".join(cell["source"])
        if not without_own_code(source).strip():
            continue  # Polemark's sketch pad and self-check are no part of nbgrader's work
        cells.append(cell)
        if cell["cell_type"] == "code":
            exec(source, values)
        if variable := cell["metadata"].get("nbgrader", {}).get("grade_id"):
            key = 0 if values[variable] is ... else np.asarray(values[variable]).tolist()
            name, test = f"{variable}_test", _TEST.format(variable=variable, key=key)
            cells.append(code_cell(name, test, nbgrader=grading(name, locked=True, points=1)))
    return notebook | {"cells": cells}


def _write(path: Path, notebook: dict[str, Any]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(notebook, indent=1), encoding="utf-8")
