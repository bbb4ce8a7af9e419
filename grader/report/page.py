"""results/NAME/report.html."""

from collections.abc import Mapping

from ...generator.course import Assignment
from ...generator.files import write_atomic
from ...generator.store import Release
from ...templates.html import render_page
from ..gradebook import Gradebook
from ..records import Record
from ..taking_in import Batch


def write_report(
    assignment: Assignment,
    release: Release,
    book: Gradebook,
    records: Mapping[str, Record],
    batch: Batch,
) -> None:
    rows = [(student, book.results[student.id]) for student in assignment.course.students]
    page = render_page("report", title=assignment.title, rows=rows, batch=batch)
    write_atomic(assignment.results / "report.html", page)
