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
from .sheet import variables_for
from .store import Holding, KeyStore, Release
from .workers import Workers

# Every version of an exam picks the same problems from a pool, so that they are equally hard.
_ALL_VERSIONS = "all versions"
_WHOLE_CLASS = "whole class"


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
    if shared := set(students) & set(versions):
        raise InputError(
            f'"{min(shared)}" is both a student id and an exam version. Change the id.'
        )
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


def _compared(release: Release, old: Release | None, warnings: list[str]) -> Freeze:
    before, now = old.holdings if old else {}, release.holdings
    added = [holder for holder in now if holder not in before]
    if old is None or (release.plan == old.plan and all(now[h] == before[h] for h in before)):
        return Freeze(release, added, warnings=warnings)
    redrawn = [holder for holder in before if now[holder].code != before[holder].code]
    return Freeze(replace(release, revision=old.revision + 1), added, True, redrawn, warnings)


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
        self.warnings: list[str] = []

    def keep(self, old: Release, *, rebuild: bool) -> None:
        """Put each holder's old cards in the slots that still ask for their problem."""
        ids = sorted({id for holding in old.holdings.values() for id in holding.variants if id})
        self.stored = {c.id: c for c in self.workers.map(partial(_card_in, self.store), ids)}
        if self.plan.no_calculator and not old.plan.no_calculator:
            return
        was_common = {slot.number for slot in old.plan.slots if slot.common}
        for holder, holding in old.holdings.items():
            hand = {n: self.stored[id] for n, id in enumerate(holding.variants, 1) if id}
            for slot in self.plan.slots:
                for number, card in hand.items():
                    if card.option in slot.options and slot.common == (number in was_common):
                        self.cards[slot.number][holder] = hand.pop(number)
                        break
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
        picker = _ALL_VERSIONS if holder in self.versions else holder
        seed = self._seed("pool", slot.entry, _WHOLE_CLASS if slot.common else picker)
        options = random.Random(seed).sample(slot.options, len(slot.options))
        for other in self.plan.slots:
            card = self.cards[other.number].get(holder)
            if other.entry == slot.entry and card:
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
        before = old.holdings if old else {}
        return Release(
            assignment=self.assignment.name,
            revision=old.revision if old else 1,
            plan=self.plan,
            variables=tuple(map(self._variables, self.plan.slots)),
            students={id: self._holding(id, before.get(id)) for id in self.students},
            versions={label: self._holding(label, before.get(label)) for label in self.versions},
        )

    def _holding(self, holder: str, before: Holding | None) -> Holding:
        hand = [self.cards[slot.number].get(holder) for slot in self.plan.slots]
        ids = tuple(card.id if card else None for card in hand)
        numbers = _numbers(hand)
        if before and numbers == _numbers([self.stored.get(id or "") for id in before.variants]):
            return replace(before, variants=ids)
        digits = self._seed("sheet", holder, numbers).upper()
        code = f"PM-{digits[:4]}-{digits[4:8]}"
        earlier = (*before.earlier_codes, before.code) if before else ()
        return Holding(code, ids, tuple(other for other in earlier if other != code))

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


def _numbers(hand: Sequence[Card | None]) -> str:
    """What a sheet code stands for: the problems and their numbers, not the keys."""
    return digest([[vars(c.option), c.parameters] if c else None for c in hand])
