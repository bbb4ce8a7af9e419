"""Residues of a rational function at its poles, in ball arithmetic."""

from dataclasses import dataclass

from flint import acb, acb_poly, arb, ctx

from .polynomial import Poly
from .roots import BITS, certified_roots
from .system import System


@dataclass(frozen=True)
class PolePart:
    """Σ coefficients[k] / (s − pole)^(k+1)."""

    pole: acb
    coefficients: list[acb]


@dataclass(frozen=True)
class PoleParts:
    """The part at each pole, and the precision at which they add up without losing digits."""

    parts: list[PolePart]
    bits: int


def pole_parts(system: System) -> PoleParts:
    """The principal parts of a system in lowest terms.

    Poles that nearly coincide have huge residues that nearly cancel, so the precision rises
    until the error is small against the sum as well as against each residue.
    """
    factors = system.den.factors()
    bits = BITS
    while True:
        with ctx.workprec(bits):
            parts = [
                _part(system, pole, power)
                for factor, power in factors
                for pole in certified_roots(factor.flint, bits)
            ]
            if all(_is_sharp(part) for part in parts):
                return PoleParts(parts, bits)
        bits *= 2


def _is_sharp(part: PolePart) -> bool:
    allowed = arb(2) ** -80 * abs(part.coefficients[-1]).min(arb(1))
    return all(coefficient.rad() < allowed for coefficient in part.coefficients)


def _part(system: System, pole: acb, power: int) -> PolePart:
    """By long division of the Taylor series of numerator and denominator about the pole."""
    top = _taylor(system.num, pole, power)
    bottom = _taylor(system.den, pole, 2 * power)[power:]
    series: list[acb] = []
    for n in range(power):
        known = sum((series[k] * bottom[n - k] for k in range(n)), acb(0))
        series.append((top[n] - known) / bottom[0])
    return PolePart(pole, series[::-1])


def _taylor(poly: Poly, about: acb, length: int) -> list[acb]:
    coefficients = acb_poly(poly.flint)(acb_poly([about, 1])).coeffs()
    return [*coefficients, *[acb(0)] * length][:length]
