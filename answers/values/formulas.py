"""A formula in named symbols, and the comparison of two by their values."""

import cmath
import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from ..base import Unreadable
from ..grammar.evaluate import evaluate
from ..grammar.printing import to_latex, to_text
from ..grammar.tree import Node, Num, Quotient, symbols_in
from .closeness import is_close

_SAMPLES = 25
_DECADES = 4
_NUDGE = 1e-6


@dataclass(frozen=True)
class Formula:
    """A formula as it was typed. Call it with a value for each symbol: `formula(t=0.5)`."""

    node: Node

    def __call__(self, **values: complex) -> complex:
        return evaluate(self.node, values)

    @property
    def symbols(self) -> set[str]:
        return symbols_in(self.node)

    def reciprocal(self) -> "Formula":
        return Formula(Quotient(Num(Fraction(1)), self.node))

    def as_response(self) -> str:
        return to_text(self.node)

    def latex(self) -> str:
        return to_latex(self.node).strip()


def checked_formula(node: Node) -> Formula:
    """The formula of a tree; raises if it has no value at any trial point."""
    formula = Formula(node)
    formula.latex()
    if not formula.symbols:
        if cmath.isnan(formula()):
            raise Unreadable("Its value is undefined. Check it.")
    elif all(_value(formula, point) is None for point in _points(formula.symbols)):
        raise Unreadable("It has no finite value. Check the denominators and the powers.")
    return formula


def _value(formula: Formula, point: Mapping[str, float]) -> complex | None:
    try:
        value = formula(**point)
    except (ArithmeticError, ValueError):
        return None
    return value if cmath.isfinite(value) else None


def _points(symbols: set[str]) -> Iterator[dict[str, float]]:
    """Positive values of very different sizes, so that each term leads somewhere."""
    draws = random.Random(1)
    names = sorted(symbols)
    for _ in range(_SAMPLES // 3):
        yield {name: draws.uniform(0.1, 1) for name in names}
    for sample in range(_SAMPLES):
        first = _DECADES * (2 * (sample + 0.37) / _SAMPLES - 1)
        exponents = [first, *(draws.uniform(-_DECADES, _DECADES) for _ in names[1:])]
        yield {name: 10**exponent for name, exponent in zip(names, exponents, strict=False)}


def _rounding_reach(key: Formula, point: dict[str, float], value: complex) -> float:
    """How far the key moves, per unit of relative change, when its symbols are nudged.

    Near a zero or a pole a rounded coefficient moves the value by far more than its own error.
    """
    nudged = (_value(key, {**point, name: x * (1 + _NUDGE)}) for name, x in point.items())
    return sum(abs(other - value) for other in nudged if other is not None) / _NUDGE


def same_values(given: Formula, key: Formula, tolerance: float, scale: complex = 1) -> bool:
    """Whether `given` is `scale` times the key at every trial point where the key has a value."""
    symbols = given.symbols | key.symbols
    if not symbols:
        return is_close(given(), key() if scale == 1 else scale * key(), tolerance)
    for point in _points(symbols):
        wanted = _value(key, point)
        if wanted is None or abs(wanted) > 1e100:
            continue
        value = _value(given, point)
        if value is None:
            if max(point.values()) <= 1 and min(point.values()) >= 0.1:
                return False
            continue
        value /= scale
        if not is_close(value, wanted, tolerance, floor=1e-12):
            reach = _rounding_reach(key, point, wanted)
            if abs(value - wanted) > max(tolerance * reach / 4, 1e-100):
                return False
    return True


def constant_ratio(given: Formula, key: Formula, tolerance: float) -> complex | None:
    """The factor by which the two differ, if it is the same everywhere."""
    point = next(_points(given.symbols | key.symbols))
    value, wanted = _value(given, point), _value(key, point)
    if not value or not wanted:
        return None
    return value / wanted if same_values(given, key, tolerance, value / wanted) else None
