"""The image of the Nyquist contour, brought within a finite radius."""

import math
from dataclasses import dataclass

import numpy as np

from ...solver.bode import BodeForm
from .frequency import Floats, away_from_axis_roots, frequencies
from .geometry import Points

_BULGE = 0.14  # an arc swells by this share of its radius, so that it cannot hide its mirror image


@dataclass(frozen=True)
class Stretch:
    """A piece of the image. One `at_infinity` stands for all that lies beyond the radius."""

    points: Points
    at_infinity: bool


class HalfImage:
    """L(s) as s goes from the positive real axis up the imaginary axis and round to +∞.

    The contour passes to the right of poles on the axis, so each of them turns the phase
    clockwise by 180° at infinite radius. The other half of the image is the mirror of this one.
    """

    def __init__(self, form: BodeForm) -> None:
        self.form = form
        self.omegas = omegas = frequencies(
            form, (form.span[0] / 1e6, form.span[1] * 1e6), per_decade=70
        )
        self.log_radii = form.exact_magnitude(omegas) * math.log(10) / 20
        self.phases = np.radians(form.exact_phase(omegas))

    @property
    def is_unbounded(self) -> bool:
        on_axis = any(factor.zeta == 0 and factor.is_pole for factor in self.form.factors)
        return on_axis or self.form.integrators > 0 or self.form.system.relative_degree < 0

    @property
    def turning_radii(self) -> list[float]:
        """The finite peaks of the gain, and its dips between two visits to infinity."""
        rises = np.diff(self.log_radii)
        turns = np.flatnonzero((rises[:-1] * rises[1:] < 0) & (np.abs(rises[1:]) > 1e-9)) + 1
        turns = turns[away_from_axis_roots(self.form, self.omegas[turns], 1e-4)]
        return list(np.exp(self.log_radii[turns]))

    def stretches(self, radius: float) -> list[Stretch]:
        """The image in order, with each excursion beyond `radius` replaced by an arc.

        An arc turns through the same angle as the excursion, so every encirclement of a point
        within the radius is kept.
        """
        limit = math.log(radius)
        logs, phases = self._with_real_ends()
        outside = logs > limit
        edges = np.flatnonzero(np.diff(outside)) + 1
        share = (limit - logs[edges - 1]) / (logs[edges] - logs[edges - 1])
        at_edges = phases[edges - 1] + share * (phases[edges] - phases[edges - 1])
        angles = [phases[0], *at_edges, phases[-1]]
        stretches = []
        for n, run in enumerate(np.split(np.arange(len(logs)), edges)):
            first, last = n == 0, n == len(edges)
            if outside[run[0]]:
                stretches.append(
                    Stretch(radius * _arc(angles[n], angles[n + 1], first, last), True)
                )
                continue
            before = [] if first else [radius * np.exp(1j * angles[n])]
            after = [] if last else [radius * np.exp(1j * angles[n + 1])]
            inside = np.exp(logs[run] + 1j * phases[run])
            stretches.append(Stretch(np.concatenate([before, inside, after]), False))
        return stretches

    def _with_real_ends(self) -> tuple[Floats, Floats]:
        """The samples, between the images of s = 0⁺ and s = +∞ on the real axis."""
        form = self.form
        start = math.radians(form.initial_phase + 90 * form.integrators)
        end = math.radians(form.final_phase + 90 * form.system.relative_degree)
        logs = self.log_radii[[0, *range(len(self.omegas)), -1]]
        return logs, np.concatenate([[start], self.phases, [end]])


def _arc(start: float, end: float, from_axis: bool, to_axis: bool) -> Points:
    """From one angle to another at unit radius, swelling most where it meets its mirror image."""
    count = 8 + int(30 * abs(end - start))
    swell = np.sin(np.pi * np.linspace(0.5 * from_axis, 1 - 0.5 * to_axis, count))
    bulge = _BULGE * (1 + max(0, abs(end - start) / np.pi - 0.9) ** 0.25)
    return (1 + bulge * swell) * np.exp(1j * np.linspace(start, end, count))


class RadialScale:
    """A smooth, increasing map of radii that sets the `landmarks` well apart.

    Angles are untouched and radii keep their order, so crossings and encirclements survive.
    The `outermost` radius goes to 1, and beyond it the map is linear.
    """

    def __init__(self, landmarks: list[float], outermost: float) -> None:
        marks = np.unique(np.log(landmarks).round(6))
        edge = math.log(outermost)
        knots = np.array([marks[0] - 2.2, *marks, *([edge] if edge > marks[-1] + 0.01 else [])])
        gaps = np.diff(knots)
        self._middles, self._widths = knots[:-1] + gaps / 2, gaps / 1.7
        self._heights = np.minimum(gaps, 2.5) ** 0.45
        self._heights[0] *= 1.25
        self._outermost = outermost

    def __call__(self, points: Points) -> Points:
        radii = np.maximum(np.abs(points), 1e-300)
        inner = self._steps(np.minimum(radii, self._outermost)) / self._steps(self._outermost)
        return points / radii * inner * np.maximum(radii / self._outermost, 1)

    def _steps(self, radii: Floats | float) -> Floats:
        """A soft step across each gap between landmarks."""
        past = (np.log(radii)[..., None] - self._middles) / self._widths
        return (1 + np.tanh(past / 2)) @ self._heights
