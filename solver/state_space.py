"""State-space models x′ = Ax + Bu, y = Cx + Du with one input and one output."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property, reduce

from flint import fmpq_mat

from .errors import InputError
from .exact import Real, exact
from .polynomial import Poly
from .response import TimeResponse
from .roots import to_fmpq, to_fraction
from .system import System

Rows = Sequence[Sequence[Real]]


class Resolvent:
    """(sI − A)⁻¹ = adjugate / characteristic, the Laplace transform of e^(At)."""

    def __init__(self, A: Rows) -> None:
        if not len(A) or any(len(row) != len(A) for row in A):
            raise InputError("A must be square: give a list of rows, as in [[0, 1], [-2, -3]].")
        self.order = len(A)
        self._matrix = fmpq_mat([[to_fmpq(exact(entry)) for entry in row] for row in A])
        self.characteristic = Poly(self._matrix.charpoly())

    @cached_property
    def adjugate(self) -> list[list[Poly]]:
        """Σ Nₖ s^(n−1−k), where N₀ = I and Nₖ = A·Nₖ₋₁ + aₖI for det = Σ aₖ s^(n−k)."""
        places = range(self.order)
        identity = fmpq_mat([[int(i == j) for j in places] for i in places])
        terms = [identity]
        for coefficient in self.characteristic.coefficients[1:-1]:
            terms.append(self._matrix * terms[-1] + identity * to_fmpq(coefficient))
        return [[Poly(to_fraction(term[i, j]) for term in terms) for j in places] for i in places]

    @property
    def entries(self) -> list[list[System]]:
        """Each entry in lowest terms."""
        return [[self._over_determinant(entry) for entry in row] for row in self.adjugate]

    def exponential(self) -> list[list[TimeResponse]]:
        """e^(At) for t ≥ 0."""
        return [[TimeResponse(entry) for entry in row] for row in self.entries]

    def adjugate_times(self, column: Sequence[Real]) -> list[Poly]:
        return [_dot(row, column) for row in self.adjugate]

    def times(self, column: Sequence[Real]) -> list[System]:
        """(sI − A)⁻¹ · column, each entry in lowest terms."""
        return [self._over_determinant(entry) for entry in self.adjugate_times(column)]

    def _over_determinant(self, numerator: Poly) -> System:
        return System(numerator, self.characteristic).cancelled()


class StateSpace:
    """B and C are flat lists. Signals go in and come out as Laplace transforms.

    A set of modes is given as the monic factor of det(sI − A) that has them as its roots.
    """

    def __init__(self, A: Rows, B: Sequence[Real], C: Sequence[Real], D: Real = 0) -> None:
        self.resolvent = Resolvent(A)
        if not len(B) == len(C) == len(A):
            raise InputError(f"A has {len(A)} rows, so B and C need {len(A)} entries each.")
        self.B, self.C = [exact(entry) for entry in B], [exact(entry) for entry in C]
        self.D: Fraction = exact(D)

    @property
    def characteristic(self) -> Poly:
        return self.resolvent.characteristic

    def eigenvalues(self) -> list[complex]:
        return self.characteristic.roots()

    @cached_property
    def transfer_function(self) -> System:
        """C(sI − A)⁻¹B + D over det(sI − A), with nothing cancelled."""
        through_states = _dot(self.resolvent.adjugate_times(self.B), self.C)
        return System(through_states + self.D * self.characteristic, self.characteristic)

    @property
    def hidden_modes(self) -> Poly:
        """The modes that cancel from the transfer function."""
        return self._shared_with([self.transfer_function.num])

    @property
    def uncontrollable_modes(self) -> Poly:
        """The modes that cancel from every entry of (sI − A)⁻¹B."""
        return self._shared_with(self.resolvent.adjugate_times(self.B))

    @property
    def unobservable_modes(self) -> Poly:
        """The modes that cancel from every entry of C(sI − A)⁻¹."""
        columns = zip(*self.resolvent.adjugate, strict=True)
        return self._shared_with(_dot(column, self.C) for column in columns)

    def free_output(self, initial_state: Sequence[Real]) -> System:
        """C(sI − A)⁻¹x(0): the output with no input."""
        numerator = _dot(self.resolvent.adjugate_times(initial_state), self.C)
        return System(numerator, self.characteristic).cancelled()

    def forced_output(self, U: System) -> System:
        """G(s)U(s): the output from x(0) = 0."""
        return (self.transfer_function * U).cancelled()

    def _shared_with(self, numerators: Iterable[Poly]) -> Poly:
        return reduce(Poly.gcd, numerators, self.characteristic)


def _dot(polys: Sequence[Poly], weights: Sequence[Real]) -> Poly:
    if len(weights) != len(polys):
        raise InputError(f"There are {len(polys)} states, so a vector needs {len(polys)} entries.")
    return sum((poly * weight for poly, weight in zip(polys, weights, strict=True)), Poly())
