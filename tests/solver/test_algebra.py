import math
import pickle
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
import sympy
from random_systems import random_systems

from polemark.solver import Poly, System, expanded, factored, s, signed, tex


@pytest.mark.parametrize(
    ("typed", "meant"),
    [(0.1, "1/10"), (2 * 0.7 * 3, "21/5"), (2 / 3, "2/3"), (np.int64(4), "4"), (1e-7, "1e-7")],
)
def test_a_float_means_what_was_typed(typed, meant):
    assert Poly([typed]).coefficients == (Fraction(meant),)


def test_axis_and_real_roots_are_exactly_so():
    roots = (Poly([1, 0, 3, 0, 1]) * Poly([1, 0, -2]) * Poly([1, 0, 1]) ** 2).roots()
    assert sum(root.real == 0 for root in roots) == 8
    assert [r.real for r in roots if r.imag == 0] == pytest.approx([-(2**0.5), 2**0.5])


def test_a_root_a_hair_from_the_axis_keeps_its_side():
    poly = Poly([1, 1, 1, 1 + Fraction(1, 10**40)])
    assert sum(root.real > 0 for root in poly.roots()) == 2
    assert not poly.is_stable()


def test_roots_come_in_pairs():
    assert Poly.from_roots([-1, -2 + 1j, -2 - 1j]) == Poly([1, 5, 9, 5])
    with pytest.raises(ValueError, match="conjugate"):
        Poly.from_roots([1j])


def test_products_do_not_cancel_and_sums_share_a_denominator():
    assert ((s - 1) / (s - 1)).poles() == [1]
    assert (1 / s + 1 / (s * (s + 1))).den == Poly([1, 1, 0])
    assert (1 / (s - 1)).feedback((s - 1) / (s + 1)).den == Poly([1, 1, -2])


@pytest.mark.parametrize(
    ("system", "gain"), [(3 / (s + 2), 1.5), (-1 / s, -math.inf), (s / (s * (s + 4)), 0.25)]
)
def test_dc_gain(system, gain):
    assert system.dc_gain() == gain


def test_text_and_pickles_give_the_system_back():
    for system in [*random_systems(15, seed=1), -(s + 1) / (s / 3 + 1), (1 - s) / 7, System(0)]:
        assert pickle.loads(pickle.dumps(system)) == system
        read = sympy.sympify(str(system), rational=True)
        assert sympy.cancel(read - system.to_sympy()) == 0


@pytest.mark.parametrize(
    ("value", "latex"),
    [
        (10 * (s + 2) / (s**2 * (s + 5)), r"\frac{10(s + 2)}{s^{2}(s + 5)}"),
        ((1 - s) / (0.25 * s + 1), r"\frac{1 - s}{0.25s + 1}"),
        (System([2], [3, 4, 1]), r"\frac{2}{(3s + 1)(s + 1)}"),
        ((4 / (s * (s + 4))).feedback(), r"\frac{4}{s^{2} + 4s + 4}"),
        (Poly([-1, 0, 0.5, -3]), "-s^{3} + 0.5s - 3"),
        (Fraction(-1, 3), r"-\frac{1}{3}"),
        (17464.48, "17464"),
        (2.5e-7, r"2.5 \times 10^{-7}"),
        (-math.inf, r"-\infty"),
        ([-1 - 2j, -1 + 2j, 0j], r"-1 \pm 2j,\ 0"),
        (sympy.Symbol("K") / 2, r"\frac{K}{2}"),
    ],
)
def test_tex(value, latex):
    assert tex(value) == latex


def test_other_ways_to_print():
    system = 2 * (s + 1) / (s**2 + 5 * s + 6)
    assert expanded(system) == r"\frac{2s + 2}{s^{2} + 5s + 6}"
    assert factored(system, gain="K") == r"\frac{2K(s + 1)}{(s + 2)(s + 3)}"
    assert (signed(3), signed(-0.5)) == ("+ 3", "- 0.5")


def test_a_quotient_holds_decimals_and_not_more_fractions():
    system = Fraction(625, 8) / (s + Fraction(1, 64))
    assert tex(system) == expanded(system) == r"\frac{78.125}{s + 0.015625}"
    assert tex(Fraction(625, 8)) == r"\frac{625}{8}"


def test_no_heavy_library_is_imported():
    script = (
        "import sys; from polemark.solver import *; tex(step_metrics(1 / (s + 1)).system);"
        "print(*{'sympy', 'scipy', 'control'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


def test_a_caret_says_how_to_write_a_power():
    with pytest.raises(TypeError, match=r"s\*\*2"):
        _ = 1 / (s ^ 2 + 4)
