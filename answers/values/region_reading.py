"""Reading inequalities, intervals and their unions."""

import math
import operator
import re
from functools import reduce

from ..base import Unreadable
from ..grammar.evaluate import real_value
from ..grammar.reading import clean, parse_clean, to_tree
from ..grammar.tree import (
    Call,
    Dialect,
    Group,
    Layout,
    Logic,
    Name,
    Node,
    Relation,
    symbols_in,
    unwrapped,
)
from ..plain import Plain, items_of, tag_of
from ..wording import means_nothing
from .regions import EVERYTHING, Interval, Region

_FLIPPED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}
_SYMPY_ENDS = {
    "Interval": "[]",
    "Interval.open": "()",
    "Interval.Lopen": "(]",
    "Interval.Ropen": "[)",
}
_WORD = r"[A-Za-z][\w{}]*"
_LEAD_IN = re.compile(
    r"(?i)^(?:(?:the )?(?:system |loop )?(?:is )?stable(?: only)?(?: for| if| when| iff|:)"
    r"|for|(?:stable |gain )?range(?: of \w+)? ?[:=])\s*"
)
_EVERYTHING = re.compile(
    r"(?:all|any|every)(?: real)?(?: values? of)?(?: (?!neg|pos|non)\w+)?|always(?: stable)?"
    r"|(?:\w+ in )?(?:r|reals)"
)
_NEVER = re.compile(r"never stable|always unstable|unstable for (?:all|any|every) \w+|\w+ in ∅")
_REWRITES = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in (
        (rf"^\{{\s*{_WORD}(?:\s+in\s+R)?\s*[|:](.*)\}}$", r"\1"),
        (r"^(?:all |any |every )?positive(?: \w+)?$|^\w+ (?:is )?positive$", "(0, inf)"),
        (r"^(?:all |any |every )?negative(?: \w+)?$|^\w+ (?:is )?negative$", "(-inf, 0)"),
        (r"^(?:all|any|every)\s+(?=\w+\s*[<>])", ""),
        (r"^(?:\w+ )?(?:is )?between (.+?) and (.+)$", r"(\1; \2)"),
        (r"^(?:\w+ from |from )?(\S+) to (\S+)$", r"(\1; \2)"),
        (r"(?:is )?(?:greater|more|larger) than", ">"),
        (r"\bbut\b", "and"),
        (r"(?<=\d) *\n(?! *(?:and|or)\b)", ", "),
        (r" for (?:closed.loop )?stability$", ""),
        (r"(?:is )?(?:less|smaller) than", "<"),
        (rf"\b{_WORD}\s+in\s*(?=[(\[\]{{])", ""),
        (rf"^{_WORD}\s*(?::|=\s*(?=[(\[\]]))", ""),
        (r"(?<=[\d)\]\[])\s*u\s*(?=[(\[\]])", " or "),
        (r"(^|\bor|\band)\s*\]", r"\1 ("),
        (r"(?<=[\w)])\s*\[\s*(?=$|or\b|and\b)", ") "),
        (r"\|\s*(\w+)\s*\|(?=\s*[<>])", r"abs(\1)"),
    )
]


def read_region(plain: Plain, variable: str) -> Region:
    dialect = Dialect((variable,), Layout.RANGE)
    if isinstance(plain, dict) and tag_of(plain) == "math":
        plain = re.sub(r"\blog\(", "ln(", plain["text"])
    if not isinstance(plain, str):
        return _region(to_tree(_with_open_pairs(plain), dialect), variable)
    text = _LEAD_IN.sub("", clean(plain)).strip()
    words = " ".join(text.lower().split())
    if means_nothing(words) or _NEVER.fullmatch(words):
        return Region()
    if _EVERYTHING.fullmatch(words):
        return EVERYTHING
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return _region(parse_clean(text.strip(), dialect), variable)


def _with_open_pairs(plain: Plain) -> Plain:
    """The rows of a nested list or an array are pairs of ends: their brackets mean nothing."""
    items = items_of(plain)
    if not items or not all(isinstance(item, list) for item in items):
        return plain
    return [{"$": "tuple", "items": item} for item in items]


def _is_range(node: Node) -> bool:
    match unwrapped(node):
        case Relation() | Logic() | Group():
            return True
        case Call(name, _):
            return name in ("And", "Or", *_SYMPY_ENDS)
    return False


def _region(node: Node, variable: str) -> Region:
    match node:
        case Relation():
            return _inequality(node, variable)
        case Logic("or", items) | Call("Or", items) if items:
            return reduce(operator.or_, (_region(item, variable) for item in items))
        case Logic("and", items) | Call("And", items) if items:
            return _together([_region(item, variable) for item in items], variable, is_and=True)
        case Call(name, (low, high)) if name in _SYMPY_ENDS:
            return _interval(low, high, _SYMPY_ENDS[name])
        case Group() if all(map(_is_range, node.items)):
            parts = [_region(item, variable) for item in node.items]
            if any(isinstance(unwrapped(item), Relation) for item in node.items):
                return _together(parts, variable, is_and=False)
            return reduce(operator.or_, parts, Region())
        case Group("(" | "[" | "" as opening, closing, _) if len(node.items) == 2:
            return _interval(node.items[0], node.items[1], opening + closing)
    raise Unreadable(
        f'It is not a range. Write an inequality in quotes, such as `"1 < {variable} < 2"`.'
    )


def _together(parts: list[Region], variable: str, *, is_and: bool) -> Region:
    """Conditions side by side all hold; but ranges that share nothing are a list of ranges."""
    done, current = Region(), parts[0]
    for part in parts[1:]:
        if common := current & part:
            current = common
            continue
        if is_and and len(current.ends) < 2 and len(part.ends) < 2:
            raise Unreadable(
                f"No `{variable}` meets both conditions. "
                "Join separate ranges with `or`, or write `none`."
            )
        done, current = done | current, part
    return done | current


def _interval(low: Node, high: Node, brackets: str) -> Region:
    start, end = real_value(low), real_value(high)
    if start > end:
        raise Unreadable("Its ends are the wrong way round. Put the smaller one first.")
    return Region.of([Interval(start, end, brackets[:1] == "[", brackets[1:] == "]")])


def _inequality(node: Relation, variable: str) -> Region:
    sides = [unwrapped(side) for side in node.operands]
    places = [place for place, side in enumerate(sides) if symbols_in(side)]
    if len(places) != 1 or len(sides) > 3 or (len(sides) == 3 and places != [1]):
        raise Unreadable(f"Each inequality needs `{variable}` once, as in `1 < {variable} < 2`.")
    place = places[0]
    bounds = [(_FLIPPED[node.operators[0]], sides[0])] if place else []
    if place + 1 < len(sides):
        bounds.append((node.operators[place], sides[place + 1]))
    if len(bounds) == 2 and {bounds[0][0][0], bounds[1][0][0]} != {"<", ">"}:
        raise Unreadable(f"Its signs point different ways. Write it as `1 < {variable} < 2`.")
    region = reduce(operator.and_, (_half_line(sign, real_value(end)) for sign, end in bounds))
    if not region and len(bounds) == 2:
        raise Unreadable("Its ends are the wrong way round. Check them, or write `none`.")
    match sides[place]:
        case Name():
            return region
        case Call("abs", (Name(),)):
            sizes = region & _half_line(">=", 0)
            return sizes | Region.of(
                Interval(-p.high, -p.low, p.has_high, p.has_low) for p in sizes
            )
    raise Unreadable(f"It is not solved yet. Leave `{variable}` alone on its side.")


def _half_line(sign: str, end: float) -> Region:
    """The numbers x for which "x sign end" holds."""
    if sign == "!=":
        return _half_line("<", end) | _half_line(">", end)
    is_closed = "=" in sign
    low = -math.inf if "<" in sign else end
    high = math.inf if ">" in sign else end
    return Region.of([Interval(low, high, is_closed, is_closed)])
