from xml.etree import ElementTree

import pytest
from svg_reading import SVG, words

from polemark.solver import s
from polemark.templates.figures import (
    BlockDiagram,
    Ratio,
    dc_motor,
    feedback_loop,
    mass_spring_damper,
    parallel_rlc,
    series_rlc,
)

PLANT = 10 * (s - 2) / (s**2 * (s + 0.5))


def test_a_system_becomes_a_stacked_fraction():
    assert Ratio.of(PLANT, "K") == Ratio("10K(s - 2)", "s^{2}(s + 0.5)")
    assert Ratio.of(2 * s + 1) == Ratio("2s + 1")


def test_a_loop_shows_its_blocks_signals_and_signs():
    loop = feedback_loop("K", PLANT, feedback="H", names=["A & B"], disturbance="D", noise="N")
    shown = words(loop.svg)
    assert {"K", "10(s − 2)", "s2(s + 0.5)", "H", "A & B", "D", "N", "R(s)", "Y(s)"} <= set(shown)
    assert (shown.count("+"), shown.count("−")) == (5, 1)


@pytest.mark.parametrize(("entry", "order"), [(0, "DKG"), (-1, "KDG"), (2, "KGD")])
def test_the_disturbance_enters_where_it_is_told(entry, order):
    svg = feedback_loop("K", "G", disturbance="D", disturbance_at=entry).svg
    labels = ElementTree.fromstring(svg).iter(f"{SVG}text")
    places = {"".join(label.itertext()): float(label.get("x")) for label in labels}
    assert "".join(sorted("DKG", key=places.get)) == order


def test_impossible_diagrams_are_refused():
    diagram = BlockDiagram()
    first, second = diagram.block(0, 0, "A"), diagram.block(2, 2, "B")
    with pytest.raises(ValueError, match="two nodes"):
        diagram.junction(0, 0)
    with pytest.raises(ValueError, match="rows and columns"):
        diagram.wire(first, second, via=[(1, 1)])
    with pytest.raises(ValueError, match="forward block"):
        feedback_loop()


@pytest.mark.parametrize("draw", [mass_spring_damper, series_rlc, parallel_rlc, dc_motor])
def test_long_labels_stay_inside_the_picture(draw, page):
    labels = [f"{name} = 12345.678 N·m·s/rad" for name in "PQR"]
    svg = draw(*labels).svg
    assert set(labels) <= set(words(svg))
    page.set_content(svg)
    picture, content = (page.locator(part).bounding_box() for part in ("svg", "svg > g"))
    for start, size in (("x", "width"), ("y", "height")):
        assert picture[start] <= content[start]
        assert content[start] + content[size] <= picture[start] + picture[size]


@pytest.mark.parametrize("across", "RLC")
def test_the_output_component_stands_beside_the_output(across):
    labels = ElementTree.fromstring(series_rlc(across=across, output="v").svg).iter(f"{SVG}text")
    heights = {"".join(label.itertext()): label.get("y") for label in labels}
    assert [name for name in "RLC" if heights[name] == heights["v"]] == [across]
