"""The random inputs of a problem, and their stored form."""

import random
from collections.abc import Iterable
from fractions import Fraction
from numbers import Integral
from typing import Any

from .errors import Rejected

Parameters = dict[str, Any]


class Draw(random.Random):
    """A seeded `random.Random` that knows which form is wanted."""

    def __new__(cls, *_: Any, **__: Any) -> "Draw":
        return super().__new__(cls)

    def __init__(self, seed: str, form: str, no_calculator: bool = False) -> None:
        super().__init__(seed)
        self.form = form
        self.no_calculator = no_calculator

    def decimal(self, low: float, high: float, step: float) -> Fraction:
        """An exact multiple of `step` above `low`, up to and including `high`."""
        start, stop, stride = (Fraction(str(number)) for number in (low, high, step))
        return start + stride * self.randint(0, (stop - start) // stride)

    def distinct(self, count: int, options: Iterable[Any]) -> list[Any]:
        """`count` different options in rising order, so that no variant is another's shuffle."""
        return sorted(self.sample(list(options), count))

    def require(self, condition: object, otherwise: str) -> None:
        """Reject this draw, for the reason `otherwise`, unless `condition` holds."""
        if not condition:
            raise Rejected(otherwise)


def store(value: Any) -> Any:
    """Drawn values as JSON. Tuples become lists."""
    if value is None or isinstance(value, bool | str | float):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Fraction):
        return {"$fraction": str(value)}
    if isinstance(value, list | tuple):
        return [store(item) for item in value]
    if isinstance(value, dict):
        return {str(name): store(item) for name, item in value.items()}
    raise TypeError(
        f"a draw holds numbers, text and lists of them, not a {type(value).__name__}; "
        "build that from the drawn numbers in the problem's own function"
    )


def restore(value: Any) -> Any:
    if isinstance(value, list):
        return [restore(item) for item in value]
    if not isinstance(value, dict):
        return value
    if "$fraction" in value:
        return Fraction(value["$fraction"])
    return {name: restore(item) for name, item in value.items()}
