"""Working for the Routh array of a polynomial with numeric coefficients."""

from fractions import Fraction

from ...solver import tex
from ...solver.exact import decimal_digits
from ...solver.routh import Entry, Routh, RouthRow
from ...solver.routh_gain import GainRouth
from .pieces import display, paragraphs, several, table

EPSILON = r"\varepsilon"

ROUTH_RULE = (
    "The first two rows hold the coefficients, taken alternately. Each later entry is "
    "$(b_1 a_{k+1} - a_1 b_{k+1})/b_1$, where $b$ is the row above it, $a$ is the row above "
    "that, and $k$ is its column."
)


def entry_tex(entry: Entry, symbol: str = "K") -> str:
    """An entry as it would be worked by hand: (48 − K)/6, not −(K − 48)/6."""
    if isinstance(entry, Fraction):
        return tex(entry)
    if entry.den.degree == 0 and all(map(decimal_digits, entry.num.coefficients)):
        return tex(entry.num, symbol)
    top, bottom = entry.num.primitive(), entry.den.primitive()
    scale = (entry.num.leading / top.leading) / (entry.den.leading / bottom.leading)
    top, bottom = top * scale.numerator, bottom * scale.denominator
    return rf"\frac{{{tex(top, symbol)}}}{{{tex(bottom, symbol)}}}"


def routh_table(array: Routh | GainRouth) -> str:
    """The array as a table. A numeric one also shows its signs and its special rows."""
    symbol = EPSILON if isinstance(array, Routh) else "K"
    width = len(array.rows[0].entries)
    head = ["Row", *(f"Column {k + 1}" for k in range(width))]
    rows = [
        [f"$s^{{{row.power}}}$", *(f"${entry_tex(entry, symbol)}$" for entry in row.entries)]
        + [""] * (width - len(row.entries))
        for row in array.rows
    ]
    if isinstance(array, Routh):
        head += ["Sign", "Note"] if any(map(_note, array.rows)) else ["Sign"]
        for cells, row in zip(rows, array.rows, strict=True):
            cells += filter(None, ["+" if row.sign > 0 else "−", _note(row)])
    return table(head, rows)


def _note(row: RouthRow) -> str:
    return "was all zeros" if row.auxiliary else "began with 0" if row.has_epsilon_pivot else ""


def routh_special_cases(array: Routh) -> str:
    """What was done at each zero pivot and each row of zeros; empty for a regular array."""
    notes = []
    for row in array.rows:
        if row.has_epsilon_pivot:
            notes.append(
                f"The $s^{{{row.power}}}$ row begins with 0, but is not all zeros. Write "
                f"${entry_tex(row.entries[0], EPSILON)}$ for that 0, and read the signs below it "
                f"for a very small ${EPSILON} > 0$."
            )
        if row.auxiliary:
            notes.append(
                f"The $s^{{{row.power}}}$ row comes out as all zeros. The row above it gives the "
                f"auxiliary polynomial $A(s) = {tex(row.auxiliary)}$, a factor whose roots "
                f"(${tex(row.auxiliary.roots())}$) are symmetric about the origin. Carry on with "
                f"the coefficients of $A'(s) = {tex(row.auxiliary.derivative())}$."
            )
    if array.is_epsilon_adjusted:
        notes.append(
            f"Here a plain ${EPSILON}$ would move roots across or off the axis, and miscount them. "
            f"So the rest of that row is changed in step, to keep any factor that the rows share, "
            f"and a later zero gets a power of ${EPSILON}$ that is small enough."
        )
    return paragraphs(*notes)


def routh_conclusion(array: Routh) -> str:
    """From the sign changes to the root counts and the verdict."""
    sentences = [
        f"The first column has {several(array.sign_changes, 'change')} of sign, so the polynomial "
        f"has {several(array.rhp, 'root')} in the right half-plane."
    ]
    if array.axis:
        sentences.append(
            f"The auxiliary polynomial gives {several(array.axis, 'root')} on the imaginary axis: "
            f"${tex(array.axis_roots)}$."
        )
    sentences.append(f"That leaves {several(array.lhp, 'root')} in the left half-plane.")
    return " ".join([*sentences, _verdict(array)])


def _verdict(array: Routh) -> str:
    if array.is_stable:
        return "The system is **stable**."
    if array.is_marginal:
        return "The roots on the axis are simple, so the system is **marginally stable**."
    if array.rhp:
        return "The system is **unstable**."
    return "A root on the axis is repeated, so the system is **unstable**."


def routh_working(array: Routh) -> str:
    return paragraphs(
        display(f"{tex(array.poly)} = 0"),
        ROUTH_RULE,
        routh_table(array),
        routh_special_cases(array),
        routh_conclusion(array),
    )
