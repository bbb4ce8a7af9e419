"""The textbook formulas for the gain of ωn²/(s² + 2ζωn·s + ωn²)."""

import math
from dataclasses import dataclass

from .errors import Undefined


@dataclass(frozen=True)
class ResonantPair:
    """With u = ω/ωn, the gain over its dc value is 1/√((1 − u²)² + (2ζu)²)."""

    zeta: float
    natural_frequency: float = 1

    @staticmethod
    def with_peak(relative_peak: float, omega: float) -> "ResonantPair":
        """The pair whose gain peaks at `omega`, at this multiple of its dc value."""
        if relative_peak <= 1:
            raise Undefined("A resonant peak lies above the dc gain.")
        zeta = math.sqrt((1 - math.sqrt(1 - relative_peak**-2)) / 2)
        return ResonantPair(zeta, omega / ResonantPair(zeta).resonant_frequency)

    @property
    def resonant_frequency(self) -> float:
        """ωn√(1 − 2ζ²)."""
        self._require_peak()
        return self.natural_frequency * math.sqrt(1 - 2 * self.zeta**2)

    @property
    def relative_peak(self) -> float:
        """1/(2ζ√(1 − ζ²)), the peak over the dc gain."""
        self._require_peak()
        return 1 / (2 * self.zeta * math.sqrt(1 - self.zeta**2))

    @property
    def bandwidth(self) -> float:
        return self.falls_to(math.sqrt(0.5))

    def falls_to(self, level: float) -> float:
        """The frequency at which the gain falls through `level` times its dc value."""
        middle = 1 - 2 * self.zeta**2
        return self.natural_frequency * math.sqrt(middle + math.sqrt(middle**2 - 1 + level**-2))

    def _require_peak(self) -> None:
        if not 0 < self.zeta < math.sqrt(0.5):
            raise Undefined("The gain has a finite peak only if 0 < ζ < 1/√2.")
