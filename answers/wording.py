"""Small pieces of the sentences that answers write."""

import math
import re
from collections.abc import Iterable

_UNIT_SIGNS = {"deg": "°", "°": "°", "degrees": "°", "%": "%"}
_UNIT_WORDS = {"deg": "degrees", "°": "degrees", "%": "percent", "s": "seconds", "rad": "radians"}
_NOTHING = re.compile(
    r"(?:there (?:is|are) )?(?:none|nothing|never|no(?: (?!idea|clue|answer|time|problem)[\w -]+)?)"
    r"|(?:it |the [a-z ]{1,30} )?(?:does not|doesn'?t) (?:exist|apply)|n/?a|dne|∅|ø"
    r"|(?:the )?empty ?(?:set)?|undefined|not (?:defined|applicable)|non-?existent"
)


def means_nothing(words: str) -> bool:
    """Whether lower-case words say that there is no such value: "none", "no peak", "∅"."""
    return bool(_NOTHING.fullmatch(words)) and not re.search(r"\d|\b(?:more|less|but|or)\b", words)


def with_unit(markdown: str, unit: str) -> str:
    if unit in _UNIT_SIGNS:
        return markdown + _UNIT_SIGNS[unit]
    return markdown + " " + unit.replace("*", "·") if unit else markdown


def in_unit(unit: str) -> str:
    """ " in seconds", or nothing where there is no unit."""
    return f" in {_UNIT_WORDS.get(unit, unit)}" if unit else ""


def number_text(value: float) -> str:
    """Text that the grammar reads back, true to twelve figures."""
    return f"{value:.12g}"


def number_source(value: float) -> str:
    return number_text(value) if math.isfinite(value) else f'"{value}"'


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[str], last: str = "and") -> str:
    """As in "a, b and c"."""
    *others, final = list(items) or [""]
    return f"{', '.join(others)} {last} {final}" if others else final
