"""A time function as a sum of modes c·(t − T)ⁿ·e^(p(t − T)), each starting at a time T.

Comparing modes, not samples, means that no term is too small or too fast to be seen.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce

from ..base import Unreadable
from ..grammar.evaluate import evaluate
from ..grammar.limits import MAX_DEGREE, MAX_TERMS
from ..grammar.tree import (
    Call,
    Name,
    Node,
    Power,
    Product,
    Quotient,
    Signed,
    Sum,
    symbols_in,
    unwrapped,
)
from .closeness import is_close, is_same_root, without_noise

#: The `power` of an impulse.
IMPULSE = -1
_MAX_PRODUCTS = 20_000
_AS_EXPONENTIALS = {
    "exp": ((1, 1),),
    "cos": ((0.5, 1j), (0.5, -1j)),
    "sin": ((-0.5j, 1j), (0.5j, -1j)),
    "cosh": ((0.5, 1), (0.5, -1)),
    "sinh": ((0.5, 1), (-0.5, -1)),
}


@dataclass(frozen=True)
class Mode:
    pole: complex = 0
    power: int = 0
    start: float = 0


Modes = dict[Mode, complex]


class _NotModal(Exception):
    pass


def modes_of(node: Node) -> Modes | None:
    """The modes of a function of t for t ≥ 0, or None if it is not a sum of modes."""
    try:
        modes = _Expander().modes(node)
    except _NotModal:
        return None
    return _collected(pair for item in modes.items() for pair in _from_start(*item))


def _from_start(mode: Mode, size: complex) -> list[tuple[Mode, complex]]:
    """tⁿ·e^(pt) in powers of t − T, where a rounded pole does not disturb the size."""
    if not mode.start or mode.power == IMPULSE:
        return [(mode, size)]
    size *= cmath.exp(mode.pole * mode.start)
    return [
        (
            Mode(mode.pole, n, mode.start),
            size * math.comb(mode.power, n) * mode.start ** (mode.power - n),
        )
        for n in range(mode.power + 1)
    ]


def _collected(pairs: Iterable[tuple[Mode, complex]]) -> Modes:
    totals: Modes = defaultdict(complex)
    sizes: dict[Mode, float] = defaultdict(float)
    for mode, size in pairs:
        totals[mode] += size
        sizes[mode] += abs(size)
    if len(totals) > MAX_TERMS or any(mode.power > MAX_DEGREE for mode in totals):
        raise Unreadable(f"It has over {MAX_TERMS} terms or a power above {MAX_DEGREE}. Check it.")
    if not all(map(cmath.isfinite, totals.values())):
        raise OverflowError
    return {mode: size for mode, size in totals.items() if abs(size) > 1e-10 * sizes[mode]}


def _tidy(pole: complex) -> complex:
    """The pole to twelve figures, so that the same one reached two ways is one mode."""
    pole = without_noise(pole)
    return complex(float(f"{pole.real:.12g}"), float(f"{pole.imag:.12g}"))


class _Expander:
    def __init__(self) -> None:
        self.products_left = _MAX_PRODUCTS

    def modes(self, node: Node) -> Modes:
        if not symbols_in(node):
            return _collected([(Mode(), evaluate(node))])
        match unwrapped(node):
            case Name("t"):
                return {Mode(power=1): 1}
            case Signed("-", operand):
                return {mode: -size for mode, size in self.modes(operand).items()}
            case Sum(terms):
                return _collected(pair for term in terms for pair in self.modes(term).items())
            case Product(factors):
                return reduce(self.times, map(self.modes, factors))
            case Quotient(top, bottom):
                return self.times(self.modes(top), self.inverse(self.modes(bottom)))
            case Power(base, exponent):
                return self.power(base, exponent)
            case Call("step" | "delta" as name, (argument, *_)):
                return self.switched(name, argument)
            case Call(name, (argument,)) if name in _AS_EXPONENTIALS:
                offset, rate = self.linear(argument)
                return _collected(
                    (Mode(_tidy(turn * rate)), weight * cmath.exp(turn * offset))
                    for weight, turn in _AS_EXPONENTIALS[name]
                )
        raise _NotModal

    def linear(self, node: Node) -> tuple[complex, complex]:
        """The a and b of a + bt."""
        modes = self.modes(node)
        offset, rate = modes.pop(Mode(), 0), modes.pop(Mode(power=1), 0)
        if modes:
            raise _NotModal
        return offset, rate

    def switched(self, name: str, argument: Node) -> Modes:
        offset, rate = self.linear(argument)
        if rate.real <= 0:
            raise _NotModal
        start = -offset.real / rate.real + 0.0
        if name == "step":
            return {Mode(start=max(start, 0)): 1}
        return {Mode(0, IMPULSE, start): 1 / rate} if start >= 0 else {}

    def power(self, base: Node, exponent: Node) -> Modes:
        if not symbols_in(base):
            offset, rate = self.linear(exponent)
            logarithm = cmath.log(evaluate(base))
            return {Mode(_tidy(logarithm * rate)): cmath.exp(logarithm * offset)}
        count, rate = self.linear(exponent)
        if rate or count.imag or count.real % 1:
            raise _NotModal
        if abs(count) > MAX_DEGREE:
            raise Unreadable(f"It has a power above {MAX_DEGREE}. Check it.")
        factor = self.modes(base) if count.real >= 0 else self.inverse(self.modes(base))
        return reduce(self.times, [factor] * int(abs(count)), {Mode(): 1})

    def inverse(self, modes: Modes) -> Modes:
        if len(modes) != 1 or any(mode.power or mode.start for mode in modes):
            raise _NotModal
        return {Mode(-mode.pole): 1 / size for mode, size in modes.items()}

    def times(self, first: Modes, second: Modes) -> Modes:
        self.products_left -= len(first) * len(second)
        if self.products_left < 0:
            raise Unreadable("It is too large to multiply out. Simplify it.")
        return _collected(
            _product(left, right, a * b) for left, a in first.items() for right, b in second.items()
        )


def _product(first: Mode, second: Mode, size: complex) -> tuple[Mode, complex]:
    if second.power == IMPULSE:
        first, second = second, first
    if second.power == IMPULSE:
        raise _NotModal
    if first.power == IMPULSE:
        at = first.start
        return first, size * (at >= second.start) * at**second.power * cmath.exp(second.pole * at)
    start = max(first.start, second.start)
    return Mode(_tidy(first.pole + second.pole), first.power + second.power, start), size


@dataclass(frozen=True)
class ModeFaults:
    """How the modes of an answer differ from the key's. A conjugate pair is listed once."""

    right: list[Mode]
    wrong_size: list[Mode]
    extra: list[Mode]
    missing: list[Mode]

    @property
    def count(self) -> int:
        return len(self.wrong_size) + max(len(self.extra), len(self.missing))


def compare_modes(given: Modes, key: Modes, tolerance: float) -> ModeFaults:
    """Each given mode joins the nearest one of the key, so 1.73 and 1.732 may both stand for √3."""
    found: Modes = defaultdict(complex)
    extra = []
    for mode, size in given.items():
        fits = [other for other in key if _same_mode(mode, other, tolerance)]
        if fits:
            found[min(fits, key=lambda o: abs(o.pole - mode.pole) + abs(o.start - mode.start))] += (
                size
            )
        else:
            extra.append(mode)
    right = [mode for mode in found if is_close(found[mode], key[mode], tolerance)]
    return ModeFaults(
        _once(right),
        _once([mode for mode in found if mode not in right]),
        _once(extra),
        _once([mode for mode in key if mode not in found]),
    )


def _same_mode(mode: Mode, key: Mode, tolerance: float) -> bool:
    return (
        mode.power == key.power
        and is_close(mode.start, key.start, tolerance)
        and is_same_root(mode.pole, key.pole, tolerance, floor=1e-12)
    )


def _once(modes: list[Mode]) -> list[Mode]:
    return [
        mode
        for mode in modes
        if mode.pole.imag >= 0 or Mode(mode.pole.conjugate(), mode.power, mode.start) not in modes
    ]
