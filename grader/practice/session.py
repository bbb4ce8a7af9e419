"""A practice notebook at work: each answer is marked as its cell is run.

A fresh variant is a notebook of its own. So an answer always stands under the numbers that it was
written for, whichever cells are run again and however often the kernel is restarted.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Any

from ...answers.base import Status
from ...generator.sheet import DrawnQuestion
from ...problem_bank.catalogue import Catalogue
from ...solver.errors import InputError
from ...templates.html import to_html
from ...templates.notebook.output import show_page
from ...templates.terminal import to_terminal
from ...templates.wording import number as figures
from ..feedback import figure_html
from ..marking import mark_question
from ..notebook.live import live_responses
from ..notebook.steps import steps_of
from .exercises import Exercises
from .notebook import write_in

_EVENT = "post_run_cell"


def start(exercises: str, problems: str | None = None) -> "Practice | None":
    """Mark this kernel's cells from now on. `problems` leads to a course's own problems."""
    from IPython.core.getipython import get_ipython

    shell: Any = get_ipython()
    try:
        practice = Practice(shell, Exercises.unpacked(exercises), problems)
    except InputError as error:
        return _notice(str(error))
    for hook in list(shell.events.callbacks[_EVENT]):
        if isinstance(earlier := getattr(hook, "__self__", None), Practice):
            shell.events.unregister(_EVENT, hook)
            practice._take_over(earlier)
    shell.events.register(_EVENT, practice._after_cell)
    _notice("Marking is on. Run an answer's cell to see its mark.")
    return practice


def _notice(text: str) -> None:
    show_page("practice", text, section="notice", text=text)


def _with_notices(command: Callable[["Practice", int], None]) -> Callable[..., None]:
    """A command takes a question's number, and explains a refusal without a traceback."""

    @wraps(command)
    def run(self: "Practice", number: int = 1) -> None:
        try:
            command(self, number)
        except (InputError, OSError) as error:
            _notice(str(error))

    return run


class Practice:
    """`hint(1)`, `solution(1)` and `fresh(1)` each take the number of a question."""

    def __init__(self, shell: Any, exercises: Exercises, problems: str | None) -> None:
        self._shell, self._exercises, self._questions = shell, exercises, exercises.questions
        self._variables = [name for question in self._questions for name in question.variables]
        self._folder = Path.cwd()
        self._problems = self._folder / problems if problems else None
        self._catalogue = Catalogue(self._problems)
        # Only answers that were run under these exercises count, though a kernel may be shared.
        earlier = shell.history_manager.input_hist_raw
        self._history = [cell for cell in earlier if not any(v in cell for v in self._variables)]
        self._answered: set[str] = set()
        self._failed: set[str] = set()

    @_with_notices
    def hint(self, number: int) -> None:
        """Say how to start."""
        variant = self._question(number).variant
        hint = variant.hint or "This problem has no hint. Try a part, and read what its mark says."
        show_page(
            "practice", to_terminal(hint), section="hint", text=to_html(hint, variant.figures)
        )

    @_with_notices
    def solution(self, number: int) -> None:
        """Show the answers, with the working."""
        question = self._question(number)
        solution = question.variant.solution
        text = to_html(solution, question.variant.figures)
        show_page(
            "practice", to_terminal(solution), section="solution", question=question, text=text
        )

    @_with_notices
    def fresh(self, number: int) -> None:
        """Write this problem with new numbers as a notebook beside this one, and link to it."""
        problem = self._question(number).variant.problem
        exercises = self._exercises.after(number, self._catalogue)
        path = write_in(self._folder, f"practice-{problem}", exercises, self._problems)
        show_page("practice", f"Open {path.name}", section="fresh", name=path.name)

    def _question(self, number: int) -> DrawnQuestion:
        for question in self._questions:
            if question.number == number:
                return question
        numbers = ", ".join(str(question.number) for question in self._questions)
        raise InputError(f"There is no question {number!r}. Give one of these numbers: {numbers}.")

    def _take_over(self, earlier: "Practice") -> None:
        if earlier._exercises.seed == self._exercises.seed:
            self._history = earlier._history
            self._answered, self._failed = earlier._answered, earlier._failed

    def _after_cell(self, result: Any) -> None:
        """IPython calls this after every cell, also after one that failed."""
        source = (result and result.info and result.info.raw_cell) or ""
        self._history.append(source)
        steps = steps_of(0, source, self._variables)
        given = {name for step in steps for name in step.names.binds if name in self._variables}
        self._answered |= given
        self._failed = self._failed - given if result and result.success else self._failed | given
        for question in self._questions:
            if given.intersection(question.variables):
                self._mark(question, given)

    def _mark(self, question: DrawnQuestion, given: set[str]) -> None:
        variables = [name for name in question.variables if name in self._answered]
        responses = live_responses(self._history, self._shell.user_ns, variables, self._failed)
        marks = mark_question(question, responses, self._catalogue)
        total = sum(mark.earned or 0 for mark in marks)
        for item, mark in zip(question.items, marks, strict=True):
            if item.variable not in given or mark.status == Status.BLANK:
                continue
            said = to_terminal(f"{mark.reading}\n\n{mark.lesson}\n\n{mark.message}")
            show_page(
                "practice",
                f"{item.variable}: {mark.status}, {figures(mark.earned or 0)} of "
                f"{figures(mark.points)}\n{said}",
                section="mark",
                question=question,
                item=item,
                mark=replace(mark, doubt=""),  # nobody is going to look
                caveat="" if mark.status == Status.UNREADABLE else mark.doubt,
                failed=item.variable in self._failed,
                total=total,
                figure=figure_html(item, mark, responses),
            )
