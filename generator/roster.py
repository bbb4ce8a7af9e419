"""The class list: a plain table, or the gradebook that an LMS exports."""

import re
from dataclasses import dataclass
from pathlib import Path

from ..solver.errors import InputError
from .roster_columns import (
    Columns,
    find_columns,
    is_student_row,
    known_headings,
    participant_number,
)
from .tables import Row, Table, read_table

_LONGEST_ID_BYTES = 100
_NOT_IN_FILE_NAMES = re.compile(r'[<>:"/\\|?*]')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³]) *(\..*)?", re.IGNORECASE)
_ROUNDED_NUMBER = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)
_FOOTER = re.compile(r"(grand )?totals?\b.*|\d+ (students|rows|records)", re.IGNORECASE)


@dataclass(frozen=True)
class Student:
    """`aliases` are the student's other identifiers, by which submissions are matched too.

    The number that an LMS puts in its downloads is kept as "canvas:123" or "moodle:123", so
    that it cannot be taken for somebody's student number.
    """

    id: str
    name: str = ""
    email: str = ""
    aliases: tuple[str, ...] = ()


@dataclass(frozen=True)
class Roster:
    students: list[Student]
    lms: str
    warnings: tuple[str, ...]


def read_roster(path: Path) -> Roster:
    """The students in the file's order, with what the instructor should be told about it."""
    table = read_class_table(path)
    columns = find_columns(table)
    rows = [row for row in table.rows if is_student_row(row, columns)]
    warnings = list(table.warnings)
    if rows and _is_footer(rows[-1], columns):
        warnings.append(f"{table.place(rows.pop())} was taken for a total, not a student.")
    if not rows:
        raise InputError(f"{path} lists no students. Add a row for each below the header.")
    students = [student_in(row, columns) for row in rows]
    _require_sound(table, columns, rows, students)
    if columns.id == columns.participant:
        warnings.append(
            f"{path}: the only ids are Moodle's participant numbers, which change with every "
            'assignment. Add a column "id" or "Email address" before you generate anything.'
        )
    return Roster(students, columns.lms, tuple(warnings))


def read_class_table(path: Path) -> Table:
    return read_table(
        path, known_headings, 'a column of ids, such as "id", "Student number" or "Username"'
    )


def student_in(row: Row, columns: Columns) -> Student:
    """The student that a row describes, unchecked."""
    student_id = _identifier(row[columns.id], columns)
    aliases = [_identifier(row[column], columns) for column in columns.identifiers]
    if columns.lms == "canvas":
        aliases.append(f"canvas:{student_id}")
    if number := participant_number(row[columns.participant]):
        aliases.append(f"moodle:{number}")
        student_id = number if columns.id == columns.participant else student_id
    email = row[columns.email]
    return Student(
        id=student_id,
        name=" ".join(word for column in columns.names for word in row[column].split()),
        email=email,
        aliases=tuple(a for a in dict.fromkeys(aliases) if a not in ("", student_id, email)),
    )


def _identifier(cell: str, columns: Columns) -> str:
    if columns.lms == "brightspace":
        cell = cell.removeprefix("#")
    # A number that passed through a column of floats, or was typed as text in a spreadsheet.
    number = re.fullmatch(r"'?(\d+)(?:\.0)?", cell)
    return number[1] if number else cell


def _is_footer(row: Row, columns: Columns) -> bool:
    first = next(filter(None, row.cells))
    others = [cell for cell in row.cells if cell and cell != first]
    is_sums = all(re.fullmatch(r"[\d.,]+", cell) for cell in others)
    return bool(_FOOTER.fullmatch(first)) and is_sums and row[columns.id] in ("", first)


def _require_sound(
    table: Table, columns: Columns, rows: list[Row], students: list[Student]
) -> None:
    faults: list[str] = []
    first_seen: dict[str, tuple[Row, Student]] = {}
    for row, student in zip(rows, students, strict=True):
        fault = _row_fault(table, columns, row, student) or _id_fault(student.id)
        earlier_row, earlier = first_seen.setdefault(student.id.casefold(), (row, student))
        if not fault and earlier_row is not row:
            case = "" if earlier.id == student.id else f" as {earlier.id!r} (case does not count)"
            fault = (
                f"the id {student.id!r} is a duplicate: it is also in row {earlier_row.number}"
                f"{case}. Give each student one row and an id of their own."
            )
        if fault:
            faults.append(f"{table.place(row)}: {fault}")
    if faults:
        more = [f"{len(faults) - 10} more rows have faults."] if faults[10:] else []
        raise InputError("\n".join(faults[:10] + more))


def _row_fault(table: Table, columns: Columns, row: Row, student: Student) -> str:
    if not student.id:
        whose = f" for {student.name}" if student.name else ""
        return f'"{table.header[columns.id]}" is empty{whose}. Fill in the id or delete the row.'
    if columns.id in row.dates:
        return (
            f"the spreadsheet has turned the id into a date ({student.id}). "
            "Format the column as text and type it again."
        )
    if row.width > table.header.width and _is_shifted(columns, row):
        return (
            "there are more cells than headings. If a name holds a comma, put it in quotation "
            'marks: "Student, Sample".'
        )
    if any("\n" in row[c] and row[c].count(table.separator) > 1 for c in columns.names):
        return "the name runs on into the next rows. Look for a stray quotation mark."
    return ""


def _is_shifted(columns: Columns, row: Row) -> bool:
    """Whether a comma in the name may have pushed the id or the address out of its column."""
    if row[columns.email]:
        return "@" not in row[columns.email]
    return any(column < columns.id for column in columns.names)


def _id_fault(student_id: str) -> str:
    if _ROUNDED_NUMBER.fullmatch(student_id):
        return (
            f"a spreadsheet has rounded the id to {student_id}. Export the roster again, and "
            "format the column as text before saving."
        )
    if reason := _unsafe_because(student_id):
        return (
            f"the id {student_id[:60]!r} is unsafe as a file name: {reason}. "
            "Use letters, digits and . _ - @."
        )
    return ""


def _unsafe_because(student_id: str) -> str:
    if forbidden := _NOT_IN_FILE_NAMES.search(student_id):
        return f"it holds {forbidden[0]}"
    if not student_id.isprintable():
        return "it holds an invisible character"
    if not any(map(str.isalnum, student_id)):
        return "it has no letter or digit"
    if student_id.startswith(".") or student_id.endswith("."):
        return "it begins or ends with a full stop"
    if _WINDOWS_DEVICE.fullmatch(student_id):
        return "Windows reserves that name"
    if len(student_id.encode()) > _LONGEST_ID_BYTES:
        return f"it is longer than {_LONGEST_ID_BYTES} bytes"
    return ""
