import io
from xml.etree import ElementTree

import pytest
from fontTools.ttLib import TTFont
from hypothesis import given, settings
from hypothesis import strategies as st

from polemark.templates.formulas.font import math_font
from polemark.templates.html import render_page, to_fragment, to_html, to_inline_html
from polemark.templates.terminal import to_terminal

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="2000" height="100"></svg>'
LATEX = [
    *"{}^_&<>\"'|(]x1 ",
    *[r"\frac", r"\sqrt", r"\text{", r"\left", r"\right", r"\big", r"\\", r"\hspace{", r"\mathrm"],
    *[r"\begin{aligned}", r"\end{aligned}", r"\begin{bmatrix}", r"\end{bmatrix}", r"\hat"],
    *[r"\href{a}", r"\color{", "<script>", "&#x3C;", '" onclick="', r"\operatorname{", r"\over"],
]


def show(page, markdown, figures=None):
    """The base page with `markdown` as its body."""
    body = to_html(markdown, figures) + to_html("$x$")
    html = render_page("base").replace("<main>", f"<main>{to_fragment(body)}")
    page.set_content(html)
    page.evaluate("document.fonts.ready")


def edges(page, selector, side):
    return page.eval_on_selector_all(
        selector, f"all => all.map(one => one.getBoundingClientRect().{side})"
    )


@settings(max_examples=400)
@given(st.lists(st.sampled_from(LATEX), min_size=1, max_size=9).map("".join))
def test_no_formula_raises_or_brings_in_markup(latex):
    html = str(to_html(f"a ${latex}$")).replace("&nbsp;", " ")
    for element in ElementTree.fromstring(html).iter():
        assert element.tag in ("p", "code", "span", "em") or element.tag.startswith("m")
        assert not any(name.startswith(("on", "href", "src")) for name in element.attrib)
    assert to_terminal(f"a $${latex}$$").startswith("a")


@pytest.mark.parametrize(
    "markdown",
    [
        "<script>alert(1)</script>",
        "![a](https://example.org/a.png)",
        "[a](javascript:alert(1))",
        r"$\text{</math><img src=x>}$",
        r"$\href{https://example.org}{a}$",
    ],
)
def test_nothing_becomes_a_script_an_image_or_a_link(markdown):
    assert not any(tag in to_html(markdown) for tag in ("<script", "<img", "<a ", "href="))


def test_bad_latex_shows_as_its_source():
    assert to_inline_html(r"$\frac{1<}$") == r'<code class="bad-math">\frac{1&lt;}</code>'


def test_bold_letters_degrees_and_text_are_real_characters():
    html = to_html(r"$\mathbf{A} 30^\circ \text{a\_b \{\$}$")
    assert all(text in html for text in ("𝐀", "°", "a_b&nbsp;{$"))


def test_aligned_equations_share_their_equals_sign(page):
    show(page, r"$$\begin{aligned} a + b + c &= 1 \\ d &= 2 + 3 + 4 \end{aligned}$$")
    first, second = edges(page, "mo:text-is('=')", "left")
    assert first == pytest.approx(second, abs=0.5)
    first, second = edges(page, "mi:text-is('c'), mi:text-is('d')", "right")
    assert first == pytest.approx(second, abs=0.5)


def test_brackets_stretch_only_round_what_is_tall(page):
    show(page, r"$$(s) \left(s^{2^2}\right) \begin{pmatrix} 1 \\ 2 \\ 3 \end{pmatrix}$$")
    plain, powers, matrix = edges(page, "mo:text-is('(')", "height")
    assert powers == plain
    assert matrix > 2.5 * plain


def test_a_sign_sits_closer_than_a_subtraction(page):
    show(page, "$a = -1 - 2$")
    ends, starts = edges(page, "mo:text-is('−')", "right"), edges(page, "mn", "left")
    assert starts[0] - ends[0] < 0.5
    assert starts[1] - ends[1] > 3


def test_a_page_fits_a_phone_with_its_font_and_loads_nothing(page):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.set_viewport_size({"width": 340, "height": 600})
    polynomial = " + ".join(f"{n}s^{n}" for n in range(2, 20))
    table = "|" + " wide |" * 12 + "\n|" + "-|" * 12
    show(page, f"${polynomial}$\n\n![The $G$ plot](figure:a)\n\n{table}", {"a": SVG})
    assert page.evaluate("document.documentElement.scrollWidth") == 340
    assert page.evaluate("[...document.fonts].map(font => font.status)") == ["loaded"]
    assert page.evaluate("document.querySelector('.figure img').naturalWidth") == 2000
    assert page.inner_text(".caption").startswith("The")
    assert [url for url in requests if not url.startswith("data:")] == []


def test_the_policy_stops_scripts(page):
    script = "<script>document.title = 'ran'</script>"
    page.set_content(render_page("base.html.j2").replace("<main>", f"<main>{script}"))
    assert page.title() == "Polemark"


def test_a_fragment_styles_nothing_outside_itself(page):
    look = "e => JSON.stringify([getComputedStyle(e).margin, getComputedStyle(e).fontSize])"
    page.set_content("<h2 id='outside'>a</h2>")
    before = page.eval_on_selector("#outside", look)
    page.set_content("<h2 id='outside'>a</h2>" + to_fragment(to_html("## b")))
    assert page.eval_on_selector("#outside", look) == before
    assert page.eval_on_selector(".polemark h2", look) != before
    assert "<b>" not in to_fragment("<b>")


def test_the_font_is_small_has_its_math_table_and_survives_a_bad_cache(tmp_path):
    font = math_font(tmp_path)
    assert len(font) < 70_000
    assert "MATH" in TTFont(io.BytesIO(font))
    [kept] = tmp_path.iterdir()
    kept.write_bytes(font[:100])
    assert math_font(tmp_path) == kept.read_bytes() == font
    assert math_font(kept / "not a folder") == font
