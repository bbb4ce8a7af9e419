"""Markdown as plain text for a terminal, with the mathematics as readable Unicode."""

import textwrap

from markdown_it.tree import SyntaxTreeNode
from rich.cells import cell_len

from .formulas.unicode import pad, to_unicode
from .markdown import column_alignment, parse

_INDENT = "    "
# Stands for a space inside a formula until lines are wrapped. Parsed Markdown never holds it.
_GLUE = "\0"


def to_terminal(markdown: str, width: int | None = None) -> str:
    """Figures are left out. With `width`, paragraphs are wrapped, but never inside a formula."""
    return _blocks(SyntaxTreeNode(parse(markdown)), width).replace(_GLUE, " ")


def _blocks(parent: SyntaxTreeNode, width: int | None, between: str = "\n\n") -> str:
    return between.join(filter(None, (_block(child, width) for child in parent.children)))


def _block(node: SyntaxTreeNode, width: int | None) -> str:
    match node.type:
        case "heading":
            title = _inline(node)
            return f"{title}\n{('═' if node.tag == 'h1' else '─') * cell_len(title)}"
        case "math_block":
            return _equation(node)
        case "fence" | "code_block":
            return textwrap.indent(node.content.rstrip(), _INDENT)
        case "bullet_list" | "ordered_list":
            return _list(node, width)
        case "blockquote":
            return textwrap.indent(_blocks(node, width and width - 2), "│ ", lambda _: True)
        case "table":
            return _table(node)
        case "hr":
            return "─" * (width or 40)
        case _:
            lines = _inline(node).strip("\n").split("\n")
            return "\n".join(_wrapped(line.strip(" "), width) for line in lines)


def _wrapped(line: str, width: int | None) -> str:
    if width is None:
        return line
    return textwrap.fill(line, max(width, 20), break_long_words=False, break_on_hyphens=False)


def _equation(node: SyntaxTreeNode) -> str:
    return textwrap.indent(to_unicode(node.content.strip(), display=True), _INDENT)


def _inline(node: SyntaxTreeNode) -> str:
    match node.type:
        case "text" | "code_inline":
            return node.content
        case "math_inline":
            return to_unicode(node.content.strip()).replace(" ", _GLUE)
        case "math_inline_double":
            return f"\n{_equation(node).replace(' ', _GLUE)}\n"
        case "softbreak":
            return " "
        case "hardbreak":
            return "\n"
        case "image":
            return ""
        case _:
            return "".join(map(_inline, node.children))


def _list(node: SyntaxTreeNode, width: int | None) -> str:
    items = []
    for number, item in enumerate(node.children, int(node.attrs.get("start", 1))):
        marker = "• " if node.type == "bullet_list" else f"{number}. "
        text = _blocks(item, width and width - len(marker), between="\n")
        items.append(marker + textwrap.indent(text, " " * len(marker))[len(marker) :])
    return "\n".join(items)


def _table(node: SyntaxTreeNode) -> str:
    rows = [row for section in node.children for row in section.children]
    alignments = [column_alignment(cell) for cell in rows[0].children]
    texts = [[_inline(cell).replace(_GLUE, " ") for cell in row.children] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*texts, strict=True)]
    head, *body = ("  " + "   ".join(map(pad, row, widths, alignments)) for row in texts)
    rule = "  " + "─" * (sum(widths) + 3 * (len(widths) - 1))
    lines = [head, rule, *body] if head.strip() else body
    return "\n".join(line.rstrip() for line in lines)
