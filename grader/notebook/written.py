"""Find the text of an answer that a person will mark."""

import re
from collections.abc import Sequence

from .reading import Cell

PLACEHOLDER = "*Write your answer here.*"
MAX_CHARACTERS = 100_000

_HEADING = re.compile(r"\*{0,2}Your answer to question (\d+):?\*{0,2}:?")
_NEXT_SECTION = re.compile(r"^#{1,6} +(?:(?:Question|Problem) +\d|Before you hand in$)", re.M)
_ANSWER_LINE = re.compile(r"^q\d+_\w+ *=", re.M)


def written_answer(cells: Sequence[Cell], variable: str) -> str:
    """What stands in the question's cell, and in any cells that the student added below it."""
    number = variable.removeprefix("q").partition("_")[0]
    pieces = []
    for index, cell in enumerate(cells):
        text = _under_heading(cell.source, number)
        if text is None and cell.name == variable:
            text = cell.source
        if text is not None:
            pieces += [text, *_added_below(cells[index + 1 :])]
    if not pieces:  # the answer's cell was deleted
        heading = re.compile(rf"#{{1,6}} +Question {re.escape(number)}\b")
        places = [index for index, cell in enumerate(cells) if heading.match(cell.source)]
        pieces = _added_below(cells[places[0] + 1 :]) if places else []
    pieces = [piece.replace(PLACEHOLDER, "").strip() for piece in pieces]
    return "\n\n".join(dict.fromkeys(filter(None, pieces)))[:MAX_CHARACTERS]


def _under_heading(source: str, number: str) -> str | None:
    _, *pieces = _HEADING.split(source)
    texts = [text for found, text in zip(pieces[::2], pieces[1::2], strict=True) if found == number]
    return _NEXT_SECTION.split("\n".join(texts))[0] if texts else None


def _added_below(cells: Sequence[Cell]) -> list[str]:
    added = []
    for cell in cells:
        source = cell.source
        if (
            cell.is_locked
            or re.match(r"q\d+_|question-", cell.name)
            or _NEXT_SECTION.search(source)
        ):
            break
        if _HEADING.search(source) or _ANSWER_LINE.search(source):
            break
        if not cell.is_code:
            added.append(source)
        elif source.strip() and not source.startswith("#@title") and "polemark" not in source:
            added.append(f"````\n{source.strip()}\n````")
    return added
