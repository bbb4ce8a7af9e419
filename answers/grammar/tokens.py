"""Normalised text as tokens. Letters that run together, as in Ks or tsin, are split."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from ..base import Unreadable, quote
from .functions import ALIASES, CONSTRUCTORS, FUNCTIONS, SIGNAL_ALIASES
from .tree import CONSTANTS, Dialect, Layout
from .units import parse_unit, same_spelling


class Kind(Enum):
    NUMBER = auto()
    NAME = auto()
    FUNCTION = auto()
    UNIT = auto()
    MARK = auto()
    END = auto()


@dataclass(frozen=True, slots=True)
class Token:
    kind: Kind
    text: str
    spaced: bool = False

    @property
    def starts_operand(self) -> bool:
        return self.kind in (Kind.NUMBER, Kind.NAME, Kind.FUNCTION) or self.text in OPENERS

    @property
    def ends_operand(self) -> bool:
        return self.kind in (Kind.NUMBER, Kind.NAME, Kind.UNIT) or self.text in CLOSERS


OPENERS = {"(": ")", "[": "]", "{": "}"}
CLOSERS = frozenset(OPENERS.values())
SIGNS = frozenset("+-±∓")

_NUMBER = re.compile(r"(?:[0-9]+(?:_[0-9]{3})*\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_MARK = re.compile(
    r"<=|>=|=<|=>|!=|<>|&&|\|\||(?:and|or|AND|OR|U|union)(?![A-Za-z])|[-+*/^±∓()\[\]{},;<>=&|]"
)
_SAME_MARK = {
    "=<": "<=", "=>": ">=", "<>": "!=",
    **dict.fromkeys(("&", "&&", "AND"), "and"),
    **dict.fromkeys(("|", "||", "OR", "U", "union"), "or"),
}  # fmt: skip
_CONSTANT_ALIASES = {"E": "e", "i": "j", "I": "j", "J": "j", "Pi": "pi", "PI": "pi"} | {
    spelling: "inf"
    for word in ("inf", "infty", "infinity", "infinite", "oo")
    for spelling in (word, word.title(), word.upper())
}
_UNIT_SPAN = re.compile(
    r"(?:1\s*(?=/))?(?:(?! (?:and|or)\b)[A-Za-z°%/*. ]|\^[({]?-?\d[)}]?|-(?=[a-z])"
    r"|\([A-Za-z/*. ]+\)){1,30}"
)
_BRACKETED_UNIT = re.compile(r"\[([^\[\]]{1,30})\]$")
_ANGLE = re.compile(r"°|(?:degrees?|deg|radians?|rad)\b")


@dataclass(frozen=True)
class _Vocabulary:
    pattern: re.Pattern[str]
    meanings: dict[str, tuple[Kind, str]]


def _spellings(symbol: str) -> set[str]:
    """K_p is also Kp, K_{p} and kp; omega_n is also wn."""
    spellings = {symbol}
    if found := re.fullmatch(r"(omega|zeta|tau|[A-Za-z])_?([A-Za-z0-9]+)", symbol):
        stems = {found[1], found[1].replace("omega", "w")}
        spellings |= {
            stem + form % tail
            for stem in stems
            for tail in (found[2], found[2].upper())
            for form in ("%s", "_%s", "_{%s}")
        }
    spellings |= {spelling.replace("omega", "w") for spelling in spellings}
    return spellings | {s.lower() for s in spellings} | {s.title() for s in spellings}


@lru_cache(maxsize=128)
def _vocabulary(symbols: tuple[str, ...]) -> _Vocabulary:
    functions = {name: name for name in (*FUNCTIONS, *CONSTRUCTORS)} | ALIASES
    functions |= {name.title(): meaning for name, meaning in functions.items() if name in FUNCTIONS}
    functions |= SIGNAL_ALIASES if "t" in symbols else {}
    meanings = {spelling: (Kind.FUNCTION, name) for spelling, name in functions.items()}
    meanings |= {spelling: (Kind.NAME, name) for name in symbols for spelling in _spellings(name)}
    constants = {name: name for name in CONSTANTS} | _CONSTANT_ALIASES
    meanings |= {spelling: (Kind.NAME, name) for spelling, name in constants.items()}
    meanings |= {name: (Kind.NAME, name) for name in symbols}
    longest_first = sorted(meanings, key=len, reverse=True)
    return _Vocabulary(re.compile("|".join(map(re.escape, longest_first))), meanings)


def tokenise(text: str, dialect: Dialect) -> list[Token]:
    tokens: list[Token] = []
    place = 0
    while place < len(text):
        start = place
        while place < len(text) and text[place].isspace():
            place += 1
        if place == len(text):
            break
        gap = text[start:place]
        follows_operand = bool(tokens) and tokens[-1].ends_operand
        kind, meaning, length = _next(text, place, dialect, follows_operand)
        token = Token(kind, meaning, bool(gap))
        is_new_line = "\n" in gap and dialect.layout in (Layout.LIST, Layout.MATRIX)
        if is_new_line and follows_operand and (token.starts_operand or meaning in SIGNS):
            tokens.append(Token(Kind.MARK, ";"))
        tokens.append(token)
        place += length
    return [*tokens, Token(Kind.END, "")]


def _next(text: str, place: int, dialect: Dialect, follows_operand: bool) -> tuple[Kind, str, int]:
    if follows_operand and (unit := _unit_at(text, place, dialect)):
        return Kind.UNIT, unit, len(unit)
    if found := _NUMBER.match(text, place):
        if "e" in found[0] and "t" in dialect.symbols and text[found.end() :].startswith("t"):
            raise Unreadable(
                f"{quote(found[0] + 't')} can be read in two ways. "
                "Write an exponential as `2*exp(-3*t)`, and a small number as `0.002*t`."
            )
        return Kind.NUMBER, found[0].replace("_", ""), len(found[0])
    if found := _MARK.match(text, place):
        return Kind.MARK, _SAME_MARK.get(found[0], found[0]), len(found[0])
    vocabulary = _vocabulary(dialect.symbols)
    if found := vocabulary.pattern.match(text, place):
        return *vocabulary.meanings[found[0]], len(found[0])
    raise _unknown(text, place, dialect)


def _unit_at(text: str, place: int, dialect: Dialect) -> str:
    if not dialect.units:
        return found[0] if (found := _ANGLE.match(text, place)) else ""
    if dialect.own_unit and same_spelling(text[place : place + 40], dialect.own_unit):
        return text[place:]
    if (found := _BRACKETED_UNIT.match(text, place)) and parse_unit(found[1]):
        return found[0]
    if found := _UNIT_SPAN.match(text, place):
        span = found[0].rstrip()
        if span and parse_unit(span):
            return span
    return found[0] if (found := _ANGLE.match(text, place)) else ""


def _unknown(text: str, place: int, dialect: Dialect) -> Unreadable:
    if not text[place].isalpha() and text[place] != "_":
        return Unreadable(f"The character {quote(text[place])} has no meaning here. Remove it.")
    word = next(found[0] for found in re.finditer(r"\w+", text) if found.end() > place)
    allowed = ", ".join(f"`{symbol}`" for symbol in dialect.symbols)
    mend = f"Use only numbers and {allowed}." if allowed else "Give the value in figures."
    return Unreadable(f"{quote(word.lstrip('0123456789'))} is not understood. {mend}")
