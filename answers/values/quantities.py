"""Real numbers with a unit: reading one, and the tolerance that goes with it."""

import math
from dataclasses import dataclass

from ...solver.errors import InputError
from ..base import Unreadable, quote
from ..grammar.tree import Node, Quantity, Signed, Sum, unwrapped
from ..grammar.units import convert
from ..wording import in_unit, with_unit
from .closeness import is_close


def split_unit(node: Node) -> tuple[Node, str]:
    """The amount and its unit, which is written after the last term or after each."""
    node = unwrapped(node)
    if isinstance(node, Quantity):
        return node.amount, node.unit
    if isinstance(node, Signed):
        amount, unit = split_unit(node.operand)
        return Signed(node.sign, amount), unit
    if isinstance(node, Sum):
        amounts, units = zip(*map(split_unit, node.terms), strict=True)
        if units[-1] and set(units) <= {"", units[-1]}:
            return Sum(amounts), units[-1]
    return node, ""


def converted(amount: float, given: str, wanted: str) -> float:
    value = convert(amount, given, wanted) if given else amount
    if value is None:
        mend = f"Give the value{in_unit(wanted)}." if wanted else "Give a number with no unit."
        raise Unreadable(f"The unit {quote(given)} does not fit this quantity. {mend}")
    return value


@dataclass(frozen=True)
class Band:
    """What is accepted around a key: the wider of a relative and an absolute tolerance."""

    relative: float
    absolute: float | None = None
    #: Values that differ by this much are the same, as angles do by a whole turn.
    period: float | None = None

    def __post_init__(self) -> None:
        if self.absolute is not None and not 0 <= self.absolute < math.inf:
            raise InputError(f"An absolute tolerance is a size, such as 0.5, not {self.absolute}.")

    def holds(self, value: float, key: float) -> bool:
        if self.period and math.isfinite(value - key):
            value = key + math.remainder(value - key, self.period)
        if self.absolute and abs(value - key) <= self.absolute * (1 + 1e-9):
            return True
        return is_close(value, key, self.relative)

    def width(self, key: float) -> float:
        return max(self.relative * abs(key), self.absolute or 0)

    def note(self, unit: str) -> str:
        widths = [f"{100 * self.relative:g}%"] if self.relative else []
        if self.absolute:
            widths.append(
                with_unit(f"{self.absolute:g}", "percentage points" if unit == "%" else unit)
            )
        return "within " + " or ".join(widths) if widths else "exact"


def whole_turn(unit: str) -> float:
    """360° in this unit."""
    turn = convert(360, "deg", unit or "deg")
    if turn is None:
        raise InputError(f'angle=True needs the unit "deg" or "rad", not "{unit}".')
    return turn
