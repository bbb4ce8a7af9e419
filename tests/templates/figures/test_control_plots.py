"""What is drawn, read back from the SVG and compared with python-control and numpy."""

import re

import control
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from svg_reading import curves, distance_to, pixel_curves, words

from polemark.solver import System, s
from polemark.templates.figures import (
    BLUE,
    GREEN,
    GREY,
    PoleRegion,
    bode_plot,
    nichols_plot,
    nyquist_plot,
    pole_zero_plot,
    root_locus_plot,
    step_plot,
    time_plot,
)
from polemark.templates.figures.bode import semilog_grid
from polemark.templates.figures.branches import locus_branches

SERVO = 10 / (s * (s + 1) * (s + 5))
CONDITIONAL = 8000 * (s + 2) * (s + 4) / ((s + 0.1) * (s + 0.2) * (s + 0.3) * (s + 30) * (s + 50))
LOOPS = [
    SERVO,
    CONDITIONAL,
    100 / ((s + 1) * (s + 2) * (s + 3)),
    1 / (s**2 * (s + 1)),
    300 * (s + 1) ** 2 / (s**3 * (s + 10) * (s + 20)),
    4 * (s + 2) / (s * (s - 1)),
    5 * (1 - s) / ((s + 2) * (s**2 + s + 4)),
    (s + 3) / ((s**2 + 4) * (s + 1)),
    (s + 1) / (s * (s**2 + 1) ** 2),
    -3 / ((s + 1) * (s**2 + 0.2 * s + 1)),
    -2 * (s + 3) * (s + 4) / ((s + 1) * (s + 2)),
]
each_loop = pytest.mark.parametrize("loop", LOOPS, ids=str)


def assert_drawn_through(figure, xs, ys, panel=0):
    plot = figure.panels[panel]
    drawn = pixel_curves(figure.svg, BLUE, panel)
    inside = (plot.x.low < xs) & (xs < plot.x.high) & (plot.y.low < ys) & (ys < plot.y.high)
    assert inside.sum() >= 5
    assert max(distance_to(drawn, point) for point in plot.pixels(xs, ys)[inside]) < 0.6


def closed_loop_poles(loop, gain=1):
    return control.feedback(gain * loop.to_control()).poles()


def value_after(prefix, figure):
    found = re.search(rf"{prefix} ?([−\d.]+)", "\n".join(words(figure.svg)))
    return float(found[1].replace("−", "-"))


@pytest.mark.parametrize(
    "system", [4 / (s**2 + s + 4), -3 * (1 - s) / (s + 1) ** 2, (s + 3) / (s + 1), 1 / (s - 1)]
)
def test_step_curve(system):
    figure = step_plot(system)
    times = np.linspace(0, figure.panels[0].x.high, 60)
    assert_drawn_through(figure, times, control.step_response(system.to_control(), times).outputs)


def test_step_annotations():
    system = 8 / (s**2 + 1.6 * s + 4)
    figure = step_plot(system, annotated=True, rise=True)
    info = control.step_info(system.to_control(), np.linspace(0, 8, 8001))
    shown = [value_after(name, figure) for name in ("Tp =", "Ts =", "Tr =", "overshoot")]
    expected = [info[name] for name in ("PeakTime", "SettlingTime", "RiseTime", "Overshoot")]
    assert shown == pytest.approx(expected, rel=0.005)


def test_the_grid_step_is_the_one_drawn():
    figure = step_plot(4 / (s**2 + s + 4))
    axis = figure.panels[0].y
    rules = re.findall(r"M0,([\d.]+)h", re.search(r'd="([^"]*)"[^>]*#d9d9d9', figure.svg)[1])
    drawn = (axis.high - axis.low) / (len(rules) - 1)
    assert axis.minor_step == pytest.approx(drawn)
    assert drawn <= 0.05


def test_time_plot_takes_constants_legends_and_marks():
    signals = {"ramp": lambda t: t, "level": lambda t: 2}
    figure = time_plot(signals, 4, marks=lambda plot: plot.point(2, 2, "meet"))
    assert {"ramp", "level", "meet"} <= set(words(figure.svg))
    assert curves(figure, BLUE)[0] == pytest.approx([0, 4 + 4j], abs=0.01)


@each_loop
def test_bode_curves(loop):
    figure = bode_plot(loop)
    axis = figure.panels[0].x
    omegas = np.geomspace(axis.low, axis.high, 40)[1:-1] * 1.013
    response = loop.to_control()(1j * omegas)
    assert_drawn_through(figure, omegas, 20 * np.log10(np.abs(response)))
    (phase,) = curves(figure, BLUE, panel=1)
    drawn = np.interp(np.log(omegas), np.log(phase.real), phase.imag)
    assert np.abs(np.angle(response / np.exp(1j * np.radians(drawn)), deg=True)).max() < 3


def test_straight_lines_are_labelled_with_slopes_and_corners():
    figure = bode_plot(100 * (s + 1) / (s * (s + 10)), curves="straight", annotated=True)
    assert curves(figure, BLUE)[0] == pytest.approx([0.1 + 40j, 1 + 20j, 10 + 20j, 100], abs=0.05)
    assert {"−20 dB/dec", "ω = 1", "ω = 10", "20 dB"} <= set(words(figure.svg))


@pytest.mark.parametrize("delay", [0, 0.2])
def test_margins_on_bode_and_nichols(delay):
    gm, pm, wpc, wgc = control.margin(SERVO.to_control() * control.tf(*control.pade(delay, 5)))
    for figure in (
        bode_plot(SERVO, margins=True, delay=delay),
        nichols_plot(SERVO, annotated=True, delay=delay),
    ):
        shown = [value_after(name, figure) for name in ("GM =", "PM =", "ωpc =", "ωgc =")]
        assert shown == pytest.approx([20 * np.log10(gm), pm, wpc, wgc], rel=0.005)


def test_nichols_curve_and_contour():
    figure = nichols_plot(SERVO, contours=[3])
    response = SERVO.to_control()(1j * np.geomspace(0.2, 6, 30))
    degrees = np.degrees(np.unwrap(np.angle(response)))
    assert_drawn_through(figure, degrees, 20 * np.log10(np.abs(response)))
    contour = np.concatenate([line for line in curves(figure, GREY) if len(line) > 2])
    loop = 10 ** (contour.imag / 20) * np.exp(1j * np.radians(contour.real))
    assert 20 * np.log10(np.abs(loop / (1 + loop))) == pytest.approx(3, abs=0.03)


def test_blank_paper_has_a_grid_and_no_curve():
    figure = semilog_grid("phase", (0.1, 100), (-180, 90))
    assert {"0.1", "100", "−180", "−45", "90", "Phase (degrees)"} <= set(words(figure.svg))
    assert pixel_curves(figure.svg, BLUE) == []


@pytest.mark.parametrize("scale", ["true", "compressed"])
@each_loop
def test_the_drawn_nyquist_curve_circles_the_critical_point_z_minus_p_times(loop, scale):
    if loop is CONDITIONAL and scale == "true":
        scale = "auto"  # its crossings would lie within one pixel
    figure = nyquist_plot(loop, scale=scale)
    critical = figure.panels[0].pixels(-1, 0)
    lines = [line for ink in (BLUE, "#6aaed6", GREY) for line in pixel_curves(figure.svg, ink)]
    # Pixels count downwards, so a rising angle is clockwise.
    turned = sum(np.angle((line[1:] - critical) / (line[:-1] - critical)).sum() for line in lines)
    unstable_before = sum(loop.to_control().poles().real > 1e-6)
    unstable_after = sum(closed_loop_poles(loop).real > 0)
    assert turned / (2 * np.pi) == pytest.approx(unstable_after - unstable_before, abs=0.01)


def test_a_small_compressed_nyquist_curve_is_not_shrunk_to_make_room_for_minus_one():
    loop = 50 / ((s - 2) * (s + 12) * (s + 14))  # never further than 0.15 from the origin
    figure = nyquist_plot(loop, scale="compressed", critical=-0.004)
    assert np.ptp(np.concatenate(pixel_curves(figure.svg, BLUE)).real) > 250


def test_nyquist_curve_is_to_scale_when_it_can_be():
    response = SERVO.to_control()(1j * np.geomspace(1, 20, 30))
    assert_drawn_through(nyquist_plot(SERVO), response.real, response.imag)


def test_crossings_of_very_different_size_are_set_apart_and_labelled():
    figure = nyquist_plot(CONDITIONAL)
    values = np.sort(-1 / control.stability_margins(CONDITIONAL.to_control(), returnall=True)[0])
    places = figure.panels[0].pixels(np.sort([*values, -1, 0]), 0).real
    assert np.diff(places).min() > 20
    assert {f"{value:.4g}".replace("-", "−") for value in values} <= set(words(figure.svg))
    assert any("Not to scale" in label for label in words(figure.svg))


@each_loop
def test_root_locus_passes_through_the_closed_loop_poles(loop):
    poles = np.concatenate([closed_loop_poles(loop, K) for K in np.geomspace(1e-3, 1e3, 20)])
    assert_drawn_through(root_locus_plot(loop), poles.real, poles.imag)


@each_loop
def test_branches_never_jump(loop):
    for branch in locus_branches(loop, radius=60):
        in_view = (np.abs(branch[:-1]) < 60) & (np.abs(branch[1:]) < 60)
        assert np.abs(np.diff(branch))[in_view].max() < 1.5


def test_root_locus_annotations():
    # s³ + 6s² + 8s + K: Routh gives K = 48 at ω² = 8, and 3s² + 12s + 8 = 0 at −0.845.
    shown = words(root_locus_plot(1 / (s * (s + 2) * (s + 4)), annotated=True).svg)
    assert {"±j2.83", "K = 48", "−0.845", "σa = −2", "60°"} <= set(shown)


def test_pole_zero_map_counts_repeats():
    shown = words(pole_zero_plot((s + 1) ** 2 / (s**2 + 4 * s + 13), annotated=True).svg)
    assert {"−1 (double)", "−2 ± j3"} <= set(shown)


@pytest.mark.parametrize("region", [(0.5, 1, 3), (0.7, 0, 0), (0, 2, 0), (0, 0, 2)])
def test_the_edge_of_an_allowed_region_just_meets_a_limit(region):
    zeta, sigma, omega_n = region
    allowed = PoleRegion(zeta=zeta, sigma=sigma, omega_n=omega_n)
    edge = np.concatenate(curves(pole_zero_plot(region=allowed), GREEN)[-1:])
    slack = [-edge.real - zeta * np.abs(edge), -edge.real - sigma, np.abs(edge) - omega_n]
    assert np.min(slack, axis=0) == pytest.approx(0, abs=0.03)


@pytest.mark.parametrize(
    "draw", [step_plot, bode_plot, nichols_plot, nyquist_plot, pole_zero_plot, root_locus_plot]
)
def test_a_plain_plot_states_nothing_but_its_axes(draw):
    figure = draw(8 / ((s + 1) * (s**2 + 2 * s + 6)))
    axes = [axis for panel in figure.panels for axis in (panel.x, panel.y)]
    allowed = {word for axis in axes for word in (axis.label, *axis.labelled_ticks().values())}
    assert set(words(figure.svg)) <= allowed | {"ω > 0", "ω < 0", "−1"}


factors = st.one_of(
    st.sampled_from([0, 0.1, 1, 2, 5, 40, -1, -3]).map(lambda a: s + a),
    st.builds(lambda b, c: s**2 + b * s + c, st.integers(-1, 4), st.sampled_from([1, 4, 25])),
)


@settings(max_examples=25)
@given(
    st.sampled_from([-5, 0.1, 1, 300]), st.lists(factors, max_size=2), st.lists(factors, max_size=3)
)
def test_any_loop_gives_small_clean_repeatable_pictures(gain, above, below):
    loop = System(gain) / (s + 7)
    for factor in above:
        loop *= factor
    for factor in below:
        loop /= factor
    plots = [nichols_plot, nyquist_plot, pole_zero_plot, root_locus_plot]
    plots += [step_plot] * (loop.relative_degree >= 0)
    figures = [draw(loop, annotated=True) for draw in plots]
    figures.append(bode_plot(loop, curves="both", annotated=True, margins=True))
    for figure in figures:
        assert words(figure.svg)
        assert not re.search(r"\bnan|\binf\b| id=|<style", figure.svg)
        assert len(figure.svg) < 30_000
    assert nyquist_plot(loop, annotated=True).svg == figures[1].svg
