"""From a folder or an LMS's download to each student's attempts."""

from .collection import collect
from .model import Attempt, Intake, Submission, Unmatched

__all__ = ["Attempt", "Intake", "Submission", "Unmatched", "collect"]
