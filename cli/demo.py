"""The command that shows everything at work."""

from pathlib import Path
from typing import Annotated

import typer

from .console import Jobs, say, warn, working


def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="A new folder.")] = Path(
        "polemark-demo"
    ),
    jobs: Jobs = None,
) -> None:
    """Run the whole job on a sample course with a simulated class."""
    from ..grader.demo.course import CLASS_SIZE, run_demo
    from .marking import headline

    say(f"Setting and marking work for a simulated class of {CLASS_SIZE}, in {folder} ...")
    with working(jobs) as workers:
        done = run_demo(folder, workers)
    headline(done.homework, done.outcome)
    headline(done.exam.assignment, done.exam.outcome)
    for warning in done.exam.warnings:
        warn(warning)
    say("\nOpen these:", "bold")
    width = max(map(len, done.to_open)) + 1
    for what, path in done.to_open.items():
        say(f"  {what + ':':{width}} {path}")
