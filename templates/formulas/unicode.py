"""Writes a formula as plain Unicode that reads the same way as the typeset one."""

import re
from collections.abc import Sequence
from dataclasses import replace

from rich.cells import cell_len

from .source import BadLatex
from .tree import SCRIPTS, Node, Role, read_formula

_RAISED = dict(zip("0123456789+−nT′″‴∗∘", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿᵀ′″‴*°", strict=True))
_LOWERED = dict(zip("0123456789", "₀₁₂₃₄₅₆₇₈₉", strict=True))
_ACCENTS = {"˙": "\u0307", "¨": "\u0308", "^": "\u0302", "¯": "\u0304", "~": "\u0303"}
_TALL_BRACKETS = {"[": "⎡⎢⎣", "]": "⎤⎥⎦", "(": "⎛⎜⎝", ")": "⎞⎟⎠", "{": "⎧⎨⎩", "|": "│││"}
_ARGUMENTS = ("(s)", "(t)", "(jω)", "(0)")
_SPACED = (Role.BINARY, Role.RELATION)
_STARTS_FACTOR = (Role.ORDINARY, Role.OPEN, Role.FUNCTION)
_ENDS_FACTOR = (Role.ORDINARY, Role.CLOSE, Role.FUNCTION)


def to_unicode(latex: str, display: bool = False) -> str:
    """One line; with `display`, matrices and aligned equations take several."""
    try:
        formula = read_formula(latex)
        return _display(formula.children) if display else _line(formula)
    except BadLatex:
        return latex


def pad(text: str, width: int, alignment: str = "left") -> str:
    """`text` filled to `width` terminal cells."""
    spare = width - cell_len(text)
    before = {"right": spare, "center": spare // 2}.get(alignment, 0)
    return " " * before + text + " " * (spare - before)


def _line(node: Node) -> str:
    return _text(node).strip()


def _text(node: Node) -> str:
    match node.tag:
        case "mrow" | "menclose":
            return _row(node.children)
        case "mspace":
            return "   " if node.width >= 1 else " " * (node.width > 0)
        case "mphantom":
            return ""
        case "mfrac":
            return _fraction(node)
        case "msqrt":
            return "√" + _operand(node.children[0])
        case "mroot":
            return f"{_operand(node.children[0])}^(1/{_operand(node.children[1])})"
        case "mtable":
            between = {"aligned": " ", "cases": "  "}.get(node.style, ", ")
            return "; ".join(between.join(map(_line, r.children)).strip() for r in node.children)
        case _:
            return _scripted(node) if node.children else node.text


def _row(nodes: Sequence[Node]) -> str:
    written = ""
    for index, node in enumerate(nodes):
        text = _text(node)
        if _is_quotient(node) and _is_beside_factor(nodes, index):
            text = f"({text})"
        if node.role in _SPACED:
            text = f" {text} "
        elif node.role is Role.PUNCTUATION:
            text += " "
        elif index and _would_run_together(nodes[index - 1], node, written, text):
            text = " " + text
        written += text.removeprefix(" ") if written.endswith(" ") else text
    return written


def _is_quotient(node: Node) -> bool:
    if node.tag == "mrow" and len(node.children) == 1:
        return _is_quotient(node.children[0])
    return node.tag == "mfrac"


def _is_beside_factor(nodes: Sequence[Node], index: int) -> bool:
    before = [node for node in nodes[:index] if node.role is not Role.SPACE or node.width >= 1]
    after = [node for node in nodes[index + 1 :] if node.role is not Role.SPACE or node.width >= 1]
    if before and before[-1].role in _ENDS_FACTOR and before[-1].tag != "mtext":
        return True
    is_prose = bool(after) and (after[0].tag == "mtext" or after[0].text == ".")
    return bool(after) and after[0].role in _STARTS_FACTOR and not is_prose


def _would_run_together(left: Node, right: Node, written: str, text: str) -> bool:
    if right.role is Role.FUNCTION:
        return left.role in _ENDS_FACTOR
    if left.role is Role.FUNCTION:
        return right.role is Role.SIGN or not text.startswith(("(", "[", "{"))
    is_open_ended = re.search(r"[_^√][\w.]+$", written[-20:]) and left.children
    return bool(is_open_ended) and right.role is Role.ORDINARY and text[:1].isalnum()


def _fraction(node: Node) -> str:
    top, bottom = node.children
    if node.style:
        return f"{_line(top)} choose {_line(bottom)}"
    above = f"({_line(top)})" if _is_sum(top) else _line(top)
    return f"{above}/{_line(bottom) if _is_signal(bottom) else _operand(bottom)}"


def _is_signal(node: Node) -> bool:
    """Whether it is one name with its argument, such as F(s), and so no product."""
    if node.tag != "mrow" or not node.children:
        return False
    name, *argument = node.children
    return name.tag in ("mi", "msub") and _row(argument).strip() in _ARGUMENTS


def _is_sum(node: Node) -> bool:
    """Whether anything outside brackets binds less tightly than a division would."""
    if node.tag != "mrow":
        return _is_quotient(node)
    depth = 0
    for child in node.children:
        depth += {Role.OPEN: 1, Role.CLOSE: -1}.get(child.role, 0)
        loose = child.role in (*_SPACED, Role.FUNCTION) or child.text == "/"
        if depth == 0 and (loose or _is_sum(child)):
            return True
    return False


def _operand(node: Node) -> str:
    return _line(node) if _is_one_factor(node) else f"({_line(node)})"


def _is_one_factor(node: Node) -> bool:
    if node.tag != "mrow":
        return not _is_quotient(node)
    if len(node.children) <= 1:
        return all(map(_is_one_factor, node.children))
    depth = 0
    for child in node.children[:-1]:
        depth += {Role.OPEN: 1, Role.CLOSE: -1}.get(child.role, 0)
        if depth <= 0:
            return False
    return True


def _scripted(node: Node) -> str:
    base, *scripts = node.children
    text = _operand(base) if node.tag in SCRIPTS else _line(base)
    if node.tag == "mover" and scripts[0].text in _ACCENTS:
        return (text if _is_one_factor(base) else f"({text})") + _ACCENTS[scripts[0].text]
    if node.tag == "mover" and scripts[0].text == "―":
        return "".join(character + "\u0305" for character in text)
    if node.tag not in SCRIPTS and scripts[0].tag == "mo":
        return text
    if node.tag not in ("msup", "mover"):
        text += _script(scripts[0], "_", _LOWERED)
    if node.tag not in ("msub", "munder"):
        text += _script(scripts[-1], "^", _RAISED)
    return text


def _script(node: Node, mark: str, small: dict[str, str]) -> str:
    text = re.sub(r" ?([^\w ]) ?", r"\1", _line(node))
    if all(character in small for character in text):
        return "".join(small[character] for character in text)
    is_plain = len(text) == 1 or (mark == "_" and text.isalnum())
    return mark + (text if is_plain else f"({text})")


def _display(nodes: Sequence[Node]) -> str:
    blocks: list[list[str]] = []
    run: list[Node] = []
    for node in nodes:
        if grid := _grid(node):
            blocks += [[_row(run)], grid]
            run = []
        else:
            run.append(node)
    return _beside([*blocks, [_row(run)]]) if blocks else _row(run).strip()


def _grid(node: Node) -> list[str] | None:
    """The lines of a table with its brackets, or None if `node` is something else."""
    if node.tag == "mtable":
        return _table_lines(node) or None
    if node.tag in SCRIPTS and (lines := _grid(node.children[0])):
        scripts = _scripted(replace(node, children=(Node("mi"), *node.children[1:])))
        return [lines[0].rstrip() + scripts, *lines[1:]] if node.tag == "msup" else None
    if node.tag != "mrow" or len(node.children) < 2 or node.children[1].tag != "mtable":
        return None
    opening, table, *closing = node.children
    if any(bracket.text not in _TALL_BRACKETS for bracket in (opening, *closing)):
        return None
    lines = _table_lines(table)
    if len(lines) < 2:
        return None
    shapes = [0, *[1] * (len(lines) - 2), 2]
    left, *right = (_TALL_BRACKETS[bracket.text] for bracket in (opening, *closing))
    return [
        f"{left[shape]} {line} {''.join(bracket[shape] for bracket in right)}"
        for shape, line in zip(shapes, lines, strict=True)
    ]


def _table_lines(table: Node) -> list[str]:
    rows = [[_line(cell) for cell in row.children] for row in table.children]
    count = max(map(len, rows), default=0)
    rows = [row + [""] * (count - len(row)) for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    sides = {"aligned": ("right", "left"), "cases": ("left",) * 2}.get(table.style, ("right",) * 2)
    between = " " if table.style == "aligned" else "  "
    return [
        between.join(pad(cell, widths[i], sides[i % 2]) for i, cell in enumerate(row))
        for row in rows
    ]


def _beside(blocks: list[list[str]]) -> str:
    lines = [""] * max(map(len, blocks))
    for block in blocks:
        width, top = max(map(cell_len, block)), (len(lines) - len(block)) // 2
        for index in range(len(lines)):
            lines[index] += pad(block[index - top] if 0 <= index - top < len(block) else "", width)
    return "\n".join(line.rstrip() for line in lines)
