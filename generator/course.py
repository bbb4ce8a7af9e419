"""A course folder: where its files are, and what the instructor wrote in them."""

import hashlib
import hmac
import re
import secrets
import warnings
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from zoneinfo import ZoneInfo

from ..problem_bank.catalogue import Catalogue
from ..problem_bank.errors import suggest
from ..solver.errors import InputError, Notice
from .files import locked, read_versioned_json, write_json
from .roster import Student, read_roster
from .settings import AssignmentSettings, CourseSettings, LatePolicy, load_settings

SECRET_FORMAT = 1
_ASSIGNMENT_NAME = re.compile(r"\w[\w.-]*")


@dataclass(frozen=True)
class Course:
    root: Path
    settings: CourseSettings

    @classmethod
    def open(cls, root: Path = Path()) -> "Course":
        if not (root / "course.toml").is_file():
            advice = "Change to your course folder, or make one with `polemark init DIR`."
            if above := _course_above(root):
                advice = f"Change to the course folder, {above}."
            raise InputError(f"There is no course.toml in {root.resolve()}. {advice}")
        return cls(root, load_settings(root / "course.toml", CourseSettings))

    @classmethod
    def open_if_any(cls, root: Path = Path()) -> "Course":
        """The course in `root`, or the defaults: enough to look at problems and write them."""
        if (root / "course.toml").is_file():
            return cls.open(root)
        if above := _course_above(root):
            message = f"To use the course's own problems and conventions, run this in {above}."
            warnings.warn(message, Notice, stacklevel=1)
        return cls(root, CourseSettings())

    def __reduce__(self) -> tuple[type, tuple[Path, CourseSettings]]:
        """A course travels to a worker without the roster and problems that it has loaded."""
        return Course, (self.root, self.settings)

    @property
    def private(self) -> Path:
        return self.root / "private"

    @property
    def problems(self) -> Path:
        return self.root / "problems"

    @property
    def timezone(self) -> ZoneInfo:
        return ZoneInfo(self.settings.timezone)

    @property
    def roster_path(self) -> Path:
        if self.settings.roster:
            return self.root / self.settings.roster
        plain, workbook = self.root / "roster.csv", self.root / "roster.xlsx"
        return workbook if workbook.exists() and not plain.exists() else plain

    @cached_property
    def students(self) -> list[Student]:
        roster = read_roster(self.roster_path)
        for warning in roster.warnings:
            warnings.warn(warning, Notice, stacklevel=1)
        return roster.students

    @cached_property
    def catalogue(self) -> Catalogue:
        return Catalogue(self.problems)

    def assignment(self, name: str) -> "Assignment":
        name = Path(name).name.removesuffix(".toml")
        path = self.root / "assignments" / f"{name}.toml"
        if not path.is_file():
            known = [other.stem for other in path.parent.glob("*.toml")]
            raise InputError(f"There is no {path}. {suggest(name, known)}")
        if not _ASSIGNMENT_NAME.fullmatch(name):
            raise InputError(f"{path}: rename it with letters, digits, - and _ alone.")
        return Assignment(self, name, path, load_settings(path, AssignmentSettings))

    def seed(self, *labels: object) -> str:
        """A seed that nobody can work out without the course's secret."""
        message = "\0".join(map(str, labels)).encode()
        return hmac.new(self._secret, message, hashlib.sha256).hexdigest()

    @cached_property
    def _secret(self) -> bytes:
        path = self.private / "secret.json"
        with locked(self.private):
            if not path.exists():
                write_json(path, {"format": SECRET_FORMAT, "secret": secrets.token_hex(32)})
                path.chmod(0o600)
        return read_versioned_json(path, SECRET_FORMAT)["secret"].encode()


@dataclass(frozen=True)
class Assignment:
    course: Course
    name: str
    path: Path
    settings: AssignmentSettings

    @property
    def title(self) -> str:
        return self.settings.title or self.name

    @property
    def private(self) -> Path:
        return self.course.private / self.name

    @property
    def handouts(self) -> Path:
        return self.course.root / "handouts" / self.name

    @property
    def results(self) -> Path:
        return self.course.root / "results" / self.name

    @property
    def late_policy(self) -> LatePolicy:
        own = self.settings.late.model_dump(exclude_unset=True) if self.settings.late else {}
        return self.course.settings.late.model_copy(update=own)

    def without_calculator(self) -> "Assignment":
        return replace(self, settings=self.settings.model_copy(update={"no_calculator": True}))

    def due_for(self, student_id: str | None = None) -> datetime | None:
        """The deadline, with any extension. A time with no offset is in the course's zone."""
        due = self.settings.extensions.get(student_id or "", self.settings.due)
        if due is None or due.tzinfo is not None:
            return due
        return due.replace(tzinfo=self.course.timezone)

    def require_known_extensions(self) -> None:
        ids = [student.id for student in self.course.students]
        for id in self.settings.extensions.keys() - set(ids):
            raise InputError(
                f'{self.path}, extensions: "{id}" is not on the roster. {suggest(id, ids)}'
            )


def _course_above(folder: Path) -> Path | None:
    """It is only named, never opened: its problem files are code, and may be somebody else's."""
    return next((up for up in folder.resolve().parents if (up / "course.toml").is_file()), None)
