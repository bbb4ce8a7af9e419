"""Working for bandwidth and resonance."""

from ...solver import System, tex
from ...solver.bandwidth import Bandwidth, Resonance
from ...solver.frequency import OnAxis
from .pieces import cancellation_note, display, equals, omega_equation, omega_tex, paragraphs


def squared_gain(parts: OnAxis, name: str = "G") -> str:
    """|G(jω)|² as a function of ω."""
    top, bottom = omega_tex(parts.num_squared), omega_tex(parts.den_squared)
    return paragraphs(
        r"At $s = j\omega$ the square of the gain is",
        display(rf"|{name}(j\omega)|^{{2}} = \frac{{{top}}}{{{bottom}}}"),
    )


def bandwidth_working(result: Bandwidth, name: str = "G") -> str:
    return paragraphs(
        cancellation_note(result.system),
        squared_gain(result.parts, name),
        f"The dc gain is ${name}(0) = {tex(result.dc_gain)}$. At the bandwidth the gain has fallen "
        rf"to $1/\sqrt{{2}}$ of that, so its square is ${tex(result.dc_gain**2 / 2)}$:",
        display(omega_equation(result.equation)),
        rf"The lowest positive root is the **bandwidth**, $\omega_B {equals(result.omega)}$ rad/s.",
        _instability_note(result.system),
    )


def resonance_working(result: Resonance, name: str = "G") -> str:
    relative = result.relative_peak
    return paragraphs(
        cancellation_note(result.system),
        squared_gain(result.parts, name),
        r"At a peak its derivative with respect to $\omega$ is zero:",
        display(omega_equation(result.equation)),
        rf"The highest peak is at the **resonant frequency** $\omega_r {equals(result.omega)}$ "
        f"rad/s. There the gain is $M_r {equals(result.peak)}$, or ${tex(result.peak_db)}$ dB."
        + (
            f" That is ${tex(relative)}$ times the dc gain."
            if relative and abs(result.system.dc_gain()) != 1
            else ""
        ),
        _instability_note(result.system),
    )


def _instability_note(system: System) -> str:
    if all(pole.real <= 0 for pole in system.cancelled().poles()):
        return ""
    return "The system is unstable, so this describes the formula and not a steady response."
