import pytest

from polemark import answers
from polemark.grader.signature import key_signature, numbers_in, response_signature

SKETCH = [(0.1, 20), (2, 20), (200, -20)]


@pytest.mark.parametrize(
    ("key", "same", "other"),
    [
        (answers.Number(6.283, unit="rad/s"), "1 Hz", 7),
        (answers.Numbers([2, 30]), "30, 2", [2, 31]),
        (answers.Roots("-1+2j, -1-2j, -5"), "-5, -1-2j, -1+2j", "-1+3j, -1-3j, -5"),
        (answers.Intervals("2 < K < 48"), "(2, 48)", "2 < K < 40"),
        (answers.TransferFunction("3/(s+2)"), "1.5/(0.5s+1)", "3/(s+4)"),
        (answers.Polynomial("s^2 + 3s + K"), "2K + 6s + 2s^2", "s^2 + 4s + K"),
        (answers.TimeFunction("2 - 2exp(-3t)"), "2(1 - exp(-3t))", "2 - 2exp(-4t)"),
        (answers.Matrix([[0, 1], [-2, -3]]), "[0 1; -4/2 -3]", [[0, 1], [-2, -4]]),
        (
            answers.BodeMagnitude(SKETCH),
            [(0.01, 20), (1, 20), (2, 20), (20, 0)],
            [(0.1, 20), (3, 20), (30, 0)],
        ),
    ],
)
def test_a_signature_goes_by_the_value_and_not_the_spelling(key, same, other):
    own = pytest.approx(numbers_in(key_signature(key)), rel=1e-3)
    assert numbers_in(response_signature(key, same)) == own
    assert numbers_in(response_signature(key, other)) != own


@pytest.mark.parametrize("key", [answers.Count(2), answers.YesNo(True), answers.Number(0)])
def test_a_key_with_few_values_has_none(key):
    assert key_signature(key) == ""
