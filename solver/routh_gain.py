"""The Routh array of den(s) + K·num(s), with entries that are rational in K."""

from dataclasses import dataclass
from functools import cached_property

from .algebraic import Interval, where_positive
from .polynomial import Poly
from .routh import Entry, as_entry, next_row
from .system import System, as_system


@dataclass(frozen=True)
class GainRow:
    """The row of s^power. The symbol of a System among its entries is K."""

    power: int
    entries: tuple[Entry, ...]


@dataclass(frozen=True)
class Condition:
    """The gains at which a first-column entry has the sign of the top entry.

    That is where it is positive, unless the top entry itself depends on K.
    """

    power: int
    entry: Entry
    holds: tuple[Interval, ...]


@dataclass(frozen=True)
class GainRouth:
    """`coefficients` are those of the closed-loop polynomial, highest power first, as Polys in K.

    The rows stop early at a first entry that is zero for every K, since then no K is stable.
    """

    loop: System
    coefficients: tuple[Poly, ...]
    rows: tuple[GainRow, ...]

    @property
    def first_column(self) -> list[Entry]:
        return [row.entries[0] for row in self.rows]

    @property
    def leading_depends_on_gain(self) -> bool:
        return self.coefficients[0].degree > 0

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        found = []
        for row in self.rows:
            entry = as_system(row.entries[0])
            holds = where_positive(entry.num * entry.den * self.coefficients[0])
            found.append(Condition(row.power, row.entries[0], holds))
        return tuple(found)


def routh_with_gain(loop: System) -> GainRouth:
    """The array of 1 + K·L(s) = 0, cleared of fractions, with nothing cancelled."""
    loop = as_system(loop)
    degree = max(loop.num.degree, loop.den.degree)
    flip = -1 if loop.den.leading < 0 else 1
    coefficients = [
        flip * Poly([loop.num.coefficient(power), loop.den.coefficient(power)])
        for power in range(degree, -1, -1)
    ]
    table: list[list[System]] = []
    for index in range(degree + 1):
        if index < 2:
            table.append([System(coefficient) for coefficient in coefficients[index::2]])
        else:
            table.append(next_row(table[-2], table[-1], degree - index))
        if not table[-1][0].num:
            break
    rows = (GainRow(degree - k, tuple(map(as_entry, row))) for k, row in enumerate(table))
    return GainRouth(loop, tuple(coefficients), tuple(rows))
