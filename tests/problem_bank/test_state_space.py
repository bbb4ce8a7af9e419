"""The state-space problems, against answers worked by hand."""

import pytest
from chosen_variant import outcomes

A = [[0, 1], [-2, -3]]
SWINGING = [[-1, 4], [-1, -1]]
REAL = ("matrix-exponential", "real", {"A": A, "start": [1, 1]})
COMPLEX = ("matrix-exponential", "complex", {"A": SWINGING, "start": [2, 1]})
DIAGONAL = (
    "matrix-exponential",
    "diagonal",
    {"A": [[2, 0, 0], [0, 0, 0], [0, 0, -3]], "start": [1, 2, 3]},
)
CHAIN = (
    "matrix-exponential",
    "nilpotent",
    {"A": [[0, 2, 1], [0, 0, 3], [0, 0, 0]], "start": [1, 1, 2]},
)
UNSEEN = ("state-space-to-tf", "second-order", {"A": A, "B": [0, 1], "C": [1, 1], "D": 2})
UNMOVED = (
    "state-space-to-tf",
    "third-order",
    {"A": [[0, 1, 0], [-2, -3, 0], [0, 0, -4]], "B": [1, -1, 2], "C": [2, 1, 1], "D": 1},
)
RESPONSE = (
    "state-response",
    "real",
    {"A": A, "B": [0, 1], "C": [3, 1], "start": [1, 1], "step": 2},
)
SWING = (
    "state-response",
    "complex",
    {"A": SWINGING, "B": [1, 1], "C": [1, 1], "start": [2, 1], "step": 5},
)


@pytest.mark.parametrize(
    ("variant", "answers"),
    [
        (
            REAL,
            [
                "-1, -2",
                "[s+3, 1; -2, s]/(s^2+3s+2)",
                "[2e^-t - e^-2t, e^-t - e^-2t; 2e^-2t - 2e^-t, 2e^-2t - e^-t]",
                "[3e^-t - 2e^-2t, 4e^-2t - 3e^-t]",
            ],
        ),
        (
            COMPLEX,
            [
                "-1 ± 2j",
                "[s+1, 4; -1, s+1]/((s+1)^2+4)",
                "e^-t [cos 2t, 2 sin 2t; -0.5 sin 2t, cos 2t]",
                "e^-t [2 cos 2t + 2 sin 2t, cos 2t - sin 2t]",
            ],
        ),
        (
            DIAGONAL,
            [
                [2, 0, -3],
                "diag(1/(s-2), 1/s, 1/(s+3))",
                "diag(e^2t, 1, e^-3t)",
                "[e^2t, 2, 3e^-3t]",
            ],
        ),
        (
            CHAIN,
            [
                "[0 0 6; 0 0 0; 0 0 0]",
                "[1/s, 2/s^2, 1/s^2 + 6/s^3; 0, 1/s, 3/s^2; 0, 0, 1/s]",
                "[1, 2t, t + 3t^2; 0, 1, 3t; 0, 0, 1]",
                "[1 + 4t + 6t^2, 1 + 6t, 2]",
            ],
        ),
        (UNSEEN, ["-1, -2", "(2s^2 + 7s + 5)/(s^2 + 3s + 2)", -1, "unobservable"]),
        (UNMOVED, ["-1, -2, -4", "1/(s+1) + 2/(s+4) + 1", -2, "not controllable"]),
        (
            RESPONSE,
            ["[3e^-t - 2e^-2t, 4e^-2t - 3e^-t]", "3 - 4e^-t + e^-2t", "3 + 2e^-t - e^-2t", 3],
        ),
        (
            SWING,
            [
                "e^-t [2 cos 2t + 2 sin 2t, cos 2t - sin 2t]",
                "5 - e^-t (5 cos 2t - 2.5 sin 2t)",
                "5 - e^-t (2 cos 2t - 3.5 sin 2t)",
                5,
            ],
        ),
    ],
)
def test_answers_worked_by_hand_earn_full_marks(variant, answers):
    assert set(outcomes(*variant, answers)) == {"right"}


@pytest.mark.parametrize(
    ("variant", "answers", "expected"),
    [
        (
            REAL,
            [
                "-1, -2",
                "[s+3, -1; 2, s]/(s^2+3s+2)",
                "[2e^-t - e^-2t, e^-2t - e^-t; 2e^-t - 2e^-2t, 2e^-2t - e^-t]",
                "[e^-t, e^-t]",
            ],
            ["right", "signs of the adjugate", "followed", "followed"],
        ),
        (
            CHAIN,
            [
                "[0 4 1; 0 0 9; 0 0 0]",
                "[1/s, 2/s^2, 1/s^2 + 6/s^3; 0, 1/s, 3/s^2; 0, 0, 1/s]",
                "[1, 2t, t + 6t^2; 0, 1, 3t; 0, 0, 1]",
                "[1 + 4t + 12t^2, 1 + 6t, 2]",
            ],
            ["entries squared", "right", "factorial forgotten", "followed"],
        ),
        (
            UNMOVED,
            ["-1, -3, -4", "1/(s+1) + 2/(s+4)", -3, "unobservable"],
            ["partial", "direct term left out", "followed", "wrong"],
        ),
        (
            RESPONSE,
            [
                "[3e^-t - 2e^-2t, 4e^-2t - 3e^-t]",
                "1.5 - 2e^-t + 0.5e^-2t",
                "1.5 + 4e^-t - 1.5e^-2t",
                1.5,
            ],
            ["right", "unit step", "followed", "followed"],
        ),
    ],
)
def test_a_slip_is_named_and_costs_once(variant, answers, expected):
    assert outcomes(*variant, answers) == expected


@pytest.mark.parametrize(
    ("case", "answers"),
    [
        # The determinant is taken for s² + 4s + 3.
        (REAL, [[-1, -3], "[[(s+3)/(s^2+4s+3), 1/(s^2+4s+3)], [-2/(s^2+4s+3), s/(s^2+4s+3)]]"]),
        (UNSEEN, [[-1, -3], "2 + 1/(s + 3)"]),
        (
            CHAIN,
            [
                [[0, 0, 5], [0, 0, 0], [0, 0, 0]],
                "[[1/s, 2/s^2, 1/s^2 + 5/s^3], [0, 1/s, 3/s^2], [0, 0, 1/s]]",
            ],
        ),
    ],
)
def test_a_slip_in_the_first_part_is_carried_into_the_second(case, answers):
    assert outcomes(*case, [*answers, None, None])[1] == "followed"
