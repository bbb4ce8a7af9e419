"""Filling values into an author's Markdown, with delimiters that leave LaTeX's braces alone."""

import inspect
from collections.abc import Mapping
from contextvars import ContextVar
from functools import lru_cache
from typing import Any

import jinja2

from ..solver.notation import expanded, factored, signed, tex
from .figures import Figure

_figures_met: ContextVar[dict[str, Figure]] = ContextVar("figures_met")


def fill(text: str, values: Mapping[str, Any], figures: dict[str, Figure]) -> str:
    """`text` with each `<< value >>` printed as LaTeX. Figures met are added to `figures`."""
    token = _figures_met.set(figures)
    try:
        return _compile(text).render(values).strip()
    finally:
        _figures_met.reset(token)


def _print(value: Any) -> str:
    if isinstance(value, str | jinja2.Undefined):
        return str(value)
    if not isinstance(value, Figure):
        return tex(value)
    figures = _figures_met.get()
    name = next((name for name, seen in figures.items() if seen is value), f"f{len(figures) + 1}")
    figures[name] = value
    return f"![{value.caption}](figure:{name})"


_environment = jinja2.Environment(
    variable_start_string="<<",
    variable_end_string=">>",
    block_start_string="<%",
    block_end_string="%>",
    comment_start_string="<#",
    comment_end_string="#>",
    undefined=jinja2.StrictUndefined,
    finalize=_print,
    trim_blocks=True,
    lstrip_blocks=True,
)
_environment.filters.update(tex=tex, expanded=expanded, factored=factored, signed=signed)


@lru_cache(maxsize=2048)
def _compile(text: str) -> jinja2.Template:
    return _environment.from_string(inspect.cleandoc(text))
