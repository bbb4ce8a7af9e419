"""The three documents of an exam. Each layout is handed only the data that it prints."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..prose import fill
from .compiler import Pdf, compile_source, layout, string_literal
from .markup import Markup, Prose, convert
from .model import Box, Exam, Lines, MatrixBox, Paper, Part, Question, SketchGrid, TickBoxes

_USUAL_WORKING_CM = {Box: 3.0, MatrixBox: 4.0, TickBoxes: 1.0, Lines: 0.0, SketchGrid: 0.0}

# What a layout's function takes: Typst's dictionaries, arrays, strings and numbers, and Prose.
_Data = dict[str, Any]


def exam_papers(exam: Exam, papers: Sequence[Paper]) -> Iterator[Pdf]:
    """A PDF for each paper, in order, each with an even number of pages."""
    shared = {
        "instructions": _prose(exam.instructions),
        "formula-sheet": _prose(exam.formula_sheet),
    }
    data = [_document(exam, paper, _paper_question) | shared for paper in papers]
    return _typeset("paper", papers, data)


def marking_keys(exam: Exam, papers: Sequence[Paper]) -> Iterator[Pdf]:
    """A key for each paper: one page, unless the type would be too small to read."""
    return _typeset("key", papers, [_document(exam, paper, _key_question) for paper in papers])


def worked_solutions(exam: Exam, papers: Sequence[Paper]) -> Iterator[Pdf]:
    data = [_document(exam, paper, _solved_question) for paper in papers]
    return _typeset("solutions", papers, data)


def default_formula_sheet(
    band: int = 2, factor: float = 4, rule: str = "Z = N + P", sense: str = "clockwise"
) -> str:
    """Markdown for a first course in control, with its settling band (%) and Nyquist rule."""
    source = (Path(__file__).parent / "formula_sheet.md").read_text(encoding="utf-8")
    return fill(source, {"band": band, "factor": factor, "rule": rule, "sense": sense}, {})


def _document(exam: Exam, paper: Paper, describe: Callable[[Question], _Data]) -> _Data:
    return {
        "course": exam.course,
        "title": exam.title,
        "duration": exam.duration,
        "date": exam.date,
        "paper-size": {"a4": "a4", "letter": "us-letter"}[exam.paper_size],
        "version": paper.version,
        "name": paper.student_name,
        "id": paper.student_id,
        "questions": [
            {"title": question.title, "points": sum(part.points for part in question.parts)}
            | describe(question)
            for question in paper.questions
        ],
    }


def _paper_question(question: Question) -> _Data:
    parts = [
        {
            "prompt": _prose(part.prompt, question),
            "points": part.points,
            "working": _working_cm(part),
            "space": _answer_space(part),
        }
        for part in question.parts
    ]
    return {"statement": _prose(question.statement, question), "parts": parts}


def _working_cm(part: Part) -> float:
    return _USUAL_WORKING_CM[type(part.space)] if part.working_cm is None else part.working_cm


def _answer_space(part: Part) -> _Data:
    match part.space:
        case Box(kind, label, unit):
            return {"kind": kind, "label": _prose(label), "unit": unit}
        case MatrixBox(rows, columns, label):
            return {"kind": "matrix", "label": _prose(label), "rows": rows, "columns": columns}
        case TickBoxes(options):
            return {"kind": "choice", "options": [_prose(option) for option in options]}
        case Lines(count):
            return {"kind": "lines", "count": count}
        case SketchGrid(svg):
            return {"kind": "sketch", "svg": svg}


def _key_question(question: Question) -> _Data:
    parts = [
        {
            "points": part.points,
            "answer": _prose(part.key.answer, question),
            "accepted": _prose(part.key.accepted),
            "follow-through": _prose(part.key.follow_through),
            "mistakes": [
                {
                    "answer": _prose(mistake.answer),
                    "description": _prose(mistake.description),
                    "points": mistake.credit * part.points,
                }
                for mistake in part.key.mistakes
            ],
        }
        for part in question.parts
    ]
    return {"parts": parts}


def _solved_question(question: Question) -> _Data:
    parts = [
        {
            "prompt": _prose(part.prompt, question),
            "points": part.points,
            "solution": _prose(part.key.solution, question),
            "answer": _prose(part.key.answer, question),
        }
        for part in question.parts
    ]
    return {
        "statement": _prose(question.statement, question),
        "solution": _prose(question.solution, question),
        "parts": parts,
    }


def _prose(markdown: str, question: Question | None = None) -> Prose | None:
    return Prose(markdown, question.figures if question else {}) if markdown.strip() else None


def _typeset(name: str, papers: Sequence[Paper], documents: list[_Data]) -> Iterator[Pdf]:
    texts = list(dict.fromkeys(_prose_in(documents)))
    markup = dict(zip(texts, convert(texts), strict=True))
    for paper, data in zip(papers, documents, strict=True):
        owner = paper.student_id or f"version {paper.version}"
        source = f"{layout('prose')}\n{layout(name)}\n#{name}({_literal(data, markup)})"
        pdf = compile_source(source, f"The {name} of {owner}")
        bad = dict.fromkeys(
            latex for text in _prose_in(data) for latex in markup[text].bad_formulas
        )
        notes = (f"The formula ${latex}$ has bad LaTeX and is printed as it is." for latex in bad)
        yield Pdf(pdf.data, (*pdf.warnings, *notes))


def _prose_in(value: object) -> Iterator[Prose]:
    if isinstance(value, Prose):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _prose_in(item)


def _literal(value: Any, markup: Mapping[Prose, Markup]) -> str:
    match value:
        case None:
            return "none"
        case Prose():
            return f"[{markup[value].source}]"
        case str():
            return string_literal(" ".join(value.split()))
        case dict():
            return f"({', '.join(f'{k}: {_literal(v, markup)}' for k, v in value.items())})"
        case list():
            return f"({''.join(f'{_literal(item, markup)}, ' for item in value)})"
        case _:
            return f"{float(value):.10g}"
