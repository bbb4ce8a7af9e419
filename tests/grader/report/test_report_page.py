from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest
from marked_course import ABSENT, COPIER, MARKUP, NAMES, SOURCE, UNREADABLE, marked_course

from polemark.generator.workers import Workers
from polemark.grader.grading import regrade
from polemark.grader.manual import manual_path
from polemark.grader.report.analysis import PartSummary
from polemark.grader.results import Standing


@pytest.fixture
def homework(tmp_path):
    return marked_course(tmp_path)


@pytest.fixture
def report(homework, page):
    page.goto((homework.results / "report.html").as_uri())
    return page


def test_the_review_queue_comes_first_and_text_stays_text(report):
    queue = report.locator("section").first
    assert queue.locator("h2").inner_text() == "For review"
    assert queue.locator(".entry").count() == 3
    # As a name, as a typed answer, in a written answer and as a file's name.
    assert queue.inner_text().count(MARKUP) >= 4
    assert report.locator("img, script").count() == 0
    assert NAMES[ABSENT] in queue.locator(".names").inner_text()
    assert report.locator("#class tbody tr").count() == len(NAMES)
    assert "Nothing was run." in report.locator("#confinement").inner_text()

    match = report.locator("#matches .entry").inner_text()
    assert match.index(COPIER) < match.index("match the key of") < match.index(SOURCE)


def test_every_link_leads_to_a_file(report, homework):
    addresses = report.eval_on_selector_all("a", "links => links.map(link => link.href)")
    paths = {Path(url2pathname(urlparse(address).path)) for address in addresses}
    assert all(path.exists() for path in paths)
    assert paths >= {
        homework.results / "feedback" / f"{UNREADABLE}.html",
        homework.results / "submissions" / UNREADABLE / "hw1.ipynb",
        homework.private / "solutions" / f"{UNREADABLE}.html",
    }


def test_the_lines_offered_empty_the_queue(report, homework):
    lines = report.locator(".line").all_inner_texts()
    with manual_path(homework).open("a", encoding="utf-8") as file:
        file.writelines(f"{line.replace('POINTS', '2')}\n" for line in lines)
    book = regrade(homework, Workers(1)).gradebook
    assert book.having(Standing.REVIEW) == []
    assert book.results[UNREADABLE].score == 9
    report.reload()
    assert report.locator("#review .entry").count() == 0


def test_a_remark_on_a_part_stands_under_its_name(tmp_path, page, monkeypatch):
    monkeypatch.setattr(PartSummary, "remark", "Says little about the rest.")
    page.set_viewport_size({"width": 1000, "height": 800})
    page.goto((marked_course(tmp_path).results / "report.html").as_uri())
    remark = page.locator("#parts td:first-child").get_by_text("Says little").first
    assert remark.bounding_box()["height"] < 50
    assert page.locator("#parts .scroll").evaluate("box => box.scrollWidth <= box.clientWidth")
