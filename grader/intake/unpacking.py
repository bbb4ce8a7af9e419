"""Copying one student's files into a scratch folder, within limits and with zips opened."""

import re
import shutil
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from .entries import (
    CHECKPOINTS,
    MEGABYTE,
    READ_ERRORS,
    Entry,
    Parts,
    SizeLimits,
    is_zip,
    zip_entries,
)
from .notebooks import has_notebook_name

_LONGEST_NAME_BYTES = 150
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


@dataclass(frozen=True)
class Unpacked:
    path: Path
    origin: str


class Unpacker:
    """`faults` says which of the student's files were left out, and why."""

    def __init__(self, limits: SizeLimits, room: int) -> None:
        self.faults: list[str] = []
        self.bytes_used = 0
        self._limits, self._room = limits, room
        self._files = 0

    def unpack(
        self, files: Iterable[tuple[Parts, Entry]], folder: Path, depth: int = 0
    ) -> list[Unpacked]:
        """Notebooks go first and small files next, so that a limit costs what matters least."""
        unpacked: list[Unpacked] = []
        for inner, entry in sorted(files, key=_importance):
            path = self._copy(entry, folder, inner)
            if path is not None:
                unpacked.append(Unpacked(path, entry.name))
                if is_zip(path.name):
                    unpacked += self._open_zip(path, entry, depth + 1)
        return unpacked

    def _copy(self, entry: Entry, folder: Path, inner: Parts) -> Path | None:
        fault = entry.fault or self._over_limit(entry.size)
        if not fault:
            self._files += 1
            self.bytes_used += entry.size
            path = _unused(folder.joinpath(*map(_safe_name, inner)))
            fault = _write(entry, path)
            if not fault:
                return path
        if CHECKPOINTS not in inner:
            self.faults.append(f'"{entry.name}" was left out: {fault}.')
        return None

    def _over_limit(self, size: int) -> str:
        limits = self._limits
        if size > limits.file_bytes:
            return f"it is larger than {limits.file_bytes / MEGABYTE:g} MB"
        if self.bytes_used + size > limits.student_bytes:
            return f"the student's files come to more than {limits.student_bytes / MEGABYTE:g} MB"
        if self._files >= limits.student_files:
            return f"the student has more than {limits.student_files} files"
        if self.bytes_used + size > self._room:
            return f"the class's files come to more than {limits.download_bytes / MEGABYTE:g} MB"
        return ""

    def _open_zip(self, path: Path, entry: Entry, depth: int) -> list[Unpacked]:
        if depth > self._limits.zip_depth:
            self.faults.append(f'"{entry.name}" was not opened: it lies within too many zips.')
            return []
        try:
            archive = zipfile.ZipFile(path)
        except READ_ERRORS:
            self.faults.append(f'"{entry.name}" was not opened: it is damaged or is not a zip.')
            return []
        with archive:
            members = [(m.parts[len(entry.parts) :], m) for m in zip_entries(archive, entry.parts)]
            # A zip of helper files is meant to be opened beside the notebook.
            is_whole = any(has_notebook_name(m.name) or is_zip(m.name) for _, m in members)
            folder = _unused(path.with_name(_safe_name(path.stem))) if is_whole else path.parent
            return self.unpack(members, folder, depth)


def _importance(file: tuple[Parts, Entry]) -> tuple[bool, bool, int]:
    inner, entry = file
    return CHECKPOINTS in inner, not has_notebook_name(inner[-1]), entry.size


def _write(entry: Entry, path: Path) -> str:
    """Why the file could not be copied, or "". zipfile reads no more than the declared size."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        target = path.open("xb")
    except OSError as error:
        return f"it could not be copied ({error.strerror})"
    try:
        with target, entry.open() as source:
            shutil.copyfileobj(source, target)
    except READ_ERRORS as error:
        path.unlink()
        cause = error.strerror if isinstance(error, OSError) else None
        return f"it could not be copied ({cause})" if cause else "it is damaged"
    return ""


def _safe_name(name: str) -> str:
    name = re.sub(r'[\0-\x1f<>:"/\\|?*]', "_", name).rstrip(". ") or "_"
    name = name.encode()[-_LONGEST_NAME_BYTES:].decode(errors="ignore")
    return f"_{name}" if _WINDOWS_DEVICE.match(name) else name


def _unused(path: Path) -> Path:
    candidate, number = path, 1
    try:
        while candidate.exists():
            number += 1
            candidate = path.with_stem(f"{path.stem} ({number})")
    except OSError:
        pass  # a path too long to look up is reported when it is written
    return candidate
