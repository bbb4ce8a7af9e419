"""A design drawn against its specifications."""

import numpy as np

from ...answers.controller import Controller
from ...answers.design.specifications import Limit, PolesAt
from ...solver.closed_loop import ClosedLoop
from ...solver.step import StepMetrics
from .bode import bode_plot
from .lettering import number
from .plot import Plot, PlotFigure
from .s_plane import mark_roots, s_plane
from .svg import BLUE, GREEN, ORANGE
from .time_response import step_plot

# A pole this many times further out than the wanted ones would squeeze them into a dot.
_WIDEST_VIEW = 4


def design_plot(key: Controller, closed: ClosedLoop, caption: str) -> PlotFigure:
    """A panel for each kind of specification; the poles alone, if the loop is not stable."""

    def build() -> list[Plot]:
        if not closed.is_stable:
            return [_unstable_poles(closed)]
        limits = {each.quantity: each for each in key.specifications if isinstance(each, Limit)}
        places = [each for each in key.specifications if isinstance(each, PolesAt)]
        panels = []
        if limits.keys() & {"phase margin", "crossover"}:
            panels += _bode(closed, limits)
        if places or limits.keys() & {"damping ratio", "natural frequency"}:
            panels.append(_poles(closed, places, limits))
        if (not panels or limits.keys() & {"overshoot", "settling time"}) and closed.step:
            panels += _step(closed.step, limits)
        return panels or [_poles(closed, places, limits)]

    return PlotFigure(build, caption)


def _ends(limit: Limit | None, lowest: float, highest: float) -> tuple[float, float]:
    low, high = (limit.low, limit.high) if limit else (None, None)
    return lowest if low is None else low, highest if high is None else high


def _bode(closed: ClosedLoop, limits: dict[str, Limit]) -> tuple[Plot, ...]:
    crossover, margin = limits.get("crossover"), limits.get("phase margin")

    def marks(magnitude: Plot, phase: Plot) -> None:
        across = _ends(crossover, phase.x.low, phase.x.high)
        if crossover:
            magnitude.band(x=across, colour=GREEN, legend="Allowed crossover")
        if margin:
            low, high = _ends(margin, 0, 180)
            legend = "Allowed phase at the crossover"
            phase.band(x=across, y=(low - 180, high - 180), colour=GREEN, legend=legend)

    return bode_plot(closed.loop, margins=True, marks=marks).panels


def _step(step: StepMetrics, limits: dict[str, Limit]) -> tuple[Plot, ...]:
    overshoot, settling = (
        _ends(limits.get(name), 0, 0)[1] for name in ("overshoot", "settling time")
    )
    final, ceiling = step.final_value, step.final_value * (1 + overshoot / 100)
    heights = [0, 1.18 * ceiling, 1.18 * (step.peak_value or final)]
    # A very slow tail must not squeeze the limit against the axis.
    duration = 1.3 * float(np.clip(step.settling_time, settling, 8 * settling or np.inf))

    def marks(plot: Plot) -> None:
        if overshoot:
            plot.hline(ceiling, f"limit {number(overshoot)}%", colour=ORANGE)
        if settling:
            plot.vline(settling, f"limit {number(settling)} s", colour=ORANGE)

    return step_plot(
        step.system,
        annotated=True,
        band=step.band,
        duration=duration,
        limits=(min(heights), max(heights)),
        marks=marks,
    ).panels


def _poles(closed: ClosedLoop, places: list[PolesAt], limits: dict[str, Limit]) -> Plot:
    turn = np.exp(1j * np.linspace(0, 2 * np.pi, 61))
    regions = [at + each.within * abs(at) * turn for each in places for at in each.targets]
    damping, frequency = limits.get("damping ratio"), limits.get("natural frequency")
    size = closed.pair.natural_frequency if closed.pair else 1
    if damping or frequency:
        widest, narrowest = np.arccos(np.clip(_ends(damping, 0, 1), 0, 1))
        arc = -np.exp(1j * np.linspace(widest, narrowest, 31))
        inner, outer = _ends(frequency, 0, 2 * max(size, _ends(frequency, 0, 0)[0]))
        sector = np.concatenate([inner * arc, outer * arc[::-1]])
        regions += [sector, sector.conj()]
    wanted = [complex(point) for region in regions for point in region]
    reach = _WIDEST_VIEW * max(map(abs, wanted), default=np.inf)
    plot = s_plane([*wanted, *(pole for pole in closed.poles if abs(pole) <= reach)], "coarse")
    for region in regions:
        plot.region(region.real, region.imag, colour=GREEN, opacity=0.3, legend="Wanted poles")
    mark_roots(plot, closed.poles, "cross", BLUE, valued=True)
    return plot


def _unstable_poles(closed: ClosedLoop) -> Plot:
    plot = s_plane(closed.poles, "coarse")
    plot.band(x=(0, plot.x.high), colour=ORANGE, legend="Unstable")
    mark_roots(plot, closed.poles, "cross", BLUE, valued=True)
    return plot
