"""A tree as LaTeX, and as text that reads back the same."""

import re
from fractions import Fraction

from ...solver.notation import bracketed
from .evaluate import not_arithmetic
from .spelling import GREEK
from .tree import (
    Call,
    Name,
    Node,
    Num,
    Power,
    Product,
    Quantity,
    Quotient,
    Signed,
    Sum,
    unwrapped,
)
from .units import convert

_LATEX_FUNCTIONS = {
    **{name: "\\" + name for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "ln", "delta")},
    "step": "u",
}


def _decimal(value: Fraction, digits: int) -> str:
    return f"{float(value):.{digits}g}"


def to_text(node: Node) -> str:
    match node := unwrapped(node):
        case Num(value):
            return _decimal(value, 15)
        case Name(name):
            return name
        case Signed(sign, operand):
            return sign + _text_within(operand, (Sum, Signed))
        case Sum(terms):
            return " + ".join(map(to_text, terms)).replace("+ -", "- ")
        case Product(factors):
            return "*".join(_text_within(factor, (Sum, Signed)) for factor in factors)
        case Quotient(top, bottom):
            below = _text_within(bottom, (Sum, Signed, Product, Quotient))
            return f"{_text_within(top, (Sum,))}/{below}"
        case Power(Name("e"), exponent):
            return f"exp({to_text(exponent)})"
        case Power(base, exponent):
            compound = (Sum, Signed, Product, Quotient, Power)
            return f"{_text_within(base, compound)}^{_text_within(exponent, compound)}"
        case Call(name, arguments):
            return f"{name}({', '.join(map(to_text, arguments))})"
        case Quantity(amount, unit):
            return f"({to_text(amount)} {unit})"
    raise not_arithmetic(node)


def _text_within(node: Node, loose: tuple[type, ...]) -> str:
    return f"({to_text(node)})" if isinstance(unwrapped(node), loose) else to_text(node)


def symbol_latex(name: str) -> str:
    """K_p, Kp and omega_n as they are printed."""
    if name == "inf":
        return r"\infty "
    greek = next((word for word in GREEK.values() if name.startswith(word)), "")
    stem = greek or name[0]
    subscript = name.removeprefix(stem).replace("_", "")
    return (rf"\{stem} " if greek else stem) + (f"_{{{subscript}}}" if subscript else "")


def to_latex(node: Node) -> str:
    match node := unwrapped(node):
        case Num(value):
            return re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", _decimal(value, 6))
        case Name(name):
            return symbol_latex(name)
        case Signed(sign, operand):
            return sign + _latex_within(operand, (Sum, Signed))
        case Sum(terms):
            return " + ".join(map(to_latex, terms)).replace("+ -", "- ")
        case Product(factors):
            first, *rest = (_latex_within(factor, (Sum, Signed)) for factor in factors)
            return first + "".join((r" \cdot " if f[0].isdigit() else " ") + f for f in rest)
        case Quotient(top, bottom):
            return rf"\frac{{{to_latex(top)}}}{{{to_latex(bottom)}}}"
        case Power(Name("e"), exponent) | Call("exp", (exponent,)):
            return f"e^{{{to_latex(exponent)}}}"
        case Power(base, exponent):
            compound = (Sum, Signed, Product, Quotient, Power, Call)
            return f"{_latex_within(base, compound)}^{{{to_latex(exponent)}}}"
        case Call("sqrt", (argument,)):
            return rf"\sqrt{{{to_latex(argument)}}}"
        case Call(name, arguments):
            function = _LATEX_FUNCTIONS.get(name, rf"\mathrm{{{name}}}")
            return function + bracketed(", ".join(map(to_latex, arguments)))
        case Quantity(amount, unit):
            return to_latex(amount) + ("" if convert(1, unit, "rad") == 1 else r"^{\circ}")
    raise not_arithmetic(node)


def _latex_within(node: Node, loose: tuple[type, ...]) -> str:
    return bracketed(to_latex(node)) if isinstance(unwrapped(node), loose) else to_latex(node)
