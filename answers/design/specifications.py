"""What a design must achieve: limits on measures of the loop, and places for its poles."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, asdict, dataclass
from typing import Any, Literal

from ...solver.closed_loop import ClosedLoop
from ...solver.errors import InputError
from ...solver.notation import tex
from ..values.closeness import pair_off
from ..wording import listed, with_unit

#: A limit missed by no more than this share of itself is met to within rounding.
ROUNDING = 0.01


@dataclass(frozen=True)
class _Quantity:
    """`easy` is the side of a limit that a controller meets just by having a tiny gain."""

    title: str
    unit: str
    measure: Callable[[ClosedLoop], float | None]
    easy: Literal["low", "high"] = "high"


_QUANTITIES = {
    "phase margin": _Quantity("Phase margin", "deg", lambda c: c.phase_margin, "low"),
    "crossover": _Quantity("Gain crossover", "rad/s", lambda c: c.crossover),
    "Kp": _Quantity("Position constant", "", lambda c: c.error_constant(0)),
    "Kv": _Quantity("Velocity constant", "s⁻¹", lambda c: c.error_constant(1)),
    "Ka": _Quantity("Acceleration constant", "s⁻²", lambda c: c.error_constant(2)),
    "overshoot": _Quantity("Overshoot", "%", lambda c: c.step and c.step.overshoot_percent),
    "settling time": _Quantity(
        "Settling time", "s", lambda c: c.step and c.step.settling_time, "low"
    ),
    "damping ratio": _Quantity("Damping ratio", "", lambda c: c.pair and c.pair.zeta, "low"),
    "natural frequency": _Quantity(
        "Natural frequency", "rad/s", lambda c: c.pair and c.pair.natural_frequency
    ),
}


@dataclass(frozen=True)
class Limit:
    """A measure of the loop must be at least `low`, at most `high`, or both.

    The measures are "phase margin" (degrees), "crossover", "Kp", "Kv", "Ka", "overshoot" (percent)
    and "settling time" of the true step response, and "damping ratio" and "natural frequency" of
    the complex poles furthest right.
    """

    quantity: str
    low: float | None = None
    high: float | None = None
    _: KW_ONLY
    weight: float = 1

    def __post_init__(self) -> None:
        if self.quantity not in _QUANTITIES:
            known = listed((f'"{name}"' for name in _QUANTITIES), "or")
            raise InputError(f'"{self.quantity}" cannot be limited. Choose {known}.')
        for name in ("low", "high", "weight"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, float(f"{float(getattr(self, name)):.12g}"))
        ends = [end for end in (self.low, self.high) if end is not None]
        if not (
            ends and all(map(math.isfinite, ends)) and ends == sorted(ends) and self.weight > 0
        ):
            raise InputError(
                f"The limit on {self.quantity} needs a finite low, a finite high or both in that "
                "order, and a weight above 0."
            )

    @classmethod
    def near(cls, quantity: str, value: Any, within: float = 0.05, *, weight: float = 1) -> "Limit":
        """Within this share of a positive value."""
        return cls(quantity, value * (1 - within), value * (1 + within), weight=weight)

    @property
    def is_easy(self) -> bool:
        """Whether a tiny gain would meet it."""
        return (self.high if _QUANTITIES[self.quantity].easy == "low" else self.low) is None

    def title(self, band: float) -> str:
        note = f" ({100 * band:g}% band)" if self.quantity == "settling time" else ""
        return _QUANTITIES[self.quantity].title + note

    @property
    def wanted(self) -> str:
        if self.low is None:
            return f"at most {self._shown(self.high)}"
        if self.high is None:
            return f"at least {self._shown(self.low)}"
        return f"${tex(self.low)}$ to {self._shown(self.high)}"

    def measure(self, closed: ClosedLoop) -> float | None:
        return _QUANTITIES[self.quantity].measure(closed)

    def achieved(self, closed: ClosedLoop) -> str:
        return self._shown(self.measure(closed), digits=3)

    def holds(self, value: float | None, slack: float) -> bool:
        """With each end moved outwards by the share `slack` of itself."""
        if value is None:
            return False
        low, high = self.low, self.high
        is_above = low is None or value >= low - slack * abs(low)
        return is_above and (high is None or value <= high + slack * abs(high))

    def is_met(self, closed: ClosedLoop, slack: float = ROUNDING) -> bool:
        return self.holds(self.measure(closed), slack)

    def to_json(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    def _shown(self, value: float | None, digits: int = 4) -> str:
        if value is None:
            return "not defined"
        return with_unit(f"${tex(value, digits=digits)}$", _QUANTITIES[self.quantity].unit)


@dataclass(frozen=True)
class PolesAt:
    """Each of these points needs a closed-loop pole of its own, no further from it than the share
    `within` of its distance from the origin. One point stands for a conjugate pair.
    """

    points: Sequence[complex]
    within: float = 0.05
    _: KW_ONLY
    weight: float = 1
    is_easy = False

    def __post_init__(self) -> None:
        upper = tuple(complex(p.real, abs(p.imag)) for p in map(complex, self.points))
        object.__setattr__(self, "points", upper)
        if not (
            upper and all(p.real < 0 for p in upper) and 0 < self.within < 1 and self.weight > 0
        ):
            raise InputError(
                "PolesAt needs points in the left half-plane, a share such as within=0.05, "
                "and a weight above 0."
            )

    @property
    def targets(self) -> list[complex]:
        return [*self.points, *(point.conjugate() for point in self.points if point.imag)]

    def title(self, band: float) -> str:
        return "Closed-loop poles" if len(self.targets) > 1 else "Closed-loop pole"

    @property
    def wanted(self) -> str:
        return f"within {100 * self.within:g}% of ${tex(self.targets, digits=3)}$"

    def achieved(self, closed: ClosedLoop) -> str:
        left = list(closed.poles)
        nearest = []
        for target in self.targets[: len(left)]:
            nearest.append(min(left, key=lambda pole: abs(pole - target)))
            left.remove(nearest[-1])
        return f"${tex(nearest, digits=3)}$"

    def holds(self, poles: Sequence[complex], slack: float) -> bool:
        """With each circle's radius longer by the share `slack` of itself."""
        reach = self.within * (1 + slack)
        return not pair_off(
            poles, self.targets, lambda p, at: abs(p - at) <= reach * abs(at)
        ).missing

    def is_met(self, closed: ClosedLoop, slack: float = ROUNDING) -> bool:
        return self.holds(closed.poles, slack)

    def to_json(self) -> dict[str, Any]:
        points = [[point.real, point.imag] for point in self.points]
        return {"poles": points, "within": float(self.within), "weight": float(self.weight)}


Specification = Limit | PolesAt


def as_specification(given: Specification | Mapping[str, Any]) -> Specification:
    """A specification, from itself or from its stored form."""
    if isinstance(given, Specification):
        return given
    if "poles" in given:
        points = [complex(*point) for point in given["poles"]]
        return PolesAt(points, given["within"], weight=given["weight"])
    return Limit(**given)
