"""`polemark check`: draw many variants of a problem and report what is wrong with them."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, islice

from ..answers import Choice
from ..problem_bank.draw import Parameters
from ..problem_bank.errors import Disagreement, ProblemError, Rejected, blamed_on
from ..problem_bank.problem import MAX_REJECTIONS
from ..problem_bank.screening import typed
from ..problem_bank.variant import Part, Variant
from ..solver.errors import InputError
from ..templates.markdown import math_faults
from .course import Course
from .dealing import Deck, Recipe
from .plan import Option
from .workers import Workers

_ENOUGH_FAILURES = 5
_ENOUGH_TO_JUDGE_SPREAD = 10
# The largest share of the variants that may have one and the same answer.
_MOST_ALIKE = 0.75
_MOST_ALIKE_CHOICE = 0.65
_IN_DEPTH_EVERY = 5  # formulas and follow-through differ in their numbers, seldom in their faults


@dataclass(frozen=True)
class Failure:
    seed: str
    message: str


@dataclass
class FormReport:
    problem: str
    form: str
    wanted: int
    fingerprints: set[str] = field(default_factory=set)
    fair: int = 0
    rejections: Counter[str] = field(default_factory=Counter)
    failures: list[Failure] = field(default_factory=list)
    disagreements: int = 0
    warnings: list[str] = field(default_factory=list)

    @property
    def distinct(self) -> int:
        return len(self.fingerprints)

    @property
    def rejection_rate(self) -> float:
        return self.rejections.total() / max(1, self.rejections.total() + self.fair)


@dataclass(frozen=True)
class _Trial:
    recipe: Recipe
    seed: str
    parameters: Parameters
    in_depth: bool


@dataclass(frozen=True)
class _Answered:
    source: str
    is_choice: bool
    fixed: bool


@dataclass(frozen=True)
class _Finding:
    rejection: Rejected | None = None
    faults: tuple[str, ...] = ()
    fingerprint: str = ""
    answers: dict[str, _Answered] = field(default_factory=dict)


def recipes_to_check(course: Course, ids: list[str], only_form: str | None = None) -> list[Recipe]:
    """Each form of the problems named; with none named, of the course's own, or of the bank."""
    catalogue = course.catalogue
    problems = [catalogue[id] for id in ids or catalogue.own or catalogue.ids]
    return [
        Recipe(course.problems, Option(problem.id, form), course.settings.conventions)
        for problem in problems
        for form in ([problem.form_named(only_form)] if only_form else problem.forms)
    ]


def check_form(recipe: Recipe, wanted: int, workers: Workers) -> FormReport:
    """Draw until there are `wanted` distinct fair variants, or no more, or failures enough."""
    problem, form = recipe.problem, recipe.option.form
    report, deck = FormReport(problem.id, form, wanted), Deck(problem, form, recipe.no_calculator)
    answers: dict[str, list[_Answered]] = defaultdict(list)
    seeds, barren = map(str, count(1)), 0
    while report.distinct < wanted and len(report.failures) < _ENOUGH_FAILURES:
        size = min(wanted - report.distinct, 100) if report.fair else min(wanted, 4 + barren)
        trials = list(islice(_trials(recipe, deck, seeds, report), size))
        if not trials or barren > MAX_REJECTIONS:
            break
        for trial, finding in zip(trials, workers.map(_try, trials), strict=True):
            before = report.distinct
            _record(report, trial, finding, answers)
            barren = 0 if report.distinct > before else barren + 1
            workers.progress(f"{problem.id} ({form})", report.distinct, wanted)
    if not report.fair and not report.failures:
        never = problem.never_passes(form, report.rejections + deck.rejections)
        report.failures.append(Failure("1", str(never)))
    if not report.failures:
        report.warnings = [*_spread_warnings(report, answers), *_unconfirmed(recipe)]
    workers.progress(f"{problem.id} ({form})", wanted, wanted)
    return report


def _trials(
    recipe: Recipe, deck: Deck, seeds: Iterator[str], report: FormReport
) -> Iterator[_Trial]:
    try:
        while draw := deck.fresh(seeds):
            in_depth = report.fair < _IN_DEPTH_EVERY or len(deck.tried) % _IN_DEPTH_EVERY == 0
            yield _Trial(recipe, *draw, in_depth)
    except ProblemError as error:
        report.failures.append(Failure(deck.seed, str(error)))
        deck.exhausted = True


def _try(trial: _Trial) -> _Finding:
    try:
        built = trial.recipe.build(trial.parameters)
    except Rejected as reason:
        return _Finding(rejection=reason)
    except InputError as error:
        return _Finding(faults=(str(error),))
    variant = Variant.from_json(built.to_json())  # what is stored is what marks
    faults = [fault for part in variant.parts for fault in _marking_faults(part)]
    if trial.in_depth:
        faults += _follow_faults(trial.recipe, variant)
        faults += [f"bad LaTeX: {fault}" for text in _texts(variant) for fault in math_faults(text)]
    answers = {
        part.name: _Answered(part.key.source, isinstance(part.key, Choice), part.fixed)
        for part in variant.parts
    }
    return _Finding(None, tuple(faults), variant.fingerprint, answers)


def _marking_faults(part: Part) -> Iterator[str]:
    if (mark := part.mark(typed(part.key))).score < 1:
        yield f"the key of {part.name}, {part.key.source}, does not earn full marks: {mark.message}"
    for mistake in part.mistakes:
        if part.mark(typed(mistake.key)).score == 1:
            yield f'the mistake "{mistake.name}" earns full marks on {part.name}'


def _follow_faults(recipe: Recipe, variant: Variant) -> Iterator[str]:
    """From the right earlier answers a rule must give the right one. Marking hides its errors."""
    problem = recipe.problem
    draft = problem.draft(variant.parameters, variant.form, variant.conventions, released=True)
    values = {part.name: part.key.read(typed(part.key)) for part in variant.parts}
    for drafted, part in zip(draft.parts, variant.parts, strict=True):
        for rule in filter(None, [drafted.follow, *drafted.alternative_rules]):
            try:
                with blamed_on(problem.path):
                    followed = rule(**{name: values[name] for name in drafted.follows})
                    key = None if followed is None else part.key.with_key(followed)
            except ProblemError as error:
                yield f"the follow rule of {part.name} fails: {error}"
                continue
            if key is not None and part.mark(typed(key)).score < 1:
                yield f"the follow rule of {part.name} gives {key.source} from the right answers"


def _texts(variant: Variant) -> Iterator[str]:
    yield from (variant.statement, variant.hint, variant.solution)
    for part in variant.parts:
        yield from (part.prompt, part.key.shown, *(mistake.lesson for mistake in part.mistakes))


def _record(
    report: FormReport, trial: _Trial, finding: _Finding, answers: dict[str, list[_Answered]]
) -> None:
    faults = list(finding.faults)
    if isinstance(finding.rejection, Disagreement):
        report.disagreements += 1
        faults.append(f"the two methods disagree: {finding.rejection}")
    elif finding.rejection:
        report.rejections[str(finding.rejection)] += 1
    if finding.fingerprint:
        if answers and list(answers) != list(finding.answers):
            faults.append("its parts differ from other variants'; a form must keep the same parts")
        else:
            for name, answered in finding.answers.items():
                answers[name].append(answered)
        report.fair += 1
        report.fingerprints.add(finding.fingerprint)
    report.failures += [Failure(trial.seed, fault) for fault in faults]


def _spread_warnings(report: FormReport, answers: dict[str, list[_Answered]]) -> Iterator[str]:
    if report.distinct < report.wanted:
        yield f"there are only {report.distinct} distinct variants; widen the draw"
    for name, given in answers.items():
        commonest, times = Counter(answered.source for answered in given).most_common(1)[0]
        # A small sample may be lopsided by chance: allow it two standard deviations.
        limit = _MOST_ALIKE_CHOICE if given[0].is_choice else _MOST_ALIKE
        lopsided = times / len(given) > min(limit + len(given) ** -0.5, 0.99)
        if lopsided and not given[0].fixed and len(given) >= _ENOUGH_TO_JUDGE_SPREAD:
            yield f"{name} hardly varies: it is {commonest} in {times / len(given):.0%} of variants"


def _unconfirmed(recipe: Recipe) -> Iterator[str]:
    problem, form = recipe.problem, recipe.option.form
    parameters = problem.sample(1, form, recipe.conventions).parameters
    for part in problem.draft(parameters, form, recipe.conventions, released=True).parts:
        if part.confirm is None:
            yield f"no second method confirms {part.name}; give it confirm=lambda: ..."
