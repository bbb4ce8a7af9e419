"""Random systems whose Bode sketches are worked out here, factor by factor, without the solver."""

import math
import random
from dataclasses import dataclass, replace

import numpy as np

CORNERS = (1, 2, 3, 4, 5, 8, 10, 20, 30, 40, 50, 80, 100)
SPAN = (0.01, 10_000)
STRUCTURES = (
    (0, ("pole",)),
    (1, ("pole",)),
    (0, ("pole", "pole")),
    (0, ("zero", "pole", "pole")),
    (1, ("zero", "pole")),
    (2, ("zero", "pole")),
    (1, ("pole", "zero", "pole")),
    (0, ("zero", "pair")),
    (1, ("pair",)),
    (0, ("rhp zero", "pole", "pole")),
    (-1, ("pole", "pair", "rhp zero")),
)
# The change of slope, in units of 20 dB/decade, and of phase, in units of 90°.
EFFECTS = {"pole": (-1, -1), "zero": (1, 1), "pair": (-2, -2), "rhp zero": (1, -1)}


@dataclass(frozen=True)
class Sample:
    gain: float
    integrators: int
    factors: tuple[tuple[str, float], ...]
    zeta: float = 0.2

    def __str__(self):
        forms = {
            "pole": "/(1+s/{0})",
            "zero": "*(1+s/{0})",
            "rhp zero": "*(1-s/{0})",
            "pair": f"/(1+{2 * self.zeta}*s/{{0}}+(s/{{0}})^2)",
        }
        factors = "".join(forms[kind].format(corner) for kind, corner in self.factors)
        return f"{self.gain}*s^({-self.integrators}){factors}"

    def changed(self, index, *factors):
        return replace(self, factors=(*self.factors[:index], *factors, *self.factors[index + 1 :]))

    def lines(self, kind):
        if kind == "magnitude":
            bends = [corner for _, corner in self.factors]
        else:
            bends = [round(c * ratio, 9) for _, c in self.factors for ratio in (0.1, 10)]
        return [(omega, self.straight(kind, omega)) for omega in sorted({*SPAN, *bends})]

    def straight(self, kind, omega):
        past = [(EFFECTS[name], math.log10(omega / corner)) for name, corner in self.factors]
        if kind == "magnitude":
            start = 20 * math.log10(self.gain / omega**self.integrators)
            return start + sum(20 * slope * max(0, decades) for (slope, _), decades in past)
        ramps = (45 * turn * min(2, max(0, decades + 1)) for (_, turn), decades in past)
        return -90 * self.integrators + sum(ramps)

    def curve(self, kind, per_decade):
        omegas = np.logspace(-2, 4, 6 * per_decade + 1)
        s = 1j * omegas
        terms = [self.gain + 0 * s, *[1 / s] * self.integrators, *[s] * -self.integrators]
        for name, corner in self.factors:
            u = s / corner
            pair = 1 / (1 + 2 * self.zeta * u + u**2)
            terms.append(
                {"pole": 1 / (1 + u), "zero": 1 + u, "rhp zero": 1 - u, "pair": pair}[name]
            )
        levels = 20 * np.log10(np.abs(terms)) if kind == "magnitude" else np.angle(terms, deg=True)
        return list(zip(omegas.tolist(), levels.sum(axis=0).tolist(), strict=True))


def draw(rng, structure):
    """Corners are at least a factor of two apart, as in a problem set for hand work."""
    integrators, names = structure
    while True:
        corners = sorted(rng.sample(CORNERS, len(names)))
        if min(np.diff(np.log2(corners)), default=1) >= 0.999:
            gain = rng.choice((0.1, 0.2, 0.5, 1, 2, 4, 5, 10, 20, 50, 100))
            factors = tuple(zip(names, corners, strict=True))
            return Sample(gain, integrators, factors, rng.choice((0.05, 0.1, 0.2, 0.4, 0.7)))


def samples(each, seed=1):
    rng = random.Random(seed)
    return [draw(rng, structure) for structure in STRUCTURES for _ in range(each)]
