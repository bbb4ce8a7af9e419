"""A student's notebook: their statements, and a cell for each answer. It holds no key."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..templates.notebook.cells import (
    Cell,
    answer_cell,
    notebook_json,
    text_cell,
    tool_cell,
    written_cell,
)
from ..templates.notebook.self_check import self_check_cells
from ..templates.notebook.texts import text
from ..templates.raster import notebook_markdown
from ..templates.sketchpad import SketchAxes, pad_cell, pad_page, sketch_axes
from ..templates.wording import capitalised, moment
from .course import Assignment
from .files import write_atomic
from .plan import Plan
from .roster import Student
from .sheet import DrawnQuestion, Item, Sheet, WrittenQuestion

HANDOUT_FORMAT = 1


def write_handout(assignment: Assignment, plan: Plan, student: Student, sheet: Sheet) -> None:
    folder = assignment.handouts / student.id
    if axes := sketches(sheet.items):
        write_atomic(folder / "sketchpad.html", pad_page(axes))
    due = assignment.due_for(student.id)
    heading = text(
        "heading",
        title=plan.title,
        course=assignment.course.settings.title,
        student=student,
        due=due and moment(due),
        max_score=plan.max_score,
        code=sheet.code,
        instructions=plan.instructions,
    )
    cells = [text_cell("heading", heading), text_cell("how-to-answer", text("how_to_answer"))]
    for question in sheet.questions:
        cells += question_cells(question)
    parts = [part for question in sheet.questions for part in parts_to_check(question)]
    cells += self_check_cells(assignment.name, repr(parts), written_numbers(sheet))
    identity = {"format": HANDOUT_FORMAT, "assignment": assignment.name, "sheet": sheet.code}
    write_atomic(folder / f"{assignment.name}.ipynb", notebook_json(cells, polemark=identity))


def question_cells(question: DrawnQuestion | WrittenQuestion) -> Iterator[Cell]:
    id = f"question-{question.number}"
    if isinstance(question, WrittenQuestion):
        yield text_cell(id, text("question", question, question.text))
        yield written_cell(question.variable, question.number, question.points)
        return
    figures, axes = question.variant.statement_figures, sketches(question.items)
    statement = notebook_markdown(question.variant.statement, figures)
    yield text_cell(id, text("question", question, statement))
    for item in question.items:
        prompt = text("part", item, notebook_markdown(item.part.prompt, figures))
        if axes and item.variable == axes[0].variable:
            yield text_cell(f"{id}-{item.letter}", f"{prompt}\n\n{text('pad')}")
            yield tool_cell(f"{id}-pad", pad_cell(axes))
        else:
            yield text_cell(f"{id}-{item.letter}", prompt)
        yield answer_cell(item.variable, answer_comment(item))
    for variable in question.spare:
        yield answer_cell(variable, "Your version of this question does not use this cell.", "None")


def answer_comment(item: Item) -> str:
    form, note = capitalised(item.part.key.hint.rstrip(".")), item.part.key.tolerance_note
    if note == "exact":
        return f"{form}."
    return f"{form}. Marked {'' if note.startswith(('within', 'by')) else 'with '}{note}."


def parts_to_check(question: DrawnQuestion | WrittenQuestion) -> list[dict[str, Any]]:
    """What the self-check is told of each part: how to read its answer, and nothing of its key."""
    return [
        {
            "variable": item.variable,
            "label": f"{question.number}({item.letter})",
            "reader": item.part.key.reader_json(),
        }
        for item in question.items
    ]


def written_numbers(sheet: Sheet) -> list[int]:
    return [each.number for each in sheet.questions if isinstance(each, WrittenQuestion)]


def sketches(items: Sequence[Item]) -> list[SketchAxes]:
    found = (sketch_axes(item.variable, item.variable, item.part.key) for item in items)
    return [axes for axes in found if axes]
