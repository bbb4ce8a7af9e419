"""Write docs/bank.md from the problems themselves: `make docs`."""

from pathlib import Path

from polemark.problem_bank.catalogue import TOPICS, Catalogue
from polemark.problem_bank.problem import Problem

INTRODUCTION = """\
# The problem bank

<!-- Made from the problems by `make docs`. -->

Use a problem by its id, and choose a form with `form = "..."`; the first is the default. The parts
are the names that `weights` takes. A form marked ✎ can be set with `no_calculator = true`.
`polemark preview ID --form FORM --html preview.html` shows a variant with its solution.
"""


def bank_page() -> str:
    bank = Catalogue()
    sections = [INTRODUCTION]
    for topic in TOPICS.values():
        sections.append(f"## {topic}\n")
        sections += [_section(bank[id]) for id in bank.ids if bank[id].topic == topic]
    return "\n".join(sections)


def _section(problem: Problem) -> str:
    lines = [f"### `{problem.id}`: {problem.title}", "", problem.summary, ""]
    lines += ["| Form | Sets | Parts |", "|---|---|---|"]
    for form, description in problem.forms.items():
        parts = ", ".join(f"`{part.name}`" for part in problem.sample(1, form).parts)
        by_hand = " ✎" if form in problem.no_calculator else ""
        lines.append(f"| `{form}`{by_hand} | {description} | {parts} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("bank.md").write_text(bank_page(), encoding="utf-8")
