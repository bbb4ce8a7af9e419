import ast
import math
import warnings

import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from polemark.answers.bode import BodeMagnitude, BodePhase
from polemark.answers.number import Number
from polemark.templates.sketchpad import pad_cell, pad_page, sketch_axes

SPAN = (0.1, 1000)
MAGNITUDE = BodeMagnitude("50/(s+5)", span=SPAN)
PHASE = BodePhase("50/(s+5)", span=SPAN)
AXES = [
    sketch_axes("q4_magnitude", "Magnitude", MAGNITUDE),
    sketch_axes("q4_phase", "Phase", PHASE),
]


class Pad:
    """Works the pad as a student would, finding places on the plot from its frame alone."""

    def __init__(self, page, root=None):
        self.page, self.root, self.axes = page, root or page, AXES[0]

    def pixel(self, omega, level):
        plot = self.root.locator("#plot")
        outer = plot.bounding_box()
        box = plot.evaluate("""svg => {
            const { x, y, width, height } = svg.querySelector(".frame").getBBox();
            return { x, y, width, height };
        }""")
        low, high = self.axes.limits
        across = math.log(omega / SPAN[0]) / math.log(SPAN[1] / SPAN[0])
        down = (high - level) / (high - low)
        x, y = box["x"] + across * box["width"], box["y"] + down * box["height"]
        return outer["x"] + x, outer["y"] + y

    def click(self, *places):
        for place in places:
            self.page.mouse.click(*self.pixel(*place))

    def press(self, keys):
        for key in keys.split():
            self.page.keyboard.press(key)

    def fill(self, label, text):
        self.root.get_by_label(label, exact=True).fill(text)
        self.press("Enter")

    def load(self, line):
        self.fill("A line to load", line)

    def button(self, name):
        self.root.get_by_role("button", name=name).click()

    def text(self, selector):
        return self.root.locator(selector).text_content()

    @property
    def line(self):
        return self.root.locator("#line").input_value()

    @property
    def points(self):
        return ast.literal_eval(self.line.partition(" = ")[2])


@pytest.fixture
def address(tmp_path):
    path = tmp_path / "sketchpad.html"
    path.write_text(pad_page(AXES), encoding="utf-8")
    return path.as_uri()


@pytest.fixture
def pad(page, address):
    trouble = []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("request", lambda request: request.url == address or trouble.append(request.url))
    page.goto(address)
    yield Pad(page)
    assert trouble == []


def cell_output(source):
    shell = InteractiveShell.instance()
    try:
        with warnings.catch_warnings(action="error"), capture_output() as captured:
            exec(source, {})
    finally:
        shell.clear_instance()
    assert captured.stdout + captured.stderr == ""
    (output,) = captured.outputs
    return output.data["text/html"]


def test_only_a_sketch_has_axes():
    assert sketch_axes("q1_gain", "Gain", Number(3)) is None


def test_the_pad_is_the_same_for_different_keys():
    other = [
        sketch_axes("q4_magnitude", "Magnitude", MAGNITUDE.with_key("7(s+1)/(s(s+30))")),
        sketch_axes("q4_phase", "Phase", PHASE.with_key("(2-s)/((s+1)(s+30))")),
    ]
    assert pad_page(other) == pad_page(AXES)
    assert pad_cell(other) == pad_cell(AXES)


def test_the_axes_widen_to_hold_a_steep_sketch():
    assert sketch_axes("q1_m", "", MAGNITUDE.with_key("1/(s+1)^3")).limits == (-200, 80)
    assert sketch_axes("q1_p", "", PHASE.with_key("1/(s+1)^4")).limits == (-450, 90)


def test_rough_clicks_snap_to_a_sketch_that_earns_full_marks(pad):
    assert pad.line == "q4_magnitude = ..."
    pad.click((0.102, 20.6), (5.2, 21.5), (980, -24))
    assert pad.line == "q4_magnitude = [(0.1, 20), (5, 20), (1000, -26)]"
    assert "slope in −20 dB/decade" in pad.text("#readout")
    assert MAGNITUDE.mark(pad.points).status == "right"

    pad.page.get_by_role("tab", name="Phase").click()
    pad.axes = AXES[1]
    pad.click((0.1, 2), (0.52, -3), (48, -86), (1000, -93))
    assert pad.line == "q4_phase = [(0.1, 0), (0.5, 0), (50, -90), (1000, -90)]"
    assert PHASE.mark(pad.points).status == "right"


def test_the_keyboard_draws_moves_and_deletes(pad):
    pad.page.get_by_role("application", name="Plot for Magnitude").focus()
    pad.press("Shift+ArrowUp Enter Shift+ArrowRight" + " ArrowRight" * 6 + " Enter")
    pad.press("End Shift+ArrowDown Enter")
    assert pad.points == [(0.1, 20), (5, 20), (1000, -26)]
    assert "Point placed. ω = 1000 rad/s" in pad.text("#spoken")
    assert MAGNITUDE.mark(pad.points).status == "right"
    pad.press("p Enter ArrowRight ArrowUp Enter")
    assert pad.points[1] == (6, 22)
    pad.press("Enter ArrowUp Escape")
    assert pad.points[1] == (6, 22)
    pad.press("n Delete")
    assert pad.points == [(0.1, 20), (6, 22)]
    pad.press("Control+z Control+z")
    assert pad.points == [(0.1, 20), (5, 20), (1000, -26)]


def test_points_are_dragged_deleted_and_brought_back(pad):
    pad.load("[(0.1, 20), (5, 20), (1000, -26)]")
    pad.page.mouse.move(*pad.pixel(5, 20))
    pad.page.mouse.down()
    pad.page.mouse.move(*pad.pixel(30, 21), steps=3)
    pad.page.mouse.up()
    assert pad.points == [(0.1, 20), (30, 20), (1000, -26)]
    pad.page.mouse.dblclick(*pad.pixel(30, 20))
    assert pad.points == [(0.1, 20), (1000, -26)]
    pad.button("Clear")
    for _ in range(3):
        pad.button("Undo")
    assert pad.points == [(0.1, 20), (5, 20), (1000, -26)]
    pad.button("Redo")
    pad.page.reload()
    assert pad.points == [(0.1, 20), (30, 20), (1000, -26)]


def test_snapping_can_be_switched_off(pad):
    pad.page.get_by_label("Snap").uncheck()
    pad.click((1.25, 33))
    assert pad.points[0] == pytest.approx((1.25, 33), rel=0.02)


def test_exact_values_are_typed_and_bad_ones_refused(pad):
    for omega, label, value in [("0,1", "Level of", "−13.5"), ("10", "Or the slope up to", "-60")]:
        pad.page.get_by_label("Frequency of a new point").fill(omega)
        pad.fill(f"{label} a new point", value)
    assert pad.points == [(0.1, -13.5), (10, -133.5)]
    assert "−160" in pad.text("#plot")
    pad.fill("Slope up to point 2", "20")
    pad.fill("Frequency of point 2", "12.5")
    for bad in ("0", "0.1", "1,000", "ten"):
        pad.fill("Frequency of point 2", bad)
        assert pad.page.locator("#notice.fault").is_visible()
    assert pad.points == [(0.1, -13.5), (12.5, 26.5)]
    pad.button("Delete point 1")
    assert pad.points == [(12.5, 26.5)]


def test_a_pasted_line_goes_to_its_own_tab_and_a_bad_one_changes_nothing(pad):
    line = "q4_phase = [(0.1, 0), (0.5, 0), (50, -90)]"
    pad.load(line)
    assert pad.line == line
    for bad in ("[(0, 1), (2, 3)]", "[(1, 2), (3, x)]", "[(1, 1e300)]"):
        pad.load(bad)
        assert "cannot be loaded" in pad.text("#notice")
    assert pad.line == line


def test_a_finger_draws_on_a_phone(browser, address):
    size = {"width": 390, "height": 800}
    with browser.new_context(viewport=size, has_touch=True, is_mobile=True) as context:
        pad = Pad(context.new_page())
        pad.page.goto(address)
        pad.page.touchscreen.tap(*pad.pixel(0.1, 20))
        touch = context.new_cdp_session(pad.page)
        for kind, places in [
            ("Start", [(1, 50)]),
            ("Move", [(3, 30)]),
            ("Move", [(5, 20)]),
            ("End", []),
        ]:
            fingers = [dict(zip("xy", pad.pixel(*place), strict=True)) for place in places]
            touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": fingers})
        pad.page.touchscreen.tap(*pad.pixel(1000, -26))
        assert pad.points == [(0.1, 20), (5, 20), (1000, -26)]
        assert pad.page.evaluate("document.documentElement.scrollWidth") <= size["width"]


@pytest.mark.parametrize("frame", ["<iframe", '<iframe sandbox="allow-scripts"'])
def test_the_cell_shows_a_pad_whose_line_can_be_copied(page, tmp_path, frame):
    notebook = tmp_path / "notebook.html"
    output = cell_output(pad_cell(AXES)).replace("<iframe", frame)
    notebook.write_text(f'<meta charset="utf-8">{output}<textarea></textarea>', encoding="utf-8")
    page.goto(notebook.as_uri())
    pad = Pad(page, page.frame_locator("iframe"))
    pad.load("[(0.1, 20), (5, 20)]")
    pad.click((1000, -26))
    pad.button("Copy the line")
    assert pad.text("#notice").startswith("Copied.")
    page.locator("textarea").focus()
    pad.press("Control+v")
    assert page.locator("textarea").input_value() == f"q4_magnitude = {MAGNITUDE.source}"


def test_the_cell_is_short_and_fenced():
    lines = pad_cell(AXES).splitlines()
    assert (lines[0].partition(":")[0], lines[-1]) == ("# >>> polemark", "# <<< polemark")
    assert len(lines) <= 16


def test_a_title_stays_text(page):
    title = "</script><img src=x onerror=alert(1)> \"a\" 'b' \\ {c} & ω\n# <<< polemark"
    source = pad_cell([sketch_axes("q1_m", title, MAGNITUDE)])
    assert source.splitlines().count("# <<< polemark") == 1
    page.set_content(cell_output(source))
    assert page.frame_locator("iframe").get_by_role("tab").text_content() == title
