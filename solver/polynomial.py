"""Polynomials with exact rational coefficients."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from numbers import Number
from typing import Any

from flint import fmpq_poly

from .exact import Real, exact
from .roots import certified_roots, midpoint, to_fmpq, to_fraction


class Poly:
    """An immutable polynomial, given highest power first: `Poly([1, 3, 2])` is s² + 3s + 2."""

    __array_ufunc__ = None  # so that a numpy number on the left defers to this class

    def __init__(self, coefficients: Iterable[Any] | fmpq_poly = ()) -> None:
        if not isinstance(coefficients, fmpq_poly):
            coefficients = fmpq_poly([to_fmpq(exact(c)) for c in coefficients][::-1])
        self._flint = coefficients

    @classmethod
    def from_roots(cls, roots: Iterable[complex | Fraction]) -> Poly:
        """The monic polynomial with these roots. Complex roots come in conjugate pairs."""
        parts = Counter((exact(root.real), exact(root.imag)) for root in roots)
        product = cls([1])
        for (real, imag), count in parts.items():
            if parts[real, -imag] != count:
                raise ValueError(f"the root {complex(real, imag)} has no conjugate")
            if imag == 0:
                product *= cls([1, -real]) ** count
            elif imag > 0:
                product *= cls([1, -2 * real, real**2 + imag**2]) ** count
        return product

    @property
    def flint(self) -> fmpq_poly:
        """A copy for python-flint."""
        return fmpq_poly(self._flint)

    @cached_property
    def coefficients(self) -> tuple[Fraction, ...]:
        """Highest power first. The zero polynomial has the one coefficient 0."""
        return tuple(to_fraction(c) for c in self._flint.coeffs()[::-1]) or (Fraction(0),)

    @property
    def degree(self) -> int:
        """The highest power; -1 for the zero polynomial."""
        return self._flint.degree()

    @property
    def leading(self) -> Fraction:
        return self.coefficients[0]

    @property
    def roots_at_origin(self) -> int:
        return next((n for n, c in enumerate(reversed(self.coefficients)) if c), 0)

    def coefficient(self, power: int) -> Fraction:
        return self.coefficients[-1 - power] if 0 <= power <= self.degree else Fraction(0)

    def __call__(self, x: Any) -> Any:
        """The value at x: exact for an int, a Fraction or a Poly, and otherwise in floats."""
        if isinstance(x, Poly):
            return Poly(self._flint(x._flint))
        if isinstance(x, int | Fraction):
            return to_fraction(self._flint(to_fmpq(x)))
        value = 0 * x
        for coefficient in self.coefficients:
            value = value * x + float(coefficient)
        return value

    def __add__(self, other: Poly | Real) -> Poly:
        if not isinstance(other, Poly | Number):
            return NotImplemented
        return Poly(self._flint + as_poly(other)._flint)

    def __mul__(self, other: Poly | Real) -> Poly:
        if not isinstance(other, Poly | Number):
            return NotImplemented
        return Poly(self._flint * as_poly(other)._flint)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Poly:
        return Poly(-self._flint)

    def __sub__(self, other: Poly | Real) -> Poly:
        return self + -other

    def __rsub__(self, other: Real) -> Poly:
        return -self + other

    def __truediv__(self, number: Real) -> Poly:
        if not isinstance(number, Number):
            return NotImplemented
        return self * (1 / exact(number))

    def __pow__(self, power: int) -> Poly:
        if power < 0:
            raise ValueError("a polynomial has no negative power: use a System")
        return Poly(self._flint ** int(power))

    def __divmod__(self, other: Poly) -> tuple[Poly, Poly]:
        quotient, remainder = divmod(self._flint, as_poly(other)._flint)
        return Poly(quotient), Poly(remainder)

    def __floordiv__(self, other: Poly) -> Poly:
        return divmod(self, other)[0]

    def __mod__(self, other: Poly) -> Poly:
        return divmod(self, other)[1]

    def __bool__(self) -> bool:
        return self.degree >= 0

    def __eq__(self, other: object) -> bool:
        return self._flint == other._flint if isinstance(other, Poly) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.coefficients)

    def __reduce__(self) -> tuple[type[Poly], tuple[tuple[Fraction, ...]]]:
        return Poly, (self.coefficients,)

    def __repr__(self) -> str:
        terms = (str(c) if c.denominator == 1 else repr(str(c)) for c in self.coefficients)
        return f"Poly([{', '.join(terms)}])"

    def __str__(self) -> str:
        from .writing import PLAIN  # which builds on this module

        return PLAIN.polynomial(self)

    def gcd(self, other: Poly) -> Poly:
        """The monic greatest common divisor."""
        return Poly(self._flint.gcd(other._flint))

    def derivative(self) -> Poly:
        return Poly(self._flint.derivative())

    def monic(self) -> Poly:
        return self / self.leading if self else self

    def primitive(self) -> Poly:
        """The positive multiple whose coefficients are integers with no common factor."""
        whole = self._flint.numer()
        return Poly(fmpq_poly(whole) / whole.content()) if self else self

    def shifted(self, by: Real) -> Poly:
        """p(s + by), whose roots lie `by` further left."""
        return self(Poly([1, by]))

    def mirrored(self) -> Poly:
        """p(−s)."""
        return self(Poly([-1, 0]))

    def factors(self) -> list[tuple[Poly, int]]:
        """The monic irreducible factors over the rationals with their powers, simplest first."""
        found = [(Poly(factor).monic(), power) for factor, power in self._flint.factor()[1]]
        return sorted(found, key=lambda f: (f[0].degree, abs(f[0](0)), f[0].coefficients))

    def without_roots_of(self, other: Poly) -> Poly:
        """This polynomial with every root that it shares with `other` divided out."""
        rest = self
        while rest and (common := rest.gcd(other)).degree > 0:
            rest //= common
        return rest

    def roots(self) -> list[complex]:
        """The roots with multiplicity, from left to right.

        A real root has an imaginary part of exactly 0, a root on the imaginary axis has a real
        part of exactly 0, and the sign of every other part is certain.
        """
        return list(self._roots)

    @cached_property
    def _roots(self) -> list[complex]:
        roots: list[complex] = []
        for factor, power in self.factors():
            if factor.degree == 1:
                roots += [complex(-factor.coefficient(0))] * power
            else:
                roots += [complex(root) for root in certified_roots(factor._flint, 64)] * power
        return sorted(roots, key=lambda root: (root.real, root.imag))

    def real_roots(self) -> list[Fraction]:
        """The distinct real roots in order: exact if rational, and otherwise to 128 bits."""
        roots: list[Fraction] = []
        for factor, _ in self.factors():
            if factor.degree == 1:
                roots.append(-factor.coefficient(0))
            else:
                balls = certified_roots(factor._flint)
                roots += [midpoint(ball.real) for ball in balls if ball.imag.is_zero()]
        return sorted(roots)

    def is_stable(self) -> bool:
        """Whether every root has a negative real part, by Routh's test."""
        upper, lower = list(self.monic().coefficients[::2]), list(self.monic().coefficients[1::2])
        while lower:
            if lower[0] <= 0:
                return False
            ratio = upper[0] / lower[0]
            below = [a - ratio * b for a, b in zip(upper[1:], [*lower[1:], 0], strict=False)]
            upper, lower = lower, below
        return bool(self)


def as_poly(value: Any) -> Poly:
    """A Poly from a Poly, a number, coefficients, or a System with a constant denominator."""
    if isinstance(value, Poly):
        return value
    if isinstance(getattr(value, "den", None), Poly):
        if value.den.degree > 0:
            raise ValueError(f"{value} is not a polynomial")
        return value.num / value.den.leading
    is_list = isinstance(value, Iterable) and not isinstance(value, str)
    return Poly(value if is_list else [value])
