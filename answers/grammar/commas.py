"""What a comma between two digits means: a decimal point, thousands, or the next item."""

import re
from dataclasses import dataclass

from ..base import Unreadable, quote
from .tree import Layout

_TIGHT_COMMA = re.compile(r"(?<![\d.,])\d+(?:[.,]\d+)*,\d+(?:[.,]\d+)*")
_SPACED_THOUSANDS = re.compile(r"(?<![\d.,^])[1-9]\d{0,2}(?: \d{3})+(?!\d)")
_TAKES_SEVERAL = re.compile(
    r"(?:Rational|Fraction|complex|round|pow|atan2|arctan2|tf|zpk|Interval|open|Eq)\s*$"
)


@dataclass(frozen=True)
class _Level:
    """The text directly inside one pair of brackets, without what deeper brackets hold."""

    opening: str
    text: str
    holds_arguments: bool


def resolve_commas(text: str, layout: Layout) -> str:
    """The text with every decimal comma a point, and no separators of thousands."""
    if layout in (Layout.SINGLE, Layout.RANGE) and not re.search(r"\[[-+\d. ]+\]", text):
        text = _SPACED_THOUSANDS.sub(lambda found: found[0].replace(" ", ""), text)
    if layout is Layout.MATRIX or not _TIGHT_COMMA.search(text):
        return text
    levels = _levels(text)
    return _TIGHT_COMMA.sub(lambda found: _resolve(found[0], levels[found.start()], layout), text)


def _levels(text: str) -> list[_Level]:
    """For each character, the level that it is on."""
    starts, stack = [], [-1]
    contents: dict[int, list[str]] = {-1: []}
    for place, character in enumerate(text):
        if character in "([{":
            stack.append(place)
            contents[place] = []
        elif character in ")]}" and len(stack) > 1:
            stack.pop()
        else:
            contents[stack[-1]].append(character)
        starts.append(stack[-1])
    levels = {
        start: _Level(
            text[start] if start >= 0 else "",
            "".join(own),
            start > 0 and bool(_TAKES_SEVERAL.search(text[max(0, start - 12) : start])),
        )
        for start, own in contents.items()
    }
    return [levels[start] for start in starts]


def _resolve(digits: str, level: _Level, layout: Layout) -> str:
    if level.holds_arguments:
        return digits
    if layout is Layout.LIST:
        return _in_list(digits, level)
    if layout is Layout.RANGE:
        is_pair = level.opening and not re.search(r"[<>;]|, ", level.text)
        return digits if is_pair else _in_number(digits)
    return digits if level.opening == "[" else _in_number(digits)


def _in_number(digits: str) -> str:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        raise _two_readings(digits, digits.replace(",", ""))
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", digits):
        return digits.replace(",", "")
    if re.fullmatch(r"(\d+|[1-9]\d{0,2}(\.\d{3})+),\d+", digits):
        return digits.replace(".", "").replace(",", ".")
    return digits


def _in_list(digits: str, level: _Level) -> str:
    if "." in level.text or digits.count(",") > 1:
        return digits
    if (";" in level.text and level.opening != "[") or "; " in level.text:
        return _in_number(digits)
    if level.opening in ("[", "{"):
        return digits
    if re.search(r", |±| and |\n", level.text) and not digits.endswith("0"):
        return _in_number(digits)
    if level.opening or re.search(r",[-+]", level.text):
        return digits
    raise _two_readings(digits, digits.replace(",", ", "))


def _two_readings(digits: str, other: str) -> Unreadable:
    return Unreadable(
        f"The comma in {quote(digits)} can be read in two ways. "
        f"Write {quote(digits.replace(',', '.'))} or {quote(other)}, whichever you mean."
    )
