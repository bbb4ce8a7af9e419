"""Telling notebooks from other files, and which of several is likeliest to be the one meant."""

import re
from pathlib import Path

_NOTEBOOK_NAME = re.compile(r"\.ipynb(?:[ _-]*\(?\d*\)?|\.json|\.txt)*$", re.IGNORECASE)
_LONGEST_ENDING = 22
_ANSWER = re.compile(rb"q\d+_\w+ *= *(?!\.\.\.|None|[ =])")
_COPY_MARKS = re.compile(r"^copy of |(-\d+| ?\(\d+\))+$")
_SNIFFED_BYTES = 4096


def has_notebook_name(name: str) -> bool:
    """Browsers and mail programs add .json, .txt or a number to the name."""
    return _NOTEBOOK_NAME.search(name[-_LONGEST_ENDING:]) is not None


def has_notebook_content(path: Path) -> bool:
    with path.open("rb") as file:
        head = file.read(_SNIFFED_BYTES).lstrip(b"\xef\xbb\xbf \t\r\n")
    return head.startswith(b"{") and (b'"cell_type"' in head or b'"nbformat"' in head)


def base_name(name: str) -> str:
    """The name without its suffix or any mark of a copy: "Copy of hw1 (1).ipynb" is "hw1"."""
    return _COPY_MARKS.sub("", name.casefold().partition(".ipynb")[0])


def promise(name: str, content: bytes, assignment: str) -> tuple[bool, bool, int, list[int]]:
    """Higher for a notebook with answers, named for the assignment, fuller, and copied later."""
    answers = len(set(_ANSWER.findall(content)))
    numbers = [int(number) for number in re.findall(r"\d+", name)]
    is_named = re.search(rf"{re.escape(assignment.casefold())}(?!\d)", name.casefold()) is not None
    return answers > 0, is_named, answers, numbers
