"""The few pieces of SVG 1.1 that figures are made of.

Style is carried by attributes alone and nothing has an id, so any number of figures can share a
page. A point is a complex number x + jy, in pixels, with y downwards.
"""

from collections.abc import Iterable
from html import escape

# From the Okabe-Ito palette, which colour-blind readers can tell apart.
BLUE = "#0067a5"
ORANGE = "#d55e00"
GREEN = "#008f68"
PURPLE = "#b5608f"
INK = "#1a1a1a"
GREY = "#707070"
WHITE = "#fff"
SERIES = (BLUE, ORANGE, GREEN, PURPLE, INK)
# Series differ in dash as well as colour, for the sake of greyscale printers.
DASHES = ("", "7 3", "2 2.5", "8 3 2 3", "12 3")

# Typst always has the last of these, and all three have nearly the same widths.
FONTS = "Times New Roman,Liberation Serif,Libertinus Serif"
FONT_SIZE = 14


def coordinate(value: float) -> str:
    return f"{round(value, 1) + 0.0:g}"


def element(tag: str, content: str = "", /, **attributes: str | float | None) -> str:
    """An element around SVG `content`. `stroke_width` is stroke-width; None leaves one out."""
    written = "".join(
        f' {name.replace("_", "-")}="{escape(v) if isinstance(v, str) else coordinate(v)}"'
        for name, v in attributes.items()
        if v is not None
    )
    return f"<{tag}{written}>{content}</{tag}>" if content else f"<{tag}{written}/>"


def path_data(points: Iterable[complex]) -> str:
    return "M" + " ".join(f"{coordinate(p.real)},{coordinate(p.imag)}" for p in points)


def stroke(data: str, colour: str = INK, width: float = 1, dash: str = "") -> str:
    if not data:
        return ""
    return element(
        "path",
        d=data,
        fill="none",
        stroke=colour,
        stroke_width=width,
        stroke_dasharray=dash or None,
    )


def arrowhead(tip: complex, direction: complex, colour: str = INK, length: float = 9) -> str:
    back = -length * direction / abs(direction)
    barbs = [tip + back * (1 + 0.38j), tip + back * 0.8, tip + back * (1 - 0.38j)]
    return element("path", d=path_data([tip, *barbs]) + "Z", fill=colour)


def moved(content: str, by: complex) -> str:
    shift = f"translate({coordinate(by.real)} {coordinate(by.imag)})"
    return element("g", content, transform=shift)


def document(content: str, width: float, height: float) -> str:
    width, height = round(width), round(height)
    return element(
        "svg",
        element("rect", width=width, height=height, fill=WHITE) + content,
        xmlns="http://www.w3.org/2000/svg",
        width=width,
        height=height,
        viewBox=f"0 0 {width} {height}",
        font_family=FONTS,
        font_size=FONT_SIZE,
        stroke_linejoin="round",
    )
