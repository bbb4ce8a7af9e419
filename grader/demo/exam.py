"""The sample course's paper exam, and its answer sheet as a TA would fill it in."""

import random
from dataclasses import dataclass
from pathlib import Path

from ...generator.course import Assignment, Course
from ...generator.exam.answer_sheet import columns_of
from ...generator.exam.printing import Printed, print_exam
from ...generator.files import write_atomic
from ...generator.sheet import Sheet, sheet_of
from ...generator.store import KeyStore
from ...generator.tables import write_xlsx
from ...generator.workers import Workers
from ..grading import Outcome, grade
from .simulation import simulated_answers

_VERSIONS = 2


@dataclass(frozen=True)
class DemoExam:
    assignment: Assignment
    outcome: Outcome
    to_open: dict[str, Path]
    warnings: list[str]


def run_exam(course: Course, workers: Workers) -> DemoExam:
    path = course.root / "assignments" / "midterm.toml"
    if not path.exists():
        write_atomic(path, Path(__file__).with_name(path.name).read_bytes())
    midterm = course.assignment(path.stem)
    printed = print_exam(midterm, workers, versions=_VERSIONS)
    filled = course.root / "simulated-answer-sheet.xlsx"
    _fill_in(midterm, printed, filled)
    to_open = {
        "An exam paper": printed.files[0].paper,
        "Its marking key": printed.files[0].key,
        "The filled answer sheet": filled,
        "The exam's report": midterm.results / "report.html",
    }
    return DemoExam(midterm, grade(midterm, filled, workers), to_open, printed.warnings)


def _fill_in(midterm: Assignment, printed: Printed, path: Path) -> None:
    """The versions alternate along the roster, and the last student is absent."""
    store, release = KeyStore.of(midterm), printed.frozen.release
    *present, absent = midterm.course.students
    rows = []
    for seat, student in enumerate(present):
        version = printed.versions[seat % len(printed.versions)]
        sheet = sheet_of(store, release, release.versions[version])
        cells = _cells(sheet, random.Random(f"exam {student.id}"))
        rows.append([student.id, student.name, version, *map(cells.get, release.all_variables)])
    header = ["student_id", "name", "version", *release.all_variables]
    write_xlsx(path, header, [*rows, [absent.id, absent.name]], sheet="Answers")


def _cells(sheet: Sheet, rng: random.Random) -> dict[str, str]:
    cells = {name: source.strip('"') for name, source in simulated_answers(sheet, rng).items()}
    for variable, column in columns_of(sheet).items():
        if column.is_by_eye:
            cells[variable] = f"{column.points * rng.choice([0, 0.5, 0.5, 1, 1, 1]):g}"
    return cells
