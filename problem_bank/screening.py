"""The tests that every draw passes before it is released."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from fractions import Fraction
from typing import Any

from ..answers import Answer, BodeMagnitude, BodePhase, Controller
from ..answers.plain import describe, to_plain
from .errors import Disagreement, Rejected
from .question import DraftPart

# Two exact methods agree far better than this; a simulation on a fine grid just does.
CONFIRMATION_TOLERANCE = 0.002


def require_mistakes_apart(part: DraftPart) -> None:
    """A known mistake must not pass for right, nor the right answer for that mistake."""
    for mistake in part.mistakes:
        for key in (part.key, *part.alternatives):
            if accepts(key, mistake.key) or accepts(mistake.key, key):
                raise Rejected(f'the mistake "{mistake.name}" earns full marks on {part.name}')


def require_design_works(part: DraftPart) -> None:
    """A design is set only if the author's own controller meets it with a little to spare."""
    if isinstance(part.key, Controller) and not part.key.has_room:
        raise Rejected(f"the key of {part.name} misses a specification, or only just meets it")


def require_confirmed(part: DraftPart) -> None:
    if part.confirm is None:
        return
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # python-control warns freely; only its result counts
        second = part.confirm()
    if part.key.with_tolerance(CONFIRMATION_TOLERANCE).mark(second).score < 1:
        raise Disagreement(
            f"the key of {part.name} is {part.key.source}, "
            f"but the second method gives {describe(to_plain(second))}"
        )


def require_no_calculator(part: DraftPart) -> None:
    if isinstance(part.key, BodeMagnitude | BodePhase):
        return  # a sketch is only as exact as a pencil
    if not all(map(is_simple, _numbers_in(part.key.value))):
        raise Rejected(f"{part.name} needs a calculator")


def accepts(key: Answer, other: Answer) -> bool:
    """Whether `key` gives full marks for the answer that `other` holds."""
    return key.mark(typed(other)).score == 1


def typed(key: Answer) -> Any:
    """The value that a notebook holds once the key's source is typed into it."""
    return eval(key.source, {"__builtins__": {"float": float}})


def is_simple(number: float) -> bool:
    """A small fraction or short decimal, the square root of one, or one times π."""
    return not math.isfinite(number) or any(
        _is_small_fraction(candidate) for candidate in (number, number**2, number / math.pi)
    )


def _is_small_fraction(number: float) -> bool:
    nearest = Fraction(number).limit_denominator(1000)
    return (
        math.isclose(number, nearest, rel_tol=1e-9, abs_tol=1e-12)
        and abs(nearest.numerator) <= 2000
        and (nearest.denominator <= 20 or 1000 % nearest.denominator == 0)
    )


def _numbers_in(value: Any) -> Iterator[float]:
    if isinstance(value, int | float | Fraction | complex):
        yield from (float(value.real), float(value.imag))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _numbers_in(item)
    elif hasattr(value, "coefficients"):
        yield from _numbers_in(value.coefficients)
    elif hasattr(value, "den"):
        yield from _numbers_in([value.num, value.den])
    elif is_dataclass(value):
        yield from _numbers_in([getattr(value, field.name) for field in fields(value)])
