"""A real kernel in which a test types and runs cells, as a student would."""

from contextlib import contextmanager

import nbformat
from nbclient import NotebookClient

HIDE_POLEMARK = """\
import sys
sys.modules |= {name: None for name in ["polemark", *sys.modules] if name.startswith("polemark")}
"""


class Desk:
    def __init__(self, client):
        self.client, self.cells = client, {}

    def open(self, path):
        notebook = nbformat.read(path, as_version=4)
        nbformat.validate(notebook)
        self.cells = {cell.id: cell.source for cell in notebook.cells}

    def run(self, source):
        """The outputs of a cell of the open notebook, by its id, or of a new one."""
        cell = nbformat.v4.new_code_cell(self.cells.get(source, source))
        self.client.nb.cells.append(cell)
        return self.client.execute_cell(cell, len(self.client.nb.cells) - 1).outputs

    def text(self, source, kind="text/plain"):
        said = [
            f"[{output.ename}]" if "ename" in output else output.get("text") or output.data[kind]
            for output in self.run(source)
        ]
        return "\n".join(said)

    def answer(self, variable, typed, kind="text/plain"):
        comments = self.cells[variable].rpartition("\n")[0]
        self.cells[variable] = f"{comments}\n{variable} = {typed}"
        return self.text(variable, kind)

    def save(self, path):
        """Write what was typed into the notebook at `path`."""
        notebook = nbformat.read(path, as_version=4)
        for cell in notebook.cells:
            cell.source = self.cells[cell.id]
        nbformat.write(notebook, path)


@contextmanager
def desk_with(path):
    client = NotebookClient(nbformat.v4.new_notebook(), allow_errors=True, timeout=300)
    with client.setup_kernel(cwd=str(path.parent)):
        desk = Desk(client)
        desk.open(path)
        yield desk
