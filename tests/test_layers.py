"""Each top-level folder imports only from those above it."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
LAYERS = ("solver", "answers", "templates", "problem_bank", "generator", "grader", "cli")
# Never imported: its text goes into the handouts, and runs in a student's kernel.
CARRIED_AS_TEXT = {ROOT / "templates/notebook/self_check_script.py"}


def folders_imported_by(path):
    package = ".".join(["polemark", *path.parent.relative_to(ROOT).parts])
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.split(".")[1] for name in names if name.startswith("polemark."))


@pytest.mark.parametrize("layer", LAYERS)
def test_a_folder_imports_only_from_those_above_it(layer):
    files = set((ROOT / layer).rglob("*.py")) - CARRIED_AS_TEXT
    imports = {(path, folder) for path in files for folder in folders_imported_by(path)}
    below = LAYERS[LAYERS.index(layer) + 1 :]
    assert imports
    assert [(path, folder) for path, folder in imports if folder in below] == []
