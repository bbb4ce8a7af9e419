"""Exact numbers: how a float becomes a fraction, and how a fraction is written down."""

import math
from decimal import Context, Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

Real = int | float | Fraction


def exact(value: Any) -> Fraction:
    """The rational number that a person meant by `value`.

    A float is read as it was typed and without rounding noise: 0.1 is 1/10, 2 * 0.7 * 3 is 21/5
    and 2 / 3 is 2/3.
    """
    if isinstance(value, Fraction):
        return value
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, str | Decimal):
        return Fraction(value)
    if isinstance(value, complex):
        if value.imag:
            raise ValueError(f"{value} is not a real number")
        value = value.real
    number = float(value)
    if not math.isfinite(number):
        raise ValueError(f"{number} is not a finite number")
    typed = Fraction(repr(number))
    for simple in (Fraction(f"{number:.12g}"), typed.limit_denominator(10_000)):
        if abs(float(simple) - number) <= 4 * math.ulp(number):
            return simple
    return typed


def decimal_digits(value: Fraction) -> str | None:
    """`value` as a terminating decimal, or None if it has none."""
    if pow(10, value.denominator.bit_length(), value.denominator):
        return None
    enough = Context(prec=value.numerator.bit_length() + value.denominator.bit_length() + 1)
    return f"{enough.divide(value.numerator, value.denominator):f}"


def sign(value: Real) -> int:
    return (value > 0) - (value < 0)
