"""results/NAME/report.html, made from the marks alone: it opens no key and no notebook."""

from collections.abc import Mapping

from ...generator.course import Assignment
from ...generator.files import write_atomic
from ...generator.store import Release
from ...templates.html import render_page
from ..gradebook import Gradebook
from ..manual import manual_path
from ..records import Record
from ..results import Standing
from ..taking_in import Batch
from . import analysis
from .matches import find_matches
from .rows import row_of


def write_report(
    assignment: Assignment,
    release: Release,
    book: Gradebook,
    records: Mapping[str, Record],
    batch: Batch,
) -> None:
    course = assignment.course
    rows = {
        student.id: row_of(assignment, student, book.results[student.id], records.get(student.id))
        for student in course.students
    }
    marked = [row.result for row in rows.values() if row.result.parts]
    holders = {id: row.version or id for id, row in rows.items()}
    page = render_page(
        "report",
        title=assignment.title,
        name=assignment.name,
        course=course.settings.title,
        due=assignment.due_for(),
        plan=release.plan,
        versions=release.versions,
        batch=batch,
        manual_file=manual_path(assignment).relative_to(course.root).as_posix(),
        rows=rows,
        having={
            standing.value: [row for row in rows.values() if row.result.standing == standing]
            for standing in Standing
        },
        scores=analysis.distribution(marked, release.plan.max_score),
        answered=sum(map(analysis.has_answers, marked)),
        fewest=analysis.FEWEST_FOR_CORRELATION,
        problems=analysis.problem_summaries(marked, release),
        mistakes=analysis.common_mistakes(marked),
        matches=find_matches(marked, holders),
    )
    write_atomic(assignment.results / "report.html", page)
