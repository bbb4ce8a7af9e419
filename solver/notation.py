"""LaTeX for numbers, polynomials and systems, as a textbook prints them. No dollar signs."""

import math
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from numbers import Complex, Rational, Real
from typing import Any

from .exact import decimal_digits, exact
from .polynomial import Poly
from .system import System, as_system
from .writing import Power, Product, Style

_LONGEST_DECIMAL = 12  # characters


def tex(value: Any, variable: str = "s", *, digits: int = 4, gain: str = "") -> str:
    """LaTeX for a number, a list of numbers, a Poly, a System or a sympy object.

    A float has `digits` significant digits. A System keeps the factors it was written with, and
    `gain="K"` puts that symbol in its numerator. A list joins conjugate pairs with ±.
    """
    if isinstance(value, str):
        return value
    if isinstance(value, System):
        return _style_for(value).product(value.as_written(), variable, gain)
    if isinstance(value, Poly):
        return LATEX.polynomial(value, variable)
    if type(value).__module__.partition(".")[0] == "sympy":
        import sympy

        return sympy.latex(value, imaginary_unit="j")
    if isinstance(value, Rational):
        return _fraction(exact(value), digits)
    if isinstance(value, Real):
        return _float(float(value), digits)
    if isinstance(value, Complex):
        return _complex(complex(value), digits)
    if isinstance(value, Iterable):
        return _list(list(value), variable, digits)
    raise TypeError(f"cannot typeset a {type(value).__name__}")


def expanded(system: Any, variable: str = "s", *, gain: str = "") -> str:
    """The numerator and denominator multiplied out."""
    system = as_system(system)
    style = _style_for(system)
    top, bottom = style.polynomial(system.num, variable), style.polynomial(system.den, variable)
    if gain:
        powers = [Power(system.num, 1)] if system.num.degree > 0 else []
        top = style.product(Product.of(system.num.leading, powers), variable, gain)
    return top if system.den.degree == 0 else _quotient([top], [bottom])


def factored(system: Any, variable: str = "s", *, gain: str = "") -> str:
    """The numerator and denominator factored over the rationals, with nothing cancelled."""
    system = as_system(system)
    return tex(System(system.num, system.den), variable, gain=gain)


def signed(number: Any) -> str:
    """A number as a later term of a sum: "+ 3" or "- 3"."""
    return f"- {tex(-number)}" if number < 0 else f"+ {tex(number)}"


def bracketed(latex: str) -> str:
    """In round brackets, which grow only when there is a fraction inside."""
    return rf"\left({latex}\right)" if r"\frac" in latex else f"({latex})"


def _fraction(value: Fraction, digits: int = 4) -> str:
    if value.denominator == 1 and abs(value) < 10**15:
        return str(value.numerator)
    if value.numerator.bit_length() + value.denominator.bit_length() > 100:
        return _float(float(value), digits)
    size = len(f"{abs(value.numerator)}{value.denominator}")
    decimal = decimal_digits(value)
    if decimal and len(decimal) <= _LONGEST_DECIMAL:
        figures = len(decimal.replace(".", "").lstrip("-0"))
        if figures <= max(4, size):
            return decimal
    if size > 9:
        return _float(float(value), digits)
    return rf"{'-' if value < 0 else ''}\frac{{{abs(value.numerator)}}}{{{value.denominator}}}"


def _decimal_if_short(value: Fraction) -> str:
    decimal = decimal_digits(value)
    return decimal if decimal and len(decimal) <= _LONGEST_DECIMAL else _fraction(value)


def _style_for(system: System) -> Style:
    return IN_QUOTIENT if system.den.degree > 0 else LATEX


@lru_cache(maxsize=1024)
def _float(value: float, digits: int) -> str:
    if math.isnan(value):
        return r"\text{undefined}"
    if math.isinf(value):
        return r"\infty" if value > 0 else r"-\infty"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if digits <= int(exponent) < 7:
        return str(round(value))  # 17464, since 17460 would pass for an exact value
    if -5 < int(exponent) < 7:
        return decimal_digits(Fraction(f"{mantissa}e{exponent}")) or "0"
    return rf"{decimal_digits(Fraction(mantissa))} \times 10^{{{int(exponent)}}}"


def _complex(value: complex, digits: int, paired: bool = False) -> str:
    if value.imag == 0:
        return _float(value.real, digits)
    size = _float(abs(value.imag), digits)
    imaginary = "j" if size == "1" else f"{size}j"
    operator = r"\pm" if paired else "-" if value.imag < 0 else "+"
    if value.real == 0:
        return {"+": "", "-": "-", r"\pm": r"\pm "}[operator] + imaginary
    return f"{_float(value.real, digits)} {operator} {imaginary}"


def _list(values: list[Any], variable: str, digits: int) -> str:
    shown = []
    while values:
        value = values.pop(0)
        if isinstance(value, complex) and value.imag and value.conjugate() in values:
            values.remove(value.conjugate())
            shown.append(_complex(value, digits, paired=True))
        else:
            shown.append(tex(value, variable, digits=digits))
    return r",\ ".join(shown) or r"\text{none}"


def _quotient(above: list[str], below: list[str]) -> str:
    return rf"\frac{{{''.join(above)}}}{{{''.join(below)}}}"


LATEX = Style(_fraction, "%s^{%d}", "", bracketed, _quotient)
#: Within a quotient a decimal reads better than a second storey of fractions.
IN_QUOTIENT = replace(LATEX, number=_decimal_if_short)
