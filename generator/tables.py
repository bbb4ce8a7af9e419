"""Tables as spreadsheets save them, and as spreadsheets can safely open them."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..solver.errors import InputError
from .files import write_atomic
from .table_sources import Grid, Row, read_grids

Value = str | int | float | None
HeaderTest = Callable[[list[str]], int]

_ROWS_ABOVE_HEADER = 50
_FORMULA = re.compile(r"'*\s*[=+\-@]")
_HARMLESS = re.compile(r"-|[+-]?(\d+[.,]?\d*|\.\d+)([eE][+-]?\d+)?%?")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Table:
    """The header and the rows below it that hold anything. Cells are trimmed text."""

    path: Path
    header: Row
    rows: tuple[Row, ...]
    warnings: tuple[str, ...] = ()
    separator: str = ","
    encoding: str = "utf-8"

    def columns(self, *names: str) -> list[int]:
        """The columns with any of these headings, in the order of `names`; see `header_key`."""
        keys = [header_key(cell) for cell in self.header.cells]
        wanted = dict.fromkeys(map(header_key, names))
        return [column for name in wanted for column, key in enumerate(keys) if key == name]

    def column(self, *names: str) -> int | None:
        return next(iter(self.columns(*names)), None)

    def place(self, row: Row) -> str:
        """How a message about this row begins."""
        return f"{self.path}, row {row.number}"


def header_key(heading: str) -> str:
    """A heading without its case, accents, spaces and punctuation: "Student_ID" is "studentid"."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", heading).casefold()))


def read_table(
    path: Path, is_header: HeaderTest = any, expected: str = "", *, open_ended: bool = False
) -> Table:
    """Read a CSV, TSV or xlsx file, passing over any title above its header.

    `is_header` gets the `header_key` of each cell of a row. It returns a bool, or a count of the
    headings it knows, and then the highest count wins. `expected` describes the header, as in
    'a column "id"', for the message given when no row passes. `open_ended` says that the caller
    reads the cells beyond the last heading too.
    """
    grids = read_grids(path)
    found = [(grid, *best) for grid in grids if (best := _best_header(grid, is_header))]
    if not found:
        raise InputError(_no_header(path, grids, expected))
    # Among sheets the first that fits is taken; among separators, the one that fits best.
    grid, header, _ = found[0] if grids[0].sheet else max(found, key=lambda f: (f[2], f[1].width))
    if grid.fault:
        raise InputError(f"{path}, {grid.fault}")
    rows = tuple(
        row
        for row in grid.rows
        if row.number > header.number and any(row.cells) and row.cells != header.cells
    )
    warnings = [*grid.warnings, *([] if open_ended else _overflow_warnings(path, header, rows))]
    if grid.sheet and len(found) > 1:
        warnings.append(f'{path}: several sheets could be meant. Only "{grid.sheet}" was read.')
    return Table(path, header, rows, tuple(warnings), grid.separator, grid.encoding)


def _best_header(grid: Grid, is_header: HeaderTest) -> tuple[Row, int] | None:
    filled = [row for row in grid.rows if any(row.cells)][:_ROWS_ABOVE_HEADER]
    scored = [(row, int(is_header([header_key(cell) for cell in row.cells]))) for row in filled]
    # A lone cell that passes is more likely a title than the header of a wider table.
    return max(
        ((row, score) for row, score in scored if score),
        key=lambda pair: (pair[1], sum(map(bool, pair[0].cells)) > 1),
        default=None,
    )


def _no_header(path: Path, grids: list[Grid], expected: str) -> str:
    if grids and grids[0].fault:
        return f"{path}, {grids[0].fault}"
    needs = f"It needs a header row{f' with {expected}' if expected else ''}."
    first = next((row for grid in grids for row in grid.rows if any(row.cells)), None)
    if first is None:
        return f"{path} is empty. {needs}"
    begins = ", ".join(filter(None, first.cells))[:80]
    return f"{path}: no header was found; row {first.number} reads {begins!r}. {needs}"


def _overflow_warnings(path: Path, header: Row, rows: Sequence[Row]) -> list[str]:
    width = header.width
    numbers = [str(row.number) for row in rows if any(row.cells[width:])]
    if not numbers:
        return []
    listed = ", ".join(numbers[:5]) + (f" and {len(numbers) - 5} more" if numbers[5:] else "")
    return [
        f"{path}, row {listed}: there are cells beyond the last heading, which were not read. "
        "If a cell holds a comma, put it in quotation marks."
    ]


def defuse(text: str) -> str:
    """Put an apostrophe, which the reader drops, before text that would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _HARMLESS.fullmatch(text) else text


def write_csv(
    path: Path,
    header: Sequence[str],
    rows: Iterable[Sequence[Value]],
    *,
    separator: str = ",",
    encoding: str = "utf-8",
    quote_all: bool = False,
) -> None:
    """Numbers stay numbers, None is an empty cell, and no text can act as a formula."""
    buffer = io.StringIO()
    quoting = csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL
    writer = csv.writer(buffer, delimiter=separator, quoting=quoting)
    writer.writerows([_csv_cell(value) for value in row] for row in (header, *rows))
    write_atomic(path, buffer.getvalue().encode(encoding, "replace"))


def _csv_cell(value: Value) -> str:
    if value is None:
        return ""
    return f"{value:.15g}" if isinstance(value, float) else defuse(str(value))


def write_xlsx(
    path: Path, header: Sequence[str], rows: Iterable[Sequence[Value]], *, sheet: str = "Sheet1"
) -> None:
    """A column with no number in it is formatted as text, so 1/2 typed there later stays 1/2."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook()
    page = book.worksheets[0]
    page.title = re.sub(r"[\[\]:*?/\\]", " ", sheet)[:31].strip("' ") or "Sheet1"
    page.freeze_panes = "A2"
    table = [header, *rows]
    for column in range(max(map(len, table))):
        values = [_xlsx_value(row[column]) if column < len(row) else None for row in table]
        is_text = not any(isinstance(value, int | float) for value in values)
        dimension = page.column_dimensions[get_column_letter(column + 1)]
        dimension.width = min(max(10, *(len(str(value or "")) + 3 for value in values)), 60)
        dimension.number_format = "@" if is_text else "General"
        for number, value in enumerate(values, start=1):
            cell = page.cell(number, column + 1, value)
            if isinstance(value, str):
                cell.data_type = "s"
            if is_text or isinstance(value, str):
                cell.number_format = "@"
        page.cell(1, column + 1).font = Font(bold=True)
    buffer = io.BytesIO()
    book.save(buffer)
    write_atomic(path, buffer.getvalue())


def _xlsx_value(value: Value) -> Value:
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return (_NOT_IN_XML.sub("\ufffd", value) or None) if isinstance(value, str) else value
