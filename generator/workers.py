"""Spreading work over the machine's cores, and telling the caller how far it has got."""

import multiprocessing
import multiprocessing.connection
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from typing import Any, Self, TypeVar

from ..solver.errors import InputError

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

# Called with the name of a stage, the number of things done, and their total.
Progress = Callable[[str, int, int], None]

# Fewer tasks than this are done sooner than a pool starts.
_WORTH_A_POOL = 12
_LARGEST_CHUNK = 8


def no_progress(stage: str, done: int, total: int) -> None:
    """For callers with nothing to show progress on."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    """A pool of processes that starts only when there is enough to do."""

    def __init__(self, jobs: int | None = None, progress: Progress = no_progress) -> None:
        self.jobs = jobs or cores()
        self.progress = progress
        self._pool: ProcessPoolExecutor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: Any) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
            self._pool = None

    def map(self, work: Callable[[Task], Outcome], tasks: Sequence[Task]) -> Iterator[Outcome]:
        """The outcomes, in the order of the tasks."""
        if self.jobs == 1 or (self._pool is None and len(tasks) < _WORTH_A_POOL):
            yield from map(work, tasks)
            return
        self._pool = self._pool or ProcessPoolExecutor(self.jobs, initializer=_serve_parent)
        chunk = max(1, min(_LARGEST_CHUNK, len(tasks) // (4 * self.jobs)))
        try:
            yield from self._pool.map(work, tasks, chunksize=chunk)
        except BrokenExecutor:
            raise InputError(
                "A worker process was stopped, perhaps for lack of memory. Nothing is lost. "
                "Run the command again, with --jobs 1 if it happens twice."
            ) from None

    def run(
        self, stage: str, work: Callable[[Task], Outcome], tasks: Sequence[Task]
    ) -> list[Outcome]:
        """All the outcomes, with progress reported under the name `stage`."""
        outcomes = []
        for outcome in self.map(work, tasks):
            outcomes.append(outcome)
            self.progress(stage, len(outcomes), len(tasks))
        return outcomes


def _serve_parent() -> None:
    """Leave Ctrl-C to the parent, and end with it: an orphan would hold the folder's lock."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()

    def watch() -> None:
        multiprocessing.connection.wait([parent.sentinel] if parent else [])
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
