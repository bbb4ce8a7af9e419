"""The built wheel, away from the checkout, holds everything and runs the demo."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
FOLDERS = ("solver", "answers", "templates", "problem_bank", "generator", "grader", "cli")

pytestmark = pytest.mark.xdist_group("wheel")


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    source, site = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("site")
    for name in FOLDERS:
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in "pyproject.toml", "README.md":
        shutil.copy(ROOT / name, source)
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation"]
    subprocess.run(build, cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(source.glob("dist/*.whl"))) as wheel:
        wheel.extractall(site)
    return site


def files_under(root):
    paths = (path for name in FOLDERS for path in (root / name).rglob("*.*"))
    return {path.relative_to(root) for path in paths if "__pycache__" not in path.parts}


def test_the_wheel_holds_every_file_under_one_import_name(unpacked):
    assert files_under(unpacked / "polemark") == files_under(ROOT)
    assert [path.name for path in unpacked.iterdir() if "dist-info" not in path.name] == [
        "polemark"
    ]


def test_the_wheel_runs_the_demo(unpacked, tmp_path):
    script = "import polemark.cli.main as cli; print(cli.__file__); cli.main()"
    environment = os.environ | {"PYTHONPATH": str(unpacked)}
    command = [sys.executable, "-c", script, "demo"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith(str(unpacked))
    assert "22 graded, 1 review, 1 missing" in done.stdout
    to_open = [line.split()[-1] for line in done.stdout.partition("Open these:\n")[2].splitlines()]
    assert len(to_open) >= 4
    assert all((tmp_path / path).exists() for path in to_open)
