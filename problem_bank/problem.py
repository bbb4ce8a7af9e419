"""A problem: a draw of parameters, and a function that writes the variant for them."""

import re
import traceback
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2

from ..solver.errors import InputError
from ..templates.figures import Figure
from ..templates.prose import fill
from . import screening
from .conventions import Conventions
from .draw import Draw, Parameters, restore, store
from .errors import ProblemError, Rejected, blamed_on, suggest
from .question import Draft, DraftPart, Question, Text
from .variant import Mistake, Part, Variant

ID_PATTERN = re.compile(r"[a-z][a-z0-9]*(-[a-z0-9]+)*")
# A problem is given up on when this many draws in a row are rejected.
MAX_REJECTIONS = 2000


@dataclass(frozen=True)
class Problem:
    id: str
    title: str
    topic: str
    summary: str
    forms: Mapping[str, str]  # name: description; the first is the default
    no_calculator: tuple[str, ...]  # the forms that can be set without a calculator
    path: Path
    draw: Callable[[Draw], Parameters]
    write: Callable[..., None]

    def form_named(self, form: str | None) -> str:
        if form is None:
            return next(iter(self.forms))
        if form not in self.forms:
            raise InputError(f'{self.id} has no form "{form}". {suggest(form, self.forms)}')
        return form

    def parameters(self, seed: str, form: str, no_calculator: bool = False) -> Parameters:
        """One draw in its stored form. Raises Rejected."""
        with blamed_on(self.path):
            drawn = self.draw(Draw(seed, form, no_calculator))
            if not isinstance(drawn, dict):
                raise TypeError('the draw must return a dict, such as {"gain": 3}')
            return store(drawn)

    def draft(
        self, parameters: Parameters, form: str, conventions: Conventions, *, released: bool
    ) -> Draft:
        draft, values = Draft(), restore(parameters)
        with blamed_on(self.path):
            self.write(Question(draft, values, form, conventions, released=released), **values)
        if not (draft.statement and draft.parts):
            raise ProblemError(f"{self.path}: a problem needs q.statement(...) and q.part(...).")
        return draft

    def variant(
        self,
        parameters: Parameters,
        form: str,
        conventions: Conventions,
        *,
        no_calculator: bool = False,
        released: bool = False,
    ) -> Variant:
        """The variant for these parameters, with its keys confirmed. Raises Rejected.

        A `released` draw is in students' hands already, so it is not screened for fairness again.
        """
        draft = self.draft(parameters, form, conventions, released=released)
        with blamed_on(self.path):
            for part in () if released else draft.parts:
                screening.require_design_works(part)
                screening.require_mistakes_apart(part)
                if no_calculator:
                    screening.require_no_calculator(part)
            for part in draft.parts:
                screening.require_confirmed(part)
            return self._filled(draft, parameters, form, conventions)

    def sample(
        self, seed: int | str, form: str | None = None, conventions: Conventions | None = None
    ) -> Variant:
        """The first fair variant from this seed on."""
        form, reasons = self.form_named(form), Counter[str]()
        for attempt in range(MAX_REJECTIONS):
            try:
                parameters = self.parameters(f"{seed}/{attempt}" if attempt else str(seed), form)
                return self.variant(parameters, form, conventions or Conventions())
            except Rejected as reason:
                reasons[str(reason)] += 1
        raise self.never_passes(form, reasons)

    def never_passes(self, form: str, reasons: Counter[str]) -> ProblemError:
        commonest = "; ".join(f"{reason} ({n} times)" for reason, n in reasons.most_common(3))
        return ProblemError(
            f"{self.path}: no draw of {self.id} (form {form}) passes. Rejected because "
            f"{commonest}. Widen the draw, loosen that condition or narrow the tolerance."
        )

    def _filled(
        self, draft: Draft, parameters: Parameters, form: str, conventions: Conventions
    ) -> Variant:
        figures: dict[str, Figure] = {}

        def render(*texts: Text) -> str:
            return "\n\n".join(filter(None, (self._fill(text, figures) for text in texts)))

        return Variant(
            problem=self.id,
            form=form,
            title=self.title,
            parameters=parameters,
            conventions=conventions,
            statement=render(*draft.statement),
            parts=tuple(_finished(part, render, conventions) for part in draft.parts),
            hint=render(*draft.hint),
            solution=render(*draft.solution),
            figures={name: figure.svg for name, figure in figures.items()},
        )

    def _fill(self, text: Text, figures: dict[str, Figure]) -> str:
        try:
            return fill(text.source, text.values, figures)
        except Exception as error:
            mend = ""
            if isinstance(error, jinja2.UndefinedError):
                mend = " Pass it by keyword, as in q.statement(text, G=G), or with q.let(G=G)."
            raise ProblemError(f"{self._place(text, error)}: {error}.{mend}") from error

    def _place(self, text: Text, error: Exception) -> str:
        """Where the faulty line of a text stands in the problem's file."""
        frames = traceback.extract_tb(error.__traceback__)
        numbers = [frame.lineno or 1 for frame in frames if frame.filename == "<template>"]
        number = getattr(error, "lineno", numbers[-1] if numbers else 1)
        lines = text.source.strip().splitlines() or [""]
        faulty = lines[min(number, len(lines)) - 1].strip()
        file_lines = self.path.read_text(encoding="utf-8").splitlines()
        found = next((n for n, line in enumerate(file_lines, 1) if faulty in line), None)
        return f"{self.path}, line {found}" if found else f'{self.path}, in "{faulty}"'


def _finished(part: DraftPart, render: Callable[[Text], str], conventions: Conventions) -> Part:
    return Part(
        name=part.name,
        prompt=render(part.prompt),
        key=part.key,
        weight=part.weight,
        alternatives=tuple(part.alternatives),
        mistakes=tuple(
            Mistake(m.name, m.key.to_json(), render(m.lesson), m.credit) for m in part.mistakes
        ),
        follows=part.follows if conventions.follow_through else (),
        fixed=part.fixed,
    )


def problem(
    id: str,
    title: str,
    *,
    draw: Callable[[Draw], Parameters],
    topic: str = "Course problems",
    forms: Mapping[str, str] | None = None,
    no_calculator: bool | Collection[str] = False,
) -> Callable[[Callable[..., Any]], Problem]:
    """Make a problem of a function `write(q, **drawn)`. Its docstring says what is asked.

    `forms` maps each form's name to a short description. `no_calculator` names the forms (or is
    True for all) that can be worked by hand whenever their answers come out exact and small.
    """
    if not ID_PATTERN.fullmatch(id):
        raise ValueError(f'"{id}" cannot be an id: use lower case and hyphens, as in "my-problem"')
    named_forms = dict(forms or {"standard": title})
    by_hand = tuple(named_forms if no_calculator is True else no_calculator or ())
    for form in by_hand:
        if form not in named_forms:
            raise ValueError(f'there is no form "{form}". {suggest(form, named_forms)}')

    def declare(write: Callable[..., Any]) -> Problem:
        summary = " ".join((write.__doc__ or title).split())
        path = Path(write.__code__.co_filename)
        return Problem(id, title, topic, summary, named_forms, by_hand, path, draw, write)

    return declare
