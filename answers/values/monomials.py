"""Multiplying out a polynomial in s whose coefficients hold symbols."""

import operator
from collections import defaultdict
from functools import reduce

from ..base import Unreadable
from ..grammar.evaluate import evaluate, not_arithmetic, real_value
from ..grammar.limits import MAX_DEGREE, MAX_TERMS
from ..grammar.tree import (
    Call,
    Name,
    Node,
    Power,
    Product,
    Quotient,
    Signed,
    Sum,
    symbols_in,
    unwrapped,
)
from .closeness import without_noise

#: The coefficient of each product of powers; the powers are in the order of the names.
Terms = dict[tuple[int, ...], complex]

_NOT_POLYNOMIAL = "It is not a polynomial. Clear the fractions, and use whole powers only."
_MAX_PRODUCTS = 50_000


def multiply_out(node: Node, names: tuple[str, ...]) -> dict[tuple[int, ...], float]:
    """The terms of a tree. A symbol may have a negative power, as in b/m; the first name not."""
    terms = {powers: without_noise(c) for powers, c in _Expander(names).terms(node).items()}
    if any(powers[0] < 0 for powers in terms):
        raise Unreadable(_NOT_POLYNOMIAL)
    if any(c.imag or not abs(c) < 1e300 for c in terms.values()):
        raise Unreadable("Its coefficients must be real and finite. Check them.")
    return {powers: c.real for powers, c in sorted(terms.items(), reverse=True)}


def _collected(pairs: list[tuple[tuple[int, ...], complex]]) -> Terms:
    totals: Terms = defaultdict(complex)
    sizes: dict[tuple[int, ...], float] = defaultdict(float)
    for powers, coefficient in pairs:
        totals[powers] += coefficient
        sizes[powers] += abs(coefficient)
    if len(totals) > MAX_TERMS or any(max(map(abs, powers)) > MAX_DEGREE for powers in totals):
        raise Unreadable(f"It has over {MAX_TERMS} terms or a degree above {MAX_DEGREE}. Check it.")
    return {p: c for p, c in totals.items() if c and not abs(c) < 1e-13 * sizes[p]}


class _Expander:
    def __init__(self, names: tuple[str, ...]) -> None:
        self.names = names
        self.constant = (0,) * len(names)
        self.products_left = _MAX_PRODUCTS

    def terms(self, node: Node) -> Terms:
        match node := unwrapped(node):
            case Name(name) if name in self.names:
                return {tuple(int(name == other) for other in self.names): 1}
            case Signed("-", operand):
                return {powers: -c for powers, c in self.terms(operand).items()}
            case Sum(terms):
                return _collected([pair for term in terms for pair in self.terms(term).items()])
            case Product(factors):
                return reduce(self.times, map(self.terms, factors))
            case Quotient(top, bottom):
                return self.times(self.terms(top), self.inverse(self.terms(bottom)))
            case Power(base, exponent) if symbols_in(base) and not symbols_in(exponent):
                return self.power(self.terms(base), real_value(exponent))
        if not symbols_in(node):
            return _collected([(self.constant, evaluate(node))])
        raise (
            Unreadable(_NOT_POLYNOMIAL) if isinstance(node, Call | Power) else not_arithmetic(node)
        )

    def times(self, first: Terms, second: Terms) -> Terms:
        self.products_left -= len(first) * len(second)
        if self.products_left < 0:
            raise Unreadable("It is too large to multiply out. Simplify it.")
        return _collected(
            [
                (tuple(map(operator.add, left, right)), a * b)
                for left, a in first.items()
                for right, b in second.items()
            ]
        )

    def inverse(self, terms: Terms) -> Terms:
        if not terms:
            raise ZeroDivisionError
        if len(terms) > 1:
            raise Unreadable(_NOT_POLYNOMIAL)
        return {tuple(-power for power in powers): 1 / c for powers, c in terms.items()}

    def power(self, base: Terms, exponent: float) -> Terms:
        if abs(exponent) > MAX_DEGREE:
            raise Unreadable(f"Its degree is above {MAX_DEGREE}. Check the powers.")
        if not exponent.is_integer():
            raise Unreadable(_NOT_POLYNOMIAL)
        factor = base if exponent >= 0 else self.inverse(base)
        return reduce(self.times, [factor] * int(abs(exponent)), {self.constant: 1})
