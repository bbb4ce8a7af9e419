"""Working for partial fractions, and time functions in closed form."""

from collections.abc import Iterable
from dataclasses import replace

from ...solver import System, factored, tex
from ...solver.notation import LATEX, bracketed
from ...solver.partial_fractions import PartialFractions, PartialTerm
from ...solver.response import Mode, TimeResponse
from ...solver.writing import join_terms
from .pieces import cancellation_note, display, paragraphs, table

_TERMS_PER_LINE = 3


def partial_fractions_tex(result: PartialFractions) -> str:
    """The expansion as a sum, in LaTeX."""
    return join_terms(_expansion_terms(result))


def _expansion_terms(result: PartialFractions) -> list[str]:
    return [*([tex(result.direct)] if result.direct else []), *map(_term_tex, result.terms)]


def _term_tex(term: PartialTerm) -> str:
    if term.numerator.leading < 0:
        return f"-{_term_tex(replace(term, numerator=-term.numerator))}"
    return tex(term.system)


def residue_table(result: PartialFractions) -> str:
    """The coefficient of 1/(s − p)^k for each pole; one of each conjugate pair."""
    rows = [
        [f"${tex(residue.pole)}$", str(residue.power), f"${tex(residue.coefficient)}$"]
        for residue in result.residues
        if residue.pole.imag >= 0
    ]
    return table(["Pole $p$", "Power $k$", "Coefficient of $1/(s - p)^{k}$"], rows) if rows else ""


def partial_fractions_working(result: PartialFractions, name: str = "F") -> str:
    reduced = result.system.cancelled()
    if not result.terms:
        return paragraphs(cancellation_note(result.system), "There is no pole to expand about.")
    poles = reduced.poles()
    steps = [
        f"The denominator is ${factored(System(reduced.den))}$, with roots ${tex(poles)}$.",
        f"Long division first takes out ${tex(result.direct)}$." if result.direct else "",
        f"For a simple pole $p$, the coefficient is the value of $(s - p){name}(s)$ at $p$.",
    ]
    if len(set(poles)) < len(poles):
        steps.append(
            f"For a pole repeated $m$ times, the value of $(s - p)^{{m}}{name}(s)$ at $p$ goes "
            "with the power $m$, and its $n$th derivative over $n!$ with the power $m - n$."
        )
    has_pairs = any(term.factor.degree == 2 for term in result.terms)
    return paragraphs(
        cancellation_note(result.system),
        " ".join(filter(None, steps)),
        residue_table(result),
        "The terms of each pair of poles add up to one with real coefficients:"
        if has_pairs
        else "So",
        _long_sum(f"{name}(s)", _expansion_terms(result), "=" if result.is_exact else r"\approx"),
    )


def response_equation(response: TimeResponse, name: str = "y") -> str:
    """A time function in real form as a displayed equation, on several lines if it is long."""
    return _long_sum(f"{name}(t)", _response_terms(response), "=")


def _response_terms(response: TimeResponse) -> list[str]:
    modes = sorted(response.modes, key=lambda mode: (-mode.pole.real, mode.pole.imag, mode.power))
    return [term for mode in modes for term in _mode_terms(mode)]


def _mode_terms(mode: Mode) -> Iterable[str]:
    rate, frequency, size = mode.pole.real, mode.pole.imag, mode.coefficient
    envelope = LATEX.raised("t", mode.power) + (f"e^{{{_times(rate, 't')}}}" if rate else "")
    if not frequency:
        return [_times(size.real, envelope)]
    angle = bracketed(_times(frequency, "t"))
    return [
        _times(weight, f"{envelope}{wave}{angle}")
        for weight, wave in ((size.real, r"\cos"), (-size.imag, r"\sin"))
        if abs(weight) > 1e-14 * abs(size)
    ]


def _times(number: float, symbol: str) -> str:
    latex = tex(number)
    return (latex[:-1] if symbol and latex in ("1", "-1") else latex) + symbol


def _long_sum(name: str, terms: list[str], relation: str) -> str:
    if len(terms) <= _TERMS_PER_LINE + 1:
        return display(f"{name} {relation} {join_terms(terms)}")
    first, *rest = (terms[k : k + _TERMS_PER_LINE] for k in range(0, len(terms), _TERMS_PER_LINE))
    lines = [f"{name} &{relation} {join_terms(first)}"]
    lines += [join_terms([r"&\quad", *line]) for line in rest]
    return display(r"\begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}")
