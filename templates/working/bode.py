"""Working for a straight-line Bode sketch."""

from ...solver import tex
from ...solver.bode import BodeFactor, BodeForm, Span
from ...solver.notation import IN_QUOTIENT, LATEX, bracketed
from .pieces import cancellation_note, degrees, display, equals, paragraphs, table


def bode_form_tex(form: BodeForm) -> str:
    """The time-constant form, in LaTeX."""
    above = "".join(_factor_tex(f) for f in form.factors if not f.is_pole)
    below = "".join(_factor_tex(f) for f in form.factors if f.is_pole)
    above = LATEX.raised("s", max(-form.integrators, 0)) + above
    below = LATEX.raised("s", max(form.integrators, 0)) + below
    if not below:
        return LATEX.term(form.gain, above)
    if r"\frac" in IN_QUOTIENT.number(form.gain):
        return rf"{tex(form.gain)} \cdot \frac{{{above or 1}}}{{{below}}}"
    return rf"\frac{{{IN_QUOTIENT.term(form.gain, above)}}}{{{below}}}"


def _factor_tex(factor: BodeFactor) -> str:
    terms = ["1"]
    if factor.zeta != 0:
        middle = _over("s", factor.corner)
        if factor.zeta is not None:
            middle = f"{tex(2 * abs(factor.zeta) / factor.corner)}s".removeprefix("1s") or "s"
        terms += ["-" if factor.right_half_plane else "+", middle]
    if factor.zeta is not None:
        terms += ["+", _over("s^{2}", factor.corner**2)]
    return LATEX.raised(bracketed(" ".join(terms)), abs(factor.power))


def _over(symbol: str, divisor: float) -> str:
    if divisor == 1:
        return symbol
    latex = tex(divisor)
    return f"{symbol}/({latex})" if r"\times" in latex else f"{symbol}/{latex}"


def _factor_name(factor: BodeFactor) -> str:
    name = "pole" if factor.is_pole else "zero"
    if factor.zeta is not None:
        name = rf"pair of {name}s, $\zeta = {tex(factor.zeta)}$"
    place = "right-half-plane " if factor.right_half_plane else ""
    repeats = f", {abs(factor.power)} times" if abs(factor.power) > 1 else ""
    return f"{place}{name}{repeats}"


def corner_table(form: BodeForm) -> str:
    """What each factor does to the slope and to the phase."""
    rows = [
        [
            f"${tex(factor.corner)}$",
            _factor_name(factor),
            f"${factor.slope_change:+d}$",
            rf"${factor.phase_change:+d}^\circ$",
        ]
        for factor in form.factors
    ]
    head = ["Corner (rad/s)", "Factor", "Slope change (dB/decade)", "Phase change"]
    return table(head, rows) if rows else ""


def magnitude_working(form: BodeForm, span: Span | None = None) -> str:
    level = rf"$20\log_{{10}} {tex(abs(form.gain))} {equals(form.gain_db)}$ dB"
    start = f"At low frequency the line is flat, at {level}."
    if form.integrators:
        start = (
            f"At low frequency the line has a slope of ${form.initial_slope}$ dB/decade. "
            rf"Extended if need be, it passes through {level} at $\omega = 1$."
        )
    rows = [
        [f"${tex(omega)}$", f"${tex(level_db)}$", f"${form.slope_after(omega)}$"]
        for omega, level_db in form.magnitude_points(span)
    ]
    return paragraphs(
        f"{start} It bends at each corner." if form.factors else start,
        table([r"$\omega$ (rad/s)", "Gain (dB)", "Slope from there (dB/decade)"], rows),
    )


def phase_working(form: BodeForm, span: Span | None = None) -> str:
    sentences = [f"At low frequency the phase is ${degrees(form.initial_phase)}$."]
    if form.integrators:
        sentences.append(
            r"Each integrator gives $-90^\circ$."
            if form.integrators > 0
            else r"Each zero at the origin gives $+90^\circ$."
        )
    if form.gain < 0:
        sentences.append(r"The negative gain gives $-180^\circ$.")
    if form.factors:
        sentences.append(
            "Each factor then adds its change along a ramp, from a decade below its corner to a "
            f"decade above, and the phase ends at ${degrees(form.final_phase)}$."
        )
    rows = [[f"${tex(omega)}$", f"${degrees(phase)}$"] for omega, phase in form.phase_points(span)]
    return paragraphs(" ".join(sentences), table([r"$\omega$ (rad/s)", "Phase"], rows))


def bode_form_working(form: BodeForm, name: str = "G") -> str:
    return paragraphs(
        cancellation_note(form.system),
        "Divide each factor by its constant term, so that it is 1 at low frequency:",
        display(f"{name}(s) = {bode_form_tex(form)}"),
        f"The gain in this form is ${tex(form.gain)}$.",
        corner_table(form),
    )


def bode_working(form: BodeForm, span: Span | None = None) -> str:
    return paragraphs(
        bode_form_working(form),
        f"**Magnitude.** {magnitude_working(form, span)}",
        f"**Phase.** {phase_working(form, span)}",
    )
