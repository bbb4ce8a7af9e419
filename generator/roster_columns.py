"""What the columns of a roster or of an LMS's gradebook export mean."""

import re
from dataclasses import dataclass

from .tables import Row, Table, header_key

# Each list is in order of preference. Keys are filed under the id, so the order of these
# must never change, and a new spelling goes at the end of `_IDS`.
_NUMBERS = (
    *("student id", "student number", "student no", "student id number", "student num"),
    *("id number", "id no", "sid", "matriculation number", "matric no", "matrikelnummer"),
    *("matrikelnr", "registration number", "reg no", "roll number", "roll no", "candidate number"),
    *("sis user id", "sis id", "org defined id", "id-nummer", "numéro d'identification"),
    *("número de id", "numéro étudiant", "matricule", "matrícula", "studentnummer", "学号"),
)
_LOGINS = (
    *("username", "user id", "login", "login id", "sis login id", "netid", "uid"),
    *("benutzername", "anmeldename", "nom d'utilisateur", "identifiant", "identifier"),
)
EMAILS = (
    *("email", "email address", "mail", "student email", "e-mail-adresse", "courriel"),
    *("adresse de courriel", "correo", "correo electrónico", "dirección de correo", "e-mailadres"),
    *("indirizzo email", "endereço de email"),
)
_IDS = ("id", *_NUMBERS, *_LOGINS, *EMAILS)
_OTHER_IDS = ("integration id", "lms user id", "canvas id", "canvas user id")
_NAMES = (
    *("name", "full name", "student name", "student", "display name", "vollständiger name"),
    *("nom complet", "nombre completo", "volledige naam", "naam", "nom", "nombre", "nome", "姓名"),
)
_FIRST_NAMES = (
    *("first name", "given name", "given names", "forename", "forenames", "first", "vorname"),
    *("prénom", "voornaam", "nombre", "nome"),
)
_LAST_NAMES = (
    *("last name", "surname", "family name", "last", "nachname", "nom de famille", "achternaam"),
    *("apellido", "apellidos", "cognome", "sobrenome", "nom", "name"),
)
_IDS_BY_LMS = {
    "canvas": ("id",),
    "blackboard": ("id", "username"),
    "brightspace": ("id", "username", "org defined id", *EMAILS),
    "moodle": ("id", *EMAILS, *_LOGINS, *_NUMBERS),
}
_ID_KEYS = frozenset(map(header_key, _IDS))
_KNOWN_KEYS = _ID_KEYS | set(map(header_key, (*_NAMES, *_FIRST_NAMES, *_LAST_NAMES)))
_PARTICIPANT = re.compile(
    r"(?:participant\w?|partecipante|teilnehmer\S*?|deelnemer|deltag\w+?|deltaker|uczestnik"
    r"|osallistuja|участник)[\s_]*(\d+)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Columns:
    """`lms` is "" for a plain roster. `participant` is set in Moodle's grading worksheet."""

    lms: str
    id: int
    identifiers: tuple[int, ...]
    names: tuple[int, ...]
    email: int | None
    participant: int | None


def known_headings(keys: list[str]) -> int:
    """How many of a row's cells are roster headings, if one of them can identify a student."""
    return len(_KNOWN_KEYS.intersection(keys)) if _ID_KEYS.intersection(keys) else 0


def find_columns(table: Table) -> Columns:
    participant = _participant_column(table)
    lms = "moodle" if participant is not None else _lms(table)
    preferred = table.columns(*_IDS_BY_LMS.get(lms, ()), *_IDS)
    # A participant number changes with every assignment, so it is the last resort.
    preferred.sort(key=lambda column: column == participant)
    filled = (column for column in preferred if any(row[column] for row in table.rows))
    return Columns(
        lms=lms,
        id=next(filled, preferred[0]),
        identifiers=tuple(c for c in table.columns(*_IDS, *_OTHER_IDS) if c != participant),
        names=_name_columns(table),
        email=table.column(*EMAILS),
        participant=participant,
    )


def participant_number(cell: str) -> str:
    """The number in Moodle's "Participant 123", in any of the languages known here."""
    match = _PARTICIPANT.fullmatch(cell)
    return match[1] if match else ""


def is_student_row(row: Row, columns: Columns) -> bool:
    """False for the rows that Canvas and Blackboard add to a class."""
    name = header_key("".join(row[column] for column in columns.names))
    if not row[columns.id] and "pointspossible" in map(header_key, row.cells):
        return False
    if columns.lms == "canvas":
        if not name and not any(row[column] for column in columns.identifiers):
            return False
        # The test student's login is a long random code, which tells it from a namesake.
        codes = [row[column] for column in columns.identifiers if column != columns.id]
        is_unlisted = all(re.fullmatch("[0-9a-f]{32,}|", code) for code in codes)
        return not (name in ("studenttest", "teststudent") and is_unlisted)
    return not (columns.lms == "blackboard" and row[columns.id].endswith("_previewuser"))


def _participant_column(table: Table) -> int | None:
    column = next(at for at, heading in enumerate(table.header.cells) if heading)
    is_worksheet = table.header.width >= 5 and all(
        participant_number(row[column]) for row in table.rows
    )
    return column if table.rows and is_worksheet else None


def _lms(table: Table) -> str:
    keys = {header_key(cell) for cell in table.header.cells}
    has_assignment_ids = any(re.search(r" \(\d+\)$", cell) for cell in table.header.cells)
    is_canvas_without_sis = {"student", "section"} <= keys and has_assignment_ids
    if "id" in keys and (keys & {"sisuserid", "sisloginid"} or is_canvas_without_sis):
        return "canvas"
    if keys & {"endoflineindicator", "orgdefinedid"}:
        return "brightspace"
    has_column_ids = any(re.search(r"\|\d+$", cell) for cell in table.header.cells)
    if "username" in keys and (keys & {"lastaccess", "availability"} or has_column_ids):
        return "blackboard"
    if "lastdownloadedfromthiscourse" in keys or {"idnumber", "institution"} <= keys:
        return "moodle"
    return ""


def _name_columns(table: Table) -> tuple[int, ...]:
    first, last = table.column(*_FIRST_NAMES), table.column(*_LAST_NAMES)
    whole = next((c for c in table.columns(*_NAMES) if c not in (first, last)), None)
    if first is not None and last is not None:
        return first, last
    return next(((column,) for column in (whole, last, first) if column is not None), ())
