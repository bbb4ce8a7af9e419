"""The one notebook that the whole class shares. Its locked cells show each student's own sheet."""

from collections.abc import Iterator, Sequence
from string import ascii_lowercase
from typing import Any

from ...generator.course import Assignment
from ...generator.handout import answer_comment, written_numbers
from ...generator.plan import Plan
from ...generator.sheet import DrawnQuestion, Sheet, WrittenQuestion
from ...problem_bank.variant import digest
from ...templates.notebook.cells import (
    Cell,
    answer_cell,
    code_cell,
    grading,
    notebook_json,
    text_cell,
    written_cell,
)
from ...templates.notebook.self_check import self_check_cells
from ...templates.notebook.texts import missing_config, text
from .layout import EMPTY_SOLUTION, SOURCE_FORMAT, question_id, score_id

_HOW_TO_START = (
    "**To see your questions, run all the cells** (in the Run menu: Run All Cells). "
    "If the next cell does not know you, type your student id between its quotes and run again."
)
_SIGN_IN = """\
# >>> polemark: type your student id between the quotes if your login name is not it
import polemark_sheet

polemark_sheet.sign_in("")
# <<< polemark"""
_SHOW = """\
# >>> polemark: run this cell to see question {number}
__import__("polemark_sheet").show({number})
# <<< polemark"""
_PARTS = '__import__("polemark_sheet").parts()'
# The hidden part runs only if the plug-in is not there to replace it. A failing test would be a
# quiet 0, so it writes past the notebook to nbgrader's terminal and ends the kernel.
_TEST = """\
# >>> polemark: this only looks for blanks; question {number} is marked after you hand it in
### BEGIN HIDDEN TESTS
import os, sys
if os.environ.get("NBGRADER_EXECUTION") == "autograde":
    os.write(getattr(sys.stderr, "_original_stdstream_copy", None) or 2, {alarm!r})
    os._exit(1)
### END HIDDEN TESTS
_blank = [name for name in {variables!r} if globals().get(name, ...) is ...]
if _blank:
    print("Still to answer:", *_blank, file=__import__("sys").stderr)
# <<< polemark"""


def source_cells(assignment: Assignment, plan: Plan, sheets: Sequence[Sheet]) -> list[Cell]:
    heading = text(
        "heading",
        title=plan.title,
        course=assignment.course.settings.title,
        student=None,
        due=None,  # it can differ between students, so it comes with the sheet
        max_score=plan.max_score,
        code="",
        instructions=plan.instructions,
    )
    cells = [
        text_cell("heading", heading),
        text_cell("how-to-answer", f"{text('how_to_answer')}\n\n{_HOW_TO_START}"),
        code_cell("polemark-sign-in", _SIGN_IN, deletable=False),
    ]
    for versions in zip(*(sheet.questions for sheet in sheets), strict=True):
        if isinstance(versions[0], WrittenQuestion):
            cells += _written_cells(versions[0])
        else:
            cells += _drawn_cells(assignment.name, versions)
    return cells + self_check_cells(assignment.name, _PARTS, written_numbers(sheets[0]))


def source_json(name: str, cells: list[Cell]) -> str:
    own = {"format": SOURCE_FORMAT, "assignment": name, "source_digest": _text_digest(cells)}
    return notebook_json(cells, polemark=own)


def was_edited(notebook: dict[str, Any]) -> bool:
    return _text_digest(notebook["cells"]) != notebook["metadata"]["polemark"]["source_digest"]


def shared_comment(versions: Sequence[DrawnQuestion], index: int) -> str:
    """A part's form and unit, if they are the same for everyone and so can stand in its cell."""
    comments = {answer_comment(v.items[index]) if v.items[index:] else "" for v in versions}
    return comments.pop() if len(comments) == 1 else ""


def _text_digest(cells: Sequence[Cell]) -> str:
    return digest(["".join(cell["source"]) for cell in cells])


def _written_cells(question: WrittenQuestion) -> Iterator[Cell]:
    yield text_cell(question_id(question.number), text("question", question, question.text))
    yield _with_solution_region(written_cell(question.variable, question.number, question.points))


def _drawn_cells(name: str, versions: Sequence[DrawnQuestion]) -> Iterator[Cell]:
    """`versions` holds what each student has under one question number."""
    first = versions[0]
    id, number = question_id(first.number), first.number
    yield _folded(id, _SHOW.format(number=number), grading(id, locked=True))
    for index, variable in enumerate([*first.variables, *first.spare]):
        yield _with_solution_region(answer_cell(variable, _comment(versions, index)))
    test = _TEST.format(
        number=number,
        alarm=f"\n{missing_config(name)}\n\n".encode(),
        variables=min((version.variables for version in versions), key=len),
    )
    role = grading(score_id(number), locked=True, points=first.points)
    yield _folded(score_id(number), test, role)


def _comment(versions: Sequence[DrawnQuestion], index: int) -> str:
    letter = ascii_lowercase[index]
    if any(index >= len(version.items) for version in versions):
        return f"({letter}) Answer here if your question has a part ({letter})."
    return f"({letter}) {shared_comment(versions, index) or 'The form and unit are given above.'}"


def _folded(id: str, source: str, role: dict[str, Any]) -> Cell:
    return code_cell(id, source, jupyter={"source_hidden": True}, nbgrader=role)


def _with_solution_region(cell: Cell) -> Cell:
    return cell | {"source": ("".join(cell["source"]) + EMPTY_SOLUTION).splitlines(keepends=True)}
