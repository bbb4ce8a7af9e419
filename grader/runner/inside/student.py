"""The process of one notebook: take the job, lay out the scratch folder, run, and report."""

import base64
import contextlib
import importlib
import json
import os
import sys
import tempfile
import threading
from pathlib import Path
from typing import Any

from .session import Session
from .shell import notebook_namespace


def main(settings: dict[str, Any]) -> None:
    """The plain route: a new interpreter that talks to the grader through its standard streams."""
    source, sink = os.dup(0), os.dup(1)
    silence = os.open(os.devnull, os.O_RDWR)
    os.dup2(silence, 0)
    os.dup2(silence, 1)
    run_job(source, sink, Path(settings["folder"]), watch_grader=True)


def run_job(source: int, sink: int, scratch: Path, *, watch_grader: bool = False) -> None:
    incoming, outgoing = os.fdopen(source, "rb", closefd=False), os.fdopen(sink, "wb")
    job = json.loads(incoming.readline())
    if watch_grader:
        threading.Thread(target=_end_with_grader, args=(source,), daemon=True).start()
    _move_in(scratch, job["files"])
    pid, encode = os.getpid(), json.JSONEncoder().encode
    if sys.platform != "win32":
        os.register_at_fork(after_in_child=lambda: _close(sink))

    def report(event: dict[str, Any]) -> None:
        if os.getpid() != pid:  # a copy made by os.fork() must not run the rest of the notebook
            os._exit(0)
        outgoing.write(encode(event).encode() + b"\n")
        outgoing.flush()

    Session(job, notebook_namespace(), report).run()
    os._exit(0)


def _close(descriptor: int) -> None:
    """Leave the number taken, as the copy's own copies will close it again."""
    silence = os.open(os.devnull, os.O_RDWR)
    os.dup2(silence, descriptor)
    os.close(silence)


def _end_with_grader(source: int) -> None:
    os.read(source, 1)
    os._exit(1)


def _move_in(scratch: Path, files: dict[str, str]) -> None:
    work, temporary = scratch / "work", scratch / "tmp"
    work.mkdir()
    temporary.mkdir()
    for name, content in files.items():
        with contextlib.suppress(OSError):
            (work / name).parent.mkdir(parents=True, exist_ok=True)
            (work / name).write_bytes(base64.b64decode(content))
    os.chdir(work)
    os.environ.update(dict.fromkeys(("HOME", "TMPDIR"), str(temporary)))
    tempfile.tempdir = str(temporary)
    # As in Jupyter, the notebook's folder comes after the standard library and before packages.
    packages = (at for at, entry in enumerate(sys.path) if entry.endswith("-packages"))
    sys.path.insert(next(packages, len(sys.path)), "")
    _forget({name.removesuffix("/__init__.py").removesuffix(".py") for name in files})


def _forget(helpers: set[str]) -> None:
    """A helper called control.py hides the library, even though that is loaded already."""
    shadowed = (helpers & sys.modules.keys()) - sys.stdlib_module_names - {"__main__", "IPython"}
    if shadowed:
        for name in [name for name in sys.modules if name.partition(".")[0] in shadowed]:
            del sys.modules[name]
        importlib.invalidate_caches()
