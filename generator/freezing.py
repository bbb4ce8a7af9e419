"""Bringing the key store up to date: new holders are dealt in, and nobody's work changes."""

import random
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from ..problem_bank.errors import Rejected, suggest
from ..problem_bank.variant import digest
from ..solver.errors import InputError
from .course import Assignment
from .dealing import Card, Dealer, Order, Recipe, fulfil
from .plan import Option, Plan, Slot, plan_of
from .renumbering import carried_on, cells_of, moves_between
from .sheet import variables_for
from .store import Holding, KeyStore, Release
from .workers import Workers

# Every version of an exam picks the same problems from a pool, so that they are equally hard.
_ALL_VERSIONS = "all versions"
_WHOLE_CLASS = "whole class"

_Variables = tuple[tuple[str, ...], ...]


@dataclass
class Freeze:
    """A release, and how it differs from the one before."""

    release: Release
    added: list[str] = field(default_factory=list)
    revised: bool = False
    redrawn: list[str] = field(default_factory=list)  # holders whose problems a revision changed
    warnings: list[str] = field(default_factory=list)


def freeze(
    assignment: Assignment,
    workers: Workers,
    *,
    students: Sequence[str] = (),
    versions: Sequence[str] = (),
    force: bool = False,
) -> Freeze:
    """Give each of these students and exam versions a sheet. The caller holds the store's lock.

    With `force`, the keys are rebuilt from the files as they now stand. Everyone keeps their
    numbers in each problem that stays, and the replaced revision is kept with its handouts.
    """
    store = KeyStore.of(assignment)
    old = store.find_release()
    plan = plan_of(assignment, old.plan if old else None)
    _require_safe(assignment, plan, old, force)
    students = list(dict.fromkeys([*(old.students if old else ()), *students]))
    versions = list(dict.fromkeys([*(old.versions if old else ()), *versions]))
    _require_distinct(students, versions)
    if old and not force and len(students) + len(versions) == len(old.holdings):
        return Freeze(old)

    table = _Table(assignment, plan, workers, students, versions)
    if old:
        table.keep(old, rebuild=force)
    table.deal()
    outcome = _compared(table.release(old), old, table.warnings)
    if old and outcome.revised:
        _retire(assignment, store, old)
    store.save_release(outcome.release)
    return outcome


def _require_safe(assignment: Assignment, plan: Plan, old: Release | None, force: bool) -> None:
    if old is None and any(assignment.handouts.glob("*")):
        raise InputError(
            f"{assignment.handouts} has handouts, but their keys are not in {assignment.private}. "
            "Restore private/ from a backup, or move the handouts away to start afresh."
        )
    if old and not force and (changes := plan.changes_from(old.plan)):
        raise InputError(
            f"{assignment.name} is released, and {assignment.path} or course.toml has changed "
            f"since: {'; '.join(changes)}. Nothing was written. Undo the change, or add --force "
            "to release it: students keep their numbers in the problems that stay, and the old "
            "keys are kept."
        )


def _require_distinct(students: list[str], versions: list[str]) -> None:
    if shared := set(students) & set(versions):
        raise InputError(
            f'"{min(shared)}" is both a student id and an exam version. Change the id.'
        )
    # On macOS and Windows the two would share one handout, with two sets of keys.
    first_spelt: dict[str, str] = {}
    for id in students:
        if (released := first_spelt.setdefault(id.casefold(), id)) != id:
            raise InputError(
                f'The roster has the id "{id}", whose work was released as "{released}". '
                "Nothing was written. Spell it in the roster as it was."
            )


def _compared(release: Release, old: Release | None, warnings: list[str]) -> Freeze:
    before, now = old.holdings if old else {}, release.holdings
    added = [holder for holder in now if holder not in before]
    if old is None or (release.plan == old.plan and all(now[h] == before[h] for h in before)):
        return Freeze(release, added, warnings=warnings)
    redrawn = [holder for holder in before if now[holder].code != before[holder].code]
    release = replace(release, revision=old.revision + 1)
    moves = (move for h in redrawn for move in now[h].earlier_codes[before[h].code].items())
    if any(was != name for was, name in moves):
        release = replace(release, renumbered_in=release.revision)
    return Freeze(release, added, True, redrawn, warnings)


def _retire(assignment: Assignment, store: KeyStore, old: Release) -> None:
    """Move what was made from the old keys aside, so that it is made again and nothing is lost."""
    archive = store.archive(old)
    for folder, name in (
        (assignment.handouts, "handouts"),
        (store.folder / "solutions", "solutions"),
        (store.folder / "keys", "keys"),
    ):
        if folder.exists():
            taken = len(list(archive.glob(f"{name}*")))
            folder.rename(archive / (f"{name}-{taken}" if taken else name))


def _carries_over(slot: Slot, was: Slot, card: Card | None) -> bool:
    """A written question that keeps its number may have been reworded."""
    if card:
        return card.option in slot.options and slot.common == was.common
    return not slot.options and (slot.written == was.written or slot.number == was.number)


def _card_in(store: KeyStore, id: str) -> Card:
    return Card.of(id, store.variant(id))


class _Table:
    """The card that each holder has in each slot."""

    def __init__(
        self,
        assignment: Assignment,
        plan: Plan,
        workers: Workers,
        students: list[str],
        versions: list[str],
    ) -> None:
        self.assignment, self.plan, self.workers = assignment, plan, workers
        self.students, self.versions, self.holders = students, versions, [*students, *versions]
        self.store = KeyStore.of(assignment)
        self.cards: dict[int, dict[str, Card]] = {slot.number: {} for slot in plan.slots}
        self.stored: dict[str, Card] = {}
        # For each holder, the number that each question which stays had in the old release.
        self.origins: dict[str, dict[int, int]] = defaultdict(dict)
        self.warnings: list[str] = []

    def keep(self, old: Release, *, rebuild: bool) -> None:
        """Put each holder's old cards in the slots that still ask for their problem."""
        ids = sorted({id for holding in old.holdings.values() for id in holding.variants if id})
        self.stored = {c.id: c for c in self.workers.map(partial(_card_in, self.store), ids)}
        pairings = self.plan.pairings_with(old.plan)
        keeps_cards = old.plan.no_calculator or not self.plan.no_calculator
        for holder, holding in old.holdings.items():
            origins = self.origins[holder]
            for slot, was in pairings:
                card = self.stored.get(holding.variants[was.number - 1] or "")
                is_free = slot.number not in origins and was.number not in origins.values()
                if is_free and (keeps_cards or not card) and _carries_over(slot, was, card):
                    origins[slot.number] = was.number
                    if card:
                        self.cards[slot.number][holder] = card
        for slot in self.plan.slots if rebuild else ():
            self._rebuild(slot)

    def _rebuild(self, slot: Slot) -> None:
        held = self.cards[slot.number]
        orders = {
            card.id: Order(self._recipe(slot, card.option), card.parameters, self.store, True)
            for card in held.values()
        }
        stage = f"Rebuilding question {slot.number}"
        rebuilt = dict(
            zip(orders, self.workers.run(stage, fulfil, [*orders.values()]), strict=True)
        )
        for holder, card in held.items():
            new = rebuilt[card.id]
            assert not isinstance(new, Rejected)  # for a released draw, fulfil raises instead
            held[holder] = new

    def deal(self) -> None:
        for slot in (slot for slot in self.plan.slots if slot.options):
            waiting: dict[Option, list[str]] = defaultdict(list)
            for holder in self.holders:
                if holder not in self.cards[slot.number]:
                    waiting[self._pick(slot, holder)].append(holder)
            for option, holders in waiting.items():
                self._deal(slot, option, holders)

    def _pick(self, slot: Slot, holder: str) -> Option:
        """The holder's problem from the slot's pool: one that they do not have yet."""
        if not slot.is_pooled:
            return slot.options[0]
        for version in self.versions if holder in self.versions else ():
            if card := self.cards[slot.number].get(version):
                return card.option
        picker = _ALL_VERSIONS if holder in self.versions else holder
        seed = self._seed("pool", slot.entry, _WHOLE_CLASS if slot.common else picker)
        options = random.Random(seed).sample(slot.options, len(slot.options))
        for other in self.plan.slots:
            card = self.cards[other.number].get(holder)
            if other.entry == slot.entry and card and card.option in options:
                options.remove(card.option)
        return options[0]

    def _deal(self, slot: Slot, option: Option, holders: list[str]) -> None:
        held, stage = self.cards[slot.number], f"Drawing question {slot.number}"
        used = [c for cards in self.cards.values() for c in cards.values() if c.option == option]
        dealer = Dealer(self._recipe(slot, option), self.store, self.workers, used)
        where = f"Question {slot.number} ({option.problem})"
        if slot.common:
            seeds = {_WHOLE_CLASS: self._seed(slot.number, _WHOLE_CLASS)}
            card = next(iter(held.values()), None) or dealer.deal(seeds, stage)[_WHOLE_CLASS]
            held |= dict.fromkeys(holders, card)
            return
        students = [holder for holder in holders if holder not in self.versions]
        held |= dealer.deal({id: self._seed(slot.number, id) for id in students}, stage)
        for version in (holder for holder in holders if holder in self.versions):
            others = [held[other] for other in self.versions if other in held]
            held[version], unlike = dealer.deal_unlike(self._seed(slot.number, version), others)
            if not unlike:
                self.warnings.append(f"{where}: version {version} shares an answer with another.")
        if dealer.repeats:
            self.warnings.append(f"{where} ran out of variants, so {dealer.repeats} are repeats.")
        if dealer.disagreements:
            self.warnings.append(
                f"{where}: {len(dealer.disagreements)} draws were dropped, as "
                f"{dealer.disagreements[0]}. Run `polemark check {option.problem}`."
            )

    def release(self, old: Release | None) -> Release:
        variables = tuple(map(self._variables, self.plan.slots))
        return Release(
            assignment=self.assignment.name,
            revision=old.revision if old else 1,
            plan=self.plan,
            variables=variables,
            students={id: self._holding(id, variables, old) for id in self.students},
            versions={label: self._holding(label, variables, old) for label in self.versions},
            renumbered_in=old.renumbered_in if old else 1,
        )

    def _holding(self, holder: str, variables: _Variables, old: Release | None) -> Holding:
        """A sheet keeps its code for as long as each variable answers the same question."""
        hand = [self.cards[slot.number].get(holder) for slot in self.plan.slots]
        ids, now = tuple(card.id if card else None for card in hand), cells_of(hand, variables)
        before = old and (old.students.get(holder) or old.versions.get(holder))
        if not (old and before):
            return Holding(self._code(holder, hand, 1), ids)
        then = cells_of([self.stored.get(id or "") for id in before.variants], old.variables)
        moves = moves_between(then, now, self.origins[holder])
        if moves == {cell.variable: cell.variable for cell in now}:
            return replace(before, variants=ids)
        earlier = carried_on(before.earlier_codes, moves, now)
        code = self._code(holder, hand, old.revision + 1)
        return Holding(code, ids, earlier | {before.code: moves})

    def _code(self, holder: str, hand: Sequence[Card | None], revision: int) -> str:
        numbers = digest([[vars(c.option), c.parameters] if c else None for c in hand])
        digits = self._seed("sheet", holder, numbers, revision).upper()
        return f"PM-{digits[:4]}-{digits[4:8]}"

    def _variables(self, slot: Slot) -> tuple[str, ...]:
        layouts = {(card.option, card.part_names) for card in self.cards[slot.number].values()}
        where = f"{self.assignment.path}, problem {slot.entry + 1}"
        if len(layouts) > len({option for option, _ in layouts}):
            raise InputError(
                f"{where}: its parts differ between students. One form must always have the same "
                "parts; if you changed the problem's file since the release, add --force."
            )
        for option in slot.options if slot.is_pooled else ():
            if all(option != held for held, _ in layouts):
                # A student who joins later may pick it, and must find cells enough.
                sample = self._recipe(slot, option).problem.sample(0, option.form, slot.conventions)
                layouts.add((option, tuple(part.name for part in sample.parts)))
        names = max((names for _, names in layouts), key=len, default=())
        for name in slot.weights.keys() - set(names):
            raise InputError(f'{where}: there is no part "{name}". {suggest(name, names)}')
        if names and not any(slot.weights.get(name, 1) for name in names):
            raise InputError(f"{where}: every weight is 0. Give one part a weight above 0.")
        return variables_for(slot, names)

    def _recipe(self, slot: Slot, option: Option) -> Recipe:
        problems = self.assignment.course.problems
        return Recipe(problems, option, slot.conventions, self.plan.no_calculator)

    def _seed(self, *labels: object) -> str:
        return self.assignment.course.seed(self.assignment.name, *labels)
