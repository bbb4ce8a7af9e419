"""Poles, zeros and design regions in the s-plane."""

import cmath
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ...solver.system import System
from .axis import Axis
from .frame import Grid
from .lettering import number
from .plot import Marker, Plot, PlotFigure
from .series import Marks, marked
from .svg import BLUE, GREEN


@dataclass(frozen=True, kw_only=True)
class PoleRegion:
    """Where poles are allowed: ζ ≥ `zeta`, Re s ≤ −`sigma` and |s| ≥ `omega_n`."""

    zeta: float = 0
    sigma: float = 0
    omega_n: float = 0

    def boundary(self, angles: np.ndarray) -> np.ndarray:
        """The allowed point nearest the origin at each angle from the negative real axis."""
        radii = np.maximum(float(self.omega_n), float(self.sigma) / np.cos(angles))
        return -radii * np.exp(1j * angles)

    @property
    def half_angle(self) -> float:
        return math.acos(max(float(self.zeta), 1e-4))

    @property
    def landmarks(self) -> list[complex]:
        """The points that a plot must show for the region to be understood."""
        corner = complex(self.boundary(np.array(self.half_angle if self.zeta else 0.0)))
        return [1.6 * corner, 1.3j * float(self.omega_n), -1.6 * float(self.omega_n)]


def pole_zero_plot(
    system: System | None = None,
    *,
    poles: Sequence[complex] = (),
    zeros: Sequence[complex] = (),
    annotated: bool = False,
    damping: Sequence[float] = (),
    region: PoleRegion | None = None,
    include: Sequence[complex] = (),
    marks: Marks = None,
    caption: str = "Poles (×) and zeros (○)",
) -> PlotFigure:
    """The poles and zeros of a system, and any listed besides. `annotated` writes their values.

    `damping` draws the rays of those damping ratios. The view also holds the points `include`.
    """

    def build() -> Plot:
        all_poles = [*(system.poles() if system else ()), *map(complex, poles)]
        all_zeros = [*(system.zeros() if system else ()), *map(complex, zeros)]
        shown = [*all_poles, *all_zeros, *include, *(region.landmarks if region else ())]
        plot = s_plane(shown, grid="coarse" if annotated else "fine")
        if region:
            _shade(plot, region)
        for zeta in damping:
            damping_rays(plot, zeta)
        mark_roots(plot, all_zeros, "circle", BLUE, annotated)
        mark_roots(plot, all_poles, "cross", BLUE, annotated)
        return marked(plot, marks)

    return PlotFigure(build, caption)


def s_plane(points: Iterable[complex], grid: Grid, *, least_height: float = 220) -> Plot:
    """Equally scaled axes that show the points, their conjugates and the origin."""
    shown = [0j, *map(complex, points)]
    left, right = min(p.real for p in shown), max(p.real for p in shown)
    highest = max(abs(p.imag) for p in shown)
    spare = 0.16 * (max(right - left, 1.4 * highest) or 5)
    real = Axis(left - spare, right + spare, "Real axis")
    top = highest + spare
    height = round(np.clip(460 * 2 * top / (real.high - real.low), least_height, 360))
    imaginary = Axis(-top, top, "Imaginary axis")
    plot = Plot(real, imaginary, width=460, height=height, equal=True, grid=grid)
    plot.axis_lines()
    return plot


def far_away(plot: Plot) -> float:
    """A distance that leaves the frame from anywhere inside it."""
    return 2 * math.hypot(plot.x.high - plot.x.low, plot.y.high - plot.y.low)


def damping_rays(plot: Plot, zeta: float) -> None:
    end = far_away(plot) * cmath.exp(1j * math.acos(-float(zeta)))
    plot.guide([0, end.real], [0, end.imag], f"ζ = {number(zeta)}", colour=GREEN)
    plot.guide([0, end.real], [0, -end.imag], colour=GREEN)


def mark_roots(
    plot: Plot, roots: Sequence[complex], marker: Marker, colour: str, valued: bool
) -> None:
    """Markers with their multiplicity; a conjugate pair has one value between them."""
    for root, count in Counter(roots).items():
        words = [complex_label(root)] if valued and root.imag >= 0 else []
        words += [{2: "(double)", 3: "(triple)"}.get(count, f"({count} times)")] * (count > 1)
        plot.point(
            root.real, root.imag, " ".join(words), marker=marker, colour=colour, side="above"
        )


def complex_label(value: complex) -> str:
    """The value together with its conjugate: −1 ± j2."""
    if not value.imag:
        return number(value.real)
    imaginary = f"j{number(abs(value.imag))}"
    return f"{number(value.real)} ± {imaginary}" if value.real else f"±{imaginary}"


def _shade(plot: Plot, region: PoleRegion) -> None:
    far = 2 * far_away(plot)
    near = region.boundary(np.linspace(-region.half_angle, region.half_angle, 361))
    reach = max(far, abs(near[0]))
    ends = [-reach * cmath.exp(1j * side * region.half_angle) for side in (-1, 1)]
    edge = np.array([ends[0], *near, ends[1]])
    outline = np.append(edge, [ends[1] - far, ends[0] - far])
    plot.region(np.real(outline), np.imag(outline), colour=GREEN, legend="Allowed region")
    plot.line(np.real(edge), np.imag(edge), colour=GREEN, width=1.2)
    if region.zeta:
        damping_rays(plot, region.zeta)
    if region.sigma:
        plot.vline(-float(region.sigma), f"σ = {number(region.sigma)}", colour=GREEN)
    if region.omega_n:
        arc = float(region.omega_n) * np.exp(1j * np.linspace(1.5 * math.pi, 0.5 * math.pi, 90))
        plot.guide(arc.real, arc.imag, f"ω_n = {number(region.omega_n)}", colour=GREEN)
