"""Pages as the output of a running cell."""

from typing import Any

from markupsafe import Markup

from ..html import render_page, to_fragment


def show_page(template_name: str, plain: str, /, **context: Any) -> None:
    """Display a template of `pages/`. `plain` is for a front end that shows no HTML."""
    from IPython.display import display

    html = to_fragment(Markup(render_page(template_name, **context)))
    display({"text/html": html, "text/plain": plain}, raw=True)
