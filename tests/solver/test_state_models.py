"""State-space mathematics against floating-point linear algebra."""

import random

import numpy as np
import pytest
from scipy.linalg import expm

from polemark.solver import InputError, Poly, s
from polemark.solver.response import TimeResponse
from polemark.solver.state_space import Resolvent, StateSpace

TIMES = [0, 0.3, 1.1]


def random_models(count=120):
    """Sparse and small, so that repeated, defective, axis and hidden modes are all common."""
    rng = random.Random(5)
    for _ in range(count):
        order = rng.randint(1, 4)
        entries = rng.choices([0, 0, 0, 0, 1, -1, -2, 0.5], k=(order + 3) * order)
        *A, B, C, start = np.reshape(entries, (order + 3, order))
        yield np.array(A), B, C, rng.choice([0, 2]), start


def krylov(A, vector):
    return np.column_stack([np.linalg.matrix_power(A, n) @ vector for n in range(len(A))])


def test_the_resolvent_and_transfer_function_match_a_numerical_inverse():
    point = 0.37 + 1.21j
    for A, B, C, D, _ in random_models():
        model, inverse = StateSpace(A, B, C, D), np.linalg.inv(point * np.eye(len(A)) - A)
        entries = [[entry(point) for entry in row] for row in model.resolvent.entries]
        assert np.allclose(entries, inverse)
        assert np.allclose([entry(point) for entry in model.resolvent.times(B)], inverse @ B)
        assert model.transfer_function(point) == pytest.approx(C @ inverse @ B + D)
        assert np.allclose(np.poly(model.eigenvalues()), np.poly(A))


def test_the_exponential_matches_scipy():
    for A, *_ in random_models(60):
        found = [[entry(TIMES) for entry in row] for row in Resolvent(A).exponential()]
        assert np.allclose(np.moveaxis(found, 2, 0), [expm(A * t) for t in TIMES])


def test_responses_match_a_model_with_the_step_as_one_more_state():
    for A, B, C, D, start in random_models(60):
        model = StateSpace(A, B, C, D)
        wider = np.block([[A, B[:, None]], [np.zeros(len(A) + 1)]])
        outputs = np.array([np.append(C, D) @ expm(wider * t) for t in TIMES])
        assert np.allclose(TimeResponse(model.free_output(start))(TIMES), outputs[:, :-1] @ start)
        assert np.allclose(TimeResponse(model.forced_output(3 / s))(TIMES), 3 * outputs[:, -1])


def test_lost_modes_are_as_many_as_the_rank_tests_say():
    counts = set()
    for A, B, C, D, _ in random_models():
        model, reached, seen = StateSpace(A, B, C, D), krylov(A, B), krylov(A.T, C).T
        lost = (model.uncontrollable_modes, model.unobservable_modes, model.hidden_modes)
        ranks = [np.linalg.matrix_rank(matrix) for matrix in (reached, seen, seen @ reached)]
        assert [modes.degree for modes in lost] == [len(A) - rank for rank in ranks]
        counts.add(model.hidden_modes.degree)
    assert counts == {0, 1, 2, 3, 4}


def test_each_lost_mode_is_named():
    model = StateSpace(np.diag([-1, 2, -3]), [1, 0, 1], [1, 1, 0])
    assert (model.uncontrollable_modes, model.unobservable_modes) == (Poly([1, -2]), Poly([1, 3]))
    assert model.hidden_modes == Poly([1, 1, -6])
    assert model.transfer_function.cancelled() == 1 / (s + 1)


@pytest.mark.parametrize(
    "build",
    [
        lambda: Resolvent([]),
        lambda: Resolvent([[1, 2]]),
        lambda: StateSpace([[1]], [1, 2], [1]),
        lambda: StateSpace([[1]], [1], [1]).free_output([1, 2]),
    ],
)
def test_sizes_that_do_not_fit_are_refused(build):
    with pytest.raises(InputError, match=r"square|entries"):
        build()
