"""Working for step responses: the true metrics, and the second-order formulas beside them."""

from ...solver import second_order, tex
from ...solver.second_order import SecondOrder, settling_time_constants
from ...solver.step import StepMetrics
from .laplace import response_equation
from .pieces import cancellation_note, display, equals, paragraphs, table


def damping_working(pair: SecondOrder) -> str:
    """ωn and ζ, by matching coefficients."""
    return paragraphs(
        r"Match the denominator, made monic, with $s^{2} + 2\zeta\omega_n s + \omega_n^{2}$:",
        display(
            rf"\omega_n = \sqrt{{{tex(pair.natural_frequency**2)}}} "
            rf"{equals(pair.natural_frequency)}\ \text{{rad/s}}, \qquad "
            rf"\zeta = \frac{{{tex(2 * pair.decay_rate)}}}{{2\omega_n}} {equals(pair.zeta)}"
        ),
    )


def peak_working(pair: SecondOrder) -> str:
    """Overshoot and peak time from the formulas."""
    if pair.damped_frequency is None or pair.peak_time is None:
        return r"With $\zeta \ge 1$ the poles are real, and by themselves they give no overshoot."
    return paragraphs(
        r"The response rings at $\omega_d = \omega_n\sqrt{1 - \zeta^{2}} "
        f"{equals(pair.damped_frequency)}$ rad/s, and first peaks after half a period:",
        display(
            rf"T_p = \frac{{\pi}}{{\omega_d}} {equals(pair.peak_time)}\ \text{{s}}, \qquad "
            rf"\text{{overshoot}} = 100e^{{-\pi\zeta/\sqrt{{1 - \zeta^{{2}}}}}} "
            rf"{equals(pair.overshoot_percent)}\%"
        ),
    )


def settling_estimate_working(pair: SecondOrder, band: float = 0.02) -> str:
    constants = tex(settling_time_constants(band))
    return paragraphs(
        rf"The envelope $e^{{-\zeta\omega_n t}}$ falls to {_percent(band)} in about ${constants}$ "
        "time constants, which gives an estimate of the settling time:",
        display(
            rf"T_s \approx \frac{{{constants}}}{{\zeta\omega_n}} "
            rf"{equals(pair.settling_estimate(band))}\ \text{{s}}"
        ),
    )


def second_order_working(pair: SecondOrder, band: float = 0.02) -> str:
    return paragraphs(
        damping_working(pair),
        peak_working(pair),
        settling_estimate_working(pair, band) if pair.is_underdamped else "",
    )


def step_table(metrics: StepMetrics) -> str:
    """The true metrics, each with the condition that fixes it."""
    start, end = tex(metrics.rise_start), tex(metrics.rise_end)
    peak = ["Peak time", "none", "there is no overshoot"]
    past = "$y$ never passes the final value"
    if metrics.peak_time is not None:
        where = "where $y'(t) = 0$" if metrics.peak_time else "the jump at $t = 0$"
        peak = ["Peak time", f"${tex(metrics.peak_time)}$ s", where]
        past = f"$y$ reaches ${tex(metrics.peak_value)}$"
    rows = [
        ["Final value", f"${tex(metrics.final_value)}$", "the dc gain"],
        ["Overshoot", rf"${tex(metrics.overshoot_percent)}\%$", past],
        peak,
        ["Rise time", f"${tex(metrics.rise_time)}$ s", f"10% at ${start}$ s, 90% at ${end}$ s"],
        [
            "Settling time",
            f"${tex(metrics.settling_time)}$ s",
            f"$y$ stays within {_percent(metrics.band)} of the final value from then on",
        ],
    ]
    return table(["Quantity", "True value", "Why"], rows)


def step_working(metrics: StepMetrics, name: str = "G") -> str:
    jump = tex(metrics.initial_value)
    return paragraphs(
        cancellation_note(metrics.system),
        f"The poles are ${tex(metrics.system.cancelled().poles())}$. "
        f"Partial fractions of ${name}(s)/s$ give the response to a unit step:",
        response_equation(metrics.response),
        f"There are as many zeros as poles, so it jumps to ${jump}$ at $t = 0$."
        if metrics.initial_value
        else "",
        step_table(metrics),
        "A late swing comes very close to the edge of the band, so a small change in the system "
        "would make the settling time jump."
        if metrics.settling_is_near_jump()
        else "",
        _formulas_beside(metrics),
    )


def _formulas_beside(metrics: StepMetrics) -> str:
    reduced = metrics.system.cancelled()
    if reduced.den.degree != 2:
        return ""
    formulas = second_order_working(second_order(reduced), metrics.band)
    return paragraphs(
        f"**The second-order formulas.** {formulas}",
        "The formulas take no account of zeros, so here they are only a guide."
        if reduced.num.degree > 0
        else "",
    )


def _percent(band: float) -> str:
    return f"{100 * band:g}%"
