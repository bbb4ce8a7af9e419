"""An assignment file turned into numbered questions: the part of it that a release freezes."""

from dataclasses import dataclass
from itertools import product
from typing import Any

from ..problem_bank.conventions import Conventions
from ..solver.errors import InputError
from .course import Assignment
from .settings import ProblemEntry


@dataclass(frozen=True)
class Option:
    """One form of one problem."""

    problem: str
    form: str


@dataclass(frozen=True)
class Slot:
    """One numbered question. Slots picked from one pool share their `entry` and `options`."""

    number: int
    entry: int
    points: float
    options: tuple[Option, ...]  # none for a written question
    written: str
    weights: dict[str, float]
    common: bool
    conventions: Conventions

    @property
    def is_pooled(self) -> bool:
        return len(self.options) > 1

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {
            "options": [vars(option) for option in self.options],
            "conventions": self.conventions.model_dump(),
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Slot":
        parsed = {
            "options": tuple(Option(**option) for option in data["options"]),
            "conventions": Conventions(**data["conventions"]),
        }
        return cls(**(data | parsed))


@dataclass(frozen=True)
class Plan:
    title: str
    instructions: str
    no_calculator: bool
    slots: tuple[Slot, ...]

    @property
    def max_score(self) -> float:
        return round(sum(slot.points for slot in self.slots), 6)

    def changes_from(self, released: "Plan") -> list[str]:
        """What differs from the released plan, in the words of the assignment file."""
        names = ("title", "instructions", "no_calculator")
        changes = [name for name in names if getattr(self, name) != getattr(released, name)]
        if len(self.slots) != len(released.slots):
            return [*changes, f"{len(self.slots)} questions in place of {len(released.slots)}"]
        for new, old in zip(self.slots, released.slots, strict=True):
            now, then = _settings_of(new), _settings_of(old)
            changes += [f"question {new.number} {key}" for key in now if now[key] != then[key]]
        return changes

    def pairings_with(self, released: "Plan") -> list[tuple[Slot, Slot]]:
        """Each slot with each released one, those likeliest to be the same question first."""
        same_problems = [s.options for s in self.slots] == [s.options for s in released.slots]

        def unlikeness(pair: tuple[Slot, Slot]) -> tuple[bool, ...]:
            new, old = pair
            moved = new.number != old.number
            return (
                new.written != old.written,
                moved and same_problems,
                _settings_of(new) != _settings_of(old),
                new.options != old.options,
                moved,
            )

        return sorted(product(self.slots, released.slots), key=unlikeness)

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"slots": [slot.to_json() for slot in self.slots]}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Plan":
        slots = tuple(map(Slot.from_json, data["slots"]))
        return cls(data["title"], data["instructions"], data["no_calculator"], slots)


def _settings_of(slot: Slot) -> dict[str, Any]:
    own = {name: getattr(slot, name) for name in ("points", "written", "weights", "common")}
    return {"problem or form": slot.options} | own | slot.conventions.model_dump()


def plan_of(assignment: Assignment, released: Plan | None = None) -> Plan:
    """The plan as the files now stand, with every id and form checked."""
    is_stated = "no_calculator" in assignment.settings.model_fields_set
    if released and released.no_calculator and not is_stated:
        assignment = assignment.without_calculator()  # as `exam --no-calculator` released it
    settings, slots, faults = assignment.settings, list[Slot](), []
    conventions = assignment.course.settings.conventions.overridden(settings.conventions)
    for index, entry in enumerate(settings.problems):
        try:
            options = _options(entry, assignment, released)
        except InputError as error:
            faults.append(f"{assignment.path}, problem {index + 1}: {error}")
            continue
        slots += [
            Slot(
                number=len(slots) + offset + 1,
                entry=index,
                points=entry.points,
                options=options,
                written=entry.written or "",
                weights=entry.weights,
                common=entry.common,
                conventions=conventions.overridden(entry),
            )
            for offset in range(entry.pick)
        ]
    if faults:
        raise InputError("\n".join(faults))
    return Plan(assignment.title, settings.instructions, settings.no_calculator, tuple(slots))


def _options(
    entry: ProblemEntry, assignment: Assignment, released: Plan | None
) -> tuple[Option, ...]:
    if entry.written is not None:
        return ()
    known = {option for slot in released.slots for option in slot.options} if released else set()
    options = []
    for name in entry.pool or [entry.id or ""]:
        id, _, form = name.strip().partition(":")
        option = Option(id, form or entry.form or "")
        # What was released and is named in full needs no problem file.
        if option not in known or assignment.settings.no_calculator:
            option = _checked(option, assignment)
        options.append(option)
    return tuple(options)


def _checked(option: Option, assignment: Assignment) -> Option:
    problem = assignment.course.catalogue[option.problem]
    form = problem.form_named(option.form or None)
    if assignment.settings.no_calculator and form not in problem.no_calculator:
        others = ", ".join(problem.no_calculator)
        raise InputError(
            f"{problem.id} (form {form}) cannot be set without a calculator. "
            + (f"These forms can: {others}." if others else "Choose another problem.")
        )
    return Option(problem.id, form)
