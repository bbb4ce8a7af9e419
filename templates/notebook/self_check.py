"""The last cells of a handout, which tell a student what is still blank.

The cell carries the text of self_check_script.py, so that file needs only the standard library and
Python 3.8. It runs in a namespace of its own: it sets no name of the student's, and works although
they have a variable called `list` or `print`.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from .cells import Cell, text_cell, tool_cell
from .texts import missing_config, text

# The script is on one line, since a click unfolds the cell.
_CELL = """\
# >>> polemark: run this cell to check that all your answers are in
# There is nothing to edit here. It holds no key, and changes nothing of yours.
exec({script!r}, {{
    "parts": {parts},
    "alarm": {alarm!r},
}})
# <<< polemark"""


def self_check_cells(assignment: str, parts: str, written: Sequence[int]) -> list[Cell]:
    """`parts` is Python source that gives each part's variable, label and reader.
    `written` holds the numbers of the questions that are answered in text cells."""
    alarm = f"\n{missing_config(assignment)}\n\n"
    return [
        text_cell("handing-in", text("handing_in", written)),
        tool_cell("self-check", _CELL.format(script=_script(), alarm=alarm, parts=parts)),
    ]


@cache
def _script() -> str:
    script = Path(__file__).with_name("self_check_script.py").read_text(encoding="utf-8")
    return f"{script}\ncheck(parts, alarm)"
