"""The way in: list the files, decide whose they are, and unpack each student's."""

import shutil
import zipfile
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from datetime import UTC, tzinfo
from itertools import islice
from pathlib import Path
from zoneinfo import ZoneInfo

from ...generator.roster import Student
from ...solver.errors import InputError
from .attempts import Settings, build_submission
from .directory import Directory
from .entries import (
    READ_ERRORS,
    Entry,
    SizeLimits,
    file_entry,
    folder_entries,
    is_zip,
    zip_entries,
)
from .model import Intake, Submission
from .nbgrader_tree import is_nbgrader_tree, of_assignment
from .notebooks import has_notebook_name
from .ownership import Owned, decide_ownership
from .unpacking import Unpacker

_LIMITS = SizeLimits()


def collect(
    source: Path,
    students: Sequence[Student],
    assignment: str,
    scratch: Path,
    *,
    assigned: Mapping[str, str] | None = None,
    timezone: tzinfo | str | None = None,
    limits: SizeLimits = _LIMITS,
) -> Intake:
    """Find each student's work in `source`, which is only read, and copy it under `scratch`.

    `scratch/intake` is emptied first. `assigned` maps a file or folder to a student's id.
    `timezone` is that of the times in Blackboard's and Brightspace's file names (UTC if None).
    A student who handed in nothing has no submission.
    """
    source, folder = _submissions_in(source), scratch.resolve() / "intake"
    if source.is_relative_to(folder):
        raise InputError(f"{source} is in Polemark's scratch folder. Move it somewhere else.")
    directory, assigned = Directory(students), assigned or {}
    zone = ZoneInfo(timezone) if isinstance(timezone, str) else timezone or UTC
    with ExitStack() as open_zips:
        entries = _counted(source, _entries(source, folder, open_zips), limits)
        owners = decide_ownership(entries, directory, assignment, assigned)
        if not owners.by_student:
            entries = _counted(source, _second_reading(source, entries, open_zips), limits)
            second = decide_ownership(entries, directory, assignment, assigned)
            owners = second if second.by_student else owners
        kind = _kind(owners.by_student)
        if kind == "folder" and is_nbgrader_tree(owners.by_student, source.stem):
            kind = "nbgrader"
        in_roster_order = {
            student.id: files
            for student in students
            if (own := owners.by_student.get(student.id))
            and (files := of_assignment(own, assignment, in_tree=kind == "nbgrader"))
        }
        submissions = _submissions(in_roster_order, folder, Settings(assignment, zone, limits))
    return Intake(kind, submissions, owners.unmatched)


def _submissions_in(source: Path) -> Path:
    if not source.exists():
        raise InputError(f"{source} does not exist. Give a folder of submissions or an LMS's zip.")
    # A course folder also holds handouts and autograded copies under the students' ids.
    marks = ("course.toml", "nbgrader_config.py", "gradebook.db")
    if source.is_dir() and any((source / mark).exists() for mark in marks):
        if not (source / "submitted").is_dir():
            raise InputError(f"{source} is a whole course. Give the folder or zip of submissions.")
        source /= "submitted"
    return source.resolve()


def _entries(source: Path, skip: Path, open_zips: ExitStack) -> Iterable[Entry]:
    if source.is_dir():
        return folder_entries(source, skip)
    if has_notebook_name(source.name):
        return [file_entry(source, (source.name,))]
    try:
        return zip_entries(open_zips.enter_context(zipfile.ZipFile(source)))
    except READ_ERRORS:
        raise InputError(
            f"{source} is not a zip, or is damaged or incomplete. Download it again, or unpack "
            "it and give the folder."
        ) from None


def _second_reading(source: Path, entries: list[Entry], open_zips: ExitStack) -> Iterable[Entry]:
    """When nothing matched: a folder that holds the download, or one student's own work."""
    if source.is_dir() and entries and all(is_zip(e.name) and not e.fault for e in entries):
        for entry in entries:
            try:
                archive = zipfile.ZipFile(open_zips.enter_context(entry.open()))
            except READ_ERRORS:
                yield entry
            else:
                yield from zip_entries(archive, (*entry.parts[:-1], entry.parts[-1][:-4]))
    else:
        outer = source.parent.name if has_notebook_name(source.name) else source.name
        outer = outer[:-4] if is_zip(outer) else outer
        if len({entry.parts[0] for entry in entries if has_notebook_name(entry.name)}) == 1:
            yield from (replace(entry, parts=(outer, *entry.parts)) for entry in entries)


def _counted(source: Path, entries: Iterable[Entry], limits: SizeLimits) -> list[Entry]:
    listed = list(islice(entries, limits.download_files + 1))
    if len(listed) > limits.download_files:
        raise InputError(
            f"{source} holds more than {limits.download_files} files. "
            "Give a folder or zip with only this assignment's submissions."
        )
    return listed


def _kind(by_student: Mapping[str, Sequence[Owned]]) -> str:
    names = (files[0].lms_name for files in by_student.values())
    kinds = Counter(name.lms if name else "folder" for name in names)
    return kinds.most_common(1)[0][0] if kinds else "folder"


def _submissions(
    by_student: Mapping[str, Sequence[Owned]], folder: Path, settings: Settings
) -> dict[str, Submission]:
    if folder.exists():
        shutil.rmtree(folder)
    room = settings.limits.download_bytes
    submissions = {}
    for student_id, files in by_student.items():
        unpacker = Unpacker(settings.limits, room)
        submissions[student_id] = build_submission(
            student_id, files, folder / student_id, unpacker, settings
        )
        room -= unpacker.bytes_used
    return submissions
