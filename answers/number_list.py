"""Several real numbers with one unit: corners, crossings, angles, a Routh column."""

import math
from typing import Any

from ..solver.notation import tex
from .base import Answer, Mark, Unreadable, partial, right
from .plain import Plain
from .values.closeness import MODEST_CREDIT, Pairing, pair_off
from .values.lists import read_list
from .values.quantities import Band, whole_turn
from .values.slips import find_slip
from .wording import counted, in_unit, listed, number_source, with_unit


class Numbers(Answer[list[float]]):
    """Real numbers in any order, unless `ordered`. The other options are those of Number."""

    def __init__(
        self,
        key: Any,
        unit: str = "",
        *,
        tolerance: float | None = None,
        absolute: float | None = None,
        ordered: bool = False,
        angle: bool = False,
    ) -> None:
        self.unit = unit
        self.absolute = None if absolute is None else float(absolute)
        self.ordered = ordered
        self.angle = angle
        super().__init__(key, tolerance=tolerance)
        self._band = Band(self.tolerance, self.absolute, whole_turn(unit) if angle else None)

    def _reader_options(self) -> dict[str, Any]:
        return {"unit": self.unit or None, "ordered": self.ordered or None}

    def _marker_options(self) -> dict[str, Any]:
        return {"absolute": self.absolute, "angle": self.angle or None}

    def _read(self, plain: Plain) -> list[float]:
        values = read_list(plain, self.unit)
        if any(value.imag for value in values):
            raise Unreadable("It holds a complex number. Give real numbers, with no `j`.")
        return [value.real for value in values]

    def _pair(self, values: list[float], band: Band | None = None) -> Pairing[float]:
        holds = (band or self._band).holds
        if not self.ordered:
            return pair_off(values, self.value, holds)
        fits = {i for i, pair in enumerate(zip(values, self.value, strict=False)) if holds(*pair)}
        return Pairing(
            [value for place, value in enumerate(values) if place in fits],
            [value for place, value in enumerate(values) if place not in fits],
            [key for place, key in enumerate(self.value) if place not in fits],
        )

    def _compare(self, value: list[float]) -> Mark:
        pairing = self._pair(value)
        if not pairing.faults:
            return right()
        if self.ordered and not pair_off(value, self.value, self._band.holds).faults:
            return partial(MODEST_CREDIT, "The values are right, but their order is not.")
        strict = Band(self.tolerance)
        slip = find_slip(self.unit, lambda undo: not self._pair([*map(undo, value)], strict).faults)
        if slip:
            return partial(slip.credit, slip.message, slip.name)
        return partial(pairing.credit, self._faults(pairing))

    def _faults(self, pairing: Pairing[float]) -> str:
        faults = []
        if pairing.extra:
            values = listed(f"${tex(value)}$" for value in pairing.extra[:8])
            faults.append(f"Not right{', or out of place' if self.ordered else ''}: {values}.")
        if (short := len(pairing.missing) - len(pairing.extra)) > 0:
            faults.append(f"The list is {counted(short, 'value')} short.")
        return " ".join(faults)

    def show(self, value: list[float]) -> str:
        return ", ".join(with_unit(f"${tex(item)}$", self.unit) for item in value) or "none"

    @property
    def source(self) -> str:
        return f"[{', '.join(map(number_source, self.value))}]"

    @property
    def hint(self) -> str:
        order = "in order" if self.ordered else "in any order; [] if none"
        return f"a list of numbers{in_unit(self.unit)}, such as [0.7, 12.5], {order}"

    @property
    def tolerance_note(self) -> str:
        return self._band.note(self.unit)

    @property
    def is_trivial(self) -> bool:
        return not any(value and math.isfinite(value) for value in self.value)

    def is_near(self, value: list[float]) -> bool:
        pairing = self._pair(value)
        if pairing.matched:
            return pairing.faults <= (2 if self.ordered else 1)
        is_lone = len(value) == len(self.value) == 1 and not self.is_trivial
        return is_lone and 0.25 <= abs(value[0] / self.value[0]) <= 4
