"""Figures as PNG, for notebooks: their viewers do not agree on SVG, but all show a PNG."""

import re
import threading
from base64 import b64encode
from collections.abc import Mapping
from functools import cache, lru_cache
from html import escape
from typing import Any

_DENSITY = 2  # image pixels to a CSS pixel, so that a high-density screen shows it sharp
_PAGE = b"""#set page(width: auto, height: auto, margin: 0pt, fill: white)
#image(bytes(sys.inputs.svg), format: "svg", width: float(sys.inputs.width) * 1pt)"""
_PIXELS_PER = {"": 1, "px": 1, "pt": 96 / 72, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4}
_FIGURE = re.compile(r"!\[((?:\\.|[^\\\n])*?)\]\(figure:([^)\s]+)\)")
_CENTRED = 'style="display: block; margin-left: auto; margin-right: auto"'
_compiling = threading.Lock()


@lru_cache(maxsize=64)
def to_png(svg: str) -> bytes:
    """The picture at twice its natural size, in Typst's own fonts: the same on every machine."""
    inputs = {"svg": svg, "width": str(natural_width(svg))}
    with _compiling:
        return _compiler().compile(_PAGE, format="png", ppi=72 * _DENSITY, sys_inputs=inputs)


def notebook_markdown(markdown: str, figures: Mapping[str, str]) -> str:
    """Replace each `![caption](figure:NAME)` by the picture itself.

    An `<img>` tag, because Markdown's own images cannot be given a width.
    """

    def image(found: re.Match[str]) -> str:
        svg = figures[found[2]]
        # A dollar in the tag would start mathematics.
        caption = escape(re.sub(r"\\(\W)", r"\1", found[1]).replace("$", ""))
        source = "data:image/png;base64," + b64encode(to_png(svg)).decode()
        return f'<img src="{source}" alt="{caption}" width="{natural_width(svg)}" {_CENTRED}>'

    return _FIGURE.sub(image, markdown)


def natural_width(svg: str) -> int:
    """The width that the picture asks for, in CSS pixels."""
    if found := re.search(r'<svg[^>]*?\swidth="([\d.]+)(px|pt|in|cm|mm|)"', svg):
        return round(float(found[1]) * _PIXELS_PER[found[2]])
    return 560


@cache
def _compiler() -> Any:
    import typst

    return typst.Compiler(ignore_system_fonts=True)
