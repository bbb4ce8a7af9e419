"""Start a new interpreter that inherits nothing from the grader: no memory, no environment."""

import contextlib
import json
import os
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from .protection import Layers

_START = (
    "import importlib, json, sys; settings = json.loads(sys.argv.pop()); "
    "sys.path += [entry for entry in settings['path'] if entry not in sys.path]; "
    "[__import__('site').addsitedir(entry) for entry in settings['user_site']]; "
    "importlib.import_module(settings['module']).main(settings)"
)
_ONE_THREAD = ("OMP", "OPENBLAS", "MKL", "NUMEXPR")
_NEEDED_TO_START = ("SYSTEMROOT", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")

COULD_NOT_RUN = "could not be run"


class LaunchError(Exception):
    """No process could be started. That is the machine's fault, not the notebook's."""


class Channel(Protocol):
    def __call__(self, timeout: float) -> bytes | None:
        """What the notebook has sent: None if nothing yet, and empty once it has ended."""


@dataclass(frozen=True)
class Running:
    """A notebook under way. Its processes are `pid` and those below it, or only those below it if
    `pid` is a keeper. `scratch` is given where the kernel does not bound the folder's size."""

    receive: Channel
    pid: int
    is_keeper: bool
    scratch: Path | None


class Route(Protocol):
    def layers(self) -> Layers: ...

    def run(self, job: bytes, *, warm: bool) -> AbstractContextManager[Running]:
        """Leaving the context ends every process of the notebook and removes its files.
        `warm` asks for the libraries to be loaded beforehand, if the route can do that."""
        ...

    def close(self) -> None: ...


def command(module: str, settings: dict[str, Any]) -> list[str]:
    """Run `main(settings)` of a module in inside/, with the packages that the grader has."""
    installed = Path(__file__).parents[3]  # holds polemark/, unless the install is editable
    path = [entry for entry in sys.path if entry.endswith("-packages") or Path(entry) == installed]
    user_site = [entry for entry in path if not entry.startswith((sys.prefix, sys.base_prefix))]
    extra = {"module": f"{__package__}.inside.{module}", "path": path, "user_site": user_site}
    return [sys.executable, "-s", "-P", "-X", "utf8", "-c", _START, json.dumps(settings | extra)]


def environment(folder: Path) -> dict[str, str]:
    search = os.pathsep.join([str(Path(sys.executable).parent), os.defpath])
    return {
        **{name: os.environ[name] for name in _NEEDED_TO_START if name in os.environ},
        **{f"{library}_NUM_THREADS": "1" for library in _ONE_THREAD},
        **dict.fromkeys(("HOME", "USERPROFILE", "TMPDIR", "TEMP", "IPYTHONDIR"), str(folder)),
        "VECLIB_MAXIMUM_THREADS": "1",
        "PATH": search,
        "LANG": "C.UTF-8",
        "MPLBACKEND": "Agg",
        "MPLCONFIGDIR": str(next(_font_caches(), folder)),
        "PIP_NO_INDEX": "1",
        "PYTHONHASHSEED": "0",  # the same order of sets, and so the same answers, on every run
    }


def home_folders() -> list[Path]:
    try:
        return [Path.home()]
    except RuntimeError:
        return []


def _font_caches() -> Iterator[Path]:
    """Without a lasting folder, matplotlib would survey the fonts at every start."""
    for home in home_folders():
        with contextlib.suppress(OSError):
            cache = home / ".cache" / "polemark" / "matplotlib"
            cache.mkdir(parents=True, exist_ok=True)
            yield cache
