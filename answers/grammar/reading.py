"""From any plain response to a tree."""

import re
from fractions import Fraction

from ..base import Blank, Unreadable, quote
from ..plain import Plain, describe, items_of
from .commas import resolve_commas
from .limits import MAX_ENTRIES, MAX_LENGTH
from .parser import parse_tokens
from .spaces import with_commas
from .spelling import normalise
from .tokens import tokenise
from .tree import Call, Dialect, Group, Name, Node, Num, Product, Relation, Signed, Sum, unwrapped

_BRACKETS = {"tuple": "()", "set": "{}"}
_HEDGE = re.compile(r"(?i)^(?:[=~\s]|approx(?:imately|\.)?|about|roughly|around|ca\.)+")
_AFTERTHOUGHT = re.compile(r"(?i)\((?:approx(?:imately|\.)?|exactly|[1-6] ?(?:s\.?f|d\.?p)\.?)\)$")
_SYMPY_LABEL = re.compile(r"Eq\(([A-Za-z]\w*(?:\(\w\))?), (.*)\)")
_LABEL = re.compile(r"([^=:<>!]{1,60}?)\s*(?:=|:=?|\bis\b|~)\s*")
_INNER = re.compile(
    r"\([^()]*\)|\{[^{}]*\}|e\^\S*|(?<=\))\s*\^\S*|(?<=[a-z]{2})-(?=[a-z]{2})|(?<=\d),(?=\d)"
)


def clean(text: str) -> str:
    """Normalised text, or a refusal if there is too much of it."""
    if len(text) <= MAX_LENGTH and len(text := normalise(text)) <= 2 * MAX_LENGTH:
        return text
    raise Unreadable(f"It is longer than {MAX_LENGTH} characters. Give only the result.")


def words_of(plain: Plain) -> str:
    """A textual response in lower case, without its label; empty for any other response."""
    if not isinstance(plain, str):
        return ""
    return " ".join(without_label(clean(plain)).lower().strip(" .!").split())


def without_label(text: str, symbols: tuple[str, ...] = ()) -> str:
    """The text after any leading "K =", "G(s) =", "phase margin:" or "about"."""
    while (found := _LABEL.match(text)) and _is_label(found[1], symbols):
        text = text[found.end() :]
    return _HEDGE.sub("", _AFTERTHOUGHT.sub("", text))


def _is_label(text: str, symbols: tuple[str, ...]) -> bool:
    """A label names a quantity. With arithmetic or a list in it, it is part of the answer."""
    outside = _INNER.sub("", text).strip()
    if symbols and re.fullmatch(rf"(?:{'|'.join(map(re.escape, symbols))}|[ *])+", outside):
        return False
    return bool(re.match(r"[%|∠]*\s*[^\W\d]|\(sI", text)) and not re.search(
        r"[-+^,;]|\b(?:or|not)\b|(?<![\w.])\d", outside
    )


def parse_clean(text: str, dialect: Dialect) -> Node:
    """The tree of text that is already normalised and has no label."""
    if text in ("", "..", "..."):
        raise Blank
    tokens = tokenise(resolve_commas(text, dialect.layout), dialect)
    if dialect.spaces_separate:
        tokens = with_commas(tokens, dialect.layout)
    return parse_tokens(tokens, dialect)


def parse_text(text: str, dialect: Dialect) -> Node:
    return parse_clean(without_label(clean(text), dialect.symbols), dialect)


def to_tree(plain: Plain, dialect: Dialect) -> Node:
    """The tree of a response: text is parsed, and a Python value is taken as if typed."""
    if not isinstance(plain, str):
        entries, characters = _size(plain)
        if entries > MAX_ENTRIES or characters > MAX_LENGTH:
            raise Unreadable("It holds too many values. Give only the result.")
    return _tree(plain, dialect)


def result_of(node: Node) -> Node:
    """The last side of working such as 60/2 = 30, without idle brackets."""
    node = unwrapped(node)
    if isinstance(node, Relation) and set(node.operators) == {"="}:
        return unwrapped(node.operands[-1])
    return node


def _size(plain: Plain) -> tuple[int, int]:
    if isinstance(plain, str):
        return 0, len(plain)
    if not isinstance(plain, list | dict):
        return 1, 0
    parts = plain if isinstance(plain, list) else [v for k, v in plain.items() if k != "$"]
    sizes = [_size(part) for part in parts]
    return sum(max(1, entries) for entries, _ in sizes), sum(length for _, length in sizes)


def _tree(plain: Plain, dialect: Dialect) -> Node:
    if (items := items_of(plain)) is not None:
        opening, closing = _BRACKETS[plain["$"]] if isinstance(plain, dict) else "[]"
        return Group(opening, closing, (tuple(_tree(item, dialect) for item in items),))
    match plain:
        case bool():
            raise Unreadable(
                f"It is `{plain}`, which is what Python makes of a comparison. "
                "Put your answer in quotes."
            )
        case int() | float():
            number = Num(abs(Fraction(repr(plain))))
            return Signed("-", number) if plain < 0 else number
        case str():
            return parse_text(plain, dialect)
        case {"$": "math", "text": str(text)}:
            if found := _SYMPY_LABEL.fullmatch(text):
                text = f"{found[1]} = {found[2]}"
            return parse_text(re.sub(r"\blog\(", "ln(", text), dialect)
        case {"$": "float", "text": "inf" | "-inf" as text}:
            return Name("inf") if text == "inf" else Signed("-", Name("inf"))
        case {"$": "float"}:
            raise Unreadable("It is `nan` (not a number), so a calculation failed. Check it.")
        case {"$": "complex", "re": real, "im": imaginary}:
            return Sum((_tree(real, dialect), Product((_tree(imaginary, dialect), Name("j")))))
        case {"$": "tf", "num": num, "den": den}:
            return Call("tf", (_tree(num, dialect), _tree(den, dialect)))
        case None:
            raise Unreadable("A part of it is still blank. Fill in every entry.")
    raise Unreadable(f"It is {quote(describe(plain))}, which cannot be used here. Give the value.")
