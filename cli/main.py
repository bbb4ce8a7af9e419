"""The `polemark` command. Each command imports what it needs when it runs, so help is quick."""

import atexit
import gc
import io
import logging
import os
import sys
import warnings
from typing import Annotated, Any

import typer

from . import authoring, course, demo, exam, export, marking, nbgrader, practice, solve
from .console import fail, say, warn

_COMMANDS = {
    "Start": [demo.demo, course.init],
    "Set work": [course.generate, nbgrader.nbgrader, exam.exam, course.key],
    "Mark work": [marking.grade, marking.regrade, export.export],
    "Problems": [
        authoring.list_problems,
        authoring.preview,
        authoring.new,
        authoring.check,
        solve.solve,
    ],
    "For students": [practice.practice],
}

app = typer.Typer(
    help="Personal homework and exams for control-systems courses, with exact keys and fair "
    "marking. Run the commands in a course folder.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
)
for panel, commands in _COMMANDS.items():
    for command in commands:
        name = command.__name__.partition("_")[0]
        # An expression such as -1/(s+1) is an argument, not an option.
        lenient = {"ignore_unknown_options": name == "solve"}
        app.command(name, rich_help_panel=panel, context_settings=lenient)(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        say(f"polemark {version('polemark')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    # The work is spread over processes; threads inside each would only contend.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Little here is cyclic garbage, so collect seldom, and not at all on the way out.
    gc.set_threshold(50_000, 20, 20)
    atexit.register(gc.freeze)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page has no ω
    warnings.showwarning = _show_warning
    # python-control loads matplotlib, which talks of its font cache and of a read-only home.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    try:
        app()
    except Exception as error:
        from ..solver.errors import InputError

        if not isinstance(error, InputError | OSError):
            raise
        if isinstance(error, OSError) and error.filename:
            fail(f"{error.filename}: {error.strerror}.")
        else:
            fail(str(error))
        sys.exit(1)


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    warn(str(message))
