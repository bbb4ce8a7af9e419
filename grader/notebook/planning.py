"""Decide what has to be run: nothing at all, where no code can change an answer."""

import ast
import builtins
import re
from dataclasses import dataclass

from .finding import Program
from .names import USUAL_IMPORTS
from .steps import Step
from .typed import Form, names_to_fill

_CALLABLE_BUILTINS = set(dir(builtins)) | set(USUAL_IMPORTS) | {"_", "display", "get_ipython"}
_DRAWING = re.compile(
    r"plt\.(?:plot|semilog[xy]|loglog|show|grid|title|legend|[xy]label|ax[hv]line|tight_layout"
    r"|figure|savefig|subplot|[xy]lim)\(|(?:ct|ctrl|control)\.(?:bode|nyquist|nichols|root_locus|rlocus"
    r"|pzmap|pole_zero)(?:_plot)?\("
)
_LIBRARY_NAMES = re.compile(r"from (?:control|numpy|scipy|sympy|c?math|pylab)[\w.]* import \*")
_READS_A_FIGURE = re.compile(r"\.(?:gc[af]|get_\w+|lines|axes|imread)\b|\b_\b(?! *[,=])")


@dataclass(frozen=True)
class Plan:
    """`computed` are the variables that depend on the run, which can end after step `last`.
    `reads` has, for each step, the names that it reads itself or through the notebook's functions.
    `idle` steps only draw."""

    computed: set[str]
    last: int
    reads: list[set[str]]
    idle: set[int]


def plan_run(program: Program) -> Plan:
    steps = program.steps
    reads = _reads_through_functions(steps)
    bound = {name for step in steps if not step.is_blank for name in step.names.binds}
    dynamic = any(step.names.dynamic for step in steps)
    ends = {}
    for variable in program.variables:
        answers = [at for at, step in enumerate(steps) if step.variable == variable]
        given = max((at for at in answers if not steps[at].is_blank), default=-1)
        needed = [given] if given >= 0 and needs_run(steps[given], bound, dynamic) else []
        needed += _later_changes(steps, reads, variable, given)
        if needed:
            ends[variable] = max(needed)
    last = max(ends.values(), default=-1)
    return Plan(set(ends), last, reads, _idle(steps) if ends else set())


def needs_run(step: Step, bound: set[str], dynamic: bool) -> bool:
    """Whether an answer statement can be settled only by running the notebook."""
    typed = step.typed
    if typed is None or typed.form in (Form.BLANK, Form.LITERAL):
        return False
    if names_to_fill(typed) & (bound - {step.variable}):
        return True
    if typed.form is Form.TEXT:
        return False
    if typed.text.isidentifier() and typed.text != "_":  # stable, yes, all
        return dynamic or typed.text in bound
    return dynamic or step.names.reads <= bound | _CALLABLE_BUILTINS


def _later_changes(
    steps: list[Step], reads: list[set[str]], variable: str, given: int
) -> list[int]:
    """The steps after a variable's last answer statement that may set it or change it in place."""
    typed = steps[given].typed if given >= 0 else None
    is_mutable = typed is None or typed.form is Form.CODE or isinstance(typed.value, list)
    setters = {
        name
        for step in steps
        if step.names.dynamic and variable in step.source
        for name in step.names.binds
    }
    changes, holders = [], {variable}
    for at, step in enumerate(steps[given + 1 :], given + 1):
        if step.is_blank or step.is_slip:
            continue
        may_set = _is_opaque(step) and (typed is None or variable in step.source)
        if variable in step.names.binds or may_set or reads[at] & setters:
            changes.append(at)
        elif is_mutable and reads[at] & holders and not _only_shows(step):
            holders |= step.names.binds
            changes.append(at)
    return changes


def _is_opaque(step: Step) -> bool:
    """Whether it might set an answer or read a figure unseen. A library's names do neither."""
    return step.names.dynamic and not _LIBRARY_NAMES.fullmatch(step.source)


def _only_shows(step: Step) -> bool:
    if not isinstance(step.tree, ast.Expr):
        return False
    shown = step.source.startswith(("print(", "display(", "plt."))
    return shown or isinstance(step.tree.value, ast.Name)


def _reads_through_functions(steps: list[Step]) -> list[set[str]]:
    latent: dict[str, set[str]] = {}
    for step in steps:
        for name in step.names.binds if step.names.latent else ():
            latent.setdefault(name, set()).update(step.names.latent)
    all_reads = []
    for step in steps:
        reads = step.names.reads | (step.names.latent if step.names.reads else set())
        waiting = list(reads)
        while waiting:
            further = latent.get(waiting.pop(), set()) - reads
            reads |= further
            waiting += further
        all_reads.append(reads)
    return all_reads


def _idle(steps: list[Step]) -> set[int]:
    """Bare calls that draw. A Bode plot takes ten times as long as a whole notebook without one."""
    if any(_is_opaque(step) or _READS_A_FIGURE.search(step.source) for step in steps):
        return set()
    return {
        at
        for at, step in enumerate(steps)
        if isinstance(step.tree, ast.Expr) and _DRAWING.match(step.source) and _has_no_effect(step)
    }


def _has_no_effect(step: Step) -> bool:
    calls = re.findall(r"(?<![\w.])([\w.]++)\(", step.source)[1:]
    harmless = re.compile(r"np\.(?:log10|abs|real|imag|degrees|angle|logspace|linspace)|abs|len")
    return not step.names.binds and all(map(harmless.fullmatch, calls))
