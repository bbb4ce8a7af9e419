"""One assignment in one run of `nbgrader autograde`."""

import glob
import logging
import re
import warnings
import weakref
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nbformat
from nbgrader.api import Gradebook, MissingEntry
from nbgrader.preprocessors import AssignLatePenalties

from ...generator.course import Course
from ...solver.errors import InputError, Notice
from ...templates.markdown import printable
from ...templates.wording import counted, number
from ..runner import Runner
from ..taking_in import runner_for
from .layout import STATEMENTS, VIEWER, source_notebook
from .marked_notebook import marked_notebook
from .marker import Marked, Marker
from .scores import enter_penalty, enter_scores, graded_id, scores_of


def folders_of(coursedir: Any, name: str) -> list[str]:
    """The submitted folders that the command asks for, spelt as nbgrader spells them."""
    pattern = coursedir.format_path(coursedir.submitted_directory, coursedir.student_id, name)
    return [folder for folder in glob.glob(pattern) if Path(folder).is_dir()]  # noqa: PTH207


class Batch:
    def __init__(self, converter: Any, name: str) -> None:
        self._coursedir, self._log, self._name = converter.coursedir, converter.log, name
        self._assignment = Course.open(Path(self._coursedir.root)).assignment(name)
        folders = folders_of(self._coursedir, name)
        self._list_notebook_in(folders, converter.assignments)
        self._last_folder = Path(max(folders))
        runner = runner_for(self._assignment, *_other_places(converter, folders))
        with warnings.catch_warnings(record=True, category=Notice, action="always") as notices:
            self._marker = Marker(self._assignment, runner)
        for notice in notices:
            self._log.warning("Polemark: %s", notice.message)
        self._require_same_cells()
        self._log.log(logging.INFO if runner.is_confined else logging.WARNING, runner.protection)
        self._marked: dict[str, Marked] = {}
        self._doubtful: list[str] = []
        # nbgrader does not tell an exporter when the run is over, and may skip the last student.
        self._finish = weakref.finalize(self, _finish, runner, self._log, name, self._doubtful)

    def convert(self, path: Path, resources: Any, preprocessors: Sequence[Any]) -> str:
        """nbgrader asks twice: to clean what was submitted, then to grade the saved copy."""
        login = resources["nbgrader"]["student"]
        if login not in self._marked:
            marked = self._marked[login] = self._marker.mark(login, path.parent)
            scores = scores_of(self._marker.release, marked)
            return marked_notebook(self._assignment, self._marker.release, marked, scores)
        marked, text = self._marked.pop(login), path.read_text(encoding="utf-8")
        for name in VIEWER, STATEMENTS:  # or the whole class's statements go into every feedback
            path.with_name(name).unlink(missing_ok=True)
        self._record(login, marked, text, resources, preprocessors)
        if self._folder_of(login) == self._last_folder:
            self._finish()
        return text

    def _record(
        self, login: str, marked: Marked, text: str, resources: Any, preprocessors: Sequence[Any]
    ) -> None:
        with self._gradebook() as book:
            submitted: Any = book.find_submission_notebook(self._name, self._name, login)
            enter_scores(submitted, scores_of(self._marker.release, marked))
            submitted.late_submission_penalty = None
            book.db.commit()
            for step in preprocessors:
                if isinstance(step, AssignLatePenalties):
                    step(nbformat.reads(text, as_version=4), resources)
            book.db.expire_all()
            enter_penalty(submitted, self._assignment, marked)
            book.db.commit()
            self._report(login, marked, submitted.score - (submitted.late_submission_penalty or 0))

    def _report(self, login: str, marked: Marked, score: float) -> None:
        result = marked.result
        who = _one_line(f"{marked.student.name} ({login})" if marked.student.name else login)
        level = logging.ERROR if result.score is None else logging.WARNING
        for reason in marked.doubts:
            self._log.log(level, "Polemark: REVIEW %s: %s", who, _one_line(reason))
        if marked.doubts:
            self._doubtful.append(who)
        if result.score is None:
            return
        waiting = [f", with {p.variable} still to mark" for p in result.parts if p.earned is None]
        marks = f"{number(score)} of {number(result.max_score)}{''.join(waiting)}"
        self._log.info("Polemark: %s has %s", who, marks)
        if abs(score - result.score) > 1e-6:
            self._log.warning(
                "Polemark: `polemark grade` gives %s %s, not %s, as it does not see the marks "
                "typed in formgrader or nbgrader's own late penalty.",
                who,
                number(result.score),
                number(score),
            )

    def _list_notebook_in(self, folders: list[str], work: dict[str, list[str]]) -> None:
        """nbgrader would pass over a folder in which the notebook has another name."""
        source = source_notebook(self._coursedir, self._name)
        for folder in folders:
            names = {source.name, *(Path(path).name for path in work.get(folder, []))}
            work[folder] = [str(Path(folder, n)) for n in names if source.with_name(n).exists()]

    def _require_same_cells(self) -> None:
        release, name = self._marker.release, self._name
        slots = zip(release.plan.slots, release.variables, strict=True)
        points = {graded_id(slot, variables): slot.points for slot, variables in slots}
        with self._gradebook() as book:
            try:
                notebook: Any = book.find_notebook(name, name)
            except MissingEntry:
                raise InputError(f"Run `nbgrader generate_assignment {name}` first.") from None
            known = {cell.name: cell.max_score for cell in notebook.grade_cells}
            answers = {cell.name for cell in notebook.solution_cells}
        if known != points or not answers.issuperset(release.all_variables):
            raise InputError(
                f"The questions or points of {name} in nbgrader's gradebook differ from its "
                f"keys. Run `polemark nbgrader {name}`, and do what it says. Graded cells of your "
                f"own belong in another notebook, not in {name}.ipynb or its header."
            )

    def _folder_of(self, login: str) -> Path:
        step = self._coursedir.submitted_directory
        return Path(self._coursedir.format_path(step, login, self._name))

    def _gradebook(self) -> Gradebook:
        return Gradebook(self._coursedir.db_url, self._coursedir.course_id)


def _other_places(converter: Any, folders: list[str]) -> list[Path]:
    """Where classmates' work and feedback may lie outside the course."""
    root = Path(converter.coursedir.root).resolve()
    exchange = Path(converter.config.Exchange.get("root", root))
    places = [exchange, *(Path(folder).resolve() for folder in folders)]
    return [place for place in places if place.exists() and not place.is_relative_to(root)]


def _finish(runner: Runner, log: logging.Logger, name: str, doubtful: list[str]) -> None:
    runner.close()
    if doubtful:
        count = counted(len(doubtful), "submission")
        log.warning(
            "Polemark: %s of %s flagged for manual grading: %s", count, name, ", ".join(doubtful)
        )


def _one_line(text: str) -> str:
    return printable(re.sub(r"\s+", " ", text))
