"""The Markdown that all prose is written in: CommonMark, pipe tables and dollar mathematics."""

import re
from collections.abc import Iterator

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin

from .formulas.source import BadLatex
from .formulas.tree import read_formula

MATH_TOKENS = ("math_inline", "math_inline_double", "math_block")

# Control characters, lone surrogates, and the marks that reverse the direction of later text.
_UNPRINTABLE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_SPECIAL = re.compile(
    r"(?P<tex>[$\\]+)|(?P<entity>[`\[\]@])"
    r"|[*_<>&#|~^{}]|!$|:(?=\S)|(?<=www)\.|^[-+=:%]",
    re.IGNORECASE,
)
_LIST_MARKER = re.compile(r"^(\(?(?:\d+|[A-Za-z]|[ivxIVX]+))([.)])(?= |$)")
_TABLE_ROW = re.compile(r"^ *\|.*\$.*$", re.MULTILINE)
_CODE_OR_MATH = re.compile(r"\\.|`[^`]*`|(?P<math>\$(?! )(?:\\.|[^$\\])+(?<! )\$)")


def escape(text: str) -> str:
    """`text` on one line, inert in Markdown here, in Jupyter and in pandoc. Not for use in math.

    Jupyter looks for mathematics in the rendered page, where an escaped dollar is a dollar again.
    It skips code, so dollars and backslashes become code spans.
    """
    line = printable(" ".join(text.split())).strip()
    return _LIST_MARKER.sub(r"\1\\\2", _SPECIAL.sub(_escaped, line))


def printable(text: str) -> str:
    """`text` without the characters that steer a terminal or cannot be written to a file."""
    return _UNPRINTABLE.sub("", text)


def math_faults(markdown: str) -> list[str]:
    """What is wrong with each formula that would be shown as its source, in plain text."""
    faults = []
    for token in _flattened(parse(markdown)):
        if token.type in MATH_TOKENS:
            try:
                read_formula(token.content.strip())
            except BadLatex as error:
                faults.append(f"${' '.join(token.content.split())}$: {error}")
        elif token.type == "text" and (command := re.search(r"\\[A-Za-z]{2,}", token.content)):
            faults.append(f"{command[0]} stands outside a formula: a $ may be missing")
        elif token.type == "text" and "$" in token.content and r"\$" not in markdown:
            faults.append(
                f'the formula in "{token.content[:60]}" is not closed: a $ is missing, or one '
                "of its lines starts with + or - and so starts a list"
            )
    return faults


def parse(markdown: str) -> list[Token]:
    """The one reading of Markdown that pages, the terminal and PDFs share."""
    return PARSER.parse(_TABLE_ROW.sub(_protect_bars, printable(markdown)))


def figure_name(source: object) -> str | None:
    """NAME for an image whose address is `figure:NAME`."""
    scheme, _, name = str(source).partition(":")
    return PARSER.normalizeLinkText(name) if scheme == "figure" else None


def column_alignment(cell: SyntaxTreeNode) -> str:
    return str(cell.attrs.get("style", "left")).removeprefix("text-align:")


def _escaped(match: re.Match[str]) -> str:
    if match["tex"]:
        return f"`{match[0]}`"
    return f"&#{ord(match[0])};" if match["entity"] else "\\" + match[0]


def _protect_bars(row: re.Match[str]) -> str:
    """As in Jupyter, the bars of `$|G|$` do not end a table cell."""
    return _CODE_OR_MATH.sub(
        lambda span: re.sub(r"(?<!\\)\|", r"\\|", span[0]) if span["math"] else span[0], row[0]
    )


def _flattened(tokens: list[Token]) -> Iterator[Token]:
    for token in tokens:
        yield token
        yield from _flattened(token.children or [])


PARSER = (
    MarkdownIt("commonmark", {"html": False})
    .enable("table")
    .use(dollarmath_plugin, allow_labels=False, allow_blank_lines=False, double_inline=True)
)
