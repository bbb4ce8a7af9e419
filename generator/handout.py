"""A student's notebook: their statements, and a cell for each answer. It holds no key."""

from collections.abc import Iterator

from ..templates.notebook.cells import (
    Cell,
    answer_cell,
    notebook_json,
    text_cell,
    tool_cell,
    written_cell,
)
from ..templates.notebook.texts import text
from ..templates.raster import notebook_markdown
from ..templates.sketchpad import SketchAxes, pad_cell, pad_page, sketch_axes
from ..templates.wording import moment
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
        prompt = notebook_markdown(item.part.prompt, figures)
        yield text_cell(f"{id}-{item.letter}", text("part", item, prompt))
        if axes and item.variable == axes[0].variable:
            yield tool_cell(f"{id}-pad", pad_cell(axes))
        yield answer_cell(item.variable, answer_comment(item))
    for variable in question.spare:
        yield answer_cell(variable, "Your version of this question does not use this cell.", "None")


def answer_comment(item: Item) -> str:
    key = item.part.key
    note = "" if key.tolerance_note == "exact" else f" Marked {key.tolerance_note}."
    return f"{key.hint.rstrip('.')}.{note}"


def sketches(items: tuple[Item, ...] | list[Item]) -> list[SketchAxes]:
    found = (sketch_axes(item.variable, item.variable, item.part.key) for item in items)
    return [axes for axes in found if axes]
