"""A sheet as it goes on paper: a space for each answer, and what a marker needs to judge it."""

import math
from collections import Counter

from ...answers import Answer, Choice, Controller, Count, Intervals, Matrix, Number, Numbers
from ...answers.bode import BodeSketch
from ...answers.wording import listed
from ...problem_bank.conventions import Conventions
from ...problem_bank.screening import typed
from ...problem_bank.variant import Mistake, Part
from ...solver.errors import InputError
from ...templates import pdf
from ...templates.figures.bode import semilog_grid
from ...templates.markdown import escape
from ...templates.pdf.model import AnswerSpace
from ...templates.sketchpad import sketch_axes
from ...templates.wording import capitalised
from ..course import Assignment
from ..files import read_text
from ..plan import Plan
from ..roster import Student
from ..sheet import DrawnQuestion, Item, Sheet, WrittenQuestion

# Room for working grows with a part's points; the page's spare room is shared out in proportion.
_WORKING_CM = (2.5, 7.0)
_WORKING_CM_PER_QUESTION = 15
_MOST_RANGES = 4


def exam_of(assignment: Assignment, plan: Plan, paper_size: str | None = None) -> pdf.Exam:
    """What every paper of the assignment shares. `paper_size` is "A4" or "Letter"."""
    layout = assignment.settings.exam
    return pdf.Exam(
        course=assignment.course.settings.title,
        title=plan.title,
        duration=layout.duration,
        instructions=f"{plan.instructions}\n\n{_rules(plan)}",
        formula_sheet=_formula_sheet(assignment, _usual_conventions(plan)),
        paper_size="letter" if (paper_size or layout.paper) == "Letter" else "a4",
    )


def paper_of(sheet: Sheet, plan: Plan, holder: Student | str) -> pdf.Paper:
    """The paper of a student, which carries their sheet's code, or of a version's label."""
    tolerance = _usual_conventions(plan).tolerance
    questions = [paper_question(question, tolerance) for question in sheet.questions]
    if isinstance(holder, Student):
        return pdf.Paper(sheet.code, questions, holder.name, holder.id)
    return pdf.Paper(holder, questions)


def paper_question(question: DrawnQuestion | WrittenQuestion, tolerance: float) -> pdf.Question:
    """A part states its own tolerance only where that is not the cover's `tolerance`."""
    if isinstance(question, WrittenQuestion):
        part = pdf.Part("", question.points, pdf.Lines(20), pdf.PartKey("Mark by eye."))
        return pdf.Question(question.title, question.text, [part])
    parts = [
        pdf.Part(
            prompt=_prompt(item, question, tolerance),
            points=item.points,
            space=_space(item.part.key),
            key=_key(item, question),
            working_cm=_working_cm(item, question),
        )
        for item in question.items
    ]
    variant = question.variant
    return pdf.Question(variant.title, variant.statement, parts, variant.solution, variant.figures)


def _usual_conventions(plan: Plan) -> Conventions:
    return Counter(slot.conventions for slot in plan.slots).most_common(1)[0][0]


def _within(tolerance: float) -> str:
    return f"within {100 * tolerance:g}%"


def _rules(plan: Plan) -> str:
    within = _within(_usual_conventions(plan).tolerance)
    exact = "Exact forms such as $3/7$ or $2\\sqrt{5}$ are welcome"
    rules = [
        "**No calculator** is allowed." if plan.no_calculator else "A **calculator** is allowed.",
        "Write each final answer in its box, in the unit shown there. Work in the space above it.",
        f"A number is right if it is {within} of the true value, unless "
        f"its part says otherwise. {exact}; give decimals to at least three significant figures.",
    ]
    # Another bullet than people type, so that this list does not run on from the instructor's.
    return "\n".join(f"+ {rule}" for rule in rules)


def _formula_sheet(assignment: Assignment, conventions: Conventions) -> str:
    wanted = assignment.settings.exam.formula_sheet
    if not wanted:
        return ""
    if wanted is True:
        return pdf.default_formula_sheet(
            conventions.settling_percent,
            conventions.settling_factor,
            conventions.nyquist_rule,
            conventions.encirclements,
        )
    for folder in assignment.course.root, assignment.path.parent:
        if (folder / wanted).is_file():
            return read_text(folder / wanted)
    raise InputError(
        f"{assignment.path}, exam formula_sheet: there is no file {wanted}. "
        "Name a Markdown file in the course folder, or write true for the standard sheet."
    )


def _prompt(item: Item, question: DrawnQuestion, tolerance: float) -> str:
    key, prompt, notes = item.part.key, item.part.prompt, []
    if (
        isinstance(key, Number)
        and key.or_none
        and "none" not in question.variant.statement + prompt
    ):
        notes.append(f"Write “none” for “{key.or_none}”.")
    if key.tolerance_note not in ("exact", _within(tolerance)):
        notes.append(f"Marked {key.tolerance_note}.".replace("Marked corners", "Draw corners"))
    if not notes:
        return prompt
    return prompt + ("\n\n" if "\n\n" in prompt else " ") + f"*{escape(' '.join(notes))}*"


def _space(key: Answer) -> AnswerSpace:
    if axes := sketch_axes("", "", key):
        return pdf.SketchGrid(semilog_grid(axes.kind, axes.span, axes.limits).svg)
    if isinstance(key, Choice):
        return pdf.TickBoxes([escape(option) for option in key.options])
    if isinstance(key, Matrix):
        return pdf.MatrixBox(*key.value.shape)
    return pdf.Box("number" if isinstance(key, Number | Count) else "expression", unit=key.unit)


def _working_cm(item: Item, question: DrawnQuestion) -> float | None:
    if isinstance(item.part.key, BodeSketch | Choice):
        return None
    least, most = _WORKING_CM
    return min(most, max(least, _WORKING_CM_PER_QUESTION * item.points / question.points))


def _key(item: Item, question: DrawnQuestion) -> pdf.PartKey:
    part = item.part
    keys = (part.key, *part.alternatives)
    sources = [f"({other.letter})" for other in question.items if other.part.name in part.follows]
    return pdf.PartKey(
        answer=" *or*\\\n".join(key.shown for key in keys),
        accepted=" or ".join(dict.fromkeys(map(_accepted, keys))),
        mistakes=list(dict.fromkeys(_known(mistake, part) for mistake in part.mistakes)),
        follow_through=f"from the student's own {listed(sources)}." if sources else "",
    )


def _known(mistake: Mistake, part: Part) -> pdf.KnownMistake:
    """A sketch is judged by eye. Any other answer earns what the answer sheet would give it."""
    name = escape(capitalised(mistake.name))
    if isinstance(mistake.key, BodeSketch):
        return pdf.KnownMistake("", name, mistake.credit)
    credit = max(mistake.credit, part.mark(typed(mistake.key)).score)
    return pdf.KnownMistake(mistake.key.shown, name, credit)


def _accepted(key: Answer) -> str:
    """What earns full marks, without saying the answer again."""
    if isinstance(key, Controller) or (isinstance(key, Number) and key.accepted != key.shown):
        return key.accepted
    if isinstance(key, Number):
        return "exact"
    if isinstance(key, Intervals | Numbers):
        values = key.value.ends if isinstance(key, Intervals) else key.value
        finite = [value for value in dict.fromkeys(values) if value and math.isfinite(value)]
        if 0 < len(finite) <= _MOST_RANGES and key.tolerance_note == _within(key.tolerance):
            return "\\\n".join(Number(each, tolerance=key.tolerance).accepted for each in finite)
    return escape(key.tolerance_note)
