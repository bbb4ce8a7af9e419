"""The answers taken out of each submission, kept so that a regrade runs no notebook again."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from ..generator.course import Assignment
from ..generator.files import Damaged, read_stored, write_json
from .responses import Extraction

RECORD_FORMAT = 1


@dataclass(frozen=True)
class Record:
    student_id: str
    extraction: Extraction
    origin: str = ""  # the file or row, as the TA knows it
    source: str = ""  # the folder, zip or answer sheet that it came in
    fingerprint: str = ""  # of all that the extraction depended on
    submitted_at: datetime | None = None
    marked_late: bool = False  # the LMS says so, but gives no time
    review: tuple[str, ...] = ()  # reasons that arose in taking it in
    version: str | None = None  # of a paper exam; None for the student's own sheet
    awarded: dict[str, float] = field(default_factory=dict)  # points typed on an answer sheet
    typed_in: dict[str, str] | None = None  # for work on paper, the answer sheet of each part

    @property
    def is_on_paper(self) -> bool:
        return self.typed_in is not None

    def to_json(self) -> dict[str, Any]:
        return (
            {"format": RECORD_FORMAT}
            | vars(self)
            | {
                "extraction": self.extraction.to_json(),
                "submitted_at": self.submitted_at and self.submitted_at.isoformat(),
            }
        )

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Record":
        parsed = {
            "extraction": Extraction.from_json(data["extraction"]),
            "submitted_at": data["submitted_at"] and datetime.fromisoformat(data["submitted_at"]),
            "review": tuple(data["review"]),
        }
        return cls(**{name: v for name, v in (data | parsed).items() if name != "format"})


@dataclass(frozen=True)
class Records:
    """results/NAME/answers/, a file for each student."""

    folder: Path

    @classmethod
    def of(cls, assignment: Assignment) -> "Records":
        return cls(assignment.results / "answers")

    def load(self) -> dict[str, Record]:
        """Those that can be read: a damaged one is made again from its submission."""
        records = {}
        for path in sorted(self.folder.glob("*.json")):
            with suppress(Damaged):
                record = read_stored(path, RECORD_FORMAT, Record.from_json)
                records[record.student_id] = record
        return records

    def path(self, student_id: str) -> Path:
        return self.folder / f"{student_id}.json"

    def remove(self, student_id: str) -> None:
        self.path(student_id).unlink()

    def save(self, record: Record) -> None:
        write_json(self.path(record.student_id), record.to_json())
