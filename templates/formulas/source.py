"""Checks LaTeX and rewrites it into the dialect that latex2mathml reads correctly."""

import re
from dataclasses import dataclass

_LONGEST = 20_000
_BRACKETS = {
    "bmatrix": ("[", "]"),
    "pmatrix": ("(", ")"),
    "vmatrix": ("|", "|"),
    "Bmatrix": (r"\{", r"\}"),
    "Vmatrix": (r"\|", r"\|"),
}
_ENVIRONMENTS = {
    **dict.fromkeys(["aligned", "align", "align*", "split"], "align*"),
    **dict.fromkeys(["matrix", "smallmatrix", "gathered", *_BRACKETS], "matrix"),
    "cases": "cases",
}
_REFUSED = re.compile(
    r"\\(href|url|style|class|cssId|html\w*|includegraphics|input|include|unicode|verb|def|let|tag"
    r"|(?:re)?new(?:command|environment)|DeclareMathOperator)(?![A-Za-z])"
)
_WORDS = re.compile(r"\\(text(?:rm|normal|bf|it|tt|sf)?|mbox|operatorname\*?|mathrm)\s*\{")
_TEXT_WITH_MATH = re.compile(r"\\text\{(?:[^{}$\\]*\$[^$]+\$)+[^{}$\\]*\}")
_TEXT_ESCAPE = re.compile(r"\\(text[a-z]+)(?:\{\}| )?|\\([\^~])\{\}|\\([^A-Za-z])|[{}]|~")
_TEXT_SYMBOLS = {
    "textbackslash": "\\",
    "textasciitilde": "~",
    "textasciicircum": "^",
    "textdegree": "°",
    "textless": "<",
    "textgreater": ">",
    "textbar": "|",
}
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"\\\\\s*\[[-\d. ]+[a-z]{2}\]", r"\\\\"),
        (r"\\\\\s*(?=\\end)", ""),
        (r"\^\s*(?:\\circ(?![A-Za-z])|\{\s*\\circ\s*\})|\\degree(?![A-Za-z])", "°"),
        (r"\\(arg|sgn|adj|rank|tr|diag)(?![A-Za-z])", r"\\operatorname{\1}"),
        (r"\\cfrac", r"\\dfrac"),
        (r"\\(?:text)?color\s*\{\w*\}", ""),
        (r"\\not\s*=", r"\\ne "),
        (r"\\(?:no)?limits(?![A-Za-z])|\\nonumber|\\notag", ""),
    ]
]


class BadLatex(ValueError):
    """The formula cannot be typeset. The message says why."""


@dataclass(frozen=True)
class Words:
    """The argument of a command such as `\\text`, and that command's name."""

    command: str
    text: str


@dataclass(frozen=True)
class Prepared:
    """In `latex`, `\\text{3}` stands for `words[3]`, so no prose passes through the converter."""

    latex: str
    words: list[Words]


def prepare(latex: str) -> Prepared:
    if len(latex) > _LONGEST:
        raise BadLatex("it is too long")
    for pattern, replacement in _REWRITES:
        latex = pattern.sub(replacement, latex)
    prepared = _set_words_aside(_TEXT_WITH_MATH.sub(_lift_math_out, latex))
    latex = prepared.latex
    _check(latex)
    if "\\\\" in latex and "\\begin" not in latex and "\\substack" not in latex:
        latex = f"\\begin{{gathered}}{latex}\\end{{gathered}}"
    renamed = re.sub(r"\\(begin|end)\s*\{([^{}]*)\}", _rename_environment, latex)
    return Prepared(renamed, prepared.words)


def _lift_math_out(text: re.Match[str]) -> str:
    return re.sub(r"\$([^$]+)\$", r"}\1\\text{", text[0])


def _set_words_aside(latex: str) -> Prepared:
    words: list[Words] = []
    kept, position = "", 0
    while match := _WORDS.search(latex, position):
        end = _closing_brace(latex, match.end())
        command, argument = match[1].rstrip("*"), latex[match.end() : end]
        if command == "mathrm" and not argument.isalpha():
            kept, position = kept + latex[position : match.end()], match.end()
            continue
        kept += f"{latex[position : match.start()]}{{\\text{{{len(words)}}}}}"
        words.append(Words(command, _TEXT_ESCAPE.sub(_unescape, argument)))
        position = end + 1
    return Prepared(kept + latex[position:], words)


def _unescape(match: re.Match[str]) -> str:
    name, accent, character = match.groups()
    if name:
        return _TEXT_SYMBOLS.get(name, match[0])
    if character:
        return " " if character in ",;:" else character
    return accent or (" " if match[0] == "~" else "")


def _closing_brace(latex: str, start: int) -> int:
    depth = 1
    for match in re.compile(r"\\.|[{}]", re.DOTALL).finditer(latex, start):
        depth += {"{": 1, "}": -1}.get(match[0], 0)
        if depth == 0:
            return match.start()
    raise BadLatex("a { is never closed")


def _check(latex: str) -> None:
    if refused := _REFUSED.search(latex):
        raise BadLatex(f"{refused[0]} is not allowed")
    if _closing_brace(latex + " }", 0) <= len(latex):
        raise BadLatex("a } closes nothing")
    if bare := re.search(r"[%#$]", re.sub(r"\\.", "", latex)):
        raise BadLatex(f"write \\{bare[0]} for {bare[0]}")
    begun, ended = (sorted(re.findall(rf"\\{w}\s*\{{(.*?)\}}", latex)) for w in ("begin", "end"))
    if begun != ended:
        raise BadLatex("\\begin and \\end do not match")


def _rename_environment(match: re.Match[str]) -> str:
    edge, name = match.groups()
    if name not in _ENVIRONMENTS:
        raise BadLatex(f"use aligned, bmatrix, cases or a Markdown table in place of {name}")
    renamed = f"\\{edge}{{{_ENVIRONMENTS[name]}}}"
    if name not in _BRACKETS:
        return "{" + renamed if edge == "begin" else renamed + "}"
    left, right = _BRACKETS[name]
    return f"\\left{left}{renamed}" if edge == "begin" else f"{renamed}\\right{right}"
