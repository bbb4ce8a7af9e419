"""The answers of a running notebook as the grader would find them: for self-check and practice."""

import ast
import builtins
import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ...answers.plain import to_plain
from ..responses import Response
from .choosing import Outcome, Run, choose_responses
from .finding import find_answers
from .planning import plan_run
from .reading import Cell, without_own_code
from .steps import Step
from .typed import Form, names_to_fill


def live_responses(
    history: Sequence[str],
    namespace: Mapping[str, Any],
    variables: Sequence[str],
    failed: Collection[str] = (),
) -> dict[str, Response]:
    """`history` holds the cells in the order in which they were run. The `failed` variables' cells
    last gave an error, so their values may be old. This may evaluate an answer: call it only in the
    student's own kernel. Cells are run again and again there, so differing answers raise no doubt.
    """
    program = find_answers(_cells(history), variables)
    latest = {
        name: at
        for at, step in enumerate(program.steps)
        for name in step.names.binds
        if name in variables and not step.is_blank
    }
    outcomes = {
        at: _outcome(program.steps, at, namespace, variables, failed) for at in latest.values()
    }
    unstated = {name: to_plain(namespace.get(name)) for name in variables if name not in latest}
    found = choose_responses(program, plan_run(program), Run(outcomes, unstated))
    return {name: Response(response.value, response.text) for name, response in found.items()}


def _cells(history: Sequence[str]) -> list[Cell]:
    """Of an answer's own cell, known by its comment and its variable, only the last run counts."""
    latest: dict[object, str] = {}
    for at, source in enumerate(map(without_own_code, history)):
        own = re.match(r"(#.*)\n(?:.*\n)*?(q\d+_\w+) *=", source)
        key = own.groups() if own else at
        latest.pop(key, None)
        latest[key] = source
    # The cell that was run next need not be the one below, so an empty one keeps them apart.
    return [cell for source in latest.values() for cell in (Cell(source), Cell(""))]


def _outcome(
    steps: Sequence[Step],
    at: int,
    namespace: Mapping[str, Any],
    variables: Sequence[str],
    failed: Collection[str],
) -> Outcome:
    step, typed = steps[at], steps[at].typed
    values = {name: to_plain(namespace.get(name)) for name in step.names.binds & set(variables)}
    if typed is None:
        return Outcome(values=values)
    known = all(name in namespace or hasattr(builtins, name) for name in step.names.reads)
    has_run = known and step.variable not in failed and values[step.variable] is not None
    is_settled = has_run and typed.code == typed.text and not typed.symbol
    wanted = names_to_fill(typed)
    then = _as_it_was(steps, at, namespace, set() if is_settled else wanted | step.names.reads)
    named: dict[str, Any] = {name: to_plain(then.get(name)) for name in wanted}
    numbers = {name: value for name, value in named.items() if type(value) in (int, float)}
    if typed.form is Form.CODE and not is_settled:
        try:
            values[step.variable] = to_plain(eval(typed.code, then))
        except Exception as error:
            return Outcome(f"raised {type(error).__name__}", numbers=numbers)
    return Outcome(values=values, numbers=numbers)


def _as_it_was(
    steps: Sequence[Step], at: int, namespace: Mapping[str, Any], names: set[str]
) -> dict[str, Any]:
    """A copy of the namespace, with `names` as they stood at a step: a later question may have its
    own `wn`. One that was set by anything but a plain assignment keeps its present value."""
    then = dict(namespace)
    for name in names:
        setters = [index for index, step in enumerate(steps) if name in step.names.binds]
        before = [index for index in setters if index < at]
        if not before or before == setters:
            continue
        match steps[before[-1]]:
            case Step(tree=ast.Assign(targets=[ast.Name() | ast.Tuple()])) as step:
                scope = _as_it_was(steps, before[-1], namespace, step.names.reads)
                try:
                    exec(step.source, scope)
                except Exception:
                    continue
                then[name] = scope[name]
    return then
