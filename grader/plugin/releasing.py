"""What the plug-in adds to `nbgrader generate_assignment`."""

import json
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from nbgrader.api import Gradebook, MissingEntry
from nbgrader.coursedir import CourseDirectory
from nbgrader.preprocessors import ClearSolutions
from sqlalchemy.exc import DatabaseError

from ...solver.errors import InputError
from ...templates.notebook.cells import Cell
from ...templates.notebook.texts import missing_config
from .layout import EMPTY_SOLUTION

Preprocessor = Callable[[Any, Any], tuple[Any, Any]]

_OWN_ID = re.compile(r"q\d+_\w+|question-\d+")  # a course's header may add others


def refusal_of(coursedir: CourseDirectory, name: str, cells: Sequence[Cell]) -> str:
    """Why nbgrader would refuse these cells, which it says only after deleting the release."""
    ids = {cell["metadata"].get("nbgrader", {}).get("grade_id", "") for cell in cells}
    fixed = _ids_with_submissions(coursedir, name)
    changed = sorted(filter(_OWN_ID.fullmatch, ids ^ fixed))
    if not (fixed and changed):
        return ""
    return (
        f"The cells of {name} have changed ({', '.join(changed)}), and nbgrader refuses that once "
        "its gradebook holds submissions. Either undo the change, or back up gradebook.db and run "
        f"`nbgrader db assignment remove {name} --force`, which discards the marks and comments "
        f"given in formgrader, before `nbgrader generate_assignment {name} --force`."
    )


def with_answer_cells_kept(preprocessors: list[Preprocessor]) -> list[Preprocessor]:
    """Answer cells hold no solution, so they go out as in a handout, with no stub that raises."""
    return [_sparing(each) if isinstance(each, ClearSolutions) else each for each in preprocessors]


def finish_release(coursedir: CourseDirectory, name: str) -> None:
    """Make autograde fail, with the reason, should the config line ever go missing.

    nbgrader alone starts the kernel that the gradebook names, whatever a submission says. So this
    also stops a notebook with no test cell, which would get a quiet 0, before its code can run.
    """
    alarm = missing_config(name)
    with Gradebook(coursedir.db_url, coursedir.course_id) as book:
        notebook: Any = book.find_notebook(name, name)
        notebook.kernelspec = json.dumps({"name": alarm, "display_name": alarm})
        book.db.commit()


def _ids_with_submissions(coursedir: CourseDirectory, name: str) -> set[str]:
    url = coursedir.db_url
    if url.startswith("sqlite:///") and not Path(url.removeprefix("sqlite:///")).exists():
        return set()
    try:
        with Gradebook(url, course_id="") as book:
            notebook: Any = book.find_notebook(name, name)
            cells = [*notebook.source_cells, *notebook.grade_cells] if notebook.submissions else []
            return {cell.name for cell in cells}
    except MissingEntry:
        return set()
    except DatabaseError as error:
        raise InputError(
            f"{url} cannot be read ({error.orig}). Close whatever is using it, and run this again."
        ) from error


def _sparing(clear: Preprocessor) -> Preprocessor:
    def preprocess(notebook: Any, resources: Any) -> tuple[Any, Any]:
        before = [cell.source for cell in notebook.cells]
        notebook, resources = clear(notebook, resources)
        for cell, source in zip(notebook.cells, before, strict=True):
            if source.endswith(EMPTY_SOLUTION):
                cell.source = source.removesuffix(EMPTY_SOLUTION)
        return notebook, resources

    return preprocess
