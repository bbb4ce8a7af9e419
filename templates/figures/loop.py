"""The block diagram of a single feedback loop."""

from collections.abc import Sequence
from itertools import count, zip_longest

from .blocks import BlockDiagram, Content, Node
from .figure import Figure


def feedback_loop(
    *forward: Content,
    feedback: Content | None = None,
    names: Sequence[str] = (),
    reference: str = "R(s)",
    output: str = "Y(s)",
    error: str = "",
    disturbance: str = "",
    disturbance_at: int = -1,
    disturbance_sign: str = "+",
    noise: str = "",
    sign: str = "-",
    caption: str = "The feedback loop",
) -> Figure:
    """A loop round the `forward` blocks, such as `feedback_loop("K", G, feedback=H)`.

    `names` go above the forward blocks and then the feedback block. A `disturbance` is added
    before the forward block of index `disturbance_at`, or at the output if that is their number.
    `noise` is added to the measurement.
    """
    entry = disturbance_at + len(forward) * (disturbance_at < 0)
    if not forward or not 0 <= entry <= len(forward):
        raise ValueError("A loop needs a forward block, and a disturbance must enter beside one.")
    name_of = dict(zip_longest(range(len(forward) + 1), names, fillvalue=""))

    def draw() -> str:
        diagram, columns = BlockDiagram(), count(2)
        comparator = diagram.junction(1, 0)
        path: list[Node] = []
        for index, content in enumerate([*forward, None]):
            if disturbance and index == entry:
                column = next(columns)
                path.append(diagram.junction(column, 0))
                diagram.wire(
                    diagram.terminal(column, -1, disturbance), path[-1], sign=disturbance_sign
                )
            if content is not None:
                path.append(diagram.block(next(columns), 0, content, name_of[index]))
        last = next(columns)
        back = [diagram.takeoff(last, 0)]
        diagram.wire(diagram.terminal(0, 0, reference), comparator)
        diagram.wire(comparator, path[0], label=error)
        diagram.chain(*path, back[0], diagram.terminal(last + 1, 0, output))
        if noise:
            back.append(diagram.junction(last, 1))
            diagram.wire(diagram.terminal(last + 1, 1, noise), back[-1])
        if feedback is not None:
            column = max(node.cell[0] for node in path if node.kind == "block")
            back.append(diagram.block(column, 1, feedback, name_of[len(forward)]))
        diagram.chain(*back)
        diagram.wire(back[-1], comparator, sign=sign, row=1)
        return diagram.svg

    return Figure(draw, caption)
