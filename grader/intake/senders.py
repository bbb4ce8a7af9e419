"""Matching the people whom an LMS names to the students of the roster."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from enum import IntEnum

from .directory import Directory, name_words
from .lms_names import LmsName
from .verdict import Verdict, one_of

Sender = tuple[str, str]

_ROSTER_ADVICE = {
    "canvas": "Canvas's gradebook export",
    "moodle": "this assignment's grading worksheet",
    "blackboard": "Blackboard's gradebook export",
}


class _Evidence(IntEnum):
    NONE = 0
    NUMBER_ALONE = 1
    NAME = 2
    IDENTIFIER = 3


def match_senders(
    names: Iterable[LmsName], directory: Directory, receipt_names: Mapping[Sender, str]
) -> dict[Sender, Verdict]:
    """Two senders are two people, so a student goes only to the one with better evidence."""
    senders = {name.sender: name for name in names}
    matcher = _Matcher(list(senders.values()), directory, receipt_names)
    found = {sender: matcher.match(name) for sender, name in senders.items()}
    rivals: dict[str | None, list[_Evidence]] = defaultdict(list)
    for verdict, evidence in found.values():
        rivals[verdict.student_id].append(evidence)
    verdicts = {}
    for sender, (verdict, evidence) in found.items():
        if verdict.student_id and sum(e >= evidence for e in rivals[verdict.student_id]) > 1:
            reason = f"More than one person in the download could be {verdict.student_id}."
            verdict = Verdict(None, reason)
        verdicts[sender] = verdict
    return verdicts


class _Matcher:
    def __init__(
        self, names: list[LmsName], directory: Directory, receipt_names: Mapping[Sender, str]
    ) -> None:
        self._directory = directory
        self._receipt_names = receipt_names
        titled = [name.name for name in names if name.lms == "blackboard"]
        self._shared_title = os.path.commonprefix(titled)  # noqa: RUF071 (text, not paths)
        # Moodle numbers its participants afresh for each assignment, so a roster's numbers
        # rule a stranger out only if they are the ones that this download uses.
        self._numbered = {n.lms for n in names if directory.with_lms_number(n.lms, n.number)}

    def match(self, sender: LmsName) -> tuple[Verdict, _Evidence]:
        found = self._by_username(sender) if sender.lms == "blackboard" else self._by_number(sender)
        return found or (Verdict(None, self._why_not(sender)), _Evidence.NONE)

    def _by_number(self, sender: LmsName) -> tuple[Verdict, _Evidence] | None:
        directory = self._directory
        if sender.lms in self._numbered:
            listed = directory.with_lms_number(sender.lms, sender.number)
            return (one_of(listed, sender.number), _Evidence.IDENTIFIER) if listed else None
        # The roster's ids may be this LMS's numbers, or may equal them by accident.
        numbered = directory.with_identifier(sender.number)
        pieces = [sender.name, *re.split("_| - ", sender.name)]
        named = next(filter(None, map(directory.with_name, pieces)), [])
        identified = next(filter(None, map(directory.with_identifier, pieces)), [])
        if both := [student for student in named if student in numbered + identified]:
            return one_of(both, sender.name), _Evidence.IDENTIFIER
        if named or identified:
            return one_of(named or identified, sender.name), _Evidence.NAME
        if len(numbered) != 1:
            return None
        words, squeezed = name_words(numbered[0].name), "".join(name_words(sender.name))
        if words and not any(word in squeezed for word in words if len(word) > 2):
            return None
        doubt = f'Matched by the number {sender.number} alone: the download says "{sender.name}".'
        is_plain = sender.lms == "canvas" and not words
        return Verdict(numbered[0].id, "" if is_plain else doubt), _Evidence.NUMBER_ALONE

    def _by_username(self, sender: LmsName) -> tuple[Verdict, _Evidence] | None:
        # Titles and user names can both hold "_"; the title is what all the files share.
        title_end = len(self._shared_title) if "_" in self._shared_title else len(sender.name)
        for cut in re.finditer("_", sender.name[:title_end]):
            username = sender.name[cut.end() :]
            if listed := self._directory.with_identifier(username):
                return one_of(listed, username), _Evidence.IDENTIFIER
        name = self._receipt_names.get(sender.sender, "")
        named = self._directory.with_name(name)
        return (one_of(named, name), _Evidence.NAME) if named else None

    def _why_not(self, sender: LmsName) -> str:
        if sender.number.startswith("anon_"):
            return "Canvas hides who sent this. Turn anonymous grading off and download again."
        if sender.lms == "blackboard":
            who = f'the user name in "{sender.name}"'
        elif sender.lms in self._numbered:
            who = f'the {sender.lms.title()} number {sender.number} ("{sender.name}")'
        else:
            who = f'the name "{sender.name}"'
        advice = _ROSTER_ADVICE.get(sender.lms)
        mend = f" Add the student, or use {advice} as the roster." if advice else ""
        return f"Nobody in the roster has {who}.{mend}"
