import io
from concurrent.futures import ThreadPoolExecutor

import pytest
from markdown_it import MarkdownIt
from PIL import Image

from polemark.templates.figures import Axis, Plot, dc_motor
from polemark.templates.raster import natural_width, notebook_markdown, to_png


def picture(content, width=40):
    return f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="20">{content}</svg>'


def opened(svg):
    return Image.open(io.BytesIO(to_png(svg))).convert("RGB")


def test_a_picture_is_drawn_on_white_at_twice_its_size():
    image = opened(picture('<rect width="20" height="20" fill="#f00"/>'))
    assert image.size == (80, 40)
    assert (image.getpixel((10, 10)), image.getpixel((70, 10))) == ((255, 0, 0), (255, 255, 255))


def test_labels_are_drawn_without_any_system_font():
    bare, labelled = (Plot(Axis(0, 1), Axis(0, 1)) for _ in range(2))
    labelled.text(0.5, 0.5, "ω_n = −∞")
    dark = [sum(opened(plot.svg).convert("L").histogram()[:80]) for plot in (bare, labelled)]
    assert dark[1] > dark[0] + 50


def test_threads_get_their_own_pictures():
    with ThreadPoolExecutor(4) as pool:
        images = pool.map(opened, [picture("", width) for width in range(50, 62)])
    assert [image.width for image in images] == list(range(100, 124, 2))


@pytest.mark.parametrize(("width", "pixels"), [("300", 300), ("300pt", 400), ("2in", 192)])
def test_natural_width(width, pixels):
    assert natural_width(picture("", width)) == pixels


def test_a_notebook_shows_the_figure_at_its_natural_size(page):
    source = 'Before\n\n![Gain $K$ \\[dB\\] "<b>"](figure:one)\n\n*After*'
    page.set_content(MarkdownIt().render(notebook_markdown(source, {"one": picture("")})))
    image = page.locator("img")
    assert image.evaluate("image => [image.width, image.naturalWidth]") == [40, 80]
    assert image.get_attribute("alt") == 'Gain K [dB] "<b>"'
    assert page.locator("em").inner_text() == "After"


def test_an_inertia_is_not_lettered_with_the_crossed_j_of_libertinus():
    svg = dc_motor().svg
    crossed = svg.replace("New Computer Modern", "Libertinus Serif")
    assert to_png(crossed) != to_png(svg) != to_png(dc_motor(inertia=" ").svg)
