"""Working for the stable range of a gain K."""

import math
from fractions import Fraction

from ...answers.wording import listed
from ...solver import tex
from ...solver.gain_range import GainLimit, GainRange
from ...solver.notation import LATEX, bracketed
from ...solver.routh_gain import GainRouth
from ...solver.system import as_system
from ...solver.writing import join_terms
from .pieces import Value, display, equals, intervals_tex, paragraphs, table
from .routh import ROUTH_RULE, entry_tex, routh_table


def characteristic_tex(array: GainRouth) -> str:
    """The closed-loop polynomial in s and K, as LaTeX."""
    terms = []
    for power, coefficient in reversed(list(enumerate(reversed(array.coefficients)))):
        symbol, latex = LATEX.raised("s", power), tex(coefficient, "K")
        if coefficient.degree == 0:
            terms.append(LATEX.term(coefficient.leading, symbol))
        elif coefficient:
            terms.append((bracketed(latex) if symbol and coefficient(0) else latex) + symbol)
    return join_terms(terms)


def gain_conditions(array: GainRouth) -> str:
    """What each first-column entry asks of K. Entries that ask nothing are left out."""
    everything = [(-math.inf, math.inf)]
    rows = [
        [f"$s^{{{c.power}}}$", f"${entry_tex(c.entry)}$", f"${intervals_tex(c.holds)}$"]
        for c in array.conditions
        if [(interval.low, interval.high) for interval in c.holds] != everything
    ]
    if array.leading_depends_on_gain:
        rows = rows[1:]
        rule = "The top entry depends on $K$ too. Every first-column entry must share its sign."
        column = "Has that sign for"
    else:
        rule = "The loop is stable when every entry of the first column is positive."
        column = "Positive for"
    return paragraphs(rule, table(["Row", "Entry", column], rows) if rows else "")


def gain_conclusion(result: GainRange) -> str:
    scope = "positive " if result.is_positive_only else ""
    if not result.intervals:
        return f"No {scope}$K$ meets every condition, so **no {scope}gain makes the loop stable**."
    lead = "With $K > 0$, all" if result.is_positive_only else "All"
    return paragraphs(
        f"{lead} the conditions hold, and the loop is **stable**, for",
        display(intervals_tex(result.intervals)),
    )


def gain_limits(result: GainRange) -> str:
    """What the poles do at each end of the range."""
    return "\n".join(
        f"- At $K {equals(limit.gain)}$, {listed(_events(limit))}."
        for limit in result.limits
        if limit.frequencies
    )


def _events(limit: GainLimit) -> list[str]:
    named = {
        0: "a pole sits at the origin",
        math.inf: "the degree drops as a pole passes through infinity",
    }
    return [
        named.get(omega)
        or rf"a pair of poles sits at $\pm j\omega$ with $\omega {equals(omega)}$ rad/s"
        for omega in limit.frequencies
    ]


def oscillation_working(result: GainRange, limit: GainLimit) -> str:
    """The frequency at a limit from the auxiliary equation; empty if it does not oscillate."""
    if limit.oscillation is None:
        return ""
    gain, omega = equals(_inline(limit.gain)), equals(_inline(limit.oscillation))
    answer = rf"the loop oscillates at $\omega {omega}$ rad/s."
    row = next((row for row in result.routh.rows if row.power == 2), None)
    if row is None or len(limit.frequencies) > 1 or limit.gain == 0:
        return f"At $K {gain}$ {answer}"
    first, second = (_inline(as_system(entry)(limit.gain)) for entry in row.entries)
    equation = join_terms([("" if first == 1 else tex(first)) + "s^{2}", tex(second)])
    return (
        f"At $K {gain}$ the $s^{{1}}$ row is zero. The row above it gives the "
        f"auxiliary equation ${equation} = 0$, so {answer}"
    )


def _inline(value: Value) -> Value:
    """The value as it reads best in a sentence: 7/3 stays, and 25440/121 becomes a decimal."""
    if isinstance(value, Fraction) and r"\frac" in tex(value):
        return value if max(abs(value.numerator), value.denominator) < 100 else float(value)
    return value


def gain_range_working(result: GainRange) -> str:
    loop = result.loop
    shared = loop.num and loop.num.gcd(loop.den).degree > 0
    return paragraphs(
        "The closed-loop poles are the roots of $1 + K L(s) = 0$. Clear the fraction"
        + (", and cancel nothing, since a cancelled pole is still a pole:" if shared else ":"),
        display(f"{characteristic_tex(result.routh)} = 0"),
        ROUTH_RULE,
        routh_table(result.routh),
        gain_conditions(result.routh),
        gain_conclusion(result),
        gain_limits(result),
    )
