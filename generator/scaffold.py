"""First files to edit: a new course, and a new problem."""

import importlib.util
import re
from pathlib import Path

from ..problem_bank.problem import ID_PATTERN, Problem
from ..solver.errors import InputError
from .course import Course
from .files import write_atomic

_STARTER = Path(__file__).parent / "starter"
_STARTER_ID, _STARTER_TITLE = "first-order-lag", "First order lag"
_SAMPLE_TITLE = "Control Systems (sample course)"
_RELATIVE_IMPORT = re.compile(r"^(\s*from )(\.[\w.]*)( import)", re.MULTILINE)


def sample_roster(size: int) -> str:
    width = max(3, len(str(size)))
    numbers = [f"{number:0{width}}" for number in range(1, size + 1)]
    rows = [f"s{number},Sample Student {number},s{number}@example.edu\n" for number in numbers]
    return "id,name,email\n" + "".join(rows)


def init_course(root: Path, students: int = 5, title: str = _SAMPLE_TITLE) -> list[Path]:
    """Write a course's first files, keeping any roster or assignment that is already there."""
    if (root / "course.toml").exists():
        raise InputError(f"{root} is a course already. Nothing was written; choose another folder.")
    if root.exists() and not root.is_dir():
        raise InputError(f"{root} is a file. Choose a folder for the course.")
    files = {
        root / "roster.csv": sample_roster(students),
        root / "assignments" / "hw1.toml": _starter("hw1.toml"),
        root / "course.toml": _starter("course.toml").replace(_SAMPLE_TITLE, title),
    }
    new = [path for path in files if not path.exists()]
    for path in new:
        write_atomic(path, files[path])
    (root / "problems").mkdir(exist_ok=True)
    return new


def new_problem(course: Course, name: str, model: str | None = None) -> tuple[str, Path]:
    """The id and file of a new problem: a simple one, or a copy of the problem `model`."""
    id = re.sub(r"[\s_]+", "-", name.removesuffix(".py").strip().lower())
    if not ID_PATTERN.fullmatch(id):
        raise InputError(f'"{name}" cannot name a problem. Use words and hyphens: "tank-level".')
    path = course.problems / f"{id.replace('-', '_')}.py"
    if path.exists():
        raise InputError(f"{path} exists already. Nothing was written; choose another name.")
    if id in course.catalogue.own or (id in course.catalogue.ids and id != model):
        raise InputError(f'There is a problem "{id}" already. Choose another name.')
    if model:
        source = _renamed(_standalone(course.catalogue[model]), model, id)
    else:
        title = id.replace("-", " ").capitalize()
        source = _starter("problem.txt").replace(_STARTER_ID, id).replace(_STARTER_TITLE, title)
    write_atomic(path, source)
    return id, path


def _renamed(source: str, old: str, new: str) -> str:
    """Only the problem's id changes: a part or a parameter may have the same name."""
    renamed, count = re.subn(rf'(@problem\(\s*(?:id=)?)"{old}"', rf'\1"{new}"', source)
    return renamed if count else source.replace(f'"{old}"', f'"{new}"', 1)


def _standalone(problem: Problem) -> str:
    """A problem's source, with imports that work outside the package."""
    package = problem.write.__module__.rpartition(".")[0]

    def absolute(match: re.Match[str]) -> str:
        return f"{match[1]}{importlib.util.resolve_name(match[2], package)}{match[3]}"

    return _RELATIVE_IMPORT.sub(absolute, problem.path.read_text(encoding="utf-8"))


def _starter(name: str) -> str:
    return (_STARTER / name).read_text(encoding="utf-8")
