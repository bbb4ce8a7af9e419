"""The pad as a page of its own, and as a notebook cell."""

import base64
import json
import zlib
from collections.abc import Sequence
from dataclasses import asdict
from functools import cache
from pathlib import Path

from jinja2 import Template

from .axes import SketchAxes

_SCRIPTS = ("sketch.js", "plot.js", "view.js", "drawing.js", "controls.js")
_AXES_SLOT = "@AXES@"

# The div keeps IPython from warning that IFrame should be used, which cannot take a srcdoc.
_CELL = """\
# >>> polemark: run this cell to open the sketch pad
def _show_sketch_pad():
    import base64, html, zlib
    from IPython.display import HTML, display

    axes = {axes!r}
    packed = "{packed}"
    page = zlib.decompress(base64.b64decode(packed)).decode().replace("{slot}", axes)
    frame = 'title="Sketch pad" allow="clipboard-write" style="width:100%;height:800px;border:0"'
    display(HTML(f'<div><iframe {{frame}} srcdoc="{{html.escape(page)}}"></iframe></div>'))


_show_sketch_pad()
del _show_sketch_pad
# <<< polemark"""


def pad_page(axes: Sequence[SketchAxes]) -> str:
    """One self-contained HTML page with a tab for each sketch."""
    return _blank_page().replace(_AXES_SLOT, _as_json(axes))


def pad_cell(axes: Sequence[SketchAxes]) -> str:
    """The source of a code cell that shows the pad with only IPython and the standard library."""
    return _CELL.format(axes=_as_json(axes), packed=_packed_page(), slot=_AXES_SLOT)


def _as_json(axes: Sequence[SketchAxes]) -> str:
    if not axes:
        raise ValueError("A sketch pad needs at least one sketch.")
    # With no "<" in it, a title cannot close the script element that holds it.
    return json.dumps([asdict(one) for one in axes]).replace("<", "\\u003c")


@cache
def _blank_page() -> str:
    script = "\n".join(_asset(name) for name in _SCRIPTS)
    template = Template(_asset("pad.html.j2"))
    return template.render(style=_asset("pad.css"), script=script, axes=_AXES_SLOT)


@cache
def _packed_page() -> str:
    return base64.b64encode(zlib.compress(_blank_page().encode(), 9)).decode()


def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")
