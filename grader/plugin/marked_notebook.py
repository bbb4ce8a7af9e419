"""The notebook in autograded/, from which formgrader and nbgrader's feedback are made.

It is built afresh from the keys. Of the submission it holds only text, so nothing that a student
did to cells, tags or outputs can reach nbgrader, or run in a marker's browser.
"""

import html
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import Any

from ...generator.course import Assignment
from ...generator.sheet import DrawnQuestion, WrittenQuestion
from ...generator.store import KeyStore, Release
from ...generator.typeset import Typeset, typeset_sheet
from ...templates.html import render_page
from ...templates.markdown import printable
from ...templates.notebook.cells import Cell, code_cell, grading, notebook_json, text_cell
from ..feedback import figure_html
from ..notebook import reading
from .layout import question_id, score_id
from .marker import Marked
from .scores import Score, graded_id

_LONGEST_CELL, _MOST_CELLS = 20_000, 300
_START = ""
_OWN_CELL = re.compile(r"heading|how-to-answer|handing-in|(question-\d+)(-[a-z])?")
_EMBEDDED_FILE = re.compile(r"(?<=;base64,)[\w+/=]{100,}")


def marked_notebook(
    assignment: Assignment, release: Release, marked: Marked, scores: Mapping[str, Score]
) -> str:
    writer = _Writer(assignment, release, marked, scores)
    cells = [writer.view("summary", title=assignment.title), *writer.working(_START)]
    if marked.sheet is None:
        cells += writer.unmarked(release)
    else:
        texts = typeset_sheet(KeyStore.of(assignment), marked.sheet)
        for question in marked.sheet.questions:
            if isinstance(question, WrittenQuestion):
                cells += writer.written(question)
            else:
                cells += writer.drawn(question, texts[question.number])
    return notebook_json(cells)


class _Writer:
    def __init__(
        self, assignment: Assignment, release: Release, marked: Marked, scores: Mapping[str, Score]
    ) -> None:
        self._marked, self._scores = marked, scores
        self._show_solutions = assignment.settings.show_solutions
        self._marks = {mark.variable: mark for mark in marked.result.parts}
        self._answers, self._working = _sorted_cells(marked, release)
        self._ids = (f"polemark-{number}" for number in count(1))

    def drawn(self, question: DrawnQuestion, texts: Typeset) -> Iterator[Cell]:
        yield self.view("question", question=question, statement=texts.statement)
        yield from self.working(question_id(question.number))
        for item, prompt in zip(question.items, texts.prompts, strict=True):
            mark, responses = self._marks[item.variable], self._marked.record.extraction.responses
            # A student's lines are drawn over the right ones, so they are withheld with the key.
            figure = figure_html(item, mark, responses) if self._show_solutions else ""
            verdict = self._output("part", item=item, prompt=prompt, mark=mark, figure=figure)
            yield self._answer_cell(item.variable) | {"outputs": [verdict]}
            yield from self.working(item.variable)
        for variable in question.spare:
            yield from self.working(variable)
        yield self._score_cell(score_id(question.number))
        if self._show_solutions and texts.solution:
            is_right = all(self._marks[name].status == "right" for name in question.variables)
            yield self.view("solution", solution=texts.solution, is_right=is_right)

    def written(self, question: WrittenQuestion) -> Iterator[Cell]:
        yield self.view("question", question=question, statement=None)
        yield from self.working(question_id(question.number))
        yield self._written_cell(question.variable)
        if (mark := self._marks[question.variable]).comment:
            yield self.view("comment", comment=mark.comment)
        yield from self.working(question.variable)

    def unmarked(self, release: Release) -> Iterator[Cell]:
        """The work of someone who has no sheet, with a box for each mark that a person gives."""
        for slot, variables in zip(release.plan.slots, release.variables, strict=True):
            yield from self.working(question_id(slot.number))
            for variable in variables:
                yield self._answer_cell(variable) if slot.options else self._written_cell(variable)
                yield from self.working(variable)
            if slot.options:
                yield self._score_cell(graded_id(slot, variables))

    def working(self, after: str) -> Iterator[Cell]:
        for cell in self._working[after]:
            if cell.is_code:
                yield code_cell(next(self._ids), _shortened(cell.source))
            else:
                yield self.view("prose", text=_shortened(cell.source))

    def view(self, section: str, **context: Any) -> Cell:
        """HTML as a cell's output, where nbconvert passes it on untouched and hides the input."""
        hidden = {"transient": {"remove_source": True}, "jupyter": {"source_hidden": True}}
        cell = code_cell(next(self._ids), "", **hidden)
        return cell | {"outputs": [self._output(section, **context)]}

    def _output(self, section: str, **context: Any) -> dict[str, Any]:
        shared = {"marked": self._marked, "show_solutions": self._show_solutions}
        page = render_page("nbgrader", section=section, **shared, **context)
        return {"output_type": "display_data", "data": {"text/html": page}, "metadata": {}}

    def _answer_cell(self, variable: str) -> Cell:
        source = self._answers.get(variable, f"# The submission has no cell for {variable}.")
        return code_cell(variable, _shortened(source), nbgrader=grading(variable, solution=True))

    def _written_cell(self, variable: str) -> Cell:
        text = printable(self._marked.record.extraction.written.get(variable, ""))
        # On one line and with no dollar, so that no Markdown reader finds anything to interpret.
        inert = html.escape(text).replace("$", "&#36;").replace("\n", "&#10;")
        style = "white-space:pre-wrap;word-break:normal;font:inherit;margin:0"
        source = f'<pre style="{style}">{inert}</pre>' if text else "*No answer was given.*"
        role = grading(variable, solution=True, points=self._scores[variable].points)
        return text_cell(variable, source) | {"metadata": {"nbgrader": role}}

    def _score_cell(self, id: str) -> Cell:
        score = self._scores[id]
        role = grading(id, locked=True, points=score.points)
        # nbgrader reads the plain text, and gives full marks if it is anything but a bare number.
        result = self._output("score", score=score)
        result["data"]["text/plain"] = repr(score.earned or 0.0)
        result |= {"output_type": "execute_result", "execution_count": None}
        return code_cell(id, "# Marked by Polemark.", nbgrader=role) | {"outputs": [result]}


def _sorted_cells(
    marked: Marked, release: Release
) -> tuple[dict[str, str], dict[str, list[reading.Cell]]]:
    """Each variable's own cell, and the student's other cells by the place that they follow."""
    variables, written = release.answer_variables, marked.record.extraction.written
    in_use = [item.variable for item in marked.sheet.items] if marked.sheet else variables
    places = {question_id(slot.number) for slot in release.plan.slots}
    answers: dict[str, str] = {}
    working: dict[str, list[reading.Cell]] = defaultdict(list)
    place = _START
    for cell in marked.cells[:_MOST_CELLS]:
        variable = _variable_of(cell, variables)
        if variable and variable not in answers and (variable in in_use or cell.name == variable):
            place, answers[variable] = variable, cell.source
        elif cell.name in written:
            place = cell.name
        elif own := _OWN_CELL.fullmatch(cell.name):
            place = own[0] if own[0] in places else place
        elif cell.source.strip() and cell.source.strip() not in written.get(place, ""):
            working[place].append(cell)
    if left_out := marked.cells[_MOST_CELLS:]:
        working[place].append(reading.Cell(f"[{len(left_out)} more cells are not shown]", False))
    return answers, working


def _variable_of(cell: reading.Cell, variables: Sequence[str]) -> str | None:
    if cell.name in variables:
        return cell.name
    assigned = re.findall(r"^(q\d+_\w+) *=", cell.source, re.MULTILINE) if cell.is_code else []
    return next((name for name in assigned if name in variables), None)


def _shortened(source: str) -> str:
    source = printable(_EMBEDDED_FILE.sub("…", source))
    cut = "\n[The rest is in the submitted file.]" if len(source) > _LONGEST_CELL else ""
    return source[:_LONGEST_CELL] + cut
