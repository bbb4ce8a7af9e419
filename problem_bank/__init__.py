"""What a problem is, and the problems themselves, in a folder per topic."""

from .draw import Draw, Parameters
from .problem import problem
from .question import Question

__all__ = ["Draw", "Parameters", "Question", "problem"]
