"""What Polemark keeps in an nbgrader course, and what it is called there."""

import json
from pathlib import Path
from typing import Any

from nbgrader.coursedir import CourseDirectory

SOURCE_FORMAT = 1
VIEWER, STATEMENTS = "polemark_sheet.py", "polemark_sheet.json"
# Without a solution region, nbgrader alone would release a cell that lacks its variable.
EMPTY_SOLUTION = "\n### BEGIN SOLUTION\n### END SOLUTION"


def score_id(number: int) -> str:
    """The grade_id of a drawn question's test cell."""
    return f"q{number}_score"


def question_id(number: int) -> str:
    """The id of the cell that holds a statement, as in a handout."""
    return f"question-{number}"


def source_notebook(coursedir: CourseDirectory, name: str) -> Path:
    return Path(coursedir.format_path(coursedir.source_directory, ".", name)) / f"{name}.ipynb"


def read_own_source(path: Path) -> dict[str, Any] | None:
    """The notebook at `path`, if it is a shared notebook that Polemark wrote."""
    try:
        notebook = json.loads(path.read_bytes())
        return notebook if notebook["metadata"]["polemark"]["source_digest"] else None
    except (OSError, ValueError, KeyError, TypeError):
        return None
