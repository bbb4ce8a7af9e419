"""A variant's texts as HTML. They are made once, with the keys, so that marking is quick."""

import json
from contextlib import suppress
from dataclasses import dataclass

from markupsafe import Markup

from ..problem_bank.variant import Variant
from ..templates.html import render_page, to_html, to_inline_html
from .files import write_atomic
from .sheet import DrawnQuestion, Sheet
from .store import KeyStore

# Raise it when the HTML that a text becomes no longer suits the pages' styles.
_CACHE = "typeset-1"


@dataclass(frozen=True)
class Typeset:
    statement: Markup
    solution: Markup
    prompts: list[Markup]

    @classmethod
    def of(cls, variant: Variant) -> "Typeset":
        figures = variant.figures
        return cls(
            to_html(variant.statement, figures),
            to_html(variant.solution, figures),
            [
                to_html(part.prompt, figures)
                if "\n" in part.prompt
                else to_inline_html(part.prompt)
                for part in variant.parts
            ],
        )


def typeset_sheet(store: KeyStore, sheet: Sheet) -> dict[int, Typeset]:
    """The texts of each drawn question, by its number."""
    return {q.number: _cached(store, q) for q in sheet.questions if isinstance(q, DrawnQuestion)}


def solutions_page(title: str, subtitle: str, sheet: Sheet, texts: dict[int, Typeset]) -> str:
    return render_page("solutions", title=title, subtitle=subtitle, sheet=sheet, texts=texts)


def _cached(store: KeyStore, question: DrawnQuestion) -> Typeset:
    path = store.folder / "cache" / _CACHE / f"{question.variant_id}.json"
    with suppress(OSError, ValueError):
        statement, solution, *prompts = map(Markup, json.loads(path.read_bytes()))
        return Typeset(statement, solution, prompts)
    texts = Typeset.of(question.variant)
    write_atomic(path, json.dumps([texts.statement, texts.solution, *texts.prompts]))
    return texts
