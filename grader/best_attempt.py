"""Which of a student's attempts is marked."""

from dataclasses import dataclass

from ..generator.store import Release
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
    extraction = _extract(newest, release, runner)
    for attempt in () if _has_answers(extraction) else older:
        if _has_answers(found := _extract(attempt, release, runner)):
            reason = f'"{newest.origin}" holds no answers, so "{attempt.origin}" was marked.'
            return Chosen(attempt, found, (*submission.review, reason))
    return Chosen(newest, extraction, tuple(submission.review))


def _extract(attempt: Attempt, release: Release, runner: Runner) -> Extraction:
    if attempt.notebook is None:
        return Extraction()
    variables, written = release.answer_variables, release.written_variables
    return runner.extract(attempt.notebook, variables, written, attempt.files)


def _has_answers(extraction: Extraction) -> bool:
    responses = extraction.responses.values()
    answered = any(each.value is not None or each.text not in ("", "...") for each in responses)
    return answered or any(extraction.written.values())
