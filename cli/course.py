"""Commands that start a course and set its work."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..templates.wording import counted, points
from .console import AsJson, Force, Jobs, Name, open_assignment, print_json, say, warn, working

if TYPE_CHECKING:
    from ..generator.course import Assignment
    from ..generator.freezing import Freeze


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The course's folder.")],
) -> None:
    """Start a course, with a sample roster and a first homework."""
    from ..generator.scaffold import init_course

    for path in init_course(folder):
        say(f"Wrote {path}")
    say(f"\nNext: put your class in roster.csv. Then, in {folder}, run `polemark generate hw1`.")


def generate(name: Name, force: Force = False, jobs: Jobs = None) -> None:
    """Write keys, solutions and a notebook for each student. A rerun changes nobody's work."""
    from ..generator.generate import generate

    assignment = open_assignment(name)
    with working(jobs) as workers:
        frozen = generate(assignment, workers, force=force)
    plan, kept = frozen.release.plan, len(assignment.course.students) - len(frozen.added)
    say(f"{plan.title}: {counted(len(plan.slots), 'question')}, {points(plan.max_score)}.", "bold")
    if frozen.added:
        say(f"Drew new work for {counted(len(frozen.added), 'student')}.")
    if kept and not frozen.revised:
        say(f"Kept the work of {counted(kept, 'student')} as it was released.")
        if any(assignment.course.problems.glob("*.py")):
            say("An edit to a file in problems/ reaches them only with --force.")
    report_revision(assignment, frozen)
    say(f"  To hand out: {assignment.handouts / '<student id>'}")
    say(f"  To keep private, and backed up: {assignment.course.private}")


def report_revision(assignment: "Assignment", frozen: "Freeze") -> None:
    for warning in frozen.warnings:
        warn(warning)
    if not frozen.revised:
        return
    history = assignment.private / "history"
    say(f"This is revision {frozen.release.revision}. The old keys and handouts are in {history}.")
    if frozen.redrawn:
        sheets = counted(len(frozen.redrawn), "sheet")
        warn(f"The questions changed on {sheets}. Hand them out again if any question is new.")
    else:
        say(f"Everyone keeps their numbers. To mark again: `polemark regrade {assignment.name}`.")


def key(
    name: Name,
    as_json: AsJson = False,
    student: Annotated[
        str | None, typer.Option(metavar="ID", help="Only this student or exam version.")
    ] = None,
) -> None:
    """Print the keys, as the lines that earn full marks."""
    from ..generator.generate import keys_of

    keys = keys_of(open_assignment(name), student)
    if as_json:
        print_json(keys)
        return
    for holder, parts in keys.items():
        say(holder, "bold")
        for part in parts:
            say(f"  {part['variable']} = {part['answer']}  # {points(part['points'])}")
