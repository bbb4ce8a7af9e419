"""Writing a practice notebook. No file is ever written over: it may hold someone's work."""

import os
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from ...generator.course import Course
from ...generator.handout import question_cells
from ...solver.errors import InputError
from ...templates.notebook.cells import code_cell, notebook_json, text_cell, tool_cell
from ...templates.notebook.texts import text
from .exercises import PRACTICE_FORMAT, Exercises

_START = """\
# >>> polemark: run this cell first, to turn the marking on
try:
    from polemark.grader.practice import start as _start
except ImportError:
    print("Nothing can be marked, as Polemark is not installed in this kernel's Python.")
    print("Choose the kernel of the Python in which you ran `polemark practice`, or install it.")
else:
    practice = _start(problems={problems!r}, exercises="{packed}")
# <<< polemark"""
# With a space after its #, a line would be left indented, which is an error.
_HELP = """\
# Take the # off the start of a line, and run this cell.
#practice.hint({number})      # how to start
#practice.solution({number})  # the answers, with the working
#practice.fresh({number})     # this problem again, with new numbers"""


def write_practice(course: Course, ids: Sequence[str], form: str | None, out: Path | None) -> Path:
    """Draw the problems, and write them to `out` or else under a name that is free."""
    exercises = Exercises.draw(course, ids, form)
    problems = course.problems if course.catalogue.own.keys() & set(ids) else None
    if out is None:
        return write_in(Path(), "practice", exercises, problems)
    if out.suffix != ".ipynb" and not out.is_dir():
        out = out.with_name(f"{out.name}.ipynb")
    if out.exists():
        raise InputError(f"{out} is there already, and was left alone. Give --out a new name.")
    out.parent.mkdir(parents=True, exist_ok=True)
    _create(out, _notebook(exercises, problems, out.parent))
    return out


def write_in(folder: Path, stem: str, exercises: Exercises, problems: Path | None) -> Path:
    """The notebook of these exercises: one that was written before, or the first free name."""
    names = (f"{stem}-{number}.ipynb" if number > 1 else f"{stem}.ipynb" for number in count(1))
    while True:
        path = folder / next(names)
        with suppress(FileExistsError):
            _create(path, _notebook(exercises, problems, folder))
        if path.is_file() and exercises.seed.encode() in path.read_bytes():
            return path


def _create(path: Path, notebook: str) -> None:
    with path.open("x", encoding="utf-8") as file:
        file.write(notebook)


def _notebook(exercises: Exercises, problems: Path | None, folder: Path) -> str:
    start = _START.format(
        problems=problems and _way_to(problems, folder), packed=exercises.packed()
    )
    cells = [text_cell("heading", text("practice")), tool_cell("start", start)]
    for question in exercises.questions:
        cells += question_cells(question)
        cells.append(code_cell(f"help-{question.number}", _HELP.format(number=question.number)))
    return notebook_json(cells, polemark={"format": PRACTICE_FORMAT, "practice": exercises.seed})


def _way_to(target: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(target.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another Windows drive
        return target.resolve().as_posix()
