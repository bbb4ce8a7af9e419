"""What goes on paper. A field is plain text unless it is declared as Markdown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

Markdown: TypeAlias = str


@dataclass(frozen=True)
class Box:
    """A box for one answer: short for a number, the full width for an expression."""

    kind: Literal["number", "expression"] = "number"
    label: Markdown = ""
    unit: str = ""


@dataclass(frozen=True)
class MatrixBox:
    rows: int
    columns: int
    label: Markdown = ""


@dataclass(frozen=True)
class TickBoxes:
    options: Sequence[Markdown]


@dataclass(frozen=True)
class Lines:
    """Ruled lines for an answer in words."""

    count: int = 8


@dataclass(frozen=True)
class SketchGrid:
    """Empty axes to draw on, printed at the full width of the text."""

    svg: str


AnswerSpace: TypeAlias = Box | MatrixBox | TickBoxes | Lines | SketchGrid


@dataclass(frozen=True)
class KnownMistake:
    """`credit` is the share of the part's points, from 0 to 1, that this answer earns."""

    answer: Markdown
    description: Markdown
    credit: float = 0.0


@dataclass(frozen=True)
class PartKey:
    """For markers only: none of it reaches a student's paper."""

    answer: Markdown
    accepted: Markdown = ""
    mistakes: Sequence[KnownMistake] = ()
    follow_through: Markdown = ""
    solution: Markdown = ""


@dataclass(frozen=True)
class Part:
    """`working_cm` is the least room for working; what is left of a page is shared out on top.

    None means the usual room for the kind of answer.
    """

    prompt: Markdown
    points: float
    space: AnswerSpace = Box()
    key: PartKey = PartKey("")
    working_cm: float | None = None


@dataclass(frozen=True)
class Question:
    """`figures` holds the SVG text of every `figure:NAME` in the question and its solution."""

    title: str
    statement: Markdown
    parts: Sequence[Part]
    solution: Markdown = ""
    figures: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Paper:
    """One version of an exam. A student's name and id, if given, are printed on it."""

    version: str
    questions: Sequence[Question]
    student_name: str = ""
    student_id: str = ""


@dataclass(frozen=True)
class Exam:
    """What all the versions share."""

    course: str
    title: str
    duration: str = ""
    date: str = ""
    instructions: Markdown = ""
    formula_sheet: Markdown = ""
    paper_size: Literal["a4", "letter"] = "a4"
