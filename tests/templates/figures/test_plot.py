import re
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from svg_reading import curves, distance_to, pixel_curves, words

from polemark.templates.figures import BLUE, Axis, Figure, Plot, number
from polemark.templates.figures.geometry import thin


def square(**options):
    return Plot(Axis(0, 10), Axis(0, 10), width=200, height=200, **options)


def test_a_figure_is_drawn_once_and_only_when_asked():
    calls = []
    figure = Figure(lambda: calls.append(1) or "<svg/>")
    assert calls == []
    assert (figure.svg, figure.svg, calls) == ("<svg/>", "<svg/>", [1])


def test_a_line_is_clipped_at_the_frame_and_broken_at_nan():
    plot = square()
    plot.line([-10, 5, 5, np.nan, 8, 8], [5, 5, np.inf, 0, 1, 2])
    first, second = pixel_curves(plot.svg, BLUE)
    assert list(first) == [100j, 100 + 100j, 100]
    assert list(second) == [160 + 180j, 160 + 160j]


def test_a_line_that_leaves_and_returns_is_not_joined_along_the_frame():
    plot = square()
    plot.line([2, 4, 6], [5, 15, 5])
    assert [list(piece) for piece in pixel_curves(plot.svg, BLUE)] == [
        [40 + 100j, 60],
        [100, 120 + 100j],
    ]


def test_a_region_is_clipped_at_the_frame():
    plot = square()
    plot.band(x=(5, 50))
    outline = re.search(r'd="M([^"]*)Z" fill="#0067a5"', plot.svg)[1]
    assert set(outline.split()) == {"100,0", "200,0", "200,200", "100,200"}


def test_thinning_keeps_the_shape_with_few_points():
    spiral = np.linspace(1, 100, 3000) * np.exp(1j * np.linspace(0, 12, 3000))
    kept = thin(spiral)
    assert len(kept) < 200
    assert max(distance_to([kept], point) for point in spiral[::7]) <= 0.12


def test_a_log_axis_gives_each_decade_the_same_room():
    plot = Plot(Axis(0.1, 100, log=True), Axis(0, 1), width=300, height=100)
    assert plot.pixels([0.1, 1, 10, 100], 0).real == pytest.approx([0, 100, 200, 300])
    assert words(plot.svg)[:4] == ["0.1", "1", "10", "100"]


def test_equal_axes_draw_a_round_circle():
    plot = Plot(Axis(-1, 1), Axis(-1, 1), width=400, height=200, equal=True)
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 200))
    plot.line(circle.real, circle.imag)
    drawn = np.concatenate(pixel_curves(plot.svg, BLUE))
    assert np.abs(drawn - (200 + 100j)) == pytest.approx(100, abs=0.2)
    assert np.abs(curves(plot.figure(), BLUE)[0]) == pytest.approx(1, abs=0.002)


@given(st.lists(st.floats(-1e9, 1e9).map(lambda x: round(x, 9)), min_size=1, max_size=4))
def test_a_covering_axis_holds_its_values_with_a_handful_of_ticks(values):
    axis = Axis.covering(values)
    assert axis.low <= min(values) <= max(values) <= axis.high
    assert 3 <= len(axis.labelled_ticks()) <= 11


@pytest.mark.parametrize(("low", "high", "log"), [(1, 1, False), (0, np.inf, False), (0, 1, True)])
def test_impossible_limits_are_refused(low, high, log):
    with pytest.raises(ValueError, match="cannot run from"):
        Axis(low, high, log=log)


@pytest.mark.parametrize(
    ("value", "written"),
    [(-0.12345, "−0.123"), (-0.0, "0"), (12345, "12300"), (2e-7, "2×10^{−7}"), (np.inf, "∞")],
)
def test_numbers(value, written):
    assert number(value) == written


@pytest.mark.parametrize(
    ("label", "shown"),
    [
        ("T_{s} = -2", "Ts = −2"),
        ("open-loop 10^-2", "open-loop 10−2"),
        ('<b>&"</text>', '<b>&"</text>'),
        (r"q1\_gain", "q1_gain"),
        (r"q1\_a\^2", "q1_a^2"),
    ],
)
def test_labels_stay_text(label, shown):
    plot = square(title=label)
    plot.point(5, 5, label, legend=label)
    assert words(plot.svg).count(shown) == 3


@given(st.text(max_size=30))
def test_any_label_gives_well_formed_svg(label):
    plot = Plot(Axis(0, 1, label), Axis(0, 1, ticks={0.5: label}))
    plot.point(0.5, 0.5, label)
    assert "0.5" in words(plot.svg)


def test_crowded_labels_clear_each_other_and_the_frame_in_a_browser(page):
    plot = Plot(Axis(0, 10, ticks={}), Axis(0, 10, ticks={}), width=400, height=240)
    for index, (x, y) in enumerate([(5, 5)] * 5 + [(0, 0), (10, 10), (10, 9.8)]):
        plot.point(x, y, f"ω_n = {index}.25 rad/s")
    page.set_content(plot.svg)
    boxes = [label.bounding_box() for label in page.locator("text:not([stroke])").all()]
    frame = page.locator('path[stroke="#444"]').bounding_box()

    def overlap(a, b, start, size):
        return min(a[start] + a[size], b[start] + b[size]) - max(a[start], b[start])

    assert len(boxes) == 8
    for box in boxes:
        assert overlap(box, frame, "x", "width") == pytest.approx(box["width"], abs=0.5)
    for a, b in combinations(boxes, 2):
        assert overlap(a, b, "x", "width") < 1 or overlap(a, b, "y", "height") < 4


def test_matplotlib_figures_are_repeatable_and_can_share_a_page():
    from matplotlib.figure import Figure as MatplotlibFigure

    def drawn(ys):
        figure = MatplotlibFigure(figsize=(2, 1))
        figure.subplots().plot(ys)
        return Figure.from_matplotlib(figure).svg

    first, again, other = drawn([0, 1]), drawn([0, 1]), drawn([1, 0])
    ids = set(re.findall(r' id="([^"]+)"', first))
    assert first == again
    assert "<style" not in first
    assert ids.isdisjoint(re.findall(r' id="([^"]+)"', other))
    assert set(re.findall(r'(?:href="|url\()#([^")]+)', first)) <= ids


def test_a_label_keeps_away_from_a_neighbouring_marker(page):
    plot = Plot(Axis(0, 10, ticks={}), Axis(0, 10, ticks={}), width=200, height=200)
    plot.point(5, 5, "mine alone", side="right")
    plot.point(6.5, 5.8)
    page.set_content(plot.svg)
    label = page.locator("text:not([stroke])").bounding_box()
    neighbour = page.locator("circle").last.bounding_box()
    assert label["x"] + label["width"] < neighbour["x"] or label["y"] > neighbour["y"] + 15


@pytest.mark.parametrize(
    ("span", "labels"),
    [((1, 10), "1 2 3 4 5 7 10"), ((0.5, 30), "0.5 1 2 5 10 20"), ((1, 100), "1 10 100")],
)
def test_a_short_log_axis_is_numbered_between_the_decades(span, labels):
    assert list(Axis(*span, log=True).labelled_ticks().values()) == labels.split()


@pytest.mark.parametrize("x", [5, 5.5, 6])
def test_an_arrowhead_keeps_clear_of_a_point_marked_later(x):
    plot = square()
    plot.line([0, 10], [5, 5], arrows=1)
    plot.point(x, 5)
    (head,) = re.findall(rf'd="M([^"]*)Z" fill="{BLUE}"', plot.svg)
    assert all(abs(float(corner.split(",")[0]) - 20 * x) > 8 for corner in head.split())
