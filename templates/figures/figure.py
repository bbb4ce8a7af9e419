"""A picture that is drawn only when someone looks at it."""

import io
import re
from collections.abc import Callable
from functools import cached_property
from hashlib import sha256
from typing import Any


class Figure:
    """An SVG picture with a caption. `draw` is called once, on the first use of `svg`."""

    def __init__(self, draw: Callable[[], str], caption: str = "") -> None:
        self.draw = draw
        self.caption = caption

    @cached_property
    def svg(self) -> str:
        return self.draw()

    @staticmethod
    def from_matplotlib(figure: Any, caption: str = "") -> "Figure":
        """Wrap a matplotlib figure, or (quicker, as it is lazy) a function that returns one."""
        return Figure(lambda: _matplotlib_svg(figure() if callable(figure) else figure), caption)

    def _repr_svg_(self) -> str:
        return self.svg


def _matplotlib_svg(figure: Any) -> str:
    """The figure's SVG without its date, random ids and page-wide style sheet."""
    buffer = io.StringIO()
    figure.savefig(buffer, format="svg", bbox_inches="tight")
    svg = buffer.getvalue()
    svg = re.sub(r"<(metadata|style)\b.*?</\1>", "", svg[svg.index("<svg") :], flags=re.DOTALL)
    return _with_own_ids(svg.replace("<svg", '<svg stroke-linejoin="round"', 1))


def _with_own_ids(svg: str) -> str:
    """Rename every id after the picture's content, so that pictures can share a page."""
    numbers = {name: index for index, name in enumerate(re.findall(r' id="([^"]+)"', svg))}
    mention = re.compile(r'( id="|href="#|url\(#)([^")]+)')

    def renamed(prefix: str) -> str:
        return mention.sub(lambda found: f"{found[1]}{prefix}{numbers.get(found[2], '')}", svg)

    return renamed(f"f{sha256(renamed('').encode()).hexdigest()[:8]}-")
