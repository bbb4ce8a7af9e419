"""The command that prints an assignment."""

from enum import StrEnum
from typing import Annotated

import typer

from ..templates.wording import counted, points
from .console import Force, Jobs, Name, open_assignment, say, warn, working
from .course import report_revision


class PaperSize(StrEnum):
    A4 = "A4"
    LETTER = "Letter"


def exam(
    name: Name,
    versions: Annotated[
        int | None,
        typer.Option(metavar="N", help="Papers A, B, ... Default: a paper for each student."),
    ] = None,
    paper: Annotated[
        PaperSize | None,
        typer.Option(case_sensitive=False, help="Default: the assignment's own, or A4."),
    ] = None,
    no_calculator: Annotated[
        bool, typer.Option("--no-calculator", help="Keep to numbers that can be worked by hand.")
    ] = False,
    force: Force = False,
    jobs: Jobs = None,
) -> None:
    """Write exam papers as PDFs, with keys, solutions and an answer sheet for the markers."""
    from ..generator.exam.printing import print_exam

    assignment = open_assignment(name)
    with working(jobs) as workers:
        done = print_exam(
            assignment,
            workers,
            versions=versions,
            paper_size=paper,
            no_calculator=no_calculator,
            force=force,
        )
    plan, first, sheets = done.frozen.release.plan, done.files[0], done.answer_sheets
    size = f"{counted(len(plan.slots), 'question')}, {points(plan.max_score)}"
    say(f"{plan.title}: {size}{', no calculator' * plan.no_calculator}.", "bold")
    papers = counted(len(done.files), "version" if done.versions else "personal paper")
    say(f"Typeset {papers}{': ' * bool(done.versions)}{', '.join(done.versions)}.")
    report_revision(assignment, done.frozen)
    for warning in done.warnings:
        warn(warning)
    for path in sheets.kept:
        unfit = "" if path in sheets.current else " The papers or the class have changed since."
        say(f"Left {path} as it is, since somebody may have typed in it.{unfit}")
    say(f"\n  To print, double-sided: {done.print_file}")
    say(f"  Each paper alone:       {assignment.handouts}")
    say(f"  Keys:                   {first.key.parent}")
    say(f"  Solutions:              {first.solutions.parent}")
    say(f"  Answer sheet:           {sheets.current[0]} or {sheets.current[1].name}")
    command = f"polemark grade {assignment.name} {sheets.current[0]}"
    say(f"\nFill in the answer sheet, then run `{command}`.")
