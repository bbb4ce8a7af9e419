"""Transfer functions: exact rational functions of s."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from numbers import Number
from typing import Any, NoReturn

from .exact import Real, exact, sign
from .polynomial import Poly, as_poly
from .writing import PLAIN, Power, Product, factorise


@dataclass(frozen=True)
class _Piece:
    """A factor as it was built. A sum is printed as typed; bare coefficients are factored."""

    poly: Poly
    power: int
    is_sum: bool = False


class System:
    """An immutable rational function of s, such as `10 * (s + 2) / (s**2 * (s + 5))`.

    Products and quotients never cancel, because a cancelled pole still decides stability. Sums
    use the least common denominator. A system remembers the factors it was written with, and
    prints that way.
    """

    __array_ufunc__ = None  # so that a numpy number on the left defers to this class

    def __init__(self, num: Any, den: Any = 1) -> None:
        top, bottom = as_poly(num), as_poly(den)
        if not bottom:
            raise ZeroDivisionError("the denominator of a transfer function cannot be zero")
        if bottom.degree == 0:
            top, bottom = top / bottom.leading, Poly([1])
        self._num, self._den = top, bottom
        self._pieces = tuple(
            _Piece(poly, power) for poly, power in ((top, 1), (bottom, -1)) if poly.degree > 0
        )

    @property
    def num(self) -> Poly:
        return self._num

    @property
    def den(self) -> Poly:
        return self._den

    @property
    def relative_degree(self) -> int:
        """Poles minus zeros; negative for an improper system."""
        return self.den.degree - self.num.degree

    def __call__(self, x: Any) -> Any:
        """The value at x: exact for an int or a Fraction, and otherwise in floats."""
        return self.num(x) / self.den(x)

    def poles(self) -> list[complex]:
        return self.den.roots()

    def zeros(self) -> list[complex]:
        return self.num.roots()

    def is_stable(self) -> bool:
        """Whether every pole, cancelled or not, has a negative real part."""
        return self.den.is_stable()

    def cancelled(self) -> System:
        """The same function in lowest terms."""
        common = self.num.gcd(self.den)
        return System(self.num // common, self.den // common) if common.degree > 0 else self

    def characteristic(self, gain: Real = 1) -> Poly:
        """den + gain·num: the closed-loop polynomial of this loop under negative feedback."""
        return self.den + gain * self.num

    def feedback(self, H: Any = 1) -> System:
        """G / (1 + GH): negative feedback through H, with nothing cancelled."""
        path = as_system(H)
        closed = (self * path).characteristic()
        pieces = [p for p in self._pieces if p.power > 0]
        pieces += [replace(p, power=-p.power) for p in path._pieces if p.power < 0]
        return _built(self.num * path.den, closed, [*pieces, _Piece(closed, -1, is_sum=True)])

    def dc_gain(self) -> Fraction | float:
        """The limit as s falls to 0: a Fraction, or ±inf with a pole at the origin."""
        reduced = self.cancelled()
        if order := reduced.den.roots_at_origin:
            return math.inf * sign(reduced.num(0) * reduced.den.coefficient(order))
        return reduced(0)

    def as_written(self) -> Product:
        """The gain and the factors that this system was built from."""
        powers: list[Power] = []
        for piece in self._pieces:
            inner = [Power(piece.poly, 1)] if piece.is_sum else factorise(piece.poly)
            powers += [Power(p.base, p.exponent * piece.power) for p in inner]
        return Product.of(self.num.leading / self.den.leading, powers)

    def to_control(self) -> Any:
        import control

        return control.tf(*([float(c) for c in p.coefficients] for p in (self.num, self.den)))

    def to_sympy(self) -> Any:
        import sympy

        variable = sympy.Symbol("s")
        top, bottom = (sympy.Poly(p.coefficients, variable) for p in (self.num, self.den))
        return top.as_expr() / bottom.as_expr()

    def __add__(self, other: Operand) -> System:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        that = as_system(other)
        common = self.den.gcd(that.den)
        extra = that.den // common
        top = self.num * extra + that.num * (self.den // common)
        pieces = [_Piece(top, 1, is_sum=True), *(p for p in self._pieces if p.power < 0)]
        if common.degree > 0:
            pieces.append(_Piece(extra, -1))
        else:
            pieces += [p for p in that._pieces if p.power < 0]
        return _built(top, self.den * extra, pieces)

    def __mul__(self, other: Operand) -> System:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        that = as_system(other)
        return _built(self.num * that.num, self.den * that.den, [*self._pieces, *that._pieces])

    def __pow__(self, power: Real) -> System:
        if exact(power).denominator != 1:
            raise ValueError("a transfer function can only be raised to a whole power")
        whole = int(power)
        top, bottom = (self.num, self.den) if whole >= 0 else (self.den, self.num)
        pieces = [replace(p, power=p.power * whole) for p in self._pieces]
        return _built(top ** abs(whole), bottom ** abs(whole), pieces)

    def __xor__(self, power: object) -> NoReturn:
        raise TypeError("in Python a power is written s**2, not s^2")

    def __truediv__(self, other: Operand) -> System:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        return self * as_system(other) ** -1

    def __radd__(self, other: Operand) -> System:
        return as_system(other) + self

    def __rmul__(self, other: Operand) -> System:
        return as_system(other) * self

    def __rtruediv__(self, other: Operand) -> System:
        return as_system(other) / self

    def __neg__(self) -> System:
        return self * -1

    def __pos__(self) -> System:
        return self

    def __sub__(self, other: Operand) -> System:
        return self + -other

    def __rsub__(self, other: Operand) -> System:
        return -self + other

    def _identity(self) -> tuple[Poly, Poly]:
        return self.num / self.den.leading, self.den.monic()

    def __eq__(self, other: object) -> bool:
        """The same gain, zeros and poles. Compare `cancelled()` to ignore common factors."""
        if not isinstance(other, System):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __str__(self) -> str:
        return PLAIN.product(self.as_written())

    def __repr__(self) -> str:
        return f"<System {self}>"


Operand = System | Poly | Real
_OPERANDS = (System, Poly, Number)


def _built(num: Poly, den: Poly, pieces: list[_Piece]) -> System:
    system = System(num, den)
    system._pieces = tuple(p for p in pieces if p.poly.degree > 0 and p.power)
    return system


def unfactored(poly: Poly) -> System:
    """A polynomial as a System that prints multiplied out."""
    return _built(poly, Poly([1]), [_Piece(poly, 1, is_sum=True)])


def as_system(value: Any) -> System:
    """A System from a System, a Poly, coefficients or a number."""
    return value if isinstance(value, System) else System(value)


s = System([1, 0])
