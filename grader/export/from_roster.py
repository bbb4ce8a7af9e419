"""The nearest to an LMS's import file that a plain roster allows."""

from collections.abc import Sequence

from ...generator.tables import Value
from .filling import Sheet, heading_for, shown
from .model import FinalGrade

_CAVEATS = {
    "canvas": (
        "Canvas will find the students only if their ids are its SIS or login ids, and may offer "
        "to create a new assignment"
    ),
    "moodle": (
        "it suits Grades > Import, matched by address or ID number, and not the assignment's "
        '"Upload grading worksheet"'
    ),
    "blackboard": (
        "the ids must be Blackboard user names, and Blackboard will create a text column worth "
        "0 points instead of filling the assignment's"
    ),
    "brightspace": "the ids must be Brightspace user names",
}


def from_roster(lms: str, grades: Sequence[FinalGrade], title: str) -> Sheet:
    heading = heading_for(lms, title)
    rows: list[list[Value]]
    if lms == "canvas":
        header = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", heading]
        maximum = max((grade.max_score for grade in grades), default=0)
        rows = [["Points Possible", "", "", "", "", shown(maximum)], *map(_canvas_row, grades)]
    elif lms == "moodle":
        header = ["ID number", "Full name", "Email address", heading]
        rows = [[g.student.id, g.student.name, g.student.email, shown(g.score)] for g in grades]
    elif lms == "blackboard":
        header = ["Username", heading]
        rows = [[grade.student.id, shown(grade.score)] for grade in grades]
    else:
        header = ["Username", heading, "End-of-Line Indicator"]
        rows = [[grade.student.id, shown(grade.score), "#"] for grade in grades]
    own = "the grading worksheet" if lms == "moodle" else f"{lms.title()}'s own gradebook export"
    warning = (
        f"There was no export from {lms.title()} to fill, so the file was made from the roster: "
        f"{_CAVEATS[lms]}. To be safe, give {own} as the template."
    )
    return Sheet(header, rows, [warning])


def _canvas_row(grade: FinalGrade) -> list[Value]:
    sender, student = grade.lms_name, grade.student
    number = sender.number if sender and sender.lms == "canvas" and sender.number.isdigit() else ""
    return [student.name or student.id, number, student.id, student.id, "", shown(grade.score)]
