"""Settle each answer from what was typed and from what the run gave."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..responses import Response
from .finding import Program
from .planning import Plan
from .steps import Step
from .typed import Form, Typed, as_text, prefers_text


@dataclass(frozen=True)
class Outcome:
    """What running one step gave.

    `error` is empty if it ran, and otherwise completes the sentence "The statement ...". It is
    `foreign` if the student may not have met it: a time limit, a missing module. `values` are the
    answers that it set, `numbers` the names in its text, and `late` means that it ran out of order.
    """

    error: str = ""
    foreign: bool = False
    values: Mapping[str, Any] = field(default_factory=dict)
    numbers: Mapping[str, float] = field(default_factory=dict)
    late: bool = False


@dataclass(frozen=True)
class Run:
    """`outcomes` by step. `changed` holds answers that were altered through another name.
    `stopped` says why steps have no outcome, and is empty if the run went as far as it had to."""

    outcomes: Mapping[int, Outcome] = field(default_factory=dict)
    changed: Mapping[str, Any] = field(default_factory=dict)
    stopped: str = ""


@dataclass(frozen=True)
class _Given:
    response: Response
    step: Step


def choose_responses(program: Program, plan: Plan, run: Run) -> dict[str, Response]:
    causes = _causes_of_doubt(program, plan, run)
    return {
        variable: _choose(variable, program, run if variable in plan.computed else Run(), causes)
        for variable in program.variables
    }


def _choose(variable: str, program: Program, run: Run, causes: Mapping[int, str]) -> Response:
    history: list[_Given] = []
    for at, step in enumerate(program.steps):
        outcome = run.outcomes.get(at)
        if variable not in step.names.binds and not (outcome and variable in outcome.values):
            continue
        if outcome is None and run.stopped:
            outcome = Outcome(run.stopped, foreign=True)
        before = history[-1].response if history else None
        response = _response(variable, step, outcome, before, causes.get(at, ""))
        if response is not None:
            history.append(_Given(response, step))
    if not history:
        hidden = run.stopped and f"The code that may set this answer {run.stopped}."
        return Response(run.changed.get(variable), doubt=hidden)
    last = history[-1].response
    if run.changed.get(variable) is not None:
        last = replace(last, value=run.changed[variable])
    return replace(last, doubt=last.doubt or _conflict(history, variable, program.homes[variable]))


def _response(
    variable: str, step: Step, outcome: Outcome | None, before: Response | None, cause: str
) -> Response | None:
    """The answer as it stands after one step, or None if the step leaves it alone."""
    if step.variable == variable and step.typed:
        return _stated(step, step.typed, outcome, before, cause)
    if outcome is None:
        return None
    if outcome.error:
        doubt = f"A statement that sets this answer {outcome.error}."
        return replace(before or Response(), doubt=doubt)
    value = outcome.values.get(variable)
    return None if value is None else Response(value, doubt=cause)


def _stated(
    step: Step, typed: Typed, outcome: Outcome | None, before: Response | None, cause: str
) -> Response | None:
    if typed.form is Form.BLANK:
        return Response(doubt=step.doubt) if step.doubt else None
    if typed.form is Form.LITERAL:
        return Response(typed.value, typed.text, step.doubt)
    text = as_text(typed, outcome.numbers if outcome else {})
    if outcome is None:
        return Response(text, typed.text, step.doubt)
    if not outcome.error and typed.form is Form.CODE:
        value = outcome.values.get(step.variable)
        if value is None:
            doubt = cause or "The statement ran but gave no value."
            return replace(before or Response(text=typed.text), doubt=doubt)
        if not prefers_text(step.variable, typed, value, late=outcome.late):
            return Response(value, typed.text, step.doubt or cause)
    failure = f"The statement {outcome.error}."
    if before and outcome.error and not _is_mathematics(text):
        return replace(before, doubt=f"{failure} The answer before it was marked.")
    if _stands_alone(text) and not outcome.numbers:
        return Response(text, typed.text, step.doubt)
    return Response(text, typed.text, step.doubt or (failure if outcome.foreign else cause))


def _is_mathematics(text: str) -> bool:
    return not re.search(r"[a-zA-Z)\]]\.[a-zA-Z]|[a-z]_[a-z]|\w\[", text)


def _stands_alone(text: str) -> bool:
    """Whether the text means the same with no notebook round it."""
    known = r"\b(?:(?:np|math|sp)\.)?(?:sqrt|exp|sin|cos|log10|pi|inf)\b|\b(?:and|or)\b|\d[ej]"
    rest = re.sub(known, "0", text)
    symbols = "sKt" if re.search("[<>]", rest) else "st"
    return rest not in symbols and set(re.findall(r"[^\W\d]\w*", rest)) <= set(symbols)


def _causes_of_doubt(program: Program, plan: Plan, run: Run) -> dict[int, str]:
    """For each step that leans on a name whose latest assignment failed, what went wrong."""
    suspect: dict[str, str] = {}
    causes, containers = {}, _mutable_names(program.steps)
    for at, step in enumerate(program.steps):
        outcome = run.outcomes.get(at)
        if outcome is None or step.is_blank:
            continue
        used = plan.reads[at] | outcome.numbers.keys()
        cause = next((suspect[name] for name in sorted(used & suspect.keys())), "")
        if cause:
            causes[at] = cause
        if outcome.error and outcome.foreign:
            # A call that was cut off may have been meant to change what it was given.
            changed = step.names.binds or (used & containers)
        else:
            changed = step.names.binds
        for name in changed:
            if outcome.error and not cause:
                suspect[name] = (
                    f"It depends on {name}, and a statement that sets that {outcome.error}."
                )
            elif cause:
                suspect[name] = cause
            else:
                suspect.pop(name, None)
    return causes


def _mutable_names(steps: list[Step]) -> set[str]:
    filled_later = re.compile(r"\w+ *= *(?:[\[{]|np\.(?:zeros|empty)|list\(|dict\()")
    return {name for step in steps if filled_later.match(step.source) for name in step.names.binds}


def _conflict(history: list[_Given], variable: str, homes: set[int]) -> str:
    """A person would hesitate over differing answers in two cells, unless one is a mere draft."""
    last = history[-1]
    own = [given for given in history if given.step.cell == last.step.cell]
    others = [given for given in history if given.step.cell != last.step.cell]
    if last.step.cell in homes:
        others = [given for given in others if given.step.cell in homes]
    if not others or any(variable in given.step.names.reads for given in own):
        return ""
    other = others[-1]
    if not last.step.variable or _alike(other.response.value, last.response.value):
        return ""
    is_code = other.step.typed is not None and other.step.typed.form is Form.CODE
    was_not_run = is_code and other.response.value == other.response.text
    if was_not_run and other.step.cell not in homes and "." in other.response.text:
        return ""  # such as ct.margin(G)[0], whose result was then copied out
    earlier = other.response.text or "a computed value"
    return f"There are two different answers. The last was marked; the other is {earlier:.80}"


def _alike(first: Any, second: Any) -> bool:
    if isinstance(first, int | float) and isinstance(second, int | float):
        return first == second or (
            max(abs(first), abs(second)) < 1e300 and math.isclose(first, second, rel_tol=0.002)
        )
    return "".join(str(first).split()) == "".join(str(second).split())
