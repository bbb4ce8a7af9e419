"""Run a notebook's statements from the top, and report each answer as it is set.

It differs from "Run All" in Jupyter only where that would lose an answer: a statement that needs a
name from further down waits for it, and the rest of a cell may still run after an error.
"""

import ast
import importlib
import inspect
import math
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ....answers.plain import to_plain
from ..job import Task
from .shell import jupyter_shell

# Errors that the student's own computer may not have given.
_FOREIGN = (ImportError, OSError, EOFError)
_ABSENT = object()


@dataclass
class _Waiting:
    """A task put off. `held` has the values that its names had in its own place in the notebook,
    and `awaited` the names that tasks above it have yet to set."""

    task: Task
    held: dict[str, Any]
    awaited: dict[str, int] = field(default_factory=dict)
    missing: str = ""


class Session:
    def __init__(
        self,
        job: dict[str, Any],
        namespace: dict[str, Any],
        report: Callable[[dict[str, Any]], None],
    ) -> None:
        self.tasks = [Task(**task) for task in job["tasks"]]
        self.variables: list[str] = job["variables"]
        self.last: int = job["last"]
        self.usual_imports: dict[str, str] = job["usual_imports"]
        self.namespace, self.report = namespace, report
        self.waiting: dict[int, _Waiting] = {}
        self.setter: dict[str, int] = {}  # the lowest task so far that sets each name
        self.reported: dict[str, Any] = {}
        self.broken_cells = {task.cell for task in self.tasks if task.breaks_cell}

    def run(self) -> None:
        cell = -1
        for task in self.tasks:
            if task.cell != cell:
                cell = task.cell
                self._resume()
            if task.index > self.last and not any(w.task.binds for w in self.waiting.values()):
                break
            self._take(task)
        self._resume()
        self._resume(at_end=True)
        self.report({"start": -1})
        self.report({"changed": self._new_values(self.variables)})

    def _take(self, task: Task) -> None:
        if task.is_blank:
            self._take_blank(task)
            return
        awaited = {name: self.setter[name] for name in task.reads if self._is_awaited(name)}
        if task.skip:
            pass
        elif self._is_cut_off(task):
            self.report({"step": task.index, "error": "was not reached, as its cell has an error"})
            return
        elif awaited:
            self._put_off(task).awaited = awaited
        else:
            self._attempt(task)
        self.setter.update(dict.fromkeys(task.binds, task.index))

    def _take_blank(self, task: Task) -> None:
        """A placeholder wipes nothing, and does not stand in for an answer further down."""
        if task.variable in self.namespace:
            return
        if task.source.endswith("None") or not self._is_set_below(task.variable, task):
            self._execute(task)

    def _is_awaited(self, name: str) -> bool:
        return self.setter.get(name) in self.waiting

    def _is_cut_off(self, task: Task) -> bool:
        """After an error Jupyter leaves the cell. Going on is safe if it changes no old name."""
        if task.cell not in self.broken_cells or task.cell_has_answer or task.breaks_cell:
            return False
        return any(name in self.setter for name in task.assigns)

    def _attempt(self, task: Task, *, late: bool = False, at_end: bool = False) -> bool:
        """False if the task has to wait for a name."""
        before = {name: self.namespace.get(name) for name in self.variables}
        error = self._execute(task)
        while isinstance(error, NameError) and error.name and not task.is_text:
            if not at_end and self._is_set_below(error.name, task):
                (self.waiting.get(task.index) or self._put_off(task)).missing = error.name
                return False
            if not self._supply(error.name):
                break
            error = self._execute(task)
        event = {"step": task.index, "late": late, "numbers": self._numbers(task)}
        if error is None:
            moved = [name for name, old in before.items() if self.namespace.get(name) is not old]
            event["values"] = self._new_values(task.binds, always=[*moved, task.variable])
        else:
            event |= {"error": f"raised {_describe(error)}", "foreign": isinstance(error, _FOREIGN)}
            if not event["foreign"]:
                self.broken_cells.add(task.cell)
        self.report(event)
        return True

    def _execute(self, task: Task) -> BaseException | None:
        self.report({"start": task.index})
        try:
            source = jupyter_shell().transform_cell(task.source) if task.is_magic else task.source
            mode = "eval" if task.is_shown else "exec"
            code = compile(source, "<cell>", mode, ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, True)
            result = eval(code, self.namespace)
            if code.co_flags & inspect.CO_COROUTINE:
                result = importlib.import_module("asyncio").run(result)
            if result is not None and "_" not in self.setter:
                self.namespace["_"] = result
        except MemoryError:  # what it took would starve the rest, so the run starts afresh
            self.report({"out_of_memory": True})
            raise
        except BaseException as error:
            return error
        return None

    def _is_set_below(self, name: str, task: Task) -> bool:
        below = (each for each in self.tasks if each.index > task.index)
        return any((name in each.binds and not each.is_blank) or each.is_dynamic for each in below)

    def _supply(self, name: str) -> bool:
        """Import np and the like for a notebook whose import cell was deleted."""
        if name not in self.usual_imports or name in self.namespace or name in self.setter:
            return False
        try:
            self.namespace[name] = importlib.import_module(self.usual_imports[name])
        except Exception:
            return False
        return True

    def _put_off(self, task: Task) -> _Waiting:
        names = [*task.reads, *task.numbers]
        held = {name: self.namespace[name] for name in names if name in self.namespace}
        self.waiting[task.index] = _Waiting(task, held)
        return self.waiting[task.index]

    def _resume(self, *, at_end: bool = False) -> None:
        while ready := [each for each in self.waiting.values() if at_end or self._is_ready(each)]:
            self._retry(ready[0], at_end=at_end)

    def _is_ready(self, waiting: _Waiting) -> bool:
        return not waiting.awaited and (not waiting.missing or waiting.missing in self.namespace)

    def _retry(self, waiting: _Waiting, *, at_end: bool) -> None:
        """Run a task among the values of its own place, and disturb nothing set below it."""
        task, missing = waiting.task, waiting.missing
        now = {name: self.namespace.get(name, _ABSENT) for name in [*waiting.held, *task.binds]}
        reported = dict(self.reported)
        self.namespace.update(waiting.held)
        # Failing twice for one name is final, or the wait would never end.
        done = self._attempt(task, late=True, at_end=at_end)
        if not done and waiting.missing == missing:
            done = self._attempt(task, late=True, at_end=True)
        if done:
            del self.waiting[task.index]
            self._hand_down(task)
        for name, value in now.items():
            if value is not _ABSENT and not (done and self.setter.get(name) == task.index):
                self.namespace[name] = value
                if name in reported:
                    self.reported[name] = reported[name]

    def _hand_down(self, task: Task) -> None:
        for waiting in self.waiting.values():
            for name in [name for name, index in waiting.awaited.items() if index == task.index]:
                del waiting.awaited[name]
                if name in self.namespace:
                    waiting.held[name] = self.namespace[name]

    def _new_values(self, names: list[str], always: list[str] | None = None) -> dict[str, Any]:
        always, values = always or [], {}
        for name in self.variables:
            if name in self.namespace and (name in names or name in always):
                value = to_plain(self.namespace[name])
                if name in always or value != self.reported.get(name):
                    values[name] = self.reported[name] = value
        return values

    def _numbers(self, task: Task) -> dict[str, float]:
        values = {name: _number(self.namespace.get(name)) for name in task.numbers}
        return {name: value for name, value in values.items() if value is not None}


def _number(value: Any) -> float | None:
    sympy = sys.modules.get("sympy")
    if sympy and isinstance(value, sympy.Expr) and value.is_number and value.is_real:
        value = float(value)
    plain = to_plain(value) if hasattr(value, "__float__") else None
    if isinstance(plain, bool) or not isinstance(plain, int | float):
        return None
    return plain if isinstance(plain, int) or math.isfinite(plain) else None


def _describe(error: BaseException) -> str:
    if isinstance(error, EOFError):
        return "EOFError (nobody is there to answer input())"
    try:
        message = str(error).partition("\n")[0][:120]
    except Exception:
        message = ""
    return f"{type(error).__name__} ({message})" if message else type(error).__name__
