"""A rational function of s, in any form."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..solver.notation import tex
from ..solver.polynomial import Poly
from ..solver.system import System
from .base import Answer, Mark, Status, Unreadable, partial, right, wrong
from .grammar.tree import Sum
from .plain import Plain, to_plain
from .roots import is_one_off, pair_roots
from .values.closeness import MODEST_CREDIT, Pairing, is_close, without_noise
from .values.systems import read_system, system_of, system_tree
from .wording import counted

_POINTS_PER_DECADE = 6
_THREE_FIGURES = 0.005


@dataclass(frozen=True)
class _Verdict:
    """Which of poles, zeros and gain agree with the key."""

    poles: Pairing[complex]
    zeros: Pairing[complex]
    has_gain: bool


class TransferFunction(Answer[System]):
    """Right if, in lowest terms, any one of these is within the tolerance throughout: the
    coefficients; the gain, poles and zeros; the frequency response.

    Rounding disturbs each in its own way: it splits a repeated pole, shifts a sharp resonance,
    or leaves a common factor that no longer quite cancels.
    """

    def __init__(self, key: Any, *, tolerance: float | None = None) -> None:
        super().__init__(key, tolerance=tolerance)
        self._lowest = self.value.cancelled()

    def _read(self, plain: Plain) -> System:
        return read_system(plain)

    def mark(self, response: Any) -> Mark:
        mark = super().mark(response)
        # A term may be no system on its own, as with complex residues: then the mark stands.
        with suppress(Unreadable, ArithmeticError, ValueError, RecursionError):
            if mark.status in (Status.WRONG, Status.PARTIAL) and self._is_rounded_sum(response):
                return replace(right(), reading=mark.reading)
        return mark

    def _is_rounded_sum(self, response: Any) -> bool:
        """Whether it is right but for the false far zeros that rounded partial fractions leave."""
        node = system_tree(to_plain(response))
        if not isinstance(node, Sum) or not self.tolerance:
            return False
        total, terms = system_of(node), [system_of(term) for term in node.terms]
        shares = [term.num * (total.den // term.den) for term in terms]
        kept = total.den.degree - self._lowest.relative_degree
        if not 0 <= kept < total.num.degree:
            return False
        for power in range(kept + 1, total.num.degree + 1):
            size = sum(abs(share.coefficient(power)) for share in shares)
            if abs(total.num.coefficient(power)) > _THREE_FIGURES * size:
                return False
        return self._is_right(System(total.num.coefficients[-1 - kept :], total.den).cancelled())

    def _is_right(self, system: System) -> bool:
        key, tolerance = self._lowest, self.tolerance
        if not key.num or not system.num or not tolerance:
            return system == key
        if system.relative_degree != key.relative_degree:
            return False
        if _same_coefficients(system, key, tolerance):
            return True
        verdict = self._verdict(system)
        if verdict.has_gain and not verdict.poles.faults and not verdict.zeros.faults:
            return True
        return _same_response(system, key, tolerance)

    def _verdict(self, system: System) -> _Verdict:
        key = self._lowest
        return _Verdict(
            self._pair(system.den, key.den),
            self._pair(system.num, key.num),
            any(is_close(gain(system), gain(key), self.tolerance) for gain in (_gain, _bode_gain)),
        )

    def _pair(self, given: Poly, key: Poly) -> Pairing[complex]:
        roots = _quick_roots(given)
        if _same_polynomial(given.monic(), key.monic(), self.tolerance):
            return Pairing(roots, [], [])
        return pair_roots(roots, key.roots() if key.degree > 0 else [], self.tolerance)

    def _compare(self, value: System) -> Mark:
        system = value.cancelled()
        if self._is_right(system):
            return right()
        if not system.num or not self._lowest.num:
            return wrong("This is not the right function.")
        if self._is_right(-system):
            return partial(MODEST_CREDIT, "It is right but for its sign.", "sign")
        if self._is_right(system**-1):
            return wrong("It is upside down: it is output over input.", "reciprocal")
        verdict = self._verdict(system)
        return partial(_credit(verdict), " ".join(_explanation(verdict)))

    def show(self, value: System) -> str:
        return f"${tex(value)}$"

    @property
    def source(self) -> str:
        return f'"{self.value}"'

    @property
    def hint(self) -> str:
        return 'a function of s in quotes, such as "17(s + 0.3)/(s(s^2 + 0.9s + 11))"'

    @property
    def is_trivial(self) -> bool:
        return self._lowest in (System(0), System(1), System(-1))

    def is_near(self, value: System) -> bool:
        system, key = value.cancelled(), self._lowest
        if not system.num or not key.num:
            return False
        verdict = self._verdict(system)
        if not verdict.poles.faults:
            return is_one_off(verdict.zeros)
        if not verdict.zeros.faults and verdict.has_gain and is_one_off(verdict.poles):
            return True
        return _coefficients_off(system, key, self.tolerance) == 1


def _quick_roots(poly: Poly) -> list[complex]:
    """Roots in floating point, because certifying a tight cluster can take seconds."""
    return [
        without_noise(complex(root))
        for factor, power in poly.flint.factor_squarefree()[1]
        for root in np.roots([float(c) for c in Poly(factor).monic().coefficients])
        for _ in range(power)
    ]


def _gain(system: System) -> float:
    return float(system.num.leading / system.den.leading)


def _bode_gain(system: System) -> float:
    top, bottom = (p.coefficient(p.roots_at_origin) for p in (system.num, system.den))
    return float(top / bottom)


def _differences(given: Poly, key: Poly, tolerance: float) -> int:
    powers = range(max(given.degree, key.degree) + 1)
    pairs = ((float(given.coefficient(n)), float(key.coefficient(n))) for n in powers)
    return sum(not is_close(own, wanted, tolerance, floor=0) for own, wanted in pairs)


def _same_polynomial(given: Poly, key: Poly, tolerance: float) -> bool:
    return not _differences(given, key, tolerance)


def _coefficients_off(system: System, key: System, tolerance: float) -> int:
    scale = key.den.leading / system.den.leading
    sides = ((system.num, key.num), (system.den, key.den))
    return sum(_differences(own * scale, wanted, tolerance) for own, wanted in sides)


def _same_coefficients(system: System, key: System, tolerance: float) -> bool:
    return not _coefficients_off(system, key, tolerance)


def _same_response(system: System, key: System, tolerance: float) -> bool:
    """Whether the two agree at and between all their corners, and well beyond them."""
    if not all(is_close(gain(system), gain(key), tolerance) for gain in (_gain, _bode_gain)):
        return False
    top, bottom = (system.num * key.den).monic(), (system.den * key.num).monic()
    common = top.gcd(bottom)
    zeros, poles = (_quick_roots(p // common) for p in (top, bottom))
    corners = sorted(abs(root) for root in (*zeros, *poles) if root) or [1.0]
    low, high = math.log10(corners[0]) - 2, math.log10(corners[-1]) + 2
    steps = min(200, math.ceil((high - low) * _POINTS_PER_DECADE))
    frequencies = [*corners, *(10 ** (low + (high - low) * n / steps) for n in range(steps + 1))]
    scale = _gain(system) / _gain(key)
    for point in (complex(1e-9 * omega, omega) for omega in frequencies):
        factors = ((point - zero) / (point - pole) for zero, pole in zip(zeros, poles, strict=True))
        if not is_close(math.prod(factors, start=scale), 1, tolerance):
            return False
    return True


def _credit(verdict: _Verdict) -> float:
    """Roots at the origin are common to every variant, so they alone earn nothing."""
    poles, zeros = verdict.poles, verdict.zeros
    found = sum(map(bool, (*poles.matched, *zeros.matched)))
    if not poles.faults and not zeros.faults:
        return 0.5 if found > 1 else MODEST_CREDIT * found
    if found and not poles.faults:
        return MODEST_CREDIT
    faults = poles.faults + zeros.faults
    return MODEST_CREDIT * found / (found + faults) if found > faults else 0


def _explanation(verdict: _Verdict) -> Iterator[str]:
    for noun, pairing in (("pole", verdict.poles), ("zero", verdict.zeros)):
        if (
            pairing.extra
            and not pair_roots([-r for r in pairing.extra], pairing.missing, 0.02).faults
        ):
            yield f"Check the sign of each {noun}: a factor $(s + a)$ puts one at $-a$."
        elif pairing.extra:
            yield f"There should be no {noun} at ${tex(pairing.extra[:6], digits=3)}$."
        elif pairing.missing:
            yield f"It is {counted(len(pairing.missing), noun)} short."
        elif pairing.matched:
            yield f"The {noun}s are right."
    if verdict.has_gain:
        return
    if verdict.poles.faults or verdict.zeros.faults:
        yield "Check the gain too."
    else:
        yield "The gain is not right."
