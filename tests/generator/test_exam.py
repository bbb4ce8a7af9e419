import itertools
import re

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader
from small_course import snapshot
from small_exam import WITH_ESSAY, SmallExam, pages_of

from polemark.generator.exam.answer_sheet import columns_of
from polemark.generator.exam.paper import paper_question
from polemark.generator.freezing import freeze
from polemark.generator.generate import keys_of
from polemark.generator.plan import plan_of
from polemark.generator.sheet import Sheet, lone_question
from polemark.generator.workers import Workers
from polemark.grader.answer_sheet.cells import read_cell
from polemark.problem_bank.catalogue import Catalogue
from polemark.solver.errors import InputError
from polemark.templates import pdf

ROUTH = '[[problems]]\nid = "routh-gain-range"\n'


def test_versions_are_printed_with_their_keys_kept_private(tmp_path):
    course = SmallExam(tmp_path, WITH_ESSAY + "[exam]\nduration = 90\nformula_sheet = true\n")
    printed = course.print(versions=2, paper_size="Letter")
    handouts = sorted(path.name for path in (tmp_path / "handouts").rglob("*.*"))
    assert handouts == ["all-versions.pdf", "version-A.pdf", "version-B.pdf"]
    assert list(keys_of(course.assignment)) == ["A", "B"]
    assert PdfReader(printed.print_file).pages[0].mediabox.width == 8.5 * 72
    papers = [pages_of(files.paper) for files in printed.files]
    assert pages_of(printed.print_file) == papers[0] + papers[1]
    for label, pages, files in zip("AB", papers, printed.files, strict=True):
        assert len(pages) % 2 == 0
        assert all(f"Version {label}" in page for page in pages)
        assert re.search("90 minutes.*A calculator is allowed.*within 2%", pages[0])
        cost = 7 * course.area(label)
        (key,) = pages_of(files.key)
        assert re.search(rf"\b{cost}\b.*{0.98 * cost:.4g}", key)
        assert not re.search(rf"\b{cost}\b", " ".join(pages[1:3]))
    assert course.print().versions == ["A", "B"]


def test_versions_differ_on_every_number_and_stay_as_more_are_added(tmp_path):
    course = SmallExam(tmp_path)
    first = freeze(course.assignment, Workers(1), versions="ABCD").release.versions
    later = freeze(course.assignment, Workers(1), versions="ABCDEFGHIJKL").release.versions
    assert first.items() <= later.items()
    areas = sorted(map(course.area, later))
    assert all(high > 1.02 * low for low, high in itertools.pairwise(areas))


def test_a_personal_paper_matches_the_notebook_and_keeps_its_name_as_text(tmp_path):
    course = SmallExam(tmp_path)
    course.write("roster.csv", "id,name\ns1,Sample #Studént *01* $x$ \U000f0001\n")
    course.generate()
    code, printed = course.sheet("s1").code, course.print()
    cover, question, *_ = pages_of(tmp_path / "handouts/hw1/s1/hw1.pdf")
    assert code in cover
    assert "Sample #Studént *01* $x$" in cover
    assert str(course.sheet("s1").questions[0].variant.parameters["width"]) in question
    assert "U+F0001" in printed.warnings[0]
    course.write("assignments/hw1.toml", WITH_ESSAY.replace("points = 10", "points = 20"))
    course.print(force=True)
    assert "20 points" in course.handout("s1").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("addition", "options", "message"),
    [
        ("", {"no_calculator": True}, "problem 1: rectangle .* without a calculator"),
        ('[exam]\nformula_sheet = "sheet.md"\n', {}, "there is no file sheet.md"),
        ("", {"versions": 27}, "1 to 26 versions"),
    ],
)
def test_a_failure_comes_before_anything_is_written(tmp_path, addition, options, message):
    course = SmallExam(tmp_path, WITH_ESSAY + addition)
    before = sorted(tmp_path.rglob("*"))
    with pytest.raises(InputError, match=message):
        course.print(**options)
    assert sorted(tmp_path.rglob("*")) == before


def test_no_calculator_holds_once_it_is_released(tmp_path):
    course = SmallExam(tmp_path, ROUTH)
    printed = course.print(versions=1, no_calculator=True)
    assert "No calculator" in pages_of(printed.files[0].paper)[0]
    plan = printed.frozen.release.plan
    assert plan_of(course.assignment, plan) == plan
    course.write("assignments/hw1.toml", "no_calculator = false\n" + ROUTH)
    assert plan_of(course.assignment, plan).changes_from(plan) == ["no_calculator"]


def test_a_sheet_that_was_typed_in_is_never_replaced(tmp_path):
    course = SmallExam(tmp_path)
    workbook, table = course.print(versions=1).answer_sheets.current
    page = load_workbook(workbook).worksheets[0]
    assert [cell.value for cell in page[1][2:6]] == ["version", "q1_area", "q1_cost", "q2_written"]
    assert {cell.number_format for row in page["C2:F4"] for cell in row} == {"@"}
    course.fill_in(table, s001={"version": "A", "q1_area": "12"})
    typed = table.read_bytes()
    assert course.print().answer_sheets.current == [workbook, table]
    course.append("assignments/hw1.toml", '[[problems]]\nwritten = "How?"\n')
    sheets = course.print(force=True).answer_sheets
    assert (sheets.kept, snapshot(tmp_path)[table]) == ([table], typed)
    assert [path.name for path in sheets.current] == ["answer-sheet.xlsx", "answer-sheet-2.csv"]
    assert "q3_written" in sheets.current[1].read_text(encoding="utf-8")
    assert (tmp_path / "private/hw1/history/revision-1/keys/version-A.pdf").exists()


def test_every_form_typesets_and_its_printed_key_can_be_typed_in():
    bank = Catalogue()
    drawn = [lone_question(bank[id].sample(2, form)) for id in bank.ids for form in bank[id].forms]
    for question in drawn:
        columns = columns_of(Sheet("", (question,)))
        for item in question.items:
            text = item.part.key.source.strip('"')
            typed = read_cell(text, item.variable, columns[item.variable], is_date=False)
            assert item.part.mark(typed.value).score == 1, text
    questions = [paper_question(question, 0.02) for question in drawn]
    texts = [text for q in questions for text in (q.statement, *(p.prompt for p in q.parts))]
    assert not [text for text in texts if re.search(r"quotes|Python|\bcell\b|notebook|`", text)]
    # The solutions hold every statement, prompt and answer, and here the keys' other texts too.
    keys = [part.key for question in questions for part in question.parts]
    rest = [key.accepted for key in keys] + [m.answer for key in keys for m in key.mistakes]
    questions.append(pdf.Question("Keys", "\n\n".join(dict.fromkeys(rest)), []))
    (document,) = pdf.worked_solutions(pdf.Exam("Control", "Bank"), [pdf.Paper("A", questions)])
    assert document.warnings == ()
