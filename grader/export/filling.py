"""Filling one column of the instructor's own export, and keeping the rest."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from ...generator.tables import Value
from .grade_column import Gradebook, number_in
from .model import FinalGrade, warning_about
from .row_matching import match_rows

_FRESH_SECONDS = 24 * 3600
_EXCUSED = ("ex", "excused", "exempt")
_NEW_COLUMN_FATE = {
    "canvas": "Canvas will offer to create an assignment for it",
    "moodle": "map it to a grade item when you import",
    "blackboard": "Blackboard will create a text column worth 0 points for it",
    "brightspace": "let Brightspace create the grade item when you import",
}


@dataclass(frozen=True)
class Sheet:
    header: list[str]
    rows: list[list[Value]]
    warnings: list[str]
    separator: str = ","


def heading_for(lms: str, title: str) -> str:
    return f"{title} Points Grade" if lms == "brightspace" else title


def shown(score: float | None, decimal_comma: bool = False) -> str:
    text = "" if score is None else f"{round(score, 4) + 0:.10g}"
    return text.replace(".", ",") if decimal_comma else text


def fill(book: Gradebook, grades: Sequence[FinalGrade], title: str, wanted: str | None) -> Sheet:
    table, lms = book.table, book.columns.lms
    column = book.column_for(title, wanted)
    matches = match_rows(book, grades)
    warnings = [*table.warnings, *matches.warnings, *_staleness(book, column)]
    header = list(table.header.cells[: table.header.width])
    rows = {row.number: [row[at] for at in range(len(header))] for row in table.rows}
    maximum = max((grade.max_score for grade in grades), default=0)
    decimal_comma = book.has_decimal_commas
    if column is None:
        column = _place_for_new_column(book)
        header.insert(column, heading_for(lms, title))
        for cells in rows.values():
            cells.insert(column, "")
        if book.points_row:
            rows[book.points_row.number][column] = shown(maximum, decimal_comma)
        warnings.append(_new_column_warning(book, title))
    elif (stated := book.maximum(column)) is not None and abs(stated - maximum) > 0.005:
        warnings.append(
            f'"{header[column]}" is out of {stated:g} in {lms.title()}, but the scores are out of '
            f"{maximum:g} and were not scaled. Change the maximum there before you import."
        )
    own_rows = [(rows[number], grade) for number, grade in matches.by_row_number.items()]
    warnings += _enter(own_rows, column, decimal_comma)
    separator = ";" if lms == "canvas" and table.separator == ";" else ","
    return Sheet(header, [list(cells) for cells in rows.values()], warnings, separator)


def _enter(
    rows: Sequence[tuple[list[str], FinalGrade]], column: int, decimal_comma: bool
) -> list[str]:
    kept, replaced = [], []
    for cells, grade in rows:
        before, earlier = cells[column], number_in(cells[column])
        if grade.score is None or before.casefold() in _EXCUSED:
            if earlier is not None or grade.score is not None:
                kept.append(f"{grade.student.id} ({before})")
            continue
        cells[column] = shown(grade.score, decimal_comma)
        if earlier is not None and abs(earlier - grade.score) > 0.005:
            replaced.append(f"{grade.student.id} ({before} to {cells[column]})")
    return [
        *warning_about(kept, "Excused, or with nothing handed in, so the LMS's entry was kept"),
        *warning_about(replaced, "Grades already in the LMS will change"),
    ]


def _place_for_new_column(book: Gradebook) -> int:
    """After the other grades, and before Canvas's totals and Brightspace's end-of-line mark."""
    table = book.table
    if book.columns.lms == "canvas" and (section := table.column("section")) is not None:
        return max([section, *book.titles]) + 1
    return next(iter(table.columns("end-of-line indicator")), table.header.width)


def _new_column_warning(book: Gradebook, title: str) -> str:
    others = ", ".join(f'"{other}"' for other in book.titles.values())
    return (
        f'{book.table.path.name} has no column "{title}", so one was added: '
        f"{_NEW_COLUMN_FATE[book.columns.lms]}. If the assignment exists there already, give a "
        f"fresh export as the template{f', or name the column ({others})' if others else ''}."
    )


def _staleness(book: Gradebook, column: int | None) -> list[str]:
    age = time.time() - book.table.path.stat().st_mtime
    if age < _FRESH_SECONDS or not set(book.titles) - {column}:
        return []
    return [
        f"{book.table.path.name} is more than a day old, and its other grade columns are copied "
        "as they were. Importing them can undo newer grades: give a fresh export as the template."
    ]
