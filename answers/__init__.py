"""Answer types: each reads a response, compares it with its key and explains the difference."""

from .base import Answer, Mark, Status
from .bode import BodeMagnitude, BodePhase
from .choice import Choice, YesNo
from .expression import Expression
from .intervals import Intervals
from .matrix import Matrix
from .number import Count, Number
from .number_list import Numbers
from .polynomial import Polynomial
from .roots import Roots
from .time_function import TimeFunction
from .transfer_function import TransferFunction

__all__ = [
    "Answer",
    "BodeMagnitude",
    "BodePhase",
    "Choice",
    "Count",
    "Expression",
    "Intervals",
    "Mark",
    "Matrix",
    "Number",
    "Numbers",
    "Polynomial",
    "Roots",
    "Status",
    "TimeFunction",
    "TransferFunction",
    "YesNo",
]
