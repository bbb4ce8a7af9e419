"""Answer types: each reads a response, compares it with its key and explains the difference."""

from .base import Answer, Mark, Status
from .bode import BodeMagnitude, BodePhase
from .choice import Choice, YesNo
from .controller import Controller
from .design.specifications import Limit, PolesAt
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
    "Controller",
    "Count",
    "Expression",
    "Intervals",
    "Limit",
    "Mark",
    "Matrix",
    "Number",
    "Numbers",
    "PolesAt",
    "Polynomial",
    "Roots",
    "Status",
    "TimeFunction",
    "TransferFunction",
    "YesNo",
]
