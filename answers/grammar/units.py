"""Units and their conversion. A hertz is 2π rad/s, as it is to a control engineer."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

from .spelling import normalise


@dataclass(frozen=True)
class Unit:
    """A multiple of a product of base units, each with its power."""

    scale: float
    powers: frozenset[tuple[str, int]]

    def times(self, other: "Unit", power: int = 1) -> "Unit":
        powers = Counter(dict(self.powers))
        powers.update({base: power * own for base, own in other.powers})
        kept = frozenset(item for item in powers.items() if item[1])
        return Unit(self.scale * other.scale**power, kept)


def _unit(scale: float = 1, **powers: int) -> Unit:
    return Unit(scale, frozenset(powers.items()))


ONE = _unit()
RADIAN = _unit(rad=1)
DECIBEL = _unit(dB=1)
_PREFIXES = {"p": 1e-12, "n": 1e-9, "u": 1e-6, "m": 1e-3, "c": 1e-2, "k": 1e3, "M": 1e6, "G": 1e9}
_PREFIX_WORDS = {"nano": "n", "micro": "u", "milli": "m", "centi": "c", "kilo": "k", "mega": "M"}
_PREFIXABLE = {
    name: unit
    for names, unit in {
        "s sec second": _unit(s=1),
        "rad radian": RADIAN,
        "Hz hz hertz": _unit(math.tau, rad=1, s=-1),
        "m metre meter": _unit(m=1),
        "g gram": _unit(1e-3, kg=1),
        "N newton": _unit(kg=1, m=1, s=-2),
        "Nm": _unit(kg=1, m=2, s=-2),
        "Ns": _unit(kg=1, m=1, s=-1),
        "Nms": _unit(kg=1, m=2, s=-1),
        "W watt": _unit(kg=1, m=2, s=-3),
        "A amp ampere": _unit(A=1),
        "As": _unit(A=1, s=1),
        "V volt": _unit(kg=1, m=2, s=-3, A=-1),
        "Vs": _unit(kg=1, m=2, s=-2, A=-1),
        "ohm": _unit(kg=1, m=2, s=-3, A=-2),
        "H henry": _unit(kg=1, m=2, s=-2, A=-2),
        "F farad": _unit(kg=-1, m=-2, s=4, A=2),
    }.items()
    for name in names.split()
}
_OTHERS = {
    name: unit
    for names, unit in {
        "min minute": _unit(60, s=1),
        "h hr hour": _unit(3600, s=1),
        "° deg degree": _unit(math.pi / 180, rad=1),
        "rev": _unit(math.tau, rad=1),
        "rpm": _unit(math.tau / 60, rad=1, s=-1),
        "% percent pct": _unit(0.01),
        "db decibel": DECIBEL,
        "dec decade": _unit(decade=1),
        "oct octave": _unit(math.log10(2), decade=1),
        "degc celsius": _unit(celsius=1),
    }.items()
    for name in names.split()
}
_FACTOR = re.compile(r"\s*([*/.-]?)\s*(?:\(([^()]+)\)|([A-Za-z]+|[°%]))(?:\^[({]?(-?\d)[)}]?)?\s*")


def _named(name: str) -> Unit | None:
    if name in _PREFIXABLE:
        return _PREFIXABLE[name]
    if name[0] in _PREFIXES and name[1:] in _PREFIXABLE:
        return _PREFIXABLE[name[1:]].times(_unit(_PREFIXES[name[0]]))
    word = name.lower()
    if word in _OTHERS:
        return _OTHERS[word]
    for spelt, letter in _PREFIX_WORDS.items():
        if word.startswith(spelt):
            return _named(letter + word.removeprefix(spelt))
    if name != word and word not in ("ms", "mhz"):
        return _named(word)
    return _named(word[:-1]) if len(word) > 2 and word.endswith("s") else None


@lru_cache(maxsize=512)
def parse_unit(text: str) -> Unit | None:
    """The unit that the text spells, such as "N·m/(rad/s)" or "dB per decade"; else None."""
    text = re.sub(r"°\s*C\b", "degc", normalise(text).strip("[]").replace("per cent", "%"))
    text = re.sub(r"^1\s*(?=/)", "", re.sub(r"\bper\b", "/", text))
    unit, place, side = ONE, 0, 1
    while place < len(text):
        found = _FACTOR.match(text, place)
        if not found or (place == 0 and found[1] not in ("", "/")):
            return None
        factor = parse_unit(found[2]) if found[2] else _named(found[3])
        if factor is None:
            return None
        side = -1 if found[1] == "/" else side
        unit, place = unit.times(factor, side * int(found[4] or 1)), found.end()
    return unit


def same_spelling(first: str, second: str) -> bool:
    return normalise(first).replace(" ", "") == normalise(second).replace(" ", "")


def convert(amount: float, given: str, wanted: str) -> float | None:
    """The amount in the wanted unit, or None if the two measure different things."""
    if same_spelling(given, wanted):
        return amount
    source, target = parse_unit(given), parse_unit(wanted)
    if source is None or target is None:
        return None
    if source == DECIBEL and not wanted:
        return 10 ** (amount / 20)
    if not wanted and source.powers in (_unit(s=-1).powers, _unit(s=-2).powers):
        return amount * source.scale  # an error constant, whose unit is seldom stated
    ratio = source.times(target, -1)
    # The radian is a pure number, so 1/s is rad/s; but an angle is not a percentage.
    only_radians = {base for base, _ in ratio.powers} <= {"rad"} and source.powers and target.powers
    return amount * ratio.scale if not ratio.powers or only_radians else None
