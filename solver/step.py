"""The unit step response and its true metrics."""

from dataclasses import dataclass
from fractions import Fraction

from .errors import Undefined
from .response import TimeResponse
from .system import System, as_system, s
from .transient import Transient

NEGLIGIBLE_OVERSHOOT = 1e-12


@dataclass(frozen=True)
class StepMetrics:
    """What the unit step response really does. Times are in seconds.

    Overshoot is past the final value, in its direction; with none (less than 10⁻¹² of the final
    value) there is no peak. The rise runs from first reaching 10% of the final value to first
    reaching 90%. Settling is the last exit from `band` times the final value either side of it.
    A level that the jump at t = 0 already passes is reached at t = 0.
    """

    system: System
    band: float
    initial_value: float
    final_value: float
    overshoot_percent: float
    peak_time: float | None
    peak_value: float | None
    rise_start: float
    rise_end: float
    settling_time: float

    @property
    def rise_time(self) -> float:
        return self.rise_end - self.rise_start

    @property
    def response(self) -> TimeResponse:
        return step_response(self.system)

    def settling_is_near_jump(self, margin: float = 0.1) -> bool:
        """Whether the settling time would jump if the band were up to `margin` wider or narrower.

        It does when a late peak or trough only just leaves the band, or only just stays inside.
        """
        error = _relative_error(self.system)
        try:
            wide, narrow = (_settling_time(error, self.band * (1 + m)) for m in (margin, -margin))
            return error.turns_between(wide, narrow)
        except Undefined:
            return True  # there are too many swings near the band to follow


def step_response(system: System) -> TimeResponse:
    """y(t) for a unit step from rest, as a function of a time or of an array of times."""
    return TimeResponse(as_system(system) / s)


def step_metrics(system: System, band: float = 0.02) -> StepMetrics:
    """The metrics of the step response. Common factors cancel: they leave no trace in it."""
    if not 0 < band < 1:
        raise ValueError("the settling band is a fraction between 0 and 1, such as 0.02")
    system = as_system(system)
    error = _relative_error(system)
    final = float(system.dc_gain())
    peak_time = error.peak_time(NEGLIGIBLE_OVERSHOOT)
    overshoot = 0.0 if peak_time is None else error.value(peak_time)
    jump = system.num.coefficient(system.den.degree) / system.den.leading
    rise_start, rise_end = (
        0.0 if jump / system.dc_gain() >= share else error.crossing(float(share - 1)) or 0.0
        for share in (Fraction(1, 10), Fraction(9, 10))
    )
    return StepMetrics(
        system=system,
        band=float(band),
        initial_value=float(jump),
        final_value=final,
        overshoot_percent=100 * overshoot,
        peak_time=peak_time,
        peak_value=None if peak_time is None else final * (1 + overshoot),
        rise_start=rise_start,
        rise_end=rise_end,
        settling_time=_settling_time(error, float(band)),
    )


def _relative_error(system: System) -> Transient:
    """y(t)/y(∞) − 1."""
    reduced = system.cancelled()
    if reduced.num and reduced.relative_degree < 0:
        raise Undefined("The system is improper, so its step response contains an impulse.")
    if not reduced.is_stable():
        unstable = any(pole.real > 0 for pole in reduced.poles())
        place = "in the right half-plane" if unstable else "on the imaginary axis"
        raise Undefined(f"The system has a pole {place}, so its step response never settles.")
    if reduced(0) == 0:
        raise Undefined(
            "The final value is 0, and overshoot, rise and settling are all measured against it."
        )
    return Transient(TimeResponse((reduced / reduced(0) - 1) / s))


def _settling_time(error: Transient, band: float) -> float:
    return max(error.crossing(edge, last=True) or 0.0 for edge in (band, -band))
