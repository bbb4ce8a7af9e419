"""Commands for choosing, writing and testing problems."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..templates.wording import counted
from .console import AsJson, Jobs, print_json, say, working

if TYPE_CHECKING:
    from ..generator.checking import FormReport

Form = Annotated[str | None, typer.Option(help="One of the problem's forms.")]


def list_problems(as_json: AsJson = False) -> None:
    """List the problems and their forms: the bank's, and this course's own."""
    from ..generator.course import Course

    catalogue = Course.open_if_any().catalogue
    problems = [catalogue[id] for id in catalogue.ids]
    if as_json:
        fields = ("id", "title", "topic", "summary", "forms")
        print_json([{name: getattr(problem, name) for name in fields} for problem in problems])
        return
    width = max(len(problem.id) for problem in problems)
    for topic in dict.fromkeys(problem.topic for problem in problems):
        say(topic, "bold")
        for problem in (problem for problem in problems if problem.topic == topic):
            say(f"  {problem.id:{width}}  {problem.title}")
            if len(problem.forms) > 1:
                say(f"  {'':{width}}  forms: {', '.join(problem.forms)}", "dim")


def preview(
    id: Annotated[str, typer.Argument(metavar="ID", help="The problem.")],
    seed: Annotated[int, typer.Option(help="Each seed gives another variant.")] = 1,
    form: Form = None,
    as_json: AsJson = False,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a page, with the figures.")
    ] = None,
) -> None:
    """Show one variant as the student sees it, then with its key and solution."""
    from ..generator import preview
    from ..generator.course import Course
    from ..generator.files import write_atomic
    from ..generator.sheet import lone_question
    from ..templates.terminal import to_terminal

    course = Course.open_if_any()
    question = lone_question(course.catalogue[id].sample(seed, form, course.settings.conventions))
    if html:
        write_atomic(html, preview.preview_page(question, seed))
    if as_json:
        print_json(preview.preview_json(question))
    elif html:
        say(f"Open {html}")
    else:
        say(f"{question.title} (form {question.variant.form}, seed {seed})\n", "bold")
        say(to_terminal(f"{preview.student_view(question)}\n\n{preview.instructor_view(question)}"))
        if question.variant.figures:
            say("\nTo see the figures, add --html preview.html", "dim")


def new(
    name: Annotated[str, typer.Argument(help="The new problem's id, such as tank-level.")],
    model: Annotated[
        str | None, typer.Option("--from", metavar="ID", help="Start from a copy of this problem.")
    ] = None,
) -> None:
    """Write a working problem file in problems/."""
    from ..generator.course import Course
    from ..generator.scaffold import new_problem

    id, path = new_problem(Course.open(), name, model)
    say(f"Wrote {path}. Edit it, then run `polemark preview {id}` and `polemark check {id}`.")


def check(
    ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ID]...", help="Default: the course's own problems, or the bank."),
    ] = None,
    variants: Annotated[int, typer.Option(min=1, help="Distinct variants of each form.")] = 100,
    form: Form = None,
    jobs: Jobs = None,
) -> None:
    """Test problems over many draws. The exit code is 1 if one fails."""
    from ..generator.checking import check_form, recipes_to_check
    from ..generator.course import Course

    recipes = recipes_to_check(Course.open_if_any(), ids or [], form)
    failed = 0
    with working(jobs) as workers:
        for recipe in recipes:
            report = check_form(recipe, variants, workers)
            failed += bool(report.failures)
            _show(report)
    say(f"{len(recipes) - failed} of {counted(len(recipes), 'form')} passed.", "bold")
    raise typer.Exit(1 if failed else 0)


def _show(report: "FormReport") -> None:
    say(
        f"{'FAIL' if report.failures else 'ok  '} {report.problem} ({report.form}): "
        f"{counted(report.distinct, 'distinct variant')}, {report.rejection_rate:.0%} of draws "
        f"rejected, {counted(report.disagreements, 'disagreement')}",
        "red" if report.failures else None,
    )
    for reason, times in report.rejections.most_common(3):
        say(f"       rejected {counted(times, 'time')}: {reason}", "dim")
    first_seeds = {failure.message: failure.seed for failure in reversed(report.failures)}
    for message, seed in list(reversed(first_seeds.items()))[:5]:
        say(f"       seed {seed}: {message}", "red")
    for warning in report.warnings:
        say(f"       warning: {warning}", "yellow")
