"""Reading files that people edit, and writing files that are never left half written."""

import codecs
import json
import re
import tomllib
import uuid
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from filelock import FileLock, Timeout

from ..solver.errors import InputError, Notice

_UTF16_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)

Parsed = TypeVar("Parsed")


class Damaged(InputError):
    """A stored file is missing or cannot be understood."""


def write_atomic(path: Path, content: str | bytes) -> None:
    """Replace `path` in one step, so that a killed run leaves the old file or the new one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        partial.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
        partial.replace(path)
    except PermissionError as error:
        raise InputError(
            f"{path} cannot be written. Close it if it is open in another program, "
            "or check its permissions."
        ) from error
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold `folder` against other runs. The lock dies with its process, so none goes stale."""
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / ".lock")
    try:
        lock.acquire(timeout=1)
    except Timeout:
        warnings.warn(
            f"Another run is using {folder}. Waiting for it to end.", Notice, stacklevel=1
        )
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def write_json(path: Path, data: Any, indent: int | None = 1) -> None:
    """With no indent it is several times as fast, for a large file that nobody reads."""
    write_atomic(path, json.dumps(data, ensure_ascii=False, indent=indent) + "\n")


def read_versioned_json(path: Path, newest_format: int) -> dict[str, Any]:
    """A file that Polemark stored, refused if it is damaged or from a later release."""
    try:
        data = json.loads(path.read_text(encoding="utf-8-sig"))
        version = int(data["format"])
    except FileNotFoundError:
        raise Damaged(f"{path} is missing. Restore it from a backup.") from None
    except (ValueError, KeyError, TypeError) as error:
        raise Damaged(f"{path} is damaged ({error}). Restore it from a backup.") from None
    require_known_format(path, version, newest_format)
    return data


def read_stored(
    path: Path, newest_format: int, parse: Callable[[dict[str, Any]], Parsed]
) -> Parsed:
    data = read_versioned_json(path, newest_format)
    try:
        return parse(data)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise Damaged(f"{path} is damaged ({error!r}). Restore it from a backup.") from None


def require_known_format(path: Path, version: int, newest_format: int) -> None:
    if version > newest_format:
        raise InputError(
            f"{path} has format {version}, and this Polemark reads up to {newest_format}. "
            "Upgrade Polemark."
        )


def read_text(path: Path) -> str:
    """A text file as editors save it: with or without a byte-order mark, with any line ends."""
    raw = path.read_bytes()
    try:
        text = raw.decode("utf-16" if raw.startswith(_UTF16_MARKS) else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: this is not UTF-8. Save it as UTF-8.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {error}.{_toml_hint(str(error), text)}") from None


def _toml_hint(fault: str, text: str) -> str:
    line = re.search(r"at line (\d+)", fault)
    if line and "\N{NO-BREAK SPACE}" in text.split("\n")[int(line[1]) - 1]:
        return " The line has a no-break space, as pasted text may: type it again."
    if fault.startswith(("Invalid value", "Illegal character")):
        return ' Text needs straight quotes: title = "Homework 1".'
    return ""
