"""The answers of a running notebook as the grader would find them, for the self-check."""

import builtins
from collections.abc import Mapping, Sequence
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
    history: Sequence[str], namespace: Mapping[str, Any], variables: Sequence[str]
) -> dict[str, Response]:
    """`history` is IPython's `In`. This may evaluate an answer: call it only in the student's own
    kernel. Cells are run again and again there, so differing answers raise no doubt."""
    program = find_answers([Cell(without_own_code(source)) for source in history], variables)
    latest = {
        name: at
        for at, step in enumerate(program.steps)
        for name in step.names.binds
        if name in variables and not step.is_blank
    }
    outcomes = {at: _outcome(program.steps[at], namespace, variables) for at in latest.values()}
    unstated = {name: to_plain(namespace.get(name)) for name in variables if name not in latest}
    found = choose_responses(program, plan_run(program), Run(outcomes, unstated))
    return {name: Response(response.value, response.text) for name, response in found.items()}


def _outcome(step: Step, namespace: Mapping[str, Any], variables: Sequence[str]) -> Outcome:
    values = {name: to_plain(namespace.get(name)) for name in step.names.binds & set(variables)}
    typed = step.typed
    if typed is None:
        return Outcome(values=values)
    named: dict[str, Any] = {name: to_plain(namespace.get(name)) for name in names_to_fill(typed)}
    numbers = {name: value for name, value in named.items() if type(value) in (int, float)}
    known = all(name in namespace or hasattr(builtins, name) for name in step.names.reads)
    is_current = typed.code == typed.text and values[step.variable] is not None
    if typed.form is Form.CODE and not (known and is_current and not typed.symbol):
        try:
            values[step.variable] = to_plain(eval(typed.code, dict(namespace)))
        except Exception as error:
            return Outcome(f"raised {type(error).__name__}", numbers=numbers)
    return Outcome(values=values, numbers=numbers)
