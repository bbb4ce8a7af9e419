"""The released file that holds every student's statements, and no key, id or name.

Every student fetches it and hands it back, so the figures are SVG, compressed together.
"""

import base64
import json
import re
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

from ...generator.course import Assignment
from ...generator.handout import answer_comment, parts_to_check, sketches
from ...generator.roster import Student
from ...generator.sheet import DrawnQuestion, Sheet
from ...templates.markdown import escape
from ...templates.notebook.texts import text
from ...templates.sketchpad import SketchAxes, pad_page
from ...templates.wording import moment
from ..intake.directory import Directory
from .source import shared_comment
from .viewer import digest_of

STATEMENTS_FORMAT = 1


def statements_json(assignment: Assignment, sheets: Mapping[str, Sheet]) -> str:
    """`sheets` are by student id."""
    salt = assignment.course.seed("statements", assignment.name)[:16]
    directory = Directory(assignment.course.students)
    # In the order of the sheet codes, which says nothing about the roster.
    students = sorted(assignment.course.students, key=lambda student: sheets[student.id].code)
    logins = {
        digest_of(salt, login): index
        for index, student in enumerate(students)
        for login in _logins(student, directory)
    }
    shelf, entries = _Shelf(), []
    for student in students:
        due = assignment.due_for(student.id)
        entries.append({"code": sheets[student.id].code, "due": due and moment(due)})
    for slot in zip(*(sheets[student.id].questions for student in students), strict=True):
        if isinstance(slot[0], DrawnQuestion):
            for entry, place in zip(entries, shelf.add_all(slot), strict=True):
                entry.setdefault("questions", {})[slot[0].number] = place
    data = {
        "format": STATEMENTS_FORMAT,
        "salt": salt,
        "logins": dict(sorted(logins.items())),
        "sheets": entries,
        "questions": shelf.questions,
        "pictures": shelf.packed_pictures(),
    }
    return json.dumps(data, separators=(",", ":")) + "\n"


def _logins(student: Student, directory: Directory) -> list[str]:
    """The names by which the plug-in would know this student, and nobody else."""
    names = [student.id, student.email, *student.aliases]
    names += [name.partition("@")[0] for name in names] + [name.lstrip("0") for name in names]
    return [name for name in names if name and directory.with_identifier(name) == [student]]


class _Shelf:
    """Statements and their pictures, each kept once however many students share it."""

    def __init__(self) -> None:
        self.questions: list[dict[str, Any]] = []
        self._places: dict[tuple[int, str], int] = {}
        self._pictures: dict[str, int] = {}

    def add_all(self, versions: Sequence[DrawnQuestion]) -> list[int]:
        """The place of each student's version of one question."""
        names = [*versions[0].variables, *versions[0].spare]
        in_cell = {name for index, name in enumerate(names) if shared_comment(versions, index)}
        return [self._add(question, in_cell) for question in versions]

    def _add(self, question: DrawnQuestion, in_cell: set[str]) -> int:
        key = question.number, question.variant_id
        if key not in self._places:
            self._places[key] = len(self.questions)
            figures, axes = question.variant.statement_figures, sketches(question.items)
            self.questions.append(
                {
                    "text": _markdown(question, in_cell),
                    "figures": {name: self._picture(svg) for name, svg in figures.items()},
                    "pad": [self._picture(piece) for piece in _pad_pieces(axes)],
                    "parts": parts_to_check(question),
                }
            )
        return self._places[key]

    def packed_pictures(self) -> str:
        return base64.b64encode(zlib.compress(json.dumps([*self._pictures]).encode(), 9)).decode()

    def _picture(self, content: str) -> int:
        return self._pictures.setdefault(content, len(self._pictures))


def _pad_pieces(axes: list[SketchAxes]) -> list[str]:
    """The pad's page, cut around the line that holds the axes: the rest is the same for all."""
    return re.split(rf"(?m)^(.*{axes[0].variable}.*)$", pad_page(axes)) if axes else []


def _markdown(question: DrawnQuestion, in_cell: set[str]) -> str:
    """`in_cell` holds the variables whose own cells give the form and unit."""
    pieces = [text("question", question, question.variant.statement)]
    for item in question.items:
        pieces.append(text("part", item, item.part.prompt))
        if item.variable not in in_cell:
            pieces.append(f"> `{item.variable}`: {escape(answer_comment(item))}")
    if question.spare:
        unused = ", ".join(f"`{variable}`" for variable in question.spare)
        pieces.append(f"Your version of this question does not use {unused}.")
    return "\n\n".join(pieces)
