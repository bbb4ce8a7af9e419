"""A precedence parser that reads implicit multiplication as a control lecturer does.

From loosest to tightest: lists, or, and, comparisons, + and −, * and /, factors side by side,
powers. So 10/s(s+1) is 10/(s(s+1)). Where readers would differ, as over 1/2s, it refuses.
"""

from collections.abc import Callable
from fractions import Fraction

from ..base import Unreadable, quote
from .functions import FUNCTIONS
from .limits import MAX_EXPONENT, MAX_NESTING
from .tokens import CLOSERS, OPENERS, SIGNS, Kind, Token
from .tree import (
    CONSTANTS,
    Call,
    Dialect,
    Group,
    Layout,
    Logic,
    Name,
    Node,
    Num,
    Power,
    Product,
    Quantity,
    Quotient,
    Relation,
    Signed,
    Sum,
    product,
    symbols_in,
    unwrapped,
)

_COMPARISONS = frozenset({"<", "<=", ">", ">=", "=", "!="})
_MINUS_ONE = Signed("-", Num(Fraction(1)))
_E, _J = Name("e"), Name("j")


def parse_tokens(tokens: list[Token], dialect: Dialect) -> Node:
    return _Parser(tokens, dialect).whole()


def _ambiguous(example: str, first: str, second: str) -> Unreadable:
    return Unreadable(
        f"A form like `{example}` can be read in two ways. Add brackets: `{first}` or `{second}`."
    )


def _number(text: str) -> Num:
    mantissa, _, exponent = text.lower().partition("e")
    if len(mantissa) > 60 or len(exponent) > 4 or abs(int(exponent or 0)) > MAX_EXPONENT:
        raise Unreadable(f"The number {quote(text, 20)} is too long or too large. Round it.")
    return Num(Fraction(int(text)) if text.isdigit() else Fraction(text))


def _call(name: str, arguments: tuple[Node, ...]) -> Node:
    """A call, or the plain arithmetic that a Python constructor stands for."""
    match name, arguments:
        case ("array" | "float" | "Rational" | "complex", (only,)):
            return only
        case ("Rational", (top, bottom)):
            return Quotient(top, bottom)
        case ("complex", (real, imaginary)):
            return Sum((real, Product((imaginary, _J))))
        case ("pow", (base, exponent)):
            return Power(base, exponent)
        case ("Eq" | "Ne", (_, _)):
            return Relation(arguments, ("=" if name == "Eq" else "!=",))
        case ("set", _):
            return Group("{", "}", (arguments,))
        case ("log", _):
            raise Unreadable("`log` can have either base. Write `ln` or `log10`.")
    return Call(name, arguments)


class _Parser:
    def __init__(self, tokens: list[Token], dialect: Dialect) -> None:
        self.tokens = tokens
        self.dialect = dialect
        self.place = 0
        self.depth = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.place]

    def ahead(self, count: int) -> Token:
        return self.tokens[min(self.place + count, len(self.tokens) - 1)]

    def take(self) -> Token:
        token = self.next
        self.place += token.kind is not Kind.END
        return token

    def accept(self, text: str) -> bool:
        found = self.next.text == text
        self.place += found
        return found

    def nested(self, rule: Callable[[], Node]) -> Node:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise Unreadable(f"It is nested more than {MAX_NESTING} deep. Simplify it.")
        node = rule()
        self.depth -= 1
        return node

    def unexpected(self) -> Unreadable:
        token = self.next
        if token.kind is Kind.END:
            return Unreadable("It stops short. Add what is missing at the end.")
        if token.kind is Kind.NUMBER:
            return Unreadable(
                f"An operator or a comma is missing before {quote(token.text)}. "
                "Write `*` for a product and `^` for a power."
            )
        return Unreadable(f"{quote(token.text)} is out of place. Check the signs and brackets.")

    def whole(self) -> Node:
        rows = self.rows()
        if self.next.kind is not Kind.END or not rows:
            raise self.unexpected()
        group = Group("", "", rows)
        return group.items[0] if len(group.items) == 1 else group

    def rows(self) -> tuple[tuple[Node, ...], ...]:
        rows: list[list[Node]] = [[]]
        while self.next.kind is not Kind.END and self.next.text not in CLOSERS:
            rows[-1].append(self.joined("or", lambda: self.joined("and", self.relation)))
            if self.accept(";"):
                rows.append([])
            elif not self.accept(","):
                break
            _ = self.accept("and") or self.accept("or")
        return tuple(tuple(row) for row in rows if row)

    def joined(self, word: str, rule: Callable[[], Node]) -> Node:
        items = [rule()]
        while self.accept(word):
            items.append(rule())
        return items[0] if len(items) == 1 else Logic(word, tuple(items))

    def relation(self) -> Node:
        operands, operators = [self.sum()], []
        while self.next.text in _COMPARISONS:
            operators.append(self.take().text)
            operands.append(self.sum())
        return Relation(tuple(operands), tuple(operators)) if operators else operands[0]

    def sum(self) -> Node:
        terms = [self.term()]
        while self.next.text in SIGNS:
            terms.append(self.term())
        return terms[0] if len(terms) == 1 else Sum(tuple(terms))

    def signed(self, rule: Callable[[], Node]) -> Node:
        if self.next.text not in SIGNS:
            return rule()
        sign = self.take().text
        operand = self.nested(lambda: self.signed(rule))
        return operand if sign == "+" else Signed(sign, operand)

    def term(self) -> Node:
        node = self.signed(self.product)
        return Quantity(node, self.take().text) if self.next.kind is Kind.UNIT else node

    def product(self) -> Node:
        factors = self.side_by_side()
        while self.next.text in ("*", "/"):
            if self.take().text == "*":
                factors.append(self.signed(lambda: product(self.side_by_side())))
            else:
                factors = self.divided(product(factors))
        return product(factors)

    def divided(self, top: Node) -> list[Node]:
        """What follows a slash: the quotient, then any factors that are not below the line."""
        if self.next.text in SIGNS:
            return [Quotient(top, self.signed(lambda: product(self.side_by_side())))]
        starts_with_number = self.next.kind is Kind.NUMBER
        first, *rest = self.side_by_side()
        below = [first]
        while rest and self.stays_below(first, rest[0]):
            below.append(rest.pop(0))
        if len(below) > 1 and starts_with_number and not symbols_in(top):
            raise _ambiguous("1/2s", "(1/2)*s", "1/(2*s)")
        if len(below) > 1 and not rest and self.next.text == "/":
            raise _ambiguous("a/b c/d", "(a/b)*(c/d)", "a/(b*c)/d")
        return [Quotient(top, product(below)), *rest]

    def stays_below(self, first: Node, factor: Node) -> bool:
        symbols = symbols_in(factor)
        if factor == _J or (not symbols_in(first) and symbols & set(self.dialect.never_below)):
            return False
        match factor:
            case Call("exp" | "sin" | "cos" | "step", _) | Power(Name("e"), _):
                return False
            case Group() if len(factor.items) > 1:
                return False
        return True

    def side_by_side(self) -> list[Node]:
        factors = [self.power()]
        while self.next.starts_operand:
            if self.next.kind is Kind.NUMBER and factors[-1] != _J:
                break
            if self.next.text == "log" and factors[-1] in (Num(Fraction(10)), Num(Fraction(20))):
                self.tokens[self.place] = Token(Kind.FUNCTION, "log10")  # decibels
            factors.append(self.power())
        return factors

    def power(self) -> Node:
        base = self.atom()
        if self.accept("^"):
            return Power(base, self.nested(lambda: self.exponent(base)))
        if base == _E and self.next.text == "-" and not self.next.spaced:
            raise Unreadable("A `^` seems to be missing after `e`. Write `e^(-2t)` or `exp(-2*t)`.")
        return base

    def exponent(self, base: Node) -> Node:
        if base != _E or self.next.text in OPENERS:
            return self.signed(self.power)
        exponent = self.signed(self.bare_argument)
        self.refuse_loose_end(exponent, "e^-t/2", "e^(-t/2)", "(e^(-t))/2")
        return exponent

    def bare_argument(self) -> Node:
        """The 2t of e^2t or sin 2t: constants, up to and including the first symbol."""
        factors = [self.power()]
        while not symbols_in(factors[-1]):
            token = self.next
            is_name = token.kind is Kind.NAME and token.text != "e"
            is_constant = token.text == "sqrt" or (token.kind is Kind.NUMBER and factors[-1] == _J)
            if not (is_name or is_constant or (token.text == "(" and not token.spaced)):
                break
            factors.append(self.power())
        return product(factors)

    def refuse_loose_end(self, argument: Node, *example: str) -> None:
        after = self.ahead(1)
        is_symbol = after.kind is Kind.NAME and after.text not in CONSTANTS
        halved = self.next.text == "/" and after.kind is Kind.NUMBER
        scaled = self.next.text == "*" and is_symbol and not symbols_in(argument)
        if halved or scaled:
            raise _ambiguous(*example)

    def atom(self) -> Node:
        token = self.next
        if token.kind is Kind.NUMBER:
            return _number(self.take().text)
        if token.kind is Kind.NAME:
            return Name(self.take().text)
        if token.kind is Kind.FUNCTION:
            return self.nested(self.function)
        if token.text in OPENERS:
            group = self.nested(self.group)
            is_plain = isinstance(group, Group) and token.text != "[" and len(group.items) == 1
            return group.items[0] if isinstance(group, Group) and is_plain else group
        raise self.unexpected()

    def group(self) -> Group:
        opening = self.take().text
        rows = self.rows()
        closing = self.next.text
        is_interval = self.dialect.layout is Layout.RANGE and closing in (")", "]")
        if closing == OPENERS[opening] or is_interval:
            return Group(opening, self.take().text, rows)
        if closing in CLOSERS or self.next.kind is Kind.END:
            raise Unreadable(
                f"A `{opening}` is never closed. Add the missing `{OPENERS[opening]}`."
            )
        raise self.unexpected()

    def function(self) -> Node:
        name = self.take().text
        exponent = unwrapped(self.signed(self.atom)) if self.accept("^") else None
        if exponent == _MINUS_ONE and "a" + name in FUNCTIONS:
            name, exponent = "a" + name, None
        if self.next.text in ("(", "{"):
            arguments = self.group().items
        elif name == "sqrt":
            arguments = (self.atom(),)
        elif name in FUNCTIONS and self.next.kind is not Kind.END:
            arguments = (self.bare_angle(),)
        else:
            raise Unreadable(f"{quote(name)} is not understood here. Check the spelling.")
        node = _call(name, arguments)
        return node if exponent is None else Power(node, exponent)

    def bare_angle(self) -> Node:
        angle = self.signed(self.bare_argument)
        self.refuse_loose_end(angle, "sin t/2", "sin(t/2)", "sin(t)/2")
        return Quantity(angle, self.take().text) if self.next.kind is Kind.UNIT else angle
