"""One variant outside any assignment, as its author wants to see it."""

from typing import Any

from ..templates.html import render_page
from ..templates.notebook.cells import comment_lines
from ..templates.raster import notebook_markdown
from ..templates.wording import points
from .handout import answer_comment
from .sheet import DrawnQuestion, Item
from .typeset import Typeset


def student_view(question: DrawnQuestion) -> str:
    """Markdown of all that a handout shows."""
    parts = [
        f"**({item.letter})** {item.part.prompt}\n\n"
        f"```python\n{comment_lines(answer_comment(item))}\n{item.variable} = ...\n```"
        for item in question.items
    ]
    return "\n\n".join([question.variant.statement, *parts])


def instructor_view(question: DrawnQuestion) -> str:
    """Markdown of the keys, the known mistakes and the worked solution."""
    keys = "\n\n".join(map(_key, question.items))
    return f"## Key\n\n{keys}\n\n## Worked solution\n\n{question.variant.solution}"


def preview_json(question: DrawnQuestion) -> dict[str, Any]:
    """The texts carry their figures, so that each stands alone."""
    variant = question.variant
    return {
        "id": variant.problem,
        "form": variant.form,
        "statement": notebook_markdown(student_view(question), variant.figures),
        "solution": notebook_markdown(variant.solution, variant.figures),
        "parts": [
            {"variable": item.variable, "points": item.points, "answer": item.part.key.source}
            for item in question.items
        ],
    }


def preview_page(question: DrawnQuestion, seed: int) -> str:
    return render_page("preview", question=question, text=Typeset.of(question.variant), seed=seed)


def _key(item: Item) -> str:
    lines = [f"**({item.letter})** {item.part.key.shown} ({points(item.points)})\n"]
    lines += [f"- Also right: {other.shown}" for other in item.part.alternatives]
    lines += [f"- Mistake, {m.name}: {m.key.shown}. {m.lesson}" for m in item.part.mistakes]
    return "\n".join(lines)
