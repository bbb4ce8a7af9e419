"""Whether a submission answers the sheet that its student was given.

Who the student is comes from the submission's place. What a notebook claims can only raise a doubt.
"""

from ..generator.store import Release
from .responses import Extraction


class SheetCodes:
    def __init__(self, release: Release) -> None:
        self._release, self._holdings = release, release.holdings
        self._owners = {
            code: id
            for id, holding in self._holdings.items()
            for code in (*holding.earlier_codes, holding.code)
        }

    def doubts(self, student_id: str, found: Extraction) -> list[str]:
        """For a version of a paper exam, its label takes the place of the student's id."""
        holding, name = self._holdings.get(student_id), self._release.assignment
        if found.assignment not in (None, name):
            return [f'The notebook is for the assignment "{found.assignment[:40]}", not {name}.']
        others = [code for code in found.sheet_codes if holding is None or code != holding.code]
        return [self._doubt(student_id, code) for code in others[:3]]

    def _doubt(self, student_id: str, code: str) -> str:
        owner = self._owners.get(code)
        if owner is None:
            return f"Sheet {code} was not handed out for {self._release.assignment}."
        if owner == student_id:
            return f"It answers sheet {code}, whose questions a later revision has changed."
        return f"It is written on the handout of {owner}. It was marked against its sender's key."
