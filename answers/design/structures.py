"""The forms that a controller can be required to have."""

from collections.abc import Callable
from dataclasses import dataclass

from ...solver.polynomial import Poly
from ...solver.system import System


@dataclass(frozen=True)
class Structure:
    """`fits` takes a controller in lowest terms. `example` is a response that has this form."""

    name: str
    formula: str
    example: str
    fits: Callable[[System], bool]


def _has_terms(zeros: int, *, integral: bool) -> Callable[[System], bool]:
    den = Poly([1, 0] if integral else [1])
    return lambda C: C.num.degree == zeros and C.den.monic() == den


def _is_stage(C: System, *, lead: bool) -> bool:
    if (C.num.degree, C.den.degree) != (1, 1):
        return False
    zero, pole = C.num.monic()(0), C.den.monic()(0)
    return 0 < zero < pole if lead else 0 < pole < zero


STRUCTURES = {
    "P": Structure("a plain gain", "$K_P$", "17", _has_terms(0, integral=False)),
    "PD": Structure("a PD controller", "$K_P + K_D s$", "17 + 0.3s", _has_terms(1, integral=False)),
    "PI": Structure("a PI controller", "$K_P + K_I/s$", "17 + 11/s", _has_terms(1, integral=True)),
    "PID": Structure(
        "a PID controller",
        "$K_P + K_I/s + K_D s$",
        "17 + 11/s + 0.3s",
        _has_terms(2, integral=True),
    ),
    "lead": Structure(
        "a lead compensator",
        "$K_c (s + z)/(s + p)$ with $0 < z < p$",
        "17(s + 0.3)/(s + 11)",
        lambda C: _is_stage(C, lead=True),
    ),
    "lag": Structure(
        "a lag compensator",
        "$K_c (s + z)/(s + p)$ with $0 < p < z$",
        "17(s + 11)/(s + 0.3)",
        lambda C: _is_stage(C, lead=False),
    ),
}
