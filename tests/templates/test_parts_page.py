import subprocess
import sys
from pathlib import Path


def test_an_alternative_to_a_union_has_a_line_of_its_own(page, tmp_path):
    polemark, path = Path(sys.executable).with_name("polemark"), tmp_path / "preview.html"
    subprocess.run([polemark, "preview", "root-locus-rules", "--html", path], check=True)
    page.goto(path.as_uri())
    facts = page.locator("dl.facts", has_text="Also right").first
    answer, other = (
        facts.locator(f'dt:text-is("{title}") + dd').text_content()
        for title in ("Answer", "Also right")
    )
    assert {"≤" in answer, "≤" in other} == {True, False}
    assert answer.count(" or ") == other.count(" or ")
