"""A small course that is marked from stored answers, with no notebook to run."""

import csv

from small_course import fix_secret

from polemark.generator.course import Course
from polemark.generator.generate import generate, keys_of
from polemark.generator.scaffold import init_course, new_problem
from polemark.generator.workers import Workers
from polemark.grader.grading import regrade
from polemark.grader.intake import Unmatched
from polemark.grader.records import Record, Records
from polemark.grader.responses import Extraction, Response
from polemark.grader.taking_in import Batch, submission_folder

MARKUP = '<img src=x onerror="alert(1)">'
COPIER, SOURCE, UNREADABLE, EMPTY, WRITER, ABSENT = "s1", "s2", "s3+é", "s4", "s5", "s6"
NAMES = {
    COPIER: "Sample Student 01",
    SOURCE: "=1+1",
    UNREADABLE: MARKUP,
    EMPTY: "Sample Student 04",
    WRITER: "Sample Student 05",
    ABSENT: "Sample Student 06",
}
_HOMEWORK = """title = "Homework 1"
[[problems]]
id = "lag"
points = 6
[[problems]]
id = "lag"
points = 4
[[problems]]
written = "Explain."
points = 5
"""


def marked_course(root):
    """The source and the writer get 10 of 15, and one unreadable answer costs 3 of those."""
    init_course(root)
    write_roster(root, NAMES)
    (root / "assignments" / "hw1.toml").write_text(_HOMEWORK)
    fix_secret(root)
    new_problem(Course.open(root), "lag")
    homework = Course.open(root).assignment("hw1")
    generate(homework, Workers(1))
    right = {
        id: {part["variable"]: Response(part["answer"], part["answer"]) for part in parts}
        for id, parts in keys_of(homework).items()
    }
    found = {
        COPIER: Extraction(right[SOURCE]),
        SOURCE: Extraction(right[SOURCE]),
        UNREADABLE: Extraction(right[UNREADABLE] | {"q1_final": Response(MARKUP, MARKUP)}),
        EMPTY: Extraction(review=["The file is empty."]),
        WRITER: Extraction(right[WRITER], {"q3_written": f"Because {MARKUP}"}),
    }
    for id, extraction in found.items():
        if extraction.responses:
            extraction.written.setdefault("q3_written", "")
        Records.of(homework).save(Record(id, extraction, origin=f"{id}/hw1.ipynb"))
        submission_folder(homework, id).mkdir(parents=True)
        (submission_folder(homework, id) / "hw1.ipynb").touch()
    Batch("folder", "Nothing was run.", [Unmatched(MARKUP, "Nobody's.")]).save(homework)
    regrade(homework, Workers(1))
    return homework


def write_roster(root, names):
    with (root / "roster.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("id", "name"), *names.items()])
