"""Where each answer of a sheet belongs once a revision has moved, added or dropped questions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..problem_bank.variant import digest
from .dealing import Card
from .store import DROPPED


@dataclass(frozen=True)
class Cell:
    """One answer on one sheet."""

    number: int
    part: str  # "" for a written question
    variable: str
    tag: str  # stands for the variable while its question is dropped, in case it is restored


def cells_of(hand: Sequence[Card | None], variables: Sequence[Sequence[str]]) -> list[Cell]:
    cells = []
    for number, (card, names) in enumerate(zip(hand, variables, strict=True), 1):
        question = [vars(card.option), card.parameters] if card else number
        for part, name in zip(card.part_names if card else [""], names, strict=False):
            cells.append(Cell(number, part, name, DROPPED + digest(question, part)))
    return cells


def moves_between(then: list[Cell], now: list[Cell], origins: Mapping[int, int]) -> dict[str, str]:
    """What each old variable is now. `origins` has the old number of each question that stays."""
    heirs = {(origins.get(cell.number), cell.part): cell.variable for cell in now}
    return {cell.variable: heirs.get((cell.number, cell.part), cell.tag) for cell in then}


def carried_on(
    earlier: Mapping[str, Mapping[str, str]], moves: Mapping[str, str], now: list[Cell]
) -> dict[str, dict[str, str]]:
    """The moves of still earlier sheets, taken one revision further."""
    restored = {c.tag: c.variable for c in now if c.part and c.variable not in moves.values()}
    step = {**moves, **restored}
    return {
        code: {first: step.get(name, name) for first, name in names.items()}
        for code, names in earlier.items()
    }
