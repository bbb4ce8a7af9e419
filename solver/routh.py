"""The Routh array of a polynomial, with both special cases."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

from .errors import Undefined
from .exact import sign
from .polynomial import Poly, as_poly
from .system import System, s

Entry = Fraction | System
"""A number, or a rational function of the array's parameter (ε or K)."""

_ZERO = System(0)


@dataclass(frozen=True)
class RouthRow:
    """The row of s^power. `sign` is that of its first entry, as ε falls to 0.

    `auxiliary` is set where the row came out as zeros and holds that polynomial's derivative.
    `has_epsilon_pivot` is set where only its first entry came out as zero.
    """

    power: int
    entries: tuple[Entry, ...]
    sign: int
    auxiliary: Poly | None = None
    has_epsilon_pivot: bool = False


@dataclass(frozen=True)
class RootCounts:
    """Roots in the right half-plane, on the imaginary axis and in the left, with multiplicity."""

    rhp: int
    axis: int
    lhp: int


@dataclass(frozen=True)
class Routh(RootCounts):
    """An unscaled Routh array, and the root counts that it shows.

    Writing ε for a zero pivot can miscount: it moves roots off the imaginary axis, and a second ε
    may need to be far smaller than the first. Then `is_epsilon_adjusted` is set, and the array adds
    ε times the rows' common factor, and higher powers of ε, so that it still shows the true counts.
    """

    poly: Poly
    rows: tuple[RouthRow, ...]
    is_epsilon_adjusted: bool

    @property
    def first_column(self) -> list[Entry]:
        return [row.entries[0] for row in self.rows]

    @property
    def sign_changes(self) -> int:
        return _sign_changes(self.rows)

    @property
    def auxiliary(self) -> Poly | None:
        """The auxiliary polynomial of the first row of zeros, if there is one."""
        return next((row.auxiliary for row in self.rows if row.auxiliary), None)

    @property
    def has_epsilon_pivot(self) -> bool:
        return any(row.has_epsilon_pivot for row in self.rows)

    @property
    def axis_roots(self) -> list[complex]:
        return [root for root in self.poly.roots() if root.real == 0]

    @property
    def has_repeated_axis_roots(self) -> bool:
        return len(set(self.axis_roots)) < self.axis

    @property
    def is_stable(self) -> bool:
        return self.rhp == self.axis == 0

    @property
    def is_marginal(self) -> bool:
        """Simple roots on the axis, and none to the right of it."""
        return self.rhp == 0 and self.axis > 0 and not self.has_repeated_axis_roots


def root_counts(poly: Poly) -> RootCounts:
    """The counts from certified roots, with no array."""
    signs = [sign(root.real) for root in poly.roots()]
    return RootCounts(signs.count(1), signs.count(0), signs.count(-1))


def routh(poly: Any) -> Routh:
    """The Routh array of a polynomial in s."""
    poly = as_poly(poly)
    if not poly:
        raise Undefined("The polynomial is zero, so it has no Routh array.")
    counts = root_counts(poly)
    caution = 0
    while not (rows := _rows(poly, caution)) or _counts_shown(rows) != counts:
        caution += 1  # this ends, since small enough nudges move no root across the axis
    return Routh(counts.rhp, counts.axis, counts.lhp, poly, rows, caution > 0)


def next_row(upper: list[System], lower: list[System], power: int) -> list[System]:
    """The row of s^power from the two above it."""
    ratio = upper[0] / lower[0]
    lower = [*lower, _ZERO]
    return [(upper[k + 1] - ratio * lower[k + 1]).cancelled() for k in range(power // 2 + 1)]


def as_entry(value: System) -> Entry:
    return value(0) if value.num.degree <= 0 and value.den.degree == 0 else value


def _rows(poly: Poly, caution: int) -> tuple[RouthRow, ...]:
    """The array, in which the symbol of each System is ε. Caution 0 is the textbook's rule."""
    table: list[list[System]] = []
    rows: list[RouthRow] = []
    symmetric = poly.gcd(poly.mirrored())
    for power in range(poly.degree, -1, -1):
        row = next_row(table[-2], table[-1], power) if len(table) > 1 else _spread(poly, power)
        auxiliary, is_pivot_zero = None, False
        if not any(entry.num for entry in row):
            if (auxiliary := _auxiliary(table[-1], power + 1)) is None:
                return ()
            row = [(entry * (power + 1 - 2 * k)) for k, entry in enumerate(table[-1][: len(row)])]
            symmetric = auxiliary.gcd(auxiliary.derivative())
        elif not row[0].num:
            is_pivot_zero = True
            epsilon = s ** (max(caution, 1) ** sum(r.has_epsilon_pivot for r in rows))
            kept = symmetric if caution else Poly([1])
            nudge = _spread(kept * Poly([1, 0]) ** (power - kept.degree), power)
            row = [(a + epsilon * b).cancelled() for a, b in zip(row, nudge, strict=True)]
        table.append(row)
        entries = tuple(map(as_entry, row))
        rows.append(RouthRow(power, entries, _limit_sign(row[0]), auxiliary, is_pivot_zero))
    return tuple(rows)


def _spread(poly: Poly, power: int) -> list[System]:
    return [System(poly.coefficient(n)) for n in range(power, -1, -2)]


def _auxiliary(row: list[System], power: int) -> Poly | None:
    """The polynomial of a row, less any common factor in ε; None if its roots depend on ε."""
    for scale in (System(1), row[0]):
        entries = [as_entry((entry / scale).cancelled()) for entry in row]
        numbers = [entry for entry in entries if isinstance(entry, Fraction)]
        if len(numbers) == len(entries):
            return Poly(numbers)(Poly([1, 0, 0])) * Poly([1, 0]) ** (power % 2)
    return None


def _limit_sign(entry: System) -> int:
    lowest = [poly.coefficient(poly.roots_at_origin) for poly in (entry.num, entry.den)]
    return sign(lowest[0] * lowest[1])


def _sign_changes(rows: tuple[RouthRow, ...]) -> int:
    return sum(upper.sign != lower.sign for upper, lower in pairwise(rows))


def _counts_shown(rows: tuple[RouthRow, ...]) -> RootCounts:
    """An auxiliary polynomial has as many roots on the left as on the right of the axis."""
    rhp = _sign_changes(rows)
    start = next((k - 1 for k, row in enumerate(rows) if row.auxiliary), len(rows) - 1)
    axis = rows[start].power - 2 * _sign_changes(rows[start:])
    return RootCounts(rhp, axis, rows[0].power - rhp - axis)
