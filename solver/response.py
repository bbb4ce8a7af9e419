"""Time responses in closed form: sums of c · t^k · e^(pt)."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import acb, arb, ctx
from numpy.typing import ArrayLike, NDArray

from .errors import Undefined
from .residues import pole_parts
from .system import System

_SAFE_CANCELLATION = 1e5


@dataclass(frozen=True)
class Mode:
    """The real part of coefficient · t^power · e^(pole·t). One mode stands for a complex pair."""

    pole: complex
    power: int
    coefficient: complex


@dataclass(frozen=True)
class PreciseMode:
    """A Mode in ball arithmetic."""

    pole: acb
    power: int
    coefficient: acb

    def shape(self, t: arb) -> acb:
        """t^power · e^(pole·t)."""
        growth = (self.pole * t).exp()
        return growth * t**self.power if self.power else growth


class TimeResponse:
    """The inverse Laplace transform of a strictly proper function. It is 0 before t = 0."""

    def __init__(self, transform: System) -> None:
        self.transform = transform.cancelled()
        if transform.num and transform.relative_degree < 1:
            raise Undefined("The response contains an impulse, so it is not a function of time.")
        found = pole_parts(self.transform)
        self.bits = found.bits
        with ctx.workprec(self.bits):
            self.precise_modes = [
                PreciseMode(part.pole, k, c * (2 if part.pole.imag > 0 else 1) / math.factorial(k))
                for part in found.parts
                if not part.pole.imag < 0
                for k, c in enumerate(part.coefficients)
            ]

    def __reduce__(self) -> tuple[type["TimeResponse"], tuple[System]]:
        return TimeResponse, (self.transform,)

    @cached_property
    def modes(self) -> tuple[Mode, ...]:
        return tuple(
            Mode(complex(mode.pole), mode.power, complex(mode.coefficient))
            for mode in self.precise_modes
            if not mode.coefficient.contains(0)
        )

    def __call__(self, times: ArrayLike) -> NDArray[np.float64]:
        times = np.asarray(times, dtype=float)
        after = np.maximum(times, 0)
        total, size = np.zeros_like(after), np.zeros_like(after)
        with np.errstate(over="ignore", invalid="ignore"):
            for mode in self.modes:
                term = mode.coefficient * after**mode.power * np.exp(mode.pole * after)
                total, size = total + term.real, size + np.abs(term)
        if size.max(initial=0) > _SAFE_CANCELLATION * np.abs(total).max(initial=0):
            total = np.vectorize(self._precisely, otypes=[float])(after)
        return np.where(times < 0, 0.0, total)[()]

    def _precisely(self, t: float) -> float:
        with ctx.workprec(self.bits):
            terms = (mode.coefficient * mode.shape(arb(float(t))) for mode in self.precise_modes)
            value = sum(terms, acb(0)).real
        return 0.0 if value.contains(0) else float(value)
