"""Timing a command as a user would meet it: start-up and all."""

import os
import subprocess
import sysconfig
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

_SCRIPTS = sysconfig.get_path("scripts")


@dataclass(frozen=True)
class Timed:
    seconds: float
    peak_mb: float  # of the main process alone


def timed(folder: Path, program: str, *arguments: str) -> Timed:
    environment = os.environ | {"PATH": os.pathsep.join([_SCRIPTS, os.environ["PATH"]])}
    command, peak = [str(Path(_SCRIPTS, program)), *arguments], 0
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = psutil.Popen(
            command, cwd=folder, env=environment, stdout=log, stderr=subprocess.STDOUT
        )
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
        seconds = time.perf_counter() - start
        if process.returncode:
            log.seek(0)
            raise SystemExit(f"{' '.join(command)} failed:\n{log.read()[-3000:]}")
    return Timed(seconds, peak / 1e6)
