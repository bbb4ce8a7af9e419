"""Reads the points of a sketch from lists, arrays, dicts or text."""

import math
import re
from itertools import groupby, pairwise

from ..base import Blank, Unreadable, quote
from ..number import read_number
from ..plain import Plain, describe, items_of, tag_of
from .geometry import Points, Scale, Span

#: Entries such as "20*log10(5)" go through the grammar, which is too slow for thousands.
MOST_FORMULAS = 200
LARGEST_LEVEL = 1e6
_MANY_POINTS = 20

_DECIMAL = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_FREQUENCY_NAME = re.compile(r"(?:w|ω|x|omega|freq)(?:s|uency|uencies)?(?![a-z])", re.IGNORECASE)
_DECORATION = re.compile(
    r"^\s*\w+\s*=(?=\s*(?:[\[({]|np|numpy|array))|\b(?:(?:np|numpy)\.)?(?:as)?array(?=\()"
    r"|\b(?:np|numpy)\.(?:float|int)\d+|\\(?:left|right|quad|[,; ])|\$"
)
_BETWEEN_POINTS = re.compile(r"(?:[\s,;.→]|->|--|\\to|to|and|then)*")
_BETWEEN_NUMBERS = re.compile(r"(?<=\S)\s+(?=[-+]?[\d.])")
_FORM = "Give a list of (frequency, level) points, such as `[(0.1, 0), (10, 0), (1000, -40)]`."


def read_points(plain: Plain, scale: Scale, span: Span | None) -> Points:
    """The points in order of frequency. `span` settles which way a 2 × 2 array lies."""
    if isinstance(plain, str):
        plain = _from_text(plain)
    rows = _rows(plain)
    reader = _EntryReader(scale)
    ways = [[reader.point(row) for row in way] for way in _orientations(rows, plain)]
    points = _finite(max(ways, key=lambda way: _coverage(way, span)))
    if any(omega <= 0 for omega, _ in points):
        raise Unreadable(
            "A frequency is zero or negative, and a logarithmic axis has no place for it. "
            "Put the frequency first in each point, in rad/s, and start at the left of the axis."
        )
    if len({omega for omega, _ in points}) < 2:
        raise Unreadable(f"A sketch needs points at two frequencies at least. {_FORM}")
    return _in_order(points)


def _rows(plain: Plain) -> list[list[Plain]]:
    if isinstance(plain, dict) and plain["$"] == "dict":
        pairs = plain["items"]
        named = _frequency_first(pairs)
        items = named if named and all(map(items_of, named)) else pairs
    else:
        items = items_of(plain)
    if items is None:
        raise Unreadable(f"It is not a list of points. {_FORM}")
    if all(item is None for item in items):
        raise Blank("No points were given.")
    # A trailing comma, as in `x = [...],`, wraps the list in a tuple.
    if len(items) == 1 and any(map(items_of, items_of(items[0]) or [])):
        return _rows(items[0])
    return [_row(item) for item in items]


def _row(item: Plain) -> list[Plain]:
    if isinstance(item, str):
        row = _entries(item)
    elif isinstance(item, dict) and item["$"] == "dict":
        row = _frequency_first(item["items"])
    else:
        row = items_of(item)
    if row is None:
        raise Unreadable(f"{quote(describe(item))} is not a point. {_FORM}")
    return row


def _frequency_first(pairs: list[list[Plain]]) -> list[Plain] | None:
    """The values of a dict such as {"w": ..., "dB": ...}, if it is one."""
    is_frequency = [isinstance(k, str) and bool(_FREQUENCY_NAME.match(k)) for k, _ in pairs]
    if len(pairs) != 2 or sum(is_frequency) != 1:
        return None
    values = [value for _, value in pairs]
    return values if is_frequency[0] else values[::-1]


def _orientations(rows: list[list[Plain]], plain: Plain) -> list[list[list[Plain]]]:
    """The ways to take the rows: as points, as frequencies and levels, or either."""
    lengths = {len(row) for row in rows}
    ways = [rows] if lengths == {2} else []
    if len(rows) == 2 and len(lengths) == 1:
        first = (items_of(plain) or [None])[0]
        # Two tuples of two are always two points.
        if not ways or tag_of(first) not in ("tuple", "dict"):
            ways.append([list(pair) for pair in zip(*rows, strict=True)])
    if ways:
        return ways
    if len(rows) == 2 and min(lengths) > 2:
        raise Unreadable(f"There are {len(rows[0])} frequencies but {len(rows[1])} levels.")
    odd = next(row for row in rows if len(row) != 2)
    raise Unreadable(
        f"A point has two numbers, but {quote(describe(odd))} has {len(odd)}. "
        f"Write decimals with a point, not a comma. {_FORM}"
    )


def _coverage(points: list[tuple[float, float]], span: Span | None) -> float:
    """Higher for frequencies whose ends lie closer to those of the span."""
    omegas = [omega for omega, _ in points]
    if not omegas or not min(omegas) > 0:
        return -math.inf
    if span is None:
        return 0.0
    return -abs(math.log(min(omegas) / span[0])) - abs(math.log(max(omegas) / span[1]))


class _EntryReader:
    def __init__(self, scale: Scale) -> None:
        self.unit = scale.unit
        self.formulas = 0

    def point(self, row: list[Plain]) -> tuple[float, float]:
        return self._number(row[0], "rad/s"), self._number(row[1], self.unit)

    def _number(self, entry: Plain, unit: str) -> float:
        if isinstance(entry, float | int) and not isinstance(entry, bool):
            return float(entry)
        if isinstance(entry, str) and _DECIMAL.fullmatch(entry):
            return float(entry)
        if isinstance(entry, dict) and entry["$"] == "float":
            return float(entry["text"])
        if isinstance(entry, list) and len(entry) == 1:
            return self._number(entry[0], unit)
        self.formulas += 1
        if self.formulas > MOST_FORMULAS:
            raise Unreadable(f"More than {MOST_FORMULAS} entries are not plain numbers. {_FORM}")
        try:
            return read_number(entry, unit)
        except (Unreadable, Blank) as error:
            raise Unreadable(
                f"{quote(describe(entry))} is not a number in {unit}. {_FORM}"
            ) from error


def _finite(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """A computed curve may hit a pole or zero on the axis; such a sample is left out."""
    kept = [
        (omega, level) for omega, level in points if omega < 1e99 and abs(level) < LARGEST_LEVEL
    ]
    if len(points) - len(kept) > len(points) // _MANY_POINTS:
        raise Unreadable("A point is infinite, undefined or far too large. Give finite numbers.")
    return kept


def _in_order(points: list[tuple[float, float]]) -> Points:
    """Sorted by frequency. In a jumbled list, a vertical step starts from the nearer level."""
    for given in (points, points[::-1]):
        if all(first[0] <= second[0] for first, second in pairwise(given)):
            return tuple(point for point, _ in groupby(given))
    ordered: list[tuple[float, float]] = []
    for _, group in groupby(sorted(set(points)), key=lambda point: point[0]):
        step = list(group)
        if ordered and abs(step[-1][1] - ordered[-1][1]) < abs(step[0][1] - ordered[-1][1]):
            step.reverse()
        ordered += step
    return tuple(ordered)


def _from_text(text: str) -> Plain:
    """Text as rows of entries: bracketed points, or a point to each line or semicolon."""
    text = _DECORATION.sub("", text.replace("−", "-").replace("–", "-")).strip()
    for _ in range(3):
        groups = _bracketed(text)
        if groups is None or len(groups) > 1:
            break
        text = groups[0][1:-1].strip()
    if groups := _bracketed(text):
        return [_as_written(group) for group in groups]
    lines = _split(text, ";\n")
    if len(lines) == 1 and ":" in text:
        lines = _split(text, ",")
    if len(lines) < 2 and text:
        raise Unreadable(f"It is not a list of points. {_FORM}")
    return [_entries(line) for line in lines]


def _as_written(group: str) -> Plain:
    return {"$": "tuple", "items": _entries(group)} if group[0] == "(" else _entries(group)


def _entries(text: str) -> list[Plain]:
    """The numbers of one row. With a semicolon or colon between them, a comma is decimal."""
    text = text.strip()
    if _bracketed(text) == [text]:
        text = text[1:-1].strip()
    for separators in (";:|\t", ","):
        if len(entries := _split(text, separators)) > 1:
            # In "(0,1, 20)" the comma with a space after it is the one that separates.
            spaced = text.split(", ")
            return [*(spaced if separators == "," and len(spaced) == 2 < len(entries) else entries)]
    return [*_BETWEEN_NUMBERS.split(text)]


def _split(text: str, separators: str) -> list[str]:
    """The pieces, none empty, between those separators that are outside all brackets."""
    pieces, depth, start = [], 0, 0
    for found in re.finditer(rf"[(\[{{}}\]){re.escape(separators)}]", text):
        depth += (found[0] in "([{") - (found[0] in ")]}")
        if depth == 0 and found[0] in separators:
            pieces.append(text[start : found.start()])
            start = found.end()
    return [piece.strip() for piece in [*pieces, text[start:]] if piece.strip()]


def _bracketed(text: str) -> list[str] | None:
    """The outermost bracketed groups, if the text is nothing else."""
    groups, depth, start, end = [], 0, 0, 0
    for found in re.finditer(r"[(\[{}\])]", text):
        if found[0] in "([{":
            if depth == 0 and not _BETWEEN_POINTS.fullmatch(text, end, found.start()):
                return None
            start = found.start() if depth == 0 else start
            depth += 1
        elif (depth := depth - 1) == 0:
            end = found.end()
            groups.append(text[start:end])
    return groups if groups and depth == 0 and _BETWEEN_POINTS.fullmatch(text, end) else None
