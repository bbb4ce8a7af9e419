"""The numerical value of a tree."""

import cmath
import math
from collections.abc import Mapping

from ..base import Unreadable, quote
from .functions import FUNCTIONS
from .limits import MAX_EXPONENT
from .tree import Call, Group, Name, Node, Num, Power, Product, Quantity, Quotient, Signed, Sum
from .units import convert

_CONSTANTS: dict[str, complex] = {"pi": math.pi, "e": math.e, "j": 1j, "inf": math.inf}


def evaluate(node: Node, values: Mapping[str, complex] | None = None) -> complex:
    """The value, with these values for the symbols. The entry "±" picks that sign: 1 or −1.

    Raises Unreadable if the tree is not arithmetic, and ArithmeticError or ValueError where
    the arithmetic has no result.
    """
    return _value(node, {**_CONSTANTS, **(values or {})})


def real_value(node: Node) -> float:
    """The value of a tree with no symbols, which must be real."""
    value = evaluate(node)
    if cmath.isnan(value):
        raise Unreadable("Its value is undefined. Give a number, or `inf` for infinity.")
    if abs(value.imag) > 1e-9 * abs(value.real) + 1e-14:
        raise Unreadable("It is a complex number. Give a real one.")
    return value.real + 0.0


def not_arithmetic(node: Node) -> Unreadable:
    """Why a node cannot stand where a single value is needed."""
    match node:
        case Signed():
            return Unreadable("With ± it stands for two values. Give one.")
        case Name(name) | Call(name, _):
            return Unreadable(f"{quote(name)} cannot be used here in that way. Work it out.")
        case Quantity(_, unit):
            return Unreadable(f"The unit {quote(unit)} is out of place. Put one unit at the end.")
        case Group() if not node.items:
            return Unreadable("Its brackets are empty. Put the value in them.")
        case Group():
            return Unreadable("It holds several values where one is expected. Give one.")
    return Unreadable("It is a comparison or a choice of values, not one value. Give one.")


def _value(node: Node, values: Mapping[str, complex]) -> complex:
    match node:
        case Num(number):
            return number.numerator / number.denominator
        case Name(name) if name in values:
            return values[name]
        case Signed("-", operand):
            return 0 - _value(operand, values)
        case Signed(sign, operand) if "±" in values:
            return _value(operand, values) * values["±"] * (1 if sign == "±" else -1)
        case Sum(terms):
            return sum(_value(term, values) for term in terms)
        case Product(factors):
            return _product([_value(factor, values) for factor in factors])
        case Quotient(top, bottom):
            return _value(top, values) / _value(bottom, values)
        case Power(Name("e"), exponent):
            return _apply("exp", [_value(exponent, values)])
        case Power(base, exponent):
            return _power(_value(base, values), _value(exponent, values))
        case Call("step", (argument, *_)):
            return float(_value(argument, values).real >= 0)
        case Call("delta", (_,)):
            return 0.0
        case Call(name, arguments) if name in FUNCTIONS:
            return _apply(name, [_value(argument, values) for argument in arguments])
        case Quantity(amount, unit) if radians := convert(1, unit, "rad"):
            return _value(amount, values) * radians
        case Group() if len(node.items) == 1:
            return _value(node.items[0], values)
    raise not_arithmetic(node)


def _product(factors: list[complex]) -> complex:
    result = math.prod(factors)  # pyright: ignore[reportCallIssue, reportArgumentType]
    if cmath.isinf(result) and all(map(cmath.isfinite, factors)):
        raise OverflowError
    return result


def _power(base: complex, exponent: complex) -> complex:
    if abs(exponent) > MAX_EXPONENT:
        raise Unreadable(f"An exponent is larger than {MAX_EXPONENT}. Check the powers.")
    return base**exponent


def _apply(name: str, arguments: list[complex]) -> complex:
    try:
        result = FUNCTIONS[name](*arguments)
    except TypeError:
        raise Unreadable(f"`{name}` is given the wrong number of values. Check it.") from None
    return result if result.imag else result.real
