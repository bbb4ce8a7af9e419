"""An answer boiled down to a few numbers, so that the report can look it up among all the keys.

A signature is the same however the answer was written. It plays no part in any mark.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from ..answers import Answer, BodeMagnitude, BodePhase
from ..answers.base import Blank, Status, Unreadable
from ..answers.matrix import Grid
from ..answers.polynomial import SymbolicPoly
from ..answers.values.formulas import Formula
from ..answers.values.regions import Region
from ..generator.sheet import DrawnQuestion
from ..solver.system import System
from .marking import PartMark
from .responses import Response

_MOST_NUMBERS = 40
_PROBES = (0.13, 0.71)
_LEAST_BEND = 5  # dB or degrees a decade


def labelled(
    marks: Sequence[PartMark], question: DrawnQuestion, responses: Mapping[str, Response]
) -> Iterator[PartMark]:
    """A question's marks, with what the report needs to know of the variant."""
    variant = question.variant
    for mark, item in zip(marks, question.items, strict=True):
        key, is_wrong = item.part.key, mark.status in (Status.WRONG, Status.PARTIAL)
        yield replace(
            mark,
            problem=f"{variant.problem}:{variant.form}",
            title=variant.title,
            name=item.part.name,
            key_signature="" if item.part.fixed else key_signature(key),
            signature=response_signature(key, responses[item.variable].value) if is_wrong else "",
        )


def key_signature(key: Answer) -> str:
    """Empty for a key with too few possible values to tell two sheets apart."""
    return "" if key.is_trivial else _signature(key, key.value)


def response_signature(key: Answer, response: Any) -> str:
    try:
        return _signature(key, key.read(response))
    except (Blank, Unreadable):
        return ""


def numbers_in(signature: str) -> tuple[float, ...]:
    return tuple(map(float, signature.split()))


def _signature(key: Answer, value: Any) -> str:
    is_sketch = isinstance(key, BodeMagnitude | BodePhase)
    try:
        numbers = _corners(value) if is_sketch else _numbers(value)
    except (ArithmeticError, ValueError, TypeError, Unreadable):
        return ""
    if len(numbers) > _MOST_NUMBERS or any(map(math.isnan, numbers)):
        return ""
    return " ".join(f"{number:.5g}" for number in numbers)


def _numbers(value: Any) -> list[float]:
    """No numbers for a count or a choice."""
    match value:
        case float():
            return [value]
        case complex():
            return [value.real, value.imag]
        case list():
            return _joined(sorted(value, key=lambda item: (item.imag, item.real)))
        case Region():
            return [float(end) for piece in value for end in (piece.low, piece.high)]
        case System():
            num, den = value.num.coefficients, value.den.coefficients
            return [float(coefficient / den[0]) for coefficient in (*num, *den)]
        case SymbolicPoly():
            return [coefficient / value.terms[0][1] for _, coefficient in value.terms]
        case Grid():
            return _joined(value.entries)
        case Formula():
            return [_at(value, probe) for probe in _PROBES[: 2 if value.symbols else 1]]
    return []


def _joined(values: Iterable[Any]) -> list[float]:
    return [number for value in values for number in _numbers(value)]


def _at(formula: Formula, probe: float) -> float:
    point = {name: probe * 1.3**place for place, name in enumerate(sorted(formula.symbols))}
    return formula(**point).real


def _corners(points: list[tuple[float, float]]) -> list[float]:
    """Where a sketch bends, and its level at the first bend. Where it ends is the student's say."""
    slopes = [(y2 - y1) / math.log10(w2 / w1) for (w1, y1), (w2, y2) in pairwise(points)]
    bends = [
        point
        for point, (before, after) in zip(points[1:], pairwise(slopes), strict=False)
        if abs(after - before) > _LEAST_BEND
    ]
    return [*(omega for omega, _ in bends), round(bends[0][1], 1)] if bends else []
