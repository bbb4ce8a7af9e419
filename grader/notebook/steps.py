"""A notebook as a list of statements, each knowing which answer it gives, if any."""

import ast
import re
from collections.abc import Collection
from dataclasses import dataclass

from .names import Names, names_in, names_in_tree
from .syntax import MAGIC, Statement, parse_expression, statements
from .typed import Form, Typed, read_typed, with_powers

_ASSIGNMENT = re.compile(r"(\w+)\s*(?::[^=\n]*)?=(?!=)(.*)", re.S)
_ALSO_NAMED = re.compile(r"\s*(\w+)\s*=(?!=)(.*)", re.S)
_WRAPPER = re.compile(r"\A\s*%%(?:time|capture|prun)\b.*|(?<![^\n])([ \t]*)%time +")
_NO_EFFECT = re.compile(
    r"[%!] *(?:pip3?|conda|mamba|apt(?:-get)?|matplotlib|config|timeit)\b"
    r"|%(?:load_ext|reload_ext|autoreload)\b"
    r"|!.*-m pip\b|%%(?:timeit|html|markdown|latex|javascript|js|svg)\b|\?|[\w.]+\?+$"
)


@dataclass(frozen=True)
class Step:
    """One statement. `source` is what to run, and `doubt` says why it may not be an answer."""

    cell: int
    source: str
    names: Names
    tree: ast.stmt | None = None
    variable: str = ""
    typed: Typed | None = None
    doubt: str = ""

    @property
    def is_blank(self) -> bool:
        return self.typed is not None and self.typed.form is Form.BLANK

    @property
    def is_slip(self) -> bool:
        """Neither Python, nor IPython, nor an answer."""
        return self.tree is None and self.typed is None and not MAGIC.search(self.source)


def steps_of(cell: int, source: str, variables: Collection[str]) -> list[Step]:
    if "%" in source:
        source = _WRAPPER.sub(lambda found: found[1] or "", source)
    is_magic = source.lstrip().startswith("%%")
    found = [Statement(source.lstrip(), None)] if is_magic else statements(source)
    return [_step(cell, each, variables) for each in found if not _NO_EFFECT.match(each.source)]


def answer_step(cell: int, variable: str, text: str, doubt: str = "", also: str = "") -> Step:
    """The step `variable = text`, which sets the name `also` too."""
    typed = read_typed(text)
    tree = parse_expression(typed.code) if typed.form is Form.CODE else None
    names = names_in_tree(tree) if tree else Names()
    targets = [name for name in (variable, also) if name]
    names.binds.update(targets)
    source = " = ".join([*targets, typed.code]) if typed.code else ""
    return Step(cell, source, names, None, variable, typed, doubt)


def _step(cell: int, statement: Statement, variables: Collection[str]) -> Step:
    source, tree = statement.source, statement.tree
    found = _ASSIGNMENT.match(source)
    if found and found[1] in variables and not re.match(r" *(?:%[a-z]|![a-z])", found[2]):
        chained = _ALSO_NAMED.match(found[2])
        if chained and tree and chained[1] not in variables:
            return answer_step(cell, found[1], chained[2], also=chained[1])
        if not (chained and tree):
            return answer_step(cell, found[1], found[2])
    names = names_in(statement)
    if isinstance(tree, ast.Assign | ast.AugAssign) and not names.binds.isdisjoint(variables):
        source = with_powers(source)
    return Step(cell, source, names, tree)
