"""Control mathematics: pure functions that return typed results with their working."""

from .errors import InputError, Undefined
from .notation import expanded, factored, signed, tex
from .polynomial import Poly
from .system import System, s

__all__ = [
    "InputError",
    "Poly",
    "System",
    "Undefined",
    "expanded",
    "factored",
    "s",
    "signed",
    "tex",
]
