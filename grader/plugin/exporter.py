"""Where nbgrader hands over: the exporter of `generate_assignment` and `autograde`.

An exporter, unlike a preprocessor, is handed a file's name before anything has parsed it, and it
leaves the course's own lists of preprocessors as they are.
"""

import fnmatch
from pathlib import Path
from typing import Any, Self

from nbconvert.exporters import Exporter, NotebookExporter
from nbgrader.converters import Autograde, NbGraderException
from traitlets.utils.importstring import import_item

from ...solver.errors import InputError
from .config import OWN_EXPORTERS
from .layout import read_own_source, source_notebook
from .releasing import finish_release, with_answer_cells_kept


class PlugIn(Exporter):
    """Takes Polemark's notebooks, and leaves all others to the exporter the course had anyway."""

    def __new__(cls, *arguments: Any, **options: Any) -> Self:
        mixed: Any = type(cls.__name__, (cls, _usual_exporter(options["parent"])), {})
        return Exporter.__new__(mixed)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._converter: Any = options["parent"]
        self._names = _own_assignments(self._converter.coursedir)
        self._batches: dict[str, Any] = {}
        if self._names and isinstance(self._converter, Autograde):
            from .batch import Batch

            try:
                self._batches = {name: Batch(self._converter, name) for name in self._names}
            except InputError as error:
                self.log.error("Polemark marked nothing. %s", error)
                raise NbGraderException(str(error)) from error

    def from_filename(self, filename: str, resources: Any = None, **options: Any) -> Any:
        about = resources["nbgrader"]
        name = about["assignment"]
        if name not in self._names or about["notebook"] != name:
            return super().from_filename(filename, resources, **options)
        if name not in self._batches:
            return self._release(filename, resources)
        text = self._batches[name].convert(Path(filename), resources, self._preprocessors)
        return text, resources | {"output_extension": ".ipynb"}

    def _release(self, filename: str, resources: Any) -> Any:
        usual = self._preprocessors
        self._preprocessors = with_answer_cells_kept(usual)
        try:
            exported = super().from_filename(filename, resources)
        finally:
            self._preprocessors = usual
        if not self._converter.no_database:
            finish_release(self._converter.coursedir, resources["nbgrader"]["assignment"])
        return exported


def _usual_exporter(converter: Any) -> type:
    config = converter.config
    kind = "Autograde" if isinstance(converter, Autograde) else "GenerateAssignment"
    own = config.Polemark.get(OWN_EXPORTERS[kind]) or config.BaseConverter.get("exporter_class")
    return import_item(own) if isinstance(own, str) else own or NotebookExporter


def _own_assignments(coursedir: Any) -> list[str]:
    """Polemark's assignments among those that the command asks for."""
    known = (path.stem for path in Path(coursedir.root, "assignments").glob("*.toml"))
    return [
        name
        for name in fnmatch.filter(known, coursedir.assignment_id)
        if fnmatch.fnmatch(name, coursedir.notebook_id)
        and read_own_source(source_notebook(coursedir, name))
    ]
