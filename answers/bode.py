"""Bode sketches: lists of (ω, dB) or (ω, degrees) points, marked on corners, slopes and level."""

import math
from abc import abstractmethod
from typing import Any, ClassVar

from ..solver.bode import BodeForm, bode_form
from ..solver.errors import InputError, Undefined
from .base import Answer, Blank, Mark, Unreadable, partial, right, wrong
from .plain import Plain, items_of, tag_of
from .sketch.faults import Fault
from .sketch.geometry import CORNER_TOLERANCE, MAGNITUDE, PHASE, Floats, Line, Points, Scale, Span
from .sketch.judge import find_slip, judge, unwrapped
from .sketch.reading import read_points
from .sketch.target import Target
from .values.systems import read_system

MOST_FAULTS_NAMED = 4
_MOST_POINTS_SHOWN = 12


class BodeSketch(Answer[Points]):
    """The key is a transfer function, or the points of a sketch. `span` is (low, high) in rad/s.

    Right are the straight-line sketch, the exact curve and anything between them. A read value
    is the points in order of frequency; `value` holds the vertices of the straight lines.
    """

    has_tolerance = False
    scale: ClassVar[Scale]
    span: Span
    target: Target

    def __init__(self, key: Any, span: Span | None = None) -> None:
        self._given_span = None if span is None else _checked(span)
        self.unit = self.scale.unit
        super().__init__(key)

    @abstractmethod
    def _straight(self, form: BodeForm) -> list[tuple[float, float]]:
        """The vertices of the straight lines over the span."""

    @abstractmethod
    def _exact(self, form: BodeForm, omegas: Floats) -> Floats:
        """The exact curve."""

    def _read_key(self, plain: Plain) -> Points:
        try:
            if items_of(plain) is not None or tag_of(plain) == "dict" or _lists_points(plain):
                return self._key_from_points(read_points(plain, self.scale, self._given_span))
            return self._key_from_system(bode_form(read_system(plain)))
        except (Undefined, Blank) as error:
            raise Unreadable(str(error)) from error

    def _key_from_system(self, form: BodeForm) -> Points:
        self.span = self._given_span or form.span
        points = tuple(self._straight(form))
        peaks = tuple(factor.corner for factor in form.factors if factor.zeta is not None)
        self.target = Target(
            Line.through(points), self.scale, lambda omegas: self._exact(form, omegas), peaks
        )
        return points

    def _key_from_points(self, points: Points) -> Points:
        self.span = self._given_span or (points[0][0], points[-1][0])
        line = Line.through(points).cut(*map(math.log10, self.span))
        if line is None:
            raise Unreadable("None of it lies in the span.")
        line = line.without_collinear()
        self.target = Target(line, self.scale)
        omegas = (float(f"{10**x:.12g}") for x in line.x)
        return tuple(zip(omegas, line.y.round(10).tolist(), strict=True))

    def _read(self, plain: Plain) -> Points:
        if tag_of(plain) in ("tf", "math"):
            raise Unreadable(f"It is a formula, not a sketch of one. {self.form}")
        return read_points(plain, self.scale, self.span)

    def _compare(self, value: Points) -> Mark:
        sketch = self.aligned(value)
        if sketch is None:
            return wrong(f"No part of the sketch lies {self._range('between', 'and')}.")
        verdict = judge(sketch, self.target)
        if not verdict.faults:
            return right()
        if slip := find_slip(Line.through(value), self.target):
            return partial(max(verdict.score, slip.score), slip.message, slip.name)
        return partial(verdict.score, _explained(verdict.faults))

    def aligned(self, value: Points) -> Line | None:
        """A sketch as it is marked: cut to the span and, if a phase, on the key's turn."""
        return self.target.aligned(unwrapped(Line.through(value), self.target))

    def faults(self, value: Points) -> tuple[Fault, ...]:
        """What is off in a sketch, and where."""
        sketch = self.aligned(value)
        return judge(sketch, self.target).faults if sketch else ()

    def show(self, value: Points) -> str:
        points = [f"({omega:.4g}, {self.scale.written(level)})" for omega, level in value]
        if len(points) > _MOST_POINTS_SHOWN:
            return f"{len(points)} points, from {points[0]} to {points[-1]}, with ω in rad/s"
        return f"{', '.join(points)}, with ω in rad/s"

    def _range(self, opening: str, joint: str) -> str:
        return f"{opening} {self.span[0]:g} {joint} {self.span[1]:g} rad/s"

    @property
    def source(self) -> str:
        points = (f"({omega:.6g}, {round(level, 1) + 0.0:g})" for omega, level in self.value)
        return f"[{', '.join(points)}]"

    @property
    def hint(self) -> str:
        unit = "dB" if self.scale is MAGNITUDE else "degrees"
        return (
            f"Points (ω in rad/s, {unit}) at the ends and corners, {self._range('from', 'to')}: "
            "[(ω1, level1), (ω2, level2), ...]"
        )

    @property
    def tolerance_note(self) -> str:
        level = self.scale.written(self.scale.tolerance)
        return f"corners within {CORNER_TOLERANCE:.1f} decade, levels within {level}"

    @property
    def accepted(self) -> str:
        turn = ", also shifted by 360°" * (self.scale is PHASE)
        return f"{self.shown}, or the exact curve{turn} ({self.tolerance_note})"

    @property
    def is_trivial(self) -> bool:
        return all(abs(level) <= self.scale.tolerance for _, level in self.value)

    def is_near(self, value: Points) -> bool:
        return self._compare(value).score >= 0.5

    def _reader_options(self) -> dict[str, Any]:
        return {"span": list(self.span)}


class BodeMagnitude(BodeSketch):
    """The gain in dB. A complex pair is a double real corner at ωn."""

    scale = MAGNITUDE

    def _straight(self, form: BodeForm) -> list[tuple[float, float]]:
        return form.magnitude_points(self.span)

    def _exact(self, form: BodeForm, omegas: Floats) -> Floats:
        return form.exact_magnitude(omegas)


class BodePhase(BodeSketch):
    """The phase in degrees, on any turn. It ramps over a decade each side of a corner."""

    scale = PHASE

    def _straight(self, form: BodeForm) -> list[tuple[float, float]]:
        return form.phase_points(self.span)

    def _exact(self, form: BodeForm, omegas: Floats) -> Floats:
        return form.exact_phase(omegas)


def _explained(faults: tuple[Fault, ...]) -> str:
    named = faults[:MOST_FAULTS_NAMED]
    sentences = [fault.message for fault in named] + [fault.advice for fault in named]
    if len(faults) > len(named):
        sentences.append("More is off besides.")
    return " ".join(dict.fromkeys(filter(None, sentences)))


def _lists_points(plain: Plain) -> bool:
    return isinstance(plain, str) and plain.lstrip().startswith(("[", "(")) and "," in plain


def _checked(span: Any) -> Span:
    try:
        low, high = map(float, span)
    except (TypeError, ValueError):
        low = high = math.nan
    if not 1e-12 <= low <= high / 2 <= 1e12:
        raise InputError(
            f"A span is two rising frequencies in rad/s, such as (0.1, 1000), not {span!r}."
        )
    return low, high
