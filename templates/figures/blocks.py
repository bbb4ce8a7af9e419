"""Block diagrams, laid out on a grid whose columns and rows fit their contents."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Literal

from ...solver.system import System, as_system
from ...solver.writing import Style
from .drawing import TEXT_SIZE, Drawing
from .figure import Figure
from .lettering import number, text_width

_COLUMN_GAP = 30
_ROW_GAP = 28
_JUNCTION_RADIUS = 10
_NOTATION = Style(
    number=lambda value: number(value, 5).replace("−", "-"),  # Style looks for a hyphen
    power="%s^{%d}",
    times="",
    bracket=lambda inner: f"({inner})",
    quotient=lambda above, below: "".join(above) + "\n" + "".join(below),
)


@dataclass(frozen=True)
class Ratio:
    """A stacked fraction in a block, such as `Ratio("K(s + z)", "s")`."""

    top: str
    bottom: str = ""

    @staticmethod
    def of(system: System, gain: str = "") -> "Ratio":
        """The system as it was written, times a symbol such as "K"."""
        return Ratio(*_NOTATION.product(system.as_written(), gain_symbol=gain).split("\n"))


Content = str | Ratio | System | Fraction | float
Cell = tuple[int, int]


@dataclass(frozen=True)
class Node:
    kind: Literal["block", "junction", "takeoff", "terminal"]
    cell: Cell
    content: Ratio = Ratio("")
    name: str = ""

    @property
    def size(self) -> complex:
        width = max(text_width(line, TEXT_SIZE) for line in (self.content.top, self.content.bottom))
        match self.kind:
            case "block":
                return complex(max(46, 1.04 * width + 20), 56 if self.content.bottom else 38)
            case "junction":
                return 2 * _JUNCTION_RADIUS * (1 + 1j)
            case "terminal":
                return complex(width + 10, 22)
            case "takeoff":
                return 0

    def reach(self, direction: complex) -> complex:
        """From the centre to the edge, along a horizontal or vertical unit direction."""
        return complex(direction.real * self.size.real, direction.imag * self.size.imag) / 2


@dataclass(frozen=True)
class _Wire:
    start: Node
    end: Node
    cells: tuple[Cell, ...]
    sign: str
    label: str


class BlockDiagram:
    """Nodes at (column, row), rows counting downwards, and wires between them.

    d = BlockDiagram()
    error, plant, output = d.junction(1, 0), d.block(2, 0, "G(s)"), d.takeoff(3, 0)
    d.chain(d.terminal(0, 0, "R(s)"), error, plant, output, d.terminal(4, 0, "Y(s)"))
    d.chain(output, d.block(2, 1, "H(s)"), error, sign="-")
    d.figure("A feedback loop")
    """

    def __init__(self) -> None:
        self._nodes: dict[Cell, Node] = {}
        self._wires: list[_Wire] = []

    def block(self, column: int, row: int, content: Content, name: str = "") -> Node:
        """A block, with its `name` ("Plant") above it."""
        if not isinstance(content, str | Ratio):
            content = Ratio.of(as_system(content))
        ratio = Ratio(content) if isinstance(content, str) else content
        return self._add(Node("block", (column, row), ratio, name))

    def junction(self, column: int, row: int) -> Node:
        return self._add(Node("junction", (column, row)))

    def takeoff(self, column: int, row: int) -> Node:
        return self._add(Node("takeoff", (column, row)))

    def terminal(self, column: int, row: int, label: str) -> Node:
        """The name of an input or an output."""
        return self._add(Node("terminal", (column, row), Ratio(label)))

    def wire(
        self,
        start: Node,
        end: Node,
        *,
        sign: str = "+",
        label: str = "",
        row: int | None = None,
        via: Sequence[Cell] = (),
    ) -> None:
        """A wire, with the `sign` that it has if it ends at a junction.

        It is straight or has one bend. With `row` it goes up or down to that row, along it and
        back, as a unity feedback path does; `via` lists the cells of any other bends.
        """
        (from_column, from_row), (to_column, to_row) = start.cell, end.cell
        if row is not None:
            via = [(from_column, row), (to_column, row)]
        elif not via:
            leaves_sideways = start.kind in ("block", "terminal")
            via = [(to_column, from_row) if leaves_sideways else (from_column, to_row)]
        cells = tuple(dict.fromkeys([start.cell, *via, end.cell]))
        if len(cells) < 2 or any(a[0] != b[0] and a[1] != b[1] for a, b in pairwise(cells)):
            raise ValueError(f"A wire must run along rows and columns, not through {cells}.")
        self._wires.append(_Wire(start, end, cells, sign, label))

    def chain(self, *nodes: Node, sign: str = "+") -> None:
        """Wires from each node to the next; the last of them has the `sign`."""
        for start, end in pairwise(nodes):
            self.wire(start, end, sign=sign if end is nodes[-1] else "+")

    def figure(self, caption: str = "") -> Figure:
        return Figure(lambda: self.svg, caption)

    @property
    def svg(self) -> str:
        drawing, centres = Drawing(), self._centres()
        for wire in self._wires:
            _draw_wire(drawing, wire, [centres[cell] for cell in wire.cells])
        for node in self._nodes.values():
            _draw_node(drawing, node, centres[node.cell])
        return drawing.svg

    def _add(self, node: Node) -> Node:
        if node.cell in self._nodes:
            raise ValueError(f"The cell {node.cell} holds two nodes: move one of them.")
        self._nodes[node.cell] = node
        return node

    def _centres(self) -> dict[Cell, complex]:
        cells = {*self._nodes, *(cell for wire in self._wires for cell in wire.cells)}
        widths, heights = {c: 0.0 for c, _ in cells}, {r: 12.0 for _, r in cells}
        column_gaps, row_gaps = defaultdict(lambda: _COLUMN_GAP), defaultdict(lambda: _ROW_GAP)
        for (column, row), node in self._nodes.items():
            widths[column] = max(widths[column], node.size.real)
            heights[row] = max(heights[row], node.size.imag)
            if node.name:
                row_gaps[row] = _ROW_GAP + 8
            if node.kind == "takeoff":
                column_gaps[column] = _COLUMN_GAP * 2 // 3
        for wire in self._wires:
            if wire.label and wire.cells[0][1] == wire.cells[1][1]:
                column = max(wire.cells[0][0], wire.cells[1][0])
                needed = round(text_width(wire.label, TEXT_SIZE)) + 18
                needed += 22 * (wire.end.kind == "junction")
                column_gaps[column] = max(column_gaps[column], needed)
        xs, ys = _middles(widths, column_gaps), _middles(heights, row_gaps)
        return {(column, row): complex(xs[column], ys[row]) for column, row in cells}


def _middles(sizes: dict[int, float], gaps_before: dict[int, int]) -> dict[int, float]:
    middles, edge = {}, 0.0
    for index, size in sorted(sizes.items()):
        middles[index] = edge + gaps_before[index] + size / 2
        edge += gaps_before[index] + size
    return middles


def _draw_wire(drawing: Drawing, wire: _Wire, points: list[complex]) -> None:
    leaving, arriving = ((b - a) / abs(b - a) for a, b in (points[:2], points[-2:]))
    points[0] += wire.start.reach(leaving)
    points[-1] -= wire.end.reach(arriving)
    (drawing.line if wire.end.kind == "takeoff" else drawing.arrow)(*points)
    if wire.end.kind == "junction":
        # Each of the four ways in has a corner of its own for its sign.
        drawing.text(points[-1] - arriving * (9 + 11j), wire.sign)
    if wire.label:
        middle = (points[0] + points[1]) / 2
        if leaving.imag:
            drawing.text(middle + 7, wire.label, "start")
        else:
            drawing.text(
                middle - 13j - leaving * (11 if wire.end.kind == "junction" else 2), wire.label
            )


def _draw_node(drawing: Drawing, node: Node, centre: complex) -> None:
    match node.kind:
        case "junction":
            drawing.circle(centre, _JUNCTION_RADIUS)
        case "takeoff":
            drawing.dot(centre)
        case "block":
            drawing.box(centre, node.size)
    if node.name:
        drawing.text(centre + node.reach(-1j) - 11j, node.name)
    if node.content.bottom:
        bar = node.reach(1) - 8
        drawing.text(centre - 12j, node.content.top)
        drawing.line(centre - bar, centre + bar, width=0.9)
        drawing.text(centre + 13j, node.content.bottom)
    elif node.content.top:
        drawing.text(centre, node.content.top)
