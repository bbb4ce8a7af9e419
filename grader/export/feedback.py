"""All the feedback in one zip, named so that the LMS hands each file to its student."""

import io
import zipfile
from collections.abc import Sequence
from pathlib import Path

from ...generator.files import write_atomic
from .model import Exported, FinalGrade, warning_about

_TAKE_FEEDBACK_BACK = ("canvas", "moodle", "brightspace")


def feedback_zip(grades: Sequence[FinalGrade], path: Path, *, to: str | None = None) -> Exported:
    """Laid out for the LMS `to`, or if None for the one that the submissions came from."""
    senders = [name.lms for grade in grades if (name := grade.lms_name)]
    lms = to.casefold() if to else max(senders, key=senders.count, default="")
    lost, unnamed = [], []
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for grade in grades:
            if grade.feedback is None:
                continue
            if not grade.feedback.is_file():
                lost.append(grade.student.id)
                continue
            name = _name_for(lms, grade, grade.feedback.suffix)
            if not name and lms in _TAKE_FEEDBACK_BACK and grade.score is not None:
                unnamed.append(grade.student.id)
            archive.write(grade.feedback, name or f"{grade.student.id}{grade.feedback.suffix}")
    write_atomic(path, buffer.getvalue())
    undeliverable = f"{lms.title()} cannot deliver feedback on work that is no file from it, for"
    return Exported(
        path,
        warning_about(lost, "The feedback file is missing, so grade again, for")
        + warning_about(unnamed, undeliverable),
    )


def _name_for(lms: str, grade: FinalGrade, suffix: str) -> str | None:
    sender = grade.lms_name
    if sender is None or sender.lms != lms or lms not in _TAKE_FEEDBACK_BACK:
        return None
    if lms == "canvas":
        return f"{sender.prefix}feedback{suffix}" if sender.upload else None
    if lms == "brightspace" and sender.file:
        return f"{sender.prefix} - feedback{suffix}"
    # Moodle before 4.1 needs the final "_", and later ones allow it.
    return f"{sender.prefix}{'_' if lms == 'moodle' else ''}/feedback{suffix}"
