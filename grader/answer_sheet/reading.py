"""Reading a filled answer sheet. Every fault is reported at once, before anything is stored."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from ...generator.course import Assignment
from ...generator.exam.answer_sheet import OWN_PAPER, SHEET_FORMAT, Column, Stamp, columns_of
from ...generator.files import require_known_format
from ...generator.roster import Student
from ...generator.sheet import sheet_of
from ...generator.store import KeyStore, Release
from ...generator.tables import Row, Table, header_key, read_table
from ...problem_bank.errors import suggest
from ...solver.errors import InputError
from ...templates.wording import counted
from ..manual import STUDENT_HEADINGS
from ..records import Record
from ..responses import Extraction, Response
from .cells import BadCell, is_blank, read_cell

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_UNREAD_HEADINGS = ("email", "note", "notes")


@dataclass
class FilledSheet:
    source: str
    records: dict[str, Record] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def is_answer_sheet(source: Path) -> bool:
    return source.is_file() and source.suffix.lower() in _SUFFIXES


def read_answer_sheet(assignment: Assignment, release: Release, path: Path) -> FilledSheet:
    """A record for each row that holds a version or an answer."""
    table = read_table(path, _is_header, 'the column "student_id", and one for each part')
    reader = _Reader(assignment, release, table)
    sheet = reader.read()
    if reader.faults:
        ending = f"Nothing was marked. Mend {counted(len(reader.faults), 'fault')} and grade again."
        raise InputError("\n".join([*reader.faults, ending]))
    return sheet


def _is_header(keys: list[str]) -> int:
    return sum(map(bool, keys)) if any(key in STUDENT_HEADINGS for key in keys) else 0


def _column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (_column_letters(before - 1) if before else "") + chr(ord("A") + last)


class _Reader:
    def __init__(self, assignment: Assignment, release: Release, table: Table) -> None:
        self.assignment, self.table, self.store = assignment, table, KeyStore.of(assignment)
        self.stamp = self._stamp()
        self.release = self._as_printed(release)
        self.holdings = self.release.holdings
        self.sheet = FilledSheet(str(table.path.resolve()), warnings=list(table.warnings))
        self.faults: list[str] = []
        self.id_column, self.name_column = table.column(*STUDENT_HEADINGS), table.column("name")
        self.version_column = table.column("version")
        found = {variable: table.column(variable) for variable in self.release.all_variables}
        self.columns = {variable: at for variable, at in found.items() if at is not None}

    def read(self) -> FilledSheet:
        self.faults += self._heading_faults()
        seen: dict[str, Row] = {}
        blank_papers = []
        for row in self.table.rows:
            self._check_width(row)
            cells = {name: row[at] for name, at in self.columns.items() if not is_blank(row[at])}
            if not cells and is_blank(row[self.version_column]):
                continue
            student = self._student(row)
            if student and (first := seen.setdefault(student.id, row)) is not row:
                self._fault(row, f"{student.id} is also in row {first.number}. Keep one row.")
            holder = self._holder(row, student)
            answers = self._answers(row, cells, holder)
            if student and holder:
                self.sheet.records[student.id] = self._record(row, student.id, holder, answers)
            blank_papers += [] if cells else [str(row.number)]
        if blank_papers:
            self.sheet.warnings.append(
                f"{self.table.path}, row {', '.join(blank_papers)}: a version with no answers "
                "scores 0, unless another sheet has them. For an absent student, clear the version."
            )
        if not seen:
            self.sheet.warnings.append(f"{self.table.path} has no row filled in. Was it saved?")
        return self.sheet

    def _fault(self, row: Row, message: str, column: str = "") -> None:
        self.faults.append(f"{self.table.place(row)}{column and f', {column}'}: {message}")

    def _stamp(self) -> Stamp:
        name = self.assignment.name
        stamp = next(filter(None, map(Stamp.find, self.table.header.cells)), None)
        stamp = stamp or Stamp(SHEET_FORMAT, None, None, False)
        require_known_format(self.table.path, stamp.format, SHEET_FORMAT)
        if (stamp.assignment or name).casefold() != name.casefold():
            raise InputError(
                f"{self.table.path} is the answer sheet of {stamp.assignment}, not of {name}. "
                f"Use the one in {self.assignment.private}."
            )
        return stamp

    def _heading_faults(self) -> Iterator[str]:
        header, variables = self.table.header, self.release.all_variables
        read = {self.id_column, self.name_column, self.version_column, *self.columns.values()}
        for column, heading in enumerate(header.cells):
            key, place = header_key(heading), self.table.place(header)
            if column in read or not key or key in _UNREAD_HEADINGS or heading.startswith("#"):
                continue
            if self.table.column(heading) in read:
                yield f'{place}: there are two columns "{heading}". Keep one.'
            elif not Stamp.find(heading):
                yield (
                    f'{place}: {self.assignment.name} has no part "{heading}". '
                    f"{suggest(heading, variables)} To have a column passed over, put # before "
                    "its heading."
                ).replace("  ", " ")
        if not self.columns:
            yield f"{self.table.place(header)}: no column is named after a part, as {variables[0]}."
        elif absent := [variable for variable in variables if variable not in self.columns]:
            self.sheet.warnings.append(f"{self.table.path} has no column for {', '.join(absent)}.")

    def _check_width(self, row: Row) -> None:
        """In a CSV file, a comma outside quotation marks moves the answers after it along."""
        header = self.table.header
        strays = [
            column
            for column, cell in enumerate(row.cells)
            if cell and (not header[column] or Stamp.find(header[column]))
        ]
        mend = f'If an answer holds "{self.table.separator}", put it in quotation marks.'
        if strays:
            where = f"column {_column_letters(strays[0])}"
            self._fault(row, f'"{row[strays[0]]}" is under no part. Move it. {mend}', where)
        elif self._is_rectangular and len(row.cells) > len(header.cells):
            self._fault(row, f"it has more cells than the header. {mend}")

    @cached_property
    def _is_rectangular(self) -> bool:
        """Whether it is text in which rows are not all padded beyond the header."""
        is_text = not self.table.path.suffix.lower().startswith(".xls")
        width = len(self.table.header.cells)
        return is_text and any(len(row.cells) <= width for row in self.table.rows)

    @cached_property
    def _students(self) -> dict[str, Student]:
        """By id in any case, also without the leading zeros that a spreadsheet drops."""
        students = self.assignment.course.students
        bare = Counter(student.id.lstrip("0") for student in students)
        shortened = {s.id.lstrip("0"): s for s in students if bare[s.id.lstrip("0")] == 1}
        shortened = {id: student for id, student in shortened.items() if id.isdigit()}
        return shortened | {student.id.casefold(): student for student in students}

    @cached_property
    def _by_name(self) -> dict[str, Student]:
        return {s.name.casefold(): s for s in self.assignment.course.students if s.name}

    def _student(self, row: Row) -> Student | None:
        id, name = row[self.id_column], row[self.name_column].casefold()
        student, named = self._students.get(id.casefold()), self._by_name.get(name)
        if student is None:
            ids = [each.id for each in self.assignment.course.students]
            advice = f'The id of that name is "{named.id}".' if named else id and suggest(id, ids)
            fault = f'there is no student "{id}" on the roster' if id else "the student_id is empty"
            self._fault(row, f"{fault}. {advice} Correct it, or add them to the roster.")
        elif named and student.name.casefold() != name:
            fault = f"the id is {student.id}, but the name is that of {named.id}"
            self._fault(row, f"{fault}. Correct the one that is wrong.")
        return student

    @cached_property
    def _holders(self) -> dict[str, str]:
        """By what may be typed as a version: a label, a student's id or a paper's code."""
        codes = {header_key(holding.code): holder for holder, holding in self.holdings.items()}
        return codes | {header_key(label): label for label in self.release.versions}

    def _holder(self, row: Row, student: Student | None) -> str | None:
        """Whose paper the row answers: a version's label or a student's id."""
        typed, labels = row[self.version_column], list(self.release.versions)
        key = header_key(typed).removeprefix("version")
        if key in self._holders:
            return self._holders[key]
        has_own = student is not None and student.id in self.release.students
        if is_blank(typed) and len(self.holdings) == 1 and labels:
            return labels[0]
        means_own = key == OWN_PAPER or (is_blank(typed) and (self.stamp.is_personal or not labels))
        if student and (means_own or key == header_key(student.id)) and has_own:
            return student.id
        if means_own and not labels:
            if student:
                self._fault(row, f"{student.id} has no paper. Type the code of the one they sat.")
            return None
        options = [*labels, *[f"{OWN_PAPER} (for their personal paper)"] * has_own]
        fault = "the version is empty" if is_blank(typed) else f'there is no version "{typed}"'
        self._fault(row, f"{fault}. Type the one on the paper: {', '.join(options) or 'its code'}.")
        return None

    def _parts_of(self, holder: str) -> dict[str, Column]:
        return columns_of(sheet_of(self.store, self.release, self.holdings[holder]))

    def _answers(
        self, row: Row, cells: dict[str, str], holder: str | None
    ) -> dict[str, Response | float]:
        """With no known paper the cells are still read, so that their faults are told too."""
        parts = self._parts_of(holder or next(iter(self.holdings)))
        answers = {}
        for variable, text in cells.items():
            if variable not in parts:
                if holder:
                    self._fault(row, "this student's paper has no such part. Clear it.", variable)
                continue
            is_date = self.columns[variable] in row.dates
            try:
                answers[variable] = read_cell(text, variable, parts[variable], is_date=is_date)
            except BadCell as fault:
                self._fault(row, str(fault), variable)
        return answers

    def _as_printed(self, release: Release) -> Release:
        """The release that the sheet was made for, if its papers have been replaced since."""
        printed = self.store.find_revision(self.stamp.revision) or release
        codes = {holding.code for holding in release.holdings.values()}
        return release if all(each.code in codes for each in printed.holdings.values()) else printed

    def _record(
        self, row: Row, id: str, holder: str, answers: dict[str, Response | float]
    ) -> Record:
        typed = {name: each for name, each in answers.items() if isinstance(each, Response)}
        written = {
            name: typed.pop(name).text for name in self.release.written_variables if name in typed
        }
        borrowed = holder != id and holder in self.release.students
        return Record(
            student_id=id,
            extraction=Extraction(typed, written, [self.holdings[holder].code]),
            origin=f"{self.table.path.name}, row {row.number}",
            source=self.sheet.source,
            review=(f"They sat the paper of {holder}, and were marked by its key.",) * borrowed,
            version=None if holder == id else holder,
            awarded={name: each for name, each in answers.items() if isinstance(each, float)},
            typed_in=dict.fromkeys(answers, self.sheet.source),
        )
