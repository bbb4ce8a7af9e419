"""Labels: plain text with subscripts (`ω_n`, `T_{s}`) and superscripts (`10^{2}`).

As in print, a letter on its own is a variable and is set in italics; words and units are upright.
A backslash keeps the next `_` or `^` as it is.
"""

import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from html import escape

from .svg import FONT_SIZE, FONTS, INK, WHITE, element

# The italic J of Libertinus has a crossbar, and reads as a script F. Typst has this font too.
_PLAIN_J = FONTS.replace("Libertinus Serif", "New Computer Modern")
_SCRIPT = re.compile(r"(?<!\\)([_^])(?:\{([^{}]*)\}|(-?\d+|\w))")
_UPRIGHT_OR_VARIABLE = re.compile(
    r"(?<=\d )[A-Za-zµμ][A-Za-z·/]*"  # a unit after a number
    r"|(?<= )\([A-Za-z·/]+\)"  # a unit after an axis title
    r"|(?<![A-Za-z])((?:[B-HJ-Zbckmp]s|s[A-Z]|LCs?|RCs?)(?![A-Za-z]))"  # a product such as Ks
    r"|[A-Za-zÀ-ÖØ-öø-ž'’]{2,}(?:/[a-z]+)?|\b[aA](?= [a-z]{2})"  # a word
    r"|([A-Za-zα-ω])"
)
_MINUS = re.compile(r"(?<![A-Za-z]{2})-|-(?![A-Za-z0-9])")
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_SCRIPT_SCALE = 0.75
_DROP = {"_": 0.25, "^": -0.38}
_WIDTHS = {
    **dict.fromkeys(" .,:;ijlt/|'", 0.28),
    **dict.fromkeys("()[]fr-·I", 0.35),
    **dict.fromkeys("acesz°", 0.44),
    **dict.fromkeys("+−=<>≈±×", 0.57),
    **dict.fromkeys("mwω∞", 0.76),
    **dict.fromkeys("MW%→", 0.92),
}


@dataclass(frozen=True)
class _Run:
    text: str
    drop: float = 0  # below the baseline, in font sizes
    italic: bool = False


def number(value: float | Fraction, digits: int = 3) -> str:
    """A number as label text, to `digits` significant digits."""
    value = float(value)
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value == 0 or 1e-4 <= abs(value) < 1e6:
        return f"{float(f'{value:.{digits}g}') + 0.0:.12g}".replace("-", "−")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{float(mantissa):g}×10^{{{int(exponent)}}}".replace("-", "−")


def text_width(label: str, size: float = FONT_SIZE) -> float:
    """An estimate, good to a few percent in the fonts of the figures."""
    return size * sum(
        sum(map(_letter_width, run.text)) * (_SCRIPT_SCALE if run.drop else 1)
        for run in _runs(label)
    )


def text(
    at: complex,
    label: str,
    *,
    anchor: str = "middle",
    colour: str = INK,
    size: float = FONT_SIZE,
    halo: bool = False,
) -> str:
    """The label, centred vertically on `at`; `anchor` is "start", "middle" or "end"."""
    if not label:
        return ""
    spans = _spans(label, size)
    place = {
        "x": at.real,
        "y": at.imag + 0.32 * size,
        "text_anchor": None if anchor == "start" else anchor,
        "font_size": None if size == FONT_SIZE else size,
    }
    behind = element("text", spans, **place, fill=WHITE, stroke=WHITE, stroke_width=4)
    return (behind if halo else "") + element("text", spans, **place, fill=colour)


def _letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 1
    return _WIDTHS.get(letter, 0.69 if letter.isupper() else 0.5)


def _runs(label: str) -> Iterator[_Run]:
    clean = _NOT_XML.sub(" ", label)
    start = 0
    for script in _SCRIPT.finditer(clean):
        yield from _styled(clean[start : script.start()], 0)
        yield from _styled(script[2] or script[3] or "", _DROP[script[1]])
        start = script.end()
    yield from _styled(clean[start:], 0)


def _styled(piece: str, drop: float) -> Iterator[_Run]:
    piece = _MINUS.sub("−", re.sub(r"\\([_^])", r"\1", piece))
    start = 0
    for found in _UPRIGHT_OR_VARIABLE.finditer(piece):
        if found.lastindex:
            yield _Run(piece[start : found.start()], drop)
            yield _Run(found[0], drop, italic=True)
            start = found.end()
    yield _Run(piece[start:], drop)


def _spans(label: str, size: float) -> str:
    spans, last = [], _Run("")
    for run in _runs(label):
        if not run.text:
            continue
        style = {
            # An italic letter leans into an upright bracket unless it is given room.
            "dx": 0.07 * size if last.italic and run.text[0] in "()|" else None,
            "dy": (run.drop - last.drop) * size or None,
            "font_size": size * _SCRIPT_SCALE if run.drop else None,
            "font_style": "italic" if run.italic else None,
            "font_family": _PLAIN_J if run.italic and "J" in run.text else None,
        }
        content = escape(run.text, quote=False)
        spans.append(element("tspan", content, **style) if any(style.values()) else content)
        last = run
    return "".join(spans)
