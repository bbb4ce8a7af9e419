import json
import subprocess

import pypandoc
import pytest
from hypothesis import given
from hypothesis import strategies as st

from polemark.templates.markdown import escape, math_faults, parse

FRAGMENTS = [
    *"$\\`*_[]()<>&#|~^{}!:@.-+= \n1a",
    *["$$", "www.", "http://", "<b>", "&amp;", "![", "](", "\\(", "1.", "---", "a@b.org"],
]
AWKWARD = [
    "$x$ and $$y$$",
    "[a](https://example.org) ![b](c) <https://example.org> www.example.org a@example.org",
    "<script>alert(1)</script> &lt; \\begin{a} \\(x\\)",
    "# *a* _b_ ~~c~~ ^d^ `e` @f |g| {.h}",
    "1. one",
    "A. Student",
    "- two",
    "% title",
]


@given(st.lists(st.sampled_from(FRAGMENTS), min_size=1).map("".join).filter(str.strip))
def test_escaped_text_reads_back_as_the_same_words(text):
    opening, inline, _ = parse(escape(text))
    assert opening.type == "paragraph_open"
    assert {token.type for token in inline.children} <= {"text", "code_inline"}
    assert "".join(token.content for token in inline.children) == " ".join(text.split())


@pytest.mark.parametrize("dialect", ["markdown-smart+autolink_bare_uris", "gfm"])
def test_pandoc_finds_no_markup_in_escaped_text(dialect):
    output = subprocess.check_output(
        [pypandoc.get_pandoc_path(), "--from", dialect, "--to", "json"],
        input="\n\n".join(map(escape, AWKWARD)).encode(),
    )
    for text, block in zip(AWKWARD, json.loads(output)["blocks"], strict=True):
        assert block["t"] == "Para"
        assert {inline["t"] for inline in block["c"]} <= {"Str", "Space", "Code"}, text


def test_escape_leaves_ordinary_names_alone_and_drops_control_characters():
    assert escape("Zoë O'Neil-王 (2nd try), 3.5") == "Zoë O'Neil-王 (2nd try), 3.5"
    assert escape("a\x1b\u202eb\ud800") == "ab"


@pytest.mark.parametrize(
    ("markdown", "reason"),
    [
        (r"$\omgea$", r"\omgea is not a known command"),
        (r"$\frac{1}$", "argument is missing"),
        (r"$\frac{1}{2$", "never closed"),
        ("$a}$", "closes nothing"),
        (r"$\left( a$", "missing right"),
        ("$5%$", r"write \%"),
        ("$a & b$", "& belongs"),
        (r"$$\begin{array}{c}1\end{array}$$", "Markdown table"),
        (r"$$\begin{aligned} a &= b$$", "do not match"),
        (r"| a |" "\n|-|\n" r"| $\href{a}{b}$ |", "not allowed"),
        (r"the \omega_n$ here", "outside a formula"),
        ("$" + r"\sqrt{" * 50 + "1" + "}" * 50 + "$", "too deeply"),
    ],
)
def test_faults_say_what_is_wrong(markdown, reason):
    [fault] = math_faults(markdown)
    assert reason in fault


def test_sound_formulas_have_no_faults():
    assert not math_faults(
        r"$\arg G = -90^\circ$, $16\%$, $\bigl\{ \text{50\% \& more} \bigr\}$ and `\foo`"
        "\n\n$$\n\\begin{aligned} a &= 1 \\\\[2pt] b &= 2 \\\\ \\end{aligned}\n$$"
    )


def test_a_formula_that_a_list_cuts_in_two_is_a_fault():
    assert "not closed" in math_faults("So\n$$a = b\n+ c$$")[0]
    assert math_faults(r"It costs \$5.") == []
