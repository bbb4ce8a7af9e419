"""The files that notebook code may read: the system's programs, Python and its packages."""

import site
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

_SYSTEM = ("/usr", "/bin", "/lib", "/lib64", "/nix/store", "/etc/alternatives", "/etc/fonts")
_SETTINGS = ("/etc/ld.so.cache", "/etc/localtime", "/etc/matplotlibrc")
_IN_PREFIX = ("lib", "lib64", "bin", "share", "pyvenv.cfg")
DEVICES = tuple(Path("/dev", name) for name in ("null", "zero", "random", "urandom"))


@dataclass(frozen=True)
class View:
    """`trees` are readable with all that is in them. `links` maps symbolic links to their targets.
    `listed` are folders of packages that had a hidden folder cut out of them."""

    trees: list[Path]
    links: dict[Path, Path]
    listed: list[Path]


def view_without(hidden: Iterable[Path]) -> View:
    """The nearest enclosing rule wins: a course inside Python's prefix is hidden, and a virtual
    environment inside the course is readable."""
    hidden = [path.resolve() for path in hidden]
    wanted = {path: path.resolve() for path in _wanted() if path.exists()}
    pieces = {piece for path in wanted.values() for piece in _cut_round(path, hidden)}
    links = {path: path.readlink() for path in pieces if path.is_symlink()}
    links |= {path: real for path, real in wanted.items() if path != real}
    solid = {path for path in pieces if not path.is_symlink()}
    trees = sorted(path for path in solid if solid.isdisjoint(path.parents))
    searched = {Path(entry).resolve() for entry in sys.path} & set(wanted.values())
    return View(trees, links, sorted(searched - pieces - set(hidden)))


def _wanted() -> Iterator[Path]:
    yield from map(Path, (*_SYSTEM, *_SETTINGS, *site.getsitepackages()))
    for prefix in (sys.prefix, sys.base_prefix):
        yield from (Path(prefix, name) for name in _IN_PREFIX)
    yield from (Path(entry) for entry in sys.path if entry.endswith("-packages"))
    # Folder by folder: in an editable install their parent is the whole checkout.
    project = Path(__file__).parents[3]
    yield from (project / name for name in ("solver", "answers", "templates", "grader"))


def _cut_round(path: Path, hidden: list[Path]) -> Iterator[Path]:
    if path in hidden:
        return
    if any(path in secret.parents for secret in hidden):
        for child in path.iterdir():
            yield from _cut_round(child, hidden)
    else:
        yield path
