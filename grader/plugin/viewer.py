"""Shows you your own questions. Keep it, and the .json file of the same name, beside the notebook.

It is released to students as it stands, so it needs only IPython and the standard library.
"""

from __future__ import annotations

import base64
import getpass
import hashlib
import html
import json
import os
import re
import zlib
from pathlib import Path
from typing import Any

from IPython.display import HTML, Markdown, display

_STATEMENTS = Path(__file__).resolve().with_suffix(".json")
_FIGURE = re.compile(r"!\[((?:\\.|[^\\\n])*?)\]\(figure:([^)\s]+)\)")
_typed_id = ""


def sign_in(student_id: object = "") -> None:
    """Say whose questions are shown. The id is needed only if your login name is not it."""
    global _typed_id
    _typed_id = str(student_id).strip()
    data = _load()
    login = _login(data)
    if login is None:
        return
    sheet = _sheet(data, login)
    due = f" · due {sheet['due']}" if sheet["due"] else ""
    text = f"For <b>{html.escape(login)}</b> · sheet {sheet['code']}{due}."
    text += " The numbers in it are yours alone."
    if _typed_id and _sheet(data, _typed_id) != sheet:
        text += " The id that you typed was not used: your work is marked under your login name."
    display(HTML(f"<p>{text}</p>"))


def show(number: int) -> None:
    data = _load()
    login = _login(data)
    if login is None:
        return
    question = data["questions"][_sheet(data, login)["questions"][str(number)]]
    pictures = json.loads(zlib.decompress(base64.b64decode(data["pictures"])))
    first, *rest = _FIGURE.split(question["text"])
    display(Markdown(first))
    for caption, name, text in zip(rest[::3], rest[1::3], rest[2::3]):  # noqa: B905 (Python 3.9)
        image = base64.b64encode(pictures[question["figures"][name]].encode()).decode()
        source = f'src="data:image/svg+xml;base64,{image}" alt="{html.escape(caption)}"'
        display(HTML(f'<img {source} style="max-width:100%;background:white">'), Markdown(text))
    if question["pad"]:
        page = html.escape("".join(pictures[piece] for piece in question["pad"]))
        frame = 'title="Sketch pad" allow="clipboard-write"'
        style = 'style="width:100%;height:800px;border:0"'
        display(HTML(f'<div><iframe {frame} {style} srcdoc="{page}"></iframe></div>'))


def parts() -> list[dict[str, Any]]:
    """What the self-check needs to know of your own questions."""
    data = _load()
    login = _login(data)
    places = _sheet(data, login)["questions"].values() if login else []
    return [part for place in places for part in data["questions"][place]["parts"]]


def digest_of(salt: str, login: str) -> str:
    """What stands for a login name in the file, which holds no id in clear."""
    return hashlib.sha256(f"{salt}\0{login.strip().casefold()}".encode()).hexdigest()[:24]


def _load() -> dict[str, Any]:
    if not _STATEMENTS.is_file():
        raise FileNotFoundError(f"Fetch the assignment again: {_STATEMENTS.name} is missing.")
    return json.loads(_STATEMENTS.read_bytes())


def _login(data: dict[str, Any]) -> str | None:
    """The hub's name comes first, as it is the one under which the work will be handed in."""
    tried = [name for name in (os.environ.get("JUPYTERHUB_USER"), _typed_id or _user()) if name]
    for name in tried:
        if digest_of(data["salt"], name) in data["logins"]:
            return name
    names = " or ".join(f"<b>{html.escape(name)}</b>" for name in dict.fromkeys(tried)) or "you"
    display(
        HTML(
            '<p style="padding:0.6em 1em;border-left:4px solid #c4302b">'
            f"There are no questions for {names}. Type your student id between the quotes in the "
            "first code cell, run that cell, and then run each question's cell. If your id is "
            "right, ask your instructor to add you, and fetch the assignment again.</p>"
        )
    )
    return None


def _user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return ""


def _sheet(data: dict[str, Any], login: str) -> Any:
    index = data["logins"].get(digest_of(data["salt"], login))
    return None if index is None else data["sheets"][index]
