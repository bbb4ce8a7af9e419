"""From the bytes of a file to cells. Nothing is validated: whatever can be read is kept."""

import codecs
import json
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

MAX_FILE_BYTES = 200_000_000
MAX_SOURCE_CHARACTERS = 1_000_000
MAX_PROSE_CHARACTERS = 50_000
SHEET_CODE = re.compile(r"PM-[0-9A-F]{4}-[0-9A-F]{4}")

_STATEMENT_WEIGHT = 100
_OWN_CODE = re.compile(r"^[ \t]*# >>> polemark\b", re.M)
_OWN_CODE_END = re.compile(r"^[ \t]*# <<< polemark\b.*\n?", re.M)
_CELL_FIELD = re.compile(r'(?<!\\)"(cell_type|source|input|id|grade_id)"\s*:\s*')
_STRING = re.compile(r'\s*+,?\s*+("(?:[^"\\]|\\.)*+")')
_SCRIPT_CELL = re.compile(r"^# ?(?:%%|In\[[\d ]*\]:).*\n", re.M)
_DECODER = json.JSONDecoder(strict=False)


@dataclass(frozen=True)
class Cell:
    """`name` is the nbgrader grade_id, or failing that the cell's id. A locked cell is the
    handout's own text."""

    source: str
    is_code: bool = True
    name: str = ""
    is_locked: bool = False


@dataclass(frozen=True)
class Notebook:
    cells: list[Cell] = field(default_factory=list)
    sheet_codes: list[str] = field(default_factory=list)
    assignment: str | None = None
    review: list[str] = field(default_factory=list)


def read_notebook(path: Path) -> Notebook:
    """The cells of a file, with a reason for review if it is not a whole notebook."""
    try:
        if not path.is_file():
            return Notebook(review=["The notebook is missing, or is not an ordinary file."])
        if path.stat().st_size > MAX_FILE_BYTES:
            return Notebook(review=[f"The file is over {MAX_FILE_BYTES // 10**6} MB: not read."])
        data = path.read_bytes()
    except OSError as error:
        return Notebook(review=[f"The file could not be read: {error.strerror}."])
    text = _decode(data).strip("\ufeff\0\x1a \t\r\n")
    if reason := _other_kind_of_file(data, text):
        return Notebook(review=[reason])
    try:
        notebook = _from_document(_DECODER.decode(text))
    except (ValueError, RecursionError):
        notebook = _salvage(text)
    # Anywhere in the file: in nbgrader's shared notebook only a saved output names the sheet.
    return replace(notebook, sheet_codes=list(dict.fromkeys(SHEET_CODE.findall(text)))[:20])


def without_own_code(source: str) -> str:
    """A cell without the self-check or sketch pad that the handout put in it."""
    if ">>> polemark" not in source:
        return source
    kept, position = [], 0
    while (start := _OWN_CODE.search(source, position)) and (
        end := _OWN_CODE_END.search(source, start.end())
    ):
        kept.append(source[position : start.start()])
        position = end.end()
    return "".join(kept) + source[position:]


def _decode(data: bytes) -> str:
    encoding = json.detect_encoding(data)
    try:
        # The incremental decoder puts up with a file that ends in the middle of a character.
        return codecs.getincrementaldecoder(encoding)().decode(data)
    except UnicodeError:
        return data.decode("cp1252" if encoding == "utf-8" else encoding, errors="replace")


def _other_kind_of_file(data: bytes, text: str) -> str:
    if not text:
        return "The file is empty."
    if data.startswith(b"%PDF"):
        return "The file is a PDF, not a notebook."
    if data.startswith(b"PK\3\4"):
        return "The file is a zip archive or an Office document, not a notebook."
    if text.startswith("<") and not text.startswith("<<<<<<<"):
        return "The file is a web page (HTML), not a notebook."
    return ""


def _from_document(document: Any) -> Notebook:
    if isinstance(_get(document, "content"), dict):  # as the Jupyter server's API wraps it
        document = document["content"]
    entries = list(_list(_get(document, "cells")))
    for worksheet in _list(_get(document, "worksheets")):  # nbformat 3
        entries += _list(_get(worksheet, "cells"))
    cells = [_cell(entry) for entry in entries if isinstance(entry, dict)]
    review = [] if cells else ["The file holds no notebook cells."]
    return _notebook(cells, _get(document, "metadata", "polemark"), review)


def _cell(entry: dict[str, Any]) -> Cell:
    source = entry.get("source", entry.get("input"))
    if not isinstance(source, str):
        lines = [line for line in _list(source) if isinstance(line, str)]
        source = ("" if any("\n" in line for line in lines) else "\n").join(lines)
    source = source.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "")
    source = source.encode(errors="replace").decode()  # lone surrogates cannot be written out
    is_code = entry.get("cell_type") not in ("markdown", "raw", "heading")
    name = _get(entry, "metadata", "nbgrader", "grade_id") or entry.get("id")
    is_locked = _get(entry, "metadata", "editable") is False
    return Cell(without_own_code(source), is_code, name if isinstance(name, str) else "", is_locked)


def _notebook(cells: list[Cell], own_metadata: Any, review: list[str]) -> Notebook:
    assignment = _get(own_metadata, "assignment")
    if sum(map(_weight, cells)) > MAX_SOURCE_CHARACTERS:
        cells = _without_longest_code(cells)
        review = [*review, "The notebook holds so much code that its longest cells were not read."]
    name = assignment[:200].encode(errors="replace").decode() if isinstance(assignment, str) else ""
    return Notebook(cells, assignment=name or None, review=review)


def _weight(cell: Cell) -> int:
    """The work of searching a cell, in characters. Text cells may hold large pictures."""
    if not cell.is_code and not re.search(
        r"q\d+\\?_", cell.source[:MAX_PROSE_CHARACTERS] + cell.name
    ):
        return _STATEMENT_WEIGHT
    source = cell.source if cell.is_code else cell.source[:MAX_PROSE_CHARACTERS]
    return len(source) + _STATEMENT_WEIGHT * (1 + source.count("\n") + source.count(";"))


def _without_longest_code(cells: list[Cell]) -> list[Cell]:
    room, kept = MAX_SOURCE_CHARACTERS, set()
    for index in sorted(range(len(cells)), key=lambda index: _weight(cells[index])):
        room -= _weight(cells[index])
        if room >= 0:
            kept.add(index)
    return [cell for index, cell in enumerate(cells) if index in kept]


def _salvage(text: str) -> Notebook:
    """Cells from broken JSON, or from a script that was saved under a notebook's name."""
    entries: list[dict[str, Any]] = []
    for found in _CELL_FIELD.finditer(text):
        key, value = found[1], _whole_strings(text, found.end())
        if key == "cell_type":
            entries.append({key: "".join(value)})
        elif entries and key in ("source", "input"):
            entries[-1]["source"] = entries[-1].get("source", []) + value
        elif entries and (key == "grade_id" or "id" not in entries[-1]):
            entries[-1]["id"] = "".join(value)
    if entries:
        reason = "The file is cut short or corrupted. The cells that could be read were marked."
    else:
        entries = [{"source": source} for source in _SCRIPT_CELL.split(text)]
        reason = "The file is not a notebook. It was read as plain Python."
    return _notebook([_cell(entry) for entry in entries], None, [reason])


def _whole_strings(text: str, position: int) -> list[str]:
    """The JSON string or list of strings here. A string cut short could be half a number."""
    is_list = text.startswith("[", position)
    position += is_list
    strings = []
    while found := _STRING.match(text, position):
        try:
            strings.append(_DECODER.decode(found[1]))
        except ValueError:  # a backslash typed into the JSON by hand
            strings.append(found[1][1:-1].replace("\\n", "\n").replace('\\"', '"'))
        position = found.end()
        if not is_list:
            break
    return strings


def _get(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []
