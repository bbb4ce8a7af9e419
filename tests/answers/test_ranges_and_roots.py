import math
import re

import numpy as np
import pytest
import sympy as sp

from polemark.answers import Intervals, Roots
from polemark.solver.system import s

K, x = sp.symbols("K s")
real_K = sp.Symbol("K", real=True)

RANGES = {
    "2 < K < 6.5": [
        "6.5 > k > 2",
        "K ∈ (2, 6.5)",
        r"K \in \left(2, \frac{13}{2}\right)",
        "K in ]2; 6,5[",
        "(2,6.5)",
        "(2; 6,5)",
        "2 < K < 6,5",
        "K>0, K>2, K<6.5",
        "(K > 2) & (K < 6.5)",
        "K = (2, 6.5)",
        "stable for 2<K<6.5.",
        "between 2 and 6.5",
        "{K | 2 < K < 6.5}",
        "K > 2; K < 6.5",
        "K > 2\nK < 6.5",
        "K > 2 but K < 6.5",
        "sp.Interval.open(2,6.5)",
        [(2, 6.5)],
        [[2, 6.5]],
        np.array([[2, 6.5]]),
        [K > 2, K < 6.5],
        ["K > 2", "K < 6.5"],
        sp.solve_univariate_inequality((real_K - 2) * (2 * real_K - 13) < 0, real_K),
        "K is greater than 2 and K is less than 6.5",
        "2 < K ∧ K < 6.5",
        ("2", "13/2"),
    ],
    "0 < K < 3 or K > 40": [
        "(0,3)∪(40,∞)",
        "(0, 3) u (40, inf)",
        "]0,3[ U ]40,+inf[",
        "0<K<3, K>40",
        "0<K<3 and K>40",
        '[(0, 3), (40, float("inf"))]',
        r"(0,3)\cup(40,\infty)",
        [(40, math.inf), (0, 3)],
        sp.Union(sp.Interval.open(0, 3), sp.Interval.open(40, sp.oo)),
        "K ∈ (0,3) or K ∈ (40, ∞)",
        sp.Or(sp.And(K > 0, K < 3), K > 40),
        r"0<K<3 \text{ or } K>40",
        "K > 40; 0 < K < 3",
    ],
    "K < -1 or K > 1": ["K<-1, K>1", "|K| > 1", "K > 1 || K < -1"],
    "K > 0": ["0 < K", "all positive K", "all K > 0", "(0, inf]", K > 0, (0, np.inf)],
    "K >= 1": ["K ≥ 1", r"K \geq 1", "[1, ∞)", sp.Interval(1, sp.oo), "[1, inf["],
    "none": ["No value of K", "{}", [], sp.S.EmptySet, r"\emptyset", "never stable", "K ∈ ∅"],
    "all": ["any K", "all real K", "ℝ", "K ∈ ℝ", "(-inf, inf)", sp.S.Reals, "for all K"],
}


@pytest.mark.parametrize(
    ("key", "response"), [(k, r) for k, rs in RANGES.items() for r in rs], ids=str
)
def test_a_range_is_read_in_any_notation(key, response):
    mark = Intervals(key).mark(response)
    assert mark.status == "right", mark


@pytest.mark.parametrize(
    "response",
    ["8 < K < 0", "0 < K > 8", "K < 0 and K > 8", "8", 8, (8, 0), "2K < 16", True, "0 < x < 8",
     "no idea", "0 < K < 1,500", (0, 1, 2)],
)  # fmt: skip
def test_unclear_ranges(response):
    assert Intervals("none").mark(response).status == "unreadable"


@pytest.mark.parametrize(
    ("key", "response", "most"),
    [
        ("0 < K < 30", "0 < K < 48", 0),
        ("0 < K < 30", "all K", 0),
        ("0 < K < 30", "K > 30", 0),
        ("0 < K < 30", "0.1 < K < 30", 0.25),
        ("2 < K < 30", "2 < K < 48", 0.25),
        ("0 < K < 30", "(0,10) U (10,20) U (20,30) U (30,40)", 0),
    ],
)
def test_another_variants_range_earns_little(key, response, most):
    assert Intervals(key).mark(response).score <= most


def test_a_stated_domain_need_not_be_repeated():
    assert Intervals("0 < K < 8", domain="K > 0").mark("K < 8").status == "right"
    assert Intervals("0 < K < 8").mark("K < 8").status == "partial"


@pytest.mark.parametrize(("response", "is_stable"), [("0 < K < 20", False), ("0 < K < 2", True)])
def test_a_counterexample_holds(response, is_stable):
    message = Intervals([(0, 6)], loop=1 / (s * (s + 1) * (s + 2))).mark(response).message
    gain = float(re.search(r"At \$K = ([\d.]+)\$", message)[1])
    assert (max(np.roots([1, 3, 2, gain]).real) < 0) == is_stable
    assert ("leaves this value out" in message) == is_stable


def test_a_counterexample_respects_the_shift():
    key = Intervals("K > 3", loop=1 / (s * (s + 4)), shift=1)
    assert "not all left of $-1$" in key.mark("K > 0").message


ROOTS = {
    (-0.5 + 3j, -0.5 - 3j, -4): [
        "s = -0.5 ± j3, s = -4",
        "s_{1,2} = -0.5 \\pm 3j, s_3 = -4",
        "s1,2 = -1/2 +- 3i; s3 = -4",
        "-0,5±3j; -4",
        "-0,5+3j, -0,5-3j, -4",
        "[-4 -0.5+3j -0.5-3j]",
        "-4 and -0.5 ± 3j",
        "(-1 ± 6j)/2, -4",
        "poles: -4, -0.5 + 3*I, -0.5 - 3*I",
        "-4, -0.5+3j,-0.5-3j",
        "λ = -4, -.5±3j",
        np.roots([1, 5, 13.25, 37]),
        sp.roots(4 * x**3 + 20 * x**2 + 53 * x + 148),
        "p1, p2 = -0.5±3j, p3=-4",
        sp.FiniteSet(-4, -0.5 + 3 * sp.I, -0.5 - 3 * sp.I),
        ["-0.5 ± 3j", -4],
        "-4\n-0.5 + 3j\n-0.5 - 3j",
        "[complex(-0.5,3), complex(-0.5,-3), -4]",
        "[-4. +0.j -0.5+3.j -0.5-3.j]",
        "s = -4 or s = -0.5 ± 3j",
    ],
    (-2, -2, -2, 0): [
        "0, -2 (x3)",
        "-2 (triple), 0",
        "0, -2 (multiplicity 3)",
        "s1 = s2 = s3 = -2, s4 = 0",
        {-2: 3, 0: 1},
        "{-2: 3, 0: 1}",
        np.roots([1, 6, 12, 8, 0]),
        "0 -2 -2 -2",
        "s1=0 s2=-2 s3=-2 s4=-2",
        "0,-2,-2,-2",
    ],
    (3**0.5 * 1j, -(3**0.5) * 1j): ["±j√3", "+/- 1.73j", "±√3 i", "+-1.732j", "±j1.73 rad/s"],
    (-0.5 + 0.866j, -0.5 - 0.866j): [
        "-1/2 ± √3/2 j",
        "-1/2 ± j√3/2",
        sp.solve(x**2 + x + 1, dict=True),
    ],
    (-7,): [-7, "-7", "s = -7"],
}


@pytest.mark.parametrize(
    ("key", "response"), [(k, r) for k, rs in ROOTS.items() for r in rs], ids=str
)
def test_roots_are_read_in_any_notation(key, response):
    mark = Roots(key).mark(response)
    assert mark.status == "right", mark


def test_faults_in_roots_are_named():
    key = Roots([-0.1 + 10j, -0.1 - 10j, -3, -3])
    assert "conjugate" in key.mark([-0.1 + 10j, -3, -3]).message
    assert "repeated" in key.mark("-0.1 ± 10j, -3").message
    assert "-0.15" in key.mark("-0.15 ± 10j, -3, -3").message
    assert key.mark("0.1 ± 10j, 3, 3").slip == "sign"
    assert key.mark("-1,5").status == "unreadable"


def test_many_guesses_do_not_pay():
    assert Roots([-1, -4]).mark(list(range(-9, 1))).score == 0
    assert Roots([0, -2, -5]).mark([0, -2, -7]).score <= 0.25
