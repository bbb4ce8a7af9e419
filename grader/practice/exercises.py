"""The variants of one practice notebook. They are stored in it, so its numbers never change."""

import base64
import json
import secrets
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from ...generator.course import Course
from ...generator.sheet import DrawnQuestion, lone_question
from ...problem_bank.catalogue import Catalogue
from ...problem_bank.variant import Variant, digest
from ...solver.errors import InputError

PRACTICE_FORMAT = 1
# A problem may have few variants. After this many draws that were all seen, one comes round again.
_TRIES = 25


@dataclass(frozen=True)
class Exercises:
    """`seed` names the set, and owes nothing to a course's secret. `seen` holds the fingerprints
    of the variants that led to this one."""

    seed: str
    variants: tuple[Variant, ...]
    seen: tuple[str, ...] = ()

    @classmethod
    def draw(cls, course: Course, ids: Sequence[str], form: str | None = None) -> Self:
        """A variant of each problem, in `form` if it has that form."""
        problems = [course.catalogue[id] for id in ids]
        if not any(form in problem.forms for problem in problems):
            problems[0].form_named(form)
        seed, conventions = secrets.token_hex(10), course.settings.conventions
        variants = (
            problem.sample(
                f"practice/{seed}/{at}", form if form in problem.forms else None, conventions
            )
            for at, problem in enumerate(problems)
        )
        return cls(seed, tuple(variants))

    @property
    def questions(self) -> list[DrawnQuestion]:
        return [lone_question(variant, number) for number, variant in enumerate(self.variants, 1)]

    def after(self, number: int, catalogue: Catalogue) -> "Exercises":
        """The set that follows one question: always the same, and with numbers not yet seen."""
        old, seed = self.variants[number - 1], digest(self.seed, number)
        seen, new = (*self.seen, old.fingerprint), old
        for attempt in range(_TRIES):
            new = catalogue[old.problem].sample(
                f"practice/{seed}/{attempt}", old.form, old.conventions
            )
            if new.fingerprint not in seen:
                break
        return Exercises(seed, (new,), seen)

    def packed(self) -> str:
        """Compressed, which also keeps the answers from catching the eye."""
        variants = [variant.to_json() for variant in self.variants]
        data = vars(self) | {"format": PRACTICE_FORMAT, "variants": variants}
        return base64.b64encode(zlib.compress(json.dumps(data).encode(), 9)).decode()

    @classmethod
    def unpacked(cls, text: str) -> Self:
        try:
            data = json.loads(zlib.decompress(base64.b64decode(text)))
        except (ValueError, zlib.error):
            raise InputError(
                "This cell has been changed. Undo the change, or run `polemark practice` again."
            ) from None
        if data["format"] > PRACTICE_FORMAT:
            raise InputError("This notebook comes from a newer Polemark. Upgrade Polemark.")
        return cls(data["seed"], tuple(map(Variant.from_json, data["variants"])), (*data["seen"],))
