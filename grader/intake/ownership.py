"""Deciding whose each file is, from its place and its name and never from its content."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...solver.errors import InputError
from .directory import Directory
from .entries import CHECKPOINTS, Entry, Parts
from .lms_names import LmsName, find_lms_name
from .model import Unmatched
from .plain_names import PlainNames
from .receipts import Receipt, read_receipt
from .senders import Sender, match_senders
from .verdict import Verdict

_NOBODY = Verdict(None, "No student's id, address or name is in this name.")


@dataclass(frozen=True)
class Owned:
    """A file and its owner. `depth` is the part of its path that says whose it is."""

    entry: Entry
    depth: int
    verdict: Verdict
    lms_name: LmsName | None = None
    original_name: str = ""

    @property
    def place(self) -> Parts:
        return self.entry.parts[: self.depth + 1]

    @property
    def inner(self) -> Parts:
        """The file's path as the student had it."""
        parts = self.entry.parts
        own_name = self.original_name or (self.lms_name.file if self.lms_name else "")
        return (*filter(None, [own_name]), *parts[self.depth + 1 :]) or parts[-1:]


@dataclass(frozen=True)
class Ownership:
    by_student: dict[str, list[Owned]]
    unmatched: list[Unmatched]


def decide_ownership(
    entries: Sequence[Entry], directory: Directory, assignment: str, assigned: Mapping[str, str]
) -> Ownership:
    by_hand, unused = _assigned_places(entries, assigned, directory)
    owners = _Owners(entries, PlainNames(directory, assignment), directory, by_hand)
    files = [owners.of(entry) for entry in entries]
    by_student: dict[str, list[Owned]] = defaultdict(list)
    for file in files:
        if file.verdict.student_id is not None:
            by_student[file.verdict.student_id].append(file)
    return Ownership(dict(by_student), _unmatched(files) + unused)


class _Owners:
    def __init__(
        self,
        entries: Sequence[Entry],
        plain: PlainNames,
        directory: Directory,
        by_hand: dict[Parts, str],
    ) -> None:
        self._plain, self._by_hand = plain, by_hand
        self._wrappers = _wrapper_depth(entries, plain)
        self._lms_names = {
            entry.parts: found
            for entry in entries
            if (found := find_lms_name(entry.parts)) and not self._is_students_own(entry, *found)
        }
        self._receipts: dict[tuple[Sender, str], Receipt] = {}
        self._senders_by_hand: dict[Sender, Verdict] = {}
        for entry in entries:
            if entry.parts in self._lms_names:
                self._note(entry, self._lms_names[entry.parts][1])
        names = [n for _, n in self._lms_names.values() if n.sender not in self._senders_by_hand]
        on_receipts = {sender: r.student_name for (sender, _), r in self._receipts.items()}
        self._senders = match_senders(names, directory, on_receipts) | self._senders_by_hand

    def of(self, entry: Entry) -> Owned:
        by_hand = self._assigned(entry)
        if entry.parts not in self._lms_names:
            return by_hand or self._by_plain_name(entry, len(entry.parts))
        depth, name = self._lms_names[entry.parts]
        receipt = self._receipts.get((name.sender, name.stamp))
        original = receipt.original_names.get(entry.parts[depth], "") if receipt else ""
        verdict = by_hand.verdict if by_hand else self._senders[name.sender]
        return Owned(entry, depth, verdict, name, original)

    def _note(self, entry: Entry, name: LmsName) -> None:
        if name.lms == "blackboard" and not name.file:
            self._receipts[name.sender, name.stamp] = read_receipt(entry)
        if by_hand := self._assigned(entry):
            self._senders_by_hand[name.sender] = by_hand.verdict

    def _is_students_own(self, entry: Entry, depth: int, name: LmsName) -> bool:
        """Whether a name that looks like an LMS's lies in a folder that is already somebody's."""
        return self._by_plain_name(entry, depth).verdict.student_id is not None and (
            name.lms in ("canvas", "blackboard")
        )

    def _assigned(self, entry: Entry) -> Owned | None:
        for depth in reversed(range(len(entry.parts) if self._by_hand else 0)):
            if student_id := self._by_hand.get(entry.parts[: depth + 1]):
                return Owned(entry, depth, Verdict(student_id))
        return None

    def _by_plain_name(self, entry: Entry, stop: int) -> Owned:
        """The outermost name wins: a classmate's file in one's own folder is one's own."""
        last = len(entry.parts) - 1
        for depth in range(self._wrappers, stop):
            if verdict := self._plain.match(entry.parts[depth], is_file=depth == last):
                return Owned(entry, depth, verdict)
        return Owned(entry, min(self._wrappers, last), _NOBODY)


def _wrapper_depth(entries: Sequence[Entry], plain: PlainNames) -> int:
    """How many folders merely wrap the whole class, even if one has a student's id for a name."""
    depth = 0
    while entries and all(len(entry.parts) > depth + 1 for entry in entries):
        if len({entry.parts[depth] for entry in entries}) > 1:
            break
        below = {(entry.parts[depth + 1], len(entry.parts) == depth + 2) for entry in entries}
        students = {verdict.student_id for name in below if (verdict := plain.match(*name))}
        holds_only_files = all(is_file for _, is_file in below)
        is_named = plain.match(entries[0].parts[depth], is_file=False) is not None
        holds_class = any(find_lms_name([name]) for name, _ in below) and len(below) > 1
        if len(students) < 2 and not holds_class and (is_named or holds_only_files):
            break
        depth += 1
    return depth


def _unmatched(files: Sequence[Owned]) -> list[Unmatched]:
    """One line for each stray file, or for the widest folder that holds only strays."""
    shared = {
        file.entry.parts[:depth]
        for file in files
        if file.verdict is not _NOBODY
        for depth in range(1, file.depth + 1)
    }
    reasons: dict[Parts, str] = {}
    for file in files:
        parts, place = file.entry.parts, file.place
        if file.verdict.student_id is not None or CHECKPOINTS in parts:
            continue
        while file.verdict is _NOBODY and place in shared and place != parts:
            place = parts[: len(place) + 1]
        # Brightspace adds a table of contents to its download.
        if place[-1] != "index.html":
            fault = f" It was not read: {file.entry.fault}." if file.entry.fault else ""
            reasons.setdefault(place, file.verdict.reason + (fault if place == parts else ""))
    return [Unmatched("/".join(place), reason) for place, reason in reasons.items()]


def _assigned_places(
    entries: Sequence[Entry], assigned: Mapping[str, str], directory: Directory
) -> tuple[dict[Parts, str], list[Unmatched]]:
    """Each name may be a whole path, or the end of exactly one."""
    places: dict[str, set[Parts]] = defaultdict(set)
    for entry in entries if assigned else ():
        for depth, part in enumerate(entry.parts):
            places[part].add(entry.parts[: depth + 1])
    by_hand, unused = {}, []
    for name, student in assigned.items():
        students = directory.with_identifier(student)
        if len(students) != 1:
            raise InputError(
                f'"{name}" is assigned to "{student}", which is not the id of a student in the '
                "roster. Correct the id, or add the student."
            )
        tail = tuple(name.replace("\\", "/").strip("/").split("/"))
        fitting = [place for place in places[tail[-1]] if place[-len(tail) :] == tail]
        if tail in fitting or len(fitting) == 1:
            by_hand[tail if tail in fitting else fitting[0]] = students[0].id
        elif fitting:
            raise InputError(
                f'"{name}" is assigned to "{student}", but {len(fitting)} files or folders have '
                f'that name. Give the whole path, such as "{"/".join(min(fitting))}".'
            )
        else:
            unused.append(
                Unmatched(name, f"It is assigned to {student}, but there is no such file.")
            )
    return by_hand, unused
