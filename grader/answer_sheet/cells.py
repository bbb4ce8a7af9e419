"""What one cell of an answer sheet means: an answer, points, or nothing."""

import re

from ...generator.exam.answer_sheet import Column
from ...templates.wording import number, points
from ..notebook.typed import Form, as_text, read_typed
from ..responses import Response

_NUMBER = r"[-+−]?(?:\d+(?:[.,]\d*)?|[.,]\d+)"
_POINTS = re.compile(
    rf"({_NUMBER})(?:\s*(?:/|of|out of)\s*({_NUMBER}))?\s*(pts?\.?|points?|marks?)?", re.IGNORECASE
)
_SAYS_POINTS = re.compile(r"(?<![a-z])pts?\b", re.IGNORECASE)
_NOTHING = ("", "-", "–", "—", "...", "…", "blank")
_FORMULA_ERROR = re.compile(r"#[A-ZÀ-Ý/0¿¡]+[?!]|#N/?[AV]|#{3,}|Err:\d+")
_QUOTES = "\"'“”‘’„"

_DAY = r"(?:0?[1-9]|[12]\d|3[01])"
# How the months begin in English and the other larger languages of western Europe.
_MONTH = (
    r"(?:jan|ene|gen|f[eé][bv]|m[aä]r|mrz|mrt|a[pbv]r|ma[yig]|mei|ju[nil]|giu|lug|aug|ago|ao[uû]"
    r"|se[pt]|o[ckut]t|nov|d[eéi][cz])[a-zéû]{0,6}\.?"
)
_TIME = r"\d{1,2}:\d\d:\d\d(?: ?[AP]M)?"
_DATE = re.compile(
    rf"(?:{_DAY}[-/. ]+{_MONTH}(?:[-/ ]\d{{2,4}})?"
    rf"|{_MONTH}[-/ ]\d{{1,4}}(?:,? \d{{4}})?"
    rf"|{_DAY}([-/.]){_DAY}\1(?:19|20)?\d\d"
    rf"|(?:19|20)\d\d([-/.]){_DAY}\2{_DAY}"
    rf"|\d+月\d+日)(?:[ T]\d{{1,2}}:\d\d\S*(?: [AP]M)?)?|{_TIME}",
    re.IGNORECASE,
)
# A date that is then formatted as text shows its count of days since 1900.
_DAY_COUNTS = range(45_000, 55_000)


class BadCell(Exception):
    """The message names the fault and the mend."""


def is_blank(text: str) -> bool:
    return text.casefold() in _NOTHING


def read_cell(text: str, variable: str, column: Column, *, is_date: bool) -> Response | float:
    """The answer in a cell that is not blank, or the points that a person gave."""
    if is_date or _DATE.fullmatch(text):
        raise BadCell(
            f'"{text}" is a date, which is what a spreadsheet makes of 3/4 or 1-2. Format the '
            "column as text, and type it again from the paper."
        )
    if _FORMULA_ERROR.fullmatch(text):
        raise BadCell(
            f'"{text}" is what a spreadsheet makes of an answer that it takes for a formula. '
            "Format the column as text, and type it again from the paper."
        )
    text = re.sub(rf"^(?:{re.escape(variable)}\s*)?=\s*", "", text)
    given = _POINTS.fullmatch(text.strip(_QUOTES))
    if given and (given[3] or column.is_by_eye):
        return _points(given, column)
    if _SAYS_POINTS.search(text):
        raise BadCell(f'"{text}" is unclear. Type either the answer or points, as in "1.5 pts".')
    return _response(text)


def _points(given: re.Match[str], column: Column) -> float:
    earned = _decimal(given[1])
    if given[2] and _decimal(given[2]) != column.points:
        raise BadCell(
            f'"{given[0]}" is unclear, as the part has {points(column.points)}. '
            "Type the points earned alone."
        )
    if not 0 <= earned <= column.points + 1e-9:
        raise BadCell(f'"{given[0]}" is out of range. Give 0 to {number(column.points)} points.')
    return earned


def _decimal(text: str) -> float:
    return float(text.replace(",", ".").replace("−", "-"))


def _response(text: str) -> Response:
    """It is read as mathematics. Only quotation marks make it Python, as a key is printed."""
    typed = read_typed(text)
    if any(quote in text for quote in _QUOTES) and typed.form == Form.LITERAL:
        return Response(typed.value, typed.value if isinstance(typed.value, str) else typed.text)
    bare = re.sub(r"\s+#.*", "", text)
    bare = as_text(typed, {}) if text.startswith(tuple(_QUOTES)) else bare
    may_be_date = re.fullmatch("[0-9]{5}", bare) and int(bare) in _DAY_COUNTS
    doubt = "A spreadsheet may have made this number of a date." if may_be_date else ""
    return Response(bare, bare, doubt)
