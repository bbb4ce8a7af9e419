"""A sheet for schematics, which grows to fit what is drawn. Points are x + jy, y downwards."""

from . import svg
from .lettering import text, text_width

LINE_WIDTH = 1.4
TEXT_SIZE = 15
TINT = "#eef4f9"
_MARGIN = 8 + 8j


class Drawing:
    def __init__(self) -> None:
        self._content: list[str] = []
        self._extent: list[complex] = []

    def add(self, content: str, *extent: complex) -> None:
        """Any SVG, with points that enclose it."""
        self._content.append(content)
        self._extent += extent

    def line(self, *points: complex, colour: str = svg.INK, width: float = LINE_WIDTH) -> None:
        self.add(svg.stroke(svg.path_data(points), colour, width), *points)

    def arrow(self, *points: complex, colour: str = svg.INK) -> None:
        direction = points[-1] - points[-2]
        self.line(*points[:-1], points[-1] - 6 * direction / abs(direction), colour=colour)
        self.add(svg.arrowhead(points[-1], direction, colour), points[-1])

    def box(self, centre: complex, size: complex) -> None:
        corner = centre - size / 2
        place = {"x": corner.real, "y": corner.imag, "width": size.real, "height": size.imag}
        outline = svg.element("rect", **place, fill=TINT, stroke=svg.INK, stroke_width=LINE_WIDTH)
        self.add(outline, corner, corner + size)

    def circle(self, centre: complex, radius: float, fill: str = svg.WHITE) -> None:
        place = {"cx": centre.real, "cy": centre.imag, "r": radius}
        ring = svg.element("circle", **place, fill=fill, stroke=svg.INK, stroke_width=LINE_WIDTH)
        self.add(ring, centre - radius * (1 + 1j), centre + radius * (1 + 1j))

    def dot(self, centre: complex) -> None:
        self.circle(centre, 2.3, svg.INK)

    def text(self, at: complex, label: str, anchor: str = "middle", colour: str = svg.INK) -> None:
        width = 1.06 * text_width(label, TEXT_SIZE)
        left = at - width * {"start": 0, "middle": 0.5, "end": 1}[anchor]
        written = text(at, label, anchor=anchor, colour=colour, size=TEXT_SIZE)
        self.add(written, left - 9j, left + width + 9j)

    @property
    def svg(self) -> str:
        xs, ys = [p.real for p in self._extent], [p.imag for p in self._extent]
        low, high = complex(min(xs), min(ys)) - _MARGIN, complex(max(xs), max(ys)) + _MARGIN
        size = high - low
        return svg.document(svg.moved("".join(self._content), -low), size.real, size.imag)
