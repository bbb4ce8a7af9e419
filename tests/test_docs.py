import importlib
import re
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_the_bank_page_is_up_to_date():
    script = runpy.run_path(str(ROOT / "docs/make_bank_page.py"))
    assert script["bank_page"]() == text("docs/bank.md"), "run `make docs`"


def test_the_authoring_guide_shows_the_file_that_new_writes():
    assert text("generator/starter/problem.txt") in text("docs/authoring.md")


@pytest.mark.parametrize("module", ["problem_bank", "answers", "solver", "templates.figures"])
def test_the_reference_lists_the_public_names(module):
    row = re.search(rf"^\| `polemark\.{module}` \|(.*)", text("docs/reference.md"), re.MULTILINE)
    assert re.findall(r"`(\w+)`", row[1]) == importlib.import_module(f"polemark.{module}").__all__


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([\w./-]+\.(?:md|png))[#)]", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
