"""Markdown as Typst markup, for the functions of prose.typ.

Only formulas go through pandoc. The text is read by the parser that pages use, so a PDF says the
same as a page, and every word is written as a string, so none of it can become Typst code.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from markdown_it.tree import SyntaxTreeNode

from ..formulas.tree import Node, Role, read_formula
from ..markdown import MATH_TOKENS, column_alignment, figure_name, parse
from .compiler import string_literal
from .formulas import convert_formulas

_MAY_BE_TOO_WIDE = 22
_KEPT_ON_ONE_LINE = 12
_LONG_PROSE_CELL = 25
_SPACE_BEFORE_UNIT = re.compile(r"^ (?=(?:[mµk]?[sgHFVΩNm]|rad|dB|min|ohm|°C)\b)")


@dataclass(frozen=True, eq=False)
class Prose:
    markdown: str
    figures: Mapping[str, str]


@dataclass(frozen=True)
class Markup:
    """Typst markup, and the formulas in it that are shown as their source."""

    source: str
    bad_formulas: tuple[str, ...]


def convert(texts: Sequence[Prose]) -> list[Markup]:
    trees = {text: SyntaxTreeNode(parse(text)) for text in {prose.markdown for prose in texts}}
    formulas = {
        text: [node.content.strip() for node in tree.walk() if node.type in MATH_TOKENS]
        for text, tree in trees.items()
    }
    converted = convert_formulas(latex for found in formulas.values() for latex in found)
    return [
        Markup(
            _Writer(converted, prose.figures).blocks(trees[prose.markdown]),
            tuple(latex for latex in formulas[prose.markdown] if latex not in converted),
        )
        for prose in texts
    ]


@dataclass(frozen=True)
class _Writer:
    formulas: Mapping[str, str]
    figures: Mapping[str, str]

    def blocks(self, parent: SyntaxTreeNode) -> str:
        return "\n\n".join(map(self._block, parent.children))

    def _block(self, node: SyntaxTreeNode) -> str:
        match node.type:
            case "heading":
                return f"#heading(level: {max(2, int(node.tag[1]))})[{self._inline(node)}]"
            case "math_block":
                return self._formula(node)
            case "fence" | "code_block":
                return f"#raw(block: true, {string_literal(node.content.rstrip())})"
            case "bullet_list":
                return f"#list({self._items(node)})"
            case "ordered_list":
                return f"#enum(start: {node.attrs.get('start', 1)}, {self._items(node)})"
            case "blockquote":
                return f"#pad(left: 1.5em)[{self.blocks(node)}]"
            case "table":
                return self._table(node)
            case "hr":
                return "#line(length: 100%, stroke: hairline)"
            case _:
                return self._paragraph(node)

    def _paragraph(self, node: SyntaxTreeNode) -> str:
        """Words that lead in to an equation stay on its page, also within one paragraph."""
        done, text = "", ""
        for piece in node.children[0].children:
            if piece.type == "math_inline_double":
                done, text = done + _sticky(text) + self._formula(piece), ""
            else:
                text += self._inline(piece)
        return done + (_sticky(text) if _leads_in(node) else text)

    def _items(self, node: SyntaxTreeNode) -> str:
        return ", ".join(f"[{self.blocks(item)}]" for item in node.children)

    def _table(self, node: SyntaxTreeNode) -> str:
        rows = [row.children for section in node.children for row in section.children]
        head, *body = ("".join(f"[{self._inline(cell)}], " for cell in row) for row in rows)
        has_head = any(cell.children[0].content for cell in rows[0])
        wraps = any(p.type == "text" and len(p.content) > _LONG_PROSE_CELL for p in node.walk())
        alignments = "".join(f"{column_alignment(cell)}, " for cell in rows[0])
        return (
            f"#ruled-table(({alignments}), ({head if has_head else ''}), ({''.join(body)}), "
            f"wraps: {str(wraps).lower()})"
        )

    def _inline(self, node: SyntaxTreeNode) -> str:
        if node.type in MATH_TOKENS:
            return self._formula(node)
        inner = "".join(map(self._inline, node.children))
        match node.type:
            case "text":
                before = node.previous_sibling
                starts_line = before is not None and before.type == "math_inline_double"
                text = node.content.lstrip() if starts_line else node.content
                if before is not None and before.type == "math_inline":
                    text = _SPACE_BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", text)
                return "#" + string_literal(_curl_quotes(text))
            case "code_inline":
                return f"#raw({string_literal(node.content)})"
            case "softbreak":
                return " "
            case "hardbreak":
                return "#linebreak()"
            case "strong":
                return f"#strong[{inner}]"
            case "em":
                return f"#emph[{inner}]"
            case "image" if svg := self.figures.get(figure_name(node.attrs["src"]) or ""):
                return f"#drawing({string_literal(svg)}, [{inner}])"
            case _:
                return inner

    def _formula(self, node: SyntaxTreeNode) -> str:
        latex = node.content.strip()
        if latex not in self.formulas:
            return f"#raw({string_literal(latex)})"
        math, tree = f"${self.formulas[latex]}$", read_formula(latex)
        if node.type != "math_inline":
            return f"#displayed({math}, breakable: {str(_can_break(tree)).lower()})"
        if "\\dfrac" in latex or "\\displaystyle" in latex:
            math = f"tall($display(#{math}.body)$)"
        if _length(tree) <= _KEPT_ON_ONE_LINE:
            return f"#box({math});"
        is_risky = _length(tree) > _MAY_BE_TOO_WIDE and not _can_break(tree)
        return f"#box(fitted({math}));" if is_risky else f"#({math});"


def _sticky(text: str) -> str:
    is_empty = not text.replace('#""', "").strip()
    return "" if is_empty else f"#block(sticky: true, width: 100%)[{text}]"


def _leads_in(paragraph: SyntaxTreeNode) -> bool:
    """Whether a table, an equation or a figure follows, which should stay on the same page."""
    following = paragraph.next_sibling
    if following is None or paragraph.children[0].content.startswith("!["):
        return False
    if following.type == "paragraph":
        return following.children[0].content.startswith("![")
    return following.type in ("table", "math_block")


def _curl_quotes(text: str) -> str:
    return re.sub(r'"([^"]+)"', r"“\1”", re.sub(r"(?<=\w)'", "’", text))


def _length(node: Node) -> int:
    """Roughly how many characters wide a formula is."""
    if node.tag in ("mfrac", "mtable"):
        return max(map(_length, node.children), default=0)
    is_spaced = node.role in (Role.BINARY, Role.RELATION)
    return len(node.text) + is_spaced + sum(map(_length, node.children))


def _can_break(formula: Node) -> bool:
    """Whether it is a run of short terms, which is better broken over lines than shrunk."""
    if any(node.style == "aligned" for node in formula.walk()):
        return False
    term = longest = 0
    for node in formula.children:
        term = 0 if node.role in (Role.BINARY, Role.RELATION) else term + _length(node)
        longest = max(longest, term)
    return longest <= max(_MAY_BE_TOO_WIDE, _length(formula) // 3)
