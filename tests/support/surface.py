"""The names and flags that are promised to keep working, as they stand today.

`python tests/support/surface.py` adds today's to tests/stored/surface.json, and takes none away.
"""

import ast
import importlib
import importlib.util
import inspect
import json
from pathlib import Path

import typer

from polemark.cli.main import app
from polemark.problem_bank.catalogue import Catalogue

PROMISED = Path(__file__).parent.parent / "stored" / "surface.json"
PUBLIC_MODULES = ("problem_bank", "answers", "solver", "templates.figures")
ENTRY_POINTS = ("grader.self_check:show", "grader.practice:start", "grader.plugin:PlugIn")


def resolve(name):
    module, _, path = name.partition(":")
    first, *rest = path.split(".")
    found = getattr(importlib.import_module(module), first, None)
    found = importlib.import_module(f"{module}.{first}") if found is None else found
    for step in rest:
        found = getattr(found, step)
    return found


def parameters(thing):
    """Its parameters in order: "name" is required, "name=" optional and "*name" keyword-only."""
    try:
        listed = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        "*" * (p.kind == p.KEYWORD_ONLY) + p.name + "=" * (p.default is not p.empty)
        for p in listed
        if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
    ]


def flags():
    commands = typer.main.get_command(app).commands
    return {
        name: sorted(f for p in command.params for f in p.opts + p.secondary_opts if f[0] == "-")
        for name, command in commands.items()
    }


def names():
    found = {f"polemark.{name}" for name in ENTRY_POINTS} | set(_imported_by_the_bank())
    for module in (f"polemark.{name}" for name in PUBLIC_MODULES):
        for name in importlib.import_module(module).__all__:
            found |= {f"{module}:{name}", *_members(f"{module}:{name}")}
    return sorted(found)


def _members(name):
    thing = resolve(name)
    own = vars(thing) if inspect.isclass(thing) else ()
    return [f"{name}.{member}" for member in own if not member.startswith("_")]


def _imported_by_the_bank():
    bank = Catalogue()
    for problem in map(bank.__getitem__, bank.ids):
        package = problem.write.__module__.rpartition(".")[0]
        nodes = list(ast.walk(ast.parse(problem.path.read_text(encoding="utf-8"))))
        imported = {
            alias.asname or alias.name: f"{_absolute(node, package)}:{alias.name}"
            for node in nodes
            if isinstance(node, ast.ImportFrom) and node.level
            for alias in node.names
        }
        yield from imported.values()
        for node in (node for node in nodes if isinstance(node, ast.Attribute)):
            owner = imported.get(getattr(node.value, "id", ""))
            if owner and inspect.ismodule(resolve(owner)):
                yield f"{owner}.{node.attr}"


def _absolute(node, package):
    return importlib.util.resolve_name("." * node.level + (node.module or ""), package)


if __name__ == "__main__":
    old = json.loads(PROMISED.read_text()) if PROMISED.exists() else {"names": {}, "flags": {}}
    merged = {
        "flags": {c: sorted({*now, *old["flags"].get(c, ())}) for c, now in flags().items()},
        "names": {name: " ".join(parameters(resolve(name))) for name in names()},
    }
    merged = {kind: old[kind] | merged[kind] for kind in merged}
    PROMISED.write_text(json.dumps(merged, indent=1, sort_keys=True) + "\n")
