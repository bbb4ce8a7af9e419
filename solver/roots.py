"""Certified roots of irreducible polynomials over the rationals."""

from fractions import Fraction
from typing import cast

from flint import acb, arb, ctx, fmpq, fmpq_poly

BITS = 128


def certified_roots(irreducible: fmpq_poly, bits: int = BITS) -> list[acb]:
    """Balls around the roots, with each real and imaginary part good to `bits` bits or exactly 0.

    An irreducible polynomial other than s has a root on the imaginary axis only if it is even,
    since that root's conjugate is also its negative. Those are solved for s² instead, where a
    negative real root is certified as real.
    """
    coefficients = irreducible.coeffs()
    is_even = len(coefficients) > 1 and not any(coefficients[1::2])
    working = bits + 32
    while True:
        with ctx.workprec(working):
            if is_even:
                squares = certified_roots(fmpq_poly(coefficients[::2]), working)
                roots = [root for square in squares for root in (square.sqrt(), -square.sqrt())]
            else:
                # python-flint's stubs leave out the multiplicities that come with the roots.
                found = cast("list[tuple[acb, int]]", irreducible.complex_roots())
                roots = [root for root, _ in found]
        if all(_is_sharp(root.real, bits) and _is_sharp(root.imag, bits) for root in roots):
            return roots
        working *= 2


def _is_sharp(part: arb, bits: int) -> bool:
    return part.is_zero() or part.rel_accuracy_bits() >= bits


def midpoint(ball: arb) -> Fraction:
    mantissa, exponent = ball.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def to_fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def to_fmpq(value: Fraction | int) -> fmpq:
    return fmpq(value.numerator, value.denominator)
