"""The command that sends grades and feedback on."""

from pathlib import Path
from typing import Annotated

import typer

from ..templates.wording import counted
from .console import Name, open_assignment, say, warn


def export(
    name: Name,
    to: Annotated[
        str,
        typer.Option(
            metavar="FORMAT",
            help="canvas, moodle, blackboard, brightspace, nbgrader, feedback (a zip) or xlsx.",
        ),
    ],
    template: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The LMS's own export, to fill. Default: the roster."),
    ] = None,
    column: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The column to fill. Default: the assignment's title."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH",
            help="A file or a folder. Default: results/NAME/export, or nbgrader's gradebook.db.",
        ),
    ] = None,
) -> None:
    """Write the grades for an LMS, nbgrader or a spreadsheet, or zip the feedback."""
    from ..grader.exporting import export

    done = export(open_assignment(name), to, template=template, column=column, out=out)
    without = f", and {done.missing} without a score" if done.missing else ""
    say(f"Wrote {done.path}: {counted(done.scored, 'student')} marked{without}.", "bold")
    say(done.next_step)
    for warning in done.warnings:
        warn(warning)
