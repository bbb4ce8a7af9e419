"""A course around one quick problem whose answers a test can work out for itself."""

import csv
import json
import subprocess
import sys
from pathlib import Path

from polemark.generator.course import Course
from polemark.generator.generate import generate
from polemark.generator.scaffold import sample_roster
from polemark.generator.sheet import sheet_of
from polemark.generator.store import KeyStore
from polemark.generator.workers import Workers
from polemark.grader.demo.simulation import hand_in
from polemark.grader.grading import grade, regrade

RECTANGLE = """\
from polemark.answers import Number
from polemark.problem_bank import problem


def draw(rng):
    return {"width": rng.randint(11, 60), "height": rng.randint(3, 9)}


@problem("rectangle", "A rectangle", draw=draw)
def write(q, width, height):
    q.statement("A rectangle is $<< width >>$ m wide and $<< height >>$ m high.")
    area = width * height
    q.part("area", "Find its area.", Number(area), weight=2, confirm=lambda: sum([width] * height))
    q.mistake("sum for product", width + height, "Multiply the sides.", credit=0.25)
    q.part(
        "cost",
        "Find its cost at 7 a square metre.",
        Number(7 * area),
        weight=3,
        confirm=lambda: 7 * width * height,
        follow=lambda area: 7 * area,
    )
    q.solution("Multiplying the sides gives $<< width * height >>$.")
"""

ONE_RECTANGLE = 'title = "Shapes"\n[[problems]]\nid = "rectangle"\npoints = 10\n'


def polemark(folder, *arguments):
    command = [str(Path(sys.executable).with_name("polemark")), *map(str, arguments)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def fix_secret(root, secret="sample"):
    """So that a course draws the same variants in every run."""
    (root / "private").mkdir(exist_ok=True)
    (root / "private/secret.json").write_text(json.dumps({"format": 1, "secret": secret}))


def snapshot(folder):
    files = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {path: path.read_bytes() for path in files if path.name != ".lock"}


class SmallCourse:
    def __init__(self, root, assignment=ONE_RECTANGLE, students=3, problem=RECTANGLE, course=""):
        self.root = root
        self.write("course.toml", course)
        self.write("roster.csv", sample_roster(students))
        self.write("assignments/hw1.toml", assignment)
        self.write("problems/rectangle.py", problem)
        fix_secret(root)

    def write(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text, encoding="utf-8")

    def append(self, name, text):
        self.write(name, (self.root / name).read_text(encoding="utf-8") + text)

    @property
    def assignment(self):
        return Course.open(self.root).assignment("hw1")

    def generate(self, force=False):
        return generate(self.assignment, Workers(1), force=force)

    def sheet(self, id):
        store = KeyStore.of(self.assignment)
        release = store.release()
        return sheet_of(store, release, release.holdings[id])

    def area(self, id):
        drawn = self.sheet(id).questions[0].variant.parameters
        return drawn["width"] * drawn["height"]

    def own_answers(self, id):
        return {item.variable: item.part.key.source for item in self.sheet(id).items}

    def handout(self, id):
        return self.root / "handouts" / "hw1" / id / "hw1.ipynb"

    def submit(self, id, answers, folder="in", handout_of=None):
        sources = {variable: str(answer) for variable, answer in answers.items()}
        hand_in(self.handout(handout_of or id), sources, self.root / folder / id / "hw1.ipynb")

    def grade(self, folder="in", **options):
        return grade(
            self.assignment, self.root / folder, Workers(1), **{"run_code": False} | options
        )

    def regrade(self):
        return regrade(self.assignment, Workers(1))

    @property
    def grades(self):
        with (self.root / "results/hw1/grades.csv").open(encoding="utf-8", newline="") as file:
            return {row["student_id"]: row for row in csv.DictReader(file)}

    def feedback(self, id):
        return (self.root / f"results/hw1/feedback/{id}.html").read_text(encoding="utf-8")
