"""Reading a list of numbers, with ± pairs, labels and multiplicities."""

import cmath
import re

from ..base import Unreadable
from ..grammar.evaluate import evaluate
from ..grammar.reading import clean, parse_clean, to_tree, without_label, words_of
from ..grammar.tree import Dialect, Group, Layout, Logic, Node, Relation, Signed, Sum, walk
from ..plain import Plain, items_of, tag_of
from ..wording import means_nothing
from .closeness import without_noise
from .quantities import converted, split_unit

MAX_ITEMS = 60

_TIMES = {"double": 2, "twice": 2, "triple": 3, "thrice": 3, "three times": 3}
_MULTIPLICITY = re.compile(
    rf"(?i)\(\s*(?:[x*] ?(\d+)|(\d+) ?(?:x|\*|times)|mult[a-z.]*(?: of| ?=)? ?(\d+))\s*\)"
    r"|(?:with )?multiplicity(?: of)? ?(\d+)"
    rf"|\(?\b({'|'.join(_TIMES)})(?: (?:pole|root|zero))?\b\)?"
)
_NAME = r"(?![ij]\d)[A-Za-z][A-Za-z_]{0,12}[{(]?(?:\d+(?:[,/] ?\d+)*)?[})]?"
_LABELS = re.compile(
    r"(^|[,;\n(\[{]|\band\b|\bor\b) *"
    rf"({_NAME}(?:\s*,\s*{_NAME}){{0,5}}\s*=(?:\s*{_NAME}\s*=)*)"
)
_UNSEPARATED_LABEL = re.compile(r"(?<=[\dij)]) +(?=[A-Za-z]+_?\d ?=)")
_ONE_SIDED_ZERO = re.compile(r"(^|[,;\[(]) *0(?:\^?[-+]|\^[({][-+][)}])(?= *(?:[,;\])]|$))")
_LEAD_IN = re.compile(
    r"(?i)^(?:the )?(?:poles?|zeros?|roots?|eigenvalues?|corners?) (?:are )?(?:at )?"
)


def read_list(plain: Plain, unit: str) -> list[complex]:
    """The numbers of a response in the order given, each in this unit."""
    dialect = Dialect(layout=Layout.LIST, units=True, own_unit=unit)
    if means_nothing(words_of(plain)):
        return []
    if isinstance(plain, str):
        nodes = _typed_items(plain, dialect)
    elif isinstance(plain, dict) and tag_of(plain) == "dict":
        nodes = [node for item, times in plain["items"] for node in _repeated(item, times, dialect)]
    else:
        nodes = [_tree_of(plain, dialect)]
    amounts = [split_unit(item) for node in nodes for item in _flattened(node)]
    if len(amounts) > MAX_ITEMS:
        raise Unreadable(f"It lists more than {MAX_ITEMS} values. Give only the result.")
    # In "1, 10, 100 Hz" the one unit serves them all.
    shared = amounts[-1][1] if amounts and not any(given for _, given in amounts[:-1]) else ""
    return [
        _in_unit(value, given or shared, unit) for node, given in amounts for value in _values(node)
    ]


def _tree_of(plain: Plain, dialect: Dialect) -> Node:
    items = items_of(plain)
    if items and tag_of(items[0]) == "dict":  # sympy's solve(..., dict=True)
        pairs = [pair for item in items if isinstance(item, dict) for pair in item.get("items", ())]
        plain = [pair[1] for pair in pairs if isinstance(pair, list) and len(pair) == 2]
    return to_tree(plain, dialect)


def _repeated(item: Plain, times: Plain, dialect: Dialect) -> list[Node]:
    if type(times) is not int or not 0 < times <= MAX_ITEMS:
        raise Unreadable("A dictionary must give each root with how often it occurs. Use a list.")
    return [to_tree(item, dialect)] * times


def _typed_items(text: str, dialect: Dialect) -> list[Node]:
    text = _ONE_SIDED_ZERO.sub(r"\1 0", _LEAD_IN.sub("", clean(text))).strip()
    if found := re.fullmatch(r"\{([^{}]*:[^{}]*)\}", text):
        text = re.sub(r":\s*(\d+)", r" (x\1)", found[1])
    text = _MULTIPLICITY.sub(lambda m: f" != {_times(m)}", text)
    text = _UNSEPARATED_LABEL.sub(", ", text)
    if not _LABELS.match(text):
        text = without_label(text)
    # What is counted goes through the grammar as "value != count"; s1,2 = −2 counts twice.
    text = _LABELS.sub(lambda m: f"{m[1]} {_count_named(m[2])} = ", text)
    return [parse_clean(text, dialect)]


def _times(found: re.Match[str]) -> int:
    return _TIMES[found[5].lower()] if found[5] else int(next(filter(None, found.groups())))


def _count_named(labels: str) -> int:
    """How many roots a run of labels such as "s1 = s2 =" or "s_{1,2} =" names."""
    return max(1, len(re.findall(r"\d+", labels)))


def _flattened(node: Node) -> list[Node]:
    match node:
        case Group() | Logic():
            return [part for item in node.items for part in _flattened(item)]
        case Relation((item, count), ("!=",)) | Relation((_, item, count), ("=", "!=")):
            return _flattened(item) * _count(count)
        case Relation((count, *_, item), operators) if set(operators) == {"="}:
            parts = _flattened(item)
            is_lone = len(parts) == 1 and not _has_both_signs(item)
            return parts * _count(count) if is_lone else parts
    return [node]


def _count(node: Node) -> int:
    count = evaluate(node)
    if count not in range(1, 13):
        raise Unreadable("It is not a plain list. Write each value once for each time it occurs.")
    return int(count.real)


def _has_both_signs(node: Node) -> bool:
    return any(isinstance(part, Signed) and part.sign != "-" for part in walk(node))


def _values(node: Node) -> list[complex]:
    match node:
        case Sum((Signed("±", _), *rest)) if any(map(_has_both_signs, rest)):
            first = node.terms[0]  # ±1 ± 2j is four roots
            return [a + b for a in _values(first) for b in _values(Sum(tuple(rest)))]
    signs = (1, -1) if _has_both_signs(node) else (1,)
    return [complex(evaluate(node, {"±": sign})) for sign in signs]


def _in_unit(value: complex, given: str, wanted: str) -> complex:
    if cmath.isnan(value):
        raise Unreadable("A value in it is undefined. Give numbers.")
    value = without_noise(value)
    imaginary = converted(value.imag, given, wanted) if value.imag else 0.0
    return complex(converted(value.real, given, wanted) + 0.0, imaginary)
