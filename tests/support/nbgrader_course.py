"""A small course that uses nbgrader, and notebooks as students would change them."""

import csv
import json
import re

from small_course import fix_secret

from polemark.generator.course import Course
from polemark.generator.generate import keys_of
from polemark.generator.scaffold import init_course, new_problem

# The problems of the pool have three parts and two, so the cells differ in use between students.
ASSIGNMENT = """
title = "Homework 1"
due = 2100-01-01 12:00:00
[[problems]]
id = "first-order-lag"
points = 10
[[problems]]
pool = ["routh-gain-range", "another-lag"]
points = 0.3
[[problems]]
written = "Why does feedback help?"
points = 5
"""


def make_course(root, students):
    init_course(root, students)
    fix_secret(root)
    for name in "first-order-lag", "another-lag":
        new_problem(Course.open(root), name)
    (root / "assignments" / "hw1.toml").write_text(ASSIGNMENT)


def right_answers(root, student):
    parts = keys_of(Course.open(root).assignment("hw1"), student)[student]
    return {part["variable"]: part["answer"] for part in parts}


def read(path):
    notebook = json.loads(path.read_text(encoding="utf-8"))
    for cell in notebook["cells"]:
        cell["source"] = "".join(cell["source"])
    return notebook


def cell_of(notebook, grade_id):
    named = {c["metadata"].get("nbgrader", {}).get("grade_id"): c for c in notebook["cells"]}
    return named[grade_id]


def answered(path, answers, written=None):
    notebook = read(path)
    for variable, source in answers.items():
        cell = cell_of(notebook, variable)
        assert cell["source"].endswith(f"{variable} = ...")
        cell["source"] = cell["source"].removesuffix("...") + source
    if written:
        cell = cell_of(notebook, "q3_written")
        cell["source"] = cell["source"].replace("*Write your answer here.*", written)
    return notebook


def code(source):
    cell = {"cell_type": "code", "metadata": {}, "outputs": [], "execution_count": None}
    return cell | {"source": source, "id": "added"}


def shown(notebook):
    """All the text that the notebook's outputs display."""
    outputs = [output for cell in notebook["cells"] for output in cell.get("outputs", [])]
    data = [output.get("data", {}) for output in outputs]
    return "\n".join("".join(d.get("text/markdown") or d.get("text/html") or "") for d in data)


def lag_in(text):
    """The gain and the pole of the first k/(s + p) in a statement."""
    return tuple(map(int, re.search(r"\\d?frac\{(\d+)\}\{s \+ (\d+)\}", text).groups()))


def scores_in(path, **having):
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = [row for row in csv.DictReader(file) if having.items() <= row.items()]
    return {row["student_id"]: float(row["score"]) for row in rows if row["score"]}
