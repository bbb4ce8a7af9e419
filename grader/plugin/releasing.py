"""What the plug-in adds to `nbgrader generate_assignment`."""

import json
from collections.abc import Callable
from typing import Any

from nbgrader.api import Gradebook
from nbgrader.coursedir import CourseDirectory
from nbgrader.preprocessors import ClearSolutions

from .layout import EMPTY_SOLUTION, missing_config

Preprocessor = Callable[[Any, Any], tuple[Any, Any]]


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


def _sparing(clear: Preprocessor) -> Preprocessor:
    def preprocess(notebook: Any, resources: Any) -> tuple[Any, Any]:
        before = [cell.source for cell in notebook.cells]
        notebook, resources = clear(notebook, resources)
        for cell, source in zip(notebook.cells, before, strict=True):
            if source.endswith(EMPTY_SOLUTION):
                cell.source = source.removesuffix(EMPTY_SOLUTION)
        return notebook, resources

    return preprocess
