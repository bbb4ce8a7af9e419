"""Finding the assignment's column in an LMS's export, and the maximum that the LMS has for it."""

import re
from dataclasses import dataclass

from ...generator.roster_columns import Columns
from ...generator.tables import Row, Table, header_key
from ...solver.errors import InputError

_GRADE_HEADINGS = {
    "canvas": re.compile(r"(?P<title>.*) \(\d+\)", re.DOTALL),
    "moodle": re.compile(r"(?:[^:]+: ?)?(?P<title>.*) \((?:Real|Punkte|Brut|Reale)\)"),
    "blackboard": re.compile(r"(?P<title>.*?) ?(?:\[[^\[\]]*\])? ?\|\d+"),
    "brightspace": re.compile(r"(?P<title>.*) Points Grade(?: ?<.*>)?"),
}
_MAXIMUM_IN_HEADING = re.compile(r"(?:MaxPoints:|Total Pts: (?:up to )?)(\d+(?:[.,]\d+)?)")
_WORKSHEET_GRADE = ("grade", "bewertung", "note", "calificación", "cijfer", "valutazione", "nota")
_WORKSHEET_MAXIMUM = (
    *("maximum grade", "bestwertung", "note maximale", "calificación máxima", "maximumcijfer"),
    *("voto massimo", "nota máxima"),
)


@dataclass(frozen=True)
class Gradebook:
    """An LMS's own export."""

    table: Table
    columns: Columns

    @property
    def is_worksheet(self) -> bool:
        return self.columns.participant is not None

    @property
    def titles(self) -> dict[int, str]:
        """The title of each column of grades."""
        pattern = _GRADE_HEADINGS[self.columns.lms]
        matches = enumerate(map(pattern.fullmatch, self.table.header.cells))
        return {column: match["title"] for column, match in matches if match}

    @property
    def points_row(self) -> Row | None:
        """Canvas's "Points Possible"."""
        rows = self.table.rows[:3]
        return next((row for row in rows if "pointspossible" in map(header_key, row.cells)), None)

    def column_for(self, title: str, wanted: str | None) -> int | None:
        """None if the export has no column for `title`. One that is `wanted` must be there."""
        headings = self.table.header.cells
        if wanted is None and self.is_worksheet:
            found = self.table.columns(*_WORKSHEET_GRADE)[:1]
        else:
            found = self._called(wanted or title)
        if len(found) > 1:
            listed = " and ".join(f'"{headings[column]}"' for column in found)
            raise InputError(
                f'{self.table.path}: "{wanted or title}" could be {listed}. '
                "Name the column by its whole heading."
            )
        if not found and (wanted or self.is_worksheet):
            listed = ", ".join(f'"{t}"' for t in self.titles.values() or filter(None, headings))
            raise InputError(
                f'{self.table.path} has no column "{wanted or "Grade"}". '
                f"Name the column to fill, one of {listed}."
            )
        return found[0] if found else None

    def _called(self, name: str) -> list[int]:
        identity = {*self.columns.identifiers, *self.columns.names, self.columns.participant}
        headings = {c: h for c, h in enumerate(self.table.header.cells) if c not in identity}
        for spell in (str.strip, _loosely):
            for names in (headings, self.titles):
                if found := [c for c, text in names.items() if text and spell(text) == spell(name)]:
                    return found
        return []

    def maximum(self, column: int) -> float | None:
        if self.is_worksheet:
            return number_in(self.table.rows[0][self.table.column(*_WORKSHEET_MAXIMUM)])
        if row := self.points_row:
            return number_in(row[column])
        stated = _MAXIMUM_IN_HEADING.search(self.table.header[column])
        return number_in(stated[1]) if stated else None

    @property
    def has_decimal_commas(self) -> bool:
        cells = (cell for row in self.table.rows for cell in row.cells)
        marks = {match[1] for cell in cells if (match := re.fullmatch(r"\d+([.,])\d\d?", cell))}
        return marks == {","}


def number_in(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if re.fullmatch(r"-?\d+([.,]\d+)?", cell) else None


def _loosely(title: str) -> list[str]:
    """So that "Homework 01" is "homework1", and "Homework 1.1" is not "Homework 11"."""
    pieces = map(header_key, re.split(r"(\d+)", title))
    return [piece.lstrip("0") or "0" for piece in pieces if piece]
