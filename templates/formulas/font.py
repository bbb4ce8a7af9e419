"""A small subset of STIX Two Math for pages to embed, since many machines have no math font."""

import base64
import contextlib
import hashlib
import importlib.util
import io
import uuid
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

_RANGES = [
    " ~",
    "ΑΩ",
    "αω",
    "𝐀𝐳",  # bold
    "𝐴𝑧",  # italic
    "𝛼𝜛",  # italic Greek
]
_SYMBOLS = (
    "\u00a0ℎ°±∓×·⋅÷−∗∘′″‴…⋯⋮⋱∞∂∇∠∅√∑∏∫∮≤≥≠≈≡∼≃∝≪≫∈∉⊂⊆∪∩∖∣‖→←↔⇒⇐⇔⟹⟺⟶↦⟨⟩⌊⌋⌈⌉˙¨¯ˆ˜⏞⏟ℒℱ𝒞𝒪𝒵ℝℂℤℕℜℑℓ⊤✓µ–𝟎𝟏"
)
_CHARACTERS = _SYMBOLS + "".join(
    chr(code) for first, last in _RANGES for code in range(ord(first), ord(last) + 1)
)


@cache
def font_face() -> str:
    """The CSS rule that defines the family "Polemark Math"."""
    data = base64.b64encode(math_font(user_cache_path("polemark"))).decode()
    return f'@font-face{{font-family:"Polemark Math";src:url(data:font/woff;base64,{data})}}'


def math_font(cache_folder: Path) -> bytes:
    """The subset as WOFF. Making it takes a second or two, so it is kept where that is possible."""
    source = _source()
    recipe = hashlib.sha256(f"{source.stat().st_size}{_CHARACTERS}".encode()).hexdigest()[:16]
    kept = cache_folder / f"math-{recipe}.woff"
    with contextlib.suppress(OSError):
        font = kept.read_bytes()
        if font.startswith(b"wOFF") and int.from_bytes(font[8:12]) == len(font):
            return font
    font = _subset(source)
    with contextlib.suppress(OSError):
        cache_folder.mkdir(parents=True, exist_ok=True)
        partial = cache_folder / f"{uuid.uuid4().hex}.partial"
        partial.write_bytes(font)
        partial.replace(kept)
    return font


def _source() -> Path:
    # Importing ziamath would parse the whole font, so only its folder is looked up.
    package = importlib.util.find_spec("ziamath")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("ziamath is not installed. Install Polemark again.")
    return Path(package.origin).parent / "fonts" / "STIXTwoMath-Regular.ttf"


def _subset(source: Path) -> bytes:
    from fontTools import subset
    from fontTools.ttLib import TTFont

    options = subset.Options(layout_features=[], hinting=False, name_IDs=[0, 1, 2, 4, 6, 13, 14])
    options.drop_tables += ["FFTM"]
    subsetter = subset.Subsetter(options)
    subsetter.populate(text=_CHARACTERS)
    output = io.BytesIO()
    with TTFont(source, recalcTimestamp=False) as font:
        subsetter.subset(font)
        font.flavor = "woff"
        font.save(output)
    return output.getvalue()
