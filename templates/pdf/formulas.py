"""LaTeX formulas as Typst mathematics, all in one call of pandoc."""

import json
import re
import subprocess
from collections.abc import Iterable

from ..formulas.source import BadLatex, Prepared, Words, prepare
from ..formulas.tree import read_formula
from .compiler import refused_formulas, string_literal

_DELIMITER = re.compile(r"\\(left|right)(?![A-Za-z])\s*(\\[A-Za-z]+|\\.|.)")
_LONE_DELIMITERS = {".": r"\text{nothing}", r"\{": r"\text{brace.l}", r"\}": r"\text{brace.r}"}
_CASES = re.compile(r"\\begin\{cases\}.*?\\end\{cases\}", re.DOTALL)
_WORDS = re.compile(r'upright\("(\d+)"\)')
_MENDS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r'underline\(upright\("stretch"\) ?', "lr("),
        (r'upright\("nothing"\)', '""'),
        (r'upright\("(brace\.[lr])"\)', r"\1"),
        (r"∥(.*?)∥", r"lr(‖\1‖)"),
        (r"#hide\[([^\[\]$]*)\]", r"#hide($\1$)"),
        (r'upright\("comma"\)', 'class("normal", \\\\,)'),
        (r"#scale\(x: (\d+)%, y: \d+%\)\[\\?(\W)\]", r"stretch(\\\2, size: #\1%)"),
        (r"\bsect\b", "inter"),
        (r"\bdiff\b", "partial"),
        (r"\bangle\.([lr])\b", r"chevron.\1"),
        (r"\b(plus|minus|times|dot)\.circle\b", r"\1.o"),
        (r"\bplanck\.reduce\b", "planck"),
        (r'(upright\("\d+"\)) (?=\.$|\\?,$)', r"\1"),  # and the one between a unit and a stop
        (r" ?\\\| ?", r"\\|"),  # Typst keeps the spaces that are written round a bar.
        (r"#box\(stroke: black, inset: 3pt, \[\$ (.*?) \$\]\)", r"#boxed($\1$)"),
    ]
]


def convert_formulas(formulas: Iterable[str]) -> dict[str, str]:
    """Typst source, without dollars, of each formula. Those with bad LaTeX are left out."""
    pending: dict[str, Prepared] = {}
    for latex in set(formulas):
        try:
            read_formula(latex)
        except BadLatex:
            continue
        prepared = prepare(latex)
        pending[latex] = Prepared(_for_pandoc(prepared.latex), prepared.words)
    outputs = _run_pandoc([formula.latex for formula in pending.values()]) if pending else []
    converted = {
        latex: _mended(output[1:-1].strip(), formula.words)
        for (latex, formula), output in zip(pending.items(), outputs, strict=True)
        if output.startswith("$")
    }
    refused = refused_formulas(list(converted.values()))
    return {latex: math for latex, math in converted.items() if math not in refused}


def _for_pandoc(latex: str) -> str:
    """Steers round what pandoc gets wrong. Words in `\\text` are signals to `_MENDS`."""
    latex = _CASES.sub(lambda cases: cases[0].replace("&", r"&\quad "), latex)
    latex = re.sub(r"(?<!\\)\\!", "", latex).replace("{}", r"{\,}")
    return _mark_one_sided(latex).replace("{,}", r"\text{comma}")


def _mark_one_sided(latex: str) -> str:
    """Pandoc drops the stretching of `\\left. ... \\right|`, so such a pair travels in disguise."""
    opened: list[re.Match[str]] = []
    for match in _DELIMITER.finditer(latex):
        if match[1] == "left":
            opened.append(match)
        elif opened and "." in ((left := opened.pop())[2], match[2]):
            start, end = (_LONE_DELIMITERS.get(side[2], side[2]) for side in (left, match))
            inside = latex[left.end() : match.start()]
            marked = rf"\underline{{\text{{stretch}}{start} {inside} {end}}}"
            return _mark_one_sided(latex[: left.start()] + marked + latex[match.end() :])
    return latex


def _run_pandoc(formulas: list[str]) -> list[str]:
    import pypandoc

    separator = {"t": "RawBlock", "c": ["typst", "// next"]}
    blocks = []
    for latex in formulas:
        math = {"t": "Math", "c": [{"t": "InlineMath"}, latex]}
        blocks += [{"t": "Para", "c": [math]}, separator]
    document = {"pandoc-api-version": [1, 23], "meta": {}, "blocks": blocks}
    finished = subprocess.run(
        [pypandoc.get_pandoc_path(), "--from=json", "--to=typst", "--wrap=none", "--quiet"],
        input=json.dumps(document),
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    return [output.strip() for output in finished.stdout.split("// next")[:-1]]


def _mended(typst: str, words: list[Words]) -> str:
    for pattern, replacement in _MENDS:
        typst = pattern.sub(replacement, typst)
    return _WORDS.sub(lambda match: _words(words[int(match[1])]), typst)


def _words(words: Words) -> str:
    # Typst puts a space beside a word by itself.
    text = string_literal(words.text.strip() if len(words.text.strip()) > 1 else words.text)
    match words.command:
        case "mathrm" if len(words.text) == 1:
            return f"upright({words.text})"
        case "operatorname":
            return f"op({text})"
        case "textbf":
            return f"bold(upright({text}))"
        case "textit":
            return f"italic({text})"
        case _:
            return f"upright({text})"
