"""`polemark exam`: papers to hand out, and keys, solutions and an answer sheet for the markers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from string import ascii_uppercase

from ...solver.errors import InputError
from ...templates import pdf
from ..course import Assignment
from ..files import locked, write_atomic
from ..freezing import Freeze, freeze
from ..generate import generate
from ..plan import plan_of
from ..roster import Student
from ..sheet import sheet_of
from ..store import KeyStore, Release
from ..workers import Workers
from .answer_sheet import AnswerSheets, write_answer_sheets
from .paper import exam_of, paper_of

MOST_VERSIONS = len(ascii_uppercase)
# Papers typeset together share one start of pandoc, but are all in memory at once.
_LARGEST_RUN = 8
_FEWEST_RUNS = 24


@dataclass(frozen=True)
class PaperFiles:
    paper: Path
    key: Path
    solutions: Path


@dataclass(frozen=True)
class Printed:
    frozen: Freeze
    versions: list[str]  # none if each student has a paper of their own
    files: list[PaperFiles]
    print_file: Path
    answer_sheets: AnswerSheets
    warnings: list[str]


@dataclass(frozen=True)
class _Run:
    """A few papers, with all that a worker needs to typeset them."""

    assignment: Assignment
    release: Release
    exam: pdf.Exam
    holders: Sequence[Student | str]


def print_exam(
    assignment: Assignment,
    workers: Workers,
    *,
    versions: int | None = None,
    paper_size: str | None = None,
    no_calculator: bool = False,
    force: bool = False,
) -> Printed:
    """Typeset `versions` papers, or one for each student. A rerun changes nobody's questions."""
    assignment = assignment.without_calculator() if no_calculator else assignment
    students, old = assignment.course.students, KeyStore.of(assignment).find_release()
    labels = _labels(versions, old)
    # Whatever is wrong in the instructor's files shows here, before the first file is made.
    exam = exam_of(assignment, plan_of(assignment, old.plan if old else None), paper_size)
    has_notebooks = any(assignment.handouts.glob("*/*.ipynb"))
    with locked(assignment.private):
        ids = [] if labels else [student.id for student in students]
        frozen = freeze(assignment, workers, students=ids, versions=labels, force=force)
        holders = labels or students
        warnings = workers.run("Typesetting", _typeset, _runs(assignment, frozen, exam, holders))
        files = [paper_files(assignment, _id(holder), bool(labels)) for holder in holders]
        print_file = assignment.handouts / f"all-{'versions' if labels else 'students'}.pdf"
        papers = (pdf.Pdf(each.paper.read_bytes()) for each in files)
        write_atomic(print_file, pdf.combine(papers).data)
        sheets = write_answer_sheets(assignment, frozen.release, labels)
    if frozen.revised and has_notebooks:  # they were put away with the old keys
        generate(assignment, workers)
    distinct = list(dict.fromkeys(warning for some in warnings for warning in some))
    return Printed(frozen, labels, files, print_file, sheets, distinct)


def paper_files(assignment: Assignment, holder: str, is_version: bool) -> PaperFiles:
    """A student's paper lies beside their notebook."""
    name = f"version-{holder}.pdf" if is_version else f"{holder}.pdf"
    paper = Path(name) if is_version else Path(holder, f"{assignment.name}.pdf")
    private = assignment.private
    return PaperFiles(
        assignment.handouts / paper, private / "keys" / name, private / "solutions" / name
    )


def _labels(count: int | None, old: Release | None) -> list[str]:
    if count is None:
        return list(old.versions) if old and not old.students else []
    if not 1 <= count <= MOST_VERSIONS:
        raise InputError(
            f"An exam has 1 to {MOST_VERSIONS} versions, not {count}. "
            "For a different paper for each student, leave --versions out."
        )
    return list(ascii_uppercase[:count])


def _id(holder: Student | str) -> str:
    return holder.id if isinstance(holder, Student) else holder


def _runs(
    assignment: Assignment, frozen: Freeze, exam: pdf.Exam, holders: Sequence[Student | str]
) -> list[_Run]:
    size = max(1, min(_LARGEST_RUN, len(holders) // _FEWEST_RUNS))
    groups = (holders[start : start + size] for start in range(0, len(holders), size))
    return [_Run(assignment, frozen.release.only(*map(_id, some)), exam, some) for some in groups]


def _typeset(run: _Run) -> list[str]:
    """Write the run's PDFs, and give their warnings."""
    warnings: list[str] = []
    for path, document in _documents(run):
        write_atomic(path, document.data)
        warnings += document.warnings
    return warnings


def _documents(run: _Run) -> Iterator[tuple[Path, pdf.Pdf]]:
    store, release = KeyStore.of(run.assignment), run.release
    papers = [
        paper_of(sheet_of(store, release, release.holdings[_id(holder)]), release.plan, holder)
        for holder in run.holders
    ]
    files = [paper_files(run.assignment, _id(each), isinstance(each, str)) for each in run.holders]
    for paths, typeset in (
        ([each.paper for each in files], pdf.exam_papers),
        ([each.key for each in files], pdf.marking_keys),
        ([each.solutions for each in files], pdf.worked_solutions),
    ):
        yield from zip(paths, typeset(run.exam, papers), strict=True)
