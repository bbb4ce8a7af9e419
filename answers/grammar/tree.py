"""The nodes of a parsed answer, and the dialect that says how to parse it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction


class Layout(Enum):
    """What kind of answer is expected. It settles what commas and spaces mean."""

    SINGLE = auto()
    LIST = auto()
    MATRIX = auto()
    RANGE = auto()


@dataclass(frozen=True)
class Dialect:
    symbols: tuple[str, ...] = ()
    layout: Layout = Layout.SINGLE
    #: Whether units are read. If not, only an angle may have one, as in sin(2t + 30°).
    units: bool = False
    #: The expected unit, which is read even if the table of units lacks it.
    own_unit: str = ""
    #: Symbols that nobody divides by here, so that 1/2t is t/2.
    never_below: tuple[str, ...] = ("t",)
    #: Whether a space may stand for a comma, as in [1 -2; 0 3].
    spaces_separate: bool = True


@dataclass(frozen=True)
class Num:
    value: Fraction


@dataclass(frozen=True)
class Name:
    """A symbol of the dialect, or one of the constants pi, e, j and inf."""

    name: str


@dataclass(frozen=True)
class Signed:
    sign: str  # "-", "±" or "∓"
    operand: Node


@dataclass(frozen=True)
class Sum:
    terms: tuple[Node, ...]


@dataclass(frozen=True)
class Product:
    factors: tuple[Node, ...]


@dataclass(frozen=True)
class Quotient:
    top: Node
    bottom: Node


@dataclass(frozen=True)
class Power:
    base: Node
    exponent: Node


@dataclass(frozen=True)
class Call:
    name: str
    arguments: tuple[Node, ...]


@dataclass(frozen=True)
class Quantity:
    amount: Node
    unit: str


@dataclass(frozen=True)
class Group:
    """Items between brackets (none at the top level): commas within a row, semicolons between."""

    opening: str
    closing: str
    rows: tuple[tuple[Node, ...], ...]

    @property
    def items(self) -> tuple[Node, ...]:
        return tuple(item for row in self.rows for item in row)


@dataclass(frozen=True)
class Relation:
    """A chain such as 0 < K <= 8, with one operator fewer than it has operands."""

    operands: tuple[Node, ...]
    operators: tuple[str, ...]


@dataclass(frozen=True)
class Logic:
    word: str  # "and" or "or"
    items: tuple[Node, ...]


Node = (
    Num
    | Name
    | Signed
    | Sum
    | Product
    | Quotient
    | Power
    | Call
    | Quantity
    | Group
    | Relation
    | Logic
)

CONSTANTS = frozenset({"pi", "e", "j", "inf"})


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Signed(_, inner) | Quantity(inner, _):
            return (inner,)
        case Sum(parts) | Product(parts) | Call(_, parts) | Relation(parts, _) | Logic(_, parts):
            return parts
        case Quotient(first, second) | Power(first, second):
            return first, second
        case Group():
            return node.items
    return ()


def walk(node: Node) -> Iterator[Node]:
    waiting = [node]
    while waiting:
        current = waiting.pop()
        yield current
        waiting.extend(children(current))


def symbols_in(node: Node) -> set[str]:
    return {part.name for part in walk(node) if isinstance(part, Name)} - CONSTANTS


def unwrapped(node: Node) -> Node:
    """The node without brackets that hold nothing else."""
    while isinstance(node, Group) and len(node.items) == 1:
        node = node.items[0]
    return node


def product(factors: list[Node]) -> Node:
    return factors[0] if len(factors) == 1 else Product(tuple(factors))
