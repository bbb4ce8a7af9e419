import cmath
import json
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from polemark.answers import (
    Choice,
    Count,
    Expression,
    Intervals,
    Matrix,
    Number,
    Numbers,
    Polynomial,
    Roots,
    TimeFunction,
    TransferFunction,
    YesNo,
    plain,
)
from polemark.answers.base import Blank, Unreadable
from polemark.answers.plain import describe, to_plain
from polemark.answers.registry import from_json, preview_reading
from polemark.solver.errors import InputError
from polemark.solver.system import s

# Two keys of each type, with the same options.
PAIRS = [
    (Number(math.pi, "rad/s", absolute=0.1), Number(math.inf, "rad/s", absolute=0.2)),
    (Number("none", or_none="no peak"), Number(-2e-7, or_none="no peak")),
    (Count(-2), Count(0)),
    (Numbers([1 / 3, 20], "deg", angle=True), Numbers([], "deg", angle=True)),
    (Intervals([(0, 6)], loop=1 / (s * (s + 1) * (s + 2))), Intervals("K <= -1 or K > 1e7")),
    (Intervals("none", "K_p", domain="K_p > 0"), Intervals("all", "K_p", domain="K_p > 0")),
    (Roots([-1 + 2j, -1 - 2j, 0]), Roots([])),
    (Polynomial("s^2/3 + (2-K)s - K^2"), Polynomial("s + 1")),
    (Expression("-a/(1 + a^2)^(1/2)", ["a"]), Expression("1/exp(-a/2)", ["a"])),
    (TransferFunction((s - 1) / (3 * s * (s + 0.7) ** 2)), TransferFunction(2)),
    (TimeFunction("1e-7*t - exp(-t/3)*sin(2t + 30°)"), TimeFunction(0)),
    (Matrix("[[1/2, exp(-t)], [-t, 0]]"), Matrix([[3, 4, 5], [6, 7, 8]])),
    (Matrix("[1/2; exp(-t)]"), Matrix([3, 4, 5])),
    (Expression("1/K", bound="z <"), Expression("K + 2", bound="z <")),
    (
        Choice("a", ["a", "b"], synonyms={"a": ["first"]}),
        Choice("b", ["a", "b"], synonyms={"a": ["first"]}),
    ),
    (YesNo(True), YesNo(False)),
]
KEYS = [key for pair in PAIRS for key in pair]

sizes = st.floats(0.01, 900).map(lambda x: float(f"{x:.4g}"))
leaves = (
    st.none() | st.booleans() | st.integers() | st.floats() | st.complex_numbers() | st.fractions()
    | st.text(max_size=8) | st.binary(max_size=3)
)  # fmt: skip
fields = st.sampled_from(["$", "items", "text", "re", "im", "num", "den"])
tags = st.sampled_from(["tuple", "set", "dict", "float", "math", "tf", "complex"])
objects = st.recursive(
    leaves,
    lambda inner: (
        st.lists(inner, max_size=4)
        | st.tuples(inner, inner)
        | st.dictionaries(fields, inner | tags, max_size=3)
    ),
    max_leaves=8,
)
PIECES = [
    *"0129stKej+-*/^()[]{},;<>= ±°.",
    "exp(",
    "sin ",
    "inf",
    "1e300",
    "\\frac",
    " or ",
    "tf(",
    "u(",
    "dB",
]
mathematics = st.lists(st.sampled_from(PIECES), max_size=12).map("".join)


@pytest.mark.parametrize("key", KEYS, ids=repr)
def test_a_key_survives_storage_and_its_source_is_right(key):
    stored = from_json(json.loads(json.dumps(key.to_json(), allow_nan=False)))
    assert stored == key
    assert stored.mark(eval(key.source, {"__builtins__": {}})).status == "right"
    assert stored.mark(key.source).status == "right"
    assert stored.with_tolerance(0.001).mark(key.source).reading == key.shown
    assert key.accepted


@pytest.mark.parametrize(("first", "second"), PAIRS, ids=repr)
def test_what_a_student_is_given_holds_no_trace_of_the_key(first, second):
    assert (first.reader_json(), first.hint) == (second.reader_json(), second.hint)
    preview = preview_reading(first.reader_json(), second.source)
    assert (preview.status, preview.reading, preview.message) == (None, second.shown, "")
    assert preview_reading(first.reader_json(), None).status == "blank"


@pytest.mark.parametrize(("first", "second"), PAIRS, ids=repr)
def test_a_read_value_can_become_a_key(first, second):
    assert first.mark(second.source).score == 0
    value = "none" if second.value is None else second.value
    assert first.with_key(value).mark(second.source).status == "right"
    assert first.is_near(second.value) in (True, False)


@settings(max_examples=250)
@given(objects | mathematics | st.text(max_size=30))
def test_any_response_is_refused_or_compared_without_a_fault(response):
    for key, _ in PAIRS:
        try:
            value = key.read(response)
        except (Blank, Unreadable):
            continue
        mark = key.mark(response)
        assert mark.status in ("right", "partial", "wrong"), (key, value)
        assert 0 <= mark.score <= 1


@given(objects)
def test_plain_values_are_strict_json_and_stay_as_they_are(obj):
    value = to_plain(obj)
    assert to_plain(json.loads(json.dumps(value, allow_nan=False))) == value
    assert len(describe(value)) <= 200


def test_plain_values_are_bounded():
    loop = []
    loop.append(loop)
    for obj in (loop, range(10**12), "x" * 10**6, 10**5000, np.zeros((999, 999)), object()):
        assert to_plain(obj)["$"] == "opaque"


def test_plain_runs_alone_and_marking_needs_no_heavy_library():
    subprocess.run(
        [sys.executable, "-I", "-S", "-c", Path(plain.__file__).read_text("utf-8")], check=True
    )
    code = (
        "import sys; from polemark.answers import TransferFunction as T; T('1/s').mark('2/s');"
        "assert not {'sympy', 'scipy', 'control'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_text_is_never_run(tmp_path):
    response = f"open({str(tmp_path / 'made')!r}, 'w')"
    assert {key.mark(response).status for key in KEYS} == {"unreadable"}
    assert not list(tmp_path.iterdir())


def test_an_unknown_stored_type_is_bad_input():
    with pytest.raises(InputError, match="Upgrade"):
        from_json({"type": "Essay", "key": 1})


@given(sizes, st.sampled_from([1, 1.019, 0.981, 1.021, 0.979]))
def test_numbers_in_each_notation(key, factor):
    value = key * factor
    mantissa, exponent = f"{value:.6e}".split("e")
    for response in (
        value, f"t = {value} s", f"{value * 1000} ms", f"{value:.8f}".replace(".", ","),
        rf"{mantissa} \times 10^{{{int(exponent)}}}", sp.Float(value),
    ):  # fmt: skip
        assert (Number(key, "s").mark(response).status == "right") == (abs(factor - 1) < 0.02)


@given(sizes, sizes, st.sampled_from([1, 1.03]))
def test_ranges_and_roots_in_each_notation(a, b, factor):
    c = b * factor
    for response in (
        f"-{a} < K < {c}",
        f"{c} > K > −{a}",
        f"]-{a}; {c}[",
        (-a, c),
        f"K<{c}, K>-{a}",
    ):
        assert (Intervals([(-a, b)]).mark(response).status == "right") == (factor == 1)
    for response in (f"-{a} ± {c}j", f"-{a}+j{c}; -{a}-j{c}", np.roots([1, 2 * a, a * a + c * c])):
        key = Roots([complex(-a, b), complex(-a, -b)])
        assert (key.mark(response).status == "right") == (factor == 1)


@given(sizes, st.lists(sizes, min_size=1, max_size=3), st.integers(1, 2))
def test_a_rounded_transfer_function_is_right_and_a_scaled_one_is_not(gain, poles, repeat):
    poles = poles + poles[:1] * (repeat - 1)
    key = TransferFunction(gain / math.prod(s + pole for pole in poles))
    factored = "".join(f"(s + {pole:.3g})" for pole in poles)
    expanded = " + ".join(f"{c:.3g}s^{n}" for n, c in enumerate(np.poly([-p for p in poles])[::-1]))
    for bottom in (factored, expanded):
        assert key.mark(f"{gain:.3g}/({bottom})").status == "right"
        assert key.mark(f"{gain * 1.05}/({bottom})").status != "right"


@given(sizes, sizes, sizes, sizes, st.sampled_from([1, 1.04]))
def test_a_damped_wave_in_either_form(a, b, rate, omega, factor):
    key = TimeFunction(f"exp(-{rate}*t)*({a}*cos({omega}*t) + {b}*sin({omega}*t))")
    size, angle = cmath.polar(complex(a, b))
    response = f"{size * factor:.3g} e^-{rate:.3g}t cos({omega:.3g}t - {math.degrees(angle):.1f}°)"
    assert (key.mark(response).status == "right") == (factor == 1)
