"""Runs Typst, and says which characters no font on this machine can print."""

import io
import json
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, cast

from ...solver.errors import InputError
from ..markdown import printable

if TYPE_CHECKING:
    import typst

_FOLDER = Path(__file__).parent
_is_printable: dict[str, bool] = {}


@dataclass(frozen=True)
class Pdf:
    """`warnings` are plain sentences for the person who will print it."""

    data: bytes
    warnings: tuple[str, ...] = ()

    @property
    def pages(self) -> int:
        from pypdf import PdfReader

        return len(PdfReader(io.BytesIO(self.data)).pages)


def compile_source(source: str, name: str) -> Pdf:
    import typst

    try:
        data = cast(bytes, _compiler().compile(source.encode(), format="pdf", pdf_tags=False))
    except typst.TypstError as error:
        raise InputError(
            f"{name} cannot be typeset: {error.message}. Check its formulas and figures."
        ) from error
    missing = _missing_glyphs(source)
    if not missing:
        return Pdf(data)
    listed = ", ".join(f"{character} (U+{ord(character):04X})" for character in missing)
    advice = "Install a font that has them, such as one of the Noto family, and run this again."
    return Pdf(data, (f"{name}: no font on this computer has {listed}. {advice}",))


def combine(documents: Iterable[Pdf]) -> Pdf:
    """One file in which every document starts on a fresh sheet when printed double-sided."""
    from pypdf import PdfWriter

    writer, warnings = PdfWriter(), dict[str, None]()
    for document in documents:
        warnings |= dict.fromkeys(document.warnings)
        writer.append(io.BytesIO(document.data), import_outline=False)
        if len(writer.pages) % 2:
            writer.add_blank_page()
    output = io.BytesIO()
    writer.write(output)
    return Pdf(output.getvalue(), tuple(warnings))


def string_literal(text: str) -> str:
    """`text` as a Typst string, which is never read as markup."""
    return json.dumps(printable(text), ensure_ascii=False)


def refused_formulas(formulas: list[str]) -> set[str]:
    """Those that Typst cannot read. One of them would otherwise stop a whole document."""

    def compiles(some: list[str]) -> bool:
        return _compiles(layout("prose") + "".join(f"\n#let _ = ${math}$" for math in some))

    return _culprits(formulas, compiles)


@cache
def layout(name: str) -> str:
    return (_FOLDER / f"{name}.typ").read_text(encoding="utf-8")


@cache
def _compiler() -> "typst.Compiler":
    """One for the process, since looking for the system's fonts is slow."""
    import typst

    return typst.Compiler(root=_FOLDER)


def _missing_glyphs(text: str) -> list[str]:
    visible = sorted(
        character
        for character in set(text)
        if not character.isascii() and unicodedata.category(character) not in ("Cf", "Zs", "Mn")
    )
    unseen = [character for character in visible if character not in _is_printable]
    missing = _culprits(unseen, _prints)
    _is_printable.update({character: character not in missing for character in unseen})
    return [character for character in visible if not _is_printable[character]]


def _prints(characters: list[str]) -> bool:
    """Typst prints a missing glyph as a box in silence, but refuses to in a PDF/A file."""
    return _compiles("#" + string_literal(" ".join(characters)), archival=True)


def _culprits(items: list[str], passes: Callable[[list[str]], bool]) -> set[str]:
    """The items that fail a test of many at once, found by halving."""
    if not items or passes(items):
        return set()
    if len(items) == 1:
        return set(items)
    return _culprits(items[::2], passes) | _culprits(items[1::2], passes)


def _compiles(source: str, archival: bool = False) -> bool:
    import typst

    try:
        _compiler().compile(source.encode(), pdf_standards="a-2b" if archival else "1.7")
    except typst.TypstError:
        return False
    return True
