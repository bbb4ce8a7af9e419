"""The files of a folder or a zip, listed without trusting their names, sizes or types."""

import lzma
import os
import re
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

Parts = tuple[str, ...]

MEGABYTE = 1_000_000
CHECKPOINTS = ".ipynb_checkpoints"
READ_ERRORS = (
    *(OSError, EOFError, ValueError, RuntimeError),
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
)

_CLUTTER = frozenset(
    {"__macosx", "__pycache__", ".git", ".venv", "venv", "node_modules", "site-packages"}
    | {".ds_store", "thumbs.db", "desktop.ini", ".virtual_documents", ".gitkeep", ".gitignore"}
)
_DEEPEST_FOLDER = 20
_UTF8_FLAG, _PASSWORD_FLAG = 0x800, 0x1


@dataclass(frozen=True)
class SizeLimits:
    """Sizes are in bytes, after unpacking."""

    file_bytes: int = 100 * MEGABYTE
    student_bytes: int = 300 * MEGABYTE
    student_files: int = 1000
    student_notebooks: int = 20
    zip_depth: int = 2
    download_bytes: int = 20_000 * MEGABYTE
    download_files: int = 200_000


@dataclass(frozen=True)
class Entry:
    """One file. If it has a `fault`, it is never opened."""

    parts: Parts
    size: int
    open: Callable[[], IO[bytes]]
    fault: str = ""

    @property
    def name(self) -> str:
        return "/".join(self.parts)

    def head(self, size: int) -> bytes:
        """The first bytes, or none if the file cannot be read."""
        if self.fault:
            return b""
        try:
            with self.open() as stream:
                return stream.read(size)
        except READ_ERRORS:
            return b""


def is_zip(name: str) -> bool:
    return name.lower().endswith(".zip")


def file_entry(path: Path, parts: Parts) -> Entry:
    opener = partial(path.open, "rb")
    try:
        status = path.lstat()
    except OSError as error:
        return Entry(parts, 0, opener, f"it cannot be read ({error.strerror})")
    fault = "" if stat.S_ISREG(status.st_mode) else "it is a link or not an ordinary file"
    return Entry(parts, status.st_size, opener, fault)


def folder_entries(folder: Path, skip: Path, parts: Parts = ()) -> Iterator[Entry]:
    """Links are listed with a fault, and never followed."""
    try:
        with os.scandir(folder) as listing:
            children = sorted(listing, key=lambda child: child.name)
    except OSError as error:
        fault = f"the folder cannot be read ({error.strerror})"
        yield Entry(parts or (folder.name,), 0, partial(folder.open, "rb"), fault)
        return
    for child in children:
        path, inner = folder / child.name, (*parts, _readable(child.name))
        if _is_clutter(child.name) or path == skip:
            continue
        if child.is_dir(follow_symlinks=False) and len(inner) <= _DEEPEST_FOLDER:
            yield from folder_entries(path, skip, inner)
        else:
            yield file_entry(path, inner)


def zip_entries(archive: zipfile.ZipFile, prefix: Parts = ()) -> Iterator[Entry]:
    for member in archive.infolist():
        name = _member_name(member).replace("\\", "/")
        parts = tuple(part for part in name.split("/") if part not in ("", "."))
        if parts and not name.endswith("/") and not any(map(_is_clutter, parts)):
            opener = partial(archive.open, member)
            yield Entry((*prefix, *parts), member.file_size, opener, _member_fault(member, parts))


def _member_fault(member: zipfile.ZipInfo, parts: Parts) -> str:
    if ".." in parts:
        return "its path leads out of its folder"
    if len(parts) > _DEEPEST_FOLDER:
        return f"it lies more than {_DEEPEST_FOLDER} folders deep"
    if stat.S_ISLNK(member.external_attr >> 16):
        return "it is a link"
    if member.flag_bits & _PASSWORD_FLAG:
        return "it has a password"
    # Only for these two does zipfile bound the memory that one read can take.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return "it is compressed in an unusual way, so it must be unpacked by hand"
    return ""


def _member_name(member: zipfile.ZipInfo) -> str:
    if not member.flag_bits & _UTF8_FLAG:
        # Many programs write UTF-8 without saying so.
        try:
            return _readable(member.filename.encode("cp437").decode("utf-8"))
        except UnicodeError:
            pass
    return _readable(member.filename)


def _readable(name: str) -> str:
    if name.isascii():
        return name
    return unicodedata.normalize("NFC", re.sub("[\ud800-\udfff]", "\ufffd", name))


def _is_clutter(name: str) -> bool:
    return name.lower() in _CLUTTER or name.startswith(("._", "~$"))
