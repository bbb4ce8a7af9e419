"""Real roots that remember their minimal polynomial, so that a test for zero is exact."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from .exact import sign
from .polynomial import Poly


@dataclass(frozen=True)
class RealRoot:
    """A root of the irreducible `minimal`. `near` is the root itself, or the root to 128 bits."""

    minimal: Poly
    near: Fraction
    multiplicity: int

    @property
    def value(self) -> Fraction | float:
        """A Fraction if the root is rational, and otherwise a float."""
        return self.near if self.minimal.degree == 1 else float(self.near)

    def of(self, poly: Poly) -> Fraction:
        """The value of a polynomial here; exactly 0 if and only if this is a root of it too."""
        return (poly % self.minimal)(self.near)

    def ratio(self, top: Poly, bottom: Poly) -> Fraction | float:
        """top/bottom here: a Fraction if that is rational, and otherwise a float."""
        top, bottom = top % self.minimal, bottom % self.minimal
        value = top(self.near) / bottom(self.near)
        return value if not top or top.monic() == bottom.monic() else float(value)

    def sign_after(self, poly: Poly) -> int:
        """The sign of a polynomial just above this root."""
        while poly and self.of(poly) == 0:
            poly = poly.derivative()
        return sign(self.of(poly))


def real_roots(poly: Poly) -> list[RealRoot]:
    """The distinct real roots in order."""
    roots = [
        RealRoot(factor, near, power)
        for factor, power in poly.factors()
        for near in factor.real_roots()
    ]
    return sorted(roots, key=lambda root: root.near)


def positive_roots(poly: Poly) -> list[RealRoot]:
    return [root for root in real_roots(poly) if root.near > 0]


@dataclass(frozen=True)
class Interval:
    """An open interval. An end is a Fraction if it is rational, and ±inf if there is none."""

    low: Fraction | float
    high: Fraction | float

    def __contains__(self, value: Fraction | float) -> bool:
        return self.low < value < self.high


@dataclass(frozen=True)
class Gap:
    """The interval between neighbouring roots, and a rational number inside it."""

    interval: Interval
    sample: Fraction


def gaps(poly: Poly) -> list[Gap]:
    """The pieces into which the real roots of a polynomial cut the real line."""
    roots = real_roots(poly)
    reach = 1 + math.ceil(max((abs(root.near) for root in roots), default=0))
    ends = [-math.inf, *(root.value for root in roots), math.inf]
    marks = [Fraction(-reach), *(root.near for root in roots), Fraction(reach)]
    return [
        Gap(Interval(*pair), (left + right) / 2)
        for pair, (left, right) in zip(pairwise(ends), pairwise(marks), strict=True)
    ]


def where_positive(poly: Poly) -> tuple[Interval, ...]:
    return tuple(gap.interval for gap in gaps(poly) if poly(gap.sample) > 0)
