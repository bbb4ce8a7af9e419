"""The marking core, shared by `polemark grade`, nbgrader, practice and paper exams."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ..answers import Choice, Count, Number, Status
from ..generator.sheet import DrawnQuestion, Item
from ..problem_bank.catalogue import Catalogue
from .follow_through import FollowThrough, RulesUnavailable
from .responses import Response


@dataclass(frozen=True)
class PartMark:
    """What one answer earned, and why. `message`, `reading` and `lesson` are Markdown."""

    variable: str
    points: float
    earned: float | None  # None while a written answer waits for a person
    status: Status
    message: str = ""
    reading: str = ""
    typed: str = ""
    mistake: str = ""  # the name of a known mistake or a general slip
    lesson: str = ""
    followed: bool = False
    doubt: str = ""  # why a person should look
    by_hand: bool = False
    comment: str = ""
    # For the report, which opens no variant.
    problem: str = ""  # "id:form"
    title: str = ""
    name: str = ""  # of the part
    key_signature: str = ""
    signature: str = ""  # of an answer that is not right

    def awarded(self, earned: float) -> "PartMark":
        """This part with a person's mark, which settles any doubt."""
        status = status_for(earned / self.points if self.points else 1)
        return replace(self, earned=earned, status=status, doubt="", by_hand=True)


def status_for(score: float) -> Status:
    return Status.RIGHT if score >= 1 else Status.PARTIAL if score > 0 else Status.WRONG


def mark_question(
    question: DrawnQuestion, responses: Mapping[str, Response], catalogue: Catalogue
) -> list[PartMark]:
    """A mark for each part. `responses` are by variable; one that is absent is blank."""
    trail = FollowThrough(question.variant, catalogue)
    return [_mark(item, responses.get(item.variable, Response()), trail) for item in question.items]


def _mark(item: Item, response: Response, trail: FollowThrough) -> PartMark:
    mark = item.part.mark(response.value)
    result = PartMark(
        variable=item.variable,
        points=item.points,
        earned=_earned(item, mark.score),
        status=mark.status,
        message=mark.message,
        reading=mark.reading,
        typed=response.text,
        mistake=mark.slip or "",
        doubt=response.doubt if mark.score < 1 else "",
    )
    if mark.status == Status.UNREADABLE:
        result = replace(result, doubt=response.doubt or "The answer could not be read.")
    elif mark.status in (Status.WRONG, Status.PARTIAL):
        result = _followed(item, response, trail, _with_mistake(item, response, mark.score, result))
    trail.note(item.part, response.value, explained=result.status == "right" or bool(result.lesson))
    return result


def _with_mistake(item: Item, response: Response, score: float, result: PartMark) -> PartMark:
    mistake = item.part.mistake_behind(response.value)
    if mistake is None:
        return result
    score = max(score, mistake.credit)
    # Of a single value there is nothing to say that the lesson does not say better.
    is_single = isinstance(item.part.key, Number | Count | Choice)
    return replace(
        result,
        earned=_earned(item, score),
        status=status_for(score),
        message="" if is_single else result.message,
        mistake=mistake.name,
        lesson=mistake.lesson,
    )


def _followed(item: Item, response: Response, trail: FollowThrough, result: PartMark) -> PartMark:
    try:
        keys = trail.keys_for(item.part)
    except RulesUnavailable as reason:
        return replace(result, doubt=f"Follow-through could not be tried: {reason}")
    if all(key.mark(response.value).score < 1 for key in keys):
        return result
    return replace(
        result,
        earned=item.points,
        status=Status.RIGHT,
        message="This follows correctly from your own earlier answer, so it earns full marks.",
        mistake="",
        lesson="",
        followed=True,
        doubt="",
    )


def _earned(item: Item, score: float) -> float:
    return item.points if score >= 1 else round(item.points * score, 2)
