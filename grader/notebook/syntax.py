"""Cut a cell into statements, whether or not it is valid Python."""

import ast
import re
import threading
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass

# A string that is never closed ends with its line.
STRING = "|".join(
    [rf"{quote * 3}(?:[^\\]|\\.)*?{quote * 3}" for quote in "\"'"]
    + [rf"{quote}(?:[^{quote}\\\n]|\\.)*+{quote}?" for quote in "\"'"]
)
MAGIC = re.compile(r"^([ \t]*)(?:[%!?]|[\w.]+\?{1,2}$|\w+ *= *[%!][a-z]).*", re.M)

_STRING_OR_COMMENT = re.compile(rf"({STRING})|#[^\n]*", re.S)
_TOKEN = re.compile(rf"{STRING}|#[^\n]*|\\\n|[(\[{{)\]}}\n]", re.S)
_FRESH_START = re.compile(r"[ \t]*q\d+_\w+ *=|\w+ += |import |from \w+ import |def ")
_BLOCK = re.compile(r"@|(?:if|for|while|def|class|try|with|async|match)\b.*:\s*$", re.S)
_CLAUSE = re.compile(r"(?:else|elif|except|finally)\b")
_INVISIBLE = {0xA0: " ", 0x2009: " ", 0x202F: " ", 0x3000: " ", 0x200B: "", 0xFEFF: "", 0x0C: " "}
# Neither the warning filters nor, before Python 3.12, the parser can be shared by threads.
_PARSING = threading.Lock()


@dataclass(frozen=True)
class Statement:
    """`tree` is None for what is not Python: a slip, prose, a magic or a shell line."""

    source: str
    tree: ast.stmt | None


def parse(source: str) -> list[ast.stmt] | None:
    with _PARSING, warnings.catch_warnings(action="ignore"):
        try:
            return ast.parse(source).body
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            return None


def parse_expression(source: str) -> ast.expr | None:
    match parse(source):
        case [ast.Expr(value)]:
            return value
    return None


def statements(source: str) -> list[Statement]:
    """The top-level statements. A line indented under nothing counts as one."""
    source = source.translate(_INVISIBLE)
    if (trees := parse(source)) is not None:
        return _cut(source, trees)
    found = []
    for chunk in _chunks(source):
        trees = parse(chunk)
        found += [Statement(chunk, None)] if trees is None else _cut(chunk, trees)
    return found


def without_comments(source: str) -> str:
    return _STRING_OR_COMMENT.sub(lambda found: found[1] or "", source).strip()


def outside_strings(source: str, change: Callable[[str], str]) -> str:
    pieces = re.split(f"({STRING})", source, flags=re.S)
    return "".join(piece if index % 2 else change(piece) for index, piece in enumerate(pieces))


def _cut(source: str, trees: list[ast.stmt]) -> list[Statement]:
    data = source.encode()  # the parser counts columns in bytes
    starts = [0, *(found.end() for found in re.finditer(b"\n", data))]
    found = []
    for tree in trees:
        decorators = getattr(tree, "decorator_list", None)
        line = decorators[0].lineno if decorators else tree.lineno
        start = starts[line - 1] + tree.col_offset
        end = starts[(tree.end_lineno or line) - 1] + (tree.end_col_offset or 0)
        found.append(Statement(data[start:end].decode(), tree))
    return found


def _chunks(source: str) -> Iterator[str]:
    """Logical lines, with each block kept together and moved to the left margin."""
    block: list[str] = []
    margin = 0
    for line in _logical_lines(source):
        code = without_comments(line)
        if not code:
            continue
        indent = len(line) - len(line.lstrip())
        if block and (indent > margin or _CLAUSE.match(code) or block[-1].startswith("@")):
            block.append(line[min(margin, indent) :])
            continue
        if block:
            yield "\n".join(block)
        block, margin = [], indent
        if _BLOCK.match(code) or code.startswith(("if ", "try:")):
            block.append(line.lstrip())
        else:
            yield line.strip()
    if block:
        yield "\n".join(block)


def _logical_lines(source: str) -> Iterator[str]:
    start = 0
    while start < len(source):
        magic = MAGIC.match(source, start)
        end = magic.end() if magic else _end_of_logical_line(source, start)
        yield source[start:end]
        start = end + 1


def _end_of_logical_line(source: str, start: int) -> int:
    """A bracket that is never closed swallows nothing past the next evident statement."""
    depth, fallback = 0, None
    for token in _TOKEN.finditer(source, start):
        if token[0] == "\n":
            if depth <= 0:
                return token.start()
            if _FRESH_START.match(source, token.end()):
                fallback = fallback or token.start()
                if re.match(r"[ \t]*q\d+_", source[token.end() : token.end() + 40]):
                    return fallback
            if fallback and token.start() - fallback > 2000:
                return fallback
        elif len(token[0]) == 1:
            depth += (token[0] in "([{") - (token[0] in ")]}")
    return fallback if fallback and depth > 0 else len(source)
