"""A characteristic polynomial in s, whose coefficients may hold symbols such as K."""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import Any

from ..solver.notation import tex
from ..solver.polynomial import Poly
from .base import Answer, Mark, Unreadable, partial, right, wrong
from .grammar.printing import symbol_latex
from .grammar.reading import to_tree
from .grammar.tree import (
    Call,
    Dialect,
    Group,
    Name,
    Node,
    Num,
    Power,
    Product,
    Quotient,
    Relation,
    Signed,
    Sum,
    symbols_in,
    unwrapped,
)
from .plain import Plain
from .values.closeness import MODEST_CREDIT, is_close
from .values.monomials import multiply_out
from .wording import listed, number_text

Powers = tuple[int, ...]


@dataclass(frozen=True)
class SymbolicPoly:
    """Terms from the highest down: the powers of s and of each symbol, and the coefficient."""

    symbols: tuple[str, ...]
    terms: tuple[tuple[Powers, float], ...]

    @property
    def degree(self) -> int:
        return self.terms[0][0][0] if self.terms else -1

    def at(self, **values: float) -> Poly:
        """The polynomial in s with a number for each symbol, as in `at(K=2)`."""
        coefficients = [0.0] * (self.degree + 1)
        for (power, *others), coefficient in self.terms:
            factors = (values[name] ** n for name, n in zip(self.symbols, others, strict=True) if n)
            coefficients[-1 - power] += coefficient * math.prod(factors)
        return Poly([float(number_text(c)) for c in coefficients])

    def linear_in(self, symbol: str = "K") -> tuple[Poly, Poly] | None:
        """(den, num) if the polynomial is den + symbol·num and holds no other symbol."""
        wanted = tuple(int(name == symbol) for name in self.symbols)
        if any(any(powers[1:]) and powers[1:] != wanted for powers, _ in self.terms):
            return None
        parts = [[0.0] * (self.degree + 1) for _ in range(2)]
        for powers, coefficient in self.terms:
            parts[any(powers[1:])][-1 - powers[0]] = float(number_text(coefficient))
        return Poly(parts[0]), Poly(parts[1])

    def as_response(self) -> str:
        return self._written(number_text, str, "%s^%d", "*")

    def latex(self) -> str:
        return self._written(tex, symbol_latex, "%s^{%d}", " ")

    def _written(
        self, number: Callable[[float], str], symbol: Callable[[str], str], power: str, times: str
    ) -> str:
        def raised(names: Iterable[str], powers: Powers) -> list[str]:
            pairs = zip(map(symbol, names), powers, strict=True)
            return [name if n == 1 else power % (name, n) for name, n in pairs if n]

        def term(coefficient: float, factors: list[str]) -> str:
            size = [] if factors and abs(coefficient) == 1 else [number(abs(coefficient))]
            return "-" * (coefficient < 0) + times.join(size + factors)

        written = []
        for degree, group in groupby(self.terms, key=lambda item: item[0][0]):
            parts = [(c, raised(self.symbols, powers[1:])) for powers, c in group]
            variable = raised("s", (degree,))
            if len(parts) > 1 and degree:
                inner = " + ".join(term(*part) for part in parts)
                written.append(f"({inner}){times}{variable[0]}")
            else:
                written += [term(c, factors + variable) for c, factors in parts]
        return " + ".join(written).replace("+ -", "- ") or "0"


class Polynomial(Answer[SymbolicPoly]):
    """A constant multiple is right too, and so is the equation "... = 0"."""

    placeholder = "s"

    def __init__(
        self, key: Any, symbols: Iterable[str] = ("K",), *, tolerance: float | None = None
    ) -> None:
        self.symbols = (symbols,) if isinstance(symbols, str) else tuple(symbols)
        super().__init__(key, tolerance=tolerance)

    def _reader_options(self) -> dict[str, Any]:
        return {"symbols": list(self.symbols)}

    def _read(self, plain: Plain) -> SymbolicPoly:
        names = ("s", *self.symbols)
        node = _one_side(to_tree(plain, Dialect(names, never_below=names)))
        return SymbolicPoly(self.symbols, tuple(multiply_out(node, names).items()))

    def _powers_off(self, value: SymbolicPoly) -> set[int]:
        """The powers of s whose coefficients differ, at the scale that makes them fewest."""
        given, key = dict(value.terms), dict(self.value.terms)
        if not given or not key:
            return {powers[0] for powers in (*given, *key)}
        (own_powers, own), (key_powers, wanted) = value.terms[0], self.value.terms[0]
        moved = (0, *map(operator.sub, key_powers[1:], own_powers[1:]))
        rescaled = {tuple(map(operator.add, p, moved)): c * wanted / own for p, c in given.items()}
        return min((self._differences(terms, key) for terms in (rescaled, given)), key=len)

    def _differences(self, given: Mapping[Powers, float], key: Mapping[Powers, float]) -> set[int]:
        return {
            powers[0]
            for powers in {*given, *key}
            if not is_close(given.get(powers, 0), key.get(powers, 0), self.tolerance, floor=0)
        }

    def _compare(self, value: SymbolicPoly) -> Mark:
        powers = sorted(self._powers_off(value), reverse=True)
        if not powers:
            return right()
        if value.degree != self.value.degree:
            return wrong("Its degree is not right. Count the poles again.")
        places = listed(f"$s^{{{power}}}$" for power in powers)
        message = f"Check the coefficient{'s' if len(powers) > 1 else ''} of {places}."
        return partial(MODEST_CREDIT if len(powers) == 1 and value.degree > 1 else 0, message)

    def show(self, value: SymbolicPoly) -> str:
        return f"${value.latex().strip()}$"

    @property
    def source(self) -> str:
        return f'"{self.value.as_response()}"'

    @property
    def hint(self) -> str:
        last = " + ".join(self.symbols) or "13"
        return f'a polynomial in s in quotes, such as "s^2 + 0.7s + {last}"'

    @property
    def is_trivial(self) -> bool:
        return self.value.degree < 1

    def is_near(self, value: SymbolicPoly) -> bool:
        return value.degree == self.value.degree and len(self._powers_off(value)) <= 1


def _one_side(node: Node) -> Node:
    """The polynomial that an equation, or a list of coefficients, stands for."""
    match node := unwrapped(node):
        case Relation((*_, left, right), operators) if set(operators) == {"="}:
            if len(operators) == 1 and _is_working(left, right):
                return right
            return Sum((left, Signed("-", right)))
        case Call("tf", (num, den)):
            return Quotient(_one_side(num), _one_side(den))
        case Group() if node.items:
            if any("s" in symbols_in(item) for item in node.items):
                raise Unreadable("It is a list. Give one polynomial.")
            powers = enumerate(reversed(node.items))
            return Sum(tuple(Product((c, Power(Name("s"), Num(Fraction(n))))) for n, c in powers))
    return node


def _is_working(left: Node, right: Node) -> bool:
    """Whether the right side only restates the left, as in s(s+1) + K = s^2 + s + K."""
    names = ("s", *sorted(symbols_in(Sum((left, right))) - {"s"}))
    return not multiply_out(Sum((left, Signed("-", right))), names)
