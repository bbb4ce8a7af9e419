"""What each LMS says about a file in the name that it gives the file or its folder."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from .entries import is_zip
from .times import blackboard_time, brightspace_time

_MOODLE = re.compile(
    r"(?P<prefix>(?P<name>.*?)_(?P<number>\d+)_assignsubmission_[a-z]+)_?(?P<file>.*)"
)
_BLACKBOARD = re.compile(
    r"(?P<name>.+?_.+?)_(?:attempt|[^\W\d_]+)_(?P<time>\d{4}(?:-\d\d){5})(?:_(?P<file>.+)|\.txt)"
)
_BRIGHTSPACE = re.compile(
    r"(?P<prefix>(?P<number>\d+)-\d+ ?- (?P<name>.+?) ?- "
    r"(?P<time>(?:[^\W\d_]+\.? \d\d?|\d\d?\.? [^\W\d_]+\.?),? \d{4}[^-]*?|\d{4}-\d\d-\d\d[^-]*?))"
    r"(?: ?- (?P<file>.+))?"
)
_CANVAS = re.compile(
    r"(?P<prefix>(?:(?P<name>.*?)_)??(?P<late>LATE_|late_)?(?:(?P<number>\d+)|anon_(?P<anon>[^_]+))"
    r"_(?:(?P<upload>\d+)_|(?=(?:text|link)\.html$)))(?P<file>.+)"
)


@dataclass(frozen=True)
class LmsName:
    """`file` is the student's own name for the file, or "" if this names a folder or a receipt.

    For Blackboard, `name` is the assignment's title and the user name, joined by "_".
    `prefix` is what the LMS needs to see in a name to take a feedback file back.
    """

    lms: str
    name: str
    number: str = ""
    file: str = ""
    prefix: str = ""
    stamp: str = ""
    local_time: datetime | None = None
    upload: int = 0
    late: bool = False

    @property
    def sender(self) -> tuple[str, str]:
        """The same for all of one person's files."""
        return self.lms, self.number or self.name


def read_lms_name(part: str, is_file: bool) -> LmsName | None:
    if "_assignsubmission_" in part and (match := _MOODLE.fullmatch(part)):
        return LmsName("moodle", match["name"], match["number"], match["file"], match["prefix"])
    if match := _BRIGHTSPACE.fullmatch(part):
        return LmsName(
            *("brightspace", match["name"], match["number"], match["file"] or "", match["prefix"]),
            stamp=match["time"],
            local_time=brightspace_time(match["time"]),
        )
    if not is_file or (is_zip(part) and part.startswith("gradebook_")):
        return None
    if match := _BLACKBOARD.fullmatch(part):
        return LmsName(
            "blackboard",
            match["name"],
            file=match["file"] or "",
            stamp=match["time"],
            local_time=blackboard_time(match["time"]),
        )
    if (match := _CANVAS.fullmatch(part)) and (match["name"] is not None or match["anon"]):
        number = match["number"] or f"anon_{match['anon']}"
        return LmsName(
            *("canvas", match["name"] or "", number, match["file"], match["prefix"]),
            upload=int(match["upload"] or 0),
            late=bool(match["late"]),
        )
    return None


def find_lms_name(parts: Sequence[str]) -> tuple[int, LmsName] | None:
    """The outermost part of a path that an LMS named. The student named those within it."""
    for depth, part in enumerate(parts):
        if found := read_lms_name(part, is_file=depth == len(parts) - 1 or is_zip(part)):
            return depth, found
    return None
