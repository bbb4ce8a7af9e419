"""A system on the imaginary axis, as polynomials in x = ω²."""

import math
from dataclasses import dataclass
from fractions import Fraction

from .algebraic import RealRoot, positive_roots
from .exact import sign
from .polynomial import Poly
from .system import System, as_system

_X = Poly([1, 0])


@dataclass(frozen=True)
class OnAxis:
    """G(jω) = (real + jω·imaginary)/den_squared and |G(jω)|² = num_squared/den_squared."""

    real: Poly
    imaginary: Poly
    num_squared: Poly
    den_squared: Poly


def on_axis(system: System) -> OnAxis:
    """The parts of G(jω), after common factors are cancelled."""
    reduced = system.cancelled()
    num, den = reduced.num, reduced.den
    real, imaginary = _split(num * den.mirrored())
    return OnAxis(real, imaginary, _split(num * num.mirrored())[0], _split(den * den.mirrored())[0])


def _split(poly: Poly) -> tuple[Poly, Poly]:
    """A and B in p(jω) = A(x) + jω·B(x)."""
    rising = poly.coefficients[::-1]
    return Poly(rising[::2][::-1]).mirrored(), Poly(rising[1::2][::-1]).mirrored()


def in_omega(poly: Poly) -> Poly:
    """A polynomial in x as one in ω."""
    return poly(_X * _X)


@dataclass(frozen=True)
class RealAxisCrossing:
    """A frequency from 0 to ∞ at which L(jω) is finite and real.

    `direction` is +1 if the Nyquist plot passes upwards, −1 if downwards and 0 if it only touches.
    """

    omega: float
    value: Fraction | float
    direction: int

    @property
    def gain(self) -> Fraction | float:
        """The K that moves this point to −1, which puts a closed-loop pole at jω."""
        return -1 / self.value if self.value else math.inf

    @property
    def is_at_an_end(self) -> bool:
        """Whether ω is 0 or ∞, where the plot meets its own mirror image."""
        return self.omega in (0, math.inf)


def real_axis_crossings(loop: System) -> tuple[RealAxisCrossing, ...]:
    """Where the plot of L(jω) meets the real axis, in order of frequency, 0 and ∞ included.

    If L(jω) is real at every frequency, only those two ends are listed.
    """
    reduced = as_system(loop).cancelled()
    parts = on_axis(reduced)
    found = []
    if reduced.den(0):
        rising = RealRoot(_X, Fraction(0), 1).sign_after(parts.imaginary)
        found.append(RealAxisCrossing(0.0, reduced(0), rising))
    for root in positive_roots(parts.imaginary.without_roots_of(parts.den_squared)):
        direction = root.sign_after(parts.imaginary) if root.multiplicity % 2 else 0
        value = root.ratio(parts.real, parts.den_squared)
        found.append(RealAxisCrossing(math.sqrt(root.near), value, direction))
    if reduced.relative_degree >= 0:
        value = reduced.num.coefficient(reduced.den.degree) / reduced.den.leading
        found.append(RealAxisCrossing(math.inf, value, -sign(parts.imaginary.leading)))
    return tuple(found)
