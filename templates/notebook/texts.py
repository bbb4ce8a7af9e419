"""The Markdown of a notebook's cells, from the macros in handout.md.j2."""

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ..markdown import escape
from ..wording import points


def text(macro: str, *arguments: Any, **options: Any) -> str:
    return str(getattr(_macros(), macro)(*arguments, **options)).strip()


def missing_config(name: str) -> str:
    return (
        f"POLEMARK'S CONFIG LINE IS MISSING from nbgrader_config.py, so {name} cannot be marked. "
        f"Run `polemark nbgrader {name}`, then `nbgrader autograde {name} --force`."
    )


@cache
def _macros() -> Any:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(text=escape, points=points)
    return environment.get_template("handout.md.j2").module
