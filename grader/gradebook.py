"""The class's results: marks.json for Polemark, and grades.csv for people."""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from ..generator.course import Assignment
from ..generator.files import Damaged, read_stored, write_json
from ..generator.store import Release
from ..generator.tables import Value, write_csv
from ..problem_bank.variant import digest
from .results import Result, Standing

GRADEBOOK_FORMAT = 1


@dataclass
class Gradebook:
    results: dict[str, Result] = field(default_factory=dict)
    # What each result came from, so that a regrade passes over the unchanged.
    inputs: dict[str, str] = field(default_factory=dict)
    variants: dict[str, tuple[str | None, ...]] = field(default_factory=dict)

    @classmethod
    def load(cls, assignment: Assignment) -> "Gradebook":
        """Empty if the file is missing or damaged, as a regrade makes all of it again."""
        try:
            return read_stored(assignment.results / "marks.json", GRADEBOOK_FORMAT, cls.from_json)
        except Damaged:
            return cls()

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Gradebook":
        results = (Result.from_json(each) for each in data["results"])
        variants = {id: tuple(held) for id, held in data["variants"].items()}
        return cls({result.student_id: result for result in results}, data["inputs"], variants)

    def save(self, assignment: Assignment) -> None:
        results = [result.to_json() for result in self.results.values()]
        data = {"format": GRADEBOOK_FORMAT} | vars(self) | {"results": results}
        write_json(assignment.results / "marks.json", data, indent=None)

    def having(self, standing: Standing) -> list[Result]:
        return [result for result in self.results.values() if result.standing == standing]

    def result_for(self, student_id: str, release: Release) -> Result:
        """A student who joined the roster after the marking is missing."""
        missing = Result(student_id, Standing.MISSING, release.plan.max_score)
        return self.results.get(student_id, missing)

    def write_grades(self, assignment: Assignment, release: Release) -> None:
        write_csv(assignment.results / "grades.csv", *self.table(assignment, release))

    def table(
        self, assignment: Assignment, release: Release
    ) -> tuple[list[str], list[list[Value]]]:
        """The header, and a row for each student on the roster."""
        variables, rows = release.all_variables, []
        for student in assignment.course.students:
            result = self.result_for(student.id, release)
            earned = {part.variable: part.earned for part in result.parts}
            lateness = [None, None] if result.score is None else [result.days_late, result.penalty]
            rows.append(
                [
                    *(student.id, student.name, result.standing, result.score, result.max_score),
                    *map(earned.get, variables),
                    *lateness,
                    " ".join(result.review),
                ]
            )
        first = ["student_id", "name", "status", "score", "max_score"]
        return [*first, *variables, "days_late", "late_penalty", "review"], rows


def unfinished_marker(assignment: Assignment) -> Path:
    """While this file exists, feedback pages may be ahead of the gradebook."""
    return assignment.results / ".unfinished"


@cache
def code_version() -> str:
    """Changes with any upgrade, also one from git that keeps its version number."""
    package = Path(__file__).parent.parent
    folders = ("solver", "answers", "templates", "problem_bank", "generator", "grader")
    files = sorted(
        path
        for folder in folders
        for path in (package / folder).rglob("*.*")
        if path.suffix != ".pyc"
    )
    return digest([(path.name, path.stat().st_mtime_ns) for path in files])
