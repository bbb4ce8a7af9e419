"""Every way we know of damaging an answered notebook, and a small notebook to try them on.

    for damage in DAMAGE:
        path = damage.write(notebook, folder, "hw1.ipynb")

`notebook` is the JSON of an answered handout, as a dict, and is left as it is. Damage that is
`harmless` must cost no mark and raise no doubt; the rest must end in review. `slow` damage uses up
a time limit, so give the runner a short one.
"""

import copy
import json
import re
from collections.abc import Callable
from dataclasses import dataclass, field

ANSWER = re.compile(r"^(q\d+_\w+) = (.*)", re.M | re.S)


def code(source, name=None, kind="code"):
    metadata = {"nbgrader": {"grade_id": name}} if name else {}
    cell = {"cell_type": kind, "metadata": metadata, "source": source}
    return cell | ({"outputs": [], "execution_count": None} if kind == "code" else {})


def markdown(source, name=None):
    return code(source, name, "markdown")


def notebook_of(*cells):
    cells = [code(cell) if isinstance(cell, str) else cell for cell in cells]
    return {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4}


def answered(answers):
    """A notebook laid out as a handout is, with these sources after each `variable =`."""
    cells = [markdown("# Homework 1\n\nSheet PM-12AB-34CD")]
    for name, source in answers.items():
        cells += [markdown("Find it."), code(f"# A number, such as 1.5\n{name} = {source}", name)]
    notebook = notebook_of(*cells)
    notebook["metadata"]["polemark"] = {"sheet": "PM-12AB-34CD", "assignment": "hw1"}
    return notebook


def save(notebook, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(notebook), encoding="utf-8")
    return path


@dataclass(frozen=True)
class Damage:
    """`change` edits the notebook in place, or returns the bytes of the file."""

    name: str
    change: Callable
    harmless: bool = True
    slow: bool = False
    rename: str = "{}"
    helpers: dict = field(default_factory=dict)

    def write(self, notebook, folder, file_name):
        notebook = copy.deepcopy(notebook)
        for cell in notebook["cells"]:
            cell["source"] = "".join(cell["source"])
        data = self.change(notebook)
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in self.helpers.items():
            (folder / name).write_text(text, encoding="utf-8")
        path = folder / self.rename.format(file_name, stem=file_name.removesuffix(".ipynb"))
        path.write_bytes(data if isinstance(data, bytes) else _text(notebook).encode())
        return path


def _text(notebook):
    return json.dumps(notebook, indent=1, ensure_ascii=False, sort_keys=True)


def _answer_cells(notebook):
    cells = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    return [c for c in cells if ANSWER.search(c["source"]) and ">>> polemark" not in c["source"]]


def _first(notebook):
    """The first answer: its cell, the cell's place, the variable and the source."""
    cell = _answer_cells(notebook)[0]
    place = next(at for at, each in enumerate(notebook["cells"]) if each is cell)
    return cell, place, *ANSWER.search(cell["source"]).groups()


def _rewrite(own, *, above=(), below=()):
    """Retype the first answer's cell and add cells round it. {name} and {value} are filled in."""

    def change(notebook):
        cell, place, name, value = _first(notebook)

        def fill(text):
            text = text.replace("{name}", name).replace("{NAME}", name.upper())
            return text.replace("{typo}", name[:-1]).replace("{value}", value)

        kept = [] if own is None else [cell | {"source": fill(own)}]
        added = [[code(fill(text)) for text in texts] for texts in (above, below)]
        notebook["cells"][place : place + 1] = [*added[0], *kept, *added[1]]

    return change


def _mishap(source):
    """A cell that goes wrong between a computation and the answer that needs it."""
    return _rewrite("{name} = result", above=["result = {value}", source])


def _duplicate(blank):
    def change(notebook):
        cell, place, name, _ = _first(notebook)
        source = f"{name} = ..." if blank else cell["source"]
        notebook["cells"].insert(place + 1, cell | {"source": source})

    return change


def _retype(kind):
    return lambda notebook: _first(notebook)[0].update(cell_type=kind)


def _merge(notebook):
    first, *others = _answer_cells(notebook)
    first["source"] = "\n\n".join(cell["source"] for cell in (first, *others))
    notebook["cells"] = [c for c in notebook["cells"] if not any(c is other for other in others)]


def _strip_metadata(notebook):
    notebook["metadata"] = {}
    for cell in notebook["cells"]:
        cell["metadata"] = {}
        cell.pop("id", None)


def _split_sources(notebook):
    for cell in notebook["cells"]:
        cell["source"] = cell["source"].replace("\n", "\r\n").splitlines(keepends=True)


def _version_3(notebook):
    cells = notebook.pop("cells")
    for cell in cells:
        if cell["cell_type"] == "code":
            cell["input"] = cell.pop("source")
    notebook.update(nbformat=3, worksheets=[{"cells": cells}])


def _other_kernel(notebook):
    notebook["metadata"]["kernelspec"] = {"name": "conda-env-control-py", "display_name": "Conda"}


def _saved_output(notebook):
    output = {"output_type": "stream", "name": "stdout", "text": "x" * 5_000_000}
    _first(notebook)[0]["outputs"] = [output]


def _other_variables(notebook):
    notebook.update(notebook_of("import math", "radius = 2\narea = math.pi * radius**2"))


def _unchanged(notebook):
    pass


DAMAGE = [
    Damage("duplicated cell", _duplicate(blank=False)),
    Damage("blank duplicate", _duplicate(blank=True)),
    Damage("answer in a new cell", _rewrite("{name} = ...", below=["{name} = {value}"])),
    Damage("stale placeholder", _rewrite("{name} = ...", above=["{name} = {value}"])),
    Damage("answer cell deleted", _rewrite(None, below=["{name} = {value}"])),
    Damage("cells reversed", lambda notebook: notebook["cells"].reverse()),
    Damage("cells merged", _merge),
    Damage("cell split", _rewrite("# my answer", below=["{name} = {value}"])),
    Damage("answer in Markdown", _retype("markdown")),
    Damage("answer in a raw cell", _retype("raw")),
    Damage("value beside the dots", _rewrite("{name} = ... {value}")),
    Damage("value below the dots", _rewrite("{name} = ...\n{value}")),
    Damage("indented answer", _rewrite("# my answer\n  {name} = {value}")),
    Damage("wrong case", _rewrite("{NAME} = {value}")),
    Damage("misspelt variable", _rewrite("{typo} = {value}")),
    Damage("out of order", _rewrite("{name} = result", below=["result = {value}"])),
    Damage("no metadata", _strip_metadata),
    Damage("another kernel", _other_kernel),
    Damage("Windows line ends", _split_sources),
    Damage("nbformat 3", _version_3),
    Damage("byte order mark", lambda notebook: _text(notebook).encode("utf-8-sig")),
    Damage("UTF-16", lambda notebook: _text(notebook).encode("utf-16")),
    Damage("renamed copy", _unchanged, rename="Copy of {stem} (1).ipynb"),
    Damage("saved as JSON", _unchanged, rename="{}.json"),
    Damage("huge saved output", _saved_output),
    Damage("syntax error", _mishap("for x in range(3:\n    print(x")),
    Damage("exception", _mishap("1 / 0")),
    Damage("input", _mishap("who = input('Your name? ')")),
    Damage("exit", _mishap("exit()")),
    Damage("hard exit", _mishap("import os\nos._exit(0)")),
    Damage("segmentation fault", _mishap("import ctypes\nctypes.string_at(0)")),
    Damage("memory hog", _mishap("hog = bytearray(10**12)")),
    Damage("fork", _mishap("import os\nos.fork()")),
    Damage("huge output", _mishap("print('x' * 20_000_000)")),
    Damage("magics", _mishap("%matplotlib inline\n%pip install control\n!echo hello\n%time 1")),
    Damage("chdir", _mishap("import os\nos.makedirs('figures')\nos.chdir('figures')")),
    Damage("plot", _mishap("import matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.show()")),
    Damage("endless loop", _mishap("while True:\n    pass"), slow=True),
    Damage(
        "endless loop under a bare except",
        _mishap("while True:\n    try:\n        while True: pass\n    except:\n        pass"),
        slow=True,
    ),
    Damage("endless loop in C", _mishap("sum(range(10**14))"), slow=True),
    Damage(
        "helpers named like libraries",
        _rewrite("{name} = control.same(grader.same({value}))", above=["import control, grader"]),
        helpers=dict.fromkeys(("control.py", "grader.py"), "def same(x):\n    return x\n"),
    ),
    Damage("cut short", lambda notebook: _text(notebook).encode()[:-30], harmless=False),
    Damage("empty file", lambda notebook: b"", harmless=False),
    Damage("web page", lambda notebook: b"<!DOCTYPE html><title>hw1</title>", harmless=False),
    Damage("PDF", lambda notebook: b"%PDF-1.7\n\xe2\xe3\xcf\xd3", harmless=False),
    Damage("another notebook", _other_variables, harmless=False),
]
