"""The inverse Laplace transform of a rational function, as a key and in LaTeX."""

from ..solver import System
from ..solver.exact import exact
from ..solver.notation import LATEX
from ..solver.response import Mode, TimeResponse
from ..solver.writing import PLAIN, Style, join_terms


def time_text(transform: System) -> str:
    """The inverse Laplace transform as an answer would be typed, with exact fractions."""
    return _in_time(transform, PLAIN, "exp(%s)", "%s(%s)")


def time_tex(transform: System) -> str:
    return _in_time(transform, LATEX, "e^{%s}", r"\%s %s")


def _in_time(transform: System, style: Style, exponential: str, wave: str) -> str:
    def terms(mode: Mode) -> list[str]:
        rate, frequency = (style.term(exact(x), "t") for x in (mode.pole.real, mode.pole.imag))
        envelope = [style.raised("t", mode.power), exponential % rate if mode.pole.real else ""]
        waves = [wave % (name, frequency) if mode.pole.imag else "" for name in ("cos", "sin")]
        sizes = mode.coefficient.real, -mode.coefficient.imag
        return [
            style.term(exact(size), style.times.join(filter(None, [*envelope, shape])))
            for size, shape in zip(sizes, waves, strict=True)
            if abs(size) > 1e-12 * abs(mode.coefficient)
        ]

    modes = TimeResponse(transform).modes if transform.num else ()
    slowest_first = sorted(modes, key=lambda mode: (-mode.pole.real, mode.pole.imag, mode.power))
    return join_terms(term for mode in slowest_first for term in terms(mode))
