"""The root locus of 1 + K·L(s) = 0 for 0 < K < ∞. Angles are in degrees, in (−180°, 180°].

Common factors are cancelled first, since their poles never move. If the leading coefficients of L
differ in sign, the same equation gives the 0° locus.
"""

import cmath
import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from flint import acb_poly, ctx

from .algebraic import Interval, positive_roots, real_roots, where_positive
from .errors import Undefined
from .exact import Real, exact
from .frequency import real_axis_crossings
from .polynomial import Poly
from .roots import certified_roots
from .system import System, as_system


@dataclass(frozen=True)
class BreakPoint:
    """A point of the real axis at which `branches` branches meet."""

    point: float
    gain: Fraction | float
    branches: int
    kind: Literal["breakaway", "break-in", "meeting"]


@dataclass(frozen=True)
class AxisCrossing:
    """A pair of closed-loop poles at ±jω, with ω > 0."""

    omega: float
    gain: Fraction | float


@dataclass(frozen=True)
class LocusPoint:
    """A closed-loop pole in the upper half-plane, and the gain that puts it there."""

    point: complex
    gain: float


@dataclass(frozen=True)
class BranchEnd:
    """A complex pole or zero in the upper half-plane, and the directions of the locus from it.

    There is one angle for each time that it is repeated. `from_zeros` and `from_poles` are the
    angles of the vectors to it from all the others.
    """

    point: complex
    angles: tuple[float, ...]
    from_zeros: tuple[float, ...]
    from_poles: tuple[float, ...]

    @property
    def angle(self) -> float:
        return self.angles[0]


@dataclass(frozen=True)
class RootLocus:
    """What the sketching rules find. Segments include their finite ends.

    `centroid` is None with no asymptotes. `origin_gain` is the K > 0, if any, at which a real pole
    passes through s = 0. `break_equation` is zero where dK/ds is.
    """

    loop: System
    poles: tuple[complex, ...]
    zeros: tuple[complex, ...]
    segments: tuple[Interval, ...]
    centroid: Fraction | None
    asymptote_angles: tuple[float, ...]
    break_equation: Poly
    break_points: tuple[BreakPoint, ...]
    complex_break_points: tuple[LocusPoint, ...]
    axis_crossings: tuple[AxisCrossing, ...]
    origin_gain: Fraction | float | None
    departures: tuple[BranchEnd, ...]
    arrivals: tuple[BranchEnd, ...]

    @property
    def angle_condition(self) -> int:
        """What the angles from the zeros less those from the poles add up to: 180° or 0°."""
        return _angle_condition(self.loop)


def root_locus(loop: System) -> RootLocus:
    """The features of the locus of 1 + K·L(s) = 0 for K > 0, as the sketching rules give them."""
    loop = as_system(loop)
    reduced = _moving_part(loop)
    num, den = reduced.num, reduced.den
    excess = reduced.relative_degree
    equation = den.derivative() * num - den * num.derivative()
    candidates = equation.without_roots_of(num * den)
    negative = [c for c in real_axis_crossings(reduced) if c.value < 0]
    return RootLocus(
        loop=loop,
        poles=tuple(den.roots()),
        zeros=tuple(num.roots()),
        segments=_joined(where_positive(-num * den)),
        centroid=(_sum_of_roots(den) - _sum_of_roots(num)) / excess if excess else None,
        asymptote_angles=_shared_angle(_angle_condition(loop), abs(excess)),
        break_equation=equation,
        break_points=_break_points(reduced, equation, candidates),
        complex_break_points=_complex_break_points(reduced, candidates),
        axis_crossings=tuple(AxisCrossing(c.omega, c.gain) for c in negative if not c.is_at_an_end),
        origin_gain=next((c.gain for c in negative if c.omega == 0), None),
        departures=_branch_ends(reduced, den, 1),
        arrivals=_branch_ends(reduced, num, -1),
    )


def gain_at(loop: System, point: complex) -> float:
    """K = 1/|L(s)|, the magnitude condition. It does not ask whether s is on the locus."""
    reduced = _moving_part(as_system(loop))
    top = abs(reduced.num(complex(point)))
    return abs(reduced.den(complex(point))) / top if top else math.inf


def gains_for_damping(loop: System, zeta: Real) -> list[LocusPoint]:
    """Every point at which the locus crosses the line of damping ratio ζ, lowest gain first."""
    if not 0 <= zeta < 1:
        raise Undefined("Complex poles in the left half-plane have a damping ratio from 0 up to 1.")
    reduced = _moving_part(as_system(loop))
    # Along s = r·(−run + j√rise) everything is rational if ζ² is, as it is for ζ = 1/√2.
    square = exact(zeta**2)
    run, rise = (1, 1 / square - 1) if square else (0, Fraction(1))
    (a, b), (c, d) = (_along_ray(poly, run, rise) for poly in (reduced.den, reduced.num))
    imaginary, size = b * c - a * d, c * c + rise * d * d
    if not imaginary:
        raise Undefined("The locus runs along that line, so no single gain belongs to it.")
    points = [
        LocusPoint(
            float(root.near) * complex(-run, math.sqrt(rise)),
            -float(root.ratio(a * c + rise * b * d, size)),
        )
        for root in positive_roots(imaginary.without_roots_of(size))
    ]
    return sorted((point for point in points if point.gain > 0), key=lambda point: point.gain)


def _along_ray(poly: Poly, run: int, rise: Fraction) -> tuple[Poly, Poly]:
    """A and B in p(r·(−run + j√rise)) = A(r) + j√rise·B(r), by Horner's rule."""
    r, a, b = Poly([1, 0]), Poly(), Poly()
    for coefficient in poly.coefficients:
        a, b = r * (-run * a - rise * b) + coefficient, r * (a - run * b)
    return a, b


def _moving_part(loop: System) -> System:
    reduced = loop.cancelled()
    if max(reduced.num.degree, reduced.den.degree) < 1:
        raise Undefined("The loop is a constant, so no pole moves with the gain.")
    return reduced


def _angle_condition(loop: System) -> int:
    return 180 if loop.num.leading * loop.den.leading > 0 else 0


def _sum_of_roots(poly: Poly) -> Fraction:
    return -poly.coefficient(poly.degree - 1) / poly.leading


def _shared_angle(total: float, shares: int) -> tuple[float, ...]:
    """The solutions of shares·θ = total, modulo 360°."""
    angles = (round((total + 360 * k) / shares, 10) for k in range(shares))
    return tuple(sorted(round(180 - (180 - angle) % 360, 10) + 0.0 for angle in angles))


def _joined(intervals: tuple[Interval, ...]) -> tuple[Interval, ...]:
    joined: list[Interval] = []
    for interval in intervals:
        touches = joined and joined[-1].high == interval.low
        joined.append(Interval(joined.pop().low, interval.high) if touches else interval)
    return tuple(joined)


def _break_points(loop: System, equation: Poly, candidates: Poly) -> tuple[BreakPoint, ...]:
    points = []
    for root in real_roots(candidates):
        gain = root.ratio(-loop.den, loop.num)
        # dK/ds has the sign of −equation, and branches leave the axis where K is greatest.
        turn = "breakaway" if root.sign_after(equation) > 0 else "break-in"
        kind = turn if root.multiplicity % 2 else "meeting"
        if gain > 0:
            points.append(BreakPoint(float(root.near), gain, root.multiplicity + 1, kind))
    return tuple(points)


def _complex_break_points(loop: System, candidates: Poly) -> tuple[LocusPoint, ...]:
    points = []
    for factor, _ in candidates.factors():
        for root in certified_roots(factor.flint, 256):
            with ctx.workprec(256):
                gain = -acb_poly(loop.den.flint)(root) / acb_poly(loop.num.flint)(root)
            if root.imag > 0 and gain.imag.contains(0) and gain.real > 0:
                points.append(LocusPoint(complex(root), float(gain.real)))
    return tuple(sorted(points, key=lambda point: point.gain))


def _branch_ends(loop: System, poly: Poly, direction: int) -> tuple[BranchEnd, ...]:
    ends = []
    for point, repeats in Counter(root for root in poly.roots() if root.imag > 0).items():
        from_zeros, from_poles = (
            tuple(math.degrees(cmath.phase(point - other)) for other in others if other != point)
            for others in (loop.zeros(), loop.poles())
        )
        total = _angle_condition(loop) + direction * (sum(from_zeros) - sum(from_poles))
        ends.append(BranchEnd(point, _shared_angle(total, repeats), from_zeros, from_poles))
    return tuple(ends)
