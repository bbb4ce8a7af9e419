"""How each answer of a running handout is read. It has no key, so it cannot say what is right.

Every handout ever released calls `show` by this name, and prints its own plain list if that
raises. So the name, the arguments and format 1 must not change.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..answers.base import Status
from ..answers.registry import Preview, preview_reading
from ..templates.notebook.output import show_page
from ..templates.terminal import to_terminal
from .notebook.live import live_responses
from .responses import Response

_NOT_RUN = "Its cell has not been run. Run it, then check again."
_NOT_KNOWN = "Its cell gave an error. Mend it and run it again."


@dataclass(frozen=True)
class _Row:
    """`status` is blank, unreadable or read. `text` is Markdown: the reading, or what to mend."""

    label: str
    variable: str
    status: str
    text: str
    typed: str = ""
    failed: bool = False


def show(request: Mapping[str, Any], history: Sequence[str], namespace: Mapping[str, Any]) -> None:
    """Display the table. Each of the request's `parts` has a `variable`, a `label`, a `reader`
    (`Answer.reader_json`) and a `state`: "given", "blank", "not run" or "failed"."""
    if request["format"] != 1:
        raise ValueError("This handout needs a newer Polemark.")
    parts = request["parts"]
    failed = {part["variable"] for part in parts if part["state"] == "failed"}
    responses = live_responses(history, namespace, [part["variable"] for part in parts], failed)
    rows = [_row(part, responses[part["variable"]]) for part in parts]
    plain = "\n".join(f"{row.label} {row.variable}: {to_terminal(row.text)}" for row in rows)
    show_page("self_check", plain, rows=rows)


def _row(part: Mapping[str, Any], response: Response) -> _Row:
    preview, state = preview_reading(part["reader"], response.value), part["state"]
    status = str(preview.status or "read")
    text = _text(preview, state)
    return _Row(part["label"], part["variable"], status, text, response.text, state == "failed")


def _text(preview: Preview, state: str) -> str:
    if preview.status == Status.BLANK:
        return {"not run": _NOT_RUN, "failed": _NOT_KNOWN}.get(state, "Blank.")
    return preview.message or preview.reading
