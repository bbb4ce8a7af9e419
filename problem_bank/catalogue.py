"""Finding problems: the bank's own, and those in a course's problems/ folder."""

import importlib
import sys
from functools import cache, cached_property
from pathlib import Path
from types import ModuleType

from ..solver.errors import InputError
from .errors import ProblemError, blamed_on, suggest
from .problem import Problem

# The folders of the bank, in the order of a course. A problem's file is named after its id.
TOPICS = {
    "modelling": "Modelling",
    "feedback": "Feedback",
    "time_response": "Time response",
    "stability": "Stability",
    "frequency": "Frequency",
    "root_locus": "Root locus",
    "design": "Design",
    "state_space": "State space",
}


@cache
def _bank_modules() -> dict[str, str]:
    here = Path(__file__).parent
    return {
        path.stem.replace("_", "-"): f".{folder}.{path.stem}"
        for folder in TOPICS
        for path in sorted((here / folder).glob("[!_]*.py"))
    }


class Catalogue:
    """The problems open to a course. One of its own takes the place of the bank's of that id."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder

    @property
    def ids(self) -> list[str]:
        return list(dict.fromkeys([*_bank_modules(), *self.own]))

    def __getitem__(self, id: str) -> Problem:
        if id in self.own:
            return self.own[id]
        if id not in _bank_modules():
            meant = Path(id).stem.replace("_", "-")  # people type the name of the file
            advice = suggest(meant, self.ids) or "`polemark list` shows them all."
            raise InputError(f'There is no problem "{id}". {advice}')
        return _problems_in(importlib.import_module(_bank_modules()[id], __package__))[0]

    @cached_property
    def own(self) -> dict[str, Problem]:
        found: dict[str, Problem] = {}
        for path in sorted(self.folder.glob("[!_.]*.py")) if self.folder else ():
            for problem in _load(path.resolve(), path.read_bytes()):
                if problem.id in found:
                    raise ProblemError(
                        f'{path} and {found[problem.id].path} both have the id "{problem.id}". '
                        "Change one of them."
                    )
                found[problem.id] = problem
        return found


@cache
def _load(path: Path, source: bytes) -> list[Problem]:
    """Run a course's file once for each text it has had, leaving no bytecode to go stale."""
    module = ModuleType(f"polemark_course_problem_{path.stem}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    with blamed_on(path):
        exec(compile(source, str(path), "exec"), vars(module))
    problems = [problem for problem in _problems_in(module) if problem.path == path]
    if not problems:
        raise ProblemError(
            f"{path} holds no @problem(...). `polemark new` writes a working file; "
            "a name that starts with _ makes Polemark pass a file over."
        )
    return problems


def _problems_in(module: ModuleType) -> list[Problem]:
    return [value for value in vars(module).values() if isinstance(value, Problem)]
