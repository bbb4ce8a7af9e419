"""The blank axes that a sketch is drawn on, in the pad or on paper."""

import math
from dataclasses import dataclass
from typing import Literal

from ...answers.base import Answer
from ...answers.bode import BodeSketch


@dataclass(frozen=True)
class SketchAxes:
    """Semi-log axes: `span` in rad/s, `limits` in dB or degrees. `title` is plain text."""

    variable: str
    title: str
    kind: Literal["magnitude", "phase"]
    span: tuple[float, float]
    limits: tuple[float, float]


@dataclass(frozen=True)
class _Window:
    """Limits that suit most sketches, and so say nothing about one. They grow in wide steps."""

    low: int
    high: int
    step: int

    def holding(self, levels: list[float]) -> tuple[float, float]:
        below = max(0, math.ceil((self.low - min(levels)) / self.step))
        above = max(0, math.ceil((max(levels) - self.high) / self.step))
        return self.low - below * self.step, self.high + above * self.step


_WINDOWS = {"magnitude": _Window(-80, 80, 40), "phase": _Window(-270, 90, 180)}


def sketch_axes(variable: str, title: str, answer: Answer) -> SketchAxes | None:
    """Axes with room for the right sketch, or None if the answer is not a sketch."""
    if not isinstance(answer, BodeSketch):
        return None
    kind = answer.scale.kind
    levels = [round(level, 1) for _, level in answer.value]
    return SketchAxes(variable, title, kind, answer.span, _WINDOWS[kind].holding(levels))
