"""The small pieces of Markdown and LaTeX that all working is made of."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

from ...solver import Poly, System, tex
from ...solver.algebraic import Interval
from ...solver.frequency import in_omega
from ..wording import counted

Value = Fraction | float


def paragraphs(*blocks: str | None) -> str:
    """Blocks of Markdown in order, without the empty ones."""
    return "\n\n".join(block for block in blocks if block)


def display(latex: str) -> str:
    return f"$$\n{latex}\n$$"


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A pipe table. Short rows are padded."""
    lines = [head, [":---"] * len(head), *rows]
    return "\n".join(f"| {' | '.join([*row, *[''] * (len(head) - len(row))])} |" for row in lines)


def several(count: int, noun: str) -> str:
    """As in "no roots", "1 root" and "2 roots"."""
    return counted(count, noun) if count else f"no {noun}s"


def equals(value: Value) -> str:
    """LaTeX for "= 3" or "≈ 3.162". A fraction is followed by its decimal."""
    latex = tex(value)
    if r"\frac" in latex:
        return rf"= {latex} \approx {tex(float(value))}"
    if not math.isfinite(value):
        return f"= {latex}"
    is_whole = r"\times" not in latex and math.isclose(float(latex), value, rel_tol=1e-12)
    return f"= {latex}" if is_whole else rf"\approx {latex}"


def degrees(angle: float) -> str:
    return rf"{tex(angle)}^\circ"


def omega_tex(poly_in_omega_squared: Poly) -> str:
    return tex(in_omega(poly_in_omega_squared), r"\omega")


def omega_equation(poly_in_omega_squared: Poly) -> str:
    """p(ω²) = 0, scaled to read well, and without its root at ω = 0."""
    poly = poly_in_omega_squared // Poly([1, 0]) ** poly_in_omega_squared.roots_at_origin
    return f"{omega_tex(tidied(poly))} = 0"


def tidied(poly: Poly) -> Poly:
    """The multiple that is easiest to solve: small integers if it can be, and otherwise monic."""
    whole = poly.monic().primitive()
    return whole if whole.leading < 1000 else poly.monic()


def intervals_tex(intervals: Iterable[Interval], variable: str = "K", closed: bool = False) -> str:
    """Intervals as inequalities joined by "or"."""
    less, more = (r"\le", r"\ge") if closed else ("<", ">")
    pieces = []
    for interval in intervals:
        low, high = tex(interval.low), tex(interval.high)
        if pieces and interval.low < 0 and math.isfinite(interval.high):
            low = f"{{{low}}}"  # after "or", a bare minus would be spaced as a subtraction
        if math.isinf(interval.high):
            unbounded = math.isinf(interval.low)
            pieces.append(
                rf"\text{{every }} {variable}" if unbounded else f"{variable} {more} {low}"
            )
        elif math.isinf(interval.low):
            pieces.append(f"{variable} {less} {high}")
        else:
            pieces.append(f"{low} {less} {variable} {less} {high}")
    return r" \quad\text{or}\quad ".join(pieces) or rf"\text{{no }} {variable}"


def cancellation_note(system: System) -> str:
    """A sentence on the factor that numerator and denominator share; empty if there is none."""
    common = system.num.gcd(system.den)
    if common.degree < 1 or not system.num:
        return ""
    note = f"The factor ${tex(System(common))}$ cancels, which leaves ${tex(system.cancelled())}$."
    if common.is_stable():
        return note
    return f"{note} The cancelled mode does not decay, and it is still there inside the system."
