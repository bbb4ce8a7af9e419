"""Crossovers as a plot needs them: on the branch of the phase that is drawn."""

import math
from dataclasses import dataclass

import numpy as np

from ...solver.bode import BodeForm
from ...solver.margins import margins
from .frequency import frequencies, phase_with_delay
from .lettering import number


@dataclass(frozen=True)
class Crossover:
    omega: float
    decibels: float
    phase: float

    @property
    def critical_phase(self) -> int:
        """The nearest odd multiple of 180°, such that the phase margin is in (−180°, 180°]."""
        return 360 * math.ceil(round(self.phase, 6) / 360) - 180

    @property
    def phase_margin_label(self) -> str:
        return f"PM = {number(round(self.phase - self.critical_phase, 6))}°"

    @property
    def gain_margin_label(self) -> str:
        return f"GM = {number(round(-self.decibels, 6))} dB"


def gain_crossovers(form: BodeForm, delay: float) -> list[Crossover]:
    return [_at(form, found.omega, delay) for found in margins(form.system).gain_crossovers]


def phase_crossovers(form: BodeForm, delay: float) -> list[Crossover]:
    """All of them; or with a delay, which makes them endless, the one of least margin."""
    if not delay:
        return [_at(form, found.omega, 0) for found in margins(form.system).phase_crossovers]
    span = (min(form.span[0], 1 / delay) / 100, max(form.span[1], 10 / delay))
    omegas = frequencies(form, span, per_decade=400)
    turns = (phase_with_delay(form, omegas, delay) + 180) / 360
    # A jump at a pole on the axis is no crossover.
    steps = np.flatnonzero((np.diff(np.floor(turns)) != 0) & (np.abs(np.diff(turns)) < 0.4))
    before, after = turns[steps], turns[steps + 1]
    share = (np.floor(np.maximum(before, after)) - before) / (after - before)
    found = omegas[steps] + share * np.diff(omegas)[steps]
    nearest = np.argsort(np.abs(form.exact_magnitude(found)).round(6), kind="stable")[:1]
    return [_at(form, float(omega), delay) for omega in found[nearest]]


def _at(form: BodeForm, omega: float, delay: float) -> Crossover:
    phase = float(phase_with_delay(form, omega, delay))
    return Crossover(omega, float(form.exact_magnitude(omega)), phase)
