"""Answer types: each reads a response, compares it with its key and explains the difference."""

from .base import Answer, Mark, Status
from .number import Count, Number

__all__ = ["Answer", "Count", "Mark", "Number", "Status"]
