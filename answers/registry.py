"""Answers from their stored form."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..solver.errors import InputError
from .base import Answer, Status
from .bode import BodeMagnitude, BodePhase
from .choice import Choice, YesNo
from .controller import Controller
from .expression import Expression
from .intervals import Intervals
from .matrix import Matrix
from .number import Count, Number
from .number_list import Numbers
from .polynomial import Polynomial
from .roots import Roots
from .time_function import TimeFunction
from .transfer_function import TransferFunction

_TYPES: dict[str, type[Answer[Any]]] = {
    kind.__name__: kind
    for kind in (
        BodeMagnitude,
        BodePhase,
        Choice,
        Controller,
        Count,
        Expression,
        Intervals,
        Matrix,
        Number,
        Numbers,
        Polynomial,
        Roots,
        TimeFunction,
        TransferFunction,
        YesNo,
    )
}


@dataclass(frozen=True)
class Preview:
    """How a response is read. `status` is blank, unreadable, or None if it can be read."""

    status: Status | None
    reading: str = ""
    message: str = ""


def _type_of(data: Mapping[str, Any]) -> type[Answer[Any]]:
    name = data.get("type")
    if name not in _TYPES:
        raise InputError(f"The answer type {name!r} is not known. Upgrade Polemark.")
    return _TYPES[name]


def _arguments(data: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in data.items() if name not in ("type", "key")}


def from_json(data: Mapping[str, Any]) -> Answer[Any]:
    """The answer that `to_json` stored."""
    try:
        return _type_of(data)(data["key"], **_arguments(data))
    except (KeyError, TypeError) as error:
        raise InputError(
            f"A stored {data.get('type')} key is damaged, or needs a newer Polemark: {error}"
        ) from error


def preview_reading(reader_json: Mapping[str, Any], response: Any) -> Preview:
    """How a response would be read. It knows no key, so it cannot tell right from wrong."""
    mark = _type_of(reader_json).reader(**_arguments(reader_json)).mark(response)
    if mark.status in (Status.BLANK, Status.UNREADABLE):
        return Preview(mark.status, message=mark.message)
    return Preview(None, mark.reading)
