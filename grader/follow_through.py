"""Marking a later part against the student's own earlier answers, so one slip costs once.

An earlier answer is carried forward if it is right, a named mistake, itself followed through, or
a plausible slip on this problem. A trivial answer is not carried, and nor is anything after a
second unexplained slip: such work is consistent only with itself, as a classmate's would be.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any

from ..answers.base import Answer, Blank, Unreadable
from ..problem_bank.catalogue import Catalogue
from ..problem_bank.screening import accepts
from ..problem_bank.variant import Part, Variant
from ..solver.errors import InputError


class RulesUnavailable(Exception):
    """The problem's file is gone, or no longer gives the keys that were released."""


class FollowThrough:
    """One student's way through one variant. Parts are noted in their order."""

    def __init__(self, variant: Variant, catalogue: Catalogue) -> None:
        self._variant, self._catalogue = variant, catalogue
        self._values = {part.name: part.key.value for part in variant.parts}
        self._sources = {name for part in variant.parts for name in part.follows}
        self._changed: set[str] = set()
        self._not_carried: set[str] = set()
        self._slips = 0

    def note(self, part: Part, response: Any, *, explained: bool) -> None:
        """Take in an answer; `explained` if it is right, a named mistake or followed through."""
        if part.name not in self._sources:
            return
        try:
            value = part.key.read(response)
        except (Blank, Unreadable):
            return
        if not explained:
            self._slips += 1
            if not _is_plausible(part.key, response, value):
                self._not_carried.add(part.name)
        if value != self._values[part.name]:
            self._values[part.name] = value
            self._changed.add(part.name)

    def keys_for(self, part: Part) -> list[Answer]:
        """The answers that follow from the student's own values, and that may earn marks."""
        sources = set(part.follows)
        if self._slips > 1 or sources & self._not_carried or not sources & self._changed:
            return []
        keys = []
        for rule in self._rules[part.name]:
            # A student's value may lie where a rule has no answer, as ζ > 1 does for an overshoot.
            with suppress(Exception):
                keys.append(part.key.with_key(rule(**{n: self._values[n] for n in sources})))
        return [key for key in keys if not key.is_trivial]

    @cached_property
    def _rules(self) -> dict[str, list[Callable[..., Any]]]:
        """The rules are code, so they come from writing the stored parameters out again."""
        variant = self._variant
        try:
            problem = self._catalogue[variant.problem]
            draft = problem.draft(
                variant.parameters, variant.form, variant.conventions, released=True
            )
        except InputError as error:
            raise RulesUnavailable(str(error)) from error
        drafted = {part.name: part for part in draft.parts}
        rules = {}
        for part in (part for part in variant.parts if part.follows):
            new = drafted.get(part.name)
            if not (
                new and new.follow and new.follows == part.follows and accepts(part.key, new.key)
            ):
                raise RulesUnavailable(f"{problem.path.name} has changed since the release.")
            rules[part.name] = [new.follow, *new.alternative_rules]
        return rules


def _is_plausible(key: Answer, response: Any, value: Any) -> bool:
    if isinstance(value, float) and abs(value) == 1:
        return False  # it makes the later formulas collapse, as 0 does
    try:
        return key.is_near(value) and not key.with_key(response).is_trivial
    except InputError:
        return False
