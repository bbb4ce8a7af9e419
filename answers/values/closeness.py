"""When two values count as the same."""

import cmath
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

#: How near to a key of zero an answer must be. No other key has an absolute floor.
ZERO_FLOOR = 1e-6
#: The most that an answer earns when it could as well belong to another variant.
MODEST_CREDIT = 0.25

Item = TypeVar("Item")


def is_close(value: complex, key: complex, tolerance: float, floor: float = ZERO_FLOOR) -> bool:
    """Within the relative tolerance, ends included; within `floor` of a key of zero."""
    if not cmath.isfinite(key):
        return value == key
    return abs(value - key) <= ((tolerance + 1e-9) * abs(key) if key else floor)


def is_same_root(value: complex, key: complex, tolerance: float, floor: float = ZERO_FLOOR) -> bool:
    """Each part within tolerance, so that a light damping counts as much as its frequency.

    A part that is zero may be off by a thousandth of the other part, as a root finder leaves it.
    """
    floor = 1e-3 * abs(key) or floor
    parts = ((value.real, key.real), (value.imag, key.imag))
    return all(is_close(own, wanted, tolerance, floor) for own, wanted in parts)


def without_noise(value: complex) -> complex:
    """The number with a part that is mere rounding error set to zero."""
    if not cmath.isfinite(value):
        return value
    real, imaginary = (p if abs(p) > 1e-12 * abs(value) else 0.0 for p in (value.real, value.imag))
    return complex(real, imaginary)


@dataclass(frozen=True)
class Pairing(Generic[Item]):
    """How the items of an answer pair off with those of the key."""

    matched: list[Item]
    extra: list[Item]
    missing: list[Item]

    @property
    def faults(self) -> int:
        """How many items must be changed, added or removed."""
        return max(len(self.extra), len(self.missing))

    @property
    def share(self) -> float:
        """The share that is right, out of the longer list, so that guessing many does not pay."""
        return len(self.matched) / max(1, len(self.matched) + self.faults)

    @property
    def credit(self) -> float:
        """Up to half for a list that is only short, and less for one with a false item."""
        if not self.extra:
            return 0.5 * self.share
        return MODEST_CREDIT * self.share if self.share >= 0.5 else 0


def pair_off(
    values: Sequence[Item], keys: Sequence[Item], same: Callable[[Item, Item], bool]
) -> Pairing[Item]:
    """The largest pairing, by augmenting paths: a greedy one fails where keys lie close."""
    fits = [[i for i, value in enumerate(values) if same(value, key)] for key in keys]
    partner: dict[int, int] = {}

    def place(key: int, tried: set[int]) -> bool:
        for index in fits[key]:
            if index not in tried:
                tried.add(index)
                if index not in partner or place(partner[index], tried):
                    partner[index] = key
                    return True
        return False

    missing = [key for index, key in enumerate(keys) if not place(index, set())]
    matched = [value for index, value in enumerate(values) if index in partner]
    return Pairing(matched, [v for i, v in enumerate(values) if i not in partner], missing)
