"""A worked solution for typed text, as Markdown, as JSON or as a page."""

import difflib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ...answers.base import Unreadable
from ...solver import InputError, System, Undefined, tex
from ..html import render_page, to_html
from ..terminal import to_terminal
from .kinds import KINDS, Kind, Options
from .pieces import display, paragraphs


@dataclass(frozen=True)
class Solution:
    """`result` is the solver's, or an Undefined that says why there is none."""

    kind: Kind
    text: str
    system: System
    options: Options
    result: Any

    @property
    def markdown(self) -> str:
        is_undefined = isinstance(self.result, Undefined)
        working = str(self.result) if is_undefined else self.kind.working(self.result)
        return paragraphs(f"## {self.kind.title}", self._as_read(), working)

    def _as_read(self) -> str:
        if self.kind.symbol:
            return display(f"{self.kind.symbol}(s) = {tex(self.system)}")
        if self.system.den.degree:
            return f"The poles of ${tex(self.system)}$ are the roots of its denominator:"
        return ""

    def to_json(self) -> dict[str, Any]:
        """Strict JSON: null stands for infinite or absent, and a complex number is [re, im]."""
        if isinstance(self.result, Undefined):
            known = self.kind.still_known(self.system)
            fields = {**dict.fromkeys(self.kind.fields), **known, "note": str(self.result)}
        else:
            fields = {name: field(self.result) for name, field in self.kind.fields.items()}
        return _strict({"expr": self.text, **fields, "note": fields.get("note")})


def solve_text(kind_name: str, texts: Sequence[str], options: Options) -> list[Solution]:
    """A solution for each text. If any cannot be read, none is returned."""
    kind = _kind(kind_name)
    systems = [_read(kind, text) for text in texts]
    return [
        _solve(kind, text, system, options) for text, system in zip(texts, systems, strict=True)
    ]


def read_options(band: str, positive: bool, damping: float | None) -> Options:
    try:
        share = float(band.removesuffix("%")) / (100 if band.endswith("%") else 1)
    except ValueError:
        share = math.nan
    if not 1e-9 <= share < 1:
        raise InputError(f"--band is {band}. Give a share of the final value, such as 0.05 or 5%.")
    if damping is not None and not 0 <= damping < 1:
        raise InputError(f"--damping is {damping:g}. Give a ratio from 0 up to 1, such as 0.5.")
    return Options(share, positive, damping)


def solutions_page(solutions: Sequence[Solution]) -> str:
    """A self-contained page, with a plot under each solution that has one."""
    sections = [_section(solution) for solution in solutions]
    return render_page("worked", title=solutions[0].kind.title, sections=sections)


def _section(solution: Solution) -> str:
    try:
        figure = solution.kind.plot(solution.system, solution.options)
        figures = {"plot": figure.svg}
    except (Undefined, ZeroDivisionError):
        return to_html(solution.markdown)
    return to_html(paragraphs(solution.markdown, f"![{figure.caption}](figure:plot)"), figures)


def _kind(name: str) -> Kind:
    key = name.lower().replace("_", "-")
    if key in KINDS:
        return KINDS[key]
    guess = "".join(f" Did you mean {near}?" for near in difflib.get_close_matches(key, KINDS, 1))
    raise InputError(f'There is no kind "{name}".{guess} The kinds are {", ".join(KINDS)}.')


def _read(kind: Kind, text: str) -> System:
    if text.startswith("--") and text[2:4].isalpha():
        raise InputError(f"There is no option {text}. See polemark solve --help.")
    try:
        return kind.read(text)
    except Unreadable as error:
        raise InputError(f'Cannot read "{text[:80]}". {to_terminal(str(error))}') from None


def _solve(kind: Kind, text: str, system: System, options: Options) -> Solution:
    try:
        result = kind.analyse(system, options)
    except Undefined as reason:
        result = reason
    except OverflowError:
        raise InputError(
            f'The numbers in "{text[:80]}" are too large or small. Choose other units.'
        ) from None
    return Solution(kind, text, system, options, result)


def _strict(value: Any) -> Any:
    match value:
        case dict():
            return {name: _strict(item) for name, item in value.items()}
        case list() | tuple():
            return [_strict(item) for item in value]
        case complex():
            return [value.real, value.imag]
        case Fraction() | float():
            return float(value) if math.isfinite(value) else None
    return value
