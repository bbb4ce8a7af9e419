"""A design, which has no single right answer: it is marked by closing the loop."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Self

from ..solver.closed_loop import ClosedLoop
from ..solver.errors import InputError
from ..solver.notation import tex
from ..solver.polynomial import Poly
from ..solver.system import System
from .base import Answer, Mark, Unreadable, partial, right, wrong
from .design.specifications import ROUNDING, Limit, Specification, as_specification
from .design.structures import STRUCTURES
from .plain import Plain, to_plain
from .transfer_function import TransferFunction
from .values.systems import read_system
from .wording import listed

# Bounds on the work of closing a loop. No controller of any required form is near either.
_HIGHEST_ORDER = 6
_WIDEST_RANGE = 10**15
# Two people who take the same steps, and round differently, end this close.
_SAME_DESIGN = 0.03


class Controller(Answer[System]):
    """A controller C(s) for `plant` under unity negative feedback. The key is one that works.

    The loop must be stable before any cancellation and C(s) must have the `structure`, or it earns
    nothing. Then each specification that is met earns its weight, except that those which a tiny
    gain would meet count only beside one that it would not. `band` is the settling band.
    """

    has_tolerance = False

    def __init__(
        self,
        key: Any,
        plant: Any,
        structure: str,
        specifications: Sequence[Specification | Mapping[str, Any]],
        *,
        band: float = 0.02,
    ) -> None:
        if structure not in STRUCTURES:
            known = listed((f'"{name}"' for name in STRUCTURES), "or")
            raise InputError(f'"{structure}" is not a structure of a controller. Choose {known}.')
        if not specifications or not 0 < band < 1:
            raise InputError("A Controller needs a specification, and a band such as 0.02.")
        try:
            self.plant = plant if isinstance(plant, System) else read_system(to_plain(plant))
        except (Unreadable, ArithmeticError) as error:
            raise InputError(f"The plant of a Controller cannot be read. {error}") from error
        self.structure = structure
        self.specifications = tuple(map(as_specification, specifications))
        self.band = float(band)
        super().__init__(key)

    @classmethod
    def reader(cls, **options: Any) -> Self:
        return cls(cls.placeholder, 1, specifications=[Limit("Kp", low=0)], **options)

    def _reader_options(self) -> dict[str, Any]:
        return {"structure": self.structure}

    def _marker_options(self) -> dict[str, Any]:
        specifications = [each.to_json() for each in self.specifications]
        return {"plant": str(self.plant), "specifications": specifications, "band": self.band}

    def _read(self, plain: Plain) -> System:
        return read_system(plain)

    @cached_property
    def design(self) -> ClosedLoop:
        """The loop with the key in it."""
        return ClosedLoop(self.plant, _without_harmless_factors(self.value), self.band)

    def closed_with(self, value: System) -> ClosedLoop | None:
        """The loop with this controller in it; None for 0, and for one too wild to work with."""
        if value == self.value:
            return self.design
        controller = _without_harmless_factors(value)
        if not value.num or not _is_moderate(controller):
            return None
        return ClosedLoop(self.plant, controller, self.band)

    def _compare(self, value: System) -> Mark:
        closed = self.closed_with(value)
        if closed and (failure := _instability(closed)):
            return failure
        structure = STRUCTURES[self.structure]
        if not structure.fits(value.cancelled()):
            return wrong(f"It must be {structure.name}, {structure.formula}.", "wrong structure")
        if closed is None:
            return wrong("Its numbers are far too large or too small for this plant.")
        met = [each for each in self.specifications if each.is_met(closed)]
        table = self.table(closed)
        if len(met) == len(self.specifications):
            return right(f"The loop is stable and meets every specification.\n\n{table}")
        if met and all(each.is_easy for each in met):
            return wrong(
                "The loop is stable, but it meets only what a very small gain would meet too, "
                f"which does not count by itself.\n\n{table}"
            )
        share = sum(each.weight for each in met) / sum(each.weight for each in self.specifications)
        if len(self.specifications) == 1:
            return wrong(f"The loop is stable, but misses the specification.\n\n{table}")
        count = f"{len(met) or 'none'} of the {len(self.specifications)} specifications"
        return partial(share, f"The loop is stable, and meets {count}.\n\n{table}")

    def table(self, closed: ClosedLoop) -> str:
        """What a stable loop achieves beside what is required, as a Markdown table."""
        rows = [
            f"| {each.title(self.band)} | {each.wanted} | {each.achieved(closed)} "
            f"| {_verdict(each, closed)} |"
            for each in self.specifications
        ]
        return "\n".join(
            ["| Specification | Required | Achieved | Met |", "|---|---|---|---|", *rows]
        )

    @property
    def has_room(self) -> bool:
        """Whether the key earns full marks, and would under slightly tighter limits."""
        closed = self.design
        if _instability(closed) or not STRUCTURES[self.structure].fits(closed.controller):
            return False
        return all(each.is_met(closed, -ROUNDING) for each in self.specifications)

    def with_key(self, response: Any) -> Any:
        """An answer that recognises this one controller, such as a known mistake leads to.

        The specifications do not depend on the key, so they could not tell it from another.
        """
        return TransferFunction(response, tolerance=_SAME_DESIGN)

    def is_near(self, value: System) -> bool:
        return self._compare(value).score >= 0.5 or self.with_key(self._key).is_near(value)

    def show(self, value: System) -> str:
        return f"${tex(value)}$"

    @property
    def shown(self) -> str:
        return f"{self.show(self.value)} (one possible design)"

    @property
    def accepted(self) -> str:
        wanted = (f"{each.title(self.band).lower()} {each.wanted}" for each in self.specifications)
        return f"{STRUCTURES[self.structure].name} that gives a stable loop with {listed(wanted)}"

    @property
    def source(self) -> str:
        return f'"{self.value}"'

    @property
    def hint(self) -> str:
        return f'a controller in quotes, such as "{STRUCTURES[self.structure].example}"'

    @property
    def tolerance_note(self) -> str:
        return "by closing the loop"


def _without_harmless_factors(controller: System) -> System:
    """Adding fractions leaves common factors, s among them. An unstable one is kept, to be seen."""
    common = controller.num.gcd(controller.den).without_roots_of(Poly([1, 0]))
    return controller.cancelled() if common.is_stable() else controller


def _is_moderate(controller: System) -> bool:
    num, den = controller.num, controller.den
    sizes = [abs(c) for c in (*num.coefficients, *den.coefficients) if c]
    is_low_order = max(num.degree, den.degree) <= _HIGHEST_ORDER
    return is_low_order and max(sizes) <= _WIDEST_RANGE * min(sizes)


def _instability(closed: ClosedLoop) -> Mark | None:
    if (root := closed.unstable_cancellation) is not None:
        return wrong(
            f"It cancels, or nearly cancels, a factor of the plant at $s = {tex(root, digits=3)}$. "
            "Outside the left half-plane that hides a mode which never dies away, so the loop "
            "does not count as stable.",
            "unstable cancellation",
        )
    if closed.is_stable:
        return None
    poles = [pole for pole in closed.poles if pole.real >= 0]
    where = f"$s = {tex(poles, digits=3)}$" if poles else "infinity"
    return wrong(
        f"The closed loop is not stable: it has {'poles' if len(poles) > 1 else 'a pole'} at "
        f"{where}. No specification counts until it is.",
        "unstable loop",
    )


def _verdict(specification: Specification, closed: ClosedLoop) -> str:
    if specification.is_met(closed, slack=0):
        return "yes"
    return "yes, within rounding" if specification.is_met(closed) else "**no**"
