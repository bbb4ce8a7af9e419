"""What was typed for `polemark solve`: a system, a loop with its gain K, or an equation."""

import re

from ...answers.base import Blank, Unreadable
from ...answers.grammar.reading import result_of, to_tree
from ...answers.grammar.tree import Dialect, Node, symbols_in
from ...answers.values.systems import parse_system, system_of
from ...solver import System
from ...solver.system import unfactored

_EQUALS_ZERO = re.compile(r"(?<![=<>!])==?\s*0+(?:\.0*)?\s*$")
_GAIN = re.compile(r"(?<![A-Za-rt-z])[Kk](?![A-Za-rt-z])")
_TRIAL_GAINS = (0, 2, 3, 1009)
_LINEAR = "Write it as `K(s+1)/(s(s+2))`, or as an equation that is linear in `K` and ends `= 0`."


def read_system(text: str) -> System:
    """A transfer function with numbers only."""
    if _EQUALS_ZERO.search(text):
        raise Unreadable("It is an equation. Give a transfer function, such as `10/(s+2)`.")
    if _GAIN.search(text):
        raise Unreadable("Put a number for `K`, or ask for `gain-range` or `root-locus`.")
    return parse_system(text)


def read_polynomial(text: str) -> System:
    """A polynomial, with or without "= 0", or a transfer function whose poles are in question."""
    left = _EQUALS_ZERO.sub("", text)
    system = read_system(left)
    return system if left == text else unfactored(system.num)


def read_loop(text: str) -> System:
    """The L(s) of 1 + K·L(s) = 0, from L(s), from K·L(s) or from the equation itself."""
    left = _EQUALS_ZERO.sub("", text)
    is_equation = left != text
    if not _GAIN.search(left):
        if is_equation:
            raise Unreadable("The equation has no `K`. Write it as in `s^3 + 3s^2 + 2s + K = 0`.")
        return parse_system(left)
    try:
        return _loop_with_gain(result_of(to_tree(left, Dialect(("s", "K")))), is_equation)
    except (Blank, ArithmeticError, ValueError, RecursionError):
        raise Unreadable(_LINEAR) from None


def _loop_with_gain(node: Node, is_equation: bool) -> System:
    without, once = system_of(node, 0), system_of(node, 1)
    if "K" not in symbols_in(node):
        return once
    per_gain = once.num - without.num
    if not per_gain or any(
        system_of(node, gain) != System(without.num + gain * per_gain, once.den)
        for gain in _TRIAL_GAINS
    ):
        raise Unreadable(_LINEAR)
    if not without.num and not is_equation:
        return once
    if is_equation or once.den.degree == 0:
        return System(per_gain, without.num)
    raise Unreadable(_LINEAR)
