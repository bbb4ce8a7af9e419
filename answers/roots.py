"""Poles, zeros or eigenvalues: complex numbers in any order, each as often as it occurs."""

import cmath

from ..solver.notation import tex
from .base import Answer, Mark, Unreadable, partial, right, wrong
from .plain import Plain
from .values.closeness import ZERO_FLOOR, Pairing, is_same_root, pair_off
from .values.lists import read_list
from .wording import counted, number_text


def pair_roots(values: list[complex], keys: list[complex], tolerance: float) -> Pairing[complex]:
    floor = 1e-4 * min((abs(key) for key in keys if key), default=1e4 * ZERO_FLOOR)
    return pair_off(values, keys, lambda value, key: is_same_root(value, key, tolerance, floor))


def is_one_off(pairing: Pairing[complex]) -> bool:
    """Whether no more than one real root, or one conjugate pair, is at fault."""
    sides = (pairing.extra, pairing.missing)
    is_pair = any(len(side) == 2 and side[0].imag * side[1].imag < 0 for side in sides)
    return pairing.faults <= (2 if is_pair else 1)


class Roots(Answer[list[complex]]):
    """The real and imaginary part of each root must be within the tolerance."""

    def _read(self, plain: Plain) -> list[complex]:
        roots = read_list(plain, "rad/s")
        if not all(map(cmath.isfinite, roots)):
            raise Unreadable("A root cannot be infinite. List only the finite ones.")
        return roots

    def _pair(self, roots: list[complex]) -> Pairing[complex]:
        return pair_roots(roots, self.value, self.tolerance)

    def _is_mirrored(self, roots: list[complex]) -> bool:
        return not self._pair([-root for root in roots]).faults

    def _compare(self, value: list[complex]) -> Mark:
        pairing = self._pair(value)
        if not pairing.faults:
            return right()
        if self._is_mirrored(value):
            return wrong("The signs are wrong: a factor $(s + a)$ has its root at $-a$.", "sign")
        return partial(pairing.credit, " ".join(_faults(pairing, value)))

    def show(self, value: list[complex]) -> str:
        return f"${tex(value)}$" if value else "none"

    @property
    def source(self) -> str:
        return f"[{', '.join(map(_root_source, self.value))}]"

    @property
    def hint(self) -> str:
        return 'a list, with repeats, such as [-7, -0.5+9j, -0.5-9j] or "-7, -0.5 ± 9j"; [] if none'

    @property
    def is_trivial(self) -> bool:
        return not any(self.value)

    def is_near(self, value: list[complex]) -> bool:
        pairing = self._pair(value)
        if self._is_mirrored(value):
            return True
        if not is_one_off(pairing):
            return False
        if any(pairing.matched):
            return True
        extra, missing = pairing.extra, pairing.missing
        if not (extra and missing):
            return False
        return abs(missing[0]) / 4 <= abs(extra[0]) <= 4 * abs(missing[0])


def _root_source(root: complex) -> str:
    return number_text(root.real) + (f"{root.imag:+.12g}j" if root.imag else "")


def _faults(pairing: Pairing[complex], given: list[complex]) -> list[str]:
    faults = []
    if pairing.extra:
        faults.append(f"Not right, or listed too often: ${tex(pairing.extra[:8])}$.")
    if (short := len(pairing.missing) - len(pairing.extra)) > 0:
        faults.append(f"The list is {counted(short, 'root')} short.")
    if pair_roots([root.conjugate() for root in given], given, 0.02).faults:
        faults.append("Complex roots come in conjugate pairs.")
    elif any(pair_roots(pairing.matched, [root], 0.02).matched for root in pairing.missing):
        faults.append("List a repeated root once for each time it occurs.")
    return faults
