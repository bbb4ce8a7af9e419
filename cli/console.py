"""What every command shares: messages, progress bars and common options."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

import typer
from rich.console import Console

if TYPE_CHECKING:
    from ..generator.course import Assignment
    from ..generator.workers import Workers

# Markup is off, so that a name or an answer with [brackets] in it stays text.
out = Console(markup=False, emoji=False, highlight=False, soft_wrap=True)
err = Console(markup=False, emoji=False, highlight=False, soft_wrap=True, stderr=True)

Name = Annotated[str, typer.Argument(help="The assignment: assignments/NAME.toml.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Jobs = Annotated[
    int | None, typer.Option("--jobs", "-j", min=1, help="Processes to use. Default: one a core.")
]
Force = Annotated[
    bool,
    typer.Option(
        "--force",
        help="Release changes to a released assignment, and rebuild its keys. Students keep "
        "their numbers in the problems that stay, and the old keys are kept.",
    ),
]


def say(message: str = "", style: str | None = None) -> None:
    out.print(_harmless(message), style=style)


def warn(message: str) -> None:
    err.print(f"Warning: {_harmless(message)}", style="yellow")


def fail(message: str) -> None:
    err.print(f"Error: {_harmless(message).strip()}", style="red")


def print_json(data: Any) -> None:
    typer.echo(json.dumps(data))


def open_assignment(name: str) -> "Assignment":
    from ..generator.course import Course

    return Course.open().assignment(name)


@contextmanager
def working(jobs: int | None = None) -> Iterator["Workers"]:
    """Workers whose stages show as progress bars on a terminal."""
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskID, TextColumn

    from ..generator.workers import Workers

    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn()
    # No refreshing thread: the workers are forked from this process.
    bars = Progress(
        *columns, console=err, transient=True, auto_refresh=False, disable=not err.is_terminal
    )
    stages: dict[str, TaskID] = {}

    def show(stage: str, done: int, total: int) -> None:
        if stage not in stages:
            stages[stage] = bars.add_task(stage, total=total)
        redraw = done == total or done % max(1, total // 100) == 0
        bars.update(stages[stage], completed=done, visible=done < total, refresh=redraw)

    with bars, Workers(jobs, show) as workers:
        yield workers


def _harmless(message: str) -> str:
    """Names of files and students must not be able to steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in message)
