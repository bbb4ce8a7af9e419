"""A block diagram that can be solved as drawn, so that a key is checked against the picture."""

import math
from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from ...solver import System
from ...solver.system import as_system
from ...templates.figures.blocks import BlockDiagram, Content, Node
from ..brute_force import from_floats


class Wiring(BlockDiagram):
    """Each node's signal is its gain times the signed sum of those wired to it: x = M(s)x + u."""

    def __init__(self) -> None:
        super().__init__()
        self._gains: dict[Node, System] = {}
        self._links: list[tuple[Node, Node, int]] = []

    def block(self, column: int, row: int, content: Content, name: str = "") -> Node:
        node = super().block(column, row, content, name)
        self._gains[node] = as_system(content)
        return node

    def wire(self, start: Node, end: Node, *, sign: str = "+", **route: Any) -> None:
        super().wire(start, end, sign=sign, **route)
        self._links.append((start, end, -1 if sign == "-" else 1))

    def determinant(self, without: Collection[Node] = ()) -> System:
        """det(I − M), which is Mason's determinant once the nodes `without` are rubbed out."""
        top = self._polynomial(lambda point: np.linalg.det(self._matrix(point, without)))
        return from_floats(top, self._polynomial(lambda _: 1))

    def transfer(self, source: Node, sink: Node, without: Collection[Node] = ()) -> System:
        """By Cramer's rule, from a signal added at `source` to the signal at `sink`."""
        nodes = list(self._nodes.values())

        def replaced(point: complex) -> complex:
            matrix = self._matrix(point, without)
            matrix[:, nodes.index(sink)] = [node == source for node in nodes]
            return np.linalg.det(matrix)

        bottom = self._polynomial(lambda point: np.linalg.det(self._matrix(point, without)))
        return from_floats(self._polynomial(replaced), bottom)

    def _matrix(self, point: complex, without: Collection[Node]) -> np.ndarray:
        places = {node: place for place, node in enumerate(self._nodes.values())}
        matrix = np.eye(len(places), dtype=complex)
        for start, end, sign in self._links:
            if start not in without and end not in without:
                gain = self._gains[end](point) if end in self._gains else 1
                matrix[places[end], places[start]] -= sign * gain
        return matrix

    def _polynomial(self, value: Callable[[complex], complex]) -> np.ndarray:
        """The polynomial through `value` times the denominators of all the blocks."""
        bottoms = [gain.den for gain in self._gains.values()]
        order = sum(bottom.degree for bottom in bottoms)
        points = 1j * np.arange(1, order + 2)
        values = [value(p) * math.prod(bottom(p) for bottom in bottoms) for p in points]
        return np.linalg.solve(np.vander(points), values)
