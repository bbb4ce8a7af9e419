"""Gradebook exports and bulk downloads, laid out as each LMS lays them out."""

import csv
import io
import re
import zipfile
from dataclasses import dataclass
from datetime import datetime

LMS_NAMES = ("canvas", "moodle", "blackboard", "brightspace")


@dataclass(frozen=True)
class Upload:
    """What one student sent at one time: {file name: text or bytes}. No files is a text entry."""

    student_id: str
    files: dict
    time: datetime = datetime(2026, 3, 1, 14, 5)
    late: bool = False


def zipped(files):
    """The bytes of a zip of {name: text or bytes}."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def write_gradebook(path, lms, students, title="Homework 1", points=10):
    """The LMS's export of the class; for Moodle, the assignment's grading worksheet.

    Each student's id is their login. Read as a roster, Canvas's export gives its own numbers
    as ids and Moodle's gives the addresses, with the logins as aliases where there are any.
    """
    rows = _GRADEBOOKS[lms](students, title, points)
    buffer = io.StringIO()
    if lms == "blackboard":
        csv.writer(buffer, delimiter="\t", quoting=csv.QUOTE_ALL).writerows(rows)
    else:
        csv.writer(buffer).writerows(rows)
    encoding = {"blackboard": "utf-16", "canvas": "utf-8"}.get(lms, "utf-8-sig")
    path.write_bytes(buffer.getvalue().encode(encoding))
    return path


def write_download(path, lms, students, uploads, title="Homework 1"):
    """The bulk zip. Give the students in the same order as to `write_gradebook`."""
    path.write_bytes(zipped(download_files(lms, students, uploads, title)))
    return path


def download_files(lms, students, uploads, title="Homework 1"):
    places = {student.id: (place, student) for place, student in enumerate(students)}
    uploads = sorted(uploads, key=lambda upload: upload.time)
    if lms in ("canvas", "moodle"):  # these two hand over only the latest attempt
        uploads = {upload.student_id: upload for upload in uploads}.values()
    files = {"index.html": "<html>Contents</html>"} if lms == "brightspace" else {}
    for upload in uploads:
        files |= _DOWNLOADS[lms](*places[upload.student_id], upload, title)
    return files


def canvas_number(place):
    return 41000 + place


def moodle_number(place):
    return 880000 + place


def _first_and_last(student):
    first, _, last = student.name.partition(" ")
    return first, last


def _canvas_gradebook(students, title, points):
    header = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]
    rows = [
        [*header, "Quiz (5501)", f"{title} (5502)", "Current Score"],
        ["", "", "", "", "", "", "Manual Posting", ""],
        ["    Points Possible", "", "", "", "", "5.00", f"{points:.2f}", "(read only)"],
    ]
    for place, student in enumerate(students):
        first, last = _first_and_last(student)
        identity = [f"{last}, {first}", canvas_number(place), f"00{7000 + place}", student.id]
        rows.append([*identity, "Control 1", "4.50", "", "90.00"])
    return [*rows, ["Student, Test", 99999, "", "3f" * 20, "Control 1", "", "", ""]]


def _moodle_gradebook(students, title, points):
    header = ["Identifier", "Full name", "Email address", "Status", "Grade", "Maximum Grade"]
    header += ["Grade can be changed", "Last modified (submission)", "Last modified (grade)"]
    return [[*header, "Feedback comments"]] + [
        [
            f"Participant {moodle_number(place)}",
            student.name,
            student.email,
            "Submitted for grading",
            "",
            f"{points:.2f}",
            "Yes",
            "-",
            "-",
            "",
        ]
        for place, student in enumerate(students)
    ]


def _blackboard_gradebook(students, title, points):
    header = ["Last Name", "First Name", "Username", "Student ID", "Last Access", "Availability"]
    header += ["Quiz [Total Pts: 5 Score] |7701", f"{title} [Total Pts: {points:g} Score] |7702"]
    return [header] + [
        [
            *reversed(_first_and_last(student)),
            student.id,
            f"00{7000 + place}",
            "2026-02-27 09:00:00",
            "Yes",
            "4.50",
            "Needs Grading",
        ]
        for place, student in enumerate(students)
    ]


def _brightspace_gradebook(students, title, points):
    header = ["OrgDefinedId", "Username", "Last Name", "First Name", "Email"]
    header += ["Quiz Points Grade <Numeric MaxPoints:5>"]
    header += [f"{title} Points Grade <Numeric MaxPoints:{points:g}>", "End-of-Line Indicator"]
    return [header] + [
        [
            f"#00{7000 + place}",
            f"#{student.id}",
            *reversed(_first_and_last(student)),
            student.email,
            "4.5",
            "",
            "#",
        ]
        for place, student in enumerate(students)
    ]


def _canvas_files(place, student, upload, title):
    name = re.sub(r"\W", "", "".join(reversed(_first_and_last(student))).lower())
    start = f"{name}_{'LATE_' if upload.late else ''}{canvas_number(place)}"
    return {
        f"{start}_{3000000 + 100 * place + number}_{file}": content
        for number, (file, content) in enumerate(upload.files.items())
    } or {f"{start}_text.html": "<p>My answers</p>"}


def _moodle_files(place, student, upload, title):
    start = f"{student.name}_{moodle_number(place)}_assignsubmission"
    return {f"{start}_file/{file}": content for file, content in upload.files.items()} or {
        f"{start}_onlinetext/onlinetext.html": "<p>My answers</p>"
    }


def _blackboard_files(place, student, upload, title):
    start = f"{title}_{student.id}_attempt_{upload.time:%Y-%m-%d-%H-%M-%S}"
    stored = {file: f"{start}_{file.replace(' ', '20')}" for file in upload.files}
    listing = "".join(
        f"\tOriginal filename: {file}\n\tFilename: {name}\n\n" for file, name in stored.items()
    )
    receipt = f"Name: {student.name} ({student.id})\nAssignment: {title}\n\nFiles:\n{listing}"
    return {f"{start}.txt": receipt} | {stored[f]: content for f, content in upload.files.items()}


def _brightspace_files(place, student, upload, title):
    time = upload.time
    when = f"{time:%b} {time.day}, {time.year} {time.hour % 12 or 12}{time:%M %p}"
    folder = f"{152000 + place}-351765 - {student.name} - {when}"
    files = upload.files or {"Text submission.html": "<p>My answers</p>"}
    return {f"{folder}/{file}": content for file, content in files.items()}


_GRADEBOOKS = {
    "canvas": _canvas_gradebook,
    "moodle": _moodle_gradebook,
    "blackboard": _blackboard_gradebook,
    "brightspace": _brightspace_gradebook,
}
_DOWNLOADS = {
    "canvas": _canvas_files,
    "moodle": _moodle_files,
    "blackboard": _blackboard_files,
    "brightspace": _brightspace_files,
}
