"""Which names a statement reads and sets, as far as can be seen without running it."""

import ast
import re
from dataclasses import dataclass, field

from .syntax import MAGIC, Statement, parse

# Modules that are supplied when a notebook uses their usual names and forgets the import.
USUAL_IMPORTS = {
    "np": "numpy",
    "numpy": "numpy",
    "sp": "sympy",
    "sympy": "sympy",
    "ct": "control",
    "ctrl": "control",
    "control": "control",
    "math": "math",
    "plt": "matplotlib.pyplot",
}

_MUTATORS = {"append", "extend", "insert", "pop", "remove", "sort", "reverse", "clear", "update"}
_MUTATORS |= {"add", "fill", "setdefault", "discard"}
_DYNAMIC = {"exec", "eval", "globals", "locals", "vars", "setattr", "get_ipython", "__main__"}
_DYNAMIC_MAGIC = re.compile(r"^\s*%(?:run|store|pylab|load|recall|rerun)\b", re.M)
_TARGETS = re.compile(r"^[ \t]*(?:(?:def|class) +(\w+)|(\w[\w, ]*+)[-+*/]?=(?!=))", re.M)
_WORD = re.compile(r"[^\W\d]\w*")
_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda, ast.ClassDef)


@dataclass
class Names:
    """`binds` includes objects changed in place. `latent` is read when a function that the
    statement defines is called. A `dynamic` statement can set names that it does not spell out."""

    reads: set[str] = field(default_factory=set)
    binds: set[str] = field(default_factory=set)
    latent: set[str] = field(default_factory=set)
    imports: set[str] = field(default_factory=set)
    dynamic: bool = False


def words(text: str) -> set[str]:
    return set(_WORD.findall(text))


def names_in(statement: Statement) -> Names:
    if statement.tree:
        return names_in_tree(statement.tree)
    source = statement.source
    targets = " ".join(name or names for name, names in _TARGETS.findall(source))
    names = Names(reads=words(source), binds=words(targets))
    for tree in parse(MAGIC.sub(r"\1pass", source)) or []:
        names.binds |= names_in_tree(tree).binds
    names.dynamic = bool(_DYNAMIC_MAGIC.search(source))
    return names


def names_in_tree(tree: ast.AST) -> Names:
    names, counters, private = Names(), set(), set()
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        if isinstance(node, _FUNCTIONS):
            _note_definition(node, names)
            continue
        if isinstance(node, ast.AnnAssign) and node.value is None:
            continue
        if isinstance(node, ast.For):
            counters |= _all_names(node.target)
        elif isinstance(node, ast.comprehension):
            private |= _all_names(node.target)
            waiting += [node.iter, *node.ifs]
            continue
        _note(node, names)
        waiting += ast.iter_child_nodes(node)
    names.reads -= counters | private
    names.dynamic |= not _DYNAMIC.isdisjoint(names.reads | names.latent | names.imports)
    return names


def _note(node: ast.AST, names: Names) -> None:
    match node:
        case ast.Name(name, ast.Load()):
            names.reads.add(name)
        case ast.Name(name, ast.Store()):
            names.binds.add(name)
        case ast.AugAssign(ast.Name(name)):
            names.reads.add(name)
        case ast.Subscript(owner, ctx=ast.Store() | ast.Del()):
            names.binds |= _owner(owner)
        case ast.Attribute(owner, ctx=ast.Store()):
            names.binds |= _owner(owner)
        case ast.Expr(ast.Call(ast.Attribute(owner, method))) if method in _MUTATORS:
            names.binds |= _owner(owner)
        case ast.alias("*"):
            names.dynamic = True
        case ast.alias(module, alias):
            names.imports.add(alias or module.partition(".")[0])
            names.binds |= names.imports


def _note_definition(node: ast.AST, names: Names) -> None:
    local = set()
    for inner in ast.walk(node):
        match inner:
            case ast.Name(name, ast.Load()):
                names.latent.add(name)
            case ast.Name(name) | ast.arg(name):
                local.add(name)
            case ast.Global():
                names.dynamic = True
    names.latent -= local
    if name := getattr(node, "name", None):
        names.binds.add(name)


def _owner(node: ast.expr) -> set[str]:
    while isinstance(node, ast.Subscript | ast.Attribute):
        node = node.value
    return {node.id} - USUAL_IMPORTS.keys() if isinstance(node, ast.Name) else set()


def _all_names(node: ast.AST) -> set[str]:
    return {inner.id for inner in ast.walk(node) if isinstance(inner, ast.Name)}
