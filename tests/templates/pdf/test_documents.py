import io
from dataclasses import replace

import pytest
from plain_pdf import compile_pdf, to_typst
from pypdf import PdfReader
from sample_exam import EXAM, ROUTH, STATE

from polemark.solver.errors import InputError
from polemark.templates.markdown import math_faults
from polemark.templates.pdf import (
    Box,
    Paper,
    Part,
    Question,
    SketchGrid,
    combine,
    default_formula_sheet,
    exam_papers,
    marking_keys,
    worked_solutions,
)

PAPER = Paper("B", [ROUTH, STATE])


def pages(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf.data)).pages]


def test_a_paper_has_a_cover_numbered_pages_and_no_answers():
    [pdf] = exam_papers(EXAM, [PAPER])
    texts = pages(pdf)
    assert pdf.warnings == ()
    for words in ("ME 301", "90 minutes", "Student ID", "21.5", f"has {pdf.pages} pages"):
        assert words in texts[0]
    for number, text in enumerate(texts, 1):
        assert "Version B" in text
        assert f"Page {number} of {len(texts)}" in text
    assert "rad/s" in texts[1]
    assert not any(secret in " ".join(texts) for secret in ("2.236", "Forgot", "Routh", "slower"))


@pytest.mark.parametrize(("size", "width"), [("a4", 595.3), ("letter", 612)])
def test_the_formula_sheet_takes_one_page_of_either_size(size, width):
    exam = replace(EXAM, paper_size=size, formula_sheet=default_formula_sheet())
    [pdf] = exam_papers(exam, [Paper("A", [])])
    assert (pdf.pages, pdf.warnings, math_faults(exam.formula_sheet)) == (2, (), [])
    assert "State space" in pages(pdf)[1]
    assert PdfReader(io.BytesIO(pdf.data)).pages[1].mediabox.width == pytest.approx(width, abs=0.1)


def test_a_prompt_shares_its_page_with_its_box():
    parts = [Part(f"Prompt{n}x", 1, Box(unit=f"unit{n}x"), working_cm=n % 9) for n in range(24)]
    [pdf] = exam_papers(EXAM, [Paper("A", [Question("Many", "Words. " * 300, parts)])])
    texts = pages(pdf)
    for n in range(24):
        [page] = [text for text in texts if f"Prompt{n}x" in text]
        assert f"unit{n}x" in page
        assert "Question 1" in page


def test_each_paper_in_the_print_file_starts_on_a_fresh_sheet():
    papers = [Paper("A", [ROUTH, ROUTH]), Paper("B", [ROUTH]), Paper("C", [STATE])]
    texts = pages(combine([compile_pdf("A note"), *exam_papers(EXAM, papers)]))
    covers = [index for index, text in enumerate(texts) if "Page 1 of" in text]
    assert len(covers) == 3
    assert all(index % 2 == 0 for index in covers)
    assert "Page 4 of 4" in texts[covers[1] - 1]


def test_names_and_titles_stay_text():
    name = '#panic() *Zoë* $x$ [a] "b" \\ // <c> @d'
    paper = Paper("A", [replace(ROUTH, title=name)], student_name=name, student_id="s_1_")
    for document in (exam_papers, marking_keys, worked_solutions):
        [pdf] = document(replace(EXAM, title=name), [paper])
        assert pages(pdf)[0].count(name) >= 2
        assert "s_1_" in pages(pdf)[0]


def test_a_character_that_no_font_has_is_named():
    [pdf] = exam_papers(EXAM, [Paper("A", [], student_name="Zoë Σ \U0010fffc", student_id="s07")])
    [warning] = pdf.warnings
    assert "s07" in warning
    assert warning.count("U+") == warning.count("U+10FFFC") == 1


def test_a_key_shrinks_to_one_page_until_it_would_be_illegible():
    usual, long, huge = marking_keys(EXAM, [Paper("A", [ROUTH] * n) for n in (1, 10, 25)])
    assert (usual.pages, long.pages) == (1, 1)
    assert huge.pages > 1
    assert " ".join(pages(huge)).count("Forgot the last row") == 25
    for words in ("2.191 to 2.281 rad/s", "1.5", "Follow-through"):
        assert words in pages(usual)[0]


def test_solutions_hold_the_working_and_the_answers():
    [pdf] = worked_solutions(EXAM, [PAPER])
    text = " ".join(pages(pdf))
    assert all(words in text for words in ("The Routh array is", "2.236", "The loop", "slower"))


def test_a_damaged_figure_is_reported_with_its_paper():
    question = Question("Sketch", "", [Part("Draw.", 1, SketchGrid("<svg"))])
    with pytest.raises(InputError, match="paper of version C"):
        list(exam_papers(EXAM, [Paper("C", [question])]))


def test_bad_latex_is_printed_as_its_source_with_a_warning():
    [pdf] = exam_papers(EXAM, [Paper("A", [replace(ROUTH, statement=r"Take $\omgea$.")])])
    assert r"\omgea" in pages(pdf)[1]
    assert r"\omgea" in pdf.warnings[0]


def test_words_in_markdown_and_in_formulas_are_never_code():
    [markup] = to_typst([r'#panic() // a @b <c> $\text{") #panic() ("} \operatorname{"#d}$'])
    [text] = pages(compile_pdf(markup))
    assert "#panic() // a @b <c>" in text
    assert '") #panic() ("' in text


def test_the_parts_of_a_long_question_are_spread_evenly():
    parts = [Part(f"Prompt{n}x", 1, working_cm=2) for n in range(6)]
    [pdf] = exam_papers(EXAM, [Paper("A", [Question("Six", "Short.", parts)])])
    assert [text.count("Prompt") for text in pages(pdf)[1:3]] == [3, 3]
