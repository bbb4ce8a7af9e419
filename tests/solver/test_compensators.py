import control
import numpy as np
import pytest

from polemark.solver import Poly, Undefined, s
from polemark.solver import compensators as design
from polemark.solver.closed_loop import ClosedLoop

SERVO = 4 / (s * (s + 2))
THIRD_ORDER = 1 / (s * (s + 1) * (s + 5))


def model(stage):
    return stage.gain * control.tf([1, stage.zero], [1, stage.pole])


@pytest.mark.parametrize("phase", [15, 38, 60])
def test_a_lead_peaks_at_the_crossover_that_it_makes(phase):
    lead = model(design.lead_for_phase(SERVO, 10, phase))
    crossover = control.margin(lead * SERVO.to_control())[3]
    assert lead.dcgain() == pytest.approx(10)
    assert np.angle(lead(1j * crossover), deg=True) == pytest.approx(phase)
    assert np.angle(lead(1j * np.logspace(-1, 3, 400)), deg=True).max() <= phase + 1e-9


@pytest.mark.parametrize("lag", [20, 90, 150])
def test_two_poles_lag_by_the_angle_asked(lag):
    omega = design.frequency_at_lag(1, 5, lag)
    assert np.degrees(np.arctan(omega) + np.arctan(omega / 5)) == pytest.approx(lag)


def test_a_lag_moves_the_crossover_and_keeps_the_dc_gain():
    lag = model(design.lag_for_crossover(THIRD_ORDER, 50, 0.6))
    assert lag.dcgain() == pytest.approx(50)
    assert control.margin(lag * THIRD_ORDER.to_control())[3] == pytest.approx(0.6, rel=0.01)


@pytest.mark.parametrize("zero", [1, 2, 2.9, 5])
def test_a_lead_puts_a_pole_at_the_point(zero):
    point = complex(-2, 12**0.5)
    assert design.angle_deficiency(SERVO, point) == pytest.approx(30)
    closed = control.feedback(model(design.lead_for_pole(SERVO, point, zero)) * SERVO.to_control())
    assert min(abs(closed.poles() - point)) < 1e-9


@pytest.mark.parametrize(
    ("plant", "poles", "integral"),
    [
        (3 / (2 * s + 1), [-4], False),
        (3 / (2 * s + 1), [-4, -5], True),
        (5 / (s**2 - 9), [-2 - 1j, -2 + 1j], False),
        (SERVO, [-9, -2 - 1j, -2 + 1j], True),
    ],
)
def test_matching_coefficients_places_every_pole(plant, poles, integral):
    controller = design.placing(plant, Poly.from_roots(poles), integral=integral)
    closed = control.feedback(controller.to_control() * plant.to_control())
    assert np.poly(closed.poles()) == pytest.approx(np.poly(poles))


def test_the_classical_symmetric_optimum():
    tuned = design.SymmetricOptimum(gain=5, lag=0.01, spacing=2)
    _, margin, _, crossover = control.margin((tuned.controller * tuned.plant).to_control())
    assert (tuned.phase_margin, tuned.crossover) == pytest.approx((margin, crossover))
    assert margin == pytest.approx(36.87, abs=0.01)


@pytest.mark.parametrize(
    "impossible",
    [
        lambda: design.lead_ratio(90),
        lambda: design.frequency_at_lag(1, 2, 180),
        lambda: design.frequency_at_gain(1 / (s + 1), 2),
        lambda: design.lead_for_pole(SERVO, -2 + 3j, 100),
        lambda: design.placing(SERVO, Poly([1, 2]), integral=True),
    ],
)
def test_what_cannot_be_designed_is_undefined(impossible):
    with pytest.raises(Undefined):
        impossible()


def test_measures_that_do_not_exist_are_none():
    feeble = ClosedLoop(1 / (s + 1), s**0 / 2)
    assert (feeble.phase_margin, feeble.crossover, feeble.pair) == (None, None, None)
    assert ClosedLoop(SERVO, 10**9 * s**0).step is None
