"""Whether a submission answers the sheet that its student was given.

Who the student is comes from the submission's place. What a notebook claims can only raise a doubt.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from ..generator.sheet import Sheet
from ..generator.store import Holding, Release
from .records import Record
from .responses import Extraction

Value = TypeVar("Value")

_RENUMBERED = "The assignment has changed since your sheet. This page uses its new numbering."


class SheetCodes:
    def __init__(self, release: Release) -> None:
        self._release, self._holdings = release, release.holdings
        self._owners = {
            code: id
            for id, holding in self._holdings.items()
            for code in (*holding.earlier_codes, holding.code)
        }

    def checked(self, holder: str, record: Record) -> Record:
        """The record under today's variables, with any doubt about the sheet that it answers."""
        found = record.extraction
        doubts = self._doubts(holder, found, record.is_on_paper)
        if (moves := moves_since(self._holdings[holder], found)) is not None:
            responses, written = _moved(found.responses, moves), _moved(found.written, moves)
            notes = [_RENUMBERED, *found.notes]
            found = replace(found, responses=responses, written=written, notes=notes)
            record = replace(record, extraction=found, awarded=_moved(record.awarded, moves))
        return replace(record, review=(*record.review, *doubts))

    def _doubts(self, student_id: str, found: Extraction, is_on_paper: bool) -> list[str]:
        """For a version of a paper exam, its label takes the place of the student's id."""
        holding, name = self._holdings[student_id], self._release.assignment
        if found.assignment not in (None, name):
            return [f'The notebook is for the assignment "{found.assignment[:40]}", not {name}.']
        others = [code for code in found.sheet_codes if code != holding.code]
        if moves_since(holding, found) and not is_on_paper:
            return []  # the answers follow their questions, and `unanswered` tells of any gap
        return [self._doubt(student_id, code) for code in others[:3]]

    def _doubt(self, student_id: str, code: str) -> str:
        owner = self._owners.get(code)
        if owner is None:
            return f"Sheet {code} was not handed out for {self._release.assignment}."
        if owner == student_id:
            return f"It answers sheet {code}, whose questions a later revision has changed."
        return f"It is written on the handout of {owner}. It was marked against its sender's key."


def moves_since(holding: Holding, found: Extraction) -> dict[str, str] | None:
    """For work on a sheet that a revision has replaced, today's name for each of its variables."""
    codes = found.sheet_codes
    is_earlier = len(codes) == 1 and codes[0] in holding.earlier_codes
    return holding.moves_from(codes[0]) if is_earlier else None


def unanswered(sheet: Sheet, record: Record) -> list[str]:
    """A doubt if the sheet has parts that were not even looked for in the notebook."""
    found = record.extraction
    sought = found.responses.keys() | found.written.keys()
    absent = [name for each in sheet.questions for name in each.variables if name not in sought]
    if record.is_on_paper or not (sought and absent):
        return []
    return [f"A later revision has changed the questions, and it lacks {', '.join(absent)}."]


def _moved(values: Mapping[str, Value], moves: Mapping[str, str]) -> dict[str, Value]:
    return {moves[name]: value for name, value in values.items() if name in moves}
