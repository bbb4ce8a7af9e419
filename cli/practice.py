"""The command for students."""

from pathlib import Path
from typing import Annotated

import typer

from .authoring import Form
from .console import say


def practice(
    ids: Annotated[
        list[str], typer.Argument(metavar="ID...", help="The problems: see `polemark list`.")
    ],
    form: Form = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: practice.ipynb, or a free name.")
    ] = None,
) -> None:
    """Write a notebook that marks itself and draws fresh variants. It needs no course."""
    from ..generator.course import Course
    from ..grader.practice.notebook import write_practice

    path = write_practice(Course.open_if_any(), ids, form, out)
    say(f"Wrote {path}. Open it in Jupyter or VS Code, with the Python that has Polemark.")
