"""A matrix or a vector, of numbers or of functions of t or s."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .base import Answer, Mark, Unreadable, partial, right, wrong
from .grammar.evaluate import real_value
from .grammar.reading import result_of, to_tree
from .grammar.tree import (
    Call,
    Dialect,
    Group,
    Layout,
    Node,
    Num,
    Product,
    Quotient,
    Relation,
    Signed,
    Sum,
    symbols_in,
    walk,
)
from .plain import Plain
from .time_function import same_in_time, without_time_notes
from .values.closeness import MODEST_CREDIT, ZERO_FLOOR, is_close
from .values.formulas import Formula, checked_formula, same_values
from .values.modes import modes_of
from .wording import listed

MAX_SIDE = 8

Rows = list[list[Node]]
_TRANSPOSED = re.compile(r"(?<=[\])])\s*(?:'|\.T|\^\s*[({]?T[)}]?)$")
_ENTRY_LABEL = re.compile(
    r"(?:^|(?:[,;] ?)?\band\b|[,;\n]) *([A-Za-z])_?\{?(\d)\}?(?:\([ts]\))? *="
)
_SIGN_OF_AN_ENTRY = re.compile(r"[\w)] +[-+]\S")
_INNERMOST_BRACKET = re.compile(r"\[([^\[\]]*)\]")
# No one writes 0 or 1 before a factor, so those are entries.
_SPACED_COEFFICIENT = re.compile(r"(?<![\w.^])(?![01] )[\d.]+ +(?:[^\W\d]|[√(\\])")


@dataclass(frozen=True)
class Grid:
    """The rows of a matrix. `numbers()` gives its entries as floats."""

    rows: tuple[tuple[Formula, ...], ...]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0])

    @property
    def entries(self) -> list[Formula]:
        return [entry for row in self.rows for entry in row]

    def transposed(self) -> "Grid":
        return Grid(tuple(zip(*self.rows, strict=True)))

    def numbers(self, **values: float) -> list[list[float]]:
        return [[entry(**values).real for entry in row] for row in self.rows]

    def as_response(self) -> str:
        rows = (", ".join(entry.as_response() for entry in row) for row in self.rows)
        return "[" + ", ".join(f"[{row}]" for row in rows) + "]"


class Matrix(Answer[Grid]):
    """Each entry is compared as a number, a time function or a formula. A vector may be given
    as a row or as a column.

    Reading needs one fact about the key, whether it is a `vector`: [2 cos t; 3 sin t] is a column
    if so, and has four entries if not. Left out, it is taken from the key.
    """

    placeholder = "[[1]]"

    def __init__(
        self,
        key: Any,
        symbols: Iterable[str] = ("t", "s"),
        *,
        tolerance: float | None = None,
        vector: bool | None = None,
    ) -> None:
        self.symbols = (symbols,) if isinstance(symbols, str) else tuple(symbols)
        self._said_vector = bool(vector)
        super().__init__(key, tolerance=tolerance)
        self.vector = (
            min(self.value.shape) == 1 < max(self.value.shape) if vector is None else vector
        )
        sizes = [abs(entry()) for entry in self.value.entries if not entry.symbols]
        self._zero_floor = ZERO_FLOOR * min(filter(None, sizes), default=1)

    def _reader_options(self) -> dict[str, Any]:
        return {"symbols": list(self.symbols), "vector": self.vector or None}

    def _read_key(self, plain: Plain) -> Grid:
        return self._grid(plain, self._said_vector)

    def _read(self, plain: Plain) -> Grid:
        return self._grid(plain, self.vector)

    def _grid(self, plain: Plain, is_vector: bool) -> Grid:
        plain, turns, column = without_time_notes(plain), 0, None
        if isinstance(plain, str):
            plain, turns = _TRANSPOSED.subn("", plain)
            column = _labelled_column(plain, self.symbols)
            if is_vector and not column:
                column = _spaced_column(plain, self.symbols)
        rows = column or _rows(to_tree(plain, Dialect(self.symbols, Layout.MATRIX)))
        if not rows or not rows[0] or any(len(row) != len(rows[0]) for row in rows):
            raise Unreadable("Its rows are empty or differ in length. Put commas between entries.")
        if max(len(rows), len(rows[0])) > MAX_SIDE:
            raise Unreadable(f"It has more than {MAX_SIDE} rows or columns. Check the brackets.")
        if 2 < len(rows[0]) != len(rows) and _may_hold_products(plain):
            raise Unreadable(
                "A space could part two entries or join two factors. Put commas between entries."
            )
        grid = Grid(tuple(tuple(map(_entry, row)) for row in rows))
        return grid.transposed() if turns else grid

    def _same_entry(self, entry: Formula, key: Formula) -> bool:
        symbols = entry.symbols | key.symbols
        if not symbols:
            return is_close(entry(), key(), self.tolerance, self._zero_floor)
        return (same_in_time if symbols == {"t"} else same_values)(entry, key, self.tolerance)

    def _places_off(self, grid: Grid) -> list[int] | None:
        """The wrong entries, counted along the rows; None if the shape is wrong."""
        shape = self.value.shape
        if grid.shape != shape and not (1 in shape and grid.shape == shape[::-1]):
            return None
        pairs = enumerate(zip(grid.entries, self.value.entries, strict=True))
        return [place for place, pair in pairs if not self._same_entry(*pair)]

    def _compare(self, value: Grid) -> Mark:
        places = self._places_off(value)
        if places == []:
            return right()
        if self._places_off(value.transposed()) == []:
            message = "It is transposed: its rows should be its columns."
            return partial(MODEST_CREDIT, message, "transposed")
        rows, columns = value.shape
        if places is None:
            return wrong(rf"It is ${rows} \times {columns}$, which is not the right shape.")
        if len(places) == rows * columns:
            return wrong("No entry is right.")
        names = [
            str(place + 1)
            if 1 in value.shape
            else f"({place // columns + 1}, {place % columns + 1})"
            for place in places
        ]
        message = f"Check {'entries' if len(names) > 1 else 'entry'} {listed(names)}."
        return partial(self._credit(places), message)

    def _credit(self, places: list[int]) -> float:
        """Zeros and ones are common to every variant, so they earn nothing."""
        entries = enumerate(self.value.entries)
        found = sum(place not in places and not _is_plain(entry) for place, entry in entries)
        return MODEST_CREDIT * found / (found + len(places)) if found >= len(places) else 0

    def show(self, value: Grid) -> str:
        rows = r" \\ ".join(" & ".join(entry.latex() for entry in row) for row in value.rows)
        return rf"$\begin{{bmatrix}} {rows} \end{{bmatrix}}$"

    @property
    def source(self) -> str:
        return f'"{self.value.as_response()}"'

    @property
    def hint(self) -> str:
        entry = f"17*{self.symbols[0]}" if self.symbols else "17"
        if self.vector:
            return f'the entries in order, in quotes, such as "[0.3, {entry}]"'
        return f'the rows in quotes, such as "[[0.3, {entry}], [0, -11]]"'

    @property
    def is_trivial(self) -> bool:
        return all(map(_is_plain, self.value.entries))

    def is_near(self, value: Grid) -> bool:
        places = self._places_off(value)
        is_one_off = places is not None and len(places) == 1 < len(value.entries)
        return is_one_off or self._places_off(value.transposed()) == []


def _is_plain(entry: Formula) -> bool:
    return not entry.symbols and entry() in (0, 1, -1)


def _entry(node: Node) -> Formula:
    formula = checked_formula(node)
    if formula.symbols == {"t"}:
        modes_of(node)  # refuses here, while reading, what is too large to compare
    return formula


def _labelled_column(text: str, symbols: tuple[str, ...]) -> Rows | None:
    """The rows of "x1 = ..., x2 = ...", in the order of the labels."""
    before, *pieces = _ENTRY_LABEL.split(text)
    letters, places, entries = pieces[::3], [*map(int, pieces[1::3])], pieces[2::3]
    if before or len(places) < 2 or len(set(letters)) > 1:
        return None
    if sorted(places) != list(range(1, len(places) + 1)):
        raise Unreadable("An entry is missing or named twice. Number them from 1, once each.")
    ordered = (entry.strip() for _, entry in sorted(zip(places, entries, strict=True)))
    return [[result_of(to_tree(entry, Dialect(symbols)))] for entry in ordered]


def _spaced_column(text: str, symbols: tuple[str, ...]) -> Rows | None:
    """The rows, if the text is a column whose spaces all lie within its entries."""
    try:
        tree = to_tree(text, Dialect(symbols, Layout.MATRIX, spaces_separate=False))
        rows = _rows(tree)
    except Unreadable:
        return None
    if not symbols_in(tree) and _SIGN_OF_AN_ENTRY.search(text):
        return None  # [1 -2; 3 -4] is no column of differences
    return rows if len(rows) > 1 and all(len(row) == 1 for row in rows) else None


def _may_hold_products(plain: Plain) -> bool:
    """Whether only spaces part the entries, and one follows a number, as in [2 cos t 3 sin t]."""
    if not isinstance(plain, str) or "," in plain or "&" in plain:
        return False
    return any(map(_SPACED_COEFFICIENT.search, _INNERMOST_BRACKET.findall(plain)))


def _is_matrix(node: Node) -> bool:
    return any(
        (isinstance(part, Group) and len(part.items) != 1)
        or (isinstance(part, Call) and part.name in ("eye", "diag"))
        for part in walk(node)
    )


def _rows(node: Node) -> Rows:
    match node:
        case Relation((*_, last), operators) if set(operators) == {"="}:
            return _rows(last)
        case Group(_, _, ((only,),)) if not isinstance(only, Group):
            return _rows(only)
        case Group() if node.items and all(isinstance(item, Group) for item in node.items):
            return [row for item in node.items for row in _rows(item)]
        case Group():
            return [list(row) for row in node.rows]
        case Call("eye", (size,)) if 0 < real_value(size) <= MAX_SIDE:
            return _diagonal([Num(Fraction(1))] * int(real_value(size)))
        case Call("diag", entries):
            return _diagonal([entry for item in entries for row in _rows(item) for entry in row])
        case Sum(terms) if all(map(_is_matrix, terms)):
            return _added([_rows(term) for term in terms])
    return _scaled_rows(node) if _is_matrix(node) else [[node]]


def _added(matrices: list[Rows]) -> Rows:
    if len({tuple(map(len, rows)) for rows in matrices}) > 1:
        raise Unreadable("It adds matrices of different shapes. Put commas between entries.")
    return [list(map(Sum, zip(*rows, strict=True))) for rows in zip(*matrices, strict=True)]


def _scaled_rows(node: Node) -> Rows:
    """The rows of a matrix with a common factor outside it."""
    match node:
        case Signed("-", inner):
            return [[Signed("-", entry) for entry in row] for row in _rows(inner)]
        case Quotient(top, bottom) if not _is_matrix(bottom):
            return [[Quotient(entry, bottom) for entry in row] for row in _rows(top)]
        case Product(factors) if sum(map(_is_matrix, factors)) == 1:
            scale = [factor for factor in factors if not _is_matrix(factor)]
            rows = _rows(next(filter(_is_matrix, factors)))
            return [[Product((*scale, entry)) for entry in row] for row in rows]
    raise Unreadable("It is not one matrix. Work it out, and give the rows of the result.")


def _diagonal(entries: list[Node]) -> Rows:
    places = range(len(entries))
    return [[entries[i] if i == j else Num(Fraction(0)) for j in places] for i in places]
