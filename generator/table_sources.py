"""The rows of a CSV, TSV or xlsx file, before anything is known about what they mean."""

import codecs
import csv
import datetime as dt
import io
import re
import unicodedata
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..solver.errors import InputError

Moment = dt.datetime | dt.date | dt.time | dt.timedelta

_SEPARATORS = ",;\t|"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN_PAGES = ("cp1252", "mac_roman", "cp1250", "cp850")
_OTHER_PAGES = ("cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950")
_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_END = "\ue000"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*(?:\r\n|\r|\n)', re.IGNORECASE)
_INVISIBLE = re.compile(
    r"\x1b\[[\d;]*m|[\0-\x08\x0e-\x1f\x7f\ufeff\u200b\u200e\u200f\u202a\u202c\u2060]"
)
_DEFUSED = re.compile(r"'+\s*[=+\-@]")
_QUOTED_FORMULA = re.compile(r'="([^"]*)"')


@dataclass(frozen=True)
class Row:
    """`number` is the row as a spreadsheet shows it. `row[column]` is "" where there is no cell.

    `dates` holds, by column, the cells that a workbook stored as a date or a time; their text
    is ISO 8601. A spreadsheet turns a typed 1/2 or 3-4 into one without asking.
    """

    number: int
    cells: tuple[str, ...]
    dates: Mapping[int, Moment] = field(default_factory=dict)

    def __getitem__(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells up to the last one that holds anything."""
        return max((column + 1 for column, cell in enumerate(self.cells) if cell), default=0)


@dataclass(frozen=True)
class Grid:
    """One way to read a file: a sheet of a workbook, or text cut at one separator."""

    rows: tuple[Row, ...]
    separator: str = ","
    encoding: str = "utf-8"
    sheet: str = ""
    warnings: tuple[str, ...] = ()
    fault: str = ""


def read_grids(path: Path) -> list[Grid]:
    """Every reading of the file, likeliest first. Its content decides, not its suffix."""
    try:
        raw = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror}). It should be a CSV or xlsx file that no "
            "other program has locked."
        ) from None
    if raw.startswith(_OLE_SIGNATURE):
        raise InputError(
            f"{path} is an old binary .xls workbook, or has a password. Open it and save it as "
            ".xlsx or CSV, with no password."
        )
    return _sheets(path, raw) if raw.startswith(b"PK\x03\x04") else _text_grids(path, raw)


def _clean(cell: str) -> str:
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).strip()


def _text_grids(path: Path, raw: bytes) -> list[Grid]:
    text, encoding, guessed = _decode(path, raw)
    notes = (_guess_warning(path, text, encoding),) if guessed else ()
    text = text.lstrip("\ufeff")
    if declared := _SEPARATOR_LINE.match(text):
        # Spreadsheets hide this line, so it does not count as a row.
        separators, text = [declared[1]], text[declared.end() :]
    else:
        separators = [separator for separator in _SEPARATORS if separator in text] or [","]
    return [_cut(text, separator, encoding, notes) for separator in separators]


def _cut(text: str, separator: str, encoding: str, notes: tuple[str, ...]) -> Grid:
    # A quote that is never closed swallows the rest of the file, and with it this last line.
    lines = io.StringIO(f"{text}\n{_END}", newline="")
    rows: list[Row] = []
    fault = ""
    try:
        for cells in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            rows.append(Row(len(rows) + 1, tuple(_undefused(_clean(cell)) for cell in cells)))
        if (last := rows.pop()).cells != (_END,):
            fault = f'row {last.number}: a quotation mark (") is never closed. Close or remove it.'
    except csv.Error:
        fault = f"row {len(rows) + 1}: a cell is too long. Look for an unclosed quotation mark."
    return Grid(tuple(rows), separator, encoding, warnings=notes, fault=fault)


def _undefused(cell: str) -> str:
    """Undo the two usual ways of keeping text from being read as a formula or a number."""
    if _DEFUSED.match(cell):
        return cell[1:].strip()
    quoted = _QUOTED_FORMULA.fullmatch(cell)
    return quoted[1] if quoted else cell


def _decode(path: Path, raw: bytes) -> tuple[str, str, bool]:
    """The text, its encoding, and whether that was a guess."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if raw.startswith(mark)), None)
    if marked is None and raw.count(0) > len(raw) // 8:
        marked = "utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"
    try:
        return raw.decode(marked or "utf-8"), marked or "utf-8", False
    except UnicodeDecodeError as error:
        encoding = None if marked or _is_mostly_utf8(raw) else _guess_code_page(raw)
        if encoding is None:
            line = raw.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{path}, line {line}: a character is damaged or in an unknown encoding. "
                "Type it again, and save the table as CSV UTF-8 or as xlsx."
            ) from None
    return raw.decode(encoding), encoding, True


def _is_mostly_utf8(raw: bytes) -> bool:
    """Then a code page would garble the sound characters for the sake of the stray ones."""
    text = raw.decode("utf-8", "replace")
    return len(re.findall(r"[^\0-\x7f\ufffd]", text)) >= text.count("\ufffd")


def _guess_code_page(raw: bytes) -> str | None:
    # Statistical detection is poor on a list of Latin names, where few bytes are not ASCII.
    oddness = {page: _oddness(raw.decode(page, "replace")) for page in _LATIN_PAGES}
    latin = min(oddness, key=lambda page: oddness[page])
    if oddness[latin] < 0.2:
        return latin
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", raw))
    for match in from_bytes(words, cp_isolation=list(_OTHER_PAGES)):
        if "\ufffd" not in raw.decode(match.encoding, "replace"):
            return match.encoding
    return latin if oddness[latin] <= 1 else None


def _oddness(text: str) -> float:
    """The share of the words with accents that no language in the Latin alphabet would write."""
    if "\ufffd" in text:
        return 2
    words = [word for word in re.findall(r"[A-Za-z\x80-\uffff]+", text) if not word.isascii()]
    pieces = [re.split("[’‘“”–—°\xa0]", word) for word in words]
    return sum(any(map(_is_odd, word)) for word in pieces) / max(len(words), 1)


def _is_odd(word: str) -> bool:
    if word.isascii():
        return False
    cased = word.islower() or word.istitle() or word.isupper()
    foreign = len(word) > 1 and not re.search("[A-Za-z]", word)
    return not (word.isalpha() and cased) or foreign or bool(re.search(r"[^\0-\x7f]{4}", word))


def _guess_warning(path: Path, text: str, encoding: str) -> str:
    example = next((cell for cell in re.split(r'[,;\t\r\n"]', text) if not cell.isascii()), "")
    return (
        f"{path} is not UTF-8, so its encoding was guessed ({encoding}). If "
        f'"{example.strip()[:40]}" looks wrong, save the file as CSV UTF-8 or as xlsx.'
    )


def _sheets(path: Path, raw: bytes) -> list[Grid]:
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            book = load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
            return [Grid(_sheet_rows(sheet), sheet=sheet.title) for sheet in sheets]
    except Exception as error:  # a damaged workbook fails in openpyxl, zipfile or the XML parser
        raise InputError(
            f"{path} is not an xlsx workbook, or is damaged. Open it and save it as .xlsx or CSV."
        ) from error


def _sheet_rows(sheet: Any) -> tuple[Row, ...]:
    sheet.reset_dimensions()  # some programs record a size that leaves rows out
    return tuple(
        Row(
            number,
            tuple(_shown(cell.value, cell.number_format or "") for cell in cells),
            {at: cell.value for at, cell in enumerate(cells) if isinstance(cell.value, Moment)},
        )
        for number, cells in enumerate(sheet.iter_rows(), start=1)
        if any(cell.value is not None for cell in cells)
    )


def _shown(value: Any, number_format: str) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _shown_number(value, number_format.split(";")[0])
    if isinstance(value, dt.datetime) and value.time() == dt.time():
        return value.date().isoformat()
    return _clean(str(value))


def _shown_number(value: float, number_format: str) -> str:
    """With the format's leading zeros and per cent sign, but never rounded by it."""
    pieces = re.findall(r'"[^"]*"|\\.|_.|\[[^\]]*\]|.', number_format)
    if "%" in pieces:
        return f"{value * 100:.15g}%"
    if not (abs(value) < 1e18 and value == int(value)):
        return f"{value:.15g}"
    digits, places = str(int(value)), pieces.count("0")
    is_code = all(piece in "0- " or piece[0] in '"\\' for piece in pieces)
    if value < 0 or places < 2 or not is_code:
        return digits
    digits = digits.zfill(places)
    spare = len(digits) - places
    filling = iter([digits[: spare + 1], *digits[spare + 1 :]])
    return "".join(next(filling) if piece == "0" else piece.strip('"\\') for piece in pieces)
