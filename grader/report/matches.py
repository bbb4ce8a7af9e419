"""Wrong answers that are right for somebody else's sheet, more often than chance would have it.

Only wrong answers that no named mistake explains are looked up. A match on one part has the chance
that the part's numbers coincide, or the share of the other sheets that match too if that is more.
Parts of one question go together, so they count for no more than the share of the other sheets
that match on them all. A pair is listed if, over all pairs in the class and all choices among the
student's wrong answers, these chances give so good a match less than once in ten classes.
"""

import math
import operator
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

from ...answers.base import Status
from ..marking import PartMark
from ..results import Result
from ..signature import numbers_in

_TOLERANCE = 0.01  # enough for a value that was rounded to three figures
_FEWEST_PARTS = 2
_EXPECTED_BY_CHANCE = 0.1
# An answer that fits more sheets than this points at nobody, though it can add to other evidence.
# The bound keeps the work for each student from growing with the class.
_CROWD = 60
_CHANCE_OF_ROUND, _CHANCE_OF_OTHER, _LEAST_CHANCE_OF_PART = 0.1, 0.01, 1e-3

Numbers = tuple[float, ...]
Holders = frozenset[str]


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
        fits = {part.variable: keys.holders_matching(part) for part in wrong}
        suspects = {holder for each in fits.values() if len(each) <= _CROWD for holder in each}
        for holder in suspects - {holders[result.student_id]}:
            parts = tuple(part for part in wrong if holder in fits[part.variable])
            if len(parts) < _FEWEST_PARTS:
                continue
            ways = pairs * math.comb(len(wrong), len(parts))
            if ways * _chance(parts, fits, keys.sheets - 2) <= _EXPECTED_BY_CHANCE:
                found.append(Match(result.student_id, holder, parts, len(wrong)))
    return _best_of_each(found)


def _is_unexplained(part: PartMark) -> bool:
    is_wrong = part.status in (Status.WRONG, Status.PARTIAL)
    # A general slip is no excuse: a classmate's value is quite often twice or half one's own.
    return is_wrong and not part.lesson and bool(part.signature and part.key_signature)


def _chance(parts: Sequence[PartMark], fits: Mapping[str, Holders], others: int) -> float:
    """That a sheet picked at random matches on all these parts."""

    def share(*some: PartMark) -> float:
        matching = reduce(operator.and_, sorted((fits[part.variable] for part in some), key=len))
        return (len(matching) - 1) / max(others, 1)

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


class _Keys:
    """The keys of each part of each problem, on all the sheets that were handed in."""

    def __init__(self, results: Iterable[Result], holders: Mapping[str, str]) -> None:
        sheets = {holders[result.student_id]: result.parts for result in results}
        self.sheets = len(sheets)
        held = defaultdict(lambda: defaultdict(set))
        for holder, parts in sheets.items():
            for part in parts:
                if numbers := numbers_in(part.key_signature):
                    held[part.problem, part.name, len(numbers)][numbers].add(holder)
        self._parts = {part: _PartKeys(keys) for part, keys in held.items()}

    def holders_matching(self, part: PartMark) -> Holders:
        numbers = numbers_in(part.signature)
        keys = self._parts.get((part.problem, part.name, len(numbers)))
        return keys.holders_matching(numbers) if keys else frozenset()


class _PartKeys:
    """One part's different keys, sorted by size so that near ones lie together."""

    def __init__(self, holders: Mapping[Numbers, set[str]]) -> None:
        self._holders = holders
        self._keys = sorted(holders, key=_size)
        self._sizes = list(map(_size, self._keys))
        self._unions: dict[tuple[Numbers, ...], Holders] = {}

    def holders_matching(self, numbers: Numbers) -> Holders:
        size, reach = _size(numbers), 1.1 * _TOLERANCE * len(numbers)
        first, last = bisect(self._sizes, size - reach), bisect(self._sizes, size + reach)
        if last - first > _CROWD * len(numbers):
            return frozenset()
        near = tuple(key for key in self._keys[first:last] if _are_close(numbers, key))
        if near not in self._unions:
            self._unions[near] = frozenset(id for key in near for id in self._holders[key])
        return self._unions[near]


def _size(numbers: Numbers) -> float:
    return sum(math.log(abs(number)) for number in numbers if 0 < abs(number) < math.inf)


def _are_close(one: Numbers, other: Numbers) -> bool:
    return all(math.isclose(a, b, rel_tol=_TOLERANCE) for a, b in zip(one, other, strict=True))
