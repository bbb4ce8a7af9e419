"""Polemark beside plain nbgrader, in one run and on the same work. See docs/benchmarks.md."""

import argparse
import compileall
import csv
import platform
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

import plain_nbgrader
from submissions import hand_in_computed, hand_in_typed
from timing import Timed, timed

from polemark.generator.course import Course
from polemark.generator.scaffold import init_course
from polemark.generator.sheet import sheet_of
from polemark.generator.store import KeyStore
from polemark.generator.workers import cores

KINDS = {"typed": hand_in_typed, "computed": hand_in_computed}


@dataclass(frozen=True)
class FirstRuns:
    generate: Timed
    grade: dict[str, Timed]
    mean_score: dict[str, float]


def first_runs(root: Path, students: int) -> FirstRuns:
    """Each kind's results are put aside, in results-KIND/."""
    init_course(root, students)
    generate = timed(root, "polemark", "generate", "hw1")
    _hand_in(root)
    grade, scores = {}, {}
    for kind in KINDS:
        grade[kind] = timed(root, "polemark", "grade", "hw1", kind)
        scores[kind] = _mean_score(root)
        shutil.move(root / "results", root / f"results-{kind}")
    return FirstRuns(generate, grade, scores)


def report_regrades(root: Path, first: FirstRuns) -> None:
    def regrade(cause: str) -> None:
        for kind in KINDS:
            shutil.move(root / f"results-{kind}", root / "results")
            again = timed(root, "polemark", "regrade", "hw1")
            shutil.move(root / "results", root / f"results-{kind}")
            share = first.grade[kind].seconds / again.seconds
            _row(f"Regrade {kind}, after {cause}", again, f"1/{share:.1f} of the first run")

    with (root / "manual/hw1.csv").open("a", encoding="utf-8") as file:
        file.writelines(f"{id},q1_frequency,1,\n" for id in _ids(root)[:5])
    regrade("5 manual marks")
    assignment, step = root / "assignments/hw1.toml", 'id = "second-order-step"\n'
    assignment.write_text(assignment.read_text().replace(step, f"{step}tolerance = 0.03\n"))
    rebuild = timed(root, "polemark", "generate", "hw1", "--force")
    regrade("a tolerance fix")
    _row("Rebuild the keys and handouts for that fix", rebuild)


def _ids(root: Path) -> list[str]:
    return [student.id for student in Course.open(root).students]


def _hand_in(root: Path) -> None:
    homework = Course.open(root).assignment("hw1")
    store = KeyStore.of(homework)
    release = store.release()
    for id, holding in release.students.items():
        sheet, handout = sheet_of(store, release, holding), homework.handouts / id / "hw1.ipynb"
        for kind, hand_in in KINDS.items():
            hand_in(sheet, handout, root / kind / id / "hw1.ipynb")


def _mean_score(root: Path) -> float:
    with (root / "results/hw1/grades.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    if unmarked := [row for row in rows if row["status"] != "graded"]:
        raise SystemExit(f"The timing is void: {len(unmarked)} are not graded, as {unmarked[0]}")
    return mean(float(row["score"]) for row in rows)


def _row(work: str, ours: Timed, beside: str = "") -> None:
    print(f"| {work} | {ours.seconds:.1f} s | {ours.peak_mb:.0f} MB | {beside} |", flush=True)


def _heading(title: str) -> None:
    print(f"\n| {title} | Polemark | Main process | Compared |\n|---|---|---|---|")


def _report(students: int, ours: FirstRuns, theirs: dict[str, float]) -> None:
    _heading(f"{students} students")
    share = theirs["computed"] / ours.generate.seconds
    _row("Generate", ours.generate, f"1/{share:.0f} of nbgrader's time for the computed kind")
    for kind, first in ours.grade.items():
        speed = f"nbgrader {theirs[kind]:.0f} s: {theirs[kind] / first.seconds:.0f} times as fast"
        _row(f"Grade, {kind} (mean score {ours.mean_score[kind]:.1f} of 40)", first, speed)


def _report_scale(students: int, large: FirstRuns, small: FirstRuns) -> None:
    _heading(f"{students} students")
    pairs = {"Generate": (large.generate, small.generate)}
    pairs |= {f"Grade, {kind}": (large.grade[kind], small.grade[kind]) for kind in KINDS}
    for work, (big, little) in pairs.items():
        _row(work, big, f"{big.seconds / little.seconds:.1f} times as long")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=300)
    parser.add_argument("--sample", type=int, default=7, help="notebooks that nbgrader is timed on")
    parser.add_argument(
        "--scale", type=int, default=10, help="also a class this many times as large; 1 skips it"
    )
    options = parser.parse_args()
    for folder in Path(__file__).parent.parent.glob("*/__init__.py"):
        compileall.compile_dir(folder.parent, quiet=1)  # as pip does, and did for nbgrader
    print(f"{cores()} cores, {platform.machine()}, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch, "class")
        ours, first = first_runs(root, options.students), _ids(root)[0]
        theirs = {
            kind: plain_nbgrader.seconds_for_class(
                Path(scratch, kind),
                root / kind / first / "hw1.ipynb",
                options.students,
                options.sample,
            )
            for kind in KINDS
        }
        _report(options.students, ours, theirs)
        report_regrades(root, ours)
        if options.scale > 1:
            students = options.students * options.scale
            _report_scale(students, first_runs(Path(scratch, "large"), students), ours)


if __name__ == "__main__":
    main()
