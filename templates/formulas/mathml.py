"""Writes a formula as MathML Core, with TeX's spacing spelled out so that browsers agree."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from html import escape

from .source import BadLatex
from .tree import LARGE_OPERATORS, SCRIPTS, Node, Role, read_formula

_THIN = 0.167
_SPACE_AROUND = {Role.BINARY: 0.222, Role.RELATION: 0.278}
_SHORT_ENOUGH_FOR_A_PHONE = 18
_TAKE_LIMITS = frozenset(["∑", "∏", "lim", "max", "min", "sup", "inf"])
_WITH_LIMITS = {"msub": "munder", "msup": "mover", "msubsup": "munderover"}
_WIDE_ACCENTS = frozenset("⏞⏟←→↔")
_SMALL_ACCENTS = {"^": "ˆ", "~": "˜"}
_RULES = frozenset("―‾_")
_ALPHABETS = {
    "bold": ["MATHEMATICAL BOLD"],
    "bold-italic": ["MATHEMATICAL BOLD ITALIC", "MATHEMATICAL BOLD"],
    "double-struck": ["MATHEMATICAL DOUBLE-STRUCK", "DOUBLE-STRUCK"],
    "script": ["MATHEMATICAL SCRIPT", "SCRIPT"],
}


@dataclass(frozen=True)
class _Setting:
    display: bool
    script: bool = False


_SCRIPT = _Setting(display=False, script=True)


@lru_cache(maxsize=8192)
def to_mathml(latex: str, display: bool = False) -> str:
    """One `<math>` element, or several where a line may break. Bad LaTeX shows as its source."""
    start = '<math displaystyle="true">' if display else "<math>"
    try:
        pieces = _pieces(read_formula(latex).children)
        return "".join(f"{start}{_row(piece, _Setting(display))}</math>" for piece in pieces)
    except BadLatex:
        return f'<code class="bad-math">{escape(latex)}</code>'


def _pieces(nodes: Sequence[Node]) -> list[Sequence[Node]]:
    """Browsers never break inside `<math>`, so a long formula is cut where TeX would break it."""
    if sum(len(part.text) for node in nodes for part in node.walk()) <= _SHORT_ENOUGH_FOR_A_PHONE:
        return [nodes]
    pieces: list[list[Node]] = [[]]
    depth = 0
    for node in nodes:
        pieces[-1].append(node)
        depth += {Role.OPEN: 1, Role.CLOSE: -1}.get(node.role, 0)
        is_joint = node.role in (*_SPACE_AROUND, Role.PUNCTUATION) and node.text != "×"
        if depth <= 0 and (is_joint or node.width >= 1):
            pieces.append([])
    return [piece for piece in pieces if piece]


def _row(nodes: Sequence[Node], setting: _Setting) -> str:
    if _is_needlessly_stretchy(nodes):
        nodes = [replace(node, style="") if node.style == "stretchy" else node for node in nodes]
    written = []
    for previous, node in zip([None, *nodes], nodes, strict=False):
        if previous and _needs_thin_space(previous, node):
            written.append(_space(_THIN))
        written.append(_element(node, setting))
    return "".join(written)


def _is_needlessly_stretchy(nodes: Sequence[Node]) -> bool:
    """Brackets round a plain polynomial should all have one size, whatever its powers."""
    if not nodes or nodes[0].style != "stretchy":
        return False
    return not any(_is_tall(node) for node in nodes)


def _is_tall(node: Node) -> bool:
    if node.tag in ("mfrac", "mtable") or node.text in LARGE_OPERATORS:
        return True
    return any(map(_is_tall, node.children[:1] if node.tag in SCRIPTS else node.children))


def _needs_thin_space(left: Node, right: Node) -> bool:
    if right.role is Role.FUNCTION:
        return left.role in (Role.ORDINARY, Role.CLOSE, Role.FUNCTION)
    if left.role is Role.FUNCTION:
        return right.role is Role.ORDINARY or right.text == "|"
    return False


def _element(node: Node, setting: _Setting) -> str:
    match node.tag:
        case "mi" | "mn" | "mtext":
            return _word(node)
        case "mo":
            return _operator(node, setting)
        case "mspace":
            return _space(node.width)
        case "mrow" if node.style in ("true", "false"):
            inner = _row(node.children, _Setting(node.style == "true"))
            return f'<mstyle displaystyle="{node.style}" scriptlevel="0">{inner}</mstyle>'
        case "mrow":
            return f"<mrow>{_row(node.children, setting)}</mrow>"
        case "menclose":
            return f'<mrow class="boxed">{_row(node.children, setting)}</mrow>'
        case "mfrac":
            inner = replace(setting, display=False)
            rule = ' linethickness="0"' if node.style else ""
            return f"<mfrac{rule}>{''.join(_element(c, inner) for c in node.children)}</mfrac>"
        case "mtable":
            return _table(node)
        case _:
            return _scripted(node, setting)


def _space(width: float) -> str:
    if width < 0:
        return f'<mspace style="margin-left:{width}em"></mspace>'
    return f'<mspace width="{width}em"></mspace>'


def _word(node: Node) -> str:
    if node.tag == "mtext":
        style = f' class="{node.style}"' if node.style else ""
        return f"<mtext{style}>{escape(node.text).replace(' ', '&nbsp;')}</mtext>"
    text = "".join(_in_alphabet(character, node.style) for character in node.text)
    upright = ' mathvariant="normal"' if node.style == "normal" and node.tag == "mi" else ""
    return f"<{node.tag}{upright}>{escape(text)}</{node.tag}>"


def _in_alphabet(character: str, variant: str) -> str:
    """MathML Core has no bold or script variants: Unicode's own letters take their place."""
    for alphabet in _ALPHABETS.get(variant, ()):
        name = unicodedata.name(character, "").replace("LETTER ", "")
        try:
            return unicodedata.lookup(
                f"{alphabet} {name.removeprefix('LATIN ').removeprefix('GREEK ')}"
            )
        except KeyError:
            continue
    return character


def _operator(node: Node, setting: _Setting) -> str:
    left = right = 0 if setting.script else _SPACE_AROUND.get(node.role, 0)
    if node.role is Role.PUNCTUATION and not setting.script:
        right = _THIN
    if node.style == "stretchy":
        size = 'stretchy="true" symmetric="true"'
    elif node.style:
        height = escape(node.style)
        size = f'stretchy="true" symmetric="true" minsize="{height}" maxsize="{height}"'
    else:
        size = 'stretchy="false"'
    return f'<mo lspace="{left}em" rspace="{right}em" {size}>{escape(node.text)}</mo>'


def _scripted(node: Node, setting: _Setting) -> str:
    base, *scripts = node.children
    tag, written = node.tag, _element(base, setting)
    mark = scripts[0].text if len(scripts) == 1 else ""
    if tag == "msup" and mark in ("′", "″", "‴"):  # The font's primes are raised already.
        return f"<mrow>{written}{_element(scripts[0], _SCRIPT)}</mrow>"
    if tag in ("mover", "munder") and mark in _RULES:
        return f'<mrow class="{tag[1:]}lined">{written}</mrow>'
    if tag in ("mover", "munder") and mark and scripts[0].tag == "mo":
        stretchy = str(mark in _WIDE_ACCENTS and base.tag != "mi").lower()
        accent = f'<mo stretchy="{stretchy}">{escape(_SMALL_ACCENTS.get(mark, mark))}</mo>'
        return f'<{tag} accent="true">{written}{accent}</{tag}>'
    if setting.display and base.text in _TAKE_LIMITS:
        tag = _WITH_LIMITS.get(tag, tag)
    return f"<{tag}>{written}{''.join(_element(script, _SCRIPT) for script in scripts)}</{tag}>"


def _table(table: Node) -> str:
    setting = _Setting(display=table.style == "aligned")
    rows = (
        "".join(f"<mtd>{_row(cell.children, setting)}</mtd>" for cell in row.children)
        for row in table.children
    )
    return (
        f'<mtable class="{table.style}" displaystyle="{str(setting.display).lower()}">'
        f"{''.join(f'<mtr>{row}</mtr>' for row in rows)}</mtable>"
    )
