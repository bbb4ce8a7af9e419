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
from .releasing import finish_release, refusal_of, with_answer_cells_kept


class PlugIn(Exporter):
    """Takes Polemark's notebooks, and leaves all others to the exporter the course had anyway."""

    def __new__(cls, *arguments: Any, **options: Any) -> Self:
        mixed: Any = type(cls.__name__, (cls, _usual_exporter(options["parent"])), {})
        return Exporter.__new__(mixed)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._converter: Any = options["parent"]
        self._sources = _own_sources(self._converter.coursedir)
        self._batches: dict[str, Any] = {}
        try:
            for name in self._sources:
                self._prepare(name)
        except InputError as error:
            self.log.error("Polemark stopped before anything was changed. %s", error)
            raise NbGraderException(str(error)) from error

    def _prepare(self, name: str) -> None:
        """This runs before `--force` deletes anything, so it is the place to refuse."""
        converter, coursedir = self._converter, self._converter.coursedir
        if isinstance(converter, Autograde):
            from .batch import Batch, folders_of

            if folders_of(coursedir, name):
                self._batches[name] = Batch(converter, name)
        elif not converter.no_database and (
            refusal := refusal_of(coursedir, name, self._sources[name]["cells"])
        ):
            raise InputError(refusal)

    def from_filename(self, filename: str, resources: Any = None, **options: Any) -> Any:
        about = resources["nbgrader"]
        name = about["assignment"]
        if name not in self._sources or about["notebook"] != name:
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


def _own_sources(coursedir: Any) -> dict[str, dict[str, Any]]:
    """The source notebooks of Polemark's assignments among those that the command asks for."""
    known = (path.stem for path in Path(coursedir.root, "assignments").glob("*.toml"))
    return {
        name: notebook
        for name in fnmatch.filter(known, coursedir.assignment_id)
        if fnmatch.fnmatch(name, coursedir.notebook_id)
        and (notebook := read_own_source(source_notebook(coursedir, name)))
    }
