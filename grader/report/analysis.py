"""How the class did: its scores, each part's difficulty and discrimination, and its mistakes."""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from ...answers.base import Status
from ...generator.store import Release
from ..marking import PartMark
from ..results import Result, Standing

BINS = 10
FEWEST_FOR_CORRELATION = 10
_WEAK_CORRELATION = 0.2
_HARD = 0.3
_MOST_MISTAKES = 10


@dataclass(frozen=True)
class Bin:
    """Scores from `low` up to, but not, `high`. The last bin includes full marks."""

    low: float
    high: float
    graded: int
    review: int

    @property
    def count(self) -> int:
        return self.graded + self.review


@dataclass(frozen=True)
class Distribution:
    count: int
    mean: float
    median: float
    deviation: float
    lowest: float
    highest: float
    bins: tuple[Bin, ...]


@dataclass(frozen=True)
class Correlation:
    """Pearson's r, with its 95% interval from Fisher's transformation."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class PartSummary:
    """`earned`, `blank` and `followed` are shares; the first is of the part's points."""

    name: str
    variables: tuple[str, ...]
    students: int
    earned: float
    blank: float
    followed: float
    discrimination: Correlation | None

    @property
    def remark(self) -> str:
        """Made only where the class is large enough to bear it out."""
        if self.discrimination and self.discrimination.high < 0:
            return "Stronger students did worse: check the wording and the key."
        if self.students >= FEWEST_FOR_CORRELATION and self.earned < _HARD:
            return "Hard for most."
        if self.discrimination and self.discrimination.high < _WEAK_CORRELATION:
            return "Says little about the rest."
        return ""


@dataclass(frozen=True)
class ProblemSummary:
    numbers: tuple[int, ...]  # a problem picked from a pool may stand at several places
    title: str
    problem: str
    is_pooled: bool
    parts: tuple[PartSummary, ...]


@dataclass(frozen=True)
class CommonMistake:
    """`lesson` is as one of the students, `example`, got it: with their numbers."""

    name: str
    title: str
    part: str
    students: int
    out_of: int
    lesson: str
    example: str


@dataclass(frozen=True)
class _Attempt:
    student_id: str
    mark: PartMark
    rest: float  # the student's points on all other parts

    @property
    def share(self) -> float:
        return (self.mark.earned or 0) / self.mark.points


def distribution(results: Sequence[Result], most: float) -> Distribution | None:
    scored = [(result.score, result.standing) for result in results if result.score is not None]
    if not scored:
        return None
    scores = [score for score, _ in scored]
    counts = Counter((min(int(BINS * x / most + 1e-9), BINS - 1), how) for x, how in scored)
    width = most / BINS
    bins = tuple(
        Bin(n * width, (n + 1) * width, counts[n, Standing.GRADED], counts[n, Standing.REVIEW])
        for n in range(BINS)
    )
    mean, deviation = statistics.fmean(scores), statistics.pstdev(scores)
    median = statistics.median(scores)
    return Distribution(len(scores), mean, median, deviation, min(scores), max(scores), bins)


def correlation(xs: Sequence[float], ys: Sequence[float]) -> Correlation | None:
    """None for too few students, or where they all did alike."""
    if len(xs) < FEWEST_FOR_CORRELATION or any(max(v) - min(v) < 1e-9 for v in (xs, ys)):
        return None
    r = statistics.correlation(xs, ys)
    z, reach = math.atanh(max(-0.999999, min(r, 0.999999))), 1.96 / math.sqrt(len(xs) - 3)
    return Correlation(r, math.tanh(z - reach), math.tanh(z + reach))


def has_answers(result: Result) -> bool:
    """An empty or unreadable file would make every part look hard and discriminating."""
    return any(part.status != Status.BLANK for part in result.parts)


def problem_summaries(results: Sequence[Result], release: Release) -> list[ProblemSummary]:
    pairs = zip(release.plan.slots, release.variables, strict=True)
    slots = {variable: slot for slot, variables in pairs for variable in variables}
    groups: dict[tuple[int, str], dict[str, list[_Attempt]]] = defaultdict(dict)
    for attempt in _attempts(results):
        mark = attempt.mark
        parts = groups[slots[mark.variable].entry, mark.problem]
        parts.setdefault(mark.name, []).append(attempt)
    summaries = []
    for (_, problem), parts in sorted(groups.items()):
        marks = [attempt.mark for attempts in parts.values() for attempt in attempts]
        summaries.append(
            ProblemSummary(
                numbers=tuple(sorted({slots[mark.variable].number for mark in marks})),
                title=marks[0].title or "Written question",
                problem=problem,
                is_pooled=slots[marks[0].variable].is_pooled,
                parts=tuple(map(_part_summary, parts.values())),
            )
        )
    return summaries


def common_mistakes(results: Sequence[Result]) -> list[CommonMistake]:
    asked: dict[tuple[str, str], set[str]] = defaultdict(set)
    made: dict[tuple[str, str, str], dict[str, PartMark]] = defaultdict(dict)
    for attempt in _attempts(results):
        mark = attempt.mark
        asked[mark.problem, mark.name].add(attempt.student_id)
        if mark.mistake and mark.status != Status.RIGHT:
            made[mark.problem, mark.name, mark.mistake][attempt.student_id] = mark
    mistakes = []
    for (problem, part, name), marks in made.items():
        example, mark = next(iter(marks.items()))
        lesson, out_of = mark.lesson or mark.message, len(asked[problem, part])
        mistakes.append(CommonMistake(name, mark.title, part, len(marks), out_of, lesson, example))
    return sorted(mistakes, key=lambda mistake: -mistake.students)[:_MOST_MISTAKES]


def _attempts(results: Sequence[Result]) -> list[_Attempt]:
    attempts = []
    for result in filter(has_answers, results):
        total = sum(part.earned or 0 for part in result.parts)
        attempts += [
            _Attempt(result.student_id, part, total - part.earned)
            for part in result.parts
            if part.earned is not None and part.points
        ]
    return attempts


def _part_summary(attempts: list[_Attempt]) -> PartSummary:
    marks, shares = [each.mark for each in attempts], [each.share for each in attempts]
    return PartSummary(
        name=marks[0].name,
        variables=tuple(sorted({mark.variable for mark in marks})),
        students=len(marks),
        earned=statistics.fmean(shares),
        blank=statistics.fmean(mark.status == Status.BLANK for mark in marks),
        followed=statistics.fmean(mark.followed for mark in marks),
        discrimination=correlation(shares, [each.rest for each in attempts]),
    )
