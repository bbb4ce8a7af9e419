"""The route for macOS and Windows: a new interpreter for each notebook, and no confinement."""

import contextlib
import os
import queue
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import psutil

from .launch import Running, command, environment
from .protection import Layers


class PlainRoute:
    def layers(self) -> Layers:
        return Layers()

    @contextlib.contextmanager
    def run(self, job: bytes, *, warm: bool) -> Iterator[Running]:
        with tempfile.TemporaryDirectory(prefix="polemark-", ignore_cleanup_errors=True) as folder:
            process = subprocess.Popen(
                command("student", {"folder": folder}),
                env=environment(Path(folder)),
                cwd=folder,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
            assert process.stdin and process.stdout
            reader = _Reader(process.stdout)
            try:
                process.stdin.write(job)
                process.stdin.flush()
                yield Running(reader.receive, process.pid, False, Path(folder))
            finally:
                _end(process)
                reader.stop()
                with contextlib.suppress(OSError):
                    process.stdin.close()

    def close(self) -> None:
        """Nothing outlives a notebook."""


class _Reader:
    """A thread, as Windows cannot wait on a pipe with a time limit."""

    def __init__(self, pipe: IO[bytes]) -> None:
        self._chunks: queue.Queue[bytes] = queue.Queue(maxsize=16)
        self._stopped = False
        threading.Thread(target=self._read, args=(pipe,), daemon=True).start()

    def receive(self, timeout: float) -> bytes | None:
        try:
            return self._chunks.get(timeout=timeout)
        except queue.Empty:
            return None

    def stop(self) -> None:
        self._stopped = True
        while self.receive(0) is not None:
            pass

    def _read(self, pipe: IO[bytes]) -> None:
        with pipe:
            while not self._stopped and (chunk := os.read(pipe.fileno(), 65536)):
                self._chunks.put(chunk)
        self._chunks.put(b"")


def _end(process: subprocess.Popen[bytes]) -> None:
    descendants = []
    with contextlib.suppress(psutil.Error):
        descendants = psutil.Process(process.pid).children(recursive=True)
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    for each in descendants:
        with contextlib.suppress(psutil.Error):
            each.kill()
    process.wait()
