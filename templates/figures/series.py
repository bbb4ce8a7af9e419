"""What the ready-made plots have in common: named curves, and a hook for extra marks."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import cycle
from typing import Any, Generic, TypeVar

from numpy.typing import ArrayLike

from .plot import Plot
from .svg import DASHES, SERIES

Subject = TypeVar("Subject")
Marks = Callable[[Plot], object] | None


@dataclass(frozen=True)
class Series(Generic[Subject]):
    name: str
    subject: Subject
    colour: str
    dash: str

    def draw(self, plot: Plot, xs: ArrayLike, ys: ArrayLike, *, listed: bool = True) -> None:
        plot.line(xs, ys, colour=self.colour, dashed=self.dash, legend=self.name if listed else "")


def as_series(subjects: Subject | Mapping[str, Subject]) -> list[Series[Subject]]:
    """One unnamed curve, or {legend: subject}, each in a colour and dash of its own."""
    named: Mapping[str, Any] = subjects if isinstance(subjects, Mapping) else {"": subjects}
    if not named:
        raise ValueError("There is nothing to plot: give at least one curve.")
    styles = cycle(zip(SERIES, DASHES, strict=True))
    return [Series(name, subject, *next(styles)) for name, subject in named.items()]


def marked(plot: Plot, marks: Marks) -> Plot:
    if marks:
        marks(plot)
    return plot
