"""The way in to every export of grades."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ...generator.roster import read_class_table
from ...generator.roster_columns import find_columns
from ...generator.tables import write_csv
from ...solver.errors import InputError
from .filling import Sheet, fill
from .from_roster import from_roster
from .grade_column import Gradebook
from .model import Exported, FinalGrade, warning_about
from .nbgrader_gradebook import write_gradebook

FORMATS = ("canvas", "moodle", "blackboard", "brightspace", "nbgrader")


def export_grades(
    to: str,
    grades: Sequence[FinalGrade],
    *,
    title: str,
    template: Path | None,
    out_folder: Path,
    column: str | None = None,
    assignment: str | None = None,
    question_points: Mapping[str, float] | None = None,
    gradebook: Path | None = None,
) -> Exported:
    """Write `<out_folder>/<to>.csv`, or for nbgrader update `gradebook`.

    `template` is the LMS's own export, or else the roster. The column filled is the one called
    `column`, or else `title`. `assignment` (the name, as in "hw1") and `question_points` are
    for nbgrader, whose file is `<out_folder>/gradebook.db` unless `gradebook` is given.
    """
    to = to.casefold()
    if to not in FORMATS:
        raise InputError(f'There is no export to "{to}". Choose one of {", ".join(FORMATS)}.')
    in_review = warning_about(
        (grade.student.id for grade in grades if grade.status == "review"),
        "Exported as they stand, but still marked for review",
    )
    if to == "nbgrader":
        path = gradebook or out_folder / "gradebook.db"
        warnings = write_gradebook(path, assignment or title, grades, question_points or {})
        return Exported(path, in_review + warnings)
    path = out_folder / f"{to}.csv"
    if template is not None and template.resolve() == path.resolve():
        raise InputError(f"{template} would be overwritten by the export. Rename it.")
    sheet = _sheet(to, grades, title, template, column)
    write_csv(
        path, sheet.header, sheet.rows, separator=sheet.separator, quote_all=to == "blackboard"
    )
    return Exported(path, in_review + sheet.warnings)


def _sheet(
    lms: str, grades: Sequence[FinalGrade], title: str, template: Path | None, column: str | None
) -> Sheet:
    if template is not None:
        table = read_class_table(template)
        columns = find_columns(table)
        if columns.lms == lms:
            return fill(Gradebook(table, columns), grades, title, column)
        if columns.lms in ("canvas", "moodle"):
            raise InputError(
                f"{template} comes from {columns.lms.title()}, whose ids {lms.title()} does not "
                f"know. Give {lms.title()}'s own gradebook export as the template."
            )
    return from_roster(lms, grades, column or title)
