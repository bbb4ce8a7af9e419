"""Follow a run, trusting nothing that it sends, and start it again without a statement that
crashed or overran: that is how such a statement comes to cost only itself."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ...answers.plain import to_plain
from ..notebook.choosing import Outcome, Run
from ..notebook.finding import Program
from ..notebook.planning import Plan
from .job import encode_job, uses_libraries
from .launch import COULD_NOT_RUN, LaunchError, Route, Running
from .limits import Limits
from .meter import INTERVAL_SECONDS, Meter

MAX_RUNS = 12
MAX_REPORT_BYTES = 32_000_000
MAX_EVENT_BYTES = 4_000_000
_START_SECONDS = 60


def run_program(
    route: Route, limits: Limits, program: Program, plan: Plan, files: Mapping[str, str]
) -> Run:
    fatal: dict[int, Outcome] = {}
    outcomes: dict[int, Outcome] = {}
    seconds_left, stopped = limits.total_seconds, ""
    warm = bool(files) or uses_libraries(program)
    for _ in range(MAX_RUNS):
        report = _Report(len(program.steps))
        try:
            with route.run(encode_job(program, plan, files, fatal), warm=warm) as running:
                ending = _follow(running, report, limits, seconds_left)
        except (LaunchError, OSError) as error:
            stopped = f"{COULD_NOT_RUN} ({error})"
            continue
        if report.changed is not None:
            return Run(report.outcomes | fatal, report.changed)
        outcomes |= report.outcomes
        seconds_left -= report.seconds
        stopped = "was not run, as the notebook kept crashing or overrunning"
        if report.current is not None and report.current >= 0:
            fatal[report.current] = Outcome(ending, foreign=True)
        if seconds_left <= 0:
            stopped = f"was not run, as the notebook had used its {limits.total_seconds:g} s"
            break
        if report.current == -1:  # every statement had run
            return Run(report.outcomes | fatal)
    return Run(outcomes | fatal, stopped=stopped)


@dataclass
class _Report:
    """What one run has said so far."""

    steps: int
    outcomes: dict[int, Outcome] = field(default_factory=dict)
    changed: dict[str, Any] | None = None
    current: int | None = None
    seconds: float = 0.0
    step_began: float = 0.0
    size: int = 0
    unfinished: bytes = b""

    def feed(self, data: bytes) -> None:
        """Raises ValueError for anything but the events of inside/session.py."""
        *lines, self.unfinished = (self.unfinished + data).split(b"\n")
        self.size += len(data)
        if self.size > MAX_REPORT_BYTES or len(self.unfinished) > MAX_EVENT_BYTES:
            raise ValueError("too much data")
        for line in lines:
            match json.loads(line):
                case {"start": int(step)} if -1 <= step < self.steps:
                    self.current, self.step_began = step, self.seconds
                case {"step": int(step), **event} if 0 <= step < self.steps:
                    self.outcomes[step] = _outcome(event)
                case {"out_of_memory": True}:
                    raise MemoryError
                case {"changed": values}:
                    self.changed = _values(values)
                case _:
                    raise ValueError("unknown event")


def _follow(running: Running, report: _Report, limits: Limits, seconds_left: float) -> str:
    """Returns how the run ended, if it ended early."""
    meter, start_up = Meter(running, limits), 0.0
    while report.changed is None:
        data = running.receive(INTERVAL_SECONDS)
        if data == b"":
            return "crashed Python or made it exit"
        broken = meter.sample()
        if report.current is None:
            start_up = meter.seconds
        report.seconds = meter.seconds - start_up
        try:
            report.feed(data or b"")
        except MemoryError:
            return f"used more than {limits.memory_mb} MB of memory"
        except (ValueError, RecursionError):
            return "sent something that is not an answer"
        if broken:
            return broken
        if report.seconds - report.step_began > limits.seconds or start_up > _START_SECONDS:
            return f"ran for more than {limits.seconds:g} s"
        if report.seconds > seconds_left:
            return f"was stopped, as the notebook had used its {limits.total_seconds:g} s"
    return ""


def _outcome(event: Mapping[Any, Any]) -> Outcome:
    numbers = _values(event.get("numbers", {}))
    return Outcome(
        error="".join(filter(str.isprintable, str(event.get("error", ""))[:200])),
        foreign=event.get("foreign") is True,
        values=_values(event.get("values", {})),
        numbers={name: value for name, value in numbers.items() if type(value) in (int, float)},
        late=event.get("late") is True,
    )


def _values(values: Any) -> dict[str, Any]:
    if not isinstance(values, dict):
        raise ValueError("not a table of values")
    return {name: to_plain(value) for name, value in values.items()}
