"""Watch what a running notebook uses, from outside it."""

import contextlib
import os
import time
from pathlib import Path

import psutil

from .launch import Running
from .limits import Limits

INTERVAL_SECONDS = 0.05
_MEGABYTE = 2**20
_LIBRARIES_MB = 300
_MAX_FILES = 20_000
_LEAST_RATE = 0.02  # of real time, so that even a process that never gets to run comes to an end


class Meter:
    """Time counts while the notebook computes or sleeps, but not while it queues for a processor.
    So a busy machine cannot turn a right answer into a timeout."""

    def __init__(self, running: Running, limits: Limits) -> None:
        self._running, self._limits = running, limits
        self._sampled_at, self._processor_seconds = time.monotonic(), 0.0
        self.seconds = 0.0

    def sample(self) -> str:
        """Bring `seconds` up to date, and name any other limit that is broken."""
        elapsed = time.monotonic() - self._sampled_at
        if elapsed < INTERVAL_SECONDS:
            return ""
        self._sampled_at += elapsed
        processes = self._processes()
        if len(processes) > self._limits.processes:
            return f"started more than {self._limits.processes} processes"
        used, memory, is_busy = 0.0, 0, False
        for process in processes:
            with contextlib.suppress(psutil.Error), process.oneshot():
                used += sum(process.cpu_times()[:4])
                memory += max(0, process.memory_info().rss // _MEGABYTE - _LIBRARIES_MB)
                is_busy |= _wants_processor(process)
        computed = min(max(used - self._processor_seconds, _LEAST_RATE * elapsed), elapsed)
        self._processor_seconds = used
        # A long gap between samples means that the grader itself was held up or suspended.
        self.seconds += computed if is_busy else max(computed, min(elapsed, 4 * INTERVAL_SECONDS))
        if memory > self._limits.memory_mb:
            return f"used more than {self._limits.memory_mb} MB of memory"
        if self._running.scratch and _is_over(self._running.scratch, self._limits.scratch_mb):
            return f"wrote more than {self._limits.scratch_mb} MB of files"
        return ""

    def _processes(self) -> list[psutil.Process]:
        try:
            top = psutil.Process(self._running.pid)
            return top.children(recursive=True) + ([] if self._running.is_keeper else [top])
        except psutil.Error:
            return []


def _wants_processor(process: psutil.Process) -> bool:
    if psutil.LINUX:
        return process.status() in (psutil.STATUS_RUNNING, psutil.STATUS_DISK_SLEEP)
    return False  # elsewhere a sleeping process is reported as running too, so real time counts


def _is_over(folder: Path, megabytes: int) -> bool:
    size = count = 0
    for parent, folders, files in os.walk(folder):
        count += len(folders) + len(files)
        for name in files[:_MAX_FILES]:
            with contextlib.suppress(OSError):
                size += Path(parent, name).lstat().st_size
        if count > _MAX_FILES or size > megabytes * _MEGABYTE:
            return True
    return False
