"""Notebook cells as plain JSON in nbformat 4.5, with nbgrader's metadata where it is needed."""

import json
import re
from collections.abc import Iterable
from typing import Any

Cell = dict[str, Any]

WRITTEN_PLACEHOLDER = "*Write your answer here.*"
_COMMENT_WIDTH = 92


def text_cell(id: str, markdown: str) -> Cell:
    """Markdown that front ends keep a student from changing by accident."""
    return _cell("markdown", id, markdown, {"editable": False, "deletable": False})


def code_cell(id: str, source: str, **metadata: Any) -> Cell:
    return _cell("code", id, source, metadata) | {"execution_count": None, "outputs": []}


def tool_cell(id: str, source: str) -> Cell:
    """Polemark's own code, folded to its first line in JupyterLab, VS Code and Colab."""
    return code_cell(id, source, jupyter={"source_hidden": True}, cellView="form", deletable=False)


def answer_cell(variable: str, comment: str, value: str = "...") -> Cell:
    source = f"{comment_lines(comment)}\n{variable} = {value}"
    role = grading(variable, solution=True)
    # With this tag Run All goes on past `0 < K < 8`, which is an error to Python alone.
    return code_cell(variable, source, deletable=False, tags=["raises-exception"], nbgrader=role)


def comment_lines(comment: str) -> str:
    """Code cells do not wrap, so a long comment is broken between its clauses."""
    lines: list[str] = []
    for clause in re.split(r"(?<=[a-z\"\]%)°][.:;]) ", " ".join(comment.split())):
        if lines and len(lines[-1]) + len(clause) < _COMMENT_WIDTH:
            lines[-1] += f" {clause}"
        else:
            lines.append(f"# {clause}")
    return "\n".join(lines)


def written_cell(variable: str, number: int, points: float) -> Cell:
    source = f"**Your answer to question {number}:**\n\n{WRITTEN_PLACEHOLDER}"
    role = grading(variable, solution=True, points=points)
    return _cell("markdown", variable, source, {"deletable": False, "nbgrader": role})


def grading(
    grade_id: str, *, solution: bool = False, locked: bool = False, points: float | None = None
) -> dict[str, Any]:
    """nbgrader's cell metadata, schema 3. A cell with points is a graded one."""
    role = {"grade": points is not None, "solution": solution, "locked": locked, "task": False}
    worth = {} if points is None else {"points": points}
    return {"schema_version": 3, "grade_id": grade_id, **role, **worth}


def notebook_json(cells: Iterable[Cell], **metadata: Any) -> str:
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    notebook = {
        "cells": list(cells),
        "metadata": {"kernelspec": kernel, "language_info": {"name": "python"}, **metadata},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(notebook, ensure_ascii=False, indent=1) + "\n"


def _cell(kind: str, id: str, source: str, metadata: dict[str, Any]) -> Cell:
    lines = source.splitlines(keepends=True)
    return {"cell_type": kind, "id": id[:64], "metadata": metadata, "source": lines}
