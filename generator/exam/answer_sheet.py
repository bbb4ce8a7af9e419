"""The blank answer sheet of a paper exam. One that somebody may have typed in is never replaced."""

import hashlib
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from ...answers.bode import BodeSketch
from ...problem_bank.variant import digest
from ...templates.wording import points
from ..course import Assignment
from ..files import read_versioned_json, write_atomic, write_json
from ..sheet import Sheet, WrittenQuestion, sheet_of
from ..store import KeyStore, Release
from ..tables import write_csv, write_xlsx

SHEET_FORMAT = 1
OWN_PAPER = "own"

_STAMP = re.compile(
    r"Polemark answer sheet \(format (\d+)\)(?: for (\S+) revision (\d+)( with personal papers)?)?",
    re.IGNORECASE,
)
_IN_BRIEF = (
    "Type what the student wrote or give points as in: 2 pts. For a sketch or a written question "
    "a plain number is points. Leave the row of an absent student empty and this column too."
)
_GUIDE = (
    ("An answer", "Type what the student wrote: 3/4, 2.5 rad/s, 0 < K < 8, -1 ± 2j, 5/(s(s+2))."),
    ("A matrix", "Type it by rows: [1, 2; 3, 4]."),
    ("Points", "To mark any part by eye, type its points with pts after them: 1.5 pts."),
    ("A sketch or a written question", "A plain number is its points."),
    ("No answer", "Leave the cell empty."),
    ("An absent student", "Leave the whole row empty, the version too. They count as missing."),
    ("A blank paper", "Type the version alone. It scores 0."),
    ("Several markers", "Each fills in a copy, by rows or by columns. Grade the copies in turn."),
)


@dataclass(frozen=True)
class Stamp:
    """What a sheet says of itself. It is the last heading, so that the headings stay in row 1."""

    format: int
    assignment: str | None
    revision: int | None
    is_personal: bool

    def __str__(self) -> str:
        kind = " with personal papers" if self.is_personal else ""
        return (
            f"Polemark answer sheet (format {self.format}) for {self.assignment} "
            f"revision {self.revision}{kind}."
        )

    @classmethod
    def find(cls, heading: str) -> Self | None:
        if found := _STAMP.search(" ".join(heading.split())):
            return cls(int(found[1]), found[2], int(found[3]) if found[3] else None, bool(found[4]))
        return None


@dataclass(frozen=True)
class Column:
    """One part of one paper."""

    title: str
    points: float
    is_by_eye: bool


@dataclass(frozen=True)
class AnswerSheets:
    current: list[Path]  # the workbook, then the CSV file
    kept: list[Path]  # changed since they were written, and so left alone


def columns_of(sheet: Sheet) -> dict[str, Column]:
    columns = {}
    for question in sheet.questions:
        if isinstance(question, WrittenQuestion):
            columns[question.variable] = Column(f"{question.number}", question.points, True)
        for item in question.items:
            title = f"{question.number}({item.letter})"
            is_sketch = isinstance(item.part.key, BodeSketch)
            columns[item.variable] = Column(title, item.points, is_sketch)
    return columns


def write_answer_sheets(
    assignment: Assignment, release: Release, versions: Sequence[str]
) -> AnswerSheets:
    """A changed sheet stays, and gets a blank one beside it if the papers or the class changed."""
    stamp = Stamp(SHEET_FORMAT, assignment.name, release.revision, not versions)
    header = ["student_id", "name", "version", *release.all_variables, f"# {stamp} {_IN_BRIEF}"]
    # The version is left empty: a row with a version says that the student sat the exam.
    rows = [[s.id, s.name, *[None] * (len(header) - 2)] for s in assignment.course.students]
    holders = versions or [student.id for student in assignment.course.students]
    content = digest(header[:-1], rows, [release.holdings[holder].code for holder in holders])
    ledger = _Ledger(assignment.private)
    workbooks, tables = ledger.places(".xlsx", content), ledger.places(".csv", content)
    kept = [path for path in workbooks + tables if ledger.is_changed(path)]
    workbook, table = workbooks[-1], tables[-1]
    if workbook not in kept:
        write_xlsx(workbook, header, rows)
        _explain(workbook, _part_notes(assignment, release, holders[0]), versions)
        ledger.note(workbook, content)
    if table not in kept:
        _write_csv(table, header, rows)
        ledger.note(table, content)
    return AnswerSheets([workbook, table], kept)


def _write_csv(path: Path, header: list[str], rows: list[list[Any]]) -> None:
    # Without the byte-order mark, Excel garbles every name with an accent.
    is_ascii = all(f"{row[0]}{row[1]}".isascii() for row in rows)
    write_csv(path, header, rows, encoding="utf-8" if is_ascii else "utf-8-sig")


class _Ledger:
    """What each sheet held when it was written."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / "answer-sheets.json"
        known = self._path.exists()
        self._sheets = read_versioned_json(self._path, SHEET_FORMAT)["sheets"] if known else {}

    def is_changed(self, path: Path) -> bool:
        return path.exists() and _checksum(path) != self._noted(path, "checksum")

    def places(self, suffix: str, content: str) -> list[Path]:
        """The sheets' names, up to the first that is free or was written with this content."""
        paths = [self._path.with_name(f"answer-sheet{suffix}")]
        while self.is_changed(paths[-1]) and self._noted(paths[-1], "content") != content:
            paths.append(self._path.with_name(f"answer-sheet-{len(paths) + 1}{suffix}"))
        return paths

    def _noted(self, path: Path, what: str) -> str | None:
        return self._sheets.get(path.name, {}).get(what)

    def note(self, path: Path, content: str) -> None:
        self._sheets[path.name] = {"checksum": _checksum(path), "content": content}
        write_json(self._path, {"format": SHEET_FORMAT, "sheets": self._sheets})


def _checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _part_notes(assignment: Assignment, release: Release, holder: str) -> dict[str, str]:
    """For each variable, its place on the paper and what to type."""
    columns = columns_of(sheet_of(KeyStore.of(assignment), release, release.holdings[holder]))
    notes = {}
    for slot, variables in zip(release.plan.slots, release.variables, strict=True):
        for variable in variables:
            if slot.is_pooled and holder in release.students:
                notes[variable] = f"Question {slot.number}. Its parts differ between papers."
            elif column := columns.get(variable):
                what = "the points" if column.is_by_eye else "the answer, or points as in 1 pt"
                notes[variable] = f"Question {column.title}, {points(column.points)}. Type {what}."
            else:
                notes[variable] = "These papers have no such part. Leave it empty."
    return notes


def _explain(path: Path, parts: dict[str, str], versions: Sequence[str]) -> None:
    """Add a note to each heading, and a page of instructions."""
    from openpyxl import load_workbook
    from openpyxl.comments import Comment
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter

    version = (
        f"The letter on the paper: {', '.join(versions)}."
        if versions
        else f"Leave it empty, or type {OWN_PAPER}. For somebody else's paper, type its code."
    )
    book = load_workbook(path)
    page = book.worksheets[0]
    page.title, page.freeze_panes = "Answers", "D2"
    for cell in page[1]:
        cell.fill = PatternFill("solid", fgColor="E8ECF1")
        if note := (parts | {"version": version}).get(str(cell.value)):
            cell.comment = Comment(note, "Polemark", width=260)
    for column in range(4, page.max_column):
        dimension = page.column_dimensions[get_column_letter(column)]
        dimension.width = max(dimension.width, 18)
    guide = book.create_sheet("How to fill it in")
    for row in [("The version", version), *_GUIDE, (), *parts.items()]:
        guide.append(row)
    for cell in guide["A"]:
        cell.font = Font(bold=True)
    guide.column_dimensions["A"].width, guide.column_dimensions["B"].width = 32, 90
    buffer = io.BytesIO()
    book.save(buffer)
    write_atomic(path, buffer.getvalue())
