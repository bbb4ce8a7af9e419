"""The command that works any system through."""

from pathlib import Path
from typing import Annotated

import typer

from .console import AsJson, out, print_json, say

_KINDS = (
    "gain-range, routh, margins, nyquist, step, bandwidth, root-locus, bode, resonance, "
    "partial-fractions or steady-state."
)
_EXPRESSIONS = 'Transfer functions, or polynomials for routh, in quotes: "10(s+2)/(s^2(s+5))".'


def solve(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=_KINDS)],
    expressions: Annotated[list[str], typer.Argument(metavar="EXPR...", help=_EXPRESSIONS)],
    as_json: AsJson = False,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a page, with the plots.")
    ] = None,
    band: Annotated[str, typer.Option(help="For step: the settling band, as 0.05 or 5%.")] = "2%",
    positive: Annotated[
        bool, typer.Option("--positive", help="For gain-range: only K > 0.")
    ] = False,
    damping: Annotated[
        float | None, typer.Option(help="For root-locus: find the gains for this damping ratio.")
    ] = None,
) -> None:
    """Print a worked solution for any system."""
    from ..generator.files import write_atomic
    from ..templates.terminal import to_terminal
    from ..templates.working.solution import read_options, solutions_page, solve_text

    solutions = solve_text(kind, expressions, read_options(band, positive, damping))
    if html:
        write_atomic(html, solutions_page(solutions))
    if as_json:
        for solution in solutions:
            print_json(solution.to_json())
    elif html:
        say(f"Open {html}")
    else:
        markdown = "\n\n".join(solution.markdown for solution in solutions)
        say(to_terminal(markdown, min(out.width, 100)))
