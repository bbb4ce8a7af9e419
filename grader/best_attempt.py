"""Which of a student's attempts is marked."""

from dataclasses import dataclass

from ..generator.store import Holding, Release
from .identity import moves_since
from .intake import Attempt, Submission
from .responses import Extraction
from .runner import Runner


@dataclass(frozen=True)
class Chosen:
    attempt: Attempt
    extraction: Extraction
    review: tuple[str, ...]


def best_attempt(submission: Submission, release: Release, runner: Runner) -> Chosen:
    """The newest attempt, unless it holds no answer and an earlier one does."""
    newest, *older = submission.attempts
    holding = release.students.get(submission.student_id)
    extraction = _extract(newest, release, holding, runner)
    for attempt in () if extraction.has_answers else older:
        if (found := _extract(attempt, release, holding, runner)).has_answers:
            reason = f'"{newest.origin}" holds no answers, so "{attempt.origin}" was marked.'
            return Chosen(attempt, found, (*submission.review, reason))
    return Chosen(newest, extraction, tuple(submission.review))


def _extract(
    attempt: Attempt, release: Release, holding: Holding | None, runner: Runner
) -> Extraction:
    """The answers, under the names that they have on the sheet that the notebook is for."""
    if attempt.notebook is None:
        return Extraction()
    variables, written = release.answer_variables, release.written_variables
    found = runner.extract(attempt.notebook, variables, written, attempt.files)
    if holding and (moves := moves_since(holding, found)):
        variables = [then for then, now in moves.items() if now in variables]
        written = [then for then, now in moves.items() if now in written]
        return runner.extract(attempt.notebook, variables, written, attempt.files)
    return found
