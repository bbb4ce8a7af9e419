import re

import pytest
from small_course import RECTANGLE, SmallCourse

from polemark.generator.checking import check_form, recipes_to_check
from polemark.generator.course import Course
from polemark.generator.scaffold import init_course, new_problem
from polemark.generator.workers import Workers
from polemark.problem_bank import errors
from polemark.solver import InputError


def checked(tmp_path, old="", new="", variants=20):
    assert old in RECTANGLE
    SmallCourse(tmp_path, problem=RECTANGLE.replace(old, new, 1))
    (recipe,) = recipes_to_check(Course.open(tmp_path), [])
    return check_form(recipe, variants, Workers(1))


def test_a_sound_problem_passes(tmp_path):
    report = checked(tmp_path)
    assert (report.distinct, report.failures, report.warnings) == (20, [], [])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("area = width * height", "area = width * hieght", "rectangle.py, line 12: NameError"),
        ("area = width * height", "area = width * height + 1", "two methods disagree"),
        ("<< height >>", "<< hieght >>", "rectangle.py, line 11: 'hieght' is undefined"),
        ("<< height >>", "<< height", "rectangle.py, line 11"),
        ("rng.randint(3, 9)", "rng.randint(9, 3)", "rectangle.py, line 6: ValueError"),
        ("width + height,", "area,", 'mistake "sum for product" earns full marks'),
        ("area = width", 'q.require(width < 0, "too wide"); area = width', "no draw.*too wide"),
        ("    return {", '    rng.require(False, "never")\n    return {', "no draw.*never"),
        ("Find its area.", r"Find $\\frac{a$.", "bad LaTeX"),
        ("Find its area.", r"Find $\frac{a}{b}$.", 'line 13.*write r"'),
        ("Find its area.", r"Find $\tau$.", 'line 13.*write r"'),
        ("area: 7 * area", "area: 8 * area", "follow rule of cost gives"),
        ("area: 7 * area", "area: 7 * aera", "follow rule of cost fails.*line 21: NameError"),
        ("lambda area:", "lambda aera:", 'line 15.*"aera" is not an earlier part'),
        ('"area", "Find', 'f"area{height}" if height > 6 else "area", "Find', "earlier part"),
    ],
)
def test_a_fault_is_reported_with_its_place(tmp_path, old, new, message):
    failures = checked(tmp_path, old, new).failures
    assert re.search(message, failures[0].message), failures[0].message


def test_the_seed_of_a_failure_brings_it_back(tmp_path):
    failure = checked(
        tmp_path, "area = width * height", "area = width * height + 0 / (height - 5)"
    ).failures[0]
    with pytest.raises(InputError, match="ZeroDivisionError"):
        Course.open(tmp_path).catalogue["rectangle"].sample(failure.seed)


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("rng.randint(11, 60)", "11", "only 7 distinct variants"),
        (
            "    q.solution(",
            '    q.part("n", "Sides?", Number(4))\n    q.solution(',
            "n hardly varies",
        ),
        (", confirm=lambda: sum([width] * height)", "", "no second method confirms area"),
    ],
)
def test_a_weakness_is_a_warning(tmp_path, old, new, warning):
    report = checked(tmp_path, old, new)
    assert not report.failures
    assert warning in report.warnings[0]


def test_the_rejection_rate_is_measured(tmp_path):
    report = checked(tmp_path, "area = width", 'q.require(width % 2, "even"); area = width', 400)
    assert (report.distinct, report.rejections, report.rejection_rate) == (175, {"even": 175}, 0.5)


def test_a_loop_that_never_ends_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(errors, "CPU_SECONDS_PER_STEP", 0.1)
    report = checked(tmp_path, "    return {", "    while True: pass\n    return {")
    assert "line 6: still running" in report.failures[0].message


def test_a_syntax_error_names_its_line(tmp_path):
    with pytest.raises(InputError, match=r"rectangle\.py, line 5: SyntaxError"):
        checked(tmp_path, "def draw(rng):", "def draw(rng)")


@pytest.mark.parametrize("model", [None, "routh-gain-range"])
def test_a_new_problem_works_as_written(tmp_path, model):
    init_course(tmp_path)
    id, path = new_problem(Course.open(tmp_path), "My_problem", model)
    report = check_form(recipes_to_check(Course.open(tmp_path), [id])[0], 10, Workers(1))
    assert (id, report.distinct, report.failures, report.warnings) == ("my-problem", 10, [], [])
    assert model or len(path.read_text().splitlines()) <= 35
    with pytest.raises(InputError, match="exists already"):
        new_problem(Course.open(tmp_path), id)
