"""Matching the names that people give to files and folders: s01, s01_hw1.ipynb, hw1 - s01."""

import re

from ...generator.roster import Student
from .directory import Directory
from .verdict import Verdict, one_of

_SUFFIX = re.compile(r"\.ipynb.*|\.[A-Za-z][A-Za-z0-9]{0,4}$", re.IGNORECASE)
_COPY_NUMBER = re.compile(r" ?\(\d{1,2}\)")
_WORD = re.compile(r"[^\s_\-.,+()\[\]]+")
_MOST_WORDS = 12
_SHORTEST_NUMBER = 4
_EVERYDAY_WORDS = frozenset(
    {"hw", "homework", "assignment", "exercise", "lab", "ps", "set", "problem", "week", "exam"}
    | {"copy", "of", "my", "final", "late", "new", "old", "answers", "solution", "solutions"}
    | {"submission", "submitted", "attempt", "notebook", "untitled", "helper", "helpers", "data"}
)


class PlainNames:
    def __init__(self, directory: Directory, assignment: str) -> None:
        self._directory = directory
        self._assignment = assignment.casefold()
        self._everyday = _EVERYDAY_WORDS | set(_WORD.findall(self._assignment))
        self._known: dict[tuple[str, bool], Verdict | None] = {}

    def match(self, part: str, is_file: bool) -> Verdict | None:
        """None if the name says nothing of anybody."""
        if (part, is_file) not in self._known:
            self._known[part, is_file] = self._match(_SUFFIX.sub("", part) if is_file else part)
        return self._known[part, is_file]

    def _match(self, text: str) -> Verdict | None:
        if text.casefold() == self._assignment:
            return None
        if students := self._lookup(text):
            return one_of(students, text)
        text = _COPY_NUMBER.sub("", text)
        words = list(_WORD.finditer(text))[:_MOST_WORDS]
        runs = self._longest_runs(text, words)
        if not runs:
            return None
        # A name that two students share is settled by an id beside it.
        groups = [set(students) for students in runs.values()]
        students = sorted(set.intersection(*groups) or set.union(*groups), key=lambda s: s.id)
        is_doubtful = all(self._may_be_part_of_a_name(words, run) for run in runs)
        doubt = f'Matched by only a part of the name "{text}". Check whose work it is.'
        return one_of(students, text, doubt if is_doubtful else "")

    def _lookup(self, text: str) -> list[Student]:
        return self._directory.with_identifier(text) or self._directory.with_name(text)

    def _longest_runs(self, text: str, words: list[re.Match[str]]) -> dict[range, list[Student]]:
        """The runs of words that name a student and lie within no longer such run."""
        runs: dict[range, list[Student]] = {}
        reached = 0
        for start in range(len(words)):
            for stop in range(len(words), max(start, reached), -1):
                piece = text[words[start].start() : words[stop - 1].end()]
                # In "hw 2" and "v_2" the number is no student's.
                is_count = piece.isdigit() and len(piece) < _SHORTEST_NUMBER and start > 0
                if is_count or piece.casefold() in self._everyday:
                    continue
                if students := self._lookup(piece):
                    runs[range(start, stop)], reached = students, stop
                    break
        return runs

    def _may_be_part_of_a_name(self, words: list[re.Match[str]], run: range) -> bool:
        """As "ann" is in "ann_lee", and "12" in "12-03-2026"."""
        inside = "".join(words[at][0] for at in run)
        beside = [words[at][0] for at in (run.start - 1, run.stop) if 0 <= at < len(words)]
        if inside.isdigit():
            return len(inside) <= _SHORTEST_NUMBER and any(word.isdigit() for word in beside)
        unknown = [word for word in beside if word.casefold() not in self._everyday]
        return inside.isalpha() and any(re.fullmatch(r"[^\W\d]{3,}\d*", word) for word in unknown)
