"""One student's files, sorted into attempts."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from pathlib import Path

from .entries import CHECKPOINTS, Entry, Parts, SizeLimits
from .model import Attempt, Submission
from .nbgrader_tree import BOOKKEEPING, TIMESTAMP
from .notebooks import base_name, has_notebook_content, has_notebook_name, promise
from .ownership import Owned
from .times import nbgrader_time
from .unpacking import Unpacked, Unpacker

_MOST_LISTED = 5
_CANVAS_COPY_NUMBER = re.compile(r"-\d{1,2}(?=\.\w+$)")


@dataclass(frozen=True)
class Settings:
    assignment: str
    timezone: tzinfo
    limits: SizeLimits


@dataclass(frozen=True)
class _Delivery:
    """The files that arrived together."""

    folder: Path
    time: datetime | None
    late: bool
    notebooks: list[Unpacked]
    others: list[Unpacked]
    autosaves: list[Unpacked]


@dataclass(frozen=True)
class _Candidate:
    """`upload` is Canvas's number for the file, which grows with time."""

    notebook: Unpacked
    delivery: _Delivery
    upload: int


def build_submission(
    student_id: str, files: Sequence[Owned], folder: Path, unpacker: Unpacker, settings: Settings
) -> Submission:
    review = [file.verdict.reason for file in files if file.verdict.reason]
    deliveries = [
        _unpack(group, time, folder / str(number), unpacker)
        for number, (time, group) in enumerate(_by_time(files, settings.timezone, review), start=1)
    ]
    review += unpacker.faults[:_MOST_LISTED]
    if unpacker.faults[_MOST_LISTED:]:
        review.append(f"{len(unpacker.faults) - _MOST_LISTED} more files were left out.")
    candidates = _candidates(files, deliveries, review)
    if candidates:
        candidates = _in_order(candidates, settings.assignment, review)
        attempts = [
            _attempt(c, deliveries) for c in candidates[: settings.limits.student_notebooks]
        ]
    else:
        attempts = [_without_notebook(files, deliveries, review)]
    return Submission(student_id, attempts, list(dict.fromkeys(review)))


def _by_time(
    files: Sequence[Owned], timezone: tzinfo, review: list[str]
) -> list[tuple[datetime | None, list[Owned]]]:
    """Newest first, and those with no time last."""
    stamps = {
        file.entry.parts[:-1]: _stamp(file.entry, review)
        for file in files
        if file.lms_name is None and file.entry.parts[-1] == TIMESTAMP
    }
    groups: dict[tuple[datetime | None, object], list[Owned]] = defaultdict(list)
    for file in files:
        parts, name = file.entry.parts, file.lms_name
        if name is None:
            folders = (parts[:depth] for depth in range(len(parts)))
            time = next((stamps[folder] for folder in folders if folder in stamps), None)
            groups[time, None].append(file)
            continue
        if name.stamp and name.local_time is None:
            review.append(f'The time "{name.stamp}" could not be read. Check if it was late.')
        time = name.local_time and name.local_time.replace(tzinfo=timezone)
        groups[time, name.stamp].append(file)
    timed = [(time, group) for (time, _), group in groups.items()]
    return sorted(timed, key=lambda pair: -pair[0].timestamp() if pair[0] else float("inf"))


def _stamp(entry: Entry, review: list[str]) -> datetime | None:
    time = nbgrader_time(entry.head(200).decode("utf-8-sig", "replace"))
    if time is None:
        review.append(f'The time in "{entry.name}" could not be read. Check if it was late.')
    return time


def _unpack(
    files: Sequence[Owned], time: datetime | None, folder: Path, unpacker: Unpacker
) -> _Delivery:
    named = [(file.inner, file.entry) for file in files if file.inner[-1] not in BOOKKEEPING]
    taken = {inner for inner, _ in named}
    # Only the student knows whether the "-1" of helpers-1.py is theirs, so both names are given.
    for file in sorted(files, key=_upload, reverse=True):
        if (inner := _likely_original(file)) not in taken and file.inner in taken:
            named.append((inner, file.entry))
            taken.add(inner)
    unpacked = unpacker.unpack(named, folder)
    saved = [file for file in unpacked if f"{CHECKPOINTS}/" not in file.origin]
    notebooks = [file for file in saved if has_notebook_name(file.path.name)]
    notebooks = notebooks or [file for file in saved if has_notebook_content(file.path)]
    return _Delivery(
        folder,
        time,
        late=any(file.lms_name.late for file in files if file.lms_name),
        notebooks=notebooks,
        others=[file for file in saved if file not in notebooks],
        autosaves=[f for f in unpacked if f not in saved and has_notebook_name(f.path.name)],
    )


def _upload(file: Owned) -> int:
    return file.lms_name.upload if file.lms_name else 0


def _likely_original(file: Owned) -> Parts:
    """A helper file's name without the number that Canvas, or the id that a person, added."""
    name = file.inner[-1]
    if file.place != file.entry.parts or has_notebook_name(name) or name.lower().endswith(".zip"):
        return file.inner
    if file.lms_name is None:
        return (re.sub(rf"(?i)^{re.escape(file.verdict.student_id or '')}[ _-]+(?=.)", "", name),)
    return (_CANVAS_COPY_NUMBER.sub("", name),) if file.lms_name.lms == "canvas" else file.inner


def _candidates(
    files: Sequence[Owned], deliveries: Sequence[_Delivery], review: list[str]
) -> list[_Candidate]:
    uploads = {file.entry.name: _upload(file) for file in files}
    found = [(notebook, delivery) for delivery in deliveries for notebook in delivery.notebooks]
    if found and not deliveries[0].notebooks and deliveries[0].time is not None:
        review.append("The newest attempt has no notebook, so an earlier one was taken.")
    if not found:
        found = [(notebook, delivery) for delivery in deliveries for notebook in delivery.autosaves]
        if found:
            review.append(f'The only notebook is an autosaved copy, "{found[0][0].origin}".')
    return [_Candidate(n, delivery, uploads.get(n.origin, 0)) for n, delivery in found]


def _in_order(candidates: list[_Candidate], assignment: str, review: list[str]) -> list[_Candidate]:
    """Newest first. Where nothing says which is newer, the likeliest is first."""
    if len(candidates) == 1:
        return candidates
    names = {base_name(candidate.notebook.path.name) for candidate in candidates}
    are_versions = len(names) == 1 and all(candidate.upload for candidate in candidates)
    distinct: dict[tuple[datetime | None, bytes], tuple[tuple, _Candidate]] = {}
    for candidate in candidates:
        path, time = candidate.notebook.path, candidate.delivery.time
        content = path.read_bytes()
        rank = (
            time.timestamp() if time else float("-inf"),
            candidate.upload if are_versions else 0,
            promise(path.name, content, assignment),
        )
        distinct.setdefault((time, hashlib.sha256(content).digest()), (rank, candidate))
    ordered = [pair[1] for pair in sorted(distinct.values(), key=lambda p: p[0], reverse=True)]
    best = ordered[0]
    rivals = [c.notebook for c in ordered[1:] if c.delivery.time in (best.delivery.time, None)]
    if rivals and not are_versions:
        review.append(
            f"There are {len(rivals) + 1} notebooks, and nothing says which is meant. "
            f'"{best.notebook.origin}" was preferred to {_listed(rivals)}.'
        )
    return ordered


def _attempt(candidate: _Candidate, deliveries: Sequence[_Delivery]) -> Attempt:
    notebook, own = candidate.notebook, candidate.delivery
    helpers = _children(notebook.path.parent, own.others)
    # Students who hand in again often send only the file that changed.
    position = next(at for at, delivery in enumerate(deliveries) if delivery is own)
    later = [delivery for delivery in deliveries[:position] if not delivery.notebooks]
    for delivery in (own, *deliveries[position + 1 :], *later):
        wrappers = _children(delivery.folder, delivery.notebooks)
        for name, path in _children(delivery.folder, delivery.others).items():
            if name not in wrappers and path.stem not in wrappers:
                helpers.setdefault(name, path)
    files = [helpers[name] for name in sorted(helpers)]
    return Attempt(notebook.path, notebook.origin, files, own.time, own.late)


def _children(folder: Path, files: Sequence[Unpacked]) -> dict[str, Path]:
    """The files and folders directly in `folder` that are, or hold, one of `files`."""
    depth, start = len(folder.parts), folder.parts
    names = {file.path.parts[depth] for file in files if file.path.parts[:depth] == start}
    return {name: folder / name for name in names}


def _without_notebook(
    files: Sequence[Owned], deliveries: Sequence[_Delivery], review: list[str]
) -> Attempt:
    instead = [file for delivery in deliveries for file in delivery.others]
    only = f", only {_listed(instead)}" if instead else ""
    review.append(f"No notebook that can be opened was handed in{only}.")
    origin = instead[0].origin if instead else files[0].entry.name
    newest = deliveries[0]
    return Attempt(None, origin, [file.path for file in instead], newest.time, newest.late)


def _listed(files: Sequence[Unpacked]) -> str:
    origins = list(dict.fromkeys(file.origin for file in files))
    more = f" and {len(origins) - _MOST_LISTED} more" if origins[_MOST_LISTED:] else ""
    return ", ".join(f'"{origin}"' for origin in origins[:_MOST_LISTED]) + more
