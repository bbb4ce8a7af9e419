"""A student's feedback page: each answer as it was read, its mark and why, and the solution."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from markupsafe import Markup

from ..answers.base import Status
from ..generator.course import Assignment
from ..generator.roster import Student
from ..generator.sheet import Item, Sheet
from ..generator.store import KeyStore
from ..generator.typeset import typeset_sheet
from ..templates.figures.feedback import answer_figure
from ..templates.html import render_page, to_html
from .marking import PartMark
from .records import Record
from .responses import Response
from .results import Result


def feedback_path(assignment: Assignment, student_id: str) -> Path:
    return assignment.results / "feedback" / f"{student_id}.html"


def feedback_page(
    assignment: Assignment, student: Student, sheet: Sheet, record: Record, result: Result
) -> str:
    marks = {
        mark.variable: _for_paper(mark) if record.is_on_paper else mark for mark in result.parts
    }
    # A student's lines are drawn over the right ones, so the figure is withheld with the key.
    shown = sheet.items if assignment.settings.show_solutions else []
    responses = record.extraction.responses
    return render_page(
        "feedback",
        title=assignment.title,
        course=assignment.course.settings.title,
        student=student,
        sheet=sheet,
        result=result,
        record=record,
        notes=record.extraction.notes,
        marks=marks,
        texts=typeset_sheet(KeyStore.of(assignment), sheet),
        figures={i.variable: figure_html(i, marks[i.variable], responses) for i in shown},
        show_solutions=assignment.settings.show_solutions,
    )


def _for_paper(mark: PartMark) -> PartMark:
    """Quotation marks matter only in a notebook."""
    return replace(mark, message=re.sub(",? in quotes", "", mark.message))


def figure_html(item: Item, mark: PartMark, responses: Mapping[str, Response]) -> Markup:
    """The picture of a sketch or a design, if the answer has one."""
    response = responses.get(item.variable)
    if response is None or not mark.reading or mark.status in (Status.BLANK, Status.UNREADABLE):
        return Markup()
    figure = answer_figure(item.part.key, item.part.key.read(response.value))
    if figure is None:
        return Markup()
    return to_html(f"![{figure.caption}](figure:answer)", {"answer": figure.svg})
