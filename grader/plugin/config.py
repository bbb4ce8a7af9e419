"""The line in nbgrader_config.py. It only names the plug-in, so other commands import nothing."""

import re
import sys
from pathlib import Path

from jupyter_core.paths import jupyter_config_path
from traitlets.config import Application, Config

from ...generator.files import write_atomic
from ...solver.errors import InputError

CONFIG_FILE = "nbgrader_config.py"
PLUG_IN = "polemark.grader.plugin.PlugIn"
CONFIG_LINE = f'c.Autograde.exporter_class = c.GenerateAssignment.exporter_class = "{PLUG_IN}"'
# Under c.Polemark: where a course's own exporter is kept, for the plug-in to build on.
OWN_EXPORTERS = {"Autograde": "autograde_exporter", "GenerateAssignment": "release_exporter"}


def load_config(root: Path, *, alone: bool = False) -> Config:
    """The settings that nbgrader has when run in `root`; `alone`, those of that folder only."""
    loader = Application(raise_config_file_errors=True)
    folders = [str(root.resolve()), *([] if alone else jupyter_config_path())]
    sys.path.insert(0, folders[0])  # as nbgrader does, for plug-ins that lie in the course
    try:
        loader.load_config_file(CONFIG_FILE, path=folders)
    except Exception as error:
        raise InputError(
            f"{root / CONFIG_FILE} cannot be loaded ({type(error).__name__}: {error}). "
            "Nothing was written. Mend it and run this again."
        ) from error
    finally:
        sys.path.remove(folders[0])
    return loader.config


def add_config_line(root: Path, config: Config) -> bool:
    """Whether the file had to change. What it held stays, byte for byte."""
    if _is_plugged_in(config):
        return False
    path = (root / CONFIG_FILE).resolve()
    lines = [*_keeping_own_exporters(root, config), CONFIG_LINE, ""]
    if path.exists():
        before = path.read_bytes()
        newline = "\r\n" if b"\r\n" in before else "\n"
        with path.open("ab") as file:
            gap = [""] if before.endswith(b"\n") else ["", ""]
            file.write(newline.join([*gap, *lines]).encode())
    else:
        write_atomic(path, "\n".join([*_opening(root, config), *lines]))
    if not _is_plugged_in(load_config(root)):
        raise InputError(
            f"Polemark's line is in {path}, but another setting of exporter_class overrides it. "
            "Look in nbgrader_config.json, and move that setting above the line."
        )
    return True


def course_id(config: Config) -> str:
    sections = config.CourseDirectory, config.Exchange, config.NbGrader
    return next(filter(None, (section.get("course_id") for section in sections)), "")


def _is_plugged_in(config: Config) -> bool:
    return all(config[converter].get("exporter_class") == PLUG_IN for converter in OWN_EXPORTERS)


def _opening(root: Path, config: Config) -> list[str]:
    id = re.sub(r"[^A-Za-z0-9_-]+", "-", root.resolve().name).strip("-") or "course"
    naming = [] if course_id(config) else [f'c.CourseDirectory.course_id = "{id}"']
    return ["c = get_config()  # noqa: F821", *naming, ""]


def _keeping_own_exporters(root: Path, config: Config) -> list[str]:
    local, lines = load_config(root, alone=True), []
    for converter, setting in OWN_EXPORTERS.items():
        own = config[converter].get("exporter_class")
        if own in (None, PLUG_IN):
            continue
        if "exporter_class" in local[converter]:
            value = f"c.{converter}.exporter_class"
        else:
            value = repr(own if isinstance(own, str) else f"{own.__module__}.{own.__name__}")
        lines.append(f"c.Polemark.{setting} = {value}")
    return lines
