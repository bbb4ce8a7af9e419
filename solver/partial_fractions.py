"""Partial fractions."""

from dataclasses import dataclass

from flint import acb

from .polynomial import Poly
from .residues import pole_parts
from .roots import certified_roots, midpoint
from .system import System, as_system, unfactored


@dataclass(frozen=True)
class PartialTerm:
    """numerator / factor^power. The factor is monic, of degree 1 or 2, and above the numerator.

    The coefficients are exact unless the factor is part of an irreducible cubic or worse; then
    they are fractions that are good to far more digits than a float holds.
    """

    numerator: Poly
    factor: Poly
    power: int
    is_exact: bool

    @property
    def system(self) -> System:
        return unfactored(self.numerator) / unfactored(self.factor) ** self.power


@dataclass(frozen=True)
class Residue:
    """coefficient / (s − pole)^power."""

    pole: complex
    power: int
    coefficient: complex


@dataclass(frozen=True)
class PartialFractions:
    """system = direct + Σ terms = direct + Σ residues, after common factors are cancelled.

    `terms` have real coefficients. `residues` have one pole each, so they may be complex.
    """

    system: System
    direct: Poly
    terms: tuple[PartialTerm, ...]
    residues: tuple[Residue, ...]

    @property
    def is_exact(self) -> bool:
        return all(term.is_exact for term in self.terms)


def partial_fractions(system: System) -> PartialFractions:
    """The expansion of a rational function. Terms that come out as zero are left out."""
    system = as_system(system)
    reduced = system.cancelled()
    terms: list[PartialTerm] = []
    for factor, power in reduced.den.factors():
        share = _share(reduced.num, reduced.den, factor**power)
        if factor.degree <= 2:
            terms += _by_power(share, factor, power, is_exact=True)
            continue
        for piece in _real_factors(factor):
            part = _share(share, factor**power, piece**power)
            terms += _by_power(part, piece, power, is_exact=False)
    residues = [
        Residue(complex(part.pole), power, _rounded(coefficient))
        for part in pole_parts(reduced).parts
        for power, coefficient in enumerate(part.coefficients, start=1)
        if not coefficient.contains(0)
    ]
    return PartialFractions(system, reduced.num // reduced.den, tuple(terms), tuple(residues))


def _share(num: Poly, den: Poly, block: Poly) -> Poly:
    """The numerator A of the term A/block in num/den: num · (den/block)⁻¹ modulo block."""
    _, inverse, _ = (den // block).flint.xgcd(block.flint)
    return num * Poly(inverse) % block


def _by_power(share: Poly, factor: Poly, power: int, is_exact: bool) -> list[PartialTerm]:
    terms = []
    for exponent in range(power, 0, -1):
        share, numerator = divmod(share, factor)
        if numerator:
            terms.append(PartialTerm(numerator, factor, exponent, is_exact))
    return terms[::-1]


def _real_factors(irreducible: Poly) -> list[Poly]:
    roots = [(midpoint(r.real), midpoint(r.imag)) for r in certified_roots(irreducible.flint, 256)]
    return [
        Poly([1, -2 * real, real**2 + imag**2] if imag else [1, -real])
        for real, imag in sorted(roots, reverse=True)
        if imag >= 0
    ]


def _rounded(ball: acb) -> complex:
    real, imag = (0.0 if part.contains(0) else float(part) for part in (ball.real, ball.imag))
    return complex(real, imag)
