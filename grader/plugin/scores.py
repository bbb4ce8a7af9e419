"""A result in nbgrader's terms: a score for each graded cell, and the late penalty."""

from dataclasses import dataclass, replace
from typing import Any

from ...generator.course import Assignment
from ...generator.plan import Slot
from ...generator.store import Release
from ..lateness import lateness
from ..manual import LATE, TOTAL
from .layout import score_id
from .marker import Marked


@dataclass(frozen=True)
class Score:
    points: float
    earned: float | None  # None if only a person can give it
    needs_person: bool


def graded_id(slot: Slot, variables: tuple[str, ...]) -> str:
    return score_id(slot.number) if slot.options else variables[0]


def scores_of(release: Release, marked: Marked) -> dict[str, Score]:
    """By grade_id. A doubt about the whole submission is a doubt about every cell."""
    result, scores = marked.result, {}
    about_parts = {f"{part.variable}: {part.doubt}" for part in result.parts}
    in_doubt = bool(set(result.review) - about_parts)
    for slot, variables in zip(release.plan.slots, release.variables, strict=True):
        parts = [part for part in result.parts if part.variable in variables]
        known = [part.earned for part in parts if part.earned is not None]
        earned = _clamped(sum(known), slot.points) if known else None
        needs_person = in_doubt or any(part.doubt for part in parts)
        scores[graded_id(slot, variables)] = Score(slot.points, earned, needs_person)
    return (
        _adding_up_to(marked.manual[TOTAL].points or 0, scores) if result.total_by_hand else scores
    )


def enter_scores(submitted: Any, scores: dict[str, Score]) -> None:
    """As nbgrader does, leave marks given by hand in place and ask for them to be checked."""
    for grade in submitted.grades:
        if score := scores.get(grade.name):
            grade.auto_score = score.earned
            grade.needs_manual_grade = score.needs_person or grade.manual_score is not None


def enter_penalty(submitted: Any, assignment: Assignment, marked: Marked) -> None:
    """A penalty from manual/NAME.csv comes first, then nbgrader's, then that of [late]."""
    penalty = marked.manual[LATE].points if LATE in marked.manual else None
    if penalty is None and submitted.late_submission_penalty is None:
        due = assignment.due_for(marked.student.id)
        late = lateness(marked.record.submitted_at, False, due, assignment.late_policy)
        penalty = round(late.share * marked.result.max_score, 2)
    if penalty is not None:
        submitted.late_submission_penalty = min(penalty, submitted.score) or None


def _clamped(earned: float, points: float) -> float:
    """nbgrader gives full marks for a negative number, and fails on one above the points."""
    return float(min(max(0, round(earned, 6)), points))


def _adding_up_to(total: float, scores: dict[str, Score]) -> dict[str, Score]:
    """nbgrader has no total of its own, so the cells take up the difference, the last first."""
    rest, shared = total - sum(score.earned or 0 for score in scores.values()), {}
    for id, score in reversed(scores.items()):
        earned = _clamped((score.earned or 0) + rest, score.points)
        rest -= earned - (score.earned or 0)
        shared[id] = replace(score, earned=earned)
    return shared
