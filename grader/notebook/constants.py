"""The value of a literal or of plain arithmetic on literals, with a bound on the work."""

import ast
import operator
from typing import Any

_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
_MAX_BITS = 4000


class NotConstant(Exception):
    """Only running the expression can give its value."""


def constant(tree: ast.expr) -> Any:
    """Raises NotConstant, or ArithmeticError for such as 1/0 and 9**9**9."""
    match tree:
        case ast.Constant(value):
            return value
        case ast.Tuple(items):
            return tuple(map(constant, items))
        case ast.List(items):
            return list(map(constant, items))
        case ast.Set(items):
            values = list(map(_number, items))
            # Python would drop one of a pair of repeated roots.
            return set(values) if len(set(values)) == len(values) else values
        case ast.UnaryOp(ast.USub(), operand):
            return -_number(operand)
        case ast.UnaryOp(ast.UAdd(), operand):
            return _number(operand)
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            return _arithmetic(_number(left), sign, _number(right))
        case ast.Call(ast.Name("float"), [ast.Constant("inf" | "-inf" | "nan" as text)], []):
            return float(text)
    raise NotConstant


def _number(tree: ast.expr) -> int | float | complex:
    value = constant(tree)
    if not isinstance(value, int | float | complex):
        raise NotConstant
    if isinstance(value, int) and value.bit_length() > _MAX_BITS:
        raise OverflowError
    return value


def _arithmetic(left: complex, sign: ast.operator, right: complex) -> Any:
    whole = isinstance(left, int) and isinstance(right, int)
    if whole and isinstance(sign, ast.Pow) and int(left.real).bit_length() * right.real > _MAX_BITS:
        raise OverflowError
    return _OPERATORS[type(sign)](left, right)
