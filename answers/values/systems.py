"""Reading a rational function of s, exactly and with a bound on the work."""

import cmath
import operator
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any

from ...solver.polynomial import Poly
from ...solver.system import System, s
from ..base import Blank, Unreadable
from ..grammar.evaluate import evaluate, not_arithmetic, real_value
from ..grammar.limits import MAX_BITS, MAX_COEFFICIENT, MAX_DEGREE
from ..grammar.reading import result_of, to_tree
from ..grammar.tree import (
    Call,
    Dialect,
    Group,
    Name,
    Node,
    Num,
    Power,
    Product,
    Quotient,
    Signed,
    Sum,
    symbols_in,
    unwrapped,
)
from ..plain import Plain, to_plain

_ZERO, _ONE = System(0), System(1)
_TOO_HIGH = f"Its degree is above {MAX_DEGREE}, or its numbers are too long. Simplify it."


def parse_system(text: Any, *, drop_gain: bool = False) -> System:
    """The transfer function that the text stands for. Raises Unreadable.

    Decimals are exact and no factor is cancelled. With `drop_gain` an overall factor K is
    allowed, and left out.
    """
    try:
        if not drop_gain:
            return read_system(to_plain(text))
        node = result_of(to_tree(to_plain(text), Dialect(("s", "K"))))
        once, twice, thrice = (system_of(node, gain) for gain in (1, 2, 3))
    except Blank:
        raise Unreadable("It is blank. Give a function of `s`, such as `10/(s+2)`.") from None
    except ZeroDivisionError:
        raise Unreadable("It divides by zero. Check the denominators.") from None
    except (ArithmeticError, ValueError, RecursionError):
        raise Unreadable("A number in it cannot be worked out. Check it.") from None
    if "K" in symbols_in(node) and (twice != 2 * once or thrice != 3 * once):
        raise Unreadable("`K` must multiply the whole function, as in `K(s+1)/(s(s+2))`.")
    return once


def system_tree(plain: Plain) -> Node:
    return result_of(to_tree(plain, Dialect(("s",))))


def read_system(plain: Plain) -> System:
    return system_of(system_tree(plain))


def system_of(node: Node, gain: int = 1) -> System:
    """The system that a tree stands for, with this value for K."""
    match node:
        case Group(_, _, ((Group() as num, Group() as den),)):
            node = Call("tf", (num, den))
        case Group(_, _, ((num, Group() as den),)) if not symbols_in(num):
            node = Call("tf", (num, den))
    system = _real(_value(node, gain))
    typed = [abs(c) for poly in (system.num, system.den) for c in poly.coefficients if c]
    sizes = [*typed, *(size / abs(system.den.leading) for size in typed)]
    if not all(1 / MAX_COEFFICIENT < size < MAX_COEFFICIENT for size in sizes):
        raise Unreadable("A coefficient is far too large or too small. Check the powers of ten.")
    return system


def exact_constant(node: Node) -> Fraction:
    """The value of a tree with no symbols: exact if it is rational arithmetic."""
    return _real(_value(node, 1)).num.leading


@dataclass(frozen=True)
class _Complex:
    """real + j·imaginary, which is what factors such as (s + 1 − 2j) pass through."""

    real: System
    imaginary: System = _ZERO

    def __post_init__(self) -> None:
        for poly in (self.real.num, self.real.den, self.imaginary.num, self.imaginary.den):
            raw = poly.flint
            if raw.degree() > MAX_DEGREE or raw.numer().height_bits() > MAX_BITS:
                raise Unreadable(_TOO_HIGH)
            if raw.denom().bit_length() > MAX_BITS:
                raise Unreadable(_TOO_HIGH)

    def __add__(self, other: "_Complex") -> "_Complex":
        if self.imaginary.num or other.imaginary.num:
            return _Complex(self.real + other.real, self.imaginary + other.imaginary)
        return _Complex(self.real + other.real)

    def __mul__(self, other: "_Complex") -> "_Complex":
        if not (self.imaginary.num or other.imaginary.num):
            return _Complex(self.real * other.real)
        real = self.real * other.real - self.imaginary * other.imaginary
        imaginary = self.real * other.imaginary + self.imaginary * other.real
        return _Complex(real.cancelled(), imaginary.cancelled())

    def inverse(self) -> "_Complex":
        if not self.imaginary.num:
            return _Complex(self.real**-1)
        size = self.real**2 + self.imaginary**2
        return _Complex((self.real / size).cancelled(), (-self.imaginary / size).cancelled())


def _real(value: _Complex) -> System:
    if value.imaginary.num:
        probe = 0.7 + 1.3j
        if abs(value.imaginary(probe)) > 1e-9 * abs(value.real(probe)):
            raise Unreadable("Its coefficients are not real. Complex roots come in pairs.")
    return value.real


def _constant(value: complex) -> _Complex:
    if not cmath.isfinite(value):
        raise Unreadable("A coefficient is not finite. Check it.")
    return _Complex(System(float(value.real)), System(float(value.imag)))


def _value(node: Node, gain: int) -> _Complex:
    match node := unwrapped(node):
        case Num(number):
            return _Complex(System(number))
        case Name("s"):
            return _Complex(s)
        case Name("K"):
            return _Complex(System(gain))
        case Signed("-", operand):
            return _Complex(System(-1)) * _value(operand, gain)
        case Sum(terms):
            return reduce(operator.add, (_value(term, gain) for term in terms))
        case Product(factors):
            return reduce(operator.mul, (_value(factor, gain) for factor in factors))
        case Quotient(top, bottom):
            return _value(top, gain) * _value(bottom, gain).inverse()
        case Power(base, exponent) if not symbols_in(exponent):
            power = real_value(exponent)
            if power.is_integer() and (abs(power) <= MAX_DEGREE or symbols_in(base)):
                return _power(_value(base, gain), int(power))
        case Call("tf", (num, den)):
            return _from_coefficients(_coefficients(num), _coefficients(den))
        case Call("zpk", (zeros, poles, factor)):
            return _value(factor, gain) * _from_roots(zeros) * _from_roots(poles).inverse()
    if not symbols_in(node):
        return _constant(evaluate(node))
    if isinstance(node, Call | Power):
        raise Unreadable("It is not a ratio of polynomials in `s`. Use whole powers of `s` only.")
    raise not_arithmetic(node)


def _power(base: _Complex, power: int) -> _Complex:
    if abs(power) > MAX_DEGREE:
        raise Unreadable(_TOO_HIGH)
    if power < 0:
        base = base.inverse()
    if base.imaginary.num or base.real.num.degree * power > MAX_DEGREE:
        return reduce(operator.mul, [base] * abs(power), _Complex(_ONE))
    return _Complex(base.real ** abs(power))


def _entries(node: Node) -> tuple[Node, ...]:
    node = unwrapped(node)
    entries = node.items if isinstance(node, Group) else (node,)
    if any(map(symbols_in, entries)):
        raise Unreadable("Coefficients and roots must be numbers. Write the function out in `s`.")
    return entries


def _coefficients(node: Node) -> list[Fraction]:
    entries = _entries(node)
    if not entries or len(entries) > MAX_DEGREE + 1:
        raise Unreadable(f"A list of coefficients needs 1 to {MAX_DEGREE + 1} numbers.")
    return [e.value if isinstance(e, Num) else exact_constant(e) for e in entries]


def _from_roots(node: Node) -> _Complex:
    factors = (_value(Sum((Name("s"), Signed("-", root))), 1) for root in _entries(node))
    return reduce(operator.mul, factors, _Complex(_ONE))


def _from_coefficients(num: list[Fraction], den: list[Fraction]) -> _Complex:
    bottom = Poly(den)
    monic = enumerate(bottom.monic().coefficients[1:], 1)
    scale = max((abs(float(c)) ** (1 / k) for k, c in monic), default=0) or 1
    return _Complex(System(_without_residue(num, scale), _without_residue(den, scale)))


def _without_residue(coefficients: list[Fraction], scale: float) -> list[Fraction]:
    """Zero for each 8.9e-16 that floating point leaves where terms should have cancelled."""
    sizes = [abs(float(c)) for c in coefficients]
    weighted = [size / scale**place for place, size in enumerate(sizes)]
    return [
        Fraction(0)
        if size < 1e-12 * max(sizes)
        and weight < 1e-10 * max(weighted)
        and c.numerator.bit_length() > 36
        else c
        for c, size, weight in zip(coefficients, sizes, weighted, strict=True)
    ]
