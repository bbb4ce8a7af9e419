"""Marks and comments that people give, in manual/NAME.csv. Polemark only ever reads them."""

import math
import re
import warnings
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from ..generator.course import Assignment
from ..generator.files import require_known_format, write_atomic
from ..generator.sheet import DrawnQuestion, Sheet
from ..generator.store import Release
from ..generator.tables import read_table
from ..problem_bank.errors import suggest
from ..solver.errors import InputError, Notice

MANUAL_FORMAT = 1
TOTAL, LATE, CHECKED = "total", "late", "checked"

_TITLE = (
    f"# Polemark manual marks (format {MANUAL_FORMAT}). A part is a variable or {TOTAL} or {LATE} "
    f"or {CHECKED}. With no part a comment is on the whole work.\r\n"
)
_HEADER = "student_id,part,points,comment\r\n"
STUDENT_HEADINGS = ("studentid", "student", "id")


@dataclass(frozen=True)
class ManualMark:
    points: float | None
    comment: str
    place: str = field(default="", compare=False, repr=False)


# By part: a variable, TOTAL, LATE, CHECKED, or "" for a comment on the whole work.
ManualMarks = dict[str, ManualMark]


def manual_path(assignment: Assignment) -> Path:
    """Outside results/, which people feel free to delete."""
    return assignment.course.root / "manual" / f"{assignment.name}.csv"


def start_manual_file(assignment: Assignment, release: Release) -> None:
    if not manual_path(assignment).exists():
        revision = f"# revision {release.revision}\r\n" if release.revision > 1 else ""
        write_atomic(manual_path(assignment), _TITLE + revision + _HEADER)


def load_manual_marks(assignment: Assignment, release: Release) -> dict[str, ManualMarks]:
    """Each student's manual marks. A row that cannot be applied stops the run."""
    path = manual_path(assignment)
    if not path.exists():
        return {}
    opening = path.read_bytes()[:1000].replace(b"\0", b"")
    if stated := re.search(rb"\(format (\d+)\)", opening):
        require_known_format(path, int(stated[1]), MANUAL_FORMAT)
    columns = 'the columns "student_id", "part", "points", "comment"'
    table = read_table(path, _is_header, columns, open_ended=True)
    for warning in table.warnings:
        warnings.warn(warning, Notice, stacklevel=1)
    id_column = table.column(*STUDENT_HEADINGS)
    part_column, points_column = table.column("part"), table.column("points")
    comment_column = table.column("comment", "comments")
    if any(row[part_column].casefold() not in ("", LATE) for row in table.rows):
        _require_current(path, opening, release)
    known_ids = [*release.students, *(student.id for student in assignment.course.students)]
    ids = {id.casefold(): id for id in known_ids}
    parts = {name.casefold(): name for name in [*release.all_variables, TOTAL, LATE, CHECKED, ""]}
    marks: dict[str, ManualMarks] = defaultdict(dict)
    for row in table.rows:
        place = table.place(row)
        id = _known(row[id_column], ids, "student", place)
        part = _known(row[part_column], parts, "part", place)
        if part in marks[id]:
            raise InputError(f"{place} repeats {marks[id][part].place}. Keep one of the two rows.")
        points = read_points(row[points_column], place)
        if points is not None and part in ("", CHECKED):
            raise InputError(f'{place}: points need a part. For the whole score, write "{TOTAL}".')
        comment = _comment(row.cells, comment_column, table.header.width)
        marks[id][part] = ManualMark(points, comment, place)
    return dict(marks)


def _require_current(path: Path, opening: bytes, release: Release) -> None:
    """A row names a variable, and only its author knows which question that was."""
    revision = max(map(int, re.findall(rb"(?i)# *revision +(\d+)", opening)), default=1)
    if revision >= release.renumbered_in:
        return
    holdings = (each for each in release.holdings.values() if each.earlier_codes)
    latest = (each.moves_from([*each.earlier_codes][-1]) for each in holdings)
    moved = [f"; {then} is now {now}" for then, now in next(latest, {}).items() if then != now]
    raise InputError(
        f"{path} was begun before revision {release.renumbered_in} changed the questions"
        f"{''.join(moved)}. Bring its rows up to date, then put the line "
        f'"# revision {release.revision}" above its header.'
    )


def require_within_points(marks: ManualMarks, sheet: Sheet) -> None:
    most = {item.variable: item.points for item in sheet.items}
    for question in sheet.questions:
        if isinstance(question, DrawnQuestion):
            most |= dict.fromkeys(question.spare, 0)
        else:
            most[question.variable] = question.points
    most[TOTAL] = most[LATE] = sum(question.points for question in sheet.questions)
    for part, mark in marks.items():
        if mark.points is not None and mark.points > most[part] + 1e-9:
            raise InputError(f"{mark.place}: {part} has at most {most[part]:g} points.")


def read_points(text: str, place: str) -> float | None:
    if not text:
        return None
    try:
        points = float(text.replace(",", "."))
    except ValueError:
        points = math.nan
    if not 0 <= points < math.inf:
        raise InputError(f'{place}: "{text}" is no number of points. Write one such as 2 or 1.5.')
    return points


def _is_header(keys: list[str]) -> bool:
    return "part" in keys and "points" in keys and any(key in keys for key in STUDENT_HEADINGS)


def _known(typed: str, names: dict[str, str], kind: str, place: str) -> str:
    if typed.casefold() not in names:
        advice = suggest(typed, filter(None, names.values()))
        raise InputError(f'{place}: there is no {kind} "{typed}". {advice}')
    return names[typed.casefold()]


def _comment(cells: tuple[str, ...], column: int | None, width: int) -> str:
    """A comment typed in a text editor may hold commas that nobody put in quotes."""
    if column is None:
        return ""
    return ", ".join(filter(None, cells[column : None if column == width - 1 else column + 1]))
