"""A formula in named symbols, which stand for positive quantities."""

import re
from collections.abc import Iterable
from typing import Any

from ..solver.errors import InputError
from .base import Answer, Mark, Unreadable, partial, right, wrong
from .grammar.printing import symbol_latex
from .grammar.reading import clean, result_of, to_tree
from .grammar.tree import Dialect
from .plain import Plain
from .values.closeness import MODEST_CREDIT, is_close
from .values.formulas import Formula, checked_formula, constant_ratio, same_values
from .wording import listed

_BOUND = re.compile(r"([A-Za-z]\w*) *([<>])")


class Expression(Answer[Formula]):
    """Right if it has the key's value at trial points that span eight decades of each symbol.

    With `bound="z <"` the formula is an upper bound on z, and may come inside its inequality.
    """

    def __init__(
        self,
        key: Any,
        symbols: Iterable[str] = ("s", "K"),
        *,
        tolerance: float | None = None,
        bound: str | None = None,
    ) -> None:
        if bound is not None and not _BOUND.fullmatch(bound):
            raise InputError(f'A bound is a name and a side, such as "z <", not {bound!r}.')
        self.bound = bound
        self.symbols = (symbols,) if isinstance(symbols, str) else tuple(symbols)
        super().__init__(key, tolerance=tolerance)

    def _reader_options(self) -> dict[str, Any]:
        return {"symbols": list(self.symbols), "bound": self.bound}

    def _read(self, plain: Plain) -> Formula:
        match plain:
            case str(text) | {"$": "math", "text": str(text)} if self.bound:
                plain = _bound_in(text, self.bound) or plain
        return checked_formula(result_of(to_tree(plain, Dialect(self.symbols, never_below=()))))

    def _compare(self, value: Formula) -> Mark:
        key, tolerance = self.value, self.tolerance
        if same_values(value, key, tolerance):
            return right()
        ratio = constant_ratio(value, key, tolerance)
        if ratio and is_close(ratio, -1, tolerance):
            return wrong("It is right but for its sign.", "sign")
        if ratio and key.symbols:
            return partial(MODEST_CREDIT, "Its form is right, but a constant factor is not.")
        if key.symbols and same_values(value, key.reciprocal(), tolerance):
            return wrong("It is upside down: check which way you divided.", "reciprocal")
        if absent := sorted(key.symbols - value.symbols):
            names = listed(f"${symbol_latex(name).strip()}$" for name in absent)
            return wrong(f"The answer should depend on {names}.")
        return wrong("This is not the right formula.")

    def show(self, value: Formula) -> str:
        return f"${value.latex()}$"

    @property
    def source(self) -> str:
        return f'"{self.value.as_response()}"'

    @property
    def hint(self) -> str:
        first = self.symbols[0] if self.symbols else "pi"
        names = f" in {listed(self.symbols)}" if self.symbols else ""
        return f'a formula{names} in quotes, such as "17*{first}/({first}^2 + 0.3)"'

    @property
    def is_trivial(self) -> bool:
        return not self.value.symbols and abs(self.value()) in (0, 1, float("inf"))

    def is_near(self, value: Formula) -> bool:
        ratio = constant_ratio(value, self.value, self.tolerance)
        return ratio is not None and 0.25 <= abs(ratio) <= 4


def _bound_in(text: str, bound: str) -> str | None:
    """The f of z < f, f > z or 0 < z < f, for the bound "z <". None if there is no inequality."""
    name, side = bound[:-1].strip(), bound[-1]
    pieces = [piece.strip() for piece in re.split(r"([<>])=?", clean(text))]
    operands, signs = pieces[::2], set(pieces[1::2])
    if not signs:
        return None
    if side not in signs:
        operands.reverse()
    *before, formula = operands
    if len(signs) == 1 and formula and (before == [name] or (before, side) == (["0", name], "<")):
        return formula
    raise Unreadable(f"It is not of the form `{name} {side} ...`. Give the bound alone.")
