"""Wrong answers that are right for somebody else's sheet, more often than chance would have it.

Only wrong answers that no named mistake explains are looked up. A match on one part has the chance
that the part's numbers coincide, or the share of the other sheets that match too if that is more.
Parts of one question go together, so they count for no more than the share of the other sheets
that match on them all. A pair is listed if, over all pairs in the class and all choices among the
student's wrong answers, chance would give so good a match less than once in ten classes.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ...answers.base import Status
from ..marking import PartMark
from ..results import Result
from ..signature import numbers_in

_TOLERANCE = 0.01  # enough for a value that was rounded to three figures
_FEWEST_PARTS = 2
_EXPECTED_BY_CHANCE = 0.1
# An answer near this many keys points at nobody. The bound also keeps each look-up short.
_CROWD = 60
_CHANCE_OF_ROUND, _CHANCE_OF_OTHER, _LEAST_CHANCE_OF_PART = 0.1, 0.01, 1e-4

Numbers = tuple[float, ...]


@dataclass(frozen=True)
class Match:
    """`holder` is a classmate, or a version of a paper exam."""

    student_id: str
    holder: str
    parts: tuple[PartMark, ...]
    unexplained: int  # how many of the student's wrong answers were looked up

    @property
    def questions(self) -> int:
        return len(set(map(_question, self.parts)))


def find_matches(results: Sequence[Result], holders: Mapping[str, str]) -> list[Match]:
    """The strongest first. `holders` gives the sheet of each student: their id, or a version."""
    keys = _Keys(results, holders)
    pairs = len(results) * (keys.sheets - 1)
    found = []
    for result in results:
        wrong = [part for part in result.parts if _is_unexplained(part)]
        own = holders[result.student_id]
        fits = {part.variable: keys.holders_matching(part) - {own} for part in wrong}
        for holder, parts in _by_holder(wrong, fits).items():
            ways = pairs * math.comb(len(wrong), len(parts))
            if ways * _chance(parts, fits, keys.sheets - 2) <= _EXPECTED_BY_CHANCE:
                found.append(Match(result.student_id, holder, tuple(parts), len(wrong)))
    return _best_of_each(found)


def _is_unexplained(part: PartMark) -> bool:
    is_wrong = part.status in (Status.WRONG, Status.PARTIAL)
    # A general slip is no excuse: a classmate's value is quite often twice or half one's own.
    return is_wrong and not part.lesson and bool(part.signature and part.key_signature)


def _by_holder(
    wrong: Iterable[PartMark], fits: Mapping[str, set[str]]
) -> dict[str, list[PartMark]]:
    parts = defaultdict(list)
    for part in wrong:
        for holder in fits[part.variable]:
            parts[holder].append(part)
    return {holder: each for holder, each in parts.items() if len(each) >= _FEWEST_PARTS}


def _chance(parts: Sequence[PartMark], fits: Mapping[str, set[str]], others: int) -> float:
    """That a sheet picked at random matches on all these parts."""

    def share(*some: PartMark) -> float:
        return (len(set.intersection(*(fits[part.variable] for part in some))) - 1) / max(others, 1)

    chance = 1.0
    for question in set(map(_question, parts)):
        own = [part for part in parts if _question(part) == question]
        apart = math.prod(max(share(part), _coincidence(part.signature)) for part in own)
        chance *= max(apart, share(*own))
    return chance


def _coincidence(signature: str) -> float:
    """Numbers such as 4 and 20 come up far more often than 3.72, and 0 and 1 say nothing."""
    sizes = {abs(number) for number in numbers_in(signature)} - {0, 1, math.inf}
    chances = (_CHANCE_OF_ROUND if float(f"{x:.1g}") == x else _CHANCE_OF_OTHER for x in sizes)
    return max(math.prod(chances), _LEAST_CHANCE_OF_PART)


def _best_of_each(found: Iterable[Match]) -> list[Match]:
    """Whoever shares a question with the real source matches too, on fewer parts."""
    kept: dict[str, list[Match]] = defaultdict(list)
    for match in sorted(found, key=lambda match: (-len(match.parts), match.holder)):
        if not any(set(match.parts) < set(better.parts) for better in kept[match.student_id]):
            kept[match.student_id].append(match)
    return [match for matches in kept.values() for match in matches]


def _question(part: PartMark) -> str:
    return part.variable.partition("_")[0]


@dataclass(frozen=True, order=True)
class _Key:
    size: float
    numbers: Numbers
    holder: str


class _Keys:
    """The keys of each part of each problem, sorted by size so that near ones lie together."""

    def __init__(self, results: Iterable[Result], holders: Mapping[str, str]) -> None:
        sheets = {holders[result.student_id]: result.parts for result in results}
        self.sheets = len(sheets)
        self._keys: dict[tuple[str, str, int], list[_Key]] = defaultdict(list)
        for holder, parts in sheets.items():
            for part in parts:
                if numbers := numbers_in(part.key_signature):
                    key = _Key(_size(numbers), numbers, holder)
                    self._keys[part.problem, part.name, len(numbers)].append(key)
        for keys in self._keys.values():
            keys.sort()

    def holders_matching(self, part: PartMark) -> set[str]:
        numbers = numbers_in(part.signature)
        keys = self._keys.get((part.problem, part.name, len(numbers)), [])
        size, reach = _size(numbers), 1.1 * _TOLERANCE * len(numbers)
        first = bisect_left(keys, size - reach, key=lambda key: key.size)
        last = bisect_right(keys, size + reach, key=lambda key: key.size)
        if last - first > _CROWD * len(numbers):
            return set()
        return {key.holder for key in keys[first:last] if _are_close(numbers, key.numbers)}


def _size(numbers: Numbers) -> float:
    return sum(math.log(abs(number)) for number in numbers if 0 < abs(number) < math.inf)


def _are_close(one: Numbers, other: Numbers) -> bool:
    return all(math.isclose(a, b, rel_tol=_TOLERANCE) for a, b in zip(one, other, strict=True))
