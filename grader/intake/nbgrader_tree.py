"""nbgrader's submitted/<student>/<assignment>/, where other assignments lie alongside."""

import re
from collections.abc import Mapping, Sequence

from .ownership import Owned

TIMESTAMP = "timestamp.txt"
BOOKKEEPING = (TIMESTAMP, "submission_secret.txt")


def is_nbgrader_tree(by_student: Mapping[str, Sequence[Owned]], root: str) -> bool:
    """`root` is the name of the folder or zip that was given."""
    files = [file for own in by_student.values() for file in own]
    if any(file.inner[1:] == (TIMESTAMP,) for file in files):
        return True
    return bool(files) and all(
        len(file.inner) > 1 and "submitted" in (root, *file.place) for file in files
    )


def of_assignment(files: Sequence[Owned], assignment: str, in_tree: bool) -> list[Owned]:
    """A student's files, less the folders that are plainly for another assignment.

    Outside nbgrader's tree, a student's only folder is kept whatever it is called.
    """
    name = assignment.casefold()
    paths = {(file.inner[0].casefold(), file.inner[1]) for file in files if len(file.inner) > 1}
    folders = {folder for folder, _ in paths}
    siblings = {folder for folder in folders if _shape(folder) == _shape(name)}
    if name in folders:
        others = (folders if in_tree else siblings) - {name}
    elif in_tree:
        marked = {f for f, file in paths if file.casefold() in (TIMESTAMP, f"{f}.ipynb")}
        others = (siblings | marked) - {f for f, file in paths if file == f"{assignment}.ipynb"}
    else:
        others = set()
    return [f for f in files if len(f.inner) == 1 or f.inner[0].casefold() not in others]


def _shape(name: str) -> str:
    return re.sub(r"\d+", "#", name)
