"""The layout of polynomials and products, shared by plain text and LaTeX."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction

from .exact import decimal_digits
from .polynomial import Poly

_S = Poly([1, 0])


@dataclass(frozen=True)
class Power:
    base: Poly
    exponent: int


@dataclass(frozen=True)
class Product:
    """gain · above / below, where all exponents are positive."""

    gain: Fraction
    above: tuple[Power, ...]
    below: tuple[Power, ...]

    @classmethod
    def of(cls, leading: Fraction, powers: Iterable[Power]) -> Product:
        """The multiple of these powers whose ratio of leading coefficients is `leading`."""
        above: Counter[Poly] = Counter()
        below: Counter[Poly] = Counter()
        for power in powers:
            base, exponent = power.base, power.exponent
            if base.roots_at_origin == base.degree:
                base, exponent = _S, exponent * base.degree
            leading /= base.leading**exponent
            (above if exponent > 0 else below)[base] += abs(exponent)
        return cls(leading, _origin_first(above), _origin_first(below))


def _origin_first(exponents: Counter[Poly]) -> tuple[Power, ...]:
    return tuple(Power(base, exponents[base]) for base in sorted(exponents, key=lambda b: b != _S))


def factorise(poly: Poly) -> list[Power]:
    """The factors over the rationals: s + 0.5, but 3s + 1 where a decimal would not end."""
    return [Power(_neatest(base), exponent) for base, exponent in poly.factors()]


def _neatest(monic: Poly) -> Poly:
    whole = monic.primitive()
    has_decimals = all(map(decimal_digits, monic.coefficients))
    return monic if has_decimals or whole.leading > 10_000 else whole


def join_terms(terms: Iterable[str]) -> str:
    """A sum of terms that carry their own minus signs."""
    first, *rest = list(terms) or ["0"]
    return first + "".join(f" - {t[1:]}" if t.startswith("-") else f" + {t}" for t in rest)


@dataclass(frozen=True)
class Style:
    """How a notation writes a number, a power, a product, brackets and a quotient."""

    number: Callable[[Fraction], str]
    power: str
    times: str
    bracket: Callable[[str], str]
    quotient: Callable[[list[str], list[str]], str]

    def raised(self, base: str, exponent: int) -> str:
        return "" if exponent == 0 else base if exponent == 1 else self.power % (base, exponent)

    def term(self, coefficient: Fraction, symbol: str) -> str:
        if symbol and abs(coefficient) == 1:
            return symbol if coefficient > 0 else f"-{symbol}"
        number = self.number(coefficient)
        return f"{number}{self.times}{symbol}" if symbol else number

    def polynomial(self, poly: Poly, variable: str = "s") -> str:
        terms = [
            self.term(poly.coefficient(power), self.raised(variable, power))
            for power in range(poly.degree, -1, -1)
            if poly.coefficient(power)
        ]
        if len(terms) == 2 and poly.degree == 1 and poly.leading < 0 < poly(0):
            terms.reverse()  # 1 - s, not -s + 1
        return join_terms(terms)

    def product(self, product: Product, variable: str = "s", gain_symbol: str = "") -> str:
        if product.gain == 0:
            return "0"
        top, bottom = abs(product.gain), Fraction(1)
        if product.below and decimal_digits(top) is None and top.denominator < 1000:
            top, bottom = Fraction(top.numerator), Fraction(top.denominator)
        minus = "-" if product.gain < 0 else ""
        above = self._side(top, gain_symbol, product.above, variable, bool(minus))
        above[0] = minus + above[0]
        if not product.below:
            return self.times.join(above)
        return self.quotient(above, self._side(bottom, "", product.below, variable, False))

    def _side(
        self, gain: Fraction, symbol: str, powers: tuple[Power, ...], variable: str, negated: bool
    ) -> list[str]:
        parts = [self.number(gain)] if gain != 1 or not (powers or symbol) else []
        parts += [symbol] if symbol else []
        alone = not parts and len(powers) == 1 and powers[0].exponent == 1 and not negated
        for power in powers:
            text = self.polynomial(power.base, variable)
            bare = alone or power.base == _S
            parts.append(self.raised(text if bare else self.bracket(text), power.exponent))
        return parts


def _plain_number(value: Fraction) -> str:
    minus = "-" if value < 0 else ""
    return decimal_digits(value) or f"{minus}({abs(value)})"


def _plain_quotient(above: list[str], below: list[str]) -> str:
    top, bottom = "*".join(above), "*".join(below)
    top = f"({top})" if len(above) == 1 and _is_bare_sum(top) else top
    return f"{top}/({bottom})" if len(below) > 1 or _is_bare_sum(bottom) else f"{top}/{bottom}"


def _is_bare_sum(text: str) -> bool:
    depth = 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if character == " " and depth == 0:
            return True
    return False


PLAIN = Style(_plain_number, "%s^%d", "*", lambda text: f"({text})", _plain_quotient)
