"""A class in which each student suffers one mishap, with the outcome that each should have."""

import json
from dataclasses import dataclass
from datetime import datetime

from damage import DAMAGE
from lms import Upload, zipped

from polemark.grader.demo.simulation import hand_in

FILE = "hw1.ipynb"


@dataclass(frozen=True)
class Work:
    """A student's answered notebook and a classmate's, as JSON, and a folder to work in."""

    login: str
    notebook: dict
    handout: dict
    classmates: dict
    folder: object


@dataclass(frozen=True)
class Mishap:
    name: str
    uploads: object  # from Work to a list of Upload
    status: str = "graded"


def _of_damage(damage):
    def uploads(work):
        folder = damage.write(work.notebook, work.folder, FILE).parent
        return [Upload(work.login, {path.name: path.read_bytes() for path in folder.iterdir()})]

    return Mishap(damage.name, uploads, "graded" if damage.harmless else "review")


def _sent(work, notebook, day=2):
    return Upload(work.login, {FILE: json.dumps(notebook)}, datetime(2026, 3, day, 9))


def _wrong_assignment(work):
    return [Upload(work.login, {FILE: json.dumps(work.notebook).replace('"hw1"', '"hw2"')})]


def _own_zip(work):
    return [Upload(work.login, {"work.zip": zipped({f"hw1/{FILE}": json.dumps(work.notebook)})})]


UNHARMED = Mishap("unharmed", lambda work: [_sent(work, work.notebook)])
MISHAPS = [
    *map(_of_damage, DAMAGE),
    Mishap("two attempts", lambda work: [_sent(work, work.handout, 1), _sent(work, work.notebook)]),
    Mishap("zipped by the student", _own_zip),
    Mishap("wrong assignment", _wrong_assignment, "review"),
    Mishap("a classmate's handout", lambda work: [_sent(work, work.classmates)], "review"),
    Mishap("text entry", lambda work: [Upload(work.login, {})], "review"),
    Mishap("nothing", lambda work: [], "missing"),
]


def uploads_of(assignment, logins, answers, mishaps, scratch):
    """`logins`, `answers` ({variable: source}) and `mishaps` are in the order of the roster."""
    handouts = [assignment.handouts / student.id / FILE for student in assignment.course.students]
    answered = [scratch / "answered" / f"{login}.ipynb" for login in logins]
    for handout, own, path in zip(handouts, answers, answered, strict=True):
        hand_in(handout, own, path)
    uploads = []
    for place, (login, mishap) in enumerate(zip(logins, mishaps, strict=True)):
        paths = answered[place], handouts[place], answered[place - 1]
        notebooks = (json.loads(path.read_text(encoding="utf-8")) for path in paths)
        uploads += mishap.uploads(Work(login, *notebooks, scratch / login))
    return uploads
