"""The instructor's report: what needs a person, then how the class and each part did."""

from .page import write_report

__all__ = ["write_report"]
