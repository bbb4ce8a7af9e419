"""`polemark nbgrader`: source/NAME/ and the config line."""

from dataclasses import dataclass
from pathlib import Path

from nbgrader.coursedir import CourseDirectory

from ...generator.course import Assignment
from ...generator.files import write_atomic
from ...generator.freezing import Freeze
from ...generator.generate import generate
from ...generator.sheet import sheet_of
from ...generator.store import KeyStore
from ...generator.workers import Workers
from ...problem_bank.variant import digest
from ...solver.errors import InputError
from . import viewer
from .config import CONFIG_FILE, add_config_line, course_id, load_config
from .layout import STATEMENTS, VIEWER, read_own_source, source_notebook
from .releasing import refusal_of
from .source import source_cells, source_json, was_edited
from .statements import statements_json


@dataclass(frozen=True)
class SetUp:
    frozen: Freeze
    folder: Path
    source_changed: bool
    config_changed: bool
    is_released: bool  # nbgrader has generated it before, and needs --force to do so again
    warnings: list[str]


def set_up(assignment: Assignment, workers: Workers, *, force: bool = False) -> SetUp:
    """Generate what is missing, then bring nbgrader's source into line with the keys."""
    root, name = assignment.course.root, assignment.name
    config = load_config(root)
    coursedir = CourseDirectory(
        config=config, root=config.CourseDirectory.get("root", str(root.resolve()))
    )
    notebook = source_notebook(coursedir, name)
    _require_own_place(assignment, coursedir, notebook)
    frozen = generate(assignment, workers, force=force)
    store, release = KeyStore.of(assignment), frozen.release
    sheets = {
        s.id: sheet_of(store, release, release.students[s.id]) for s in assignment.course.students
    }
    cells = source_cells(assignment, release.plan, list(sheets.values()))
    contents = {
        notebook: source_json(name, cells),
        notebook.with_name(VIEWER): Path(viewer.__file__).read_text(encoding="utf-8"),
        notebook.with_name(STATEMENTS): statements_json(assignment, sheets),
    }
    refusal = refusal_of(coursedir, name, cells)
    warnings = _keep_edits(assignment, notebook) + ([refusal] if refusal else [])
    config_changed = add_config_line(root, config)
    changed = [path for path, content in contents.items() if not _holds(path, content)]
    for path in changed:
        write_atomic(path, contents[path])
    if not course_id(load_config(root)):
        warnings.append(
            f"nbgrader's exchange needs a course id. Add a line to {CONFIG_FILE} such as "
            'c.CourseDirectory.course_id = "control101".'
        )
    is_released = Path(coursedir.format_path(coursedir.release_directory, ".", name)).exists()
    return SetUp(frozen, notebook.parent, bool(changed), config_changed, is_released, warnings)


def _require_own_place(assignment: Assignment, coursedir: CourseDirectory, notebook: Path) -> None:
    if Path(coursedir.root).resolve() != assignment.course.root.resolve():
        raise InputError(
            f"nbgrader's CourseDirectory.root is {coursedir.root}, but it must be this folder. "
            "Move course.toml and the files beside it there, or change that setting."
        )
    present = {path.name for path in notebook.parent.glob("[!.]*")} - {
        VIEWER,
        STATEMENTS,
        "__pycache__",
    }
    if present and read_own_source(notebook) is None:
        raise InputError(
            f"{notebook.parent} holds an assignment that Polemark did not write. Nothing was "
            f"written. Move that folder away, or give {assignment.path} another name."
        )


def _holds(path: Path, content: str) -> bool:
    return path.is_file() and path.read_bytes() == content.encode()


def _keep_edits(assignment: Assignment, path: Path) -> list[str]:
    notebook = read_own_source(path)
    if notebook is None or not was_edited(notebook):
        return []
    copy = assignment.private / "history" / f"edited-source-{digest(notebook)[:8]}.ipynb"
    write_atomic(copy, path.read_bytes())
    return [
        f"{path} had been edited, and is written afresh. Your version is kept as {copy}. "
        f"Text of your own belongs under `instructions` in {assignment.path}."
    ]
