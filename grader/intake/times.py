"""Submission times as nbgrader and the LMSs write them."""

import re
from datetime import UTC, datetime
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_BRIGHTSPACE = re.compile(
    r"(?P<date>.*?\d{4}(?:-\d\d-\d\d)?),? (?P<hour>\d\d?)[_:.]?(?P<minute>\d\d)\s?(?P<half>[ap]m)?"
    r"(?: ?\(\d+\))?"
)


def blackboard_time(stamp: str) -> datetime | None:
    """2026-03-01-23-59-00, with no zone."""
    try:
        year, month, day, hour, minute, second = map(int, stamp.split("-"))
        return datetime(year, month, day, hour, minute, second)
    except ValueError:
        return None


def brightspace_time(stamp: str) -> datetime | None:
    """ "Mar 1, 2026 1159 PM" or "1 March 2026 2359", with no zone."""
    match = _BRIGHTSPACE.fullmatch(stamp.strip().lower())
    if match is None:
        return None
    hour = int(match["hour"])
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "pm" else 0)
    numbers = [int(number) for number in re.findall(r"\d+", match["date"])]
    try:
        if word := re.search("[a-z]{3}", match["date"]):
            (day, year), month = numbers, _MONTHS.index(word[0]) + 1
        else:
            year, month, day = numbers
        return datetime(year, month, day, hour, int(match["minute"]))
    except ValueError:
        return None


def nbgrader_time(text: str) -> datetime | None:
    """The line in timestamp.txt. As in nbgrader, a time with no zone is in UTC."""
    text = text.strip()
    if stamped := blackboard_time(text):
        return stamped.replace(tzinfo=UTC)
    named = re.fullmatch(r"(.*\d) +([A-Za-z][\w/+-]*)", text)
    try:
        zone = ZoneInfo(named[2]) if named else UTC
        time = datetime.fromisoformat(re.sub(r" +(?=[+-]\d)", "", named[1] if named else text))
    except (ValueError, ZoneInfoNotFoundError, OSError):
        return None
    return time if time.tzinfo else time.replace(tzinfo=zone)
