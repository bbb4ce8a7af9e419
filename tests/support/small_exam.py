"""The small course as a paper exam."""

import csv

from pypdf import PdfReader
from small_course import ONE_RECTANGLE, SmallCourse

from polemark.generator.exam.printing import print_exam
from polemark.generator.workers import Workers

WITH_ESSAY = ONE_RECTANGLE + '[[problems]]\nwritten = "Why?"\npoints = 5\n'
HEADER = "student_id,version,q1_area,q1_cost,q2_written"


def pages_of(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


class SmallExam(SmallCourse):
    def __init__(self, root, assignment=WITH_ESSAY, **options):
        super().__init__(root, assignment, **options)

    def print(self, **options):
        return print_exam(self.assignment, Workers(1), **options)

    def grade_rows(self, *rows, file="sheet.csv", header=HEADER, **options):
        self.write(file, "\n".join([header, *rows]))
        return self.grade(file, **options)

    def fill_in(self, path, **rows):
        """Type into a CSV sheet that Polemark wrote: cells by column, for each student."""
        with path.open(encoding="utf-8-sig", newline="") as file:
            table = [row | rows.get(row["student_id"], {}) for row in csv.DictReader(file)]
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(table[0]))
            writer.writeheader()
            writer.writerows(table)

    @property
    def scores(self):
        return {id: (row["status"], row["score"]) for id, row in self.grades.items()}
