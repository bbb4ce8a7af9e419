"""Simulated students: they give right answers, make the named mistakes, and leave blanks."""

import json
import random
from collections.abc import Mapping
from pathlib import Path

from ...generator.files import write_atomic
from ...generator.sheet import Item, Sheet


def simulated_answers(sheet: Sheet, rng: random.Random) -> dict[str, str]:
    """Python source for each variable answered, by a student of some random ability."""
    ability = rng.uniform(0.4, 1.05)
    answers = {item.variable: _answer(item, ability, rng) for item in sheet.items}
    return {variable: source for variable, source in answers.items() if source}


def _answer(item: Item, ability: float, rng: random.Random) -> str | None:
    if rng.random() < ability:
        return item.part.key.source
    if item.part.mistakes and rng.random() < 0.8:
        return rng.choice(item.part.mistakes).key.source
    return None


def hand_in(handout: Path, answers: Mapping[str, str], submission: Path) -> None:
    """Save a copy of the handout with each answer's source typed into its cell."""
    notebook = json.loads(handout.read_text(encoding="utf-8"))
    for cell in notebook["cells"]:
        variable = cell["metadata"].get("nbgrader", {}).get("grade_id")
        if variable in answers:
            answer = answers[variable]
            cell["source"][-1] = f"{variable} = {answer}" if cell["cell_type"] == "code" else answer
    write_atomic(submission, json.dumps(notebook, ensure_ascii=False, indent=1))
