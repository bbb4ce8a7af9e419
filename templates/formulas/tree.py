"""A formula as a tree of MathML elements, each with the role that TeX would give it."""

import html
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from latex2mathml.symbols_parser import convert_symbol

from .source import BadLatex, Words, prepare


class Role(Enum):
    ORDINARY = auto()
    SIGN = auto()
    BINARY = auto()
    RELATION = auto()
    OPEN = auto()
    CLOSE = auto()
    PUNCTUATION = auto()
    FUNCTION = auto()
    SPACE = auto()


@dataclass(frozen=True)
class Node:
    """`style` is a token's variant, a bracket's size, a table's kind or a row's display style."""

    tag: str
    text: str = ""
    children: tuple["Node", ...] = ()
    role: Role = Role.ORDINARY
    style: str = ""
    width: float = 0.0

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()


SCRIPTS = ("msub", "msup", "msubsup")
LARGE_OPERATORS = frozenset("∑∏∫∬∮")
_ROLES = {
    character: role
    for role, characters in {
        Role.BINARY: "+−±∓×·⋅∗÷∪∩∘∧∨⊕⊗∖",
        Role.RELATION: "=<>≤≥⩽⩾≠≈≡∼≃≅∝≪≫∈∉⊂⊆⊃→←↔⇒⇐⇔⟹⟸⟺⟶⟵⟷↦:∣≔≜≐≲≳⊥∥↑↓",
        Role.OPEN: "([{⟨⌊⌈",
        Role.CLOSE: ")]}⟩⌋⌉",
        Role.PUNCTUATION: ",;",
        Role.FUNCTION: LARGE_OPERATORS,
    }.items()
    for character in characters
}
_EXPECTS_OPERAND = frozenset(Role) - {Role.ORDINARY, Role.CLOSE, Role.SPACE}
_ARITY = dict.fromkeys(["mfrac", "mroot", "msub", "msup", "mover", "munder"], 2) | {
    "msubsup": 3,
    "munderover": 3,
}
_DEEPEST = 60
_RESPELLED = {"*": "∗", "-": "−", "'": "′", "·": "⋅"}
_TEXT_STYLES = {"textbf": "bold", "textit": "italic"}


@lru_cache(maxsize=4096)
def read_formula(latex: str) -> Node:
    """The tree of a formula, always an `mrow`. Raises BadLatex."""
    prepared = prepare(latex)
    if not prepared.latex.strip():
        return Node("mrow")
    try:
        formula = _Reader(prepared.words).row(convert_to_element(prepared.latex)[0])
    except BadLatex:
        raise
    except Exception as error:  # The converter's errors share no base class.
        reason = re.sub(r"(?<=.)(?=[A-Z])", " ", type(error).__name__.removesuffix("Error"))
        is_own = type(error).__module__.startswith("latex2mathml")
        raise BadLatex(reason.lower() if is_own else "it is incomplete") from error
    if _depth(formula) > _DEEPEST:
        raise BadLatex("it is nested too deeply")
    return formula


def _depth(formula: Node) -> int:
    depth, level = 0, [formula]
    while level:
        depth, level = depth + 1, [child for node in level for child in node.children]
    return depth


@dataclass(frozen=True)
class _Reader:
    """Copies only what it knows from the converter's output, so no attribute slips through."""

    words: list[Words]

    def node(self, element: Element) -> Node:
        tag = element.tag
        if tag in ("mi", "mn", "mo"):
            return _token(element)
        if tag == "mtext":
            return self._text(element.text or "")
        if tag == "mspace":
            return _space(element)
        if tag == "mtable":
            return self._table(element)
        if tag in _ARITY:
            return self._layout(element)
        if tag in ("msqrt", "mphantom", "menclose"):
            return Node(tag, children=(self.row(element),))
        return self._group(element)

    def row(self, element: Element) -> Node:
        return Node("mrow", children=_settle_roles([self.node(child) for child in element]))

    def _group(self, element: Element) -> Node:
        row = self.row(element)
        if element.tag == "mstyle":
            return replace(row, style=element.get("displaystyle", ""))
        if len(row.children) != 1:
            return row
        only = row.children[0]
        keeps_role = only.role in (Role.FUNCTION, Role.SPACE)
        return only if keeps_role else replace(only, role=Role.ORDINARY)

    def _layout(self, element: Element) -> Node:
        children = tuple(self.node(child) for child in element)
        if len(children) != _ARITY[element.tag]:
            raise BadLatex("an argument is missing")
        if element.tag == "mfrac":
            unruled = element.get("linethickness") == "0"
            return Node("mfrac", children=children, style="unruled" if unruled else "")
        role = Role.ORDINARY if element.tag == "mroot" else children[0].role
        return Node(element.tag, children=children, role=role)

    def _text(self, text: str) -> Node:
        if not text.isdigit():
            text = html.unescape(text)
            return Node("mtext", text) if text.strip() else _gap(0.25)
        words = self.words[int(text)]
        if words.command == "operatorname":
            return Node("mi", words.text, role=Role.FUNCTION, style="normal")
        if words.command == "mathrm":
            return Node("mi", words.text, style="normal")
        return Node("mtext", words.text, style=_TEXT_STYLES.get(words.command, ""))

    def _table(self, element: Element) -> Node:
        rows = [[self.row(cell) for cell in row] for row in element]
        first = element.find("mtr/mtd")
        alignment = "" if first is None else first.get("columnalign", "")
        kind = {"right": "aligned", "left": "cases"}.get(alignment, "matrix")
        lines = tuple(Node("mtr", children=tuple(row)) for row in rows)
        return Node("mtable", children=lines, style=kind)


def _token(element: Element) -> Node:
    text = html.unescape(element.text or "")
    if text.startswith("\\") and len(text) > 1:
        symbol = convert_symbol(text)  # The converter leaves the bracket of \big\{ as it is.
        if symbol is None:
            raise BadLatex(f"{text} is not a known command")
        text = chr(int(symbol, 16))
    if text == "&":
        raise BadLatex("& belongs inside aligned, bmatrix or cases")
    text = _RESPELLED.get(text, text)
    style = element.get("mathvariant", "")
    if element.tag == "mn":
        return Node("mn", text, style=style)
    if len(text) > 1 and text[0].isalpha():
        return Node("mi", text, role=Role.FUNCTION, style="normal")
    if text.isalpha() and unicodedata.category(text) != "Lm":
        is_upright = "Α" <= text <= "Ω"
        return Node("mi", text, style=style or ("normal" if is_upright else ""))
    form = {"prefix": Role.OPEN, "postfix": Role.CLOSE}.get(element.get("form", ""))
    size = element.get("minsize") or ("stretchy" if form else "")
    return Node("mo", text, role=form or _ROLES.get(text, Role.ORDINARY), style=size)


def _space(element: Element) -> Node:
    width = element.get("width", "1em")
    if width.startswith("negative"):
        return _gap(-0.167)
    return _gap(min(float(width[:-2]), 10) if re.fullmatch(r"-?[\d.]+em", width) else 0.25)


def _gap(width: float) -> Node:
    return Node("mspace", role=Role.SPACE, width=width)


def _settle_roles(nodes: list[Node]) -> tuple[Node, ...]:
    """As in TeX, an operator with nothing on its left is a sign; and bars come in pairs."""
    settled: list[Node] = []
    previous, open_bars = Role.OPEN, 0
    for node in nodes:
        base = node.children[0] if node.tag in SCRIPTS else node
        if node.role is Role.BINARY and previous in _EXPECTS_OPERAND:
            node = replace(node, role=Role.SIGN)
        elif base.text in ("|", "‖") and node.role is Role.ORDINARY:
            opens = node is base and (not open_bars or previous in _EXPECTS_OPERAND)
            open_bars = max(0, open_bars + (1 if opens else -1))
            node = replace(node, role=Role.OPEN if opens else Role.CLOSE)
        if node.role is not Role.SPACE:
            previous = Role.OPEN if node.tag == "mtext" and node.text.endswith(" ") else node.role
        settled.append(node)
    return tuple(settled)
