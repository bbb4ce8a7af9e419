"""What was handed in, and by whom."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path


@dataclass(frozen=True)
class Attempt:
    """`origin` is the file's path within the download. The other paths are copies.

    `files` are the files and folders that belong beside the notebook, under the names that the
    student gave them. With no notebook, they are whatever was handed in instead.
    """

    notebook: Path | None
    origin: str
    files: list[Path] = field(default_factory=list)
    submitted_at: datetime | None = None
    marked_late: bool = False


@dataclass(frozen=True)
class Submission:
    """At least one attempt, newest first. Either all have a notebook, or there is only one."""

    student_id: str
    attempts: list[Attempt]
    review: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Unmatched:
    """`name` is the file or folder, spelt as `collect` accepts it in `assigned`."""

    name: str
    reason: str


@dataclass(frozen=True)
class Intake:
    """`kind` is folder, nbgrader, canvas, moodle, blackboard or brightspace."""

    kind: str
    submissions: dict[str, Submission]
    unmatched: list[Unmatched]
