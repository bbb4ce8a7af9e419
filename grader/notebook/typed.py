"""What the text after `variable =` means, where Python and a person would read it differently."""

import ast
import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from ...answers.plain import to_plain
from .constants import NotConstant, constant
from .names import words
from .syntax import outside_strings, parse_expression, without_comments

MAX_CHARACTERS = 20_000

_QUOTES = str.maketrans("“”„«»″‘’‚′´`", '""""""' + "''''''")
_SIGNS = str.maketrans("−–×·，（）", "--**,()")
_DECIMAL_COMMA = re.compile(r"[-+]?\s*(?:\d+,\d+(?:[eE][-+]?\d+)?|\d{1,3}(?:,\d{3})+(?:\.\d+)?)")
_MATLAB_ROW = re.compile(r"\[[^,\[\]'\"]*[\w.] +[-+][\d.][^,\[\]'\"]*\]")
_LATEX_ESCAPE = re.compile(r"\\\\|\\(?=[abfrtv][a-z]|x[g-z]|xi|u[g-z]|n(?:eq?|u|ot)\b)")
_JOINED_STRINGS = re.compile(r"""(["'])[^"']*\1(?: *(?:and|or) *\1[^"']*\1)+""")
_GAIN = re.compile(r"[Kk]_?[pidPID]?")
_ORDERINGS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE)
# These keep their meaning in mathematics, whatever the notebook has set them to.
_SYMBOLS = {"s", "t", "K", "k", "e", "i", "j", "pi", "inf", "oo"}
_FREE_NAME = re.compile(r"(?<![^\W\d])(?<![\\_])(?<!\d )(?<![^\W\d][\d.])[^\W\d]\w*+(?! *=[^=])")


class Form(Enum):
    BLANK = auto()
    LITERAL = auto()  # its value is known without running anything
    TEXT = auto()  # not Python, or not what Python would make of it
    CODE = auto()


@dataclass(frozen=True)
class Typed:
    """`text` is as typed. `code` is that text mended into Python, and is empty if it cannot be.
    `symbol` is the unknown of an inequality."""

    form: Form
    text: str = ""
    code: str = ""
    value: Any = None
    symbol: str = ""


def read_typed(source: str) -> Typed:
    """Classify the right-hand side of an answer statement."""
    if len(source) > MAX_CHARACTERS:
        return Typed(Form.CODE, source[:MAX_CHARACTERS].strip(), source.strip())
    text = _without_placeholder(without_comments(source))
    if text in ("", "None"):
        return Typed(Form.BLANK, code="None" if text else "...")
    code, tree = _as_python(text)
    if tree is None:
        return Typed(Form.TEXT, text)
    if _DECIMAL_COMMA.fullmatch(code) or _MATLAB_ROW.fullmatch(code) or _is_notation(tree):
        return Typed(Form.TEXT, text, code)
    try:
        return Typed(Form.LITERAL, text, code, to_plain(constant(tree)))
    except (ArithmeticError, RecursionError):
        return Typed(Form.TEXT, text)
    except NotConstant:
        return Typed(Form.CODE, text, code, symbol=_unknown_of_inequality(tree))


def with_powers(code: str) -> str:
    """In an answer ^ is a power. Swapping the text, not the operator, gives its precedence too."""
    return outside_strings(code, lambda piece: piece.replace("^", "**")) if "^" in code else code


def names_to_fill(typed: Typed) -> set[str]:
    """The names whose numbers a reader of the text would look up: Kmax in `0 < K < Kmax`."""
    if re.search("[\"'“”‘’]", typed.text):
        return set()
    return set(_FREE_NAME.findall(typed.text)) - _SYMBOLS - {typed.symbol}


def as_text(typed: Typed, numbers: Mapping[str, float]) -> str:
    """The text for the answer grammar, with the notebook's numbers in place of their names."""
    text, known = typed.text, names_to_fill(typed) & numbers.keys()

    def fill(found: re.Match[str]) -> str:
        if found[0] not in known:
            return found[0]
        number = repr(numbers[found[0]])
        before, after = text[: found.start()].rstrip()[-1:], text[found.end() :].lstrip()[:1]
        return number if before in "<>=,[(" and after in "<>,])%°" else f"({number})"

    filled = _FREE_NAME.sub(fill, text) if known else text
    straight = filled.translate(_QUOTES)
    if _JOINED_STRINGS.fullmatch(straight):
        return re.sub("[\"']", "", straight)
    # What is left of a string with a quote missing, or with quotes that do not match.
    if len(re.findall("[\"']", straight)) == len(straight) - len(straight.strip("\"'")):
        return straight.strip("\"'")
    return filled


def prefers_text(variable: str, typed: Typed, value: Any, *, late: bool = False) -> bool:
    """Whether a statement that ran gave something other than what it says to a person.

    `late` means that it needed a name from further down the notebook.
    """
    if isinstance(value, bool):  # 0 < K < 8, with K set to a number
        return bool(typed.symbol) and not re.search(r"_is_|stable$", variable)
    used = words(typed.text)
    if isinstance(value, list) and len(value) >= 20 and "t" in used:  # t is a grid for a plot
        return used <= {"t", "np", "exp", "sin", "cos", "sqrt", "pi", "e"}
    is_number = isinstance(value, int | float) or (
        isinstance(value, dict) and value.get("$") == "complex"
    )
    return late and is_number and not used.isdisjoint({"s", "t"})


def _without_placeholder(text: str) -> str:
    text = text.replace("…", "...").rstrip("; \t")
    text = re.sub(r"^\.{2,3}(?:\.+(?!\d))?\s*=?", "", text).strip()
    return text.rstrip(". \t") if text.endswith("...") else text


def _as_python(text: str) -> tuple[str, ast.expr | None]:
    for attempt in dict.fromkeys((text, text.translate(_QUOTES))):
        code = with_powers(attempt)
        if not code.isascii():
            code = outside_strings(code, lambda piece: piece.translate(_SIGNS))
        if "\\" in code and not re.search(r"\b[rR][fF]?['\"]", code):
            code = _LATEX_ESCAPE.sub(r"\\\\", code)
        if tree := parse_expression(code):
            return code, tree
    return "", None


def _is_notation(tree: ast.expr) -> bool:
    """Valid Python that only makes sense as mathematics: 2(3+1), or (0, 2) and (5, 8)."""
    match tree:
        case ast.BoolOp(values=[ast.Tuple() | ast.List() | ast.Constant() | ast.UnaryOp(), *_]):
            return not isinstance(tree.values[0], ast.UnaryOp) or isinstance(
                tree.values[0].op, ast.USub
            )
        case ast.BinOp(ast.Tuple([_, _]), ast.Add() | ast.BitOr(), ast.Tuple([_, _])):
            return True
    return any(
        isinstance(node, ast.Call) and isinstance(node.func, ast.Constant)
        for node in ast.walk(tree)
    )


def _unknown_of_inequality(tree: ast.expr) -> str:
    """K in `K > 0 and K < 8`, a in `0 < a < 8`; nothing for a test such as `margin > 0`."""
    while isinstance(tree, ast.BoolOp | ast.BinOp):
        if isinstance(tree, ast.BinOp) and not isinstance(tree.op, ast.BitAnd | ast.BitOr):
            return ""
        tree = tree.values[0] if isinstance(tree, ast.BoolOp) else tree.left
    if isinstance(tree, ast.Tuple) and tree.elts:
        tree = tree.elts[0]
    if not isinstance(tree, ast.Compare) or not isinstance(tree.ops[0], _ORDERINGS):
        return ""
    sides = [side.id for side in (tree.left, *tree.comparators) if isinstance(side, ast.Name)]
    if len(tree.ops) == 2 and isinstance(middle := tree.comparators[0], ast.Name):
        return middle.id
    return next((name for name in sides if _GAIN.fullmatch(name)), "")
