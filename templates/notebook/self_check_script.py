"""The self-check, as it runs in a student's kernel with or without Polemark."""

from __future__ import annotations

import os
import re
import sys
from typing import Any


def check(parts: list[dict[str, Any]], alarm: str) -> None:
    if os.environ.get("NBGRADER_EXECUTION") == "autograde":
        # nbgrader alone would give a quiet 0, so tell its terminal and stop.
        os.write(getattr(sys.stderr, "_original_stdstream_copy", None) or 2, alarm.encode())
        os._exit(1)
    if not parts:
        return
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    names = getattr(shell, "user_ns", vars(sys.modules["__main__"]))
    log = getattr(shell, "history_manager", None)
    history, errors = list(getattr(log, "input_hist_raw", [])), getattr(log, "exceptions", {})
    parts = [{**part, "state": state(part["variable"], names, history, errors)} for part in parts]
    try:
        from polemark.grader.self_check import show  # pyright: ignore[reportMissingImports]

        show({"format": 1, "parts": parts}, history, names)
    except Exception:
        list_blanks(parts)


def state(variable: str, names: dict[str, Any], history: list[str], errors: Any) -> str:
    line = re.compile(rf"^[ \t]*{variable} *=(?!=)([^#\n]*)", re.M)
    runs = [(at, typed.strip()) for at, cell in enumerate(history) for typed in line.findall(cell)]
    value = names.get(variable)
    is_unset = value is None or value is ...
    if not runs and variable not in names:
        return "not run"
    if runs and runs[-1][1] in ("", "...", "None"):
        return "blank" if is_unset or not runs[-1][1] else "given"
    if runs and (is_unset or runs[-1][0] in errors):
        return "failed"
    return "blank" if is_unset or (isinstance(value, str) and not value.strip(" .")) else "given"


def list_blanks(parts: list[dict[str, Any]]) -> None:
    advice = {
        "blank": "blank",
        "not run": "not run yet: run its cell",
        "failed": "its cell gave an error: put a range, a formula or a unit in quotes",
    }
    waiting = [part for part in parts if part["state"] in advice]
    width = max((len(part["variable"]) for part in waiting), default=0)
    print(f"Answered: {len(parts) - len(waiting)} of {len(parts)}.")
    for part in waiting:
        print(f"  Question {part['label']}  {part['variable']:{width}}  {advice[part['state']]}")
    print("This does not say whether an answer is right. Save the notebook before you hand it in.")
