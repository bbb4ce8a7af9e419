"""Counts, points and dates as a person writes them."""

from datetime import datetime


def number(value: float) -> str:
    return f"{round(value, 2):.10g}"


def counted(count: float, noun: str) -> str:
    """ "1 point", "2.5 points"."""
    return f"{number(count)} {noun}{'' if count == 1 else 's'}"


def points(count: float) -> str:
    return counted(count, "point")


def capitalised(text: str) -> str:
    """A Greek letter is a symbol, and stays as it is: ω is not Ω."""
    return text[:1].upper() + text[1:] if text[:1].isascii() else text


def moment(when: datetime) -> str:
    return f"{when:%a} {when.day} {when:%B %Y, %H:%M %Z}".strip()
