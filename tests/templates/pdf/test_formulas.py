import shutil
import subprocess
import unicodedata
from xml.etree import ElementTree

import pytest
from plain_pdf import compile_pdf, to_typst

pytestmark = pytest.mark.skipif(not shutil.which("pdftotext"), reason="Poppler is not installed")

PRINTED = {
    r"-135^\circ": "−135°",
    r"a \cap \partial b": "a∩∂b",
    r"\langle a \rangle \oplus b": "⟨a⟩⊕b",
    r"1{,}000\,\mathrm{rad/s}": "1,000rad/s",
    r"\operatorname{Re} s \le 0": "Res≤0",
    r"\left. a \right| \left\{ b \right.": "a|{b",
    r"a\!b \phantom{-} \bigl[ c \bigr]": "ab[c]",
    r"\boxed{K > 1}": "K>1",
    r"16\% \frac{}{}": "16%",
}


def words(markdown):
    """Each word of the PDF with its place, as Poppler finds them."""
    pdf = compile_pdf("\n\n".join(to_typst(markdown)))
    found = subprocess.check_output(["pdftotext", "-bbox", "-", "-"], input=pdf.data)
    return ElementTree.fromstring(found).findall(".//{*}word")


def test_formulas_print_the_symbols_that_latex_would():
    text = "".join(word.text for word in words([f"next ${latex}$" for latex in PRINTED]))
    printed = unicodedata.normalize("NFKC", text).split("next")[1:]
    assert [sorted(formula) for formula in printed] == [sorted(s) for s in PRINTED.values()]


def test_nothing_long_runs_into_the_margin():
    terms = " + ".join(f"{n}s^{{{n}}}" for n in range(1, 30))
    table = "|" + " $123456K$ |" * 14 + "\n|" + "-|" * 14
    aligned = rf"$$\begin{{aligned}} p &= {terms} \end{{aligned}}$$"
    found = words([f"$${terms}$$", rf"a $\frac{{{terms}}}{{2}}$", f"${terms}$", table, aligned])
    assert len(found) > 100
    margin, page_width = 70, 595.3
    assert min(float(word.get("xMin")) for word in found) > margin - 1
    assert max(float(word.get("xMax")) for word in found) < page_width - margin + 1
