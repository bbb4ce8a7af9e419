"""What a notebook's process is told to do."""

import ast
import json
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from ..notebook.finding import Program
from ..notebook.names import USUAL_IMPORTS
from ..notebook.planning import Plan
from ..notebook.steps import Step
from ..notebook.syntax import MAGIC
from ..notebook.typed import Form, names_to_fill

_LIBRARY = re.compile(
    r"\b(?:control|numpy|scipy|sympy|matplotlib|pylab|IPython|get_ipython|np|sp|ct|ctrl|plt)\b"
)


@dataclass(frozen=True)
class Task:
    """One statement. `assigns` is `binds` without imports. `numbers` are names to report.
    `skip` marks a statement that ended an earlier run."""

    index: int
    cell: int
    source: str
    reads: list[str]
    binds: list[str]
    assigns: list[str]
    numbers: list[str]
    variable: str
    is_blank: bool
    is_text: bool
    is_magic: bool
    is_shown: bool
    is_dynamic: bool
    breaks_cell: bool
    cell_has_answer: bool
    skip: bool


def encode_job(
    program: Program, plan: Plan, files: Mapping[str, str], skip: Collection[int]
) -> bytes:
    """One line of JSON."""
    steps, variables = program.steps, set(program.variables)
    answered = {step.cell for step in steps if step.names.binds & variables}
    tasks = [
        _task(at, steps, plan, at in skip, step.cell in answered)
        for at, step in enumerate(steps)
        if at not in plan.idle
    ]
    job = {
        "tasks": [vars(task) for task in tasks],
        "variables": list(program.variables),
        "last": plan.last,
        "usual_imports": USUAL_IMPORTS,
        "files": files,
    }
    return json.dumps(job).encode() + b"\n"


def uses_libraries(program: Program) -> bool:
    """Whether the notebook seems worth the two seconds that loading them takes, once."""
    return any(
        _LIBRARY.search(step.source) or (step.tree is None and MAGIC.search(step.source))
        for step in program.steps
    )


def _task(at: int, steps: list[Step], plan: Plan, skip: bool, cell_has_answer: bool) -> Task:
    step = steps[at]
    typed, names = step.typed, step.names
    ends_cell = at + 1 == len(steps) or steps[at + 1].cell != step.cell
    return Task(
        index=at,
        cell=step.cell,
        source=step.source,
        reads=sorted(plan.reads[at]),
        binds=sorted(names.binds),
        assigns=sorted(names.binds - names.imports),
        numbers=sorted(names_to_fill(typed)) if typed and typed.form is not Form.LITERAL else [],
        variable=step.variable,
        is_blank=step.is_blank,
        is_text=bool(typed and (typed.form is Form.TEXT or typed.symbol)),
        is_magic=step.tree is None and typed is None and not step.is_slip,
        is_shown=ends_cell and isinstance(step.tree, ast.Expr),
        is_dynamic=names.dynamic,
        breaks_cell=step.is_slip,
        cell_has_answer=cell_has_answer,
        skip=skip,
    )
