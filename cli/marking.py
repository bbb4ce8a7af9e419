"""Commands that mark work and send the grades on."""

from pathlib import Path
from statistics import mean
from typing import TYPE_CHECKING, Annotated

import typer

from ..templates.wording import counted, number
from .console import Jobs, Name, open_assignment, say, warn, working

if TYPE_CHECKING:
    from ..generator.course import Assignment
    from ..grader.grading import Outcome

_MOST_LISTED = 15


def grade(
    name: Name,
    submissions: Annotated[
        Path, typer.Argument(help="A folder, an LMS's zip, or an exam's answer sheet.")
    ],
    run: Annotated[
        bool, typer.Option("--run/--no-run", help="--no-run marks typed answers and runs no code.")
    ] = True,
    assign: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE=ID", help="Give a file that matched nobody to a student."),
    ] = None,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Set earlier batches aside and run everything again.")
    ] = False,
    jobs: Jobs = None,
) -> None:
    """Mark a batch of submissions: grades.csv, a feedback page each, and a report."""
    from ..grader.grading import grade

    assignment, assigned = open_assignment(name), dict(map(_file_and_id, assign or []))
    with working(jobs) as workers:
        outcome = grade(
            assignment, submissions, workers, run_code=run, assigned=assigned, fresh=fresh
        )
    if outcome.batch.protection:
        say(outcome.batch.protection, "dim")
    for warning in outcome.batch.warnings:
        warn(warning)
    if outcome.kept:
        kept = counted(len(outcome.kept), "student")
        say(f"Kept the work of {kept} from earlier batches. --fresh starts again without it.")
    summarise(assignment, outcome)


def regrade(name: Name, jobs: Jobs = None) -> None:
    """Mark the stored answers again, after a key fix, manual marks or an extension."""
    from ..grader.grading import regrade

    assignment = open_assignment(name)
    with working(jobs) as workers:
        outcome = regrade(assignment, workers)
    if not outcome.changes:
        say("No score changed.")
    summarise(assignment, outcome)


def headline(assignment: "Assignment", outcome: "Outcome") -> None:
    from ..grader.results import Standing

    book = outcome.gradebook
    counts = ", ".join(f"{len(book.having(standing))} {standing}" for standing in Standing)
    say(f"{assignment.title}: {counts}.", "bold")
    if marked := [result for result in book.results.values() if result.score is not None]:
        average = mean(result.score or 0 for result in marked)
        say(f"Mean score {average:.1f} of {number(marked[0].max_score)}.")


def summarise(assignment: "Assignment", outcome: "Outcome") -> None:
    from ..grader.manual import manual_path
    from ..grader.results import Standing

    book = outcome.gradebook
    headline(assignment, outcome)
    if outcome.changes:
        say(f"\n{counted(len(outcome.changes), 'score')} changed:", "bold")
    for change in outcome.changes:
        after = "missing" if change.after is None else number(change.after)
        say(f"  {change.student.id}  {change.student.name}: {number(change.before)} → {after}")
    review = [f"{result.student_id}: {result.review[0]}" for result in book.having(Standing.REVIEW)]
    _list(f"For review (settle them in {manual_path(assignment)}):", review)
    unmatched = [f"{each.name}: {each.reason}" for each in outcome.batch.unmatched]
    _list('Matched to nobody (grade again with --assign "FILE=ID"):', unmatched)
    for warning in outcome.warnings:
        warn(warning)
    say(f"\n  Report:   {assignment.results / 'report.html'}")
    say(f"  Grades:   {assignment.results / 'grades.csv'}")
    say(f"  Feedback: {assignment.results / 'feedback'}")


def _list(heading: str, lines: list[str]) -> None:
    if lines:
        say(f"\n{heading}", "yellow")
    for line in lines[:_MOST_LISTED]:
        say(f"  {line}")
    if more := lines[_MOST_LISTED:]:
        say(f"  and {len(more)} more, in the report.")


def _file_and_id(pair: str) -> tuple[str, str]:
    file, _, id = pair.rpartition("=")
    if not (file and id):
        raise typer.BadParameter(f'"{pair}" should read FILE=ID.', param_hint="--assign")
    return file, id.strip()
