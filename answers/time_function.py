"""A function of time, for t ≥ 0."""

import re

from ..solver.notation import tex
from .base import Answer, Mark, partial, right, wrong
from .grammar.reading import clean, result_of, to_tree
from .grammar.tree import Dialect
from .plain import Plain
from .values.closeness import MODEST_CREDIT
from .values.formulas import Formula, checked_formula, constant_ratio, same_values
from .values.modes import IMPULSE, Mode, ModeFaults, compare_modes, modes_of
from .wording import counted, listed

_FOR_POSITIVE_TIME = re.compile(r"[,;\s]*(?:\(|for(?: all)?|when|if)?\s*\bt\s*>=?\s*0\s*\)?$")
_UNIT_STEP = re.compile(r"(?<![\d.^])1(?=\(t\)(?! *=))")  # but x1(t) = is a label


def without_time_notes(plain: Plain) -> Plain:
    """The response without a closing "for t ≥ 0", and with the step 1(t) as u(t)."""
    if not isinstance(plain, str):
        return plain
    text = clean(plain)
    head, tail = text[:-30], text[-30:]
    return _UNIT_STEP.sub(" u", head + _FOR_POSITIVE_TIME.sub("", tail))


def read_time_function(plain: Plain) -> Formula:
    formula = checked_formula(result_of(to_tree(without_time_notes(plain), Dialect(("t",)))))
    modes_of(formula.node)  # refuses here, while reading, what is too large to compare
    return formula


def mode_faults(given: Formula, key: Formula, tolerance: float, sign: int = 1) -> ModeFaults | None:
    """None unless both are sums of modes."""
    own, wanted = modes_of(given.node), modes_of(key.node)
    if own is None or wanted is None:
        return None
    return compare_modes({mode: sign * size for mode, size in own.items()}, wanted, tolerance)


def same_in_time(given: Formula, key: Formula, tolerance: float) -> bool:
    faults = mode_faults(given, key, tolerance)
    return same_values(given, key, tolerance) if faults is None else not faults.count


class TimeFunction(Answer[Formula]):
    """Right if it has the key's modes, each with its rate, frequency and size within tolerance."""

    def _read(self, plain: Plain) -> Formula:
        return read_time_function(plain)

    def _is_negated(self, value: Formula) -> bool:
        faults = mode_faults(value, self.value, self.tolerance, sign=-1)
        return faults is not None and not faults.count

    def _compare(self, value: Formula) -> Mark:
        faults = mode_faults(value, self.value, self.tolerance)
        if faults is None:
            is_right = same_values(value, self.value, self.tolerance)
            return right() if is_right else wrong("This is not the right function.")
        if not faults.count:
            return right()
        if self._is_negated(value):
            return wrong("It is right but for its sign.", "sign")
        return partial(_credit(faults), _explanation(faults))

    def show(self, value: Formula) -> str:
        return f"${value.latex()}$"

    @property
    def source(self) -> str:
        return f'"{self.value.as_response()}"'

    @property
    def hint(self) -> str:
        return 'a function of t in quotes, such as "17 - 0.3*exp(-11*t)*cos(13*t)"'

    @property
    def is_trivial(self) -> bool:
        return modes_of(self.value.node) in ({}, {Mode(): 1}, {Mode(): -1})

    def is_near(self, value: Formula) -> bool:
        faults = mode_faults(value, self.value, self.tolerance)
        if faults is None:
            return constant_ratio(value, self.value, self.tolerance) is not None
        return _credit(faults) > 0


def _credit(faults: ModeFaults) -> float:
    """A constant is common to every variant, so it alone earns nothing."""
    if not any(mode.pole for mode in (*faults.right, *faults.wrong_size)):
        return 0
    has_every_mode = not faults.extra and not faults.missing
    return MODEST_CREDIT if has_every_mode or faults.count == 1 else 0


def _explanation(faults: ModeFaults) -> str:
    sentences = []
    if faults.extra:
        sentences.append(f"There should be no {listed(map(_term, faults.extra[:4]), 'or')}.")
    if faults.wrong_size:
        sentences.append(f"Check the size of the {listed(map(_term, faults.wrong_size[:4]))}.")
    if (short := len(faults.missing) - len(faults.extra)) > 0:
        sentences.append(f"It is {counted(short, 'term')} short: each pole gives one.")
    return " ".join(sentences)


def _term(mode: Mode) -> str:
    """A mode in words, such as "term in $t e^{-2t}$"."""
    late = f" that starts at $t = {tex(mode.start)}$" if mode.start else ""
    if mode.power == IMPULSE:
        return "impulse" + late
    rate = {"1": "", "-1": "-"}.get(tex(mode.pole.real), tex(mode.pole.real))
    power = {0: "", 1: "t "}.get(mode.power, f"t^{{{mode.power}}} ")
    envelope = (power + (f"e^{{{rate}t}}" if mode.pole.real else "")).strip()
    if mode.pole.imag:
        within = f" times ${envelope}$" if envelope else ""
        return f"sine and cosine of ${tex(abs(mode.pole.imag))}t${within}{late}"
    return (f"term in ${envelope}$" if envelope else "constant term") + late
