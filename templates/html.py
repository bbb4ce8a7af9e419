"""Self-contained HTML: it loads nothing, and shows mathematics with no script."""

import base64
import re
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markdown_it.renderer import RendererHTML
from markdown_it.token import Token
from markupsafe import Markup, escape

from .formulas.font import font_face
from .formulas.mathml import to_mathml
from .markdown import PARSER, figure_name, parse, printable
from .wording import capitalised, counted, moment, number, points

_PAGES = Path(__file__).parent / "pages"
_CLINGING_PUNCTUATION = re.compile(r"[.,;:?!)]+")


def to_html(markdown: str, figures: Mapping[str, str] | None = None) -> Markup:
    """Markdown as HTML. `figures` holds the SVG text of each `![caption](figure:NAME)`."""
    if figures and "figure:" in markdown:
        return _render(markdown, figures)
    return _render_without_figures(markdown)


def to_inline_html(markdown: str) -> Markup:
    """As `to_html`, but a single paragraph comes without its `<p>`: for a cell or a heading."""
    html = str(to_html(markdown)).strip()
    if html.startswith("<p>") and html.endswith("</p>") and html.count("<p>") == 1:
        html = html[3:-4]
    return Markup(html)


def render_page(template_name: str, /, **context: Any) -> str:
    """A template of `pages/`, named with or without its `.html.j2`."""
    name = template_name.removesuffix(".j2").removesuffix(".html") + ".html.j2"
    return printable(_environment().get_template(name).render(context))


def to_fragment(html: str, *, embed_font: bool = True) -> str:
    """HTML with styles that reach nothing outside it, for a notebook's output.

    Pass Markup, as `to_html` returns; a plain string is shown as text.
    """
    style = stylesheet("content.css") + (font_face() if embed_font and "<math" in html else "")
    classes = "polemark tex2jax_ignore mathjax_ignore"
    return f'<div class="{classes}"><style>{style!s}</style>{escape(html)}</div>'


@cache
def stylesheet(name: str) -> str:
    css = (_PAGES / name).read_text(encoding="utf-8")
    return " ".join(re.sub(r"/\*.*?\*/", "", css, flags=re.DOTALL).split())


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_PAGES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters.update(markdown=to_html, inline_markdown=to_inline_html)
    environment.filters.update(capitalised=capitalised)
    environment.filters.update(number=number, points=points, counted=counted, moment=moment)
    helpers: dict[str, Any] = {"stylesheet": stylesheet, "font_face": font_face}
    environment.globals.update(helpers)
    return environment


@lru_cache(maxsize=4096)
def _render_without_figures(markdown: str) -> Markup:
    return _render(markdown, {})


def _render(markdown: str, figures: Mapping[str, str]) -> Markup:
    return Markup(_RENDERER.render(parse(markdown), PARSER.options, {"figures": figures}))


class _Renderer(RendererHTML):
    """markdown-it calls the method that is named after each kind of token."""

    def math_inline(self, tokens: Sequence[Token], idx: int, options: Any, env: Any) -> str:
        math = to_mathml(tokens[idx].content.strip())
        after = tokens[idx + 1] if idx + 1 < len(tokens) else None
        if after and after.type == "text" and (stop := _CLINGING_PUNCTUATION.match(after.content)):
            # A browser would otherwise break the line between a formula and its full stop.
            after.content = after.content[stop.end() :]
            last = max(math.rfind("<math>"), 0)
            return f'{math[:last]}<span class="nowrap">{math[last:]}{stop[0]}</span>'
        return math

    def math_block(self, tokens: Sequence[Token], idx: int, options: Any, env: Any) -> str:
        return f'<span class="equation">{to_mathml(tokens[idx].content.strip(), True)}</span>'

    math_inline_double = math_block

    def image(self, tokens: Sequence[Token], idx: int, options: Any, env: Any) -> str:
        token = tokens[idx]
        caption = self.renderInline(token.children or [], options, env)
        svg = env["figures"].get(figure_name(token.attrs["src"]))
        if svg is None:
            return caption
        # As an image, a drawing can run no script and its ids cannot clash with another's.
        source = "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
        return (
            f'<span class="figure"><img src="{source}" alt="{escape(token.content)}">'
            f'<span class="caption">{caption}</span></span>'
        )

    def table_open(self, tokens: Sequence[Token], idx: int, options: Any, env: Any) -> str:
        return '<div class="scroll"><table>'

    def table_close(self, tokens: Sequence[Token], idx: int, options: Any, env: Any) -> str:
        return "</table></div>\n"


_RENDERER = _Renderer()
