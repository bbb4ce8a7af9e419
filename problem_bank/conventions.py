"""The choices that differ between courses, and that statements, keys and solutions all follow."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Tolerance = Annotated[float, Field(gt=0, le=0.5)]

# Time constants to settle within each band: −ln(band), rounded as textbooks do.
_SETTLING_FACTORS = {0.01: 4.6, 0.02: 4, 0.05: 3}


class Conventions(BaseModel):
    """Set in course.toml, and overridden by an assignment or one of its problems."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    tolerance: Tolerance = 0.02
    plot_tolerance: Tolerance = 0.10
    settling_band: Literal[0.01, 0.02, 0.05] = 0.02  # pyright: ignore[reportInvalidTypeForm]
    settling_time: Literal["estimate", "true", "either"] = "estimate"
    encirclements: Literal["clockwise", "counterclockwise"] = "clockwise"
    gain_margin: Literal["dB", "ratio"] = "dB"
    follow_through: bool = True

    @property
    def settling_percent(self) -> int:
        return round(100 * self.settling_band)

    @property
    def settling_factor(self) -> float:
        """The c of the estimate c/(ζωn)."""
        return _SETTLING_FACTORS[self.settling_band]

    @property
    def encirclement_sign(self) -> int:
        """Turns a clockwise count into this course's N, and back."""
        return 1 if self.encirclements == "clockwise" else -1

    @property
    def nyquist_rule(self) -> str:
        return "Z = N + P" if self.encirclements == "clockwise" else "Z = P - N"

    def overridden(self, other: "Conventions") -> "Conventions":
        """These conventions, with those that `other` sets explicitly."""
        chosen = other.model_fields_set & Conventions.model_fields.keys()
        return self.model_copy(update={name: getattr(other, name) for name in chosen})
