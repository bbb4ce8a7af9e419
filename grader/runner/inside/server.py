"""The fork server. It loads the libraries once, so that a notebook starts in milliseconds.

    grader -- server -- keeper -- notebook

There is a keeper for each notebook that runs at the same time. It forks a process per notebook and
clears up after it. Notebooks travel straight from the grader to their own process, so no server or
keeper has a student's work in its memory for the next student to inherit. Each process ends when
its socket to the grader closes, however the grader ends.
"""

import contextlib
import gc
import json
import os
import shutil
import signal
import socket
import tempfile
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import psutil

from ..limits import Limits
from . import libc, namespaces
from .confine import Setup, available_layers, confine
from .student import run_job
from .view import view_without
from .warm import warm_up


def main(settings: dict[str, Any]) -> None:
    grader, folder = socket.socket(fileno=settings["socket"]), Path(settings["folder"])
    try:
        view = view_without([*map(Path, settings["hidden"]), folder])
        (folder / "root").mkdir()
        layers = available_layers(view, folder / "root", settings["without"])
        grader.send(json.dumps(asdict(layers)).encode())
        _serve(grader, Setup(Limits(**settings["limits"]), layers, view, folder))
    finally:
        with contextlib.suppress(ChildProcessError):
            while True:
                os.wait()
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(0)


def _serve(grader: socket.socket, setup: Setup) -> None:
    while wish := grader.recv(16, socket.MSG_PEEK):
        if wish == b"warm":
            warm_up()
        gc.freeze()  # or the collector would touch, and so copy, every page in every notebook
        if line := _receive(grader):
            with line:
                _fork(_start_keeper, grader, line, setup)


def _start_keeper(grader: socket.socket, line: socket.socket, setup: Setup) -> None:
    grader.close()
    size = psutil.Process().memory_info()
    if not setup.layers.namespaces:
        libc.adopt_orphans()
        _keep(line, setup, os.getpid(), size.vms)
        return
    namespaces.unshare()
    keeper = _fork(_keep_in_namespaces, line, setup, size.vms)
    line.close()
    os.waitpid(keeper, 0)


def _keep_in_namespaces(line: socket.socket, setup: Setup, address_space: int) -> None:
    outer_pid = int(Path("/proc/self").readlink().name)
    namespaces.enter_view(setup.view, setup.folder / "root")
    _keep(line, setup, outer_pid, address_space)


def _keep(line: socket.socket, setup: Setup, outer_pid: int, address_space: int) -> None:
    libc.refuse_tracing()
    # As process 1 of a namespace, it is deaf to every signal that it has no handler for.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    enclosed = setup.layers.namespaces
    scratch = namespaces.SCRATCH if enclosed else Path(tempfile.mkdtemp(dir=setup.folder))
    line.send(json.dumps({"pid": outer_pid, "scratch": "" if enclosed else str(scratch)}).encode())
    while channel := _receive(line):
        if enclosed:
            namespaces.mount_scratch(setup.limits.scratch_mb)
        child = _fork(_run_notebook, line, channel, setup, scratch, address_space)
        channel.close()
        with contextlib.suppress(OSError):
            line.recv(16)  # the word to stop, or the end of the grader
        _end_processes(child, enclosed=enclosed)
        if enclosed:
            namespaces.unmount_scratch()
        else:
            shutil.rmtree(scratch)  # if this fails the keeper ends, and a new one takes over
            scratch.mkdir()
        line.send(b"clean")


def _run_notebook(
    line: socket.socket, channel: socket.socket, setup: Setup, scratch: Path, address_space: int
) -> None:
    line.close()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    confine(setup, scratch, address_space)
    descriptor = channel.detach()
    run_job(descriptor, descriptor, scratch)


def _end_processes(child: int, *, enclosed: bool) -> None:
    """Kill and reap everything that descends from this keeper."""
    with contextlib.suppress(ProcessLookupError):
        if enclosed and os.getpid() == 1:
            os.kill(-1, signal.SIGKILL)  # every other process of this namespace
        else:
            os.kill(child, signal.SIGKILL)
            os.killpg(child, signal.SIGKILL)
    with contextlib.suppress(ChildProcessError):
        os.waitpid(child, 0)
        while True:
            if not enclosed and os.waitpid(-1, os.WNOHANG)[0]:
                continue
            for stray in [] if enclosed else psutil.Process().children(recursive=True):
                with contextlib.suppress(psutil.Error):
                    stray.kill()
            os.wait()


def _receive(line: socket.socket) -> socket.socket | None:
    """The socket that the grader sends, or None once it has gone."""
    try:
        _, descriptors, _, _ = socket.recv_fds(line, 16, 1)
    except OSError:
        return None
    if not descriptors:
        return None
    os.set_inheritable(descriptors[0], False)
    return socket.socket(fileno=descriptors[0])


def _fork(work: Callable[..., None], *arguments: Any) -> int:
    if child := os.fork():
        return child
    try:
        work(*arguments)
    finally:
        os._exit(0)
