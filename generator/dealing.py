"""Dealing variants of one problem, so that nobody gets a used one while unused ones remain."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from ..answers import Answer, Choice, Count, Number
from ..problem_bank.catalogue import Catalogue
from ..problem_bank.conventions import Conventions
from ..problem_bank.draw import Parameters
from ..problem_bank.errors import Disagreement, Rejected
from ..problem_bank.problem import MAX_REJECTIONS, Problem
from ..problem_bank.question import Draft, DraftPart
from ..problem_bank.screening import accepts
from ..problem_bank.variant import Variant, digest
from ..solver.errors import InputError
from .plan import Option
from .store import KeyStore
from .workers import Workers

_TRIES_FOR_UNLIKE = 600


@dataclass(frozen=True)
class Recipe:
    """All that a worker needs to turn parameters into a variant."""

    problems: Path | None
    option: Option
    conventions: Conventions
    no_calculator: bool = False

    @property
    def problem(self) -> Problem:
        return Catalogue(self.problems)[self.option.problem]

    def draft(self, parameters: Parameters) -> Draft:
        """The keys alone, which cost far less than the texts, figures and confirmation."""
        return self.problem.draft(parameters, self.option.form, self.conventions, released=False)

    def build(self, parameters: Parameters, *, released: bool = False) -> Variant:
        return self.problem.variant(
            parameters,
            self.option.form,
            self.conventions,
            no_calculator=self.no_calculator,
            released=released,
        )


@dataclass(frozen=True)
class Card:
    """A stored variant, without the texts and figures that would fill the memory."""

    id: str
    option: Option
    parameters: Parameters
    fingerprint: str
    part_names: tuple[str, ...]

    @classmethod
    def of(cls, id: str, variant: Variant) -> "Card":
        names = tuple(part.name for part in variant.parts)
        option = Option(variant.problem, variant.form)
        return cls(id, option, variant.parameters, variant.fingerprint, names)


@dataclass(frozen=True)
class Order:
    recipe: Recipe
    parameters: Parameters
    store: KeyStore
    released: bool = False


def fulfil(order: Order) -> Card | Rejected:
    try:
        variant = order.recipe.build(order.parameters, released=order.released)
    except Rejected as reason:
        if order.released:
            raise InputError(f"{order.recipe.problem.path}: {reason}.") from None
        return reason
    return Card.of(order.store.save_variant(variant), variant)


@dataclass
class Deck:
    """The draws of one form of a problem, each given out once."""

    problem: Problem
    form: str
    no_calculator: bool = False
    tried: set[str] = field(default_factory=set)
    rejections: Counter[str] = field(default_factory=Counter)
    exhausted: bool = False
    seed: str = ""  # the last one drawn from

    def fresh(self, seeds: Iterator[str]) -> tuple[str, Parameters] | None:
        """The next seed that gives untried parameters, or None once there are no more."""
        # With n parameter sets left among N, this many misses has a chance of e^(−15n) or less.
        patience = 15 * (len(self.tried) + self.rejections.total()) + 10 * MAX_REJECTIONS
        misses = Counter[str]()
        for _ in range(0 if self.exhausted else patience):
            self.seed = next(seeds)
            try:
                parameters = self.problem.parameters(self.seed, self.form, self.no_calculator)
            except Rejected as reason:
                misses[str(reason)] += 1
                continue
            if (name := digest(parameters)) not in self.tried:
                self.tried.add(name)
                return self.seed, parameters
        self.rejections += misses
        self.exhausted = True
        return None


class Dealer:
    """Gives each holder a fair variant of one recipe, from that holder's own secret seeds."""

    def __init__(
        self, recipe: Recipe, store: KeyStore, workers: Workers, used: Sequence[Card]
    ) -> None:
        self._recipe, self._store, self._workers = recipe, store, workers
        self._deck = Deck(recipe.problem, recipe.option.form, recipe.no_calculator)
        self._deck.tried = {digest(card.parameters) for card in used}
        self._cards = {card.fingerprint: card for card in used}
        self._uses = Counter(card.fingerprint for card in used)
        self._rejected_in_a_row = 0
        self.disagreements: list[str] = []
        self.repeats = 0

    def deal(self, seeds: dict[str, str], stage: str) -> dict[str, Card]:
        """A card for each holder. Their order is their seeds', so the roster's plays no part."""
        streams = {
            holder: _stream(seeds[holder]) for holder in sorted(seeds, key=seeds.__getitem__)
        }
        dealt: dict[str, Card] = {}
        while (waiting := [h for h in streams if h not in dealt]) and not self._gave_up:
            draws = {holder: self._deck.fresh(streams[holder]) for holder in waiting}
            orders = {h: Order(self._recipe, d[1], self._store) for h, d in draws.items() if d}
            outcomes = self._workers.map(fulfil, list(orders.values()))
            for holder, outcome in zip(orders, outcomes, strict=True):
                if card := self._admit(outcome):
                    dealt[holder] = self._use(card)
                    self._workers.progress(stage, len(dealt), len(streams))
        dealt |= {holder: self._least_used() for holder in streams if holder not in dealt}
        self._workers.progress(stage, len(dealt), len(streams))
        return dealt

    def deal_unlike(self, seed: str, others: Sequence[Card]) -> tuple[Card, bool]:
        """A card none of whose numeric answers is right for another, and whether that held."""
        rivals = [self._store.variant(card.id) for card in others]
        stream, best, fewest = _stream(seed), None, math.inf
        for tries in range(5 * MAX_REJECTIONS):
            draw = self._deck.fresh(stream)
            if draw is None or (best and tries > _TRIES_FOR_UNLIKE):
                break
            try:
                parts = self._recipe.draft(draw[1]).parts
                if (clashes := sum(_clashes(parts, rival) for rival in rivals)) < fewest:
                    best, fewest = self._recipe.build(draw[1]), clashes
            except Rejected as reason:
                self._admit(reason)
            if fewest == 0:
                break
        if best is None:
            return self._least_used(), False
        return self._use(Card.of(self._store.save_variant(best), best)), fewest == 0

    @property
    def _gave_up(self) -> bool:
        patience = MAX_REJECTIONS * (5 if self._cards or self._recipe.no_calculator else 1)
        return self._deck.exhausted or self._rejected_in_a_row >= patience

    def _admit(self, outcome: Card | Rejected) -> Card | None:
        if isinstance(outcome, Card) and outcome.fingerprint not in self._cards:
            self._rejected_in_a_row = 0
            return outcome
        self._rejected_in_a_row += 1
        if isinstance(outcome, Rejected):
            self._deck.rejections[str(outcome)] += 1
        if isinstance(outcome, Disagreement):
            self.disagreements.append(str(outcome))
        return None

    def _use(self, card: Card) -> Card:
        self._cards[card.fingerprint] = card
        self._uses[card.fingerprint] += 1
        return card

    def _least_used(self) -> Card:
        if not self._cards:
            raise self._deck.problem.never_passes(self._deck.form, self._deck.rejections)
        self.repeats += 1
        return self._use(self._cards[min(self._uses, key=self._uses.__getitem__)])


def _stream(seed: str) -> Iterator[str]:
    return (f"{seed}/{attempt}" for attempt in count())


def _clashes(parts: Sequence[DraftPart], other: Variant) -> int:
    """How many numeric answers the two share."""
    return sum(
        accepts(mine.key, theirs.key) or accepts(theirs.key, mine.key)
        for mine, theirs in zip(parts, other.parts, strict=False)
        if not (mine.fixed or _is_verdict(mine.key))
    )


def _is_verdict(key: Answer) -> bool:
    """A count, a choice, or a value of 0, infinity or "none": too few for all to differ."""
    return isinstance(key, Count | Choice) or (isinstance(key, Number) and key.is_trivial)
