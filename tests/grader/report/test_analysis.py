import random
from types import SimpleNamespace

import numpy as np
import pytest

from polemark.answers import Status
from polemark.grader.marking import PartMark, status_for
from polemark.grader.report.analysis import (
    common_mistakes,
    correlation,
    distribution,
    problem_summaries,
)
from polemark.grader.results import Result, Standing


def mark(variable, share, problem="lag", **others):
    others = {"status": status_for(share), "name": variable[3:], "title": problem} | others
    return PartMark(variable, 2, 2 * share, problem=problem, **others)


def result(id, *parts):
    return Result(str(id), Standing.GRADED, 10, sum(part.earned for part in parts), parts)


def release(*variables, pooled=False):
    slots = [
        SimpleNamespace(number=n + 1, entry=0 if pooled else n, is_pooled=pooled)
        for n in range(len(variables))
    ]
    return SimpleNamespace(plan=SimpleNamespace(slots=slots), variables=variables)


def test_difficulty_and_discrimination_agree_with_numpy_and_ignore_empty_files():
    rng, names = random.Random(1), ("q1_a", "q1_b", "q1_c")
    shares = np.array([[rng.choice([0, 0.5, 1]) for _ in names] for _ in range(40)])
    results = [result(n, *map(mark, names, row.tolist())) for n, row in enumerate(shares)]
    results.append(result("empty", *(mark(name, 0, status=Status.BLANK) for name in names)))
    (problem,) = problem_summaries(results, release(names))
    for part, column in zip(problem.parts, shares.T, strict=True):
        expected, found = (
            np.corrcoef(column, shares.sum(axis=1) - column)[0, 1],
            part.discrimination,
        )
        assert (part.students, part.earned) == (40, pytest.approx(column.mean()))
        assert found.value == pytest.approx(expected)


@pytest.mark.parametrize("shares", [[0, 1, 0, 1, 1], [1] * 20])
def test_no_discrimination_for_a_few_students_or_equal_marks(shares):
    results = [result(n, mark("q1_a", x), mark("q1_b", n % 2)) for n, x in enumerate(shares)]
    assert problem_summaries(results, release(("q1_a", "q1_b")))[0].parts[0].discrimination is None


def test_the_interval_is_fishers():
    """For r = 0.5 and n = 28, z = 0.5493 ± 1.96/5."""
    found = correlation([1, -1, 0, 0] * 7, [1, 0, -1, 0] * 7)
    assert (found.value, found.low, found.high) == pytest.approx((0.5, 0.156, 0.736), abs=1e-3)


def test_a_part_that_strong_students_miss_is_pointed_out():
    names = ("q1_a", "q1_b", "q1_c", "q1_d")
    results = [result(n, *map(mark, names, [1 - n % 2, *[n % 2] * 3])) for n in range(20)]
    parts = problem_summaries(results, release(names))[0].parts
    assert ["check the wording and the key" in part.remark for part in parts] == [1, 0, 0, 0]


def test_a_pool_is_grouped_by_problem_wherever_it_stands():
    results = [
        result(1, mark("q1_a", 1, "lag", followed=True), mark("q2_a", 0, "lead")),
        result(2, mark("q1_a", 0, "lead", status=Status.BLANK), mark("q2_a", 1, "lag")),
    ]
    lag, lead = problem_summaries(results, release(("q1_a",), ("q2_a",), pooled=True))
    assert (lag.numbers, lag.parts[0].earned, lag.parts[0].followed) == ((1, 2), 1, 0.5)
    assert (lead.parts[0].earned, lead.parts[0].blank) == (0, 0.5)


def test_a_score_on_an_edge_goes_up_and_full_marks_stay_in():
    results = [Result("s", Standing.GRADED, 3, score) for score in (0, 0.29, 0.3, 0.9, 3, None)]
    assert [bin.count for bin in distribution(results, 3).bins] == [2, 1, 0, 1, 0, 0, 0, 0, 0, 1]
    assert distribution(results[-1:], 3) is None


def test_mistakes_come_commonest_first_with_a_lesson():
    made = ["sign", "Hz", "Hz", ""]
    results = [result(n, mark("q1_a", 0, mistake=m, lesson=f"On {m}")) for n, m in enumerate(made)]
    found = [(m.name, m.students, m.out_of, m.lesson) for m in common_mistakes(results)]
    assert found == [("Hz", 2, 4, "On Hz"), ("sign", 1, 4, "On sign")]
