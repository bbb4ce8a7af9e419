"""Take the answers out of a notebook, running it only if they need that."""

import logging
import sys
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import Self

from ..notebook.choosing import Run, choose_responses
from ..notebook.finding import Program, find_answers
from ..notebook.planning import plan_run
from ..notebook.reading import read_notebook
from ..notebook.written import written_answer
from ..responses import Extraction, Response
from .helpers import pack
from .launch import LaunchError, Route
from .limits import Limits
from .protection import NO_CODE, describe

_MAX_NOTES = 5


class Runner:
    """Safe to share between threads. No process starts until a notebook needs one.

    `hidden` names the folders that notebook code must not read wherever they lie: the course and
    the submissions. `plain` takes the unconfined route of macOS and Windows on Linux too, and
    `without` leaves out any of "namespaces", "landlock" and "seccomp", as an older kernel would.
    """

    def __init__(
        self,
        limits: Limits | None = None,
        run_code: bool = True,
        hidden: Iterable[Path] = (),
        *,
        plain: bool = sys.platform != "linux",
        without: Collection[str] = (),
    ) -> None:
        self.limits, self.run_code = limits or Limits(), run_code
        self._route = _route(self.limits, [Path(path) for path in hidden], plain, without)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._route.close()

    @property
    def protection(self) -> str:
        """What is and is not confined on this machine, in plain words."""
        if not self.run_code:
            return NO_CODE
        try:
            return describe(self._route.layers())
        except (LaunchError, OSError) as error:
            return f"Notebook code cannot be run here ({error}): only typed answers are marked."

    @property
    def is_confined(self) -> bool:
        """False if `protection` is a warning."""
        try:
            return not self.run_code or not self._route.layers().gaps
        except (LaunchError, OSError):
            return False

    def extract(
        self,
        notebook: Path,
        variables: Iterable[str],
        written: Iterable[str] = (),
        files: Iterable[Path] = (),
    ) -> Extraction:
        """`files` are the student's helper files and folders. Nothing in a submission raises."""
        variables, written = list(variables), list(written)
        try:
            return self._extract(Path(notebook), variables, written, files)
        except Exception as error:
            logging.getLogger(__name__).debug("Could not read %s", notebook, exc_info=True)
            return Extraction(
                dict.fromkeys(variables, Response()),
                dict.fromkeys(written, ""),
                review=[f"The notebook could not be read ({type(error).__name__})."],
            )

    def _extract(
        self, path: Path, variables: list[str], written: list[str], files: Iterable[Path]
    ) -> Extraction:
        notebook = read_notebook(path)
        program = find_answers(notebook.cells, variables)
        plan = plan_run(program)
        if not plan.computed:
            run = Run()
        elif self.run_code:
            from .supervise import run_program

            run = run_program(self._route, self.limits, program, plan, pack(map(Path, files)))
        else:
            run = Run(stopped="was not run, as running code is switched off")
        responses = choose_responses(program, plan, run)
        review = notebook.review or _absences(program, responses)
        notes = program.notes + (_failures(program, run) if self.run_code else [])
        texts = {name: written_answer(notebook.cells, name) for name in written}
        return Extraction(
            responses, texts, notebook.sheet_codes, notebook.assignment, review, notes
        )


def _route(limits: Limits, hidden: Sequence[Path], plain: bool, without: Collection[str]) -> Route:
    if plain:
        from .unconfined import PlainRoute

        return PlainRoute()
    from .forked import ForkedRoute

    return ForkedRoute(limits, hidden, without)


def _absences(program: Program, responses: dict[str, Response]) -> list[str]:
    if not responses or program.seen or any(each.value is not None for each in responses.values()):
        return []
    return ["None of this assignment's answer variables is in the notebook."]


def _failures(program: Program, run: Run) -> list[str]:
    """The first error in each cell, other than in answers, which speak for themselves."""
    first: dict[int, str] = {}
    for at, outcome in sorted(run.outcomes.items()):
        step = program.steps[at]
        if outcome.error and not step.variable and not outcome.error.startswith("was not"):
            first.setdefault(step.cell, f"A statement in cell {step.cell + 1} {outcome.error}.")
    return list(first.values())[:_MAX_NOTES]
