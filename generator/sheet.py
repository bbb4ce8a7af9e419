"""One student's whole assignment: their variants, with a variable and points for each part."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from string import ascii_lowercase

from ..problem_bank.variant import Part, Variant
from .plan import Slot
from .store import Holding, KeyStore, Release


@dataclass(frozen=True)
class Item:
    variable: str
    letter: str
    points: float
    part: Part


@dataclass(frozen=True)
class DrawnQuestion:
    number: int
    points: float
    variant: Variant
    items: tuple[Item, ...]
    spare: tuple[str, ...] = ()  # variables that only a longer problem of the same pool uses
    variant_id: str = ""

    @property
    def title(self) -> str:
        return self.variant.title

    @property
    def variables(self) -> list[str]:
        return [item.variable for item in self.items]


@dataclass(frozen=True)
class WrittenQuestion:
    number: int
    points: float
    variable: str
    text: str
    title: str = "Written question"
    items: tuple[Item, ...] = ()

    @property
    def variables(self) -> list[str]:
        return [self.variable]


@dataclass(frozen=True)
class Sheet:
    code: str
    questions: tuple[DrawnQuestion | WrittenQuestion, ...]

    @property
    def items(self) -> list[Item]:
        return [item for question in self.questions for item in question.items]


def variables_for(slot: Slot, part_names: Sequence[str]) -> tuple[str, ...]:
    """The names of a slot's answer cells. A pool's are letters, as its problems' parts differ."""
    if not slot.options:
        return (f"q{slot.number}_written",)
    names = ascii_lowercase[: len(part_names)] if slot.is_pooled else part_names
    return tuple(f"q{slot.number}_{name}" for name in names)


def sheet_of(store: KeyStore, release: Release, holding: Holding) -> Sheet:
    columns = zip(release.plan.slots, release.variables, holding.variants, strict=True)
    questions = (
        drawn_question(store, slot, names, id)
        if id
        else WrittenQuestion(slot.number, slot.points, names[0], slot.written)
        for slot, names, id in columns
    )
    return Sheet(holding.code, tuple(questions))


def drawn_question(
    store: KeyStore, slot: Slot, names: tuple[str, ...], variant_id: str
) -> DrawnQuestion:
    variant = store.variant(variant_id)
    items = _items(variant, names, slot.points, slot.weights)
    return DrawnQuestion(slot.number, slot.points, variant, items, names[len(items) :], variant_id)


def lone_question(variant: Variant, number: int = 1, points: float = 10) -> DrawnQuestion:
    """A variant outside any assignment, as in a preview or in practice."""
    names = [f"q{number}_{part.name}" for part in variant.parts]
    return DrawnQuestion(number, points, variant, _items(variant, names, points, {}))


def _items(
    variant: Variant, names: Sequence[str], points: float, weights: Mapping[str, float]
) -> tuple[Item, ...]:
    shares = _share(points, [weights.get(part.name, part.weight) for part in variant.parts])
    return tuple(map(Item, names, ascii_lowercase, shares, variant.parts))


def _share(points: float, weights: Sequence[float]) -> list[float]:
    """Points in hundredths that add up exactly; the heaviest part takes what rounding leaves."""
    shares = [round(points * weight / sum(weights), 2) for weight in weights]
    heaviest = weights.index(max(weights))
    shares[heaviest] = round(shares[heaviest] + points - sum(shares), 6)
    return shares
