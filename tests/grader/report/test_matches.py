import random

import pytest

from polemark.answers import Status
from polemark.grader.marking import PartMark
from polemark.grader.report.matches import find_matches
from polemark.grader.results import Result, Standing

VARIABLES = [f"q{question}_{part}" for question in (1, 2, 3) for part in "abc"]


def drawn(rng):
    """Part a has a few round values, and b is worked out from it alone."""
    values = {}
    for question in (1, 2, 3):
        a = rng.randint(2, 9)
        own = {"a": a, "b": 3.7 / a, "c": 10 ** rng.uniform(0, 1)}
        values |= {f"q{question}_{part}": value for part, value in own.items()}
    return values


def result(id, keys, wrong, lesson=""):
    parts = [
        PartMark(
            variable,
            1,
            0 if variable in wrong else 1,
            Status.WRONG if variable in wrong else Status.RIGHT,
            lesson=lesson,
            problem=variable[:2],
            name=variable[3:],
            key_signature=f"{key:.5g}",
            signature=f"{wrong[variable]:.3g}" if variable in wrong else "",
        )
        for variable, key in keys.items()
    ]
    return Result(id, Standing.GRADED, 9, 0, tuple(parts))


def honest_class(size, seed=0):
    """A third of the answers are wrong, each by a value that could well be somebody's key."""
    rng = random.Random(seed)
    keys = {f"s{n}": drawn(rng) for n in range(size)}
    results = {
        id: result(id, own, {v: x for v, x in drawn(rng).items() if rng.random() < 1 / 3})
        for id, own in keys.items()
    }
    return keys, results


def pairs_in(results, holders=None):
    matches = find_matches(list(results.values()), holders or {id: id for id in results})
    return [(match.student_id, match.holder) for match in matches]


@pytest.mark.parametrize("size", [3, 30, 300, 1000])
def test_a_copier_is_found_and_nobody_else(size):
    keys, results = honest_class(size)
    copied = {v: key for v, key in keys["s2"].items() if key != keys["s1"][v]}
    results["s1"] = result("s1", keys["s1"], copied)
    assert pairs_in(results) == [("s1", "s2")]


def test_chance_seldom_lists_anybody():
    assert sum(len(pairs_in(honest_class(60, seed)[1])) for seed in range(20)) <= 2


def test_one_part_or_a_named_mistake_is_no_evidence():
    keys, results = honest_class(4)
    assert pairs_in(results | {"s1": result("s1", keys["s1"], {"q1_c": keys["s2"]["q1_c"]})}) == []
    assert pairs_in(results | {"s1": result("s1", keys["s1"], keys["s2"], "A lesson.")}) == []


def test_on_paper_the_other_version_is_named():
    keys = {"A": drawn(random.Random(1)), "B": drawn(random.Random(2))}
    versions = {f"s{n}": "AB"[n % 2] for n in range(100)}
    results = {id: result(id, keys[version], {}) for id, version in versions.items()}
    results["s0"] = result("s0", keys["A"], {v: keys["B"][v] for v in ("q1_c", "q2_c")})
    assert pairs_in(results, versions) == [("s0", "B")]
